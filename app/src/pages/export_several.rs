//! Several collections in one file.

use std::sync::Arc;

use cardwright_model::{Reach, Tallies};

use super::prelude::*;

pub fn choose(collections: &[(Arc<Collection>, Tallies)], formats: Options) -> Page {
    let row = |(collection, tallies): &(Arc<Collection>, Tallies)| {
        view! {
            <tr>
                <th scope="row">
                    <Checkbox label=&collection.name name="collection" value=&collection.slug />
                </th>
                <td class="quiet">{collection.profile.name.clone()}</td>
                <td class="number">
                    <Items count=tallies.count("all") />
                </td>
                <td class="number">
                    <Items count=tallies.count(&Reach::Published.mark()) />
                </td>
            </tr>
        }
    };
    let which =
        options([("", "As last approved: those that the hub gets"), ("1", "Every record, in its current version")]);
    let body = view! {
        <Heading title="Export several collections" lead="They go into one file, each by its own profile." />
        <GetForm action="/export/download" class="prose">
            <Table columns=[
                Words("Collection"),
                Words("Profile"),
                Number("Items"),
                Number("The hub gets"),
            ]>{collections.iter().map(row).collect_view()}</Table>
            <div class="stack">
                <Select label="Format" name="format" options=formats selected="oai_qdc" />
                <Select label="Which records" name="all" options=which />
                <Checkbox label="A zip with a file for each record" name="zip" />
                <div class="buttons">
                    <button class="primary">"Download the selected collections"</button>
                    <button name="every-collection" value="1">
                        "Download all collections"
                    </button>
                </div>
            </div>
        </GetForm>
    };
    Page::new("Export several collections", body)
}

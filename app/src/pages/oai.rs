//! What a person sees who opens the OAI-PMH endpoint in a browser.

use std::sync::Arc;

use cardwright_model::{Settings, query_string};

use super::prelude::*;

#[component]
fn SetRow<'a>(collection: &'a Collection, prefixes: &'a [&'a str]) -> AnyView {
    let link = |prefix: &&str| {
        let query = query_string([("verb", "ListRecords"), ("metadataPrefix", prefix), ("set", &collection.slug)]);
        view! { <a href=format!("/oai?{query}")>{prefix.to_string()}</a> }
    };
    view! {
        <tr>
            <th scope="row">{collection.name.clone()}</th>
            <td>
                <code>{collection.slug.clone()}</code>
            </td>
            <td>
                <div class="buttons">{prefixes.iter().map(link).collect_view()}</div>
            </td>
        </tr>
    }
    .into_any()
}

pub fn landing(settings: &Settings, base_url: &str, collections: &[Arc<Collection>], prefixes: &[&str]) -> Page {
    let verbs = ["Identify", "ListSets", "ListMetadataFormats"]
        .map(|verb| view! { <a href=format!("/oai?verb={verb}")>{verb}</a> });
    let sets = if collections.is_empty() {
        view! { <Empty what="There are no sets yet.">"Each collection becomes one."</Empty> }.into_any()
    } else {
        let rows = collections.iter().map(|collection| view! { <SetRow collection prefixes /> });
        view! { <Table columns=["Collection", "Set", "Records"].map(Words)>{rows.collect_view()}</Table> }.into_any()
    };
    let body = view! {
        <div class="prose">
            <Heading
                title=&settings.repository_name
                lead="An OAI-PMH 2.0 repository of approved Dublin Core records."
            />
            <p>"Give harvesters this address: " <code>{base_url.to_owned()}</code></p>
            <p class="buttons">{verbs.collect_view()}</p>
            {sets}
            <p class="quiet">{format!("Contact: {}", settings.contact)}</p>
        </div>
    };
    Page::new("OAI-PMH", body)
}

//! The first page: a person's own work, and the collections.

use std::sync::Arc;

use cardwright_core::{Profile, profile};

use super::checklist::{OnlineQuestion, next_step};
use super::prelude::*;
pub use super::work::Pile;
use super::work::Work;
use cardwright_model::Tallies;

/// The profiles of guidelines that their hubs have replaced.
pub(super) const SUPERSEDED: &[&str] = &["orbis-2015", "mwdl-1.1"];

pub fn profile_options(profiles: &[Arc<Profile>]) -> Vec<(String, String)> {
    options(profiles.iter().map(|profile| (&profile.id, &profile.name)))
}

pub fn home(
    user: &User,
    collections: &[(Arc<Collection>, Tallies)],
    piles: Vec<Pile>,
    profiles: &[Arc<Profile>],
) -> Page {
    let lead = "Each collection is checked against the guideline of the hub that it goes to.";
    let piles: Vec<Pile> = piles.into_iter().filter(|pile| pile.count > 0).collect();
    let top = if piles.is_empty() {
        view! { <Heading title="Collections" lead /> }.into_any()
    } else {
        view! {
            <Work piles />
            <h2>"Collections"</h2>
        }
        .into_any()
    };
    let (archived, open): (Vec<_>, Vec<_>) =
        collections.iter().cloned().partition(|(collection, _)| collection.is_archived);
    let archived = (!archived.is_empty()).then(|| {
        view! {
            <details class="archived">
                <summary>{counted(archived.len() as i64, "archived collection")}</summary>
                <CollectionList collections=&archived may_create=false />
            </details>
        }
    });
    let open = (archived.is_none() || !open.is_empty())
        .then(|| view! { <CollectionList collections=&open may_create=user.supervises() /> });
    let links = (!collections.is_empty()).then(|| {
        view! {
            <p class="buttons more">
                <a href=format!("/people/{}/work", user.id)>"Corrections and comments on your work"</a>
                <a href="/export">"Export several collections"</a>
            </p>
        }
    });
    let create = user.supervises().then(|| {
        view! {
            <Card title="New collection">
                <PostForm action="/collections" class="stack">
                    <div class="inline">
                        <TextInput label="Name" name="name" required=true />
                        <Select
                            label="Profile"
                            name="profile"
                            options=profile_options(profiles)
                            selected=profile::DEFAULT
                            advanced=SUPERSEDED
                        />
                    </div>
                    <OnlineQuestion not_online=false />
                    <Submit label="Create collection" />
                </PostForm>
            </Card>
        }
    });
    let body = view! {
        {top}
        {open}
        {archived}
        {links}
        {create}
    };
    Page::new("Home", body)
}

#[component]
fn CollectionList<'a>(collections: &'a [(Arc<Collection>, Tallies)], may_create: bool) -> AnyView {
    let row = |(collection, tallies): &(Arc<Collection>, Tallies)| {
        let records = |name: &str, value: &str| Filter::default().with(name, value).url(&collection.url(""), &[]);
        let cell = |mark: &str, href: String| {
            let count = tallies.count(mark);
            // Pages are mostly as their items are, so they are named once.
            let count = if mark == "all" || count.items == 0 { count } else { Count { pages: 0, ..count } };
            view! {
                <td class="number">
                    <a href=href>
                        <Items count />
                    </a>
                </td>
            }
        };
        let next = next_step(collection, tallies).filter(|_| may_create);
        let next = next.map(|(label, href)| view! { <p class="small next">"Next: " <a href=href>{label}</a></p> });
        view! {
            <tr>
                <th scope="row">
                    <a dir="auto" href=collection.url(if may_create { "/overview" } else { "" })>
                        {collection.name.clone()}
                    </a>
                    {next}
                </th>
                <td class="quiet">{collection.profile.name.clone()}</td>
                {cell("all", collection.url(""))}
                {cell("flagged", records("status", "flagged"))}
                {cell("state:in_review", records("state", "in_review"))}
                {cell("state:approved", records("state", "approved"))}
            </tr>
        }
    };
    let columns = [
        Words("Collection"),
        Words("Profile"),
        Number("Items"),
        Number("Flagged"),
        Number("In review"),
        Number("Approved"),
    ];
    if !collections.is_empty() {
        view! { <Table columns>{collections.iter().map(row).collect_view()}</Table> }.into_any()
    } else if may_create {
        view! {
            <Empty what="There are no collections yet.">
                <p>"Create your own below, or look around with 40 invented records, some with typical errors."</p>
                <PostButton action="/sample" class="primary" label="Load the sample collection" />
            </Empty>
        }
        .into_any()
    } else {
        view! {
            <Empty what="No collection is open to you yet.">
                "Ask a supervisor to create one, or an administrator to assign you to one."
            </Empty>
        }
        .into_any()
    }
}

//! The first page: a person's own work, and the collections.

use std::sync::Arc;

use cardwright_core::{Profile, profile};

use super::prelude::*;
use cardwright_model::{Summary, Tallies};

/// Some of a person's records, and the filter that lists them all.
pub struct Pile {
    pub title: &'static str,
    pub records: Vec<Summary>,
    pub count: i64,
    pub filter: Filter,
}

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
    let piles = piles.into_iter().filter(|pile| pile.count > 0).map(|pile| view! { <PileCard pile /> });
    let create = user.supervises().then(|| view! {
        <Card title="New collection">
            <PostForm action="/collections" class="inline">
                <TextInput label="Name" name="name" required=true />
                <Select label="Profile" name="profile" options=profile_options(profiles) selected=profile::DEFAULT />
                <Submit label="Create collection" />
            </PostForm>
        </Card>
    });
    let body = view! {
        <Heading title="Collections" lead />
        {piles.collect_view()}
        <CollectionList collections may_create=user.supervises() />
        {create}
    };
    Page::new("Collections", body)
}

#[component]
fn CollectionList<'a>(collections: &'a [(Arc<Collection>, Tallies)], may_create: bool) -> AnyView {
    let row = |(collection, tallies): &(Arc<Collection>, Tallies)| {
        let records = |name: &str, value: &str| Filter::default().with(name, value).url(&collection.url(""), &[]);
        view! {
            <tr>
                <th scope="row">
                    <a dir="auto" href=collection.url("")>
                        {collection.name.clone()}
                    </a>
                </th>
                <td class="quiet">{collection.profile.name.clone()}</td>
                <CountCell count=tallies.get("all") href=collection.url("") />
                <CountCell count=tallies.get("flagged") href=records("status", "flagged") />
                <CountCell count=tallies.get("state:in_review") href=records("state", "in_review") />
                <CountCell count=tallies.get("state:approved") href=records("state", "approved") />
            </tr>
        }
    };
    let columns = [
        Words("Collection"),
        Words("Profile"),
        Number("Records"),
        Number("Flagged"),
        Number("In review"),
        Number("Approved"),
    ];
    if !collections.is_empty() {
        view! { <Table columns>{collections.iter().map(row).collect_view()}</Table> }.into_any()
    } else if may_create {
        view! {
            <Empty what="There are no collections yet.">
                <p>"Create your own below, or look around with 40 invented records, some with typical faults."</p>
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

#[component]
fn PileCard(pile: Pile) -> impl IntoView {
    let item = |record: &Summary| {
        let latest = record.standing.comments.iter().rfind(|comment| comment.open);
        let comment = latest.map(|comment| format!("{}: “{}”", comment.by, shorten(&comment.text, 120)));
        view! {
            <li>
                <span>
                    <a dir="auto" href=pile.filter.url(&format!("/records/{}", record.id), &[])>
                        {title_or_blank(&record.title)}
                    </a>
                    " "
                    <span class="quiet">{comment}</span>
                </span>
                <FindingCounts errors=record.errors warnings=record.warnings />
            </li>
        }
    };
    let items = pile.records.iter().map(item).collect_view();
    let more = (pile.count > pile.records.len() as i64).then(|| {
        view! { <a href=pile.filter.url("/records", &[])>{format!("All {}", thousands(pile.count))}</a> }
    });
    view! {
        <Card title=pile.title>
            <ul class="pile">{items}</ul>
            {more}
        </Card>
    }
}

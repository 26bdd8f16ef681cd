//! The first page: a person's own work, and the collections.

use std::sync::Arc;

use cardwright_core::Profile;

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
    let rows = each(collections, |(collection, tallies)| {
        let count = |mark: &str, name: &str, value: &str| {
            view! { <td class="number">{link(Filter::default().with(name, value).url(&collection.url(""), &[]), thousands(tallies.get(mark)))}</td> }
        };
        view! {
            <tr>
                <th scope="row">{link(collection.url(""), collection.name.clone())}</th>
                <td class="quiet">{collection.profile.name.clone()}</td>
                {count("all", "", "")} {count("flagged", "status", "flagged")} {count("state:in_review", "state", "in_review")} {count("state:approved", "state", "approved")}
            </tr>
        }
        .into_any()
    });
    let list = match (rows.is_empty(), user.supervises()) {
        (false, _) => table(&["Collection", "Profile", "#Records", "#Flagged", "#In review", "#Approved"], rows),
        (true, false) => empty(
            "No collection is open to you yet.",
            "Ask a supervisor to create one, or an administrator to assign you to one.",
        ),
        (true, true) => empty(
            "There are no collections yet.",
            view! {
                <p>"Create your own below, or look around with 40 invented records, some with typical faults."</p>
                {post_button("/sample", "primary", "Load the sample collection", &[])}
            },
        ),
    };
    let piles = each(piles.into_iter().filter(|pile| pile.count > 0), |pile| {
        let items = each(&pile.records, |record| {
            let comment = record
                .standing
                .comments
                .iter()
                .rfind(|comment| comment.open)
                .map(|comment| format!("{}: “{}”", comment.by, shorten(&comment.text, 120)));
            view! {
                <li><span>{link(format!("/records/{}", record.id), title_or_blank(&record.title))} " " <span class="quiet">{comment}</span></span> {counts(record.errors, record.warnings)}</li>
            }
            .into_any()
        });
        let more = (pile.count > items.len() as i64)
            .then(|| link(pile.filter.url("/records", &[]), format!("All {}", thousands(pile.count))));
        card(pile.title, view! { <ul class="pile">{items}</ul> {more} })
    });
    let create = user.supervises().then(|| {
        let profile = select("Profile", "profile", profile_options(profiles), cardwright_core::profile::DEFAULT);
        card(
            "New collection",
            post(
                "/collections",
                "inline",
                view! { {needed("Name", "name", "")} {profile} {submit("Create collection")} },
            ),
        )
    });
    Page::new(
        "Collections",
        view! { {heading("Collections", "Each collection is checked against the guideline of the hub that it goes to.")} {piles} {list} {create} },
    )
}

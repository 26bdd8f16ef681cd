//! Downloading records and findings.

use cardwright_core::publication::Held;
use cardwright_model::{Delivery, HubVisit};

use super::delivery::DeliveryNote;
use super::facets::Chips;
use super::prelude::*;
pub use crate::released::pages::{export, export_with_ways_home};

#[component]
fn WayHome<'a>(collection: &'a Collection, filter: &'a Filter, formats: Options) -> AnyView {
    let which = options([("1", "Every record, in its current version"), ("", "Only approved changes")]);
    view! {
        <Card title="Export for your repository">
            <GetForm action=collection.url("/export/outcome") class="stack">
                <HiddenFilter filter />
                <Select label="As" name="format" options=formats />
                <Select label="With" name="all" options=which selected="1" />
                <Checkbox label="In the sheet that they came from: only the rows that differ" name="changed" />
                <div>
                    <button>"Make the sheet"</button>
                </div>
            </GetForm>
        </Card>
    }
    .into_any()
}

/// What a sheet for another system holds, and what that system would do with it.
pub fn outcome(
    collection: &Collection,
    user: &User,
    title: &str,
    written: i64,
    notes: Vec<String>,
    download: String,
) -> Page {
    let notes = notes.into_iter().map(|note| view! { <li>{note}</li> }).collect_view();
    let body = view! {
        <h2>{title.to_owned()}</h2>
        <div class="card stack prose">
            <p>
                <b id="count">{format!("It holds {}.", counted(written, "record"))}</b>
            </p>
            <ul>{notes}</ul>
            <div class="buttons">
                <a class="button primary" href=download>
                    "Download the sheet"
                </a>
                <a href=collection.url("/export")>"Back"</a>
            </div>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/export" }, title, body)
}

pub struct Outlets {
    pub formats: Options,
    /// For corrections, and for items that the repository does not have yet.
    pub homeward: Options,
    pub for_new_items: Options,
    /// This collection's set over OAI-PMH.
    pub harvest_url: String,
    pub visits: Vec<HubVisit>,
}

#[component]
fn NewItems<'a>(
    collection: &'a Collection,
    filter: &'a Filter,
    systems: Options,
    is_waiting: bool,
    may_link: bool,
) -> AnyView {
    let help = "Only for a system that fetches its files from the web, such as Omeka Classic.";
    let form = if is_waiting {
        view! {
            <GetForm action=collection.url("/new-items") class="stack">
                <HiddenFilter filter />
                <p class="quiet">
                    "The approved items that await their links, with their files' names and their pages."
                </p>
                <Select label="Your repository" name="format" options=systems />
                <TextInput label="Address of the folder of scans (optional)" name="folder" help />
                <Submit label="Make the sheet of new items" />
            </GetForm>
        }
        .into_any()
    } else {
        view! { <p class="quiet">"No approved item awaits its link. Items come here once they are approved."</p> }
            .into_any()
    };
    let links = may_link.then(|| view! {
        <Card title="Once they are online">
            <p class="quiet">
                "Take their links from your repository's sheet or feed. The hub then gets them, with no second review."
            </p>
            <a class="button" href=collection.url("/links")>
                "Add the links"
            </a>
        </Card>
    });
    view! {
        <div class="halves">
            <Card title="New items for your repository">{form}</Card>
            {links}
        </div>
    }
    .into_any()
}

/// What a repository's sheet of new items holds, and what to do with it.
pub fn new_items(
    collection: &Collection,
    user: &User,
    system: &str,
    count: Count,
    notes: Vec<String>,
    download: String,
) -> Page {
    let title = format!("New items for {system}");
    let count = if count.pages == 0 { counted(count.items, "item") } else { count.to_string() };
    let notes = notes.into_iter().map(|note| view! { <li>{note}</li> }).collect_view();
    let links = user.supervises().then(|| view! { <a href=collection.url("/links")>"Add the links"</a> });
    let body = view! {
        <h2>{title.clone()}</h2>
        <div class="card stack prose">
            <p>
                <b id="count">{format!("It holds {count}.")}</b>
            </p>
            <ul>{notes}</ul>
            <p>
                "Once they are loaded, come back and add their links. Until then, each new sheet has these items too, "
                "and loading it would add them a second time."
            </p>
            <div class="buttons">
                <a class="button primary" href=download>
                    "Download the sheet"
                </a>
                {links}
            </div>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/export" }, &title, body)
}

#[component]
fn Visits(visits: Vec<HubVisit>) -> impl IntoView {
    let line = |visit: HubVisit| {
        let mut went = match visit.format.as_str() {
            "" => format!("{} listed", counted(visit.records, "identifier")),
            format => format!("{} as {format}", counted(visit.records, "record")),
        };
        if visit.deletions > 0 {
            went = format!("{went}, and {}", counted(visit.deletions, "deletion"));
        }
        let changes = visit.is_incremental.then_some(" It asked only for changes.");
        let unfinished = (!visit.is_finished).then_some(" It has not fetched the rest.");
        view! {
            <li>
                <p>
                    <b>{visit.when}</b>
                    {format!(": {went}.")}
                    {changes}
                    {unfinished}
                </p>
                <p class="quiet small verbatim">{format!("By {}", visit.agent)}</p>
            </li>
        }
    };
    if visits.is_empty() {
        return view! {
            <p id="visits" class="quiet">
                "No harvest of this set has been noted yet."
            </p>
        }
        .into_any();
    }
    view! {
        <p class="caption">"Last harvested"</p>
        <ul id="visits" class="samples">
            {visits.into_iter().map(line).collect_view()}
        </ul>
    }
    .into_any()
}

pub fn outlets(collection: &Collection, user: &User, filter: &Filter, delivery: Delivery, outlets: Outlets) -> Page {
    let Outlets { formats, homeward, for_new_items: systems, harvest_url, visits } = outlets;
    let is_waiting = delivery.held.iter().any(|(held, _)| *held == Held::NoLink);
    let new_items = (!systems.is_empty() && (is_waiting || collection.profile.not_online))
        .then(|| view! { <NewItems collection filter systems is_waiting may_link=user.supervises() /> });
    let which =
        options([("", "As last approved, without withheld records"), ("1", "Every record, in its current version")]);
    let path = &collection.url("/export");
    let delivery = &delivery;
    let usual = if delivery.published > 0 { "" } else { "1" };
    let sheets = options([("csv", "CSV"), ("xlsx", "Excel workbook")]);
    let body = view! {
        <Chips profile=&collection.profile filter path />
        <DeliveryNote collection filter delivery />
        {new_items}
        <div class="halves">
            <div>
                <Card title="Records">
                    <GetForm action=collection.url("/download") class="stack">
                        <HiddenFilter filter />
                        <Select label="Format" name="format" options=formats selected="oai_qdc" />
                        <Select label="Which records" name="all" options=which selected=usual />
                        <Checkbox label="For XML: a zip with a file for each record" name="zip" />
                        <Checkbox label="For XML: join each list with semicolons" name="joined" />
                        <Submit label="Download records" />
                    </GetForm>
                    <p>
                        <a href="/export">"Export several collections"</a>
                    </p>
                </Card>
                {(!homeward.is_empty()).then(|| view! { <WayHome collection filter formats=homeward /> })}
            </div>
            <div>
                <Card title="Findings">
                    <GetForm action=collection.url("/findings") class="stack">
                        <HiddenFilter filter />
                        <p class="quiet">"A row for each finding, with its record, value, message and fix."</p>
                        <Select label="Sheet" name="format" options=sheets selected="csv" />
                        <div>
                            <button>"Download findings"</button>
                        </div>
                    </GetForm>
                </Card>
                <Card title="Over OAI-PMH">
                    <p>
                        "Hubs harvest this collection's approved records as the set "
                        <code>{collection.slug.clone()}</code> ":"
                    </p>
                    <p class="verbatim">
                        <a href=harvest_url.clone()>{harvest_url.clone()}</a>
                    </p>
                    <Visits visits />
                </Card>
            </div>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/export" }, "Export", body)
}

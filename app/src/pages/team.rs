//! The supervisor's queue, and who has done what.

use std::sync::Arc;

use cardwright_core::Severity;
use cardwright_core::workflow::State;

use super::prelude::*;
use super::records::Listing;
use cardwright_model::{Activity, Tallies};

/// `approvable` gives, for each collection that has any, how many records under the filter are clean.
pub fn queue(
    listing: &Listing,
    collections: &[Arc<Collection>],
    people: &[User],
    tallies: &Tallies,
    approvable: &[(Arc<Collection>, i64)],
) -> Page {
    let (filter, pairs) = (&listing.filter, listing.filter.pairs());
    let menu = |label: &'static str, name: &'static str, any: &str, choices| {
        select(
            label,
            name,
            or_none(any, choices),
            pairs.iter().find(|(other, _)| other == name).map_or("", |(_, value)| value),
        )
    };
    let filters = get(
        "/queue",
        "inline",
        view! {
            {(filter.status == Some(Status::Questioned)).then(|| hidden(&[("status", Status::Questioned.name())]))}
            {menu("Collection", "collection", "All", options(collections.iter().map(|collection| (&collection.slug, &collection.name))))}
            {menu("Cataloger", "person", "Anyone", options(people.iter().map(|person| (person.id, &person.name))))}
            {menu("State", "state", "Any", options(State::ALL.map(|state| (state.name(), state.label()))))}
            {menu("Rule", "rule", "Any", options(tallies.under("rule:").map(|(rule, _)| (rule, rule))))}
            {menu("Severity", "severity", "Any", options(Severity::ALL.map(|severity| (severity.name(), severity.name()))))}
            {menu("Waiting", "age", "Any time", options([(1, "A day or more"), (7, "A week or more"), (30, "A month or more")]))}
            <button>"Filter"</button>
        },
    );
    let asked = [
        ("Submitted", "state", State::InReview.name(), format!("state:{}", State::InReview.name())),
        ("With a question", "status", Status::Questioned.name(), Status::Questioned.name().into()),
    ];
    let shortcuts = each(asked, |(label, name, value, mark)| {
        let url =
            Filter { collection: filter.collection.clone(), ..Filter::default() }.with(name, value).url("/queue", &[]);
        let count = tallies.get(&mark);
        link(url, format!("{label} ({})", thousands(count)))
    });
    let approve = each(approvable, |(collection, count)| {
        let action = Filter { collection: None, ..filter.clone() }.url(&collection.url("/batch/preview"), &[]);
        post_button(
            action,
            "",
            format!("Approve {} clean in {}…", thousands(*count), collection.name),
            &[("do", "approve"), ("back", &filter.url("/queue", &[]))],
        )
    });
    let list = match listing.records.first() {
        None => empty("Nothing is waiting.", "Records come here when they are submitted, have a question, or have an error."),
        Some(first) => view! {
            <div class="spread">
                <b id="count">{listing.total()}</b>
                <div class="buttons">{approve} <a class="button primary" href=filter.url(&format!("/records/{}", first.id), &[("review", "1")])>"Start reviewing"</a></div>
            </div>
            {listing.table(false, &[("review", "1")], collections)} {listing.pager("/queue", &[])}
        }
        .into_any(),
    };
    Page::new(
        "Queue",
        view! { {heading("Queue", "Records that are submitted, have a question or have an error, the oldest first.")} <p class="buttons">{link("/queue", "Everything")} {shortcuts}</p> {filters} {list} },
    )
}

pub fn activity(rows: &[Activity]) -> Page {
    let numbers = |rows: &[Activity]| {
        let sums = rows
            .iter()
            .fold([0; 4], |[a, b, c, d], row| [a + row.added, b + row.changed, c + row.approved, d + row.deleted]);
        each(sums, |sum| view! { <td class="number">{thousands(sum)}</td> }.into_any())
    };
    let months = each(rows.chunk_by(|a, b| a.month == b.month), |month| {
        let mut lines = each(month, |row| {
            view! { <tr><th scope="row">{row.collection.clone()}</th><td>{row.person.clone()}</td>{numbers(std::slice::from_ref(row))}</tr> }.into_any()
        });
        lines.push(view! { <tr class="total"><th scope="row" colspan="2">"All"</th>{numbers(month)}</tr> }.into_any());
        card(
            month[0].month.clone(),
            table(&["Collection", "Person", "#Added", "#Changed", "#Approved", "#Deleted"], lines),
        )
    });
    let content = if months.is_empty() {
        empty("Nothing has happened yet.", "Records are counted here as they are added, changed, approved and deleted.")
    } else {
        months.into_any()
    };
    Page::new("Activity", view! { {heading("Activity", "Records by month, collection and person.")} {content} })
}

//! What to do next with a collection that has records.

use cardwright_core::Severity;
use cardwright_model::{Reach, Tallies};

use super::checklist::has_checklist;
use super::facets::ranked;
use super::prelude::*;

fn step(said: String, actions: impl IntoAny) -> AnyView {
    view! {
        <li>
            <b>{said}</b>
            <div class="buttons">{actions.into_any()}</div>
        </li>
    }
    .into_any()
}

fn button(href: String, label: impl Into<String>) -> AnyView {
    view! {
        <a class="button" href=href>
            {label.into()}
        </a>
    }
    .into_any()
}

/// The commonest error, where it can be fixed for many records at once.
fn worst_error(collection: &Collection, tallies: &Tallies) -> Option<AnyView> {
    let (rule, ..) = ranked(tallies).into_iter().find(|(_, severity, _)| *severity == Severity::Error)?;
    let mut filter = Filter { severity: Some(Severity::Error), ..Filter::default() };
    let gap = tallies.under("gap:error:").max_by_key(|(_, count)| *count).filter(|_| rule.name == "missing-field");
    filter.lacks = gap.map(|(field, _)| field.into());
    let label = gap
        .map_or("Fix the commonest error".into(), |(field, _)| format!("Fill in {}", collection.profile.label(field)));
    Some(button(filter.url(&collection.url(&format!("/rules/{}", rule.name)), &[]), label))
}

fn for_supervisor(collection: &Collection, tallies: &Tallies, is_just_imported: bool) -> Vec<AnyView> {
    let count = |mark: &str| Some(tallies.get(mark)).filter(|count| *count > 0).map(|count| counted(count, "record"));
    let mut steps = Vec::new();
    if is_just_imported && tallies.under("rule:").next().is_some() {
        let preview = view! {
            <PostButton action=collection.url("/batch/preview") label="See what can be fixed automatically…">
                <Hidden name="do" value="safe-fixes" />
            </PostButton>
        };
        steps.push(step("Just imported".into(), preview));
    }
    if let Some(records) = count("waiting") {
        steps.push(step(
            format!("Waiting for review: {records}"),
            button(format!("/queue?collection={}", collection.slug), "Review them"),
        ));
    }
    if let Some(records) = count("severity:error") {
        let actions = view! {
            {worst_error(collection, tallies)}
            <a href=collection.url("/grid?severity=error")>"Edit them side by side"</a>
        };
        steps.push(step(format!("With errors to fix: {records}"), actions));
    }
    let with_catalogers = [
        ("task:assigned", "Assigned to catalogers", "?task=assigned"),
        ("state:changes_requested", "Sent back", "?state=changes_requested"),
    ];
    for (mark, what, query) in with_catalogers {
        steps.extend(
            count(mark).map(|records| step(format!("{what}: {records}"), button(collection.url(query), "List them"))),
        );
    }
    if let Some(records) = count("approvable") {
        let actions = view! {
            {button(collection.url("/samples"), "Review a random sample")}
            <PostButton action=collection.url("/batch/preview?status=approvable") label="Approve them all…">
                <Hidden name="do" value="approve" />
                <Hidden name="back" value=collection.url("/overview") />
            </PostButton>
        };
        steps.push(step(format!("Ready to approve: {records}"), actions));
    }
    if let Some(records) = count(&Reach::Published.mark()) {
        steps.push(step(
            format!("Approved for the hub: {records}"),
            button(collection.url("/export"), "Get the harvest address, or a file"),
        ));
    }
    steps
}

fn for_cataloger(collection: &Collection, user: &User, tallies: &Tallies) -> Vec<AnyView> {
    let piles = [
        (format!("work:{}", user.id), "Yours to do", format!("?work={}", user.id)),
        ("severity:error".into(), "With errors", "?severity=error".into()),
    ];
    let filled = piles.into_iter().filter(|(mark, ..)| tallies.get(mark) > 0);
    filled
        .map(|(mark, what, query)| {
            step(
                format!("{what}: {}", counted(tallies.get(&mark), "record")),
                button(collection.url(&query), "List them"),
            )
        })
        .collect()
}

#[component]
pub(super) fn NextSteps<'a>(
    collection: &'a Collection,
    user: &'a User,
    tallies: &'a Tallies,
    is_just_imported: bool,
) -> AnyView {
    let steps = match user.supervises() {
        _ if collection.is_archived => Vec::new(),
        true if has_checklist(collection, tallies) => Vec::new(),
        true => for_supervisor(collection, tallies, is_just_imported),
        false => for_cataloger(collection, user, tallies),
    };
    let dictionary = (!user.supervises()).then(|| {
        view! {
            <p class="unprinted">
                <a href=collection.url("/dictionary")>"Data dictionary"</a>
                ": how we fill in each field."
            </p>
        }
    });
    let card = (!steps.is_empty()).then(|| {
        view! {
            <div class="unprinted">
                <Card title="What to do next">
                    <ul class="next-steps">{steps}</ul>
                </Card>
            </div>
        }
    });
    view! {
        {card}
        {dictionary}
    }
    .into_any()
}

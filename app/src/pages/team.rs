//! What waits for review, and who has done what.

use std::sync::Arc;

use cardwright_core::Severity;
use cardwright_core::rules::title_of;
use cardwright_core::workflow::State;
use cardwright_model::{Activity, Tallies};

use super::prelude::*;
use super::records::{Listing, ListingPager, RecordTable};

/// A menu for one part of a filter. `any` is what choosing nothing is called.
#[component]
fn FilterMenu<'a>(
    filter: &'a Filter,
    label: &'static str,
    name: &'static str,
    any: &'static str,
    choices: Options,
) -> AnyView {
    let chosen = filter.pairs().into_iter().find(|(other, _)| other == name);
    let selected = chosen.map(|(_, value)| value).unwrap_or_default();
    view! { <Select label name options=or_none(any, choices) selected /> }.into_any()
}

#[component]
fn QueueFilters<'a>(
    filter: &'a Filter,
    collections: &'a [Arc<Collection>],
    people: &'a [User],
    tallies: &'a Tallies,
) -> AnyView {
    let collections = options(collections.iter().map(|collection| (&collection.slug, &collection.name)));
    let people = options(people.iter().map(|person| (person.id, &person.name)));
    let rules = options(tallies.under("rule:").map(|(rule, _)| (rule, title_of(rule))));
    let severities = options(Severity::ALL.map(|severity| (severity.name(), severity.name())));
    let ages = options([(1, "A day or more"), (7, "A week or more"), (30, "A month or more")]);
    view! {
        <GetForm action="/queue" class="inline at-once">
            {filter.status.map(|status| view! { <Hidden name="status" value=status.name() /> })}
            <FilterMenu filter label="Collection" name="collection" any="All" choices=collections />
            <FilterMenu filter label="Cataloger" name="person" any="Anyone" choices=people />
            {filter.state.map(|state| view! { <Hidden name="state" value=state.name() /> })}
            <FilterMenu filter label="Finding" name="rule" any="Any" choices=rules />
            <FilterMenu filter label="Severity" name="severity" any="Any" choices=severities />
            <FilterMenu filter label="Unchanged for" name="age" any="Any time" choices=ages />
            <Apply />
        </GetForm>
    }
    .into_any()
}

#[component]
fn ApproveClean<'a>(collection: &'a Collection, count: i64, filter: &'a Filter) -> AnyView {
    let submitted = Filter { collection: None, state: Some(State::InReview), ..filter.clone() };
    let action = submitted.url(&collection.url("/batch/preview"), &[]);
    view! {
        <li>
            <span dir="auto">{format!("{}: {} submitted and ready", collection.name, thousands(count))}</span>
            <div class="buttons">
                <a class="button" href=submitted.url(&collection.url("/samples"), &[])>
                    "Review a random sample"
                </a>
                <PostButton action label=format!("Approve all {}…", thousands(count))>
                    <Hidden name="do" value="approve" />
                    <Hidden name="back" value=filter.url("/queue", &[]) />
                </PostButton>
            </div>
        </li>
    }
    .into_any()
}

/// `approvable` gives, for each collection that has any, how many records under the filter are clean.
pub fn queue(
    listing: &Listing,
    collections: &[Arc<Collection>],
    people: &[User],
    tallies: &Tallies,
    approvable: &[(Arc<Collection>, i64)],
) -> Page {
    let filter = &listing.filter;
    let shortcut = |label: &str, status: Status, state: Option<State>, count: Option<i64>| {
        let narrowed =
            Filter { collection: filter.collection.clone(), status: Some(status), state, ..Filter::default() };
        let is_current = filter.status == Some(status);
        let label = count.map_or(label.into(), |count| format!("{label} ({})", thousands(count)));
        view! {
            <a href=narrowed.url("/queue", &[]) aria-current=is_current.then_some("page")>
                {label}
            </a>
        }
    };
    let approve =
        approvable.iter().map(|(collection, count)| view! { <ApproveClean collection count=*count filter /> });
    let approve = (!approvable.is_empty()).then(|| view! { <ul class="next-steps card">{approve.collect_view()}</ul> });
    let sent_back =
        Filter { collection: filter.collection.clone(), state: Some(State::ChangesRequested), ..Filter::default() };
    let imported = tallies.get("approvable");
    let list = match listing.records.first() {
        None => view! {
            <Empty what="Nothing is waiting.">
                "Records come here when catalogers submit them, or ask about them."
                {(imported > 0)
                    .then(|| {
                        format!(
                            " Imported records do not: {} can be approved from the collections' Overview pages.",
                            counted(imported, "record"),
                        )
                    })}
            </Empty>
        }
        .into_any(),
        Some(first) => view! {
            {approve}
            <div class="spread">
                <b id="count">{listing.total()}</b>
                <div class="buttons">
                    <a class="button primary" href=filter.url(&format!("/records/{}", first.id), &[("review", "1")])>
                        "Start reviewing"
                    </a>
                </div>
            </div>
            <RecordTable listing reviewing=true collections />
            <ListingPager listing path="/queue" />
        }
        .into_any(),
    };
    let body = view! {
        <Heading title="Review" lead="What was submitted or asked about, the longest waiting first." />
        <nav class="subtabs" aria-label="What to review">
            {shortcut("Waiting for you", Status::Waiting, None, Some(tallies.get("waiting")))}
            {shortcut("With a question", Status::Questioned, None, Some(tallies.get("questioned")))}
            {shortcut("Flagged drafts", Status::Flagged, Some(State::Draft), None)}
            <a href=sent_back
                .url("/records", &[])>{format!("Sent back ({})", thousands(tallies.get("state:changes_requested")))}</a>
        </nav>
        <QueueFilters filter collections people tallies />
        {list}
    };
    Page::new("Review", body)
}

#[component]
fn ActivityCells<'a>(rows: &'a [Activity]) -> AnyView {
    let sum = |count: fn(&Activity) -> i64| view! { <td class="number">{thousands(rows.iter().map(count).sum())}</td> };
    let total = |count: fn(&Activity) -> i64| rows.iter().map(count).sum::<i64>();
    let (submitted, sent_back) = (total(|row| row.submitted), total(|row| row.sent_back));
    let share = (submitted > 0).then(|| format!("{} ({})", thousands(sent_back), percent(sent_back, submitted)));
    view! {
        {sum(|row| row.added)}
        {sum(|row| row.changed)}
        {sum(|row| row.submitted)}
        <td class="number">{share}</td>
        {sum(|row| row.approved)}
        {sum(|row| row.deleted)}
    }
    .into_any()
}

#[component]
fn Month<'a>(rows: &'a [Activity]) -> AnyView {
    let line = |row: &Activity| {
        view! {
            <tr>
                <th scope="row">{row.collection.clone()}</th>
                <td>{row.person.clone()}</td>
                <ActivityCells rows=std::slice::from_ref(row) />
            </tr>
        }
    };
    let columns = [
        Words("Collection"),
        Words("Person"),
        Number("Added"),
        Number("Changed"),
        Number("Submitted"),
        Number("Sent back"),
        Number("Approved"),
        Number("Deleted"),
    ];
    view! {
        <Card title=rows.first().map_or("", |first| &first.month)>
            <Table columns>
                {rows.iter().map(line).collect_view()} <tr class="total">
                    <th scope="row" colspan="2">
                        "All"
                    </th>
                    <ActivityCells rows />
                </tr>
            </Table>
        </Card>
    }
    .into_any()
}

pub fn activity(rows: &[Activity]) -> Page {
    activity_of(rows, &[])
}

pub fn activity_of(rows: &[Activity], people: &[User]) -> Page {
    let link = |person: &User| {
        view! {
            <a dir="auto" href=format!("/people/{}/work", person.id)>
                {person.name.clone()}
            </a>
        }
    };
    let active: Vec<_> =
        people.iter().filter(|person| rows.iter().any(|row| row.person == person.name)).map(link).collect();
    let feedback = (!active.is_empty())
        .then(|| view! { <p class="buttons more">"Corrections and comments on the work of:" {active}</p> });
    let months = rows.chunk_by(|a, b| a.month == b.month).map(|rows| view! { <Month rows /> });
    let nothing = rows.is_empty().then(|| {
        view! {
            <Empty what="Nothing has happened yet.">
                "Records are counted here as they are added, changed, approved and deleted."
            </Empty>
        }
    });
    let body = view! {
        <Heading
            title="Work by month"
            lead="Records by month, collection and person. Each counts once a month, however often it was saved. Sent back counts only what that person had worked on."
        />
        {feedback}
        {months.collect_view()}
        {nothing}
    };
    Page::new("Work by month", body)
}

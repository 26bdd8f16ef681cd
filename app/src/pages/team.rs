//! The supervisor's queue, and who has done what.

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
    let states = options(State::ALL.map(|state| (state.name(), state.label())));
    let rules = options(tallies.under("rule:").map(|(rule, _)| (rule, title_of(rule))));
    let severities = options(Severity::ALL.map(|severity| (severity.name(), severity.name())));
    let ages = options([(1, "A day or more"), (7, "A week or more"), (30, "A month or more")]);
    let status = filter.status.filter(|status| *status == Status::Questioned);
    view! {
        <GetForm action="/queue" class="inline">
            {status.map(|status| view! { <Hidden name="status" value=status.name() /> })}
            <FilterMenu filter label="Collection" name="collection" any="All" choices=collections />
            <FilterMenu filter label="Cataloger" name="person" any="Anyone" choices=people />
            <FilterMenu filter label="State" name="state" any="Any" choices=states />
            <FilterMenu filter label="Rule" name="rule" any="Any" choices=rules />
            <FilterMenu filter label="Severity" name="severity" any="Any" choices=severities />
            <FilterMenu filter label="Waiting" name="age" any="Any time" choices=ages />
            <button>"Filter"</button>
        </GetForm>
    }
    .into_any()
}

#[component]
fn ApproveClean<'a>(collection: &'a Collection, count: i64, filter: &'a Filter) -> AnyView {
    let action = Filter { collection: None, ..filter.clone() }.url(&collection.url("/batch/preview"), &[]);
    view! {
        <PostButton action label=format!("Approve {} clean in {}…", thousands(count), collection.name)>
            <Hidden name="do" value="approve" />
            <Hidden name="back" value=filter.url("/queue", &[]) />
        </PostButton>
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
    let shortcut = |label: &str, name: &str, value: &str, mark: &str| {
        let narrowed = Filter { collection: filter.collection.clone(), ..Filter::default() }.with(name, value);
        view! { <a href=narrowed.url("/queue", &[])>{format!("{label} ({})", thousands(tallies.get(mark)))}</a> }
    };
    let approve =
        approvable.iter().map(|(collection, count)| view! { <ApproveClean collection count=*count filter /> });
    let list = match listing.records.first() {
        None => view! {
            <Empty what="Nothing is waiting.">
                "Records come here when they are submitted, have a question, or have an error."
            </Empty>
        }
        .into_any(),
        Some(first) => view! {
            <div class="spread">
                <b id="count">{listing.total()}</b>
                <div class="buttons">
                    {approve.collect_view()}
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
        <Heading title="Queue" lead="Records that are submitted, have a question or have an error, the oldest first." />
        <p class="buttons">
            <a href="/queue">"Everything"</a>
            {shortcut("Submitted", "state", "in_review", "state:in_review")}
            {shortcut("With a question", "status", "questioned", "questioned")}
        </p>
        <QueueFilters filter collections people tallies />
        {list}
    };
    Page::new("Queue", body)
}

#[component]
fn ActivityCells<'a>(rows: &'a [Activity]) -> AnyView {
    let sum = |count: fn(&Activity) -> i64| view! { <td class="number">{thousands(rows.iter().map(count).sum())}</td> };
    let total = |count: fn(&Activity) -> i64| rows.iter().map(count).sum::<i64>();
    let (submitted, sent_back) = (total(|row| row.submitted), total(|row| row.sent_back));
    let share = (submitted > 0).then(|| format!("{} ({}%)", thousands(sent_back), sent_back * 100 / submitted));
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
            title="Activity"
            lead="Records by month, collection and person. Each counts once a month, however often it was saved."
        />
        {months.collect_view()}
        {nothing}
    };
    Page::new("Activity", body)
}

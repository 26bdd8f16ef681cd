//! A field's distinct values: listed, clustered, and matched against a vocabulary.

use cardwright_core::batch::Form;

use super::facets::Chips;
use super::prelude::*;
use cardwright_model::{DistinctValue, Tallies, Vocabulary};

pub const PAGE_SIZE: usize = 100;

pub enum Shown {
    /// One page of the values, and every sort of value with its count and an example.
    List(Vec<DistinctValue>, Vec<(&'static str, i64, String)>),
    Clusters(Vec<Vec<DistinctValue>>),
    /// The vocabulary's name, and each value with the terms that it may be, and their labels.
    Matches(String, Vec<(DistinctValue, Vec<(Form, String)>)>),
}

pub struct Values {
    pub field: String,
    /// `list`, `clusters`, `near`, or a vocabulary's name after `match:`.
    pub mode: String,
    pub filter: Filter,
    pub scanned: Scanned<i64>,
    pub shown: Shown,
    pub page: i64,
    pub has_more: bool,
}

pub fn values(
    collection: &Collection,
    user: &User,
    values: &Values,
    tallies: &Tallies,
    vocabularies: &[Vocabulary],
) -> Page {
    let (path, filter) = (&collection.url("/values"), &values.filter);
    let own = [("field", values.field.as_str()), ("show", values.mode.as_str())];
    let mut modes = options([
        ("list", "Every value"),
        ("clusters", "Clusters: same words"),
        ("near", "Clusters: near spellings too"),
    ]);
    modes.extend(
        vocabularies.iter().map(|Vocabulary { name, .. }| (format!("match:{name}"), format!("Matches in {name}"))),
    );
    let place =
        &Place { collection, filter, field: &values.field, url: filter.url(path, &own), may_edit: user.supervises() };
    let content = match &values.shown {
        _ if values.scanned.found == 0 => {
            view! { <Empty what="No record has a value in this field.">"Choose another field."</Empty> }.into_any()
        }
        Shown::List(list, sorts) => view! {
            <Sorts sorts />
            <ValueList place list />
        }
        .into_any(),
        Shown::Clusters(clusters) => view! { <Clusters place clusters /> }.into_any(),
        Shown::Matches(vocabulary, matches) => view! { <Matches place vocabulary matches /> }.into_any(),
    };
    let title =
        format!("{}: {}", collection.profile.label(&values.field), counted(values.scanned.found, "distinct value"));
    let body = view! {
        <GetForm action=path class="inline">
            <HiddenFilter filter />
            <Select
                label="Field"
                name="field"
                options=field_options(&collection.profile, tallies)
                selected=&values.field
            />
            <Select label="Show" name="show" options=modes selected=&values.mode />
            <Submit label="Show" />
        </GetForm>
        <Chips profile=&collection.profile filter path more=&own />
        <PartialNote scanned=&values.scanned />
        <h2>{title}</h2>
        {content}
        <Pager page=values.page has_more=values.has_more url=place.url.clone() />
    };
    Page::in_tab(CollectionTab { collection, user, path: "/values" }, "Values", body)
}

/// Which values the page is about, and where it is.
struct Place<'a> {
    collection: &'a Collection,
    filter: &'a Filter,
    field: &'a str,
    url: String,
    may_edit: bool,
}

impl Place<'_> {
    fn records_with(&self, value: &DistinctValue) -> String {
        self.filter.with(&format!("is.{}", self.field), &value.text).url(&self.collection.url(""), &[])
    }
}

#[component]
fn UnifyForm<'a>(place: &'a Place<'a>, button: &'static str, children: Content) -> AnyView {
    view! {
        <PostForm action=place.filter.url(&place.collection.url("/batch/preview"), &[])>
            <Hidden name="do" value="unify" />
            <Hidden name="field" value=place.field />
            <Hidden name="back" value=&place.url />
            {children}
            {place
                .may_edit
                .then(|| {
                    view! {
                        <div class="sticky">
                            <Submit label=button />
                        </div>
                    }
                })}
        </PostForm>
    }
    .into_any()
}

#[component]
fn Sorts<'a>(sorts: &'a [(&'static str, i64, String)]) -> AnyView {
    let item = |(sort, count, example): &(&str, i64, String)| {
        view! { <li>{format!("{sort}: {}, such as “{}”", counted(*count, "use"), shorten(example, 60))}</li> }
    };
    let notice = || {
        view! {
            <div class="notice">
                <p>"This field holds different sorts of value, so it may be used inconsistently:"</p>
                <ul>{sorts.iter().map(item).collect_view()}</ul>
            </div>
        }
    };
    (sorts.len() > 1).then(notice).into_any()
}

#[component]
fn ValueCells<'a>(place: &'a Place<'a>, value: &'a DistinctValue) -> AnyView {
    view! {
        <th scope="row">
            <Verbatim text=&value.text />
        </th>
        <CountCell count=value.records href=place.records_with(value) />
    }
    .into_any()
}

#[component]
fn ValueList<'a>(place: &'a Place<'a>, list: &'a [DistinctValue]) -> AnyView {
    let row = |value: &DistinctValue| {
        // A box of one line would lose the line breaks.
        let cells = if place.may_edit && !value.text.contains(['\n', '\r']) {
            let label = format!("New form of {}", shorten(&value.text, 60));
            view! {
                <td class="wide renaming">
                    <Hidden name="was" value=exact(&value.text) />
                    <input type="text" dir="auto" name="now" value=value.text.clone() aria-label=label />
                </td>
                <CountCell count=value.records href=place.records_with(value) />
            }
            .into_any()
        } else {
            view! { <ValueCells place value /> }.into_any()
        };
        view! { <tr>{cells}</tr> }
    };
    let lead = "Type over a value to rename it, give it another's text to merge the two, or empty it to remove it.";
    view! {
        <UnifyForm place button="Preview the changes">
            {place.may_edit.then(|| view! { <p class="quiet">{lead}</p> })}
            <Table columns=[Words("Value"), Number("Records")]>{list.iter().map(row).collect_view()}</Table>
        </UnifyForm>
    }
    .into_any()
}

#[component]
fn Clusters<'a>(place: &'a Place<'a>, clusters: &'a [Vec<DistinctValue>]) -> AnyView {
    if clusters.is_empty() {
        return view! { <Empty what="No two values look like one.">"Try near spellings, or another field."</Empty> }
            .into_any();
    }
    let count = counted(clusters.len() as i64, "cluster");
    let lead =
        format!("{count} here. In each, choose or type the form to keep, and untick any value that is something else.");
    let cards = clusters.iter().enumerate().map(|(index, members)| view! { <Cluster place index members /> });
    let action = place.filter.url(&place.collection.url("/batch/preview"), &[]);
    let commonest = place.may_edit.then(|| {
        view! {
            <PostButton action label="Keep the commonest form wherever the words are the same">
                <Hidden name="do" value="commonest" />
                <Hidden name="field" value=place.field />
                <Hidden name="back" value=&place.url />
            </PostButton>
        }
    });
    view! {
        {commonest}
        <UnifyForm place button="Preview the merges">
            <p class="lead">{lead}</p>
            {cards.collect_view()}
        </UnifyForm>
    }
    .into_any()
}

#[component]
fn Cluster<'a>(place: &'a Place<'a>, index: usize, members: &'a [DistinctValue]) -> AnyView {
    let row = |member: &DistinctValue| {
        view! {
            <div class="spread">
                <label class="check">
                    <input type="radio" name=format!("keep.{index}") value=exact(&member.text) />
                    <Verbatim text=&member.text />
                </label>
                <span class="buttons">
                    <a href=place.records_with(member)>{thousands(member.records)}</a>
                    <Checkbox label="Include" name=format!("member.{index}") value=exact(&member.text) checked=true />
                </span>
            </div>
        }
    };
    let first = members.first().map_or("", |first| &first.text);
    view! {
        <fieldset class="card cluster">
            <legend class="unseen">{format!("Form to keep for {first}")}</legend>
            {members.iter().map(row).collect_view()}
            <div class="stack">
                <label class="check quiet">
                    <input type="radio" name=format!("keep.{index}") value="" checked />
                    "Leave these as they are"
                </label>
                <input
                    type="text"
                    dir="auto"
                    name=format!("typed.{index}")
                    aria-label=format!("Another form for {first}")
                    placeholder="Or type a form"
                />
            </div>
        </fieldset>
    }
    .into_any()
}

#[component]
fn Matches<'a>(
    place: &'a Place<'a>,
    vocabulary: &'a str,
    matches: &'a [(DistinctValue, Vec<(Form, String)>)],
) -> AnyView {
    if matches.is_empty() {
        let what = format!("No unlinked value here is in {vocabulary}.");
        return view! { <Empty what>"Try the next page, or another vocabulary."</Empty> }.into_any();
    }
    let row = |(value, candidates): &(DistinctValue, Vec<(Form, String)>)| {
        let choices = options(candidates.iter().map(|(form, label)| (exact(form), label)));
        // Only a match without a rival is proposed.
        let selected = if let [(only, _)] = &choices[..] { only.clone() } else { String::new() };
        view! {
            <tr>
                <ValueCells place value />
                <td class="half">
                    <BareSelect
                        label=format!("Match for {}", value.text)
                        name="form"
                        options=or_none("Leave it as it is", choices)
                        selected
                    />
                </td>
            </tr>
        }
    };
    let rows = matches.iter().map(row).collect_view();
    view! {
        <UnifyForm place button="Preview these matches">
            <Table columns=[Words("Value"), Number("Records"), Words("Term")]>{rows}</Table>
        </UnifyForm>
    }
    .into_any()
}

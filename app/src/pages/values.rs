//! A field's distinct values: listed, clustered, and matched against a vocabulary.

use cardwright_core::Term;

use super::authority::{MatchTable, Matches, NoVocabulary};
use super::facets::Chips;
use super::prelude::*;
use cardwright_model::{DistinctValue, Tallies};

pub const PAGE_SIZE: usize = 100;

pub enum Shown {
    /// One page of the values, and every sort of value with its count and an example.
    List(Vec<DistinctValue>, Vec<(&'static str, i64, String)>),
    Clusters(Vec<Vec<DistinctValue>>),
    Matches(Matches),
    /// Matches were asked for, and nothing here suits the field.
    NoVocabulary,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Commonest,
    Rarest,
    Alphabetical,
}

impl Order {
    const ALL: [(Order, &str, &str); 3] = [
        (Order::Commonest, "", "Commonest first"),
        (Order::Rarest, "rarest", "Rarest first"),
        (Order::Alphabetical, "a-z", "A to Z"),
    ];

    pub fn named(name: &str) -> Order {
        Order::ALL.iter().find(|(_, known, _)| *known == name).map_or(Order::Commonest, |(order, ..)| *order)
    }

    pub(super) fn name(self) -> &'static str {
        Order::ALL[self as usize].1
    }
}

/// The parts of a form that search and sort values.
#[component]
pub(super) fn Arranging<'a>(containing: &'a str, order: Order) -> AnyView {
    let orders = options(Order::ALL.map(|(_, name, label)| (name, label)));
    view! {
        <TextInput label="Containing" name="containing" value=containing />
        <Select label="Order" name="order" options=orders selected=order.name() />
    }
    .into_any()
}

pub struct Values {
    pub field: String,
    /// `list`, `clusters`, `near`, or a vocabulary's name after `match:`.
    pub mode: String,
    pub containing: String,
    pub order: Order,
    /// The name and label of each vocabulary that the field can be matched against.
    pub vocabularies: Vec<(String, String)>,
    /// By which other collections' values can be listed with these.
    pub term: Option<Term>,
    pub filter: Filter,
    pub scanned: Scanned<i64>,
    pub shown: Shown,
    pub page: i64,
    pub has_more: bool,
}

pub fn values(collection: &Collection, user: &User, values: &Values, tallies: &Tallies) -> Page {
    let (path, filter) = (&collection.url("/values"), &values.filter);
    let mut own = vec![("field", values.field.as_str()), ("show", values.mode.as_str())];
    own.extend(
        [("containing", values.containing.as_str()), ("order", values.order.name())]
            .into_iter()
            .filter(|(_, text)| !text.is_empty()),
    );
    let mut modes = options([
        ("list", "Every value"),
        ("clusters", "Clusters: same words"),
        ("near", "Clusters: near spellings too"),
        ("words", "Words: rare ones, and our wording list"),
    ]);
    modes.extend(
        values.vocabularies.iter().map(|(name, label)| (format!("match:{name}"), format!("Authorized in {label}?"))),
    );
    if values.vocabularies.is_empty() {
        modes.push(("match:".into(), "Authorized?".into()));
    }
    let url = filter.url(path, &own);
    let place = &Place { collection, filter, field: &values.field, url, may_edit: user.supervises() };
    let content = match &values.shown {
        _ if values.scanned.found == 0 && !values.containing.is_empty() => {
            view! { <Empty what="No value has those words.">"Try fewer words, or another field."</Empty> }.into_any()
        }
        _ if values.scanned.found == 0 => {
            view! { <Empty what="No record has a value in this field.">"Choose another field."</Empty> }.into_any()
        }
        Shown::List(list, sorts) => view! {
            <Sorts sorts />
            <ValueList place list />
        }
        .into_any(),
        Shown::Clusters(clusters) => view! { <Clusters place clusters /> }.into_any(),
        Shown::Matches(matches) => {
            view! { <MatchTable place matches containing=&values.containing page=values.page /> }.into_any()
        }
        Shown::NoVocabulary => view! { <NoVocabulary /> }.into_any(),
    };
    let title =
        format!("{}: {}", collection.profile.label(&values.field), counted(values.scanned.found, "distinct value"));
    let everywhere = values.term.map(|term| {
        let href = Filter::default().url("/values", &[("field", term.name()), ("containing", &values.containing)]);
        view! { <a href=href>"In all collections"</a> }
    });
    let body = view! {
        <GetForm action=path class="inline at-once">
            <HiddenFilter filter />
            <Select
                label="Field"
                name="field"
                options=field_options(&collection.profile, tallies)
                selected=&values.field
            />
            <Select label="Show" name="show" options=modes selected=&values.mode />
            <Arranging containing=&values.containing order=values.order />
            <Submit label="Show" />
        </GetForm>
        <Chips profile=&collection.profile filter path more=&own />
        <PartialNote scanned=&values.scanned />
        <div class="spread">
            <h2>{title}</h2>
            {everywhere}
        </div>
        {content}
        <Pager page=values.page has_more=values.has_more url=place.url.clone() />
    };
    Page::in_tab(CollectionTab { collection, user, path: "/values" }, "Values", body)
}

/// Which values the page is about, and where it is.
pub struct Place<'a> {
    pub collection: &'a Collection,
    pub filter: &'a Filter,
    pub field: &'a str,
    pub url: String,
    pub may_edit: bool,
}

impl Place<'_> {
    fn records_with(&self, value: &DistinctValue) -> String {
        self.filter.with(&format!("is.{}", self.field), &value.text).url(&self.collection.url(""), &[])
    }
}

#[component]
pub(super) fn UnifyForm<'a>(place: &'a Place<'a>, button: &'static str, children: Content) -> AnyView {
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
pub(super) fn ValueCells<'a>(place: &'a Place<'a>, value: &'a DistinctValue) -> AnyView {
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
    let lead = format!(
        "{count} here. In each, choose or type the form to keep, and uncheck any value that is something else."
    );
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

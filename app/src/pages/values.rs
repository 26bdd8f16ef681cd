//! A field's distinct values: listed, clustered, and matched against a vocabulary.

use cardwright_core::batch::Form;

use super::facets::chips;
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
    let (path, filter) = (collection.url("/values"), &values.filter);
    let own = [("field", values.field.as_str()), ("show", values.mode.as_str())];
    let mut modes = options([
        ("list", "Every value"),
        ("clusters", "Clusters: same words"),
        ("near", "Clusters: near spellings too"),
    ]);
    modes.extend(
        vocabularies
            .iter()
            .map(|vocabulary| (format!("match:{}", vocabulary.name), format!("Matches in {}", vocabulary.name))),
    );
    let chooser = get(
        &path,
        "inline",
        view! {
            {hidden(&filter.pairs())} {select("Field", "field", field_options(&collection.profile, tallies), &values.field)} {select("Show", "show", modes, &values.mode)} {submit("Show")}
        },
    );
    let records = |value: &DistinctValue| {
        link(
            filter.with(&format!("is.{}", values.field), &value.text).url(&collection.url(""), &[]),
            thousands(value.records),
        )
    };
    let form = |operation: &str, body: AnyView, label: &'static str| {
        let pairs = [("do", operation), ("field", &values.field), ("back", &filter.url(&path, &own))];
        post(
            filter.url(&collection.url("/batch/preview"), &[]),
            "",
            view! { {hidden(&pairs)} {body} {user.supervises().then(|| view! { <div class="sticky">{submit(label)}</div> })} },
        )
    };
    let content = match &values.shown {
        _ if values.scanned.found == 0 => empty("No record has a value in this field.", "Choose another field."),
        Shown::List(list, sorts) => {
            let sorts = (sorts.len() > 1).then(|| {
                let items = each(sorts, |(sort, count, example)| view! { <li>{format!("{sort}: {}, such as “{}”", counted(*count, "use"), shorten(example, 60))}</li> }.into_any());
                view! { <div class="notice"><p>"This field holds different sorts of value, so it may be used inconsistently:"</p><ul>{items}</ul></div> }
            });
            let rows = each(list, |value| {
                view! { <tr><th scope="row" class="verbatim">{shorten(&value.text, 300).into_owned()}</th><td class="number">{records(value)}</td></tr> }.into_any()
            });
            view! { {sorts} {table(&["Value", "#Records"], rows)} }.into_any()
        }
        Shown::Clusters(clusters) if clusters.is_empty() => {
            empty("No two values look like one.", "Try near spellings, or another field.")
        }
        Shown::Clusters(clusters) => form(
            "unify",
            view! {
                <p class="lead">{format!("{} here. In each, choose the form to keep, and untick any value that is something else.", counted(clusters.len() as i64, "cluster"))}</p>
                {each(clusters.iter().enumerate(), |(index, cluster)| self::cluster(index, cluster, &records))}
            }
            .into_any(),
            "Preview the merges",
        ),
        Shown::Matches(name, matches) if matches.is_empty() => {
            empty(&format!("No unlinked value here is in {name}."), "Try the next page, or another vocabulary.")
        }
        Shown::Matches(_, matches) => {
            let rows = each(matches, |(value, candidates)| {
                let choices = options(candidates.iter().map(|(form, label)| (exact(form), label)));
                // Only a match without a rival is proposed.
                let proposed = if choices.len() == 1 { choices[0].0.clone() } else { String::new() };
                let menu = bare_select(
                    format!("Match for {}", value.text),
                    "form",
                    or_none("Leave it as it is", choices),
                    &proposed,
                );
                view! { <tr><th scope="row" class="verbatim">{value.text.clone()}</th><td class="number">{records(value)}</td><td class="half">{menu}</td></tr> }.into_any()
            });
            form("unify", table(&["Value", "#Records", "Term"], rows), "Preview these matches")
        }
    };
    let body = view! {
        {chooser} {chips(&collection.profile, filter, &path, &own, &[])} {note_partial(&values.scanned)}
        <h2>{format!("{}: {}", collection.profile.label(&values.field), counted(values.scanned.found, "distinct value"))}</h2>
        {content} {pager(values.page, values.has_more, |page| filter.url(&path, &[&own[..], &[("page", page)]].concat()))}
    };
    collection_page(collection, user, "/values", "Values", body)
}

fn cluster(index: usize, members: &[DistinctValue], records: &dyn Fn(&DistinctValue) -> AnyView) -> AnyView {
    let rows = each(members, |member| {
        view! {
            <div class="spread">
                <label class="check"><input type="radio" name=format!("keep.{index}") value=exact(&member.text) /><span class="verbatim">{shorten(&member.text, 300).into_owned()}</span></label>
                <span class="buttons">{records(member)} {check("Include", format!("member.{index}"), exact(&member.text), true)}</span>
            </div>
        }
        .into_any()
    });
    view! {
        <fieldset class="card cluster">
            <legend class="unseen">{format!("Form to keep for {}", members.first().map_or("", |first| &first.text))}</legend>
            {rows}
            <label class="check quiet"><input type="radio" name=format!("keep.{index}") value="" checked />"Leave these as they are"</label>
        </fieldset>
    }
    .into_any()
}

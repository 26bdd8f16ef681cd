//! One term's values in all the collections that a person may open.

use std::sync::Arc;

use cardwright_core::Term;

use super::prelude::*;
use super::values::{Arranging, Order};

pub const TERMS: [Term; 9] = [
    Term::Subject,
    Term::Creator,
    Term::Contributor,
    Term::Spatial,
    Term::Type,
    Term::Publisher,
    Term::Format,
    Term::Language,
    Term::Rights,
];

pub struct SharedValue {
    pub text: String,
    pub records: i64,
    /// Each collection that has it, with the field and its number of records there.
    pub uses: Vec<(Arc<Collection>, String, i64)>,
}

pub struct Everywhere<'a> {
    pub term: Term,
    pub containing: &'a str,
    pub order: Order,
    pub count: i64,
    pub values: Vec<SharedValue>,
    pub page: i64,
    pub has_more: bool,
}

pub fn everywhere(shown: &Everywhere) -> Page {
    let row = |value: &SharedValue| {
        let link = |(collection, field, records): &(Arc<Collection>, String, i64)| {
            let href = Filter::default().with(&format!("is.{field}"), &value.text).url(&collection.url(""), &[]);
            view! {
                <a href=href dir="auto">
                    {format!("{} ({})", collection.name, thousands(*records))}
                </a>
            }
        };
        view! {
            <tr>
                <th scope="row">
                    <Verbatim text=&value.text />
                </th>
                <td class="number">{thousands(value.records)}</td>
                <td>
                    <div class="buttons">{value.uses.iter().map(link).collect_view()}</div>
                </td>
            </tr>
        }
    };
    let table = if shown.values.is_empty() {
        view! { <Empty what="There is no such value.">"Try fewer words, or another field."</Empty> }.into_any()
    } else {
        view! {
            <Table columns=[
                Words("Value"),
                Number("Records"),
                Words("Collections"),
            ]>{shown.values.iter().map(row).collect_view()}</Table>
        }
        .into_any()
    };
    let query = [("field", shown.term.name()), ("containing", shown.containing), ("order", shown.order.name())];
    let body = view! {
        <Heading title="Values in all collections" lead="To change a value, go to its collection's Values." />
        <GetForm action="/values" class="inline at-once">
            <Select
                label="Field"
                name="field"
                options=options(TERMS.map(|term| (term.name(), term.label())))
                selected=shown.term.name()
            />
            <Arranging containing=shown.containing order=shown.order />
            <Submit label="Show" />
        </GetForm>
        <h2>{format!("{}: {}", shown.term.label(), counted(shown.count, "distinct value"))}</h2>
        {table}
        <Pager page=shown.page has_more=shown.has_more url=Filter::default().url("/values", &query) />
    };
    Page::new("Values in all collections", body)
}

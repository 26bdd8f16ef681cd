//! The pieces that pages are made of.

use cardwright_core::text::{counted, shorten, thousands};
use cardwright_model::{Count, Scanned};
use leptos::prelude::*;

use crate::widgets::{Content, title_or_blank};

#[component]
pub fn Heading(#[prop(into)] title: String, #[prop(into)] lead: String) -> impl IntoView {
    view! {
        <h1 dir="auto">{title}</h1>
        <p class="lead">{lead}</p>
    }
}

#[component]
pub fn Card(#[prop(into)] title: String, children: Content) -> impl IntoView {
    view! {
        <section class="card">
            <h2>{title}</h2>
            {children}
        </section>
    }
}

/// A table's heading, by what stands under it.
#[derive(Clone, Copy)]
pub enum Column {
    Words(&'static str),
    Number(&'static str),
}

#[component]
pub fn Table(#[prop(into)] columns: Vec<Column>, children: Content) -> impl IntoView {
    let heading = |column: Column| {
        let (text, class) = match column {
            Column::Words(text) => (text, None),
            Column::Number(text) => (text, Some("number")),
        };
        view! {
            <th scope="col" class=class>
                {text}
            </th>
        }
    };
    view! {
        <table>
            <thead>
                <tr>{columns.into_iter().map(heading).collect_view()}</tr>
            </thead>
            <tbody>{children}</tbody>
        </table>
    }
}

/// Its children say what to do next.
#[component]
pub fn Empty(#[prop(into)] what: String, children: Content) -> impl IntoView {
    view! {
        <div class="empty">
            <p>
                <b>{what}</b>
            </p>
            <div>{children}</div>
        </div>
    }
}

/// Pages count from 1. `url` is the list's own, without a page.
#[component]
pub fn Pager(page: i64, has_more: bool, url: String) -> impl IntoView {
    let joint = if url.contains('?') { '&' } else { '?' };
    let to = |page: i64, label: &'static str| view! { <a href=format!("{url}{joint}page={page}")>{label}</a> };
    (page > 1 || has_more).then(|| {
        view! {
            <nav class="pager" aria-label="Pages of this list">
                {(page > 1).then(|| to(page - 1, "← Previous page"))}
                <span>{format!("Page {page}")}</span>
                {has_more.then(|| to(page + 1, "Next page →"))}
            </nav>
        }
    })
}

/// Says so where only the first records were read.
#[component]
pub fn PartialNote<'a, T: 'static>(scanned: &'a Scanned<T>) -> AnyView {
    let first = thousands(scanned.records);
    let said = format!("These figures are for the first {first} records. Narrow the filter to see the rest.");
    (!scanned.is_whole).then(|| view! { <p class="notice">{said}</p> }).into_any()
}

#[component]
pub fn RecordLink<'a>(id: i64, title: &'a str) -> AnyView {
    view! {
        <a dir="auto" href=format!("/records/{id}")>
            {title_or_blank(title)}
        </a>
    }
    .into_any()
}

/// A value with its spaces, and in its own direction.
#[component]
pub fn Verbatim<'a>(text: &'a str) -> AnyView {
    view! {
        <span class="verbatim" dir="auto">
            {shorten(text, 300).into_owned()}
        </span>
    }
    .into_any()
}

/// A table's cell with a count, which leads to those records.
#[component]
pub fn CountCell(count: i64, href: String) -> impl IntoView {
    view! {
        <td class="number">
            <a href=href>{thousands(count)}</a>
        </td>
    }
}

/// A number of items, with any pages apart.
#[component]
pub fn Items(count: Count) -> impl IntoView {
    let pages = (count.pages > 0)
        .then(|| view! { <small class="pages">{format!(" + {}", counted(count.pages, "page"))}</small> });
    (thousands(count.items), pages)
}

/// What few people need, folded away.
#[component]
pub fn Advanced(what: &'static str, #[prop(optional)] open: bool, children: Content) -> impl IntoView {
    view! {
        <details class="advanced" open=open>
            <summary>{format!("Advanced: {what}")}</summary>
            {children}
        </details>
    }
}

pub fn percent(part: i64, whole: i64) -> String {
    // Rounding must not turn "nearly all" into all, or "a few" into none.
    let rounded = (part * 100 + whole / 2) / whole.max(1);
    format!("{}%", rounded.clamp(i64::from(part > 0), if part < whole { 99 } else { 100 }))
}

#[component]
pub fn PrintButton() -> impl IntoView {
    view! {
        <button type="button" class="print">
            "Print"
        </button>
    }
}

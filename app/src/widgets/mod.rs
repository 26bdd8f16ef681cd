//! Small pieces that both the editor and the other pages show.

mod content;
mod differences;

use cardwright_core::publication::Held;
use cardwright_core::text::{counted, shorten};
use cardwright_core::workflow::Standing;
use cardwright_core::{Field, Severity};
use cardwright_model::Reach;
use leptos::prelude::*;

pub use content::Content;
pub use differences::{Differences, MarkedText, Version};

#[component]
pub fn Tag(#[prop(default = "quiet")] tone: &'static str, #[prop(into)] text: String) -> impl IntoView {
    view! { <span class=format!("tag {tone}")>{text}</span> }
}

/// A word and a shape, so that severity never rests on colour.
#[component]
pub fn SeverityMark(severity: Severity) -> impl IntoView {
    let label = match severity {
        Severity::Note => "Note",
        Severity::Warning => "Warning",
        Severity::Error => "Error",
    };
    view! { <span class=format!("severity {}", severity.name())>{label}</span> }
}

#[component]
pub fn FindingCounts(errors: i64, warnings: i64) -> impl IntoView {
    let count = |count: i64, name: &'static str| {
        (count > 0).then(|| view! { <span class=format!("severity {name}")>{counted(count, name)}</span> })
    };
    let clean = (errors + warnings == 0).then(|| view! { <span class="severity clean">"No errors"</span> });
    view! { <span class="counts">{count(errors, "error")} {count(warnings, "warning")} {clean}</span> }
}

#[component]
pub fn StandingTags<'a>(standing: &'a Standing, reach: Option<Reach>) -> AnyView {
    let is_withheld = standing.withheld || reach == Some(Reach::Held(Held::ObjectWithheld));
    let (tone, state) = match standing.deleted {
        true => ("quiet", "In the trash"),
        false => (standing.state.name(), standing.state.label()),
    };
    let shape = match standing.page_of {
        Some(_) => Some("Page"),
        None => standing.structure.map(|structure| structure.label()),
    };
    view! {
        <span class="tags">
            <Tag tone text=state />
            {standing.has_open_flag().then(|| view! { <Tag tone="flag" text="Question" /> })}
            {reach
                .filter(|reach| *reach == Reach::Differs)
                .map(|reach| view! { <Tag tone="flag" text=reach.label() /> })}
            {(reach == Some(Reach::Held(Held::NoLink))).then(|| view! { <Tag text=Held::NoLink.label() /> })}
            {is_withheld.then(|| view! { <Tag text="Withheld" /> })}
            {shape.map(|text| view! { <Tag text /> })}
        </span>
    }
    .into_any()
}

/// Without a record, it only keeps the place.
#[component]
pub fn Thumbnail(record: Option<i64>) -> impl IntoView {
    let picture = |id: i64| view! { <img loading="lazy" alt="" src=format!("/records/{id}/thumbnail") /> };
    view! { <span class="thumb">{record.map(picture)}</span> }
}

/// An error's text, with its capital and its period.
pub fn sentence(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).chain(['.']).collect()
}

pub fn title_or_blank(title: &str) -> String {
    if title.trim().is_empty() { "Untitled record".into() } else { shorten(title, 200).into_owned() }
}

/// A field's guidance from its guideline.
#[component]
pub fn Guidance<'a>(field: &'a Field) -> AnyView {
    let usage = field.usage.iter().map(|point| view! { <li>{point.clone()}</li> });
    let examples = field.examples.iter().map(|example| {
        view! {
            <li>
                <code>{example.clone()}</code>
            </li>
        }
    });
    let usage = (!field.usage.is_empty()).then(|| view! { <ul>{usage.collect_view()}</ul> });
    let examples = (!field.examples.is_empty()).then(|| {
        view! {
            <p class="caption">"Examples"</p>
            <ul class="examples">{examples.collect_view()}</ul>
        }
    });
    let schemes = (!field.schemes.is_empty()).then(|| {
        view! {
            <p class="caption">"Schemes"</p>
            <p>{field.schemes.join("; ")}</p>
        }
    });
    view! {
        <p>{field.definition.clone()}</p>
        {usage}
        {examples}
        {schemes}
    }
    .into_any()
}

/// Markup for the inside of a `<textarea>`, whose first line break the parser drops.
pub fn textarea_markup(text: &str) -> String {
    format!("{}{}", if text.starts_with('\n') { "\n" } else { "" }, text.replace('&', "&amp;").replace('<', "&lt;"))
}

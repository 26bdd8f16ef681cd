//! Small pieces that both the editor and the other pages show.

use cardwright_core::merge::Difference;
use cardwright_core::text::{counted, shorten};
use cardwright_core::workflow::Standing;
use cardwright_core::{Field, Severity};
use leptos::prelude::*;

pub fn each<T>(items: impl IntoIterator<Item = T>, view: impl FnMut(T) -> AnyView) -> Vec<AnyView> {
    items.into_iter().map(view).collect()
}

pub fn link(href: impl Into<String>, text: impl Into<String>) -> AnyView {
    view! { <a href=href.into()>{text.into()}</a> }.into_any()
}

pub fn tag(class: &'static str, text: impl Into<String>) -> AnyView {
    view! { <span class=format!("tag {class}")>{text.into()}</span> }.into_any()
}

/// A word and a shape, so that severity never rests on colour.
pub fn severity(severity: Severity) -> AnyView {
    let label = ["Note", "Warning", "Error"][severity as usize];
    view! { <span class=format!("severity {}", severity.name())>{label}</span> }.into_any()
}

pub fn counts(errors: i64, warnings: i64) -> AnyView {
    let count = |count: i64, name: &'static str| {
        (count > 0).then(|| view! { <span class=format!("severity {name}")>{counted(count, name)}</span> })
    };
    let clean = (errors + warnings == 0).then(|| view! { <span class="severity clean">"No faults"</span> });
    view! { <span class="counts">{count(errors, "error")} {count(warnings, "warning")} {clean}</span> }.into_any()
}

pub fn standing_tags(standing: &Standing) -> AnyView {
    let tags = [
        Some(if standing.deleted { ("quiet", "In the bin") } else { (standing.state.name(), standing.state.label()) }),
        standing.has_open_flag().then_some(("flag", "Question")),
        standing.withheld.then_some(("quiet", "Withheld")),
        standing
            .page_of
            .map(|_| ("quiet", "Page"))
            .or(standing.structure.map(|structure| ("quiet", structure.label()))),
    ];
    view! { <span class="tags">{each(tags.into_iter().flatten(), |(class, text)| tag(class, text))}</span> }.into_any()
}

pub fn title_or_blank(title: &str) -> String {
    if title.trim().is_empty() { "Untitled record".into() } else { shorten(title, 200).into_owned() }
}

/// A field's guidance from its guideline.
pub fn guidance(field: &Field) -> AnyView {
    let usage = each(&field.usage, |point| view! { <li>{point.clone()}</li> }.into_any());
    let examples = each(&field.examples, |example| view! { <li><code>{example.clone()}</code></li> }.into_any());
    view! {
        <p>{field.definition.clone()}</p>
        {(!usage.is_empty()).then(|| view! { <ul>{usage}</ul> })}
        {(!examples.is_empty()).then(|| view! { <p class="caption">"Examples"</p> <ul class="examples">{examples}</ul> })}
        {(!field.schemes.is_empty()).then(|| view! { <p class="caption">"Schemes"</p> <p>{field.schemes.join("; ")}</p> })}
    }
    .into_any()
}

pub fn differences(differences: Vec<Difference>) -> AnyView {
    let rows = each(differences, |Difference { label, before, after }| {
        let is_reordered =
            before.iter().all(|text| after.contains(text)) && after.iter().all(|text| before.contains(text));
        let (gone, come) = (
            before.iter().filter(|text| is_reordered || !after.contains(text)),
            after.iter().filter(|text| is_reordered || !before.contains(text)),
        );
        // Two long texts are shown from where they part.
        let shared = match (&before[..], &after[..]) {
            ([old], [new]) if old.len() > 300 => {
                old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count().saturating_sub(60)
            }
            _ => 0,
        };
        let excerpt = |text: &String| {
            format!(
                "{}{}",
                if shared > 0 { "…" } else { "" },
                shorten(&text.chars().skip(shared).collect::<String>(), 300)
            )
        };
        view! {
            <dt>{label}</dt>
            <dd>
                {each(gone, |text| view! { <del><span class="unseen">"Removed: "</span>{excerpt(text)}</del> }.into_any())}
                {each(come, |text| view! { <ins><span class="unseen">"Added: "</span>{excerpt(text)}</ins> }.into_any())}
            </dd>
        }
        .into_any()
    });
    (!rows.is_empty()).then(|| view! { <dl class="differences">{rows}</dl> }).into_any()
}

/// Markup for the inside of a `<textarea>`, whose first line break the parser drops.
pub fn textarea_markup(text: &str) -> String {
    format!("{}{}", if text.starts_with('\n') { "\n" } else { "" }, text.replace('&', "&amp;").replace('<', "&lt;"))
}

//! What the hub will make of the record, and how it stands under every other profile.

use cardwright_core::hub::{Fate, Outcome, Target, transform};
use cardwright_core::text::shorten;
use cardwright_core::{Kind, Profile};
use leptos::prelude::*;

use super::history::fetched;
use super::side::{abridged, switch};
use super::state::Editor;
use crate::widgets::{counts, each, tag};
use cardwright_model::Readiness;

pub fn hub(editor: Editor) -> AnyView {
    let profile = editor.profile();
    let targets = profile.targets();
    let Some(first) = targets.first().copied() else {
        return view! { <p class="quiet">"This profile does not say what its hub does to records."</p> {readiness(editor)} }.into_any();
    };
    let (target, record) = (RwSignal::new(first), abridged(editor));
    let outcomes = Memo::new(move |_| record.with(|record| transform(record, &editor.profile(), target.get())));
    let rows = move || outcomes.get().into_iter().enumerate().collect::<Vec<_>>();
    view! {
        {(targets.len() > 1).then(|| switch(target, targets.iter().map(|target| (*target, target.label())).collect()))}
        <div class="hub-card" id="hub-card">{move || outcomes.with(|outcomes| card(outcomes, &editor.profile()))}</div>
        <p class="quiet small">{format!("This follows the published guideline, not the hub's live software: {}.", profile.guideline.trim_end_matches('.'))}</p>
        <h2>"Value by value"</h2>
        <ul class="fates" id="hub-fates">
            <For each=rows key=|row| format!("{row:?}") children=move |(_, outcome)| fate(outcome, &editor.profile(), target.get_untracked()) />
        </ul>
        {readiness(editor)}
    }
    .into_any()
}

/// The record as a visitor would meet it.
fn card(outcomes: &[Outcome], profile: &Profile) -> AnyView {
    let kept: Vec<&Outcome> = outcomes.iter().filter(|outcome| !outcome.outputs.is_empty()).collect();
    let kind = |outcome: &Outcome| profile.field(&outcome.field).map(|field| field.kind());
    let title = kept.iter().position(|outcome| kind(outcome) == Some(Kind::Title));
    let thumbnail =
        kept.iter().find(|outcome| kind(outcome) == Some(Kind::Thumbnail)).map(|outcome| match outcome.fate {
            Fate::Supplied if outcome.result.starts_with("data:") => {
                view! { <img class="thumbnail" src=outcome.result.clone() alt=outcome.source.clone() /> }.into_any()
            }
            // Pages load nothing from other servers.
            _ => view! { <span class="thumbnail">"Your thumbnail"</span> }.into_any(),
        });
    let rest: Vec<&Outcome> = kept
        .iter()
        .enumerate()
        .filter(|(index, outcome)| Some(*index) != title && kind(outcome) != Some(Kind::Thumbnail))
        .map(|(_, outcome)| *outcome)
        .collect();
    let rows = each(rest.chunk_by(|a, b| a.field == b.field), |group| {
        let shown = |outcome: &&Outcome| {
            let is_rights = matches!(kind(outcome), Some(Kind::Rights | Kind::RightsUri));
            cardwright_core::vocab::meaning(Kind::Rights, &outcome.result)
                .filter(|_| is_rights)
                .unwrap_or_else(|| shorten(&outcome.result, 400).into_owned())
        };
        view! { <dt>{profile.label(&group[0].field)}</dt> <dd>{group.iter().map(shown).collect::<Vec<_>>().join("\n")}</dd> }.into_any()
    });
    view! {
        {thumbnail}
        <p class="hub-title">{title.map_or("(no title)".into(), |index| kept[index].result.clone())}</p>
        {(!rows.is_empty()).then(|| view! { <dl>{rows}</dl> })}
    }
    .into_any()
}

fn fate(outcome: Outcome, profile: &Profile, target: Target) -> AnyView {
    let (class, why) = match &outcome.fate {
        Fate::Kept => ("approved", String::new()),
        Fate::Changed(steps) => ("in_review", steps.join("; ")),
        Fate::Dropped(why) => ("changes_requested", (*why).into()),
        Fate::Supplied => ("quiet", String::new()),
    };
    let outputs = each(outcome.outputs.iter().filter(|output| !output.text.starts_with("data:")), |output| {
        let details: String = output
            .details
            .iter()
            .map(
                |(name, text)| {
                    if target == Target::Marc { format!(" ${name} {text}") } else { format!(", {name} {text}") }
                },
            )
            .collect();
        let is_same = output.text == outcome.source && details.is_empty();
        view! { <span class="output">"→ " <code>{output.property.clone()}</code> {(!is_same).then(|| format!(" {}{details}", shorten(&output.text, 160)))}</span> }.into_any()
    });
    view! {
        <li>
            {tag(class, outcome.fate.label())} " " <b>{profile.label(&outcome.field)}</b> " " {shorten(&outcome.source, 100).into_owned()}
            {(!why.is_empty()).then(|| view! { <span class="why">{why}</span> })} {outputs}
        </li>
    }
    .into_any()
}

fn readiness(editor: Editor) -> AnyView {
    let table = fetched(editor, "/readiness", |rows: Vec<Readiness>| {
        let rows = each(rows, |row| {
            let changes = each(row.changes, |change| view! { <li>{change}</li> }.into_any());
            let verdict = if changes.is_empty() {
                view! { "Ready. " {counts(0, row.counts.warnings)} }.into_any()
            } else {
                view! { <ul>{changes}</ul> }.into_any()
            };
            view! { <tr><th scope="row">{row.name}</th><td>{verdict}</td></tr> }.into_any()
        });
        view! { <table class="readiness"><thead><tr><th>"Profile"</th><th>"What would have to change"</th></tr></thead><tbody>{rows}</tbody></table> }.into_any()
    });
    view! { <h2>"Ready for whom?"</h2> {table} }.into_any()
}

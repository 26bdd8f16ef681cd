//! What the hub will make of the record, and how it stands under every other profile.

use cardwright_core::hub::{Fate, Outcome, Output, Target, dpla, transform};
use cardwright_core::text::shorten;
use cardwright_core::{Kind, Profile, vocab};
use cardwright_model::Readiness;
use leptos::prelude::*;

use super::parts::{Fetched, Switch, follow_doubts, unhurried};
use crate::editor::state::Editor;
use crate::widgets::{FindingCounts, Tag};

#[component]
pub fn HubView(editor: Editor) -> impl IntoView {
    let transformed = match editor.profile().targets().first() {
        Some(first) => view! { <Transformed editor first=*first /> }.into_any(),
        None => view! { <p class="quiet">"This profile does not say what its hub does to records."</p> }.into_any(),
    };
    let readiness = Callback::new(|rows| view! { <ReadinessTable rows /> }.into_any());
    view! {
        {transformed}
        <h2>"Readiness by hub"</h2>
        <Fetched editor page="/readiness" show=readiness />
    }
}

#[component]
fn Transformed(editor: Editor, first: Target) -> impl IntoView {
    let profile = editor.profile();
    let targets: Vec<_> = profile.targets().into_iter().map(|target| (target, target.label())).collect();
    let (target, record) = (RwSignal::new(first), unhurried(editor));
    let outcomes = Memo::new(move |_| {
        follow_doubts(editor);
        transform(&record.read(), &editor.profile(), target.get())
    });
    let rows = move || outcomes.get().into_iter().enumerate().collect::<Vec<_>>();
    let card = move || {
        let (outcomes, profile) = (&outcomes.read(), &editor.profile());
        let pictured = (!editor.item.read().pages.is_empty()).then(|| editor.id());
        view! { <VisitorCard outcomes profile pictured /> }
    };
    let source = move || editor.profile().authority_for(target.get());
    let commons = move || {
        let said = match dpla::lacks_for_commons(&record.read(), &outcomes.read())[..] {
            [] => "It could go on to Wikimedia Commons, if your institution has opted in.".to_owned(),
            ref lacks => format!("To go on to Wikimedia Commons it would need {}.", lacks.join("; and ")),
        };
        (target.get() == Target::Dpla).then(|| {
            view! {
                <p class="small" id="hub-commons">
                    {said}
                </p>
            }
        })
    };
    view! {
        {(targets.len() > 1).then(|| view! { <Switch chosen=target options=targets /> })}
        <div class="hub-card" id="hub-card">{card}</div>
        {commons}
        <p class="quiet small">{source}</p>
        <h2>"Value by value"</h2>
        <ul class="fates" id="hub-fates">
            <For each=rows key=|row| format!("{row:?}") let:((_, outcome))>
                <FateLine label=editor.label(&outcome.field) outcome target=target.get_untracked() />
            </For>
        </ul>
    }
}

/// The record as a visitor would meet it.
#[component]
fn VisitorCard<'a>(outcomes: &'a [Outcome], profile: &'a Profile, pictured: Option<i64>) -> AnyView {
    let kind = |outcome: &Outcome| profile.field(&outcome.field).map(|field| field.kind());
    let mut kept: Vec<&Outcome> = outcomes.iter().filter(|outcome| !outcome.outputs.is_empty()).collect();
    let title = kept.iter().position(|outcome| kind(outcome) == Some(Kind::Title)).map(|at| kept.remove(at));
    let (thumbnails, rest): (Vec<&Outcome>, Vec<_>) =
        kept.into_iter().partition(|outcome| kind(outcome) == Some(Kind::Thumbnail));
    let thumbnail = thumbnails.first().map(|outcome| match outcome.fate {
        Fate::Supplied if outcome.result.starts_with("data:") => {
            view! { <img class="thumbnail" src=outcome.result.clone() alt=outcome.source.clone() /> }.into_any()
        }
        // Pages load nothing from other servers.
        _ => view! { <span class="thumbnail">"Your thumbnail"</span> }.into_any(),
    });
    let own = pictured.map(|id| {
        let caveat = "The hub does not get this picture from here, only what the record links to";
        view! { <img class="thumbnail" src=format!("/records/{id}/thumbnail") alt="The item" title=caveat /> }
            .into_any()
    });
    let thumbnail = own.or(thumbnail);
    let line = |outcome: &&Outcome| {
        let is_rights = matches!(kind(outcome), Some(Kind::Rights | Kind::RightsUri));
        let statement = vocab::meaning(Kind::Rights, &outcome.result).filter(|_| is_rights);
        view! { <div dir="auto">{statement.unwrap_or_else(|| shorten(&outcome.result, 400).into_owned())}</div> }
    };
    let field = |group: &[&Outcome]| {
        view! {
            <dt>{profile.label(&group[0].field)}</dt>
            <dd>{group.iter().map(line).collect_view()}</dd>
        }
    };
    let fields = rest.chunk_by(|a, b| a.field == b.field).map(field).collect_view();
    view! {
        {thumbnail}
        <p class="hub-title" dir="auto">
            {title.map_or("(no title)".into(), |title| title.result.clone())}
        </p>
        {(!rest.is_empty()).then(|| view! { <dl>{fields}</dl> })}
    }
    .into_any()
}

#[component]
fn FateLine(label: String, outcome: Outcome, target: Target) -> impl IntoView {
    let (tone, why) = match &outcome.fate {
        Fate::Kept => ("approved", None),
        Fate::Changed(steps) => ("in_review", Some(steps.join("; "))),
        Fate::Dropped(why) => ("changes_requested", Some(why.to_string())),
        Fate::Supplied => ("quiet", None),
    };
    let detail = |(name, text): &(&str, String)| match target {
        Target::Marc => format!(" ${name} {text}"),
        _ => format!(", {name} {text}"),
    };
    let output = |output: &Output| {
        let details: String = output.details.iter().map(detail).collect();
        let is_same = output.text == outcome.source && details.is_empty();
        let text = (!is_same).then(|| {
            view! {
                " "
                <bdi>{shorten(&output.text, 160).into_owned()}</bdi>
                {details}
            }
        });
        view! { <span class="output">"→ " <code>{output.property.clone()}</code> {text}</span> }
    };
    let outputs = outcome.outputs.iter().filter(|output| !output.text.starts_with("data:")).map(output).collect_view();
    view! {
        <li>
            <Tag tone text=outcome.fate.label() />
            " "
            <b>{label}</b>
            " "
            <bdi>{shorten(&outcome.source, 100).into_owned()}</bdi>
            {why.map(|why| view! { <span class="why">{why}</span> })}
            {outputs}
        </li>
    }
}

#[component]
fn ReadinessTable(rows: Vec<Readiness>) -> impl IntoView {
    let row = |Readiness { name, counts, changes, .. }| {
        let verdict = match changes.is_empty() {
            true => view! {
                "Ready. "
                <FindingCounts errors=0 warnings=counts.warnings />
            }
            .into_any(),
            false => view! { <ul>{changes.into_iter().map(|change| view! { <li>{change}</li> }).collect_view()}</ul> }
                .into_any(),
        };
        view! {
            <tr>
                <th scope="row">{name}</th>
                <td>{verdict}</td>
            </tr>
        }
    };
    view! {
        <table class="readiness">
            <thead>
                <tr>
                    <th>"Profile"</th>
                    <th>"What would have to change"</th>
                </tr>
            </thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
}

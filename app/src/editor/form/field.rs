//! One field: its name, its help, and its values.

use cardwright_core::publication::term_leaves;
use cardwright_core::text::counted;
use cardwright_core::{Field, Obligation, Term, link};
use leptos::prelude::*;

use super::findings::FindingsAt;
use super::remarks::Remarks;
use super::rights::{RightsButtons, takes_statements};
use super::suggested::Suggested;
use super::value::ValueRow;
use crate::editor::ids::{input_id, slot_id};
use crate::editor::state::{Editor, Located, toggle};
use crate::widgets::Guidance;

/// Whether it is the field for a link that the item cannot have yet.
fn is_awaited(editor: Editor, field: &Field) -> bool {
    let profile = editor.profile();
    profile.not_online
        && link::field(&profile).is_some_and(|own| own.id == field.id)
        && link::of(&editor.server.read_untracked().record, &profile).is_none()
}

fn obligation(editor: Editor, slot: &str) -> String {
    let (profile, circumstances) = (editor.profile(), editor.server.read_untracked().circumstances);
    let Some(field) = profile.field(slot) else {
        return match Term::from_name(slot) {
            None => "Local, not harvested",
            Some(term) if term_leaves(term, &profile) => "Not in this profile",
            Some(_) => "Not in this profile, not harvested",
        }
        .into();
    };
    let usual = field.obligation_in(circumstances).label();
    match &field.satisfied_by[..] {
        _ if circumstances.is_page => usual.into(),
        _ if is_awaited(editor, field) && field.takes.is_some() => "Added once it is online".into(),
        _ if is_awaited(editor, field) => "Its link is added later".into(),
        _ if !field.common.is_empty() => "Set for the collection".into(),
        _ if !field.leaves() => format!("{usual}, not harvested"),
        _ if !field.for_types.is_empty() => format!("{usual} for {}", field.for_types.join(" and ").to_lowercase()),
        [other] if field.obligation == Obligation::Required => format!("Required, or {}", profile.label(other)),
        _ => usual.into(),
    }
}

/// `id` is the field's own, or the key of a value that no field takes.
#[component]
pub fn FieldSection(editor: Editor, id: String) -> impl IntoView {
    let (field, label) = (editor.profile().field(&id).cloned(), editor.label(&id));
    let field_id = StoredValue::new(id.clone());
    let rows =
        Memo::new(move |_| editor.form.read().in_slot(&field_id.read_value()).map(|row| row.id).collect::<Vec<_>>());
    let first_box = move || rows.read().first().map(|row| input_id(*row));
    let is_helped = Memo::new(move |_| editor.unfolded.read().help.contains(&field_id.read_value()));
    let circumstances = editor.server.read_untracked().circumstances;
    let is_required = field
        .as_ref()
        .is_some_and(|field| field.obligation_in(circumstances) == Obligation::Required && !is_awaited(editor, field));
    let help_button = field.is_some().then(|| {
        view! {
            <button
                type="button"
                class="help"
                tabindex="-1"
                aria-label=format!("Help for {label}")
                aria-keyshortcuts="F1"
                aria-expanded=move || is_helped.get().to_string()
                on:click=move |_| toggle(&mut editor.unfolded.write().help, &field_id.read_value())
            >
                "?"
            </button>
        }
    });
    let rights = field
        .as_ref()
        .filter(|field| takes_statements(field, &editor.profile()))
        .map(|_| view! { <RightsButtons editor field_id /> });
    let suggested =
        field.as_ref().filter(|field| field.kind().is_heading()).map(|_| view! { <Suggested editor field_id /> });
    let note = field.as_ref().and_then(|field| field.note.clone()).filter(|note| !note.is_empty());
    let note = note.map(|note| {
        view! {
            <p class="our-note" dir="auto">
                {note}
            </p>
        }
    });
    let guidance = move || {
        let field = field.as_ref().filter(|_| is_helped.get())?;
        Some(view! {
            <div class="guidance">
                <Guidance field />
            </div>
        })
    };
    view! {
        <div class="field" role="group" data-field=id.clone() aria-labelledby=slot_id(&id, "name")>
            <div class="field-head">
                <span class="field-name">
                    <label id=slot_id(&id, "name") for=first_box>
                        {label}
                    </label>
                    <NotesToggle editor field_id />
                    {help_button}
                </span>
                <span id=slot_id(&id, "status") class=if is_required { "obligation required" } else { "obligation" }>
                    {obligation(editor, &id)}
                </span>
            </div>
            <div class="field-body">
                {note} {guidance} <For each=move || rows.get() key=|row| *row let:id>
                    <ValueRow editor id field_id siblings=rows />
                </For> <div id=slot_id(&id, "under-field")>
                    <FindingsAt editor field_id row=None />
                </div> {rights} {suggested} <Remarks editor field_id />
            </div>
        </div>
    }
}

/// Notes are only worth knowing, so they fold away until they are asked for.
#[component]
fn NotesToggle(editor: Editor, field_id: StoredValue<String>) -> impl IntoView {
    let is_own =
        move |located: &&Located| located.folds_away() && !located.is_gap() && located.slot == *field_id.read_value();
    let count = Memo::new(move |_| editor.shown.read().iter().filter(is_own).count() as i64);
    let is_open = move || editor.unfolded.read().notes.contains(&field_id.read_value()).to_string();
    move || {
        (count.get() > 0).then(|| {
            view! {
                <button
                    type="button"
                    class="notes"
                    tabindex="-1"
                    aria-expanded=is_open
                    on:click=move |_| toggle(&mut editor.unfolded.write().notes, &field_id.read_value())
                >
                    {counted(count.get(), "note")}
                </button>
            }
        })
    }
}

//! The form: one section for each field.

use cardwright_core::merge::Conflict;
use cardwright_core::profile::Repeatable;
use cardwright_core::text::shorten;
use cardwright_core::workflow::CommentKind;
use cardwright_core::{Field, Obligation, Value};
use leptos::prelude::*;

use super::findings::findings_at;
use super::header::button;
use super::state::{Editor, input_id};
use super::value::value_row;
use crate::browser::value_by_id;
use crate::widgets::{each, guidance};

/// Slots may hold any text, and element ids may not.
pub fn slot_id(slot: &str, part: &str) -> String {
    let safe: String = slot
        .bytes()
        .map(|byte| {
            if byte.is_ascii_alphanumeric() || byte == b'-' {
                char::from(byte).to_string()
            } else {
                format!("_{byte:02x}")
            }
        })
        .collect();
    format!("{part}-{safe}")
}

pub fn toggle(list: RwSignal<Vec<String>>, slot: &str) {
    list.update(|list| match list.iter().position(|other| other == slot) {
        Some(index) => drop(list.remove(index)),
        None => list.push(slot.into()),
    });
}

pub fn fields(editor: Editor) -> AnyView {
    let slots = Memo::new(move |_| editor.rows.with(|rows| rows.slots(&editor.profile())));
    let is_deleted = Memo::new(move |_| editor.server.with(|server| server.standing.deleted));
    view! {
        <fieldset class="fields" disabled=move || is_deleted.get()>
            <For each=move || slots.get() key=String::clone children=move |slot| field(editor, slot) />
            {move || add_field(editor, &slots.get())}
        </fieldset>
    }
    .into_any()
}

fn add_field(editor: Editor, shown: &[String]) -> AnyView {
    let profile = editor.profile();
    let others =
        profile.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied && !shown.contains(&field.id));
    let options =
        each(others, |field| view! { <option value=field.id.clone()>{field.label.clone()}</option> }.into_any());
    (!options.is_empty())
        .then(|| {
            view! {
                <div class="add-field">
                    <select id="add-field" aria-label="Field to add">{options}</select>
                    {button("", "Add field", move || editor.focus_row(&value_by_id("add-field"), None))}
                </div>
            }
        })
        .into_any()
}

fn obligation(editor: Editor, field: Option<&Field>, slot: &str) -> String {
    let is_page = editor.server.with_untracked(|server| server.circumstances.is_page);
    match field {
        None if slot.starts_with("local:") => "Local, not harvested".into(),
        None => "Not in this profile".into(),
        Some(field) if is_page => {
            if field.term == Some(cardwright_core::Term::Title) { "Required" } else { "Optional" }.into()
        }
        Some(field) if !field.common.is_empty() => "Set for the collection".into(),
        Some(field) if !field.is_harvested() => format!("{}, not harvested", field.obligation.label()),
        Some(field) if !field.for_types.is_empty() => {
            format!("{} for {}", field.obligation.label(), field.for_types.join(" and ").to_lowercase())
        }
        Some(field) => match &field.satisfied_by[..] {
            [other] if field.obligation == Obligation::Required => {
                format!("Required, or {}", editor.profile().label(other))
            }
            _ => field.obligation.label().into(),
        },
    }
}

fn field(editor: Editor, slot: String) -> AnyView {
    let profile = editor.profile();
    let (definition, label) = (profile.field(&slot).cloned(), profile.label(&slot));
    let id = StoredValue::new(slot.clone());
    let rows = Memo::new(move |_| {
        editor.rows.with(|rows| id.with_value(|slot| rows.in_slot(slot).map(|row| row.id).collect::<Vec<_>>()))
    });
    let is_empty = Memo::new(move |_| {
        editor.rows.with(|rows| id.with_value(|slot| rows.in_slot(slot).all(|row| row.value.is_blank())))
    });
    let is_marked =
        Memo::new(move |_| editor.not_applicable.with(|marked| id.with_value(|slot| marked.contains(slot))));
    let is_helped = Memo::new(move |_| editor.helped.with(|helped| id.with_value(|slot| helped.contains(slot))));
    let is_required = definition.as_ref().is_some_and(|field| field.obligation == Obligation::Required);
    let can_be_marked = definition.as_ref().is_some_and(|field| field.obligation.can_be_not_applicable())
        && !editor.server.with_untracked(|server| server.circumstances.is_page);
    let repeats = definition.as_ref().is_none_or(|field| field.repeatable != Repeatable::No);

    let add = move |_| editor.edit_and_focus(|rows, profile| rows.insert(&id.get_value(), None, "", profile));
    let mark = move |_| {
        toggle(editor.not_applicable, &id.get_value());
        editor.changed();
    };
    let (add_label, mark_label) = (format!("Add another {label}"), format!("{label} is not applicable"));
    let under = move || {
        match is_empty.get() {
        false => repeats.then(|| view! { <button type="button" class="plain" aria-label=add_label.clone() on:click=add>"+ Add another"</button> }).into_any(),
        true => can_be_marked
            .then(|| view! {
                <label class="check">
                    <input type="checkbox" aria-label=mark_label.clone() checked=is_marked.get_untracked() prop:checked=move || is_marked.get() on:change=mark />
                    "Not applicable"
                </label>
            })
            .into_any(),
    }
    };
    let help_button = definition.is_some().then(|| view! {
        <button type="button" class="help" aria-label=format!("Help for {label}") aria-keyshortcuts="F1"
            aria-expanded=move || is_helped.get().to_string() on:click=move |_| toggle(editor.helped, &id.get_value())>"?"</button>
    });
    let status = obligation(editor, definition.as_ref(), &slot);
    view! {
        <div class="field" role="group" data-field=slot.clone() aria-labelledby=slot_id(&slot, "name")>
            <div class="field-head">
                <span class="field-name">
                    <label id=slot_id(&slot, "name") for=move || rows.with(|rows| rows.first().map(|row| input_id(*row)))>{label}</label>
                    {help_button}
                </span>
                <span id=slot_id(&slot, "status") class=if is_required { "obligation required" } else { "obligation" }>{status}</span>
            </div>
            <div class="field-body">
                {move || definition.as_ref().filter(|_| is_helped.get()).map(|field| view! { <div class="guidance">{guidance(field)}</div> })}
                {remarks(editor, id)}
                <For each=move || rows.get() key=|row| *row children=move |row| value_row(editor, id, row, rows) />
                {findings_at(editor, id, None)}
                <div class="field-foot">{under}</div>
            </div>
        </div>
    }
    .into_any()
}

/// Open comments on the field, and any clash with someone else's edit of it.
fn remarks(editor: Editor, slot: StoredValue<String>) -> AnyView {
    let comments = Memo::new(move |_| {
        editor.server.with(|server| {
            server
                .standing
                .comments
                .iter()
                .filter(|comment| comment.open && comment.field == Some(slot.get_value()))
                .cloned()
                .collect::<Vec<_>>()
        })
    });
    let conflict = Memo::new(move |_| {
        editor.conflicts.with(|conflicts| conflicts.iter().find(|conflict| conflict.field == slot.get_value()).cloned())
    });
    let comment = |comment: cardwright_core::workflow::Comment| {
        let did = if comment.kind == CommentKind::Flag { "asks" } else { "sent this back" };
        view! { <p class="remark"><b>{format!("{} {did}: ", comment.by)}</b> {comment.text}</p> }.into_any()
    };
    view! { {move || each(comments.get(), comment)} {move || conflict.get().map(|conflict| versions(editor, conflict))} }.into_any()
}

fn versions(editor: Editor, conflict: Conflict) -> AnyView {
    let texts = |values: &[Value]| {
        if values.is_empty() {
            "(nothing)".into()
        } else {
            values.iter().map(|value| shorten(&value.text, 4000)).collect::<Vec<_>>().join("\n")
        }
    };
    let choice = |label: &'static str, mine: bool, theirs: bool| {
        let conflict = conflict.clone();
        button("", label, move || editor.resolve(&conflict, mine, theirs))
    };
    view! {
        <div class="conflict">
            <div><p class="caption">"Yours, not saved"</p><p class="version">{texts(&conflict.mine)}</p>{choice("Keep mine", true, false)}</div>
            <div>
                <p class="caption">"Theirs, saved"</p>
                <p class="version">{texts(&conflict.theirs)}</p>
                <span class="buttons">{choice("Keep theirs", false, true)} {choice("Keep both", true, true)}</span>
            </div>
        </div>
    }
    .into_any()
}

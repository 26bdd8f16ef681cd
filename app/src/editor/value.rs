//! One value's box, with its buttons and what stands under it.

use cardwright_core::text::split_list;
use cardwright_core::vocab::{self, Hint};
use cardwright_core::{Field, Kind, Obligation, Severity};
use leptos::prelude::*;
use web_sys::{ClipboardEvent, KeyboardEvent};

use super::field::{slot_id, toggle};
use super::findings::findings_at;
use super::header::{action, button};
use super::state::{Editor, input_id};
use super::{combobox, rows::Row};
use crate::browser::{focus, set_value, value_by_id};
use crate::widgets::{each, textarea_markup};
use cardwright_model::Action;

fn placeholder(field: Option<&Field>, is_prose: bool) -> Option<String> {
    match field?.kind() {
        Kind::Rights | Kind::RightsUri if !is_prose => Some("Type a statement's name, or press ↓ to choose".into()),
        Kind::Rights => Some("The rights in your own words".into()),
        _ if !field?.common.is_empty() => Some(field?.common.join("; ")),
        _ => field?.examples.first().map(|example| format!("e.g. {}", cardwright_core::text::shorten(example, 60))),
    }
}

fn is_list(editor: Editor, id: u32) -> bool {
    editor.rows.with_untracked(|rows| rows.get(id).is_some_and(|row| editor.profile().is_list(&row.value.key)))
}

fn shift(editor: Editor, id: u32, later: bool) {
    editor.edit_rows(|rows, _| rows.shift(id, later));
    editor.announce(if later { "Moved down." } else { "Moved up." });
    focus(input_id(id));
}

fn on_key(editor: Editor, slot: &str, row: &Row, event: &KeyboardEvent) {
    let is_large = editor.profile().field(slot).map_or(row.value.text.contains('\n'), Field::is_large);
    match event.key().as_str() {
        _ if event.is_composing() => return,
        "F1" => toggle(editor.helped, slot),
        key @ ("ArrowUp" | "ArrowDown") if event.alt_key() => shift(editor, row.id, key == "ArrowDown"),
        key if !row.is_prose && combobox::on_key(editor, slot, row.id, key) => {}
        "Enter" if is_list(editor, row.id) && !row.value.is_blank() => {
            editor.edit_and_focus(|rows, profile| rows.insert(slot, Some(row.id), "", profile));
        }
        "Enter" if !is_large && !event.shift_key() => {}
        _ => return,
    }
    event.prevent_default();
}

/// Pasting a list makes a value of each part.
fn on_paste(editor: Editor, slot: &str, id: u32, event: &ClipboardEvent) {
    let pasted = event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default();
    let parts: Vec<&str> = pasted.lines().flat_map(split_list).take(cardwright_core::record::MAX_VALUES + 1).collect();
    if parts.len() < 2 || !is_list(editor, id) || cardwright_core::syntax::url::is_url(pasted.trim()) {
        return;
    }
    event.prevent_default();
    let number = |name: &str| {
        event.target().and_then(|input| js_sys::Reflect::get(&input, &name.into()).ok()?.as_f64()).unwrap_or(0.0)
            as usize
    };
    let present = value_by_id(&input_id(id));
    let is_replaced = present.trim().is_empty()
        || number("selectionEnd") - number("selectionStart") == present.encode_utf16().count();
    if is_replaced {
        editor.set_text(id, parts[0]);
    }
    editor.edit_and_focus(|rows, profile| {
        parts[usize::from(is_replaced)..]
            .iter()
            .try_fold(id, |after, part| rows.insert(slot, Some(after), part, profile))
    });
    editor.announce(format!("Pasted as {} values.", parts.len()));
}

pub fn value_row(editor: Editor, slot: StoredValue<String>, id: u32, siblings: Memo<Vec<u32>>) -> AnyView {
    let Some(first) = editor.rows.with_untracked(|rows| rows.get(id).cloned()) else { return ().into_any() };
    let profile = editor.profile();
    let (field, label) = (profile.field(&first.slot), StoredValue::new(profile.label(&first.slot)));
    let row = Memo::new(move |_| editor.rows.with(|rows| rows.get(id).cloned()));
    // Not `prop:value`, which would wipe out what was typed before hydration.
    Effect::new(move || row.with(|row| row.iter().for_each(|row| set_value(&input_id(id), &row.value.text))));
    let place = Memo::new(move |_| {
        siblings.with(|siblings| (siblings.iter().position(|other| *other == id).unwrap_or(0), siblings.len()))
    });
    let name = move || {
        if place.get().0 == 0 { label.get_value() } else { format!("{} {}", label.get_value(), place.get().0 + 1) }
    };
    let is_invalid = Memo::new(move |_| {
        editor.shown.with(|shown| {
            shown.iter().any(|one| one.row == Some(id) && one.finding.severity == Severity::Error && !one.is_waived)
        })
    });
    let invalid = move || is_invalid.get().then_some("true");
    let required = field
        .is_some_and(|field| field.obligation == Obligation::Required && field.satisfied_by.is_empty())
        .then_some("true");
    let (described, example) =
        (format!("{} under-{id}", slot_id(&first.slot, "status")), placeholder(field, first.is_prose));
    let key = move |event: KeyboardEvent| {
        row.get_untracked().into_iter().for_each(|row| on_key(editor, &slot.get_value(), &row, &event))
    };
    let paste = move |event: ClipboardEvent| on_paste(editor, &slot.get_value(), id, &event);
    let typed = move || editor.typed(id, &value_by_id(&input_id(id)));

    let input = if first.is_prose {
        // A box that fits itself to a transcript would be measured again on every keystroke.
        let is_long = Memo::new(move |_| row.with(|row| row.as_ref().is_some_and(|row| row.value.text.len() > 5000)));
        let size = if field.is_some_and(Field::is_large) { "large" } else { "line" };
        let class = move || if is_long.get() { "long" } else { size };
        view! {
            <textarea id=input_id(id) data-row=id class=class rows="1" aria-label=name aria-describedby=described aria-required=required
                aria-invalid=invalid placeholder=example autocomplete="off" inner_html=textarea_markup(&first.value.text)
                on:input=move |_| typed() on:keydown=key on:paste=paste></textarea>
        }
        .into_any()
    } else {
        let open = Memo::new(move |_| editor.suggestions.with(|suggestions| suggestions.open_at(id)));
        let suggest = move || combobox::suggest(editor, &slot.get_value(), id);
        view! {
            <input id=input_id(id) data-row=id type="text" role="combobox" aria-label=name aria-describedby=described aria-required=required
                aria-invalid=invalid aria-autocomplete="list" aria-expanded=move || open.get().is_some().to_string()
                aria-controls=move || open.get().map(|_| combobox::LIST_ID) aria-activedescendant=move || open.get().flatten().map(combobox::option_id)
                placeholder=example autocomplete="off" value=first.value.text.clone()
                on:input=move |_| { typed(); suggest() } on:keydown=key on:paste=paste
                on:click=move |_| if value_by_id(&input_id(id)).is_empty() { suggest() } on:blur=move |_| combobox::close(editor) />
            {combobox::popup(editor, id)}
        }
        .into_any()
    };
    let has_text = Memo::new(move |_| row.with(|row| row.as_ref().is_some_and(|row| !row.value.is_blank())));
    view! {
        <div class="value">
            <div class="value-line">
                <div class="value-box">{input}</div>
                <div class="value-tools">{move || tools(editor, id, name(), place.get(), has_text.get())}</div>
            </div>
            <div id=format!("under-{id}")>{about(editor, row)} {findings_at(editor, slot, Some(id))}</div>
        </div>
    }
    .into_any()
}

fn tools(editor: Editor, id: u32, name: String, (at, count): (usize, usize), has_text: bool) -> AnyView {
    let tool = |sign: &'static str, label: String, is_usable: bool, click: Box<dyn Fn()>| {
        view! { <button type="button" class="tool" title=label.clone() aria-label=label disabled=!is_usable on:click=move |_| click()>{sign}</button> }
    };
    let removed = format!("Removed {name}.");
    let remove =
        move || editor.step(removed.clone(), || editor.edit_and_focus(|rows, profile| rows.remove(id, profile)));
    view! {
        {tool("↑", format!("Move {name} up"), at > 0, Box::new(move || shift(editor, id, false)))}
        {tool("↓", format!("Move {name} down"), at + 1 < count, Box::new(move || shift(editor, id, true)))}
        {tool("×", format!("Remove {name}"), has_text || count > 1, Box::new(remove))}
    }
    .into_any()
}

/// What the value means, where it comes from, and what else can be done with it.
fn about(editor: Editor, row: Memo<Option<Row>>) -> AnyView {
    let facts = Memo::new(move |_| {
        let profile = editor.profile();
        row.with(|row| {
            let (row, value) = (row.as_ref()?, &row.as_ref()?.value);
            let field = profile.field(&row.slot);
            let facts = [
                field.and_then(|field| vocab::meaning(field.kind(), &value.text)),
                field
                    .filter(|field| field.key() != value.key)
                    .and(value.key.term())
                    .map(|term| format!("kept as {}", term.qualified_name())),
                value.language.as_ref().map(|language| format!("in {language}")),
                value
                    .uri
                    .as_ref()
                    .map(|uri| format!("{} {uri}", value.vocabulary.clone().unwrap_or_default().to_uppercase())),
            ];
            let is_new = field.is_some_and(|field| {
                field.local_list.is_some()
                    && !value.is_blank()
                    && !field.terms.iter().any(|term| term == value.text.trim())
            });
            let proposal = is_new.then(|| Action::Propose { field: row.slot.clone(), text: value.text.clone() });
            Some((row.id, facts.into_iter().flatten().collect::<Vec<_>>().join(" · "), proposal))
        })
    });
    let view = move || {
        let (id, said, proposal) = facts.get().filter(|(_, said, proposal)| !said.is_empty() || proposal.is_some())?;
        let place = editor.chosen_place.get().filter(|(row, _)| *row == id).map(|(_, hint)| hint);
        let forms = place.iter().flat_map(|place| {
            place.forms.iter().map(move |(name, text)| (name.clone(), Hint { text: text.clone(), ..place.clone() }))
        });
        let forms = each(forms, |(name, hint)| button("plain", name, move || editor.choose(id, &hint)));
        Some(view! {
            <p class="meaning">{said} {proposal.map(|proposal| action(editor, "plain", "Propose for the list", proposal))}</p>
            {(!forms.is_empty()).then(|| view! { <p class="meaning">"Write it as: " {forms}</p> })}
        })
    };
    view.into_any()
}

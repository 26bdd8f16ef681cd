//! What the editor listens for: keys, typing and pasting in any box, and the ways of leaving the page.

use std::cell::Cell;

use cardwright_core::paste::Shape;
use cardwright_model::form::{Row, Stroke};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Event, HtmlElement, KeyboardEvent, MouseEvent};

use super::commands::Command;
use super::keys::{close_menus, press};
use super::state::Editor;
use crate::browser::{around_target, boxes, listen, once_drawn, property, set_value, value_of};

thread_local! {
    /// Where the caret was before the edit that is under way, unless text was selected.
    static CARET: Cell<Option<u32>> = const { Cell::new(None) };
}

fn box_of(editor: Editor, event: &Event) -> Option<(Row, HtmlElement)> {
    let element = around_target(event, "[data-row]")?;
    Some((editor.row_of(&element)?, element.dyn_into().ok()?))
}

fn text_property(event: &Event, name: &str) -> String {
    property(event, name).as_string().unwrap_or_default()
}

/// Returns whether the editor is waiting for a record, and so has kept this for it.
fn is_held(editor: Editor, command: impl FnOnce() -> Command) -> bool {
    let is_waiting = editor.typed_ahead.read_untracked().is_some();
    if is_waiting {
        editor.typed_ahead.write().iter_mut().zip([command()]).for_each(|(keys, command)| keys.push_back(command));
    }
    is_waiting
}

fn on_key(editor: Editor, event: &KeyboardEvent) {
    let Some(command) = Command::of(event) else { return };
    if is_held(editor, || command.clone()) || press(editor, &command) {
        event.prevent_default();
        event.stop_propagation();
    }
}

fn before_input(editor: Editor, event: &Event) {
    let Some((_, element)) = box_of(editor, event) else { return };
    let (start, end) = boxes::selection(&element);
    CARET.set((start == end).then_some(start));
    let kind = text_property(event, "inputType");
    if kind.starts_with("history") {
        // The browser's own undo, from its menu or from another box, knows nothing of the editor's acts.
        event.prevent_default();
        if editor.row_with_cursor().is_some() {
            editor.undo(kind == "historyRedo");
        }
    } else if event.cancelable() && is_held(editor, || Command::Text(text_property(event, "data"))) {
        event.prevent_default();
    }
}

fn on_input(editor: Editor, event: &Event) {
    let Some((row, element)) = box_of(editor, event) else { return };
    let kind = text_property(event, "inputType");
    if kind.starts_with("history") {
        return set_value(&element.id(), &row.value.text);
    }
    let (text, to) = (value_of(&element), boxes::selection(&element).1);
    let is_keyed = matches!(&*kind, "insertText" | "insertLineBreak") || kind.starts_with("deleteContent");
    let is_composed = kind.contains("Composition");
    let ends_sentence = kind == "insertLineBreak" || matches!(&*text_property(event, "data"), "." | "!" | "?" | "。");
    // A key that is played again has no `beforeinput`, and a composition replaces its own earlier text.
    let from = CARET.replace(Some(to)).filter(|_| is_keyed || is_composed);
    let ends_act = !(is_keyed || is_composed) || (ends_sentence && editor.shape_of(&row) == Shape::Passage);
    editor.typed(Stroke { row: row.id, deletes: kind.starts_with("delete"), from, to, ends_act }, &text);
    editor.suggest(row.id);
}

fn on_paste(editor: Editor, event: &ClipboardEvent) {
    let Some((row, _)) = box_of(editor, event) else { return };
    let Some(pasted) = event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()) else { return };
    event.prevent_default();
    if !is_held(editor, || Command::Paste(pasted.clone())) {
        editor.close_hints();
        editor.paste(&row, &pasted);
    }
}

fn on_focus(editor: Editor, event: &Event) {
    let Some((row, _)) = box_of(editor, event) else { return };
    if editor.last_row.get_value() == Some(row.id) {
        return;
    }
    editor.last_row.get_value().into_iter().for_each(|left| editor.show_new_findings(left));
    editor.last_row.set_value(Some(row.id));
    editor.undo.write().end_typing();
    editor.unfolded.maybe_update(|unfolded| unfolded.full_screen.take_if(|id| *id != row.id).is_some());
}

fn on_blur(editor: Editor) {
    editor.close_hints();
    if !editor.waiting.read_untracked().is_empty() {
        once_drawn(move || editor.catch_up());
    }
}

fn on_click(editor: Editor, event: &MouseEvent) {
    if around_target(event, "details.menu").is_none() {
        close_menus();
    }
    if let Some((row, _)) = box_of(editor, event).filter(|(row, _)| row.value.text.is_empty()) {
        editor.suggest(row.id);
    }
    let Some(link) = around_target(event, "a[href^='/']:not([target])") else { return };
    if event.button() != 0 || event.ctrl_key() || event.meta_key() || event.shift_key() {
        return;
    }
    match link.get_attribute("rel") {
        Some(relation) => editor.go_along(relation == "next"),
        None if editor.is_dirty() => editor.leave_for(link.get_attribute("href").unwrap_or_default()),
        None => return,
    }
    event.prevent_default();
}

pub fn listen_for(editor: Editor) {
    let page = &window();
    listen(page, "keydown", move |event| on_key(editor, &event));
    listen(page, "beforeinput", move |event| before_input(editor, &event));
    listen(page, "input", move |event| on_input(editor, &event));
    listen(page, "paste", move |event| on_paste(editor, &event));
    listen(page, "focusin", move |event| on_focus(editor, &event));
    listen(page, "focusout", move |_: Event| on_blur(editor));
    listen(page, "click", move |event| on_click(editor, &event));
    listen(page, "beforeunload", move |event: Event| {
        editor.keep_place();
        editor.keep_draft();
        if editor.is_dirty() {
            event.prevent_default();
        }
    });
    listen(page, "popstate", move |_: Event| {
        // A link within the page, such as the one that skips the menus, changes no record.
        if window().location().pathname().is_ok_and(|path| path != editor.url("")) {
            let _ = window().location().reload();
        }
    });
    listen(page, "beforeprint", move |_: Event| editor.is_printing.set(true));
    listen(page, "afterprint", move |_: Event| editor.is_printing.set(false));
    if let Ok(Some(paper)) = page.match_media("print") {
        editor.is_printing.set(paper.matches());
        listen(&paper.clone(), "change", move |_: Event| editor.is_printing.set(paper.matches()));
    }
}

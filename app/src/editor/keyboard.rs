//! Shortcuts that work anywhere on the page, and the guards on leaving it.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::review::COMMENT_ID;
use super::side::Tab;
use super::state::Editor;
use crate::browser::focus;
use cardwright_model::Action;

pub const SHORTCUTS: [(&str, &str); 11] = [
    ("F1", "Help for this field"),
    ("Enter", "Another value in a list"),
    ("↓", "Show hints"),
    ("Alt+↑ ↓", "Move this value"),
    ("Alt+X", "Fix all safe"),
    ("Alt+Z", "Undo a fix"),
    ("Alt+S", "Submit"),
    ("Alt+A", "Approve"),
    ("Alt+C", "Comment on this field"),
    ("Alt+N", "Next record"),
    ("Alt+P", "Previous record"),
];

/// The letter of an Alt shortcut. On a Mac, Option with a letter types a character, so there it takes Control too.
fn shortcut(event: &web_sys::KeyboardEvent) -> Option<String> {
    let is_shortcut = event.alt_key() && !event.meta_key() && !event.get_modifier_state("AltGraph") && !event.repeat();
    is_shortcut.then(|| {
        if event.ctrl_key() {
            event.code().trim_start_matches("Key").to_lowercase()
        } else {
            event.key().to_lowercase()
        }
    })
}

pub fn listen(editor: Editor) {
    window_event_listener(ev::keydown, move |event| {
        let go = |url: Option<String>| url.into_iter().for_each(|url| editor.leave_for(url));
        match shortcut(&event).as_deref() {
            Some("x") => editor.fix_all_safe(),
            Some("z") => editor.undo(),
            Some("s") => editor.act(Action::Submit),
            Some("a") if editor.supervises() => editor.act(Action::Approve),
            Some("n") => go(editor.data.with_value(|data| data.next_url.clone())),
            Some("p") => go(editor.data.with_value(|data| data.previous_url.clone())),
            Some("c") => {
                let slot = document()
                    .active_element()
                    .and_then(|element| element.closest("[data-field]").ok()??.get_attribute("data-field"));
                editor.comment_field.set(slot.unwrap_or_default());
                editor.tab.set(Tab::Review);
                focus(COMMENT_ID.into());
            }
            _ => return,
        }
        event.prevent_default();
    });
    window_event_listener(ev::click, move |event| {
        let link = event.target().and_then(|target| {
            target.dyn_into::<web_sys::Element>().ok()?.closest("a[href^='/']:not([target])").ok()?
        });
        let is_plain = event.button() == 0 && !event.ctrl_key() && !event.meta_key() && !event.shift_key();
        if let Some(url) = link.and_then(|link| link.get_attribute("href")).filter(|_| is_plain && editor.is_dirty()) {
            event.prevent_default();
            editor.leave_for(url);
        }
    });
    window_event_listener(ev::beforeunload, move |event| {
        editor.keep_draft();
        if editor.is_dirty() {
            event.prevent_default();
        }
    });
}

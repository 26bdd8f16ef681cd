//! Menus that only choose a view, which apply at once.

use std::cell::Cell;

use leptos::prelude::window;
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlFormElement, KeyboardEvent};

use super::{around_target, listen};

thread_local! {
    /// Arrows change a closed menu at each step, so a choice by key waits for Enter, or for the menu to be left.
    static IS_BY_KEY: Cell<bool> = const { Cell::new(false) };
    static IS_WAITING: Cell<bool> = const { Cell::new(false) };
}

fn form_of(event: &Event) -> Option<HtmlFormElement> {
    around_target(event, "form.at-once select")?.closest("form").ok()??.dyn_into().ok()
}

fn apply_if_waiting(event: &Event) {
    if let Some(form) = form_of(event).filter(|_| IS_WAITING.take()) {
        let _ = form.request_submit();
    }
}

pub fn start() {
    listen(&window(), "pointerdown", |_: Event| IS_BY_KEY.set(false));
    listen(&window(), "keydown", |event: KeyboardEvent| {
        IS_BY_KEY.set(form_of(&event).is_some() && event.key() != "Enter")
    });
    listen(&window(), "change", |event: Event| {
        IS_WAITING.set(form_of(&event).is_some());
        if !IS_BY_KEY.get() {
            apply_if_waiting(&event);
        }
    });
    listen(&window(), "keyup", |event: KeyboardEvent| {
        if event.key() == "Enter" {
            apply_if_waiting(&event);
        }
    });
    listen(&window(), "focusout", |event: Event| apply_if_waiting(&event));
}

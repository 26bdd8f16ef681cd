//! Files that are dropped anywhere on a collection's page go into its form for scans.

use leptos::prelude::*;
use web_sys::Event;

use super::{element, elements_in, listen, property};

pub const DROP_ID: &str = "add-scans";

pub fn take_dropped_files() {
    let Some(form) = element(DROP_ID) else { return };
    listen(&window(), "dragover", |event: Event| event.prevent_default());
    let _ = form.set_attribute("data-ready", "true");
    listen(&window(), "drop", move |event: Event| {
        let files = property(&property(&event, "dataTransfer"), "files");
        if property(&files, "length").as_f64().is_none_or(|count| count == 0.0) {
            return;
        }
        event.prevent_default();
        let _ = form.set_attribute("open", "");
        elements_in(&form, "[type=file]").first().map(|input| js_sys::Reflect::set(input, &"files".into(), &files));
        elements_in(&form, "button").first().map(|button| button.focus());
    });
}

//! The text and the caret of an input or a textarea. Places in the text count UTF-16 units.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlDocument, HtmlElement, HtmlInputElement, HtmlTextAreaElement};

use super::{element, property};

/// Of an input, a textarea or a select.
pub fn value_of(element: &HtmlElement) -> String {
    property(element, "value").as_string().unwrap_or_default()
}

pub fn value_by_id(id: &str) -> String {
    element(id).map(|element| value_of(&element)).unwrap_or_default()
}

/// Leaves the caret alone if the text is there already.
pub fn set_value(id: &str, text: &str) {
    if let Some(element) = element(id).filter(|element| value_of(element) != text) {
        let _ = js_sys::Reflect::set(&element, &"value".into(), &text.into());
    }
}

pub fn selection(element: &HtmlElement) -> (u32, u32) {
    let place = |name: &str| property(element, name).as_f64().unwrap_or(0.0) as u32;
    (place("selectionStart"), place("selectionEnd"))
}

/// A place past the end is the end.
pub fn put_caret(element: &HtmlElement, at: u32) {
    if let Some(input) = element.dyn_ref::<HtmlInputElement>() {
        let _ = input.set_selection_range(at, at);
    } else if let Some(textarea) = element.dyn_ref::<HtmlTextAreaElement>() {
        let _ = textarea.set_selection_range(at, at);
    }
}

/// Taking the focus anew is what scrolls the caret into view.
pub fn enter_at(element: &HtmlElement, at: u32) {
    let _ = element.blur();
    put_caret(element, at);
    let _ = element.focus();
}

/// Edits the box that has the focus as a key would, by one of the browser's commands such as `insertText`.
pub fn edit_as_key(command: &str, text: &str) {
    let _ = document().unchecked_into::<HtmlDocument>().exec_command_with_show_ui_and_value(command, false, text);
}

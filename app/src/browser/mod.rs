//! The browser's own services. Nothing here is called while a page is rendered on the server.

pub mod boxes;
pub(crate) mod clipboard;
pub mod dropping;
mod folders;
pub(crate) mod guards;
pub mod live;
mod menus;
pub mod net;
pub mod progress;
pub(crate) mod shelf;

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::closure::Closure;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Element, HtmlElement};

pub use crate::released::browser::*;
pub use boxes::{set_value, value_by_id, value_of};

pub async fn sleep(milliseconds: u64) {
    let timer = js_sys::Promise::new(&mut |resolve, _| {
        set_timeout(move || drop(resolve.call0(&JsValue::NULL)), Duration::from_millis(milliseconds));
    });
    let _ = JsFuture::from(timer).await;
}

pub fn spawn(work: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(work);
}

pub fn element(id: &str) -> Option<HtmlElement> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

pub fn elements(selector: &str) -> Vec<HtmlElement> {
    document().document_element().map(|root| elements_in(&root, selector)).unwrap_or_default()
}

pub fn elements_in(parent: &Element, selector: &str) -> Vec<HtmlElement> {
    let Ok(found) = parent.query_selector_all(selector) else { return Vec::new() };
    (0..found.length()).filter_map(|index| found.get(index)?.dyn_into().ok()).collect()
}

/// The nearest element of this kind that has the focus or holds it.
pub fn around_focus(selector: &str) -> Option<Element> {
    document().active_element()?.closest(selector).ok()?
}

pub fn around_target(event: &web_sys::Event, selector: &str) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(selector).ok()?
}

/// For an element that is in the page already.
pub fn focus(id: String) {
    if let Some(element) = element(&id) {
        let _ = element.focus();
    }
}

pub(crate) fn focus_first(parent: &Element, selector: &str) {
    if let Some(first) = elements_in(parent, selector).first() {
        let _ = first.focus();
    }
}

/// Hears an event before any element does, for as long as the page lives.
pub fn listen<E: JsCast>(target: &web_sys::EventTarget, name: &str, handle: impl Fn(E) + 'static) {
    let handler = Closure::<dyn Fn(JsValue)>::new(move |event: JsValue| handle(event.unchecked_into()));
    let _ = target.add_event_listener_with_callback_and_bool(name, handler.into_js_value().unchecked_ref(), true);
}

pub fn property(object: &JsValue, name: &str) -> JsValue {
    js_sys::Reflect::get(object, &name.into()).unwrap_or_default()
}

pub(crate) fn text_property(object: &JsValue, name: &str) -> String {
    property(object, name).as_string().unwrap_or_default()
}

pub fn go(url: &str) {
    let _ = window().location().set_href(url);
}

pub fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok().flatten()
}

/// This tab's own.
pub fn tab_storage() -> Option<web_sys::Storage> {
    window().session_storage().ok().flatten()
}

/// Whether the page was reached by Back, Forward or Reload.
pub fn is_revisit() -> bool {
    let visit = window().performance().map(|performance| performance.get_entries_by_type("navigation").get(0));
    visit.and_then(|visit| property(&visit, "type").as_string()).is_some_and(|kind| kind != "navigate")
}

/// `2026-01-31 09:30` in the reader's time zone, for a time as the server writes it.
pub fn local_time(utc: &str) -> String {
    let time = js_sys::Date::new(&utc.replace(" UTC", "Z").replace(' ', "T").into());
    if time.get_time().is_nan() {
        return utc.into();
    }
    let day = format!("{}-{:02}-{:02}", time.get_full_year(), time.get_month() + 1, time.get_date());
    let seconds = if utc.ends_with('Z') { format!(":{:02}", time.get_seconds()) } else { String::new() };
    format!("{day} {:02}:{:02}{seconds}", time.get_hours(), time.get_minutes())
}

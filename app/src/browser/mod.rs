//! The browser's own services. Nothing here is called while a page is rendered on the server.

pub mod net;
pub mod progress;

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsCast;

pub async fn sleep(milliseconds: u64) {
    let timer = js_sys::Promise::new(&mut |resolve, _| {
        set_timeout(move || drop(resolve.call0(&wasm_bindgen::JsValue::NULL)), Duration::from_millis(milliseconds));
    });
    let _ = wasm_bindgen_futures::JsFuture::from(timer).await;
}

pub fn spawn(work: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(work);
}

pub fn element(id: &str) -> Option<web_sys::HtmlElement> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

pub fn elements(selector: &str) -> Vec<web_sys::HtmlElement> {
    let Ok(found) = document().query_selector_all(selector) else { return Vec::new() };
    (0..found.length()).filter_map(|index| found.get(index)?.dyn_into().ok()).collect()
}

/// Once the page has caught up with whatever was just changed.
pub fn focus(id: String) {
    spawn(async move {
        sleep(0).await;
        element(&id).map(|element| element.focus());
    });
}

/// Of an input, a textarea or a select.
pub fn value_of(element: &web_sys::HtmlElement) -> String {
    js_sys::Reflect::get(element, &"value".into()).ok().and_then(|value| value.as_string()).unwrap_or_default()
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

pub fn go(url: &str) {
    let _ = window().location().set_href(url);
}

pub fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok().flatten()
}

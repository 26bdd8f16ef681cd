//! A form whose outcome is shown as it is filled in. The server draws the outcome; the form works without this.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::{FormData, HtmlFormElement, UrlSearchParams};

use super::{element, elements, listen, net, sleep, spawn};

const PAUSE_MS: u64 = 200;

pub fn follow_live_form() {
    let Some(form) = elements("form[data-live]").pop().and_then(|form| form.dyn_into::<HtmlFormElement>().ok()) else {
        return;
    };
    let (own, latest) = (form.clone(), Rc::new(Cell::new(0_u32)));
    let refresh = move || {
        let (form, latest, turn) = (own.clone(), latest.clone(), latest.get().wrapping_add(1));
        latest.set(turn);
        spawn(async move {
            sleep(if turn == 1 { 0 } else { PAUSE_MS }).await;
            let Some(outcome) = (if latest.get() == turn { ask(&form).await } else { None }) else { return };
            match (element("live").filter(|_| latest.get() == turn), outcome) {
                (Some(place), Ok(markup)) => place.set_inner_html(&markup),
                (Some(place), Err(error)) => place.set_inner_text(&format!("Nothing can be shown: {error}.")),
                (None, _) => {}
            }
        });
    };
    // A form that still lacks what it requires has nothing to show.
    if form.check_validity() {
        refresh();
    }
    listen(&form, "input", move |_: web_sys::Event| refresh());
}

async fn ask(form: &HtmlFormElement) -> Option<Result<String, net::NetError>> {
    let pairs = UrlSearchParams::new_with_str_sequence_sequence(FormData::new_with_form(form).ok()?.as_ref()).ok()?;
    Some(net::post_form(&form.get_attribute("data-live")?, pairs).await)
}

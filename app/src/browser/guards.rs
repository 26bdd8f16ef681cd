//! What every page guards against: a button that acts twice, and Back after signing out.

use gloo_net::http::Request;
use leptos::prelude::*;
use web_sys::{Event, MouseEvent};

use super::{around_target, elements, listen, property, spawn};

/// Buttons that take a step, or only unfold something, may be clicked as fast as anyone likes.
const ACTS_ONCE: &str = "button:not([data-repeats], [aria-expanded])";

pub fn start() {
    super::menus::start();
    listen(&window(), "click", |event: MouseEvent| {
        if event.detail() > 1 && around_target(&event, ACTS_ONCE).is_some() {
            event.prevent_default();
            event.stop_immediate_propagation();
        } else if around_target(&event, "button.print").is_some() {
            let _ = window().print();
        }
    });
    listen(&window(), "pageshow", |event: Event| {
        if property(&event, "persisted").is_truthy() {
            spawn(leave_if_signed_out());
        }
    });
}

/// The browser has brought this page back from its memory, without asking the server.
async fn leave_if_signed_out() {
    let Some(main) = elements("main").pop() else { return };
    main.set_hidden(true);
    let answer = Request::get("/account").header("accept", "application/json").send().await;
    if answer.is_ok_and(|answer| answer.status() == 401) {
        let _ = window().location().reload();
    } else {
        main.set_hidden(false);
    }
}

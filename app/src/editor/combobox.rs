//! Hints under a value. Nothing is chosen for the person: tabbing past leaves their text alone.

use std::cell::RefCell;

use cardwright_core::text::counted;
use cardwright_core::vocab::{self, Hint};
use leptos::prelude::*;
use web_sys::{AbortController, AbortSignal};

use super::state::{Editor, input_id};
use crate::browser::{element, net, sleep, spawn, value_by_id};
use crate::widgets::each;
use cardwright_model::{Hints, query_string};

pub const LIST_ID: &str = "hints";
/// A browser opens six connections to a server. Services that hang must leave some free for saving.
const SERVICES_AT_ONCE: usize = 3;

thread_local! {
    static ASKING: RefCell<Option<AbortController>> = const { RefCell::new(None) };
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Suggestions {
    row: Option<u32>,
    /// Each with the rank of its source: built in, stored here, then each service.
    hints: Vec<(usize, Hint)>,
    active: Option<usize>,
    unavailable: Vec<String>,
    /// The sources that have yet to answer.
    waiting: usize,
    /// Services are slow enough that their silence needs explaining. Elsewhere, no hints means no popup.
    asks_services: bool,
}

impl Suggestions {
    /// If the list is open at this row: its active option, if any.
    pub fn open_at(&self, row: u32) -> Option<Option<usize>> {
        (self.row == Some(row) && !self.hints.is_empty()).then_some(self.active)
    }

    /// A late answer takes its place by rank, and the active option stays the same hint.
    fn add(&mut self, rank: usize, hints: Vec<Hint>) {
        let is_new =
            |hint: &Hint| !self.hints.iter().any(|(_, other)| other.text == hint.text && other.uri == hint.uri);
        let new: Vec<_> = hints.into_iter().filter(is_new).map(|hint| (rank, hint)).collect();
        let at = self.hints.partition_point(|(other, _)| *other <= rank);
        self.active = self.active.map(|active| if active >= at { active + new.len() } else { active });
        self.hints.splice(at..at, new);
    }
}

pub fn option_id(index: usize) -> String {
    format!("hint-{index}")
}

pub fn close(editor: Editor) {
    ASKING.take().inspect(AbortController::abort);
    if editor.suggestions.with_untracked(|suggestions| suggestions.row.is_some()) {
        editor.suggestions.set(Suggestions::default());
    }
}

pub fn suggest(editor: Editor, slot: &str, row: u32) {
    close(editor);
    let (profile, typed) = (editor.profile(), value_by_id(&input_id(row)));
    let (Some(field), Ok(controller)) = (profile.field(slot), AbortController::new()) else { return };
    let length = typed.trim().chars().count();
    let asks_here = (2..200).contains(&length) && (field.kind().is_heading() || !field.authorities.is_empty());
    let services = editor
        .data
        .with_value(|data| data.services.get(slot).cloned())
        .filter(|_| (3..200).contains(&length))
        .unwrap_or_default();
    let mut suggestions = Suggestions {
        row: Some(row),
        waiting: usize::from(asks_here) + services.len(),
        asks_services: !services.is_empty(),
        ..Suggestions::default()
    };
    suggestions.add(0, vocab::hints(&profile, field, &typed));
    editor.suggestions.set(suggestions);

    let signal = controller.signal();
    ASKING.set(Some(controller));
    let url = |service: &str| {
        editor.url(&format!("/hints?{}", query_string([("field", slot), ("q", &typed), ("service", service)])))
    };
    let stored = asks_here.then(|| (1, url(""), "This installation".to_owned()));
    ask(editor, 150, stored.into_iter().collect(), signal.clone());
    for lane in 0..SERVICES_AT_ONCE {
        let own = services.iter().zip(2..).skip(lane).step_by(SERVICES_AT_ONCE);
        ask(editor, 450, own.map(|((name, label), rank)| (rank, url(name), label.clone())).collect(), signal.clone());
    }
    spawn(async move {
        sleep(1200).await;
        while !signal.aborted()
            && editor.suggestions.with_untracked(|suggestions| suggestions.waiting > 0 && suggestions.hints.is_empty())
        {
            sleep(300).await;
        }
        if !signal.aborted() {
            editor.announce(editor.suggestions.with_untracked(summary));
        }
    });
}

fn summary(suggestions: &Suggestions) -> String {
    match suggestions.hints.len() {
        0 if suggestions.unavailable.is_empty() => "No matches.".into(),
        0 => suggestions.unavailable.join(" "),
        count => format!(
            "{}. Press the down arrow to choose. {}",
            counted(count as i64, "hint"),
            suggestions.unavailable.join(" ")
        ),
    }
}

/// Asks these sources one after another, unless typing goes on first.
fn ask(editor: Editor, delay: u64, sources: Vec<(usize, String, String)>, signal: AbortSignal) {
    spawn(async move {
        sleep(delay).await;
        for (rank, url, label) in sources.into_iter().take_while(|_| !signal.aborted()) {
            let answer = net::get::<Hints>(&url, Some(&signal)).await;
            let answer =
                answer.unwrap_or_else(|error| Hints { hints: Vec::new(), unavailable: Some(error.to_string()) });
            if !signal.aborted() {
                editor.suggestions.update(|suggestions| {
                    suggestions.waiting -= 1;
                    suggestions
                        .unavailable
                        .extend(answer.unavailable.map(|why| format!("{label} is unavailable: {why}.")));
                    suggestions.add(rank, answer.hints);
                });
            }
        }
    });
}

fn accept(editor: Editor, row: u32, index: usize) {
    let hint = editor.suggestions.with_untracked(|suggestions| suggestions.hints.get(index).cloned());
    close(editor);
    hint.into_iter().for_each(|(_, hint)| editor.choose(row, &hint));
}

/// Returns whether the key was the list's.
pub fn on_key(editor: Editor, slot: &str, row: u32, key: &str) -> bool {
    let (open, count, is_here) = editor.suggestions.with_untracked(|suggestions| {
        (suggestions.open_at(row), suggestions.hints.len(), suggestions.row == Some(row))
    });
    let active = match (key, open) {
        ("ArrowDown", None) => {
            suggest(editor, slot, row);
            return true;
        }
        ("Enter", Some(Some(active))) => {
            accept(editor, row, active);
            return true;
        }
        ("Escape", _) if is_here => {
            close(editor);
            return true;
        }
        ("ArrowDown", Some(active)) => active.map_or(0, |active| (active + 1) % count),
        ("ArrowUp", Some(active)) => (active.unwrap_or(0) + count - 1) % count,
        _ => return false,
    };
    editor.suggestions.update(|suggestions| suggestions.active = Some(active));
    let nearest = web_sys::ScrollIntoViewOptions::new();
    nearest.set_block(web_sys::ScrollLogicalPosition::Nearest);
    element(&option_id(active)).inspect(|option| option.scroll_into_view_with_scroll_into_view_options(&nearest));
    true
}

pub fn popup(editor: Editor, row: u32) -> AnyView {
    let content = Memo::new(move |_| {
        editor.suggestions.with(|own| {
            let has_news = own.asks_services || !own.hints.is_empty() || !own.unavailable.is_empty();
            (own.row == Some(row) && has_news).then(|| (own.hints.clone(), own.unavailable.clone(), own.waiting))
        })
    });
    let option = move |(index, (_, hint)): (usize, (usize, Hint))| {
        let selected = move || editor.suggestions.with(|suggestions| suggestions.active == Some(index)).to_string();
        view! {
            <li id=option_id(index) role="option" aria-selected=selected on:click=move |_| accept(editor, row, index)>
                <span>{hint.label} " " <span class="quiet">{hint.detail}</span></span>
                <span class="source">{hint.source}</span>
            </li>
        }
        .into_any()
    };
    let view = move || {
        let (hints, unavailable, waiting) = content.get()?;
        let is_fruitless = hints.is_empty() && unavailable.is_empty() && waiting == 0;
        let options = each(hints.into_iter().enumerate(), option);
        Some(view! {
            // A press here must not take the focus from the box.
            <div class="popup" on:mousedown=|event| event.prevent_default()>
                {(!options.is_empty()).then(|| view! { <ul id=LIST_ID role="listbox" aria-label="Hints">{options}</ul> })}
                {each(unavailable, |why| view! { <p>{why}</p> }.into_any())}
                {(waiting > 0).then(|| view! { <p>"Still looking…"</p> })}
                {is_fruitless.then(|| view! { <p>"No matches."</p> })}
            </div>
        })
    };
    view.into_any()
}

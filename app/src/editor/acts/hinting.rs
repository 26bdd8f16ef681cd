//! Asking for hints, and choosing one. Nothing is chosen for the person: tabbing past leaves their text alone.

use std::cell::RefCell;

use cardwright_core::vocab::{self, Hint};
use cardwright_model::form::Row;
use cardwright_model::{Hints, query_string};
use leptos::prelude::*;
use web_sys::{AbortController, AbortSignal, ScrollIntoViewOptions, ScrollLogicalPosition};

use crate::browser::{element, net, sleep, spawn};
use crate::editor::commands::Command;
use crate::editor::ids::hint_id;
use crate::editor::state::Editor;
use crate::editor::suggestions::Suggestions;

/// A browser opens six connections to a server. Services that hang must leave some free for saving.
const SERVICES_AT_ONCE: usize = 3;

thread_local! {
    static ASKING: RefCell<Option<AbortController>> = const { RefCell::new(None) };
}

struct Source {
    rank: usize,
    url: String,
    label: String,
}

impl Editor {
    pub fn close_hints(self) {
        ASKING.take().inspect(AbortController::abort);
        if self.suggestions.read_untracked().row.is_some() {
            self.suggestions.set(Suggestions::default());
        }
    }

    pub fn suggest(self, row: u32) {
        self.close_hints();
        if let Some(row) = self.row(row).filter(|row| !row.is_prose) {
            self.suggest_for(row.id, &row.slot, &row.value.text);
        }
    }

    /// The list is shown under the box of `row`.
    pub fn suggest_for(self, row: u32, slot: &str, typed: &str) {
        let profile = self.profile();
        let (Some(field), Ok(controller)) = (profile.field(slot), AbortController::new()) else { return };
        let signal = controller.signal();
        let length = typed.trim().chars().count();
        let asks_here = (2..200).contains(&length) && (field.kind().is_heading() || !field.authorities.is_empty());
        let services = self.data.read_untracked().services.get(slot).cloned();
        let services = services.filter(|_| (3..200).contains(&length)).unwrap_or_default();
        let mut suggestions = Suggestions {
            row: Some(row),
            waiting: usize::from(asks_here) + services.len(),
            asks_services: !services.is_empty(),
            lacks_services: services.is_empty() && length >= 3 && asks_here && !field.closed,
            ..Suggestions::default()
        };
        suggestions.add(0, vocab::hints(&profile, field, typed));
        self.suggestions.set(suggestions);
        ASKING.set(Some(controller));

        let source = |rank: usize, service: &str, label: &str| {
            let query = query_string([("field", slot), ("q", typed), ("service", service)]);
            Source { rank, url: self.url(&format!("/hints?{query}")), label: label.into() }
        };
        self.ask(150, Vec::from_iter(asks_here.then(|| source(1, "", "This installation"))), signal.clone());
        for lane in 0..SERVICES_AT_ONCE {
            let own = services.iter().zip(2..).skip(lane).step_by(SERVICES_AT_ONCE);
            self.ask(450, own.map(|((name, label), rank)| source(rank, name, label)).collect(), signal.clone());
        }
        spawn(self.announce_hints(signal));
    }

    async fn announce_hints(self, signal: AbortSignal) {
        let has_nothing_yet = || self.suggestions.with_untracked(|found| found.waiting > 0 && found.hints.is_empty());
        sleep(1200).await;
        while !signal.aborted() && has_nothing_yet() {
            sleep(300).await;
        }
        if !signal.aborted() {
            self.announce(self.suggestions.read_untracked().summary());
        }
    }

    /// Asks these sources one after another, unless typing goes on first.
    fn ask(self, delay: u64, sources: Vec<Source>, signal: AbortSignal) {
        spawn(async move {
            sleep(delay).await;
            for Source { rank, url, label } in sources.into_iter().take_while(|_| !signal.aborted()) {
                let answer = net::get::<Hints>(&url, Some(&signal)).await;
                let answer =
                    answer.unwrap_or_else(|error| Hints { hints: Vec::new(), unavailable: Some(error.to_string()) });
                if !signal.aborted() {
                    let mut suggestions = self.suggestions.write();
                    suggestions.waiting = suggestions.waiting.saturating_sub(1);
                    suggestions
                        .unavailable
                        .extend(answer.unavailable.map(|why| format!("{label} is unavailable: {why}.")));
                    suggestions.add(rank, answer.hints);
                }
            }
        });
    }

    pub fn choose(self, row: u32, hint: &Hint) {
        let Some(Row { slot, .. }) = self.row(row) else { return };
        self.edit(format!("choosing a hint in {}", self.label(&slot)), |form, profile| {
            form.set_text(row, &hint.text, profile);
            if let Some(value) = form.value_mut(row) {
                value.vocabulary = hint.vocabulary.clone().or(value.vocabulary.take());
                value.uri.clone_from(&hint.uri);
                // A heading is one value, whatever is in it.
                value.whole = hint.text.contains(';');
            }
        });
        self.unfolded.write().place = (hint.forms.len() > 1).then(|| (row, hint.clone()));
    }

    pub fn accept_hint(self, row: u32, index: usize) {
        let hint = self.suggestions.read_untracked().hints.get(index).cloned();
        self.close_hints();
        hint.into_iter().for_each(|(_, hint)| self.choose(row, &hint));
    }

    /// Returns whether the key was the list's.
    pub fn press_in_hints(self, row: &Row, command: &Command) -> bool {
        let (is_open, active, count) =
            self.suggestions.with_untracked(|found| (found.is_open_at(row.id), found.active, found.hints.len()));
        match (command, active) {
            _ if row.is_prose => return false,
            (Command::Escape, _) if self.suggestions.read_untracked().row.is_some() => self.close_hints(),
            (Command::Down, _) if !is_open => self.suggest(row.id),
            _ if !is_open => return false,
            (Command::Enter { .. }, Some(active)) => self.accept_hint(row.id, active),
            (Command::Down, _) => self.point_at_hint(active.map_or(0, |active| (active + 1) % count)),
            (Command::Up, _) => self.point_at_hint((active.unwrap_or(0) + count - 1) % count),
            _ => return false,
        }
        true
    }

    pub fn point_at_hint(self, index: usize) {
        self.suggestions.write().active = Some(index);
        let nearest = ScrollIntoViewOptions::new();
        nearest.set_block(ScrollLogicalPosition::Nearest);
        element(&hint_id(index)).inspect(|option| option.scroll_into_view_with_scroll_into_view_options(&nearest));
    }
}

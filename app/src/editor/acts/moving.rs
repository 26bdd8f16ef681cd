//! Going from one record to another without loading a page, so that no keystroke falls between the two.

use cardwright_core::merge::{field_values, set_field};
use cardwright_model::form::Stroke;
use cardwright_model::{EditorData, Purpose, Run};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

use crate::browser::net::{self, NetError};
use crate::browser::{go, is_revisit, spawn, tab_storage, value_by_id};
use crate::editor::commands::Command;
use crate::editor::ids::ADD_FIELD_ID;
use crate::editor::page::{Opening, Tab};
use crate::editor::state::Editor;
use crate::widgets::title_or_blank;

const PLACE_KEY: &str = "cardwright-place";

const HANDED_RUN_KEY: &str = "cardwright-run";

/// For the form that is opened next, from a grid whose order only that page knows.
pub fn hand_over_run(run: &Run) {
    if let (Some(storage), Ok(run)) = (tab_storage(), serde_json::to_string(run)) {
        let _ = storage.set_item(HANDED_RUN_KEY, &run);
    }
}

fn take_handed_run() -> Option<Run> {
    let storage = tab_storage()?;
    let run = storage.get_item(HANDED_RUN_KEY).ok()??;
    let _ = storage.remove_item(HANDED_RUN_KEY);
    serde_json::from_str(&run).ok()
}

/// What outlasts a reload.
#[derive(Serialize, Deserialize)]
struct Place {
    list_url: String,
    run: Option<Run>,
    tab: Tab,
}

/// The address of the editor's data, for that of its page.
fn data_url(url: &str) -> String {
    url.split_once('?').map_or(format!("{url}/data"), |(path, query)| format!("{path}/data?{query}"))
}

impl Editor {
    /// Starts on the record that the page came with. `early` is what was typed before this code had arrived.
    pub fn start(self, early: Vec<(u32, String)>) {
        for (row, text) in early {
            let to = text.encode_utf16().count() as u32;
            self.typed(Stroke { row, deletes: false, from: None, to, ends_act: false }, &text);
        }
        let stored = tab_storage().and_then(|storage| storage.get_item(PLACE_KEY).ok()?);
        let place = stored.and_then(|text| serde_json::from_str::<Place>(&text).ok());
        if let Some(place) = place.filter(|place| is_revisit() && place.list_url == self.data.read_untracked().list_url)
        {
            self.page.run.set(place.run);
            self.page.tab.set(place.tab);
        }
        if let Some(run) = take_handed_run().filter(|run| run.ids.contains(&self.id())) {
            self.page.run.set(Some(run));
        }
    }

    /// Once the record is drawn. The cursor goes to this field, unless the person has put it somewhere.
    pub fn arrive(self, field: Option<String>) {
        if self.purpose() != Purpose::Defaults {
            self.fetch_item();
            self.spawn(self.join_run());
        }
        let is_new = self.server.read_untracked().is_unbegun();
        let is_focus_free = document().active_element().is_none_or(|focused| focused.tag_name() == "BODY");
        match field.filter(|field| self.form.read_untracked().in_slot(field).next().is_some()) {
            Some(field) if !is_new => self.go_to(&field, None),
            _ if is_focus_free => self.go_to_first_box(),
            _ => {}
        }
        self.spawn(async move {
            self.find_drafts().await;
            // A failure shows in the state, and the next edit tries again.
            let _ = self.flush().await;
        });
    }

    pub fn keep_place(self) {
        let list_url = self.data.read_untracked().list_url.clone();
        let place = Place { list_url, run: self.page.run.get_untracked(), tab: self.page.tab.get_untracked() };
        tab_storage()
            .zip(serde_json::to_string(&place).ok())
            .map(|(storage, place)| storage.set_item(PLACE_KEY, &place));
    }

    /// Begins a run at this record, unless it is in one.
    async fn join_run(self) {
        let id = self.id();
        let is_in_run = || self.page.run.read_untracked().as_ref().is_some_and(|run| run.ids.contains(&id));
        if is_in_run() || self.purpose() == Purpose::Defaults || self.server.read_untracked().is_unbegun() {
            return;
        }
        let url = self.url(&format!("/run{}", self.data.read_untracked().list_query));
        let run = net::get::<Run>(&url, None).await.ok();
        if !is_in_run() {
            self.page.run.set(run);
        }
    }

    /// By the run where that knows, and otherwise by the list as it is now.
    pub fn neighbour_url(self, later: bool) -> Option<String> {
        let (data, run) = (self.data.read(), self.page.run.read());
        let by_list = if later { data.next_url.clone() } else { data.previous_url.clone() };
        let Some((run, at)) = run.as_ref().and_then(|run| Some((run, run.ids.iter().position(|id| *id == data.id)?)))
        else {
            return by_list;
        };
        match at.checked_add_signed(if later { 1 } else { -1 }).and_then(|at| run.ids.get(at)) {
            Some(id) => Some(format!("/records/{id}{}", data.list_query)),
            None => by_list.filter(|_| if later { !run.has_end } else { !run.has_start }),
        }
    }

    /// Keys wait until the work is done. If it fails they would land in the wrong place, so their text is shown instead.
    pub(super) fn holding_keys(self, work: impl Future<Output = Result<(), NetError>> + 'static) {
        let page = self.page;
        if std::mem::replace(&mut page.held.write().is_waiting, true) {
            return;
        }
        spawn(async move {
            let result = work.await;
            page.held.update(|held| {
                held.is_waiting = false;
                // It would approve a record that nobody has seen yet.
                held.keys.retain(|key| *key != Command::Approve);
            });
            if let Err(error) = result {
                page.stop_keys(error.as_message());
            }
        });
    }

    /// Text that is no part of the record is not kept, so it is a reason to stay.
    pub fn check_other_boxes(self) -> Result<(), NetError> {
        let why = match value_by_id(ADD_FIELD_ID).trim() {
            _ if !self.comment_text.read_value().trim().is_empty() => "first send or clear your comment (Alt+C)".into(),
            "" => return Ok(()),
            name => format!("first add or clear “{name}” in Another field (Alt+G)"),
        };
        Err(NetError::Refused(why))
    }

    /// Saves what can be saved. A clash that this brings to light is a reason to stay.
    async fn put_away(self) -> Result<(), NetError> {
        let known = self.conflicts.read_untracked().len();
        let saved = self.flush().await;
        if self.conflicts.read_untracked().len() > known {
            return Err(NetError::Refused("someone else has changed this record too; choose a version first".into()));
        }
        if self.page.shelf.is_written().await || !self.has_unsaved_text() {
            return Ok(());
        }
        saved.and(Err(NetError::Refused("this browser cannot keep what is not saved".into())))
    }

    /// `is_forward` says that this record is then "the previous one". This editor is closed afterwards.
    pub(super) async fn open(self, url: &str, is_forward: bool) -> Result<(), NetError> {
        self.put_away().await?;
        let data = net::get::<EditorData>(&data_url(url), None).await?;
        // A click may have changed something while that was fetched.
        self.put_away().await?;
        let title = title_or_blank(data.snapshot.record.name().unwrap_or_default());
        let _ = window().history().and_then(|history| history.push_state_with_url(&JsValue::NULL, "", Some(url)));
        document().set_title(&format!("{title} · Cardwright"));
        window().scroll_to_with_x_and_y(0.0, 0.0);
        self.announce(title);
        self.page.hinter.close();
        self.page.message.set(None);
        self.page.previous.set_value(is_forward.then(|| self.record.get_untracked()));
        self.page.open.set(Some(Opening { data, field: self.row_in_use().map(|row| row.slot) }));
        Ok(())
    }

    pub(super) async fn neighbour(self, later: bool) -> Option<String> {
        self.join_run().await;
        untrack(|| self.neighbour_url(later))
    }

    pub fn go_along(self, later: bool) {
        self.holding_keys(async move {
            self.check_other_boxes()?;
            let end = format!("this is the {} record of the list", if later { "last" } else { "first" });
            self.open(&self.neighbour(later).await.ok_or(NetError::Refused(end))?, later).await
        });
    }

    /// Leaves the editor once everything is saved, or at least kept in the browser.
    pub fn leave_for(self, url: String) {
        self.holding_keys(async move { self.put_away().await.map(|()| go(&url)) });
    }

    pub fn copy_from_previous(self, slot: String) {
        self.holding_keys(async move {
            let previous = match self.page.previous.get_value() {
                Some(record) => record,
                None => {
                    let url =
                        self.neighbour(false).await.ok_or(NetError::Refused("there is no previous record".into()))?;
                    net::get::<EditorData>(&data_url(&url), None).await?.snapshot.record
                }
            };
            let (label, values) = (self.label(&slot), field_values(&previous, &self.profile(), &slot));
            if values.is_empty() {
                self.page.say(format!("The previous record has no {label}."));
                return Ok(());
            }
            self.edit_record(format!("copying {label}"), |record, profile| set_field(record, profile, &slot, values));
            self.announce(format!("Copied {label} from the previous record."));
            let last = self.form.read_untracked().filled().filter(|row| row.slot == slot).last().map(|row| row.id);
            self.go_to(&slot, last);
            Ok(())
        });
    }
}

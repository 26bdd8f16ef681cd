//! Saving without being asked, and losing nothing when that fails.

use cardwright_core::Record;
use cardwright_core::merge::{Conflict, merge, set_field};
use cardwright_core::view::field_ids;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::state::Editor;
use crate::browser::net::{self, NetError};
use crate::browser::{go, sleep, spawn, storage};
use cardwright_model::{Act, Acted, Action, Save, Saved, Snapshot};

const DELAY_MILLISECONDS: u64 = 500;
const RETRY_MILLISECONDS: u64 = 2000;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum SaveState {
    #[default]
    Saved,
    Saving,
    Failed(NetError),
}

#[derive(Clone, Debug, Default)]
pub struct Saving {
    edits: u64,
    is_busy: bool,
    /// Sent, with no answer yet. It may have arrived, so it is sent again as it is before anything newer.
    unanswered: Option<Record>,
    has_draft: bool,
}

/// What the browser keeps until the server has it.
#[derive(Serialize, Deserialize)]
struct Draft {
    base: Record,
    unanswered: Option<Record>,
    record: Record,
    conflicts: Vec<Conflict>,
}

impl Editor {
    pub fn is_dirty(self) -> bool {
        self.saving.with_value(|saving| saving.unanswered.is_some())
            || self.record.with_untracked(|record| self.server.with_untracked(|server| server.record != *record))
    }

    /// Call after every edit.
    pub fn changed(self) {
        self.saving.update_value(|saving| saving.edits += 1);
        let edit = self.saving.with_value(|saving| saving.edits);
        if self.save_state.get_untracked() == SaveState::Saved && self.is_dirty() {
            self.save_state.set(SaveState::Saving);
        }
        spawn(async move {
            // After the keystroke has been drawn.
            sleep(30).await;
            self.keep_draft();
            sleep(DELAY_MILLISECONDS).await;
            // Someone who never pauses is saved now and then all the same.
            let is_due = || self.saving.with_value(|saving| saving.edits == edit);
            if !is_due() && !edit.is_multiple_of(40) {
                return;
            }
            while self.flush().await.is_err_and(|error| !matches!(error, NetError::Refused(_))) && is_due() {
                sleep(RETRY_MILLISECONDS).await;
            }
        });
    }

    pub fn keep_draft(self) {
        let (Some(storage), key) = (storage(), self.data.with_value(|data| data.draft_key.clone())) else { return };
        let (conflicts, saving) = (self.conflicts.get_untracked(), self.saving.get_value());
        let is_needed = self.is_dirty() || !conflicts.is_empty();
        if is_needed {
            let draft = Draft {
                base: self.server.with_untracked(|server| server.record.clone()),
                unanswered: saving.unanswered,
                record: self.record.get_untracked(),
                conflicts,
            };
            let _ = serde_json::to_string(&draft).map(|draft| storage.set_item(&key, &draft));
        } else if saving.has_draft {
            let _ = storage.remove_item(&key);
        }
        self.saving.update_value(|saving| saving.has_draft = is_needed);
    }

    /// Takes up what was typed before this code ran, and what an earlier visit could not save.
    pub fn resume(self, early: Vec<(u32, String)>) {
        early.iter().for_each(|(row, text)| self.set_text(*row, text));
        let stored = storage()
            .and_then(|storage| storage.get_item(&self.data.with_value(|data| data.draft_key.clone())).ok()?);
        if let Some(draft) = stored.and_then(|text| serde_json::from_str::<Draft>(&text).ok()) {
            let served = self.server.with_untracked(|server| server.record.clone());
            let base = draft.unanswered.filter(|sent| *sent == served).unwrap_or(draft.base);
            let (record, conflicts) = merge(&base, &draft.record, &self.record.get_untracked(), &self.profile());
            self.show(&record);
            self.add_conflicts(draft.conflicts.into_iter().chain(conflicts));
            self.saving.update_value(|saving| saving.has_draft = true);
        }
        self.changed();
    }

    fn add_conflicts(self, new: impl Iterator<Item = Conflict>) {
        for conflict in new {
            self.conflicts.update(|conflicts| {
                conflicts.retain(|other| other.field != conflict.field);
                conflicts.push(conflict);
            });
        }
    }

    /// Takes the server's version, keeping what has been typed since `sent`.
    fn absorb(self, sent: &Record, snapshot: Snapshot, refused: Vec<Conflict>) {
        if snapshot.record != *sent {
            let (record, later) = merge(sent, &self.record.get_untracked(), &snapshot.record, &self.profile());
            self.show(&record);
            self.add_conflicts(refused.into_iter().chain(later));
        }
        self.server.set(snapshot);
    }

    async fn exclusively<T>(self, work: impl Future<Output = T>) -> T {
        while self.saving.with_value(|saving| saving.is_busy) {
            sleep(20).await;
        }
        self.saving.update_value(|saving| saving.is_busy = true);
        let result = work.await;
        self.saving.update_value(|saving| saving.is_busy = false);
        self.keep_draft();
        result
    }

    async fn save_once(self) -> Result<(), NetError> {
        let record =
            self.saving.with_value(|saving| saving.unanswered.clone()).unwrap_or_else(|| self.record.get_untracked());
        record.within_limits().map_err(|limit| NetError::Refused(limit.to_string()))?;
        self.saving.update_value(|saving| saving.unanswered = Some(record.clone()));
        let save = Save { base: self.server.with_untracked(|server| server.revision), record };
        let answer = net::post::<Saved>(&self.url("/save"), &save).await;
        if !matches!(answer, Err(NetError::Unreachable)) {
            self.saving.update_value(|saving| saving.unanswered = None);
        }
        answer.map(|saved| self.absorb(&save.record, saved.snapshot, saved.conflicts))
    }

    /// Saves now.
    pub async fn flush(self) -> Result<(), NetError> {
        self.exclusively(async {
            // Twice covers a repeated send and what was typed after it; later typing has its own turn coming.
            for _ in 0..2 {
                if self.is_dirty() {
                    self.save_once()
                        .await
                        .inspect_err(|error| self.save_state.set(SaveState::Failed(error.clone())))?;
                }
            }
            self.save_state.set(if self.is_dirty() { SaveState::Saving } else { SaveState::Saved });
            Ok(())
        })
        .await
    }

    pub fn resolve(self, conflict: &Conflict, keep_mine: bool, keep_theirs: bool) {
        self.conflicts.update(|conflicts| conflicts.retain(|other| other.field != conflict.field));
        self.rewrite(|record, profile| {
            let present = record
                .values
                .iter()
                .zip(field_ids(record, profile))
                .filter(|(_, id)| keep_theirs && *id == conflict.field);
            let mut values: Vec<_> = present.map(|(value, _)| value.clone()).collect();
            let mine: Vec<_> =
                conflict.mine.iter().filter(|value| keep_mine && !values.contains(value)).cloned().collect();
            values.extend(mine);
            set_field(record, profile, &conflict.field, values);
        });
        self.focus_row(&conflict.field, None);
    }

    async fn send(self, action: Action) -> Result<Option<i64>, NetError> {
        let looked_at = self.record.get_untracked();
        self.flush().await?;
        if !self.conflicts.with_untracked(Vec::is_empty) {
            return Err(NetError::Refused("first choose between the two versions shown in the form".into()));
        } else if action == Action::Approve && self.record.with_untracked(|record| *record != looked_at) {
            return Err(NetError::Refused("someone else has just changed this record; look at it again".into()));
        }
        self.exclusively(async {
            let (seen, known) = self.server.with_untracked(|server| (server.revision, server.record.clone()));
            let result = net::post::<Acted>(&self.url("/act"), &Act { seen, action }).await;
            match result {
                Ok(Acted { snapshot, created }) => {
                    self.absorb(&known, snapshot, Vec::new());
                    Ok(created)
                }
                Err(error) => {
                    // The reason may be someone else's change, which an empty save brings in.
                    let _ = self.save_once().await;
                    Err(error)
                }
            }
        })
        .await
    }

    /// Saves, does it, and then calls `after` with any record that it made.
    pub fn act_then(self, action: Action, after: impl FnOnce(Option<i64>) + 'static) {
        self.message.set(None);
        spawn(async move {
            match self.send(action).await {
                Ok(created) => after(created),
                Err(error) => self.message.set(Some((true, format!("That was not done: {error}.")))),
            }
        });
    }

    /// Goes on to a record that the action made, or in a review to the next record.
    pub fn act(self, action: Action) {
        let (moves_on, is_deletion) =
            (matches!(action, Action::Approve | Action::SendBack { .. }), action == Action::Delete);
        let said = match action {
            Action::MakeTemplate => Some("New records in this collection now start with these values."),
            Action::Propose { .. } => Some("Proposed. A supervisor will decide whether it joins the list."),
            _ => None,
        };
        self.act_then(action, move |created| {
            let data = self.data.get_value();
            self.message.set(said.map(|said| (false, said.into())));
            match created {
                Some(id) => go(&format!("/records/{id}")),
                None if is_deletion => go(&data.list_url),
                None if moves_on && data.reviewing => go(&data.next_url.unwrap_or(data.list_url)),
                None => self.announce(self.server.with_untracked(|server| server.standing.state.label())),
            }
        });
    }

    /// Leaves the page once everything is saved, or at least kept in the browser.
    pub fn leave_for(self, url: String) {
        spawn(async move {
            let known = self.conflicts.with_untracked(Vec::len);
            let _ = self.flush().await;
            if self.conflicts.with_untracked(Vec::len) == known {
                go(&url);
            }
        });
    }
}

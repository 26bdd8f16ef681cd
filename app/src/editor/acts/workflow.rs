//! What is asked of the server: submitting, approving, and the rest.

use cardwright_core::merge::same_fields;
use cardwright_core::text::counted;
use cardwright_core::workflow::State;
use cardwright_core::{Record, Severity};
use cardwright_model::{Act, ActRequest, Acted, Action, Purpose, Run};
use leptos::prelude::*;

use crate::browser::net::{self, NetError};
use crate::browser::{go, set_value};
use crate::editor::commands::{BoxKey, Command};
use crate::editor::ids::COMMENT_ID;
use crate::editor::page::Message;
use crate::editor::state::{Editor, Located, REMEMBERED};
use crate::widgets::title_or_blank;

fn refusal<T>(why: &str) -> Result<T, NetError> {
    Err(NetError::Refused(why.into()))
}

/// What the person had before them when they asked.
pub struct Seen {
    record: Record,
    comments: usize,
}

pub struct Sent {
    pub created: Option<i64>,
    /// Each page's id, and its title with the reason.
    pub passed_over: Vec<(i64, String)>,
}

impl Editor {
    /// Saves, and does it. Returns any record that it made, and the pages that it passed over.
    pub async fn send(self, action: Action) -> Result<Sent, NetError> {
        self.send_having_seen(action, self.looked_at()).await
    }

    pub fn looked_at(self) -> Seen {
        Seen { record: self.record.get_untracked(), comments: self.server.read_untracked().standing.comments.len() }
    }

    pub async fn send_having_seen(self, action: Action, seen: Seen) -> Result<Sent, NetError> {
        if self.purpose() == Purpose::Defaults {
            return refusal("these are the collection's defaults, and no record");
        }
        // A record in the trash takes no save, so what is unsaved follows it out.
        let is_undeleting = action == Action::Undelete;
        if !is_undeleting {
            self.flush().await?;
        }
        if !is_undeleting && !self.conflicts.read_untracked().is_empty() {
            return refusal("first choose between the two versions shown in the form");
        } else if action == Action::Submit && self.server.read_untracked().is_unbegun() {
            return refusal("nothing has been typed in this record yet");
        } else if action == Action::Approve
            && !same_fields(&seen.record, &self.server.read_untracked().record, &self.profile())
        {
            return refusal("someone else has just changed this record; look at it again");
        } else if action == Action::Approve && self.server.read_untracked().standing.comments.len() > seen.comments {
            return refusal("someone else has just commented on this record; read that first");
        }
        self.exclusively(async {
            let is_restoring = matches!(action, Action::Restore { .. });
            let act = Act { seen: self.server.read_untracked().revision, action };
            let request = ActRequest { act, opened_at: self.data.read_untracked().opened_at };
            let Acted { snapshot, created, templates, passed_over } = match net::post(&self.url("/act"), &request).await
            {
                Ok(acted) => acted,
                Err(error) => {
                    // The reason may be someone else's change, which an empty save brings in.
                    let _ = self.save_once().await;
                    return Err(error);
                }
            };
            self.server.set(snapshot);
            self.templates.set(templates);
            if is_restoring {
                let before = self.form.get_untracked();
                self.catch_up_in(&[]);
                self.undo.write().record("restoring a version".into(), before, &self.form.read_untracked());
            }
            self.catch_up();
            if is_undeleting {
                self.changed();
            }
            Ok(Sent { created, passed_over })
        })
        .await
    }

    /// "with 2 errors, and cannot be approved until they are mended", if it has any.
    fn caveat(self) -> Option<String> {
        let is_error = |located: &&Located| !located.is_waived && located.finding.severity == Severity::Error;
        let errors = self.findings.read_untracked().iter().filter(is_error).count() as i64;
        (errors > 0).then(|| format!("with {}, and cannot be approved as it is", counted(errors, "error")))
    }

    fn tell_of(self, action: &Action) {
        match action {
            Action::MakeTemplate => self.page.say("New records in this collection now start with these values."),
            Action::KeepTemplate { name } => {
                self.page.say(format!("New records can now start from “{}”.", name.trim()))
            }
            Action::Dismiss { .. } => self.page.say(REMEMBERED),
            Action::Propose { .. } => self.page.say("Proposed. A supervisor will decide whether it joins the list."),
            Action::Flag { .. } | Action::Remark { .. } | Action::SendBack { .. } | Action::SendBackTo { .. } => {
                self.comment_text.set_value(String::new());
                set_value(COMMENT_ID, "");
                self.announce("Sent.");
            }
            Action::Submit => match self.caveat() {
                Some(caveat) => {
                    self.page.warn(format!("This record was submitted {caveat}. Alt+J goes to each finding."))
                }
                None if self.server.read_untracked().circumstances.is_page => self
                    .page
                    .say("This page was submitted. The item that it belongs to is submitted from its own form."),
                None => self.announce("Submitted."),
            },
            _ => self.announce(self.server.read_untracked().standing.state.label()),
        }
    }

    /// Goes on to a record that the action made, or in a review to the next record.
    pub fn act(self, action: Action) {
        let (reviewing, list_url) = self.data.with_untracked(|data| (data.reviewing, data.list_url.clone()));
        let moves_on =
            reviewing && matches!(action, Action::Approve | Action::SendBack { .. } | Action::SendBackTo { .. });
        let is_page = self.server.read_untracked().circumstances.is_page;
        let hands_in = self.purpose() == Purpose::Working && action == Action::Submit && !is_page;
        let may_leave = moves_on
            || hands_in
            || matches!(
                action,
                Action::Duplicate | Action::StartAnother | Action::StartNew { .. } | Action::AddPage | Action::Delete
            );
        self.page.message.set(None);
        let asked = action.clone();
        let work = async move {
            if may_leave && !matches!(action, Action::SendBack { .. } | Action::SendBackTo { .. } | Action::Delete) {
                self.check_other_boxes()?;
            }
            let Sent { created, passed_over } = self.send(action.clone()).await?;
            self.tell_of(&action);
            // The reviewer stays, or would never learn of them.
            if let Some((first, _)) = passed_over.first() {
                let named: Vec<&str> = passed_over.iter().take(5).map(|(_, said)| said.as_str()).collect();
                let text =
                    format!("Approved, without {}. {}.", counted(passed_over.len() as i64, "page"), named.join(". "));
                self.page.message.set(Some(Message { text, is_bad: true, link: Some(format!("/records/{first}")) }));
                return Ok(());
            }
            match created.filter(|_| may_leave) {
                Some(id) => {
                    if action == Action::AddPage {
                        // So that typing replaces the title that it was given.
                        self.page.held.write().keys.push_front(Command::InBox(BoxKey::SelectAll));
                    }
                    return self
                        .open(&format!("/records/{id}"), !self.server.with_untracked(|server| server.is_unbegun()))
                        .await;
                }
                None if action == Action::Delete => go(&list_url),
                None if moves_on => match self.neighbour(true).await {
                    Some(next) => return self.open(&next, true).await,
                    None => go(&list_url),
                },
                // With errors it stays, so that they can be fixed at once.
                None if hands_in && self.caveat().is_none() => return self.go_on_working().await,
                None => {}
            }
            Ok(())
        };
        if may_leave {
            return self.holding_keys(work);
        }
        if self.saving.read_value().acting.contains(&asked) {
            return;
        }
        self.saving.write_value().acting.push(asked.clone());
        self.spawn(async move {
            if let Err(error) = work.await {
                self.page.warn(error.as_message());
            }
            self.saving.write_value().acting.retain(|other| *other != asked);
        });
    }

    /// On to the next record of the person's own work, or else home.
    async fn go_on_working(self) -> Result<(), NetError> {
        let title = title_or_blank(self.record.read_untracked().name().unwrap_or_default());
        let (page, link) = (self.page, Some(self.url("")));
        let query = self.data.read_untracked().list_query.clone();
        let list = net::get::<Run>(&self.url(&format!("/run{query}")), None).await?;
        // The list has this record in its old place. What was passed over comes round again.
        let at = list.ids.iter().position(|id| *id == self.id()).unwrap_or(0);
        let next = self.neighbour_in(&list).or(list.ids[..at].first().copied());
        let Some(next) = next else {
            go("/");
            return Ok(());
        };
        self.open(&format!("/records/{next}{query}"), true).await?;
        page.message
            .set(Some(Message { text: format!("“{title}” was submitted for review."), is_bad: false, link }));
        Ok(())
    }

    /// The next record of the run that is still on a list.
    fn neighbour_in(self, list: &Run) -> Option<i64> {
        let run = self.page.run.read_untracked();
        let ahead = run.iter().chain([list]).flat_map(|run| run.ids.iter().skip_while(|id| **id != self.id()).skip(1));
        ahead.copied().find(|id| list.ids.contains(id))
    }

    pub fn submit_and_start_another(self) {
        self.holding_keys(async move {
            self.check_other_boxes()?;
            let state = self.server.read_untracked().standing.state;
            let needs_submitting = self.is_dirty() || state != State::Approved;
            if needs_submitting {
                self.send(Action::Submit).await?;
            }
            let title = title_or_blank(self.record.read_untracked().name().unwrap_or_default());
            let (caveat, link) = (self.caveat(), Some(self.url("")));
            let template = self.data.read_untracked().started_from;
            if let Some(id) = self.send(Action::StartNew { template }).await?.created {
                self.open(&format!("/records/{id}"), true).await?;
            }
            let text = format!("“{title}” was submitted {}.", caveat.as_deref().unwrap_or("for review"));
            self.page.message.set(needs_submitting.then_some(Message { text, is_bad: caveat.is_some(), link }));
            Ok(())
        });
    }
}

//! What an incoming record does to the one that is here.

use std::collections::{HashMap, HashSet};

use cardwright_core::compound::Structure;
use cardwright_core::merge::{lags, merge, same_fields, set_field};
use cardwright_core::text::{shorten, split_list};
use cardwright_core::view::split_lists;
use cardwright_core::workflow::{Comment, CommentKind, State};
use cardwright_core::{Key, Profile, Record, Term, Value};
use cardwright_formats::Incoming;
use cardwright_formats::sheet::{Layout, updated, version, without_rematched};
use cardwright_formats::systems::{page_number, private_mark};

use super::{Import, Pending};
use crate::store::{Change, Store, Stored, Verb};
use crate::{Result, time};

/// What is known of a record's earlier life.
#[derive(Clone, Copy)]
pub(super) struct Past<'a> {
    /// What the source last knew of it, if it has been edited here since.
    pub base: Option<&'a Record>,
    /// Its approved values, if it no longer has those.
    pub approved: Option<&'a Record>,
    /// The sheet that it last came from, and its cells there.
    pub row: Option<(&'a Layout, &'a [Vec<String>])>,
}

impl Import<'_> {
    pub(super) fn change(
        &mut self,
        Pending { incoming, page_of, .. }: Pending,
        key: String,
        stored: Option<Stored>,
        past: Past,
    ) -> Option<Change> {
        let Some(incoming) = incoming else { return self.deletion(stored, past.base.is_some()) };
        let is_compound = incoming.id.as_ref().is_some_and(|id| self.survey.parents.contains(id));
        let structure = incoming.structure.or(is_compound.then_some(if page_of.is_some() {
            Structure::Monograph
        } else {
            Structure::Document
        }));
        let vouched_for =
            stored.as_ref().filter(|_| self.approve).map(|stored| self.vouched_for(stored, past, &incoming));
        let page_of = self.place_of(&incoming, page_of, stored.as_ref());
        let mut change = match stored {
            None => Change {
                key: Some(key),
                received: Some(None),
                ..Change::create(self.collection, incoming.record, Verb::Imported)
            },
            Some(stored) if was_deleted_by_hand(&stored) => {
                self.run.skip(&stored, "it was deleted here, and stays in the bin");
                return None;
            }
            Some(stored) => self.update(stored, incoming, past),
        };
        self.withhold_if_newly_private(&mut change);
        let standing = &mut change.standing;
        standing.deleted = false;
        standing.structure = standing.structure.or(structure);
        standing.page_of = page_of;
        change.approve_if_clean = self.approve && change.standing.state != State::Approved;
        if let Some((before, vouched_for)) = change.before.as_ref().zip(vouched_for).filter(|_| change.approve_if_clean)
        {
            if before.standing.state == State::ChangesRequested {
                change.approve_if_clean = false;
                self.run.pass_over_sent_back(before);
            } else if !same_fields(change.values(), &vouched_for, &self.collection.profile) {
                change.approve_if_clean = false;
                self.run.progress.unlike_source += 1;
                self.run.note_on(before, "it holds changes that the source does not, so it was not approved");
            }
        }
        if change.is_empty() && !change.approve_if_clean {
            self.run.progress.unchanged += 1;
            return None;
        }
        Some(change)
    }

    /// A page keeps its place, which may have been arranged here, until its source moves it.
    fn place_of(
        &mut self,
        incoming: &Incoming,
        given: Option<(i64, i64)>,
        stored: Option<&Stored>,
    ) -> Option<(i64, i64)> {
        let held = stored.and_then(|stored| stored.standing.page_of);
        let Some((object, _)) = given else { return held };
        let Some(stored) = stored.filter(|_| held.is_some_and(|(parent, _)| parent == object)) else {
            self.reordered.insert(object);
            return given;
        };
        let is_moved = match page_number(&incoming.record) {
            Some(number) => page_number(&stored.record).is_some_and(|old| old != number),
            // A sheet may have only some of the pages.
            None => incoming.layout.is_none() && self.reordered.contains(&object),
        };
        if is_moved { given } else { held }
    }

    /// Only once, so that a supervisor's release stands through later imports.
    fn withhold_if_newly_private(&mut self, change: &mut Change) {
        let was_marked = change.before.as_ref().is_some_and(|before| private_mark(&before.record).is_some());
        if let Some(mark) = private_mark(change.values()).filter(|_| !was_marked) {
            let title = shorten(change.values().title().unwrap_or("A record"), 80).into_owned();
            let why = format!("its {} is “{}”, so it is withheld from harvesters", mark.key.label(), mark.text);
            self.run.note(change.id(), title, why);
            change.standing.withheld = true;
        }
    }

    /// All that an import may approve: what its source holds, over what has been approved already.
    fn vouched_for(&self, stored: &Stored, past: Past, incoming: &Incoming) -> Record {
        let (profile, nothing) = (&self.collection.profile, Record::default());
        let is_current = stored.standing.approved == Some(stored.content);
        let approved = if is_current { &stored.record } else { past.approved.unwrap_or(&nothing) };
        let public = stored.standing.exposure.limit(approved, profile);
        applied(incoming.clone(), past, &public, profile)
    }

    fn update(&mut self, stored: Stored, incoming: Incoming, past: Past) -> Change {
        let (profile, base) = (&self.collection.profile, past.base);
        // Our own sheet is an edit made here, so a later harvest still merges from what the source last sent.
        let is_from_outside = !is_own_row(&incoming);
        let start = base.unwrap_or(&stored.record);
        let received = applied(incoming, past, start, profile);
        let is_outdated = !is_from_outside && base.is_some_and(|base| lags(&received, base, &stored.record, profile));
        self.outdated_rows += i64::from(is_outdated);
        if same_fields(&received, start, profile) {
            return Change::to(stored, self.collection, Verb::Imported);
        }
        let Some(base) = base else {
            return Change {
                received: is_from_outside.then_some(None),
                ..Change::to(stored, self.collection, Verb::Imported).with_record(received)
            };
        };
        let (mut merged, conflicts) = merge(base, &received, &stored.record, profile);
        let mut flags = Vec::new();
        for conflict in conflicts {
            let label = profile.label(&conflict.field);
            if self.is_harvest {
                let theirs: Vec<&str> = conflict.mine.iter().map(|value| value.text.as_str()).collect();
                let theirs = shorten(&theirs.join("; "), 1000).into_owned();
                flags.push(harvest_flag(
                    Some(conflict.field),
                    format!("Edited here, and changed in the repository to “{theirs}”. The edit was kept."),
                ));
                self.run.note_on(
                    &stored,
                    format!(
                        "{label} was edited here and has changed in the repository too; the \
                    edit was kept, with a question"
                    ),
                );
            } else {
                set_field(&mut merged, profile, &conflict.field, conflict.mine);
                self.run.note_on(
                    &stored,
                    format!("{label} was edited here; the file's value replaces the edit, which stays in the history"),
                );
            }
        }
        let mut change = Change::to(stored, self.collection, Verb::Imported).with_record(merged);
        change.standing.comments.extend(flags);
        Change { received: is_from_outside.then_some(Some(received)), ..change }
    }

    fn deletion(&mut self, stored: Option<Stored>, is_edited: bool) -> Option<Change> {
        let Some(stored) = stored.filter(|stored| !stored.standing.deleted) else {
            self.run.progress.marked_deleted += 1;
            return None;
        };
        let flag = harvest_flag(None, "The source has deleted this record. It was edited here, so it was kept.".into());
        if is_edited {
            self.run
                .note_on(&stored, "the source has deleted it, but it was edited here; it was kept, with a question");
        }
        let mut change = Change::to(stored, self.collection, Verb::Imported);
        if !is_edited {
            // Without a base, it comes back if the source brings it back.
            (change.standing.deleted, change.standing.imported) = (true, None);
        } else if !change.standing.comments.iter().any(|comment| comment.text == flag.text) {
            change.standing.comments.push(flag);
        }
        Some(change)
    }
}

/// What a source deleted, or an undo took back, returns when it comes again. What a person deleted does not.
fn was_deleted_by_hand(stored: &Stored) -> bool {
    let may_return = stored.standing.imported.is_none() && stored.key.is_some() && stored.verb != Verb::Deleted;
    stored.standing.deleted && !may_return
}

fn applied(incoming: Incoming, past: Past, held: &Record, profile: &Profile) -> Record {
    let Some(layout) = &incoming.layout else { return with_what_xml_cannot_say(incoming.record, held, profile) };
    updated(&without_rematched(held, (layout, &incoming.cells), past.row, profile), &incoming.record, layout, profile)
}

pub(super) fn is_own_row(incoming: &Incoming) -> bool {
    incoming.layout.as_ref().is_some_and(|layout| layout.is_own)
}

/// The values that one of our own rows was made from, if the record no longer has them.
pub(super) async fn exported_from(
    store: &Store,
    stored: &Stored,
    row: &Incoming,
    profile: &Profile,
) -> Result<Option<Record>> {
    match row.version.as_ref().filter(|wanted| **wanted != version(&stored.record, profile)) {
        Some(wanted) => store.earlier_values(stored, |record| version(record, profile) == *wanted).await,
        None => Ok(None),
    }
}

fn harvest_flag(field: Option<String>, text: String) -> Comment {
    Comment { kind: CommentKind::Flag, field, text, by: "Import".into(), at: time::readable(time::now()), open: true }
}

/// A value that is kept whole here comes back from XML in parts.
fn rejoin(received: &mut Record, whole: &Value, profile: &Profile) {
    let parts = split_lists(Record::new(vec![Value { whole: false, ..whole.clone() }]), profile).values;
    let are_its_parts =
        |run: &[Value]| run.iter().zip(&parts).all(|(one, part)| (&one.key, &one.text) == (&part.key, &part.text));
    if let Some(at) = received.values.windows(parts.len().max(1)).position(are_its_parts).filter(|_| parts.len() > 1) {
        received.values.splice(at..at + parts.len(), [whole.clone()]);
    }
}

/// Dublin Core XML has no place for local fields, authorities or marks, so their absence from it removes nothing.
fn with_what_xml_cannot_say(mut received: Record, held: &Record, profile: &Profile) -> Record {
    if received.values == held.values {
        return held.clone();
    }
    let held = split_lists(held.clone(), profile);
    held.values.iter().filter(|value| value.whole).for_each(|whole| rejoin(&mut received, whole, profile));
    let by_text: HashMap<_, _> = held.values.iter().map(|value| ((&value.key, value.text.as_str()), value)).collect();
    for value in &mut received.values {
        if let Some(same) = by_text.get(&(&value.key, value.text.as_str())).copied() {
            value.vocabulary = value.vocabulary.take().or(same.vocabulary.clone());
            value.uri = value.uri.take().or(same.uri.clone());
            value.field.clone_from(&same.field);
        }
    }
    let named: HashSet<_> = received.values.iter().map(|value| value.key.clone()).collect();
    let stays_home = |key: &Key| {
        key.term().is_none_or(|term| {
            term == Term::Thumbnail
                || profile.fields.iter().any(|field| field.term == Some(term) && !field.is_harvested())
        })
    };
    // An element that is now matched to a field takes its values along.
    let arrived = received.values.iter().filter(|value| !by_text.contains_key(&(&value.key, value.text.as_str())));
    let arrived: HashSet<String> = arrived.map(|value| value.text.clone()).collect();
    let has_moved =
        |value: &Value| split_list(&value.text).all(|part| arrived.contains(part)) || arrived.contains(&value.text);
    let kept =
        held.values.iter().filter(|value| stays_home(&value.key) && !named.contains(&value.key) && !has_moved(value));
    received.values.extend(kept.cloned());
    Record { not_applicable: held.not_applicable.clone(), ..received }
}

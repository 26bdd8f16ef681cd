//! Importing and harvesting into a collection.

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::ops::ControlFlow;
use std::sync::Arc;

use cardwright_app::model::Collection;
use cardwright_core::compound::Structure;
use cardwright_core::merge::{merge, same_fields, set_field};
use cardwright_core::view::split_lists;
use cardwright_core::workflow::{Comment, CommentKind, State};
use cardwright_core::{Profile, Record};
use cardwright_formats::sheet::{Layout, updated};
use cardwright_formats::{Incoming, Item};

use super::matcher::Matcher;
use super::sources::{Arrival, Reading, Source};
use super::{CHUNK, Run};
use crate::store::{Change, Stored, Verb};
use crate::work::identifiers::Identifiers;
use crate::{Result, time};

/// What a first reading of the files shows. A file that cannot be read fails here, before anything is written.
#[derive(Default)]
pub struct Survey {
    pub total: i64,
    /// Each sheet's file and layout.
    pub sheets: Vec<(String, Arc<Layout>)>,
    parents: HashSet<String>,
}

impl Survey {
    /// Blocks. `watch` hears the count so far, and may stop the reading.
    pub fn of(reading: &Reading, mut watch: impl FnMut(i64) -> ControlFlow<()>) -> Result<Survey> {
        let (mut survey, mut file) = (Survey::default(), String::new());
        reading.files_only().read(&mut |arrival| {
            match arrival {
                Arrival::Item(Item::File(name)) => file = name,
                Arrival::Item(Item::Sheet(layout)) if survey.sheets.len() < 100 => {
                    survey.sheets.push((file.clone(), layout))
                }
                Arrival::Item(Item::Record(incoming)) => {
                    survey.total += 1;
                    survey.parents.extend(incoming.parent);
                }
                Arrival::Item(Item::Deleted(_) | Item::Unreadable(..)) => survey.total += 1,
                _ => {}
            }
            watch(survey.total)
        })?;
        Ok(survey)
    }

    /// On another thread, while the job's page shows the count and can cancel.
    pub async fn in_job(reading: &Reading, run: &mut Run) -> Result<Survey> {
        let (reading, (sender, mut count)) = (reading.clone(), tokio::sync::watch::channel(0));
        let watch = move |total: i64| {
            if total % 1000 == 0 && sender.send(total).is_err() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let surveying = tokio::task::spawn_blocking(move || Survey::of(&reading, watch));
        while count.changed().await.is_ok() {
            run.progress.done = *count.borrow_and_update();
            run.report().await?;
        }
        run.progress.done = 0;
        surveying.await?
    }
}

pub async fn import(
    run: &mut Run,
    collection: &Arc<Collection>,
    reading: Reading,
    survey: Survey,
    approve: bool,
) -> Result<()> {
    let is_harvest = reading.sources.iter().any(|source| matches!(source, Source::Feed(..)));
    run.progress.total = (!is_harvest).then_some(survey.total);
    let matcher = Matcher::new(&run.store, collection).await?;
    let mut import = Import {
        run,
        collection,
        matcher,
        approve,
        is_harvest,
        parents: survey.parents,
        file: String::new(),
        queue: Vec::new(),
        pages: HashMap::new(),
    };
    let (mut chunks, mut orphans) = (reading.in_chunks(CHUNK), Vec::new());
    while let Some(chunk) = chunks.recv().await {
        for arrival in chunk? {
            orphans.extend(import.receive(arrival).await?);
        }
        import.write().await?;
    }
    // Pages that came before their objects; each round settles one more level.
    while !orphans.is_empty() {
        let waiting = orphans.len();
        for (key, incoming) in take(&mut orphans) {
            orphans.extend(import.enqueue(key, incoming).await?);
        }
        for (key, incoming) in if orphans.len() == waiting { take(&mut orphans) } else { Vec::new() } {
            let cause = format!(
                "no record has its parent's identifier “{}”, so it stands alone",
                incoming.parent.as_deref().unwrap_or_default()
            );
            import.run.note(None, format!("{}{}", import.file, incoming.position), cause);
            import.queue.push(Pending { key, incoming: Some(incoming), page_of: None });
        }
    }
    import.write().await
}

struct Pending {
    key: String,
    /// `None` is a deletion.
    incoming: Option<Incoming>,
    page_of: Option<(i64, i64)>,
}

struct Import<'a> {
    run: &'a mut Run,
    collection: &'a Arc<Collection>,
    matcher: Matcher,
    approve: bool,
    is_harvest: bool,
    /// The source's identifiers of its compound objects.
    parents: HashSet<String>,
    file: String,
    queue: Vec<Pending>,
    /// For each of those that has been found: its record, and how many of its pages have come.
    pages: HashMap<String, (i64, i64)>,
}

impl Import<'_> {
    /// Gives back a page whose object has not come yet.
    async fn receive(&mut self, arrival: Arrival) -> Result<Option<(String, Incoming)>> {
        self.run.progress.done +=
            i64::from(matches!(arrival, Arrival::Item(Item::Record(_) | Item::Deleted(_) | Item::Unreadable(..))));
        match arrival {
            Arrival::Item(Item::File(name)) => {
                self.file = name;
                self.matcher.next_file();
            }
            Arrival::Item(Item::Record(mut incoming)) => {
                incoming.record = split_lists(incoming.record, &self.collection.profile);
                incoming.record.within_limits()?;
                incoming.parent = incoming.parent.filter(|parent| Some(parent) != incoming.id.as_ref());
                let key = self.key(&incoming).await?;
                return self.enqueue(key, incoming).await;
            }
            Arrival::Item(Item::Deleted(id)) => {
                let key = self.key(&Incoming { id: Some(id), ..Incoming::default() }).await?;
                self.queue.push(Pending { key, incoming: None, page_of: None });
            }
            Arrival::Item(Item::Unreadable(position, cause)) => {
                self.run.progress.unreadable += 1;
                self.run.note(None, format!("{}{position}", self.file), cause);
            }
            Arrival::Item(Item::Skipped(name)) => self.run.note(None, name, "it holds no records, and was passed over"),
            Arrival::Checkpoint(feed) if !self.run.is_preview() => {
                self.settle().await?;
                self.run.store.save_feed(self.collection.id, &feed).await?;
            }
            Arrival::Item(Item::Sheet(_)) | Arrival::Checkpoint(_) | Arrival::Waiting => {}
        }
        Ok(None)
    }

    async fn key(&mut self, incoming: &Incoming) -> Result<String> {
        let (key, is_repeat) = self.matcher.key(incoming);
        // The earlier record with this key must be in the database to be found.
        if is_repeat {
            self.settle().await?;
        }
        Ok(key)
    }

    async fn enqueue(&mut self, key: String, incoming: Incoming) -> Result<Option<(String, Incoming)>> {
        let mut page_of = None;
        if let Some(parent) = &incoming.parent {
            if !self.pages.contains_key(parent) {
                self.settle().await?;
                let parent_key = Identifiers::key(parent);
                let found =
                    self.matcher.by_keys(&self.run.store, self.collection, &[&parent_key]).await?.remove(&parent_key);
                // A preview has written no object for its pages to find.
                let Some(id) = found.map(|stored| stored.id).or(self.run.is_preview().then_some(0)) else {
                    return Ok(Some((key, incoming)));
                };
                self.pages.insert(parent.clone(), (id, 0));
            }
            page_of = self.pages.get_mut(parent).map(|(id, count)| {
                *count += 1;
                (*id, *count)
            });
        }
        self.queue.push(Pending { key, incoming: Some(incoming), page_of });
        Ok(None)
    }

    async fn settle(&mut self) -> Result<()> {
        self.write().await?;
        self.run.flush().await
    }

    async fn write(&mut self) -> Result<()> {
        let (queue, store) = (take(&mut self.queue), self.run.store.clone());
        let mut existing = self
            .matcher
            .by_keys(&store, self.collection, &queue.iter().map(|pending| pending.key.as_str()).collect::<Vec<_>>())
            .await?;
        existing.values().for_each(|stored| self.matcher.claim(stored));
        let mut matched = Vec::with_capacity(queue.len());
        for pending in queue {
            let mut stored = existing.remove(&pending.key);
            if let (None, Some(incoming)) = (&stored, &pending.incoming) {
                stored = self
                    .matcher
                    .by_identifier(&store, self.collection, incoming)
                    .await?
                    .inspect(|stored| self.matcher.claim(stored));
            }
            matched.push((pending, stored));
        }
        let edited = matched
            .iter()
            .filter_map(|(_, stored)| stored.as_ref())
            .filter_map(|stored| stored.standing.imported.filter(|id| *id != stored.content));
        let bases = store.contents(&edited.collect::<Vec<_>>()).await?;
        let changes =
            matched.into_iter().filter_map(|(pending, stored)| self.change(pending, stored, &bases)).collect();
        self.run.submit(changes).await
    }

    fn change(
        &mut self,
        Pending { key, incoming, page_of }: Pending,
        stored: Option<Stored>,
        bases: &HashMap<i64, Record>,
    ) -> Option<Change> {
        // What last came from outside, if the record has been edited here since.
        let base = stored
            .as_ref()
            .and_then(|stored| bases.get(&stored.standing.imported?).filter(|base| **base != stored.record));
        let Some(incoming) = incoming else { return self.deletion(stored, base.is_some()) };
        let is_compound = incoming.id.as_ref().is_some_and(|id| self.parents.contains(id));
        let structure = incoming.structure.or(is_compound.then_some(if page_of.is_some() {
            Structure::Monograph
        } else {
            Structure::Document
        }));
        let mut change = match stored {
            None => Change {
                key: Some(key),
                received: Some(None),
                ..Change::create(self.collection, incoming.record, Verb::Imported)
            },
            // Someone put it in the bin, and the repository's saying nothing new is no reason to take it out.
            Some(stored) if self.is_harvest && stored.standing.deleted && stored.standing.imported.is_some() => {
                self.run.skip(&stored, "it was deleted here, and stays in the bin");
                return None;
            }
            Some(stored) => self.update(stored, incoming, base),
        };
        let standing = &mut change.standing;
        standing.deleted = false;
        standing.structure = standing.structure.or(structure);
        // A sheet of only some pages says nothing of their order.
        standing.page_of =
            standing.page_of.filter(|(parent, _)| page_of.is_none_or(|(other, _)| other == *parent)).or(page_of);
        change.approve_if_clean = self.approve && change.standing.state != State::Approved;
        if change.is_empty() && !change.approve_if_clean {
            self.run.progress.unchanged += 1;
            return None;
        }
        Some(change)
    }

    fn update(&mut self, stored: Stored, incoming: Incoming, base: Option<&Record>) -> Change {
        let profile = &self.collection.profile;
        // Our own sheet was made from the record as it stands, so every difference in it is meant.
        let base = base.filter(|_| incoming.layout.as_ref().is_none_or(|layout| !layout.is_own));
        let start = base.unwrap_or(&stored.record);
        let received = match &incoming.layout {
            Some(layout) => updated(start, &incoming.record, layout, profile),
            None => with_what_xml_cannot_say(incoming.record, start, profile),
        };
        if same_fields(&received, start, profile) {
            return Change::to(stored, self.collection, Verb::Imported);
        }
        let Some(base) = base else {
            let is_own_sheet = incoming.layout.is_some_and(|layout| layout.is_own);
            return Change {
                received: (!is_own_sheet).then_some(None),
                ..Change::to(stored, self.collection, Verb::Imported).with_record(received)
            };
        };
        let (mut merged, conflicts) = merge(base, &received, &stored.record, profile);
        let mut flags = Vec::new();
        for conflict in conflicts {
            let label = profile.label(&conflict.field);
            if self.is_harvest {
                let theirs: Vec<&str> = conflict.mine.iter().map(|value| value.text.as_str()).collect();
                let theirs = cardwright_core::text::shorten(&theirs.join("; "), 1000).into_owned();
                flags.push(harvest_flag(
                    Some(conflict.field),
                    format!("Edited here, and changed in the repository to “{theirs}”. The edit was kept."),
                ));
                self.run.note_on(&stored, format!("{label} was edited here and has changed in the repository too; the edit was kept and the record flagged"));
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
        Change { received: Some(Some(received)), ..change }
    }

    fn deletion(&mut self, stored: Option<Stored>, is_edited: bool) -> Option<Change> {
        let Some(stored) = stored.filter(|stored| !stored.standing.deleted) else {
            self.run.progress.marked_deleted += 1;
            return None;
        };
        let flag = harvest_flag(None, "The source has deleted this record. It was edited here, so it was kept.".into());
        if is_edited {
            self.run.note_on(&stored, "the source has deleted it, but it was edited here; it was kept and flagged");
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

fn harvest_flag(field: Option<String>, text: String) -> Comment {
    Comment { kind: CommentKind::Flag, field, text, by: "Import".into(), at: time::readable(time::now()), open: true }
}

/// Dublin Core XML has no place for local fields, authorities or marks, so their absence from it removes nothing.
fn with_what_xml_cannot_say(mut received: Record, held: &Record, profile: &Profile) -> Record {
    if received.values == held.values {
        return held.clone();
    }
    let held = split_lists(held.clone(), profile);
    let by_text: HashMap<_, _> = held.values.iter().map(|value| ((&value.key, value.text.as_str()), value)).collect();
    for value in &mut received.values {
        if let Some(same) = by_text.get(&(&value.key, value.text.as_str())).copied() {
            value.vocabulary = value.vocabulary.take().or(same.vocabulary.clone());
            value.uri = value.uri.take().or(same.uri.clone());
            value.field.clone_from(&same.field);
        }
    }
    let named: HashSet<_> = received.values.iter().map(|value| value.key.clone()).collect();
    let stays_home = |key: &cardwright_core::Key| {
        key.term().is_none_or(|term| {
            term == cardwright_core::Term::Thumbnail
                || profile.fields.iter().any(|field| field.term == Some(term) && !field.is_harvested())
        })
    };
    received
        .values
        .extend(held.values.iter().filter(|value| stays_home(&value.key) && !named.contains(&value.key)).cloned());
    Record { not_applicable: held.not_applicable.clone(), ..received }
}

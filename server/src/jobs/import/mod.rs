//! Importing and harvesting into a collection.

mod matcher;
mod reconcile;
mod survey;

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::sync::Arc;

use cardwright_core::text::counted;
use cardwright_core::view::split_lists;
use cardwright_formats::sheet::VERSION_HEADING;
use cardwright_formats::{Incoming, Item};
use cardwright_model::Collection;

pub use survey::Survey;

use self::matcher::Matcher;
use self::reconcile::{exported_from, is_own_row};
use super::sources::{Arrival, Reading, Source};
use super::{CHUNK, Run, neighbours};
use crate::Result;
use crate::outgoing::identifiers::Identifiers;

pub async fn import(
    run: &mut Run,
    collection: &Arc<Collection>,
    reading: Reading,
    survey: Survey,
    approve: bool,
) -> Result<()> {
    let is_harvest = reading.sources.iter().any(|source| matches!(source, Source::Feed(..)));
    run.progress.total = (!is_harvest).then_some(survey.total);
    let mut chunks = reading.in_chunks(CHUNK);
    let mut next = chunks.recv().await;
    let carried = next.iter().flatten().flatten().filter_map(|arrival| match arrival {
        Arrival::Item(Item::Record(incoming)) => Some(incoming.carries),
        _ => None,
    });
    let collection = &match carried.chain(survey.carries).max().filter(|_| !run.is_preview()) {
        Some(source) => neighbours::expect_source(&run.store, collection, source).await?,
        None => collection.clone(),
    };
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
        outdated_rows: 0,
        bare_compounds: 0,
    };
    let mut orphans = Vec::new();
    while let Some(chunk) = next.take() {
        for arrival in chunk? {
            orphans.extend(import.receive(arrival).await?);
        }
        import.write().await?;
        next = chunks.recv().await;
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
    import.write().await?;
    if import.bare_compounds > 0 {
        let cause = "a sheet does not say which rows are their pages, so each row is a record of its own. CONTENTdm's XML \
            export keeps the pages with their object";
        import.run.note(None, counted(import.bare_compounds, "compound object"), cause);
    }
    if import.outdated_rows > 0 {
        let cause = format!(
            "changed here after the sheet was exported. Those changes stay, and only the cells edited in the sheet \
            apply. To apply every cell, delete the column “{VERSION_HEADING}”"
        );
        import.run.note(None, counted(import.outdated_rows, "record"), cause);
    }
    Ok(())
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
    /// Rows with a cell that was passed over, since it still holds what has been changed here.
    outdated_rows: i64,
    /// CONTENTdm's compound objects in its tab-delimited export, which does not say which rows are their pages.
    bare_compounds: i64,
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
                let is_foreign_row = incoming.layout.as_ref().is_some_and(|layout| !layout.is_own);
                let names_compound = || incoming.record.values.iter().any(|value| value.text.ends_with(".cpd"));
                self.bare_compounds += i64::from(is_foreign_row && names_compound());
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
            .filter(|(pending, _)| !pending.incoming.as_ref().is_some_and(is_own_row))
            .filter_map(|(_, stored)| stored.as_ref())
            .filter_map(|stored| stored.standing.imported.filter(|id| *id != stored.content));
        let mut imported = store.contents(&edited.collect::<Vec<_>>()).await?;
        let held = matched.iter().filter_map(|(_, stored)| stored.as_ref()).filter(|_| self.approve);
        let superseded = held.filter_map(|stored| stored.standing.approved.filter(|id| *id != stored.content));
        let approved = store.contents(&superseded.collect::<Vec<_>>()).await?;
        let mut changes = Vec::with_capacity(matched.len());
        for (pending, stored) in matched {
            let base = match (&stored, pending.incoming.as_ref().filter(|incoming| is_own_row(incoming))) {
                (None, _) => None,
                (Some(stored), Some(row)) => exported_from(&store, stored, row, &self.collection.profile).await?,
                (Some(stored), None) => {
                    stored.standing.imported.and_then(|id| imported.remove(&id)).filter(|base| *base != stored.record)
                }
            };
            let approved = stored.as_ref().and_then(|stored| approved.get(&stored.standing.approved?));
            changes.extend(self.change(pending, stored, base.as_ref(), approved));
        }
        self.run.submit(changes).await
    }
}

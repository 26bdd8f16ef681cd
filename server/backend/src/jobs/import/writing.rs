//! Matching the records that have gathered, and handing their changes to the job.

use std::collections::HashSet;
use std::mem::take;

use cardwright_core::Record;
use cardwright_core::text::{is_digits, shorten};
use cardwright_formats::error::Position;
use cardwright_formats::sheet::Layout;

use super::identity::identifiers;
use super::likeness::telling_change;
use super::matcher::Match;
use super::reconcile::{Past, exported_from, is_own_row};
use super::{Import, Object, Pending};
use crate::Result;
use crate::store::{SourceRow, Stored};

/// A narrow sheet of corrections does not become the sheet that a record goes home in.
fn takes_over(new: &Layout, old: &Layout) -> bool {
    let headings: HashSet<&str> = new.headings().collect();
    new.columns.len() >= old.columns.len()
        || old.headings().filter(|heading| headings.contains(heading)).count() * 4 >= old.columns.len() * 3
}

impl Import<'_> {
    pub(super) async fn write(&mut self) -> Result<()> {
        let (queue, store) = (take(&mut self.queue), self.run.store.clone());
        let matches = self.matcher.find(self.collection, &queue).await?;
        let held = || queue.iter().zip(&matches).filter_map(|(pending, found)| Some((pending, found.stored.as_ref()?)));
        let from_outside = held().filter(|(pending, _)| !pending.incoming.as_ref().is_some_and(is_own_row));
        let edited: Vec<i64> = from_outside
            .filter_map(|(_, stored)| stored.standing.imported.filter(|id| *id != stored.content))
            .collect();
        let superseded = held()
            .filter_map(|(_, stored)| stored.standing.approved.filter(|id| self.approve && *id != stored.content));
        let rows: Vec<i64> =
            held().filter(|(pending, _)| pending.identity.row_hash.is_some()).map(|(_, stored)| stored.id).collect();
        let approved = store.contents(&superseded.collect::<Vec<_>>()).await?;
        let (mut imported, rows) = (store.contents(&edited).await?, store.source_rows(&rows).await?);
        store.load_sheets(rows.values().map(|row| row.sheet).collect::<Vec<_>>(), &mut self.sheets).await?;

        let (mut changes, mut kept_rows) = (Vec::with_capacity(queue.len()), Vec::new());
        for (mut pending, found) in queue.into_iter().zip(matches) {
            self.remark_on(&pending, &found);
            let Match { stored, key, is_sure, .. } = found;
            let base = match (&stored, pending.incoming.as_ref().filter(|incoming| is_own_row(incoming))) {
                (None, _) => None,
                (Some(stored), Some(row)) => exported_from(&store, stored, row, &self.collection.profile).await?,
                (Some(stored), None) => {
                    stored.standing.imported.and_then(|id| imported.remove(&id)).filter(|base| *base != stored.record)
                }
            };
            if let Some((stored, incoming)) = stored.as_ref().zip(pending.incoming.as_ref()).filter(|_| !is_sure) {
                self.remark_on_replacement(stored, base.as_ref().unwrap_or(&stored.record), &incoming.record);
            }
            let old_row = stored.as_ref().and_then(|stored| rows.get(&stored.id));
            let old_layout = old_row.and_then(|row| self.sheets.get(&row.sheet)).map(|sheet| sheet.layout.clone());
            let past = Past {
                base: base.as_ref(),
                approved: stored.as_ref().and_then(|stored| approved.get(&stored.standing.approved?)),
                row: old_layout.as_deref().zip(old_row.map(|row| &row.cells[..])),
            };
            let row = source_row(&mut pending, stored.as_ref(), past.row.map(|(layout, _)| layout))
                .filter(|row| Some(row) != old_row);
            let id = stored.as_ref().filter(|stored| !stored.standing.deleted).map(|stored| stored.id);
            match self.change(pending, key, stored, past) {
                Some(mut change) if change.before.is_none() => {
                    change.source_row = row;
                    changes.push(change);
                }
                change => {
                    kept_rows.extend(id.or(change.as_ref().and_then(|change| change.id())).zip(row));
                    changes.extend(change);
                }
            }
        }
        self.run.submit(changes).await?;
        if kept_rows.is_empty() { Ok(()) } else { store.keep_source_rows(kept_rows).await }
    }

    /// A number or a link may have been used for another item, and nothing can tell that from a correction.
    fn remark_on_replacement(&mut self, stored: &Stored, last_imported: &Record, incoming: &Record) {
        if let Some((what, old, new)) = telling_change(last_imported, incoming).filter(|_| !stored.standing.deleted) {
            let (old, new) = (shorten(&old, 80), shorten(&new, 80));
            let cause = format!(
                "its {what} “{old}” became “{new}”, from a row with its number or link. If that is another item, undo this"
            );
            self.run.note_on(stored, cause);
        }
    }

    /// Notes where a compound object went, and any record that was doubtfully its own.
    fn remark_on(&mut self, pending: &Pending, found: &Match) {
        let Some(incoming) = &pending.incoming else { return };
        if let Some(object @ Object::Queued) = incoming.id.as_ref().and_then(|id| self.objects.get_mut(id)) {
            *object =
                found.stored.as_ref().map_or(Object::Filed(found.key.clone()), |stored| Object::Found(stored.id, 0));
        }
        let unique = pending.identity.plain.as_ref().map(|(_, text, _)| text.as_str());
        let shared = unique.or(incoming.id.as_deref()).or_else(|| identifiers(&incoming.record).next());
        if let Some(((id, title), shared)) = found.passed_over.clone().zip(shared) {
            let what = if is_digits(shared) {
                "row number".to_owned()
            } else {
                format!("identifier, “{}”", shorten(shared, 80))
            };
            let cause = format!(
                "“{}” has the same {what}, but seems to be another item, so it was added beside it. If it is a correction, \
                undo this and join the sheet by that column",
                shorten(incoming.record.title().unwrap_or_default(), 80)
            );
            self.run.note(Some(id), title, cause);
        }
        if let Some((id, title)) = found.namesake.clone() {
            let cause = "a row has this title but other values, and nothing identifies it, so it was added beside it. \
                If it is a correction, delete one of the two";
            self.run.note(Some(id), title, cause);
        }
    }
}

fn source_row(pending: &mut Pending, stored: Option<&Stored>, old: Option<&Layout>) -> Option<SourceRow> {
    let (sheet, hash, incoming) = (pending.sheet?, pending.identity.row_hash?, pending.incoming.as_mut()?);
    let Position::Row(number) = incoming.position else { return None };
    let is_home = old.is_none_or(|old| incoming.layout.as_ref().is_some_and(|new| takes_over(new, old)));
    // A record that is here needs its cells again, to find the values whose column has been matched otherwise.
    let cells = if stored.is_some() { incoming.cells.clone() } else { take(&mut incoming.cells) };
    is_home.then_some(SourceRow { sheet, number: number.cast_signed(), hash, cells })
}

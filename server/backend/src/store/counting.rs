//! What a write adds to the counts of marks, values and headings.

use cardwright_core::Record;
use cardwright_core::text::fold;
use foldhash::HashMap;
use sqlx::SqliteConnection;

use super::commit::insert;
use super::{Prepared, Stored, index, to_json, values};
use crate::Result;

/// A record before and after a change.
pub(super) struct Turnover {
    before: Option<Stored>,
    /// `None` leaves the values as they were.
    record: Option<Record>,
    collection: i64,
    is_deleted: bool,
    marks: String,
}

impl Turnover {
    /// The change is left without its old and new values.
    pub fn take_from(Prepared { change, index, .. }: &mut Prepared) -> Turnover {
        let (collection, is_deleted) = (change.standing.collection, change.standing.deleted);
        Turnover {
            before: change.before.take(),
            record: change.record.take(),
            collection,
            is_deleted,
            marks: index.marks.clone(),
        }
    }
}

#[derive(Default)]
pub(super) struct Counting {
    tallies: HashMap<i64, HashMap<String, i64>>,
    headings: HashMap<(&'static str, i64), HashMap<String, Heading>>,
    values: values::Counts,
}

#[derive(Default)]
struct Heading {
    count: i64,
    authority: Option<(Option<String>, String)>,
}

fn counter<'a, T: Default>(counters: &'a mut HashMap<String, T>, key: &str) -> Option<&'a mut T> {
    if !counters.contains_key(key) {
        counters.insert(key.into(), T::default());
    }
    counters.get_mut(key)
}

impl Counting {
    pub fn of(turnovers: Vec<Turnover>) -> Counting {
        let mut counting = Counting::default();
        for Turnover { before, record, collection, is_deleted, marks } in &turnovers {
            let place = |before: &Stored| (before.standing.collection, before.standing.deleted);
            let is_recounted = record.is_some() || before.as_ref().map(place) != Some((*collection, *is_deleted));
            if let Some(before) = before {
                let values = Some(&before.record).filter(|_| is_recounted && !before.standing.deleted);
                counting.add(before.standing.collection, &before.marks, values, -1);
            }
            let values = record.as_ref().or(before.as_ref().map(|before| &before.record));
            counting.add(*collection, marks, values.filter(|_| is_recounted && !is_deleted), 1);
        }
        counting
    }

    fn add(&mut self, collection: i64, marks: &str, record: Option<&Record>, step: i64) {
        let tallies = self.tallies.entry(collection).or_default();
        marks.lines().for_each(|mark| counter(tallies, mark).into_iter().for_each(|count| *count += step));
        let Some(record) = record else { return };
        self.values.add(collection, record, step);
        for (kind, text, value) in index::headings(record) {
            let Some(heading) = counter(self.headings.entry((kind, collection)).or_default(), text) else { continue };
            heading.count += step;
            if let Some(uri) = value.uri.as_ref().filter(|_| step > 0 && value.text.trim() == text) {
                heading.authority = Some((value.vocabulary.clone(), uri.clone()));
            }
        }
    }

    pub async fn write(self, db: &mut SqliteConnection) -> Result<()> {
        let tallies = self
            .tallies
            .into_iter()
            .flat_map(|(collection, tallies)| tallies.into_iter().map(move |(mark, count)| (collection, mark, count)));
        let adding = " ON CONFLICT DO UPDATE SET count = count + excluded.count";
        insert(
            db,
            "INSERT INTO tallies ",
            tallies.filter(|(.., count)| *count != 0).collect(),
            adding,
            |mut row, (collection, mark, count)| {
                row.push_bind(collection).push_bind(mark).push_bind(count);
            },
        )
        .await?;
        self.values.write(db).await?;

        let headings = self
            .headings
            .into_iter()
            .flat_map(|(place, headings)| headings.into_iter().map(move |(text, heading)| (place, text, heading)));
        let changed = headings.filter(|(.., heading)| heading.count != 0 || heading.authority.is_some());
        let mut headings: Vec<_> =
            changed.map(|((kind, collection), text, heading)| (kind, fold(&text), text, collection, heading)).collect();
        headings.sort_unstable_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        let lessened = headings.iter().filter(|(.., heading)| heading.count < 0);
        let lessened: Vec<_> =
            lessened.map(|(kind, folded, text, collection, _)| (kind, folded, text, collection)).collect();
        let lessened = (!lessened.is_empty()).then(|| to_json(&lessened)).transpose()?;
        let adding = " ON CONFLICT DO UPDATE SET count = count + excluded.count,
            vocabulary = coalesce(excluded.vocabulary, vocabulary), uri = coalesce(excluded.uri, uri)";
        insert(db, "INSERT INTO headings ", headings, adding, |mut row, (kind, folded, text, collection, heading)| {
            let (vocabulary, uri) = heading.authority.unzip();
            row.push_bind(kind)
                .push_bind(folded)
                .push_bind(text)
                .push_bind(collection)
                .push_bind(heading.count)
                .push_bind(vocabulary.flatten())
                .push_bind(uri);
        })
        .await?;
        if let Some(lessened) = lessened {
            let sql = "DELETE FROM headings WHERE count <= 0 AND (kind, folded, text, collection_id) IN
                (SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3 FROM json_each(?))";
            sqlx::query(sql).bind(lessened).execute(db).await?;
        }
        Ok(())
    }
}

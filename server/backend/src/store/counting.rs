//! What a write adds to the counts of marks, values and headings.

use cardwright_core::text::fold;
use foldhash::HashMap;
use sqlx::SqliteConnection;

use super::countable::Countable;
use super::inserting::insert;
use super::{Prepared, Stored, to_json, values};
use crate::Result;

/// A record before and after a change.
pub(super) struct Turnover {
    before: Option<Box<Stored>>,
    /// `None` leaves the values as they were.
    values: Option<Countable>,
    collection: i64,
    is_deleted: bool,
    marks: String,
}

impl Turnover {
    /// The change is left without its old values.
    pub fn take_from(Prepared { change, index, countable, .. }: &mut Prepared) -> Turnover {
        let (collection, is_deleted) = (change.standing.collection, change.standing.deleted);
        Turnover {
            before: change.before.take().map(Box::new),
            values: countable.take(),
            collection,
            is_deleted,
            marks: index.marks.clone(),
        }
    }

    /// Its old values, unless they are counted where they were.
    fn old_values(&self) -> Option<Countable> {
        let has_moved = |before: &Stored| {
            (before.standing.collection, before.standing.deleted) != (self.collection, self.is_deleted)
        };
        let before = self.before.as_deref().filter(|before| self.values.is_some() || has_moved(before))?;
        Some(Countable::of(&before.record))
    }
}

/// Rows that are ready to write, so that the writer waits for none of the counting.
pub(super) struct Counting {
    tallies: Vec<(i64, String, i64)>,
    values: Vec<values::CountRow>,
    headings: Vec<HeadingRow>,
}

struct HeadingRow {
    kind: String,
    folded: String,
    text: String,
    collection: i64,
    count: i64,
    vocabulary: Option<String>,
    uri: Option<String>,
}

/// With the last vocabulary and authority that it was given.
type HeadingCount<'a> = (i64, [&'a str; 2]);

#[derive(Default)]
struct Counters<'a> {
    /// By all of a record's marks together, since many records have the same.
    marks: HashMap<(i64, &'a str), i64>,
    /// The count, and the last record that added to it, since a record's value counts once.
    values: HashMap<(i64, [&'a str; 3]), (i64, usize)>,
    /// By collection, kind and text.
    headings: HashMap<(i64, [&'a str; 2]), HeadingCount<'a>>,
    records: usize,
}

impl<'a> Counters<'a> {
    fn add(&mut self, collection: i64, marks: &'a str, countable: Option<&'a Countable>, step: i64) {
        *self.marks.entry((collection, marks)).or_default() += step;
        let Some(countable) = countable else { return };
        self.records += 1;
        for value in countable.values() {
            let (count, last) = self.values.entry((collection, value)).or_default();
            if std::mem::replace(last, self.records) != self.records {
                *count += step;
            }
        }
        for [kind, text, vocabulary, uri] in countable.headings() {
            let (count, authority) = self.headings.entry((collection, [kind, text])).or_default();
            *count += step;
            if step > 0 && !uri.is_empty() {
                *authority = [vocabulary, uri];
            }
        }
    }

    /// In their tables' order.
    fn into_rows(self) -> Counting {
        let mut tallies: HashMap<(i64, &str), i64> = HashMap::default();
        for ((collection, marks), count) in self.marks {
            marks.lines().for_each(|mark| *tallies.entry((collection, mark)).or_default() += count);
        }
        let tallies = tallies.into_iter().filter(|(_, count)| *count != 0);
        let tallies = tallies.map(|((collection, mark), count)| (collection, mark.into(), count)).collect();

        let changed = self.values.into_iter().filter(|(_, (count, _))| *count != 0);
        let mut values: Vec<values::CountRow> = changed
            .map(|((collection, [key, text, manner]), (count, _))| {
                (collection, key.into(), text.into(), manner.into(), count)
            })
            .collect();
        values.sort_unstable();

        let filled = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let changed = self.headings.into_iter().filter(|(_, (count, [_, uri]))| *count != 0 || !uri.is_empty());
        let mut headings: Vec<HeadingRow> = changed
            .map(|((collection, [kind, text]), (count, [vocabulary, uri]))| HeadingRow {
                kind: kind.into(),
                folded: fold(text),
                text: text.into(),
                collection,
                count,
                vocabulary: filled(vocabulary),
                uri: filled(uri),
            })
            .collect();
        headings.sort_unstable_by(|a, b| (&a.kind, &a.folded).cmp(&(&b.kind, &b.folded)));
        Counting { tallies, values, headings }
    }
}

impl Counting {
    pub fn of(turnovers: &[Turnover]) -> Counting {
        let old_values: Vec<Option<Countable>> = turnovers.iter().map(Turnover::old_values).collect();
        let mut counters = Counters::default();
        for (Turnover { before, values, collection, is_deleted, marks }, old) in turnovers.iter().zip(&old_values) {
            if let Some(Stored { standing, marks, .. }) = before.as_deref() {
                counters.add(standing.collection, marks, old.as_ref().filter(|_| !standing.deleted), -1);
            }
            counters.add(*collection, marks, values.as_ref().or(old.as_ref()).filter(|_| !is_deleted), 1);
        }
        counters.into_rows()
    }

    pub async fn write(self, db: &mut SqliteConnection) -> Result<()> {
        let adding = " ON CONFLICT DO UPDATE SET count = count + excluded.count";
        insert(db, "INSERT INTO tallies ", self.tallies, adding, |row, (collection, mark, count)| {
            row.push_bind(collection).push_bind(mark).push_bind(count);
        })
        .await?;
        values::write(db, self.values).await?;

        let lessened = self.headings.iter().filter(|heading| heading.count < 0);
        let lessened: Vec<_> =
            lessened.map(|heading| (&heading.kind, &heading.folded, &heading.text, heading.collection)).collect();
        let lessened = (!lessened.is_empty()).then(|| to_json(&lessened)).transpose()?;
        let adding = " ON CONFLICT DO UPDATE SET count = count + excluded.count,
            vocabulary = coalesce(excluded.vocabulary, vocabulary), uri = coalesce(excluded.uri, uri)";
        insert(db, "INSERT INTO headings ", self.headings, adding, |row, heading| {
            let HeadingRow { kind, folded, text, collection, count, vocabulary, uri } = heading;
            row.push_bind(kind).push_bind(folded).push_bind(text).push_bind(collection).push_bind(count);
            row.push_bind(vocabulary).push_bind(uri);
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

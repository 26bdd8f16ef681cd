//! Each collection's short values with their counts, kept up by every write, so that listing them reads no record.
//!
//! Values are counted as they are stored. Which field shows them, and how a list splits, is the profile's to say.

use std::collections::{BTreeSet, HashMap};

use cardwright_core::neighbours::{DateHabits, MANY, UsualYears};
use cardwright_core::text::as_composed;
use cardwright_core::view::entries;
use cardwright_core::{Key, Neighbours, Profile, Record, Value};
use cardwright_decisions::derived::countable::{in_manner, is_counted};
use cardwright_decisions::derived::counting::CountRow;
use cardwright_model::{Collection, DistinctValue, Filter};
use sqlx::SqliteConnection;

use super::inserting::insert;
use super::{Scope, Store, to_json};
use crate::Result;

const MOST_SHARED_TITLES: i64 = 200;
const MOST_NAMES: i64 = 200_000;

pub(super) async fn write(db: &mut SqliteConnection, rows: Vec<CountRow>) -> Result<()> {
    let lessened: Vec<_> = rows.iter().filter(|row| row.4 < 0).collect();
    let lessened = (!lessened.is_empty()).then(|| to_json(&lessened)).transpose()?;
    let adding = " ON CONFLICT DO UPDATE SET count = count + excluded.count";
    insert(db, "INSERT INTO counted_values ", rows, adding, |row, (collection, key, text, manner, count)| {
        row.push_bind(collection).push_bind(key).push_bind(text).push_bind(manner).push_bind(count);
    })
    .await?;
    if let Some(lessened) = lessened {
        let sql = "DELETE FROM counted_values WHERE count <= 0 AND (collection_id, term, text, manner) IN
                (SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3 FROM json_each(?))";
        sqlx::query(sql).bind(lessened).execute(db).await?;
    }
    Ok(())
}

/// Whether a value under this key could stand in the field.
fn could_show(profile: &Profile, key: &Key, field: &str) -> bool {
    let own = profile.field(field).and_then(|field| field.term).map(|term| term.element().unwrap_or(term));
    let probe = Record::new(vec![Value::new(key.clone(), "x")]);
    key.term().is_some_and(|term| own == Some(term.element().unwrap_or(term)))
        || entries(&probe, profile).iter().any(|entry| entry.field_id(profile) == field)
}

impl Store {
    /// A field's distinct values in the whole collection, unless they are of a kind that is not counted.
    pub async fn counted_values(&self, collection: &Collection, field: &str) -> Result<Option<Vec<DistinctValue>>> {
        let profile = collection.profile.clone();
        if !profile.blank_value(field).is_some_and(|blank| is_counted(&blank.key)) {
            return Ok(None);
        }
        let sql = "WITH RECURSIVE terms (term) AS (
                SELECT min(term) FROM counted_values WHERE collection_id = ?1 UNION ALL
                SELECT (SELECT min(term) FROM counted_values WHERE collection_id = ?1 AND term > terms.term)
                FROM terms WHERE term IS NOT NULL)
            SELECT term FROM terms WHERE term IS NOT NULL";
        let names: Vec<String> = sqlx::query_scalar(sql).bind(collection.id).fetch_all(self.reader()).await?;
        let mut stored = Vec::new();
        for (name, key) in names.iter().filter_map(|name| Some((name, Key::parse(name)?))) {
            if could_show(&profile, &key, field) {
                // One row of JSON crosses from SQLite's thread far sooner than a row for each value.
                let sql = "SELECT json_group_array(json_array(text, manner, count)) FROM counted_values
                    WHERE collection_id = ? AND term = ?";
                let rows: String = sqlx::query_scalar(sql)
                    .bind(collection.id)
                    .bind(name)
                    .fetch_one(self.searching().await?.db())
                    .await?;
                stored.push((key, rows));
            }
        }
        let field = field.to_owned();
        self.compute(move || shown_in(&field, &profile, stored).map(Some)).await?
    }

    /// What the collection's records, as they are now, say of each other.
    pub async fn survey_neighbours(&self, collection: &Collection) -> Result<Neighbours> {
        let sql = "SELECT text FROM counted_values WHERE collection_id = ? AND term = 'title' AND count >= ?
            ORDER BY count DESC, text LIMIT ?";
        let titles = sqlx::query_scalar(sql).bind(collection.id).bind(MANY).bind(MOST_SHARED_TITLES);
        let titles: Vec<String> = titles.fetch_all(self.reader()).await?;
        let sql =
            "SELECT text, count FROM counted_values WHERE collection_id = ? AND term IN ('date', 'created', 'issued')
            AND (length(text) = 7 OR (length(text) <= 10 AND text NOT GLOB '[0-9][0-9][0-9][0-9]*'))";
        let dates: Vec<(String, i64)> = sqlx::query_as(sql).bind(collection.id).fetch_all(self.reader()).await?;
        let mut habits = DateHabits::default();
        dates.iter().for_each(|(text, count)| habits.add(text, *count));
        let titles: BTreeSet<String> = titles.iter().map(|title| title.trim().to_owned()).collect();
        let tallies = self.tallies(&Scope::new(collection.id, Filter::default())).await?;
        let years = tallies.under("year:").filter_map(|(year, count)| Some((year.parse().ok()?, count))).collect();
        Ok(Neighbours {
            usual_years: UsualYears::of(&years),
            common_notes: tallies.common_notes(),
            ..habits.conclude(titles, collection.profile.neighbours.source)
        })
    }

    /// Each creator and contributor as it is stored, with its number of records.
    pub(crate) async fn counted_names(&self, collection: i64) -> Result<Vec<(String, i64)>> {
        let sql = "SELECT json_group_array(json_array(text, count)) FROM (SELECT text, count FROM counted_values
            WHERE collection_id = ? AND term IN ('creator', 'contributor') LIMIT ?)";
        let query = sqlx::query_scalar::<_, String>(sql).bind(collection).bind(MOST_NAMES);
        super::from_json(&query.fetch_one(self.searching().await?.db()).await?)
    }

    /// Keeps what was learnt. The caller checks again the records that it affects, and then marks the collection checked.
    pub async fn learn_neighbours(&self, collection: i64, neighbours: &Neighbours) -> Result<()> {
        let sql = "UPDATE collections SET settings = json_set(settings, '$.tailoring.neighbours', json(?)),
                migrated_version = migrated_version + (migrated_version = version),
                version = version + 1 WHERE id = ?";
        self.execute(sqlx::query(sql).bind(to_json(neighbours)?).bind(collection)).await.map(drop)
    }
}

fn shown_in(field: &str, profile: &Profile, stored: Vec<(Key, String)>) -> Result<Vec<DistinctValue>> {
    let mut found: HashMap<String, DistinctValue> = HashMap::new();
    for (key, rows) in stored {
        for (text, manner, count) in super::from_json::<Vec<(String, String, i64)>>(&rows)? {
            let record = Record::new(vec![in_manner(&key, &manner, text)]);
            let mut own = entries(&record, profile);
            own.retain(|entry| entry.field_id(profile) == field);
            own.sort_by_key(|entry| entry.text);
            own.dedup_by_key(|entry| entry.text);
            for entry in own {
                let own =
                    found.entry(as_composed(entry.text).into()).or_insert_with_key(|text| DistinctValue::unused(text));
                own.add_uses(entry.value, count);
            }
        }
    }
    Ok(found.into_values().collect())
}

//! What harvesters see.

use cardwright_core::Record;
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, SqliteConnection};

use super::commit::insert;
use super::{Store, from_json, to_json};
use crate::Result;

pub struct Published {
    pub id: i64,
    pub collection: i64,
    pub datestamp: i64,
    pub is_deleted: bool,
    pub is_page: bool,
    body: Option<String>,
}

impl Published {
    /// `None` for a deletion, and where bodies were not asked for.
    pub fn record(&self) -> Result<Option<Record>> {
        self.body.as_deref().map(from_json).transpose()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub record: Option<i64>,
    pub collection: Option<i64>,
    pub from: Option<i64>,
    pub until: Option<i64>,
    pub after: i64,
    pub without_pages: bool,
    pub with_bodies: bool,
}

/// What one set should show of one record from now on.
pub(super) struct Publication {
    pub record: i64,
    pub collection: i64,
    pub content: Option<i64>,
    pub is_page: bool,
}

pub(super) async fn write(db: &mut SqliteConnection, rows: Vec<Publication>, now: i64) -> Result<()> {
    let (live, gone): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.content.is_some());
    // Only what was once published can be deleted, and a deletion keeps its date.
    let gone: Vec<(i64, i64)> = gone.into_iter().map(|row| (row.record, row.collection)).collect();
    if !gone.is_empty() {
        let sql = "UPDATE published SET content_id = NULL, datestamp = ? WHERE content_id IS NOT NULL
            AND (record_id, collection_id) IN (SELECT value ->> 0, value ->> 1 FROM json_each(?))";
        sqlx::query(sql).bind(now).bind(to_json(&gone)?).execute(&mut *db).await?;
    }
    let ids: Vec<i64> = live.iter().map(|row| row.record).collect();
    if !ids.is_empty() {
        // A record that is published anew has one current row, whatever sets it has been in.
        let sql = "UPDATE published SET is_current = 0 WHERE record_id IN (SELECT value FROM json_each(?))";
        sqlx::query(sql).bind(to_json(&ids)?).execute(&mut *db).await?;
    }
    insert(db, "REPLACE INTO published ", live, "", |mut row, Publication { record, collection, content, is_page }| {
        row.push_bind(record)
            .push_bind(collection)
            .push_bind(content)
            .push_bind(now)
            .push_bind(true)
            .push_bind(is_page);
    })
    .await
}

impl Store {
    /// In order of record id, which never changes, so that no page of a harvest can skip a record.
    pub async fn published(&self, selection: &Selection, limit: i64) -> Result<Vec<Published>> {
        let mut query = QueryBuilder::new("SELECT record_id, collection_id, datestamp, content_id IS NULL, is_page, ");
        query.push(if selection.with_bodies { "(SELECT body FROM revisions WHERE id = p.content_id)" } else { "NULL" });
        query.push(" FROM published p WHERE record_id > ").push_bind(selection.after);
        let conditions = [
            ("record_id =", selection.record),
            ("collection_id =", selection.collection),
            ("datestamp >=", selection.from),
            ("datestamp <=", selection.until),
        ];
        for (test, number) in conditions.into_iter().filter_map(|(test, number)| Some((test, number?))) {
            query.push(format!(" AND {test} ")).push_bind(number);
        }
        query.push(if selection.collection.is_none() { " AND is_current" } else { "" });
        query.push(if selection.without_pages { " AND NOT is_page" } else { "" });
        query.push(" ORDER BY record_id LIMIT ").push_bind(limit);
        let published = |row: &SqliteRow| {
            Ok(Published {
                id: row.try_get(0)?,
                collection: row.try_get(1)?,
                datestamp: row.try_get(2)?,
                is_deleted: row.try_get(3)?,
                is_page: row.try_get(4)?,
                body: row.try_get(5)?,
            })
        };
        query.build().fetch_all(self.reader()).await?.iter().map(published).collect()
    }

    /// Nothing can have been published before this.
    pub async fn earliest_datestamp(&self) -> Result<Option<i64>> {
        Ok(sqlx::query_scalar("SELECT made_at FROM revisions ORDER BY id LIMIT 1")
            .fetch_optional(self.reader())
            .await?)
    }
}

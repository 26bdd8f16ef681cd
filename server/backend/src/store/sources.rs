//! The sheets that records came from, and each record's row there.

use std::collections::HashMap;
use std::sync::Arc;

use cardwright_formats::sheet::Layout;
use sqlx::SqliteConnection;

use super::inserting::insert;
use super::{Store, from_json, to_json};
use crate::Result;

#[derive(Clone, Debug, PartialEq)]
pub struct SourceRow {
    pub sheet: i64,
    pub number: i64,
    pub hash: i64,
    /// With any rows that continue it.
    pub cells: Vec<Vec<String>>,
}

pub struct SourceSheet {
    pub name: String,
    pub layout: Arc<Layout>,
}

pub(super) async fn write(db: &mut SqliteConnection, rows: Vec<(i64, SourceRow)>) -> Result<()> {
    let rows =
        rows.into_iter().map(|(record, row)| Ok((record, to_json(&row.cells)?, row))).collect::<Result<Vec<_>>>()?;
    insert(db, "REPLACE INTO source_rows ", rows, "", |values, (record, cells, row)| {
        values.push_bind(record).push_bind(row.sheet).push_bind(row.number).push_bind(row.hash).push_bind(cells);
    })
    .await
}

impl Store {
    /// The id of this sheet, which is the same each time that it comes under this name and is matched alike.
    pub async fn keep_sheet(&self, collection: i64, name: &str, layout: &Layout) -> Result<i64> {
        let (layout, mut writing) = (to_json(layout)?, self.write().await?);
        let sql = "SELECT id FROM source_sheets WHERE collection_id = ? AND name = ? AND layout = ?";
        let known =
            sqlx::query_scalar(sql).bind(collection).bind(name).bind(&layout).fetch_optional(writing.db()).await?;
        let id = match known {
            Some(id) => id,
            None => {
                let sql = "INSERT INTO source_sheets (collection_id, name, layout) VALUES (?, ?, ?) RETURNING id";
                sqlx::query_scalar(sql).bind(collection).bind(name).bind(&layout).fetch_one(writing.db()).await?
            }
        };
        writing.commit().await.map(|()| id)
    }

    /// Adds to `known` any of these sheets that it lacks.
    pub async fn load_sheets(
        &self,
        ids: impl IntoIterator<Item = i64>,
        known: &mut HashMap<i64, SourceSheet>,
    ) -> Result<()> {
        for id in ids {
            if let std::collections::hash_map::Entry::Vacant(entry) = known.entry(id) {
                let query = sqlx::query_as("SELECT name, layout FROM source_sheets WHERE id = ?").bind(id);
                let (name, layout): (String, String) = query.fetch_one(self.reader()).await?;
                entry.insert(SourceSheet { name, layout: from_json(&layout)? });
            }
        }
        Ok(())
    }

    /// The sheets that this collection's records have rows in, the one with the most rows first.
    pub async fn source_sheet_ids(&self, collection: i64) -> Result<Vec<i64>> {
        let sql = "SELECT s.sheet_id FROM source_rows s CROSS JOIN records r ON r.id = s.record_id
            WHERE r.collection_id = ? AND r.marks NOT LIKE 'bin%' GROUP BY s.sheet_id ORDER BY count(*) DESC, s.sheet_id";
        Ok(sqlx::query_scalar(sql).bind(collection).fetch_all(self.reader()).await?)
    }

    pub async fn has_source_sheet(&self, collection: i64) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM source_sheets WHERE collection_id = ?)";
        Ok(sqlx::query_scalar(sql).bind(collection).fetch_one(self.reader()).await?)
    }

    pub async fn source_rows(&self, records: &[i64]) -> Result<HashMap<i64, SourceRow>> {
        let sql = "SELECT record_id, sheet_id, number, hash, cells FROM source_rows WHERE record_id IN (SELECT value \
            FROM json_each(?))";
        let rows: Vec<(i64, i64, i64, i64, String)> =
            sqlx::query_as(sql).bind(to_json(records)?).fetch_all(self.reader()).await?;
        let row = |(record, sheet, number, hash, cells): (_, _, _, _, String)| {
            Ok((record, SourceRow { sheet, number, hash, cells: from_json(&cells)? }))
        };
        rows.into_iter().map(row).collect()
    }

    /// The collection's records whose rows have these hashes, each with its hash, the oldest first.
    pub async fn records_by_row(&self, collection: i64, hashes: &[i64]) -> Result<Vec<(i64, i64)>> {
        let sql = "SELECT s.hash, r.id FROM source_rows s CROSS JOIN records r ON r.id = s.record_id
            WHERE s.hash IN (SELECT value FROM json_each(?)) AND r.collection_id = ? ORDER BY r.id";
        Ok(sqlx::query_as(sql).bind(to_json(hashes)?).bind(collection).fetch_all(self.reader()).await?)
    }

    /// For records that an import leaves as they are.
    pub async fn keep_source_rows(&self, rows: Vec<(i64, SourceRow)>) -> Result<()> {
        let mut writing = self.write_in_turn().await?;
        write(writing.db(), rows).await?;
        writing.commit().await
    }
}

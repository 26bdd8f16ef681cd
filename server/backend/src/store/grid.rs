//! What the grid remembers and asks.

use cardwright_model::grid::Column;
use sqlx::AssertSqlSafe;

use super::scans::HAS_PICTURE;
use super::{Store, from_json, to_json};
use crate::Result;

impl Store {
    pub async fn grid_columns(&self, user: i64, collection: i64) -> Result<Option<Vec<Column>>> {
        let query = sqlx::query_scalar("SELECT columns FROM grid_columns WHERE user_id = ? AND collection_id = ?");
        let stored: Option<String> = query.bind(user).bind(collection).fetch_optional(self.reader()).await?;
        stored.as_deref().map(from_json).transpose()
    }

    pub async fn keep_grid_columns(&self, user: i64, collection: i64, columns: &[Column]) -> Result<()> {
        let query = sqlx::query("REPLACE INTO grid_columns VALUES (?, ?, ?)").bind(user).bind(collection);
        self.execute(query.bind(to_json(columns)?)).await.map(drop)
    }

    pub async fn those_with_scans(&self, records: &[i64]) -> Result<Vec<i64>> {
        let sql =
            format!("SELECT r.id FROM records r WHERE r.id IN (SELECT value FROM json_each(?)) AND {HAS_PICTURE}");
        Ok(sqlx::query_scalar(AssertSqlSafe(sql)).bind(to_json(records)?).fetch_all(self.reader()).await?)
    }
}

//! Each collection's figures, day by day.

use cardwright_model::Figures;

use super::{Store, from_json, to_json};
use crate::{Result, time};

impl Store {
    /// The first figures are kept for good, so that even the first day's work shows.
    pub(crate) async fn keep_figures(&self, collection: i64, figures: &Figures) -> Result<()> {
        let sql = "SELECT counts FROM figures WHERE collection_id = ? ORDER BY day DESC, is_day_end DESC LIMIT 1";
        let last: Option<String> = sqlx::query_scalar(sql).bind(collection).fetch_optional(self.reader()).await?;
        let counts = to_json(figures)?;
        if last.as_ref().map_or(figures.items == 0, |last| *last == counts) {
            return Ok(());
        }
        let query =
            sqlx::query("REPLACE INTO figures VALUES (?, ?, ?, ?)").bind(collection).bind(time::day(time::now()));
        self.execute(query.bind(last.is_some()).bind(counts)).await.map(drop)
    }

    /// The earliest first. A day on which nothing changed has none.
    pub async fn figures(&self, collection: i64) -> Result<Vec<(String, Figures)>> {
        let sql = "SELECT day, counts FROM figures WHERE collection_id = ? ORDER BY day, is_day_end";
        let rows: Vec<(String, String)> = sqlx::query_as(sql).bind(collection).fetch_all(self.reader()).await?;
        rows.into_iter().map(|(day, counts)| Ok((day, from_json(&counts)?))).collect()
    }
}

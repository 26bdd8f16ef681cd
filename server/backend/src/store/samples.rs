//! Drawing records at random, and keeping which they were.

use cardwright_model::{Filter, RandomSample, Verdict};

use super::{Scope, Store, from_json, to_json};
use crate::{Error, Result, time};

#[derive(sqlx::FromRow)]
struct SampleRow {
    id: i64,
    collection_id: i64,
    made_at: i64,
    revision_id: i64,
    filter: String,
    population: i64,
    records: String,
}

impl Store {
    /// Returns the sample's id, unless the filter lets no record through.
    pub(crate) async fn draw_sample(&self, collection: i64, filter: &Filter, size: i64) -> Result<Option<i64>> {
        let revision = self.latest_revision().await?;
        let scope = Scope::new(collection, Filter { unchanged_since: Some(revision), ..filter.clone() });
        let scope = self.without_patterns(&scope).await?;
        let mut query = scope.select("r.id", "", 0)?;
        query.push(" ORDER BY random() LIMIT ").push_bind(size);
        let ids: Vec<i64> = query.build_query_scalar().fetch_all(self.searching().await?.db()).await?;
        if ids.is_empty() {
            return Ok(None);
        }
        let (population, _) = self.count(&scope, i64::MAX).await?;
        let mut writing = self.write().await?;
        let query = sqlx::query_scalar("INSERT INTO samples VALUES (NULL, ?, ?, ?, ?, ?, ?) RETURNING id");
        let query = query.bind(collection).bind(time::now()).bind(revision).bind(to_json(&filter.pairs())?);
        let id = query.bind(population).bind(to_json(&ids)?).fetch_one(writing.db()).await?;
        writing.commit().await.map(|()| Some(id))
    }

    /// As it was drawn: its records have no titles yet, and are all unread.
    pub(crate) async fn sample(&self, id: i64) -> Result<RandomSample> {
        let row = sqlx::query_as("SELECT * FROM samples WHERE id = ?").bind(id).fetch_optional(self.reader()).await?;
        let row: SampleRow = row.ok_or_else(|| Error::NotFound("such sample".into()))?;
        Ok(RandomSample {
            id: row.id,
            collection: row.collection_id,
            day: time::day(row.made_at),
            filter: Filter::from_pairs(&from_json::<Vec<_>>(&row.filter)?),
            population: row.population,
            revision: row.revision_id,
            records: from_json::<Vec<i64>>(&row.records)?
                .into_iter()
                .map(|id| (id, String::new(), Verdict::Unread))
                .collect(),
        })
    }

    /// The ids of a collection's latest samples, the newest first.
    pub(crate) async fn latest_samples(&self, collection: i64) -> Result<Vec<i64>> {
        let query = sqlx::query_scalar("SELECT id FROM samples WHERE collection_id = ? ORDER BY id DESC LIMIT 5");
        Ok(query.bind(collection).fetch_all(self.reader()).await?)
    }
}

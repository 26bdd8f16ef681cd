//! The hosts that gave no answer when a collection's links were last checked.

use cardwright_decisions::CollectionId;

use super::Store;
use crate::Result;

impl Store {
    /// Each host, with a sentence on it.
    pub async fn silent_hosts(&self, collection: CollectionId) -> Result<Vec<(String, String)>> {
        let query = sqlx::query_as("SELECT host, said FROM silent_hosts WHERE collection_id = ? ORDER BY host");
        Ok(query.bind(collection.0).fetch_all(self.reader()).await?)
    }

    pub(crate) async fn put_silent_hosts(&self, collection: CollectionId, hosts: &[(String, String)]) -> Result<()> {
        let mut writing = self.write().await?;
        sqlx::query("DELETE FROM silent_hosts WHERE collection_id = ?")
            .bind(collection.0)
            .execute(writing.db())
            .await?;
        let sql = "INSERT INTO silent_hosts SELECT ?, value ->> 0, value ->> 1 FROM json_each(?)";
        sqlx::query(sql).bind(collection.0).bind(super::to_json(&hosts)?).execute(writing.db()).await?;
        writing.commit().await
    }
}

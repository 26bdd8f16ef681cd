//! What a new version of the program must do to a database that an older one wrote, beyond its migrations.

use cardwright_core::Record;
use cardwright_core::publication::is_usual;
use cardwright_core::workflow::Exposure;
use cardwright_model::Collection;
use sqlx::SqliteConnection;

use super::{Store, from_json, to_json};
use crate::{Result, time};

/// A hash of the code and data that findings, the search index and harvested records are made from.
const ENGINE: &str = env!("CARDWRIGHT_ENGINE");

impl Store {
    /// If another version made what is derived from the records, marks every collection to be checked again.
    pub(super) async fn notice_upgrade(&self) -> Result<()> {
        // Rights are judged by the year.
        let engine = format!("{ENGINE} {}", time::this_year());
        let last_engine = || sqlx::query_scalar::<_, String>("SELECT value FROM settings WHERE name = 'engine'");
        if last_engine().fetch_optional(self.reader()).await?.as_ref() == Some(&engine) {
            return Ok(());
        }
        let mut writing = self.write().await?;
        match last_engine().fetch_optional(writing.db()).await? {
            Some(last) if last == engine => return Ok(()),
            Some(_) => {}
            None => {
                for collection in self.collections().await?.iter().filter(|collection| !is_usual(&collection.profile)) {
                    note_exposures(writing.db(), collection).await?;
                }
            }
        }
        sqlx::query("UPDATE collections SET checked = 0").execute(writing.db()).await?;
        sqlx::query("REPLACE INTO settings VALUES ('engine', ?)").bind(engine).execute(writing.db()).await?;
        writing.commit().await
    }
}

/// Version 0.1.0 did not note what an approval made public. It is taken to be what the collection shows now.
async fn note_exposures(db: &mut SqliteConnection, collection: &Collection) -> Result<()> {
    let sql = "SELECT v.id, c.body FROM revisions v JOIN revisions c ON c.id = v.standing ->> 'approved'
        WHERE v.id > ? AND v.standing ->> 'collection' = ? ORDER BY v.id LIMIT 500";
    let mut after = 0;
    loop {
        let rows: Vec<(i64, String)> = sqlx::query_as(sql).bind(after).bind(collection.id).fetch_all(&mut *db).await?;
        let Some((last, ..)) = rows.last() else { break };
        after = *last;
        for (revision, body) in rows {
            let exposure = Exposure::of(&from_json::<Record>(&body)?, &collection.profile);
            if !exposure.is_usual() {
                let noting = sqlx::query(
                    "UPDATE revisions SET standing = json_set(standing, '$.exposure', json(?)) WHERE id = ?",
                );
                noting.bind(to_json(&exposure)?).bind(revision).execute(&mut *db).await?;
            }
        }
    }
    let sql = "UPDATE published SET exposure = (SELECT v.standing -> 'exposure' FROM records r
        JOIN revisions v ON v.id = r.revision_id WHERE r.id = published.record_id) WHERE collection_id = ?";
    sqlx::query(sql).bind(collection.id).execute(db).await?;
    Ok(())
}

//! Taking records out of the database for good, and their text out of its file.

use std::collections::BTreeSet;
use std::time::Duration;

use cardwright_decisions::{CollectionId, RevisionId};
use cardwright_model::{Count, Losses};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqliteConnection};

use super::revising::LAST_REVISION_ID;
use super::starts::LAST_RECORD_ID;
use super::{Store, Transaction};
use crate::{Error, Result, time};

const NAMED: i64 = 12;

/// The records of collection `?1`. With a revision `?2`, only those that were in its trash by then, and their pages.
const DOOMED: &str = "WITH RECURSIVE doomed (id) AS (
    SELECT id FROM records WHERE collection_id = ?1 AND (?2 IS NULL OR (marks LIKE 'bin%' AND revision_id <= ?2))
    UNION SELECT r.id FROM doomed JOIN records r ON r.parent_id = doomed.id)";

/// For the records in `temp.erased`. `?1` is their collection, and `?2` the present moment.
const RECORDS: [&str; 17] = [
    "CREATE TEMP TABLE concerned AS SELECT DISTINCT job_id AS id FROM revisions WHERE record_id IN erased AND job_id NOT NULL",
    // Harvesters must learn that what they hold is gone.
    "UPDATE published SET content_id = NULL, digest = NULL, exposure = NULL, datestamp = ?2, sequence = live.sequence
        FROM (SELECT record_id, (SELECT max(sequence) FROM published) + row_number() OVER () AS sequence
            FROM published WHERE record_id IN erased AND content_id NOT NULL) live
        WHERE published.record_id = live.record_id AND content_id NOT NULL",
    "UPDATE tallies SET count = count - (SELECT count(*) FROM erased) WHERE collection_id = ?1 AND mark = 'bin'",
    "UPDATE collections SET settings = json_remove(settings, '$.own_record') WHERE settings ->> 'own_record' IN erased",
    "DELETE FROM search WHERE rowid IN erased",
    "DELETE FROM scans WHERE record_id IN erased",
    "DELETE FROM source_rows WHERE record_id IN erased",
    "DELETE FROM replaced_rows WHERE record_id IN erased",
    "DELETE FROM reservations WHERE record_id IN erased",
    "DELETE FROM job_records WHERE record_id IN erased",
    // A line of a report may quote a row without naming its record.
    "DELETE FROM job_problems WHERE record_id IN erased OR (record_id IS NULL AND job_id IN concerned)",
    "DELETE FROM revisions WHERE record_id IN erased",
    "DELETE FROM records WHERE id IN erased",
    "DELETE FROM concerned WHERE EXISTS (SELECT 1 FROM revisions WHERE job_id = concerned.id)",
    "INSERT INTO concerned SELECT undone_by FROM jobs WHERE id IN concerned AND undone_by NOT NULL",
    "UPDATE jobs SET description = 'A job whose records are gone for good', source = NULL, next_page = NULL,
        progress = json_remove(progress, '$.steps', '$.error') WHERE id IN concerned",
    UNUSED_SHEETS,
];

const UNUSED_SHEETS: &str = "DELETE FROM source_sheets WHERE collection_id = ?1
    AND id NOT IN (SELECT sheet_id FROM source_rows UNION SELECT sheet_id FROM replaced_rows WHERE sheet_id NOT NULL)";

/// An import's preview has samples of the records and of the file.
pub(super) const PREVIEWS: [&str; 8] = [
    // A sample's filter holds what was searched for.
    "DELETE FROM samples WHERE collection_id = ?1",
    // The way back from a job holds what was searched for.
    "UPDATE jobs SET next_page = substr(next_page, 1, instr(next_page, '?') - 1) WHERE instr(next_page, '?')",
    // A record may have been in another collection when its link was matched.
    "DELETE FROM link_plans",
    "DELETE FROM service_answers",
    "DELETE FROM knowledge WHERE collection_id = ?1 AND NOT is_dismissal AND topic IN ('spelling', 'name')",
    "DELETE FROM job_problems WHERE job_id IN (SELECT id FROM jobs WHERE collection_id = ?1 AND kind = 'preview')",
    "DELETE FROM job_records WHERE job_id IN (SELECT id FROM jobs WHERE collection_id = ?1 AND kind = 'preview')",
    "UPDATE jobs SET progress = '{}', state = 'cancelled', cancel = 1 WHERE collection_id = ?1 AND kind = 'preview'",
];

/// All else that collection `?1` has. Records that were moved out of it keep their history and their rows.
const COLLECTION: [&str; 20] = [
    "DELETE FROM job_problems WHERE job_id IN (SELECT id FROM jobs WHERE collection_id = ?1)",
    "DELETE FROM job_records WHERE job_id IN (SELECT id FROM jobs WHERE collection_id = ?1)",
    "UPDATE jobs SET collection_id = NULL, description = 'A job in a collection that has been deleted', progress = '{}',
        source = NULL, next_page = NULL, undone = 1 WHERE collection_id = ?1",
    "UPDATE jobs SET description = 'Move to a collection that has been deleted'
        WHERE description = (SELECT 'Move to ' || name FROM collections WHERE id = ?1)",
    "UPDATE records SET origin_id = NULL WHERE origin_id = ?1",
    "DELETE FROM tallies WHERE collection_id = ?1",
    "DELETE FROM knowledge WHERE collection_id = ?1",
    "DELETE FROM silent_hosts WHERE collection_id = ?1",
    "DELETE FROM headings WHERE collection_id = ?1",
    "DELETE FROM counted_values WHERE collection_id = ?1",
    "DELETE FROM activity WHERE collection_id = ?1",
"DELETE FROM figures WHERE collection_id = ?1",
    "DELETE FROM feeds WHERE collection_id = ?1",
    "DELETE FROM templates WHERE collection_id = ?1",
    "DELETE FROM reservations WHERE collection_id = ?1",
    "DELETE FROM grid_columns WHERE collection_id = ?1",
    "DELETE FROM hub_visits WHERE collection_id = ?1",
    "UPDATE users SET collections = (SELECT json_group_array(value) FROM json_each(users.collections) WHERE value != ?1)
        WHERE collections NOT NULL",
    "UPDATE collections SET state = 'deleted', name = '', settings = '{}', version = version + 1 WHERE id = ?1",
    // Only a deletion notice needs the set's name. No slug begins so.
    "UPDATE collections SET slug = '#' || id WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM published WHERE collection_id = ?1)",
];

/// Each statement may use `?1` and `?2`.
pub(super) async fn run_each(db: &mut SqliteConnection, statements: &[&'static str], first: i64) -> Result<()> {
    for sql in statements {
        sqlx::query(*sql).bind(first).bind(time::now()).execute(&mut *db).await?;
    }
    Ok(())
}

/// The index keeps what is deleted until its segments are merged, and the file until it is rewritten.
pub(super) async fn purge_index(db: &mut SqliteConnection) -> Result<()> {
    run_each(db, &["INSERT INTO search (search) VALUES ('optimize')", "UPDATE erasing SET is_unfinished = 1"], 0).await
}

impl Transaction {
    /// The links of the records that are marked as sharing theirs.
    pub(crate) async fn shared_links(&mut self) -> Result<BTreeSet<i64>> {
        let query = sqlx::query_scalar("SELECT url_hash FROM records WHERE url_shared AND url_hash NOT NULL");
        Ok(query.fetch_all(self.db()).await?.into_iter().collect())
    }
}

impl Store {
    /// Of deleting a collection, or with `only_trash` of emptying its trash.
    pub async fn losses(&self, collection: i64, only_trash: bool) -> Result<Losses> {
        let watermark = self.latest_revision().await?;
        let sql = format!(
            "{DOOMED} SELECT count(*), count(parent_id), (SELECT count(*) FROM scans WHERE record_id IN doomed),
                (SELECT count(content_id) FROM published WHERE record_id IN doomed),
                (SELECT json_group_array(title) FROM (SELECT title FROM records WHERE id IN doomed
                    ORDER BY parent_id NOT NULL, id LIMIT {NAMED}))
            FROM records WHERE id IN doomed"
        );
        let query = sqlx::query_as(AssertSqlSafe(sql)).bind(collection).bind(only_trash.then_some(watermark));
        let (records, pages, pictures, published, titles): (i64, i64, i64, i64, String) =
            query.fetch_one(self.searching().await?.db()).await?;
        let records = Count { items: records - pages, pages };
        Ok(Losses { records, pictures, published, titles: super::from_json(&titles)?, watermark })
    }

    /// A connection for work on the whole file. Without an index on each reference, checking them would read every
    /// revision for each one that goes; and what is sorted or copied may not fit in memory.
    async fn own_connection(&self) -> Result<SqliteConnection> {
        let options = SqliteConnectOptions::new().filename(&self.0.path).foreign_keys(false);
        Ok(options.busy_timeout(Duration::from_secs(60)).disable_statement_logging().connect().await?)
    }

    /// Erases what was in a collection's trash by that revision, or else the whole collection. Returns how many records.
    pub(crate) async fn erase_records(&self, collection: CollectionId, trash: Option<RevisionId>) -> Result<i64> {
        // Other writers wait in line for this, where SQLite's own lock would turn them away.
        let _writer = self.0.writer.acquire().await?;
        let mut db = self.own_connection().await?;
        let mut writing = db.begin_with("BEGIN IMMEDIATE").await?;
        let remembering = format!(
            "UPDATE erasing SET last_record = {LAST_RECORD_ID}, last_revision = {LAST_REVISION_ID},
                first_made_at = coalesce(first_made_at, (SELECT made_at FROM revisions ORDER BY id LIMIT 1));
            CREATE TEMP TABLE erased (id INTEGER PRIMARY KEY)"
        );
        sqlx::raw_sql(AssertSqlSafe(remembering)).execute(&mut *writing).await?;
        let listing = sqlx::query(AssertSqlSafe(format!("{DOOMED} INSERT INTO erased SELECT id FROM doomed")));
        let listed = listing.bind(collection.0).bind(trash.map(|seen| seen.0)).execute(&mut *writing).await?;
        run_each(&mut writing, &RECORDS, collection.0).await?;
        run_each(&mut writing, &PREVIEWS, collection.0).await?;
        if trash.is_none() {
            run_each(&mut writing, &COLLECTION, collection.0).await?;
        }
        purge_index(&mut writing).await?;
        writing.commit().await?;
        db.close().await?;
        Ok(listed.rows_affected().cast_signed())
    }

    /// Writes the file anew if anything has been erased, so that nothing of that stays in its free space or its log.
    pub async fn finish_erasing(&self) -> Result<()> {
        if !sqlx::query_scalar("SELECT is_unfinished FROM erasing").fetch_one(self.reader()).await? {
            return Ok(());
        }
        let _writer = self.0.writer.acquire().await?;
        let mut db = self.own_connection().await?;
        sqlx::raw_sql("PRAGMA auto_vacuum = INCREMENTAL; VACUUM").execute(&mut db).await?;
        let is_blocked: bool = sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&mut db).await?;
        if is_blocked {
            return Err(Error::refused(
                "it is erased, but another program is reading the database, so its file may still hold the text. \
                Restart Cardwright to finish",
            ));
        }
        sqlx::query("UPDATE erasing SET is_unfinished = 0").execute(&mut db).await?;
        Ok(db.close().await?)
    }
}

//! Reading records and their revisions.

use std::collections::HashMap;
use std::sync::LazyLock;

use cardwright_core::Record;
use cardwright_core::workflow::{Counts, Standing};
use cardwright_decisions::{RecordId, RevisionId};
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow, Row, SqliteExecutor};

use super::patches::{self, BODY};
use super::revising::{LAST_REVISION_ID, load_objects};
use super::{Revision, Store, Stored, deltas, from_json, from_name, to_json};
use crate::{Error, Result};

pub(super) static STORED: LazyLock<String> = LazyLock::new(|| {
    format!(
        "r.id, r.source_key, r.revision_id, v.content_id, {BODY} AS body, v.standing, r.url_shared, r.changed_at,
        v.author_id, v.job_id, v.action, r.url_hash, r.marks, r.errors, r.warnings, r.counted"
    )
});
pub(super) const WITH_CONTENT: &str =
    "CROSS JOIN revisions v ON v.id = r.revision_id CROSS JOIN revisions c ON c.id = v.content_id";

#[derive(FromRow)]
struct RecordRow<'a> {
    id: i64,
    source_key: Option<String>,
    revision_id: i64,
    content_id: i64,
    body: &'a str,
    standing: &'a str,
    url_shared: bool,
    changed_at: i64,
    author_id: Option<i64>,
    job_id: Option<i64>,
    action: &'a str,
    url_hash: Option<i64>,
    marks: String,
    errors: i64,
    warnings: i64,
    counted: String,
}

pub(super) fn stored(row: &SqliteRow) -> Result<Stored> {
    let row = RecordRow::from_row(row)?;
    Ok(Stored {
        id: row.id,
        key: row.source_key,
        revision: row.revision_id,
        content: row.content_id,
        record: patches::decode(row.body)?,
        standing: from_json(row.standing)?,
        url_shared: row.url_shared,
        changed_at: row.changed_at,
        author: row.author_id,
        job: row.job_id,
        verb: from_name(row.action)?,
        url_hash: row.url_hash,
        marks: row.marks,
        counts: Counts { errors: row.errors, warnings: row.warnings, notes: 0 },
        counted: row.counted,
    })
}

pub(super) fn selecting(condition: &'static str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!("SELECT {} FROM records r {WITH_CONTENT} WHERE {condition}", *STORED))
}

pub(super) async fn by_ids(db: impl SqliteExecutor<'_>, ids: &[i64]) -> Result<Vec<Stored>> {
    let rows =
        sqlx::query(selecting("r.id IN (SELECT value FROM json_each(?))")).bind(to_json(ids)?).fetch_all(db).await?;
    rows.iter().map(stored).collect()
}

/// Of every record below these, at any level.
pub(super) const PAGE_IDS: &str = "WITH RECURSIVE pages (id) AS (
        SELECT id FROM records WHERE parent_id IN (SELECT value FROM json_each(?))
        UNION SELECT r.id FROM pages JOIN records r ON r.parent_id = pages.id)
    SELECT id FROM pages";

const REVISION: &str = "SELECT v.id, v.record_id, v.previous_id, v.content_id, v.action, u.name AS author,
    j.description AS job, v.made_at, v.standing, v.erased
    FROM revisions v LEFT JOIN users u ON u.id = v.author_id LEFT JOIN jobs j ON j.id = v.job_id";

#[derive(FromRow)]
struct RevisionRow<'a> {
    id: i64,
    record_id: i64,
    previous_id: Option<i64>,
    content_id: i64,
    action: &'a str,
    author: Option<String>,
    job: Option<String>,
    made_at: i64,
    standing: &'a str,
    erased: Option<&'a str>,
}

fn revision(row: &SqliteRow) -> Result<Revision> {
    let row = RevisionRow::from_row(row)?;
    Ok(Revision {
        id: row.id,
        record_id: row.record_id,
        previous: row.previous_id,
        content: row.content_id,
        verb: from_name(row.action)?,
        author: row.author,
        job: row.job,
        made_at: row.made_at,
        erased: row.erased.map(from_name).transpose()?,
        standing: from_json(row.standing)?,
    })
}

impl Store {
    pub async fn record(&self, id: i64) -> Result<Stored> {
        match self.records(&[id]).await?.pop() {
            Some(stored) => Ok(stored),
            None => self.reserved(id).await?.ok_or_else(|| Error::NotFound(format!("record {id}"))),
        }
    }

    pub async fn records(&self, ids: &[i64]) -> Result<Vec<Stored>> {
        by_ids(self.reader(), ids).await
    }

    /// Where a move has left two records with one key, those in the trash come first.
    pub async fn records_by_key(&self, collection: i64, keys: &[&str]) -> Result<Vec<Stored>> {
        let query = sqlx::query(selecting("r.collection_id = ? AND r.source_key IN (SELECT value FROM json_each(?))"));
        let mut found = query
            .bind(collection)
            .bind(to_json(keys)?)
            .fetch_all(self.reader())
            .await?
            .iter()
            .map(stored)
            .collect::<Result<Vec<_>>>()?;
        found.sort_by_key(|stored| !stored.standing.deleted);
        Ok(found)
    }

    /// The standing of a compound object, and of each that it is a page of.
    pub async fn lineage(&self, object: i64) -> Result<Vec<Standing>> {
        let mut known = HashMap::new();
        load_objects(&mut *self.reader().acquire().await?, vec![object], &mut known).await?;
        Ok(known.into_values().collect())
    }

    /// In order, with those in the trash.
    pub async fn pages(&self, parent: i64) -> Result<Vec<Stored>> {
        let rows = sqlx::query(selecting("r.parent_id = ?")).bind(parent).fetch_all(self.reader()).await?;
        let mut pages = rows.iter().map(stored).collect::<Result<Vec<_>>>()?;
        pages.sort_by_key(|page| (page.standing.page_of, page.id));
        Ok(pages)
    }

    /// Each live page's id, title and standing, in order, without the cost of its transcript.
    pub async fn page_titles(&self, parent: i64) -> Result<Vec<(i64, String, Standing)>> {
        let sql = "SELECT r.id, r.title, v.standing FROM records r JOIN revisions v ON v.id = r.revision_id WHERE \
            r.parent_id = ?";
        let rows: Vec<(i64, String, String)> = sqlx::query_as(sql).bind(parent).fetch_all(self.reader()).await?;
        let mut pages = rows
            .into_iter()
            .map(|(id, title, standing)| Ok((id, title, from_json::<Standing>(&standing)?)))
            .collect::<Result<Vec<_>>>()?;
        pages.retain(|(.., standing)| !standing.deleted);
        pages.sort_by_key(|(id, _, standing)| (standing.page_of, *id));
        Ok(pages)
    }

    pub async fn revisions(&self, ids: &[i64]) -> Result<Vec<Revision>> {
        let sql = AssertSqlSafe(format!("{REVISION} WHERE v.id IN (SELECT value FROM json_each(?))"));
        sqlx::query(sql).bind(to_json(ids)?).fetch_all(self.reader()).await?.iter().map(revision).collect()
    }

    /// The values that one of this record's revisions had.
    pub async fn values_at(&self, record: i64, revision: i64) -> Result<(i64, Record)> {
        if revision == 0
            && let Some(start) = self.reserved(record).await?
        {
            return Ok((0, start.record));
        }
        let sql = AssertSqlSafe(format!(
            "SELECT c.id, {BODY} FROM revisions v JOIN revisions c ON c.id = v.content_id WHERE v.id = ? AND v.record_id = ?"
        ));
        let found: Option<(i64, Option<String>)> =
            sqlx::query_as(sql).bind(revision).bind(record).fetch_optional(self.reader()).await?;
        let (content, body) =
            found.ok_or_else(|| Error::NotFound(format!("revision {revision} of record {record}")))?;
        Ok((content, self.decode(content, body.as_deref()).await?))
    }

    async fn decode(&self, content: i64, body: Option<&str>) -> Result<Record> {
        match body {
            Some(body) => patches::decode(body),
            None => from_json(&deltas::rebuild(self.reader(), content).await?),
        }
    }

    /// By the ids of the revisions that hold them.
    pub async fn contents(&self, ids: &[i64]) -> Result<HashMap<i64, Record>> {
        let sql = AssertSqlSafe(format!(
            "SELECT id, {BODY} AS body FROM revisions c WHERE id IN (SELECT value FROM json_each(?)) AND id = content_id"
        ));
        let rows = sqlx::query(sql).bind(to_json(ids)?).fetch_all(self.reader()).await?;
        let mut contents = HashMap::with_capacity(rows.len());
        for row in &rows {
            let id = row.try_get("id")?;
            contents.insert(id, self.decode(id, row.try_get("body")?).await?);
        }
        Ok(contents)
    }

    /// A record's revisions, the newest first.
    pub async fn history(&self, latest: i64) -> Result<Vec<Revision>> {
        self.histories(&[RevisionId(latest)]).await
    }

    /// These revisions and all that led to them, the newest first.
    pub(crate) async fn histories(&self, latest: &[RevisionId]) -> Result<Vec<Revision>> {
        let sql = format!(
            "WITH RECURSIVE line (id) AS (SELECT value FROM json_each(?)
                UNION ALL SELECT previous_id FROM revisions JOIN line USING (id) WHERE previous_id IS NOT NULL)
            {REVISION} WHERE v.id IN line ORDER BY v.id DESC"
        );
        sqlx::query(AssertSqlSafe(sql))
            .bind(to_json(latest)?)
            .fetch_all(self.reader())
            .await?
            .iter()
            .map(revision)
            .collect()
    }

    /// Whether a request made one of a record's revisions after the one that its sender saw, in a job that stands or in none.
    pub(crate) async fn has_written(&self, request: i64, seen: RevisionId, latest: RevisionId) -> Result<bool> {
        let sql = "WITH RECURSIVE line (previous_id, request, job_id) AS (
                SELECT previous_id, request, job_id FROM revisions WHERE id = ?1 AND id > ?2
                UNION ALL SELECT v.previous_id, v.request, v.job_id
                FROM line JOIN revisions v ON v.id = line.previous_id AND v.id > ?2)
            SELECT EXISTS (SELECT 1 FROM line LEFT JOIN jobs j ON j.id = job_id WHERE line.request = ?3 AND j.undone IS NOT 1)";
        Ok(sqlx::query_scalar(sql).bind(latest.0).bind(seen.0).bind(request).fetch_one(self.reader()).await?)
    }

    /// The pages below an object at every level, each object's in order, with those in the trash.
    pub(crate) async fn all_pages(&self, object: RecordId) -> Result<Vec<Stored>> {
        let ids: Vec<i64> = sqlx::query_scalar(PAGE_IDS).bind(to_json(&[object])?).fetch_all(self.reader()).await?;
        let mut pages = self.records(&ids).await?;
        pages.sort_by_key(|page| (page.standing.page_of, page.id));
        Ok(pages)
    }

    /// How many live records have each of these links.
    pub(crate) async fn link_holders(&self, hashes: &[i64]) -> Result<HashMap<i64, i64>> {
        let sql =
            "SELECT url_hash, count(*) FROM records WHERE url_hash IN (SELECT value FROM json_each(?)) GROUP BY 1";
        Ok(sqlx::query_as(sql)
            .bind(to_json(hashes)?)
            .fetch_all(self.searching().await?.db())
            .await?
            .into_iter()
            .collect())
    }

    pub(crate) async fn last_record(&self) -> Result<RecordId> {
        Ok(RecordId(sqlx::query_scalar("SELECT coalesce(max(id), 0) FROM records").fetch_one(self.reader()).await?))
    }

    /// The latest of a record's earlier values that pass a test.
    pub async fn earlier_values(&self, stored: &Stored, test: impl Fn(&Record) -> bool) -> Result<Option<Record>> {
        let mut contents: Vec<i64> =
            self.history(stored.revision).await?.iter().map(|revision| revision.content).collect();
        contents.dedup();
        for content in contents.into_iter().filter(|content| *content != stored.content) {
            let (_, record) = self.values_at(stored.id, content).await?;
            if test(&record) {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }

    /// For each record that a job changed: its id, its revision before the job, and the job's last revision of it.
    pub async fn changed_by_job(&self, job: i64, after: i64, limit: i64) -> Result<Vec<(i64, Option<i64>, i64)>> {
        let sql = "SELECT record_id, (SELECT previous_id FROM revisions WHERE id = first), last FROM (
            SELECT record_id, min(id) AS first, max(id) AS last FROM revisions INDEXED BY revisions_by_job
            WHERE job_id = ? AND record_id > ? AND action != 'received' GROUP BY record_id ORDER BY record_id LIMIT ?)";
        Ok(sqlx::query_as(sql).bind(job).bind(after).bind(limit).fetch_all(self.reader()).await?)
    }

    pub async fn made_at(&self, records: &[i64]) -> Result<HashMap<i64, i64>> {
        if records.is_empty() {
            return Ok(HashMap::new());
        }
        let sql = "SELECT record_id, min(made_at) FROM revisions
            WHERE previous_id IS NULL AND record_id IN (SELECT value FROM json_each(?)) GROUP BY record_id";
        Ok(sqlx::query_as(sql).bind(to_json(records)?).fetch_all(self.reader()).await?.into_iter().collect())
    }

    /// The records that a person has last typed in or submitted, the latest first.
    pub(crate) async fn records_worked_on(&self, person: i64, limit: i64) -> Result<Vec<i64>> {
        let sql = "SELECT record_id FROM (SELECT id, record_id FROM revisions WHERE author_id = ? AND job_id IS NULL
                AND action IN ('created', 'edited', 'submitted') ORDER BY id DESC LIMIT 50000)
            GROUP BY record_id ORDER BY max(id) DESC LIMIT ?";
        Ok(sqlx::query_scalar(sql).bind(person).bind(limit).fetch_all(self.searching().await?.db()).await?)
    }

    /// Any revision made from now on has a greater id.
    pub async fn latest_revision(&self) -> Result<i64> {
        Ok(sqlx::query_scalar(AssertSqlSafe(format!("SELECT {LAST_REVISION_ID}"))).fetch_one(self.reader()).await?)
    }
}

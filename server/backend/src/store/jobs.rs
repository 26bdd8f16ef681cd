//! The record of background jobs.

use std::collections::HashSet;
use std::fs::File;
use std::path::PathBuf;

use cardwright_decisions::{CollectionId, JobId, RevisionId};
use cardwright_model::{Job, JobKind, JobState, Problem, Progress};
use sqlx::AssertSqlSafe;

use super::inserting::insert;
use super::{Store, from_json, from_name, lock_file, name_of, to_json};
use crate::{Error, Result, time};

const JOB: &str = "SELECT j.id, collection_id, kind, description, u.name AS author, started_at, state, progress, undone,
    EXISTS (SELECT 1 FROM revisions WHERE job_id = j.id) OR EXISTS (SELECT 1 FROM scans WHERE job_id = j.id) AS has_changes,
    EXISTS (SELECT 1 FROM job_records WHERE job_id = j.id AND kind = 'left') AS is_partly_undone, next_page
    FROM jobs j LEFT JOIN users u ON u.id = j.author_id";

#[derive(sqlx::FromRow)]
struct JobRow {
    id: i64,
    collection_id: Option<i64>,
    kind: String,
    description: String,
    author: Option<String>,
    started_at: i64,
    state: String,
    progress: String,
    undone: bool,
    has_changes: bool,
    is_partly_undone: bool,
    next_page: Option<String>,
}

fn job(row: JobRow) -> Result<Job> {
    Ok(Job {
        id: row.id,
        collection: row.collection_id,
        kind: from_name(&row.kind)?,
        description: row.description,
        author: row.author,
        started: time::readable(row.started_at),
        state: from_name(&row.state)?,
        progress: from_json(&row.progress)?,
        undone: row.undone,
        has_revisions: row.has_changes,
        is_partly_undone: row.is_partly_undone,
        next_page: row.next_page,
    })
}

pub(crate) struct NewJob<'a> {
    pub collection: Option<i64>,
    pub kind: JobKind,
    pub description: &'a str,
    pub author: Option<i64>,
    pub next_page: Option<&'a str>,
    pub request: Option<i64>,
}

/// Held while a job runs. The system frees it if the process dies, which is how others can tell.
pub struct JobLock {
    pub id: i64,
    path: PathBuf,
    _file: File,
}

impl Drop for JobLock {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

impl Store {
    fn job_lock_path(&self, id: i64) -> PathBuf {
        self.beside(&format!("-job{id}"))
    }

    /// Marks as interrupted the jobs whose process has died.
    pub(super) async fn notice_interruptions(&self) -> Result<()> {
        for id in sqlx::query_scalar("SELECT id FROM jobs WHERE state = 'running'").fetch_all(self.reader()).await? {
            let path = self.job_lock_path(id);
            if File::open(&path).map_or(true, |file| file.try_lock_shared().is_ok()) {
                self.execute(
                    sqlx::query("UPDATE jobs SET state = 'interrupted' WHERE id = ? AND state = 'running'").bind(id),
                )
                .await?;
                let _ = std::fs::remove_file(path);
            }
        }
        Ok(())
    }

    /// Or the job that the same request began, unless that came to nothing.
    pub(crate) async fn add_job(&self, new: NewJob<'_>) -> Result<Result<JobLock, JobId>> {
        let mut transaction = self.write().await?;
        let state = sqlx::query_scalar("SELECT state != 'open' FROM collections WHERE id = ?").bind(new.collection);
        let is_closed = state.fetch_optional(transaction.db()).await? == Some(true);
        if is_closed && !matches!(new.kind, JobKind::Recheck | JobKind::Erasure) {
            return Err(Error::Archived);
        }
        let sql = "SELECT id FROM jobs WHERE collection_id = ? AND request = ? AND state IN ('running', 'done') AND NOT undone";
        let same = sqlx::query_scalar(sql).bind(new.collection).bind(new.request);
        if let Some(id) = same.fetch_optional(transaction.db()).await? {
            return Ok(Err(JobId(id)));
        }
        let sql = "INSERT INTO jobs (collection_id, kind, description, author_id, started_at, next_page, request)
            VALUES (?, ?, ?, ?, ?, ?, ?)";
        let query =
            sqlx::query(sql).bind(new.collection).bind(name_of(new.kind)?).bind(new.description).bind(new.author);
        let query = query.bind(time::now()).bind(new.next_page).bind(new.request);
        let id = query.execute(transaction.db()).await?.last_insert_rowid();
        let path = self.job_lock_path(id);
        let file = lock_file(&path)?;
        file.lock()?;
        let lock = JobLock { id, path, _file: file };
        transaction.commit().await?;
        Ok(Ok(lock))
    }

    /// Whether an earlier job that changes the collection's records is still running.
    pub(crate) async fn is_behind_another(&self, job: JobId, collection: CollectionId) -> Result<bool> {
        self.notice_interruptions().await?;
        let sql = "SELECT EXISTS (SELECT 1 FROM jobs WHERE collection_id = ? AND id < ? AND state = 'running'
            AND kind NOT IN ('preview', 'recheck', 'linkcheck'))";
        Ok(sqlx::query_scalar(sql).bind(collection.0).bind(job.0).fetch_one(self.reader()).await?)
    }

    /// The later jobs that stand, and have changed records which this one changed. The newest first.
    pub(crate) async fn later_jobs_on_its_records(&self, id: JobId) -> Result<Vec<Job>> {
        self.notice_interruptions().await?;
        let sql = format!(
            "{JOB} WHERE j.id > ?1 AND NOT undone AND kind != 'undo' AND EXISTS (
                SELECT 1 FROM revisions later INDEXED BY revisions_by_job CROSS JOIN revisions own INDEXED BY revisions_by_job
                ON own.job_id = ?1 AND own.record_id = later.record_id WHERE later.job_id = j.id)
            ORDER BY j.id DESC"
        );
        let rows = sqlx::query_as(AssertSqlSafe(sql)).bind(id.0).fetch_all(self.searching().await?.db()).await?;
        rows.into_iter().map(job).collect()
    }

    /// The earlier jobs that were undone while this one stood.
    pub(crate) async fn undone_beneath(&self, id: JobId) -> Result<Vec<Job>> {
        let sql = AssertSqlSafe(format!("{JOB} WHERE j.id < ?1 AND undone_by > ?1 ORDER BY j.id DESC"));
        sqlx::query_as(sql).bind(id.0).fetch_all(self.reader()).await?.into_iter().map(job).collect()
    }

    pub(crate) async fn note_job_source(&self, job: JobId, source: &str) -> Result<()> {
        self.execute(sqlx::query("UPDATE jobs SET source = ? WHERE id = ?").bind(source).bind(job.0)).await.map(drop)
    }

    /// Those of the revisions that a harvest of this source made.
    pub(crate) async fn harvested_from(&self, source: &str, revisions: &[RevisionId]) -> Result<HashSet<i64>> {
        let sql = "SELECT v.id FROM revisions v CROSS JOIN jobs j ON j.id = v.job_id
            WHERE v.id IN (SELECT value FROM json_each(?)) AND j.source = ?";
        Ok(sqlx::query_scalar(sql)
            .bind(to_json(revisions)?)
            .bind(source)
            .fetch_all(self.reader())
            .await?
            .into_iter()
            .collect())
    }

    /// Saves how far a job has come. Returns whether someone has asked to cancel it.
    pub async fn report_job(
        &self,
        id: i64,
        state: JobState,
        progress: &Progress,
        problems: Vec<Problem>,
    ) -> Result<bool> {
        // Its end is on the disk, with all that came before, by the time that anyone hears of it.
        let mut writing = if state == JobState::Running { self.write_in_turn().await? } else { self.write().await? };
        insert(writing.db(), "INSERT INTO job_problems ", problems, "", |row, problem| {
            row.push_bind(id).push_bind(problem.record).push_bind(problem.place).push_bind(problem.cause);
        })
        .await?;
        let query = sqlx::query_scalar("UPDATE jobs SET state = ?, progress = ? WHERE id = ? RETURNING cancel");
        let cancel: Vec<bool> =
            query.bind(name_of(state)?).bind(to_json(progress)?).bind(id).fetch_all(writing.db()).await?;
        writing.commit().await.map(|()| cancel.contains(&true))
    }

    pub async fn cancel_job(&self, id: i64) -> Result<()> {
        self.execute(sqlx::query("UPDATE jobs SET cancel = 1 WHERE id = ?").bind(id)).await.map(drop)
    }

    pub async fn job(&self, id: i64) -> Result<Job> {
        self.notice_interruptions().await?;
        let row = sqlx::query_as(AssertSqlSafe(format!("{JOB} WHERE j.id = ?")))
            .bind(id)
            .fetch_optional(self.reader())
            .await?;
        job(row.ok_or_else(|| Error::NotFound(format!("job {id}")))?)
    }

    /// The newest first, without previews.
    pub async fn jobs(&self, collection: i64, limit: i64) -> Result<Vec<Job>> {
        self.notice_interruptions().await?;
        let sql =
            AssertSqlSafe(format!("{JOB} WHERE collection_id = ? AND kind != 'preview' ORDER BY j.id DESC LIMIT ?"));
        sqlx::query_as(sql).bind(collection).bind(limit).fetch_all(self.reader()).await?.into_iter().map(job).collect()
    }

    pub(crate) async fn records_changed_by(&self, job: JobId) -> Result<Vec<i64>> {
        let query = sqlx::query_scalar("SELECT DISTINCT record_id FROM revisions WHERE job_id = ?");
        Ok(query.bind(job.0).fetch_all(self.reader()).await?)
    }

    pub async fn job_problems(&self, id: i64, limit: i64) -> Result<Vec<Problem>> {
        let query =
            sqlx::query_as("SELECT record_id, place, cause FROM job_problems WHERE job_id = ? ORDER BY rowid LIMIT ?");
        let rows = query.bind(id).bind(limit).fetch_all(self.reader()).await?;
        Ok(rows.into_iter().map(|(record, place, cause)| Problem { record, place, cause }).collect())
    }
}

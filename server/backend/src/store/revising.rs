//! The statements that write a change: its revision, and its record's row and index entries.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem::take;

use cardwright_core::Record;
use cardwright_core::workflow::Standing;
use cardwright_decisions::{CollectionId, RecordId, RevisionId};
use sqlx::{AssertSqlSafe, FromRow, SqliteConnection};

use super::inserting::{insert, write_tokens};
use super::patches::{self, BODY, Bases};
use super::records::{PAGE_IDS, by_ids};
use super::starts::LAST_RECORD_ID;
use super::{Actor, Prepared, Stored, Transaction, Verb, deltas, from_json, name_of, to_json};
use crate::Result;

pub(super) const LAST_REVISION_ID: &str =
    "max((SELECT coalesce(max(id), 0) FROM revisions), (SELECT last_revision FROM erasing))";

/// What may have moved on since a record was read.
#[derive(FromRow)]
pub(crate) struct Head {
    pub id: i64,
    pub revision_id: i64,
    pub url_shared: bool,
    pub marks: String,
}

#[derive(FromRow)]
pub(crate) struct CollectionHead {
    id: i64,
    pub version: i64,
    pub knowledge_version: i64,
    /// It is neither archived nor deleted.
    pub is_open: bool,
}

pub(crate) struct NewRevision {
    pub id: RevisionId,
    pub record: RecordId,
    pub previous: Option<RevisionId>,
    pub content: RevisionId,
    pub verb: Verb,
    pub standing: String,
    pub body: Option<String>,
    pub request: Option<i64>,
    /// The revision before it is an autosave that need no longer be kept whole.
    pub shrinks_previous: bool,
    /// The content that its body was made from.
    pub made_from: Option<RevisionId>,
}

impl NewRevision {
    pub fn shrinks(verb: Verb, before: Option<&Stored>) -> bool {
        verb == Verb::Edited && before.is_some_and(deltas::is_passing)
    }
}

/// Where a record stands once its change is written.
pub(crate) struct Stamp {
    pub record: RecordId,
    pub revision: RevisionId,
    pub changed_at: i64,
}

/// Adds to `known` the objects above these, at every level.
pub(super) async fn load_objects(
    db: &mut SqliteConnection,
    mut wanted: Vec<i64>,
    known: &mut HashMap<i64, Standing>,
) -> Result<()> {
    let sql = "SELECT r.id, v.standing FROM records r JOIN revisions v ON v.id = r.revision_id
        WHERE r.id IN (SELECT value FROM json_each(?))";
    let mut seen = HashSet::new();
    while !wanted.is_empty() {
        wanted.retain(|id| seen.insert(*id));
        let unknown: Vec<&i64> = wanted.iter().filter(|id| !known.contains_key(id)).collect();
        let rows: Vec<(i64, String)> = sqlx::query_as(sql).bind(to_json(&unknown)?).fetch_all(&mut *db).await?;
        for (id, standing) in rows {
            known.insert(id, from_json(&standing)?);
        }
        wanted = wanted.iter().filter_map(|id| known.get(id)?.parent()).collect();
    }
    Ok(())
}

impl Transaction {
    pub(crate) async fn collection_heads(&mut self) -> Result<HashMap<i64, CollectionHead>> {
        let query = sqlx::query_as("SELECT id, version, knowledge_version, state = 'open' AS is_open FROM collections");
        let heads: Vec<CollectionHead> = query.fetch_all(self.db()).await?;
        Ok(heads.into_iter().map(|head| (head.id, head)).collect())
    }

    pub(crate) async fn heads(&mut self, records: &[RecordId]) -> Result<HashMap<i64, Head>> {
        let sql = "SELECT id, revision_id, url_shared, marks FROM records WHERE id IN (SELECT value FROM json_each(?))";
        let heads: Vec<Head> = sqlx::query_as(sql).bind(to_json(records)?).fetch_all(self.db()).await?;
        Ok(heads.into_iter().map(|head| (head.id, head)).collect())
    }

    /// Those of the keys that a record of the collection is filed under.
    pub(crate) async fn taken_keys(&mut self, collection: CollectionId, keys: &[&str]) -> Result<Vec<String>> {
        let sql =
            "SELECT source_key FROM records WHERE collection_id = ? AND source_key IN (SELECT value FROM json_each(?))";
        Ok(sqlx::query_scalar(sql).bind(collection.0).bind(to_json(keys)?).fetch_all(self.db()).await?)
    }

    pub(crate) async fn last_ids(&mut self) -> Result<(RecordId, RevisionId)> {
        let sql = AssertSqlSafe(format!("SELECT {LAST_RECORD_ID}, {LAST_REVISION_ID}"));
        let (record, revision) = sqlx::query_as(sql).fetch_one(self.db()).await?;
        Ok((RecordId(record), RevisionId(revision)))
    }

    pub(crate) async fn load_objects(&mut self, wanted: Vec<i64>, known: &mut HashMap<i64, Standing>) -> Result<()> {
        load_objects(self.db(), wanted, known).await
    }

    /// At every level, but for those that `is_known`.
    pub(crate) async fn pages_below(
        &mut self,
        objects: &[RecordId],
        is_known: impl Fn(i64) -> bool,
    ) -> Result<Vec<Stored>> {
        let mut ids: Vec<i64> = sqlx::query_scalar(PAGE_IDS).bind(to_json(objects)?).fetch_all(self.db()).await?;
        ids.retain(|id| !is_known(*id));
        by_ids(self.db(), &ids).await
    }

    pub(crate) async fn approved_values(&mut self, contents: &[RevisionId]) -> Result<HashMap<i64, Record>> {
        let sql = format!("SELECT id, {BODY} FROM revisions c WHERE id IN (SELECT value FROM json_each(?))");
        let query = sqlx::query_as(AssertSqlSafe(sql));
        let rows: Vec<(i64, String)> = query.bind(to_json(contents)?).fetch_all(self.db()).await?;
        rows.into_iter().map(|(id, body)| Ok((id, patches::decode(&body)?))).collect()
    }

    /// The records that have begun or ceased to share one of these links.
    pub(crate) async fn newly_sharing(&mut self, links: &BTreeSet<i64>) -> Result<Vec<Stored>> {
        let sql = "SELECT id FROM records r WHERE url_hash IN (SELECT value FROM json_each(?))
            AND url_shared != EXISTS (SELECT 1 FROM records other WHERE other.url_hash = r.url_hash AND other.id != r.id)";
        let ids: Vec<i64> = sqlx::query_scalar(sql).bind(to_json(links)?).fetch_all(self.db()).await?;
        by_ids(self.db(), &ids).await
    }

    pub(crate) async fn add_revisions(&mut self, revisions: Vec<NewRevision>, actor: Actor, now: i64) -> Result<()> {
        let mut rows = Vec::with_capacity(revisions.len());
        // A person's saves come one after another, and each shrinks the last.
        let patched = revisions.iter().filter(|revision| actor.job.is_some() && revision.body.is_some());
        let contents: Vec<i64> = patched.filter_map(|revision| Some(revision.made_from?.0)).collect();
        let bases = Bases::of(self.db(), &contents).await?;
        for mut revision in revisions {
            let mut base = None;
            if let (Some(content), Some(body)) = (revision.made_from, &mut revision.body)
                && let Some((id, patch)) = bases.patch(content.0, body)?
            {
                base = Some(id);
                *body = patch;
            }
            if let (true, Some(previous), Some(body)) = (revision.shrinks_previous, revision.previous, &revision.body) {
                deltas::shrink(self.db(), previous.0, revision.id.0, body).await?;
            }
            rows.push((name_of(revision.verb)?, base, revision));
        }
        let head = "INSERT INTO revisions (id, record_id, previous_id, content_id, action, author_id, job_id, made_at,
            standing, body, request, base_id) ";
        insert(self.db(), head, rows, "", |row, (verb, base, revision)| {
            row.push_bind(revision.id.0).push_bind(revision.record.0).push_bind(revision.previous.map(|id| id.0));
            row.push_bind(revision.content.0).push_bind(verb).push_bind(actor.user).push_bind(actor.job).push_bind(now);
            row.push_bind(revision.standing).push_bind(revision.body).push_bind(revision.request).push_bind(base);
        })
        .await
    }

    pub(crate) async fn put_records(&mut self, mut records: Vec<(Stamp, Prepared)>) -> Result<()> {
        let tokens = records.iter_mut().map(|(stamp, prepared)| (stamp.record.0, take(&mut prepared.index.tokens)));
        let mut tokens: Vec<(i64, String)> = tokens.collect();
        // The index starts a new segment whenever the ids go down.
        tokens.sort_by_key(|(id, _)| *id);
        let head = "INSERT INTO records (id, collection_id, source_key, revision_id, parent_id, changed_at, url_hash,
            url_shared, year, errors, warnings, title, marks, counted, likeness, likeness_detail, filing, waiting_from) ";
        let tail = " ON CONFLICT DO UPDATE SET collection_id = excluded.collection_id,
            origin_id = nullif(coalesce(origin_id, collection_id), excluded.collection_id), source_key = excluded.source_key,
            revision_id = excluded.revision_id, parent_id = excluded.parent_id, changed_at = excluded.changed_at,
            url_hash = excluded.url_hash, url_shared = excluded.url_shared, year = excluded.year, errors = excluded.errors,
            warnings = excluded.warnings, title = excluded.title, marks = excluded.marks, counted = excluded.counted,
            likeness = excluded.likeness, likeness_detail = excluded.likeness_detail,
            filing = excluded.filing, waiting_from = iif(instr(excluded.marks, char(10) || 'waiting' || char(10))
                AND NOT instr(marks, char(10) || 'waiting' || char(10)), excluded.waiting_from, waiting_from)";
        insert(self.db(), head, records, tail, |row, (stamp, prepared)| {
            let Prepared { change, counts, index, counted, url_hash, url_shared, .. } = prepared;
            row.push_bind(stamp.record.0).push_bind(change.standing.collection).push_bind(change.key);
            row.push_bind(stamp.revision.0).push_bind(change.standing.parent()).push_bind(stamp.changed_at);
            row.push_bind(url_hash).push_bind(url_shared).push_bind(index.year).push_bind(counts.errors);
            row.push_bind(counts.warnings).push_bind(index.title).push_bind(index.marks).push_bind(counted);
            row.push_bind(index.likeness.map(|likeness| likeness.main))
                .push_bind(index.likeness.map(super::alike::detail));
            row.push_bind(index.filing).push_bind(stamp.revision.0);
        })
        .await?;
        write_tokens(self.db(), "search", tokens).await
    }
}

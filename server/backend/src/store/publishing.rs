//! Putting every change through the gate, within its transaction. Nothing else writes what harvesters see.

use std::collections::{HashMap, HashSet};

use cardwright_core::publication::{Held, gate};
use cardwright_core::workflow::Standing;
use cardwright_model::Reach;
use sqlx::SqliteConnection;

use super::change::{Change, Prepared};
use super::{Store, from_json, records, to_json};
use crate::Result;

/// Deeper than any compound object can be, so that a circle of parents in an import ends.
pub(super) const DEEPEST: usize = 32;

/// The standing of each of a page's objects, the nearest first.
pub(super) fn objects_of<'a>(page: &Standing, known: &'a HashMap<i64, Standing>) -> Vec<&'a Standing> {
    let above = |standing: &Standing| known.get(&standing.parent()?);
    std::iter::successors(above(page), |object| above(object)).take(DEEPEST).collect()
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
        for (id, standing) in
            sqlx::query_as::<_, (i64, String)>(sql).bind(to_json(&unknown)?).fetch_all(&mut *db).await?
        {
            known.insert(id, from_json(&standing)?);
        }
        wanted = wanted.iter().filter_map(|id| known.get(id)?.parent()).collect();
    }
    Ok(())
}

/// Whether the gate may now decide otherwise for the record's pages.
fn matters_to_pages(change: &Change) -> bool {
    let facts =
        |standing: &Standing| (standing.withheld, standing.deleted, standing.approved.is_some(), standing.parent());
    let (withheld, deleted, was_approved, parent) = facts(&change.standing);
    let after = (withheld, deleted, was_approved || change.approves, parent);
    change.before.as_ref().is_some_and(|before| facts(&before.standing) != after)
}

impl Store {
    /// Checks again the pages, at every level, of each object that has been withheld, deleted, approved or the reverse.
    pub(super) async fn add_affected_pages(
        &self,
        db: &mut SqliteConnection,
        changes: &mut Vec<Prepared>,
    ) -> Result<()> {
        let own: HashSet<i64> = changes.iter().filter_map(|prepared| prepared.change.id()).collect();
        let affecting = changes.iter().map(|prepared| &prepared.change).filter(|change| matters_to_pages(change));
        let objects: Vec<i64> = affecting.filter_map(Change::id).collect();
        if objects.is_empty() {
            return Ok(());
        }
        let sql =
            "WITH RECURSIVE pages (id) AS (SELECT id FROM records WHERE parent_id IN (SELECT value FROM json_each(?))
            UNION SELECT r.id FROM pages JOIN records r ON r.parent_id = pages.id) SELECT id FROM pages";
        let mut pages: Vec<i64> = sqlx::query_scalar(sql).bind(to_json(&objects)?).fetch_all(&mut *db).await?;
        pages.retain(|id| !own.contains(id));
        let mut collections = HashMap::new();
        for page in records::by_ids(&mut *db, &pages).await? {
            let collection = self.known_collection(page.standing.collection, &mut collections).await?;
            changes.push(Change::recheck(page, &collection).prepare()?);
        }
        Ok(())
    }
}

/// Prepares again the changes whose approved values are neither their old ones nor their new.
pub(super) async fn with_approved_values(db: &mut SqliteConnection, changes: Vec<Prepared>) -> Result<Vec<Prepared>> {
    let wanted = |prepared: &Prepared| prepared.change.standing.approved.filter(|_| prepared.output.is_none());
    let ids: Vec<i64> = changes.iter().filter_map(wanted).collect();
    if ids.is_empty() {
        return Ok(changes);
    }
    let query = sqlx::query_as("SELECT id, body FROM revisions WHERE id IN (SELECT value FROM json_each(?))");
    let bodies: HashMap<i64, String> = query.bind(to_json(&ids)?).fetch_all(db).await?.into_iter().collect();
    let complete = |prepared: Prepared| match wanted(&prepared).and_then(|id| bodies.get(&id)) {
        Some(body) => {
            let (url_hash, url_shared) = (prepared.url_hash, prepared.url_shared);
            prepared.into_change()?.prepare_knowing(url_hash, url_shared, Some(&from_json(body)?))
        }
        None => Ok(prepared),
    };
    changes.into_iter().map(complete).collect()
}

/// What one record shows from now on: the revision with its values, or why it shows nothing.
pub(super) type Verdict = Result<i64, Held>;

/// Asks the gate about each record, whose standing is final, and marks it with the answer.
pub(super) async fn decide(db: &mut SqliteConnection, records: &mut [(i64, &mut Prepared)]) -> Result<Vec<Verdict>> {
    let parents: Vec<i64> = records.iter().filter_map(|(_, prepared)| prepared.change.standing.parent()).collect();
    let mut known = HashMap::new();
    if !parents.is_empty() {
        known.extend(records.iter().map(|(id, prepared)| (*id, prepared.change.standing.clone())));
        load_objects(db, parents, &mut known).await?;
    }
    let decide_one = |(_, prepared): &mut (i64, &mut Prepared)| {
        let Change { standing, collection, .. } = &prepared.change;
        let verdict = gate(standing, &objects_of(standing, &known), collection.outlet()).map(|pass| pass.content);
        let reaches: &[Reach] = match verdict {
            Err(Held::Deleted) => &[],
            Err(held) => &[Reach::Held(held)],
            Ok(_) if prepared.output.as_ref().is_some_and(|output| output.differs) => {
                &[Reach::Published, Reach::Differs]
            }
            Ok(_) => &[Reach::Published],
        };
        reaches.iter().for_each(|reach| prepared.index.add_mark(&reach.mark()));
        verdict
    };
    Ok(records.iter_mut().map(decide_one).collect())
}

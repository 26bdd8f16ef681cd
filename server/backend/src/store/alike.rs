//! Records that have one title, date and creator.

use cardwright_core::likeness::{Likeness, MOST_ALIKE};
use cardwright_decisions::CollectionId;

use super::{Store, from_json};
use crate::Result;

const MOST_GROUPS: i64 = 50_000;

/// Both of a likeness's smaller hashes, as one column holds them.
pub(super) fn detail(likeness: Likeness) -> i64 {
    (u64::from(likeness.description) << 32 | u64::from(likeness.identifier)).cast_signed()
}

impl Store {
    /// Each group's records, the oldest first. It reads only an index.
    pub(crate) async fn alike(&self, collection: CollectionId) -> Result<Vec<Vec<(i64, Likeness)>>> {
        let sql = "SELECT likeness, (SELECT json_group_array(json_array(id, likeness_detail)) FROM records
                WHERE collection_id = ?1 AND likeness = shared.likeness)
            FROM (SELECT likeness FROM records WHERE collection_id = ?1 AND likeness IS NOT NULL
                GROUP BY likeness HAVING count(*) BETWEEN 2 AND ?2 LIMIT ?3) shared";
        let query = sqlx::query_as(sql).bind(collection.0).bind(MOST_ALIKE as i64).bind(MOST_GROUPS);
        let rows: Vec<(i64, String)> = query.fetch_all(self.searching().await?.db()).await?;
        let group = |(main, members): (i64, String)| {
            let mut members: Vec<(i64, i64)> = from_json(&members)?;
            members.sort_unstable();
            let likeness =
                |detail: i64| Likeness { main, description: (detail >> 32) as u32, identifier: detail as u32 };
            Ok(members.into_iter().map(|(id, detail)| (id, likeness(detail))).collect())
        };
        rows.into_iter().map(group).collect()
    }
}

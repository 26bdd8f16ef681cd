//! Who has done what, in records.

use std::collections::BTreeMap;

use cardwright_decisions::derived::activity::WorkCounts;
use cardwright_model::Activity;

use super::inserting::insert;
use super::{Store, Transaction};
use crate::Result;

#[derive(sqlx::FromRow)]
struct ActivityRow {
    month: String,
    collection: String,
    person: String,
    counts: String,
}

impl Transaction {
    pub(crate) async fn add_activity(&mut self, month: &str, counts: WorkCounts) -> Result<()> {
        let adding = " ON CONFLICT DO UPDATE SET count = count + excluded.count";
        insert(self.db(), "INSERT INTO activity ", counts.0, adding, |row, (work, count)| {
            row.push_bind(month)
                .push_bind(work.collection)
                .push_bind(work.person)
                .push_bind(work.kind)
                .push_bind(count);
        })
        .await
    }
}

impl Store {
    pub async fn activity(&self) -> Result<Vec<Activity>> {
        self.activity_in(None).await
    }

    /// In one collection, or in all.
    pub async fn activity_in(&self, collection: Option<i64>) -> Result<Vec<Activity>> {
        let sql = "SELECT month, c.name AS collection, coalesce(u.name, 'Command line') AS person,
            json_group_object(kind, count) AS counts
            FROM activity a JOIN collections c ON c.id = a.collection_id LEFT JOIN users u ON u.id = a.user_id
            WHERE a.collection_id = coalesce(?, a.collection_id)
            GROUP BY month, a.collection_id, a.user_id ORDER BY month DESC, 2, 3";
        let activity = |row: ActivityRow| {
            let counts: BTreeMap<String, i64> = super::from_json(&row.counts)?;
            let count = |kind: &str| counts.get(kind).copied().unwrap_or(0);
            Ok(Activity {
                month: row.month,
                collection: row.collection,
                person: row.person,
                added: count("added"),
                changed: count("changed"),
                submitted: count("submitted"),
                sent_back: count("sent_back"),
                approved: count("approved"),
                deleted: count("deleted"),
            })
        };
        sqlx::query_as(sql)
            .bind(collection)
            .fetch_all(self.searching().await?.db())
            .await?
            .into_iter()
            .map(activity)
            .collect()
    }
}

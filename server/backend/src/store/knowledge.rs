//! What the rules are told: facts about each collection, what people have dismissed, and the wording list.

use cardwright_authorities::{Adviser, Facts, built_in_wording};
use cardwright_core::knowledge::{Topic, WordingTerm};
use cardwright_decisions::CollectionId;
use sqlx::SqliteExecutor;

use super::inserting::insert;
use super::{Store, Transaction, from_json, name_of, to_json};
use crate::Result;

/// `None` is the whole installation.
fn owner(collection: Option<CollectionId>) -> i64 {
    collection.map_or(0, |collection| collection.0)
}

fn topic_named(name: &str) -> Result<Topic> {
    from_json(&to_json(&name)?)
}

async fn wording(db: impl SqliteExecutor<'_>) -> Result<Vec<WordingTerm>> {
    let kept =
        sqlx::query_scalar::<_, String>("SELECT value FROM settings WHERE name = 'wording'").fetch_optional(db).await?;
    kept.map_or_else(|| Ok(built_in_wording()), |json| from_json(&json))
}

impl Store {
    pub async fn wording(&self) -> Result<Vec<WordingTerm>> {
        wording(self.reader()).await
    }

    /// It writes nothing, so a writer may ask.
    pub async fn adviser(&self, collection: Option<CollectionId>) -> Result<Adviser> {
        let sql = "SELECT topic, text FROM knowledge WHERE collection_id IN (0, ?) AND is_dismissal = 1";
        let rows: Vec<(String, String)> = sqlx::query_as(sql).bind(owner(collection)).fetch_all(self.reader()).await?;
        let dismissals =
            rows.into_iter().map(|(topic, text)| Ok((topic_named(&topic)?, text))).collect::<Result<_>>()?;
        Ok(Adviser::new(self.wording().await?, self.facts(collection).await?, dismissals))
    }

    pub(crate) async fn facts(&self, collection: Option<CollectionId>) -> Result<Facts> {
        let sql = "SELECT topic, json_group_object(text, fact) FROM knowledge
            WHERE collection_id = ? AND is_dismissal = 0 GROUP BY topic";
        let rows: Vec<(String, String)> = sqlx::query_as(sql).bind(owner(collection)).fetch_all(self.reader()).await?;
        Ok(Facts(
            rows.iter().map(|(topic, facts)| Ok((topic_named(topic)?, from_json(facts)?))).collect::<Result<_>>()?,
        ))
    }

    pub async fn dismissals(&self, collection: Option<CollectionId>, topic: Topic) -> Result<Vec<String>> {
        let sql = "SELECT text FROM knowledge WHERE collection_id = ? AND is_dismissal = 1 AND topic = ? ORDER BY text";
        Ok(sqlx::query_scalar(sql).bind(owner(collection)).bind(name_of(topic)?).fetch_all(self.reader()).await?)
    }

    /// The collections in which people have changed records since that revision.
    pub async fn edited_since(&self, revision: i64) -> Result<Vec<i64>> {
        let sql = "SELECT DISTINCT c.id FROM revisions v JOIN collections c ON c.id = v.standing ->> 'collection'
            WHERE v.id > ? AND +v.job_id IS NULL AND c.state = 'open'";
        Ok(sqlx::query_scalar(sql).bind(revision).fetch_all(self.searching().await?.db()).await?)
    }
}

impl Transaction {
    pub(crate) async fn wording(&mut self) -> Result<Vec<WordingTerm>> {
        wording(self.db()).await
    }

    pub(crate) async fn put_wording(&mut self, terms: &[WordingTerm]) -> Result<()> {
        sqlx::query("REPLACE INTO settings VALUES ('wording', ?)").bind(to_json(&terms)?).execute(self.db()).await?;
        Ok(())
    }

    /// Each text gets its fact, or with `None` loses it.
    pub(crate) async fn put_facts(
        &mut self,
        collection: CollectionId,
        topic: Topic,
        facts: Vec<(String, Option<String>)>,
    ) -> Result<()> {
        self.put_knowledge(Some(collection), false, topic, facts).await
    }

    pub(crate) async fn set_dismissed(
        &mut self,
        collection: Option<CollectionId>,
        topic: Topic,
        texts: Vec<String>,
        is_dismissed: bool,
    ) -> Result<()> {
        let rows = texts.into_iter().map(|text| (text, is_dismissed.then(String::new))).collect();
        self.put_knowledge(collection, true, topic, rows).await
    }

    async fn put_knowledge(
        &mut self,
        collection: Option<CollectionId>,
        is_dismissal: bool,
        topic: Topic,
        rows: Vec<(String, Option<String>)>,
    ) -> Result<()> {
        let (owner, topic) = (owner(collection), name_of(topic)?);
        let sql = "DELETE FROM knowledge WHERE collection_id = ? AND is_dismissal = ? AND topic = ?
            AND text IN (SELECT value FROM json_each(?))";
        let texts = to_json(&Vec::from_iter(rows.iter().map(|(text, _)| text)))?;
        sqlx::query(sql).bind(owner).bind(is_dismissal).bind(&topic).bind(texts).execute(self.db()).await?;
        let kept: Vec<_> = rows.into_iter().filter_map(|(text, fact)| Some((text, fact?))).collect();
        insert(self.db(), "REPLACE INTO knowledge ", kept, "", |row, (text, fact): (String, String)| {
            row.push_bind(owner).push_bind(is_dismissal).push_bind(topic.clone()).push_bind(text).push_bind(fact);
        })
        .await?;
        let sql = "UPDATE collections SET knowledge_version = knowledge_version + 1 WHERE ?1 IN (0, id)";
        sqlx::query(sql).bind(owner).execute(self.db()).await?;
        Ok(())
    }
}

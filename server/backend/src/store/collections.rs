//! Collections, the profiles that they use, and the feeds that they harvest.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, PoisonError};

use cardwright_core::Profile;
use cardwright_core::profile::{self, BUILT_IN, built_in};
use cardwright_decisions::CollectionId;
use cardwright_model::{Collection, CollectionSettings, Feed};

use super::{Store, Transaction, from_json, to_json};
use crate::{Error, Result, time};

#[derive(sqlx::FromRow)]
struct CollectionRow {
    id: i64,
    slug: String,
    name: String,
    profile: String,
    settings: String,
    version: i64,
    knowledge_version: i64,
    state: String,
}

/// The parts of a collection that people change.
pub(crate) struct Setup {
    pub name: String,
    pub profile: String,
    pub settings: CollectionSettings,
}

impl Transaction {
    pub(crate) async fn setup(&mut self, collection: CollectionId) -> Result<Setup> {
        let query = sqlx::query_as("SELECT * FROM collections WHERE state != 'deleted' AND id = ?");
        let CollectionRow { name, profile, settings, .. } = query.bind(collection.0).fetch_one(self.db()).await?;
        Ok(Setup { name, profile, settings: from_json(&settings)? })
    }

    pub(crate) async fn put_setup(&mut self, collection: CollectionId, setup: &Setup) -> Result<()> {
        let query = sqlx::query("UPDATE collections SET name = ?, profile = ?, settings = ? WHERE id = ?");
        let query = query.bind(&setup.name).bind(&setup.profile).bind(to_json(&setup.settings)?);
        query.bind(collection.0).execute(self.db()).await?;
        Ok(())
    }

    /// Their rules have changed, so their records must be checked again.
    pub(crate) async fn raise_versions(&mut self, collections: &[CollectionId]) -> Result<()> {
        let query =
            sqlx::query("UPDATE collections SET version = version + 1 WHERE id IN (SELECT value FROM json_each(?))");
        query.bind(to_json(collections)?).execute(self.db()).await?;
        Ok(())
    }

    pub(crate) async fn put_profile(&mut self, id: &str, source: &str) -> Result<()> {
        sqlx::query("REPLACE INTO profiles VALUES (?, ?)").bind(id).bind(source).execute(self.db()).await?;
        Ok(())
    }
}

/// `sources` are the installation's own. One of those may be older than the built-in profile that has its id.
fn find_profile(id: &str, sources: &HashMap<String, String>) -> Result<Arc<Profile>> {
    let Some(source) = sources.get(id) else {
        return built_in(id).ok_or_else(|| Error::NotFound(format!("profile “{id}”")));
    };
    profile::load(source, &|id| sources.get(id).cloned())
        .map(Arc::new)
        .map_err(|error| Error::Profile(id.into(), error))
}

impl Store {
    async fn load(&self, row: CollectionRow) -> Result<Arc<Collection>> {
        let CollectionRow { id, slug, name, profile: profile_id, settings, version, knowledge_version, state } = row;
        let versions = (version, knowledge_version);
        let settings: CollectionSettings = from_json(&settings)?;
        let cache = || self.0.profiles.lock().unwrap_or_else(PoisonError::into_inner);
        let cached = cache().get(&id).filter(|(known, _)| *known == versions).map(|(_, profile)| profile.clone());
        let profile = match cached {
            Some(profile) => profile,
            None => {
                let mut lists = HashMap::new();
                let base = find_profile(&profile_id, &self.profile_sources().await?)?;
                let chosen = settings.tailoring.changes.values().filter_map(|change| change.list.as_ref());
                let names: Vec<&String> =
                    chosen.chain(base.fields.iter().filter_map(|field| field.local_list.as_ref())).collect();
                for name in names {
                    lists.insert(name.as_str(), self.local_terms(name).await?);
                }
                let profile = Arc::new(
                    base.judged_by(self.held().await?)
                        .informed_by(Arc::new(self.adviser(Some(CollectionId(id))).await?), time::this_year())
                        .tailored(&settings.tailoring, &|name| lists.get(name).cloned().unwrap_or_default()),
                );
                cache().insert(id, (versions, profile.clone()));
                profile
            }
        };
        let is_archived = state == "archived";
        Ok(Arc::new(Collection { id, slug, name, settings, profile, version, knowledge_version, is_archived }))
    }

    pub async fn collections(&self) -> Result<Vec<Arc<Collection>>> {
        let sql = "SELECT * FROM collections WHERE state != 'deleted' ORDER BY name COLLATE NOCASE";
        let mut collections = Vec::new();
        for row in sqlx::query_as(sql).fetch_all(self.reader()).await? {
            collections.push(self.load(row).await?);
        }
        Ok(collections)
    }

    pub async fn collection(&self, slug: &str) -> Result<Arc<Collection>> {
        let row = sqlx::query_as("SELECT * FROM collections WHERE state != 'deleted' AND slug = ?")
            .bind(slug)
            .fetch_optional(self.reader());
        self.load(row.await?.ok_or_else(|| Error::NotFound(format!("collection “{slug}”")))?).await
    }

    pub async fn collection_by_id(&self, id: i64) -> Result<Arc<Collection>> {
        let row = sqlx::query_as("SELECT * FROM collections WHERE state != 'deleted' AND id = ?")
            .bind(id)
            .fetch_optional(self.reader());
        self.load(row.await?.ok_or_else(|| Error::NotFound("such collection".into()))?).await
    }

    /// For work that meets the same few collections again and again.
    pub(crate) async fn known_collection(
        &self,
        id: i64,
        known: &mut HashMap<i64, Arc<Collection>>,
    ) -> Result<Arc<Collection>> {
        Ok(match known.entry(id) {
            Entry::Occupied(entry) => entry.get().clone(),
            Entry::Vacant(entry) => entry.insert(self.collection_by_id(id).await?).clone(),
        })
    }

    /// The slug of each deleted collection, by id. Its set goes on reporting deletions.
    pub async fn deleted_sets(&self) -> Result<HashMap<i64, String>> {
        let query = sqlx::query_as("SELECT id, slug FROM collections WHERE state = 'deleted'");
        Ok(query.fetch_all(self.reader()).await?.into_iter().collect())
    }

    pub async fn set_archived(&self, collection: i64, is_archived: bool) -> Result<()> {
        let sql = "UPDATE collections SET state = iif(?, 'archived', 'open') WHERE id = ? AND state != 'deleted'";
        self.execute(sqlx::query(sql).bind(is_archived).bind(collection)).await.map(drop)
    }

    /// Returns whether its slug was free. One that takes a deleted collection's slug takes over its set.
    pub(crate) async fn insert_collection(&self, slug: &str, name: &str, profile: &str) -> Result<bool> {
        let query = sqlx::query(
            "INSERT INTO collections (slug, name, profile) VALUES (?, ?, ?) ON CONFLICT DO UPDATE
            SET name = excluded.name, profile = excluded.profile, state = 'open', version = version + 1, checked = version + 1
            WHERE state = 'deleted'",
        );
        Ok(self.execute(query.bind(slug).bind(name).bind(profile)).await? > 0)
    }

    /// The collections whose rules have changed since their records were last checked.
    pub async fn unchecked_collections(&self) -> Result<Vec<i64>> {
        let query = sqlx::query_scalar("SELECT id FROM collections WHERE checked < version AND state != 'deleted'");
        Ok(query.fetch_all(self.reader()).await?)
    }

    pub async fn mark_checked(&self, collection: &Collection) -> Result<()> {
        self.execute(
            sqlx::query("UPDATE collections SET checked = max(checked, ?) WHERE id = ?")
                .bind(collection.version)
                .bind(collection.id),
        )
        .await
        .map(drop)
    }

    /// The file of every profile that is not built in, by id.
    pub async fn profile_sources(&self) -> Result<HashMap<String, String>> {
        Ok(sqlx::query_as("SELECT id, source FROM profiles").fetch_all(self.reader()).await?.into_iter().collect())
    }

    pub async fn profile_source(&self, id: &str) -> Result<String> {
        let embedded = BUILT_IN.iter().find(|(known, _)| *known == id).map(|(_, source)| (*source).to_owned());
        self.profile_sources().await?.remove(id).or(embedded).ok_or_else(|| Error::NotFound(format!("profile “{id}”")))
    }

    pub async fn profile(&self, id: &str) -> Result<Arc<Profile>> {
        let profile = find_profile(id, &self.profile_sources().await?)?;
        Ok(Arc::new(
            profile.judged_by(self.held().await?).informed_by(Arc::new(self.adviser(None).await?), time::this_year()),
        ))
    }

    pub async fn profiles(&self) -> Result<Vec<Arc<Profile>>> {
        let (sources, held) = (self.profile_sources().await?, self.held().await?);
        let mut own: Vec<&str> = sources.keys().map(String::as_str).collect();
        own.sort_unstable();
        let built_in = BUILT_IN.iter().map(|(id, _)| *id).filter(|id| !sources.contains_key(*id));
        built_in.chain(own).map(|id| Ok(Arc::new(find_profile(id, &sources)?.judged_by(held.clone())))).collect()
    }

    pub async fn feeds(&self, collection: i64) -> Result<Vec<Feed>> {
        let rows = sqlx::query_as("SELECT url, token, began, since FROM feeds WHERE collection_id = ? ORDER BY id")
            .bind(collection)
            .fetch_all(self.reader());
        Ok(rows.await?.into_iter().map(|(url, token, began, since)| Feed { url, token, began, since }).collect())
    }

    pub async fn save_feed(&self, collection: i64, feed: &Feed) -> Result<()> {
        let sql = "INSERT INTO feeds (collection_id, url, token, began, since) VALUES (?, ?, ?, ?, ?)
            ON CONFLICT DO UPDATE SET token = excluded.token, began = excluded.began, since = excluded.since";
        self.execute(
            sqlx::query(sql).bind(collection).bind(&feed.url).bind(&feed.token).bind(&feed.began).bind(&feed.since),
        )
        .await
        .map(drop)
    }

    /// The addresses of the feeds whose harvests approve what they bring.
    pub async fn approving_feeds(&self, collection: CollectionId) -> Result<Vec<String>> {
        let query = sqlx::query_scalar("SELECT url FROM feeds WHERE collection_id = ? AND approves");
        Ok(query.bind(collection.0).fetch_all(self.reader()).await?)
    }

    /// Unless that has been settled already.
    pub(crate) async fn settle_feed_approval(&self, collection: CollectionId, url: &str, approves: bool) -> Result<()> {
        let query =
            sqlx::query("UPDATE feeds SET approves = ? WHERE collection_id = ? AND url = ? AND approves IS NULL");
        self.execute(query.bind(approves).bind(collection.0).bind(url)).await.map(drop)
    }

    pub(crate) async fn end_feed_approval(&self, collection: CollectionId, url: &str) -> Result<()> {
        let query = sqlx::query("UPDATE feeds SET approves = 0 WHERE collection_id = ? AND url = ?");
        self.execute(query.bind(collection.0).bind(url)).await.map(drop)
    }

    /// The next harvest starts from the beginning.
    pub async fn rewind_feeds(&self, collection: i64) -> Result<()> {
        self.execute(
            sqlx::query("UPDATE feeds SET token = NULL, began = NULL, since = NULL WHERE collection_id = ?")
                .bind(collection),
        )
        .await
        .map(drop)
    }
}

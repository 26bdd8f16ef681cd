//! Making and changing collections, and adding profiles.

use std::collections::HashMap;
use std::sync::Arc;

use cardwright_core::Profile;
use cardwright_core::profile::{self, built_in};
use cardwright_core::publication::go_on_keeping_back;
use cardwright_core::text::slug;
use cardwright_decisions::CollectionId;
use cardwright_model::{Collection, CollectionSettings};

use crate::store::{Setup, Store};
use crate::{Error, Result};

fn checked_name(name: &str) -> Result<&str> {
    Some(name.trim())
        .filter(|name| (1..=200).contains(&name.chars().count()))
        .ok_or_else(|| Error::refused("a collection needs a name of up to 200 characters"))
}

impl Store {
    /// The slug that stands for whatever was typed as one: itself, if it is fit for a URL and an OAI-PMH set.
    pub fn slug_for(typed: &str) -> String {
        let is_fit = typed.starts_with(|c: char| c.is_ascii_alphanumeric())
            && typed.len() <= 100
            && typed.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        match slug(typed) {
            _ if is_fit => typed.into(),
            made if made.is_empty()
                || !typed
                    .chars()
                    .all(|c| !c.is_alphabetic() || cardwright_core::text::fold(&c.to_string()).is_ascii()) =>
            {
                format!("{made}-{:06x}", xxhash_rust::xxh3::xxh3_64(typed.as_bytes()) >> 40)
                    .trim_start_matches('-')
                    .into()
            }
            made => made,
        }
    }

    pub async fn create_collection(&self, name: &str, slug: Option<&str>, profile: &str) -> Result<Arc<Collection>> {
        let name = checked_name(name)?;
        let slug = Store::slug_for(slug.unwrap_or(&name.to_lowercase()));
        self.profile(profile).await?;
        if !self.insert_collection(&slug, name, profile).await? {
            return Err(Error::refused(format!("there is a collection “{slug}” already")));
        }
        self.collection(&slug).await
    }

    /// Changes a collection's name, profile id and settings. Returns whether its records must be checked again.
    pub async fn update_collection(
        &self,
        id: i64,
        update: impl FnOnce(&mut String, &mut String, &mut CollectionSettings),
    ) -> Result<bool> {
        let id = CollectionId(id);
        let mut transaction = self.write().await?;
        let old = transaction.setup(id).await?;
        let mut new = Setup { name: old.name, profile: old.profile.clone(), settings: old.settings.clone() };
        update(&mut new.name, &mut new.profile, &mut new.settings);
        let profile = self.profile(&new.profile).await?;
        if new.profile != old.profile {
            go_on_keeping_back(&mut new.settings.tailoring, &*self.profile(&old.profile).await?, &profile);
        }
        new.name = checked_name(&new.name)?.into();
        transaction.put_setup(id, &new).await?;
        let rules_changed = new.profile != old.profile
            || new.settings.tailoring != old.settings.tailoring
            || new.settings.harvest_pages != old.settings.harvest_pages;
        if rules_changed {
            transaction.raise_versions(&[id]).await?;
        }
        transaction.commit().await.map(|()| rules_changed)
    }

    pub(crate) async fn collections_where(&self, test: impl Fn(&Collection) -> bool) -> Result<Vec<CollectionId>> {
        let all = self.collections().await?;
        Ok(all.iter().filter(|collection| test(collection)).map(|collection| CollectionId(collection.id)).collect())
    }

    /// Offers a collection's changes to its fields to other collections. Returns the new profile's id.
    pub async fn save_as_profile(&self, collection: &Collection, name: &str, may_replace: bool) -> Result<String> {
        let name = Some(name.trim()).filter(|name| (1..=100).contains(&name.chars().count()));
        let name = name.ok_or_else(|| Error::refused("a profile needs a name of up to 100 characters"))?;
        let id: String = Store::slug_for(&name.to_lowercase()).chars().take(64).collect();
        if built_in(&id).is_some() {
            return Err(Error::refused(format!("“{name}” is a built-in profile; choose a name of your own")));
        }
        if !may_replace && self.profile_sources().await?.contains_key(&id) {
            return Err(Error::refused(format!(
                "there is a profile “{name}” already. Choose another name, or check the box to replace it"
            )));
        }
        let used = self.profile(&collection.profile.id).await?;
        let base = match &used.extends {
            _ if used.id != id => used.clone(),
            Some(parent) => self.profile(parent).await?,
            None => return Err(Error::refused(format!("“{name}” came from a file of its own; choose another name"))),
        };
        let mut lists = HashMap::new();
        for list in collection.profile.fields.iter().filter_map(|field| field.local_list.as_deref()) {
            lists.insert(list, self.local_terms(list).await?);
        }
        let ours = used
            .with_shared_changes(&collection.settings.tailoring, &|list| lists.get(list).cloned().unwrap_or_default());
        let file = ours.as_file_extending(&base, &id, name).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(self.add_profile(name, &file).await?.id.clone())
    }

    /// Adds or replaces a profile, unless that would break one that extends it.
    pub async fn add_profile(&self, name: &str, source: &str) -> Result<Profile> {
        let mut sources = self.profile_sources().await?;
        let added = profile::load(source, &|id| sources.get(id).cloned())
            .map_err(|error| Error::Profile(name.into(), error))?;
        if built_in(&added.id).is_some() && !sources.contains_key(&added.id) {
            return Err(Error::refused(format!(
                "{name}: “{}” is a built-in profile; give yours an id of its own",
                added.id
            )));
        }
        if sources.insert(added.id.clone(), source.into()).is_some_and(|old| old == source) {
            return Ok(added);
        }
        let mut parents = HashMap::new();
        for (id, source) in &sources {
            let loaded = profile::load(source, &|id| sources.get(id).cloned())
                .map_err(|error| Error::Profile(format!("with this change, {id}"), error))?;
            parents.insert(id.clone(), loaded.extends.clone());
        }
        let descends = |id: &String| {
            std::iter::successors(Some(id), |id| parents.get(*id)?.as_ref()).any(|ancestor| *ancestor == added.id)
        };
        let mut transaction = self.write().await?;
        transaction.put_profile(&added.id, source).await?;
        transaction
            .raise_versions(&self.collections_where(|collection| descends(&collection.profile.id)).await?)
            .await?;
        transaction.commit().await?;
        Ok(added)
    }
}

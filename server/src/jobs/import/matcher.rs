//! Finding the record that an incoming one updates.

use std::collections::{HashMap, HashSet};

use cardwright_core::syntax::url::record_url;
use cardwright_core::view::entries;
use cardwright_core::{Key, Record, Term};
use cardwright_formats::Incoming;
use cardwright_model::{Collection, Filter, Status};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::Result;
use crate::outgoing::identifiers::Identifiers;
use crate::store::{Scope, Store, Stored};

pub(super) struct Matcher {
    identifiers: Identifiers,
    /// Records newer than this were written by this very import.
    watermark: i64,
    had_records: bool,
    had_bin: bool,
    file: u32,
    /// For each key, the file that last had it and how often.
    seen: HashMap<u64, (u32, u32)>,
    claimed: HashSet<i64>,
}

impl Matcher {
    pub async fn new(store: &Store, collection: &Collection) -> Result<Matcher> {
        let tallies = store.tallies(&Scope::new(collection.id, Filter::default())).await?;
        let (had_records, had_bin) = (tallies.get("all") > 0, tallies.get("bin") > 0);
        let (identifiers, watermark) = (Identifiers::of(store).await?, store.latest_revision().await?);
        Ok(Matcher {
            identifiers,
            watermark,
            had_records,
            had_bin,
            file: 0,
            seen: HashMap::new(),
            claimed: HashSet::new(),
        })
    }

    pub fn next_file(&mut self) {
        self.file += 1;
    }

    /// The record's key, and whether this import has used that key before.
    pub fn key(&mut self, incoming: &Incoming) -> (String, bool) {
        let record = &incoming.record;
        let by_link = || {
            record_url(record.texts(Term::Identifier))
                .or(record.texts(Term::Identifier).next())
                .map(|text| format!("identifier {text}"))
        };
        let key = incoming
            .id
            .as_deref()
            .map(Identifiers::key)
            .or_else(by_link)
            .unwrap_or_else(|| format!("content {:032x}", content_hash(incoming)));
        let key = if key.len() > 1000 { format!("long {:016x}", xxh3_64(key.as_bytes())) } else { key };
        let (file, count) = self.seen.entry(xxh3_64(key.as_bytes())).or_insert((0, 0));
        let is_repeat = *count > 0;
        // An OAI-PMH identifier names one record however often it comes. Rows that share a number are still two rows.
        let names_one_record = incoming.id.is_some() && incoming.layout.is_none();
        (*file, *count) = (self.file, if *file == self.file && !names_one_record { *count + 1 } else { 1 });
        if *count > 1 { (format!("{key} #{count}"), false) } else { (key, is_repeat) }
    }

    /// The records that have these keys, or that they name by our own identifiers.
    pub async fn by_keys(
        &self,
        store: &Store,
        collection: &Collection,
        keys: &[&str],
    ) -> Result<HashMap<String, Stored>> {
        let filed = store
            .records_by_key(collection.id, keys)
            .await?
            .into_iter()
            .filter_map(|stored| Some((stored.key.clone()?, stored)));
        let mut found: HashMap<String, Stored> = filed.collect();
        let own: HashMap<i64, &str> =
            keys.iter().filter_map(|key| Some((self.identifiers.resolve(key.strip_prefix("id ")?)?, *key))).collect();
        if !own.is_empty() {
            let records = store.records(&own.keys().copied().collect::<Vec<_>>()).await?;
            let here = records.into_iter().filter(|stored| stored.standing.collection == collection.id);
            found.extend(here.filter_map(|stored| Some((own.get(&stored.id)?.to_string(), stored))));
        }
        Ok(found)
    }

    pub fn claim(&mut self, stored: &Stored) {
        self.claimed.insert(stored.id);
    }

    /// The one record that has an identifier of this one's, where it came by another road and so has another key.
    pub async fn by_identifier(
        &self,
        store: &Store,
        collection: &Collection,
        incoming: &Incoming,
    ) -> Result<Option<Stored>> {
        if !(self.had_records || self.had_bin) || incoming.id.is_some() || incoming.parent.is_some() {
            return Ok(None);
        }
        fn link(record: &Record) -> Option<&str> {
            record_url(record.texts(Term::Identifier))
        }
        let placed = entries(&incoming.record, &collection.profile);
        for entry in placed.iter().filter(|entry| entry.value.key == Key::Term(Term::Identifier)).take(3) {
            let values = vec![(entry.field_id(&collection.profile).into(), entry.text.into())];
            let filter = Filter { values, ..Filter::default() };
            let mut found = store.scan(&Scope::new(collection.id, filter.clone()), 0, 2).await?;
            // A record that was deleted must not come back as a new one.
            if found.is_empty() && self.had_bin {
                found = store
                    .scan(&Scope::new(collection.id, Filter { status: Some(Status::Bin), ..filter }), 0, 2)
                    .await?;
            }
            let Some(stored) = found.pop().filter(|_| found.is_empty()) else { continue };
            // A call number that two different items share must not make them one.
            let links_differ = link(&stored.record).zip(link(&incoming.record)).is_some_and(|(a, b)| a != b);
            let is_free = stored.revision <= self.watermark && !self.claimed.contains(&stored.id);
            if is_free && (!links_differ || stored.record.title() == incoming.record.title()) {
                return Ok(Some(stored));
            }
        }
        Ok(None)
    }
}

/// The same for the same values, in whatever order the columns stand.
fn content_hash(incoming: &Incoming) -> u128 {
    let mut values: Vec<(String, &str)> = incoming
        .record
        .values
        .iter()
        .map(|value| (value.key.to_string().to_lowercase(), value.text.as_str()))
        .collect();
    values.sort_unstable();
    let mut hasher = Xxh3::new();
    for part in values.iter().flat_map(|(key, text)| [key.as_str(), text]).chain(incoming.parent.as_deref()) {
        hasher.update(part.as_bytes());
        hasher.update(&[0]);
    }
    hasher.digest128()
}

//! Fetching each record's link and thumbnail, and remembering those that fail.

use std::collections::BTreeMap;
use std::mem::take;

use cardwright_authorities::{Facts, link_key};
use cardwright_core::knowledge::Topic;
use cardwright_core::link;
use cardwright_core::text::{counted, shorten};
use cardwright_decisions::CollectionId;
use cardwright_model::{Collection, Filter, JobKind};

use super::{CHUNK, Run, neighbours};
use crate::remote::http::Guard;
use crate::remote::link_trial::{Outcome, Trier};
use crate::store::{Scope, Store};
use crate::{Error, Result, time};

/// A host with fewer links than this is not worth a notice of its own, so each gets its warning.
const LINKS_OF_A_HOST: usize = 3;
/// Records whose results are written together.
const STEP: usize = 50;

pub async fn start(store: &Store, collection: &Collection, user: Option<i64>) -> Result<Run> {
    if collection.is_archived {
        return Err(Error::Archived);
    }
    let overview = collection.url("/overview");
    Run::start(store, Some(collection.id), JobKind::LinkCheck, "Check links", user, Some(&overview)).await
}

#[derive(Clone)]
struct Use {
    record: i64,
    title: String,
    link: String,
}

/// A host that is asked no more.
struct Shunned {
    outcome: Outcome,
    links: usize,
    /// The first few.
    uses: Vec<Use>,
}

struct Checking<'a> {
    run: &'a mut Run,
    trier: Trier,
    today: String,
    /// What was known before.
    old: Facts,
    /// By key, how each link that has been tried failed.
    tried: foldhash::HashMap<String, Option<String>>,
    shunned: BTreeMap<String, Shunned>,
    unwritten: Vec<(String, Option<String>)>,
    touched: Vec<i64>,
}

/// It changes no record's values, so other jobs do not wait for it. What it found before it stopped is kept.
pub async fn check(run: &mut Run, collection: &Collection, guard: Guard) -> Result<()> {
    let (store, id) = (run.store.clone(), CollectionId(collection.id));
    let mut checking = Checking {
        run,
        trier: Trier::new(&guard),
        today: time::day(time::now()),
        old: store.facts(Some(id)).await?,
        tried: Default::default(),
        shunned: BTreeMap::new(),
        unwritten: Vec::new(),
        touched: Vec::new(),
    };
    let result = checking.try_all(collection).await;
    let hosts = checking.sum_up_hosts();
    checking.write(id).await?;
    if result.is_ok() || !hosts.is_empty() {
        store.put_silent_hosts(id, &hosts).await?;
    }
    result
}

impl Checking<'_> {
    async fn try_all(&mut self, collection: &Collection) -> Result<()> {
        let (store, scope) = (self.run.store.clone(), Scope::new(collection.id, Filter::default()));
        self.run.progress.total = Some(store.count(&scope, i64::MAX).await?.0);
        let mut cursor = store.cursor(&scope);
        while let Some(chunk) = cursor.take(STEP).await? {
            for stored in chunk {
                for (link, is_thumbnail) in link::to_fetch(&stored.record, &collection.profile) {
                    self.try_one(Use { record: stored.id, title: stored.name(), link }, is_thumbnail).await?;
                }
                self.run.progress.done += 1;
                self.run.report().await?;
            }
            self.write(CollectionId(collection.id)).await?;
        }
        Ok(())
    }

    async fn try_one(&mut self, one: Use, is_thumbnail: bool) -> Result<()> {
        if let Some(cause) = self.tried.get(&link_key(&one.link)) {
            self.settle(one, cause.clone());
            return Ok(());
        }
        let Ok(address) = url::Url::parse(&one.link) else {
            self.settle(one, Some("was no valid address".into()));
            return Ok(());
        };
        let host = address.origin().unicode_serialization();
        let outcome = match self.shunned.get(&host) {
            Some(shunned) => shunned.outcome.clone(),
            None => {
                let ((sender, mut receiver), trier) = (tokio::sync::mpsc::channel(1), self.trier.clone());
                std::thread::spawn(move || sender.blocking_send(trier.try_link(&address, is_thumbnail)));
                self.run.receive(&mut receiver).await?.unwrap_or(Outcome::Unchecked("could not be tried"))
            }
        };
        match outcome {
            Outcome::Works => self.settle(one, None),
            Outcome::Broken(cause) => self.settle(one, Some(cause)),
            outcome => {
                let shunned = self.shunned.entry(host).or_insert(Shunned { outcome, links: 0, uses: Vec::new() });
                shunned.links += 1;
                shunned.uses.extend((shunned.links < LINKS_OF_A_HOST).then_some(one));
            }
        }
        Ok(())
    }

    fn settle(&mut self, one: Use, cause: Option<String>) {
        let key = link_key(&one.link);
        let said = cause.as_ref().map(|cause| format!("This link did not work on {}: it {cause}.", self.today));
        match &cause {
            Some(cause) => {
                self.run.progress.broken += 1;
                self.run.note(Some(one.record), one.title, format!("{} {cause}", shorten(&one.link, 200)));
            }
            None => self.run.progress.working += 1,
        }
        if self.old.get(Topic::Link, &key) != said.as_ref() {
            self.unwritten.push((key.clone(), said));
            self.touched.push(one.record);
        }
        self.tried.insert(key, cause);
    }

    /// Says of each host that was given up on why, once.
    fn sum_up_hosts(&mut self) -> Vec<(String, String)> {
        let mut hosts = Vec::new();
        for (host, Shunned { outcome, links, uses }) in take(&mut self.shunned) {
            let cause = match outcome {
                Outcome::HostDown(cause) if links < LINKS_OF_A_HOST => {
                    uses.into_iter().for_each(|one| self.settle(one, Some(cause.clone())));
                    continue;
                }
                Outcome::HostDown(cause) => format!("was down altogether on {}: it {cause}", self.today),
                Outcome::Unchecked(cause) => format!("{cause} ({})", self.today),
                Outcome::Works | Outcome::Broken(_) => continue,
            };
            let said = format!("{cause}, so {} could not be checked", counted(links as i64, "link"));
            self.run.note(None, host.clone(), said.clone());
            self.run.progress.skipped += links as i64;
            hosts.push((host, said));
        }
        hosts
    }

    async fn write(&mut self, collection: CollectionId) -> Result<()> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        let store = &self.run.store;
        let mut writing = store.write().await?;
        writing.put_facts(collection, Topic::Link, take(&mut self.unwritten)).await?;
        writing.commit().await?;
        let filters =
            take(&mut self.touched).chunks(CHUNK).map(|ids| Filter { ids: ids.into(), ..Filter::default() }).collect();
        neighbours::check_those(store, &store.collection_by_id(collection.0).await?, filters).await
    }
}

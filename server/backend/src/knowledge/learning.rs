//! Learning a collection's own words, its names' forms and its duplicates, and checking again the records that they touch.

use cardwright_authorities::spelling::WordCensus;
use cardwright_authorities::{Facts, NameCensus};
use cardwright_core::Kind;
use cardwright_core::knowledge::Topic;
use cardwright_core::syntax::name;
use cardwright_core::text::split_list;
use cardwright_decisions::CollectionId;
use cardwright_model::{Collection, Filter};

use super::duplicates;
use crate::jobs::neighbours::check_those;
use crate::store::{CHUNK, Scope, Store};
use crate::{Result, analysis};

/// A collection's words are learnt from this many records, so that the cost does not grow with it.
pub(crate) const SAMPLE: usize = 5000;
/// Of the groups whose records get a note. The page of duplicates has them all.
const MOST_DUPLICATES: usize = 2000;
const LEARNT: [Topic; 3] = [Topic::Spelling, Topic::Name, Topic::Duplicate];

pub(crate) async fn learn_facts(store: &Store, collection: &Collection) -> Result<()> {
    let id = CollectionId(collection.id);
    let everything = Scope::new(collection.id, Filter::default());
    let add = |words: &mut WordCensus, stored: crate::store::Stored| words.add(&stored.record);
    let words = analysis::scan(store, &everything, SAMPLE as i64, WordCensus::default(), add).await?.found;
    let names = store.counted_names(collection.id).await?;
    let (mut new, names) = store
        .compute(move || {
            let mut census = NameCensus::default();
            names.iter().for_each(|(text, records)| census.add(text, *records));
            (Facts::of(words, census), names)
        })
        .await?;
    let groups = store.alike(id).await?;
    let likely = groups.iter().map(|group| duplicates::agreeing(group)).filter(|twins| !twins.is_empty());
    let twins: Vec<_> = likely.take(MOST_DUPLICATES).collect();
    for group in &twins {
        for (_, likeness) in group {
            new.insert(Topic::Duplicate, likeness.to_string(), duplicates::naming(group.iter().map(|(id, _)| *id)));
        }
    }

    let old = store.facts(Some(id)).await?;
    if LEARNT.iter().all(|topic| new.unlike(&old, *topic).chain(old.unlike(&new, *topic)).next().is_none()) {
        return Ok(());
    }
    let mut writing = store.write().await?;
    for topic in LEARNT {
        let changed = new.unlike(&old, topic).chain(old.unlike(&new, topic));
        writing
            .put_facts(id, topic, changed.map(|text| (text.clone(), new.get(topic, text).cloned())).collect())
            .await?;
    }
    writing.commit().await?;

    let mut filters = by_lost_facts(&old, &new);
    filters.extend(
        new.unlike(&old, Topic::Spelling).map(|word| Filter::default().with("rule", "spelling").with("q", word)),
    );
    let is_new_variant = |text: &&str| {
        let form = name::without_role(text);
        new.get(Topic::Name, form).is_some() && old.get(Topic::Name, form).is_none()
    };
    for text in names.iter().flat_map(|(text, _)| split_list(text)).filter(is_new_variant) {
        let fields = collection.profile.fields.iter().filter(|field| field.kind() == Kind::Name);
        filters
            .extend(fields.map(|field| Filter { values: vec![(field.id.clone(), text.into())], ..Filter::default() }));
    }
    let is_news = |text: String| old.get(Topic::Duplicate, &text) != new.get(Topic::Duplicate, &text);
    let new_twins = twins.iter().flatten().filter(|(_, likeness)| is_news(likeness.to_string()));
    let ids: Vec<i64> = new_twins.map(|(id, _)| *id).collect();
    filters.extend(ids.chunks(CHUNK).map(|ids| Filter { ids: ids.into(), ..Filter::default() }));
    check_those(store, &store.collection_by_id(collection.id).await?, filters).await
}

/// The records that may lose a note, or gain one for a word that is no longer the collection's own.
fn by_lost_facts(old: &Facts, new: &Facts) -> Vec<Filter> {
    let by_word = old.unlike(new, Topic::Spelling).map(|word| Filter::default().with("q", word));
    let topics = [Topic::Name, Topic::Duplicate].into_iter().filter(|topic| old.unlike(new, *topic).next().is_some());
    by_word.chain(topics.map(|topic| Filter::default().with("rule", topic.rule()))).collect()
}

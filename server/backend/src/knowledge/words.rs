//! The words of a collection's titles, descriptions and subjects that are worth a look.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use cardwright_authorities::{spelling, term_of_dismissal};
use cardwright_core::knowledge::{Knowledge, Topic};
use cardwright_decisions::CollectionId;
use cardwright_model::{Collection, RareWord, Scanned, TermUse, WordsInUse};

use crate::Result;
use crate::analysis::{SCAN_CAP, scan};
use crate::store::{Scope, Store, Stored};

#[derive(Default)]
struct Counts {
    rare: BTreeMap<String, RareWord>,
    /// By key, the records in which a listed term waits for a person.
    terms: BTreeMap<String, i64>,
}

pub async fn in_use(store: &Store, collection: &Arc<Collection>, scope: &Scope) -> Result<Scanned<WordsInUse>> {
    let id = Some(CollectionId(collection.id));
    let (adviser, own) = (store.adviser(id).await?, collection.clone());
    let add = move |counts: &mut Counts, stored: Stored| {
        let prose = || spelling::prose(&stored.record);
        let words: BTreeSet<String> = prose().flat_map(spelling::unknown_words).collect();
        for word in words.into_iter().filter(|word| !adviser.has_dismissed(Topic::Spelling, word)) {
            counts.rare.entry(word.clone()).or_insert(RareWord { word, ..RareWord::default() }).records += 1;
        }
        if stored.marks.lines().any(|mark| mark == "rule:spelling") {
            for slip in prose().flat_map(|text| own.profile.ask(Topic::Spelling, text)) {
                counts.rare.entry(slip.dismissals.concat()).and_modify(|rare| rare.corrections = slip.options);
            }
        }
        let matches = prose().flat_map(|text| adviser.ask(Topic::Wording, text)).flat_map(|answer| answer.dismissals);
        for key in BTreeSet::from_iter(matches.map(|dismissal| term_of_dismissal(&dismissal).to_owned())) {
            *counts.terms.entry(key).or_default() += 1;
        }
    };
    let Scanned { records, is_whole, found } = scan(store, scope, SCAN_CAP, Counts::default(), add).await?;

    let dismissals = store.dismissals(id, Topic::Wording).await?;
    let mut terms = Vec::new();
    for term in store.wording().await? {
        let key = term.key();
        let kept = dismissals.iter().filter(|dismissal| term_of_dismissal(dismissal) == key).count() as i64;
        let (records, is_kept_everywhere) = (found.terms.get(&key).copied().unwrap_or(0), dismissals.contains(&key));
        terms.extend((records + kept > 0).then_some(TermUse { term, records, kept, is_kept_everywhere }));
    }
    terms.sort_by_key(|term| std::cmp::Reverse(term.records));
    let mut rare: Vec<RareWord> = found.rare.into_values().collect();
    rare.sort_by_key(|word| (word.corrections.is_empty(), word.records));
    Ok(Scanned { records, is_whole, found: WordsInUse { terms, rare } })
}

/// Keeps every use of a listed term in the collection, or asks again about all of them.
pub async fn keep_term(store: &Store, collection: &Collection, key: &str, is_kept: bool) -> Result<()> {
    let mut texts = vec![key.to_owned()];
    if !is_kept {
        texts = store.dismissals(Some(CollectionId(collection.id)), Topic::Wording).await?;
        texts.retain(|dismissal| term_of_dismissal(dismissal) == key);
    }
    super::set_dismissed(store, Some(collection), Topic::Wording, texts, is_kept).await
}

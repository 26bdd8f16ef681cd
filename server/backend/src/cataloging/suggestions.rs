//! Subjects, genres and places for a record, from the approved records that are most like it.
//!
//! Likeness is the cosine of the words of titles and descriptions, each weighted by its rarity. The search index only
//! finds a pool of likely records, which are then compared whole.

use std::collections::BTreeMap;

use cardwright_authorities::key;
use cardwright_core::authority::{Claim, label};
use cardwright_core::knowledge::Topic;
use cardwright_core::syntax::{coordinates, heading, placeholder};
use cardwright_core::text::{fold, shorten, words};
use cardwright_core::view::entries;
use cardwright_core::vocab::{Hint, dcmi};
use cardwright_core::{Field, Kind, Profile, Record, Term, Value};
use cardwright_model::{Filter, Suggestion, User};
use foldhash::{HashMap, HashSet};

use super::hints::{suits, visible_collections};
use crate::Result;
use crate::store::{Scope, Store, Stored};

const MOST_SUGGESTED: usize = 5;
const MOST_SOURCES: usize = 3;
/// Of a record's words, those that are looked up in the index, and those that are compared.
const SOUGHT_WORDS: usize = 32;
const COMPARED_WORDS: usize = 400;
/// Before the record and after it.
const FOUND_BY_A_WORD: usize = 60;
const POOL: usize = 50;
const VOTERS: usize = 20;
/// Items that are cataloged one after another tend to be alike. The nearest gains this much likeness, and the next half.
const NEXT_DOOR: f64 = 0.15;
const NEXT_DOORS: usize = 3;
const OTHER_COLLECTION: f64 = 0.6;
/// Another collection's place is offered only from a record that is this much alike.
const FAR_PLACE: f64 = 0.2;
/// What a heading gains, beside the leader's 1, when the record's own text has all its words.
const MENTIONED: f64 = 0.5;

pub fn takes_suggestions(field: &Field) -> bool {
    matches!(field.kind(), Kind::Subject | Kind::Place | Kind::Genre)
        || (field.kind() == Kind::Type && suits(&[Kind::Genre], field))
}

/// Its title's words, and then its description's, each once.
fn words_of(record: &Record) -> Vec<String> {
    let of =
        |element| record.values.iter().filter(move |value| value.key.term().and_then(Term::element) == Some(element));
    let texts: Vec<String> =
        of(Term::Title).chain(of(Term::Description)).map(|value| fold(&shorten(&value.text, 5000))).collect();
    let mut seen = HashSet::default();
    let all = texts.iter().flat_map(|text| words(text)).filter(|word| word.len() > 1 && seen.insert(*word));
    all.take(COMPARED_WORDS).map(String::from).collect()
}

/// Enough to make one word of `mill` and `mills`.
fn stem(word: &str) -> &str {
    word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word)
}

fn stems(words: &[String]) -> HashSet<&str> {
    words.iter().map(|word| stem(word)).collect()
}

/// The records that are most like this one, each with its likeness, the most alike first.
pub struct Similar {
    records: Vec<(f64, Stored)>,
    own_words: Vec<String>,
    collection: i64,
}

impl Similar {
    pub async fn to(store: &Store, user: &User, stored: &Stored) -> Result<Similar> {
        let own_words = words_of(&stored.record);
        if own_words.is_empty() {
            return Ok(Similar { records: Vec::new(), own_words, collection: stored.standing.collection });
        }
        let scope = Scope { collections: visible_collections(store, user).await?, ..Scope::new(0, Filter::default()) };
        let sought: Vec<&str> =
            own_words.iter().filter(|word| word.len() > 2).take(SOUGHT_WORDS).map(String::as_str).collect();
        let found = store.approved_with_words(&scope.collections, stored.id, &sought, FOUND_BY_A_WORD).await?;
        let all = store.tallies(&scope).await?.get("state:approved").max(1) as f64;

        let mut rarities: HashMap<&str, f64> = HashMap::default();
        let mut scores: HashMap<i64, f64> = HashMap::default();
        for (word, sides) in sought.iter().zip(&found) {
            let rarity = rarity(stored.id, sides, all);
            rarities.insert(stem(word), rarity);
            sides.iter().flatten().for_each(|id| *scores.entry(*id).or_default() += rarity * rarity);
        }
        let mut pool: Vec<(i64, f64)> = scores.into_iter().collect();
        pool.sort_by(|a, b| {
            b.1.total_cmp(&a.1).then(a.0.abs_diff(stored.id).cmp(&b.0.abs_diff(stored.id))).then(a.0.cmp(&b.0))
        });
        let mut bonuses: BTreeMap<i64, f64> = pool.into_iter().take(POOL).map(|(id, _)| (id, 0.0)).collect();
        for side in store.approved_beside(stored.standing.collection, stored.id, NEXT_DOORS).await? {
            bonuses.extend(side.iter().zip(1_u8..).map(|(id, step)| (*id, NEXT_DOOR / f64::from(step))));
        }

        let pool = store.records(&Vec::from_iter(bonuses.keys().copied())).await?;
        let likenesses = likenesses(&own_words, &pool, &rarities);
        let mut records: Vec<(f64, Stored)> = likenesses.into_iter().zip(pool).collect();
        for (likeness, other) in &mut records {
            *likeness += bonuses.get(&other.id).unwrap_or(&0.0);
            *likeness *= if other.standing.collection == stored.standing.collection { 1.0 } else { OTHER_COLLECTION };
        }
        records.retain(|(likeness, _)| *likeness > 0.0);
        records.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.id.cmp(&b.1.id)));
        Ok(Similar { records, own_words, collection: stored.standing.collection })
    }

    /// The best first, without any that the record has.
    pub fn suggest(&self, record: &Record, field: &Field, profile: &Profile) -> Vec<Suggestion> {
        let own = entries(record, profile)
            .into_iter()
            .filter(|entry| entry.value.key.term().map(Kind::of) == field.term.map(Kind::of));
        let had: HashSet<String> = own.map(|entry| key(entry.text)).collect();
        let could_vote = |(likeness, other): &&(f64, Stored)| {
            field.kind() != Kind::Place || other.standing.collection == self.collection || *likeness >= FAR_PLACE
        };
        let voters = self
            .records
            .iter()
            .filter(could_vote)
            .map(|(likeness, other)| (likeness, other, headings_in(&other.record, field, profile)));
        let mut votes: BTreeMap<String, (f64, Suggestion)> = BTreeMap::new();
        for (likeness, other, headings) in voters.filter(|(.., headings)| !headings.is_empty()).take(VOTERS) {
            for (key, value) in headings.into_iter().filter(|(key, _)| !had.contains(key)) {
                let (vote, suggestion) =
                    votes.entry(key).or_insert_with(|| (0.0, Suggestion { hint: hint_of(value), from: Vec::new() }));
                *vote += likeness * likeness;
                if suggestion.from.len() < MOST_SOURCES {
                    suggestion.from.push((other.id, shorten(other.record.name().unwrap_or_default(), 80).into_owned()));
                }
            }
        }
        let leader = votes.values().map(|(vote, _)| *vote).fold(f64::MIN_POSITIVE, f64::max);
        let own_stems = stems(&self.own_words);
        let mut ranked: Vec<(f64, Suggestion)> = votes.into_values().collect();
        for (vote, suggestion) in &mut ranked {
            let main = fold(heading::main(&suggestion.hint.text));
            let mentioned = words(&main).filter(|word| own_stems.contains(stem(word))).count() as f64;
            *vote = *vote / leader + MENTIONED * (mentioned / words(&main).count().max(1) as f64).powi(2);
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().take(MOST_SUGGESTED).map(|(_, suggestion)| suggestion).collect()
    }
}

/// A word's inverse document frequency. Where the search stopped short, it goes by how densely the word was found.
fn rarity(record: i64, sides: &[Vec<i64>; 2], all: f64) -> f64 {
    let found = sides.iter().map(Vec::len).sum::<usize>() as f64;
    let density =
        |side: &Vec<i64>| side.last().map_or(0.0, |farthest| side.len() as f64 / farthest.abs_diff(record) as f64);
    let densest = sides.iter().filter(|side| side.len() == FOUND_BY_A_WORD).map(density).fold(0.0, f64::max);
    ((all + 2.0) / (found.max(densest * all) + 1.0)).ln().max(0.0)
}

/// A word that was not looked up is taken to be as rare as it is within the pool.
fn likenesses(own_words: &[String], pool: &[Stored], rarities: &HashMap<&str, f64>) -> Vec<f64> {
    let words: Vec<Vec<String>> = pool.iter().map(|other| words_of(&other.record)).collect();
    let others: Vec<HashSet<&str>> = words.iter().map(|words| stems(words)).collect();
    let mut counts: HashMap<&str, f64> = HashMap::default();
    others.iter().flatten().for_each(|word| *counts.entry(word).or_default() += 1.0);
    let weight = |word: &&str| {
        let in_pool = || ((pool.len() as f64 + 2.0) / (counts.get(word).unwrap_or(&0.0) + 1.0)).ln();
        // Whole numbers add up alike in any order, so equal records tie.
        (rarities.get(word).copied().unwrap_or_else(in_pool).powi(2) * 1000.0).round()
    };
    let own = stems(own_words);
    let own_length: f64 = own.iter().map(weight).sum();
    let cosine = |other: &HashSet<&str>| {
        let lengths = (own_length * other.iter().map(weight).sum::<f64>()).sqrt();
        if lengths > 0.0 { own.intersection(other).map(weight).sum::<f64>() / lengths } else { 0.0 }
    };
    others.iter().map(cosine).collect()
}

/// Another record's values that could go in this field, by their keys.
fn headings_in(other: &Record, field: &Field, profile: &Profile) -> BTreeMap<String, Value> {
    let is_sound = |value: &Value| {
        let is_believed =
            Claim::of(value, &value.text, Some(field)).is_none_or(|claim| profile.doubt(&claim).is_none());
        let is_allowed = !field.closed || field.terms.contains(&value.text);
        let is_dcmi_type = field.kind() == Kind::Type && dcmi::recognise(&value.text).is_some();
        value.text.len() <= 250
            && !placeholder::is_placeholder(&value.text)
            && coordinates::pair(&value.text).is_none()
            && !is_dcmi_type
            && profile.ask(Topic::Wording, &value.text).is_empty()
            && is_allowed
            && is_believed
    };
    let own = entries(other, profile).into_iter().filter(|entry| entry.field_id(profile) == field.id);
    own.map(|entry| entry.to_value())
        .filter(is_sound)
        .map(|value| (key(&value.text), value))
        .filter(|(key, _)| !key.is_empty())
        .collect()
}

fn hint_of(Value { text, vocabulary, uri, .. }: Value) -> Hint {
    let detail = vocabulary.as_deref().map(label).unwrap_or_default();
    Hint { vocabulary, uri, ..Hint::new(&text, &text, &detail, "Similar records") }
}

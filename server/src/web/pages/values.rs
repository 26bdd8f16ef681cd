//! A field's distinct values: listed, clustered, or matched against a vocabulary.

use std::collections::BTreeMap;

use cardwright_app::pages::authority::{Matches, Row};
use cardwright_app::pages::values::{Order, PAGE_SIZE, Shown, Values};
use cardwright_app::pages::values_everywhere::{Everywhere, SharedValue, TERMS};
use cardwright_core::text::fold;
use cardwright_core::{Field, Kind, Term, batch, cluster};

use super::prelude::*;
use crate::analysis;
use crate::authority::matching::Matcher;
use crate::authority::{self, Source};
use crate::jobs::{self, Run};
use crate::store::Store;

/// One page of a list, and whether there is another.
pub(super) fn page_of<T>(all: Vec<T>, page: i64) -> (Vec<T>, bool) {
    let skipped = (page as usize - 1).saturating_mul(PAGE_SIZE);
    let has_more = all.len() > skipped.saturating_add(PAGE_SIZE);
    (all.into_iter().skip(skipped).take(PAGE_SIZE).collect(), has_more)
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ValuesQuery {
    field: Text,
    show: Text,
    containing: Text,
    order: Text,
}

/// Whether a value has all the words that are sought, whatever their case and accents.
fn containing(sought: &str) -> impl Fn(&str) -> bool {
    let sought = fold(sought);
    move |text| {
        sought.is_empty() || {
            let text = fold(text);
            sought.split_whitespace().all(|word| text.contains(word))
        }
    }
}

/// Those that were the commonest first.
fn arrange<T>(values: &mut Vec<T>, query: &ValuesQuery, text: impl Fn(&T) -> &str) {
    let is_wanted = containing(&query.containing);
    values.retain(|value| is_wanted(text(value)));
    match Order::named(&query.order) {
        Order::Commonest => {}
        Order::Rarest => values.reverse(),
        Order::Alphabetical => values.sort_by_cached_key(|value| fold(text(value))),
    }
}

/// A value that no field takes is matched as its term suggests, and so is a Coverage that takes any text.
fn field_of(collection: &Collection, id: &str) -> Field {
    let of_term = || Field { id: id.into(), term: Term::from_name(id), ..Field::default() };
    let mut field = collection.profile.field(id).cloned().unwrap_or_else(of_term);
    field.kind.take_if(|kind| *kind == Kind::Text && field.term == Some(Term::Coverage));
    field
}

/// `name` is a vocabulary's, or empty for the one that suits the field best.
async fn matcher(store: &Store, collection: &Collection, field: &str, name: &str) -> Result<Option<Matcher>> {
    let field = field_of(collection, field);
    let mut sources = Source::for_matching(store, &field).await?.into_iter();
    let Some(source) = sources.find(|source| name.is_empty() || source.name() == name) else { return Ok(None) };
    let home = if field.kind() == Kind::Place { authority::home(store, &[collection.id]).await? } else { None };
    Ok(Some(Matcher { profile: collection.profile.clone(), field, source, home }))
}

/// For each value that is beyond doubt a heading, that heading with its URI.
pub(super) async fn exact_forms(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    [field, vocabulary, sought]: [&str; 3],
) -> Result<Vec<batch::Form>> {
    let matcher = matcher(store, collection, field, vocabulary).await?;
    let matcher = matcher.ok_or_else(|| Error::NotFound(format!("vocabulary “{vocabulary}” for this field")))?;
    let mut values = analysis::distinct_values(store, collection, scope, field).await?.found;
    let is_wanted = containing(sought);
    values.retain(|value| is_wanted(&value.text));
    Ok(matcher.match_all(store, values).await?.iter().filter_map(|one| one.exact().cloned()).collect())
}

pub async fn page(
    visit: Cataloger,
    Path(slug): Path<String>,
    Query(query): Query<ValuesQuery>,
    Query(paging): Query<Paging>,
) -> Reply {
    show(&visit, &slug, &query, paging.number(), &Rows::default()).await
}

/// The same page, with what its rows' search boxes find, and the choices made so far.
pub async fn search(
    visit: Cataloger,
    Path(slug): Path<String>,
    Query(query): Query<ValuesQuery>,
    Query(paging): Query<Paging>,
    Form(rows): Form<Rows>,
) -> Reply {
    show(&visit, &slug, &query, paging.number(), &rows).await
}

async fn show(visit: &Cataloger, slug: &str, query: &ValuesQuery, page: i64, sent: &Rows) -> Reply {
    let collection = visit.collection(slug).await?;
    let (store, scope) = (&visit.store, visit.scope(&collection));
    let field = query.field.filled().unwrap_or("creator".into());
    let mut mode = query.show.filled().unwrap_or("list".into());
    if mode == "words" {
        return Ok(redirect(&scope.filter.url(&collection.url("/words"), &[])));
    }
    let Scanned { records, is_whole, mut found } =
        analysis::distinct_values(store, &collection, &scope, &field).await?;
    arrange(&mut found, query, |value| &value.text);
    let scanned = Scanned { records, is_whole, found: found.len() as i64 };
    let (shown, has_more) = match mode.strip_prefix("match:") {
        Some(name) => {
            // Another field has been chosen, which the last one's vocabulary may not suit.
            let named = matcher(store, &collection, &field, name).await?;
            match if named.is_some() { named } else { matcher(store, &collection, &field, "").await? } {
                Some(matcher) => {
                    mode = format!("match:{}", matcher.source.name());
                    matches(visit, &matcher, found, page, sent).await?
                }
                None => (Shown::NoVocabulary, false),
            }
        }
        None if mode == "list" => store.compute(move || listed(found, page)).await?,
        None => {
            let near_spellings = mode == "near";
            store.compute(move || clustered(&found, near_spellings, page)).await?
        }
    };
    let tallies = store.tallies(&Scope::new(collection.id, Filter::default())).await?;
    let field_itself = field_of(&collection, &field);
    let sources = Source::for_matching(store, &field_itself).await?;
    let values = Values {
        vocabularies: sources.iter().map(|source| (source.name(), source.label())).collect(),
        term: TERMS.into_iter().find(|term| holds(&field_itself, *term)),
        containing: query.containing.to_string(),
        order: Order::named(&query.order),
        filter: scope.filter,
        field,
        mode,
        scanned,
        shown,
        page,
        has_more,
    };
    visit.show(|| pages::values::values(&collection, &visit.user, &values, &tallies)).await
}

fn listed(values: Vec<DistinctValue>, page: i64) -> (Shown, bool) {
    let mut sorts: BTreeMap<&str, (i64, String)> = BTreeMap::new();
    for value in &values {
        sorts.entry(cluster::sort_of(&value.text)).or_insert_with(|| (0, value.text.clone())).0 += value.records;
    }
    let mut sorts: Vec<_> = sorts.into_iter().map(|(sort, (count, example))| (sort, count, example)).collect();
    sorts.sort_by_key(|(_, count, _)| std::cmp::Reverse(*count));
    let (values, has_more) = page_of(values, page);
    (Shown::List(values, sorts), has_more)
}

fn clustered(values: &[DistinctValue], near_spellings: bool, page: i64) -> (Shown, bool) {
    let texts: Vec<&str> = values.iter().map(|value| value.text.as_str()).collect();
    let (groups, has_more) = page_of(cluster::clusters(&texts, near_spellings), page);
    (
        Shown::Clusters(
            groups
                .into_iter()
                .map(|group| group.into_iter().take(50).map(|index| values[index].clone()).collect())
                .collect(),
        ),
        has_more,
    )
}

async fn matches(
    visit: &Cataloger,
    matcher: &Matcher,
    values: Vec<DistinctValue>,
    page: i64,
    sent: &Rows,
) -> Result<(Shown, bool)> {
    let given = values.len();
    let all = matcher.match_all(&visit.store, values).await?;
    let passed_over = (given - all.len()) as i64;
    let mut counts = BTreeMap::new();
    for one in &all {
        *counts.entry(one.status).or_default() += 1;
    }
    let exact = all.iter().filter(|one| one.exact().is_some()).count() as i64;
    let (mut shown, has_more) = page_of(all, page);
    matcher.add_nearest(&visit.store, &mut shown).await?;
    let mut rows = Vec::new();
    for matched in shown {
        rows.push(row(visit, matcher, matched, sent).await?);
    }
    let (name, label) = (matcher.source.name(), matcher.source.label());
    let is_service = matches!(matcher.source, Source::Service(_));
    Ok((Shown::Matches(Matches { name, label, is_service, counts, exact, passed_over, rows }), has_more))
}

/// `sent` is what the page's form held, where a search has brought it back.
async fn row(visit: &Cataloger, matcher: &Matcher, matched: Matched, sent: &Rows) -> Result<Row> {
    let is_own = |text: &Text| text.json::<String>().is_ok_and(|texts| texts.first() == Some(&matched.value.text));
    let Some((place, _)) = sent.each("value").find(|(_, text)| is_own(text)) else { return Ok(Row::new(matched)) };
    let mut row = Row::new(matched);
    row.sought = sent.get("find", place).to_string();
    row.is_just_sought = row.sought != **sent.get("sought", place);
    row.chosen = sent.get("choice", place).json::<batch::Form>().unwrap_or_default().pop();
    if !row.sought.is_empty() {
        let text = &row.matched.value.text;
        let found = match &matcher.source {
            Source::Service(service) => {
                let settings = visit.store.settings().await?;
                let asked = visit.app.lookups.ask_for(matcher.field.kind(), service, &settings, &row.sought).await;
                asked
                    .map(|found| found.into_iter().map(|found| matcher.candidate(text, found)).collect())
                    .map_err(|why| format!("{} is unavailable: {why}.", service.label))
            }
            _ => Ok(matcher.search(&visit.store, text, row.sought.trim()).await?),
        };
        match found {
            Ok(found) if found.is_empty() => row.fault = "Nothing has those words.".into(),
            Ok(found) => row.matched.candidates = found,
            Err(fault) => row.fault = fault,
        }
    }
    if let Some(form) = row.chosen.clone().filter(|form| row.matched.candidates.iter().all(|other| other.form != *form))
    {
        row.matched.candidates.insert(0, Candidate { form, detail: String::new() });
    }
    Ok(row)
}

pub async fn look_up(visit: Supervisor, Path(slug): Path<String>, Query(query): Query<ValuesQuery>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let (store, scope, field) = (&visit.store, visit.scope(&collection), query.field.needed("field")?);
    let matcher = matcher(store, &collection, &field, query.show.trim_start_matches("match:")).await?;
    let Some(matcher @ Matcher { source: Source::Service(service), .. }) = matcher else {
        return Err(Error::refused("that look-up service is switched off, or does not suit this field").into());
    };
    let mut values = analysis::distinct_values(store, &collection, &scope, &field).await?.found;
    arrange(&mut values, &query, |value| &value.text);
    let description =
        format!("Look up {} of {} in {}", collection.profile.label(&field), collection.name, service.label);
    let next = scope.filter.url(&collection.url("/values"), &[("field", &field), ("show", &query.show)]);
    // It writes no record, so it does not take the collection's turn from jobs that do.
    let run = Run::start(store, None, JobKind::LookUp, &description, Some(visit.user.id), Some(&next)).await?;
    let lookups = visit.app.lookups.clone();
    let work = async move |run: &mut Run| jobs::look_up::look_up(run, &lookups, service, &matcher, values).await;
    Ok(redirect(&visit.app.spawn(run, work).await.url()))
}

/// Whether the field's values are of this term, or of a refinement of it.
fn holds(field: &Field, term: Term) -> bool {
    match term {
        Term::Spatial => field.kind() == Kind::Place,
        _ => field.term.and_then(Term::element) == Some(term),
    }
}

pub async fn everywhere(visit: Cataloger, Query(query): Query<ValuesQuery>, Query(paging): Query<Paging>) -> Reply {
    let term = TERMS.into_iter().find(|term| term.name() == &*query.field).unwrap_or(Term::Subject);
    let mut shared: BTreeMap<String, SharedValue> = BTreeMap::new();
    for collection in visit.collections().await?.into_iter().filter(|collection| !collection.is_archived) {
        let scope = Scope::new(collection.id, Filter::default());
        let mut fields: Vec<&str> =
            collection.profile.fields.iter().filter(|field| holds(field, term)).map(|field| &*field.id).collect();
        if fields.is_empty() {
            fields.push(term.name());
        }
        for field in fields {
            for DistinctValue { text, records, .. } in
                analysis::distinct_values(&visit.store, &collection, &scope, field).await?.found
            {
                let own =
                    shared.entry(text.clone()).or_insert_with(|| SharedValue { text, records: 0, uses: Vec::new() });
                own.records += records;
                own.uses.push((collection.clone(), field.into(), records));
            }
        }
    }
    let mut values: Vec<SharedValue> = shared.into_values().collect();
    values.sort_by_key(|value| std::cmp::Reverse(value.records));
    arrange(&mut values, &query, |value| &value.text);
    let count = values.len() as i64;
    let (values, has_more) = page_of(values, paging.number());
    let order = Order::named(&query.order);
    let page =
        Everywhere { term, containing: &query.containing, order, count, values, page: paging.number(), has_more };
    visit.show(|| pages::values_everywhere::everywhere(&page)).await
}

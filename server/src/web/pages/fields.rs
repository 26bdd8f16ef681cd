//! A collection's own changes to its fields.

use cardwright_app::pages::fields::OBLIGATIONS;
use cardwright_backend::remote::services;
use cardwright_core::profile::{FieldChange, Takes};
use cardwright_core::text::{slug, squash};
use cardwright_core::{Field, Kind, Obligation, Term};

use super::prelude::*;
use super::tailoring::{apply_changes, saved, shown};
use crate::jobs::recheck::change_rules;
use crate::store::Store;

pub async fn fields(visit: Supervisor, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let (base, vocabularies) = (visit.store.profile(&collection.profile.id).await?, visit.store.vocabularies().await?);
    let services: Vec<&str> = services::ALL
        .iter()
        .filter(|service| service.kinds.contains(&Kind::Subject))
        .map(|service| service.name)
        .collect();
    let tallies = visit.store.tallies(&Scope::new(collection.id, Filter::default())).await?;
    let choices =
        pages::fields::Choices { base: &base, vocabularies: &vocabularies, services: &services, tallies: &tallies };
    visit.show(|| pages::fields::fields_and_terms(&collection, &visit.user, choices)).await
}

/// Only what differs from `base` is kept, so that a change to the profile still shows through.
fn field_change(base: &Field, old: FieldChange, form: &Rows) -> FieldChange {
    let sent = |part: &str| form.get(part, &base.id);
    let affix = |part: &str, usual: Option<&String>| {
        let is_changed = sent(part).was_sent() && sent(part).raw() != usual.map_or("", String::as_str);
        is_changed.then(|| sent(part).raw().to_owned())
    };
    let marc = base.marc.first();
    FieldChange {
        label: sent("label").filled().filter(|label| *label != base.label),
        obligation: OBLIGATIONS
            .into_iter()
            .find(|obligation| obligation.label() == &**sent("obligation") && *obligation > base.obligation),
        harvested: Some(sent("harvested").is_on()).filter(|harvested| *harvested != base.is_harvested()),
        list: sent("list").filled(),
        nickname: sent("nickname").filled(),
        closed: sent("closed").is_on(),
        marc_prefix: affix("prefix", marc.and_then(|target| target.prefix.as_ref())),
        marc_suffix: affix("suffix", marc.and_then(|target| target.suffix.as_ref())),
        ..old
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FieldsForm {
    #[serde(deserialize_with = "json")]
    seen: Vec<ShownSettings>,
    #[serde(flatten)]
    rows: Rows,
}

pub async fn save_fields(
    visit: Supervisor,
    Path(slug): Path<String>,
    Form(FieldsForm { seen, rows: form }): Form<FieldsForm>,
) -> Reply {
    let collection = visit.collection(&slug).await?;
    let shown = shown(&seen, &collection);
    if shown.profile != collection.profile.id {
        return Err(Error::refused(
            "the collection has another profile since this page was opened, so nothing was saved; open Fields again",
        )
        .into());
    }
    let base = visit.store.profile(&shown.profile).await?;
    let as_shown = base.tailored(&shown.tailoring, &|_| Vec::new());
    let places: Vec<&Field> =
        as_shown.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied).collect();
    let mut tailoring = shown.tailoring.clone();
    tailoring.added.retain(|field| !form.get("remove", &field.id).is_on());
    for term in form.each("term").filter_map(|(name, _)| Term::from_name(name)) {
        let is_kept_back = !form.get("harvested", term.name()).is_on();
        if is_kept_back != tailoring.kept_back.contains(&term) {
            tailoring.kept_back.retain(|other| *other != term);
            tailoring.kept_back.extend(is_kept_back.then_some(term));
        }
    }
    let mut order = Vec::new();
    for field in base.fields.iter().chain(&tailoring.added) {
        let typed = form.get("order", &field.id);
        let is_on_page = typed.was_sent() || form.get("label", &field.id).was_sent();
        let Some(place) = places.iter().position(|other| other.id == field.id).filter(|_| is_on_page) else { continue };
        let position = match typed.parse::<f64>() {
            Ok(position) => position,
            Err(_) if typed.is_empty() => (place + 1) as f64,
            Err(_) => return Err(Error::refused(format!("the order of {} must be a number", field.label)).into()),
        };
        // A field that was given another's number goes before it.
        order.push((position, std::cmp::Reverse(place), field.id.clone()));
        let change = field_change(field, tailoring.changes.remove(&field.id).unwrap_or_default(), &form);
        tailoring.changes.extend((change != FieldChange::default()).then(|| (field.id.clone(), change)));
    }
    order.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    if !order.iter().map(|(_, index, _)| index.0).is_sorted() {
        tailoring.order = order.into_iter().map(|(.., id)| id).collect();
    }
    let profile = base.tailored(&tailoring, &|_| Vec::new());
    let mut labels = std::collections::HashSet::new();
    if let Some(field) = profile.fields.iter().find(|field| !labels.insert(field.label.to_lowercase())) {
        return Err(Error::refused(format!("two fields would be labeled “{}”", field.label)).into());
    }
    let is_newly_kept_back = |field: &&Field| !field.leaves() && as_shown.field(&field.id).is_some_and(Field::leaves);
    let missed =
        profile.fields.iter().filter(is_newly_kept_back).filter(|field| field.obligation == Obligation::Required);
    let mut warnings: String = missed
        .map(|field| format!(" {} is required, and the hub may refuse records without it.", field.label))
        .collect();
    let is_opened = |field: &&Field| field.leaves() && as_shown.field(&field.id).is_some_and(|was| !was.leaves());
    let opened_terms = as_shown.kept_back.iter().filter(|term| !profile.kept_back.contains(term));
    let opened = profile.fields.iter().filter(is_opened).map(|field| field.label.as_str());
    for label in opened.chain(opened_terms.map(|term| term.label())) {
        warnings.push_str(&format!(" Harvesters get a record's {label} once that record is approved again."));
    }
    let sent = ShownSettings { tailoring, ..shown.clone() };
    apply_changes(&visit, &collection, [shown, sent]).await?;
    saved(&visit, &collection.url("/fields"), &format!("The fields are saved.{warnings}")).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct NewFieldForm {
    kind: Text,
    label: Text,
    #[serde(deserialize_with = "checkbox")]
    list: bool,
    #[serde(deserialize_with = "checkbox")]
    large: bool,
    vocabulary: Text,
    term: Text,
}

fn new_field(form: &NewFieldForm) -> Result<Field> {
    if &*form.kind != "vocabulary" {
        let label: String = form.label.needed("label")?.chars().take(100).collect();
        let id = format!("local-{}", Store::slug_for(&label.to_lowercase()).replace('.', "-"));
        let definition = "A field of this collection's own. It is never harvested.".into();
        return Ok(Field {
            id,
            local: Some(label.clone()),
            label,
            definition,
            list: Some(form.list),
            large: Some(form.large),
            ..Field::default()
        });
    }
    let vocabulary = Store::vocabulary_name(&form.vocabulary)?;
    let (term, kind, what) = if &*form.term == "type" {
        (Term::Type, Kind::Genre, "Genre")
    } else {
        (Term::Subject, Kind::Subject, "Subject")
    };
    let name = services::find(&vocabulary).map_or(vocabulary.to_uppercase(), |service| service.label.into());
    Ok(Field {
        id: slug(&format!("{what} {vocabulary}")),
        label: format!("{what} ({name})"),
        definition: format!("Terms from {name} only."),
        term: Some(term),
        kind: Some(kind),
        takes: Some(Takes::Entered),
        authorities: vec![vocabulary.clone()],
        vocabulary: Some(vocabulary),
        ..Field::default()
    })
}

pub async fn add_field(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<NewFieldForm>) -> Reply {
    let (collection, field) = (visit.collection(&slug).await?, new_field(&form)?);
    let clashes = |other: &Field| {
        other.id == field.id
            || squash(&other.label) == squash(&field.label)
            || other.local.as_ref().is_some_and(|name| squash(name) == squash(&field.label))
    };
    if collection.profile.fields.iter().any(clashes) {
        return Err(Error::refused(format!("there is a field “{}” already", field.label)).into());
    }
    let said = format!("Added {}.", field.label);
    change_rules(&visit.store, collection.id, |_, _, settings| settings.tailoring.added.push(field)).await?;
    saved(&visit, &collection.url("/fields"), &said).await
}

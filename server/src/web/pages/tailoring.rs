//! A collection's settings.

use cardwright_core::Profile;
use cardwright_core::merge::set_field;
use cardwright_core::profile::{FieldChange, Silence, Tailoring};
use cardwright_core::publication::Held;
use cardwright_core::text::thousands;
use cardwright_core::view::entries;
use cardwright_core::vocab::dcmi;

use super::prelude::*;
use crate::jobs::recheck::change_rules;
use cardwright_decisions::settings::change_collection;

const LONGEST_INSTRUCTIONS: usize = 20_000;

/// Back to the page, once any records whose rules have changed are on their way to being checked again.
pub(super) async fn saved(visit: &Supervisor, page: &str, said: &str) -> Reply {
    let everything = visit.scope_across(Filter::default()).await?;
    let flagged = async || Ok::<_, Error>(visit.store.tallies(&everything).await?.get("flagged"));
    let before = flagged().await?;
    match visit.app.recheck(Some(visit.user.id)).await? {
        Some(mut started) => Ok(if started.is_quick().await {
            let effect = match flagged().await? - before {
                0 => String::new(),
                more @ 1.. => format!(" Flagged records are up by {}.", thousands(more)),
                fewer => format!(" Flagged records are down by {}.", thousands(-fewer)),
            };
            done(page, &format!("{said} Every record was checked again.{effect}"))
        } else {
            redirect(&started.url())
        }),
        None => Ok(done(page, said)),
    }
}

/// What a page showed. A script that does not say is taken to have seen the present settings.
pub(super) fn shown(seen: &[ShownSettings], collection: &Collection) -> ShownSettings {
    seen.first().cloned().unwrap_or_else(|| ShownSettings::of(collection))
}

pub(super) async fn apply_changes(
    visit: &Supervisor,
    collection: &Collection,
    versions: [ShownSettings; 2],
) -> Result<()> {
    let mut outcome = Ok(());
    let update = |name: &mut String, profile: &mut String, settings: &mut CollectionSettings| {
        outcome = change_collection(versions, name, profile, settings);
    };
    change_rules(&visit.store, collection.id, update).await?;
    Ok(outcome?)
}

pub async fn settings(visit: Supervisor, Path(slug): Path<String>) -> Reply {
    let (collection, profiles) = (visit.collection(&slug).await?, visit.store.profiles().await?);
    let held = Filter { hub: Some(Reach::Held(Held::Page)), was_approved: true, ..Filter::default() };
    let (approved_pages, _) = visit.store.count(&Scope::new(collection.id, held), i64::MAX).await?;
    visit.show(|| pages::settings::settings_with_pages(&collection, &visit.user, &profiles, approved_pages)).await
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct SettingsForm {
    #[serde(deserialize_with = "json")]
    seen: Vec<ShownSettings>,
    part: Text,
    name: Text,
    profile: Text,
    #[serde(deserialize_with = "checkbox")]
    harvest_pages: bool,
    online: Text,
    instructions: Text,
    back: Text,
    picture_patterns: Text,
    type_map: Text,
    #[serde(deserialize_with = "checkbox")]
    main_entry: bool,
    #[serde(flatten)]
    fields: Rows,
}

pub async fn save_settings(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<SettingsForm>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let shown = shown(&form.seen, &collection);
    let profile = visit.store.profile(&shown.profile).await?.tailored(&shown.tailoring, &|_| Vec::new());
    let mut sent = shown.clone();
    match &*form.part {
        "general" => {
            sent.name = form.name.to_string();
            sent.profile = form.profile.to_string();
            sent.harvest_pages = form.harvest_pages;
            if form.online.was_sent() {
                sent.tailoring.not_online = &*form.online == "no";
            }
        }
        "instructions" if form.instructions.chars().count() > LONGEST_INSTRUCTIONS => {
            return Err(Error::TooLarge("the text", "20,000 characters").into());
        }
        "instructions" => sent.instructions = form.instructions.replace("\r\n", "\n"),
        "pictures" => {
            let patterns = form.picture_patterns.filled_lines();
            patterns.iter().try_for_each(|line| cardwright_backend::remote::links::check_pattern(line))?;
            sent.picture_patterns = patterns.into_iter().map(String::from).collect();
        }
        "hub" => sent.tailoring = with_hub_settings(sent.tailoring, &profile, &form)?,
        _ => fill_template(&mut sent.template, &profile, &form),
    }
    apply_changes(&visit, &collection, [shown, sent]).await?;
    let back = if &*form.back == "overview" { "/overview" } else { "/settings" };
    saved(&visit, &collection.url(back), "Saved.").await
}

fn with_hub_settings(mut tailoring: Tailoring, profile: &Profile, form: &SettingsForm) -> Result<Tailoring> {
    for field in &profile.fields {
        let change = tailoring.changes.entry(field.id.clone()).or_default();
        change.common = form.fields.get("common", &field.id).filled_lines().into_iter().map(String::from).collect();
        change.pattern = form.fields.get("pattern", &field.id).filled();
        let names = change
            .pattern
            .iter()
            .flat_map(|pattern| pattern.split('{').skip(1))
            .map(|rest| rest.split('}').next().unwrap_or(rest).trim_end_matches(".last"));
        if let Some(name) = names.into_iter().find(|name| profile.blank_value(name).is_none()) {
            return Err(Error::refused(format!(
                "the pattern for {} names “{name}”, which is no field's id",
                field.label
            )));
        }
    }
    tailoring.changes.retain(|_, change| *change != FieldChange::default());
    let mapping = |line: &str| {
        let pair = line
            .rsplit_once('=')
            .and_then(|(local, name)| Some((local.trim().to_owned(), dcmi::recognise(name.trim())?.to_owned())));
        pair.ok_or_else(|| Error::refused(format!("“{line}” must be a local type, an equals sign and a DCMI type")))
    };
    Ok(Tailoring {
        type_map: form.type_map.filled_lines().into_iter().map(mapping).collect::<Result<_>>()?,
        main_entry: form.main_entry,
        ..tailoring
    })
}

fn fill_template(template: &mut cardwright_core::Record, profile: &Profile, form: &SettingsForm) {
    for (id, typed) in form.fields.each("template") {
        let lines = typed.filled_lines();
        // A field that was not touched keeps its authorities, and any line breaks within its values.
        let is_same = entries(template, profile)
            .iter()
            .filter(|entry| entry.field_id(profile) == id)
            .flat_map(|entry| entry.text.lines())
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .eq(lines.iter().copied());
        if let Some(blank) = profile.blank_value(id).filter(|_| !is_same) {
            set_field(template, profile, id, lines.into_iter().map(|line| blank.with_text(line)).collect());
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SilenceForm {
    rule: Text,
    field: Text,
    reason: Text,
}

/// Takes away any silence for the form's rule and field, and puts `new` in its place.
async fn replace_silence(visit: &Supervisor, slug: &str, form: &SilenceForm, new: Option<Silence>) -> Reply {
    let collection = visit.collection(slug).await?;
    let said = if new.is_some() { "It is turned off." } else { "It is turned on again." };
    let update = |_: &mut String, _: &mut String, settings: &mut CollectionSettings| {
        let silenced = &mut settings.tailoring.silenced;
        silenced.retain(|old| old.rule != *form.rule || old.field != form.field.filled());
        silenced.extend(new);
    };
    change_rules(&visit.store, collection.id, update).await?;
    saved(visit, &collection.url("/overview"), said).await
}

pub async fn silence(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<SilenceForm>) -> Reply {
    let rule = form.rule.needed("rule")?;
    cardwright_core::rules::find(&rule).ok_or_else(|| Error::NotFound(format!("rule “{rule}”")))?;
    let reason = form.reason.needed("reason")?.chars().take(300).collect();
    let silence = Silence { rule, field: form.field.filled(), reason, by: visit.user.name.clone() };
    replace_silence(&visit, &slug, &form, Some(silence)).await
}

pub async fn end_silence(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<SilenceForm>) -> Reply {
    replace_silence(&visit, &slug, &form, None).await
}

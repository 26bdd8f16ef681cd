//! A library's own guidance on its fields.

use cardwright_core::profile::{FieldChange, matches_whole};

use super::prelude::*;
use super::tailoring::{apply_changes, saved, shown};
use crate::time;

const LONGEST_TEXT: usize = 4000;

fn no_such_field(id: &str) -> Error {
    Error::NotFound(format!("field “{id}”"))
}

pub async fn guidance(visit: Supervisor, FieldPath { slug, field }: FieldPath) -> Reply {
    let collection = visit.collection(&slug).await?;
    let field = collection.profile.field(&field).ok_or_else(|| no_such_field(&field))?;
    visit.show(|| pages::our_fields::guidance(&collection, &visit.user, field)).await
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct GuidanceForm {
    #[serde(deserialize_with = "json")]
    seen: Vec<ShownSettings>,
    note: Text,
    examples: Text,
    #[serde(deserialize_with = "checkbox")]
    always_show: bool,
    must_match: Text,
    message: Text,
}

impl GuidanceForm {
    fn check(&self) -> Result<()> {
        if [&self.note, &self.examples, &self.message].iter().any(|text| text.chars().count() > LONGEST_TEXT) {
            return Err(Error::TooLarge("the text", "4,000 characters"));
        }
        if self.must_match.is_empty() {
            return Ok(());
        }
        matches_whole(&self.must_match, "")
            .map_err(|why| Error::refused(format!("the pattern cannot be used: {why}")))?;
        match self
            .examples
            .filled_lines()
            .into_iter()
            .find(|example| matches_whole(&self.must_match, example) != Ok(true))
        {
            Some(example) => {
                Err(Error::refused(format!("the example “{example}” does not match the pattern. Correct one of them")))
            }
            None => Ok(()),
        }
    }
}

pub async fn save_guidance(
    visit: Supervisor,
    FieldPath { slug, field: id }: FieldPath,
    Form(form): Form<GuidanceForm>,
) -> Reply {
    let collection = visit.collection(&slug).await?;
    form.check()?;
    let (shown, base) = (shown(&form.seen, &collection), visit.store.profile(&collection.profile.id).await?);
    let label = &collection.profile.field(&id).ok_or_else(|| no_such_field(&id))?.label;
    let usual = base.field(&id).cloned().unwrap_or_default();
    // Only what differs is kept, so that a change to the profile still shows through.
    let unless = |typed: &Text, usual: Option<String>| {
        Some(typed.replace("\r\n", "\n")).filter(|typed| *typed != usual.unwrap_or_default())
    };
    let mut sent = shown.clone();
    let change = sent.tailoring.changes.entry(id).or_default();
    *change = FieldChange {
        note: unless(&form.note, usual.note),
        examples: form.examples.filled_lines().into_iter().map(String::from).collect(),
        always_show: Some(form.always_show).filter(|always| *always != usual.always_show),
        must_match: unless(&form.must_match, usual.must_match),
        must_match_message: unless(&form.message, usual.must_match_message),
        ..change.clone()
    };
    apply_changes(&visit, &collection, [shown, sent]).await?;
    saved(&visit, &collection.url("/fields"), &format!("The guidance for {label} is saved.")).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ProfileForm {
    name: Text,
    #[serde(deserialize_with = "checkbox")]
    replace: bool,
}

pub async fn save_as_profile(visit: Supervisor, Path(slug): Path<String>, Form(form): Form<ProfileForm>) -> Reply {
    crate::jobs::recheck::catch_up_all(&visit.store).await?;
    let id = visit.store.save_as_profile(&*visit.collection(&slug).await?, &form.name, form.replace).await?;
    saved(
        &visit,
        &ProfilePath { id }.to_string(),
        "The profile is saved. Choose it for a new collection, or in a collection's Settings.",
    )
    .await
}

pub async fn dictionary(visit: Cataloger, Path(slug): Path<String>) -> Reply {
    let collection = visit.collection(&slug).await?;
    visit.show(|| pages::our_fields::dictionary(&collection, &visit.user, &time::day(time::now()))).await
}

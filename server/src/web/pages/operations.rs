//! The batch operation that a form asks for.

use cardwright_core::batch::{self, Case, Edit, Remedy, Writing};
use cardwright_core::cluster;

use super::assigning::checked_message;
use super::prelude::*;
use crate::analysis;
use crate::cataloging::editing;
use crate::jobs::recipe;
use crate::store::Store;

/// What the pages that propose a batch send. Each uses a few of its fields.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct BatchForm {
    #[serde(rename = "do")]
    pub action: Text,
    #[serde(deserialize_with = "json")]
    operation: Vec<Operation>,
    field: Text,
    within: Text,
    to: Text,
    destination: Text,
    rule: Text,
    find: Text,
    text: Text,
    message: Text,
    reason: Text,
    #[serde(deserialize_with = "checkbox")]
    is_pattern: bool,
    #[serde(deserialize_with = "checkbox")]
    whole: bool,
    #[serde(deserialize_with = "checkbox")]
    case: bool,
    #[serde(deserialize_with = "json")]
    letters: Vec<Case>,
    #[serde(deserialize_with = "number")]
    person: Option<i64>,
    #[serde(deserialize_with = "checkbox")]
    withheld: bool,
    #[serde(deserialize_with = "json")]
    form: Vec<batch::Form>,
    #[serde(deserialize_with = "json")]
    was: Vec<String>,
    now: Vec<String>,
    pub back: Text,
    #[serde(deserialize_with = "checkbox")]
    pub keep_approved: bool,
    #[serde(deserialize_with = "checkbox")]
    pub count: bool,
    #[serde(deserialize_with = "number")]
    pub watermark: Option<i64>,
    #[serde(flatten)]
    clusters: Rows,
}

/// An operation that a page has spelt out, completed by whatever was typed beside it.
fn spelt_out(mut operation: Operation, form: &BatchForm) -> Result<Operation> {
    match (&mut operation, form.text.filled()) {
        (
            Operation::Edit(Edit::Mend { remedy: Remedy::Replace(text) | Remedy::Add(text), .. })
            | Operation::Waive { reason: text, .. },
            Some(typed),
        ) => *text = typed.replace("\r\n", "\n"),
        (Operation::Waive { reason, .. }, None) if reason.is_empty() => {
            return Err(Error::refused("a waiver needs a reason"));
        }
        (Operation::Edit(Edit::Mend { remedy: Remedy::Add(text), .. }), None) if text.is_empty() => {
            return Err(Error::refused("choose or type the value to add"));
        }
        _ => {}
    }
    Ok(operation)
}

fn chosen_forms(form: &BatchForm) -> Result<Vec<batch::Form>> {
    let mut forms = form.form.clone();
    let damaged = |error: serde_json::Error| Error::refused(format!("the form is damaged: {error}"));
    for (cluster, kept) in form.clusters.each("keep") {
        let variants = form.clusters.get("member", cluster).json().map_err(damaged)?;
        let kept = form.clusters.get("typed", cluster).filled().or(kept.json().map_err(damaged)?.pop());
        forms.extend(kept.map(|text| batch::Form { variants, text, vocabulary: None, uri: None }));
    }
    for (_, choice) in form.clusters.each("choice") {
        forms.extend(choice.json::<batch::Form>().map_err(damaged)?);
    }
    let renamings = form.was.iter().cloned().zip(&form.now).filter(|(was, now)| was != now.trim());
    forms.extend(renamings.map(|(was, now)| batch::Form {
        variants: vec![was],
        text: now.trim().into(),
        vocabulary: None,
        uri: None,
    }));
    if forms.is_empty() { Err(Error::refused("no value has been changed, and no form chosen")) } else { Ok(forms) }
}

fn operation(form: &BatchForm) -> Result<Operation> {
    if let Some(operation) = form.operation.last() {
        return spelt_out(operation.clone(), form);
    }
    let field = || form.field.needed("field");
    let text = || form.text.filled().ok_or_else(|| Error::refused("give the value"));
    // Spaces count in what is found, and in what takes its place.
    let find = form.find.raw().to_owned();
    let typed = form.text.raw().to_owned();
    let is_pattern = form.is_pattern;
    let within = if form.within.was_sent() { form.within.filled() } else { form.field.filled() };
    let pattern = if is_pattern && !typed.is_empty() { Some(typed.clone()) } else { None };
    Ok(Operation::Edit(match &*form.action {
        "safe-fixes" => Edit::SafeFixes { rule: form.rule.filled() },
        "replace" if find.is_empty() => return Err(Error::refused("say what to find")),
        "replace" if is_pattern => {
            let pattern = if form.whole { format!("^(?:{find})$") } else { find };
            Edit::ReplacePattern { field: within, pattern, with: typed, match_case: form.case }
        }
        "replace" => Edit::Replace { field: within, find, with: typed, whole: form.whole, match_case: form.case },
        "add" => Writing::Add.edit(&field()?, text()?),
        "fill" => Writing::Fill.edit(&field()?, text()?),
        "set" => Writing::Set.edit(&field()?, text()?),
        "remove" | "move" | "copy" if is_pattern && pattern.is_none() => {
            return Err(Error::refused("give the pattern"));
        }
        "remove" if is_pattern => Edit::RemoveMatching { field: field()?, pattern: typed },
        "move" if is_pattern => Edit::MoveMatching { field: field()?, to: form.to.needed("to")?, pattern: typed },
        "copy" => {
            let exactly = form.text.filled().map(|text| batch::exactly(&text));
            Edit::Copy { field: field()?, to: form.to.needed("to")?, pattern: pattern.or(exactly) }
        }
        "join" => Edit::Join { field: field()?, separator: if typed.is_empty() { " ".into() } else { typed } },
        "case" => Edit::ChangeCase {
            field: field()?,
            case: form.letters.last().copied().ok_or_else(|| Error::refused("choose a case"))?,
        },
        "split" if typed.is_empty() => return Err(Error::refused("give the separator")),
        "remove" => Edit::Remove { field: field()?, text: form.text.filled() },
        "split" => Edit::Split { field: field()?, separator: typed },
        "move" => Edit::Move { field: field()?, to: form.to.needed("to")?, text: form.text.filled() },
        "not-applicable" => Edit::NotApplicable { field: field()? },
        "unify" => Edit::Unify { field: field()?, forms: chosen_forms(form)? },
        "approve" => return Ok(Operation::Approve),
        "send-back" => {
            return Ok(Operation::SendBack(cardwright_decisions::acts::checked_text(&form.reason, "a reason")?));
        }
        "assign" => {
            return Ok(Operation::Assign {
                person: form.person,
                name: String::new(),
                message: checked_message(&form.message)?,
            });
        }
        "delete" => return Ok(Operation::Delete),
        "undelete" => return Ok(Operation::Undelete),
        "withhold" => return Ok(Operation::Withhold(form.withheld)),
        "move-to" => return Ok(Operation::MoveTo(form.destination.needed("destination").or(form.to.needed("to"))?)),
        other => return Err(Error::refused(format!("there is no batch edit “{other}”"))),
    }))
}

/// In every cluster of values that have the same words, the one that most records have.
async fn commonest_forms(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    field: &str,
) -> Result<Vec<batch::Form>> {
    let values = analysis::distinct_values(store, collection, scope, field).await?.found;
    let texts: Vec<&str> = values.iter().map(|value| value.text.as_str()).collect();
    let form = |members: Vec<usize>| {
        let variants = members[1..].iter().map(|member| texts[*member].to_owned()).collect();
        batch::Form { variants, text: texts[members[0]].into(), vocabulary: None, uri: None }
    };
    Ok(cluster::clusters(&texts, false).into_iter().map(form).collect())
}

/// Refused if it has a bad pattern or an unknown field.
pub(super) async fn asked_for(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    form: &BatchForm,
) -> Result<Operation> {
    let mut operation = match &*form.action {
        "recipe" => Operation::Recipe(recipe::read(store, collection, "the recipe", &form.text).await?),
        "defaults" => Operation::ApplyDefaults(editing::template(collection)),
        "commonest" => {
            let field = form.field.needed("field")?;
            Operation::Edit(Edit::Unify { forms: commonest_forms(store, collection, scope, &field).await?, field })
        }
        "link-exact" => {
            let field = form.field.needed("field")?;
            let forms =
                super::values::exact_forms(store, collection, scope, [&field, &form.within, &form.find]).await?;
            Operation::Edit(Edit::Link { forms, field })
        }
        _ => operation(form)?,
    };
    if let Operation::Edit(edit) = &mut operation {
        *edit = recipe::checked(store, collection, edit).await?;
    }
    Ok(operation)
}

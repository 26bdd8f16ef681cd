//! The batch operation that a form asks for.

use cardwright_core::batch::{Edit, Form, Remedy, Writing};
use cardwright_core::cluster;

use super::prelude::*;
use crate::analysis;
use crate::jobs::recipe;
use crate::store::Store;

/// An operation that a page has spelt out, completed by whatever was typed beside it.
fn spelt_out(mut operation: Operation, form: &Params) -> Result<Operation> {
    match (&mut operation, form.filled("text")) {
        (
            Operation::Edit(Edit::Mend { remedy: Remedy::Replace(text) | Remedy::Add(text), .. })
            | Operation::Waive { reason: text, .. },
            Some(typed),
        ) => *text = typed,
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

fn chosen_forms(form: &Params) -> Result<Vec<Form>> {
    let mut forms: Vec<Form> = form.exact("form")?;
    for cluster in form.pairs().iter().filter_map(|(name, _)| name.strip_prefix("keep.")) {
        let variants = form.exact(&format!("member.{cluster}"))?;
        let kept = form.filled(&format!("typed.{cluster}")).or(form.exact(&format!("keep.{cluster}"))?.pop());
        forms.extend(kept.map(|text| Form { variants, text, vocabulary: None, uri: None }));
    }
    let renamings =
        form.exact::<String>("was")?.into_iter().zip(form.all("now")).filter(|(was, now)| was != now.trim());
    forms.extend(renamings.map(|(was, now)| Form {
        variants: vec![was],
        text: now.trim().into(),
        vocabulary: None,
        uri: None,
    }));
    if forms.is_empty() { Err(Error::refused("no value has been changed, and no form chosen")) } else { Ok(forms) }
}

fn operation(form: &Params) -> Result<Operation> {
    if let Some(operation) = form.exact("operation")?.pop() {
        return spelt_out(operation, form);
    }
    let (field, text, raw) = (
        || form.needed("field"),
        || form.filled("text").ok_or_else(|| Error::refused("give the value")),
        |name| form.raw(name).unwrap_or_default().to_owned(),
    );
    let (is_pattern, within) =
        (form.is_on("is-pattern"), form.filled(if form.raw("within").is_some() { "within" } else { "field" }));
    let pattern = Some(raw("text")).filter(|pattern| is_pattern && !pattern.is_empty());
    Ok(Operation::Edit(match form.text("do") {
        "safe-fixes" => Edit::SafeFixes { rule: form.filled("rule") },
        "replace" if raw("find").is_empty() => return Err(Error::refused("say what to find")),
        "replace" if is_pattern => {
            let pattern = if form.is_on("whole") { format!("^(?:{})$", raw("find")) } else { raw("find") };
            Edit::ReplacePattern { field: within, pattern, with: raw("text"), match_case: form.is_on("case") }
        }
        "replace" => Edit::Replace {
            field: within,
            find: raw("find"),
            with: raw("text"),
            whole: form.is_on("whole"),
            match_case: form.is_on("case"),
        },
        "add" => Writing::Add.edit(&field()?, text()?),
        "fill" => Writing::Fill.edit(&field()?, text()?),
        "set" => Writing::Set.edit(&field()?, text()?),
        "remove" | "move" | "copy" if is_pattern && pattern.is_none() => {
            return Err(Error::refused("give the pattern"));
        }
        "remove" if is_pattern => Edit::RemoveMatching { field: field()?, pattern: raw("text") },
        "move" if is_pattern => Edit::MoveMatching { field: field()?, to: form.needed("to")?, pattern: raw("text") },
        "copy" => {
            let exactly = form.filled("text").map(|text| cardwright_core::batch::exactly(&text));
            Edit::Copy { field: field()?, to: form.needed("to")?, pattern: pattern.or(exactly) }
        }
        "join" => Edit::Join {
            field: field()?,
            separator: Some(raw("text")).filter(|text| !text.is_empty()).unwrap_or(" ".into()),
        },
        "case" => Edit::ChangeCase {
            field: field()?,
            case: form.exact("letters")?.pop().ok_or_else(|| Error::refused("choose a case"))?,
        },
        "split" if raw("text").is_empty() => return Err(Error::refused("give the separator")),
        "remove" => Edit::Remove { field: field()?, text: form.filled("text") },
        "split" => Edit::Split { field: field()?, separator: raw("text") },
        "move" => Edit::Move { field: field()?, to: form.needed("to")?, text: form.filled("text") },
        "not-applicable" => Edit::NotApplicable { field: field()? },
        "unify" => Edit::Unify { field: field()?, forms: chosen_forms(form)? },
        "approve" => return Ok(Operation::Approve),
        "assign" => return Ok(Operation::Assign { person: form.number("person"), name: String::new() }),
        "delete" => return Ok(Operation::Delete),
        "undelete" => return Ok(Operation::Undelete),
        "withhold" => return Ok(Operation::Withhold(form.is_on("withheld"))),
        "move-to" => return Ok(Operation::MoveTo(form.needed("destination").or(form.needed("to"))?)),
        other => return Err(Error::refused(format!("there is no batch edit “{other}”"))),
    }))
}

/// In every cluster of values that have the same words, the one that most records have.
async fn commonest_forms(store: &Store, collection: &Collection, scope: &Scope, field: &str) -> Result<Vec<Form>> {
    let values = analysis::distinct_values(store, collection, scope, field).await?.found;
    let texts: Vec<&str> = values.iter().map(|value| value.text.as_str()).collect();
    let form = |members: Vec<usize>| {
        let variants = members[1..].iter().map(|member| texts[*member].to_owned()).collect();
        Form { variants, text: texts[members[0]].into(), vocabulary: None, uri: None }
    };
    Ok(cluster::clusters(&texts, false).into_iter().map(form).collect())
}

/// Refused if it has a bad pattern or an unknown field.
pub(super) async fn asked_for(
    store: &Store,
    collection: &Collection,
    scope: &Scope,
    form: &Params,
) -> Result<Operation> {
    let mut operation = match form.text("do") {
        "recipe" => Operation::Recipe(recipe::read(store, collection, "the recipe", form.text("text")).await?),
        "commonest" => {
            let field = form.needed("field")?;
            Operation::Edit(Edit::Unify { forms: commonest_forms(store, collection, scope, &field).await?, field })
        }
        _ => operation(form)?,
    };
    if let Operation::Edit(edit) = &mut operation {
        *edit = recipe::checked(store, collection, edit).await?;
    }
    Ok(operation)
}

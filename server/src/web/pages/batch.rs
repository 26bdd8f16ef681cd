//! Choosing, previewing and starting a batch.

use std::sync::Arc;

use cardwright_app::pages::batch::{Choices, Proposal};
use cardwright_core::batch::{Edit, Form, Remedy};

use super::prelude::*;
use crate::analysis::SCAN_CAP;
use crate::jobs::Run;
use crate::jobs::batch::Batch;
use crate::web::visit::local;

pub async fn choose(visit: Supervisor, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let scope = visit.scope(&collection);
    let (count, tallies) = (
        visit.store.count(&scope, i64::MAX).await?.0,
        visit.store.tallies(&Scope::new(collection.id, Filter::default())).await?,
    );
    let others: Vec<_> = visit.collections().await?.into_iter().filter(|other| other.id != collection.id).collect();
    let people = assignable(&visit, &collection).await?;
    let choices = Choices { count, tallies: &tallies, others: &others, people: &people };
    visit.show(|| pages::batch::choose_among(&collection, &visit.user, &scope.filter, choices)).await
}

async fn assignable(visit: &Supervisor, collection: &Collection) -> Result<Vec<User>> {
    Ok(visit.store.users().await?.into_iter().filter(|user| !user.disabled && user.may_open(collection.id)).collect())
}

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
        _ => {}
    }
    Ok(operation)
}

fn chosen_forms(form: &Params) -> Result<Vec<Form>> {
    let mut forms: Vec<Form> = form.exact("form")?;
    for cluster in form.pairs().iter().filter_map(|(name, _)| name.strip_prefix("keep.")) {
        let variants = form.exact(&format!("member.{cluster}"))?;
        forms.extend(form.exact(&format!("keep.{cluster}"))?.pop().map(|text| Form {
            variants,
            text,
            vocabulary: None,
            uri: None,
        }));
    }
    if forms.is_empty() { Err(Error::refused("choose at least one form to keep")) } else { Ok(forms) }
}

fn operation(form: &Params) -> Result<Operation> {
    if let Some(operation) = form.exact("operation")?.pop() {
        return spelt_out(operation, form);
    }
    let (field, text, raw) =
        (|| form.needed("field"), || form.needed("text"), |name| form.raw(name).unwrap_or_default().to_owned());
    Ok(Operation::Edit(match form.text("do") {
        "safe-fixes" => Edit::SafeFixes { rule: form.filled("rule") },
        "replace" => Edit::Replace {
            field: form.filled("field"),
            find: raw("find"),
            with: raw("text"),
            whole: form.is_on("whole"),
            match_case: form.is_on("case"),
        },
        "add" => Edit::Add { field: field()?, text: text()? },
        "fill" => Edit::Fill { field: field()?, text: text()? },
        "set" => Edit::Set { field: field()?, text: text()? },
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
        "move-to" => return Ok(Operation::MoveTo(form.needed("to")?)),
        other => return Err(Error::refused(format!("there is no batch edit “{other}”"))),
    }))
}

/// The batch that a form asks for, and the page to return to.
async fn batch(
    visit: &Supervisor,
    collection: &Arc<Collection>,
    form: &Params,
    watermark: i64,
) -> Result<(Batch, String)> {
    let (mut operation, scope) = (operation(form)?, visit.scope(collection));
    if let Operation::Assign { person: Some(id), name } = &mut operation {
        let person = assignable(visit, collection).await?.into_iter().find(|person| person.id == *id);
        *name = person.ok_or_else(|| Error::refused("that person may not open this collection"))?.name;
    }
    let destination =
        if let Operation::MoveTo(slug) = &operation { visit.collection(slug).await? } else { collection.clone() };
    let came_from = if scope.filter.is_open() && form.text("do") == "safe-fixes" {
        collection.url("/overview")
    } else {
        scope.filter.url(&collection.url(""), &[])
    };
    let back = local(form.text("back")).map_or(came_from, String::from);
    Ok((
        Batch {
            collection: collection.clone(),
            destination,
            scope,
            operation,
            keep_approved: form.is_on("keep-approved"),
            watermark,
            by: visit.user.name.clone(),
        },
        back,
    ))
}

pub async fn preview(visit: Supervisor, Path(slug): Path<String>, form: Params) -> Result<Response> {
    let (collection, store) = (visit.collection(&slug).await?, &visit.store);
    let (batch, back) = batch(&visit, &collection, &form, store.latest_revision().await?).await?;
    let (scanned, count) = (batch.preview(store, SCAN_CAP).await?, store.count(&batch.scope, i64::MAX).await?.0);
    let proposal = Proposal {
        description: batch.describe(),
        operation: &batch.operation,
        filter: &batch.scope.filter,
        count,
        watermark: batch.watermark,
        back,
    };
    visit.show(|| pages::batch::preview(&collection, &visit.user, proposal, scanned)).await
}

pub async fn run(visit: Supervisor, Path(slug): Path<String>, form: Params) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let watermark = form.number("watermark").ok_or_else(|| Error::refused("preview the batch first"))?;
    let (batch, back) = batch(&visit, &collection, &form, watermark).await?;
    let run = Run::start(
        &visit.store,
        Some(collection.id),
        JobKind::Batch,
        &batch.describe(),
        Some(visit.user.id),
        Some(&back),
    )
    .await?;
    after_job(&visit.store, visit.app.spawn(run, async move |run| batch.run(run).await).await, &back).await
}

//! Likely duplicates, side by side.

use cardwright_app::pages::duplicates::{Duplicates, PAGE_SIZE};
use cardwright_backend::knowledge::duplicates;
use cardwright_core::likeness::MOST_ALIKE;

use super::prelude::*;
use crate::web::visit::local;

pub async fn page(visit: Cataloger, Path(slug): Path<String>, Query(paging): Query<Paging>) -> Reply {
    let collection = visit.collection(&slug).await?;
    let first = (paging.number() as usize - 1).saturating_mul(PAGE_SIZE);
    let found = duplicates::find(&visit.store, &collection, first..first + PAGE_SIZE).await?;
    let shown = Duplicates { groups: &found.shown, likely: found.likely, all: found.all, page: paging.number() };
    visit.show(|| pages::duplicates::duplicates(&collection, &visit.user, &shown)).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct GroupForm {
    #[serde(deserialize_with = "json")]
    record: Vec<i64>,
    back: Text,
}

pub async fn dismiss(visit: Cataloger, Path(slug): Path<String>, Form(form): Form<GroupForm>) -> Reply {
    let collection = visit.collection(&slug).await?;
    duplicates::dismiss(&visit.store, &collection, &form.record[..form.record.len().min(MOST_ALIKE)]).await?;
    Ok(done(local(&form.back).unwrap_or(&visit.path), "Those records will not be shown as duplicates again."))
}

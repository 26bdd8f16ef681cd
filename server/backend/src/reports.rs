//! How collections have changed.

use std::sync::Arc;

use cardwright_model::{Collection, Figures, Filter, ThenAndNow};

use crate::store::{Scope, Store};
use crate::{Result, time};

async fn present(store: &Store, collection: &Collection) -> Result<Figures> {
    Ok(Figures::of(&store.tallies(&Scope::new(collection.id, Filter::default())).await?))
}

/// The kept figures, ending with the present ones.
pub async fn over_time(store: &Store, collection: &Collection) -> Result<Vec<(String, Figures)>> {
    let (mut days, today) = (store.figures(collection.id).await?, time::day(time::now()));
    if days.len() > 1 {
        days.pop_if(|(day, _)| *day == today);
    }
    days.push((today, present(store, collection).await?));
    Ok(days)
}

/// "Then" is the start of the day `since`, or else the collection's first figures.
pub async fn then_and_now(store: &Store, collection: Arc<Collection>, since: Option<&str>) -> Result<ThenAndNow> {
    let mut days = store.figures(collection.id).await?.into_iter();
    let first = days.next();
    let (day, then) = days.rfind(|(day, _)| since.is_some_and(|since| day.as_str() < since)).or(first).unzip();
    let now = present(store, &collection).await?;
    Ok(ThenAndNow { day, then: then.unwrap_or_else(|| now.clone()), now, collection })
}

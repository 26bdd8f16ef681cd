//! Reports, to read, print or download.

use cardwright_backend::reports;
use cardwright_formats::write::{Format, table::write_table};

use super::prelude::*;
use crate::time;
use crate::web::download::attachment;

fn day_number(day: &str) -> Option<i64> {
    Some(time::from_stamp(&format!("{day}T00:00:00Z"))? / time::DAY)
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ReportQuery {
    since: Text,
    format: Text,
}

fn sheet(all: &[ThenAndNow], today: &str, format: Format) -> Reply {
    let figures = Figures::LABELS.into_iter().flat_map(|label| [format!("{label} then"), format!("{label} now")]);
    let header = ["Collection", "Profile", "Then", "Now"].map(String::from).into_iter().chain(figures).collect();
    let row = |one: &ThenAndNow| {
        let names = [&one.collection.name, &one.collection.profile.name, one.day.as_deref().unwrap_or(today), today];
        let counts = one.then.counts().into_iter().zip(one.now.counts()).flat_map(<[i64; 2]>::from);
        names.map(String::from).into_iter().chain(counts.map(|count| count.to_string())).collect()
    };
    let mut bytes = Vec::new();
    write_table(&mut bytes, format, [header].into_iter().chain(all.iter().map(row)).map(Ok))?;
    Ok(attachment(&format!("then-and-now-{today}.{}", format.extension()), format.media_type(), bytes))
}

pub async fn then_and_now(visit: Supervisor, Query(query): Query<ReportQuery>) -> Reply {
    let unreadable = || Error::refused("write the day as year, month and day, such as 2026-01-31");
    let since = query.since.filled().map(|day| day_number(&day).ok_or_else(unreadable)).transpose()?;
    let since = since.map(|number| time::day(number * time::DAY));
    let (mut all, today) = (Vec::new(), time::day(time::now()));
    for collection in visit.collections().await? {
        all.push(reports::then_and_now(&visit.store, collection, since.as_deref()).await?);
    }
    match Format::from_name(&query.format) {
        Some(format @ (Format::Csv | Format::Xlsx)) => sheet(&all, &today, format),
        _ => visit.show(|| pages::reports::then_and_now(&all, &since.unwrap_or_default(), &today)).await,
    }
}

pub async fn activity(visit: Supervisor) -> Reply {
    let (rows, people) = (visit.store.activity().await?, visit.store.users().await?);
    visit.show(|| pages::team::activity_of(&rows, &people)).await
}

pub async fn charts(visit: Cataloger, Path(slug): Path<String>) -> Reply {
    let (collection, store) = (visit.collection(&slug).await?, &visit.store);
    let tallies = store.tallies(&Scope::new(collection.id, Filter::default())).await?;
    let days = reports::over_time(store, &collection).await?.into_iter();
    let days: Vec<_> = days.filter_map(|(day, figures)| Some((day.clone(), day_number(&day)?, figures))).collect();
    let activity = store.activity_in(Some(collection.id)).await?;
    visit.show(|| pages::reports::charts(&collection, &visit.user, &tallies, &days, &activity)).await
}

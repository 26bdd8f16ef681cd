//! The editor's page, and what it asks of the server.

use axum::Json;
use axum::http::header;
use cardwright_core::{Record, Term};

use super::prelude::*;
use crate::analysis;
use crate::cataloging::{actions, editing, hints, history};
use crate::outside::services;

pub async fn create(visit: Cataloger, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let id = editing::create(&visit.store, &collection, &visit.user, collection.settings.template.clone()).await?;
    Ok(redirect(&format!("/records/{id}")))
}

pub async fn create_own_record(visit: Supervisor, Path(slug): Path<String>) -> Result<Response> {
    let collection = visit.collection(&slug).await?;
    let id = match collection.settings.own_record {
        Some(id) => id,
        None => {
            editing::create(
                &visit.store,
                &collection,
                &visit.user,
                Record::of(&[(Term::Title, &collection.name), (Term::Type, "Collection")]),
            )
            .await?
        }
    };
    visit.store.update_collection(collection.id, |_, _, settings| settings.own_record = Some(id)).await?;
    Ok(redirect(&format!("/records/{id}")))
}

pub async fn page(visit: Cataloger, Path(id): Path<i64>) -> Result<Response> {
    let (store, user) = (&visit.store, &visit.user);
    let (stored, collection) = editing::open(store, user, id).await?;
    let reviewing = user.supervises() && visit.query.is_on("review");
    let scope = if reviewing { visit.scope_across(visit.filter()).await? } else { visit.scope(&collection) };
    let link = |id: i64| scope.filter.url(&format!("/records/{id}"), if reviewing { &[("review", "1")] } else { &[] });
    let settings = store.settings().await?;
    let services = collection.profile.fields.iter().map(|field| {
        (
            field.id.clone(),
            services::for_field(&settings, field)
                .into_iter()
                .map(|service| (service.name.into(), service.label.into()))
                .collect(),
        )
    });
    let data = EditorData {
        id,
        draft_key: format!("cardwright-draft-{}-{}-{id}", store.tag(), user.id),
        profile: collection.profile.clone(),
        collection_name: collection.name.clone(),
        collection_url: collection.url(""),
        list_url: scope.filter.url(&if reviewing { "/queue".into() } else { collection.url("") }, &[]),
        services: services.collect(),
        previous_url: store.neighbour(&scope, id, false).await?.map(link),
        next_url: store.neighbour(&scope, id, true).await?.map(link),
        supervises: user.supervises(),
        reviewing,
        snapshot: editing::snapshot(store, stored).await?,
    };
    // The Back button must not bring back an older version of the record.
    Ok(([(header::CACHE_CONTROL, "no-store")], visit.show(|| pages::editor(data)).await?).into_response())
}

async fn snapshot(visit: &Cataloger, id: i64) -> Result<Snapshot> {
    editing::snapshot(&visit.store, visit.store.record(id).await?).await
}

pub async fn save(visit: Cataloger, Path(id): Path<i64>, Json(save): Json<Save>) -> Result<Json<Saved>> {
    let conflicts = editing::save(&visit.store, &visit.user, id, &save).await?;
    Ok(Json(Saved { snapshot: snapshot(&visit, id).await?, conflicts }))
}

pub async fn act(visit: Cataloger, Path(id): Path<i64>, Json(act): Json<Act>) -> Result<Json<Acted>> {
    let created = actions::act(&visit.store, &visit.user, id, &act).await?;
    Ok(Json(Acted { snapshot: snapshot(&visit, id).await?, created }))
}

pub async fn history(visit: Cataloger, Path(id): Path<i64>) -> Result<Json<Vec<Sitting>>> {
    let (stored, collection) = editing::open(&visit.store, &visit.user, id).await?;
    Ok(Json(history::sittings(&visit.store, &stored, &collection).await?))
}

pub async fn readiness(visit: Cataloger, Path(id): Path<i64>) -> Result<Json<Vec<Readiness>>> {
    let (stored, collection) = editing::open(&visit.store, &visit.user, id).await?;
    Ok(Json(analysis::record_readiness(&visit.store, &collection, &stored).await?))
}

/// From the installation itself, or from the one service that is named.
pub async fn hints(visit: Cataloger, Path(id): Path<i64>) -> Result<Json<Hints>> {
    let (_, collection) = editing::open(&visit.store, &visit.user, id).await?;
    let (profile, typed) = (&collection.profile, visit.query.text("q"));
    let field = profile.field(visit.query.text("field")).ok_or_else(|| Error::NotFound("such field".into()))?;
    let Some(name) = visit.query.filled("service") else {
        return Ok(Json(Hints {
            hints: hints::stored_hints(&visit.store, &visit.user, profile, field, typed).await?,
            unavailable: None,
        }));
    };
    let service = services::find(&name).ok_or_else(|| Error::NotFound("such service".into()))?;
    Ok(Json(match visit.app.lookups.ask(service, &visit.store.settings().await?, typed).await {
        Ok(found) => Hints {
            hints: found.into_iter().map(|found| hints::hint(found, service.label, profile)).collect(),
            unavailable: None,
        },
        Err(why) => Hints { hints: Vec::new(), unavailable: Some(why.to_string()) },
    }))
}

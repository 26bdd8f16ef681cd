//! What administrators manage: people and the installation's settings.

use cardwright_core::workflow::Role;

use super::prelude::*;
use crate::outside::services;
use crate::web::checked_settings;

pub async fn list(visit: Administrator) -> Result<Response> {
    let (people, collections) = (visit.store.users().await?, visit.collections().await?);
    visit.show(|| pages::accounts::people(&people, &collections)).await
}

fn access(form: &Params) -> Result<(Role, Option<Vec<i64>>)> {
    let role = Role::from_name(form.text("role")).ok_or_else(|| Error::refused("choose a role"))?;
    let collections: Vec<i64> = form.all("collection").filter_map(|id| id.parse().ok()).collect();
    Ok((role, Some(collections).filter(|collections| !collections.is_empty())))
}

async fn person(visit: &Administrator, form: &Params) -> Result<User> {
    visit
        .store
        .users()
        .await?
        .into_iter()
        .find(|user| Some(user.id) == form.number("id"))
        .ok_or_else(|| Error::NotFound("such person".into()))
}

pub async fn add(visit: Administrator, form: Params) -> Result<Response> {
    let (role, collections) = access(&form)?;
    let password = match form.raw("password").unwrap_or_default() {
        "" if visit.store.settings().await?.sign_on.is_on() => crate::auth::new_secret()?,
        typed => typed.into(),
    };
    let user = visit.store.add_user(form.text("name"), role, &password, collections.as_deref()).await?;
    Ok(done("/people", &format!("{} can sign in now.", user.name)))
}

pub async fn change(visit: Administrator, form: Params) -> Result<Response> {
    let (role, collections) = access(&form)?;
    let user = User { role, collections, disabled: form.is_on("disabled"), ..person(&visit, &form).await? };
    visit.store.update_user(&user).await?;
    Ok(done("/people", &format!("Saved {}.", user.name)))
}

pub async fn reset(visit: Administrator, form: Params) -> Result<Response> {
    let user = person(&visit, &form).await?;
    visit.store.reset_password(user.id, form.raw("password").unwrap_or_default()).await?;
    visit.app.attempts.forget(&user.name);
    Ok(done("/people", &format!("{} has a new password. Their sign-ins and tokens have ended.", user.name)))
}

pub async fn settings(visit: Administrator) -> Result<Response> {
    let settings = visit.store.settings().await?;
    visit
        .show(|| {
            pages::accounts::installation(
                &settings,
                &services::ALL.each_ref().map(|service| [service.name, service.label, service.url]),
            )
        })
        .await
}

/// The secret is never sent to a browser, so an empty box keeps it, unless the issuer changes.
fn sign_on(form: &Params, old: SignOn) -> Result<SignOn> {
    let role = |line: &str| {
        let pair =
            line.rsplit_once('=').and_then(|(value, role)| Some((value.trim().into(), Role::from_name(role.trim())?)));
        pair.ok_or_else(|| Error::refused(format!("“{line}” must end in = cataloger, = supervisor or = administrator")))
    };
    let kept = Some(old.client_secret).filter(|_| old.issuer == form.text("issuer"));
    Ok(SignOn {
        issuer: form.text("issuer").into(),
        client_id: form.text("client-id").into(),
        client_secret: form.filled("client-secret").or(kept).unwrap_or_default(),
        role_claim: form.text("role-claim").into(),
        roles: form.lines("roles").into_iter().map(role).collect::<Result<_>>()?,
        passwords_off: form.is_on("passwords-off"),
    })
}

pub async fn save_settings(visit: Administrator, form: Params) -> Result<Response> {
    let settings = checked_settings(Settings {
        repository_name: form.text("name").into(),
        base_url: form.text("base-url").into(),
        contact: form.text("contact").into(),
        identifier_prefix: form.text("prefix").into(),
        allow_private_harvest: form.is_on("private"),
        services: form.all("service").map(String::from).collect(),
        service_urls: services::ALL
            .iter()
            .filter_map(|service| Some((service.name.into(), form.filled(&format!("url.{}", service.name))?)))
            .collect(),
        sign_on: sign_on(&form, visit.store.settings().await?.sign_on)?,
        shows_online_items: form.is_on("online-items"),
        geonames_user: form.text("geonames-user").into(),
    })?;
    visit.store.save_settings(&settings).await?;
    Ok(done("/settings", "The settings are saved."))
}

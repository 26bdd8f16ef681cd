//! Signing in and out, the first administrator, and one's own account.

use axum::http::{StatusCode, header};
use cardwright_core::workflow::Role;

use super::prelude::*;
use crate::auth;
use crate::outside::services;
use crate::store::Credential;
use crate::web::checked_settings;
use crate::web::guard::{SIGN_IN_COOKIE, cookie};
use crate::web::visit::{THEME_COOKIE, with_cookie, with_notice};

const TOO_MANY: &str = "There have been too many attempts for this name. Wait 15 minutes.";

pub(super) async fn cookie_security(visit: &Anyone) -> Result<&'static str> {
    Ok(if visit.base_url().await?.starts_with("https:") { "; Secure" } else { "" })
}

pub(super) async fn entrance(visit: &Anyone, name: &str, next: &str, fault: Option<&str>) -> Result<Response> {
    let (needs_setup, sign_on) = (!visit.store.has_administrator().await?, visit.store.settings().await?.sign_on);
    Ok(visit.render(pages::accounts::sign_in_with(&sign_on, name, next, fault, needs_setup), None, None))
}

pub(super) async fn signed_in(visit: &Anyone, user: i64, next: &str) -> Result<Response> {
    let secret = visit.store.issue(Credential::SignIn, user, "").await?;
    Ok(with_cookie(redirect(next), SIGN_IN_COOKIE, &secret, cookie_security(visit).await?))
}

pub async fn sign_in_page(visit: Anyone) -> Result<Response> {
    entrance(&visit, "", visit.query.text("next"), None).await
}

pub async fn sign_in(visit: Anyone, form: Params) -> Result<Response> {
    let (name, next) = (form.text("name"), form.text("next"));
    let refuse =
        async |status: StatusCode, why| Ok((status, entrance(&visit, name, next, Some(why)).await?).into_response());
    if !visit.store.settings().await?.sign_on.allows_passwords() {
        return refuse(StatusCode::FORBIDDEN, "Passwords are switched off here.").await;
    }
    visit.app.attempts.forget_until(name, visit.store.password_set_at(name).await?);
    if !visit.app.attempts.admit(name) {
        return Ok(
            ([(header::RETRY_AFTER, "900")], refuse(StatusCode::TOO_MANY_REQUESTS, TOO_MANY).await?).into_response()
        );
    }
    let Some(user) = visit.store.check_password(name, form.raw("password").unwrap_or_default()).await? else {
        return refuse(StatusCode::UNAUTHORIZED, "That name and password do not match.").await;
    };
    visit.app.attempts.forget(name);
    signed_in(&visit, user, next).await
}

pub async fn sign_out(visit: Cataloger) -> Result<Response> {
    visit.store.sign_out(cookie(&visit.headers, SIGN_IN_COOKIE).unwrap_or_default()).await?;
    Ok(with_cookie(redirect("/sign-in"), SIGN_IN_COOKIE, "", "; Max-Age=0"))
}

async fn check_link(visit: &Anyone, secret: &str) -> Result<()> {
    let is_right = visit.app.setup_secret().as_deref().map(auth::digest) == Some(auth::digest(secret));
    if is_right && !visit.store.has_administrator().await? {
        Ok(())
    } else {
        Err(Error::NotFound("such link; it works only once".into()))
    }
}

pub async fn setup_page(visit: Anyone, Path(secret): Path<String>) -> Result<Response> {
    check_link(&visit, &secret).await?;
    Ok(visit.render(pages::accounts::setup(&visit.path, "", None), None, None))
}

pub async fn setup(visit: Anyone, Path(secret): Path<String>, form: Params) -> Result<Response> {
    check_link(&visit, &secret).await?;
    // Taken before the slow part, so that two requests cannot both use it.
    let taken =
        visit.app.setup_secret().take().ok_or_else(|| Error::NotFound("such link; it works only once".into()))?;
    match visit
        .store
        .add_user(form.text("name"), Role::Administrator, form.raw("password").unwrap_or_default(), None)
        .await
    {
        Ok(user) => {
            if form.is_on("services") {
                let mut settings = visit.store.settings().await?;
                settings.services.extend(services::USUAL.map(String::from));
                visit.store.save_settings(&checked_settings(settings)?).await?;
            }
            signed_in(&visit, user.id, "/").await
        }
        Err(error) => {
            *visit.app.setup_secret() = Some(taken);
            let page = pages::accounts::setup(
                &visit.path,
                form.text("name"),
                Some(&format!("Not created: {}.", error.public_text())),
            );
            Ok((StatusCode::UNPROCESSABLE_ENTITY, visit.render(page, None, None)).into_response())
        }
    }
}

async fn show_account(visit: &Cataloger, new_token: Option<&str>) -> Result<Response> {
    let tokens = visit.store.tokens(Some(visit.user.id)).await?;
    visit.show(|| pages::accounts::account(&visit.user, &tokens, new_token, visit.theme().unwrap_or_default())).await
}

pub async fn account(visit: Cataloger) -> Result<Response> {
    show_account(&visit, None).await
}

pub async fn openapi(_: Cataloger) -> Response {
    axum::Json(crate::web::api::openapi()).into_response()
}

pub async fn change_password(visit: Cataloger, form: Params) -> Result<Response> {
    let user = &visit.user;
    if !visit.app.attempts.admit(&user.name) {
        return Err(Error::refused(TOO_MANY.trim_end_matches('.')));
    }
    visit
        .store
        .check_password(&user.name, form.raw("old").unwrap_or_default())
        .await?
        .ok_or_else(|| Error::refused("that is not your present password"))?;
    visit.app.attempts.forget(&user.name);
    visit.store.set_password(user.id, form.raw("new").unwrap_or_default()).await?;
    Ok(with_notice(
        signed_in(&visit, user.id, "/account").await?,
        "Your password is changed, and you are signed out everywhere else.",
    ))
}

pub async fn choose_theme(_: Cataloger, form: Params) -> Response {
    let theme = ["light", "dark"].into_iter().find(|theme| *theme == form.text("theme"));
    with_cookie(redirect("/account"), THEME_COOKIE, theme.unwrap_or_default(), "; Max-Age=31536000")
}

pub async fn make_token(visit: Cataloger, form: Params) -> Result<Response> {
    let secret = visit.store.issue(Credential::Token, visit.user.id, &form.needed("label")?).await?;
    Ok(([(header::CACHE_CONTROL, "no-store")], show_account(&visit, Some(&secret)).await?).into_response())
}

pub async fn revoke_token(visit: Cataloger, form: Params) -> Result<Response> {
    visit.store.revoke_token(form.number("id").unwrap_or(0), Some(visit.user.id)).await?;
    Ok(done("/account", "The token is revoked."))
}

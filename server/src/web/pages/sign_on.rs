//! Signing in through an OpenID Connect provider, and who is let in.

use axum::http::StatusCode;
use axum::response::Redirect;
use cardwright_core::text::shorten;
use cardwright_core::workflow::Role;

use super::accounts::{Onward, entrance, signed_in};
use super::prelude::*;
use crate::auth;
use crate::store::Store;
use crate::web::cookies::{self, with_cookie};
use crate::web::failure::Failure;
use crate::web::provider::{Person, Provider, Secrets, SignOnError};

/// What a cookie keeps while the person is at the provider.
#[derive(Default, serde::Serialize, Deserialize)]
struct Attempt {
    state: String,
    nonce: String,
    verifier: String,
    next: String,
}

async fn with_provider<T: Send + 'static>(
    visit: &Anyone,
    work: impl FnOnce(Provider) -> Result<T, SignOnError> + Send + 'static,
) -> Result<T> {
    let (settings, back) = (visit.store.settings().await?.sign_on, visit.base_url().await? + "/sign-on/return");
    if !settings.is_on() {
        return Err(Error::refused("single sign-on is not set up"));
    }
    let done = tokio::task::spawn_blocking(move || work(Provider::discover(&settings, back)?)).await?;
    done.map_err(|error| Error::refused(error.to_string()))
}

async fn or_refusal(visit: &Anyone, next: &str, outcome: Reply) -> Reply {
    let Err(Failure(Error::Refused(why))) = outcome else { return outcome };
    let page = entrance(visit, "", next, Some(&format!("You were not signed in: {why}."))).await?;
    Ok((StatusCode::UNPROCESSABLE_ENTITY, page).into_response())
}

pub async fn begin(visit: Anyone, Query(Onward { next }): Query<Onward>) -> Reply {
    let leaving = async {
        let (url, Secrets { state, nonce, verifier }) = with_provider(&visit, |provider| Ok(provider.begin())).await?;
        let kept = serde_json::to_string(&Attempt { state, nonce, verifier, next: next.to_string() })?;
        Ok(with_cookie(Redirect::to(&url).into_response(), cookies::sign_on_attempt(kept, visit.is_https().await?)))
    };
    or_refusal(&visit, &next, leaving.await).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ProviderAnswer {
    state: Text,
    code: Text,
    error: Text,
    error_description: Text,
}

pub async fn finish(visit: Anyone, Query(answer): Query<ProviderAnswer>) -> Reply {
    let kept = visit.cookie(cookies::SIGN_ON_ATTEMPT).unwrap_or_default();
    let Attempt { state, nonce, verifier, next } = serde_json::from_str(&kept).unwrap_or_default();
    let outcome = async {
        if state.is_empty() || state != *answer.state {
            return Err(
                Error::refused("this sign-in was not begun in this browser, or took too long; try again").into()
            );
        } else if let Some(said) = answer.error_description.filled().or(answer.error.filled()) {
            return Err(Error::refused(format!("the provider said “{}”", shorten(&said, 200))).into());
        }
        let code = answer.code.to_string();
        let person =
            with_provider(&visit, |provider| provider.finish(code, Secrets { state, nonce, verifier })).await?;
        let user = admit(&visit.store, &visit.store.settings().await?.sign_on, &person).await?;
        signed_in(&visit, user, &next).await
    };
    let response = or_refusal(&visit, &next, outcome.await).await?;
    Ok(with_cookie(response, cookies::removal(cookies::SIGN_ON_ATTEMPT)))
}

async fn admit(store: &Store, settings: &SignOn, person: &Person) -> Result<i64> {
    let values = person.values_of(&settings.role_claim);
    let role = values.iter().filter_map(|value| settings.roles.get(*value)).copied().max();
    if store.identified(&settings.issuer, &person.subject).await?.is_none() {
        enrol(store, &settings.issuer, person, role).await?;
    }
    let known = store.identified(&settings.issuer, &person.subject).await?;
    let user = store.users().await?.into_iter().find(|user| known.is_some_and(|(id, _)| id == user.id));
    match (user, known, role) {
        (Some(user), ..) if user.disabled => Err(Error::refused("your account here is disabled")),
        (Some(user), Some((_, false)), _) => Ok(user.id),
        (Some(user), _, Some(role)) => store.update_user(&User { role, ..user.clone() }).await.map(|()| user.id),
        (Some(_), _, None) => Err(Error::refused("your provider no longer gives you a role here")),
        (None, ..) => Err(Error::refused(match person.verified_email() {
            Some(email) => format!("you have no account here. Ask an administrator to add {email}"),
            None => "you have no account here, and your provider has not verified an email address for you".into(),
        })),
    }
}

/// Only a verified address claims an account that is here, and only once.
async fn enrol(store: &Store, issuer: &str, person: &Person, role: Option<Role>) -> Result<()> {
    let users = store.users().await?;
    let named = |name: &str| users.iter().find(|user| user.name.eq_ignore_ascii_case(name));
    if let Some(user) = person.verified_email().filter(|email| email.contains('@')).and_then(named) {
        return match store.identify(issuer, &person.subject, user.id, false).await? {
            true => Ok(()),
            false => Err(Error::refused("the account with your address belongs to another person at your provider")),
        };
    }
    let Some(role) = role else { return Ok(()) };
    // A name that could pass for an address would keep its true owner from being added.
    let chosen = person.values_of("preferred_username").first().unwrap_or(&&*person.subject).replace('@', " at ");
    let name = shorten(person.verified_email().unwrap_or(&chosen), 70).into_owned();
    let mut names = [name.clone()].into_iter().chain((2..).map(|number| format!("{name} ({number})")));
    let free = names.find(|name| named(name).is_none()).unwrap_or_default();
    let user = store.add_user(&free, role, &auth::new_secret()?, None).await?;
    store.identify(issuer, &person.subject, user.id, true).await.map(drop)
}

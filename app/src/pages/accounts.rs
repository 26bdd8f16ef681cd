//! Signing in, and one's own account.

use cardwright_model::{SignOn, Token, query_string};

pub use super::installation::installation;
pub use super::people::{people_page, person, person_with_work};
use super::prelude::*;
pub use crate::released::pages::{people, sign_in};

#[component]
fn Entrance<'a>(title: &'static str, lead: &'static str, fault: Option<&'a str>, children: Content) -> AnyView {
    view! {
        <div class="entrance card">
            <Heading title lead />
            {fault
                .map(|fault| {
                    view! {
                        <p class="notice bad" role="alert">
                            {fault.to_owned()}
                        </p>
                    }
                })}
            {children}
        </div>
    }
    .into_any()
}

#[component]
fn NameForm<'a>(action: &'a str, name: &'a str, button: &'static str, children: Content) -> AnyView {
    view! {
        <PostForm action class="stack">
            <Labelled label="Name">
                <input type="text" name="name" value=name.to_owned() required autofocus autocomplete="username" />
            </Labelled>
            {children}
            <Submit label=button />
        </PostForm>
    }
    .into_any()
}

pub fn sign_in_with(sign_on: &SignOn, name: &str, next: &str, fault: Option<&str>, needs_setup: bool) -> Page {
    let lead = if needs_setup {
        "There is no administrator yet. Open the one-time link that the server printed when it started."
    } else if sign_on.is_on() {
        "Use your institution's account."
    } else {
        "Your administrator can reset a forgotten password."
    };
    let href = format!("/sign-on?{}", query_string([("next", next)]));
    let provider = sign_on.is_on().then(|| {
        view! {
            <p>
                <a class="button primary" href=href>
                    "Single sign-on"
                </a>
            </p>
        }
    });
    let by_password = sign_on.allows_passwords().then(|| {
        view! {
            <NameForm action="/sign-in" name button="Sign in">
                <Hidden name="next" value=next />
                <PasswordInput label="Password" name="password" />
            </NameForm>
        }
    });
    let body = view! {
        <Entrance title="Sign in" lead fault>
            {provider}
            {by_password}
        </Entrance>
    };
    Page::new("Sign in", body)
}

pub fn setup(action: &str, name: &str, fault: Option<&str>) -> Page {
    let title = "Create the administrator";
    let body = view! {
        <Entrance title lead="This link works once. You can add everyone else afterwards." fault>
            <NameForm action name button=title>
                <PasswordInput label="Password" name="password" is_new=true help="At least 10 characters." />
                <Checkbox label="Use the look-up services of the Library of Congress, Getty and OCLC" name="services" />
                <p class="quiet small">
                    "What catalogers type in name, subject, place and genre fields is then sent to them, for hints. "
                    "Settings can change this later."
                </p>
            </NameForm>
        </Entrance>
    };
    Page::new(title, body)
}

pub fn account(user: &User, tokens: &[Token], new_token: Option<&str>, theme: &str) -> Page {
    let themes = options([("", "As my system is set"), ("light", "Light"), ("dark", "Dark")]);
    let body = view! {
        <Heading title=&user.name lead=format!("Signed in as {}.", user.role.name()) />
        <div class="halves">
            <div>
                <Card title="Password">
                    <PostForm action="/account/password" class="stack">
                        <PasswordInput label="Current password" name="old" />
                        <PasswordInput label="New password" name="new" is_new=true help="At least 10 characters." />
                        <Submit label="Change password" />
                    </PostForm>
                </Card>
                <Card title="Look">
                    <PostForm action="/account/theme" class="inline">
                        <Select label="Theme" name="theme" options=themes selected=theme />
                        <button>"Use this theme"</button>
                    </PostForm>
                </Card>
            </div>
            <Tokens tokens new_token />
        </div>
    };
    Page::new("Your account", body)
}

#[component]
fn Tokens<'a>(tokens: &'a [Token], new_token: Option<&'a str>) -> AnyView {
    let row = |token: &'a Token| {
        view! {
            <tr>
                <th scope="row">{token.label.clone()}</th>
                <td class="quiet">{token.created.clone()}</td>
                <td>
                    <PostButton action="/account/tokens/revoke" label="Revoke">
                        <Hidden name="id" value=token.id.to_string() />
                    </PostButton>
                </td>
            </tr>
        }
    };
    let list = (!tokens.is_empty()).then(|| {
        view! { <Table columns=[Words("For"), Words("Made"), Words("Revoke")]>{tokens.iter().map(row).collect_view()}</Table> }
    });
    let secret = new_token.map(|secret| {
        view! {
            <div class="notice">
                <p>"Copy it now; it is not shown again."</p>
                <code id="token">{secret.to_owned()}</code>
            </div>
        }
    });
    view! {
        <Card title="API tokens">
            <p class="quiet">
                "A token lets a script do what you may do, through " <code>"/api/v1"</code> ". "
                <a href="/account/openapi.json">"The OpenAPI description"</a> " lists the calls."
            </p>
            {secret}
            {list}
            <PostForm action="/account/tokens" class="inline">
                <TextInput label="What it is for" name="label" required=true />
                <Submit label="Make a token" />
            </PostForm>
        </Card>
    }
    .into_any()
}

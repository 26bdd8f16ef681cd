//! Signing in, one's own account, the people, and the installation's settings.

use std::sync::Arc;

use cardwright_core::workflow::Role;
use cardwright_model::{Settings, Token};

use super::prelude::*;

#[component]
fn Entrance<'a>(
    title: &'static str,
    lead: &'static str,
    action: &'a str,
    name: &'a str,
    fault: Option<&'a str>,
    children: Content,
) -> AnyView {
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
            <PostForm action class="stack">
                <Labelled label="Name">
                    <input type="text" name="name" value=name.to_owned() required autofocus autocomplete="username" />
                </Labelled>
                {children}
                <Submit label=title />
            </PostForm>
        </div>
    }
    .into_any()
}

pub fn sign_in(name: &str, next: &str, fault: Option<&str>, needs_setup: bool) -> Page {
    let lead = if needs_setup {
        "There is no administrator yet. Open the one-time link that the server printed when it started."
    } else {
        "Your administrator can reset a forgotten password."
    };
    let body = view! {
        <Entrance title="Sign in" lead action="/sign-in" name fault>
            <Hidden name="next" value=next />
            <PasswordInput label="Password" name="password" />
        </Entrance>
    };
    Page::new("Sign in", body)
}

pub fn setup(action: &str, name: &str, fault: Option<&str>) -> Page {
    let title = "Create the administrator";
    let body = view! {
        <Entrance title lead="This link works once. You can add everyone else afterwards." action name fault>
            <PasswordInput label="Password" name="password" is_new=true help="At least 10 characters." />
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
                        <PasswordInput label="Present password" name="old" />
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
    let list = (!tokens.is_empty()).then(|| view! { <Table columns=[Words("For"), Words("Made"), Words("Revoke")]>{tokens.iter().map(row).collect_view()}</Table> });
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

#[component]
fn Access<'a>(#[prop(optional)] person: Option<&'a User>, collections: &'a [Arc<Collection>]) -> AnyView {
    let assigned = person.and_then(|person| person.collections.as_ref());
    let checkbox = |collection: &Arc<Collection>| {
        let checked = assigned.is_some_and(|ids| ids.contains(&collection.id));
        view! { <Checkbox label=&collection.name name="collection" value=collection.id.to_string() checked /> }
    };
    let limits = (!collections.is_empty()).then(|| {
        view! {
            <fieldset>
                <legend>"Limit a cataloger to these collections (none ticked: all)"</legend>
                <div class="buttons">{collections.iter().map(checkbox).collect_view()}</div>
            </fieldset>
        }
    });
    let roles = options(Role::ALL.map(|role| (role.name(), role.name())));
    view! {
        <Select label="Role" name="role" options=roles selected=person.map_or("", |person| person.role.name()) />
        {limits}
    }
    .into_any()
}

#[component]
fn PersonRow<'a>(person: &'a User, collections: &'a [Arc<Collection>]) -> AnyView {
    let open = collections.iter().filter(|collection| person.may_open(collection.id));
    let names: Vec<&str> = open.map(|collection| collection.name.as_str()).collect();
    let is_unlimited = person.supervises() || person.collections.is_none();
    view! {
        <tr>
            <th scope="row">{person.name.clone()} " " {person.disabled.then(|| view! { <Tag text="Disabled" /> })}</th>
            <td>{person.role.name()}</td>
            <td>{if is_unlimited { "All".into() } else { names.join(", ") }}</td>
            <td class="half">
                <details>
                    <summary>{format!("Change {}", person.name)}</summary>
                    <div class="stack">
                        <PostForm action="/people/change" class="stack">
                            <Hidden name="id" value=person.id.to_string() />
                            <Access person collections />
                            <Checkbox label="Disabled" name="disabled" checked=person.disabled />
                            <Submit label="Save" />
                        </PostForm>
                        <PostForm action="/people/reset" class="inline">
                            <Hidden name="id" value=person.id.to_string() />
                            <PasswordInput label="New password" name="password" is_new=true />
                            <button>"Reset password"</button>
                        </PostForm>
                    </div>
                </details>
            </td>
        </tr>
    }
    .into_any()
}

pub fn people(people: &[User], collections: &[Arc<Collection>]) -> Page {
    let lead = "Catalogers edit and submit. Supervisors also review, import and mend collections. \
        Administrators also manage people and settings.";
    let help = "At least 10 characters. They can change it on their account page.";
    let body = view! {
        <Heading title="People" lead />
        <Table columns=["Name", "Role", "Collections", "Change"]
            .map(Words)>{people.iter().map(|person| view! { <PersonRow person collections /> }).collect_view()}</Table>
        <div class="narrow">
            <Card title="Add a person">
                <PostForm action="/people" class="stack">
                    <TextInput label="Name" name="name" required=true />
                    <PasswordInput label="First password" name="password" is_new=true help />
                    <Access collections />
                    <Submit label="Add person" />
                </PostForm>
            </Card>
        </div>
    };
    Page::new("People", body)
}

/// `services` are each look-up service's name, label and usual address.
pub fn installation(settings: &Settings, services: &[[&str; 3]]) -> Page {
    let service_row = |[name, label, url]: &[&str; 3]| {
        let checked = settings.services.iter().any(|on| on == name);
        view! {
            <tr>
                <th scope="row">
                    <Checkbox label=*label name="service" value=*name checked />
                </th>
                <td class="wide">
                    <input
                        type="url"
                        name=format!("url.{name}")
                        aria-label=format!("Address of {label}")
                        placeholder=url.to_string()
                        value=settings.service_urls.get(*name).cloned()
                    />
                </td>
            </tr>
        }
    };
    let url_help = "Where people reach Cardwright, such as https://metadata.example.org. Harvesters use it with /oai.";
    let prefix_help = "A domain name of yours. Set it before the first harvest: to a hub, a new prefix makes every \
        record a new one.";
    let disclosure = "What catalogers type in name, subject, place and genre fields is sent to each service that you \
        switch on.";
    let body = view! {
        <Heading title="Settings" lead="For the whole installation." />
        <PostForm action="/settings">
            <div class="halves">
                <Card title="Harvesting">
                    <div class="stack">
                        <TextInput label="Repository name" name="name" value=&settings.repository_name required=true />
                        <TextInput label="Contact e-mail" name="contact" value=&settings.contact required=true />
                        <TextInput label="Base URL" name="base-url" value=&settings.base_url help=url_help />
                        <TextInput
                            label="Identifier prefix"
                            name="prefix"
                            value=&settings.identifier_prefix
                            required=true
                            help=prefix_help
                        />
                        <Checkbox
                            label="Show items that are online: this server fetches pictures from the hosts that records link to"
                            name="online-items"
                            checked=settings.shows_online_items
                        />
                        <Checkbox
                            label="Let harvests and pictures come from private and loopback addresses"
                            name="private"
                            checked=settings.allow_private_harvest
                        />
                    </div>
                </Card>
                <Card title="Look-up services">
                    <p class="quiet">{disclosure}</p>
                    <Table columns=["Service", "Address"]
                        .map(Words)>{services.iter().map(service_row).collect_view()}</Table>
                    <TextInput label="GeoNames account name" name="geonames-user" value=&settings.geonames_user />
                </Card>
            </div>
            <Submit label="Save the settings" />
        </PostForm>
    };
    Page::new("Settings", body)
}

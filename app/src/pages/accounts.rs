//! Signing in, one's own account, the people, and the installation's settings.

use std::sync::Arc;

use cardwright_core::workflow::Role;

use super::prelude::*;
use cardwright_model::{Settings, Token};

fn entrance(
    title: &'static str,
    lead: &'static str,
    action: &str,
    name: &str,
    fault: Option<&str>,
    rest: AnyView,
) -> Page {
    let name = labelled(
        "Name",
        view! { <input type="text" name="name" value=name.to_owned() required autofocus autocomplete="username" /> },
    );
    let fault = fault.map(|fault| view! { <p class="notice bad" role="alert">{fault.to_owned()}</p> });
    Page::new(
        title,
        view! { <div class="entrance card">{heading(title, lead)} {fault} {post(action, "stack", view! { {name} {rest} {submit(title)} })}</div> },
    )
}

pub fn sign_in(name: &str, next: &str, fault: Option<&str>, needs_setup: bool) -> Page {
    let lead = if needs_setup {
        "There is no administrator yet. Open the one-time link that the server printed when it started."
    } else {
        "Your administrator can reset a forgotten password."
    };
    entrance(
        "Sign in",
        lead,
        "/sign-in",
        name,
        fault,
        view! { {hidden(&[("next", next)])} {password("Password", "password", false)} }.into_any(),
    )
}

pub fn setup(action: &str, name: &str, fault: Option<&str>) -> Page {
    entrance(
        "Create the administrator",
        "This link works once. You can add everyone else afterwards.",
        action,
        name,
        fault,
        explained(password("Password", "password", true), "At least 10 characters."),
    )
}

pub fn account(user: &User, tokens: &[Token], new_token: Option<&str>, theme: &str) -> Page {
    let change = view! { {password("Present password", "old", false)} {explained(password("New password", "new", true), "At least 10 characters.")} {submit("Change password")} };
    let themes = options([("", "As my system is set"), ("light", "Light"), ("dark", "Dark")]);
    let rows = each(tokens, |token| {
        view! { <tr><th scope="row">{token.label.clone()}</th><td class="quiet">{token.created.clone()}</td><td>{post_button("/account/tokens/revoke", "", "Revoke", &[("id", &token.id.to_string())])}</td></tr> }.into_any()
    });
    let tokens = view! {
        <p class="quiet">"A token lets a script do what you may do, through " <code>"/api/v1"</code> ". " {link("/account/openapi.json", "The OpenAPI description")} " lists the calls."</p>
        {new_token.map(|secret| view! { <div class="notice"><p>"Copy it now; it is not shown again."</p><code id="token">{secret.to_owned()}</code></div> })}
        {(!rows.is_empty()).then(|| table(&["For", "Made", "Revoke"], rows))}
        {post("/account/tokens", "inline", view! { {needed("What it is for", "label", "")} {submit("Make a token")} })}
    };
    let body = view! {
        {heading(user.name.clone(), format!("Signed in as {}.", user.role.name()))}
        <div class="halves">
            <div>{card("Password", post("/account/password", "stack", change))} {card("Look", post("/account/theme", "inline", view! { {select("Theme", "theme", themes, theme)} <button>"Use this theme"</button> }))}</div>
            {card("API tokens", tokens)}
        </div>
    };
    Page::new("Your account", body)
}

fn access(person: Option<&User>, collections: &[Arc<Collection>]) -> AnyView {
    let assigned = person.and_then(|person| person.collections.as_ref());
    let boxes = each(collections, |collection| {
        check(
            collection.name.clone(),
            "collection",
            collection.id.to_string(),
            assigned.is_some_and(|ids| ids.contains(&collection.id)),
        )
    });
    view! {
        {select("Role", "role", options(Role::ALL.map(|role| (role.name(), role.name()))), person.map_or("", |person| person.role.name()))}
        {(!boxes.is_empty()).then(|| view! { <fieldset><legend>"Limit a cataloger to these collections (none ticked: all)"</legend><div class="buttons">{boxes}</div></fieldset> })}
    }
    .into_any()
}

pub fn people(people: &[User], collections: &[Arc<Collection>]) -> Page {
    let rows = each(people, |person| {
        let id = person.id.to_string();
        let open: Vec<&str> = collections
            .iter()
            .filter(|collection| person.may_open(collection.id))
            .map(|collection| collection.name.as_str())
            .collect();
        let edit = view! { {hidden(&[("id", &id)])} {access(Some(person), collections)} {check("Disabled", "disabled", "1", person.disabled)} {submit("Save")} };
        let reset = view! { {hidden(&[("id", &id)])} {password("New password", "password", true)} <button>"Reset password"</button> };
        view! {
            <tr>
                <th scope="row">{person.name.clone()} " " {person.disabled.then(|| tag("quiet", "Disabled"))}</th>
                <td>{person.role.name()}</td>
                <td>{if person.supervises() || person.collections.is_none() { "All".into() } else { open.join(", ") }}</td>
                <td class="half"><details><summary>{format!("Change {}", person.name)}</summary><div class="stack">{post("/people/change", "stack", edit)} {post("/people/reset", "inline", reset)}</div></details></td>
            </tr>
        }
        .into_any()
    });
    let add = view! { {needed("Name", "name", "")} {explained(password("First password", "password", true), "At least 10 characters. They can change it on their account page.")} {access(None, collections)} {submit("Add person")} };
    let body = view! {
        {heading("People", "Catalogers edit and submit. Supervisors also review, import and mend collections. Administrators also manage people and settings.")}
        {table(&["Name", "Role", "Collections", "Change"], rows)} <div class="narrow">{card("Add a person", post("/people", "stack", add))}</div>
    };
    Page::new("People", body)
}

/// `services` are each look-up service's name, label and usual address.
pub fn installation(settings: &Settings, services: &[[&str; 3]]) -> Page {
    let rows = each(services, |[name, label, url]| {
        let own = settings.service_urls.get(*name).cloned();
        view! {
            <tr>
                <th scope="row">{check(*label, "service", *name, settings.services.iter().any(|on| on == name))}</th>
                <td class="wide"><input type="url" name=format!("url.{name}") aria-label=format!("Address of {label}") placeholder=url.to_string() value=own /></td>
            </tr>
        }
        .into_any()
    });
    let repository = view! {
        <div class="stack">
            {needed("Repository name", "name", &settings.repository_name)} {needed("Contact e-mail", "contact", &settings.contact)}
            {explained(text("Base URL", "base-url", &settings.base_url), "Where people reach Cardwright, such as https://metadata.example.org. Harvesters use it with /oai.")}
            {explained(needed("Identifier prefix", "prefix", &settings.identifier_prefix), "A domain name of yours. Set it before the first harvest: to a hub, a new prefix makes every record a new one.")}
            {check("Let supervisors harvest from private and loopback addresses", "private", "1", settings.allow_private_harvest)}
        </div>
    };
    let lookups = view! {
        <p class="quiet">"What catalogers type in name, subject, place and genre fields is sent to each service that you switch on."</p>
        {table(&["Service", "Address"], rows)} {text("GeoNames account name", "geonames-user", &settings.geonames_user)}
    };
    let form = post(
        "/settings",
        "",
        view! { <div class="halves">{card("Harvesting", repository)} {card("Look-up services", lookups)}</div> {submit("Save the settings")} },
    );
    Page::new("Settings", view! { {heading("Settings", "For the whole installation.")} {form} })
}

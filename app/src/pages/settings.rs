//! A collection's settings.

use std::sync::Arc;

use cardwright_core::view::entries;
use cardwright_core::{Field, Obligation, Profile, Term};

use super::home::profile_options;
use super::prelude::*;

pub fn settings(collection: &Collection, user: &User, profiles: &[Arc<Profile>]) -> Page {
    let form = |part: &str, body: AnyView, label: &'static str| {
        post(collection.url("/settings"), "stack", view! { {hidden(&[("part", part)])} {body} {submit(label)} })
    };
    let general = view! {
        {needed("Name", "name", &collection.name)}
        {explained(select("Profile", "profile", profile_options(profiles), &collection.profile.id), "Changing it loses no value. Every record is checked again.")}
        {check("Harvest the pages of compound objects too (they never go to MARC)", "harvest-pages", "1", collection.settings.harvest_pages)}
    };
    let own_record = match collection.settings.own_record {
        Some(id) => link(format!("/records/{id}"), "Open the collection-level record"),
        None => post_button(collection.url("/own-record"), "", "Create a collection-level record", &[]),
    };
    let hub = hub_settings(collection);
    let body = view! {
        <div class="halves">
            <div>
                {card("General", form("general", general.into_any(), "Save"))}
                {(!hub.is_empty()).then(|| card(format!("At {}", collection.profile.hub), form("hub", hub.into_any(), "Save the hub settings")))}
                {card("The collection itself", view! { <p class="quiet">"A record of type Collection, reviewed and harvested like any other."</p> {own_record} })}
            </div>
            {card("Template for new records", form("template", template(collection), "Save the template"))}
        </div>
    };
    collection_page(collection, user, "/settings", "Settings", body)
}

fn hub_settings(collection: &Collection) -> Vec<AnyView> {
    let (profile, tailoring) = (&collection.profile, &collection.settings.tailoring);
    let harvest = &profile.harvest;
    let mut controls = Vec::new();
    for field in &profile.fields {
        let name = format!("common.{}", field.id);
        if field.obligation == Obligation::HubSupplied {
            controls.push(text(field.label.clone(), name, &field.common.join("; ")));
        } else if harvest.common.contains(&field.id) {
            controls.push(explained(
                lines(format!("Common {}", field.label.to_lowercase()), name, &field.common.join("\n"), 2),
                "One value a line. These replace each record's own at the hub.",
            ));
        } else if harvest.patterns.contains(&field.id) {
            let help = "Used where a record has none. {identifier} stands for that field's value, and {is-shown-at.last} for what follows its last slash.";
            controls.push(explained(
                text(
                    format!("URL pattern for {}", field.label),
                    format!("pattern.{}", field.id),
                    field.pattern.as_deref().unwrap_or_default(),
                ),
                help,
            ));
        }
    }
    if harvest.maps_types {
        let map: Vec<String> = tailoring.type_map.iter().map(|(local, dcmi)| format!("{local} = {dcmi}")).collect();
        controls.push(explained(
            lines("Local types", "type-map", &map.join("\n"), 3),
            "One a line, each with its DCMI type: Photograph = Image",
        ));
    }
    if profile.fields.iter().flat_map(|field| &field.marc).any(|target| target.tag == "720") {
        controls.push(check(
            "Send the first creator to MARC 100 or 110, and other names to 700 or 710, in place of 720",
            "main-entry",
            "1",
            tailoring.main_entry,
        ));
    }
    controls
}

fn template(collection: &Collection) -> AnyView {
    let profile = &collection.profile;
    let placed = entries(&collection.settings.template, profile);
    let texts = |id: &str| {
        placed
            .iter()
            .filter(|entry| entry.field_id(profile) == id)
            .map(|entry| entry.text)
            .collect::<Vec<_>>()
            .join("\n")
    };
    let is_offered = |field: &&Field| {
        (field.obligation > Obligation::Optional || field.is_own)
            && !matches!(field.term, Some(Term::Title | Term::Identifier))
    };
    let mut ids: Vec<String> = profile.fields.iter().filter(is_offered).map(|field| field.id.clone()).collect();
    for id in placed.iter().map(|entry| entry.field_id(profile).into_owned()) {
        ids.extend((!ids.contains(&id)).then_some(id));
    }
    view! {
        <p class="quiet">"One value a line. Any record's More menu can also make that record the template."</p>
        {each(ids, |id| lines(profile.label(&id), format!("template.{id}"), &texts(&id), 1))}
    }
    .into_any()
}

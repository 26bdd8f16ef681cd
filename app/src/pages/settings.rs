//! A collection's settings.

use std::sync::Arc;

use cardwright_core::view::{Entry, entries};
use cardwright_core::{Field, Obligation, Profile};
use cardwright_model::ShownSettings;

use super::checklist::{ApplyDefaults, InstructionsForm, OnlineQuestion};
use super::home::{SUPERSEDED, profile_options};
use super::prelude::*;
pub use crate::released::pages::settings;

/// A card that saves one part of the settings.
#[component]
fn Part<'a>(
    collection: &'a Collection,
    #[prop(into)] title: String,
    name: &'static str,
    button: &'static str,
    children: Content,
) -> AnyView {
    view! {
        <Card title>
            <PostForm action=collection.url("/settings") class="stack">
                <Hidden name="part" value=name />
                <Seen json=exact(&ShownSettings::of(collection)) />
                {children}
                <Submit label=button />
            </PostForm>
        </Card>
    }
    .into_any()
}

/// `approved_pages` are those that only this collection's setting keeps from harvesters.
pub fn settings_with_pages(
    collection: &Collection,
    user: &User,
    profiles: &[Arc<Profile>],
    approved_pages: i64,
) -> Page {
    let profile_help = "Changing it loses no value, and every record is checked again. If the new profile harvests a \
        field that this one keeps back, its values wait until each record is approved again. What you have unchecked on Fields stays \
        unchecked.";
    let patterns_help = "CONTENTdm, Islandora and the Internet Archive need none. One a line, such as \
        ^ph-(\\d+)$ => https://example.org/iiif/${1}/manifest. An administrator switches online items on.";
    let pages_warning = (approved_pages > 0).then(|| {
        view! {
            <p class="notice">
                {format!("Checking this makes {} public at once.", counted(approved_pages, "approved page"))}
            </p>
        }
    });
    let own_record = match collection.settings.own_record {
        Some(id) => view! { <RecordLink id title="Open the collection-level record" /> }.into_any(),
        None => view! { <PostButton action=collection.url("/own-record") label="Create a collection-level record" /> }
            .into_any(),
    };
    let controls = hub_controls(collection);
    let hub = (!controls.is_empty()).then(|| {
        view! {
            <Part collection title=format!("At {}", collection.profile.hub) name="hub" button="Save the hub settings">
                {controls}
            </Part>
        }
    });
    let body = view! {
        <div class="halves">
            <div>
                <Part collection title="General" name="general" button="Save">
                    <TextInput label="Name" name="name" value=&collection.name required=true />
                    <Select
                        label="Profile"
                        name="profile"
                        options=profile_options(profiles)
                        selected=&collection.profile.id
                        advanced=SUPERSEDED
                        help=profile_help
                    />
                    <OnlineQuestion not_online=collection.profile.not_online />
                    <p class="quiet small">"While they are not, harvesters get only the records that have a link."</p>
                    <Checkbox
                        label="Harvest the pages of compound objects too (they never go to MARC)"
                        name="harvest-pages"
                        checked=collection.settings.harvest_pages
                    />
                    {pages_warning}
                </Part>
                {hub}
                <Advanced what="patterns for pictures" open=!collection.settings.picture_patterns.is_empty()>
                    <Part collection title="Items that are online" name="pictures" button="Save the patterns">
                        <TextArea
                            label="From a link or identifier to its picture"
                            name="picture-patterns"
                            value=collection.settings.picture_patterns.join("\n")
                            rows=2
                            help=patterns_help
                        />
                    </Part>
                </Advanced>
                <Card title="The collection itself">
                    <p class="quiet">"A record of type Collection, reviewed and harvested like any other."</p>
                    {own_record}
                </Card>
            </div>
            <div>
                <Card title="Instructions">
                    <InstructionsForm collection back="settings" />
                </Card>
                <Defaults collection />
                <PuttingAway collection />
            </div>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/settings" }, "Settings", body)
}

fn hub_control(field: &Field, profile: &Profile) -> Option<AnyView> {
    let name = format!("common.{}", field.id);
    if field.obligation == Obligation::HubSupplied {
        Some(view! { <TextInput label=&field.label name value=field.common.join("; ") /> }.into_any())
    } else if profile.harvest.common.contains(&field.id) {
        let label = format!("Common {}", field.label.to_lowercase());
        let help = "One value a line. These replace each record's own at the hub.";
        Some(view! { <TextArea label name value=field.common.join("\n") rows=2 help /> }.into_any())
    } else if profile.harvest.patterns.contains(&field.id) {
        let (label, name) = (format!("URL pattern for {}", field.label), format!("pattern.{}", field.id));
        let help = "Used where a record has none. {identifier} stands for that field's value, and {is-shown-at.last} \
            for what follows its last slash.";
        Some(view! { <TextInput label name value=field.pattern.clone().unwrap_or_default() help /> }.into_any())
    } else {
        None
    }
}

/// Whatever this collection's hub lets it choose.
fn hub_controls(collection: &Collection) -> Vec<AnyView> {
    let (profile, tailoring) = (&collection.profile, &collection.settings.tailoring);
    let mut controls: Vec<AnyView> = profile.fields.iter().filter_map(|field| hub_control(field, profile)).collect();
    if profile.harvest.maps_types {
        let lines: Vec<String> = tailoring.type_map.iter().map(|(local, dcmi)| format!("{local} = {dcmi}")).collect();
        let help = "One a line, each with its DCMI type: Photograph = Image";
        controls.push(
            view! { <TextArea label="Local types" name="type-map" value=lines.join("\n") rows=3 help /> }.into_any(),
        );
    }
    if profile.fields.iter().flat_map(|field| &field.marc).any(|target| target.tag == "720") {
        let label = "Send the first creator to MARC 100 or 110, and other names to 700 or 710, in place of 720";
        controls.push(view! { <Checkbox label name="main-entry" checked=tailoring.main_entry /> }.into_any());
    }
    controls
}

#[component]
fn Defaults<'a>(collection: &'a Collection) -> AnyView {
    let profile = &collection.profile;
    let placed = entries(&collection.settings.template, profile);
    let line = |entry: &Entry| {
        view! {
            <li>
                <b>{profile.label(&entry.field_id(profile))}</b>
                ": "
                <Verbatim text=entry.text />
            </li>
        }
    };
    let lines = placed.iter().map(line).collect_view();
    let fill = (!placed.is_empty()).then(|| view! { <ApplyDefaults collection /> });
    view! {
        <Card title="Defaults for new records">
            <ul class="bare">{lines}</ul>
            <div class="buttons">
                <a class="button" href=collection.url("/defaults")>
                    "Set the defaults"
                </a>
                {fill}
            </div>
        </Card>
    }
    .into_any()
}

#[component]
fn PuttingAway<'a>(collection: &'a Collection) -> AnyView {
    let (label, archived) =
        if collection.is_archived { ("Bring it back", "") } else { ("Archive the collection", "1") };
    view! {
        <Card title="When it is finished">
            <p class="quiet">
                "An archived collection leaves the home page and Review, and its records cannot be changed. "
                "The hub goes on getting them, and you can bring it back."
            </p>
            <div class="buttons">
                <PostButton action=collection.url("/archive") label>
                    <Hidden name="archived" value=archived />
                </PostButton>
                <a href=collection.url("/trash")>"Empty the trash…"</a>
                <a href=collection.url("/delete")>"Delete the collection…"</a>
            </div>
        </Card>
    }
    .into_any()
}

//! The profiles and the rules, to read.

use std::sync::Arc;

use cardwright_core::rules::{self, Rule, example_record};
use cardwright_core::{Field, Profile};

use super::prelude::*;

pub fn profiles(user: &User, profiles: &[Arc<Profile>]) -> Page {
    let rows = each(profiles, |profile| {
        view! { <tr><th scope="row">{link(format!("/profiles/{}", profile.id), profile.name.clone())}<p><code>{profile.id.clone()}</code></p></th><td class="half">{profile.summary.clone()}</td><td class="number">{profile.fields.len()}</td></tr> }.into_any()
    });
    let help = "Download any profile, give it an id of its own and edit it; or write a short file that extends one. A file with the id of one that you added replaces it, and its records are checked again.";
    let add = user.supervises().then(|| {
        card(
            "Add your own",
            upload("/profiles", explained(file("Profile file (TOML)", false), help), "Add the profile"),
        )
    });
    let body = view! { {heading("Profiles", "A profile is a hub's guideline as a form, a set of rules and a crosswalk.")} {table(&["Profile", "What it asks", "#Fields"], rows)} {add} };
    Page::new("Profiles", body).with_script()
}

pub fn profile(profile: &Profile) -> Page {
    let url = format!("/profiles/{}", profile.id);
    let contents = each(&profile.fields, |field| {
        view! { <li>{link(format!("#field-{}", field.id), field.label.clone())}</li> }.into_any()
    });
    let body = view! {
        {heading(profile.name.clone(), profile.guideline.clone())}
        <div class="with-facets">
            <nav class="facets" aria-label="Fields"><h2>"Fields"</h2><ul>{contents}</ul></nav>
            <div class="prose">
                <p>{profile.summary.clone()}</p>
                <ul>{each(&profile.notes, |note| view! { <li>{note.clone()}</li> }.into_any())}</ul>
                <p class="buttons">{link(format!("{url}/file"), "Download the profile file")} {link(format!("{url}/dctap"), "Download as DCTAP CSV")}</p>
                {each(profile.fields.iter().enumerate(), |(index, field)| element_table(profile, index, field))}
            </div>
        </div>
    };
    Page::new(&profile.name, body)
}

fn element_table(profile: &Profile, index: usize, field: &Field) -> AnyView {
    let list = |parts: Vec<String>| Some(parts.join("; ")).filter(|joined| !joined.is_empty());
    let mapping =
        |term: Option<cardwright_core::Term>| Some(term.map_or("Not harvested".into(), |term| term.qualified_name()));
    let facts = [
        ("In the guideline", field.status.clone()),
        ("Repeatable", Some(field.repeatable.label().into())),
        ("Refines", field.term.and_then(|term| term.parent()).map(|parent| parent.qualified_name())),
        ("Refinement", field.refinement.clone()),
        ("Qualified DC", mapping(field.qualified())),
        ("Simple DC", mapping(field.simple())),
        ("CONTENTdm", field.contentdm.clone()),
        ("MARC", list(field.marc.iter().map(|target| target.notation()).chain(field.marc_note.clone()).collect())),
        ("At the hub", list(field.steps.iter().map(|step| step.description().into()).collect())),
    ];
    let facts = each(facts.into_iter().filter_map(|(name, fact)| Some((name, fact?))), |(name, fact)| {
        view! { <dt>{name}</dt><dd>{fact}</dd> }.into_any()
    });
    let own_rules = each(profile.rules_of(index).iter().filter(|(rule, _)| rule.is_for_some_kinds()), |(rule, _)| {
        link(format!("/rules/{}", rule.name), rule.name)
    });
    view! {
        <section class="card" id=format!("field-{}", field.id)>
            <h2>{field.label.clone()} " " {tag("quiet", field.obligation.label())}</h2>
            {guidance(field)}
            <dl class="facts">{facts} {(!own_rules.is_empty()).then(|| view! { <dt>"Its own rules"</dt><dd class="buttons">{own_rules}</dd> })}</dl>
        </section>
    }
    .into_any()
}

pub fn rules() -> Page {
    let mut all = rules::ALL.to_vec();
    all.sort_by_key(|rule| rule.name);
    let rows = each(all, |rule| {
        view! { <tr><th scope="row">{link(format!("/rules/{}", rule.name), rule.name)}</th><td>{rule.title}</td></tr> }
            .into_any()
    });
    let lead = "An error means that the hub would refuse the record; a warning, that it falls short of the guideline; a note is only worth knowing.";
    Page::new("Rules", view! { {heading("Rules", lead)} {table(&["Rule", "What it finds"], rows)} })
}

pub fn rule(rule: &'static Rule, profiles: &[Arc<Profile>]) -> Page {
    let example = |values: &str| {
        let rows = each(example_record(values).values, |value| {
            view! { <dt>{value.key.label().to_owned()}</dt><dd class="verbatim">{value.text.replace('\u{b}', "␋")}</dd> }.into_any()
        });
        view! { <dl class="facts">{rows}</dl> }
    };
    let rows = each(profiles, |profile| {
        let gravest = profile.fields.iter().filter_map(|field| profile.severity(rule, Some(field))).max();
        let said = gravest.map_or(view! { <span class="quiet">"Not checked"</span> }.into_any(), severity);
        view! { <tr><th scope="row">{link(format!("/profiles/{}", profile.id), profile.name.clone())}</th><td>{said}</td></tr> }.into_any()
    });
    let body = view! {
        <div class="prose">
            {heading(rule.title, rule.name)} <p>{rule.explanation}</p>
            <div class="halves">{card("Not like this", example(rule.example.bad))} {card("Like this", example(rule.example.good))}</div>
            {table(&["Profile", "Usual severity"], rows)}
        </div>
    };
    Page::new(rule.title, body)
}

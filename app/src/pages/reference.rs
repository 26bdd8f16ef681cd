//! The profiles and the rules, to read.

use std::sync::Arc;

use cardwright_core::rules::{self, Rule, example_record};
use cardwright_core::{Field, Profile, Term, Value};

use super::home::SUPERSEDED;
use super::prelude::*;

#[component]
fn ProfileLink<'a>(profile: &'a Profile) -> AnyView {
    view! { <a href=format!("/profiles/{}", profile.id)>{profile.name.clone()}</a> }.into_any()
}

pub fn profiles(user: &User, profiles: &[Arc<Profile>]) -> Page {
    let row = |profile: &Arc<Profile>| {
        view! {
            <tr>
                <th scope="row">
                    <ProfileLink profile />
                    <p>
                        <code>{profile.id.clone()}</code>
                    </p>
                </th>
                <td class="half">{profile.summary.clone()}</td>
                <td class="number">{profile.fields.len()}</td>
            </tr>
        }
    };
    let help = "Download any profile, give it an id of its own and edit it; or write a short file that extends one. \
        A file with the id of one that you added replaces it, and its records are checked again.";
    let add = user.supervises().then(|| {
        view! {
            <Card title="Add your own">
                <p>
                    "Change a collection's Fields, under its Settings, and press Save as our profile there. Or add a file:"
                </p>
                <UploadForm action="/profiles" button="Add the profile">
                    <FileInput label="Profile file (TOML)" help />
                </UploadForm>
            </Card>
        }
    });
    let (superseded, current): (Vec<_>, Vec<_>) =
        profiles.iter().partition(|profile| SUPERSEDED.contains(&profile.id.as_str()));
    let columns = [Words("Profile"), Words("What it asks"), Number("Fields")];
    let body = view! {
        <Heading title="Profiles" lead="A profile is a hub's guideline as a form, a set of rules and a crosswalk." />
        <Table columns>{current.into_iter().map(row).collect_view()}</Table>
        <Advanced what="superseded profiles">
            <Table columns>{superseded.into_iter().map(row).collect_view()}</Table>
        </Advanced>
        {add}
    };
    Page::new("Profiles", body)
}

pub fn profile(profile: &Profile) -> Page {
    let url = format!("/profiles/{}", profile.id);
    let entry = |field: &Field| {
        view! {
            <li>
                <a href=format!("#field-{}", field.id)>{field.label.clone()}</a>
            </li>
        }
    };
    let notes = profile.notes.iter().map(|note| view! { <li>{note.clone()}</li> });
    let tables = profile.fields.iter().enumerate().map(|(index, field)| view! { <ElementTable profile index field /> });
    let body = view! {
        <Heading title=&profile.name lead=&profile.guideline />
        {profile.cautions().into_iter().map(|caution| view! { <p class="notice bad">{caution}</p> }).collect_view()}
        <div class="with-facets">
            <nav class="facets" aria-label="Fields">
                <h2>"Fields"</h2>
                <ul>{profile.fields.iter().map(entry).collect_view()}</ul>
            </nav>
            <div class="prose">
                <p>{profile.summary.clone()}</p>
                <ul>{notes.collect_view()}</ul>
                <p class="buttons">
                    <a href=format!("{url}/file")>"Download the profile file"</a>
                    <a href=format!("{url}/dctap")>"Download as DCTAP CSV"</a>
                </p>
                {tables.collect_view()}
            </div>
        </div>
    };
    Page::new(&profile.name, body)
}

#[component]
fn ElementTable<'a>(profile: &'a Profile, index: usize, field: &'a Field) -> AnyView {
    let list = |parts: Vec<String>| Some(parts.join("; ")).filter(|joined| !joined.is_empty());
    let mapping = |term: Option<Term>| Some(term.map_or("Not harvested".into(), Term::qualified_name));
    let facts = [
        ("Our note", field.note.clone().filter(|note| !note.is_empty())),
        ("Must match", field.must_match.clone().filter(|pattern| !pattern.is_empty())),
        ("In the guideline", field.status.clone()),
        ("Repeatable", Some(field.repeatable.label().into())),
        ("Refines", field.term.and_then(Term::parent).map(Term::qualified_name)),
        ("Refinement", field.refinement.clone()),
        ("Qualified DC", mapping(field.qualified())),
        ("Simple DC", mapping(field.simple())),
        ("CONTENTdm", field.contentdm.clone()),
        ("MARC", list(field.marc.iter().map(|target| target.notation()).chain(field.marc_note.clone()).collect())),
        ("At the hub", list(field.steps.iter().map(|step| step.description().into()).collect())),
    ];
    let facts = facts.map(|(name, fact)| {
        fact.map(|fact| {
            view! {
                <dt>{name}</dt>
                <dd>{fact}</dd>
            }
        })
    });
    let own_rules: Vec<&Rule> =
        profile.rules_of(index).iter().map(|(rule, _)| *rule).filter(|rule| rule.is_for_some_kinds()).collect();
    let links = own_rules.iter().map(|rule| view! { <a href=format!("/rules/{}", rule.name)>{rule.title}</a> });
    view! {
        <section class="card" id=format!("field-{}", field.id)>
            <h2>{field.label.clone()} " " <Tag text=field.obligation.label() /></h2>
            <Guidance field />
            <dl class="facts">
                {facts.collect_view()}
                {(!own_rules.is_empty())
                    .then(|| {
                        view! {
                            <dt>"Its own rules"</dt>
                            <dd class="buttons">{links.collect_view()}</dd>
                        }
                    })}
            </dl>
        </section>
    }
    .into_any()
}

pub fn rules() -> Page {
    let mut all = rules::ALL.to_vec();
    all.sort_by_key(|rule| rule.title);
    let row = |rule: &Rule| {
        view! {
            <tr>
                <th scope="row">
                    <a href=format!("/rules/{}", rule.name)>{rule.title}</a>
                </th>
                <td>
                    <code>{rule.name}</code>
                </td>
            </tr>
        }
    };
    let lead = "An error means that the hub would refuse the record; a warning, that it falls short of the guideline; \
        a note is only worth knowing.";
    let body = view! {
        <Heading title="Rules" lead />
        <Table columns=["What it finds", "Its name in profiles and scripts"]
            .map(Words)>{all.into_iter().map(row).collect_view()}</Table>
    };
    Page::new("Rules", body)
}

#[component]
fn Example(title: &'static str, values: &'static str) -> impl IntoView {
    let row = |value: Value| {
        view! {
            <dt>{value.key.label().to_owned()}</dt>
            <dd class="verbatim">{value.text.replace('\u{b}', "␋")}</dd>
        }
    };
    view! {
        <Card title>
            <dl class="facts">{example_record(values).values.into_iter().map(row).collect_view()}</dl>
        </Card>
    }
}

pub fn rule(rule: &'static Rule, profiles: &[Arc<Profile>]) -> Page {
    let row = |profile: &Arc<Profile>| {
        let gravest = profile.fields.iter().filter_map(|field| profile.severity(rule, Some(field))).max();
        let said = match gravest {
            Some(severity) => view! { <SeverityMark severity /> }.into_any(),
            None => view! { <span class="quiet">"Not checked"</span> }.into_any(),
        };
        view! {
            <tr>
                <th scope="row">
                    <ProfileLink profile />
                </th>
                <td>{said}</td>
            </tr>
        }
    };
    let body = view! {
        <div class="prose">
            <Heading title=rule.title lead=rule.name />
            <p>{rule.explanation}</p>
            <div class="halves">
                <Example title="Not like this" values=rule.example.bad />
                <Example title="Like this" values=rule.example.good />
            </div>
            <Table columns=["Profile", "Usual severity"].map(Words)>{profiles.iter().map(row).collect_view()}</Table>
        </div>
    };
    Page::new(rule.title, body)
}

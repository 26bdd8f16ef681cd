//! A library's own guidance on its fields: writing it, sharing it, and printing it.

use cardwright_core::{Field, Obligation, Term};
use cardwright_model::ShownSettings;

use super::prelude::*;

const MOST_PRINTED_TERMS: usize = 200;

pub fn guidance(collection: &Collection, user: &User, field: &Field) -> Page {
    let own_examples = collection.settings.tailoring.changes.get(&field.id).map(|change| change.examples.join("\n"));
    let pattern_help = "A regular expression for the whole value. PH\\d{4} means PH and four digits; [A-Z]+ means one or more \
        capitals. A value that does not match is an error. Your examples must match.";
    let body = view! {
        <h2 dir="auto">{format!("Our guidance for {}", field.label)}</h2>
        <div class="halves">
            <PostForm action=collection.url(&format!("/fields/{}", field.id)) class="stack card">
                <Seen json=exact(&ShownSettings::of(collection)) />
                <TextArea
                    label="Note"
                    name="note"
                    value=field.note.clone().unwrap_or_default()
                    rows=3
                    help="Catalogers see it above the field."
                />
                <TextArea
                    label="Examples"
                    name="examples"
                    value=own_examples.unwrap_or_default()
                    rows=3
                    help="One a line. They replace the profile's."
                />
                <Checkbox
                    label="Always show this field, even when it is optional and empty"
                    name="always-show"
                    checked=field.always_show
                />
                <TextInput
                    label="Values must match"
                    name="must-match"
                    value=field.must_match.clone().unwrap_or_default()
                    help=pattern_help
                />
                <TextInput
                    label="Message for a value that does not match"
                    name="message"
                    value=field.must_match_message.clone().unwrap_or_default()
                    help="Such as: Write PH and four digits."
                />
                <div class="buttons">
                    <button class="primary">"Save the guidance"</button>
                    <a href=collection.url("/fields")>"Back to Fields"</a>
                </div>
            </PostForm>
            <Card title="The field's help, as it is now">
                <Guidance field />
            </Card>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/fields" }, &field.label, body)
}

#[component]
pub(super) fn SaveAsProfile<'a>(collection: &'a Collection) -> AnyView {
    view! {
        <Card title="Use these fields in other collections">
            <PostForm action=collection.url("/profile") class="stack">
                <TextInput
                    label="Name of our profile"
                    name="name"
                    required=true
                    help="It has the fields as they were last saved."
                />
                <Checkbox label="Replace the profile of that name, in every collection that uses it" name="replace" />
                <Submit label="Save as our profile" />
            </PostForm>
        </Card>
    }
    .into_any()
}

#[component]
fn Entry<'a>(field: &'a Field) -> AnyView {
    let filled = |text: &Option<String>| text.clone().filter(|text| !text.is_empty());
    let mut terms = field.terms.iter().take(MOST_PRINTED_TERMS).cloned().collect::<Vec<_>>().join("; ");
    if field.terms.len() > MOST_PRINTED_TERMS {
        terms.push_str(&format!("; and {} more", thousands((field.terms.len() - MOST_PRINTED_TERMS) as i64)));
    }
    let facts = [
        ("Repeatable", Some(field.repeatable.label().into())),
        ("Harvested as", Some(field.qualified().map_or("Not harvested".into(), Term::qualified_name))),
        (if field.closed { "Only these terms" } else { "Suggested terms" }, filled(&Some(terms))),
        ("Form", filled(&field.must_match).and(filled(&field.must_match_message))),
        ("Must match", filled(&field.must_match)),
    ];
    let facts = facts.map(|(name, fact)| {
        fact.map(|fact| {
            view! {
                <dt>{name}</dt>
                <dd dir="auto">{fact}</dd>
            }
        })
    });
    view! {
        <section class="card">
            <h3 dir="auto">{field.label.clone()} " " <Tag text=field.obligation.label() /></h3>
            {filled(&field.note)
                .map(|note| {
                    view! {
                        <p class="our-note" dir="auto">
                            {note}
                        </p>
                    }
                })}
            <Guidance field />
            <dl class="facts">{facts.collect_view()}</dl>
        </section>
    }
    .into_any()
}

pub fn dictionary(collection: &Collection, user: &User, today: &str) -> Page {
    let fields = collection.profile.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied);
    let instructions = Some(collection.settings.instructions.clone()).filter(|text| !text.is_empty());
    let body = view! {
        <div class="prose">
            <div class="spread">
                <h2>{format!("Data dictionary of {today}")}</h2>
                <PrintButton />
            </div>
            {instructions
                .map(|text| {
                    view! {
                        <p class="verbatim card" dir="auto">
                            {text}
                        </p>
                    }
                })}
            {fields.map(|field| view! { <Entry field /> }).collect_view()}
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/dictionary" }, "Data dictionary", body)
}

//! The corrections and comments on one person's work, by field.

use cardwright_core::merge::Difference;
use cardwright_model::{Feedback, FieldFeedback, Remarked};

use super::prelude::*;

/// Of each kind, in each field.
const MOST_SHOWN: usize = 10;

fn line<T>(remarked: &Remarked<T>, what: AnyView) -> AnyView {
    view! {
        <li>
            <RecordLink id=remarked.record title=&remarked.title />
            <span class="quiet small">{format!(" · {}, {}", remarked.by, remarked.day)}</span>
            {what}
        </li>
    }
    .into_any()
}

fn label(field: &FieldFeedback) -> String {
    if field.label.is_empty() { "The record as a whole".into() } else { field.label.clone() }
}

#[component]
fn FieldCard<'a>(field: &'a FieldFeedback, index: usize) -> AnyView {
    let comment = |said: &Remarked<String>| {
        line(
            said,
            view! {
                <p class="verbatim" dir="auto">
                    {format!("“{}”", said.what)}
                </p>
            }
            .into_any(),
        )
    };
    let correction = |made: &Remarked<Difference>| {
        line(made, view! { <Differences differences=vec![made.what.clone()] /> }.into_any())
    };
    let lines = field
        .comments
        .iter()
        .take(MOST_SHOWN)
        .map(comment)
        .chain(field.corrections.iter().take(MOST_SHOWN).map(correction));
    let more = (field.comments.len().max(field.corrections.len()) > MOST_SHOWN)
        .then(|| view! { <p class="quiet small">"These are the latest."</p> });
    view! {
        <section class="card" id=format!("field-{index}")>
            <h2 dir="auto">{label(field)}</h2>
            <ul class="samples">{lines.collect_view()}</ul>
            {more}
        </section>
    }
    .into_any()
}

pub fn feedback(person: &User, reader: &User, feedback: &Feedback) -> Page {
    let is_own = person.id == reader.id;
    let title = format!(
        "Corrections and comments on {} work",
        if is_own { "your".into() } else { format!("{}'s", person.name) }
    );
    let lead = format!(
        "Of the latest {}, {} had a correction or a comment. {} this page.",
        counted(feedback.records, "record"),
        thousands(feedback.remarked),
        if is_own { "Supervisors also see".into() } else { format!("{} also sees", person.name) }
    );
    let row = |(index, field): (usize, &FieldFeedback)| {
        view! {
            <tr>
                <th scope="row">
                    <a dir="auto" href=format!("#field-{index}")>
                        {label(field)}
                    </a>
                </th>
                <td class="number">{field.corrections.len()}</td>
                <td class="number">{field.comments.len()}</td>
            </tr>
        }
    };
    let found = if feedback.fields.is_empty() {
        view! {
            <Empty what="There are none.">
                "They appear here when someone else changes a field of this work, comments on it, or sends it back."
            </Empty>
        }
        .into_any()
    } else {
        view! {
            <Table columns=[
                Words("Field"),
                Number("Corrections"),
                Number("Comments"),
            ]>{feedback.fields.iter().enumerate().map(row).collect_view()}</Table>
            {feedback
                .fields
                .iter()
                .enumerate()
                .map(|(index, field)| view! { <FieldCard field index /> })
                .collect_view()}
        }
        .into_any()
    };
    Page::new(
        &title,
        view! {
            <div class="prose">
                <Heading title=&title lead />
                {found}
            </div>
        },
    )
}

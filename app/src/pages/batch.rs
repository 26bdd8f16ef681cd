//! Choosing a batch edit, and seeing what it would do.

use std::sync::Arc;

use super::facets::chips;
use super::prelude::*;
use cardwright_model::{BatchPreview, Operation, Tallies};

pub fn choose(
    collection: &Collection,
    user: &User,
    filter: &Filter,
    count: i64,
    tallies: &Tallies,
    others: &[Arc<Collection>],
) -> Page {
    let fields = || field_options(&collection.profile, tallies);
    let field = || select("Field", "field", fields(), "");
    let form = |title: &'static str, operation: &str, body: AnyView| {
        let button = view! { <button aria-label=format!("Preview: {title}")>"Preview"</button> };
        let form = post(
            filter.url(&collection.url("/batch/preview"), &[]),
            "inline",
            view! { {hidden(&[("do", operation)])} {body} {button} },
        );
        view! { <section class="operation"><h3>{title}</h3>{form}</section> }.into_any()
    };
    let said = |text: &'static str| view! { <p class="quiet">{text}</p> }.into_any();
    let with_text = || view! { {field()} {needed("Value", "text", "")} }.into_any();
    let which = || text("Only this value (empty for all)", "text", "");
    let forms = if filter.status == Some(Status::Bin) {
        vec![form("Restore from the bin", "undelete", said("They come back as they were."))]
    } else {
        let replace = view! {
            {select("Field", "field", or_none("Every field", fields()), "")} {needed("Find", "find", "")} {text("Replace with", "text", "")}
            {check("Whole value", "whole", "1", false)} {check("Match case", "case", "1", true)}
        };
        let moving = (!others.is_empty()).then(|| {
            form(
                "Move to another collection",
                "move-to",
                select("Collection", "to", options(others.iter().map(|other| (&other.slug, &other.name))), ""),
            )
        });
        let forms = [
            form("Safe fixes", "safe-fixes", said("Every fix that has one reading and loses nothing.")),
            form("Find and replace", "replace", replace.into_any()),
            form("Add a value", "add", with_text()),
            form("Fill where empty", "fill", with_text()),
            form("Set a field", "set", with_text()),
            form("Remove values", "remove", view! { {field()} {which()} }.into_any()),
            form("Split values", "split", view! { {field()} {needed("At", "text", ",")} }.into_any()),
            form(
                "Move to another field",
                "move",
                view! { {field()} {select("To", "to", fields(), "")} {which()} }.into_any(),
            ),
            form("Mark as not applicable", "not-applicable", field()),
            form("Approve", "approve", said("Those with no error and no open flag.")),
            form(
                "Withhold or release",
                "withhold",
                select("Harvesters", "withheld", options([("1", "Withhold from them"), ("", "Release to them")]), "1"),
            ),
        ];
        forms
            .into_iter()
            .chain(moving)
            .chain([form("Delete", "delete", said("They go to the bin, and can come back."))])
            .collect()
    };
    let body = view! {
        <h2>{format!("Batch edit {}", counted(count, "record"))}</h2>
        <p class="quiet">"Nothing changes until you have seen the count and a sample. Any batch can be undone."</p>
        {chips(&collection.profile, filter, &collection.url("/batch"), &[], &[])}
        <div class="card">{forms}</div>
    };
    collection_page(collection, user, "", "Batch edit", body)
}

pub struct Proposal<'a> {
    pub description: String,
    pub operation: &'a Operation,
    pub filter: &'a Filter,
    /// Every record under the filter, which may be more than were read.
    pub count: i64,
    pub watermark: i64,
    pub back: String,
}

pub(super) fn sample_list(samples: Vec<cardwright_model::Sample>) -> AnyView {
    let items = each(samples, |(id, title, changes)| {
        view! { <li>{link(format!("/records/{id}"), title_or_blank(&title))} {differences(changes)}</li> }.into_any()
    });
    view! { <ul class="samples">{items}</ul> }.into_any()
}

pub fn preview(collection: &Collection, user: &User, proposal: Proposal, scanned: Scanned<BatchPreview>) -> Page {
    let BatchPreview { changing, approved, samples } = scanned.found;
    let (said, label) = match scanned.is_whole {
        true => (
            format!("{} of {} will change.", thousands(changing), counted(scanned.records, "record")),
            format!("Change {}", counted(changing, "record")),
        ),
        false => (
            format!(
                "{} are under the filter. Of the first {}, {} will change.",
                counted(proposal.count, "record"),
                thousands(scanned.records),
                thousands(changing)
            ),
            format!("Apply to {}", counted(proposal.count, "record")),
        ),
    };
    let keep = (approved > 0 || !scanned.is_whole).then(|| {
        check("Keep approved records approved, so that harvesters get the change at once", "keep-approved", "1", true)
    });
    let pairs = [
        ("operation", exact(proposal.operation)),
        ("watermark", proposal.watermark.to_string()),
        ("back", proposal.back.clone()),
    ];
    let content = match changing == 0 && scanned.is_whole {
        true => empty("This would change no record.", link(&proposal.back, "Go back")),
        false => view! {
            {post(proposal.filter.url(&collection.url("/batch/run"), &[]), "stack card", view! {
                {hidden(&pairs)} <p><b id="count">{said}</b></p> {keep}
                <div class="buttons"><button class="primary" autofocus>{label}</button> {link(&proposal.back, "Cancel")}</div>
            })}
            <h2>"A sample"</h2>
            {sample_list(samples)}
        }
        .into_any(),
    };
    collection_page(collection, user, "", "Preview", view! { <h2>{proposal.description}</h2> {content} })
}

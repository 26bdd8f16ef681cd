//! What a batch edit would do.

use std::collections::BTreeMap;

use cardwright_model::{BatchPreview, Health, Operation, Sample};

use crate::pages::prelude::*;

const MOST_NAMED: usize = 50;

pub struct Proposal<'a> {
    pub description: String,
    pub operation: &'a Operation,
    pub filter: &'a Filter,
    /// Every record under the filter, which may be more than were read.
    pub count: i64,
    pub watermark: i64,
    pub back: String,
}

#[component]
pub fn Samples(samples: Vec<Sample>) -> impl IntoView {
    let item = |(id, title, differences): Sample| {
        view! {
            <li>
                <RecordLink id title=&title />
                <Differences differences />
            </li>
        }
    };
    view! { <ul class="samples">{samples.into_iter().map(item).collect_view()}</ul> }
}

#[component]
fn HealthTable(before: Health, after: Health) -> impl IntoView {
    let row = |label: &'static str, before: i64, after: i64, is_worse: bool| {
        view! {
            <tr data-figure=label>
                <th scope="row">{label}</th>
                <td class="number">{thousands(before)}</td>
                <td class="number">{thousands(after)}</td>
                <td>{is_worse.then(|| view! { <Tag tone="flag" text="Worse" /> })}</td>
            </tr>
        }
    };
    view! {
        <div class="health">
            <Table columns=[
                Words("In these records"),
                Number("Before"),
                Number("After"),
                Words("Change"),
            ]>
                {row("Ready records", before.ready, after.ready, after.ready < before.ready)}
                {row("Errors", before.errors, after.errors, after.errors > before.errors)}
                {row("Warnings", before.warnings, after.warnings, after.warnings > before.warnings)}
            </Table>
        </div>
    }
}

/// A rights decision is one for items of all these years.
#[component]
fn RightsDates<'a>(years: &'a BTreeMap<Option<i64>, i64>, this_year: i64) -> AnyView {
    let last_free = this_year - 96;
    let ages = [
        (
            i64::MIN..=last_free,
            "In the public domain, if they were published in the United States. Sound recordings take five years more.",
        ),
        (last_free + 1..=1977, "It depends on publication, notice and renewal."),
        (1978.max(last_free + 1)..=i64::MAX, "In copyright, unless a government made them or the owner gave it up."),
    ];
    let dated = ages.into_iter().filter_map(|(age, meaning)| {
        let own: Vec<(i64, i64)> =
            years.iter().filter_map(|(year, count)| Some((year.filter(|year| age.contains(year))?, *count))).collect();
        let (first, last) = (own.first()?.0, own.last()?.0);
        let span = if first == last { first.to_string() } else { format!("{first} to {last}") };
        Some((span, own.iter().map(|(_, count)| count).sum(), meaning))
    });
    let undated = years
        .get(&None)
        .map(|count| ("No date, or no end to it".to_owned(), *count, "The date says nothing of these."));
    let row = |(span, count, meaning): (String, i64, &'static str)| {
        view! {
            <tr>
                <th scope="row" class="tight">
                    {span}
                </th>
                <td class="number">{thousands(count)}</td>
                <td class="wide">{meaning}</td>
            </tr>
        }
    };
    let rows = dated.chain(undated).map(row).collect_view();
    (!years.is_empty())
        .then(|| {
            view! {
                <div id="rights-dates">
                    <p>"This changes the rights of records with these dates. A range counts by its last year."</p>
                    <Table columns=[Words("Dates"), Number("Records"), Words("By date alone")]>{rows}</Table>
                </div>
            }
        })
        .into_any()
}

/// What harvesters would notice, and what the batch would leave undone.
#[component]
fn Consequences<'a>(preview: &'a BatchPreview) -> AnyView {
    let facts = [
        (preview.newly_public, "This makes public", "that harvesters do not get now."),
        (preview.more_public, "This makes public values that were kept back, in", "that harvesters get now."),
        (preview.no_longer_public, "Harvesters will be told of the deletion of", "that they get now."),
        (
            preview.waiting,
            "The other collection harvests values that were kept back in",
            "here. Those wait for approval.",
        ),
        (preview.lacking, "This passes over", "for want of a field that the template names."),
        (preview.sent_back, "This passes over", "sent back for changes, or assigned to someone."),
    ];
    let fact = |(count, before, after): (i64, &str, &str)| {
        (count > 0).then(|| view! { <p class="notice">{format!("{before} {} {after}", counted(count, "record"))}</p> })
    };
    let named = preview.unreached.iter().take(MOST_NAMED).map(|(id, title)| {
        view! {
            <li>
                <RecordLink id=*id title />
            </li>
        }
    });
    let unreached = (!preview.unreached.is_empty()).then(|| {
        let records = counted(preview.unreached.len() as i64, "record");
        let said = format!(
            "This cannot reach the approved version of {records}. Harvesters get that as it is until each is approved \
            again:"
        );
        let rest =
            (preview.unreached.len() > MOST_NAMED).then(|| view! { <p>"The job's page will list them all."</p> });
        view! {
            <div class="notice bad" id="unreached">
                <p>{said}</p>
                <ul>{named.collect_view()}</ul>
                {rest}
            </div>
        }
    });
    view! {
        {facts.map(fact).collect_view()}
        {unreached}
    }
    .into_any()
}

fn outcome(collection: &Collection, proposal: &Proposal, scanned: &Scanned<BatchPreview>) -> AnyView {
    let Proposal { operation, filter, count, watermark, back, .. } = proposal;
    let preview = &scanned.found;
    let (changing, approved, samples) = (preview.changing, preview.approved, preview.samples.clone());
    let (said, label) = if scanned.is_whole {
        let own = format!(
            "{} of {} will change",
            thousands(changing - preview.following),
            counted(scanned.records, "record")
        );
        let said = match preview.following {
            0 => format!("{own}."),
            pages => format!("{own}, and {} with them: {} in all.", counted(pages, "page"), thousands(changing)),
        };
        let verb = if matches!(operation, Operation::Approve) { "Approve" } else { "Change" };
        (said, format!("{verb} {}", counted(changing, "record")))
    } else {
        let (all, first) = (counted(*count, "record"), thousands(scanned.records));
        let said = format!("{all} are selected. Of the first {first}, {} will change.", thousands(changing));
        (said, format!("Apply to {all}"))
    };
    let keep = (approved > 0 || !scanned.is_whole).then(|| {
        let label = "Keep approved records approved, so that harvesters get the change at once";
        view! { <Checkbox label name="keep-approved" checked=true /> }
    });
    if changing == 0 && scanned.is_whole {
        view! {
            <Consequences preview />
            <Empty what="This would change no record.">
                {match operation {
                    Operation::ApplyDefaults(_) => {
                        "Defaults go only into the empty fields of drafts that have never been approved. "
                    }
                    Operation::Approve => {
                        "Each is approved already, flagged, sent back or assigned. To take an assignment back, assign the records to nobody in Batch edit. "
                    }
                    Operation::SendBack(_) => "Only a record that was submitted can be sent back in a batch. ",
                    _ => {
                        "Nothing matched, or the records have these values already, perhaps in a field of the same element. "
                    }
                }} <a href=back.clone()>"Go back"</a>
            </Empty>
        }
        .into_any()
    } else {
        view! {
            <PostForm action=filter.url(&collection.url("/batch/run"), &[]) class="stack card">
                <Hidden name="operation" value=exact(operation) />
                <Hidden name="watermark" value=watermark.to_string() />
                <Hidden name="back" value=back />
                <p>
                    <b id="count">{said}</b>
                </p>
                <HealthTable before=preview.before after=preview.after />
                {collection
                    .profile
                    .this_year
                    .map(|this_year| view! { <RightsDates years=&preview.rights_years this_year /> })}
                <Consequences preview />
                {keep}
                <div class="buttons">
                    <button class="primary" autofocus>
                        {label}
                    </button>
                    <a href=back.clone()>"Cancel"</a>
                </div>
            </PostForm>
            <h2>"A sample"</h2>
            <Samples samples />
        }
        .into_any()
    }
}

pub fn preview(collection: &Collection, user: &User, proposal: Proposal, scanned: Scanned<BatchPreview>) -> Page {
    let body = view! {
        <h2>{proposal.description.clone()}</h2>
        {outcome(collection, &proposal, &scanned)}
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Preview", body)
}

/// For many records: the first samples at once, and the rest in their place when they have all been read.
pub fn counting(collection: &Collection, user: &User, proposal: Proposal, samples: Vec<Sample>) -> Page {
    let Proposal { description, operation, filter, count, back, .. } = proposal;
    let [action, live] = ["/batch/preview", "/batch/sample"].map(|path| filter.url(&collection.url(path), &[]));
    let body = view! {
        <h2>{description}</h2>
        <div id="live" aria-live="polite">
            <form method="post" action=action class="stack card" data-live=live>
                <Hidden name="operation" value=exact(operation) />
                <Hidden name="back" value=back />
                <Hidden name="count" value="1" />
                <p>{format!("Reading {} to count the changes…", counted(count, "record"))}</p>
                <progress aria-label="Counting"></progress>
                <noscript>
                    <button>"Count them"</button>
                </noscript>
            </form>
            <h2>"A sample"</h2>
            <Samples samples />
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Preview", body)
}

pub fn outcome_fragment(collection: &Collection, proposal: Proposal, scanned: Scanned<BatchPreview>) -> String {
    Owner::new().with(|| outcome(collection, &proposal, &scanned).to_html())
}

/// The first changes that the form as it stands would make, or what is wrong with it.
pub fn sample_fragment(samples: Result<Vec<Sample>, String>) -> String {
    Owner::new().with(|| match samples {
        Err(why) => view! { <p class="quiet">{format!("No sample yet: {why}.")}</p> }.to_html(),
        Ok(samples) if samples.iter().all(|(.., differences)| differences.is_empty()) => {
            view! { <p class="quiet">"No value changes in the first records."</p> }.to_html()
        }
        Ok(samples) => view! { <Samples samples /> }.to_html(),
    })
}

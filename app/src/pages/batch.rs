//! Choosing a batch edit, and seeing what it would do.

use std::sync::Arc;

use cardwright_model::{BatchPreview, Health, Operation, Sample, Tallies};

use super::facets::Chips;
use super::prelude::*;

const MOST_NAMED: usize = 50;

/// One kind of batch edit, with the controls that it needs as its children.
#[component]
fn OperationForm<'a>(title: &'static str, name: &'static str, action: &'a str, children: Content) -> AnyView {
    view! {
        <section class="operation">
            <h3>{title}</h3>
            <PostForm action class="inline">
                <Hidden name="do" value=name />
                {children}
                <button aria-label=format!("Preview: {title}")>"Preview"</button>
            </PostForm>
        </section>
    }
    .into_any()
}

#[component]
fn ValueOperations<'a>(action: &'a str, fields: &'a Options) -> AnyView {
    let field = || view! { <Select label="Field" name="field" options=fields.clone() /> };
    let value = || view! { <TextInput label="Value" name="text" required=true /> };
    let only = || view! { <TextInput label="Only this value (empty for all)" name="text" /> };
    view! {
        <OperationForm title="Safe fixes" name="safe-fixes" action>
            <p class="quiet">"Every fix that has one reading and loses nothing."</p>
        </OperationForm>
        <OperationForm title="Find and replace" name="replace" action>
            <Select label="Field" name="field" options=or_none("Every field", fields.clone()) />
            <TextInput label="Find" name="find" required=true />
            <TextInput label="Replace with" name="text" />
            <Checkbox label="Whole value" name="whole" />
            <Checkbox label="Match case" name="case" checked=true />
        </OperationForm>
        <OperationForm title="Add a value" name="add" action>
            {field()}
            {value()}
        </OperationForm>
        <OperationForm title="Fill where empty" name="fill" action>
            {field()}
            {value()}
        </OperationForm>
        <OperationForm title="Set a field" name="set" action>
            {field()}
            {value()}
        </OperationForm>
        <OperationForm title="Remove values" name="remove" action>
            {field()}
            {only()}
        </OperationForm>
        <OperationForm title="Split values" name="split" action>
            {field()}
            <TextInput label="At" name="text" value="," required=true />
        </OperationForm>
        <OperationForm title="Move to another field" name="move" action>
            {field()}
            <Select label="To" name="to" options=fields.clone() />
            {only()}
        </OperationForm>
        <OperationForm title="Mark as not applicable" name="not-applicable" action>
            {field()}
        </OperationForm>
    }
    .into_any()
}

#[component]
fn RecordOperations<'a>(action: &'a str, others: &'a [Arc<Collection>], people: &'a [User]) -> AnyView {
    let mut people = options(people.iter().map(|person| (person.id, &person.name)));
    people.push((String::new(), "Nobody".into()));
    let withholding = options([("1", "Withhold from them"), ("", "Release to them")]);
    let destinations = options(others.iter().map(|other| (&other.slug, &other.name)));
    let moving = (!others.is_empty()).then(|| {
        view! {
            <OperationForm title="Move to another collection" name="move-to" action>
                <Select label="Collection" name="to" options=destinations />
            </OperationForm>
        }
    });
    view! {
        <OperationForm title="Assign to a cataloger" name="assign" action>
            <Select label="Person" name="person" options=people />
        </OperationForm>
        <OperationForm title="Approve" name="approve" action>
            <p class="quiet">"Those that are neither flagged nor sent back."</p>
        </OperationForm>
        <OperationForm title="Withhold or release" name="withhold" action>
            <Select label="Harvesters" name="withheld" options=withholding selected="1" />
        </OperationForm>
        {moving}
        <OperationForm title="Delete" name="delete" action>
            <p class="quiet">"They go to the bin, and can come back."</p>
        </OperationForm>
    }
    .into_any()
}

/// What a batch can be made of.
pub struct Choices<'a> {
    /// Of the records under the filter.
    pub count: i64,
    pub tallies: &'a Tallies,
    /// Where records can be moved, and to whom they can be assigned.
    pub others: &'a [Arc<Collection>],
    pub people: &'a [User],
}

pub fn choose(
    collection: &Collection,
    user: &User,
    filter: &Filter,
    count: i64,
    tallies: &Tallies,
    others: &[Arc<Collection>],
) -> Page {
    choose_among(collection, user, filter, Choices { count, tallies, others, people: &[] })
}

pub fn choose_among(collection: &Collection, user: &User, filter: &Filter, choices: Choices) -> Page {
    let Choices { count, tallies, others, people } = choices;
    let action = &filter.url(&collection.url("/batch/preview"), &[]);
    let path = &collection.url("/batch");
    let forms = if filter.status == Some(Status::Bin) {
        view! {
            <OperationForm title="Restore from the bin" name="undelete" action>
                <p class="quiet">"They come back as they were."</p>
            </OperationForm>
        }
        .into_any()
    } else {
        let fields = &field_options(&collection.profile, tallies);
        view! {
            <ValueOperations action fields />
            <RecordOperations action others people />
        }
        .into_any()
    };
    let body = view! {
        <h2>{format!("Batch edit {}", counted(count, "record"))}</h2>
        <p class="quiet">"Nothing changes until you have seen the count and a sample. Any batch can be undone."</p>
        <Chips profile=&collection.profile filter path />
        <div class="card">{forms}</div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Batch edit", body)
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

#[component]
pub(super) fn Samples(samples: Vec<Sample>) -> impl IntoView {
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
                Words("Under the filter"),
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
        (preview.sent_back, "This passes over", "sent back for changes."),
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
        let said = format!("This cannot reach the approved version of {records}. Harvesters get that as it is until each is approved again:");
        let rest = (preview.unreached.len() > MOST_NAMED).then(|| view! { <p>"The job's page will list them all."</p> });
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

pub fn preview(collection: &Collection, user: &User, proposal: Proposal, scanned: Scanned<BatchPreview>) -> Page {
    let Proposal { description, operation, filter, count, watermark, back } = &proposal;
    let preview = &scanned.found;
    let (changing, approved, samples) = (preview.changing, preview.approved, preview.samples.clone());
    let (said, label) = if scanned.is_whole {
        let said = format!("{} of {} will change.", thousands(changing), counted(scanned.records, "record"));
        (said, format!("Change {}", counted(changing, "record")))
    } else {
        let (all, first) = (counted(*count, "record"), thousands(scanned.records));
        let said = format!("{all} are under the filter. Of the first {first}, {} will change.", thousands(changing));
        (said, format!("Apply to {all}"))
    };
    let keep = (approved > 0 || !scanned.is_whole).then(|| {
        let label = "Keep approved records approved, so that harvesters get the change at once";
        view! { <Checkbox label name="keep-approved" checked=true /> }
    });
    let content = if changing == 0 && scanned.is_whole {
        view! {
            <Consequences preview />
            <Empty what="This would change no record.">
                <a href=back.clone()>"Go back"</a>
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
    };
    let body = view! {
        <h2>{description.clone()}</h2>
        {content}
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Preview", body)
}

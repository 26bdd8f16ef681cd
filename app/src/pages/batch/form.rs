//! The one form for every batch edit. It asks for the operation first; the style sheet shows the controls that it needs.

use std::sync::Arc;

use cardwright_core::batch::Case;
use cardwright_model::Tallies;

use crate::pages::facets::Chips;
use crate::pages::prelude::*;

const OPERATIONS: [(&str, &str); 18] = [
    ("safe-fixes", "Apply the safe fixes"),
    ("replace", "Find and replace"),
    ("add", "Add a value"),
    ("fill", "Fill where empty"),
    ("set", "Set a field"),
    ("remove", "Remove values"),
    ("move", "Move to another field"),
    ("copy", "Copy to another field"),
    ("split", "Split values"),
    ("join", "Join values"),
    ("case", "Change case"),
    ("not-applicable", "Mark as not applicable"),
    ("assign", "Assign to a cataloger"),
    ("approve", "Approve"),
    ("send-back", "Send back"),
    ("withhold", "Withhold or release"),
    ("move-to", "Move to another collection"),
    ("delete", "Delete"),
];

/// What a batch can be made of.
pub struct Choices<'a> {
    /// Of the records under the filter.
    pub count: i64,
    pub tallies: &'a Tallies,
    /// Where records can be moved, and to whom they can be assigned.
    pub others: &'a [Arc<Collection>],
    pub people: &'a [User],
}

/// Shown while one of these operations is chosen.
#[component]
fn Only(operations: &'static str, children: Content) -> impl IntoView {
    view! { <div data-for=operations>{children}</div> }
}

#[component]
fn Advice(operations: &'static str, text: &'static str) -> impl IntoView {
    view! {
        <p class="quiet small" data-for=operations>
            {text}
        </p>
    }
}

#[component]
fn ValueControls(fields: Options) -> impl IntoView {
    let (sources, cases) =
        (or_none("Every field", fields.clone()), options(Case::ALL.map(|case| (exact(&case), case.label()))));
    let targets = fields.clone();
    let template = "Put another field's value in with its name in braces: Matchbook of {Business Name}. \
        A record that lacks it is passed over.";
    view! {
        <Advice operations="safe-fixes" text="Only the fixes that need no decision and lose nothing." />
        <Only operations="replace">
            <Select label="In" name="within" options=sources />
        </Only>
        <Only operations="add fill set remove move copy split join case not-applicable">
            <Select label="Field" name="field" options=fields />
        </Only>
        <Only operations="move copy">
            <Select label="To" name="to" options=targets />
        </Only>
        <Only operations="replace">
            <TextInput label="Find" name="find" />
        </Only>
        <Only operations="replace add fill set remove move copy split join">
            <label>
                <span data-for="replace">"Replace with"</span>
                <span data-for="add fill set">"Value"</span>
                <span data-for="remove move copy">"Only this value (empty for all)"</span>
                <span data-for="split join">"Separator"</span>
                <input type="text" dir="auto" name="text" />
            </label>
        </Only>
        <Advice operations="add fill set" text=template />
        <Only operations="replace remove move copy">
            <Checkbox label="It is a pattern (a regular expression)" name="is-pattern" />
        </Only>
        <Only operations="replace">
            <Checkbox label="Whole value" name="whole" />
            <Checkbox label="Match case" name="case" checked=true />
        </Only>
        <Advice operations="replace" text="With a pattern, $1 in the replacement is its first group in brackets." />
        <Only operations="case">
            <Select label="Change to" name="letters" options=cases />
        </Only>
    }
}

#[component]
fn RecordControls<'a>(others: &'a [Arc<Collection>], people: &'a [User]) -> AnyView {
    let mut people = options(people.iter().map(|person| (person.id, &person.name)));
    people.push((String::new(), "Nobody".into()));
    let withholding = options([("1", "Withhold from them"), ("", "Release to them")]);
    let destinations = options(others.iter().map(|other| (&other.slug, &other.name)));
    view! {
        <Only operations="assign">
            <Select label="Person" name="person" options=people />
            <TextInput label="Message" name="message" />
        </Only>
        <Advice operations="approve" text="Those that are not flagged, sent back or assigned to someone." />
        <Only operations="send-back">
            <TextInput label="Reason" name="reason" help="Each submitted record goes back to whoever submitted it." />
        </Only>
        <Only operations="withhold">
            <Select label="Harvesters" name="withheld" options=withholding selected="1" />
        </Only>
        <Only operations="move-to">
            <Select label="Collection" name="destination" options=destinations />
        </Only>
        <Advice operations="delete" text="They go to the trash, and can come back." />
    }
    .into_any()
}

pub fn choose_among(collection: &Collection, user: &User, filter: &Filter, choices: Choices) -> Page {
    let Choices { count, tallies, others, people } = choices;
    let [action, live] = ["/batch/preview", "/batch/sample"].map(|path| filter.url(&collection.url(path), &[]));
    let path = &collection.url("/batch");
    let operations = match filter.status {
        Some(Status::Bin) => options([("undelete", "Restore from the trash")]),
        _ => options(OPERATIONS.into_iter().filter(|(name, _)| *name != "move-to" || !others.is_empty())),
    };
    let body = view! {
        <h2>{format!("Batch edit {}", counted(count, "record"))}</h2>
        <p class="quiet">"Nothing changes until you have seen the count and a sample. Any batch can be undone."</p>
        <Chips profile=&collection.profile filter path />
        <div class="halves">
            <form method="post" action=action class="card stack batch" data-live=live>
                <Select label="What to do" name="do" options=operations />
                <ValueControls fields=field_options(&collection.profile, tallies) />
                <RecordControls others people />
                <Submit label="Preview" />
            </form>
            <section id="live" aria-label="A sample" aria-live="polite"></section>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Batch edit", body)
}

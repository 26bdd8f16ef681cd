//! Adding the links of items that have gone online.

use cardwright_model::{LinkMatch, LinkPlan};

use super::parts::Column;
use super::prelude::*;

/// Of each list in a preview.
const MOST_SHOWN: usize = 500;

fn tab<'a>(collection: &'a Collection, user: &'a User) -> CollectionTab<'a> {
    CollectionTab { collection, user, path: "/export" }
}

pub fn start(collection: &Collection, user: &User, waiting: i64) -> Page {
    let lead = format!(
        "Awaiting a link: {}. Each link is matched to its item by identifier or file name. You see the matches before \
        anything is changed.",
        counted(waiting, "item")
    );
    let sheet_help = "An export of the loaded items, with their identifiers or file names and their addresses.";
    let column_help = "Only if the sheet has no addresses. Name one of its columns: https://example.org/node/{node_id}";
    let pattern_help = "{identifier} is the item's identifier, {file} its file's name without the ending, and {objectid} \
        its name in CollectionBuilder: https://example.org/items/{identifier}";
    let body = view! {
        <h2>"Add the links"</h2>
        <p>{lead}</p>
        <div class="thirds">
            <Card title="From your repository's sheet">
                <UploadForm action=collection.url("/links") button="Match the sheet">
                    <FileInput label="Sheet" multiple=true help=sheet_help />
                    <TextInput label="Pattern for its rows (optional)" name="pattern" help=column_help />
                </UploadForm>
            </Card>
            <Card title="From its feed">
                <PostForm action=collection.url("/links/feed") class="stack">
                    <Labelled label="OAI-PMH URL">
                        <input type="url" name="url" required />
                    </Labelled>
                    <TextInput
                        label="Set (optional)"
                        name="set"
                        help="Without one, the whole repository is read, which can take minutes."
                    />
                    <Submit label="Match the feed" />
                </PostForm>
            </Card>
            <Card title="By a pattern">
                <PostForm action=collection.url("/links/pattern") class="stack">
                    <TextInput label="URL pattern" name="pattern" required=true help=pattern_help />
                    <p class="quiet small">"Every waiting item gets a link, whether or not it has been loaded."</p>
                    <Submit label="Try the pattern" />
                </PostForm>
            </Card>
        </div>
    };
    Page::in_tab(tab(collection, user), "Add the links", body)
}

/// A card for a list that has anything in it.
#[component]
fn Listed(title: &'static str, count: usize, columns: Vec<Column>, children: Content) -> impl IntoView {
    let more =
        (count > MOST_SHOWN).then(|| view! { <p class="quiet">{format!("These are the first {MOST_SHOWN}.")}</p> });
    (count > 0).then(|| {
        view! {
            <Card title=format!("{title} ({})", thousands(count as i64))>
                <Table columns>{children}</Table>
                {more}
            </Card>
        }
    })
}

fn match_row(found: &LinkMatch) -> AnyView {
    let obstacle = found.obstacle.as_ref().map(|why| format!(" It gets the link, but is not published: {why}."));
    view! {
        <tr>
            <td>
                <Hidden name="listed" value=found.record.to_string() />
                <input
                    type="checkbox"
                    name="ticked"
                    value=found.record
                    checked=found.doubts.is_empty()
                    aria-label=format!("Add the link of {}", found.title)
                />
            </td>
            <th scope="row">
                <RecordLink id=found.record title=&found.title />
                <p class="small quiet">{found.doubts.join(" ")} {obstacle}</p>
            </th>
            <td class="quiet">{found.by.clone()}</td>
            <td class="verbatim">
                <a href=found.link.clone() target="_blank" rel="noreferrer">
                    {found.link.clone()}
                </a>
            </td>
        </tr>
    }
    .into_any()
}

/// `action` adds the links.
pub fn preview(collection: &Collection, user: &User, plan: &LinkPlan, action: String) -> Page {
    let (sure, doubtful): (Vec<&LinkMatch>, Vec<&LinkMatch>) =
        plan.matches.iter().partition(|found| found.doubts.is_empty());
    let (plain, held): (Vec<&LinkMatch>, Vec<&LinkMatch>) = sure.iter().partition(|found| found.obstacle.is_none());
    let said = format!(
        "{} would get a link, and {} would go to the hub.",
        counted(sure.len() as i64, "item"),
        thousands(plain.len() as i64)
    );
    let doubts = (!doubtful.is_empty()).then(|| {
        view! {
            <p>{format!("In doubt, and added only if you select them: {}.", counted(doubtful.len() as i64, "link"))}</p>
            <Checkbox label="Add all of those too" name="all_doubtful" />
        }
    });
    let asides = [
        (plan.unchanged, "Rows whose item has that link already"),
        (plan.page_rows, "Rows for pages, which need no link"),
    ];
    let asides = asides.into_iter().filter(|(count, _)| *count > 0);
    let asides = asides.map(|(count, what)| format!(" {what}: {}.", thousands(count))).collect::<String>();
    let nothing = plan.matches.is_empty().then(|| {
        view! {
            <p>
                "An item that has a link keeps it. To correct links that were added here, undo that in "
                <a href=collection.url("/jobs")>"Recent changes"</a> " first."
            </p>
        }
    });
    let add = (!plan.matches.is_empty()).then(|| view! { <button class="primary">"Add the selected links"</button> });
    let unmatched = plan.unmatched.iter().take(MOST_SHOWN).map(|(place, why)| {
        view! {
            <tr>
                <th scope="row">{place.clone()}</th>
                <td>{why.clone()}</td>
            </tr>
        }
    });
    let waiting = plan.still_waiting.iter().take(MOST_SHOWN).map(|(id, title)| {
        view! {
            <tr>
                <td>
                    <RecordLink id=*id title />
                </td>
            </tr>
        }
    });
    let (unmatched, waiting) = (unmatched.collect_view(), waiting.collect_view());
    let matches = |title: &'static str, matches: Vec<&LinkMatch>| {
        let rows = matches.iter().take(MOST_SHOWN).map(|found| match_row(found)).collect_view();
        view! {
            <Listed title count=matches.len() columns=["Add", "Item", "Matched by", "Link"].map(Words).into()>
                {rows}
            </Listed>
        }
    };
    let body = view! {
        <h2>"Add the links"</h2>
        <PostForm action>
            <div class="card stack">
                <p>
                    <b id="count">{said}</b>
                    {asides}
                </p>
                {doubts}
                {nothing}
                <p class="quiet">
                    "Nothing has been changed yet. Open a few links to see that each leads to its item. This can be undone."
                </p>
                <div class="buttons">{add} <a href=collection.url("/links")>"Back"</a></div>
            </div>
            {matches("In doubt", doubtful)}
            {matches("Not to be published yet", held)}
            <Listed title="Items that go on waiting" count=plan.still_waiting.len() columns=vec![Words("Item")]>
                {waiting}
            </Listed>
            <Listed title="Rows that did not match" count=plan.unmatched.len() columns=["Row", "Why"].map(Words).into()>
                {unmatched}
            </Listed>
            {matches("Matches", plain)}
        </PostForm>
    };
    Page::in_tab(tab(collection, user), "Add the links", body)
}

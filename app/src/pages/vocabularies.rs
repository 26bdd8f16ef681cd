//! The vocabularies that an installation has, and loading more.

use cardwright_model::Vocabulary;

use super::forms::RemoveButton;
use super::prelude::*;

pub struct Listed {
    pub name: String,
    pub label: String,
    pub size: i64,
    /// `None` for one that is built in.
    pub stored: Option<Vocabulary>,
}

#[component]
fn VocabularyList<'a>(all: &'a [Listed]) -> AnyView {
    let row = |vocabulary: &Listed| {
        let (sort, proposals) = match &vocabulary.stored {
            None => ("Built in", 0),
            Some(stored) => (if stored.is_local { "Local list" } else { "Loaded" }, stored.proposals),
        };
        let proposals = (proposals > 0).then(|| view! { <Tag tone="flag" text=counted(proposals, "proposal") /> });
        view! {
            <tr>
                <th scope="row">
                    <a href=format!("/vocabularies/{}", vocabulary.name)>{vocabulary.label.clone()}</a>
                </th>
                <td>{sort} " " {proposals}</td>
                <td class="number">{thousands(vocabulary.size)}</td>
            </tr>
        }
    };
    view! { <Table columns=[Words("Name"), Words("Kind"), Number("Terms")]>{all.iter().map(row).collect_view()}</Table> }
    .into_any()
}

const DOWNLOADS: [(&str, &str); 3] =
    [("lcgft", "Genres (LCGFT)"), ("tgm", "Graphic materials (TGM)"), ("lcsh", "Subjects (LCSH, a large file)")];

pub fn vocabularies(all: &[Listed]) -> Page {
    let kinds = ["Names", "Subjects", "Places", "Genres"].into_iter().enumerate();
    let kinds = kinds.map(|(index, label)| view! { <Checkbox label name="kind" value=index.to_string() /> });
    let file_help = "A term a line, CSV, N-Triples, the Library of Congress's JSON-LD lines, TGM's XML, MeSH or \
        GeoNames; zipped, gzipped or not.";
    let download = |(name, label): (&'static str, &'static str)| {
        view! {
            <PostButton action="/vocabulary-downloads" label>
                <Hidden name="name" value=name />
            </PostButton>
        }
    };
    let list_help = "Tie it to a field, open or closed, on a collection's Fields page.";
    let body = view! {
        <Heading
            title="Vocabularies"
            lead="Terms that catalogers are offered as they type, and that values are checked against."
        />
        <VocabularyList all />
        <p>
            <a href="/values">"The values that our records have, in all collections"</a>
            " · "
            <a href="/wording">"Our wording list and our words"</a>
        </p>
        <Card title="Download from the Library of Congress">
            <p class="quiet">
                "These have variants, notes and broader terms, which the built-in ones lack. This server fetches the file from id.loc.gov, and its terms then need no network."
            </p>
            <div class="buttons">{DOWNLOADS.map(download)}</div>
        </Card>
        <div class="halves">
            <Card title="Load a vocabulary">
                <UploadForm action="/vocabularies" button="Load">
                    <TextInput
                        label="Name"
                        name="name"
                        required=true
                        help="Such as lcsh. Loading a name again replaces it."
                    />
                    <fieldset>
                        <legend>"Hints for (none checked: chosen by its name)"</legend>
                        <div class="buttons">{kinds.collect_view()}</div>
                    </fieldset>
                    <FileInput label="File" help=file_help />
                </UploadForm>
            </Card>
            <Card title="Start a local list">
                <PostForm action="/lists" class="stack">
                    <TextInput label="List name" name="name" required=true help=list_help />
                    <Submit label="Start the list" />
                </PostForm>
            </Card>
        </div>
    };
    Page::new("Vocabularies", body)
}

/// A term that a search found.
pub struct Term {
    pub text: String,
    pub uri: String,
    /// The variant that led to it.
    pub detail: String,
    pub about: Vec<(String, String)>,
}

pub fn searchable(vocabulary: &Listed, search: &str, found: Vec<Term>) -> Page {
    let url = &format!("/vocabularies/{}", vocabulary.name);
    let row = |Term { text, uri, detail, about }: Term| {
        let line = |(sort, text)| {
            view! {
                <div class="small">
                    <b>{sort}</b>
                    ": "
                    {text}
                </div>
            }
        };
        view! {
            <tr>
                <th scope="row" dir="auto">
                    {text}
                    " "
                    <span class="quiet">{detail}</span>
                </th>
                <td>
                    <div class="quiet">{uri}</div>
                    {about.into_iter().map(line).collect_view()}
                </td>
            </tr>
        }
    };
    let results = if found.is_empty() {
        let what = if search.is_empty() { "Search to try it out." } else { "No matches." };
        view! { <Empty what>"Words may stand anywhere in a heading."</Empty> }.into_any()
    } else {
        view! { <Table columns=["Term", "URI"].map(Words)>{found.into_iter().map(row).collect_view()}</Table> }
            .into_any()
    };
    let removal = vocabulary.stored.is_some().then(|| {
        view! {
            <RemoveButton
                action=format!("{url}/remove")
                label="Remove this vocabulary"
                loss="Its terms will no longer be offered. Records keep their values."
            />
        }
    });
    let sort = if vocabulary.stored.is_some() { "loaded" } else { "built-in" };
    let body = view! {
        <Heading title=&vocabulary.label lead=format!("A {sort} vocabulary of {}.", counted(vocabulary.size, "term")) />
        <GetForm action=url class="inline">
            <TextInput label="Search" name="q" value=search />
            <button>"Search"</button>
        </GetForm>
        {results}
        {removal}
    };
    Page::new(&vocabulary.label, body)
}

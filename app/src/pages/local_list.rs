//! One of the library's own lists.

use cardwright_model::{ListTerm, Vocabulary};

use super::prelude::*;

pub struct ListPage<'a> {
    pub list: &'a Vocabulary,
    pub terms: Vec<ListTerm>,
    /// Each proposed term, with who proposed it.
    pub proposals: Vec<(String, String)>,
    pub search: &'a str,
    pub page: i64,
    pub has_more: bool,
}

#[component]
fn ProposalRow<'a>(term: &'a str, by: &'a str, action: &'a str) -> AnyView {
    view! {
        <tr>
            <th scope="row" dir="auto">
                {term.to_owned()}
            </th>
            <td>{by.to_owned()}</td>
            <td>
                <div class="buttons">
                    <PostButton action class="primary" label="Accept">
                        <Hidden name="term" value=term />
                        <Hidden name="accept" value="1" />
                    </PostButton>
                    <PostButton action label="Decline">
                        <Hidden name="term" value=term />
                    </PostButton>
                </div>
            </td>
        </tr>
    }
    .into_any()
}

/// A cell's name in the form and its heading, and its text.
type Cell = ((&'static str, &'static str), String);

/// The first cell is the term. `was` is the row as it is stored; without it, this is the row in which one is added.
#[component]
pub(super) fn TermRow(index: usize, cells: Vec<Cell>, #[prop(optional_no_strip)] was: Option<String>) -> impl IntoView {
    let term = cells.first().filter(|_| was.is_some());
    let whose = term.map_or("a new term".into(), |(_, term)| shorten(term, 60).into_owned());
    let cell = |((part, heading), text): Cell| {
        let placeholder = (was.is_none() && part == "term").then_some("A new term");
        view! {
            <td>
                <input
                    type="text"
                    dir="auto"
                    name=format!("{part}.{index}")
                    value=text
                    placeholder=placeholder
                    aria-label=format!("{heading} of {whose}")
                />
            </td>
        }
    };
    view! {
        <tr class="renaming">
            {cells.into_iter().map(cell).collect_view()} <td hidden>
                <Hidden name=format!("was.{index}") value=was.clone().unwrap_or_default() />
            </td>
        </tr>
    }
}

pub fn local_list(shown: &ListPage) -> Page {
    let ListPage { list, terms, proposals, .. } = shown;
    let url = &format!("/vocabularies/{}", list.name);
    let action = &format!("{url}/proposals");
    let rows = proposals.iter().map(|(term, by)| view! { <ProposalRow term by action /> });
    let proposed = (!proposals.is_empty()).then(|| {
        view! {
            <Card title="Proposed by catalogers">
                <Table columns=["Term", "By", "Decision"].map(Words)>{rows.collect_view()}</Table>
            </Card>
        }
    });
    let row = |(index, term): (usize, Option<&ListTerm>)| {
        let cells = term.cloned().unwrap_or_default().cells();
        let cells = ["term", "variants", "note", "uri"].into_iter().zip(ListTerm::HEADINGS).zip(cells).collect();
        view! { <TermRow index cells was=term.map(exact) /> }
    };
    let rows = terms.iter().map(Some).chain([None]).enumerate().map(row);
    let searched = Filter::default().url(url, &[("q", shown.search)]);
    let back = Filter::default().url(url, &[("q", shown.search), ("page", &shown.page.to_string())]);
    let body = view! {
        <Heading title=&list.name lead=format!("A local list of {}.", counted(list.size, "term")) />
        {proposed}
        <GetForm action=url class="inline">
            <TextInput label="Search" name="q" value=shown.search />
            <button>"Search"</button>
            <a class="button" href=format!("{url}/download")>
                "Download as CSV"
            </a>
        </GetForm>
        <PostForm action=url class="stack">
            <Hidden name="back" value=back />
            <p class="quiet">
                "Put a semicolon between variants. Empty a term to remove it. Records keep their values: to change them too, \
                make the old term a variant, and match the field against this list on Values."
            </p>
            <Table columns=ListTerm::HEADINGS.map(Words)>{rows.collect_view()}</Table>
            <TextArea
                label="More terms, one a line"
                name="added"
                value=String::new()
                rows=4
                help="Rows of a spreadsheet with the same four columns can be pasted here."
            />
            <Submit label="Save the list" />
        </PostForm>
        <Pager page=shown.page has_more=shown.has_more url=searched />
        <RemoveButton
            action=format!("{url}/remove")
            label="Remove this list"
            loss="Its terms will no longer be offered. Records keep their values."
        />
    };
    Page::new(&list.name, body)
}

//! The library's wording list, and the words that it has added to the dictionary.

use cardwright_core::knowledge::WordingTerm;

use super::local_list::TermRow;
use super::prelude::*;

pub struct WordLists<'a> {
    /// This page's.
    pub terms: Vec<WordingTerm>,
    pub size: i64,
    pub search: &'a str,
    pub page: i64,
    pub has_more: bool,
    pub our_words: Vec<String>,
}

pub fn word_lists(shown: &WordLists) -> Page {
    let row = |(index, term): (usize, Option<&WordingTerm>)| {
        let cells = term.cloned().unwrap_or_default().cells();
        let cells = ["term", "instead", "reason"].into_iter().zip(WordingTerm::HEADINGS).zip(cells).collect();
        view! { <TermRow index cells was=term.map(exact) /> }
    };
    let rows = [None].into_iter().chain(shown.terms.iter().map(Some)).enumerate().map(row);
    let searched = Filter::default().url("/wording", &[("q", shown.search)]);
    let back = Filter::default().url("/wording", &[("q", shown.search), ("page", &shown.page.to_string())]);
    let word = |word: &String| {
        view! {
            <button name="remove" value=word.clone() aria-label=format!("Remove {word}")>
                {format!("{word} ×")}
            </button>
        }
    };
    let lead = format!(
        "{} that may be outdated or harmful. Each use gets a note for a person to judge. The list that Cardwright starts \
        with was written by a language model: make it your library's own.",
        counted(shown.size, "term")
    );
    let file_help = "CSV with the columns Term, Instead and Why, or with a column of terms for each category; a term a \
        line; or YAML with each term's replacement. Its terms are added to these.";
    let body = view! {
        <Heading title="Our wording list" lead />
        <GetForm action="/wording" class="inline">
            <TextInput label="Search" name="q" value=shown.search />
            <button>"Search"</button>
            <a class="button" href="/wording/download">
                "Download as CSV"
            </a>
        </GetForm>
        <PostForm action="/wording" class="stack">
            <Hidden name="back" value=back />
            <p class="quiet">"Empty a term to remove it. Whole words are matched, so list a plural too."</p>
            <Table columns=WordingTerm::HEADINGS.map(Words)>{rows.collect_view()}</Table>
            <div class="sticky">
                <Submit label="Save the list" />
            </div>
        </PostForm>
        <Pager page=shown.page has_more=shown.has_more url=searched />
        <div class="halves">
            <Card title="Load another library's list">
                <UploadForm action="/wording/load" button="Load">
                    <FileInput label="File" help=file_help />
                </UploadForm>
            </Card>
            <Card title="Our words">
                <p class="quiet" id="our-words">
                    "These are never taken for typos, in any collection."
                </p>
                <PostForm action="/wording/our-words" class="buttons">
                    {shown.our_words.iter().map(word).collect_view()}
                </PostForm>
                <PostForm action="/wording/our-words" class="inline">
                    <TextInput label="More words" name="add" required=true />
                    <button>"Add"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("Our wording list", body)
}

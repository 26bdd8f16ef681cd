//! The words of a collection that are worth a look: the terms of the wording list, and those that no dictionary has.

use cardwright_model::{RareWord, TermUse, WordsInUse};

use super::facets::Chips;
use super::prelude::*;
use super::values::PAGE_SIZE;

struct Place<'a> {
    collection: &'a Collection,
    filter: &'a Filter,
    back: String,
}

#[component]
fn Judge<'a>(place: &'a Place<'a>, label: &'static str, name: &'static str, value: String) -> AnyView {
    view! {
        <PostButton action=place.collection.url("/words") label>
            <Hidden name value />
            <Hidden name="back" value=&place.back />
        </PostButton>
    }
    .into_any()
}

#[component]
fn TermRow<'a>(place: &'a Place<'a>, used: &'a TermUse, may_decide: bool) -> AnyView {
    let TermUse { term, records, kept, is_kept_everywhere } = used;
    let href = place.filter.with("rule", "wording").with("q", &term.key()).url(&place.collection.url(""), &[]);
    let said = match kept {
        _ if *is_kept_everywhere => "Kept throughout".into(),
        0 => String::new(),
        kept => format!("Kept in {}", counted(*kept, "phrase")),
    };
    let keep = (may_decide && *records > 0)
        .then(|| view! { <Judge place label="Keep throughout" name="keep" value=term.key() /> });
    let ask =
        (may_decide && *kept > 0).then(|| view! { <Judge place label="Ask again" name="ask" value=term.key() /> });
    view! {
        <tr>
            <th scope="row" dir="auto">
                {term.term.clone()}
            </th>
            <CountCell count=*records href />
            <td>{term.instead.clone()}</td>
            <td>{term.reason.clone()}</td>
            <td>
                <div class="buttons">{said} {keep} {ask}</div>
            </td>
        </tr>
    }
    .into_any()
}

#[component]
fn RareRow<'a>(place: &'a Place<'a>, rare: &'a RareWord) -> AnyView {
    let found = place.filter.with("q", &rare.word);
    let corrections = (!rare.corrections.is_empty()).then(|| {
        view! {
            <a href=found
                .url(&place.collection.url("/rules/spelling"), &[])>{rare.corrections.join(", ").to_lowercase()}</a>
        }
    });
    view! {
        <tr>
            <th scope="row" class="tight unbroken">
                {rare.word.clone()}
            </th>
            <CountCell count=rare.records href=found.url(&place.collection.url(""), &[]) />
            <td class="wide">{corrections}</td>
            <td class="tight">
                <Judge place label="Add to our words" name="add" value=rare.word.clone() />
            </td>
        </tr>
    }
    .into_any()
}

pub fn words(collection: &Collection, user: &User, filter: &Filter, scanned: &Scanned<WordsInUse>, page: i64) -> Page {
    let (path, WordsInUse { terms, rare }) = (&collection.url("/words"), &scanned.found);
    let place = &Place { collection, filter, back: filter.url(path, &[("page", &page.to_string())]) };
    let listed = if terms.is_empty() {
        view! { <p class="quiet">"No title, description or subject has a term of our wording list."</p> }.into_any()
    } else {
        let columns = [Words("Term"), Number("Records to read"), Words("Instead"), Words("Why"), Words("Decision")];
        let rows = terms.iter().map(|used| view! { <TermRow place used may_decide=user.supervises() /> });
        view! {
            <p class="quiet">"Open each record, and change the words or keep them. Nothing here changes a record."</p>
            <Table columns>{rows.collect_view()}</Table>
        }
        .into_any()
    };
    let skipped = (page as usize - 1).saturating_mul(PAGE_SIZE);
    let unknown = if rare.is_empty() {
        view! { <p class="quiet">"Every word is in the dictionary, or is one of ours."</p> }.into_any()
    } else {
        let columns = [Words("Word"), Number("Records"), Words("Perhaps a typo for"), Words("Decision")];
        let rows = rare.iter().skip(skipped).take(PAGE_SIZE).map(|rare| view! { <RareRow place rare /> });
        view! {
            <p class="quiet">
                "No dictionary has these. Likely typos come first, then the rarest; most of those are names."
            </p>
            <Table columns>{rows.collect_view()}</Table>
        }
        .into_any()
    };
    let body = view! {
        <div class="spread">
            <h2>"Words in titles, descriptions and subjects"</h2>
            {user.supervises().then(|| view! { <a href="/wording">"Change our wording list and our words"</a> })}
        </div>
        <Chips profile=&collection.profile filter path />
        <PartialNote scanned />
        {(page == 1).then(|| view! { <Card title="On our wording list">{listed}</Card> })}
        <Card title="Rare words">{unknown}</Card>
        <Pager page has_more=skipped.saturating_add(PAGE_SIZE).lt(&rare.len()) url=filter.url(path, &[]) />
    };
    Page::in_tab(CollectionTab { collection, user, path: "/words" }, "Words", body)
}

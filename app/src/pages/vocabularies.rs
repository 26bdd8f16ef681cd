//! Loaded vocabularies and local lists.

use super::prelude::*;
use cardwright_model::Vocabulary;

pub fn vocabularies(all: &[Vocabulary]) -> Page {
    let rows = each(all, |vocabulary| {
        view! {
            <tr>
                <th scope="row">{link(format!("/vocabularies/{}", vocabulary.name), vocabulary.name.clone())}</th>
                <td>{if vocabulary.is_local { "Local list" } else { "Loaded" }} " " {(vocabulary.proposals > 0).then(|| tag("flag", counted(vocabulary.proposals, "proposal")))}</td>
                <td class="number">{thousands(vocabulary.size)}</td>
            </tr>
        }
        .into_any()
    });
    let list = if rows.is_empty() {
        empty(
            "There are no vocabularies yet.",
            "Load one or start a list below, and its terms appear as hints in the editor.",
        )
    } else {
        table(&["Name", "Kind", "#Terms"], rows)
    };
    let kinds = each(["Names", "Subjects", "Places", "Genres"].into_iter().enumerate(), |(index, label)| {
        check(label, "kind", index.to_string(), false)
    });
    let load = view! {
        {explained(needed("Name", "name", ""), "Such as lcsh. Loading a name again replaces it.")}
        <fieldset><legend>"Hints for (none ticked: chosen by its name)"</legend><div class="buttons">{kinds}</div></fieldset>
        {explained(file("File", false), "A term a line, CSV, SKOS N-Triples, the Library of Congress's JSON-LD lines or GeoNames' TSV; gzipped or not.")}
    };
    let local = post(
        "/lists",
        "stack",
        view! { {explained(needed("List name", "name", ""), "Tie it to a field, open or closed, on a collection's Fields page.")} {submit("Start the list")} },
    );
    let body = view! {
        {heading("Vocabularies", "Terms that catalogers are offered as they type.")} {list}
        <div class="halves">{card("Load a vocabulary", upload("/vocabularies", load, "Load"))} {card("Start a local list", local)}</div>
    };
    Page::new("Vocabularies", body).with_script()
}

/// `proposals` are terms, each with who proposed it.
pub fn local_list(list: &Vocabulary, terms: &[String], proposals: &[(String, String)]) -> Page {
    let url = format!("/vocabularies/{}", list.name);
    let rows = each(proposals, |(term, by)| {
        let decide = |class, label, accept| {
            post_button(format!("{url}/proposals"), class, label, &[("term", term), ("accept", accept)])
        };
        view! { <tr><th scope="row">{term.clone()}</th><td>{by.clone()}</td><td><div class="buttons">{decide("primary", "Accept", "1")} {decide("", "Decline", "")}</div></td></tr> }.into_any()
    });
    let body = view! {
        <div class="prose">
            {heading(list.name.clone(), format!("A local list of {}.", counted(list.size, "term")))}
            {(!rows.is_empty()).then(|| card("Proposed by catalogers", table(&["Term", "By", "Decision"], rows)))}
            {card("Terms", post(&url, "stack", view! { {lines("One a line", "terms", &terms.join("\n"), 16)} {submit("Save the list")} }))}
            {post_button(format!("{url}/remove"), "danger", "Remove this list", &[])}
        </div>
    };
    Page::new(&list.name, body)
}

/// `found` are terms, each with its URI and any variant that led to it.
pub fn loaded(vocabulary: &Vocabulary, search: &str, found: Vec<[String; 3]>) -> Page {
    let url = format!("/vocabularies/{}", vocabulary.name);
    let rows = each(found, |[text, uri, detail]| {
        view! { <tr><th scope="row">{text} " " <span class="quiet">{detail}</span></th><td class="quiet">{uri}</td></tr> }.into_any()
    });
    let results = match rows.is_empty() {
        true => empty(
            if search.is_empty() { "Search to try it out." } else { "No matches." },
            "Variant labels lead to the preferred one.",
        ),
        false => table(&["Term", "URI"], rows),
    };
    let body = view! {
        {heading(vocabulary.name.clone(), format!("A loaded vocabulary of {}.", counted(vocabulary.size, "term")))}
        {get(&url, "inline", view! { {text("Search", "q", search)} <button>"Search"</button> })} {results}
        {post_button(format!("{url}/remove"), "danger", "Remove this vocabulary", &[])}
    };
    Page::new(&vocabulary.name, body)
}

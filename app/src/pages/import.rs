//! Bringing records in: from files, and from an OAI-PMH repository.

use cardwright_core::Term;

use super::prelude::*;
use cardwright_model::{Feed, Tallies};

pub fn start(collection: &Collection, user: &User, feeds: &[Feed]) -> Page {
    let files = upload(
        collection.url("/import"),
        explained(
            file("Files", true),
            "Dublin Core XML, CSV, tab-delimited text, xlsx, CONTENTdm exports, or a zip of these; up to 2 GB. You see the outcome before anything is written.",
        ),
        "Upload",
    );
    let known = each(feeds, |feed| {
        let state = match (&feed.token, &feed.since) {
            (Some(_), _) => "Stopped partway".to_owned(),
            (None, Some(since)) => format!("Harvested up to {since}"),
            (None, None) => "Not harvested yet".into(),
        };
        let again = |class, label, full| {
            post_button(collection.url("/harvest/run"), class, label, &[("feed", &feed.url), ("full", full)])
        };
        view! {
            <li>
                <p class="verbatim">{feed.url.clone()}</p>
                <div class="spread"><span class="quiet">{state}</span><span class="buttons">{again("", if feed.token.is_some() { "Resume" } else { "Fetch changes" }, "")} {again("plain", "Fetch everything", "1")}</span></div>
            </li>
        }
        .into_any()
    });
    let harvest = view! {
        {post(collection.url("/harvest"), "stack", view! {
            {explained(labelled("OAI-PMH URL", view! { <input type="url" name="url" required /> }), "The repository's base URL. You choose the set and format next.")} {submit("Look at the repository")}
        })}
        <ul class="samples">{known}</ul>
    };
    collection_page(
        collection,
        user,
        "/import",
        "Import",
        view! { <div class="halves">{card("From files", files)} {card("From a repository", harvest)}</div> },
    )
    .with_script()
}

pub fn offer(
    collection: &Collection,
    user: &User,
    name: &str,
    url: &str,
    prefixes: &[String],
    sets: Vec<(String, String)>,
) -> Page {
    let form = post(
        collection.url("/harvest/run"),
        "stack",
        view! {
            {hidden(&[("url", url)])}
            {select("Set", "set", or_none("Everything", options(sets.into_iter().map(|(spec, name)| (spec.clone(), format!("{} ({spec})", shorten(&name, 80)))))), "")}
            {select("Format", "prefix", options(prefixes.iter().map(|prefix| (prefix, prefix))), "")}
            {check("Approve the records that have no error", "approve", "1", false)} {submit("Harvest")}
        },
    );
    collection_page(
        collection,
        user,
        "/import",
        "Harvest",
        view! { <div class="narrow">{card(format!("Harvest from {name}"), form)}</div> },
    )
}

pub struct Column {
    pub heading: String,
    pub choice: String,
    pub samples: Vec<String>,
}

pub struct Matching {
    /// This upload's page.
    pub url: String,
    /// Each sheet's name, and how it is read.
    pub sheets: Vec<String>,
    pub columns: Vec<Column>,
    /// The choices that are not fields.
    pub special: Vec<(String, String)>,
    pub encoding: String,
}

pub fn matching(collection: &Collection, user: &User, matching: Matching) -> Page {
    let profile = &collection.profile;
    let other_terms = Term::ALL.iter().filter(|term| profile.fields.iter().all(|field| field.term != Some(**term)));
    let common = [
        field_options(profile, &Tallies::default()),
        matching.special,
        options(
            other_terms.map(|term| (term.qualified_name(), format!("{} ({})", term.label(), term.qualified_name()))),
        ),
    ]
    .concat();
    let rows = each(matching.columns, |Column { heading, choice, samples }| {
        let local = if choice.starts_with("local:") { choice.clone() } else { format!("local:{heading}") };
        let mut choices = vec![(local.clone(), format!("Local field “{}”", local.trim_start_matches("local:")))];
        choices.extend(common.clone());
        choices.extend(
            (!choices.iter().any(|(known, _)| *known == choice)).then(|| (choice.clone(), profile.label(&choice))),
        );
        view! {
            <tr>
                <th scope="row">{heading.clone()} {hidden(&[("heading", exact(&heading))])}</th>
                <td>{bare_select(format!("Field for {heading}"), "choice", choices, &choice)}</td>
                <td class="quiet half">{each(samples, |sample| view! { <p>{sample}</p> }.into_any())}</td>
            </tr>
        }
        .into_any()
    });
    let encodings =
        ["UTF-8", "windows-1252", "macintosh", "windows-1250", "windows-1251", "windows-1254", "Shift_JIS", "GBK"]
            .map(|name| (name, name));
    let body = view! {
        <h2>"Match the columns"</h2>
        {each(matching.sheets, |sheet| view! { <p class="quiet">{sheet}</p> }.into_any())}
        {get(&matching.url, "inline", view! { {select("Encoding, if letters look wrong", "encoding", or_none("As detected", options(encodings)), &matching.encoding)} <button>"Read again"</button> })}
        {post(format!("{}/preview", matching.url), "", view! {
            {hidden(&[("encoding", &matching.encoding)])} {table(&["Column", "Goes to", "Sample values"], rows)}
            <div class="sticky buttons">{submit("Preview the import")} {check("Remember these choices for this collection", "remember", "1", true)}</div>
        })}
    };
    collection_page(collection, user, "/import", "Match the columns", body)
}

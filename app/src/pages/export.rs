//! Downloading records and findings.

use super::facets::chips;
use super::prelude::*;

/// `formats` are names and labels; `harvest_url` is this collection's set over OAI-PMH.
pub fn export(
    collection: &Collection,
    user: &User,
    filter: &Filter,
    (count, approved): (i64, i64),
    formats: Vec<(String, String)>,
    harvest_url: &str,
) -> Page {
    let which = options([("", "As last approved, without withheld records"), ("1", "Every record, as it is now")]);
    let records = get(
        collection.url("/download"),
        "stack",
        view! {
            {hidden(&filter.pairs())} {select("Format", "format", formats, "oai_qdc")} {select("Which records", "all", which, if approved > 0 { "" } else { "1" })}
            {check("For XML: a zip with a file for each record", "zip", "1", false)} {check("For XML: join each list with semicolons", "joined", "1", false)} {submit("Download records")}
        },
    );
    let findings = get(
        collection.url("/findings"),
        "stack",
        view! {
            {hidden(&filter.pairs())} <p class="quiet">"A row for each finding, with its record, value, message and fix."</p>
            {select("Sheet", "format", options([("csv", "CSV"), ("xlsx", "Excel workbook")]), "csv")} <div><button>"Download findings"</button></div>
        },
    );
    let body = view! {
        <p>{format!("{}, {} approved.", counted(count, "record"), thousands(approved))}</p>
        {chips(&collection.profile, filter, &collection.url("/export"), &[], &[])}
        <div class="halves">
            {card("Records", records)}
            <div>
                {card("Findings", findings)}
                {card("Over OAI-PMH", view! { <p>"Hubs harvest this collection's approved records as the set " <code>{collection.slug.clone()}</code> ":"</p> <p class="verbatim">{link(harvest_url, harvest_url)}</p> })}
            </div>
        </div>
    };
    collection_page(collection, user, "/export", "Export", body)
}

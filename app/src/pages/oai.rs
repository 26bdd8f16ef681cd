//! What a person sees who opens the OAI-PMH endpoint in a browser.

use std::sync::Arc;

use super::prelude::*;
use cardwright_model::{Settings, query_string};

pub fn landing(settings: &Settings, base_url: &str, collections: &[Arc<Collection>], prefixes: &[&str]) -> Page {
    let ask =
        |pairs: &[(&str, &str)], label: &str| link(format!("/oai?{}", query_string(pairs.iter().copied())), label);
    let rows = each(collections, |collection| {
        let links = each(prefixes, |prefix| {
            ask(&[("verb", "ListRecords"), ("metadataPrefix", prefix), ("set", &collection.slug)], prefix)
        });
        view! { <tr><th scope="row">{collection.name.clone()}</th><td><code>{collection.slug.clone()}</code></td><td><div class="buttons">{links}</div></td></tr> }.into_any()
    });
    let body = view! {
        <div class="prose">
            {heading(settings.repository_name.clone(), "An OAI-PMH 2.0 repository of approved Dublin Core records.")}
            <p>"Give harvesters this address: " <code>{base_url.to_owned()}</code></p>
            <p class="buttons">{each(["Identify", "ListSets", "ListMetadataFormats"], |verb| ask(&[("verb", verb)], verb))}</p>
            {if rows.is_empty() { empty("There are no sets yet.", "Each collection becomes one.") } else { table(&["Collection", "Set", "Records"], rows) }}
            <p class="quiet">{format!("Contact: {}", settings.contact)}</p>
        </div>
    };
    Page::new("OAI-PMH", body)
}

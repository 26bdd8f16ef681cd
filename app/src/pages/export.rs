//! Downloading records and findings.

use cardwright_model::Delivery;

use super::delivery::DeliveryNote;
use super::facets::Chips;
use super::prelude::*;

/// `formats` are names and labels; `harvest_url` is this collection's set over OAI-PMH.
pub fn export(
    collection: &Collection,
    user: &User,
    filter: &Filter,
    delivery: impl Into<Delivery>,
    formats: Vec<(String, String)>,
    harvest_url: &str,
) -> Page {
    let which = options([("", "As last approved, without withheld records"), ("1", "Every record, as it is now")]);
    let path = &collection.url("/export");
    let delivery = &delivery.into();
    let usual = if delivery.published > 0 { "" } else { "1" };
    let sheets = options([("csv", "CSV"), ("xlsx", "Excel workbook")]);
    let body = view! {
        <Chips profile=&collection.profile filter path />
        <DeliveryNote collection filter delivery />
        <div class="halves">
            <Card title="Records">
                <GetForm action=collection.url("/download") class="stack">
                    <HiddenFilter filter />
                    <Select label="Format" name="format" options=formats selected="oai_qdc" />
                    <Select label="Which records" name="all" options=which selected=usual />
                    <Checkbox label="For XML: a zip with a file for each record" name="zip" />
                    <Checkbox label="For XML: join each list with semicolons" name="joined" />
                    <Submit label="Download records" />
                </GetForm>
            </Card>
            <div>
                <Card title="Findings">
                    <GetForm action=collection.url("/findings") class="stack">
                        <HiddenFilter filter />
                        <p class="quiet">"A row for each finding, with its record, value, message and fix."</p>
                        <Select label="Sheet" name="format" options=sheets selected="csv" />
                        <div>
                            <button>"Download findings"</button>
                        </div>
                    </GetForm>
                </Card>
                <Card title="Over OAI-PMH">
                    <p>
                        "Hubs harvest this collection's approved records as the set "
                        <code>{collection.slug.clone()}</code> ":"
                    </p>
                    <p class="verbatim">
                        <a href=harvest_url.to_owned()>{harvest_url.to_owned()}</a>
                    </p>
                </Card>
            </div>
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/export" }, "Export", body)
}

//! Lists of records.

use super::facets::{self, Facets};
use super::prelude::*;
use cardwright_model::{Sort, Summary};

pub const PAGE_SIZE: i64 = 50;

pub struct Listing {
    pub filter: Filter,
    pub records: Vec<Summary>,
    pub count: i64,
    pub is_exact: bool,
    pub page: i64,
    pub has_more: bool,
}

impl Listing {
    pub(super) fn total(&self) -> String {
        format!("{}{}", if self.is_exact { "" } else { "More than " }, counted(self.count, "record"))
    }

    /// `more` goes into each record's link; `collections` adds a column where the list spans several.
    pub(super) fn table(
        &self,
        can_select: bool,
        more: &[(&str, &str)],
        collections: &[std::sync::Arc<Collection>],
    ) -> AnyView {
        let rows = each(&self.records, |record| {
            let title = title_or_blank(&record.title);
            let home = collections.iter().find(|collection| collection.id == record.standing.collection);
            view! {
                <tr>
                    {can_select.then(|| view! { <td><input type="checkbox" name="id" value=record.id aria-label=format!("Select {title}") /></td> })}
                    <th scope="row" class="wide">{link(self.filter.url(&format!("/records/{}", record.id), more), title)}</th>
                    {home.map(|home| view! { <td class="quiet tight">{shorten(&home.name, 40).into_owned()}</td> })}
                    <td class="quiet">{record.year}</td>
                    <td>{standing_tags(&record.standing)}</td>
                    <td>{counts(record.errors, record.warnings)}</td>
                    <td class="quiet tight">{record.changed.clone()} {record.owner.as_ref().map(|owner| format!(" · {owner}"))}</td>
                </tr>
            }
            .into_any()
        });
        let headings = [
            can_select.then_some("Pick"),
            Some("Title"),
            (!collections.is_empty()).then_some("Collection"),
            Some("Year"),
            Some("State"),
            Some("Findings"),
            Some("Changed"),
        ];
        table(&headings.into_iter().flatten().collect::<Vec<_>>(), rows)
    }

    pub(super) fn pager(&self, path: &str, more: &[(&str, &str)]) -> AnyView {
        pager(self.page, self.has_more, |page| self.filter.url(path, &[more, &[("page", page)]].concat()))
    }
}

pub fn records(collection: &Collection, user: &User, listing: &Listing, facets: &Facets) -> Page {
    let (filter, path) = (&listing.filter, collection.url(""));
    if listing.count == 0 && filter.is_open() && facets.bin == 0 {
        let import = user
            .supervises()
            .then(|| view! { ", or " {link(collection.url("/import"), "import what you already have")} });
        return collection_page(
            collection,
            user,
            "",
            "Records",
            empty("This collection has no records yet.", view! { "Press New record" {import} "." }),
        );
    }
    let kept: Vec<_> = filter.pairs().into_iter().filter(|(name, _)| name != "q" && name != "sort").collect();
    let search = get(
        &path,
        "inline search",
        view! {
            {hidden(&kept)}
            <input type="search" name="q" value=filter.search.clone() aria-label="Search" placeholder="Search every field" />
            {bare_select("Sort by", "sort", options(Sort::ALL.map(|sort| (sort.name(), sort.label()))), filter.sort.name())}
            <button>"Search"</button>
        },
    );
    let batch = user.supervises().then(
        || view! { <button title="Those that you have picked, or else all under the filter">"Batch edit…"</button> },
    );
    let mend = filter.rule.as_ref().map(|rule| {
        link(
            Filter { rule: None, ..filter.clone() }.url(&collection.url(&format!("/rules/{rule}")), &[]),
            "See by value",
        )
    });
    let list = match listing.records.is_empty() {
        true => empty("No record matches.", link(&path, "Clear the filter")),
        false => get(
            collection.url("/batch"),
            "",
            view! {
                {hidden(&filter.pairs())}
                <div class="spread">
                    <b id="count">{listing.total()}</b>
                    <span class="buttons">{mend} {link(filter.url(&collection.url("/export"), &[]), "Export these")} {batch}</span>
                </div>
                {listing.table(user.supervises(), &[], &[])}
            },
        ),
    };
    let body = view! {
        <div class="with-facets">
            {facets::sidebar(collection, filter, facets)}
            <div>{search} {facets::chips(&collection.profile, filter, &path, &[], &facets.people)} {list} {listing.pager(&path, &[])}</div>
        </div>
    };
    collection_page(collection, user, "", "Records", body)
}

/// A person's records in every collection.
pub fn across(listing: &Listing, collections: &[std::sync::Arc<Collection>]) -> Page {
    Page::new(
        "Records",
        view! { {heading("Records", listing.total())} {listing.table(false, &[], collections)} {listing.pager("/records", &[])} },
    )
}

//! The one place of every page: in the top bar, or under a collection's tabs.

use cardwright_core::workflow::Role::{self, Administrator, Cataloger, Supervisor};

use super::prelude::*;

/// A page's address, its name, and the least role that may open it.
type Place = (&'static str, &'static str, Role);

/// A link in a bar, and the pages under it. It leads to the first.
struct Section(&'static str, &'static [Place]);

const TOP: [Section; 6] = [
    Section("Home", &[("/", "Home", Cataloger)]),
    Section("Review", &[("/queue", "Review", Supervisor)]),
    Section("Reports", &[("/reports", "Then and now", Supervisor), ("/activity", "Work by month", Supervisor)]),
    Section(
        "Vocabularies",
        &[("/vocabularies", "Vocabularies", Supervisor), ("/wording", "Our wording list", Supervisor)],
    ),
    Section("Profiles", &[("/profiles", "Profiles", Cataloger), ("/rules", "Rules", Cataloger)]),
    Section("Admin", &[("/people", "People", Administrator), ("/settings", "Settings", Administrator)]),
];

const TABS: [Section; 6] = [
    Section(
        "Overview",
        &[
            ("/overview", "Summary", Cataloger),
            ("/charts", "Charts", Cataloger),
            ("/readiness", "Readiness by hub", Cataloger),
            ("/duplicates", "Duplicates", Cataloger),
            ("/jobs", "Recent changes", Supervisor),
        ],
    ),
    Section("Records", &[("", "Records", Cataloger)]),
    Section("Values", &[("/values", "By field", Cataloger), ("/words", "Words", Cataloger)]),
    Section("Import", &[("/import", "Import", Supervisor)]),
    Section("Export", &[("/export", "Export", Cataloger)]),
    Section(
        "Settings",
        &[
            ("/settings", "General", Supervisor),
            ("/fields", "Fields", Supervisor),
            ("/dictionary", "Data dictionary", Cataloger),
        ],
    ),
];

/// The part of the manual for an address that has this segment. The last segment that is listed decides.
pub const HELP: [(&str, &str); 38] = [
    ("account", "command-line#api"),
    ("activity", "reports"),
    ("batch", "fixing#batch-edits"),
    ("charts", "reports"),
    ("collections", "searching"),
    ("defaults", "supervisors#start-a-collection"),
    ("delete", "supervisors#throw-things-away"),
    ("dictionary", "fields"),
    ("duplicates", "checks#within-a-collection"),
    ("export", "exporting"),
    ("fields", "fields"),
    ("grid", "grid"),
    ("harvest", "importing#harvest"),
    ("import", "importing"),
    ("jobs", "fixing#undo"),
    ("links", "new-items#add-the-links"),
    ("new-items", "new-items"),
    ("overview", "supervisors"),
    ("people", "administrators#accounts"),
    ("pictures", "searching"),
    ("profiles", "guidelines"),
    ("queue", "review"),
    ("readiness", "guidelines"),
    ("recipe", "fixing#recipes"),
    ("records", "catalogers"),
    ("reports", "reports"),
    ("rules", "fixing"),
    ("samples", "review"),
    ("scans", "scans"),
    ("settings", "supervisors"),
    ("trash", "supervisors#throw-things-away"),
    ("undo", "fixing#undo"),
    ("values", "fixing#values-and-clusters"),
    ("versions", "supervisors#throw-things-away"),
    ("vocabularies", "vocabularies"),
    ("wording", "checks#wording"),
    ("words", "checks#spelling"),
    ("work", "review"),
];

fn help_url(path: &str) -> String {
    let mut segments: Vec<&str> = path.split('/').skip(1).collect();
    // A collection, a profile or a field may have any name.
    if let Some(at) = segments.iter().position(|segment| *segment == "fields") {
        segments.truncate(at + 1);
    }
    if segments.len() > 1 {
        segments.remove(1);
    }
    let listed = || segments.iter().rev().find_map(|segment| HELP.iter().find(|(known, _)| known == segment));
    match path {
        "/records" => "/help/searching".into(),
        "/settings" => "/help/administrators#settings".into(),
        _ => listed().map_or("/help".into(), |(_, part)| format!("/help/{part}")),
    }
}

impl Section {
    fn open_to(&self, user: &User) -> Vec<Place> {
        self.1.iter().copied().filter(|(.., role)| user.role >= *role).collect()
    }

    fn has(&self, page: &str) -> bool {
        self.1.iter().any(|(own, ..)| *own == page)
    }

    fn link(&self, user: &User, prefix: &str, current: Option<&'static str>) -> AnyView {
        let first = self.1.first().filter(|(.., role)| user.role >= *role);
        let label = self.0;
        first
            .map(|(page, ..)| {
                view! {
                    <a href=format!("{prefix}{page}") aria-current=current>
                        {label}
                    </a>
                }
            })
            .into_any()
    }

    /// Its pages, where it has several.
    fn pages(&self, user: &User, prefix: &str, current: &str) -> AnyView {
        let open = self.open_to(user);
        let link = |(page, label, _): Place| {
            view! {
                <a href=format!("{prefix}{page}") aria-current=(page == current).then_some("page")>
                    {label}
                </a>
            }
        };
        let label = self.0;
        (open.len() > 1)
            .then(|| {
                view! {
                    <nav class="subtabs" aria-label=label>
                        {open.into_iter().map(link).collect_view()}
                    </nav>
                }
            })
            .into_any()
    }
}

fn without_query(path: &str) -> &str {
    path.split('?').next().unwrap_or(path)
}

/// The top bar's page that an address stands under.
fn top_page(path: &str) -> &str {
    let path = without_query(path);
    match path.match_indices('/').nth(1).map_or(path, |(at, _)| &path[..at]) {
        "/collections" | "/records" | "/jobs" | "/export" => "/",
        "/samples" => "/queue",
        "/values" => "/vocabularies",
        "/people" if path.ends_with("/work") => "",
        page => page,
    }
}

#[component]
pub(super) fn TopBar<'a>(user: &'a User, path: &'a str) -> AnyView {
    let links = TOP.iter().map(|section| section.link(user, "", section.has(top_page(path)).then_some("true")));
    let is_in_help = top_page(path) == "/help";
    view! {
        <nav aria-label="Main">
            {links.collect_view()}
            <a
                href=if is_in_help { "/help".into() } else { help_url(without_query(path)) }
                aria-current=is_in_help.then_some("true")
            >
                "Help"
            </a>
        </nav>
        <form method="get" action="/records" role="search" aria-label="All collections">
            <input
                type="search"
                dir="auto"
                name="q"
                aria-label="Find in all collections"
                placeholder="Find in all collections"
            />
        </form>
        <a href="/account">{user.name.clone()}</a>
        <PostButton action="/sign-out" class="plain" label="Sign out" />
    }
    .into_any()
}

#[component]
pub(super) fn SectionTabs<'a>(user: &'a User, path: &'a str) -> AnyView {
    let page = without_query(path);
    TOP.iter().find(|section| section.has(page)).map(|section| section.pages(user, "", page)).into_any()
}

/// `path` is the end of the page's address.
#[component]
pub(super) fn CollectionTabs<'a>(collection: &'a Collection, user: &'a User, path: &'a str) -> AnyView {
    let prefix = collection.url("");
    let links = TABS.iter().map(|section| section.link(user, &prefix, section.has(path).then_some("page")));
    let pages = TABS.iter().find(|section| section.has(path)).map(|section| section.pages(user, &prefix, path));
    view! {
        <nav class="tabs" aria-label="Collection">
            {links.collect_view()}
        </nav>
        {pages}
    }
    .into_any()
}

#[test]
fn a_page_leads_to_its_part_of_the_manual() {
    for (path, expected) in [
        ("/", "/help"),
        ("/collections/import", "/help/searching"),
        ("/collections/maps/import/7/preview", "/help/importing"),
        ("/collections/maps/fields/rules", "/help/fields"),
        ("/records/7", "/help/catalogers"),
        ("/people/2/work", "/help/review"),
    ] {
        assert_eq!(help_url(path), expected);
    }
}

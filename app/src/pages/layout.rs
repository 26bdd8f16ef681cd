//! What every page stands in.

use cardwright_core::text::thousands;
use cardwright_core::workflow::Role;
use leptos::prelude::*;

use super::forms::post_button;
use crate::editor::{DATA_ID, ROOT_ID};
use crate::widgets::{each, link, title_or_blank};
use cardwright_model::{Collection, EditorData, Job, Scanned, User};

pub struct Page {
    title: String,
    body: AnyView,
    needs_script: bool,
}

pub enum Notice {
    Text(String),
    /// A job that has just ended, which can be undone from here.
    Job(Box<Job>),
}

/// What a page's surroundings need to know of the request.
pub struct Frame<'a> {
    pub user: Option<&'a User>,
    /// With its query.
    pub path: &'a str,
    /// Where this build's script and stylesheet are.
    pub assets: &'a str,
    pub theme: Option<&'static str>,
    pub notice: Option<Notice>,
}

impl Page {
    pub(super) fn new(title: impl Into<String>, body: impl IntoAny) -> Page {
        Page { title: title.into(), body: body.into_any(), needs_script: false }
    }

    pub(super) fn with_script(self) -> Page {
        Page { needs_script: true, ..self }
    }

    pub fn render(self, frame: Frame) -> String {
        let assets = frame.assets;
        let script =
            self.needs_script.then(|| view! { <script type="module" src=format!("{assets}/cardwright.js")></script> });
        let notice = frame.notice.map(|notice| match notice {
            Notice::Text(text) => view! { <p class="notice" role="status">{text}</p> }.into_any(),
            Notice::Job(job) => view! {
                <div class="notice spread" role="status">
                    <span>{link(format!("/jobs/{}", job.id), job.description.clone())} {format!(": {}.", job.progress.summary(job.kind))}</span>
                    {job.can_be_undone().then(|| post_button(format!("/jobs/{}/undo", job.id), "", "Undo", &[]))}
                </div>
            }
            .into_any(),
        });
        let document = view! {
            <html lang="en" data-theme=frame.theme>
                <head>
                    <meta charset="utf-8" />
                    <meta name="viewport" content="width=device-width, initial-scale=1" />
                    // As a child, the text would be followed by a marker that a title shows as it is.
                    <title inner_html=cardwright_core::xml::escape(&format!("{} · Cardwright", self.title))></title>
                    <link rel="icon" href=format!("{assets}/icon.svg") />
                    <link rel="stylesheet" href=format!("{assets}/cardwright.css") />
                    {script}
                </head>
                <body>
                    <header class="top">
                        <a class="skip" href="#main">"Skip to the page"</a>
                        <a class="brand" href="/"><img src=format!("{assets}/icon.svg") alt="" width="22" height="22" />"Cardwright"</a>
                        {frame.user.map(|user| navigation(user, frame.path))}
                    </header>
                    <main id="main">{notice} {self.body}</main>
                </body>
            </html>
        };
        format!("<!DOCTYPE html>{}", document.into_any().to_html())
    }
}

fn navigation(user: &User, path: &str) -> AnyView {
    let places = [
        ("/", "Collections", Role::Cataloger),
        ("/queue", "Queue", Role::Supervisor),
        ("/activity", "Activity", Role::Supervisor),
        ("/vocabularies", "Vocabularies", Role::Supervisor),
        ("/profiles", "Profiles", Role::Cataloger),
        ("/rules", "Rules", Role::Cataloger),
        ("/people", "People", Role::Administrator),
        ("/settings", "Settings", Role::Administrator),
    ];
    let is_here = |url: &str| {
        if url == "/" {
            path == "/" || path.starts_with("/collections") || path.starts_with("/records")
        } else {
            path.starts_with(url)
        }
    };
    let links = each(places.into_iter().filter(|(.., role)| user.role >= *role), |(url, label, _)| {
        view! { <a href=url aria-current=is_here(url).then_some("true")>{label}</a> }.into_any()
    });
    view! { <nav aria-label="Main">{links}</nav> {link("/account", user.name.clone())} {post_button("/sign-out", "plain", "Sign out", &[])} }.into_any()
}

pub(super) fn heading(title: impl Into<String>, lead: impl Into<String>) -> AnyView {
    view! { <h1>{title.into()}</h1> <p class="lead">{lead.into()}</p> }.into_any()
}

/// A page under a collection's name and tabs; `tab` is the end of the present tab's URL.
pub(super) fn collection_page(
    collection: &Collection,
    user: &User,
    tab: &str,
    title: &str,
    body: impl IntoAny,
) -> Page {
    let tabs = [
        ("", "Records", false),
        ("/overview", "Overview", false),
        ("/values", "Values", false),
        ("/readiness", "Ready for whom?", false),
        ("/import", "Import", true),
        ("/export", "Export", false),
        ("/jobs", "Jobs", true),
        ("/fields", "Fields", true),
        ("/settings", "Settings", true),
    ];
    let links =
        each(tabs.into_iter().filter(|(.., supervised)| !supervised || user.supervises()), |(page, label, _)| {
            view! { <a href=collection.url(page) aria-current=(page == tab).then_some("page")>{label}</a> }.into_any()
        });
    let body = view! {
        <div class="spread">
            <div>
                <h1>{collection.name.clone()}</h1>
                <p class="lead">"Checked against " {link(format!("/profiles/{}", collection.profile.id), collection.profile.name.clone())}</p>
            </div>
            {post_button(collection.url("/records"), "primary", "New record", &[])}
        </div>
        <nav class="tabs" aria-label="Collection">{links}</nav>
        {body.into_any()}
    };
    Page::new(format!("{title} · {}", collection.name), body)
}

/// A heading that starts with `#` is over a column of numbers.
pub(super) fn table(headings: &[&str], rows: Vec<AnyView>) -> AnyView {
    let cells = each(headings, |text| {
        view! { <th scope="col" class=text.starts_with('#').then_some("number")>{text.trim_start_matches('#').to_owned()}</th> }.into_any()
    });
    view! { <table><thead><tr>{cells}</tr></thead><tbody>{rows}</tbody></table> }.into_any()
}

pub(super) fn empty(what: &str, next: impl IntoAny) -> AnyView {
    view! { <div class="empty"><p><b>{what.to_owned()}</b></p><div>{next.into_any()}</div></div> }.into_any()
}

/// Pages count from 1.
pub(super) fn pager(page: i64, has_more: bool, url: impl Fn(&str) -> String) -> AnyView {
    let to = |page: i64, label: &str| link(url(&page.to_string()), label);
    (page > 1 || has_more)
        .then(|| view! {
            <nav class="pager" aria-label="Pages of this list">
                {(page > 1).then(|| to(page - 1, "← Previous page"))} <span>{format!("Page {page}")}</span> {has_more.then(|| to(page + 1, "Next page →"))}
            </nav>
        })
        .into_any()
}

pub(super) fn note_partial<T>(scanned: &Scanned<T>) -> AnyView {
    let said = format!(
        "These figures are for the first {} records. Narrow the filter to see the rest.",
        thousands(scanned.records)
    );
    (!scanned.is_whole).then(|| view! { <p class="notice">{said}</p> }).into_any()
}

pub fn editor(data: EditorData) -> Page {
    let title = title_or_blank(data.snapshot.record.title().unwrap_or_default());
    // No text in a record can end the script element.
    let json = serde_json::to_string(&data).unwrap_or_default().replace('<', "\\u003c");
    let body = view! {
        <div id=ROOT_ID inner_html=crate::editor::render(data)></div>
        <script type="application/json" id=DATA_ID inner_html=json></script>
        <noscript><p class="notice bad">"The editor needs JavaScript and WebAssembly. Without them nothing is checked or saved."</p></noscript>
    };
    Page::new(title, body).with_script()
}

pub fn error(title: &str, detail: &str, was_form: bool) -> Page {
    let next =
        if was_form { "Nothing was changed. Your browser's Back button returns to what you typed. " } else { "" };
    let sentence: String = detail.chars().take(1).flat_map(char::to_uppercase).chain(detail.chars().skip(1)).collect();
    Page::new(
        title,
        view! { <div class="narrow"><h1>{title.to_owned()}</h1><p class="notice bad">{sentence} "."</p><p>{next} {link("/", "Go to the collections")}</p></div> },
    )
}

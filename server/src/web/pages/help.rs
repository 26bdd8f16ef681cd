//! The manual, from the files in `docs/`.

use axum::http::header;
use include_dir::{Dir, include_dir};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use url::Url;

use super::prelude::*;

static MANUAL: Dir = include_dir!("$CARGO_MANIFEST_DIR/../docs");
const CONTENTS: &str = "README";

/// As GitHub makes it, so that one link serves there and here.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|c| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_'));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

/// Where a link on a page leads here. One to a file of the project that is not in the manual leads nowhere.
fn served_link(page: &str, link: &str) -> Option<String> {
    let own = Url::parse("file:///help/").ok()?.join(&format!("{page}.md")).ok()?;
    let target = own.join(link).ok()?;
    if target.scheme() != "file" {
        return Some(link.into());
    }
    let file = MANUAL.get_file(target.path().strip_prefix("/help/")?).map(|_| target.path())?;
    let fragment = target.fragment().map_or(String::new(), |fragment| format!("#{fragment}"));
    Some(format!("{}{fragment}", file.trim_end_matches(".md").trim_end_matches("/README")))
}

/// A page's title and its markup.
fn render(page: &str) -> Option<(String, String)> {
    let text = MANUAL.get_file(format!("{page}.md"))?.contents_utf8()?;
    let mut events: Vec<Event> = Parser::new_ext(text, Options::ENABLE_TABLES).collect();
    let (mut title, mut is_dead_link) = (None, false);
    for at in 0..events.len() {
        let (event, later) = events[at..].split_first_mut()?;
        match event {
            Event::Start(Tag::Heading { id, .. }) => {
                let own = later.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
                let words = own.filter_map(|event| match event {
                    Event::Text(text) | Event::Code(text) => Some(&**text),
                    _ => None,
                });
                let heading: String = words.collect();
                *id = Some(anchor(&heading).into());
                title.get_or_insert(heading);
            }
            Event::Start(Tag::Link { dest_url, .. }) => match served_link(page, dest_url) {
                Some(link) => *dest_url = link.into(),
                None => (*event, is_dead_link) = (Event::Text("".into()), true),
            },
            Event::End(TagEnd::Link) if is_dead_link => (*event, is_dead_link) = (Event::Text("".into()), false),
            Event::Start(Tag::Image { dest_url, .. }) => {
                *dest_url = served_link(page, dest_url).unwrap_or_default().into()
            }
            _ => {}
        }
    }
    let mut markup = String::new();
    pulldown_cmark::html::push_html(&mut markup, events.into_iter());
    Some((title?, markup))
}

async fn show(visit: Cataloger, page: &str) -> Reply {
    let (title, markup) = render(page).ok_or_else(|| Error::NotFound("such page in the manual".into()))?;
    visit.show(|| pages::help::page(&title, markup, page == CONTENTS)).await
}

pub async fn contents(visit: Cataloger) -> Reply {
    show(visit, CONTENTS).await
}

pub async fn page(visit: Cataloger, Path(page): Path<String>) -> Reply {
    match MANUAL.get_file(&page).filter(|_| page.ends_with(".png")) {
        Some(picture) => Ok(([(header::CONTENT_TYPE, "image/png")], picture.contents()).into_response()),
        None => show(visit, &page).await,
    }
}

#[test]
fn every_link_into_the_manual_finds_its_heading() {
    let mut links: Vec<String> = pages::help::PARTS.iter().map(|(_, part)| format!("/help/{part}")).collect();
    for file in MANUAL.files().chain(MANUAL.dirs().flat_map(Dir::files)) {
        let Some(page) = file.path().to_str().unwrap().strip_suffix(".md") else { continue };
        let markup = render(page).unwrap().1;
        links.extend(markup.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()));
    }
    for link in links.iter().filter_map(|link| link.strip_prefix("/help/")) {
        let (page, heading) = link.split_once('#').unwrap_or((link, ""));
        let (_, markup) = render(page).unwrap_or_else(|| panic!("{link}"));
        assert!(heading.is_empty() || markup.contains(&format!(" id=\"{heading}\"")), "{link}");
    }
}

//! A page of the manual.

pub use super::navigation::HELP as PARTS;
use super::prelude::*;

/// `markup` is made from the manual's own files, never from what a user has typed.
pub fn page(title: &str, markup: String, is_contents: bool) -> Page {
    let back = (!is_contents).then(|| {
        view! {
            <p>
                <a href="/help">"← All of the manual"</a>
            </p>
        }
    });
    Page::new(
        title,
        view! {
            {back}
            <article class="prose manual" inner_html=markup></article>
        },
    )
}

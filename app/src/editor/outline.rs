//! A compound object's pages, above the form of the object and of each page.

use cardwright_core::compound::Structure;
use leptos::prelude::*;

use super::header::action;
use super::state::Editor;
use crate::widgets::{each, title_or_blank};
use cardwright_model::{Action, PageLink};

pub fn outline(editor: Editor) -> AnyView {
    let links = Memo::new(move |_| editor.server.with(|server| server.outline.clone()));
    let own_id = editor.data.with_value(|data| data.id);
    let view = move || {
        let links = links.get();
        let (structure, own) = (links.first()?.structure?, links.iter().find(|link| link.id == own_id)?.clone());
        let add = match (structure, own.depth) {
            (Structure::Document | Structure::Monograph, 0) => Some("Add a page"),
            (Structure::Monograph, _) => Some("Add a page under this one"),
            _ => None,
        };
        let entries = each(links, |PageLink { id, title, depth, .. }| {
            view! {
                <li class=format!("depth-{}", depth.min(4))>
                    <a href=format!("/records/{id}") aria-current=(id == own_id).then_some("page")>{title_or_blank(&title)}</a>
                </li>
            }
            .into_any()
        });
        Some(view! {
            <nav class="outline" aria-label="Pages">
                <p class="caption">{structure.label()}</p>
                <ol>{entries}</ol>
                <div class="buttons">
                    {add.map(|label| action(editor, "", label, Action::AddPage))}
                    {(own.depth > 0).then(|| view! {
                        {action(editor, "", "Move earlier", Action::MovePage { later: false })} {action(editor, "", "Move later", Action::MovePage { later: true })}
                    })}
                </div>
            </nav>
        })
    };
    view.into_any()
}

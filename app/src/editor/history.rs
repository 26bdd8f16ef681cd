//! Who changed what, and when.

use leptos::prelude::*;
use serde::de::DeserializeOwned;

use super::header::action;
use super::state::Editor;
use crate::browser::{net, spawn};
use crate::widgets::{differences, each};
use cardwright_model::{Action, Sitting};

/// Shows something that the server knows about the record, and asks again after each save.
pub fn fetched<T>(editor: Editor, page: &'static str, view: impl Fn(T) -> AnyView + Send + 'static) -> AnyView
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    let answer = RwSignal::new(None::<Result<T, net::NetError>>);
    let revision = Memo::new(move |_| editor.server.with(|server| server.revision));
    Effect::new(move || {
        let asked_at = revision.get();
        spawn(async move {
            let result = net::get(&editor.url(page), None).await;
            // The panel may have been closed, or the record saved again, meanwhile.
            if revision.try_get_untracked() == Some(asked_at) {
                answer.set(Some(result));
            }
        });
    });
    let shown = move || match answer.get() {
        Some(Ok(found)) => view(found),
        Some(Err(error)) => view! { <p class="quiet">{format!("This cannot be shown: {error}.")}</p> }.into_any(),
        None => view! { <p class="quiet">"Loading…"</p> }.into_any(),
    };
    shown.into_any()
}

pub fn history(editor: Editor) -> AnyView {
    fetched(editor, "/history", move |sittings: Vec<Sitting>| {
        let latest_change = sittings.iter().position(|sitting| !sitting.differences.is_empty());
        let entries = each(sittings.into_iter().enumerate(), |(index, sitting)| {
            let restore = |label: String, revision| action(editor, "plain", label, Action::Restore { revision });
            let can_restore = latest_change.is_some_and(|latest| index > latest) && !sitting.differences.is_empty();
            let earlier = each(sitting.earlier, |(revision, when)| {
                view! { <li>{restore(format!("Restore {when}"), revision)}</li> }.into_any()
            });
            view! {
                <li>
                    <p><b>{sitting.who}</b> " " <span class="quiet">{sitting.when}</span></p>
                    <p>{sitting.what}</p>
                    {differences(sitting.differences)}
                    {can_restore.then(|| restore("Restore this version".into(), sitting.revision))}
                    {(!earlier.is_empty()).then(|| view! { <details><summary>"Earlier saves in this sitting"</summary><ul>{earlier}</ul></details> })}
                </li>
            }
            .into_any()
        });
        view! { <ol class="history">{entries}</ol> }.into_any()
    })
}

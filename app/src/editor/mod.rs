//! The record editor: the one page that a cataloger spends the day on.
//!
//! Its parts use each other one way: `state`, then `acts`, `keys` and `buttons`, then what is drawn.

mod acts;
mod bar;
mod buttons;
mod commands;
mod events;
mod form;
#[cfg(feature = "hydrate")]
pub(crate) mod grid;
mod ids;
mod item;
mod keys;
mod notices;
mod outline;
mod proof;
mod side;
mod state;
mod suggestions;
mod templates;

use leptos::prelude::*;

use bar::Bar;
use form::Fields;
pub use ids::{DATA_ID, GRID_DATA_ID, GRID_ROOT_ID, ROOT_ID};
use item::ItemPane;
use notices::{Alerts, Notices};
use outline::Outline;
use proof::Proof;
use side::Side;
use state::Editor;
use templates::TemplateChoice;

/// Drawn anew for each record, so that nothing of the last one can stay.
#[component]
fn EditorPage(editor: Editor) -> impl IntoView {
    let record_id = move || [editor.data.read().id];
    view! {
        <For each=record_id key=|id| *id let:_id>
            <div class="editor" class:wide-item=move || editor.is_item_wide.get()>
                <div class="editor-head">
                    <Bar editor />
                    <Alerts editor />
                </div>
                <div class="editor-columns">
                    <section class="form" aria-label="Fields">
                        <Notices editor />
                        <TemplateChoice editor />
                        <Outline editor />
                        <Fields editor />
                    </section>
                    <div class="beside">
                        <ItemPane editor />
                        <Side editor />
                    </div>
                </div>
            </div>
        </For>
        <Proof editor />
        <div class="unseen" role="status">
            {move || editor.announcement.get()}
        </div>
    }
}

#[cfg(feature = "ssr")]
pub fn render(data: cardwright_model::EditorData) -> String {
    Owner::new().with(|| view! { <EditorPage editor=Editor::new(data) /> }.to_html())
}

/// Takes over the editor that the server rendered, if this page has one.
#[cfg(feature = "hydrate")]
pub fn hydrate() {
    use crate::browser::{element, elements, property, value_of};

    let data = element(DATA_ID).and_then(|script| serde_json::from_str(&script.text_content()?).ok());
    let Some((root, data)) = element(ROOT_ID).zip(data) else { return };
    // People start typing before this code has arrived.
    let early = elements("[data-row]").into_iter().filter_map(|input| {
        let served = property(&input, "defaultValue").as_string()?;
        Some((input.get_attribute("data-row")?.parse().ok()?, value_of(&input))).filter(|(_, typed)| *typed != served)
    });
    let early: Vec<(u32, String)> = early.collect();
    let (sender, made) = std::sync::mpsc::channel();
    let mounted = leptos::mount::hydrate_from(root.clone(), move || {
        let editor = Editor::new(data);
        keys::follow_due_keys(editor);
        Effect::new(move || drop(root.set_attribute("data-ready", &editor.typed_ahead.read().is_none().to_string())));
        let _ = sender.send(editor);
        view! { <EditorPage editor /> }
    });
    mounted.forget();
    if let Ok(editor) = made.try_recv() {
        editor.start(early);
        events::listen_for(editor);
    }
}

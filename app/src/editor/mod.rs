//! The record editor: the one page that a cataloger spends the day on.

mod combobox;
mod field;
mod findings;
mod header;
mod history;
mod hub;
mod keyboard;
mod outline;
mod review;
mod rows;
mod saving;
mod side;
mod state;
mod value;

use leptos::prelude::*;

use cardwright_model::EditorData;
use state::Editor;

pub const ROOT_ID: &str = "editor";
pub const DATA_ID: &str = "editor-data";

fn page(editor: Editor) -> AnyView {
    view! {
        <div class="editor">
            {header::header(editor)}
            <div class="editor-columns">
                <section class="form" aria-label="Fields">
                    {header::notices(editor)} {outline::outline(editor)} {field::fields(editor)}
                </section>
                {side::side(editor)}
            </div>
            <div class="unseen" role="status">{move || editor.announcement.get()}</div>
        </div>
    }
    .into_any()
}

#[cfg(feature = "ssr")]
pub fn render(data: EditorData) -> String {
    Owner::new().with(|| page(Editor::new(data)).to_html())
}

/// Takes over the editor that the server rendered, if this page has one.
#[cfg(feature = "hydrate")]
pub fn hydrate() {
    use crate::browser::{element, elements, value_of};

    let data = element(DATA_ID).and_then(|script| serde_json::from_str::<EditorData>(&script.text_content()?).ok());
    let Some((root, data)) = element(ROOT_ID).zip(data) else { return };
    // People start typing before this code has arrived.
    let early = elements("[data-row]").into_iter().filter_map(|input| {
        let served = js_sys::Reflect::get(&input, &"defaultValue".into()).ok()?.as_string()?;
        Some((input.get_attribute("data-row")?.parse().ok()?, value_of(&input))).filter(|(_, typed)| *typed != served)
    });
    let early: Vec<(u32, String)> = early.collect();
    let (sender, made) = std::sync::mpsc::channel();
    leptos::mount::hydrate_from(root.clone(), move || {
        let editor = Editor::new(data);
        let _ = sender.send(editor);
        page(editor)
    })
    .forget();
    if let Ok(editor) = made.try_recv() {
        editor.resume(early);
        keyboard::listen(editor);
        let _ = root.set_attribute("data-ready", "true");
    }
}

//! The editor's top bar.

use cardwright_core::compound::Structure;
use cardwright_core::text::thousands;
use cardwright_core::workflow::{Counts, Standing, State};
use cardwright_model::{Action, Purpose, Reach};
use leptos::prelude::*;

use super::buttons::{ActionButton, Button, Tool};
use super::commands::Command;
use super::keys::{close_menus, press};
use super::state::{Editor, SaveState};
use super::templates::TemplateMenu;
use crate::widgets::{FindingCounts, StandingTags, title_or_blank};

#[component]
pub fn Bar(editor: Editor) -> impl IntoView {
    let title = Memo::new(move |_| title_or_blank(editor.record.read().name().unwrap_or_default()));
    let counts = Memo::new(move |_| {
        Counts::of(editor.shown.read().iter().filter(|located| located.is_fault()).map(|located| &located.finding))
    });
    let reach = Memo::new(move |_| editor.server.read().reach);
    let standing = Memo::new(move |_| editor.server.read().standing.clone());
    view! {
        <div class="editor-bar">
            <div class="editor-title">
                <Trail editor />
                <h1 dir="auto">{move || title.get()}</h1>
            </div>
            <div class="editor-status">
                {move || standing.with(|standing| view! { <StandingTags standing reach=reach.get() /> })}
                {move || view! { <FindingCounts errors=counts.get().errors warnings=counts.get().warnings /> }}
                <SaveMark editor />
            </div>
            <div class="buttons">
                {move || {
                    Some(standing.get())
                        .filter(|standing| !standing.deleted && editor.purpose() != Purpose::Reading)
                        .map(|standing| view! { <Actions editor standing reach=reach.get() /> })
                }}
            </div>
        </div>
    }
}

#[component]
fn Trail(editor: Editor) -> impl IntoView {
    let data = editor.data.get_untracked();
    let id = data.id;
    let place = move || {
        let run = editor.page.run.read();
        let run = run.as_ref().filter(|run| run.has_start)?;
        let at = run.ids.iter().position(|other| *other == id)?;
        let more = if run.has_end { "" } else { "more than " };
        Some(view! {
            <span id="place" class="quiet">
                {format!("{} of {more}{}", thousands(at as i64 + 1), thousands(run.ids.len() as i64))}
            </span>
        })
    };
    let is_working = data.purpose == Purpose::Working;
    let across = if is_working { "Your work" } else { "Review" };
    let queue = (data.reviewing || is_working).then(|| view! { <a href=data.list_url.clone()>{across}</a> });
    let list_url = if queue.is_some() { data.collection_url } else { data.list_url };
    let previous = move || {
        editor.neighbour_url(false).map(|url| {
            view! {
                <a href=url rel="prev" title="Alt+P">
                    "← Previous"
                </a>
            }
        })
    };
    let next = move || {
        editor.neighbour_url(true).map(|url| {
            view! {
                <a href=url rel="next" title="Alt+N">
                    "Next →"
                </a>
            }
        })
    };
    view! {
        <nav aria-label="Place" class="trail">
            {queue}
            <a class="home" href=list_url>
                {data.collection_name}
            </a>
            {previous}
            {place}
            {next}
        </nav>
    }
}

#[component]
pub fn SaveMark(editor: Editor) -> impl IntoView {
    let said = Memo::new(move |_| match editor.save_state.get() {
        SaveState::Failed(_) => ("unsaved", "Not saved"),
        _ if !editor.conflicts.read().is_empty() => ("unsaved", "Not all saved"),
        _ if !editor.page.held.read().text().is_empty() => ("saving", "Not saved yet"),
        SaveState::Saving => ("saving", "Saving…"),
        SaveState::Saved if editor.server.read().is_unbegun() => ("saving", "New"),
        SaveState::Saved => ("saved", "Saved"),
    });
    view! {
        <span id="save-state" class=move || format!("save-state {}", said.get().0)>
            {move || said.get().1}
        </span>
    }
}

#[component]
pub fn UndoButtons(editor: Editor) -> impl IntoView {
    let can_undo = Memo::new(move |_| editor.undo.read().last_done().is_some());
    let can_redo = Memo::new(move |_| editor.undo.read().last_undone().is_some());
    view! {
        {move || {
            view! {
                <Tool
                    sign="↶"
                    label="Undo".into()
                    shortcut="Ctrl+Z"
                    repeats=true
                    tabbable=true
                    disabled=!can_undo.get()
                    on_press=move || editor.undo(false)
                />
            }
        }}
        {move || {
            view! {
                <Tool
                    sign="↷"
                    label="Redo".into()
                    shortcut="Ctrl+Shift+Z"
                    repeats=true
                    tabbable=true
                    disabled=!can_redo.get()
                    on_press=move || editor.undo(true)
                />
            }
        }}
    }
}

#[component]
fn Actions(editor: Editor, standing: Standing, reach: Option<Reach>) -> impl IntoView {
    let supervises = editor.supervises();
    let may_submit = matches!(standing.state, State::Draft | State::ChangesRequested) || standing.assignee.is_some();
    let submit = may_submit.then(|| {
        view! { <ActionButton editor action=Action::Submit label="Submit" class=if supervises { "" } else { "primary" } /> }
    });
    let approve = (supervises && (standing.state != State::Approved || reach == Some(Reach::Differs))).then(|| {
        view! { <ActionButton editor action=Action::Approve label="Approve" class="primary" /> }
    });
    let comment = move || {
        press(editor, &Command::Comment);
    };
    view! {
        <UndoButtons editor />
        {submit}
        <Button label=if supervises { "Send back…" } else { "Ask…" } shortcut="Alt+C" on_press=comment />
        {approve}
        <MoreMenu editor standing />
    }
}

#[component]
fn MoreMenu(editor: Editor, standing: Standing) -> impl IntoView {
    let submit_and_start = move || {
        close_menus();
        editor.submit_and_start_another();
    };
    let withholding = if standing.withheld { "Release for harvesting" } else { "Withhold from harvesting" };
    let supervised = editor.supervises().then(|| {
        view! {
            <ActionButton editor action=Action::MakeTemplate label="Use as the collection's defaults" />
            <ActionButton
                editor
                action=Action::Withhold {
                    withheld: !standing.withheld,
                }
                label=withholding
            />
        }
    });
    let make = |structure: Option<Structure>| {
        let label = format!("Make it a {}", structure.map_or("single item", Structure::label).to_lowercase());
        view! { <ActionButton editor action=Action::Structure { structure } label /> }
    };
    let structures = Structure::ALL.map(Some).into_iter().chain([None]);
    let structures = structures.filter(|structure| standing.page_of.is_none() && *structure != standing.structure);
    view! {
        <details class="menu" id="more">
            <summary>"More"</summary>
            <div>
                <Button label="Submit and start another" shortcut="Alt+O" on_press=submit_and_start />
                <ActionButton editor action=Action::StartAnother label="Save and start another like it" />
                <ActionButton editor action=Action::Duplicate label="Duplicate" />
                {supervised}
                <hr />
                <TemplateMenu editor />
                <hr />
                {structures.map(make).collect_view()}
                <ActionButton editor action=Action::Delete label="Delete" class="danger" />
            </div>
        </details>
    }
}

//! The editor's top bar, and the notices above the form.

use cardwright_core::compound::Structure;
use cardwright_core::workflow::{CommentKind, Counts, State};
use leptos::prelude::*;

use super::saving::SaveState;
use super::side::Tab;
use super::state::Editor;
use crate::browser::net::NetError;
use crate::browser::{element, focus};
use crate::widgets::{self, each, link};
use cardwright_model::Action;

pub fn button(class: &'static str, label: impl Into<String>, click: impl Fn() + 'static) -> AnyView {
    view! { <button type="button" class=class on:click=move |_| click()>{label.into()}</button> }.into_any()
}

pub fn action(editor: Editor, class: &'static str, label: impl Into<String>, action: Action) -> AnyView {
    button(class, label, move || {
        element("more").map(|menu| menu.remove_attribute("open"));
        editor.act(action.clone());
    })
}

pub fn header(editor: Editor) -> AnyView {
    let data = editor.data.get_value();
    let title =
        Memo::new(move |_| editor.record.with(|record| widgets::title_or_blank(record.title().unwrap_or_default())));
    let counts = Memo::new(move |_| {
        editor
            .shown
            .with(|shown| Counts::of(shown.iter().filter(|located| !located.is_waived).map(|located| &located.finding)))
    });
    let standing = Memo::new(move |_| editor.server.with(|server| server.standing.clone()));
    view! {
        <div class="editor-bar">
            <div class="editor-title">
                <nav aria-label="Place" class="trail">
                    {data.reviewing.then(|| link(data.list_url.clone(), "Queue"))}
                    {link(if data.reviewing { data.collection_url } else { data.list_url }, data.collection_name)}
                    {data.previous_url.map(|url| link(url, "← Previous"))}
                    {data.next_url.map(|url| link(url, "Next →"))}
                </nav>
                <h1>{move || title.get()}</h1>
            </div>
            <div class="editor-status">
                {move || standing.with(widgets::standing_tags)}
                {move || counts.with(|counts| widgets::counts(counts.errors, counts.warnings))}
                {save_state(editor)}
            </div>
            <div class="buttons">{move || standing.with(|standing| (!standing.deleted).then(|| actions(editor, standing)))}</div>
        </div>
    }
    .into_any()
}

fn save_state(editor: Editor) -> AnyView {
    let said = Memo::new(move |_| match editor.save_state.get() {
        SaveState::Failed(_) => ("unsaved", "Not saved"),
        _ if !editor.conflicts.with(Vec::is_empty) => ("unsaved", "Not all saved"),
        SaveState::Saving => ("saving", "Saving…"),
        SaveState::Saved => ("saved", "Saved"),
    });
    view! { <span id="save-state" class=move || format!("save-state {}", said.get().0)>{move || said.get().1}</span> }
        .into_any()
}

fn actions(editor: Editor, standing: &cardwright_core::workflow::Standing) -> AnyView {
    let supervises = editor.supervises();
    let may_submit = matches!(standing.state, State::Draft | State::ChangesRequested);
    let comment = move || {
        editor.tab.set(Tab::Review);
        focus(super::review::COMMENT_ID.into());
    };
    let structures = Structure::ALL
        .into_iter()
        .filter(|structure| standing.page_of.is_none() && standing.structure != Some(*structure));
    let more = [
        Some(action(editor, "", "Save and start another like it", Action::StartAnother)),
        Some(action(editor, "", "Duplicate", Action::Duplicate)),
        supervises.then(|| action(editor, "", "Use as the collection's template", Action::MakeTemplate)),
        supervises.then(|| {
            action(
                editor,
                "",
                if standing.withheld { "Release for harvesting" } else { "Withhold from harvesting" },
                Action::Withhold { withheld: !standing.withheld },
            )
        }),
    ];
    let make = |structure: Structure| {
        action(
            editor,
            "",
            format!("Make it a {}", structure.label().to_lowercase()),
            Action::Structure { structure: Some(structure) },
        )
    };
    view! {
        {may_submit.then(|| action(editor, if supervises { "" } else { "primary" }, "Submit", Action::Submit))}
        {button("", if supervises { "Send back…" } else { "Ask…" }, comment)}
        {(supervises && standing.state != State::Approved).then(|| action(editor, "primary", "Approve", Action::Approve))}
        <details class="menu" id="more">
            <summary>"More"</summary>
            <div>
                {each(more.into_iter().flatten(), |item| item)}
                <hr />
                {each(structures, make)}
                {(standing.structure.is_some() && standing.page_of.is_none()).then(|| action(editor, "", "Make it a single item", Action::Structure { structure: None }))}
                <hr />
                {action(editor, "danger", "Delete", Action::Delete)}
            </div>
        </details>
    }
    .into_any()
}

pub fn notices(editor: Editor) -> AnyView {
    let failure =
        Memo::new(move |_| if let SaveState::Failed(error) = editor.save_state.get() { Some(error) } else { None });
    let unsaved = move || {
        failure.get().map(|error| {
            let next = match error {
                NetError::Refused(_) => "Your text is kept in this browser.",
                _ => "Your text is kept in this browser, and will be saved as soon as it can be.",
            };
            let sign_in = (error == NetError::SignedOut)
                .then(|| view! { <a href="/sign-in" target="_blank">"Sign in again in a new tab"</a> });
            view! { <p class="notice bad">{format!("Not saved: {error}. {next} ")} {sign_in}</p> }
        })
    };
    let message = move || {
        editor
            .message
            .get()
            .map(|(failed, text)| view! { <p class=if failed { "notice bad" } else { "notice" }>{text}</p> })
    };
    let clashes = move || {
        let fields: Vec<String> = editor
            .conflicts
            .with(|conflicts| conflicts.iter().map(|conflict| editor.profile().label(&conflict.field)).collect());
        (!fields.is_empty()).then(|| view! { <p class="notice bad">{format!("Someone else changed {} too. Choose a version there.", fields.join(" and "))}</p> })
    };
    let standing = Memo::new(move |_| editor.server.with(|server| server.standing.clone()));
    let state = move || {
        let standing = standing.get();
        let general = standing
            .comments
            .into_iter()
            .filter(|comment| comment.open && comment.field.is_none() && comment.kind == CommentKind::SentBack);
        view! {
            {standing.deleted.then(|| view! { <p class="notice">"This record is in the bin. " {action(editor, "", "Restore it", Action::Undelete)}</p> })}
            {each(general, |comment| view! { <p class="notice">{format!("{} sent this back: “{}”", comment.by, comment.text)}</p> }.into_any())}
        }
    };
    let last_step = Memo::new(move |_| editor.steps.with(|steps| steps.last().map(|step| step.label.clone())));
    let undo = move || {
        last_step.get().map(|label| view! {
            <div class="toast">{label} {button("", "Undo", move || editor.undo())} {button("plain", "Dismiss", move || editor.steps.set(Vec::new()))}</div>
        })
    };
    view! { <div class="alerts" role="alert">{unsaved} {clashes} {message}</div> {state} {undo} }.into_any()
}

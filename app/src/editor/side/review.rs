//! Comments, flags, waivers, and what has changed since a supervisor last looked.

use cardwright_core::merge::differences;
use cardwright_core::workflow::{Comment, CommentKind, Waiver};
use cardwright_model::{Action, Baseline};
use leptos::prelude::*;

use super::parts::{Fetched, FindingLine, LocalTime, tab_id};
use crate::browser::{focus, value_by_id};
use crate::editor::buttons::{ActionButton, Button};
use crate::editor::ids::{COMMENT_ID, RECIPIENT_ID};
use crate::editor::page::Tab;
use crate::editor::state::{Editor, Focus, Located};
use crate::widgets::{Differences, Tag, textarea_markup};

#[component]
pub fn Review(editor: Editor) -> impl IntoView {
    let findings = Memo::new(move |_| {
        editor.shown.read().iter().filter(|located| !located.is_note()).cloned().collect::<Vec<_>>()
    });
    let comments = Memo::new(move |_| editor.server.read().standing.comments.clone());
    let faults = move || {
        if findings.read().is_empty() {
            return view! { <p class="quiet">"None."</p> }.into_any();
        }
        let item = |(index, located): (usize, Located)| {
            view! {
                <li>
                    <FindingLine editor located=located.clone() />
                    <Waiving editor index located />
                </li>
            }
        };
        view! { <ul class="summary">{findings.get().into_iter().enumerate().map(item).collect_view()}</ul> }.into_any()
    };
    let changes = Callback::new(move |baseline| view! { <Changes editor baseline /> }.into_any());
    let discussion = move || {
        comments
            .get()
            .into_iter()
            .enumerate()
            .map(|(index, comment)| view! { <CommentBox editor index comment /> })
            .collect_view()
    };
    view! {
        <h2>"Errors and warnings"</h2>
        {faults}
        <div>
            <Fetched editor page="/baseline" show=changes />
        </div>
        <h2>"Comments"</h2>
        <div>{discussion}</div>
        <CommentForm editor />
    }
}

#[component]
fn Changes(editor: Editor, baseline: Baseline) -> impl IntoView {
    let Baseline { heading, record } = baseline;
    let changes = Memo::new(move |_| differences(&record, &editor.record.read(), &editor.profile()));
    let shown = move || match changes.get() {
        differences if differences.is_empty() => view! { <p class="quiet">"Nothing has changed."</p> }.into_any(),
        differences => view! { <Differences differences /> }.into_any(),
    };
    view! {
        <h2 class="spaced">{heading}</h2>
        {shown}
    }
}

#[component]
fn Waiving(editor: Editor, index: usize, located: Located) -> impl IntoView {
    let finding = located.finding;
    let standing =
        editor.server.read_untracked().standing.waivers.iter().find(|waiver| waiver.covers(&finding)).cloned();
    if let Some(waiver) = standing {
        let said = format!("{}: “{}” ", waiver.by, waiver.reason);
        let take_back = editor.supervises().then(
            || view! { <ActionButton editor action=Action::Unwaive { waiver } class="plain" label="Take back" /> },
        );
        return view! { <p class="quiet">{said} {take_back}</p> }.into_any();
    }
    let reason_id = move || format!("reason-{index}");
    let waive = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        editor.act(Action::Waive { waiver: Waiver::of(&finding, &value_by_id(&reason_id()), "") });
        focus(tab_id(Tab::Review));
    };
    let form = view! {
        <details class="waive">
            <summary>"Waive…"</summary>
            <form class="inline" on:submit=waive>
                <input id=reason_id() required dir="auto" aria-label="Reason" placeholder="Reason" />
                <button>"Waive"</button>
            </form>
        </details>
    };
    editor.supervises().then_some(form).into_any()
}

#[component]
fn CommentBox(editor: Editor, index: usize, comment: Comment) -> impl IntoView {
    let Comment { kind, field, text, by, at, open } = comment;
    let tag = match (kind, open) {
        (CommentKind::Flag, true) => Some(("flag", "Question")),
        (CommentKind::Flag, false) => Some(("quiet", "Answered")),
        (CommentKind::SentBack, true) => Some(("changes_requested", "Sent back")),
        (CommentKind::SentBack, false) => Some(("quiet", "Sent back")),
        (CommentKind::Assigned, _) => Some(("quiet", "Assigned")),
        (CommentKind::Remark, _) => None,
    };
    let about = field.map(|id| format!(" on {}", editor.label(&id)));
    let resolve = (open && kind == CommentKind::Flag).then(|| {
        view! { <ActionButton editor action=Action::Resolve { comment: index } class="plain" label="Resolve" /> }
    });
    view! {
        <div class="comment">
            <p>
                {tag.map(|(tone, text)| view! { <Tag tone text /> })} " " <b>{by}</b> {about} " " <LocalTime utc=at />
            </p>
            <p class="version" dir="auto">
                {text}
            </p>
            {resolve}
        </div>
    }
}

#[component]
fn CommentForm(editor: Editor) -> impl IntoView {
    let worker = |snapshot: &cardwright_model::Snapshot| snapshot.standing.assignee.or(snapshot.standing.owner);
    let is_nobodys = {
        // People are offered only where it had nobody when it was opened, or somebody who has left.
        let opened = editor.data.with_untracked(|data| (!data.people.is_empty()).then(|| worker(&data.snapshot)));
        Memo::new(move |_| opened == Some(worker(&editor.server.read())))
    };
    let send = move |kind: CommentKind| {
        let field = Some(editor.comment_field.get_untracked()).filter(|id| !id.is_empty());
        let text = value_by_id(COMMENT_ID);
        editor.act(match kind {
            CommentKind::Flag => Action::Flag { field, text },
            CommentKind::SentBack => match value_by_id(RECIPIENT_ID).parse() {
                Ok(person) => Action::SendBackTo { person, field, text },
                Err(_) => Action::SendBack { field, text },
            },
            CommentKind::Remark | CommentKind::Assigned => Action::Remark { field, text },
        });
    };
    let comment_box = NodeRef::<leptos::html::Textarea>::new();
    editor.on_focus_request(move |wanted| {
        *wanted == Focus::Comment && comment_box.get().is_some_and(|textarea| textarea.focus().is_ok())
    });
    let supervises = editor.supervises();
    let on_key = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Enter" && (event.ctrl_key() || event.meta_key()) {
            send(if supervises { CommentKind::SentBack } else { CommentKind::Flag });
            let lacks_recipient = supervises && is_nobodys.get_untracked() && value_by_id(RECIPIENT_ID).is_empty();
            if !lacks_recipient && !value_by_id(COMMENT_ID).trim().is_empty() {
                editor.last_row.get_value().into_iter().for_each(|row| editor.keep_focus_in(row));
            }
        }
    };
    let slots = Memo::new(move |_| editor.form.read().slots(&editor.profile()));
    let option = move |id: String| {
        let label = if id.is_empty() { "The whole record".into() } else { editor.label(&id) };
        let value = id.clone();
        view! {
            <option value=value prop:selected=move || *editor.comment_field.read() == id>
                {label}
            </option>
        }
    };
    let recipient = move || {
        let person = |(id, name): (i64, String)| view! { <option value=id.to_string()>{name}</option> };
        (supervises && is_nobodys.get()).then(|| {
            view! {
                <label>
                    "No cataloger has this record. To send it back, choose one" <select id=RECIPIENT_ID>
                        <option value="">"Choose…"</option>
                        {editor.data.read().people.clone().into_iter().map(person).collect_view()}
                    </select>
                </label>
            }
        })
    };
    view! {
        <div class="stack">
            <label>
                "About"
                <select id="comment-field" on:change=move |event| editor.comment_field.set(event_target_value(&event))>
                    {move || [String::new()].into_iter().chain(slots.get()).map(option).collect_view()}
                </select>
            </label>
            <label>
                "Comment"
                <textarea
                    node_ref=comment_box
                    id=COMMENT_ID
                    rows="3"
                    dir="auto"
                    inner_html=textarea_markup(&editor.comment_text.get_value())
                    on:keydown=on_key
                    on:input=move |_| editor.comment_text.set_value(value_by_id(COMMENT_ID))
                ></textarea>
            </label>
            {recipient}
            <div class="buttons">
                {supervises
                    .then(|| {
                        view! {
                            <Button class="primary" label="Send back" on_press=move || send(CommentKind::SentBack) />
                        }
                    })}
                <Button
                    class=if supervises { "" } else { "primary" }
                    label="Flag with a question"
                    on_press=move || send(CommentKind::Flag)
                /> <Button label="Add comment" on_press=move || send(CommentKind::Remark) />
            </div>
            <p class="quiet small">
                <kbd>"Ctrl+Enter"</kbd>
                " does the same as the first button."
            </p>
        </div>
    }
}

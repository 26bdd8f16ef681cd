//! Comments, flags, waivers, and what has changed since the last approval.

use cardwright_core::Severity;
use cardwright_core::workflow::{Comment, CommentKind, Waiver};
use leptos::prelude::*;

use super::findings::summary_line;
use super::header::{action, button};
use super::state::{Editor, Located};
use crate::browser::{focus, go, set_value, value_by_id};
use crate::widgets::{differences, each, tag, textarea_markup};
use cardwright_model::Action;

pub const COMMENT_ID: &str = "comment";

pub fn review(editor: Editor) -> AnyView {
    let findings = Memo::new(move |_| {
        editor.shown.with(|shown| {
            shown.iter().filter(|located| located.finding.severity > Severity::Note).cloned().collect::<Vec<_>>()
        })
    });
    let comments = Memo::new(move |_| editor.server.with(|server| server.standing.comments.clone()));
    let changes = Memo::new(move |_| {
        editor.server.with(|server| {
            let approved = server.approved.as_ref()?;
            Some(editor.record.with(|record| cardwright_core::merge::differences(approved, record, &editor.profile())))
        })
    });
    view! {
        <h2>"Errors and warnings"</h2>
        {move || match findings.get() {
            findings if findings.is_empty() => view! { <p class="quiet">"None."</p> }.into_any(),
            findings => view! { <ul class="summary">{each(findings.into_iter().enumerate(), |(index, located)| waivable(editor, index, located))}</ul> }.into_any(),
        }}
        <h2>"Since the last approval"</h2>
        {move || match changes.get() {
            None => view! { <p class="quiet">"It has never been approved."</p> }.into_any(),
            Some(changes) if changes.is_empty() => view! { <p class="quiet">"Nothing has changed."</p> }.into_any(),
            Some(changes) => differences(changes),
        }}
        <h2>"Comments"</h2>
        <div>{move || each(comments.get().into_iter().enumerate(), |(index, one)| comment(editor, index, one))}</div>
        {comment_form(editor)}
    }
    .into_any()
}

fn waivable(editor: Editor, index: usize, located: Located) -> AnyView {
    let standing = editor.server.with_untracked(|server| {
        server.standing.waivers.iter().find(|waiver| waiver.covers(&located.finding)).cloned()
    });
    let (id, finding) = (format!("reason-{index}"), located.finding.clone());
    let control = match standing {
        Some(waiver) => view! {
            <p class="quiet">
                {format!("{}: “{}” ", waiver.by, waiver.reason)}
                {editor.supervises().then(|| action(editor, "plain", "Take back", Action::Unwaive { waiver }))}
            </p>
        }
        .into_any(),
        None if editor.supervises() => {
            let reason = id.clone();
            let waive = move |event: web_sys::SubmitEvent| {
                event.prevent_default();
                editor.act(Action::Waive { waiver: Waiver::of(&finding, &value_by_id(&reason), "") });
                focus("tab-3".into());
            };
            view! {
                <details class="waive">
                    <summary>"Waive…"</summary>
                    <form class="inline" on:submit=waive><input id=id required aria-label="Reason" placeholder="Reason" /><button>"Waive"</button></form>
                </details>
            }
            .into_any()
        }
        None => ().into_any(),
    };
    view! { <li>{summary_line(editor, &located)} {control}</li> }.into_any()
}

fn comment(editor: Editor, index: usize, comment: Comment) -> AnyView {
    let kind = match (comment.kind, comment.open) {
        (CommentKind::Flag, true) => Some(("flag", "Question")),
        (CommentKind::Flag, false) => Some(("quiet", "Answered")),
        (CommentKind::SentBack, open) => Some((if open { "changes_requested" } else { "quiet" }, "Sent back")),
        (CommentKind::Remark, _) => None,
    };
    let about = comment.field.map(|id| format!(" on {}", editor.profile().label(&id)));
    view! {
        <div class="comment">
            <p>{kind.map(|(class, label)| tag(class, label))} " " <b>{comment.by}</b> {about} " " <span class="quiet">{comment.at}</span></p>
            <p class="version">{comment.text}</p>
            {(comment.open && comment.kind == CommentKind::Flag).then(|| action(editor, "plain", "Resolve", Action::Resolve { comment: index }))}
        </div>
    }
    .into_any()
}

fn comment_form(editor: Editor) -> AnyView {
    let send = move |make: fn(Option<String>, String) -> Action| {
        let action =
            make(Some(editor.comment_field.get_untracked()).filter(|id| !id.is_empty()), value_by_id(COMMENT_ID));
        let next = editor.data.with_value(|data| {
            (data.reviewing && matches!(action, Action::SendBack { .. }))
                .then(|| data.next_url.clone().unwrap_or(data.list_url.clone()))
        });
        editor.act_then(action, move |_| {
            editor.comment_text.set_value(String::new());
            set_value(COMMENT_ID, "");
            editor.announce("Sent.");
            next.inspect(|url| go(url));
        });
    };
    let (flag, send_back): (fn(_, _) -> _, fn(_, _) -> _) =
        (|field, text| Action::Flag { field, text }, |field, text| Action::SendBack { field, text });
    let on_key = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Enter" && (event.ctrl_key() || event.meta_key()) {
            send(if editor.supervises() { send_back } else { flag });
        }
    };
    let slots = Memo::new(move |_| editor.rows.with(|rows| rows.slots(&editor.profile())));
    let option = move |id: String| {
        let (label, own) =
            (if id.is_empty() { "The whole record".into() } else { editor.profile().label(&id) }, id.clone());
        view! { <option value=id prop:selected=move || editor.comment_field.with(|chosen| *chosen == own)>{label}</option> }.into_any()
    };
    view! {
        <div class="stack">
            <label>
                "About"
                <select id="comment-field" on:change=move |_| editor.comment_field.set(value_by_id("comment-field"))>
                    {move || each([String::new()].into_iter().chain(slots.get()), option)}
                </select>
            </label>
            <label>
                "Comment"
                <textarea id=COMMENT_ID rows="3" inner_html=textarea_markup(&editor.comment_text.get_value()) on:keydown=on_key
                    on:input=move |_| editor.comment_text.set_value(value_by_id(COMMENT_ID))></textarea>
            </label>
            <div class="buttons">
                {editor.supervises().then(|| button("primary", "Send back", move || send(send_back)))}
                {button(if editor.supervises() { "" } else { "primary" }, "Flag with a question", move || send(flag))}
                {button("", "Add comment", move || send(|field, text| Action::Remark { field, text }))}
            </div>
            <p class="quiet small"><kbd>"Ctrl+Enter"</kbd> " presses the first of these."</p>
        </div>
    }
    .into_any()
}

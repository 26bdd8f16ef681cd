//! What stands above the form: what has gone wrong, and what others have said of the record.

use cardwright_core::merge::differences;
use cardwright_core::workflow::{Comment, CommentKind};
use cardwright_model::{Action, Snapshot};
use leptos::prelude::*;

use super::buttons::{ActionButton, Tool};
use super::state::{Editor, Message, SaveState};
use crate::browser::net::NetError;

#[component]
fn Unsaved(error: NetError) -> impl IntoView {
    let next = match error {
        NetError::Refused(_) => "Your text is kept in this browser.",
        _ => "Your text is kept in this browser, and will be saved as soon as it can be.",
    };
    let sign_in = (error == NetError::SignedOut).then(|| {
        view! {
            <a href="/sign-in" target="_blank">
                "Sign in again in a new tab"
            </a>
        }
    });
    view! { <p class="notice bad">{format!("Not saved: {error}. {next} ")} {sign_in}</p> }
}

/// These stay in view with the bar.
#[component]
pub fn Alerts(editor: Editor) -> impl IntoView {
    let failure = Memo::new(move |_| match editor.save_state.get() {
        SaveState::Failed(error) => Some(error),
        SaveState::Saved | SaveState::Saving => None,
    });
    let clashing = Memo::new(move |_| {
        editor.conflicts.read().iter().map(|conflict| editor.label(&conflict.field)).collect::<Vec<_>>()
    });
    let clashes = move || {
        let fields = Some(clashing.get().join(" and ")).filter(|fields| !fields.is_empty())?;
        let said = format!("{fields} was changed elsewhere too. Choose a version there; Alt+T reaches the buttons.");
        Some(view! { <p class="notice bad">{said}</p> })
    };
    let message = move || {
        let Message { text, is_bad, link } = editor.message.get()?;
        Some(view! {
            <p class=if is_bad { "notice spread bad" } else { "notice spread" }>
                <span>{text} " " {link.map(|link| view! { <a href=link>"Open it"</a> })}</span>
                <Tool
                    sign="×"
                    label="Dismiss".into()
                    shortcut=""
                    tabbable=true
                    on_press=move || editor.message.set(None)
                />
            </p>
        })
    };
    view! {
        <div class="alerts" role="alert">
            {move || failure.get().map(|error| view! { <Unsaved error /> })}
            {clashes}
            {message}
        </div>
    }
}

#[component]
pub fn Notices(editor: Editor) -> impl IntoView {
    let is_general =
        |comment: &&Comment| comment.open && comment.field.is_none() && comment.kind == CommentKind::SentBack;
    let comments = Memo::new(move |_| {
        editor.server.read().standing.comments.iter().filter(is_general).cloned().collect::<Vec<_>>()
    });
    let is_deleted = Memo::new(move |_| editor.server.read().standing.deleted);
    let would_return =
        move || editor.server.with(|server| server.standing.approved.is_some() && !server.standing.withheld);
    let waiting = Memo::new(move |_| {
        let Snapshot { standing, approved, .. } = &*editor.server.read();
        let (approved, profile) = (approved.as_ref()?, editor.profile());
        let kept_back = differences(&standing.exposure.limit(approved, &profile), approved, &profile);
        let labels: Vec<String> = kept_back.into_iter().map(|difference| difference.label).collect();
        (!labels.is_empty()).then(|| labels.join(", "))
    });
    let waiting = move || {
        waiting.get().map(|labels| view! {
            <p class="notice">
                {format!(
                    "Kept back when this record was approved, but harvested now: {labels}. Approving it again makes that public.",
                )}
            </p>
        })
    };
    let in_bin = move || {
        is_deleted.get().then(|| {
            view! {
                <p class="notice">
                    "This record is in the bin. "
                    {would_return().then_some("Restoring it gives harvesters its approved version again. ")}
                    <ActionButton editor action=Action::Undelete label="Restore it" />
                </p>
            }
        })
    };
    let sent_back = |comment: Comment| {
        view! { <p class="notice">{comment.by} " sent this back: “" <bdi>{comment.text}</bdi> "”"</p> }
    };
    let stranded = |(id, title): (i64, String)| {
        view! {
            <p class="notice">
                "This browser has unsaved text for " <a href=format!("/records/{id}") dir="auto">
                    {title}
                </a> ". Open that record to save it."
            </p>
        }
    };
    view! {
        {in_bin}
        {waiting}
        {move || comments.get().into_iter().map(sent_back).collect_view()}
        {move || editor.stranded.get().into_iter().map(stranded).collect_view()}
    }
}

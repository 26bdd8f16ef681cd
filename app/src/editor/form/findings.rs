//! Findings, under the values that they are about.

use cardwright_core::Fix;
use cardwright_core::text::shorten;
use cardwright_model::Action;
use leptos::prelude::*;

use crate::browser::focus_first;
use crate::editor::buttons::Button;
use crate::editor::state::{Editor, Focus, Located};
use crate::widgets::{SeverityMark, Tag};

/// The findings under one row, or with `None` those on the field as a whole.
#[component]
pub fn FindingsAt(editor: Editor, field_id: StoredValue<String>, row: Option<u32>) -> impl IntoView {
    let is_here = move |located: &&Located| {
        located.row == row
            && !located.is_gap()
            && located.slot == *field_id.read_value()
            && (!located.folds_away() || editor.unfolded.read().notes.contains(&located.slot))
    };
    let own = Memo::new(move |_| editor.shown.read().iter().filter(is_here).cloned().collect::<Vec<_>>());
    move || own.get().into_iter().map(|located| view! { <FindingBox editor located /> }).collect_view()
}

#[component]
fn FindingBox(editor: Editor, located: Located) -> impl IntoView {
    let own = Focus::Fixes(located.key());
    let frame = NodeRef::<leptos::html::Div>::new();
    editor.on_focus_request(move |wanted| {
        *wanted == own && frame.get().inspect(|frame| focus_first(frame, ".fix")).is_some()
    });
    let Located { finding, slot, row, is_waived } = located;
    let box_text = row.and_then(|id| editor.row(id)).map(|row| row.value.text.trim().to_owned());
    let part = finding.value.as_deref().map(str::trim).filter(|part| Some(*part) != box_text.as_deref());
    let part = part.map(|part| {
        view! {
            "“"
            <bdi>{shorten(part, 60).into_owned()}</bdi>
            "”: "
        }
    });
    let button = |fix: Fix| {
        let (label, slot) = (finding.label(&fix), slot.clone());
        view! { <Button class="fix" label tabbable=false on_press=move || editor.apply(&fix, &slot, row) /> }
    };
    let fixes = finding.fixes.iter().cloned().map(button).collect_view();
    let dismissal = Action::dismissing(&finding).map(|(label, action)| {
        let slot = slot.clone();
        // The button is about to go, and must not take the cursor with it.
        let on_press = move || {
            editor.go_to(&slot, row);
            editor.act(action.clone());
        };
        view! { <Button class="fix" label tabbable=false on_press /> }
    });
    let (class, mark) = match is_waived {
        true => ("waived", view! { <Tag text="Waived" /> }.into_any()),
        false => (finding.severity.name(), view! { <SeverityMark severity=finding.severity /> }.into_any()),
    };
    view! {
        <div node_ref=frame class=format!("finding {class}") data-rule=finding.rule>
            <p>
                {mark} " " {part} {finding.message} " "
                <a class="rule" href=format!("/rules/{}", finding.rule) target="_blank" tabindex="-1">
                    "Why?"
                </a>
            </p>
            {fixes}
            {dismissal}
        </div>
    }
}

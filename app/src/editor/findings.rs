//! Findings: under their values, and summed up beside the form.

use cardwright_core::Severity;
use cardwright_core::text::shorten;
use leptos::prelude::*;

use super::header::button;
use super::keyboard::SHORTCUTS;
use super::state::{Editor, Located};
use crate::widgets::{differences, each, severity, tag};

/// An empty field is something to do, not a fault to point at, so it is only listed beside the form.
fn is_gap(located: &Located) -> bool {
    located.finding.rule == "missing-field"
}

/// The findings under one row, or with `None` those on the field as a whole.
pub fn findings_at(editor: Editor, slot: StoredValue<String>, row: Option<u32>) -> AnyView {
    let is_here = move |located: &&Located| {
        located.row == row
            && !is_gap(located)
            && (row.is_some() || slot.with_value(|slot| *slot == located.finding.field))
    };
    let own = Memo::new(move |_| editor.shown.with(|shown| shown.iter().filter(is_here).cloned().collect::<Vec<_>>()));
    (move || each(own.get(), |located| finding(editor, located))).into_any()
}

fn finding(editor: Editor, Located { finding, row, is_waived }: Located) -> AnyView {
    let is_part = editor.rows.with_untracked(|rows| {
        row.and_then(|id| rows.get(id))
            .zip(finding.value.as_ref())
            .is_some_and(|(row, part)| row.value.text.trim() != part.trim())
    });
    let part = finding.value.as_ref().filter(|_| is_part).map(|part| format!("“{}”: ", shorten(part, 60)));
    let fixes = each(finding.fixes, |fix| {
        let slot = finding.field.clone();
        button("fix", fix.label(), move || editor.apply(&fix, &slot, row))
    });
    view! {
        <div class=format!("finding {}", if is_waived { "waived" } else { finding.severity.name() }) data-rule=finding.rule>
            <p>
                {if is_waived { tag("quiet", "Waived") } else { severity(finding.severity) }} " " {part} {finding.message} " "
                <a class="rule" href=format!("/rules/{}", finding.rule) target="_blank">{finding.rule}</a>
            </p>
            {(!fixes.is_empty()).then(|| view! { <div class="buttons">{fixes}</div> })}
        </div>
    }
    .into_any()
}

/// One line that leads to the finding's field.
pub fn summary_line(editor: Editor, located: &Located) -> AnyView {
    let (slot, row, finding) = (located.finding.field.clone(), located.row, &located.finding);
    view! {
        {if located.is_waived { tag("quiet", "Waived") } else { severity(finding.severity) }} " "
        {button("plain", editor.profile().label(&slot), move || editor.focus_row(&slot, row))} " " {finding.message.clone()}
    }
    .into_any()
}

/// What "Fix all safe" would do, and the button that does it.
fn safe_fixes(editor: Editor) -> AnyView {
    let has_any = Memo::new(move |_| {
        editor
            .shown
            .with(|shown| shown.iter().any(|located| !located.is_waived && located.finding.safe_fix().is_some()))
    });
    let changes = Memo::new(move |_| {
        let profile = editor.profile();
        has_any.get().then(|| {
            editor
                .record
                .with(|record| cardwright_core::merge::differences(record, &editor.safely_fixed(record), &profile))
        })
    });
    let view = move || {
        changes.get().map(|changes| view! { <div class="safe-fixes">{differences(changes)} {button("primary", "Fix all safe", move || editor.fix_all_safe())}</div> })
    };
    view.into_any()
}

pub fn checks(editor: Editor) -> AnyView {
    // Without their values and fixes, which change with every keystroke and are not shown here.
    let brief = |located: &Located| {
        let finding =
            cardwright_core::Finding { value: None, place: None, fixes: Vec::new(), ..located.finding.clone() };
        Located { finding, ..*located }
    };
    let part = move |gaps: bool| {
        Memo::new(move |_| {
            let mut own: Vec<Located> = editor.shown.with(|shown| {
                shown.iter().filter(|located| is_gap(located) == gaps && !located.is_waived).map(brief).collect()
            });
            own.sort_by_key(|located| std::cmp::Reverse(located.finding.severity));
            own
        })
    };
    let (gaps, faults) = (part(true), part(false));
    let gap = move |located: Located| {
        let (slot, profile) = (located.finding.field.clone(), editor.profile());
        let need = if located.finding.severity == Severity::Error {
            "Required"
        } else {
            profile.field(&slot).map_or("", |field| field.obligation.label())
        };
        view! { <li>{button("plain", profile.label(&slot), move || editor.focus_row(&slot, None))} <span class="quiet">{need}</span></li> }.into_any()
    };
    let keys = each(SHORTCUTS, |(key, does)| view! { <dt><kbd>{key}</kbd></dt> <dd>{does}</dd> }.into_any());
    view! {
        {move || (gaps.with(Vec::is_empty) && faults.with(Vec::is_empty)).then(|| view! {
            <p class="all-clear">{format!("This record meets {}.", editor.profile().name)}</p>
        })}
        {move || (!gaps.with(Vec::is_empty)).then(|| view! { <h2>"Still to fill in"</h2> <ul class="todo">{each(gaps.get(), gap)}</ul> })}
        {move || (!faults.with(Vec::is_empty)).then(|| view! {
            <h2>"Findings"</h2>
            <ul class="summary">{each(faults.get(), |located| view! { <li>{summary_line(editor, &located)}</li> }.into_any())}</ul>
        })}
        {safe_fixes(editor)}
        <details class="keys"><summary>"Keyboard"</summary><dl>{keys}</dl></details>
    }
    .into_any()
}

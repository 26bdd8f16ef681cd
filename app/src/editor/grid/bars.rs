//! Around the cells: the buttons, whether all is saved, and what is wrong at the cursor.

use cardwright_core::merge::Conflict;
use cardwright_core::text::shorten;
use cardwright_core::{Finding, Fix};
use cardwright_model::Action;
use cardwright_model::grid::cell;
use leptos::prelude::*;

use super::acts::in_words;
use super::events::SHORTCUTS;
use super::heading::ColumnMenu;
use super::state::{BOX_ID, Grid};
use crate::browser::{focus, focus_first, set_value, value_by_id};
use crate::editor::buttons::Button;
use crate::editor::notices::KeptOrNot;
use crate::editor::page::Message;
use crate::widgets::SeverityMark;

const ADD_COLUMN_ID: &str = "add-column";

/// Its act is followed by a return to the cells.
#[component]
fn GridButton(
    #[prop(into)] label: String,
    #[prop(optional)] class: &'static str,
    #[prop(into)] act: Callback<()>,
    #[prop(optional)] repeats: bool,
) -> impl IntoView {
    let on_press = move || {
        act.run(());
        focus(BOX_ID.into());
    };
    view! { <Button label class on_press repeats /> }
}

#[component]
pub fn Bar(grid: Grid) -> impl IntoView {
    let count = move || grid.is_listed.get().then(|| grid.records.get().to_string());
    let state = Memo::new(move |_| match &*grid.unsaved.read() {
        unsaved if !unsaved.faults.is_empty() || unsaved.has_waiting_acts => ("save-state unsaved", "Not all saved"),
        _ if grid.typing.read().is_some() => ("save-state", "Typing…"),
        unsaved if unsaved.is_saving => ("save-state", "Saving…"),
        _ => ("save-state saved", "Saved"),
    });
    let others = move || {
        let (shown, mut fields) = (grid.columns.read(), grid.data.read_value().fields.clone());
        fields.retain(|field| shown.iter().all(|column| column.field != *field));
        let option = |field: String| view! { <option value=field.clone()>{grid.profile().label(&field)}</option> };
        fields.into_iter().map(option).collect_view()
    };
    let add = move || {
        Some(value_by_id(ADD_COLUMN_ID))
            .filter(|field| !field.is_empty())
            .into_iter()
            .for_each(|field| grid.add_column(field));
        set_value(ADD_COLUMN_ID, "");
    };
    let approve = || view! { <GridButton label="Approve rows" act=move || grid.move_on(Action::Approve) /> };
    let key = |(key, does): (&'static str, &'static str)| {
        view! {
            <dt>
                <kbd>{key}</kbd>
            </dt>
            <dd>{does}</dd>
        }
    };
    let is_menu_open = Memo::new(move |_| grid.is_menu_open.get());
    view! {
        <div class="grid-bar">
            <GridButton label="Undo" repeats=true act=move || grid.undo(false) />
            <GridButton label="Fill down" act=move || grid.fill_down() />
            <GridButton label="Submit rows" act=move || grid.move_on(Action::Submit) />
            {grid.data.read_value().supervises.then(approve)}
            <select id=ADD_COLUMN_ID aria-label="Another column">
                <option value="">"Another column…"</option>
                {others}
            </select>
            <Button label="Add" on_press=add />
            <details class="menu">
                <summary>"Keys"</summary>
                <div>
                    <dl class="facts">{SHORTCUTS.map(key)}</dl>
                </div>
            </details>
            <b id="count">{count}</b>
            <span id="save-state" class=move || state.get().0>
                {move || state.get().1}
            </span>
            {move || is_menu_open.get().then(|| view! { <ColumnMenu grid /> })}
        </div>
        <p id="grid-help" class="unseen">
            "Type to replace a cell, or press F2 to edit it. Escape leaves the grid."
        </p>
    }
}

#[component]
pub fn Alerts(grid: Grid) -> impl IntoView {
    let faults = Memo::new(move |_| grid.unsaved.with(|unsaved| (in_words(&unsaved.faults), unsaved.is_signed_out)));
    let failure = move || {
        let (said, is_signed_out) = Some(faults.get()).filter(|(said, _)| !said.is_empty())?;
        Some(
            view! { <p class="notice bad">{format!("Not saved. {said} ")} <KeptOrNot page=grid.page is_signed_out /></p> },
        )
    };
    let unfetched = Memo::new(move |_| {
        let fault = grid.fetch_fault.get().map(|why| format!("Rows could not be fetched: {why}. "));
        let waiting =
            "Your latest changes wait for their rows, and are not kept in this browser, so stay on this page.";
        if grid.unsaved.read().has_waiting_acts { Some(fault.unwrap_or_default() + waiting) } else { fault }
    });
    let message = move || {
        let Message { text, is_bad, link } = grid.page.message.get()?;
        Some(view! {
            <p class=if is_bad {
                "notice bad"
            } else {
                "notice"
            }>{text} " " {link.map(|link| view! { <a href=link>"Open it"</a> })}</p>
        })
    };
    view! {
        <div class="grid-alerts" role="alert">
            {move || unfetched.get().map(|said| view! { <p class="notice bad">{said}</p> })}
            {failure}
            {message}
        </div>
        <div class="unseen" role="status">
            {move || grid.page.announcement.get()}
        </div>
    }
}

#[derive(Clone, Default, PartialEq)]
struct AtCursor {
    text: String,
    findings: Vec<Finding>,
    clash: Option<Conflict>,
}

/// While typing, of the text as it stands.
fn at_cursor(grid: Grid) -> Option<AtCursor> {
    let cursor = grid.cursor.get();
    let line = *grid.lines.read().get(cursor.row)?;
    let (editor, profile) = (*grid.editors.read().get(&line.id)?, grid.profile());
    let shown = grid.columns.read();
    let Some(field) = cursor.column.checked_sub(1).and_then(|at| shown.get(at)).map(|column| &column.field) else {
        let unseen =
            editor.findings.get().into_iter().filter(|one| {
                editor.is_record() && one.is_fault() && shown.iter().all(|column| column.field != one.slot)
            });
        let findings = unseen.map(|one| Finding { fixes: Vec::new(), ..one.finding }).collect();
        let mut text = "Enter opens this record in the form.".to_owned();
        if grid.fault_of_pages(line).is_some() {
            text.push_str(" Some of its pages have findings; Space shows the pages.");
        }
        return Some(AtCursor { text, findings, clash: None });
    };
    let mut record = editor.record.get();
    let findings = match &*grid.typing.read() {
        Some(typing) => {
            cell::write(&mut record, field, &typing.text, &typing.chosen, &profile);
            let server = editor.server.read();
            let mut found = server.findings(&record, &profile);
            found.retain(|one| one.field == *field && one.value.is_some() && !server.standing.is_waived(one));
            found
        }
        None => editor.findings_in(field).into_iter().map(|located| located.finding).collect(),
    };
    let clash = editor.conflicts.read().iter().find(|conflict| conflict.field == *field).cloned();
    Some(AtCursor { text: shorten(&cell::text_in(&record, field, &profile), 400).into_owned(), findings, clash })
}

#[component]
pub fn CellFindings(grid: Grid) -> impl IntoView {
    let here = Memo::new(move |_| at_cursor(grid).unwrap_or_default());
    let faults = Memo::new(move |_| here.with(|here| (here.clash.clone(), here.findings.clone())));
    let finding = move |finding: Finding| {
        let buttons = |fix: &Fix| {
            let take = |everywhere| {
                let (finding, label) = (finding.clone(), finding.label(fix));
                move || grid.fix(finding.clone(), label.clone(), everywhere)
            };
            view! {
                <GridButton class="fix" label=finding.label(fix) act=take(false) />
                {(!finding.needs_its_record())
                    .then(|| {
                        view! { <GridButton class="fix everywhere" label="…in the whole column" act=take(true) /> }
                    })}
            }
        };
        view! {
            <div class=format!("finding {}", finding.severity.name()) data-rule=finding.rule>
                <p>
                    <SeverityMark severity=finding.severity />
                    " "
                    {finding.message.clone()}
                </p>
                {finding.fixes.iter().map(buttons).collect_view()}
                {Action::dismissing(&finding)
                    .map(|(label, action)| {
                        view! { <GridButton class="fix" label act=move || grid.dismiss(action.clone()) /> }
                    })}
            </div>
        }
    };
    let clash = move |conflict: Conflict| {
        let theirs = cell::text(conflict.theirs.iter(), &conflict.field, &grid.profile());
        view! {
            <div class="finding error">
                <p>
                    "Meanwhile this was changed elsewhere to “" <bdi>{shorten(&theirs, 300).into_owned()}</bdi> "”."
                </p>
                <GridButton class="fix" label="Keep mine" act=move || grid.resolve(true) />
                <GridButton class="fix" label="Take theirs" act=move || grid.resolve(false) />
            </div>
        }
    };
    let listed = move || {
        let (conflict, findings) = faults.get();
        (conflict.map(clash), findings.into_iter().map(finding).collect_view())
    };
    let panel = NodeRef::<leptos::html::Section>::new();
    Effect::new(move || {
        if let (Some(choices), Some(panel)) = (grid.choosing.get(), panel.get()) {
            focus_first(&panel, choices);
        }
    });
    // The panel grows to show every fix, and must not hide the cursor by that.
    Effect::new(move || {
        faults.track();
        grid.revealed.set(grid.corner.get_untracked());
    });
    view! {
        <section node_ref=panel id="cell-findings" aria-label="At the cursor" tabindex="0">
            <p class="whole" dir="auto">
                {move || here.read().text.clone()}
            </p>
            <div aria-live="polite">{listed}</div>
        </section>
    }
}

//! The cells that are in view.

use cardwright_core::Severity;
use cardwright_core::Term;
use cardwright_core::text::{counted, shorten};
use cardwright_core::workflow::State;
use cardwright_model::grid::{Line, cell};
use leptos::prelude::*;

use super::cell_box::CellBox;
use super::heading::Heading;
use super::state::{BOX_ID, CELLS_ID, GRID_ID, Grid, NUMBER_WIDTH, Place, ROW_HEIGHT};
use crate::browser::focus;
use crate::editor::state::{Editor, SaveState};
use crate::widgets::{Tag, Thumbnail};

/// More than the widest column shows.
const SHOWN_CHARACTERS: usize = 200;

#[derive(Clone, Default, PartialEq)]
struct Shown {
    text: String,
    /// Such as Date Created, in a column for dates.
    refinements: String,
    /// A class that draws a shape, and the same in words.
    mark: Option<(&'static str, &'static str)>,
}

fn shown(editor: Editor, field: &str) -> Shown {
    let (form, profile) = (editor.form.read(), editor.profile());
    let values = || form.filled().filter(|row| row.slot == field).map(|row| &*row.value);
    let text = cell::text(values(), field, &profile);
    let refinements = cell::refinements(values(), field, &profile).join(", ");
    let findings = editor.findings.read();
    let gravest =
        findings.iter().filter(|one| one.slot == field && one.wants_a_look()).map(|one| one.finding.severity).max();
    let gravest = gravest.filter(|_| editor.is_record());
    let mark = match gravest {
        _ if editor.conflicts.read().iter().any(|conflict| conflict.field == field) => {
            Some(("error", "Changed elsewhere too"))
        }
        Some(Severity::Error) => Some(("error", "Error")),
        Some(Severity::Note) => Some(("note", "Note")),
        gravest => gravest.map(|_| ("warning", "Warning")),
    };
    Shown { refinements, text: shorten(&text, SHOWN_CHARACTERS).into_owned(), mark }
}

#[component]
pub fn Table(grid: Grid) -> impl IntoView {
    let fields =
        Memo::new(move |_| grid.columns.read().iter().map(|column| column.field.clone()).zip(1..).collect::<Vec<_>>());
    let cursor_row = Memo::new(move |_| grid.cursor.get().row);
    // The cursor's row is always drawn, since the box points screen readers to it.
    let drawn = move || {
        let (seen, own, lines) = (grid.in_view.get(), cursor_row.get(), grid.lines.read());
        let rows =
            (own < seen.start).then_some(own).into_iter().chain(seen.clone()).chain((own >= seen.end).then_some(own));
        rows.filter_map(|row| Some((row, *lines.get(row)?))).collect::<Vec<_>>()
    };
    let widths = move || {
        let own: Vec<String> = grid.columns.read().iter().map(|column| format!("{}px", column.width)).collect();
        format!("{NUMBER_WIDTH}px {}", own.join(" "))
    };
    Effect::new(move || {
        let place = grid.revealed.get();
        untrack(|| grid.reveal(place));
    });
    let row_count = move || grid.lines.read().len() + 1;
    view! {
        <div
            id=GRID_ID
            tabindex="-1"
            aria-busy=move || grid.is_holding.get().to_string()
            data-ready=move || (grid.is_ready.get() && !grid.is_holding.get()).to_string()
            style=("--columns", widths)
            on:focus=|_| focus(BOX_ID.into())
        >
            <div id=CELLS_ID role="grid" aria-label="Records" aria-multiselectable="true" aria-rowcount=row_count>
                <div role="row" aria-rowindex="1" class="grid-head">
                    <div role="columnheader">"Record"</div>
                    <For each=move || fields.get() key=Clone::clone let:((field, column))>
                        <Heading grid field column />
                    </For>
                </div>
                <div role="rowgroup" style:height=move || format!("{}px", grid.lines.read().len() * ROW_HEIGHT)>
                    <For each=drawn key=|drawn| *drawn let:((row, line))>
                        <Row grid row line fields />
                    </For>
                </div>
            </div>
            <CellBox grid />
        </div>
    }
}

/// The columns that are selected in a row, and the cursor's if it is there.
type Marked = (Option<(usize, usize)>, Option<usize>);

#[component]
fn Row(grid: Grid, row: usize, line: Line, fields: Memo<Vec<(String, usize)>>) -> impl IntoView {
    let is_here = Memo::new(move |_| grid.editors.read().contains_key(&line.id));
    let editor = move || is_here.get().then(|| grid.editor(line.id)).flatten();
    let marked: Memo<Marked> = Memo::new(move |_| {
        let ((rows, columns), cursor) = (grid.selection(), grid.cursor.get());
        (rows.contains(&row).then(|| columns.into_inner()), (cursor.row == row).then_some(cursor.column))
    });
    let is_selected =
        move |column: usize| marked.get().0.is_some_and(|(first, last)| (first..=last).contains(&column)).to_string();
    let cell = move |(field, column): (String, usize)| {
        let is_title = grid.profile().field(&field).is_some_and(|field| field.term == Some(Term::Title));
        let own = Memo::new(move |_| editor().map(|editor| shown(editor, &field)).unwrap_or_default());
        let file_name = move || editor()?.server.read_untracked().record.file_names().next().map(String::from);
        let content = move || {
            let Shown { text, refinements, mark } = own.get();
            let untitled = (is_title && text.is_empty()).then(file_name).flatten();
            let mark = mark
                .map(|(class, said)| view! { <span class=format!("mark {class}") role="img" aria-label=said></span> });
            view! {
                <span class="text" dir="auto" data-untitled=untitled>
                    {text}
                </span>
                {(!refinements.is_empty())
                    .then(|| view! { <small title=refinements.clone()>{refinements.clone()}</small> })}
                {mark}
            }
        };
        view! {
            <div
                role="gridcell"
                id=Place { row, column }.cell_id()
                aria-selected=move || is_selected(column)
                class:cursor=move || marked.get().1 == Some(column)
            >
                {content}
            </div>
        }
    };
    let (is_page, top) = (line.depth > 0, format!("{}px", row * ROW_HEIGHT));
    let fold = (line.pages > 0).then(|| {
        let said =
            format!("{}, {}", counted(line.pages as i64, "page"), if line.is_unfolded { "shown" } else { "folded" });
        let fault = Memo::new(move |_| grid.fault_of_pages(line));
        let mark = |severity: Severity| {
            let said = format!("Its pages have {}s", severity.name());
            view! { <span class=format!("mark {}", severity.name()) role="img" aria-label=said.clone() title=said></span> }
        };
        view! {
            <span class="pages">
                <span class="fold" role="img" aria-label=said.clone() title=said>
                    {if line.is_unfolded { "▾" } else { "▸" }}
                </span>
                {move || fault.get().map(mark)}
            </span>
        }
    });
    view! {
        <div role="row" aria-rowindex=row + 2 class:page=is_page style:top=top>
            <div
                role="rowheader"
                id=Place { row, column: 0 }.cell_id()
                aria-selected=move || is_selected(0)
                class:cursor=move || marked.get().1 == Some(0)
            >
                <span class="row-number">{row + 1}</span>
                {move || match editor() {
                    Some(editor) => view! { <RowState grid line=line.id editor /> }.into_any(),
                    None if line.id < 0 => view! { <Tag tone="quiet" text="New record" /> }.into_any(),
                    None => "…".into_any(),
                }}
                {fold}
            </div>
            <For each=move || fields.get() key=Clone::clone children=cell />
        </div>
    }
}

#[component]
fn RowState(grid: Grid, line: i64, editor: Editor) -> impl IntoView {
    let state = Memo::new(move |_| match (&editor.server.read().standing.clone(), editor.save_state.get()) {
        (_, SaveState::Failed(_)) => ("changes_requested", "Not saved"),
        _ if !editor.conflicts.read().is_empty() => ("changes_requested", "Not saved"),
        (standing, _) if standing.deleted => ("quiet", "In the trash"),
        _ if !editor.is_record() => ("quiet", "New record"),
        (standing, _) if standing.state == State::ChangesRequested => ("changes_requested", "Sent back"),
        (standing, _) => (standing.state.name(), standing.state.label()),
    });
    // It also stands for the fields that have no column.
    let has_error = Memo::new(move |_| editor.gravest_fault() == Some(Severity::Error));
    let mark =
        || view! { <span class="mark error" role="img" aria-label="It has errors" title="It has errors"></span> };
    let tag = move || {
        let (tone, text) = state.get();
        view! { <Tag tone text /> }
    };
    view! {
        <Thumbnail record=grid.ledger.read_value().pictured.contains(&line).then(|| editor.id()) />
        {tag}
        {move || has_error.get().then(mark)}
    }
}

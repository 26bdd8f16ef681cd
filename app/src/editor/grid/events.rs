//! The grid's keys, pointer and clipboard.

use cardwright_model::Action;
use leptos::prelude::*;
use web_sys::{ClipboardEvent, Event, KeyboardEvent, MouseEvent};

use super::state::{BOX_ID, GRID_ID, Grid, MENU_ID, Manner, Place};
use super::typing::HINTED_ROW;
use crate::browser::{around_focus, around_target, boxes, element, elements, focus, listen, once_drawn, property};
use crate::editor::commands::{Command, letter};

const FAR: isize = isize::MAX / 2;

pub const SHORTCUTS: [(&str, &str); 13] = [
    ("Typing, F2", "Replace the cell, or edit it; Esc drops the change"),
    ("Shift+arrows", "Select; with Ctrl, to the end"),
    ("Ctrl+D", "Fill down"),
    ("Delete", "Clear"),
    ("Ctrl+Z", "Undo; with Shift, redo"),
    ("Alt+Enter", "A line break"),
    ("Alt+J", "Next finding"),
    ("Alt+K", "Take its fix; with Shift, for every like value in the column"),
    ("Alt+↓", "Sort and filter by this column; while typing, hints"),
    ("Alt+S, A", "Submit or approve the selected rows"),
    ("Enter on a number", "Open the form"),
    ("Space on a number", "Show or hide its pages"),
    ("Esc", "Leave the grid for its buttons"),
];

/// Returns whether the key was the list's.
fn press_in_hints(grid: Grid, event: &KeyboardEvent, manner: Manner) -> bool {
    let Some(editor) = grid.typist() else { return false };
    let (is_open, active, count) =
        editor.suggestions.with_untracked(|found| (found.is_open_at(HINTED_ROW), found.active, found.hints.len()));
    match (event.key().as_str(), active) {
        ("ArrowDown", _) if event.alt_key() && !is_open => grid.suggest(),
        _ if !is_open => return false,
        ("Escape", _) if active.is_some() || manner == Manner::Editing => editor.close_hints(),
        ("Enter" | "Tab", Some(active)) => {
            grid.take_hint(active);
            return event.key() == "Enter";
        }
        ("ArrowDown", _) => editor.point_at_hint(active.map_or(0, |active| (active + 1) % count)),
        ("ArrowUp", Some(active)) => editor.point_at_hint((active + count - 1) % count),
        _ => return false,
    }
    true
}

/// Returns whether the key was used.
fn press(grid: Grid, event: &KeyboardEvent) -> bool {
    let (shifted, with_control) = (event.shift_key(), event.ctrl_key() || event.meta_key());
    let manner = grid.typing.with_untracked(|typing| typing.as_ref().map(|typing| typing.manner));
    if manner.is_some_and(|manner| press_in_hints(grid, event, manner)) {
        return true;
    }
    let (is_typing, key, cursor) = (manner.is_some(), letter(event), grid.cursor.get_untracked());
    let step = if with_control { FAR } else { 1 };
    let screen = grid.in_view.get_untracked().len().saturating_sub(5).max(2) as isize;
    match (Command::of(event), key.as_str()) {
        (Some(Command::NextFinding), _) => grid.go_to_next_finding(),
        (Some(Command::TakeFix), _) => grid.take_fix(shifted),
        (Some(Command::Submit), _) => grid.move_on(Action::Submit),
        (Some(Command::Approve), _) if grid.data.read_value().supervises => grid.move_on(Action::Approve),
        (Some(Command::Tab { back }), _) => return grid.tab(back) || is_typing,
        (Some(Command::Enter { shifted }), _) => grid.enter(shifted),
        (Some(Command::Escape), _) if is_typing => grid.cancel(),
        (Some(Command::Undo), _) if is_typing => {
            grid.commit();
            grid.undo(false);
        }
        (_, "enter") if is_typing && event.alt_key() => boxes::edit_as_key("insertLineBreak", ""),
        (_, "f2") if manner == Some(Manner::Replacing) => {
            grid.typing.write().iter_mut().for_each(|typing| typing.manner = Manner::Editing)
        }
        (Some(Command::Up | Command::Down | Command::Left | Command::Right), _)
            if manner == Some(Manner::Replacing) && !shifted =>
        {
            grid.commit();
            return press(grid, event);
        }
        (_, "d") if with_control && !event.alt_key() => grid.fill_down(),
        _ if is_typing => return false,
        (Some(command @ (Command::Undo | Command::Redo)), _) => grid.undo(command == Command::Redo),
        (Some(Command::Escape), _) => drop(elements(".grid-bar button").first().map(|first| first.focus())),
        (Some(Command::MoveValue { later: true }), _) => open_menu(grid),
        (_, " ") if shifted => grid.go(Place { column: 0, ..cursor }, false),
        (_, " ") if cursor.column == 0 => grid.fold(cursor.row),
        (Some(Command::Text(text)), _) => grid.begin_typing(Some(&text)),
        (Some(Command::Backspace), _) => grid.begin_typing(Some("")),
        // An accent, an input method or AltGr: the browser itself types into the box that this opens.
        (None, key) if matches!(key, "dead" | "process") || makes_text(event) => {
            grid.begin_typing(Some(""));
            return false;
        }
        _ if event.alt_key() => return false,
        (_, "f2") => grid.begin_typing(None),
        (_, "delete") => grid.clear(),
        (_, "arrowup") => grid.step(-step, 0, shifted),
        (_, "arrowdown") => grid.step(step, 0, shifted),
        (_, "arrowleft") => grid.step(0, -step, shifted),
        (_, "arrowright") => grid.step(0, step, shifted),
        (_, "pageup") => grid.step(-screen, 0, shifted),
        (_, "pagedown") => grid.step(screen, 0, shifted),
        (_, "home") => grid.step(if with_control { -FAR } else { 0 }, -FAR, shifted),
        (_, "end") => grid.step(if with_control { FAR } else { 0 }, FAR, shifted),
        (_, "a") if with_control => {
            grid.cursor.set(Place { row: 0, column: 1 });
            grid.corner.set(Place { row: grid.last_record_row(), column: grid.columns.read_untracked().len() });
            grid.fetch_ahead(false);
        }
        _ => return false,
    }
    true
}

/// With AltGr, or a Mac's Option.
fn makes_text(event: &KeyboardEvent) -> bool {
    let is_option = event.alt_key() && !event.ctrl_key() && !event.meta_key() && !event.key().is_ascii();
    event.key().chars().count() == 1 && (event.get_modifier_state("AltGraph") || is_option)
}

pub fn open_menu(grid: Grid) {
    grid.commit();
    grid.is_menu_open.set(true);
    once_drawn(|| drop(elements(&format!("#{MENU_ID} a")).first().map(|first| first.focus())));
}

fn on_key(grid: Grid, event: &KeyboardEvent) {
    if around_focus(&format!("#{GRID_ID}")).is_some() {
        if !event.is_composing() && press(grid, event) {
            event.prevent_default();
        }
    } else if event.key() == "Escape" {
        grid.is_menu_open.set(false);
        focus(GRID_ID.into());
    }
}

fn place_of(event: &Event) -> Option<Place> {
    if around_target(event, &format!("#{BOX_ID}, .popup")).is_some() {
        return None;
    }
    let id = around_target(event, "[role=gridcell], [role=rowheader]")?.id();
    let (row, column) = id.strip_prefix("cell-")?.split_once('-')?;
    Some(Place { row: row.parse().ok()?, column: column.parse().ok()? })
}

fn on_press(grid: Grid, event: &MouseEvent) {
    if around_target(event, &format!("#{MENU_ID}")).is_none() {
        grid.is_menu_open.set(false);
    }
    if let Some(place) = place_of(event).filter(|_| event.button() == 0) {
        event.prevent_default();
        grid.ledger.write_value().tabbed_from = None;
        grid.go(place, event.shift_key());
        element(GRID_ID).map(|frame| frame.focus());
    }
}

fn on_click(grid: Grid, event: &MouseEvent) {
    if let Some(place) = place_of(event).filter(|_| around_target(event, ".fold").is_some()) {
        return grid.fold(place.row);
    }
    let is_plain = event.button() == 0 && !(event.ctrl_key() || event.meta_key() || event.shift_key());
    if let Some(link) = around_target(event, "a[href^='/']:not([target])").filter(|_| is_plain) {
        event.prevent_default();
        grid.leave_for(move || link.get_attribute("href"));
    }
}

fn on_clipboard(grid: Grid, event: &ClipboardEvent) {
    let is_on_cells = document().active_element().is_some_and(|focused| focused.id() == GRID_ID);
    let Some(clipboard) = event.clipboard_data().filter(|_| is_on_cells) else { return };
    event.prevent_default();
    if event.type_() == "paste" {
        return clipboard
            .get_data("text/plain")
            .iter()
            .filter(|text| !text.is_empty())
            .for_each(|text| grid.paste(text));
    }
    let is_copied = grid.copied().is_some_and(|text| clipboard.set_data("text/plain", &text).is_ok());
    if is_copied && event.type_() == "cut" {
        grid.clear();
    }
}

fn before_leaving(grid: Grid, event: &Event) {
    grid.commit();
    grid.keep_place();
    let mut is_unsaved = false;
    for (_, editor) in grid.touched() {
        editor.keep_draft();
        is_unsaved |= editor.is_dirty();
    }
    if is_unsaved || grid.ledger.read_value().waiting > 0 {
        event.prevent_default();
    }
}

pub fn listen_for(grid: Grid) {
    let page = &window();
    listen(page, "keydown", move |event| on_key(grid, &event));
    listen(page, "mousedown", move |event| on_press(grid, &event));
    listen(page, "click", move |event| on_click(grid, &event));
    listen(page, "mouseover", move |event: MouseEvent| {
        let is_dragging =
            event.buttons() == 1 && document().active_element().is_some_and(|focused| focused.id() == GRID_ID);
        place_of(&event).filter(|_| is_dragging).into_iter().for_each(|place| grid.go(place, true));
    });
    listen(page, "dblclick", move |event: MouseEvent| match place_of(&event) {
        Some(Place { row, column: 0 }) if around_target(&event, ".fold").is_none() => grid.open_form(row),
        Some(_) => grid.begin_typing(None),
        None => {}
    });
    for name in ["copy", "cut", "paste"] {
        listen(page, name, move |event| on_clipboard(grid, &event));
    }
    for name in ["scroll", "resize"] {
        listen(page, name, move |_: Event| {
            grid.measure();
            grid.fetch_ahead(false);
        });
    }
    listen(page, "focusin", move |event: Event| {
        if around_target(&event, &format!("#{BOX_ID}")).is_none() {
            grid.commit();
        }
    });
    listen(page, "focus", move |event: Event| {
        if around_target(&event, "*").is_none() {
            grid.fetch_ahead(true);
        }
    });
    listen(page, "visibilitychange", move |_: Event| {
        if document().hidden() {
            grid.commit()
        }
    });
    listen(page, "beforeunload", move |event| before_leaving(grid, &event));
    listen(page, "pageshow", |event: Event| {
        if property(&event, "persisted").is_truthy() {
            let _ = window().location().reload();
        }
    });
}

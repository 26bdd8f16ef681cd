//! The grid's keys, pointer and clipboard.

use cardwright_model::Action;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Event, KeyboardEvent, MouseEvent};

use super::clipboard::Paste;
use super::state::{BOX_ID, GRID_ID, Grid, Held, MENU_ID, Manner, Place};
use super::typing::HINTED_ROW;
use crate::browser::{around_focus, around_target, boxes, clipboard, elements, focus, listen, property, text_property};
use crate::editor::commands::{Command, is_for_input_method, is_shortcut, letter};
use crate::editor::hints::Pressed;
use crate::editor::ids::GRID_CONTROLS_ID;

const FAR: isize = isize::MAX / 2;

pub const SHORTCUTS: [(&str, &str); 13] = [
    ("Typing, F2", "Replace the cell, or edit it; Esc closes the hints, then drops the change"),
    ("Shift+arrows", "Select; with Ctrl, to the end"),
    ("Ctrl+D", "Fill down"),
    ("Delete", "Clear"),
    ("Ctrl+Z", "Undo; with Shift, redo"),
    ("Alt+Enter", "A line break"),
    ("Alt+J", "Next finding"),
    ("Alt+K", "Take its fix; with Shift, for every like value in the column"),
    ("Alt+↓", "Sort and filter by this column; while typing, go into the hints"),
    ("Alt+S, A", "Submit or approve the selected rows"),
    ("Enter on a number", "Open the form"),
    ("Space on a number", "Show or hide its pages"),
    ("Esc", "Leave the grid for its buttons"),
];

pub fn is_in_box() -> bool {
    around_focus(&format!("#{BOX_ID}")).is_some()
}

/// Returns whether the key was the list's. In a cell that is being typed over, the arrows leave the cell, as in a
/// spreadsheet, until Alt+↓ has gone into the list.
fn press_in_hints(grid: Grid, command: &Command, manner: Manner) -> bool {
    let hinter = grid.page.hinter;
    let (is_open, is_in_list) =
        hinter.suggestions.with_untracked(|found| (found.is_open_at(HINTED_ROW), found.active.is_some()));
    let meant = match command {
        Command::MoveValue { later: true } => &Command::Down,
        Command::Tab { .. } if is_in_list => &Command::Enter { shifted: false },
        Command::Escape if is_open => command,
        _ if is_in_list || (is_open && manner != Manner::Replacing) => command,
        _ => return false,
    };
    match hinter.press(HINTED_ROW, meant) {
        Pressed::Nothing => return false,
        Pressed::Used => {}
        Pressed::Asked => grid.suggest(),
        Pressed::Chose(hint) => grid.take_hint(hint),
    }
    !matches!(command, Command::Tab { .. })
}

/// Returns whether the key was used.
pub fn press(grid: Grid, event: &KeyboardEvent) -> bool {
    let (shifted, with_control) = (event.shift_key(), event.ctrl_key() || event.meta_key());
    let manner = grid.typing.with_untracked(|typing| typing.as_ref().map(|typing| typing.manner));
    let command = Command::of(event);
    if manner.zip(command.as_ref()).is_some_and(|(manner, command)| press_in_hints(grid, command, manner)) {
        return true;
    }
    let (is_typing, key, cursor) = (manner.is_some(), letter(event), grid.cursor.get_untracked());
    let step = if with_control { FAR } else { 1 };
    let screen = grid.in_view.get_untracked().len().saturating_sub(5).max(2) as isize;
    match (command, key.as_str()) {
        (Some(Command::NextFinding), _) => grid.go_to_next_finding(),
        (Some(Command::TakeFix), _) => grid.take_fix(shifted),
        (Some(Command::Submit), _) => grid.move_on(Action::Submit),
        (Some(Command::Approve), _) if grid.data.read_value().supervises => grid.move_on(Action::Approve),
        (Some(Command::Tab { back }), _) => return grid.tab(back) || is_typing,
        (Some(Command::Enter { shifted }), _) => grid.enter(shifted),
        (Some(Command::Escape), _) if is_typing => grid.drop_typing(),
        (Some(Command::Undo), _) if is_typing => grid.undo_typing(),
        (_, "enter") if is_typing && event.alt_key() => boxes::edit_as_key("insertLineBreak", ""),
        (_, "f2") if manner == Some(Manner::Replacing) => grid.update_typing(|typing| typing.manner = Manner::Revising),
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
        (Some(Command::Backspace), _) => grid.begin_typing(true),
        _ if event.alt_key() => return false,
        (_, "f2") => grid.begin_typing(false),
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

pub fn open_menu(grid: Grid) {
    grid.commit();
    grid.is_menu_open.set(true);
}

fn on_key(grid: Grid, event: &KeyboardEvent) {
    if is_shortcut(event) {
        event.prevent_default();
    }
    if is_for_input_method(event) {
        return;
    }
    if is_in_box() {
        if grid.is_holding.get_untracked() {
            grid.hold_key(event);
        } else if press(grid, event) {
            event.prevent_default();
        }
    } else if event.key() == "Escape" {
        grid.is_menu_open.set(false);
        focus(BOX_ID.into());
    }
}

fn on_input(grid: Grid, event: &Event) {
    let is_composing = match event.type_().as_str() {
        "compositionstart" => true,
        "compositionend" => false,
        _ => grid.ledger.read_value().is_composing,
    };
    grid.ledger.write_value().is_composing = is_composing;
    if grid.is_holding.get_untracked() {
        return;
    }
    // A composition's last events may come after its cell was left.
    if is_composing || grid.typing.read_untracked().is_some() || !boxes::value_by_id(BOX_ID).is_empty() {
        grid.typed(is_composing);
    }
}

fn place_of(event: &Event) -> Option<Place> {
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
        grid.click(place, event.shift_key());
        focus(BOX_ID.into());
    }
}

fn on_click(grid: Grid, event: &MouseEvent) {
    if let Some(place) = place_of(event).filter(|_| around_target(event, ".fold").is_some()) {
        return grid.fold(place.row);
    }
    let is_plain = event.button() == 0 && !(event.ctrl_key() || event.meta_key() || event.shift_key());
    let Some(url) = around_target(event, "a[href^='/']:not([target])").and_then(|link| link.get_attribute("href"))
    else {
        return;
    };
    if !is_plain {
        return;
    }
    event.prevent_default();
    let query = url.split_once('?').map_or("", |(_, query)| query);
    if around_target(event, &format!("#{MENU_ID}")).is_some() {
        grid.show(query.into(), true);
    } else if around_target(event, &format!("#{GRID_CONTROLS_ID} .chips")).is_some() {
        grid.show(grid.with_sort(query), true);
    } else {
        grid.leave_for(move || Some(url));
    }
}

fn on_paste(grid: Grid, event: &ClipboardEvent) {
    event.prevent_default();
    let paste = Paste::of(event);
    if grid.is_holding.get_untracked() { grid.hold(Held::Paste(paste)) } else { grid.paste(paste) }
}

fn on_copy(grid: Grid, event: &ClipboardEvent) {
    if grid.typing.read_untracked().is_some() {
        return;
    } else if grid.is_holding.get_untracked() {
        return grid.page.warn("Nothing was copied: the rows are still on their way. Copy again in a moment.");
    }
    // WebKit offers to copy from an empty box only if its `beforecopy` is refused.
    event.prevent_default();
    let Some(data) = event.clipboard_data().filter(|_| !event.type_().starts_with("before")) else { return };
    let Some((text, copied)) = grid.copy() else { return };
    let _ = data.set_data(clipboard::CELLS_TYPE, &serde_json::to_string(&copied).unwrap_or_default());
    if data.set_data("text/plain", &text).is_ok() && event.type_() == "cut" {
        grid.clear();
    }
}

/// For events in the box.
fn on<E: JsCast + 'static>(grid: Grid, names: &[&str], handle: fn(Grid, &E)) {
    for name in names {
        listen(&window(), name, move |event: Event| {
            if around_target(&event, &format!("#{BOX_ID}")).is_some() {
                handle(grid, event.unchecked_ref());
            }
        });
    }
}

fn before_leaving(grid: Grid, event: &Event) {
    grid.commit();
    grid.keep_place();
    let is_waiting = grid.ledger.read_value().waiting > 0 || grid.has_held_text();
    if is_waiting || grid.touched().iter().any(|(_, editor)| editor.has_unsaved_text()) {
        event.prevent_default();
    }
}

pub fn listen_for(grid: Grid) {
    let page = &window();
    listen(page, "keydown", move |event| on_key(grid, &event));
    listen(page, "mousedown", move |event| on_press(grid, &event));
    listen(page, "click", move |event| on_click(grid, &event));
    listen(page, "mouseover", move |event: MouseEvent| {
        let is_dragging = event.buttons() == 1 && is_in_box() && grid.typing.read_untracked().is_none();
        place_of(&event).filter(|_| is_dragging).into_iter().for_each(|place| grid.go(place, true));
    });
    listen(page, "dblclick", move |event: MouseEvent| match place_of(&event) {
        _ if grid.is_holding.get_untracked() => {}
        Some(Place { row, column: 0 }) if around_target(&event, ".fold").is_none() => grid.open_form(row),
        Some(_) => grid.begin_typing(false),
        None => {}
    });
    on(grid, &["input", "compositionstart", "compositionend"], on_input);
    on(grid, &["beforeinput"], |_, event: &Event| {
        // The browser's own undo would bring back another cell's text.
        if text_property(event, "inputType").starts_with("history") {
            event.prevent_default();
        }
    });
    on(grid, &["paste"], on_paste);
    on(grid, &["beforecopy", "beforecut", "copy", "cut"], on_copy);
    listen(page, "submit", move |event: Event| {
        if let Some(form) = around_target(&event, &format!("#{GRID_CONTROLS_ID} form")) {
            event.prevent_default();
            grid.search(form.unchecked_ref());
        }
    });
    listen(page, "popstate", move |_: Event| {
        // A link within the page, such as the one that skips the menus, changes no row.
        if window().location().hash().is_ok_and(|hash| hash.is_empty()) {
            grid.show(window().location().search().unwrap_or_default().trim_start_matches('?').into(), false);
        }
    });
    for name in ["scroll", "resize"] {
        listen(page, name, move |_: Event| {
            grid.measure();
            grid.fetch_ahead(false);
        });
    }
    listen(page, "focusin", move |event: Event| {
        if around_target(&event, &format!("#{GRID_ID}")).is_none() {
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

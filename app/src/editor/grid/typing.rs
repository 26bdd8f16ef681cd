//! Typing in a cell. The text goes into the record when the cell is left, and Escape drops it.

use cardwright_core::{Kind, Value};
use cardwright_model::form::has_hints;
use cardwright_model::grid::cell;
use leptos::prelude::*;

use super::state::{BOX_ID, GRID_ID, Grid, Manner, Place, Typing};
use crate::browser::{around_focus, boxes, element, once_drawn, set_value};
use crate::editor::state::Editor;

/// A cell's box is no row of its editor's form, whose ids start at 1.
pub const HINTED_ROW: u32 = 0;

/// The caret, as a place in the text's bytes.
fn caret_in(text: &str) -> usize {
    let units = element(BOX_ID).map_or(u32::MAX, |own| boxes::selection(&own).1);
    let mut passed = 0;
    let mut is_past = |c: char| {
        passed += c.len_utf16() as u32;
        passed > units
    };
    text.char_indices().find(|(_, c)| is_past(*c)).map_or(text.len(), |(at, _)| at)
}

impl Grid {
    pub fn typist(self) -> Option<Editor> {
        self.editor(self.typing.read_untracked().as_ref()?.line)
    }

    /// With `None`, on the text that is there.
    pub fn begin_typing(self, replacement: Option<&str>) {
        let cursor = self.cursor.get_untracked();
        let Some((line, field)) = self.line(cursor.row).zip(self.field(cursor.column)) else { return };
        self.go(cursor, false);
        let ready = self.editor(line.id).filter(|_| self.ledger.read_value().waiting == 0);
        let (text, manner) = match (replacement, ready) {
            (Some(text), _) => (text.into(), Manner::Replacing),
            (None, Some(editor)) => (editor.cell_text(&field), Manner::Editing),
            (None, None) => (String::new(), Manner::Appending),
        };
        ready.inspect(|editor| editor.saving.write_value().open_cell = Some(field.clone()));
        self.typing.set(Some(Typing { line: line.id, field, text, manner, chosen: Vec::new() }));
        once_drawn(move || {
            element(BOX_ID).inspect(|own| boxes::enter_at(own, u32::MAX));
            if manner == Manner::Replacing {
                self.suggest();
            }
        });
        if self.editor(line.id).is_none() {
            // So that a new row has its rules and hints.
            self.in_turn(async move { drop(self.editors_of(&[line.id]).await) });
        }
    }

    pub fn typed(self, text: String) {
        self.typing.write().iter_mut().for_each(|typing| typing.text.clone_from(&text));
        self.suggest();
    }

    pub fn suggest(self) {
        let Some((editor, Typing { field, text, .. })) = self.typist().zip(self.typing.get_untracked()) else { return };
        editor.close_hints();
        if self
            .profile()
            .field(&field)
            .is_some_and(|field| field.kind() == Kind::Rights || has_hints(field, &self.profile()))
        {
            editor.suggest_for(
                HINTED_ROW,
                &field,
                &text[cell::part_at(&text, caret_in(&text), &field, &self.profile())],
            );
        }
    }

    pub fn take_hint(self, index: usize) {
        let Some((editor, mut typing)) = self.typist().zip(self.typing.get_untracked()) else { return };
        let Some((_, hint)) = editor.suggestions.read_untracked().hints.get(index).cloned() else { return };
        let Some(blank) = self.profile().blank_value(&typing.field) else { return };
        editor.close_hints();
        let part = cell::part_at(&typing.text, caret_in(&typing.text), &typing.field, &self.profile());
        typing.text.replace_range(part, &hint.text);
        set_value(BOX_ID, &typing.text);
        let (vocabulary, whole) = (hint.vocabulary.or(blank.vocabulary.clone()), hint.text.contains(';'));
        typing.chosen.push(Value { text: hint.text, uri: hint.uri, vocabulary, whole, ..blank });
        self.typing.set(Some(typing));
    }

    fn end_typing(self) -> Option<Typing> {
        self.typing.read_untracked().as_ref()?;
        self.typist().inspect(|editor| editor.close_hints());
        let typing = self.typing.write().take();
        if around_focus(&format!("#{BOX_ID}")).is_some() {
            element(GRID_ID).map(|grid| grid.focus());
        }
        typing
    }

    pub fn cancel(self) {
        if let Some(editor) = self.end_typing().and_then(|typing| self.editor(typing.line)) {
            editor.saving.write_value().open_cell = None;
            editor.catch_up();
        }
    }

    pub fn commit(self) {
        let Some(Typing { line, field, text, manner, chosen }) = self.end_typing() else { return };
        let Place { row, column } = self.cursor.get_untracked();
        self.make_room_through(row);
        self.message.set(None);
        let write = move |editor: Editor, _| {
            let text = if manner == Manner::Appending { editor.cell_text(&field) + &text } else { text.clone() };
            editor.write_cells([(&field, &*text)].into_iter(), &chosen);
            editor.saving.write_value().open_cell = None;
        };
        self.in_turn(async move {
            self.change("typing", &[line], column, write).await;
        });
    }
}

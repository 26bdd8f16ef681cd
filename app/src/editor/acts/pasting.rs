//! Pasting into a box.

use cardwright_core::paste::{self, Shape};
use cardwright_core::profile::Repeatable;
use cardwright_core::record::MAX_VALUES;
use cardwright_core::text::counted;
use cardwright_core::{Field, Kind};
use cardwright_model::form::Row;
use leptos::prelude::*;

use crate::browser::{boxes, element};
use crate::editor::ids::input_id;
use crate::editor::state::Editor;

impl Editor {
    pub fn shape_of(self, row: &Row) -> Shape {
        let profile = self.profile();
        let field = profile.field(&row.slot);
        let holds_items = |field: &Field| {
            matches!(field.kind(), Kind::Identifier | Kind::Relation) && field.repeatable == Repeatable::Yes
        };
        if profile.is_list(&row.value.key) {
            Shape::List
        } else if field.is_none_or(Field::is_large) || row.value.text.contains('\n') {
            Shape::Passage
        } else if field.is_some_and(holds_items) {
            Shape::Items
        } else {
            Shape::Line
        }
    }

    /// In place of what is selected in the row's box.
    pub fn paste(self, row: &Row, pasted: &str) {
        let Some(input) = element(&input_id(row.id)) else { return };
        let (start, end) = boxes::selection(&input);
        let units: Vec<u16> = boxes::value_of(&input).encode_utf16().collect();
        let before = String::from_utf16_lossy(units.get(..start as usize).unwrap_or_default());
        let after = String::from_utf16_lossy(units.get(end as usize..).unwrap_or_default());
        let fills_box = before.trim().is_empty() && after.trim().is_empty();
        let shape = if row.value.whole && !fills_box { Shape::Line } else { self.shape_of(row) };
        let what = format!("pasting into {}", self.label(&row.slot));
        match &paste::values(pasted, shape)[..] {
            [only] if only.is_empty() => {}
            [only] => {
                let up_to_caret = if fills_box { only.trim().to_owned() } else { before + only };
                let text = if fills_box { up_to_caret.clone() } else { format!("{up_to_caret}{after}") };
                self.edit(what, |form, profile| form.set_text(row.id, &text, profile));
                self.put_cursor(row.id, up_to_caret.encode_utf16().count() as u32);
            }
            parts if parts.len() > MAX_VALUES => self.warn("That was not pasted: a record holds up to 10,000 values."),
            parts => {
                let rows = self.edit(what, |form, profile| match parts.split_first().filter(|_| fills_box) {
                    Some((first, rest)) => {
                        form.set_text(row.id, first, profile);
                        [vec![row.id], form.insert_after(row.id, rest, profile)].concat()
                    }
                    None => form.insert_after(row.id, parts, profile),
                });
                self.announce(format!("Pasted as {}.", counted(parts.len() as i64, "value")));
                self.go_to(&row.slot, rows.last().copied());
                if !pasted.trim().contains(['\n', '\t']) {
                    let line = paste::values(pasted, Shape::Line).concat();
                    self.unfolded.write().split_paste = Some((rows, line.trim().into()));
                }
            }
        }
    }

    /// Makes the line that was just split one value again.
    pub fn keep_paste_whole(self) {
        let Some((rows, line)) = self.unfolded.read_untracked().split_paste.clone() else { return };
        let Some(first) = rows.first().and_then(|id| self.row(*id)) else { return };
        self.edit(format!("keeping a value of {} whole", self.label(&first.slot)), |form, profile| {
            form.all.retain(|row| row.id == first.id || !rows.contains(&row.id));
            form.set_text(first.id, &line, profile);
            form.value_mut(first.id).into_iter().for_each(|value| value.whole = true);
        });
        self.go_to(&first.slot, Some(first.id));
    }
}

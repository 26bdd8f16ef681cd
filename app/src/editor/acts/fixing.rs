//! Going to findings, and taking their fixes.

use cardwright_core::{Fix, Record, fix_safely};
use leptos::prelude::*;

use crate::editor::state::{Editor, Focus, Located};

impl Editor {
    pub fn apply(self, fix: &Fix, slot: &str, row: Option<u32>) {
        let label = self.label(slot);
        self.edit_record(format!("fixing {label}"), |record, _| fix.apply(record));
        self.announce(format!("Fixed {label}: {}.", fix.label()));
        self.go_to(slot, row);
    }

    /// A value whose finding has been waived is meant to stay as it is.
    pub fn safely_fixed(self, record: &Record) -> Record {
        let (mut fixed, server) = (record.clone(), self.server.read_untracked());
        fix_safely(&mut fixed, &self.profile(), |finding| !server.standing.is_waived(finding));
        fixed
    }

    pub fn fix_all_safe(self) {
        let (cursor, fixed) = (self.row_with_cursor(), self.safely_fixed(&self.record.read_untracked()));
        let has_any = fixed != *self.record.read_untracked();
        self.edit_record("the safe fixes".into(), |record, _| *record = fixed);
        self.announce(if has_any { "Applied the safe fixes." } else { "There is no safe fix to apply." });
        cursor.filter(|row| self.row(row.id).is_none()).inspect(|removed| self.go_to(&removed.slot, None));
    }

    fn reveal(self, located: &Located) {
        self.while_typing.set(None);
        if located.folds_away() && !self.unfolded.read_untracked().notes.contains(&located.slot) {
            self.unfolded.write().notes.push(located.slot.clone());
        }
    }

    pub fn go_to_finding(self, located: &Located) {
        self.reveal(located);
        self.go_to(&located.slot, located.row);
        self.announce(format!("{}: {}", located.finding.severity.name(), located.finding.message));
    }

    /// Down the form and round again: through the faults, or once there are none, the notes.
    pub fn go_to_next_finding(self) {
        let (form, findings) = (self.form.get_untracked(), self.findings.get_untracked());
        let slots = form.slots(&self.profile());
        let place = |slot: &str, row: Option<u32>| {
            let in_field = form.in_slot(slot).position(|other| Some(other.id) == row).unwrap_or(0);
            (slots.iter().position(|other| other == slot).unwrap_or(usize::MAX), in_field)
        };
        let mut stops: Vec<&Located> = findings.iter().filter(|located| located.wants_a_look()).collect();
        if stops.is_empty() {
            stops = findings.iter().filter(|located| !located.is_waived && !located.is_gap()).collect();
        }
        stops.sort_by_key(|located| place(&located.slot, located.row));
        let here = self.row_in_use().map(|row| place(&row.slot, Some(row.id)));
        match stops.iter().find(|located| Some(place(&located.slot, located.row)) > here).or(stops.first()) {
            Some(next) => self.go_to_finding(next),
            None => self.announce("There are no findings."),
        }
    }

    /// Of the gravest finding at the cursor. Where it has several, the choice is the person's.
    pub fn take_fix(self) {
        let Some(row) = self.row_in_use() else { return self.announce("Go to a finding first, with Alt+J.") };
        let is_here = |located: &Located| located.slot == row.slot && located.row.is_none_or(|id| id == row.id);
        let mendable = self.findings.get_untracked().into_iter().rev();
        let mendable =
            mendable.filter(|located| is_here(located) && !located.is_waived && !located.finding.fixes.is_empty());
        let Some(located) = mendable.max_by_key(|located| located.finding.severity) else {
            return self.announce("There is no fix here.");
        };
        if let [only] = &located.finding.fixes[..] {
            return self.apply(only, &row.slot, Some(row.id));
        }
        self.reveal(&located);
        self.announce("There are several fixes. Choose with the arrow keys and Enter.");
        self.focus.set(Some(Focus::Fixes(located.key())));
    }
}

//! Going to findings, and taking a fix in one cell or wherever the column has that value.

use std::collections::HashSet;

use cardwright_core::Finding;
use cardwright_core::text::counted;
use cardwright_model::Action;
use cardwright_model::grid::Listed;
use leptos::prelude::*;

use super::acts::in_words;
use super::state::{Faults, Grid, Place};
use crate::browser::net;
use crate::editor::state::{Editor, REMEMBERED};

/// How many rows are looked through for the next finding, at one press.
const LOOK_AHEAD: usize = 500;

impl Grid {
    /// The lines, folded ones too, that may have a finding like this one.
    async fn like(self, field: &str, finding: &Finding) -> Option<Vec<i64>> {
        let url = self.url(&format!("/order?{}", cardwright_model::query_string([("rule", finding.rule)])));
        let url = match finding.value.as_deref().filter(|text| text.len() < 200 && !text.contains(';')) {
            Some(text) => format!("{url}&{}", cardwright_model::query_string([(&*format!("is.{field}"), text.trim())])),
            None => url,
        };
        let found = self.patiently(async || net::get::<Vec<Listed>>(&url, None).await).await?;
        let mut found: HashSet<i64> = found.into_iter().map(|(id, _)| id).collect();
        // The server knows nothing of what is unsaved.
        found.extend(self.editors.read_untracked().keys());
        let ledger = self.ledger.read_value();
        let all = ledger.listed.iter().map(|(id, _)| *id).chain(ledger.new_lines.iter().copied());
        Some(all.filter(|line| found.contains(line)).collect())
    }

    /// The fix with this label, of the cursor's finding under this rule.
    pub fn fix(self, finding: Finding, label: String, everywhere: bool) {
        self.commit();
        let Some((line, field, column)) = self.cell_at_cursor() else { return };
        self.in_turn(async move { self.fix_now(line, (field, column), finding, label, everywhere).await });
    }

    async fn fix_now(
        self,
        line: i64,
        (field, column): (String, usize),
        finding: Finding,
        label: String,
        everywhere: bool,
    ) {
        let everywhere = everywhere && !finding.needs_its_record();
        let lines = if everywhere { self.like(&field, &finding).await } else { Some(vec![line]) };
        let Some(lines) = lines.filter(|lines| self.is_within_limit(lines.len())) else { return };
        let alike = |editor: Editor| {
            let own = untrack(|| editor.findings_in(&field)).into_iter().map(|located| located.finding);
            own.filter(|own| own.rule == finding.rule && own.value == finding.value)
        };
        let mend = |editor: Editor, _| {
            if let Some(fix) = alike(editor).flat_map(|own| own.fixes).find(|fix| finding.label(fix) == label) {
                editor.edit_cells(|record, _| fix.apply(record));
            }
        };
        let Some(count) = self.change("the fix", &lines, column, mend).await else { return };
        let (done, mut left) = (format!("{label}: done in {}.", counted(count, "row")), Faults::new());
        for line in lines.into_iter().filter(|_| everywhere) {
            if self.editor(line).is_some_and(|editor| alike(editor).next().is_some()) {
                self.file_under(&mut left, "the finding is still there".into(), line);
            }
        }
        if left.is_empty() { self.page.say(done) } else { self.page.warn(format!("{done} {}", in_words(&left))) }
    }

    /// Of the cursor's gravest finding. Where it has several, the choice is the person's.
    pub fn take_fix(self, everywhere: bool) {
        self.commit();
        let Some((line, field, column)) = self.cell_at_cursor() else { return };
        self.in_turn(async move {
            let Some(editor) = self.editors_of(&[line]).await.and_then(|mut own| own.pop()) else { return };
            let mut findings = untrack(|| editor.findings_in(&field)).into_iter().map(|located| located.finding);
            let has_clash = editor.conflicts.read_untracked().iter().any(|conflict| conflict.field == field);
            match findings.find(|finding| !finding.fixes.is_empty()) {
                Some(finding) if finding.fixes.len() == 1 && !has_clash => {
                    let label = finding.label(&finding.fixes[0]);
                    self.fix_now(line, (field, column), finding, label, everywhere).await
                }
                None if !has_clash => self.page.say("There is no fix here."),
                _ => {
                    self.page.say("Choose with Tab and Enter. Esc goes back to the cell.");
                    self.choosing.set(Some(if everywhere && !has_clash { ".everywhere" } else { "button" }));
                }
            }
        });
    }

    pub fn go_to_next_finding(self) {
        self.commit();
        self.in_turn(async move {
            let from = self.cursor.get_untracked();
            for row in (from.row..).take(LOOK_AHEAD) {
                let Some(line) = self.line(row) else {
                    return self.page.say("There are no more findings in these columns.");
                };
                if !self.is_record(line.id) {
                    continue;
                }
                if self.editor(line.id).is_none() {
                    let coming = (row..row + 100).filter_map(|row| Some(self.line(row)?.id)).filter(|line| *line > 0);
                    self.editors_of(&coming.collect::<Vec<_>>()).await;
                }
                let Some(editor) = self.editor(line.id) else { return };
                let has_fault = |field: String| {
                    editor.conflicts.read_untracked().iter().any(|conflict| conflict.field == field)
                        || untrack(|| editor.findings_in(&field)).iter().any(|located| located.wants_a_look())
                };
                let mut columns =
                    if row == from.row { from.column + 1 } else { 1 }..=self.columns.read_untracked().len();
                if let Some(column) = columns.find(|column| self.field(*column).is_some_and(has_fault)) {
                    self.page.message.set(None);
                    return self.go(Place { row, column }, false);
                }
                if untrack(|| self.fault_of_pages(line)).is_some() {
                    self.fold(row);
                }
            }
            self.go(Place { row: from.row + LOOK_AHEAD, column: 0 }, false);
            self.page.say("Those 500 rows have no findings in these columns.");
        });
    }

    /// Only the cursor's row hears of it at once. The others do when they are next saved or loaded.
    pub fn dismiss(self, action: Action) {
        self.commit();
        let Some((line, ..)) = self.cell_at_cursor() else { return };
        self.in_turn(async move {
            let Some(editor) = self.editors_of(&[line]).await.and_then(|mut own| own.pop()) else { return };
            match editor.send(action).await {
                Ok(_) => self.page.say(REMEMBERED),
                Err(error) => self.page.warn(format!("That was not remembered: {error}.")),
            }
        });
    }

    pub fn resolve(self, keep_mine: bool) {
        let Some((line, field, column)) = self.cell_at_cursor() else { return };
        self.in_turn(async move {
            self.change("choosing a version", &[line], column, |editor, _| {
                editor.resolve(&field, keep_mine, !keep_mine)
            })
            .await;
        });
    }
}

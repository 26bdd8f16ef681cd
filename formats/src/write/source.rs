//! The way home: a collection in the sheet that it came from.

use std::io::{self, Write};
use std::sync::Arc;

use cardwright_core::text::counted;
use cardwright_core::{Key, Profile, Record, Value};
use encoding_rs::{Encoding, UTF_8};

use super::home::rows_for;
use super::table::{Dialect, Formulas, RowFile, write_exact};
use crate::sheet::Layout;
use crate::systems;

/// A record's row in one of the sheets that the collection came from.
pub struct Origin<'a> {
    pub layout: &'a Layout,
    /// Rows are written in this order.
    pub place: (i64, i64),
    pub cells: &'a [Vec<String>],
}

/// Each heading, and which of that name it is.
type Heading = (String, usize);

fn headings(layout: &Layout) -> Vec<Heading> {
    let all: Vec<&str> = layout.headings().collect();
    all.iter()
        .enumerate()
        .map(|(at, heading)| ((*heading).into(), all[..at].iter().filter(|other| *other == heading).count()))
        .collect()
}

pub struct SourceWriter {
    /// The sheet that most of the records came from. Other sheets' columns, and new ones, follow its own.
    main: Arc<Layout>,
    profile: Arc<Profile>,
    changed_only: bool,
    columns: Vec<Heading>,
    rows: RowFile,
    encoding: &'static Encoding,
    written: u64,
    cleared: i64,
    flattened: i64,
    new_rows: i64,
    has_other_sheets: bool,
    formulas: Formulas,
}

impl SourceWriter {
    pub fn new(main: &Arc<Layout>, profile: &Arc<Profile>, changed_only: bool) -> io::Result<SourceWriter> {
        Ok(SourceWriter {
            main: main.clone(),
            profile: profile.clone(),
            changed_only,
            columns: headings(main),
            rows: RowFile::new()?,
            encoding: Encoding::for_label(main.shape.encoding.as_bytes()).unwrap_or(UTF_8),
            written: 0,
            cleared: 0,
            flattened: 0,
            new_rows: 0,
            has_other_sheets: false,
            formulas: Formulas::default(),
        })
    }

    fn column(&mut self, heading: Heading) -> usize {
        self.columns.iter().position(|known| *known == heading).unwrap_or_else(|| {
            self.columns.push(heading);
            self.columns.len() - 1
        })
    }

    /// In the words of the sheet's system, where it has any for the term.
    fn new_heading(&self, value: &Value) -> String {
        let Key::Term(term) = value.key else { return value.key.label().into() };
        let exports = self
            .main
            .systems
            .iter()
            .filter_map(|id| systems::find(id)?.export.as_ref())
            .filter(|export| !export.nicknames);
        let named = |export: &systems::Export| {
            let own = export.columns.iter().find(|(_, terms)| terms.split(' ').any(|name| name == term.name()));
            own.map(|(heading, _)| heading.clone())
                .or(export.every_term.as_ref().map(|prefix| format!("{prefix}{}", term.name())))
        };
        let heading = exports.into_iter().find_map(named).unwrap_or(term.label().into());
        value
            .vocabulary
            .as_ref()
            .filter(|_| !heading.contains(['.', '_', ':']))
            .map_or(heading.clone(), |name| format!("{heading} ({})", name.to_uppercase()))
    }

    /// `record` is `None` for one that is to go as it came.
    pub fn add(&mut self, record: Option<&Record>, origin: Option<Origin>) -> io::Result<()> {
        let main = self.main.clone();
        let (layout, source) = origin.as_ref().map_or((&*main, &[][..]), |origin| (origin.layout, origin.cells));
        let (mut rows, homeless) =
            record.map_or((source.to_vec(), Vec::new()), |record| rows_for(record, layout, source, &self.profile));
        let is_changed = rows != source || !homeless.is_empty();
        if rows.is_empty() || (self.changed_only && !is_changed) {
            return Ok(());
        }
        let is_cleared = |(old, new): (&String, &String)| !old.trim().is_empty() && new.is_empty();
        self.cleared += source
            .iter()
            .zip(&rows)
            .flat_map(|(old, new)| old.iter().zip(new))
            .filter(|cells| is_cleared(*cells))
            .count() as i64;
        self.new_rows += i64::from(source.is_empty());
        if !layout.headings().eq(main.headings()) {
            self.has_other_sheets = true;
            let places: Vec<usize> = headings(layout).into_iter().map(|heading| self.column(heading)).collect();
            for row in &mut rows {
                let mut moved = vec![String::new(); self.columns.len()];
                places.iter().zip(row.drain(..)).for_each(|(place, cell)| moved[*place] = cell);
                *row = moved;
            }
        }
        let separator =
            main.columns.iter().find_map(|column| column.system.as_deref().and_then(systems::find)?.separator.clone());
        for value in homeless {
            let (heading, is_list) =
                (self.new_heading(&value), self.profile.is_list(&value.key) || separator.is_some());
            let taken = main.headings().filter(|own| *own == heading).count();
            for nth in taken.. {
                let (index, row) = (self.column((heading.clone(), nth)), &mut rows[0]);
                row.resize(row.len().max(index + 1), String::new());
                if row[index].is_empty() || is_list {
                    let between = if row[index].is_empty() { "" } else { separator.as_deref().unwrap_or("; ") };
                    row[index].extend([between, &value.text]);
                    break;
                }
            }
        }
        self.written += 1;
        for row in &rows {
            self.formulas.look_at(row);
            self.flattened +=
                row.iter().filter(|cell| main.shape.is_unquoted && cell.contains(['\n', '\r', '\t'])).count() as i64;
            let is_lost = |cell: &String| !cell.is_ascii() && self.encoding.encode(cell).2;
            if self.encoding.output_encoding() != UTF_8 && row.iter().any(is_lost) {
                self.encoding = UTF_8;
            }
            self.rows.push(origin.as_ref().map_or((i64::MAX, 0), |origin| origin.place), row)?;
        }
        Ok(())
    }

    fn notes(&self) -> Vec<String> {
        let added: Vec<&str> =
            self.columns[self.main.columns.len()..].iter().map(|(heading, _)| heading.as_str()).collect();
        let is_recoded = self.main.shape.separator.is_some() && self.encoding.name() != self.main.shape.encoding;
        let facts = [
            (
                self.has_other_sheets,
                "The records came from sheets with different columns, so this one has them all.".into(),
            ),
            (!added.is_empty(), format!("New columns, at the end: {}.", added.join(", "))),
            (
                self.new_rows > 0,
                format!("{} came from no sheet, and stand at the end.", counted(self.new_rows, "record")),
            ),
            (
                self.cleared > 0,
                format!("{} that held a value in the source are blank now.", counted(self.cleared, "cell")),
            ),
            (
                self.flattened > 0,
                format!(
                    "In {}, line breaks and tabs became spaces: this file cannot hold them.",
                    counted(self.flattened, "cell")
                ),
            ),
            (is_recoded, format!("It is in UTF-8, since {} lacks some of its letters.", self.main.shape.encoding)),
        ];
        let advice = self.main.systems.iter().filter_map(|id| systems::find(id)).flat_map(|system| &system.on_return);
        let facts = facts.into_iter().filter_map(|(holds, said)| holds.then_some(said));
        facts
            .chain(advice.cloned())
            .chain(self.formulas.note().filter(|_| self.main.shape.separator.is_some()))
            .collect()
    }

    /// Returns how many records were written, and what a person should know of the sheet.
    pub fn finish(self, out: &mut dyn Write) -> io::Result<(u64, Vec<String>)> {
        let (shape, notes, own) = (&self.main.shape, self.notes(), self.main.columns.len());
        let width = if self.columns.len() > own { self.columns.len() } else { 0 };
        let mut head = shape.head.clone();
        if let Some(header) = head.get_mut(shape.header).filter(|_| width > 0) {
            header.resize(own, String::new());
            header.extend(self.columns[own..].iter().map(|(heading, _)| heading.clone()));
        }
        let padded = self.rows.into_rows()?.map(|row| {
            row.map(|mut row| {
                row.resize(row.len().max(width), String::new());
                row
            })
        });
        let is_recoded = self.encoding.name() != shape.encoding;
        let dialect = Dialect {
            separator: shape.separator,
            is_unquoted: shape.is_unquoted,
            has_crlf: shape.has_crlf,
            encoding: self.encoding,
            has_byte_order_mark: shape.has_byte_order_mark || is_recoded,
        };
        write_exact(out, dialect, &mut head.into_iter().map(Ok).chain(padded)).map(|()| (self.written, notes))
    }
}

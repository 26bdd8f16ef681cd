//! Turning rows into records, whatever kind of sheet they came from.

use std::sync::Arc;

use cardwright_core::text::shorten;
use cardwright_core::view::{field_ids, split_lists};
use cardwright_core::{Key, Profile, Record, Term, Value};

use super::layout::{self, Layout, Target};
use super::{Details, detail_text, unguard};
use crate::error::{Cause, Position, ReadError};
use crate::read::{Incoming, Item, ReadOptions, Sink, give};

/// How many rows are looked at to find the header and to sample the columns.
pub(super) const LOOKAHEAD: usize = 40;

pub(super) struct Row {
    pub number: u64,
    pub cells: Vec<String>,
    /// Why its cells cannot be trusted.
    pub fault: Option<&'static str>,
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }
}

/// The index of the row with the most known headings, and how many it has.
pub(super) fn find_header(rows: &[Row], options: ReadOptions) -> Option<(usize, usize)> {
    let scores = rows.iter().map(|row| layout::known_headings(&row.cells, options.profile, options.matching));
    let best = scores.enumerate().rev().max_by_key(|(_, score)| *score)?;
    // One known word in a wide row far down is data, such as a type of "Collection".
    let first_wide = rows.iter().position(|row| row.filled() > 1);
    let is_header = best.1 > 1
        || (best.1 == 1
            && first_wide.is_none_or(|first| best.0 <= first + 2)
            && (best.0 == 0 || rows[best.0].filled() > 1));
    if is_header { Some(best) } else { first_wide.filter(|_| options.unknown_headings).map(|index| (index, 0)) }
}

/// `is_text` says that cells may carry the apostrophe that guards against formulas.
pub(super) fn read_rows(
    mut rows: impl Iterator<Item = Result<Row, ReadError>>,
    (description, is_text): (&str, bool),
    options: ReadOptions,
    sink: Sink,
) -> Result<(), ReadError> {
    let mut first = rows.by_ref().take(LOOKAHEAD).collect::<Result<Vec<_>, _>>()?;
    let (at, _) = find_header(&first, options).ok_or(Cause::NoHeader)?;
    let data = first.split_off(at + 1);
    let header = &mut first[at];
    if !is_text {
        // A workbook's rows cannot slip, so cells past the header are columns without a heading.
        header.cells.resize(data.iter().map(|row| row.cells.len()).fold(header.cells.len(), usize::max), String::new());
    }
    let (columns, is_own) = layout::columns(&header.cells, options.profile, options.matching)?;
    let samples = (0..columns.len()).map(|index| samples(&data, index)).collect();
    let layout = Arc::new(Layout {
        description: format!("{description}, header in row {}", header.number),
        columns,
        samples,
        is_own,
    });
    give(sink, Item::Sheet(layout.clone()))?;
    for row in data.into_iter().map(Ok).chain(rows) {
        let mut row = row?;
        let position = Position::Row(row.number);
        // Sheets that were pasted together repeat their header.
        if row.filled() == 0 || row.cells == header.cells {
            continue;
        }
        if is_text {
            row.cells
                .iter_mut()
                .filter(|cell| unguard(cell).len() < cell.len())
                .for_each(|cell| *cell = cell[1..].to_owned());
        }
        let item = match (row.fault, row.cells.iter().rposition(|cell| !cell.trim().is_empty())) {
            (Some(fault), _) => Item::Unreadable(position, fault.into()),
            (_, Some(last)) if last >= layout.columns.len() => {
                let cause = format!(
                    "it has {} cells but the header has {}; a separator may be inside a value",
                    last + 1,
                    layout.columns.len()
                );
                Item::Unreadable(position, cause)
            }
            _ => match incoming(row.cells, &layout, options.profile) {
                Ok(incoming) => {
                    incoming.record.within_limits().map_err(|limit| Cause::from(limit).at(position))?;
                    Item::Record(Incoming { position, ..incoming })
                }
                Err(error) => Item::Unreadable(
                    position,
                    format!("its Cardwright details were damaged ({error}); clear that cell"),
                ),
            },
        };
        give(sink, item)?;
    }
    Ok(())
}

fn samples(rows: &[Row], column: usize) -> Vec<String> {
    let mut samples: Vec<String> = Vec::new();
    for cell in rows.iter().filter_map(|row| row.cells.get(column)).map(|cell| shorten(cell.trim(), 80).into_owned()) {
        if !cell.is_empty() && samples.len() < 3 && !samples.contains(&cell) {
            samples.push(cell);
        }
    }
    samples
}

fn incoming(mut cells: Vec<String>, layout: &Arc<Layout>, profile: &Profile) -> Result<Incoming, serde_json::Error> {
    cells.resize(layout.columns.len(), String::new());
    for index in (1..cells.len()).rev().filter(|index| layout.columns[*index].target == Target::Continuation) {
        let rest = std::mem::take(&mut cells[index]);
        cells[index - 1].push_str(&rest);
    }
    let mut incoming = Incoming { layout: Some(layout.clone()), ..Incoming::default() };
    let (mut values, mut coordinates, mut details) = (Vec::new(), Vec::new(), Details::default());
    for (column, cell) in layout
        .columns
        .iter()
        .zip(&cells)
        .map(|(column, cell)| (column, cell.trim()))
        .filter(|(_, cell)| !cell.is_empty())
    {
        match &column.target {
            Target::Field(blank, _) if layout.is_own => values.push(Value { text: cell.into(), ..blank.clone() }),
            Target::Field(blank, _) => {
                let is_list = profile.is_list(&blank.key);
                let parts = cell.split("||").flat_map(|part| part.split(move |c| c == '\n' && is_list));
                values.extend(parts.map(|part| Value { text: part.trim().into(), ..blank.clone() }));
            }
            // DSpace writes "+" for a row that is new.
            Target::Id if cell == "+" => {}
            Target::Id => {
                incoming.id = Some(cell.into());
                values.extend((!layout.is_own).then(|| Value::new(Key::Local(column.heading.clone()), cell)));
            }
            Target::Parent => incoming.parent = Some(cell.into()),
            Target::Version => incoming.version = Some(cell.into()),
            Target::Latitude => coordinates.insert(0, cell),
            Target::Longitude => coordinates.push(cell),
            Target::Details => details = serde_json::from_str(cell)?,
            Target::Continuation | Target::Skip => {}
        }
    }
    values.extend((!coordinates.is_empty()).then(|| Value::new(Term::Spatial, coordinates.join(", "))));
    for detail in details.values.iter().filter(|detail| detail.whole) {
        let is_it =
            |value: &&mut Value| !value.whole && value.key == detail.key && detail_text(&value.text) == detail.text;
        values.iter_mut().filter(is_it).take(1).for_each(|value| value.whole = true);
    }
    incoming.record = split_lists(Record { values, not_applicable: details.not_applicable }, profile);
    incoming.structure = details.structure;
    for detail in details.values {
        let is_it = |value: &&mut Value| {
            value.key == detail.key
                && value.language.is_none()
                && value.uri.is_none()
                && detail_text(&value.text) == detail.text
        };
        if let Some(value) = incoming.record.values.iter_mut().find(is_it) {
            (value.language, value.vocabulary, value.uri) = (detail.language, detail.vocabulary, detail.uri);
        }
    }
    unpin(&mut incoming.record, profile);
    Ok(incoming)
}

/// Leaves a value's field unnamed where it would find that field anyway, as it would have from XML.
fn unpin(record: &mut Record, profile: &Profile) {
    if record.values.iter().all(|value| value.field.is_none()) {
        return;
    }
    let pins: Vec<Option<String>> = record.values.iter_mut().map(|value| value.field.take()).collect();
    for ((id, pin), value) in field_ids(record, profile).into_iter().zip(pins).zip(&mut record.values) {
        value.field = pin.filter(|pin| *pin != id);
    }
}

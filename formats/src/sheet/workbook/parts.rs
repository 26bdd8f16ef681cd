//! A first look through a zipped workbook: whether it is within the limits, and what it holds besides cells.

use std::io::{self, Read, Seek};

use zip::ZipArchive;

use crate::error::{Cause, Position, ReadError};
use crate::read::{Item, Sink, give};

/// No shorter than any of the words that are looked for.
const OVERLAP: usize = 24;
const MAX_UNPACKED: u64 = 1 << 30;
/// The one part that has to be held in memory.
const MAX_SHARED_TEXT: u64 = 256 << 20;

#[derive(Default)]
pub(super) struct Features {
    pub links_or_merges: bool,
    pub hidden_cells: bool,
    pub comments: bool,
    blank_formulas: bool,
}

impl Features {
    /// By the markup of xlsx, then of ods.
    fn notice(&mut self, markup: &[u8]) {
        let has = |words: &[&str]| words.iter().any(|word| memchr::memmem::find(markup, word.as_bytes()).is_some());
        self.links_or_merges |= has(&["hyperlinks>", "HYPERLINK(", "mergeCells>"]);
        self.hidden_cells |=
            has(&[" hidden=\"1\"", " hidden=\"true\"", ":visibility=\"collapse\"", ":visibility=\"filter\""]);
        self.blank_formulas |= has(&["</f></c>", "</f><v></v>", "</f><v/>", "</f><v />"]);
        self.comments |= has(&["<office:annotation"]);
    }

    pub fn tell(&self, sink: Sink) -> Result<(), ReadError> {
        let remarks = [
            (
                self.hidden_cells,
                "it has hidden rows or columns, which are read like the others. See that they may be published",
            ),
            (
                self.blank_formulas,
                "some of its formulas have no stored result, and were read as blank. If they should show one, open the \
                file in a spreadsheet and save it",
            ),
            (self.comments, "it has comments on cells, which were left out"),
        ];
        for (_, said) in remarks.into_iter().filter(|(holds, _)| *holds) {
            give(sink, Item::Remark(Position::Whole, said.into()))?;
        }
        Ok(())
    }
}

/// A zip may lie about its sizes, so they are measured too.
pub(super) fn within_limits<R: Read + Seek>(archive: &mut ZipArchive<R>) -> Result<Features, ReadError> {
    let too_large = || Cause::TooLarge("1 GB unpacked for a workbook");
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED.into()) {
        return Err(too_large().into());
    }
    let (mut room, mut features) = (MAX_UNPACKED, Features::default());
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let is_sheet = ["xl/worksheets/", "xl/media/", "content.xml"]
            .iter()
            .any(|start| entry.name_raw().starts_with(start.as_bytes()));
        features.comments |= entry.name_raw().starts_with(b"xl/comments");
        let notice = |markup: &[u8]| {
            if is_sheet {
                features.notice(markup)
            }
        };
        let (size, longest_run) = measure(entry.take(room + 1), notice)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if !is_sheet && size > MAX_SHARED_TEXT {
            return Err(Cause::TooLarge("256 MB of distinct text in a workbook; save it as CSV").into());
        } else if longest_run > 16 << 20 {
            return Err(Cause::TooLarge("1 MB for a value").into());
        }
    }
    Ok(features)
}

/// A part's size, and roughly its longest stretch without markup.
fn measure(mut part: impl Read, mut notice: impl FnMut(&[u8])) -> io::Result<(u64, u64)> {
    let (mut buffer, mut size, mut run, mut longest) = (vec![0; 1 << 16], 0, 0, 0);
    loop {
        // The last bytes are kept, in case a word is cut in two.
        let read = part.read(&mut buffer[OVERLAP..])?;
        if read == 0 {
            return Ok((size, longest));
        }
        size += read as u64;
        let seen = &buffer[..OVERLAP + read];
        notice(seen);
        run = if memchr::memchr(b'<', &seen[OVERLAP..]).is_some() { 0 } else { run + read as u64 };
        buffer.copy_within(read..read + OVERLAP, 0);
        longest = longest.max(run);
    }
}

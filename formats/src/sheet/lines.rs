//! Delimited text, made regular outside its quoted cells and left alone within them.

use std::io::{self, Read};

/// Ends every row with LF, and may drop the spaces that stand before an opening quotation mark.
pub(super) struct Regular<R> {
    inner: R,
    separator: u8,
    honours_quotes: bool,
    drops_spaces: bool,
    pub has_dropped_spaces: bool,
    is_quoted: bool,
    /// The mark that closed a cell was the last byte, so another now would be a doubled one.
    just_closed: bool,
    after_cr: bool,
    /// The last byte before `out`.
    before: u8,
    chunk: Vec<u8>,
    out: Vec<u8>,
    given: usize,
    /// Spaces at the end of `out` wait to see what follows them.
    ready: usize,
}

impl<R: Read> Regular<R> {
    pub fn new(inner: R, separator: u8, honours_quotes: bool, drops_spaces: bool) -> Regular<R> {
        Regular {
            inner,
            separator,
            honours_quotes,
            drops_spaces,
            has_dropped_spaces: false,
            is_quoted: false,
            just_closed: false,
            after_cr: false,
            before: b'\n',
            chunk: vec![0; 1 << 16],
            out: Vec::new(),
            given: 0,
            ready: 0,
        }
    }

    fn trailing_spaces(&self) -> usize {
        self.out.iter().rev().take(16).take_while(|byte| **byte == b' ').count()
    }

    fn open_if_at_start_of_cell(&mut self) {
        let spaces = if self.drops_spaces { self.trailing_spaces() } else { 0 };
        let kept = self.out.len() - spaces;
        let previous = self.out[..kept].last().copied().unwrap_or(self.before);
        if previous == self.separator || previous == b'\n' {
            self.has_dropped_spaces |= spaces > 0;
            self.out.truncate(kept);
            self.is_quoted = self.honours_quotes;
        }
    }

    fn take_in(&mut self, mut rest: &[u8]) {
        while let Some(first) = rest.first() {
            if std::mem::take(&mut self.after_cr) && *first == b'\n' {
                rest = &rest[1..];
                continue;
            }
            let found = if self.is_quoted { memchr::memchr(b'"', rest) } else { memchr::memchr2(b'"', b'\r', rest) };
            let is_doubled = std::mem::take(&mut self.just_closed) && found == Some(0);
            let Some(at) = found else { return self.out.extend_from_slice(rest) };
            self.out.extend_from_slice(&rest[..at]);
            match rest[at] {
                b'\r' => self.after_cr = true,
                _ if self.is_quoted => (self.is_quoted, self.just_closed) = (false, true),
                _ if is_doubled => self.is_quoted = true,
                _ => self.open_if_at_start_of_cell(),
            }
            self.out.push(if self.after_cr { b'\n' } else { b'"' });
            rest = &rest[at + 1..];
        }
    }
}

impl<R: Read> Read for Regular<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.given == self.ready {
            self.before = self.out[..self.ready].last().copied().unwrap_or(self.before);
            self.out.drain(..self.ready);
            let mut chunk = std::mem::take(&mut self.chunk);
            let read = self.inner.read(&mut chunk);
            self.take_in(&chunk[..*read.as_ref().unwrap_or(&0)]);
            (self.chunk, self.given, self.ready) = (chunk, 0, 0);
            if read? == 0 {
                self.ready = self.out.len();
                break;
            }
            self.ready = self.out.len() - self.trailing_spaces();
        }
        let count = (&self.out[self.given..self.ready]).read(into)?;
        self.given += count;
        Ok(count)
    }
}

#[test]
fn changes_nothing_within_quoted_cells_however_the_input_is_cut() {
    let text = "a, \"b\"\"\r\n\", c \"d\"\r\n\"e\rf\"\rg ";
    for cut in 0..text.len() {
        let (start, end) = text.as_bytes().split_at(cut);
        let mut read = String::new();
        Regular::new(start.chain(end), b',', true, true).read_to_string(&mut read).unwrap();
        assert_eq!(read, "a,\"b\"\"\r\n\", c \"d\"\n\"e\rf\"\ng ");
    }
}

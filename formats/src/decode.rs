//! Finding a file's encoding, and reading it as UTF-8.

use std::io::{self, BufRead, BufReader, Read, Seek};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Cause, Position, ReadError};

/// What a byte-order mark, or the zero bytes of UTF-16, show.
pub fn marked(start: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(start).map(|(encoding, _)| encoding).or(match start {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// UTF-8 passes through unchecked, so that its reader can name the place of a bad byte.
pub fn as_utf8<R: Read>(input: R, encoding: &'static Encoding) -> impl Read + use<R> {
    let encoding = Some(encoding).filter(|encoding| *encoding != UTF_8);
    DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .bom_override(true)
        .build(input)
}

pub fn start_of(input: &mut (impl Read + Seek), length: u64) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.rewind()?;
    input.by_ref().take(length).read_to_end(&mut start)?;
    input.rewind()?;
    Ok(start)
}

pub fn named(label: &str) -> Result<&'static Encoding, Cause> {
    Encoding::for_label_no_replacement(label.trim().as_bytes())
        .ok_or_else(|| Cause::Encoding(format!("the encoding “{label}” is not known")))
}

pub fn detect(input: impl Read) -> Result<&'static Encoding, ReadError> {
    Ok(detect_with_readings(input)?.0)
}

/// An encoding and, where it is a guess, some words as it and each other likely encoding reads them.
type Detected = (&'static Encoding, Vec<(String, String)>);

/// Reads the whole input, since its first letter beyond ASCII may be on its last line.
pub fn detect_with_readings(input: impl Read) -> Result<Detected, ReadError> {
    let mut input = BufReader::with_capacity(1 << 16, input);
    let mark = marked(input.fill_buf()?);
    if let Some(encoding) = mark.filter(|encoding| *encoding != UTF_8) {
        return Ok((encoding, Vec::new()));
    }
    let (mut line, mut number, mut first_bad) = (Vec::new(), 1, None);
    let (mut sample, mut sound, mut bad) = (Vec::new(), 0_usize, 0_usize);
    while input.by_ref().take(1 << 20).read_until(b'\n', &mut line)? > 0 {
        // A very long line is taken in pieces, which must not end within a character.
        while input.fill_buf()?.first().is_some_and(|byte| byte & 0xC0 == 0x80)
            && line.len() < (1 << 20) + 4
            && !line.ends_with(b"\n")
        {
            input.by_ref().take(1).read_to_end(&mut line)?;
        }
        if !line.is_ascii() {
            for chunk in line.utf8_chunks() {
                sound += chunk.valid().bytes().filter(|byte| *byte >= 0xC0).count();
                bad += usize::from(!chunk.invalid().is_empty());
            }
            first_bad = first_bad.or((bad > 0).then_some(number));
            sample.extend(line.iter().take((1_usize << 18).saturating_sub(sample.len())));
        }
        number += u64::from(line.ends_with(b"\n"));
        line.clear();
    }
    match first_bad {
        None => Ok((UTF_8, Vec::new())),
        Some(line) if sound > bad * 2 || mark.is_some() => {
            let cause = "the file is UTF-8, but this line has bytes of another encoding. Retype its accented letters, \
                or name the encoding with --encoding";
            Err(Cause::Encoding(cause.into()).at(Position::Line(line)))
        }
        Some(_) => Ok((legacy(&sample), readings(&sample, legacy(&sample)))),
    }
}

fn readings(sample: &[u8], guess: &'static Encoding) -> Vec<(String, String)> {
    use encoding_rs::{
        EUC_KR, GBK, ISO_8859_2, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, WINDOWS_1256,
    };
    let words = sample.split(|byte| b" ,;\t\r\n\"".contains(byte)).filter(|word| !word.is_ascii());
    let words = words.take(5).map(|word| &word[..word.len().min(30)]).collect::<Vec<_>>().join(&b' ');
    let likely = [
        WINDOWS_1252,
        MACINTOSH,
        WINDOWS_1250,
        ISO_8859_2,
        WINDOWS_1251,
        WINDOWS_1253,
        WINDOWS_1254,
        WINDOWS_1256,
        SHIFT_JIS,
        GBK,
        EUC_KR,
    ];
    let mut readings: Vec<(String, String)> = Vec::new();
    for encoding in [guess].into_iter().chain(likely) {
        let (text, has_faults) = encoding.decode_without_bom_handling(&words);
        if (encoding == guess || !has_faults) && readings.iter().all(|(_, known)| *known != text) {
            readings.push((encoding.name().into(), text.into_owned()));
        }
    }
    readings
}

fn legacy(sample: &[u8]) -> &'static Encoding {
    let after_letter =
        |test: fn(u8) -> bool| sample.windows(2).filter(|pair| pair[0].is_ascii_alphabetic() && test(pair[1])).count();
    // Where the Mac has its small accented letters, Windows has rare marks or nothing.
    let mac = after_letter(|byte| matches!(byte, 0x87..=0x90 | 0x98 | 0x9B | 0x9D | 0x9F));
    if mac > after_letter(|byte| byte >= 0xDF) {
        return MACINTOSH;
    }
    // A guess from a handful of letters is worse than assuming the commonest code page.
    if sample.iter().filter(|byte| **byte >= 0xC0).count() < 30 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Turns CRLF and bare CR into LF.
pub struct UnixLines<R> {
    inner: R,
    after_cr: bool,
}

impl<R> UnixLines<R> {
    pub fn new(inner: R) -> UnixLines<R> {
        UnixLines { inner, after_cr: false }
    }
}

impl<R: Read> Read for UnixLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.inner.read(buffer)?;
            let mut kept = 0;
            for at in 0..read {
                let byte = buffer[at];
                if !(self.after_cr && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_cr = byte == b'\r';
            }
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}

/// A small text file, such as a profile, in whatever encoding it was saved.
pub fn read_text(input: impl Read) -> Result<String, ReadError> {
    let (mut bytes, mut text) = (Vec::new(), String::new());
    if input.take((1 << 20) + 1).read_to_end(&mut bytes)? > 1 << 20 {
        return Err(Cause::TooLarge("1 MB").into());
    }
    UnixLines::new(as_utf8(&bytes[..], detect(&bytes[..])?)).read_to_string(&mut text)?;
    Ok(text)
}

//! Why an input could not be read, and where.

use std::fmt;
use std::io;

use cardwright_core::record::LimitError;

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("malformed XML: {0}")]
    Xml(String),
    #[error("XML is nested past the limit of 100 levels")]
    TooDeep,
    #[error("custom and external entities are not allowed: {0}")]
    Entity(String),
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("it is over the limit of {0}")]
    TooLarge(&'static str),
    #[error("{0}")]
    Encoding(String),
    #[error("a quotation mark opens a cell here and is never closed")]
    UnclosedQuote,
    #[error(
        "no row names a column that Cardwright knows, such as Title. Add a header row, or match the columns: `import \
        --save-matching FILE` writes a file to edit and give to --matching"
    )]
    NoHeader,
    #[error("the matching names “{0}”, which is no field of this profile")]
    UnknownField(String),
    #[error("the repository answered {code}: {message}")]
    Oai { code: String, message: String },
    #[error("{0}")]
    Unsupported(String),
    #[error("the workbook cannot be opened: {0}")]
    Workbook(String),
    #[error("the zip cannot be opened: {0}")]
    Zip(#[from] zip::result::ZipError),
    /// Whoever was being given the records asked for no more.
    #[error("stopped")]
    Stopped,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Position {
    #[default]
    Whole,
    Line(u64),
    Row(u64),
}

/// Reads after a file's name.
impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Position::Whole => Ok(()),
            Position::Line(line) => write!(f, ", line {line}"),
            Position::Row(row) => write!(f, ", row {row}"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{file}{position}: {cause}")]
pub struct ReadError {
    pub file: String,
    pub position: Position,
    pub cause: Cause,
}

impl Cause {
    pub fn at(self, position: Position) -> ReadError {
        ReadError { file: String::new(), position, cause: self }
    }
}

impl<T: Into<Cause>> From<T> for ReadError {
    fn from(cause: T) -> ReadError {
        cause.into().at(Position::Whole)
    }
}

impl ReadError {
    /// Names the file, unless a file within it has been named already.
    pub fn in_file(self, name: &str) -> ReadError {
        if self.file.is_empty() { ReadError { file: name.into(), ..self } } else { self }
    }

    pub fn is_stop(&self) -> bool {
        matches!(self.cause, Cause::Stopped)
    }
}

//! Everything that can go wrong, in words for the person it happened to.

use std::io;

use cardwright_core::profile::ProfileError;
use cardwright_core::record::LimitError;
use cardwright_decisions::Refusal;
use cardwright_formats::ReadError;

use crate::remote::harvest::HarvestError;

pub use crate::released::Detail;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("sign in first")]
    Unauthenticated,
    #[error("{0}")]
    Forbidden(&'static str),
    #[error("there is no {0}")]
    NotFound(String),
    /// The request makes no sense, or the record's state does not allow it.
    #[error("{0}")]
    Refused(String),
    #[error("someone else has changed this record since you last saw it")]
    Stale,
    #[error("{0} is over the limit of {1}")]
    TooLarge(&'static str, &'static str),
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{0}, {1}")]
    Profile(String, ProfileError),
    #[error(transparent)]
    Harvest(#[from] HarvestError),
    #[error(
        "the collection is archived, so its records cannot be changed. A supervisor can bring it back on its Settings"
    )]
    Archived,
    #[error("it was canceled")]
    Cancelled,
    #[error("the disk is full, or refused the write. What was saved before is safe; free some space and try again")]
    DiskFull,
    #[error("this database was made by a newer Cardwright. Upgrade the program to open it")]
    NewerDatabase,
    #[error("{0}: {1}")]
    File(String, io::Error),
    #[error("{0}")]
    Io(io::Error),
    #[error("the database failed: {0}")]
    Database(sqlx::Error),
    #[error("stored data is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error("{0}")]
    Internal(String),
}

impl Error {
    pub fn refused(why: impl Into<String>) -> Error {
        Error::Refused(why.into())
    }

    /// Whether its text is for the log alone.
    pub fn is_internal(&self) -> bool {
        matches!(self, Error::File(..) | Error::Io(_) | Error::Database(_) | Error::Damaged(_) | Error::Internal(_))
    }

    /// What may be shown in a page. Anything more is logged.
    pub fn public_text(&self) -> String {
        if !self.is_internal() {
            return self.to_string();
        }
        tracing::error!("{self}");
        "something went wrong on the server; its log has the cause".into()
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Error {
        // SQLITE_FULL, and the I/O errors of a write or of growing the shared memory.
        let is_full = error
            .as_database_error()
            .and_then(|error| error.code())
            .is_some_and(|code| ["13", "778", "4874"].contains(&&*code));
        if is_full { Error::DiskFull } else { Error::Database(error) }
    }
}

impl From<cardwright_core::batch::EditError> for Error {
    fn from(error: cardwright_core::batch::EditError) -> Error {
        Error::refused(error.to_string())
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        match refusal {
            Refusal::Forbidden(why) => Error::Forbidden(why),
            Refusal::NotFound(what) => Error::NotFound(what),
            Refusal::Refused(why) => Error::Refused(why),
            Refusal::Stale => Error::Stale,
            Refusal::TooLarge(what, limit) => Error::TooLarge(what, limit),
            Refusal::Limit(limit) => Error::Limit(limit),
            Refusal::Damaged(damage) => Error::Damaged(damage),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        if matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge) {
            Error::DiskFull
        } else {
            Error::Io(error)
        }
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Error {
        Error::Internal(error.to_string())
    }
}

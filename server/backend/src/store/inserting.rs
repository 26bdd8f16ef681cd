//! Inserting many rows to a statement.

use sqlx::error::BoxDynError;
use sqlx::sqlite::SqliteArguments;
use sqlx::{Arguments, AssertSqlSafe, Encode, Sqlite, SqliteConnection, Type};

use crate::Result;

/// The values of a statement's rows. Sqlx's builder formats each placeholder, while the one writer waits.
#[derive(Default)]
pub(super) struct Values {
    arguments: SqliteArguments,
    rows: usize,
    fault: Option<BoxDynError>,
}

impl Values {
    pub fn push_bind<'a>(&mut self, value: impl Encode<'a, Sqlite> + Type<Sqlite>) -> &mut Values {
        if let Err(fault) = self.arguments.add(value) {
            self.fault = Some(fault);
        }
        self
    }

    fn of<T>(rows: impl Iterator<Item = T>, bind: impl Fn(&mut Values, T)) -> Values {
        let mut values = Values::default();
        for row in rows {
            bind(&mut values, row);
            values.rows += 1;
        }
        values
    }

    async fn execute(self, db: &mut SqliteConnection, [head, tail]: [&str; 2], is_reused: bool) -> Result<()> {
        if let Some(fault) = self.fault {
            return Err(sqlx::Error::Encode(fault).into());
        }
        let row = format!("({}),", vec!["?"; self.arguments.len() / self.rows.max(1)].join(","));
        let sql = format!("{head} VALUES {}{tail}", row.repeat(self.rows).trim_end_matches(','));
        sqlx::query_with(AssertSqlSafe(sql), self.arguments).persistent(is_reused).execute(db).await?;
        Ok(())
    }
}

/// In a few fixed sizes, so that each statement is prepared once.
pub(super) async fn insert<T: Send>(
    db: &mut SqliteConnection,
    head: &'static str,
    rows: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator + Send>,
    tail: &'static str,
    bind: impl Fn(&mut Values, T) + Send + Sync,
) -> Result<()> {
    let mut rows = rows.into_iter();
    while let Some(size) = [250, 50, 10, 1].into_iter().find(|size| *size <= rows.len()) {
        Values::of(rows.by_ref().take(size), &bind).execute(db, [head, tail], true).await?;
    }
    Ok(())
}

/// One statement for them all, since full-text search writes a segment for each statement.
pub(super) async fn write_tokens(
    db: &mut SqliteConnection,
    table: &'static str,
    tokens: Vec<(i64, String)>,
) -> Result<()> {
    let (head, mut tokens) = (format!("REPLACE INTO {table} (rowid, tokens)"), tokens.into_iter());
    while tokens.len() > 0 {
        let values = Values::of(tokens.by_ref().take(10_000), |row, (id, tokens)| {
            row.push_bind(id).push_bind(tokens);
        });
        values.execute(db, [&head, ""], false).await?;
    }
    Ok(())
}

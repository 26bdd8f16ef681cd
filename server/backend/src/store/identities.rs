//! Who people are at a sign-on provider.

use super::Store;
use crate::Result;

impl Store {
    /// The person's id, and whether it was a claim that let them in.
    pub async fn identified(&self, issuer: &str, subject: &str) -> Result<Option<(i64, bool)>> {
        let query = sqlx::query_as("SELECT user_id, by_claim FROM identities WHERE issuer = ? AND subject = ?");
        Ok(query.bind(issuer).bind(subject).fetch_optional(self.reader()).await?)
    }

    /// `false` if the person is someone else at this provider already.
    pub async fn identify(&self, issuer: &str, subject: &str, user: i64, by_claim: bool) -> Result<bool> {
        let query = sqlx::query("INSERT INTO identities VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING");
        Ok(self.execute(query.bind(issuer).bind(subject).bind(user).bind(by_claim)).await? > 0)
    }
}

//! Passwords, secrets, and the limit on guessing.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use sha2::{Digest, Sha256};
use tokio::sync::Semaphore;

use crate::{Error, Result, time};

const MIN_PASSWORD: usize = 10;
const ATTEMPTS: usize = 10;
const ATTEMPT_WINDOW: i64 = 15 * 60;

/// Each hash takes 19 MB, so a flood of sign-ins must queue.
static HASHING: Semaphore = Semaphore::const_new(2);

async fn hashing<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let _permit = HASHING.acquire().await;
    Ok(tokio::task::spawn_blocking(work).await?)
}

/// Argon2id, with a fresh salt.
pub async fn hash_password(password: &str) -> Result<String> {
    if !(MIN_PASSWORD..=1000).contains(&password.chars().count()) {
        return Err(Error::refused(format!("a password needs at least {MIN_PASSWORD} characters")));
    }
    let password = password.to_owned();
    let hash =
        hashing(move || Argon2::default().hash_password(password.as_bytes()).map(|hash| hash.to_string())).await?;
    hash.map_err(|error| Error::Internal(error.to_string()))
}

/// Takes as long for a name that does not exist, so that timing does not tell which do.
pub async fn verify_password(password: &str, hash: Option<String>) -> Result<bool> {
    let password = password.to_owned();
    hashing(move || match hash.as_deref().map(PasswordHash::new) {
        Some(Ok(hash)) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
        _ => {
            let _ = std::hint::black_box(Argon2::default().hash_password(password.as_bytes()));
            false
        }
    })
    .await
}

pub fn new_secret() -> Result<String> {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).map_err(|error| Error::Internal(error.to_string()))?;
    Ok(hex(&bytes))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn digest(secret: &str) -> Vec<u8> {
    Sha256::digest(secret.as_bytes()).to_vec()
}

/// Recent sign-in attempts, by name.
#[derive(Default)]
pub struct Attempts(Mutex<HashMap<Vec<u8>, Vec<i64>>>);

impl Attempts {
    /// Counts an attempt before it is judged, so that parallel guesses count too. `false` means too many.
    pub fn admit(&self, name: &str) -> bool {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let now = time::now();
        all.retain(|_, times| {
            times.retain(|at| now - at < ATTEMPT_WINDOW);
            !times.is_empty()
        });
        let times = all.entry(Self::key(name)).or_default();
        let admitted = times.len() < ATTEMPTS;
        times.extend(admitted.then_some(now));
        admitted
    }

    /// A password may have been reset by another process.
    pub fn forget_until(&self, name: &str, moment: i64) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.entry(Self::key(name)).and_modify(|times| times.retain(|at| *at > moment));
    }

    pub fn forget(&self, name: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remove(&Self::key(name));
    }

    fn key(name: &str) -> Vec<u8> {
        digest(&name.trim().to_lowercase())
    }
}

//! Moments, as whole seconds since 1970 in UTC.

use jiff::Timestamp;

pub const DAY: i64 = 86_400;

pub fn now() -> i64 {
    Timestamp::now().as_second()
}

/// `2026-01-31T09:30:00Z`
pub fn stamp(seconds: i64) -> String {
    Timestamp::from_second(seconds).unwrap_or_default().to_string()
}

/// `2026-01-31 09:30 UTC`
pub fn readable(seconds: i64) -> String {
    Timestamp::from_second(seconds).unwrap_or_default().strftime("%Y-%m-%d %H:%M UTC").to_string()
}

/// `2026-01-31`
pub fn day(seconds: i64) -> String {
    stamp(seconds).chars().take(10).collect()
}

/// `2026-01`
pub fn month(seconds: i64) -> String {
    stamp(seconds).chars().take(7).collect()
}

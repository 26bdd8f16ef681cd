//! Moments, as whole seconds since 1970 in UTC.

use chrono::{DateTime, Datelike, SecondsFormat, Utc};

pub const DAY: i64 = 86_400;

pub fn now() -> i64 {
    Utc::now().timestamp()
}

fn moment(seconds: i64) -> DateTime<Utc> {
    DateTime::from_timestamp(seconds, 0).unwrap_or_default()
}

pub fn this_year() -> i64 {
    Utc::now().year().into()
}

/// `2026-01-31T09:30:00Z`
pub fn stamp(seconds: i64) -> String {
    moment(seconds).to_rfc3339_opts(SecondsFormat::Secs, true)
}

/// Reads a stamp, also with a fraction of a second or in another zone.
pub fn from_stamp(text: &str) -> Option<i64> {
    Some(text.parse::<DateTime<Utc>>().ok()?.timestamp())
}

/// Reads `Sat, 31 Jan 2026 09:30:00 GMT`.
pub fn from_http_date(text: &str) -> Option<i64> {
    Some(DateTime::parse_from_rfc2822(text.trim()).ok()?.timestamp())
}

/// `2026-01-31 09:30 UTC`
pub fn readable(seconds: i64) -> String {
    moment(seconds).format("%Y-%m-%d %H:%M UTC").to_string()
}

/// `2026-01-31`
pub fn day(seconds: i64) -> String {
    stamp(seconds).chars().take(10).collect()
}

/// `2026-01`
pub fn month(seconds: i64) -> String {
    stamp(seconds).chars().take(7).collect()
}

#[test]
fn a_moment_is_read_as_servers_write_it() {
    let seconds = 1_769_851_800;
    assert_eq!((stamp(seconds), readable(seconds)), ("2026-01-31T09:30:00Z".into(), "2026-01-31 09:30 UTC".into()));
    for text in
        ["2026-01-31T09:30:00Z", "2026-01-31T09:30:00.25Z", "2026-01-31T04:30:00-05:00", "2026-01-31 10:30:00+0100"]
    {
        assert_eq!(from_stamp(text), Some(seconds), "{text}");
    }
    assert_eq!(from_stamp("2026-01-31T09:30:00"), None);
    assert_eq!(from_http_date("Sat, 31 Jan 2026 09:30:00 GMT"), Some(seconds));
}

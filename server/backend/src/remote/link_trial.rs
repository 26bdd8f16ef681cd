//! Trying one link as a hub would: with GET, since servers answer HEAD wrongly, and without reading the body.

use std::io::ErrorKind;
use std::thread::sleep;
use std::time::Duration;

use ureq::Body;
use ureq::http::Response;

use super::http::{Client, Guard, Refused};

/// Europeana's patience with a page, and DPLA's with a thumbnail.
const PAGE_TIME: Duration = Duration::from_secs(20);
const THUMBNAIL_TIME: Duration = Duration::from_secs(5);
/// Before each request. One is made at a time.
const PAUSE: Duration = Duration::from_millis(200);
const BEFORE_RETRYING: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
const TRIES: usize = 3;

/// Each cause is a clause that follows "it".
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Works,
    Broken(String),
    /// Its host's front page fails too.
    HostDown(String),
    /// Nothing is known of it, and the host should be left alone.
    Unchecked(&'static str),
}

enum Reply {
    Final(Outcome),
    /// The fault may be passing, or the whole host's.
    Failing(String),
    TooMany(Duration),
}

#[derive(Clone)]
pub(crate) struct Trier {
    pages: Client,
    thumbnails: Client,
}

impl Trier {
    pub fn new(guard: &Guard) -> Trier {
        Trier { pages: Client::new(guard, PAGE_TIME), thumbnails: Client::new(guard, THUMBNAIL_TIME) }
    }

    /// It blocks, for some minutes at the worst.
    pub fn try_link(&self, link: &url::Url, is_thumbnail: bool) -> Outcome {
        let (mut wait, mut cause) = (PAUSE, None);
        for _ in 0..TRIES {
            sleep(wait);
            match self.ask(link, is_thumbnail) {
                Reply::Final(outcome) => return outcome,
                Reply::Failing(again) if cause.is_some() => {
                    let front_page = link.join("/").map(|front_page| self.ask(&front_page, false));
                    let is_down = matches!(front_page, Ok(Reply::Failing(_)));
                    return if is_down { Outcome::HostDown(again) } else { Outcome::Broken(again) };
                }
                Reply::Failing(first) => (wait, cause) = (BEFORE_RETRYING, Some(first)),
                Reply::TooMany(asked) if asked > LONGEST_WAIT => break,
                Reply::TooMany(asked) => wait = asked,
            }
        }
        Outcome::Unchecked("asked for fewer requests")
    }

    fn ask(&self, link: &url::Url, is_thumbnail: bool) -> Reply {
        let (client, time) = if is_thumbnail { (&self.thumbnails, THUMBNAIL_TIME) } else { (&self.pages, PAGE_TIME) };
        let broken = |cause: &str| Reply::Final(Outcome::Broken(cause.into()));
        match client.get(link.as_str(), "*/*") {
            Ok(response) => judge(&response, is_thumbnail),
            Err(ureq::Error::Other(cause)) if cause.is::<Refused>() => {
                Reply::Final(Outcome::Unchecked("is, or leads to, a private address, which this server may not fetch"))
            }
            Err(ureq::Error::TooManyRedirects) => broken("redirected without end"),
            Err(ureq::Error::BadUri(_) | ureq::Error::Http(_)) => broken("led to no valid address"),
            Err(ureq::Error::Timeout(_)) => Reply::Failing(format!("gave no answer within {} seconds", time.as_secs())),
            Err(ureq::Error::Io(error)) if error.kind() == ErrorKind::ConnectionRefused => {
                Reply::Failing("refused the connection".into())
            }
            Err(error) => Reply::Failing(format!("could not be reached ({error})")),
        }
    }
}

fn judge(response: &Response<Body>, is_thumbnail: bool) -> Reply {
    let header = |name: &str| response.headers().get(name).and_then(|value| value.to_str().ok());
    let status = response.status();
    let answered = format!("answered {} {}", status.as_u16(), status.canonical_reason().unwrap_or_default());
    let media_type =
        header("content-type").and_then(|full| full.split(';').next()).unwrap_or_default().trim().to_ascii_lowercase();
    let is_picture = media_type.starts_with("image") || media_type.ends_with("octet-stream");
    let retry_after = header("retry-after").and_then(|wait| {
        wait.trim()
            .parse()
            .ok()
            .or_else(|| Some((crate::time::from_http_date(wait)? - crate::time::now()).max(0).unsigned_abs()))
    });
    Reply::Final(match status.as_u16() {
        429 => return Reply::TooMany(retry_after.map_or(5 * BEFORE_RETRYING, Duration::from_secs)),
        503 if retry_after.is_some() => return Reply::TooMany(Duration::from_secs(retry_after.unwrap_or_default())),
        500.. => return Reply::Failing(answered.trim().into()),
        401 | 403 => Outcome::Broken(format!("{answered}, so it asks visitors to sign in, or turns programs away")),
        200..300 if is_thumbnail && media_type.is_empty() => Outcome::Broken("did not say that it is a picture".into()),
        200..300 if is_thumbnail && !is_picture => Outcome::Broken(format!("gave {media_type}, not a picture")),
        200..300 => Outcome::Works,
        _ => Outcome::Broken(answered.trim().into()),
    })
}

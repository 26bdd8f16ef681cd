//! An HTTP client that goes only where it is allowed.

use std::fmt;
use std::io::{self, Read};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use ureq::config::Config;
use ureq::http::{Response, Uri};
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{DefaultConnector, NextTimeout};
use ureq::{Agent, Body};

const USER_AGENT: &str = concat!("Cardwright/", env!("CARGO_PKG_VERSION"), " (a Dublin Core editor for libraries)");

/// Decides which addresses may be connected to. It is asked after names are resolved, at every redirect too.
#[derive(Clone)]
pub struct Guard(Option<Arc<dyn Fn(SocketAddr) -> bool + Send + Sync>>);

#[derive(Debug, thiserror::Error)]
#[error("the address is not allowed")]
pub struct Refused;

impl Guard {
    pub fn anywhere() -> Guard {
        Guard(None)
    }

    /// For addresses that supervisors and records give.
    pub fn of(settings: &cardwright_model::Settings) -> Guard {
        if settings.allow_private_harvest { Guard::anywhere() } else { Guard::public_only() }
    }

    pub fn public_only() -> Guard {
        Guard::only(|address| is_public(address.ip()))
    }

    pub fn only(allows: impl Fn(SocketAddr) -> bool + Send + Sync + 'static) -> Guard {
        Guard(Some(Arc::new(allows)))
    }
}

impl fmt::Debug for Guard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Guard")
    }
}

impl Resolver for Guard {
    fn resolve(&self, uri: &Uri, config: &Config, timeout: NextTimeout) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let addresses = DefaultResolver::default().resolve(uri, config, timeout)?;
        let is_allowed = self.0.as_ref().is_none_or(|allows| addresses.iter().all(|address| allows(*address)));
        if is_allowed { Ok(addresses) } else { Err(ureq::Error::Other(Box::new(Refused))) }
    }
}

fn is_public(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(address) => {
            let is_special = matches!(
                address.octets(),
                [0, ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [198, 18 | 19, ..] | [224..=255, ..]
            );
            !(is_special
                || address.is_private()
                || address.is_loopback()
                || address.is_link_local()
                || address.is_documentation())
        }
        IpAddr::V6(address) => match address.segments() {
            // NAT64 and 6to4 carry an IPv4 address within.
            [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                is_public(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)).into())
            }
            [0x2001, 0 | 0xdb8, ..] => false,
            [first, ..] => (0x2000..0x4000).contains(&first),
        },
    }
}

#[allow(deprecated, reason = "the other provider needs a long C build")]
pub fn agent(guard: &Guard, timeout: Duration) -> Agent {
    // Only the first call can succeed, and one is enough.
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = Config::builder().http_status_as_error(false).user_agent(USER_AGENT).max_redirects(5);
    let config = config.timeout_global(Some(timeout)).timeout_connect(Some(timeout.min(Duration::from_secs(20))));
    // A proxy would resolve names itself, out of the guard's sight.
    let config = if guard.0.is_some() { config.proxy(None) } else { config };
    Agent::with_parts(config.build(), DefaultConnector::new(), guard.clone())
}

/// The body, unpacked; `None` if it is longer than `limit`.
pub fn body(response: Response<Body>, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    response.into_body().into_reader().take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

/// A URL with pairs added to its query. Spaces become `%20`, since not every server reads `+` as one.
pub fn with_query(base: &str, pairs: &[(&str, &str)]) -> String {
    const RESERVED: &percent_encoding::AsciiSet =
        &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    let query: Vec<String> = pairs
        .iter()
        .map(|(name, text)| format!("{name}={}", percent_encoding::utf8_percent_encode(text, RESERVED)))
        .collect();
    format!("{base}{}{}", if base.contains('?') { '&' } else { '?' }, query.join("&"))
}

#[cfg(test)]
mod tests {
    /// Nothing is connected to: this only classifies.
    #[test]
    fn tells_public_addresses_from_the_rest() {
        for address in [
            "127.0.0.1",
            "10.1.2.3",
            "172.16.0.1",
            "192.168.1.1",
            "169.254.1.1",
            "100.64.0.1",
            "0.0.0.0",
            "::1",
            "::",
            "fe80::1",
            "fd00::1",
            "::ffff:127.0.0.1",
            "64:ff9b::a00:1",
            "2002:7f00:1::",
        ] {
            assert!(!super::is_public(address.parse().unwrap()), "{address}");
        }
        for address in ["172.32.0.1", "100.128.0.1", "2600::1"] {
            assert!(super::is_public(address.parse().unwrap()), "{address}");
        }
    }
}

use crate::rules::prelude::*;
use std::net::IpAddr;

use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "link-private",
    title: "Only staff can open a link",
    explanation: "A link that was copied while signed in may lead through a proxy, to a staff page, or to a computer \
        that only the library's network can reach. Visitors from a hub get an error or a sign-in page. Open \
        the item in a private window, and copy its public link.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: https://example.org/admin/items/show/12",
        good: "identifier: https://example.org/items/show/12",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Identifier, Kind::Url, Kind::Thumbnail, Kind::Relation], |scope| scope.each(check)),
};

const STAFF_PATHS: &[&str] = &[
    "/admin/item",
    "/admin/media",
    "/admin/files",
    "/admin/collections",
    "/wp-admin/",
    "/cgi-bin/admin/",
    "/cgi/editor.cgi",
    "/cgi/preview.cgi",
    "/workspaceitems/",
    "/workflowitems/",
    "/dashboard/",
];
const SESSIONS: &[&str] = &["jsessionid=", "phpsessid=", "x-amz-signature=", "access_token="];
const LOCAL_DOMAINS: &[&str] = &["localhost", "local", "localdomain", "internal", "intranet", "lan"];

fn is_local(host: &str) -> bool {
    match host.trim_matches(['[', ']']).parse() {
        Ok(IpAddr::V4(address)) => address.is_private() || address.is_loopback() || address.is_link_local(),
        Ok(IpAddr::V6(address)) => address.is_loopback() || address.is_unique_local(),
        Err(_) => host.rsplit_once('.').is_none_or(|(_, domain)| LOCAL_DOMAINS.contains(&domain)),
    }
}

/// EZproxy is `ezproxy.example.edu`, `libproxy.example.edu` or `example.idm.oclc.org`.
fn is_proxy(host: &str) -> bool {
    // The last two parts are the owner's name, which may be any word.
    let is_named_so =
        |part: &str| part.contains("ezproxy") || part.trim_end_matches(char::is_numeric).ends_with("proxy");
    host.ends_with(".idm.oclc.org") || host.rsplit('.').skip(2).any(is_named_so)
}

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if matches!(text.as_bytes(), [b'\\', b'\\', ..] | [_, b':', b'\\', ..]) || text.starts_with("file:/") {
        return Some(item.report("This is a file on a staff computer or drive. Give the item's public link."));
    }
    let lower = url::is_url(text).then(|| text.to_ascii_lowercase())?;
    let host = url::host(&lower);
    if is_proxy(host) {
        let behind = text.split_once("url=").map(|(_, target)| target).filter(|target| url::is_url(target));
        let behind = behind.filter(|target| !is_proxy(url::host(target)));
        let report = item.report("This link goes through the library's proxy, which asks visitors to sign in.");
        return Some(report.choices(behind).likely());
    }
    Some(item.report(match () {
        () if is_local(host) => "This link works only on one computer or network. Give the item's public link.",
        () if text::contains_any(&lower, STAFF_PATHS) || lower.ends_with("/edit") && lower.contains("/node/") => {
            "This is a staff page, which asks visitors to sign in. Give the item's public link."
        }
        () if text::contains_any(&lower, SESSIONS) => "This link holds someone's session, which will expire.",
        () => return None,
    }))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "identifier: http://localhost:8080/items/1", "warning"),
            (ORBIS, "identifier: http://192.168.1.4/items/1", "warning"),
            (PA, "identifier: https://example.org/admin/items/show/1", "warning"),
            (
                ORBIS,
                "identifier: https://libproxy.example.edu/login?url=https://example.org/1",
                "warning ?> https://example.org/1",
            ),
            (ORBIS, "identifier: https://example-org.school.idm.oclc.org/1", "warning"),
            (ORBIS, "identifier: https://example.org/1;jsessionid=A1", "warning"),
            (ORBIS, "identifier: S:\\scans\\1.tif", "warning"),
            (
                ORBIS,
                "identifier: https://www.proxy.org/administration/1 ¶ identifier: http://example.org:80/1 ¶ identifier: MS 12",
                "-",
            ),
        ],
    );
}

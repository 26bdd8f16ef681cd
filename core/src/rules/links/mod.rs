//! Identifiers, URLs and relations.

pub(super) mod duplicate_url;
pub(super) mod identifier_characters;
pub(super) mod identifier_dropped;
pub(crate) mod link_broken;
pub(super) mod link_private;
pub(crate) mod record_url;
pub(super) mod relation_ark;
pub(super) mod relation_uri;
pub(super) mod several_urls;
pub(super) mod thumbnail_format;
pub(super) mod url_syntax;

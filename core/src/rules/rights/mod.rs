//! Rights statements and their URIs.

pub(super) mod license_in_words;
pub(super) mod rights_by_date;
pub(super) mod rights_contact_only;
pub(super) mod rights_contradiction;
pub(super) mod rights_no_status;
pub(super) mod rights_pair;
pub(super) mod rights_repetition;
pub(super) mod rights_statement;
pub(super) mod rights_uri;
pub(super) mod rights_uri_in_text;
pub(super) mod rights_url_only;

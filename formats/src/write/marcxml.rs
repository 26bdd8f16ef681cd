//! One record as MARCXML.

use cardwright_core::Profile;
use cardwright_core::hub::marc::to_marc;
use cardwright_core::xml::{escape, push_text};

use super::Outgoing;

pub const NAMESPACE: &str = "http://www.loc.gov/MARC21/slim";
pub const SCHEMA: &str = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd";

pub(super) fn push_record(out: &mut String, outgoing: &Outgoing, profile: &Profile) {
    let entered: String = outgoing.datestamp.chars().filter(char::is_ascii_digit).skip(2).take(6).collect();
    let marc = to_marc(outgoing.record, profile, &entered);
    out.push_str(&format!(
        "<record xmlns=\"{NAMESPACE}\" xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
            xsi:schemaLocation=\"{NAMESPACE} {SCHEMA}\">\n"
    ));
    out.push_str(&format!("  <leader>{}</leader>\n", marc.leader));
    for (tag, text) in
        [("001", outgoing.id), ("008", &marc.fixed_data)].into_iter().filter(|(_, text)| !text.is_empty())
    {
        out.push_str(&format!("  <controlfield tag=\"{tag}\">{}</controlfield>\n", escape(text)));
    }
    for field in marc.fields {
        let [first, second] = field.indicators;
        out.push_str(&format!("  <datafield tag=\"{}\" ind1=\"{first}\" ind2=\"{second}\">", field.tag));
        for (code, text) in field.subfields {
            out.push_str(&format!("<subfield code=\"{code}\">"));
            push_text(out, &text);
            out.push_str("</subfield>");
        }
        out.push_str("</datafield>\n");
    }
    out.push_str("</record>\n");
}

//! What a hub sends on to Primo and to DPLA, as JSON.

use cardwright_core::hub::{Output, Target, transform};
use cardwright_core::{Profile, Record};
use serde_json::{Map, Value, json};

use super::Outgoing;

/// The properties of a DPLA item that hold one value rather than a list.
const SINGLE: &[&str] = &["isShownAt", "object", "dataProvider", "intermediateProvider", "rights"];

fn outputs(record: &Record, profile: &Profile, target: Target) -> impl Iterator<Item = Output> {
    transform(record, profile, target).into_iter().flat_map(|outcome| outcome.outputs)
}

fn append(object: &mut Map<String, Value>, property: &str, value: Value) {
    if let Value::Array(list) = object.entry(property).or_insert_with(|| json!([])) {
        list.push(value);
    }
}

pub(super) fn primo(record: &Record, profile: &Profile) -> Value {
    let mut object = Map::new();
    outputs(record, profile, Target::Primo)
        .for_each(|output| append(&mut object, &output.property, output.text.into()));
    object.into()
}

pub(super) fn dpla(outgoing: &Outgoing, profile: &Profile) -> Value {
    let mut item = Map::new();
    item.insert("@context".into(), "http://dp.la/api/items/context".into());
    item.insert("@type".into(), "ore:Aggregation".into());
    item.insert("aggregatedCHO".into(), "#sourceResource".into());
    item.insert("provider".into(), json!({ "name": profile.hub }));
    item.insert("sourceResource".into(), json!({}));
    item.extend((!outgoing.id.is_empty()).then(|| ("@id".into(), super::as_uri(outgoing.id).into())));
    for output in outputs(outgoing.record, profile, Target::Dpla) {
        match output.property.split_once('.') {
            Some((parent, property)) => {
                if let Value::Object(parent) = item.entry(parent).or_insert_with(|| json!({})) {
                    append(parent, property, shaped(property, &output));
                }
            }
            None if SINGLE.contains(&output.property.as_str()) => {
                item.entry(&output.property).or_insert(output.text.into());
            }
            None => append(&mut item, &output.property, output.text.into()),
        }
    }
    item.into()
}

fn shaped(property: &str, output: &Output) -> Value {
    let name = match property {
        "date" | "temporal" => "displayDate",
        "subject" | "spatial" | "language" => "name",
        "collection" => "title",
        _ => return output.text.as_str().into(),
    };
    let details = output.details.iter().map(|(name, text)| (*name, text.as_str()));
    [(name, output.text.as_str())].into_iter().chain(details).collect()
}

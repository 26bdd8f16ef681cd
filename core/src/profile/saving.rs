//! A collection's changes to its profile, as a profile file that other collections can use.

use toml::{Table, Value};

use super::{Definition, Field, FieldChange, Profile, Tailoring};

/// What `new` says otherwise than `old`.
fn difference(old: &Table, new: Table) -> Table {
    let changed = |(key, value): (String, Value)| match (old.get(&key), value) {
        (Some(same), value) if *same == value => None,
        (Some(Value::Table(old)), Value::Table(new)) => Some((key, Value::Table(difference(old, new)))),
        (_, value) => Some((key, value)),
    };
    new.into_iter().filter_map(changed).collect()
}

/// A file cannot leave out what the profile that it extends has, but it can say otherwise.
fn field_difference(old: Option<&Field>, new: &Field) -> Result<Option<Value>, toml::ser::Error> {
    let blank = Field::default();
    let old = old.unwrap_or(&blank);
    let mut changed = difference(&Table::try_from(old)?, Table::try_from(new)?);
    for (key, was, is, nothing) in [
        ("status", &old.status, &new.status, new.obligation.label()),
        ("note", &old.note, &new.note, ""),
        ("must_match", &old.must_match, &new.must_match, ""),
        ("must_match_message", &old.must_match_message, &new.must_match_message, ""),
    ] {
        changed.extend((was.is_some() && is.is_none()).then(|| (key.to_owned(), nothing.into())));
    }
    changed.extend((old.always_show && !new.always_show).then(|| ("always_show".to_owned(), false.into())));
    Ok((!changed.is_empty())
        .then(|| Value::Table([("id".into(), new.id.as_str().into())].into_iter().chain(changed).collect())))
}

impl Profile {
    /// With the changes that suit any collection. Its names at the hub, its URL patterns and what it has turned off
    /// stay its own.
    pub fn with_shared_changes(&self, tailoring: &Tailoring, lists: &dyn Fn(&str) -> Vec<String>) -> Profile {
        let mut shared =
            Tailoring { silenced: Vec::new(), not_online: false, neighbours: Default::default(), ..tailoring.clone() };
        for (id, change) in &mut shared.changes {
            let (common, pattern) =
                self.field(id).map(|field| (field.common.clone(), field.pattern.clone())).unwrap_or_default();
            *change = FieldChange { common, pattern, nickname: None, ..change.clone() };
        }
        self.tailored(&shared, lists)
    }

    /// The file of a profile that extends `base`, and comes to this one.
    pub fn as_file_extending(&self, base: &Profile, id: &str, name: &str) -> Result<String, toml::ser::Error> {
        let head = |profile: &Profile| {
            Table::try_from(Definition { fields: Vec::new(), this_year: None, ..Definition::clone(profile) })
        };
        let mut file = difference(&head(base)?, head(self)?);
        if let Some(Value::Array(order)) = file.get_mut("order") {
            *order = self.fields.iter().map(|field| field.id.as_str().into()).collect();
        }
        let summary = format!("{}, with our own labels, notes and checks.", base.name);
        for (key, text) in [("id", id), ("name", name), ("extends", &base.id), ("summary", &summary)] {
            file.insert(key.into(), text.into());
        }
        let fields = self.fields.iter().filter_map(|field| field_difference(base.field(&field.id), field).transpose());
        file.insert("field".into(), Value::Array(fields.collect::<Result<_, _>>()?));
        toml::to_string(&file)
    }
}

#[test]
fn a_saved_profile_has_the_collections_fields() {
    use super::{BUILT_IN, Obligation, built_in, load};

    for (id, _) in BUILT_IN {
        let base = built_in(id).unwrap();
        let change = FieldChange {
            label: Some("Our \"topics\"".into()),
            harvested: Some(false),
            note: Some("One\nor two".into()),
            examples: vec!["Ferries".into()],
            must_match: Some("[A-Z]\\w+".into()),
            list: Some("topics".into()),
            closed: true,
            obligation: Some(Obligation::Required),
            ..FieldChange::default()
        };
        let tailoring = Tailoring {
            added: vec![Field {
                id: "local-box".into(),
                label: "Box".into(),
                local: Some("Box".into()),
                ..Field::default()
            }],
            changes: [("subject".into(), change)].into(),
            order: vec!["local-box".into(), "gone".into(), "subject".into()],
            kept_back: vec![crate::Term::Audience],
            ..Tailoring::default()
        };
        let ours = base.with_shared_changes(&tailoring, &|_| vec!["Ferries".into()]);
        let loaded = load(&ours.as_file_extending(&base, "ours", "Ours").unwrap(), &|_| None).unwrap();
        let plain = |profile: &Profile| {
            Vec::from_iter(profile.fields.iter().map(|field| Field { status: None, ..field.clone() }))
        };
        assert_eq!((plain(&loaded), &loaded.kept_back), (plain(&ours), &ours.kept_back), "{id}");
    }
}

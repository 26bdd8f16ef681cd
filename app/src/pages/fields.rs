//! A collection's own changes to its form.

use cardwright_core::{Field, Obligation, Profile};

use super::prelude::*;
use cardwright_model::Vocabulary;

pub const OBLIGATIONS: [Obligation; 5] = [
    Obligation::Optional,
    Obligation::Suggested,
    Obligation::Recommended,
    Obligation::IfApplicable,
    Obligation::Required,
];

/// `base` is the profile without the collection's changes; `services` names the look-up services.
pub fn fields(
    collection: &Collection,
    user: &User,
    base: &Profile,
    vocabularies: &[Vocabulary],
    services: &[&str],
) -> Page {
    let profile = &collection.profile;
    let has_marc = profile.fields.iter().any(|field| !field.marc.is_empty());
    let lists =
        options(vocabularies.iter().filter(|vocabulary| vocabulary.is_local).map(|list| (&list.name, &list.name)));
    let shown = profile.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied);
    let rows = each(shown.zip(1..), |(field, position)| row(field, position, base.field(&field.id), &lists, has_marc));
    let headings = ["Order", "Label", "Term", "Obligation", "Harvested", "Local list", "MARC prefix and suffix"];
    let mut names: Vec<&str> =
        services.iter().copied().chain(vocabularies.iter().map(|vocabulary| vocabulary.name.as_str())).collect();
    names.sort_unstable();
    names.dedup();
    let add = |kind: &str, body: AnyView, label: &'static str| {
        post(collection.url("/fields/add"), "stack", view! { {hidden(&[("kind", kind)])} {body} {submit(label)} })
    };
    let local = view! { {explained(needed("Name", "label", ""), "It is kept, shown and exported to sheets, but never harvested.")} {check("It holds a list", "list", "1", false)} {check("It holds long text", "large", "1", false)} };
    let controlled = view! {
        {select("For", "term", options([("subject", "Subjects"), ("type", "Genres")]), "")} {select("Vocabulary", "vocabulary", options(names.into_iter().map(|name| (name, name))), "lcsh")}
    };
    let body = view! {
        <div class="halves">
            {card("Add a local field", add("local", local.into_any(), "Add local field"))}
            {card("Add a field for one vocabulary", add("vocabulary", controlled.into_any(), "Add vocabulary field"))}
        </div>
        {post(collection.url("/fields"), "", view! {
            <p class="quiet">"An obligation can be raised, not lowered. Local lists are kept under " {link("/vocabularies", "Vocabularies")} "."</p>
            {table(&headings[..if has_marc { 7 } else { 6 }], rows)} <div class="sticky">{submit("Save the fields")}</div>
        })}
    };
    collection_page(collection, user, "/fields", "Fields", body)
}

fn row(field: &Field, position: i64, base: Option<&Field>, lists: &[(String, String)], has_marc: bool) -> AnyView {
    let name = |part: &str| format!("{part}.{}", field.id);
    let named = |what: &str| format!("{what} of {}", field.label);
    let input = |part: &str, what: &str, value: Option<&String>| view! { <input type="text" name=name(part) aria-label=named(what) value=value.cloned() /> };
    let least = base.map_or(Obligation::Optional, |base| base.obligation);
    let obligations = options(
        OBLIGATIONS
            .into_iter()
            .filter(|obligation| *obligation >= least)
            .map(|obligation| (obligation.label(), obligation.label())),
    );
    let marc = has_marc.then(|| {
        let inputs = field.marc.first().map(|target| view! { {input("prefix", "MARC prefix", target.prefix.as_ref())} {input("suffix", "MARC suffix", target.suffix.as_ref())} });
        view! { <td><div class="pair">{inputs}</div></td> }
    });
    view! {
        <tr>
            <td><input type="number" step="any" class="short" name=name("order") aria-label=named("Order") value=position /></td>
            <td>{input("label", "Label", Some(&field.label))} {base.is_none().then(|| check("Remove this field; its values stay", name("remove"), "1", false))}</td>
            <td class="quiet">{field.term.map_or("local".into(), |term| term.qualified_name())}</td>
            <td>{bare_select(named("Obligation"), name("obligation"), obligations, field.obligation.label())}</td>
            <td>{field.term.or(field.qualified).map(|_| view! { <input type="checkbox" name=name("harvested") value="1" aria-label=format!("Harvest {}", field.label) checked=field.is_harvested() /> })}</td>
            <td>
                <div class="pair">
                    {bare_select(named("Local list"), name("list"), or_none("None", lists.to_vec()), field.local_list.as_deref().unwrap_or_default())}
                    {(!lists.is_empty()).then(|| check("Closed", name("closed"), "1", field.closed))}
                </div>
            </td>
            {marc}
        </tr>
    }
    .into_any()
}

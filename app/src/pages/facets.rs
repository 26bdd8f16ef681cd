//! The ways to narrow a list, and the ways that it has been narrowed.

use cardwright_core::workflow::State;
use cardwright_core::{Profile, Severity};

use super::prelude::*;
use cardwright_model::{DistinctValue, Tallies};

pub struct Facets {
    pub tallies: Tallies,
    /// The tallies are of the first records only.
    pub is_partial: bool,
    pub bin: i64,
    pub people: Vec<User>,
    /// The field that was asked for, and its values.
    pub field: Option<(String, Vec<DistinctValue>)>,
}

/// Each rule that is broken, with its severity and count: the gravest first, then the commonest.
pub(super) fn ranked(tallies: &Tallies) -> Vec<(&'static cardwright_core::rules::Rule, Severity, i64)> {
    let parse = |(mark, count): (&str, i64)| {
        let (rule, severity) = mark.split_once(':')?;
        Some((cardwright_core::rules::find(rule)?, Severity::from_name(severity)?, count))
    };
    let mut ranked: Vec<_> = tallies.under("finding:").filter_map(parse).collect();
    ranked.sort_by_key(|(_, severity, count)| std::cmp::Reverse((*severity, *count)));
    ranked
}

pub(super) fn sidebar(collection: &Collection, filter: &Filter, facets: &Facets) -> AnyView {
    let (tallies, path) = (&facets.tallies, collection.url(""));
    let item = |narrowed: Filter, label: AnyView, count: i64| {
        let more: Vec<_> = facets.field.iter().map(|(id, _)| ("facet", id.as_str())).collect();
        (count > 0).then(|| view! { <li><a href=narrowed.url(&path, &more)><span>{label}</span> " " <span class="quiet">{thousands(count)}</span></a></li> }.into_any())
    };
    let plain = |name: &str, value: &str, label: &str, count| {
        item(filter.with(name, value), shorten(label, 60).into_owned().into_any(), count)
    };
    let group = |title: &'static str, items: Vec<Option<AnyView>>| {
        let items: Vec<AnyView> = items.into_iter().flatten().collect();
        (!items.is_empty()).then(|| view! { <h2>{title}</h2> <ul>{items}</ul> })
    };
    let statuses = Status::ALL.into_iter().filter(|status| *status != Status::Queue).map(|status| match status {
        Status::Bin => item(Filter::default().with("status", "bin"), status.label().into_any(), facets.bin),
        _ => plain("status", status.name(), status.label(), tallies.get(status.name())),
    });
    let states = State::ALL
        .map(|state| plain("state", state.name(), state.label(), tallies.get(&format!("state:{}", state.name()))));
    let rules = ranked(tallies).into_iter().map(|(rule, grade, count)| {
        let label = view! { <span class=format!("severity mark {}", grade.name())><span class="unseen">{grade.name()} ": "</span></span> {rule.name} };
        item(filter.with("rule", rule.name).with("severity", grade.name()), label.into_any(), count)
    });
    let people = facets.people.iter().map(|person| {
        plain("person", &person.id.to_string(), &person.name, tallies.get(&format!("person:{}", person.id)))
    });
    let values = facets.field.iter().flat_map(|(id, values)| {
        values
            .iter()
            .take(25)
            .map(|value| plain(&format!("is.{id}"), &value.text, &value.text, value.records))
            .collect::<Vec<_>>()
    });
    let chosen = facets.field.as_ref().map_or("subject", |(id, _)| id);
    view! {
        <nav class="facets" aria-label="Filters">
            {facets.is_partial.then(|| view! { <p class="quiet small">"Counts are of the first 10,000 records."</p> })}
            {group("Status", statuses.collect())} {group("State", states.into())} {group("Cataloger", people.collect())}
            <h2>"Values of a field"</h2>
            {get(&path, "inline", view! { {hidden(&filter.pairs())} {bare_select("Field", "facet", field_options(&collection.profile, tallies), chosen)} <button>"Show"</button> })}
            <ul>{values.flatten().collect::<Vec<_>>()}</ul>
            {group("Rule", rules.collect())}
        </nav>
    }
    .into_any()
}

/// Each part of a filter, as a link that takes it away.
pub(super) fn chips(profile: &Profile, filter: &Filter, path: &str, more: &[(&str, &str)], people: &[User]) -> AnyView {
    let chip = |narrowed: Filter, label: String| {
        view! { <a class="chip" href=narrowed.url(path, more)><span class="unseen">"Remove filter "</span>{label}</a> }
            .into_any()
    };
    let pairs = filter.pairs().into_iter().filter(|(name, _)| name != "sort" && name != "id");
    let mut chips = each(pairs, |pair| {
        let (name, value) = (pair.0.as_str(), shorten(&pair.1, 50));
        let label = match name {
            "q" => format!("Search: {value}"),
            "state" => filter.state.map_or("", State::label).into(),
            "status" => filter.status.map_or("", Status::label).into(),
            "person" => people
                .iter()
                .find(|person| Some(person.id) == filter.person)
                .map_or("One cataloger".into(), |person| person.name.clone()),
            "has" => format!("Has {}", profile.label(&pair.1)),
            "lacks" => format!("Lacks {}", profile.label(&pair.1)),
            "decade" => format!("The {value}s"),
            "age" => format!("Unchanged for {value} days"),
            name => name.strip_prefix("is.").map_or(value.to_string(), |id| format!("{}: {value}", profile.label(id))),
        };
        chip(filter.without(&pair), label)
    });
    chips.extend(
        (!filter.ids.is_empty())
            .then(|| chip(Filter { ids: Vec::new(), ..filter.clone() }, format!("{} picked", filter.ids.len()))),
    );
    (!chips.is_empty()).then(|| view! { <p class="chips">{chips}</p> }).into_any()
}

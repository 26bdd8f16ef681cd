//! A collection at a glance, and how it stands under every profile. Both print as reports.

use std::collections::BTreeMap;

use cardwright_core::Obligation;

use super::facets::ranked;
use super::prelude::*;
use cardwright_model::{CollectionReadiness, Tallies};

fn bar(label: String, part: i64, whole: i64) -> AnyView {
    view! { <meter min="0" max=whole.max(1) value=part aria-label=label></meter> }.into_any()
}

fn percent(part: i64, whole: i64) -> String {
    format!("{}%", part * 100 / whole.max(1))
}

pub fn overview(collection: &Collection, user: &User, tallies: &Tallies, today: &str) -> Page {
    let all = tallies.get("all");
    if all == 0 {
        return collection_page(
            collection,
            user,
            "/overview",
            "Overview",
            empty("There is nothing to sum up yet.", "Add or import records, and their figures appear here."),
        );
    }
    let records = |name: &str, value: &str| Filter::default().with(name, value).url(&collection.url(""), &[]);
    let figures = [
        ("Records", "all", records("", "")),
        ("Ready", "ready", records("status", "ready")),
        ("Flagged", "flagged", records("status", "flagged")),
        ("In review", "state:in_review", records("state", "in_review")),
        ("Approved", "state:approved", records("state", "approved")),
    ];
    let figures = each(figures, |(label, mark, url)| {
        view! { <a href=url data-figure=label><b>{thousands(tallies.get(mark))}</b> " " {label}</a> }.into_any()
    });
    let findings = each(ranked(tallies), |(rule, grade, count)| {
        let by_value = Filter::default().with("severity", grade.name());
        view! {
            <tr data-rule=rule.name>
                <td>{severity(grade)}</td>
                <th scope="row" class="wide">{link(by_value.url(&collection.url(&format!("/rules/{}", rule.name)), &[]), rule.title)}</th>
                <td class="number">{link(by_value.with("rule", rule.name).url(&collection.url(""), &[]), thousands(count))}</td>
            </tr>
        }
        .into_any()
    });
    let filled = |id: &str| tallies.get(&format!("has:{id}"));
    let fields = each(
        collection
            .profile
            .fields
            .iter()
            .filter(|field| field.obligation > Obligation::Optional || filled(&field.id) > 0),
        |field| {
            let count = filled(&field.id);
            view! {
            <tr>
                <th scope="row" class="tight">{field.label.clone()} {(field.obligation == Obligation::Required).then(|| view! { <span class="quiet small">" required"</span> })}</th>
                <td class="wide">{bar(field.label.clone(), count, all)}</td>
                <td class="number">{link(records("has", &field.id), percent(count, all))}</td>
                <td class="number">{(count < all).then(|| link(records("lacks", &field.id), thousands(all - count)))}</td>
            </tr>
        }
        .into_any()
        },
    );
    let fix_all = (user.supervises() && !findings.is_empty())
        .then(|| post_button(collection.url("/batch/preview"), "", "Preview all safe fixes", &[("do", "safe-fixes")]));
    let findings = if findings.is_empty() {
        empty("No record has a finding.", "They can all be approved.")
    } else {
        table(&["Severity", "Rule", "#Records"], findings)
    };
    let body = view! {
        <p class="printed">{format!("Metadata report of {today}")}</p>
        <div class="figures">{figures}</div>
        <div class="halves">
            {card("Findings by rule", view! { {findings} {fix_all} })}
            {card("Completeness by field", table(&["Field", "Filled", "#Share", "#Empty"], fields))}
        </div>
        {card("Dates", histogram(tallies, &records))}
    };
    collection_page(collection, user, "/overview", "Overview", body)
}

/// By year where that fits, else by decade. A run of empty bars is drawn as one break, so that outliers stand apart.
fn histogram(tallies: &Tallies, records: &dyn Fn(&str, &str) -> String) -> AnyView {
    let counts = |prefix: &str| -> BTreeMap<i64, i64> {
        tallies.under(prefix).filter_map(|(year, count)| Some((year.parse().ok()?, count))).collect()
    };
    let years = counts("year:");
    let Some((first, last)) = years.keys().next().zip(years.keys().next_back()) else {
        return view! { <p class="quiet">"No record has a date that can be read."</p> }.into_any();
    };
    let (name, step, bins) =
        if last.saturating_sub(*first) <= 20 { ("year", 1, years.clone()) } else { ("decade", 10, counts("decade:")) };
    let (tallest, mut previous, mut columns) = (bins.values().copied().max().unwrap_or(1), None::<i64>, Vec::new());
    for (start, count) in &bins {
        let label = format!("{start}{}", if step == 10 { "s" } else { "" });
        match previous.replace(*start).map_or(0, |previous| start.saturating_sub(previous) / step - 1) {
            0 => {}
            gaps @ 1..=2 => columns.extend((0..gaps).map(|_| view! { <span class="column"></span> }.into_any())),
            gaps => columns.push(
                view! { <span class="column break">{format!("{} empty {name}s", thousands(gaps))}</span> }.into_any(),
            ),
        }
        let height = (count * 120 / tallest).max(3);
        columns.push(
            view! {
                <a class="column" href=records(name, &start.to_string())>
                    <span>{thousands(*count)}</span>
                    <svg width="100%" height=height aria-hidden="true"><rect width="100%" height="100%" rx="2" /></svg>
                    <span class="unseen">" in "</span><b>{label}</b>
                </a>
            }
            .into_any(),
        );
    }
    view! { <div class="histogram">{columns}</div> }.into_any()
}

pub fn readiness(collection: &Collection, user: &User, scanned: &Scanned<Vec<CollectionReadiness>>) -> Page {
    let all = scanned.records;
    let rows = each(&scanned.found, |row| {
        let mut changes: Vec<_> = row.changes.iter().collect();
        changes.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let changes = each(changes, |((rule, field), count)| {
            let title = cardwright_core::rules::find(rule).map_or("", |rule| rule.title);
            view! { <li><b>{field.clone()}</b> ": " {link(format!("/rules/{rule}"), title)} <span class="quiet">{format!(" in {}", counted(*count, "record"))}</span></li> }.into_any()
        });
        view! {
            <tr>
                <th scope="row">{link(format!("/profiles/{}", row.profile), row.name.clone())} " " {(row.profile == collection.profile.id).then(|| tag("quiet", "This collection's"))}</th>
                <td>{bar(format!("Ready under {}", row.name), row.ready, all)}</td>
                <td class="number">{thousands(row.ready)}</td>
                <td class="number">{thousands(row.without_warnings)}</td>
                <td>{if changes.is_empty() { "Nothing.".into_any() } else { view! { <ul class="bare">{changes}</ul> }.into_any() }}</td>
            </tr>
        }
        .into_any()
    });
    let body = match all {
        0 => empty("There are no records to judge yet.", "Add or import some, and this page shows which hubs would take them."),
        _ => view! {
            <p>{format!("How {} would fare at each hub as they stand. Ready means no errors.", counted(all, "record"))}</p>
            {note_partial(scanned)} {table(&["Profile", "Share ready", "#Ready", "#No warnings either", "What would have to change"], rows)}
        }
        .into_any(),
    };
    collection_page(collection, user, "/readiness", "Ready for whom?", body)
}

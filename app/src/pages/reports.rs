//! Reports to show to others: one collection in charts, and all of them then and now.

use std::collections::BTreeMap;

use cardwright_core::{Field, Obligation};
use cardwright_model::{Activity, Figures, Tallies, ThenAndNow};

use super::charts::{Bar, Bars, Charted, Lines};
use super::prelude::*;

const MOST_DAYS_LISTED: usize = 14;

/// A day as it is written, the same as a number of days, and its figures.
pub type Day = (String, i64, Figures);

#[component]
fn OverTime<'a>(days: &'a [Day]) -> AnyView {
    let title = "Ready, errors and warnings over time";
    let counts = |figures: &Figures| [figures.ready, figures.with_errors, figures.with_warnings];
    let name = |index: usize| match index {
        _ if index + 1 == days.len() => "Now".into(),
        0 => format!("{}, at the start", days[0].0),
        _ => days[index].0.clone(),
    };
    // The first figures are of the start of their day, and the others of its end.
    let moments = days
        .iter()
        .enumerate()
        .map(|(index, (_, number, figures))| (name(index), number + i64::from(index > 0), counts(figures)));
    let is_listed =
        |index: &usize| index.is_multiple_of(days.len().div_ceil(MOST_DAYS_LISTED)) || index + 1 == days.len();
    let row = |index: usize| {
        [name(index), thousands(days[index].2.items)].into_iter().chain(counts(&days[index].2).map(thousands)).collect()
    };
    let rows = (0..days.len()).filter(is_listed).map(row).collect();
    let names = ["Ready", "With errors", "With warnings"];
    let columns = [Words("Day"), Number("Items")].into_iter().chain(names.map(Number)).collect();
    view! {
        <Charted title columns rows>
            <Lines title names moments=moments.collect() />
        </Charted>
    }
    .into_any()
}

/// Each name with its count and its share of `whole`.
fn shares(
    title: &'static str,
    what: &'static str,
    counts: Vec<(String, i64)>,
    whole: i64,
    fills: Option<i64>,
) -> AnyView {
    let rows =
        counts.iter().map(|(name, count)| vec![name.clone(), thousands(*count), percent(*count, whole)]).collect();
    let longest = fills.or(counts.iter().map(|(_, count)| *count).max()).unwrap_or(0);
    let figure = |count: i64| if fills.is_some() { percent(count, whole) } else { thousands(count) };
    let bars =
        counts.into_iter().map(|(name, count)| Bar { name, count, figure: figure(count), is_hollow: false }).collect();
    view! {
        <Charted title columns=vec![Words(what), Number("Items"), Number("Share")] rows>
            <Bars title bars whole=longest />
        </Charted>
    }
    .into_any()
}

/// A run of empty decades is one line, so that a stray date shows as one.
fn decades(tallies: &Tallies) -> Vec<(String, i64)> {
    let counts = tallies
        .under("decade:")
        .filter_map(|(decade, _)| Some((decade.parse().ok()?, tallies.items(&format!("decade:{decade}")))));
    let counts: BTreeMap<i64, i64> = counts.filter(|(_, count)| *count > 0).collect();
    let (mut lines, mut next) = (Vec::new(), None);
    for (decade, count) in &counts {
        match next.replace(decade.saturating_add(10)).filter(|next| next < decade) {
            Some(gap) if gap + 10 == *decade => lines.push((format!("{gap}s"), 0)),
            Some(gap) => lines.push((format!("{gap}s to {}s", decade - 10), 0)),
            None => {}
        }
        lines.push((format!("{decade}s"), *count));
    }
    let undated = tallies.items("all") - counts.values().sum::<i64>();
    lines.extend((undated > 0).then(|| ("No date that can be read".into(), undated)));
    lines
}

#[component]
fn WorkByMonth<'a>(activity: &'a [Activity]) -> AnyView {
    let title = "Work by month";
    let mut months = BTreeMap::<&str, [i64; 4]>::new();
    for row in activity {
        let sums = months.entry(&row.month).or_default();
        sums.iter_mut()
            .zip([row.added, row.changed, row.submitted, row.approved])
            .for_each(|(sum, count)| *sum += count);
    }
    let rows = months
        .iter()
        .map(|(month, sums)| [(*month).to_owned()].into_iter().chain(sums.map(thousands)).collect())
        .collect();
    let of_month = |(month, [added, changed, _, approved]): (&&str, &[i64; 4])| {
        [("added", added), ("changed", changed), ("approved", approved)].map(|(what, count)| Bar {
            name: format!("{month} {what}"),
            count: *count,
            figure: thousands(*count),
            is_hollow: false,
        })
    };
    let bars: Vec<Bar> = months.iter().skip(months.len().saturating_sub(12)).flat_map(of_month).collect();
    let whole = bars.iter().map(|bar| bar.count).max().unwrap_or(0);
    let columns =
        [Words("Month")].into_iter().chain(["Added", "Changed", "Submitted", "Approved"].map(Number)).collect();
    view! {
        <Charted title columns rows>
            <Bars title bars whole />
        </Charted>
    }
    .into_any()
}

pub fn charts(collection: &Collection, user: &User, tallies: &Tallies, days: &[Day], activity: &[Activity]) -> Page {
    let all = tallies.items("all");
    let filled = |field: &Field| tallies.items(&format!("has:{}", field.id));
    let fields = collection
        .profile
        .fields
        .iter()
        .filter(|field| all > 0 && (field.obligation > Obligation::Optional || filled(field) > 0));
    let fields = fields.map(|field| (field.label.clone(), filled(field))).collect();
    let today = days.last().map_or("", |(day, ..)| day);
    let body = view! {
        <div class="spread">
            <p>{format!("{} on {today}. An item with no error or open question is ready.", counted(all, "item"))}</p>
            <PrintButton />
        </div>
        <OverTime days />
        {shares("Completeness by field", "Field", fields, all, Some(all))}
        {shares("Records by decade", "Decade", decades(tallies), all, None)}
        <WorkByMonth activity />
    };
    Page::in_tab(CollectionTab { collection, user, path: "/charts" }, "Charts", body)
}

fn change_cells(then: [i64; 6], now: [i64; 6]) -> AnyView {
    let cell = |(then, now): (i64, i64)| {
        view! {
            <td class="number change">
                <span class="quiet">{thousands(then)}</span>
                " →\u{a0}"
                {thousands(now)}
            </td>
        }
    };
    then.into_iter().zip(now).map(cell).collect_view().into_any()
}

/// `since` is the day that was asked for, or empty.
pub fn then_and_now(all: &[ThenAndNow], since: &str, today: &str) -> Page {
    let total = |figures: fn(&ThenAndNow) -> &Figures| -> [i64; 6] {
        std::array::from_fn(|at| all.iter().map(|one| figures(one).counts()[at]).sum())
    };
    let row = |one: &ThenAndNow| {
        view! {
            <tr>
                <th scope="row">
                    <a dir="auto" href=one.collection.url("/charts")>
                        {one.collection.name.clone()}
                    </a>
                </th>
                <td class="quiet tight unbroken">{one.day.clone()}</td>
                {change_cells(one.then.counts(), one.now.counts())}
            </tr>
        }
    };
    let columns: Vec<Column> =
        [Words("Collection"), Words("Since")].into_iter().chain(Figures::LABELS.map(Number)).collect();
    let filled: Vec<&ThenAndNow> = all.iter().filter(|one| one.now.items > 0).collect();
    let share = |figures: &Figures| percent(figures.ready, figures.items);
    let bar = |name: String, figures: &Figures| Bar {
        is_hollow: name.ends_with("then"),
        name,
        count: figures.ready * 1000 / figures.items.max(1),
        figure: share(figures),
    };
    let bars = filled
        .iter()
        .flat_map(|one| {
            [("then", &one.then), ("now", &one.now)]
                .map(|(when, figures)| bar(format!("{}, {when}", shorten(&one.collection.name, 15)), figures))
        })
        .collect();
    let rows = filled.iter().map(|one| vec![one.collection.name.clone(), share(&one.then), share(&one.now)]).collect();
    let title = "Share of items that are ready";
    let lead = format!(
        "All collections on {today}, beside {}.",
        if since.is_empty() { "their first figures".into() } else { format!("their figures before {since}") }
    );
    let body = view! {
        <Heading title="Then and now" lead />
        <GetForm action="/reports" class="inline">
            <Labelled label="Since">
                <input type="date" name="since" value=since.to_owned() max=today.to_owned() />
            </Labelled>
            <button>"Compare"</button>
            <button name="format" value="csv">
                "Download as CSV"
            </button>
            <button name="format" value="xlsx">
                "Download for Excel"
            </button>
            <PrintButton />
        </GetForm>
        <Table columns>
            {all.iter().map(row).collect_view()} <tr class="total">
                <th scope="row" colspan="2">
                    "All"
                </th>
                {change_cells(total(|one| &one.then), total(|one| &one.now))}
            </tr>
        </Table>
        <p class="quiet small">
            "An item with no error or open question is ready. Each collection's name leads to its charts."
        </p>
        <Charted title columns=vec![Words("Collection"), Number("Then"), Number("Now")] rows>
            <Bars title bars whole=1000 />
        </Charted>
    };
    Page::new("Then and now", body)
}

//! Charts, drawn as SVG. Lines differ in their dashes, and every bar has its figure, so that none rests on color.

use super::prelude::*;

const WIDTH: i64 = 560;
const ROW: i64 = 24;
/// The room beside the bars, for their names and their figures.
const NAME_WIDTH: i64 = 170;
const FIGURE_WIDTH: i64 = 70;
const PLOT_HEIGHT: i64 = 170;
const PLOT_LEFT: i64 = 60;
const PLOT_TOP: i64 = 40;

pub(super) struct Bar {
    pub name: String,
    pub count: i64,
    pub figure: String,
    /// Drawn in outline, to tell it from the bar that it is compared with.
    pub is_hollow: bool,
}

/// `whole` is the count that fills a bar.
#[component]
pub(super) fn Bars(title: &'static str, bars: Vec<Bar>, whole: i64) -> impl IntoView {
    let height = bars.len() as i64 * ROW;
    let draw = |(Bar { name, count, figure, is_hollow }, row): (Bar, i64)| {
        let length = (count * (WIDTH - NAME_WIDTH - FIGURE_WIDTH) / whole.max(1)).max(i64::from(count > 0));
        let baseline = row * ROW + 16;
        view! {
            <text x=NAME_WIDTH - 8 y=baseline text-anchor="end">
                {shorten(&name, 23).into_owned()}
            </text>
            <rect class=is_hollow.then_some("hollow") x=NAME_WIDTH y=row * ROW + 4 width=length height=ROW - 8 rx="2" />
            <text x=NAME_WIDTH + length + 6 y=baseline>
                {figure}
            </text>
        }
    };
    view! {
        <svg
            class="chart"
            viewBox=format!("0 0 {WIDTH} {height}")
            role="img"
            aria-label=format!("Bar chart: {title}. Its table follows.")
        >
            {bars.into_iter().zip(0..).map(draw).collect_view()}
        </svg>
    }
}

/// A moment, as its name, its place in time, and a count for each line.
pub(super) type Moment = (String, i64, [i64; 3]);

#[component]
pub(super) fn Lines(title: &'static str, names: [&'static str; 3], moments: Vec<Moment>) -> impl IntoView {
    let most = moments.iter().flat_map(|(.., counts)| *counts).max().unwrap_or(0).max(1);
    let (first, last) = (moments.first().map_or(0, |moment| moment.1), moments.last().map_or(0, |moment| moment.1));
    let (right, bottom) = (WIDTH - 10, PLOT_TOP + PLOT_HEIGHT);
    let x = |time: i64| PLOT_LEFT + (time - first) * (right - PLOT_LEFT) / (last - first).max(1);
    let y = |count: i64| bottom - count * PLOT_HEIGHT / most;
    let line = |(index, name): (usize, &'static str)| {
        let points: Vec<String> =
            moments.iter().map(|(_, time, counts)| format!("{},{}", x(*time), y(counts[index]))).collect();
        let (class, key) = (format!("line line-{index}"), PLOT_LEFT + index as i64 * 165);
        view! {
            <polyline class=class.clone() points=points.join(" ") />
            <polyline class=class points=format!("{key},12 {},12", key + 40) />
            <text x=key + 46 y="16">
                {name}
            </text>
        }
    };
    let level = |count: i64| {
        view! {
            <polyline class="level" points=format!("{PLOT_LEFT},{0} {right},{0}", y(count)) />
            <text x=PLOT_LEFT - 6 y=y(count) + 4 text-anchor="end">
                {thousands(count)}
            </text>
        }
    };
    let end = |moment: Option<&Moment>, x: i64, anchor: &'static str| {
        view! {
            <text x=x y=bottom + 20 text-anchor=anchor>
                {moment.map(|moment| moment.0.clone())}
            </text>
        }
    };
    let mut levels = vec![0, most / 2, most];
    levels.dedup();
    view! {
        <svg
            class="chart"
            viewBox=format!("0 0 {WIDTH} {}", bottom + 28)
            role="img"
            aria-label=format!("Line chart: {title}. Its table follows.")
        >
            {levels.into_iter().map(level).collect_view()}
            {names.into_iter().enumerate().map(line).collect_view()}
            {end(moments.first(), PLOT_LEFT, "start")}
            {end(moments.last(), right, "end")}
        </svg>
    }
}

/// A chart beside its table, each of whose rows is a name and its figures.
#[component]
pub(super) fn Charted(
    title: &'static str,
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
    children: Content,
) -> impl IntoView {
    let row = |cells: Vec<String>| {
        let mut cells = cells.into_iter();
        view! {
            <tr>
                <th scope="row" dir="auto">
                    {cells.next()}
                </th>
                {cells.map(|cell| view! { <td class="number">{cell}</td> }).collect_view()}
            </tr>
        }
    };
    let content = if rows.is_empty() {
        view! { <p class="quiet">"There is nothing to draw yet."</p> }.into_any()
    } else {
        view! { <div class="halves charted">{children}<Table columns>{rows.into_iter().map(row).collect_view()}</Table></div> }.into_any()
    };
    view! { <Card title>{content}</Card> }
}

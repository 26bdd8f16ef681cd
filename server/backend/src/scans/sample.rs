//! The sample collection's pictures: harbor scenes, drawn from each record's title.

use std::fmt::Write;

use cardwright_core::Term;
use cardwright_core::text::contains_any;
use cardwright_model::Filter;

use crate::Result;
use crate::store::{Pictures, Scope, Store};

/// Only these pictures start so, since every other is a JPEG.
pub const START: &str = "<svg xmlns='http://www.w3.org/2000/svg' width='1200' height='840' viewBox='0 0 600 420'>";

const BOAT: &str = "<path d='M-34 0h68l-12 12h-46z' fill='#3b3025'/><path d='M-2-2v-70l32 66zM-6-2v-54l-22 52z' \
    fill='#f3ead6' stroke='#6d5c45'/><path d='M-26 16h52m-40 5h30' stroke='#5f523f'/>";
const STEAMER: &str = "<path d='M-90 0h185l-18 22h-155z' fill='#33291f'/><path d='M-65 0v-22h25v-16h70v16h30v22z' \
    fill='#efe5cf'/><path d='M-12-38v-36h14v36z' fill='#33291f'/><path d='M-55-11h105' stroke='#4d4031' \
    stroke-width='6' stroke-dasharray='7 6'/><ellipse cx='-38' cy='-86' rx='36' ry='9' fill='#8d7d66' opacity='.5'/>";
const LIGHTHOUSE: &str = "<path d='M380 290l50-62h110l60 24v60z' fill='#4a3d2e'/><path d='M468 230l8-118h24l8 118z' \
    fill='#f3ead6'/><path d='M470 112h36v-6h-6v-18l-12-12-12 12v18h-6z' fill='#33291f'/>";
const CANNERY: &str = "<path d='M20 282v-64l52-34 52 34h120v64z' fill='#5a4a37'/><path d='M34 244h200' \
    stroke='#e6dabf' stroke-width='14' stroke-dasharray='11 13'/><path d='M190 218v-70h10v70zM0 282h300v8H0z' \
    fill='#33291f'/><path d='M0 308h300' stroke='#33291f' stroke-width='38' stroke-dasharray='5 19'/>";

fn drawing(title: &str) -> String {
    let mut state = xxhash_rust::xxh3::xxh3_64(title.as_bytes());
    let mut below = |limit: u64| {
        state = xxhash_rust::xxh3::xxh3_64(&state.to_le_bytes());
        state % limit
    };
    let (sun, title) = (80 + below(440), title.to_lowercase());
    let mut svg = format!(
        "{START}<path d='M0 0h600v420H0z' fill='#ddd0b3'/><circle cx='{sun}' cy='90' r='30' \
        fill='#f1e8d2'/>"
    );
    for (top, tone) in [(130, "#b9aa8b"), (180, "#968669")] {
        let ridge: String = (0..=8).map(|step| format!("L{} {}", step * 75, top + below(45))).collect();
        let _ = write!(svg, "<path d='M0 260{ridge}V260z' fill='{tone}'/>");
    }
    svg += "<path d='M0 250h600v170H0z' fill='#a39575'/>";
    for _ in 0..40 {
        let _ = write!(svg, "<path d='M{} {}h{}' stroke='#c9bc9e'/>", below(600), 256 + below(160), 10 + below(40));
    }
    if contains_any(&title, &["light", "cape", "jetty", "rock", "beach"]) {
        svg += LIGHTHOUSE;
    } else if !contains_any(&title, &["sail", "regatta"]) {
        svg += CANNERY;
    }
    if contains_any(&title, &["ferry", "steam", "tug", "ship", "wreck"]) {
        let _ = write!(svg, "<g transform='translate({} 340)'>{STEAMER}</g>", 330 + below(120));
    } else {
        let boats = if title.contains("boats") { 7 } else { 2 };
        for boat in 0..boats {
            let (left, top, size) =
                (70 + (boat * 3 % 7) * 70 + below(30), 380 - (boats - boat) * 16, 0.5 + boat as f64 / 9.0);
            let _ = write!(svg, "<g transform='translate({left} {top}) scale({size:.2})'>{BOAT}</g>");
        }
    }
    svg + "<path d='M0 0h600v420H0z' fill='none' stroke='#f6f0e1' stroke-width='24'/></svg>"
}

/// A leaf with lines of writing.
fn leaf(title: &str) -> String {
    let mut svg = format!(
        "{START}<path d='M0 0h600v420H0z' fill='#4a4036'/><path d='M160 20h280v380H160z' \
        fill='#f1e8d2'/>"
    );
    for (letter, line) in title.bytes().cycle().zip(0..15) {
        let loops = "q3-9 6 0t6 0".repeat(12 + usize::from(letter % 7));
        let _ = write!(svg, "<path d='M190 {}{loops}' fill='none' stroke='#4d4031'/>", 60 + line * 22);
    }
    svg + "</svg>"
}

pub async fn draw_pictures(store: &Store, collection: i64) -> Result<()> {
    for stored in store.scan(&Scope::new(collection, Filter::default()), 0, 1000).await? {
        let is = |kind: &str| stored.record.texts(Term::Type).any(|text| text.eq_ignore_ascii_case(kind));
        if is("Sound") {
            continue;
        }
        let svg = if is("Text") { leaf(&stored.title()) } else { drawing(&stored.title()) }.into_bytes();
        let pictures = Pictures { thumbnail: svg.clone(), viewing: svg };
        store.keep_scan(stored.id, ("An invented picture", ""), &Default::default(), Some(&pictures)).await?;
    }
    Ok(())
}

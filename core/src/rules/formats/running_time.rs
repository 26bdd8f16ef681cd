use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "running-time",
    title: "A running time is not HH:MM:SS",
    explanation: "Give hours, minutes and seconds, two digits each, so that 14:21 cannot be read as fourteen \
        hours.",
    example: Example { profile: "pa-digital-1.2", bad: "extent: 14 min. 21 sec.", good: "extent: 00:14:21" },
    default: None,
    check: Check::Value(&[Kind::Extent], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let clock = |seconds: u64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let number = |part: &str| (text::is_digits(part) && part.len() < 6).then(|| part.parse::<u64>().ok()).flatten();
    let report = || item.report("Write a running time as HH:MM:SS.");
    match text.split(':').map(number).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[hours, minutes @ 0..60, seconds @ 0..60]) => {
            return Some(clock(hours * 3600 + minutes * 60 + seconds))
                .filter(|tidy| tidy != text)
                .map(|tidy| report().safe(tidy));
        }
        // `1:100` is a map's scale.
        Some(&[first, second @ 0..60]) => {
            return Some(report().choices([clock(first * 60 + second), clock(first * 3600 + second * 60)]));
        }
        _ => {}
    }
    let words: Vec<&str> = text.split([' ', ',']).filter(|word| !matches!(*word, "" | "and")).collect();
    let seconds = words.chunks(2).map(|pair| {
        let unit = match pair.get(1)?.trim_end_matches('.').trim_end_matches('s') {
            "hour" | "hr" => 3600,
            "minute" | "min" => 60,
            "second" | "sec" => 1,
            _ => return None,
        };
        Some(number(pair[0])? * unit)
    });
    seconds.sum::<Option<u64>>().filter(|seconds| *seconds > 0).map(|seconds| report().safe(clock(seconds)))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "extent: 1:02:03", "warning => 01:02:03"),
            (PA, "extent: 14:21", "warning ?> 00:14:21 | 14:21:00"),
            (PA, "extent: 1 hour, 5 minutes", "warning => 01:05:00"),
            (PA, "extent: 1 map on 13 sheets; 1:24000", "-"),
        ],
    );
}

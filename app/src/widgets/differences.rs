//! What changed between two versions, word by word.

use cardwright_core::diff::{Passage, passages};
use cardwright_core::merge::Difference;
use leptos::prelude::*;

/// Characters that are shown on each side of a change, and at each end of a very long one.
const CONTEXT: usize = 60;
const ENDS_OF_CHANGE: usize = 600;

/// The start and the end of a text, with an ellipsis for what lies between.
fn abridged(text: &str, start: usize, end: usize) -> String {
    let length = text.chars().count();
    if length <= start + end + CONTEXT {
        return text.into();
    }
    text.chars().take(start).chain(['…']).chain(text.chars().skip(length - end)).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Old,
    New,
}

/// One of two texts, with the words marked in which it differs from the other.
#[component]
pub fn MarkedText<'a>(passages: &'a [Passage], version: Version) -> AnyView {
    let part = |(index, passage): (usize, &Passage)| match passage {
        Passage::Same(text) => {
            let after_change = if index > 0 { CONTEXT } else { 0 };
            let before_change = if index + 1 < passages.len() || index == 0 { CONTEXT } else { 0 };
            abridged(text, after_change, before_change).into_any()
        }
        Passage::Changed { old, new } => {
            let text = abridged(if version == Version::Old { old } else { new }, ENDS_OF_CHANGE, ENDS_OF_CHANGE);
            (!text.is_empty()).then(|| view! { <mark>{text}</mark> }).into_any()
        }
    };
    passages.iter().enumerate().map(part).collect_view().into_any()
}

#[component]
fn Change<'a>(old: Option<&'a String>, new: Option<&'a String>) -> AnyView {
    let passages = &match (old, new) {
        (Some(old), Some(new)) => passages(old, new),
        _ => vec![Passage::Changed { old: old.cloned().unwrap_or_default(), new: new.cloned().unwrap_or_default() }],
    };
    let removed = old.map(|_| {
        view! {
            <del>
                <span class="unseen">"Removed: "</span>
                <bdi>
                    <MarkedText passages version=Version::Old />
                </bdi>
            </del>
        }
    });
    let added = new.map(|_| {
        view! {
            <ins>
                <span class="unseen">"Added: "</span>
                <bdi>
                    <MarkedText passages version=Version::New />
                </bdi>
            </ins>
        }
    });
    (removed, added).into_any()
}

#[component]
pub fn Differences(differences: Vec<Difference>) -> impl IntoView {
    let field = |Difference { label, before, after }| {
        let mut gone: Vec<&String> = before.iter().filter(|text| !after.contains(text)).collect();
        let mut come: Vec<&String> = after.iter().filter(|text| !before.contains(text)).collect();
        let in_order = [before.join("; "), after.join("; ")];
        if gone.is_empty() && come.is_empty() {
            (gone, come) = (vec![&in_order[0]], vec![&in_order[1]]);
        }
        let changes = (0..gone.len().max(come.len()))
            .map(|at| view! { <Change old=gone.get(at).copied() new=come.get(at).copied() /> });
        view! {
            <dt>{label}</dt>
            <dd>{changes.collect_view()}</dd>
        }
    };
    (!differences.is_empty())
        .then(|| view! { <dl class="differences">{differences.into_iter().map(field).collect_view()}</dl> })
}

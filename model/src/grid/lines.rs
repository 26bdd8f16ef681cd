//! The order of the rows, with pages under their objects.

use std::collections::{HashMap, HashSet};

/// A record, and the compound object that it is a page of.
pub type Listed = (i64, Option<i64>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Line {
    pub id: i64,
    pub depth: usize,
    pub pages: usize,
    pub is_unfolded: bool,
}

/// A page whose object is not listed stands by itself.
pub fn lines(listed: &[Listed], unfolded: &HashSet<i64>) -> Vec<Line> {
    let objects: HashSet<i64> = listed.iter().filter_map(|(_, object)| *object).collect();
    let mut pages: HashMap<i64, Vec<i64>> =
        listed.iter().filter(|(id, _)| objects.contains(id)).map(|(id, _)| (*id, Vec::new())).collect();
    let mut waiting = Vec::new();
    for (id, object) in listed.iter().rev() {
        match object.and_then(|object| pages.get_mut(&object)) {
            Some(own) => own.push(*id),
            None => waiting.push((*id, 0)),
        }
    }
    let mut lines = Vec::with_capacity(waiting.len());
    while let Some((id, depth)) = waiting.pop() {
        let (own, is_unfolded) = (pages.remove(&id).unwrap_or_default(), unfolded.contains(&id));
        lines.push(Line { id, depth, pages: own.len(), is_unfolded });
        waiting.extend(own.into_iter().filter(|_| is_unfolded).map(|page| (page, depth + 1)));
    }
    lines
}

#[test]
fn pages_fold_under_their_object_and_no_record_is_hidden_otherwise() {
    let listed = [(2, Some(1)), (5, None), (1, None), (3, Some(1)), (7, Some(6))];
    let ids = |unfolded: &[i64]| -> Vec<i64> {
        lines(&listed, &unfolded.iter().copied().collect()).iter().map(|line| line.id).collect()
    };
    assert_eq!((ids(&[]), ids(&[1])), (vec![5, 1, 7], vec![5, 1, 2, 3, 7]));
}

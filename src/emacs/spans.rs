//! Cuts a string where its properties or overlays change.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::buffer::Overlay;
use super::lisp::{Datum, LispValue, property};

/// Characters that have the same properties.
pub struct PropertySpan<'a> {
    /// In bytes.
    pub range: Range<usize>,
    /// The text's property list, then that of each overlay, the weakest first.
    pub lists: Vec<&'a [LispValue]>,
    /// The `after-string` and `before-string` of the overlays that end and start where it does.
    pub strings: Vec<&'a LispValue>,
}

impl<'a> PropertySpan<'a> {
    /// The strongest value that is not `nil`.
    pub fn get(&self, name: &str) -> Option<&'a LispValue> {
        self.lists.iter().rev().find_map(|list| property(list, name))
    }

    /// All faces, in the order in which they are merged.
    pub fn faces(&self) -> impl Iterator<Item = &'a LispValue> {
        self.lists.iter().filter_map(|list| property(list, "face").or_else(|| property(list, "font-lock-face")))
    }
}

/// The last span is empty. It is there for the strings at the text's end.
pub fn spans<'a>(string: &'a LispValue, overlays: &'a [Overlay]) -> impl Iterator<Item = PropertySpan<'a>> {
    let (text, intervals) = match &*string.datum {
        Datum::String(text, intervals) => (&**text, &intervals[..]),
        _ => ("", &[][..]),
    };
    let mut lists: BTreeMap<usize, &[LispValue]> = BTreeMap::from([(0, &[][..])]);
    let list_at =
        |lists: &BTreeMap<usize, &'a [LispValue]>, at| lists.range(..=at).next_back().map_or(&[][..], |entry| *entry.1);
    for (start, end, list) in intervals.iter().filter(|interval| interval.0 < interval.1) {
        lists.insert(*end, list_at(&lists, *end));
        lists.extract_if(*start..*end, |_, _| true).for_each(drop);
        lists.insert(*start, list.list().unwrap_or_default());
    }
    // At each position, the overlays that end and those that start.
    let mut changes: BTreeMap<usize, [Vec<usize>; 2]> = lists.keys().map(|&at| (at, Default::default())).collect();
    changes.entry(text.chars().count()).or_default();
    for (index, overlay) in overlays.iter().enumerate() {
        changes.entry(overlay.end).or_default()[0].push(index);
        changes.entry(overlay.start).or_default()[1].push(index);
    }
    let mut active = BTreeSet::new();
    let mut start = 0;
    let mut changes = changes.into_iter().peekable();
    std::iter::from_fn(move || {
        let (at, [ending, starting]) = changes.next()?;
        active.extend(&starting);
        ending.iter().for_each(|index| _ = active.remove(index));
        let count = changes.peek().map_or(0, |next| next.0 - at);
        let end = start + text[start..].chars().take(count).map(char::len_utf8).sum::<usize>();
        let of_overlays = active.iter().map(|&index: &usize| &overlays[index].properties[..]);
        let strings = ending
            .iter()
            .rev()
            .map(|&index| (index, "after-string"))
            .chain(starting.iter().map(|&index| (index, "before-string")));
        Some(PropertySpan {
            range: std::mem::replace(&mut start, end)..end,
            lists: [list_at(&lists, at)].into_iter().chain(of_overlays).collect(),
            strings: strings.filter_map(|(index, name)| property(&overlays[index].properties, name)).collect(),
        })
    })
}

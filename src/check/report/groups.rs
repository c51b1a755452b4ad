//! The documents that have one cause.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::check::causes::Cause;
use crate::check::checked::Checked;

#[derive(Serialize)]
pub struct CauseGroup<'a> {
    /// It is true of each of them.
    pub summary: String,
    pub files: Vec<&'a str>,
    /// Each one's place among the results, and the cause as it has it.
    #[serde(skip)]
    pub members: Members<'a>,
}

type Members<'a> = Vec<(usize, &'a Cause)>;

/// In the order of their first appearance.
pub fn groups<'a>(results: &'a [Checked]) -> Vec<CauseGroup<'a>> {
    let causes =
        results.iter().enumerate().flat_map(|(index, checked)| checked.causes.iter().map(move |cause| (index, cause)));
    let alike = gather(causes, |&(_, cause)| cause.key());
    // One edit of a template may read differently in each row, since each has its own values.
    let in_rows = |members: &Members<'_>| {
        let (first, cause) = members[0];
        let template = results[first].template.as_deref()?;
        let is_one_template = members.iter().all(|&(index, _)| results[index].template.as_deref() == Some(template));
        if is_one_template { Some((template, cause.in_rows.clone()?)) } else { None }
    };
    let mut rows_with: FxHashMap<_, FxHashSet<usize>> = FxHashMap::default();
    for (kind, members) in alike.iter().filter_map(|members| Some((in_rows(members)?, members))) {
        rows_with.entry(kind).or_default().extend(members.iter().map(|(index, _)| index));
    }
    let merged = gather(alike.into_iter().enumerate(), |(number, members)| {
        in_rows(members).filter(|kind| members.len() < rows_with[kind].len()).ok_or(*number)
    });
    let group = |parts: Vec<(usize, Members<'a>)>| {
        let mut members: Members = parts.into_iter().flat_map(|(_, members)| members).collect();
        members.sort_by_key(|&(index, _)| index);
        let summary = summary(&members, results);
        members.dedup_by_key(|&mut (index, _)| index);
        CauseGroup { summary, files: members.iter().map(|&(index, _)| &*results[index].file).collect(), members }
    };
    merged.into_iter().map(group).collect()
}

/// Lists of the items that have the same key, in the order of their first items.
fn gather<T, K: Eq + std::hash::Hash>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut lists = Vec::<Vec<T>>::new();
    let mut places = FxHashMap::default();
    for item in items {
        let place = *places.entry(key(&item)).or_insert(lists.len());
        lists.resize_with(lists.len().max(place + 1), Vec::new);
        lists[place].push(item);
    }
    lists
}

/// The most particular wording that all members have. A place or an effect is given if they all share it.
fn summary(members: &Members, results: &[Checked]) -> String {
    let (first, cause) = members[0];
    let is_shared = |wording: &&str| members.iter().all(|(_, other)| other.wordings().any(|own| own == *wording));
    let what = cause.wordings().find(is_shared).or(cause.in_rows.as_deref()).unwrap_or(&cause.what);
    let has_one_place = members.iter().all(|(_, other)| other.place == cause.place);
    let place = if has_one_place { cause.place.clone() } else { None };
    let follows = |effect: &&String| {
        members.iter().all(|&(index, _)| results[index].causes.len() == 1 && results[index].effects.contains(effect))
    };
    let told = Cause { place, ..Cause::plain(what.into()) }.to_string();
    [told].into_iter().chain(results[first].effects.iter().filter(follows).cloned()).collect::<Vec<_>>().join("; ")
}

impl CauseGroup<'_> {
    /// What a member has beyond the summary: its own wording, and the effects if this is its main cause.
    pub fn particulars(&self, (index, cause): (usize, &Cause), results: &[Checked]) -> String {
        let checked = &results[index];
        let is_main = checked.causes.first().is_some_and(|main| std::ptr::eq(main, cause));
        let effects = if is_main { &checked.effects[..] } else { &[] };
        let own = [&cause.what].into_iter().chain(effects).filter(|text| !self.summary.contains(*text));
        own.map(String::as_str).collect::<Vec<_>>().join("; ")
    }
}

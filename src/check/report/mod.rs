//! The results of a run, for people and for CI servers.

mod html;
mod junit;

pub use html::{PagePictures, html, pictures};
pub use junit::junit;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::causes::Cause;
use super::run::{Checked, Status};
use crate::diagnostic::count;

/// The documents that have one cause.
#[derive(Serialize)]
pub struct Group<'a> {
    pub summary: String,
    pub files: Vec<&'a str>,
    #[serde(skip)]
    pub key: &'a str,
    /// Their places among the results.
    #[serde(skip)]
    pub documents: Vec<usize>,
}

/// In the order of their first appearance. A place or an effect is given if all of a group's documents share it.
pub fn groups<'a>(results: &'a [Checked]) -> Vec<Group<'a>> {
    let (mut members, mut by_key) = (Vec::<Vec<(usize, &Cause)>>::new(), FxHashMap::default());
    for (index, cause) in
        results.iter().enumerate().flat_map(|(index, checked)| checked.causes.iter().map(move |cause| (index, cause)))
    {
        let group = *by_key.entry(&cause.key).or_insert(members.len());
        members.resize_with(members.len().max(group + 1), Vec::new);
        members[group].push((index, cause));
    }
    let group = |members: Vec<(usize, &'a Cause)>| {
        let (first, cause) = members[0];
        let place = cause.place.clone().filter(|_| members.iter().all(|(_, other)| other.place == cause.place));
        let is_shared = |effect: &&String| {
            members
                .iter()
                .all(|&(index, _)| results[index].causes.len() == 1 && results[index].effects.contains(effect))
        };
        let parts = [Cause { place, ..cause.clone() }.to_string()]
            .into_iter()
            .chain(results[first].effects.iter().filter(is_shared).cloned());
        let documents: Vec<_> = members.iter().map(|&(index, _)| index).collect();
        Group {
            key: &cause.key,
            summary: parts.collect::<Vec<_>>().join("; "),
            files: documents.iter().map(|&index| &*results[index].file).collect(),
            documents,
        }
    };
    members.into_iter().map(group).collect()
}

/// As in `3 documents: 2 same, 1 changed`.
pub fn tally(results: &[Checked]) -> String {
    let numbers =
        Status::ALL.map(|status| (results.iter().filter(|checked| checked.status == status).count(), status.name()));
    let parts: Vec<_> =
        numbers.iter().filter(|(number, _)| *number > 0).map(|(number, name)| format!("{number} {name}")).collect();
    format!("{}: {}", count(results.len(), "document"), parts.join(", "))
}

impl Checked {
    /// Why it does not pass, a sentence to a line. The first is the main one.
    pub fn explanation(&self) -> Vec<String> {
        match (self.status, &self.error) {
            (_, Some(error)) => vec![format!("{}: {}", error.place(), error.message)],
            (Status::New, _) => vec!["it has no snapshot".into()],
            (Status::Stale, _) => vec!["it has a snapshot, but the document is gone".into()],
            _ => {
                let mut lines: Vec<_> = self.causes.iter().map(Cause::to_string).collect();
                match &mut lines[..] {
                    [only] => self.effects.iter().for_each(|effect| only.extend(["; ", effect])),
                    _ => {
                        lines.extend((!self.effects.is_empty()).then(|| format!("in all, {}", self.effects.join("; "))))
                    }
                }
                lines
            }
        }
    }
}

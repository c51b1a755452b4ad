//! Telling a renamed document from a new one: a stale snapshot looks just like it.

use rustc_hash::FxHashMap;

use super::run::CheckRules;
use super::store::{self, Stale};
use super::version::Version;
use crate::digest::Digest;

/// Up to so many stale snapshots are each compared in full, so that tolerance, `--ignore` and format 1 count.
const MOST_COMPARED: usize = 8;

#[derive(Default)]
pub struct Renames {
    by_content: FxHashMap<Digest, Vec<usize>>,
    texts: Vec<(usize, String)>,
}

/// Of a snapshot, without what names its document.
fn content(text: &str) -> Digest {
    let own = text.split_once("\nreglet ").map_or(text, |(_, rest)| rest);
    Digest::of(own)
}

impl Renames {
    pub fn new(stale: &[Stale]) -> Renames {
        let mut renames = Renames::default();
        for (index, stale_one) in stale.iter().enumerate() {
            let Ok(Some(text)) = store::accepted(&stale_one.file) else { continue };
            renames.by_content.entry(content(&text)).or_default().push(index);
            renames.texts.extend((stale.len() <= MOST_COMPARED).then_some((index, text)));
        }
        renames
    }

    /// The stale snapshots that look like `new`, whose snapshot is `text`.
    pub fn candidates(&self, new: &mut Version, text: &str, rules: &CheckRules) -> Vec<usize> {
        if self.by_content.is_empty() {
            return Vec::new();
        }
        let mut is_alike = |old: &str| {
            let comparison = Version::of_snapshot(old, "").and_then(|mut old| old.compare(new, rules));
            comparison.is_ok_and(|comparison| comparison.causes.is_empty())
        };
        let compared = || self.texts.iter().filter(|(_, old)| is_alike(old)).map(|(index, _)| *index).collect();
        self.by_content.get(&content(text)).cloned().unwrap_or_else(compared)
    }
}

//! Links, metadata and warnings that differ.

use super::content::quote;
use super::{Cause, CauseFindings, Standing, place};
use crate::check::align::differences;
use crate::check::facts::{Fact, FactKind, Masked, is_missing_file};
use crate::check::snapshot::{Snapshot, SnapshotBlock};

/// Past this many changes of one kind, they are paired by their order alone.
const MOST_PAIRED: usize = 500;

/// A fact in the old version and in the new. One of them may be absent.
type FactPair<'a> = [Option<&'a Fact>; 2];

/// The facts that are not simply the same, each with its likeliest partner.
fn pairs<'a>(old: &[&'a Fact], new: &[&'a Fact], kind: FactKind) -> Vec<FactPair<'a>> {
    let key = |fact: &&'a Fact| (&fact.subject, &fact.value);
    let hunks = differences(old.iter().map(key), new.iter().map(key));
    let mut removed: Vec<_> = hunks.iter().flat_map(|(gone, _)| &old[gone.clone()]).copied().collect();
    let added = hunks.iter().flat_map(|(_, came)| &new[came.clone()]);
    let mut pairs: Vec<FactPair> = added.map(|&fact| [None, Some(fact)]).collect();
    let likenesses: [fn(&Fact, &Fact) -> bool; 3] =
        [|a, b| a.subject == b.subject && a.value == b.value, |a, b| a.subject == b.subject, |a, b| a.value == b.value];
    let is_named = matches!(kind, FactKind::Warning | FactKind::Meta);
    for is_alike in &likenesses[..if is_named { 2 } else { 3 }] {
        for [old, new] in pairs.iter_mut().take(MOST_PAIRED).filter(|[old, _]| old.is_none()) {
            let found = removed.iter().take(MOST_PAIRED).position(|gone| new.is_some_and(|new| is_alike(gone, new)));
            *old = found.map(|index| removed.remove(index));
        }
    }
    if !is_named && pairs.iter().filter(|[old, _]| old.is_none()).count() == removed.len() {
        pairs
            .iter_mut()
            .filter(|[old, _]| old.is_none())
            .zip(removed.drain(..))
            .for_each(|(pair, gone)| pair[0] = Some(gone));
    }
    pairs.extend(removed.into_iter().map(|gone| [Some(gone), None]));
    pairs
}

fn noun(fact: &Fact) -> String {
    match fact.kind {
        FactKind::Warning => format!("the warning {}", fact.subject),
        FactKind::Title => "the title".into(),
        FactKind::Language => "the language".into(),
        FactKind::Meta => format!("the document's {}", fact.subject),
        FactKind::Link if fact.subject.is_empty() => "the link of an image".into(),
        FactKind::Link => format!("the link {}", quote(&fact.subject)),
        FactKind::Description => format!("`{}`: its description", fact.subject),
        FactKind::Outline => format!("the outline's entry {}", quote(&fact.subject)),
    }
}

/// A value is given whole, since it may differ only at its end.
fn value(fact: &Fact) -> String {
    match fact.kind {
        FactKind::Link | FactKind::Language => fact.value.clone(),
        FactKind::Outline => format!("of level {}", fact.value),
        _ => format!("\"{}\"", fact.value),
    }
}

fn sentence(pair: FactPair) -> String {
    match pair {
        [None, Some(Fact { warning: Some(warning), .. })] => {
            format!("a new warning, {}: {}", warning.code, warning.message)
        }
        [None, Some(new)] if new.kind == FactKind::Warning => format!("{} is new", noun(new)),
        [Some(old), None] if old.kind == FactKind::Warning => format!("{} is gone", noun(old)),
        [None, Some(new)] if new.kind == FactKind::Link => format!("{} is new, and leads to {}", noun(new), value(new)),
        [Some(old), None] if old.kind == FactKind::Link => format!("{} is gone; it led to {}", noun(old), value(old)),
        [None, Some(new)] => format!("{} is {}, and there was none", noun(new), value(new)),
        [Some(old), None] => format!("{} is gone; it was {}", noun(old), value(old)),
        [Some(old), Some(new)] if old.value != new.value && new.kind == FactKind::Link => {
            format!("{} leads to {}, and led to {}", noun(new), value(new), value(old))
        }
        [Some(old), Some(new)] if old.value != new.value => {
            format!("{} is {}, was {}", noun(new), value(new), value(old))
        }
        [Some(old), Some(new)] if old.subject != new.subject => format!("{} was {}", noun(new), quote(&old.subject)),
        [_, new] => format!("{} has changed places with another", new.map(noun).unwrap_or_default()),
    }
}

/// Whether `--ignore` covers all that differs.
fn is_masked(pair: FactPair) -> bool {
    match (pair.into_iter().flatten().map(|fact| fact.masked).max(), pair) {
        (Some(Masked::Subject), [Some(old), Some(new)]) => old.value == new.value,
        (masked, _) => masked == Some(Masked::All),
    }
}

impl CauseFindings<'_> {
    pub fn facts(&mut self, kinds: &[FactKind]) {
        let versions = [self.gauge.old, self.gauge.new];
        if versions.iter().any(|version| version.is_format_1) {
            return;
        }
        let mut texts = [None, None];
        for &kind in kinds {
            let [old, new] =
                versions.map(|version| version.facts.iter().filter(|fact| fact.kind == kind).collect::<Vec<_>>());
            for (index, pair) in pairs(&old, &new, kind).into_iter().filter(|&pair| !is_masked(pair)).enumerate() {
                let says = |side: usize, words: &str| {
                    let text = texts[side].get_or_insert_with(|| whole_text(versions[side]));
                    index < MOST_PAIRED && !words.is_empty() && text.contains(words.trim_end_matches('…'))
                };
                let standing = standing(pair, says);
                let location =
                    pair[1].zip(self.document).and_then(|(fact, document)| fact.location(&document.prepared.dom));
                let in_rows = pair.into_iter().flatten().next().map(|fact| format!("{} has changed", noun(fact)));
                let cause = Cause { place: location.as_ref().map(place), in_rows, ..Cause::plain(sentence(pair)) };
                let marks = pair.map(|fact| fact.map_or(&[][..], |fact| &fact.frames));
                self.add(standing, true, cause, marks);
            }
        }
    }
}

fn whole_text(snapshot: &Snapshot) -> String {
    snapshot.blocks.iter().map(SnapshotBlock::text).collect::<Vec<_>>().join(" ")
}

/// `says` tells whether the old version, or the new, has some words.
fn standing(pair: FactPair, mut says: impl FnMut(usize, &str) -> bool) -> Standing {
    match pair {
        [None, Some(Fact { warning: Some(warning), .. })] if is_missing_file(warning) => Standing::Own,
        // Its text has changed or moved, which is a finding already.
        [Some(old), Some(new)] if old.value == new.value => Standing::Echo,
        [Some(_), Some(_)] | [None, None] => Standing::Own,
        [Some(fact), None] | [None, Some(fact)] => match fact.kind {
            FactKind::Title | FactKind::Language | FactKind::Meta => Standing::Own,
            FactKind::Warning => Standing::Echo,
            // Words that were there before have gained a link, or words that are still there have lost one.
            FactKind::Link if says(usize::from(pair[1].is_none()), &fact.subject) => Standing::Own,
            FactKind::Link if !fact.subject.is_empty() => Standing::Echo,
            FactKind::Link | FactKind::Description | FactKind::Outline => Standing::AfterInsertion,
        },
    }
}

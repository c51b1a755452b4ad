//! Pairing the boxes of two snapshots by their content, so that an insertion is one insertion.

mod moves;

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};
use rustc_hash::{FxBuildHasher, FxHashSet};

pub use moves::Reordering;

use super::snapshot::{BlockRole, Snapshot};
use moves::HashedVersion;

/// Stretches with more pairs of boxes than this are paired by their tags alone.
const MOST_TRIED: usize = 40_000;

/// The stretches in which two sequences differ.
pub fn differences<T: Eq + Hash>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> Vec<(Range<usize>, Range<usize>)> {
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(0) };
    input.update_before(old);
    input.update_after(new);
    let widen = |range: Range<u32>| range.start as usize..range.end as usize;
    Diff::compute(Algorithm::Histogram, &input).hunks().map(|hunk| (widen(hunk.before), widen(hunk.after))).collect()
}

/// For each block of one snapshot, its partner in the other.
pub struct BlockPairing {
    pub of_old: Vec<Option<usize>>,
    pub of_new: Vec<Option<usize>>,
    /// The outermost blocks that stand elsewhere, each in the old and in the new version, in the new order.
    pub moved: Vec<[usize; 2]>,
    pub reorderings: Vec<Reordering>,
}

impl BlockPairing {
    fn pair(&mut self, old: usize, new: usize) {
        (self.of_old[old], self.of_new[new]) = (Some(new), Some(old));
    }
}

/// What identifies a block when two versions are paired.
pub struct BlockTraits<'a> {
    tag: &'a str,
    label: &'a str,
    id: Option<&'a str>,
    role: BlockRole,
    /// Its own text.
    text: String,
    /// The hash of the first text or image in it.
    lead: u64,
}

fn traits(snapshot: &Snapshot) -> Vec<BlockTraits<'_>> {
    let describe = snapshot.blocks.iter().map(|block| {
        let style = &snapshot.styles[block.style];
        let text = block.text();
        // A list's numbers shift with an insertion, so they do not identify their items.
        let has_content = block.image.is_some() || !text.is_empty() && !style.is_generated();
        let lead =
            if has_content { FxBuildHasher.hash_one((&text, block.image.as_ref().map(|image| &image.0))) } else { 0 };
        BlockTraits { tag: style.tag(), label: &style.label, id: block.id.as_deref(), role: block.role, text, lead }
    });
    let mut all: Vec<_> = describe.collect();
    let own: Vec<u64> = all.iter().map(|traits| traits.lead).collect();
    for (index, block) in snapshot.blocks.iter().enumerate().rev() {
        if let Some(parent) = block.parent.filter(|&parent| own[parent] == 0 && all[index].lead != 0) {
            all[parent].lead = all[index].lead;
        }
    }
    // What has no content of its own is known by the box around it.
    for (index, block) in snapshot.blocks.iter().enumerate() {
        if let Some(parent) = block.parent
            && all[index].lead == 0
        {
            all[index].lead = all[parent].lead;
        }
    }
    all
}

impl BlockTraits<'_> {
    fn key(&self) -> (&str, BlockRole, u64, bool) {
        (self.tag, self.role, self.lead, self.text.is_empty())
    }

    /// How well two blocks with different keys go together. Zero is not at all.
    fn likeness(&self, words: &FxHashSet<&str>, other: &BlockTraits, other_words: &FxHashSet<&str>) -> usize {
        let shared = 200 * words.intersection(other_words).count() / (words.len() + other_words.len()).max(1);
        let is_same_tag = self.tag == other.tag;
        let is_same_id = self.id.is_some() && self.id == other.id;
        let names = 10
            + 10 * usize::from(is_same_tag)
            + 15 * usize::from(self.label == other.label)
            + 100 * usize::from(is_same_id);
        let is_same_content = self.lead == other.lead && self.text == other.text;
        if self.role == other.role && (is_same_tag || is_same_id || is_same_content || shared >= 50) {
            shared + names
        } else {
            0
        }
    }
}

struct Pairer<'a> {
    old: Vec<BlockTraits<'a>>,
    new: Vec<BlockTraits<'a>>,
    alignment: BlockPairing,
}

pub fn align(old: &Snapshot, new: &Snapshot) -> BlockPairing {
    let (of_old, of_new) = (vec![None; old.blocks.len()], vec![None; new.blocks.len()]);
    let mut alignment = BlockPairing { of_old, of_new, moved: Vec::new(), reorderings: Vec::new() };
    let (old_traits, new_traits) = (traits(old), traits(new));
    let contents = [HashedVersion::new(old, &old_traits), HashedVersion::new(new, &new_traits)];
    alignment.pair_reordered_columns(contents.each_ref());
    alignment.pair_moved(contents.each_ref());
    // The flow is one sequence, and what each page adds to it is another.
    let sequences = |snapshot: &Snapshot, partners: &[Option<usize>]| {
        let mut sequences = vec![Vec::new(); 1 + old.pages.len().max(new.pages.len())];
        for (index, block) in snapshot.blocks.iter().enumerate().filter(|(index, _)| partners[*index].is_none()) {
            sequences[if block.is_furniture() { 1 + block.frames[0].page } else { 0 }].push(index);
        }
        sequences
    };
    let (old, new) = (sequences(old, &alignment.of_old), sequences(new, &alignment.of_new));
    let mut aligner = Pairer { old: old_traits, new: new_traits, alignment };
    old.iter().zip(&new).for_each(|(old, new)| aligner.sequence(old, new));
    aligner.alignment
}

impl Pairer<'_> {
    /// Pairs what lies outside `gaps`.
    fn pair_around(&mut self, old: &[usize], new: &[usize], gaps: &[(Range<usize>, Range<usize>)]) {
        let mut start = (0, 0);
        for (old_gap, new_gap) in gaps.iter().chain([&(old.len()..old.len(), new.len()..new.len())]) {
            old[start.0..old_gap.start]
                .iter()
                .zip(&new[start.1..])
                .for_each(|(&old, &new)| self.alignment.pair(old, new));
            start = (old_gap.end, new_gap.end);
        }
    }

    fn sequence(&mut self, old: &[usize], new: &[usize]) {
        let gaps =
            differences(old.iter().map(|&block| self.old[block].key()), new.iter().map(|&block| self.new[block].key()));
        self.pair_around(old, new, &gaps);
        for (old_gap, new_gap) in gaps {
            let (old, new) = (&old[old_gap], &new[new_gap]);
            if old.len() * new.len() <= MOST_TRIED {
                self.pair_alike(old, new);
            } else {
                let gaps = differences(
                    old.iter().map(|&block| self.old[block].tag),
                    new.iter().map(|&block| self.new[block].tag),
                );
                self.pair_around(old, new, &gaps);
            }
        }
    }

    /// Finds the pairs, in order, that are most alike in all.
    fn pair_alike(&mut self, old: &[usize], new: &[usize]) {
        fn words<'a>(blocks: &[usize], traits: &'a [BlockTraits]) -> Vec<FxHashSet<&'a str>> {
            blocks.iter().map(|&block| traits[block].text.split_whitespace().take(200).collect()).collect()
        }
        let (old_words, new_words) = (words(old, &self.old), words(new, &self.new));
        let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
        for i in (0..old.len()).rev() {
            for j in (0..new.len()).rev() {
                let likeness = self.old[old[i]].likeness(&old_words[i], &self.new[new[j]], &new_words[j]);
                best[i][j] = (best[i + 1][j + 1] + likeness).max(best[i + 1][j]).max(best[i][j + 1]);
            }
        }
        let (mut i, mut j) = (0, 0);
        while i < old.len() && j < new.len() {
            if best[i][j] == best[i + 1][j] {
                i += 1;
            } else if best[i][j] == best[i][j + 1] {
                j += 1;
            } else {
                self.alignment.pair(old[i], new[j]);
                (i, j) = (i + 1, j + 1);
            }
        }
    }
}

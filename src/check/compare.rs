//! The differences between two snapshots.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::{BlockPairing, align};
use super::causes::{AtHand, Cause, CauseFindings, NO_MARKS, Standing, StyleChange, Upheaval};
use super::facts::FactKind;
use super::geometry::{Gauge, Moves};
use super::mask;
use super::properties::{self, PropertyEffect};
use super::snapshot::{BlockRole, GRAIN, PageRect, Snapshot, SnapshotBlock, SnapshotLine, SnapshotRun, UNNAMED_MARGIN};
use crate::css::LonghandId;
use crate::diagnostic::count;
use crate::geom::Px;

#[derive(Debug, Default)]
pub struct Comparison {
    /// The first is the main one. There is none if the snapshots are the same.
    pub causes: Vec<Cause>,
    /// What followed from them, as in `41 lines moved down; 3 pages, were 2`.
    pub effects: Vec<String>,
    /// What the causes touch, in the old and in the new version.
    pub marks: [Vec<PageRect>; 2],
    /// The pages that differ.
    pub pages: BTreeSet<usize>,
}

/// `document` is the new version's, if it is at hand.
pub fn compare(old: &mut Snapshot, new: &mut Snapshot, document: Option<AtHand>, tolerance: Px) -> Comparison {
    let alignment = align(old, new);
    let has_masks = |snapshot: &Snapshot| {
        snapshot
            .blocks
            .iter()
            .any(|block| block.origin.is_ignored || block.runs().any(|(_, run)| run.origin.is_ignored))
    };
    let mut loose = vec![false; new.blocks.len()];
    if has_masks(old) || has_masks(new) {
        mask::carry_over(new, old, &alignment.of_old);
        mask::carry_over(old, new, &alignment.of_new);
        mask::mask_margins(old);
        mask::mask_margins(new);
        loose = mask::loosened(old, new, &alignment.of_new);
    }
    let gauge = Gauge { old, new, tolerance: tolerance.max(GRAIN) };
    let findings = CauseFindings::new(gauge, &alignment, document);

    let mut comparer = Comparer {
        gauge,
        alignment: &alignment,
        wholly_unpaired: [wholly_unpaired(old, &alignment.of_old), wholly_unpaired(new, &alignment.of_new)],
        findings,
        moves: Moves::default(),
        pages: BTreeSet::new(),
        changes: FxHashMap::default(),
        upheaval: Upheaval::default(),
    };
    comparer.findings.facts(&[FactKind::Warning]);
    comparer.setting();
    comparer.upheaval.is_restructured = !alignment.moved.is_empty() || !alignment.reorderings.is_empty();
    comparer.findings.moves();
    let mut next_old = 0;
    for (index, &partner) in alignment.of_new.iter().enumerate() {
        let passed = match partner {
            Some(partner) if !new.blocks[index].is_furniture() => partner.max(next_old),
            _ => next_old,
        };
        (next_old..passed).for_each(|old| comparer.unpaired(0, old));
        next_old = passed;
        match partner {
            Some(partner) => comparer.pair(partner, index, loose[index]),
            None => comparer.unpaired(1, index),
        }
    }
    (next_old..old.blocks.len()).for_each(|old| comparer.unpaired(0, old));
    comparer.findings.facts(&[
        FactKind::Link,
        FactKind::Title,
        FactKind::Language,
        FactKind::Meta,
        FactKind::Description,
        FactKind::Outline,
    ]);
    comparer.finish()
}

/// For each block, whether neither it nor any block inside it has a partner.
fn wholly_unpaired(snapshot: &Snapshot, partners: &[Option<usize>]) -> Vec<bool> {
    let mut unpaired: Vec<bool> = partners.iter().map(Option::is_none).collect();
    for (index, block) in snapshot.blocks.iter().enumerate().rev() {
        if let Some(parent) = block.parent {
            unpaired[parent] &= unpaired[index];
        }
    }
    unpaired
}

struct Comparer<'a> {
    gauge: Gauge<'a>,
    alignment: &'a BlockPairing,
    /// For the old version and for the new.
    wholly_unpaired: [Vec<bool>; 2],
    findings: CauseFindings<'a>,
    moves: Moves,
    pages: BTreeSet<usize>,
    /// The properties in which two styles differ.
    changes: FxHashMap<(usize, usize), Vec<LonghandId>>,
    upheaval: Upheaval,
}

impl Comparer<'_> {
    /// Fonts and pages.
    fn setting(&mut self) {
        let Gauge { old, new, .. } = self.gauge;
        for (name, hash) in &new.fonts {
            let known: Vec<_> = old.fonts.iter().filter(|(known, _)| known == name).map(|(_, hash)| hash).collect();
            if !known.is_empty() && !known.contains(&hash) {
                self.findings.add(
                    Standing::Own,
                    true,
                    Cause::plain(format!("the font file of {name} has changed")),
                    NO_MARKS,
                );
                self.pages.extend(0..new.pages.len());
            }
        }
        if old.options != new.options {
            let shown = |options: &str| if options.is_empty() { "none".into() } else { options.to_owned() };
            self.findings.add(
                Standing::Own,
                false,
                Cause::plain(format!("the options are {}, were {}", shown(&new.options), shown(&old.options))),
                NO_MARKS,
            );
        }
        self.pages.extend(old.pages.len().min(new.pages.len())..old.pages.len().max(new.pages.len()));
        self.upheaval.has_moved |= old.pages.len() != new.pages.len();
        for (page, (before, after)) in old.pages.iter().zip(&new.pages).enumerate() {
            let is_resized =
                !self.gauge.near(before.width, after.width) || !self.gauge.near(before.height, after.height);
            if is_resized {
                let (size, was) = ([after.width, after.height], [before.width, before.height]);
                self.findings.add(
                    Standing::Own,
                    true,
                    Cause::plain(format!("`@page`: size {} {}, was {} {}", size[0], size[1], was[0], was[1])),
                    NO_MARKS,
                );
                self.pages.insert(page);
            }
            let mut properties = self.changed(before.style, after.style);
            properties.retain(|&id| id != LonghandId::Size);
            let is_reshaped =
                is_resized || properties.iter().any(|&id| properties::effect(id) == PropertyEffect::Layout);
            self.findings.has_new_page_area |= page == 0 && is_reshaped;
            for property in properties {
                let is_seen = self.findings.page_style(property, (before.style, after.style));
                self.pages.extend(is_seen.then_some(page));
            }
        }
    }

    fn changed(&mut self, old: usize, new: usize) -> Vec<LonghandId> {
        let (before, after) = (&self.gauge.old.styles[old], &self.gauge.new.styles[new]);
        let differing = || {
            let all: BTreeSet<_> = before.values.iter().chain(&after.values).map(|(id, _)| *id).collect();
            all.into_iter().filter(|&id| before.get(id) != after.get(id)).collect()
        };
        self.changes.entry((old, new)).or_insert_with(differing).clone()
    }

    fn pair(&mut self, old: usize, new: usize, loose: bool) {
        let gauge = self.gauge;
        let before = &self.gauge.old.blocks[old];
        let after = &self.gauge.new.blocks[new];
        let frames = [&before.frames[..], &after.frames[..]];
        let mut is_seen = false;
        for property in self.changed(before.style, after.style) {
            // Properties of text are compared run by run below, since a box may hold no text.
            if properties::effect(property) != PropertyEffect::Ink
                || matches!(property, LonghandId::FontSize | LonghandId::Visibility)
            {
                let change =
                    StyleChange { property, styles: (before.style, after.style), block: new, run: None, loose };
                is_seen |= self.findings.style(change, frames);
            }
        }
        is_seen |= !after.origin.is_ignored && (self.findings.image(before, new) | self.has_image_moved(before, after));
        self.margin_box(before, new);
        let (old_text, new_text) = (before.text(), after.text());
        if old_text != new_text && !after.origin.is_ignored {
            is_seen = true;
            self.findings.text(old, new, [&old_text, &new_text]);
        }
        is_seen |= self.runs(before, after, new, old_text == new_text, loose);
        let pages = &mut self.pages;
        let moves = gauge
            .lines(before, after, loose, |old, new| pages.extend(old.into_iter().chain(new).map(|line| line.page)));
        let has_moved = !(gauge.same_frames(before, after, loose) || loose && after.role == BlockRole::Inline);
        for index in 0..frames[0].len().max(frames[1].len()) {
            let (old, new) = (frames[0].get(index), frames[1].get(index));
            let is_painted =
                || properties::paints(&gauge.new.styles[after.style]) || after.image.is_some() || frames[1].len() == 1;
            if is_seen
                || has_moved
                    && is_painted()
                    && !old.zip(new).is_some_and(|(old, new)| gauge.same_frame_of(after, old, new, loose))
            {
                self.pages.extend(old.into_iter().chain(new).map(|frame| frame.page));
            }
        }
        if has_moved || moves.any() {
            self.upheaval.has_moved = true;
            self.findings.moved(old, new);
        }
        if !after.is_furniture() {
            self.moves.add(&moves);
        }
    }

    fn has_image_moved(&mut self, before: &SnapshotBlock, after: &SnapshotBlock) -> bool {
        let images = before.image.as_ref().zip(after.image.as_ref());
        let has_moved = images.is_some_and(|(old, new)| !self.gauge.same_frame(&old.1, &new.1));
        self.upheaval.has_moved |= has_moved;
        has_moved
    }

    /// Notes content that has gone from one margin box to another.
    fn margin_box(&mut self, before: &SnapshotBlock, block: usize) {
        let Gauge { old, new, .. } = self.gauge;
        let after = &new.blocks[block];
        let [was, is] = [&old.styles[before.style].label, &new.styles[after.style].label];
        if was != is && [was, is].iter().all(|label| label.starts_with('@') && *label != UNNAMED_MARGIN) {
            let cause = Cause::plain(format!("`{is}`: its content was in {was}"));
            self.findings.add(Standing::AfterReflow, false, cause, [&before.frames, &after.frames]);
        }
    }

    /// Compares the styles of the characters that two blocks have in common at their starts and at their ends.
    fn runs(
        &mut self,
        before: &SnapshotBlock,
        after: &SnapshotBlock,
        block: usize,
        is_same_text: bool,
        loose: bool,
    ) -> bool {
        let is_plain = |block: &SnapshotBlock| block.runs().all(|(_, run)| run.style == block.style);
        if is_plain(before) && is_plain(after) && self.changed(before.style, after.style).is_empty() {
            return false;
        }
        let mut pairs: Vec<_> = common(letters(before), letters(after)).collect();
        if !is_same_text {
            pairs.extend(common(letters(before).rev(), letters(after).rev()));
        }
        let ignored = |block| SnapshotBlock::runs(block).filter(|(_, run)| run.origin.is_ignored);
        pairs.extend(ignored(before).zip(ignored(after)).take(1));
        let mut seen = FxHashSet::default();
        let mut is_seen = false;
        for ((old_line, old), (new_line, new)) in
            pairs.into_iter().filter(|(old, new)| seen.insert((std::ptr::from_ref(old.1), std::ptr::from_ref(new.1))))
        {
            let are_inline = old.style != before.style && new.style != after.style;
            let frames =
                [(old_line, old), (new_line, new)].map(|(line, run)| [line.frame_of(run.x..run.x + run.width)]);
            for property in self.changed(old.style, new.style) {
                let is_told_of_block = (old.style, new.style) == (before.style, after.style)
                    && properties::effect(property) != PropertyEffect::Ink;
                if !is_told_of_block
                    && (are_inline || properties::reaches_text(property) || property == LonghandId::VerticalAlign)
                {
                    let change = StyleChange { property, styles: (old.style, new.style), block, run: Some(new), loose };
                    is_seen |= self.findings.style(change, [&frames[0], &frames[1]]);
                }
            }
        }
        is_seen
    }

    /// `side` is 0 for a block of the old version, and 1 for one of the new.
    fn unpaired(&mut self, side: usize, index: usize) {
        let (snapshot, partners) =
            [(self.gauge.old, &self.alignment.of_old), (self.gauge.new, &self.alignment.of_new)][side];
        let block = &snapshot.blocks[index];
        let is_alone = &self.wholly_unpaired[side];
        if partners[index].is_some() || block.origin.is_ignored || block.parent.is_some_and(|parent| is_alone[parent]) {
            return;
        }
        let blocks = &snapshot.blocks[if is_alone[index] { snapshot.subtree(index) } else { index..index + 1 }];
        let has_text =
            |block: &SnapshotBlock| block.runs().any(|(_, run)| !run.origin.is_ignored && !run.text.trim().is_empty());
        let is_seen = blocks.iter().any(|block| {
            !block.origin.is_ignored
                && (has_text(block) || block.image.is_some() || properties::paints(&snapshot.styles[block.style]))
        });
        if is_seen {
            self.pages.extend(block.frames.iter().map(|frame| frame.page));
        }
        self.upheaval.is_restructured |= block.role == BlockRole::Flow;
        self.findings.unpaired(side, index, blocks, is_seen);
    }

    fn finish(self) -> Comparison {
        let Gauge { old, new, .. } = self.gauge;
        let is_repaginated = self.moves.changes_page || old.pages.len() != new.pages.len();
        let (causes, marks) = self.findings.finish(Upheaval { is_repaginated, ..self.upheaval });
        if causes.is_empty() {
            return Comparison::default();
        }
        let Moves { down, up, sideways, reset, .. } = self.moves;
        let counted =
            [(reset, "set differently"), (down, "moved down"), (up, "moved up"), (sideways, "moved sideways")];
        let mut effects: Vec<_> = counted
            .iter()
            .filter(|(lines, _)| *lines > 0)
            .map(|(lines, what)| format!("{} {what}", count(*lines, "line")))
            .collect();
        effects.extend(page_count_change([old.pages.len(), new.pages.len()]));
        let mut pages = self.pages;
        pages.extend(marks.iter().flatten().map(|frame| frame.page));
        Comparison { causes, effects, marks, pages }
    }
}

/// As in `3 pages, were 2`.
pub fn page_count_change([old, new]: [usize; 2]) -> Option<String> {
    (old != new).then(|| format!("{}, {} {old}", count(new, "page"), if old == 1 { "was" } else { "were" }))
}

type RunOnLine<'a> = (&'a SnapshotLine, &'a SnapshotRun);

/// The characters of a block that are seen, each with its run.
fn letters(block: &SnapshotBlock) -> impl DoubleEndedIterator<Item = (char, RunOnLine<'_>)> {
    let shown = block.runs().filter(|(_, run)| !run.origin.is_ignored);
    shown.flat_map(|(line, run)| run.text.chars().filter(|c| !c.is_whitespace()).map(move |c| (c, (line, run))))
}

/// The pairs of runs that hold the same characters, up to the first that differ.
fn common<'a>(
    old: impl Iterator<Item = (char, RunOnLine<'a>)>,
    new: impl Iterator<Item = (char, RunOnLine<'a>)>,
) -> impl Iterator<Item = (RunOnLine<'a>, RunOnLine<'a>)> {
    let mut last = None;
    let pairs = old.zip(new).take_while(|(old, new)| old.0 == new.0).map(|(old, new)| (old.1, new.1));
    pairs.filter(move |(old, new)| {
        let runs = Some((std::ptr::from_ref(old.1), std::ptr::from_ref(new.1)));
        std::mem::replace(&mut last, runs) != runs
    })
}

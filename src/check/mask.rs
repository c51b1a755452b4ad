//! `--ignore`: what a selector picks in one version is masked in the other too.
//!
//! A snapshot is the same with and without the option, so a selector can be added without accepting anything anew.

use std::collections::BTreeSet;

use super::snapshot::{BlockRole, GRAIN, PageRect, Snapshot, SnapshotBlock, SnapshotRun};
use crate::css::LonghandId;
use crate::geom::Px;

/// A margin is searched for so many of the ignored texts on its page and before.
const MOST_QUOTED: usize = 200;

/// Marks in `other` what is ignored in `known`. `partners` has, for each of its blocks, the one in `known`.
pub fn carry_over(known: &Snapshot, other: &mut Snapshot, partners: &[Option<usize>]) {
    // A document has been matched with the selectors itself, and a guess could only mask too much.
    if other.blocks.iter().any(|block| block.origin.source.is_some()) {
        return;
    }
    for (index, partner) in partners.iter().enumerate() {
        let partner = partner.map(|partner| &known.blocks[partner]);
        let around = other.blocks[index].parent.is_some_and(|parent| other.blocks[parent].origin.is_ignored);
        let block = &mut other.blocks[index];
        block.origin.is_ignored |= around || partner.is_some_and(|partner| partner.origin.is_ignored);
        let theirs: Vec<&SnapshotRun> = partner.into_iter().flat_map(SnapshotBlock::runs).map(|(_, run)| run).collect();
        let mut own: Vec<&mut SnapshotRun> = block.lines.iter_mut().flat_map(|line| &mut line.runs).collect();
        own.iter_mut().for_each(|run| run.origin.is_ignored |= block.origin.is_ignored);
        let label = |run: &SnapshotRun| &known.styles[run.style].label;
        for masked in theirs.iter().filter(|run| run.origin.is_ignored).map(|run| label(run)).collect::<BTreeSet<_>>() {
            let theirs: Vec<_> = theirs.iter().filter(|run| label(run) == masked).collect();
            let own: Vec<_> =
                own.iter_mut().filter(|run| !run.is_inserted && other.styles[run.style].label == *masked).collect();
            // Like runs go together by their order, or if lines break elsewhere, by their text.
            let are_as_many = own.len() == theirs.len();
            for (index, run) in own.into_iter().enumerate() {
                run.origin.is_ignored |= match are_as_many {
                    true => theirs[index].origin.is_ignored,
                    false => theirs.iter().all(|other| other.origin.is_ignored || other.text != run.text),
                };
            }
        }
    }
}

/// Masks what page margins say of ignored text, as they do through `string()`.
pub fn mask_margins(snapshot: &mut Snapshot) {
    /// A shorter text, such as a page's number, is there by chance.
    const SHORTEST: usize = 4;
    let mut quoted = BTreeSet::new();
    let flow = snapshot.blocks.iter().filter(|block| block.role != BlockRole::Margin).flat_map(SnapshotBlock::runs);
    for (line, run) in flow.filter(|(_, run)| run.origin.is_ignored && run.text.trim().len() >= SHORTEST) {
        quoted.insert((line.page, run.text.trim().to_owned()));
    }
    let lines =
        snapshot.blocks.iter_mut().filter(|block| block.role == BlockRole::Margin).flat_map(|block| &mut block.lines);
    for line in lines {
        let nearest = || quoted.range(..(line.page + 1, String::new())).rev().take(MOST_QUOTED);
        line.runs
            .iter_mut()
            .for_each(|run| run.origin.is_ignored |= nearest().any(|(_, text)| run.text.contains(text)));
    }
}

/// Where the ignored boxes and text of a document at hand lie.
pub fn ignored_frames(snapshot: &Snapshot) -> Vec<PageRect> {
    let mut frames = Vec::new();
    for block in &snapshot.blocks {
        if block.origin.is_ignored {
            frames.extend(&block.frames);
        }
        let runs = block.runs().filter(|(_, run)| run.origin.is_ignored);
        frames.extend(runs.map(|(line, run)| line.frame_of(run.x..run.x + run.width)));
    }
    frames
}

/// For each new block, whether it may lie elsewhere across the page because an ignored text has changed its width.
pub fn loosened(old: &Snapshot, new: &Snapshot, partners: &[Option<usize>]) -> Vec<bool> {
    let ignored_width = |block: &SnapshotBlock| {
        block.runs().filter(|(_, run)| run.origin.is_ignored).map(|(_, run)| run.width).sum::<Px>()
    };
    let mut loose = vec![false; new.blocks.len()];
    for (index, block) in new.blocks.iter().enumerate() {
        let before = partners[index].map_or(Px::ZERO, |partner| ignored_width(&old.blocks[partner]));
        if (before - ignored_width(block)).abs() > GRAIN {
            let top = new.ancestors(index).filter_map(|block| reach(new, block)).min();
            let range = top
                .map_or(index..index + 1, |top| if loose[top] && top != index { top..top } else { new.subtree(top) });
            loose[range].fill(true);
            loose[index] = true;
            // The painted inline boxes on its lines move with the text.
            new.subtree(index).for_each(|inside| loose[inside] |= new.blocks[inside].parent == Some(index));
        }
    }
    loose
}

/// If a block is as wide as its content, the block within which that width moves others.
fn reach(snapshot: &Snapshot, block: usize) -> Option<usize> {
    let (style, parent) = (&snapshot.styles[snapshot.blocks[block].style], snapshot.blocks[block].parent);
    match style.display() {
        display if display.starts_with("inline") || style.get(LonghandId::Float).is_some() => parent.or(Some(block)),
        "table" | "flex" | "grid" => Some(block),
        _ if style.get(LonghandId::Width).is_some_and(|width| width.ends_with("content")) => Some(block),
        _ => style.get(LonghandId::Position).filter(|position| ["absolute", "fixed"].contains(position)).map(|_| block),
    }
}

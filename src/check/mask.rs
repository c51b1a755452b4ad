//! `--ignore`: what a selector picks in one version is masked in the other too.
//!
//! A snapshot is the same with and without the option, so a selector can be added without accepting anything anew.

use super::snapshot::{Block, Length, Snapshot};
use crate::css::LonghandId;

/// Marks in `other` what is ignored in `known`. `partners` has, for each of its blocks, the one in `known`.
pub fn carry_over(known: &Snapshot, other: &mut Snapshot, partners: &[Option<usize>]) {
    for (index, partner) in partners.iter().enumerate() {
        let partner = partner.map(|partner| &known.blocks[partner]);
        let around = other.blocks[index].parent.is_some_and(|parent| other.blocks[parent].origin.is_ignored);
        let block = &mut other.blocks[index];
        block.origin.is_ignored |= around || partner.is_some_and(|partner| partner.origin.is_ignored);
        let (ignored, plain): (Vec<_>, Vec<_>) =
            partner.into_iter().flat_map(Block::runs).map(|(_, run)| run).partition(|run| run.origin.is_ignored);
        for run in block.lines.iter_mut().flat_map(|line| &mut line.runs) {
            let label = &other.styles[run.style].label;
            let is_alike = |style: usize| known.styles[style].label == *label;
            run.origin.is_ignored |= block.origin.is_ignored
                || ignored.iter().any(|ignored| is_alike(ignored.style))
                    && !plain.iter().any(|plain| is_alike(plain.style) && plain.text == run.text);
        }
    }
}

/// For each new block, whether it may lie elsewhere across the page because an ignored text has changed its width.
pub fn loosened(old: &Snapshot, new: &Snapshot, partners: &[Option<usize>]) -> Vec<bool> {
    let ignored_width =
        |block: &Block| block.runs().filter(|(_, run)| run.origin.is_ignored).map(|(_, run)| run.width).sum::<Length>();
    let mut loose = vec![false; new.blocks.len()];
    for (index, block) in new.blocks.iter().enumerate() {
        if partners[index].map_or(0, |partner| ignored_width(&old.blocks[partner])) != ignored_width(block) {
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
    match style.get(LonghandId::Display).unwrap_or("inline") {
        display if display.starts_with("inline") || style.get(LonghandId::Float).is_some() => parent.or(Some(block)),
        "table" | "flex" | "grid" => Some(block),
        _ if style.get(LonghandId::Width).is_some_and(|width| width.ends_with("content")) => Some(block),
        _ => style.get(LonghandId::Position).filter(|position| ["absolute", "fixed"].contains(position)).map(|_| block),
    }
}

//! `off-grid`: a baseline is not a whole number of steps from the document's first.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::remedy::Remedy;
use super::survey::{Around, Line, Survey};
use crate::fragment::{BoxFragment, BoxKind, Fragment, InlineKind, InlineRecord, Page, Source};
use crate::geom::{Px, Sides};

const TOLERANCE: Px = Px::from_units(Px::UNITS / 10);

/// A plan with more rules is no help to a reader.
const MOST_RULES: usize = 40;

#[derive(Default)]
pub struct Grid {
    /// How far the first baseline is below the top of its page area.
    first: Option<Px>,
    /// Each kind of block in the flow, as it first appears, with the number of its lines.
    blocks: Vec<(Source, Measures, usize)>,
    by_measures: FxHashMap<(String, Measures), usize>,
    /// One of each kind of inline box that makes its line taller.
    stretching: BTreeMap<String, Source>,
}

/// What a block adds to the flow. Each pair is the top and the bottom.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Measures {
    margin: [Px; 2],
    border: [Px; 2],
    padding: [Px; 2],
    /// If it holds lines: its strut's height, and how far below the top of that the baseline is.
    strut: Option<(Px, Px)>,
    /// An image's height.
    fixed: Px,
}

impl Measures {
    /// What makes the block a whole number of steps tall, with its baselines `depth` below a step.
    fn aligned(self, step: Px, depth: Px) -> String {
        let rounded = |length| round_up(length, step);
        let height = self.strut.map(|(height, _)| rounded(height));
        let baseline = self.strut.map_or(depth, |(height, baseline)| baseline + (rounded(height) - height) / 2);
        let above = self.border[0] + self.padding[0] + baseline - depth;
        let top = self.padding[0] + rounded(above) - above;
        let whole = self.border[0] + top + self.fixed + self.padding[1] + self.border[1];
        let padding = [top, self.padding[1] + rounded(whole) - whole];
        let margin = self.margin.map(|margin| margin - offset(margin, step));
        let declarations = [
            height.filter(|_| height != self.strut.map(|strut| strut.0)).map(|height| format!("line-height: {height}")),
            (margin != self.margin).then(|| format!("margin-block: {} {}", margin[0], margin[1])),
            (padding != self.padding).then(|| format!("padding-block: {} {}", padding[0], padding[1])),
        ];
        declarations.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}

/// What brings `length` up to a multiple of `step`.
fn shortfall(length: Px, step: Px) -> Px {
    Px::from_units((-length).units().rem_euclid(step.units()))
}

/// To the nearest multiple of `step`.
fn offset(length: Px, step: Px) -> Px {
    step / 2 - shortfall(length - step / 2, step)
}

/// To the next multiple of `step`, unless it is as good as one.
fn round_up(length: Px, step: Px) -> Px {
    if offset(length, step).abs() > TOLERANCE / 10 { length + shortfall(length, step) } else { length }
}

/// From the block-start edge of its page area.
fn baseline(line: &Line) -> Px {
    line.around.page.baseline_depth(line.fragment, line.rect.origin())
}

impl Survey<'_> {
    /// Of a run of lines that are off by the same amount, only the first is a finding: the others follow it.
    pub fn check_grid(&mut self, page: &Page, lines: &[Line]) {
        let Some(step) = self.rules.grid.map(Px::new).filter(|&step| step > Px::ZERO) else { return };
        let lines: Vec<_> = lines
            .iter()
            .filter(|line| line.around.layer == 0 && !line.around.is_nested && line.ink.is_some())
            .filter(|line| line.fragment.mode == page.flow.mode)
            .collect();
        let Some(first) = lines.first() else { return };
        let origin = *self.grid.first.get_or_insert(baseline(first));
        let mut before = Px::ZERO;
        for (index, line) in lines.iter().enumerate() {
            let off = offset(baseline(line) - origin, step);
            if off.abs() > TOLERANCE && offset(off - before, step).abs() > TOLERANCE {
                self.report("off-grid", line.fragment.records[0].source, "", || {
                    let sides = Sides { top: "above", right: "right of", bottom: "below", left: "left of" };
                    let sides = page.flow.mode.logical_sides(sides);
                    let side = if off > Px::ZERO { sides.block_end } else { sides.block_start };
                    let message = format!("its baseline lies {} {side} the {step} grid", off.abs());
                    (message, remedies(&lines, index, step))
                });
            }
            before = off;
            for record in stretching(line) {
                self.grid.stretching.entry(record.source.class_selector(&self.prepared.dom)).or_insert(record.source);
            }
        }
    }

    pub fn note_block(&mut self, block: &BoxFragment, around: Around) {
        let is_in_flow =
            around.layer == 0 && !around.is_nested && matches!(block.kind, BoxKind::Block | BoxKind::Replaced);
        let (mode, cut) = (around.page.flow.mode, block.logical_cut());
        let is_whole = !cut.block_start && !cut.block_end;
        if self.rules.grid.is_none() || !is_in_flow || block.source.anonymous || block.source.pseudo.is_some() {
            return;
        }
        let roots = || {
            let anonymous =
                block.children.iter().filter(|child| matches!(child, Fragment::Box(inner) if inner.source.anonymous));
            let children = block.children.iter().chain(anonymous.flat_map(Fragment::children));
            children.filter_map(|child| if let Fragment::Line(line) = child { line.records.first() } else { None })
        };
        let ends = |sides: Sides<Px>| {
            let sides = mode.logical_sides(sides);
            [sides.block_start, sides.block_end]
        };
        let depth = |root: &InlineRecord| {
            if mode.inverts_lines() { root.box_bottom() - root.baseline } else { root.baseline - root.box_top() }
        };
        let measures = Measures {
            margin: ends(block.margin),
            border: ends(block.border),
            padding: ends(block.padding),
            strut: roots().next().map(|root| (root.box_height(), depth(root))),
            fixed: if block.kind == BoxKind::Replaced {
                mode.logical_size(block.content_box().size()).block
            } else {
                Px::ZERO
            },
        };
        // A block of text that a page break cuts has lost a margin, and others like it tell more.
        if is_whole || measures.strut.is_none() && !cut.block_start {
            let Grid { blocks, by_measures, .. } = &mut self.grid;
            let index =
                *by_measures.entry((block.source.class_selector(&self.prepared.dom), measures)).or_insert(blocks.len());
            blocks.extend((index == blocks.len()).then_some((block.source, measures, 0)));
            blocks[index].2 += roots().count();
        }
    }

    /// Moving one block moves all after it, so the last remedy of each finding is to set every block on the grid.
    pub fn plan_grid(&mut self) {
        let commonest = self.grid.blocks.iter().max_by_key(|block| block.2).and_then(|block| block.1.strut);
        let Some((step, (height, baseline))) = self.rules.grid.map(Px::new).zip(commonest) else { return };
        let depth = baseline + (round_up(height, step) - height) / 2;
        let blocks = self.grid.blocks.iter().map(|(source, measures, _)| (*source, measures.aligned(step, depth)));
        let inlines = self.grid.stretching.values().map(|&source| (source, "line-height: 0".into()));
        let rules: Vec<_> =
            blocks.chain(inlines).filter(|rule| !rule.1.is_empty()).map(|rule| Remedy::on(rule.0, rule.1)).collect();
        let plan = (rules.len() <= MOST_RULES).then(|| rules.into_iter().reduce(Remedy::and)).flatten();
        let findings = self.findings.iter_mut().filter(|finding| finding.diagnostic.code == "off-grid");
        findings.for_each(|finding| finding.remedies.extend(plan.clone()));
    }
}

/// The inline boxes that set an edge of the line.
fn stretching<'a>(line: &Line<'a>) -> impl Iterator<Item = &'a InlineRecord> {
    let edges = [line.fragment.top, line.fragment.bottom].map(|at| &line.fragment.records[at as usize]);
    edges.into_iter().filter(|record| record.kind == InlineKind::Inline)
}

/// For a fault with one cause: a box on this line or the one before, or the block's line height.
fn remedies(lines: &[&Line], index: usize, step: Px) -> Vec<Remedy> {
    let strut = lines[index].fragment.records[0].box_height();
    let inlines = lines[index.saturating_sub(1)..=index].iter().flat_map(|line| stretching(line));
    let height = Remedy::own(format!("line-height: {}", round_up(strut, step)));
    inlines.map(|record| Remedy::on(record.source, "line-height: 0")).chain([height]).collect()
}

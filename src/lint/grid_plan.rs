//! The rules that set every kind of block on a baseline grid, and change each as little as they can.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::grid::{offset, round_up};
use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyAncestry, SurveyedLine};
use crate::fragment::{BoxFragment, BoxKind, Fragment, InlineKind, InlineRecord, Source};
use crate::geom::{Px, Sides};

/// A plan with more rules is no help to a reader.
const MOST_RULES: usize = 40;
/// By how much a heading's leading may change.
const MOST_CHANGE: f64 = 0.2;

#[derive(Default)]
pub struct GridPlan {
    /// Each kind of block in the flow, as it first appears.
    blocks: Vec<BlockClass>,
    by_measures: FxHashMap<(String, Measures), usize>,
    /// The declarations for each kind of inline box that makes its line taller.
    inlines: BTreeMap<(String, String), Source>,
}

struct BlockClass {
    source: Source,
    measures: Measures,
    lines: usize,
    /// Whether any block of the kind has more than one line.
    wraps: bool,
}

/// What a block adds to the flow. Each pair is the top and the bottom.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Measures {
    margin: [Px; 2],
    border: [Px; 2],
    padding: [Px; 2],
    /// Set if it holds lines.
    strut: Option<Strut>,
    /// An image's height.
    fixed: Px,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Strut {
    height: Px,
    /// Below its top.
    baseline: Px,
    font_size: Px,
}

impl Strut {
    fn with_height(self, height: Px) -> Strut {
        Strut { height, baseline: self.baseline + (height - self.height) / 2, ..self }
    }
}

/// The multiple of `step` that is nearest to a line height, and still holds type of this size.
pub fn nearest_height(height: Px, font_size: Px, step: Px) -> Px {
    let nearest = height - offset(height, step);
    if nearest >= font_size.min(height).max(step) { nearest } else { round_up(height, step) }
}

pub fn is_near(height: Px, own: Px) -> bool {
    (height - own).abs() <= own.scale(MOST_CHANGE)
}

impl BlockClass {
    /// Lines that follow each other need a multiple of the step. A single line keeps its leading, and gets padding.
    fn strut_on_grid(&self, step: Px, text_size: Px) -> Option<Strut> {
        let strut = self.measures.strut?;
        let height = nearest_height(strut.height, strut.font_size, step);
        let is_heading = strut.font_size > text_size.scale(1.1);
        let keeps_its_own =
            !is_near(height, strut.height) && (is_heading || !self.wraps && strut.font_size != text_size);
        Some(if keeps_its_own { strut } else { strut.with_height(height) })
    }

    /// What makes the block a whole number of steps tall, with its baselines where those of `text` are.
    fn aligned(&self, step: Px, text: Strut) -> String {
        let own = self.measures;
        let strut = self.strut_on_grid(step, text.font_size);
        let above = own.border[0] + own.padding[0] + strut.unwrap_or(text).baseline - text.baseline;
        let top = own.padding[0] + round_up(above, step) - above;
        let content = strut.map_or(own.fixed, |strut| strut.height);
        let whole = own.border[0] + top + content + own.padding[1] + own.border[1];
        let padding = [top, own.padding[1] + round_up(whole, step) - whole];
        // New padding does part of a margin's work. A gap that there was stays one.
        let margin = [0, 1].map(|side| {
            let before = own.margin[side];
            let gained = padding[side] - own.padding[side];
            let wanted = if before > Px::ZERO { (before - gained).non_negative() } else { before };
            let nearest = wanted - offset(wanted, step);
            if before > Px::ZERO && nearest + gained < before / 2 { nearest + step } else { nearest }
        });
        let height = if strut == own.strut { None } else { strut.map(|strut| strut.height) };
        let declarations = [
            height.map(|height| format!("line-height: {height}")),
            (margin != own.margin).then(|| format!("margin-block: {} {}", margin[0], margin[1])),
            (padding != own.padding).then(|| format!("padding-block: {} {}", padding[0], padding[1])),
        ];
        declarations.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}

/// The declarations that keep a box from making its line an odd height, for each box that sets an edge.
pub fn stretching(line: &SurveyedLine, step: Px) -> Vec<(Source, String)> {
    let edges = [line.fragment.top, line.fragment.bottom].map(|at| &line.fragment.records[at as usize]);
    let mending = |record: &InlineRecord| match record.kind {
        InlineKind::Inline => Some("line-height: 0".to_owned()),
        // Off the baseline, a picture leaves no gap below, so its margin can fill the last step.
        InlineKind::Replaced if line.ink.is_none() => {
            let margin = record.style.logical(line.fragment.mode).margin().block_end.resolve(Px::ZERO);
            let margin = margin.unwrap_or_default() + round_up(record.box_height(), step) - record.box_height();
            Some(format!("vertical-align: top; margin-block-end: {margin}"))
        }
        _ => None,
    };
    edges.into_iter().filter_map(|record| Some((record.source, mending(record)?))).collect()
}

impl LintSurvey<'_> {
    pub fn note_stretching(&mut self, line: &SurveyedLine, step: Px) {
        for (source, declarations) in stretching(line, step) {
            self.plan.inlines.entry((source.class_selector(&self.prepared.dom), declarations)).or_insert(source);
        }
    }

    pub fn note_block(&mut self, block: &BoxFragment, around: SurveyAncestry) {
        let is_in_flow =
            around.layer == 0 && !around.is_nested && matches!(block.kind, BoxKind::Block | BoxKind::Replaced);
        let mode = around.page.flow.mode;
        let cut = block.logical_continued();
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
            strut: roots().next().map(|root| Strut {
                height: root.box_height(),
                baseline: depth(root),
                font_size: root.style.font_size(),
            }),
            fixed: if block.kind == BoxKind::Replaced {
                mode.logical_size(block.content_box().size()).block
            } else {
                Px::ZERO
            },
        };
        // A block of text that a page break cuts has lost a margin, and others like it tell more.
        if is_whole || measures.strut.is_none() && !cut.block_start {
            let GridPlan { blocks, by_measures, .. } = &mut self.plan;
            let index =
                *by_measures.entry((block.source.class_selector(&self.prepared.dom), measures)).or_insert(blocks.len());
            if index == blocks.len() {
                blocks.push(BlockClass { source: block.source, measures, lines: 0, wraps: false });
            }
            blocks[index].lines += roots().count();
            blocks[index].wraps |= roots().count() > 1;
        }
    }

    /// Moving one block moves all after it, so the last remedies of each finding are for the whole document.
    pub fn plan_grid(&mut self) {
        let commonest = self.plan.blocks.iter().max_by_key(|kind| kind.lines).and_then(|kind| kind.measures.strut);
        let Some((step, text)) = self.rules.step().zip(commonest) else { return };
        let text = text.with_height(nearest_height(text.height, text.font_size, step));
        let blocks = self.plan.blocks.iter().map(|kind| (kind.source, kind.aligned(step, text)));
        let inlines = self.plan.inlines.iter().map(|((_, declarations), &source)| (source, declarations.clone()));
        let rules: Vec<_> =
            blocks.chain(inlines).filter(|rule| !rule.1.is_empty()).map(|rule| Remedy::on(rule.0, rule.1)).collect();
        let plan = if rules.len() <= MOST_RULES { rules.into_iter().reduce(Remedy::and) } else { None };
        let findings = self.findings.iter_mut().filter(|finding| finding.diagnostic.code == "off-grid");
        findings.for_each(|finding| finding.remedies.extend(plan.clone()));
    }
}

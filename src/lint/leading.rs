//! `uneven-leading` and `inherited-line-height`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyedLine};
use crate::dom::NodeId;
use crate::explain::line_height_factor;
use crate::fragment::{InlineKind, InlineRecord, Source};
use crate::geom::Px;
use crate::style::{LineHeight, Pseudo};

/// A smaller difference is not seen.
const VISIBLE: Px = Px::from_units(Px::UNITS / 4);

/// Up to this line height, type is set solid or tighter, which nobody means by inheriting a length.
const SOLID: f64 = 1.05;

/// The lines of each block so far, as a block may go on over pages.
#[derive(Default)]
pub struct ParagraphLeadings {
    by_block: FxHashMap<Source, ParagraphLeading>,
    stretched: Vec<Stretched>,
    /// The elements whose line-height has been traced.
    seen: FxHashSet<Source>,
}

struct ParagraphLeading {
    lines: u32,
    /// The least room that any of its lines has above its baseline, and below it.
    least: (Px, Px),
}

/// A box that reaches past the strut of its line.
struct Stretched {
    page: usize,
    root: InlineRecord,
    culprit: InlineRecord,
    line_height: Px,
    /// How far it reaches above the line's baseline, and below it.
    reach: (Px, Px),
}

impl LintSurvey<'_> {
    pub fn note_leading(&mut self, line: &SurveyedLine) {
        let (fragment, root) = (line.fragment, &line.fragment.records[0]);
        // An image on a line of its own is a figure, and a step is there to make lines differ evenly.
        if line.ink.is_none()
            || root.style.line_height_step() > Px::ZERO
            || line.around.block.is_some_and(|block| block.0.repeated)
        {
            return;
        }
        let room = (fragment.baseline - fragment.added.0, fragment.height() - fragment.baseline);
        let paragraph =
            self.paragraphs.by_block.entry(root.source).or_insert(ParagraphLeading { lines: 0, least: room });
        paragraph.lines += 1;
        paragraph.least = (paragraph.least.0.min(room.0), paragraph.least.1.min(room.1));
        for record in fragment.records[1..].iter().filter(|record| record.counts) {
            let parent = &fragment.records[record.parent as usize];
            let passes =
                |other: &InlineRecord| record.box_top() < other.box_top() || record.box_bottom() > other.box_bottom();
            if passes(root) && passes(parent) && record.source.pseudo != Some(Pseudo::FirstLine) {
                let reach = (fragment.baseline - record.box_top(), record.box_bottom() - fragment.baseline);
                let (root, culprit) = (root.clone(), record.clone());
                self.paragraphs.stretched.push(Stretched {
                    page: self.page,
                    root,
                    culprit,
                    line_height: room.0 + room.1,
                    reach,
                });
            }
        }
    }

    pub fn check_paragraphs(&mut self) {
        let last_page = self.page;
        for Stretched { page, root, culprit, line_height, reach } in std::mem::take(&mut self.paragraphs.stretched) {
            let ParagraphLeading { lines, least } = self.paragraphs.by_block[&root.source];
            let excess = (reach.0 - least.0).max(reach.1 - least.1);
            if lines < 2 || excess < VISIBLE {
                continue;
            }
            self.page = page;
            let fallback =
                (culprit.kind == InlineKind::Fallback).then(|| format!("the fallback font {}", culprit.font.family()));
            let what = fallback.as_deref().unwrap_or("it");
            self.report("uneven-leading", culprit.source, what, || {
                let others = least.0 + least.1;
                let tall = if root.style.writing_mode().is_vertical() { "wide" } else { "tall" };
                let heights = format!("its line is {line_height} {tall}, and others of the paragraph {others}");
                let message = format!("{what} sticks out by {excess}; {heights}");
                (message, remedies(&culprit, &root, excess))
            });
        }
        self.page = last_page;
    }

    pub fn check_inheritance(&mut self, line: &SurveyedLine) {
        let prepared = self.prepared;
        for &(text, _) in &line.texts {
            let size = text.style.font_size();
            let LineHeight::Length(length) = text.style.line_height() else { continue };
            if length > size.scale(SOLID) {
                continue;
            }
            // The fault is that of the outermost element with this type, not of each link within it.
            let has_same = |&node: &NodeId| {
                prepared
                    .styles
                    .get(node)
                    .is_some_and(|style| (style.font_size(), style.line_height()) == (size, text.style.line_height()))
            };
            let around = prepared.dom.ancestors(text.source.node).take_while(has_same).last();
            let source = around.map_or(Source { anonymous: false, ..text.source }, Source::of);
            if !self.paragraphs.seen.insert(source) {
                continue;
            }
            let declared = prepared.styles.declaration(&prepared.dom, source.node, source.pseudo, "line-height");
            let origin = declared.and_then(|declared| {
                // A pseudo-element may have declared a length of its own.
                let there = prepared
                    .styles
                    .get(declared.node)
                    .filter(|style| style.line_height() == text.style.line_height())?
                    .font_size();
                let ancestor = Source::of(declared.node);
                (there < size && length > Px::ZERO)
                    .then(|| (ancestor, format!("`{}` at {}", declared.text, declared.location), length.ratio(there)))
            });
            if let Some((ancestor, declaration, factor)) = origin {
                self.report("inherited-line-height", source, "", || {
                    let name = ancestor.selector(&prepared.dom);
                    let message = format!(
                        "type of {size} inherits a line-height of {length} from <{name}> ({declaration}); \
                         a bare number would grow with it"
                    );
                    let number = format!("line-height: {}", (factor * 1e4).round() / 1e4);
                    // Large type wants less leading than the text, and a rule for it alone moves least.
                    let tighter = Remedy::own(format!("line-height: {}", (factor.min(1.2) * 1e4).round() / 1e4));
                    (
                        message,
                        vec![
                            tighter,
                            Remedy::own(&number),
                            Remedy::on(ancestor, &number),
                            Remedy::own("line-height: 0"),
                        ],
                    )
                });
            }
        }
    }
}

fn remedies(culprit: &InlineRecord, root: &InlineRecord, excess: Px) -> Vec<Remedy> {
    let strut = root.box_height();
    let height = culprit.box_height();
    let size = root.style.font_size();
    let roomier = Remedy::on(root.source, format!("line-height: {}", line_height_factor(strut + excess * 2, size)));
    // A much taller box would cover the text around it, or open the lines far too wide.
    let is_modest = height < strut.scale(1.5);
    let aligned = ["vertical-align: middle", "vertical-align: top"].map(Remedy::own);
    let pulled = Remedy::own(format!("vertical-align: middle; margin-block: {}", -(height / 2).round()));
    match culprit.kind {
        InlineKind::Fallback => {
            let fixed = format!("line-height: {}", line_height_factor(strut, size));
            vec![Remedy::own(&fixed), Remedy::on(root.source, fixed)]
        }
        InlineKind::Inline => {
            // With no box of its own, large type may need more room between all the lines.
            let opened = [excess / 8, excess / 2, excess, excess * 2].map(|more| {
                Remedy::own("line-height: 0")
                    .and(Remedy::on(root.source, format!("line-height: {}", line_height_factor(strut + more, size))))
            });
            let flat = Remedy::own("line-height: 0; vertical-align: baseline");
            [Remedy::own("line-height: 0")].into_iter().chain(opened).chain([flat]).collect()
        }
        InlineKind::Replaced if is_modest => aligned.into_iter().chain([pulled, roomier]).collect(),
        InlineKind::Replaced => vec![Remedy::own("display: block")],
        InlineKind::Atomic => {
            let slimmer = ["line-height: 1", "line-height: 1; padding-block: 0"].map(Remedy::own);
            slimmer.into_iter().chain(aligned).chain([roomier]).chain(is_modest.then_some(pulled)).collect()
        }
        _ => vec![roomier],
    }
}

//! Formulas (MathML Core §3). Each box is laid out from its children, whatever room there is, and is never broken.

mod fraction;
mod glyphs;
mod operator;
mod piece;
mod radical;
mod row;
mod scripts;
mod under_over;

use super::frame::{AutoSize, ContainingBlock, Frame};
use super::{Baselines, Laid, Layout};
use crate::boxes::{BoxContent, BoxId, Math, MathSchema};
use crate::fragment::{BoxKind, Extra, LogicalBox, LogicalFragment, SizingRule};
use crate::geom::{LogicalPoint, LogicalRect, Px, WritingMode};
use crate::style::{Display, MathStyle};
use piece::{MathFont, MathPiece};

/// What a stretchy operator has to cover (§3.2.4.3).
#[derive(Clone, Copy)]
enum OperatorStretch {
    None,
    Block {
        ascent: Px,
        descent: Px,
    },
    Inline(Px),
    /// That of an accent's base.
    Accent(Px),
}

impl Layout<'_> {
    /// Lays out a box that stands in something other than a formula.
    pub(super) fn formula(&mut self, id: BoxId, math: &Math, frame: &Frame) -> Laid {
        let block = &self.context.tree[id];
        let is_display = block.style.display() == Display::BlockMath && !block.source.anonymous;
        let content = self.outermost_piece(id, math, if is_display { frame.inline_size } else { Px::ZERO });
        let free = frame.inline_size - content.width;
        let offset = match block.source.anonymous {
            true => super::inline::free_room_at_left(block.style.text_align(), false, free.non_negative()),
            false if is_display => free.non_negative() / 2,
            false => Px::ZERO,
        };
        let room = frame.sizing.containing_inline_size;
        if !self.state.measuring && !block.source.anonymous && room > Px::ZERO && content.width > room + Px::whole(2) {
            let message =
                "the formula is wider than its block, and overflows it; split it into rows or make it smaller";
            self.context.warn("overflow", id, message.into());
        }
        let baseline = frame.edges().block_start + content.ascent;
        let fragment = self.math_fragment(id, math, frame, content, offset);
        Laid { fragment, baselines: Baselines::both(baseline), token: None }
    }

    pub(super) fn formula_width(&mut self, id: BoxId, math: &Math) -> Px {
        self.measure(|layout| layout.outermost_piece(id, math, Px::ZERO)).width.non_negative()
    }

    fn outermost_piece(&mut self, id: BoxId, math: &Math, room: Px) -> MathPiece {
        let outer = std::mem::replace(&mut self.state.formula_room, room);
        let mut piece = self.math_content(id, math, OperatorStretch::None);
        self.state.formula_room = outer;
        piece.width += piece.italic_correction;
        piece
    }

    fn math_content(&mut self, id: BoxId, math: &Math, stretch: OperatorStretch) -> MathPiece {
        match (&math.schema, &math.children[..]) {
            (MathSchema::Token(text), _) => self.context.token(id, text),
            (MathSchema::Operator(operator), _) => self.context.operator(id, operator, stretch),
            (&MathSchema::Space { width, height, depth }, _) => {
                MathPiece { width, ascent: height, descent: depth, ..MathPiece::default() }
            }
            (MathSchema::Fraction(thickness), &[over, under]) => {
                self.fraction(id, [over, under], thickness.as_ref(), stretch)
            }
            (MathSchema::SquareRoot, children) => {
                let base = self.math_row(id, children, OperatorStretch::None);
                self.context.radical(id, base, None)
            }
            (MathSchema::Root, &[base, index]) => {
                let [base, index] = [base, index].map(|child| self.math_child(child, OperatorStretch::None));
                self.context.radical(id, base, Some(index))
            }
            (MathSchema::Scripts(scripts), _) => self.scripts(id, scripts, stretch),
            (MathSchema::UnderOver(scripts), _) => self.under_over(id, scripts, stretch),
            (MathSchema::Padded(padding), children) => row::pad(self.math_row(id, children, stretch), padding),
            (&MathSchema::Struck(strikes), children) => {
                let content = self.math_row(id, children, stretch);
                row::strike(content, strikes, &self.context.math_font(id))
            }
            (_, children) => self.math_row(id, children, stretch),
        }
    }

    /// A child's margin box.
    fn math_child(&mut self, id: BoxId, stretch: OperatorStretch) -> MathPiece {
        let tree = self.context.tree;
        let within = ContainingBlock::new(WritingMode::HorizontalTb, self.state.formula_room);
        let math = match tree.math(id) {
            Some(math) if !self.has_given_up() => math,
            _ => return self.foreign_child(id, &within),
        };
        let content = self.math_content(id, math, stretch);
        let mut frame = self.edges_and_block_sizes(id, &within);
        let specified = tree[id].style.width().definite(None);
        frame.inline_size = specified.map_or(content.width, |width| width - frame.sizing_edges(&tree[id].style).inline);
        frame.sizing.set_rule(SizingRule::InlineBlock);
        let baseline = frame.edges().block_start + content.ascent;
        let italic_correction = content.italic_correction;
        let accent_attachment = content.accent_attachment.map(|x| x + frame.margin.line_left + frame.edges().line_left);
        // A negative space moves what follows, though no box is narrower than nothing.
        let width = frame.outer_inline_size();
        frame.inline_size = frame.inline_size.non_negative();
        let fragment = self.math_fragment(id, math, &frame, content, Px::ZERO);
        MathPiece { width, italic_correction, accent_attachment, ..boxed(fragment, baseline, &within) }
    }

    /// A table, whose middle lies on the axis (§3.5.1), or any box that CSS lays out.
    fn foreign_child(&mut self, id: BoxId, within: &ContainingBlock) -> MathPiece {
        let frame = self.frame(id, within, AutoSize::Fit(Px::MAX));
        let (fragment, first) = if self.state.measuring {
            let measured = self.measured(id, &frame);
            let mut fragment = self.context.fragment(id, &frame, BoxKind::Block);
            fragment.rect.block_size = measured.block_size;
            (fragment, measured.baselines.first)
        } else {
            let laid = self.unbroken(id, &frame);
            (laid.fragment, laid.baselines.first)
        };
        let baseline = match self.context.tree[id].content {
            BoxContent::Table(_) => {
                self.context.snap(fragment.rect.block_size / 2) + self.context.math_font(id).axis_height()
            }
            _ => first.unwrap_or(fragment.rect.block_size),
        };
        boxed(fragment, baseline, within)
    }

    /// The box around its content, which starts `offset` into the content box.
    fn math_fragment(
        &self,
        id: BoxId,
        math: &Math,
        frame: &Frame,
        mut content: MathPiece,
        offset: Px,
    ) -> Box<LogicalBox> {
        let mut fragment = self.context.fragment(id, frame, BoxKind::Block);
        let edges = frame.edges();
        fragment.rect.block_size = frame.used_block_size(content.height(), false).0 + edges.block_sum();
        content.shift(edges.line_left + offset, -edges.block_start - content.ascent);
        fragment.children = content.fragments;
        let corner = LogicalRect::at(edges.start_corner(), Default::default());
        let marks = math.positioned.iter().map(|&child| self.context.static_position(child, corner));
        fragment.children.extend(marks.map(LogicalFragment::Box));
        if !content.rules.is_empty() {
            fragment.extra = Extra::Segments(content.rules);
        }
        fragment
    }
}

/// The margin box of a fragment whose baseline is this far below its top.
fn boxed(mut fragment: Box<LogicalBox>, baseline: Px, within: &ContainingBlock) -> MathPiece {
    let margin = fragment.margin;
    let size = fragment.rect.size();
    let corner = LogicalPoint::new(margin.line_left, -baseline) + within.relative_offset(&fragment.style);
    fragment.rect = fragment.rect.translate(corner);
    MathPiece {
        fragments: vec![LogicalFragment::Box(fragment)],
        width: size.inline + margin.inline_sum(),
        ascent: baseline + margin.block_start,
        descent: size.block - baseline + margin.block_end,
        ..MathPiece::default()
    }
}

impl super::context::LayoutContext<'_> {
    fn math_font(&self, id: BoxId) -> MathFont {
        MathFont { font: self.sources.styles.fonts().for_math(self.tree[id].style.font()), rounding: self.rounding }
    }

    fn is_display_style(&self, id: BoxId) -> bool {
        self.tree[id].style.math_style() == MathStyle::Normal
    }
}

//! Children side by side, with the spaces around operators and the stretching of fences (MathML Core §3.3.1).

use ttf_parser::math::Constants;

use super::OperatorStretch;
use super::piece::{MathFont, MathPiece};
use crate::boxes::{Adjustment, BoxId, MathSchema, Padding, StretchAxis, Strikes};
use crate::fragment::Segment;
use crate::geom::{Point, Px};
use crate::layout::Layout;
use crate::layout::context::LayoutContext;
use crate::layout::habits::Rounding;
use crate::text::single_char;

impl Layout<'_> {
    /// A row that embellishes an operator hands `stretch` on to it, and leaves its spaces to the row around it.
    pub(super) fn math_row(&mut self, id: BoxId, children: &[BoxId], stretch: OperatorStretch) -> MathPiece {
        let tree = self.context.tree;
        let is_embellished = tree.core_operator(id).is_some();
        let waits = |child| tree.core_operator(child).is_some_and(|(_, own)| own.stretches == Some(StretchAxis::Block));
        let fixed: Vec<_> =
            children.iter().map(|&child| (!waits(child)).then(|| self.math_child(child, stretch))).collect();
        let target = match stretch {
            OperatorStretch::None => OperatorStretch::Block {
                ascent: fixed.iter().flatten().map(|piece| piece.ascent).fold(Px::ZERO, Px::max),
                descent: fixed.iter().flatten().map(|piece| piece.descent).fold(Px::ZERO, Px::max),
            },
            inherited => inherited,
        };
        let mut row = MathPiece::default();
        for (index, (&child, piece)) in children.iter().zip(fixed).enumerate() {
            let piece = piece.unwrap_or_else(|| self.math_child(child, target));
            let operator = tree.core_operator(child).map(|(_, operator)| operator);
            let [before, after] = if is_embellished { [Px::ZERO; 2] } else { self.context.spaces(children, index) };
            let correction = if operator.is_none() || is_embellished { piece.italic_correction } else { Px::ZERO };
            // Slanted letters lean on each other. What is upright keeps clear of them.
            if correction == Px::ZERO {
                row.width += row.italic_correction;
            }
            let x = row.width + before;
            if children.len() == 1 {
                row.accent_attachment = piece.accent_attachment.map(|own| x + own);
            }
            row.width = x + piece.width + after;
            row.italic_correction = correction;
            row.add(piece, x, Px::ZERO);
        }
        row
    }
}

impl LayoutContext<'_> {
    /// The room before and after one of a row's children.
    fn spaces(&self, children: &[BoxId], index: usize) -> [Px; 2] {
        let mut spaces = [Px::ZERO; 2];
        if let Some((core, operator)) = self.tree.core_operator(children[index]) {
            let size = self.tree[core].style.font_size();
            let scale = if self.rounding == Rounding::Browser { size.round().ratio(size) } else { 1.0 };
            spaces = [operator.lspace, operator.rspace].map(|space| self.snap(space.scale(scale)));
        }
        if !self.habits.sets_formulas_plainly && index > 0 && self.parts_function_name(children, index) {
            spaces[0] += self.tree[children[index]].style.font_size() / 6;
        }
        spaces
    }

    /// Whether a thin space belongs before a child, as in "2 sin x". Converters mark such a name with U+2061, which
    /// MathML 3 spaces and MathML Core does not.
    fn parts_function_name(&self, children: &[BoxId], index: usize) -> bool {
        // The innermost box at the start of a child, or at its end.
        let edge = |id, pick: fn(&[BoxId]) -> Option<&BoxId>| {
            let inner = |&id: &BoxId| {
                self.tree
                    .math(id)
                    .filter(|math| matches!(math.schema, MathSchema::Row))
                    .and_then(|row| pick(&row.children))
                    .copied()
            };
            std::iter::successors(Some(id), inner).last().unwrap_or(id)
        };
        let applies =
            |id| self.tree.core_operator(id).is_some_and(|(_, own)| own.text == "\u{2061}" && own.rspace == Px::ZERO);
        let is_operand = |id| self.tree.core_operator(id).is_none() && !self.tree.is_space_like(id);
        let (last, first) = (edge(children[index - 1], <[BoxId]>::last), edge(children[index], <[BoxId]>::first));
        let is_word = |id| matches!(self.tree.math(id).map(|math| &math.schema), Some(MathSchema::Token(text)) if single_char(text).is_none());
        let is_name = children.get(index + 1).is_some_and(|&next| applies(next))
            || applies(edge(children[index], <[BoxId]>::last));
        is_operand(first) && (applies(last) || is_operand(last) && is_name && is_word(first))
    }
}

/// `<mpadded>` (§3.3.6).
pub fn pad(mut content: MathPiece, padding: &Padding) -> MathPiece {
    let sizes = [content.width + content.italic_correction, content.ascent, content.descent];
    let adjusted = |adjustment: &Option<Adjustment>, own| adjustment.as_ref().map_or(own, |by| by.apply(own, sizes));
    content.shift(adjusted(&padding.lspace, Px::ZERO), adjusted(&padding.voffset, Px::ZERO));
    MathPiece {
        width: adjusted(&padding.width, sizes[0]),
        ascent: adjusted(&padding.height, sizes[1]).non_negative(),
        descent: adjusted(&padding.depth, sizes[2]).non_negative(),
        italic_correction: Px::ZERO,
        accent_attachment: None,
        ..content
    }
}

/// The lines of `<menclose>` through its content.
pub fn strike(mut content: MathPiece, strikes: Strikes, font: &MathFont) -> MathPiece {
    content.width += std::mem::take(&mut content.italic_correction);
    let thickness = font.constant(Constants::fraction_rule_thickness);
    let beyond = thickness * 3;
    let left = -beyond;
    let right = content.width + beyond;
    let top = -content.ascent - beyond;
    let bottom = content.descent + beyond;
    let (across, down) = ((left + right) / 2, (top + bottom) / 2);
    let lines = [
        (strikes.upward, Point::new(left, bottom), Point::new(right, top)),
        (strikes.downward, Point::new(left, top), Point::new(right, bottom)),
        (strikes.horizontal, Point::new(left, down), Point::new(right, down)),
        (strikes.vertical, Point::new(across, top), Point::new(across, bottom)),
    ];
    content.rules.extend(lines.into_iter().filter(|line| line.0).map(|(_, from, to)| Segment { from, to, thickness }));
    content
}

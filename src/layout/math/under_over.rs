//! Limits, accents and whatever else stands under or over its base (MathML Core §3.4.2).

use ttf_parser::math::Constants;

use super::OperatorStretch;
use super::piece::{MathFont, MathPiece};
use crate::boxes::{BoxId, MathOperator, Scripts, StretchAxis, UnderOver};
use crate::geom::Px;
use crate::layout::Layout;

/// How a script keeps its distance on one side of the base.
struct Spacing {
    /// The least from ink to ink.
    gap: Px,
    /// The least from the base's ink to the script's baseline.
    shift: Option<Px>,
    /// What stays blank beyond the script.
    extra: Px,
}

fn stretches_inline(operator: &MathOperator) -> bool {
    operator.stretches == Some(StretchAxis::Inline)
}

/// Under the base and over it.
fn spacings(font: &MathFont, base: Option<&MathOperator>) -> [Spacing; 2] {
    let limit = |gap, shift| Spacing { gap: font.constant(gap), shift: Some(font.constant(shift)), extra: Px::ZERO };
    let bar = |gap, extra| Spacing { gap: font.constant(gap), shift: None, extra: font.constant(extra) };
    match base {
        Some(operator) if operator.largeop => [
            limit(Constants::lower_limit_gap_min, Constants::lower_limit_baseline_drop_min),
            limit(Constants::upper_limit_gap_min, Constants::upper_limit_baseline_rise_min),
        ],
        Some(operator) if stretches_inline(operator) => [
            limit(Constants::stretch_stack_gap_below_min, Constants::stretch_stack_bottom_shift_down),
            limit(Constants::stretch_stack_gap_above_min, Constants::stretch_stack_top_shift_up),
        ],
        _ => [
            bar(Constants::underbar_vertical_gap, Constants::underbar_extra_descender),
            bar(Constants::overbar_vertical_gap, Constants::overbar_extra_ascender),
        ],
    }
}

impl Layout<'_> {
    pub(super) fn under_over(&mut self, id: BoxId, scripts: &UnderOver, stretch: OperatorStretch) -> MathPiece {
        let operator = self.context.tree.core_operator(scripts.base).map(|(_, operator)| operator);
        if operator.is_some_and(|operator| operator.movablelimits) && !self.context.is_display_style(id) {
            let after = vec![[scripts.under, scripts.over]];
            return self.scripts(id, &Scripts { base: scripts.base, before: Vec::new(), after }, stretch);
        }
        let [base, under, over] = self.stretch_to_widest(scripts, stretch);
        let base = base.unwrap_or_default();
        let font = self.context.math_font(id);
        let [below, above] = spacings(&font, operator);
        let is_large = operator.is_some_and(|operator| operator.largeop);
        let is_plain = self.context.habits.sets_formulas_plainly;
        let lean = if is_large && !is_plain { base.italic_correction / 2 } else { Px::ZERO };

        // Each part with its left edge from the base's, its rise, and the blank below and above it.
        let mut parts = Vec::new();
        if let Some(under) = under {
            let gap = if scripts.accent_under && below.shift.is_none() && is_plain { Px::ZERO } else { below.gap };
            let drop = base.descent + (gap + under.ascent).max(below.shift.unwrap_or(Px::MIN));
            let x = (base.width - under.width) / 2 - lean;
            parts.push((MathPiece { descent: under.descent + below.extra, ..under }, x, -drop));
        }
        if let Some(over) = over {
            let mut gap = above.gap;
            let mut x = (base.width - over.width) / 2 + lean;
            if scripts.accent && above.shift.is_none() {
                let letter_height = font.constant(Constants::accent_base_height);
                gap = (letter_height - base.ascent).non_negative();
                if !is_plain {
                    // An accent is drawn at its right distance from a small letter.
                    gap += (-over.descent - letter_height).max(above.gap / 2).min(above.gap);
                    x = base.accent_attachment.unwrap_or(base.width / 2) - over.width / 2;
                }
            }
            let rise = base.ascent + (gap + over.descent).max(above.shift.unwrap_or(Px::MIN));
            parts.push((MathPiece { ascent: over.ascent + above.extra, ..over }, x, rise));
        }
        // An accent that leans out over a slanted letter takes no room.
        let counts = !(scripts.accent && base.accent_attachment.is_some() && scripts.under.is_none());
        let mut left = Px::ZERO;
        let mut right = base.width;
        if counts {
            for (part, x, _) in &parts {
                left = left.min(*x);
                right = right.max(*x + part.width);
            }
        }
        let mut whole = MathPiece { width: right - left, ..MathPiece::default() };
        if !counts {
            whole.italic_correction = base.italic_correction;
            whole.accent_attachment = base.accent_attachment;
        }
        whole.add(base, -left, Px::ZERO);
        parts.into_iter().for_each(|(part, x, rise)| whole.add(part, x - left, rise));
        whole
    }

    /// The base, the underscript and the overscript. Those that stretch cover the widest of the others.
    fn stretch_to_widest(&mut self, scripts: &UnderOver, stretch: OperatorStretch) -> [Option<MathPiece>; 3] {
        let tree = self.context.tree;
        let ids = [Some(scripts.base), scripts.under, scripts.over];
        let is_wide = |id| tree.core_operator(id).is_some_and(|(_, operator)| stretches_inline(operator));
        let inherited = |id| if id == scripts.base { stretch } else { OperatorStretch::None };
        let waits =
            |id| is_wide(id) && !matches!(inherited(id), OperatorStretch::Inline(_) | OperatorStretch::Accent(_));
        let mut pieces = ids.map(|id| id.filter(|&id| !waits(id)).map(|id| self.math_child(id, inherited(id))));
        let widest = pieces.iter().flatten().map(|piece| piece.width).max().unwrap_or_default();
        for (piece, id) in pieces.iter_mut().zip(ids) {
            let Some(id) = id else { continue };
            let is_accent = scripts.accent && Some(id) == scripts.over;
            let target = if is_accent { OperatorStretch::Accent(widest) } else { OperatorStretch::Inline(widest) };
            piece.get_or_insert_with(|| self.math_child(id, target));
        }
        pieces
    }
}

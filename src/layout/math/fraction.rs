//! Fractions, and stacks without a bar (MathML Core §3.3.2).

use ttf_parser::math::Constants;

use super::OperatorStretch;
use super::piece::{MathFont, MathPiece};
use crate::boxes::BoxId;
use crate::geom::Px;
use crate::layout::Layout;
use crate::style::LengthPercentage;

impl Layout<'_> {
    pub(super) fn fraction(
        &mut self,
        id: BoxId,
        [over, under]: [BoxId; 2],
        thickness: Option<&LengthPercentage>,
        stretch: OperatorStretch,
    ) -> MathPiece {
        let (over, under) = (self.math_child(over, stretch), self.math_child(under, OperatorStretch::None));
        let font = self.context.math_font(id);
        let is_display = self.context.is_display_style(id);
        let default = font.constant(Constants::fraction_rule_thickness);
        let thickness = thickness.map_or(default, |stated| stated.resolve(default).non_negative());
        let (up, down) = match thickness > Px::ZERO {
            true => shifts_from_bar(&font, is_display, thickness, over.descent, under.ascent),
            false => shifts_in_stack(&font, is_display, over.descent, under.ascent),
        };
        let width = (over.width + over.italic_correction).max(under.width + under.italic_correction);
        let mut fraction = MathPiece { width, ..MathPiece::default() };
        for (part, rise) in [(over, up), (under, -down)] {
            let x = (width - part.width - part.italic_correction) / 2;
            fraction.add(part, x, rise);
        }
        if thickness > Px::ZERO {
            fraction.add_rule(Px::ZERO..width, font.axis_height(), thickness);
        }
        fraction
    }
}

/// How far the numerator is raised and the denominator lowered. `descent` is the first one's, and `ascent` the other's.
fn shifts_from_bar(font: &MathFont, is_display: bool, thickness: Px, descent: Px, ascent: Px) -> (Px, Px) {
    let constants = match is_display {
        true => [
            Constants::fraction_numerator_display_style_shift_up,
            Constants::fraction_num_display_style_gap_min,
            Constants::fraction_denominator_display_style_shift_down,
            Constants::fraction_denom_display_style_gap_min,
        ],
        false => [
            Constants::fraction_numerator_shift_up,
            Constants::fraction_numerator_gap_min,
            Constants::fraction_denominator_shift_down,
            Constants::fraction_denominator_gap_min,
        ],
    };
    let [up, gap_above, down, gap_below] = constants.map(|which| font.constant(which));
    let axis = font.axis_height();
    let half = font.rounding.snap(thickness / 2);
    (up.max(axis + half + gap_above + descent), down.max(half + gap_below + ascent - axis))
}

fn shifts_in_stack(font: &MathFont, is_display: bool, descent: Px, ascent: Px) -> (Px, Px) {
    let constants = match is_display {
        true => [
            Constants::stack_top_display_style_shift_up,
            Constants::stack_bottom_display_style_shift_down,
            Constants::stack_display_style_gap_min,
        ],
        false => [Constants::stack_top_shift_up, Constants::stack_bottom_shift_down, Constants::stack_gap_min],
    };
    let [up, down, least_gap] = constants.map(|which| font.constant(which));
    let lacking = (least_gap - (up - descent) - (down - ascent)).non_negative();
    (up + lacking / 2, down + lacking / 2)
}

//! Subscripts and superscripts, after their base and before it (MathML Core §3.4.1, §3.4.3).

use ttf_parser::math::Constants;

use super::OperatorStretch;
use super::piece::{MathFont, MathPiece};
use crate::boxes::{BoxId, Scripts};
use crate::geom::Px;
use crate::layout::Layout;
use crate::style::MathStyle;

/// A subscript and a superscript.
type ScriptPair = [Option<MathPiece>; 2];

impl Layout<'_> {
    pub(super) fn scripts(&mut self, id: BoxId, scripts: &Scripts, stretch: OperatorStretch) -> MathPiece {
        let base = self.math_child(scripts.base, stretch);
        let [before, after] = [&scripts.before, &scripts.after].map(|pairs| {
            let lay_out = |pair: &[Option<BoxId>; 2]| pair.map(|id| Some(self.math_child(id?, OperatorStretch::None)));
            pairs.iter().map(lay_out).collect::<Vec<ScriptPair>>()
        });
        let font = self.context.math_font(id);
        let is_cramped = self.context.tree[id].style.math_shift() == MathStyle::Compact;
        let shifts = before.iter().chain(&after).map(|pair| shifts(&font, &base, pair, is_cramped));
        let (down, up) = shifts.fold((Px::ZERO, Px::ZERO), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        let rises = [-down, up];
        let space = font.constant(Constants::space_after_script);

        let mut whole = MathPiece::default();
        for pair in before {
            whole.width += space + pair.iter().flatten().map(|script| script.width).fold(Px::ZERO, Px::max);
            for (script, rise) in pair.into_iter().zip(rises).filter_map(|(script, rise)| Some((script?, rise))) {
                let x = whole.width - script.width;
                whole.add(script, x, rise);
            }
        }
        // A large operator's advance includes its slant, and a letter's does not.
        let is_large = self.context.tree.core_operator(scripts.base).is_some_and(|(_, operator)| operator.largeop);
        let slant = base.italic_correction;
        let mut kerns = if is_large { [-slant.min(base.width), Px::ZERO] } else { [Px::ZERO, slant] };
        let x = whole.width;
        whole.width += base.width;
        whole.add(base, x, Px::ZERO);
        for pair in after {
            let start = whole.width;
            for ((script, rise), kern) in pair.into_iter().zip(rises).zip(std::mem::take(&mut kerns)) {
                let Some(script) = script else { continue };
                let counted = if self.context.habits.sets_formulas_plainly { Px::ZERO } else { kern };
                whole.width = whole.width.max(start + counted + script.width + script.italic_correction);
                whole.add(script, start + kern, rise);
            }
            whole.width += space;
        }
        whole
    }
}

/// How far a pair's subscript has to be lowered, and its superscript raised.
fn shifts(font: &MathFont, base: &MathPiece, [sub, sup]: &ScriptPair, is_cramped: bool) -> (Px, Px) {
    let mut down = sub.as_ref().map_or(Px::ZERO, |sub| {
        (font.constant(Constants::subscript_shift_down))
            .max(base.descent + font.constant(Constants::subscript_baseline_drop_min))
            .max(sub.ascent - font.constant(Constants::subscript_top_max))
    });
    let mut up = sup.as_ref().map_or(Px::ZERO, |sup| {
        font.constant(if is_cramped {
            Constants::superscript_shift_up_cramped
        } else {
            Constants::superscript_shift_up
        })
        .max(base.ascent - font.constant(Constants::superscript_baseline_drop_max))
        .max(sup.descent + font.constant(Constants::superscript_bottom_min))
    });
    if let (Some(sub), Some(sup)) = (sub, sup) {
        let gap = (down - sub.ascent) + (up - sup.descent);
        let lacking = (font.constant(Constants::sub_superscript_gap_min) - gap).non_negative();
        let headroom = font.constant(Constants::superscript_bottom_max_with_subscript) - (up - sup.descent);
        let raised = lacking.min(headroom.non_negative());
        up += raised;
        down += lacking - raised;
    }
    (down, up)
}

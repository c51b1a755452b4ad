//! Square roots, and roots with an index (MathML Core §3.3.3).

use ttf_parser::math::Constants;

use super::piece::MathPiece;
use crate::boxes::{BoxId, StretchAxis};
use crate::geom::Px;
use crate::layout::context::LayoutContext;

const SURD: char = '√';

impl LayoutContext<'_> {
    pub(super) fn radical(&self, id: BoxId, base: MathPiece, index: Option<MathPiece>) -> MathPiece {
        let font = self.math_font(id);
        let gap = font.constant(match self.is_display_style(id) {
            true => Constants::radical_display_style_vertical_gap,
            false => Constants::radical_vertical_gap,
        });
        let thickness = font.constant(Constants::radical_rule_thickness);
        let bar_top = base.ascent + gap + thickness;
        let surd = self.stretched(id, &font, SURD, StretchAxis::Block, bar_top + base.descent);
        let surd = surd.unwrap_or_else(|| self.token(id, &SURD.to_string()));
        let mut root = MathPiece {
            ascent: bar_top + font.constant(Constants::radical_extra_ascender),
            descent: base.descent.max(surd.height() - bar_top),
            ..MathPiece::default()
        };
        let mut x = Px::ZERO;
        if let Some(index) = index {
            let percent = font.font.math_constants().map_or(60, |all| all.radical_degree_bottom_raise_percent());
            let raise = surd.height().scale(self.snap(Px::new(f64::from(percent) / 100.0)).to_f64());
            let before = font.constant(Constants::radical_kern_before_degree).non_negative();
            x = before + index.width + font.constant(Constants::radical_kern_after_degree).max(-index.width);
            if self.habits.tall_index_deepens_root {
                root.ascent = root.ascent.max(raise + index.height() - root.descent);
                root.descent += (index.height() - raise).non_negative();
            }
            let rise = raise + index.descent - root.descent;
            root.add(index, before, rise);
        }
        let start = x + surd.width;
        let width = base.width + base.italic_correction;
        root.width = x + self.room_for_stretching(&font, SURD).unwrap_or(surd.width) + width;
        let rise = bar_top - surd.ascent;
        root.add(surd, x, rise);
        root.add(base, start, Px::ZERO);
        root.add_rule(start..start + width, bar_top - thickness / 2, thickness);
        root
    }
}

//! Operators that are large, that stretch, or that are accents (MathML Core §3.2.4.3).

use super::OperatorStretch;
use super::piece::{MathFont, MathPiece};
use crate::boxes::{BoxId, MathOperator, StretchAxis};
use crate::geom::Px;
use crate::layout::context::LayoutContext;
use crate::text::single_char;

/// The character whose glyph has the wider forms of an accent, a bar or an arrow (appendix B.3).
fn combining_form(c: char) -> char {
    match c {
        '^' | 'ˆ' => '\u{302}',
        '~' | '˜' => '\u{303}',
        '¯' | 'ˉ' | '‾' | '―' => '\u{305}',
        'ˇ' => '\u{30c}',
        '_' | 'ˍ' => '\u{332}',
        _ => c,
    }
}

impl LayoutContext<'_> {
    pub(super) fn operator(&self, id: BoxId, operator: &MathOperator, stretch: OperatorStretch) -> MathPiece {
        let Some(c) = single_char(&operator.text) else { return self.token(id, &operator.text) };
        let font = self.math_font(id);
        let special = match (operator.stretches, stretch) {
            (Some(StretchAxis::Block), _) => self.tall_operator(id, &font, c, operator, stretch),
            (Some(StretchAxis::Inline), _) => self.wide_operator(id, &font, c, stretch),
            (None, _) if operator.largeop && self.is_display_style(id) => self.large_operator(id, &font, c, operator),

            (None, _) if self.habits.sets_formulas_plainly => None,
            (None, _) if combining_form(c) != c && c != '_' && operator.is_stacked => {
                self.wide_operator(id, &font, c, OperatorStretch::Accent(Px::ZERO))
            }
            (None, _) if c == '-' => Some(self.token(id, "−")),
            (None, _) => None,
        };
        special.unwrap_or_else(|| self.token(id, &operator.text))
    }

    fn large_operator(&self, id: BoxId, font: &MathFont, c: char, operator: &MathOperator) -> Option<MathPiece> {
        let least = font.font.length(font.font.math_constants()?.display_operator_min_height());
        let glyph = self.stretched(id, font, c, StretchAxis::Block, least)?;
        Some(if operator.symmetric { centred(glyph, font.axis_height()) } else { glyph })
    }

    fn tall_operator(
        &self,
        id: BoxId,
        font: &MathFont,
        c: char,
        operator: &MathOperator,
        stretch: OperatorStretch,
    ) -> Option<MathPiece> {
        let natural = self.stretched(id, font, c, StretchAxis::Block, Px::ZERO)?;
        let (ascent, descent) = match stretch {
            OperatorStretch::Block { ascent, descent } => (ascent, descent),
            _ => (natural.ascent, natural.descent),
        };
        let axis = font.axis_height();
        let (middle, wanted) = match operator.symmetric {
            true => (axis, (ascent - axis).max(descent + axis) * 2),
            false => ((ascent - descent) / 2, ascent + descent),
        };
        let least = operator.minsize.as_ref().map_or(natural.height(), |size| size.resolve(natural.height()));
        let most = operator.maxsize.as_ref().map_or(Px::MAX, |size| size.resolve(natural.height()));
        let size = wanted.min(most).max(least);
        // Where the limits change its size, its parts above and below the axis keep their proportion.
        let middle = if wanted > Px::ZERO { axis + (middle - axis).scale(size.ratio(wanted)) } else { axis };
        let mut glyph = centred(self.stretched(id, font, c, StretchAxis::Block, size)?, middle);
        if let Some(room) = self.room_for_stretching(font, c) {
            glyph.shift((room - glyph.width) / 2, Px::ZERO);
            glyph.width = room;
        }
        Some(glyph)
    }

    fn wide_operator(&self, id: BoxId, font: &MathFont, c: char, stretch: OperatorStretch) -> Option<MathPiece> {
        let width = match stretch {
            OperatorStretch::Inline(width) | OperatorStretch::Accent(width) => width,
            _ => Px::ZERO,
        };
        if self.habits.sizes_operators_before_stretching {
            let natural = self.stretched(id, font, c, StretchAxis::Inline, Px::ZERO)?.width;
            let mut glyph = self.stretched(id, font, c, StretchAxis::Inline, width)?;
            glyph.shift((natural - glyph.width) / 2, Px::ZERO);
            return Some(MathPiece { width: natural, ..glyph });
        }
        match (stretch, c) {
            (OperatorStretch::None | OperatorStretch::Block { .. }, _) => None,
            (OperatorStretch::Accent(_), '→') => self.accent(id, font, '\u{20d7}', width),
            (OperatorStretch::Accent(_), '←') => self.accent(id, font, '\u{20d6}', width),
            _ if combining_form(c) != c
                || ('\u{300}'..='\u{36f}').contains(&c)
                || ('\u{20d0}'..='\u{20ff}').contains(&c) =>
            {
                self.accent(id, font, combining_form(c), width)
            }
            _ => self.stretched(id, font, c, StretchAxis::Inline, width),
        }
    }
}

/// The same, with its middle at this height.
fn centred(mut glyph: MathPiece, middle: Px) -> MathPiece {
    let rise = middle - (glyph.ascent - glyph.descent) / 2;
    glyph.shift(Px::ZERO, rise);
    MathPiece { ascent: glyph.ascent + rise, descent: glyph.descent - rise, ..glyph }
}

//! The glyphs of tokens, which are as tall as their ink, and of stretched characters (MathML Core §3.2.1, §5.3).

use std::sync::Arc;

use super::piece::{MathFont, MathPiece};
use crate::boxes::{BoxId, StretchAxis};
use crate::font::Font;
use crate::fragment::{LogicalFragment, LogicalText};
use crate::geom::{LogicalPoint, Point, Px, Rect, WritingMode};
use crate::layout::context::LayoutContext;
use crate::layout::habits::Rounding;
use crate::text::{Glyph, GlyphRun, ShapedText, math_auto};

impl LayoutContext<'_> {
    pub(super) fn token(&self, id: BoxId, text: &str) -> MathPiece {
        let style = &self.tree[id].style;
        let italic = if style.text_transform().math_auto { math_auto(text) } else { None };
        let mut runs = self.shape_inserted(italic.as_deref().unwrap_or(text), id, style);
        // `text-transform` does not change what is copied (CSS Text 3 §2.1).
        if let (Some(_), [(run, _)]) = (&italic, &mut runs[..]) {
            run.shaped = Arc::new(ShapedText { text: text.into(), glyphs: run.glyphs().to_vec() });
            run.text = 0..text.len() as u32;
        }
        let mut piece = MathPiece::default();
        if let [(run, _)] = &runs[..]
            && let [glyph] = run.glyphs()
            && !self.habits.sets_formulas_plainly
        {
            piece.italic_correction = run.font.italic_correction(glyph.id);
            piece.accent_attachment = run.font.accent_attachment(glyph.id);
        }
        let mut ink = None;
        for (run, advance) in runs {
            let own = run.positioned().filter_map(|glyph| {
                Some(self.ink(&run.font, glyph.id)?.translate(Point::new(piece.width + glyph.x, glyph.y)))
            });
            ink = own.chain(ink).reduce(Rect::union);
            piece.fragments.push(self.glyph_text(id, run, LogicalPoint::new(piece.width, Px::ZERO), advance));
            piece.width += advance;
        }
        if italic.is_some() && self.habits.measures_italics_upright {
            let upright = self.shape_inserted(text, id, style);
            ink = upright.first().and_then(|(run, _)| self.ink(&run.font, run.glyphs().first()?.id));
        }
        // A browser rounds the width of a text up.
        if self.snap(piece.width) < piece.width {
            piece.width = self.snap(piece.width) + Px::ONE / 64;
        }
        self.with_ink(piece, ink.unwrap_or_default())
    }

    /// The first form of a character that is as long as `target`, or one made of parts. None if the font lacks it.
    pub(super) fn stretched(
        &self,
        id: BoxId,
        font: &MathFont,
        c: char,
        axis: StretchAxis,
        target: Px,
    ) -> Option<MathPiece> {
        let font = &font.font;
        let forms = forms(font, c, axis)?;
        let is_vertical = axis == StretchAxis::Block;
        let size =
            |glyph| self.ink(font, glyph).map_or(Px::ZERO, |ink| if is_vertical { ink.height } else { ink.width });
        // TeX lets a fence fall a little short, so that one around a letter with a script stays small.
        let enough =
            if is_vertical && c != '√' && !self.habits.fences_never_fall_short { target.scale(0.96) } else { target };
        let fitting = forms.iter().find(|&&glyph| size(glyph) >= enough);
        let assembled = || self.assembled(id, font, c, axis, target);
        fitting
            .map(|&glyph| self.one_glyph(id, font, c, glyph))
            .or_else(assembled)
            .or_else(|| Some(self.one_glyph(id, font, c, *forms.last()?)))
    }

    /// An accent for a base of this width: the widest form that the base covers, or a bar or an arrow of that width.
    pub(super) fn accent(&self, id: BoxId, font: &MathFont, c: char, width: Px) -> Option<MathPiece> {
        let font = &font.font;
        let forms = forms(font, c, StretchAxis::Inline)?;
        let is_covered = |glyph: &&u16| self.ink(font, **glyph).is_none_or(|ink| ink.width <= width);
        let glyph = *forms.iter().take_while(is_covered).last().unwrap_or(&forms[0]);
        let is_longer = Some(&glyph) == forms.last() && width > font.size().scale(0.8);
        let assembled = is_longer.then(|| self.assembled(id, font, c, StretchAxis::Inline, width)).flatten();
        assembled.or_else(|| Some(self.one_glyph(id, font, c, glyph)))
    }

    /// Chromium gives a character that may grow the width of its widest form.
    pub(super) fn room_for_stretching(&self, font: &MathFont, c: char) -> Option<Px> {
        if !self.habits.sizes_operators_before_stretching {
            return None;
        }
        let font = &font.font;
        let mut glyphs = forms(font, c, StretchAxis::Block)?;
        let assembly = font.construction(glyphs[0], true).and_then(|construction| construction.assembly);
        glyphs.extend(assembly.into_iter().flat_map(|assembly| assembly.parts).map(|part| part.glyph_id.0));
        glyphs.into_iter().map(|glyph| self.snap(font.length(font.face().advance(glyph)))).max()
    }

    fn one_glyph(&self, id: BoxId, font: &Font, c: char, glyph: u16) -> MathPiece {
        let advance = self.snap(font.length(font.face().advance(glyph)));
        let text =
            self.glyph_text(id, cluster(font, c, vec![Glyph::new(glyph, 0, advance)]), LogicalPoint::ZERO, advance);
        let italic_correction = self.snap(font.italic_correction(glyph));
        let piece = MathPiece { fragments: vec![text], width: advance, italic_correction, ..MathPiece::default() };
        self.with_ink(piece, self.ink(font, glyph).unwrap_or_default())
    }

    fn assembled(&self, id: BoxId, font: &Font, c: char, axis: StretchAxis, target: Px) -> Option<MathPiece> {
        let is_vertical = axis == StretchAxis::Block;
        let assembly = font.assemble(font.construction(font.face().glyph(c)?.0, is_vertical)?.assembly?, target)?;
        let mut piece = MathPiece { italic_correction: assembly.italic_correction, ..MathPiece::default() };
        let glyphs = || assembly.parts.iter().map(|&(glyph, _)| glyph);
        if is_vertical {
            piece.width = font.length(glyphs().map(|glyph| font.face().advance(glyph)).max()?);
            piece.ascent = self.snap(assembly.size);
        } else {
            let ink = glyphs().filter_map(|glyph| self.ink(font, glyph)).reduce(Rect::union)?;
            piece.width = assembly.size;
            piece.ascent = -ink.y;
            piece.descent = ink.bottom();
        }
        // The parts are one cluster, so that they are copied as one character, as far as a glyph's offset reaches.
        const REACH: f64 = 30_000.0;
        for parts in assembly.parts.chunk_by(|a, b| (a.1 / REACH).floor() == (b.1 / REACH).floor()) {
            let start = parts[0].1;
            let placed = parts.iter().map(|&(part, at)| {
                let mut glyph = Glyph::new(part, 0, Px::ZERO);
                let bottom = font.face().ink(part).map_or(0, |ink| ink.y_min);
                let along = (at - start).round() as i16;
                glyph.offset = if is_vertical { (0, along.saturating_sub(bottom)) } else { (along, 0) };
                glyph
            });
            let mut placed: Vec<_> = placed.collect();
            let advance =
                if is_vertical { piece.width } else { (piece.width - font.length(start)).min(font.length(REACH)) };
            placed.last_mut()?.set_advance(advance);
            let origin = match is_vertical {
                true => LogicalPoint::new(Px::ZERO, -font.length(start)),
                false => LogicalPoint::new(font.length(start), Px::ZERO),
            };
            piece.fragments.push(self.glyph_text(id, cluster(font, c, placed), origin, advance));
        }
        Some(piece)
    }

    /// The box around a glyph's ink, from its origin.
    fn ink(&self, font: &Font, glyph: u16) -> Option<Rect> {
        let hinted = if self.rounding == Rounding::Browser { font.hinted_ink(glyph) } else { None };
        hinted.or_else(|| {
            let ink = font.face().ink(glyph)?;
            let [left, top, right, bottom] = [ink.x_min, ink.y_max, ink.x_max, ink.y_min].map(|edge| font.length(edge));
            Some(Rect::from_edges(left, -top, right, -bottom))
        })
    }

    /// Makes a piece as tall as its ink. A combining mark, which has no advance, also becomes as wide.
    fn with_ink(&self, mut piece: MathPiece, ink: Rect) -> MathPiece {
        if piece.width == Px::ZERO {
            piece.shift(-ink.x, Px::ZERO);
            piece.width = ink.width;
            piece.accent_attachment = None;
            piece.italic_correction = Px::ZERO;
        }
        MathPiece { ascent: -ink.y, descent: ink.bottom(), ..piece }
    }

    fn glyph_text(&self, id: BoxId, run: GlyphRun, origin: LogicalPoint, advance: Px) -> LogicalFragment {
        let source = self.tree[id].source;
        let style = self.tree[id].style.clone();
        let mode = WritingMode::HorizontalTb;
        LogicalFragment::Text(LogicalText { source, style, mode, origin, advance, order: 0, run, inserted: None })
    }
}

/// A character's own glyph, and its longer forms in order.
fn forms(font: &Font, c: char, axis: StretchAxis) -> Option<Vec<u16>> {
    let own = font.face().glyph(c)?.0;
    let variants = font.construction(own, axis == StretchAxis::Block).into_iter().flat_map(|all| all.variants);
    Some(
        [own]
            .into_iter()
            .chain(variants.map(|variant| variant.variant_glyph.0).filter(|&glyph| glyph != own))
            .collect(),
    )
}

fn cluster(font: &Font, c: char, glyphs: Vec<Glyph>) -> GlyphRun {
    let count = glyphs.len() as u32;
    GlyphRun::left_to_right(font.clone(), &Arc::new(ShapedText { text: c.into(), glyphs }), 0..count)
}

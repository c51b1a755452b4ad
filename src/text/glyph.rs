//! Shaped glyphs, and the runs of them that lines hold.

use std::ops::Range;
use std::sync::Arc;

use crate::font::Font;
use crate::geom::{Px, Rect};

/// Sixteen bytes, because a book has a million of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub id: u16,
    /// Where its cluster starts in the paragraph's text, in bytes.
    pub cluster: u32,
    /// From the pen, in font units with y upward.
    pub offset: (i16, i16),
    advance_high: i16,
    advance_low: u32,
}

impl Glyph {
    /// Stands for a character that draws nothing, such as a soft hyphen. No font has a glyph of this number.
    pub const INVISIBLE: u16 = u16::MAX;

    pub fn new(id: u16, cluster: u32, advance: Px) -> Glyph {
        let mut glyph = Glyph { id, cluster, offset: (0, 0), advance_high: 0, advance_low: 0 };
        glyph.set_advance(advance);
        glyph
    }

    pub fn advance(self) -> Px {
        Px::from_units(i64::from(self.advance_high) << 32 | i64::from(self.advance_low))
    }

    pub fn set_advance(&mut self, advance: Px) {
        let units = advance.units().clamp(-(1 << 47), (1 << 47) - 1);
        (self.advance_high, self.advance_low) = ((units >> 32) as i16, units as u32);
    }
}

/// A paragraph's text and glyphs. The glyphs are in logical order, also where they run right to left.
#[derive(Clone, Debug, Default)]
pub struct ShapedText {
    pub text: String,
    pub glyphs: Vec<Glyph>,
}

/// A stretch of a paragraph in one font and one direction.
#[derive(Clone, Debug)]
pub struct GlyphRun {
    pub font: Font,
    pub shaped: Arc<ShapedText>,
    pub glyphs: Range<u32>,
    pub text: Range<u32>,
    pub rtl: bool,
    /// Added after each U+0020 and U+00A0.
    pub word_gap: Px,
    /// Added after each cluster that starts with a character for which [`is_justifiable_cjk`] holds.
    pub cluster_gap: Px,
}

#[derive(Clone, Copy, Debug)]
pub struct PositionedGlyph {
    pub id: u16,
    /// Its origin, from the left end of the run's baseline, with y downward.
    pub x: Px,
    pub y: Px,
    /// Its index in [`GlyphRun::glyphs`].
    pub index: usize,
}

impl GlyphRun {
    pub fn left_to_right(font: Font, shaped: &Arc<ShapedText>, glyphs: Range<u32>) -> GlyphRun {
        let offset =
            |index: u32| shaped.glyphs.get(index as usize).map_or(shaped.text.len() as u32, |glyph| glyph.cluster);
        let text = offset(glyphs.start)..offset(glyphs.end);
        GlyphRun { font, shaped: shaped.clone(), glyphs, text, rtl: false, word_gap: Px::ZERO, cluster_gap: Px::ZERO }
    }

    pub fn text(&self) -> &str {
        self.shaped.text.get(self.text.start as usize..self.text.end as usize).unwrap_or("")
    }

    pub fn glyphs(&self) -> &[Glyph] {
        self.shaped.glyphs.get(self.glyphs.start as usize..self.glyphs.end as usize).unwrap_or(&[])
    }

    /// The glyphs of the cluster that glyph `index` is part of, and its text.
    pub fn cluster(&self, index: usize) -> (Range<usize>, &str) {
        let glyphs = self.glyphs();
        let start = glyphs[index].cluster;
        let first = index - glyphs[..index].iter().rev().take_while(|glyph| glyph.cluster == start).count();
        let end = index + glyphs[index..].iter().take_while(|glyph| glyph.cluster == start).count();
        let text_end = glyphs.get(end).map_or(self.text.end, |next| next.cluster);
        (first..end, self.shaped.text.get(start as usize..text_end as usize).unwrap_or(""))
    }

    /// The glyphs that draw something or are spaces, from left to right.
    pub fn positioned(&self) -> Positions<'_> {
        Positions { run: self, glyphs: self.glyphs(), passed: 0, pen: Px::ZERO }
    }

    /// The box around its ink, from the left end of its baseline.
    pub fn ink(&self) -> Option<Rect> {
        self.positioned().filter_map(|glyph| self.glyph_ink(glyph)).reduce(Rect::union)
    }

    pub fn glyph_ink(&self, glyph: PositionedGlyph) -> Option<Rect> {
        let ink = self.font.face().ink(glyph.id)?;
        let [left, top, right, bottom] =
            [ink.x_min, ink.y_max, ink.x_max, ink.y_min].map(|units| Px::new(f64::from(units) * self.font.scale()));
        Some(Rect::from_edges(glyph.x + left, glyph.y - top, glyph.x + right, glyph.y - bottom))
    }

    fn gap_after(&self, glyphs: &[Glyph], index: usize) -> Px {
        let cluster = glyphs[index].cluster;
        let first_char = || self.shaped.text.get(cluster as usize..)?.chars().next();
        let gap = match first_char() {
            Some(' ' | '\u{a0}') => self.word_gap,
            Some(c) if is_justifiable_cjk(c) => self.cluster_gap,
            _ => return Px::ZERO,
        };
        if glyphs.get(index + 1).is_some_and(|next| next.cluster == cluster) { Px::ZERO } else { gap }
    }
}

/// A walk along a run.
#[derive(Clone)]
pub struct Positions<'r> {
    run: &'r GlyphRun,
    glyphs: &'r [Glyph],
    passed: usize,
    pen: Px,
}

impl Positions<'_> {
    /// The next glyph, if it is part of the cluster that starts at this offset.
    pub fn next_in_cluster(&mut self, cluster: u32) -> Option<PositionedGlyph> {
        self.clone().next().filter(|next| self.glyphs[next.index].cluster == cluster).and_then(|_| self.next())
    }

    /// Passes glyphs that each stand at the pen for one ASCII character, as long as `take` accepts them. It is given
    /// the glyph, the character and its x. This is the quick way through most text.
    #[inline]
    pub fn take_ascii(&mut self, mut take: impl FnMut(u16, u8, Px) -> bool) {
        let (run, glyphs) = (self.run, self.glyphs);
        if run.rtl
            || (self.passed > 0
                && glyphs.get(self.passed).is_some_and(|next| next.cluster == glyphs[self.passed - 1].cluster))
        {
            return;
        }
        let (text, mut pen, mut passed) = (run.shaped.text.as_bytes(), self.pen, self.passed);
        while let Some(glyph) = glyphs.get(passed) {
            let end = glyphs.get(passed + 1).map_or(run.text.end, |next| next.cluster);
            let Some(&byte) = text.get(glyph.cluster as usize).filter(|_| end == glyph.cluster + 1) else { break };
            if glyph.offset != (0, 0) || !take(glyph.id, byte, pen) {
                break;
            }
            pen += glyph.advance() + if byte == b' ' { run.word_gap } else { Px::ZERO };
            passed += 1;
        }
        (self.pen, self.passed) = (pen, passed);
    }
}

impl Iterator for Positions<'_> {
    type Item = PositionedGlyph;

    fn next(&mut self) -> Option<PositionedGlyph> {
        let (run, glyphs) = (self.run, self.glyphs);
        while self.passed < glyphs.len() {
            let index = if run.rtl { glyphs.len() - 1 - self.passed } else { self.passed };
            let has_gaps = run.word_gap != Px::ZERO || run.cluster_gap != Px::ZERO;
            let (glyph, gap) = (glyphs[index], if has_gaps { run.gap_after(glyphs, index) } else { Px::ZERO });
            let (mut x, mut y) = (if run.rtl { self.pen + gap } else { self.pen }, Px::ZERO);
            (self.pen, self.passed) = (self.pen + glyph.advance() + gap, self.passed + 1);
            if glyph.offset != (0, 0) {
                x += Px::new(f64::from(glyph.offset.0) * run.font.scale());
                y -= Px::new(f64::from(glyph.offset.1) * run.font.scale());
            }
            if glyph.id != Glyph::INVISIBLE {
                return Some(PositionedGlyph { id: glyph.id, x, y, index });
            }
        }
        None
    }
}

/// Whether justification may add space after `c`: Han, kana and their punctuation (CSS Text 3 §7.4.4).
pub fn is_justifiable_cjk(c: char) -> bool {
    matches!(c, '\u{2e80}'..='\u{312f}' | '\u{3190}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{fe30}'..='\u{fe4f}'
        | '\u{ff00}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

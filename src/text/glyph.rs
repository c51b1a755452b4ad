//! Shaped glyphs, and the runs of them that lines hold.

use std::ops::Range;
use std::sync::Arc;

use tiny_skia::Transform;

use super::{GlyphOrientation, Spreading};
use crate::font::{Font, Synthesis};
use crate::geom::{Px, Rect};

/// Sixteen bytes, because a book has a million of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub id: u16,
    /// Where its cluster starts in the paragraph's text, in bytes.
    pub cluster: u32,
    /// From the pen, in font units: along the line, and to its over side. If it is upright, from the central baseline.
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

    /// With an advance in units that is known to fit 48 bits.
    #[inline]
    pub(super) fn narrow(id: u16, cluster: u32, units: i64) -> Glyph {
        Glyph { id, cluster, offset: (0, 0), advance_high: (units >> 32) as i16, advance_low: units as u32 }
    }

    pub fn advance(self) -> Px {
        Px::from_units(i64::from(self.advance_high) << 32 | i64::from(self.advance_low))
    }

    pub fn set_advance(&mut self, advance: Px) {
        let units = advance.units().clamp(-(1 << 47), (1 << 47) - 1);
        self.advance_high = (units >> 32) as i16;
        self.advance_low = units as u32;
    }
}

/// A paragraph's text and glyphs. The glyphs are in logical order, also where they run right to left.
#[derive(Clone, Debug, Default)]
pub struct ShapedText {
    pub text: String,
    pub glyphs: Vec<Glyph>,
}

/// A stretch of a paragraph in one font, one direction and one orientation.
#[derive(Clone, Debug)]
pub struct GlyphRun {
    pub font: Font,
    pub shaped: Arc<ShapedText>,
    pub glyphs: Range<u32>,
    pub text: Range<u32>,
    pub rtl: bool,
    /// Added after each U+0020 and U+00A0.
    pub word_gap: Px,
    /// Added after each other cluster where `spreading` allows it.
    pub cluster_gap: Px,
    pub spreading: Spreading,
    pub orientation: GlyphOrientation,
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
        GlyphRun::new(font, shaped, glyphs, text)
    }

    /// A run from left to right along the baseline, with nothing added.
    #[inline]
    pub fn new(font: Font, shaped: &Arc<ShapedText>, glyphs: Range<u32>, text: Range<u32>) -> GlyphRun {
        GlyphRun {
            font,
            shaped: shaped.clone(),
            glyphs,
            text,
            rtl: false,
            word_gap: Px::ZERO,
            cluster_gap: Px::ZERO,
            spreading: Spreading::Words,
            orientation: GlyphOrientation::Along,
        }
    }

    pub fn is_upright(&self) -> bool {
        self.orientation != GlyphOrientation::Along
    }

    /// From a glyph's own space, in font units with y upward, to the line's, around the glyph's origin.
    pub fn glyph_transform(&self) -> Transform {
        let scale = self.font.scale() as f32;
        let skew = if self.font.synthesis().oblique { Synthesis::SKEW * scale } else { 0.0 };
        match self.orientation {
            GlyphOrientation::Along => Transform::from_row(scale, 0.0, skew, -scale, 0.0, 0.0),
            upright => Transform::from_row(0.0, -scale * upright.squeeze(), -scale, -skew, 0.0, 0.0),
        }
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

    /// The text of that cluster, with the joiners after it. They draw nothing, but are part of a word's spelling.
    pub fn cluster_with_joiners(&self, index: usize) -> &str {
        let glyphs = self.glyphs();
        let (own, text) = self.cluster(index);
        let start = glyphs[index].cluster as usize;
        let is_unseen = glyphs.get(own.end).is_some_and(|next| next.id == Glyph::INVISIBLE);
        let after = if is_unseen { self.shaped.text.get(start + text.len()..).unwrap_or_default() } else { "" };
        let joiners = after.len() - after.trim_start_matches(['\u{200c}', '\u{200d}']).len();
        self.shaped.text.get(start..start + text.len() + joiners).unwrap_or(text)
    }

    /// The glyphs that draw something or are spaces, from left to right.
    pub fn positioned(&self) -> Positions<'_> {
        let baseline = if self.is_upright() { -self.font.metrics().central() } else { Px::ZERO };
        Positions { run: self, glyphs: self.glyphs(), passed: 0, pen: Px::ZERO, baseline }
    }

    /// The box around its ink, from the left end of its baseline.
    pub fn ink(&self) -> Option<Rect> {
        self.positioned().filter_map(|glyph| self.glyph_ink(glyph)).reduce(Rect::union)
    }

    pub fn glyph_ink(&self, glyph: PositionedGlyph) -> Option<Rect> {
        let ink = self.font.face().ink(glyph.id)?;
        let [left, top, right, bottom] =
            [ink.x_min, ink.y_max, ink.x_max, ink.y_min].map(|units| Px::new(f64::from(units) * self.font.scale()));
        if self.is_upright() {
            let [left, right] = [left, right].map(|edge| edge.scale(self.orientation.squeeze().into()));
            return Some(Rect::from_edges(glyph.x - top, glyph.y - right, glyph.x - bottom, glyph.y - left));
        }
        Some(Rect::from_edges(glyph.x + left, glyph.y - top, glyph.x + right, glyph.y - bottom))
    }

    /// The kind of gap that justification may put after glyph `index`.
    pub(super) fn opportunity_after(&self, glyphs: &[Glyph], index: usize) -> Option<Opportunity> {
        let cluster = glyphs[index].cluster;
        let next = glyphs.get(index + 1);
        let char_at = |offset: u32| self.shaped.text.get(offset as usize..)?.chars().next();
        if let GlyphOrientation::Combined(_) = self.orientation {
            let is_last = glyphs[index].advance() != Px::ZERO;
            return (is_last && self.spreading != Spreading::Words).then_some(Opportunity::Cluster);
        }
        if next.is_some_and(|next| next.cluster == cluster) {
            return None;
        }
        match char_at(cluster)? {
            ' ' | '\u{a0}' => Some(Opportunity::Word),
            _ if self.spreading == Spreading::Words || glyphs[index].id == Glyph::INVISIBLE => None,
            own => {
                let after = char_at(next.map_or(self.text.end, |next| next.cluster));
                self.spreading.parts(own, after).then_some(Opportunity::Cluster)
            }
        }
    }

    fn gap_after(&self, glyphs: &[Glyph], index: usize) -> Px {
        match self.opportunity_after(glyphs, index) {
            Some(Opportunity::Word) => self.word_gap,
            Some(Opportunity::Cluster) => self.cluster_gap,
            None => Px::ZERO,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opportunity {
    Word,
    Cluster,
}

/// A walk along a run.
#[derive(Clone)]
pub struct Positions<'r> {
    run: &'r GlyphRun,
    glyphs: &'r [Glyph],
    passed: usize,
    pen: Px,
    /// What offsets count from.
    baseline: Px,
}

impl<'r> Positions<'r> {
    /// The next glyph, if it is part of the cluster that starts at this offset.
    pub fn next_in_cluster(&mut self, cluster: u32) -> Option<PositionedGlyph> {
        let next = self.clone().next()?;
        if self.glyphs[next.index].cluster == cluster { self.next() } else { None }
    }

    /// The glyphs from here on, the text from the first of them on, and the pen; nothing if the run is right to
    /// left or its clusters are spread. Where such a glyph and its byte are
    /// each other's whole cluster, they can be passed with [`Positions::pass`].
    #[inline]
    pub fn ahead(&self) -> (&'r [Glyph], &'r [u8], Px) {
        let run = self.run;
        let is_plain = !run.rtl && run.cluster_gap == Px::ZERO;
        let glyphs = if is_plain { self.glyphs.get(self.passed..).unwrap_or_default() } else { &[] };
        let text = glyphs.first().and_then(|first| run.shaped.text.as_bytes().get(first.cluster as usize..));
        (glyphs, text.unwrap_or_default(), self.pen)
    }

    /// Passes one glyph for each of these bytes, and gives the number of spaces if those are widened.
    #[inline]
    pub fn pass(&mut self, bytes: &[u8], advances: Px) -> i64 {
        let gap = self.run.word_gap;
        let spaces = if gap == Px::ZERO { 0 } else { memchr::memchr_iter(b' ', bytes).count() as i64 };
        self.passed += bytes.len();
        self.pen += advances + gap * spaces;
        spaces
    }
}

impl Iterator for Positions<'_> {
    type Item = PositionedGlyph;

    fn next(&mut self) -> Option<PositionedGlyph> {
        let run = self.run;
        let glyphs = self.glyphs;
        while self.passed < glyphs.len() {
            let index = if run.rtl { glyphs.len() - 1 - self.passed } else { self.passed };
            let has_gaps = run.word_gap != Px::ZERO || run.cluster_gap != Px::ZERO;
            let glyph = glyphs[index];
            let gap = if has_gaps { run.gap_after(glyphs, index) } else { Px::ZERO };
            let (mut x, mut y) = (if run.rtl { self.pen + gap } else { self.pen }, self.baseline);
            self.pen += glyph.advance() + gap;
            self.passed += 1;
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

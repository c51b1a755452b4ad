//! Text objects: glyphs where layout put them, and the characters that they stand for.

use std::borrow::Cow;

use lopdf::ObjectId;
use smallvec::{SmallVec, smallvec};

use super::Assets;
use super::content::Content;
use super::fonts::{Code, Part, hex_utf16};
use crate::display::{Pen, Text};
use crate::export::syntax::{Milli, write_fixed};
use crate::font::Synthesis;
use crate::geom::Px;
use crate::text::{Glyph, GlyphRun, PositionedGlyph};

/// Readers take widths as whole thousandths of an em, so the pen drifts. It is put right when it is this many off.
const DRIFT: f64 = 2.0;

/// None is unknown.
#[derive(Clone, Copy)]
pub struct TextState {
    font: Option<(ObjectId, Milli)>,
    /// After each space, and after each code.
    spacing: [Option<Milli>; 2],
    rise: Option<Milli>,
    stroked: Option<bool>,
}

impl TextState {
    pub const UNKNOWN: TextState = TextState { font: None, spacing: [None; 2], rise: None, stroked: None };
}

impl Default for TextState {
    fn default() -> TextState {
        TextState { font: None, spacing: [Some(Milli(0)); 2], rise: Some(Milli(0)), stroked: Some(false) }
    }
}

/// How far the writing of one run has come.
struct Show {
    size: Milli,
    /// Thousandths of an em in a unit of [`Px`].
    per_unit: f64,
    /// Where a reader's pen is, and what it adds after a space and after each code, in thousandths of an em.
    pen: f64,
    space: f64,
    tracking: f64,
    /// The subset and the rise of the `TJ` array that is open.
    open: Option<(usize, Px)>,
    in_string: bool,
    exact: bool,
}

impl Show {
    /// Adds a glyph at `x` to the open array.
    #[inline(always)]
    fn glyph(&mut self, code: Code, x: Px, out: &mut Vec<u8>) {
        let error = self.pen - x.units() as f64 * self.per_unit;
        if error.abs() > if self.exact { 0.1 } else { DRIFT } {
            let steps = if self.exact { 10.0 } else { 1.0 };
            let correction = (error.clamp(-1e8, 1e8) * steps + 0.5f64.copysign(error)) as i64;
            if std::mem::take(&mut self.in_string) {
                out.push(b')');
            }
            write_fixed(correction, self.exact.into(), out);
            self.pen -= correction as f64 / steps;
        }
        if !std::mem::replace(&mut self.in_string, true) {
            out.push(b'(');
        }
        let [high, low] = code.value.to_be_bytes();
        if code.is_wide {
            push_escaped(high, out);
        } else if low == b' ' {
            self.pen += self.space;
        }
        push_escaped(low, out);
        self.pen += f64::from(code.width) + self.tracking;
    }
}

impl Content<'_> {
    pub(super) fn end_text(&mut self) {
        if self.line.take().is_some() {
            self.operator("ET");
        }
    }

    pub(super) fn text(&mut self, text: &Text) {
        let (run, font) = (&text.run, &text.run.font);
        let size = Milli::from(font.size());
        if size.0 <= 0 || run.glyphs().iter().all(|glyph| glyph.id == Glyph::INVISIBLE) {
            return;
        }
        if !text.copyable {
            return self.lettering(text);
        }
        self.assets.check_glyphs(text);
        self.mark(text.owner);
        self.set_fill(text.color);
        let stroked = font.synthesis().bold && !font.face().has_color();
        if stroked {
            self.set_pen(&Pen { round: true, ..Pen::solid(text.color, font.size().to_f32() * Synthesis::STROKE) });
        }
        self.move_to(text.origin.x.into(), text.origin.y.into(), font.synthesis().oblique);
        if self.state.text.stroked.replace(stroked) != Some(stroked) {
            self.operator(if stroked { "2 Tr" } else { "0 Tr" });
        }
        let spacing = [run.word_gap, text.tracking].map(Milli::from);
        for (index, operator) in ["Tw", "Tc"].into_iter().enumerate() {
            if self.state.text.spacing[index].replace(spacing[index]) != Some(spacing[index]) {
                self.operands([spacing[index]]);
                self.operator(operator);
            }
        }
        let per_px = 1000.0 / size.to_f64();
        let (per_unit, [space, tracking]) = (per_px / Px::UNITS as f64, spacing.map(|length| length.to_f64() * per_px));
        let mut show =
            Show { size, per_unit, pen: 0.0, space, tracking, open: None, in_string: false, exact: self.assets.exact };
        self.glyphs(run, &mut show);
        self.close_array(&mut show);
    }

    fn move_to(&mut self, x: Milli, y: Milli, oblique: bool) {
        match self.line.replace((x, y, oblique)) {
            Some((from_x, from_y, false)) if !oblique => {
                self.operands([Milli(x.0 - from_x.0), Milli(from_y.0 - y.0)]);
                self.out.extend_from_slice(b"Td");
                self.out.push(b' ');
            }
            line => {
                self.out.extend_from_slice(if line.is_none() { b"BT 1 0 " } else { b"1 0 " });
                self.operands([Milli::from(if oblique { Synthesis::SKEW } else { 0.0 }), Milli(-1000), x, y]);
                self.operator("Tm");
            }
        }
    }

    fn glyphs(&mut self, run: &GlyphRun, show: &mut Show) {
        let face = self.assets.fonts.face(run.font.face());
        let (glyphs, bytes) = (run.glyphs(), run.shaped.text.as_bytes());
        let mut positioned = run.positioned();
        while let Some(glyph) = positioned.next() {
            let start = glyphs[glyph.index].cluster;
            let end = glyphs.get(glyph.index + 1).map_or(run.text.end, |next| next.cluster);
            let is_one_byte = end == start + 1 && (glyph.index == 0 || glyphs[glyph.index - 1].cluster != start);
            let byte = bytes.get(start as usize).filter(|_| is_one_byte);
            if let Some(code) = byte.and_then(|&byte| self.assets.fonts.ascii(face, glyph.id, byte)) {
                self.show(code, glyph, show);
                let (known, out) = (self.assets.fonts.ascii_codes(face), &mut self.out);
                positioned.take_ascii(|id, byte, x| {
                    let is_next =
                        |&(other, next): &(u16, Code)| other == id && next.subset == code.subset && glyph.y == Px::ZERO;
                    known[usize::from(byte & 127)]
                        .filter(is_next)
                        .inspect(|&(_, next)| show.glyph(next, x, out))
                        .is_some()
                });
                continue;
            }
            let others = std::iter::from_fn(|| positioned.next_in_cluster(start));
            self.cluster(run, face, &[glyph].into_iter().chain(others).collect::<SmallVec<[_; 4]>>(), show);
        }
    }

    /// Readers agree on a cluster's text only if it is one glyph, so it is made one where the font allows. Elsewhere
    /// `ActualText` says what its glyphs stand for.
    fn cluster(&mut self, run: &GlyphRun, face: usize, glyphs: &[PositionedGlyph], show: &mut Show) {
        let text = as_shown(run.cluster(glyphs[0].index).1, run.rtl);
        let Assets { fonts, objects, .. } = &mut *self.assets;
        if fonts.can_join(face, &text) {
            let spacing = glyphs.iter().find(|glyph| run.font.face().advance(glyph.id) > 0).unwrap_or(&glyphs[0]);
            let origin = PositionedGlyph { y: if glyphs.len() == 1 { spacing.y } else { Px::ZERO }, ..*spacing };
            let units = |length: Px| (length.to_f64() / run.font.scale()).round() as i16;
            let parts = glyphs.iter().map(|g| Part { glyph: g.id, x: units(g.x - origin.x), y: units(origin.y - g.y) });
            let (code, _) = fonts.code(face, parts.collect(), &text, objects);
            return self.show(code, origin, show);
        }
        let codes = glyphs.iter().map(|glyph| fonts.code(face, smallvec![Part::alone(glyph.id)], &text, objects));
        let codes: SmallVec<[_; 4]> = codes.collect();
        let reads_right = matches!(codes[..], [(_, true)]);
        if !reads_right {
            self.close_array(show);
            self.operator(&format!("/Span<</ActualText<FEFF{}>>>BDC", hex_utf16(&text)));
        }
        codes.iter().zip(glyphs).for_each(|(code, &glyph)| self.show(code.0, glyph, show));
        if !reads_right {
            self.close_array(show);
            self.operator("EMC");
        }
    }

    #[inline]
    fn show(&mut self, code: Code, glyph: PositionedGlyph, show: &mut Show) {
        if show.open != Some((code.subset, glyph.y)) {
            self.open_array(code.subset, glyph.y, show);
        }
        show.glyph(code, glyph.x, &mut self.out);
    }

    fn open_array(&mut self, subset: usize, y: Px, show: &mut Show) {
        self.close_array(show);
        let font = (self.assets.fonts.id(subset), show.size);
        if self.state.text.font.replace(font) != Some(font) {
            self.resource("Font", font.0);
            self.operands([font.1]);
            self.out.extend_from_slice(b"Tf ");
        }
        let rise = Milli::from(-y);
        if self.state.text.rise.replace(rise) != Some(rise) {
            self.operands([rise]);
            self.operator("Ts");
        }
        self.out.push(b'[');
        show.open = Some((subset, y));
    }

    fn close_array(&mut self, show: &mut Show) {
        if show.open.take().is_some() {
            show.in_string = false;
            self.operator(")]TJ");
        }
    }
}

#[inline]
fn push_escaped(byte: u8, out: &mut Vec<u8>) {
    match byte {
        b'(' | b')' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
        b'\r' => out.extend_from_slice(b"\\r"),
        _ => out.push(byte),
    }
}

/// Readers turn right-to-left text round character by character, so that is how it has to be stored.
fn as_shown(text: &str, rtl: bool) -> Cow<'_, str> {
    match text {
        // A soft hyphen that is drawn is a hyphen.
        "\u{ad}" | "" => "-".into(),
        "\t" => " ".into(),
        _ if rtl => text.chars().rev().collect(),
        _ => text.into(),
    }
}

//! Text objects: glyphs where layout put them, and the characters that they stand for.

use std::borrow::Cow;

use lopdf::ObjectId;
use smallvec::{SmallVec, smallvec};

use super::Assets;
use super::content::{ContentStream, TextLineStart};
use super::file::push_escaped;
use super::fonts::{Code, GlyphPart, NOT_PLAIN, PlainCodes, hex_utf16};
use super::standards::{Standard, has_private_use};
use crate::display::{DisplayText, Pen};
use crate::export::syntax::{Milli, write_fixed};
use crate::font::Synthesis;
use crate::geom::{Point, Px};
use crate::text::{Glyph, GlyphRun, PositionedGlyph, Positions};

/// Readers take widths as whole thousandths of an em, so the pen drifts. It is put right when it is this many off,
/// and also so many px, which is less than a dot at 1200 dpi.
const DRIFT: f64 = 2.0;
const DRIFT_PX: f64 = 0.07;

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
    most_drift: f64,
}

impl Show {
    /// Moves the pen back by `error`, as nearly as the array can say.
    fn correct(&mut self, error: f64, out: &mut Vec<u8>) {
        let steps = if self.exact { 10.0 } else { 1.0 };
        let correction = (error.clamp(-1e8, 1e8) * steps + 0.5f64.copysign(error)) as i64;
        if std::mem::take(&mut self.in_string) {
            out.push(b')');
        }
        write_fixed(correction, self.exact.into(), out);
        self.pen -= correction as f64 / steps;
    }

    /// Brings the pen to `x`, inside a string.
    #[inline]
    fn move_pen(&mut self, x: Px, out: &mut Vec<u8>) {
        let error = self.pen - x.units() as f64 * self.per_unit;
        if error.abs() > self.most_drift {
            self.correct(error, out);
        }
        if !std::mem::replace(&mut self.in_string, true) {
            out.push(b'(');
        }
    }

    /// Adds glyphs as long as each stands at the pen for one byte of text that is its code. This is the way through
    /// most text: its bytes are copied in stretches, from one correction to the next.
    fn plain_glyphs(&mut self, codes: &PlainCodes, walk: &mut Positions, out: &mut Vec<u8>) {
        let per_unit = self.per_unit;
        let tracking = self.tracking;
        let most_drift = self.most_drift;
        loop {
            let (glyphs, text, x) = walk.ahead();
            let mut plain = glyphs.array_windows().zip(text).map_while(|([glyph, next], &byte)| {
                let (id, width) = codes.by_byte[usize::from(byte)];
                (glyph.id == id && glyph.offset == (0, 0) && width != NOT_PLAIN && next.cluster == glyph.cluster + 1)
                    .then(|| (f64::from(width), glyph.advance().units()))
            });
            let Some((mut width, mut advance)) = plain.next() else { return };
            self.move_pen(x, out);
            let mut error = self.pen - x.units() as f64 * per_unit;
            let mut advances = 0;
            let mut count = 0;
            loop {
                error += width + tracking - advance as f64 * per_unit;
                advances += advance;
                count += 1;
                if error.abs() > most_drift {
                    break;
                }
                let Some(next) = plain.next() else { break };
                (width, advance) = next;
            }
            let bytes = &text[..count];
            let spaces = walk.pass(bytes, Px::from_units(advances));
            self.pen = error + (x.units() as f64 + advances as f64) * per_unit + spaces as f64 * self.space;
            out.extend_from_slice(bytes);
        }
    }

    /// Adds a glyph at `x` to the open array.
    fn glyph(&mut self, code: Code, x: Px, out: &mut Vec<u8>) {
        self.move_pen(x, out);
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

impl ContentStream<'_> {
    pub(super) fn end_text(&mut self) {
        if self.line.take().is_some() {
            self.operator("ET");
        }
    }

    /// With `then_space`, a space follows it, though layout took that from another font.
    pub(super) fn text(&mut self, text: &DisplayText, then_space: bool) {
        let run = &text.run;
        let font = &text.run.font;
        let size = Milli::from(font.size());
        if size.0 <= 0 || run.glyphs().iter().all(|glyph| glyph.id == Glyph::INVISIBLE) {
            return;
        }
        // Level A asks for the meaning of every character, and an icon that only decorates has none.
        let is_icon = || {
            let is_read = self
                .assets
                .structure
                .as_ref()
                .zip(text.owner)
                .is_some_and(|(structure, owner)| structure.holder(owner).is_some());
            self.assets.standard(Standard::is_level_a).is_some() && !is_read && has_private_use(run.text())
        };
        if !text.copyable || is_icon() {
            return self.lettering(text);
        }
        self.assets.check_glyphs(text);
        if self.marks.is_some() {
            self.mark(text.owner, Some((run.text(), text.part)));
        }
        self.set_fill(text.color);
        let stroked = font.synthesis().bold && !font.face().has_color();
        if stroked {
            self.set_pen(&Pen::round(text.color, font.size().to_f32() * Synthesis::STROKE));
        }
        self.move_to(text.origin.x.into(), text.origin.y.into(), font.synthesis().oblique);
        if self.state.text.stroked.replace(stroked) != Some(stroked) {
            self.operator(if stroked { "2 Tr" } else { "0 Tr" });
        }
        let spacing = if run.is_upright() { [Milli(0); 2] } else { [run.word_gap, text.tracking].map(Milli::from) };
        for (index, operator) in ["Tw", "Tc"].into_iter().enumerate() {
            if self.state.text.spacing[index].replace(spacing[index]) != Some(spacing[index]) {
                self.operands([spacing[index]]);
                self.operator(operator);
            }
        }
        if run.is_upright() {
            self.set_rise(Px::ZERO);
            return self.upright_glyphs(text);
        }
        let per_px = 1000.0 / size.to_f64();
        let per_unit = per_px / Px::UNITS as f64;
        let [space, tracking] = spacing.map(|length| length.to_f64() * per_px);
        let exact = self.assets.exact;
        let most_drift = if exact { 0.1 } else { DRIFT.max(DRIFT_PX * per_px).min(10.0) };
        let mut show =
            Show { size, per_unit, pen: 0.0, space, tracking, open: None, in_string: false, exact, most_drift };
        let face = self.assets.fonts.face(font.face());
        self.glyphs(run, face, &mut show);
        if then_space && let Some(id) = font.face().glyph(' ') {
            let Assets { fonts, objects, .. } = &mut *self.assets;
            let (code, _) = fonts.code(face, smallvec![GlyphPart::alone(id.0)], " ", objects);
            self.show(code, PositionedGlyph { id: id.0, x: text.width, y: Px::ZERO, index: 0 }, &mut show);
        }
        self.close_array(&mut show);
    }

    fn move_to(&mut self, x: Milli, y: Milli, oblique: bool) {
        match self.line.replace(TextLineStart { x, y, is_oblique: oblique }) {
            Some(TextLineStart { x: from_x, y: from_y, is_oblique: false }) if !oblique => {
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

    fn glyphs(&mut self, run: &GlyphRun, face: usize, show: &mut Show) {
        let glyphs = run.glyphs();
        let bytes = run.shaped.text.as_bytes();
        let mut walk = run.positioned();
        while let Some(glyph) = walk.next() {
            let start = glyphs[glyph.index].cluster;
            let end = glyphs.get(glyph.index + 1).map_or(run.text.end, |next| next.cluster);
            let is_one_byte = end == start + 1 && (glyph.index == 0 || glyphs[glyph.index - 1].cluster != start);
            let byte = if is_one_byte { bytes.get(start as usize) } else { None };
            let Assets { fonts, objects, .. } = &mut *self.assets;
            match byte.and_then(|&byte| fonts.ascii(face, glyph.id, byte, objects)) {
                Some(code) => self.show(code, glyph, show),
                None => {
                    let others = std::iter::from_fn(|| walk.next_in_cluster(start));
                    self.cluster(run, face, &[glyph].into_iter().chain(others).collect::<SmallVec<[_; 4]>>(), show);
                }
            }
            let codes = self.assets.fonts.plain_codes(face);
            if show.open == Some((codes.subset, Px::ZERO)) {
                show.plain_glyphs(codes, &mut walk, &mut self.out);
            }
        }
    }

    /// Readers agree on a cluster's text only if it is one glyph, so it is made one where the font allows. Elsewhere
    /// `ActualText` says what its glyphs stand for.
    fn cluster(&mut self, run: &GlyphRun, face: usize, glyphs: &[PositionedGlyph], show: &mut Show) {
        let text = as_shown(run.cluster_with_joiners(glyphs[0].index), run.rtl);
        let Assets { fonts, objects, .. } = &mut *self.assets;
        if fonts.can_join(face, &text) {
            let spacing = glyphs.iter().find(|glyph| run.font.face().advance(glyph.id) > 0).unwrap_or(&glyphs[0]);
            let origin = PositionedGlyph { y: if glyphs.len() == 1 { spacing.y } else { Px::ZERO }, ..*spacing };
            let units = |length: Px| (length.to_f64() / run.font.scale()).round() as i16;
            let parts =
                glyphs.iter().map(|g| GlyphPart { glyph: g.id, x: units(g.x - origin.x), y: units(origin.y - g.y) });
            let (code, _) = fonts.code(face, parts.collect(), &text, objects);
            return self.show(code, origin, show);
        }
        let codes = glyphs.iter().map(|glyph| fonts.code(face, smallvec![GlyphPart::alone(glyph.id)], &text, objects));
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
        self.set_font(self.assets.fonts.id(subset), show.size);
        self.set_rise(-y);
        self.out.push(b'[');
        show.open = Some((subset, y));
    }

    #[inline]
    pub(super) fn set_font(&mut self, id: ObjectId, size: Milli) {
        if self.state.text.font.replace((id, size)) != Some((id, size)) {
            self.resource("Font", id);
            self.operands([size]);
            self.out.extend_from_slice(b"Tf ");
        }
    }

    #[inline]
    fn set_rise(&mut self, rise: Px) {
        let rise = Milli::from(rise);
        if self.state.text.rise.replace(rise) != Some(rise) {
            self.operands([rise]);
            self.operator("Ts");
        }
    }

    fn close_array(&mut self, show: &mut Show) {
        if show.open.take().is_some() {
            show.in_string = false;
            self.operator(")]TJ");
        }
    }
}

/// Whether `next` is a space that can be written with `text`. PDFium overlooks one that stands alone.
pub fn is_space_after(text: &DisplayText, next: &DisplayText) -> bool {
    let face = text.run.font.face();
    next.run.glyphs.len() == 1
        && !text.run.is_upright()
        && next.run.text() == " "
        && next.origin == text.origin + Point::new(text.width, Px::ZERO)
        && next.owner == text.owner
        && next.copyable
        && text.copyable
        && text.width > Px::ZERO
        && face.has_char(' ')
        && !face.has_color()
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

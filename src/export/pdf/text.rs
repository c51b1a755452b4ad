//! Text objects: glyphs where layout put them, and the characters that they stand for.

use std::ops::Range;

use lopdf::ObjectId;

use super::content::Content;
use super::fonts::{Code, hex_utf16};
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
    word_spacing: Option<Milli>,
    rise: Option<Milli>,
    stroked: Option<bool>,
}

impl TextState {
    pub const UNKNOWN: TextState = TextState { font: None, word_spacing: None, rise: None, stroked: None };
}

impl Default for TextState {
    fn default() -> TextState {
        TextState { font: None, word_spacing: Some(Milli(0)), rise: Some(Milli(0)), stroked: Some(false) }
    }
}

/// How far the writing of one run has come.
struct Show {
    size: Milli,
    /// Thousandths of an em in a unit of [`Px`].
    per_unit: f64,
    /// Where a reader's pen is, and what it adds after a space, in thousandths of an em.
    pen: f64,
    space: f64,
    /// The subset and the rise of the `TJ` array that is open.
    open: Option<(usize, Px)>,
    in_string: bool,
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
        let word_spacing = Milli::from(run.word_gap);
        if self.state.text.word_spacing.replace(word_spacing) != Some(word_spacing) {
            self.operands([word_spacing]);
            self.operator("Tw");
        }
        let per_px = 1000.0 / size.to_f64();
        let (per_unit, space) = (per_px / Px::UNITS as f64, word_spacing.to_f64() * per_px);
        let mut show = Show { size, per_unit, pen: 0.0, space, open: None, in_string: false };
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
        // The glyphs that an open `ActualText` covers.
        let mut span: Option<Range<usize>> = None;
        for glyph in run.positioned() {
            if span.take_if(|span| !span.contains(&glyph.index)).is_some() {
                self.close_array(show);
                self.operator("EMC");
            }
            let start = glyphs[glyph.index].cluster;
            let end = glyphs.get(glyph.index + 1).map_or(run.text.end, |next| next.cluster);
            let is_one_byte = end == start + 1 && (glyph.index == 0 || glyphs[glyph.index - 1].cluster != start);
            let known = bytes.get(start as usize).filter(|_| is_one_byte);
            let code = known.and_then(|&byte| self.assets.fonts.ascii(face, glyph.id, byte)).unwrap_or_else(|| {
                let (cluster, text) = run.cluster(glyph.index);
                let (own, mut reads_right) = own_text(run, cluster.clone(), text, glyph.index);
                let (code, is_mapped) = self.assets.fonts.code(face, glyph.id, &own, &mut self.assets.objects);
                reads_right &= is_mapped;
                if !reads_right && span.is_none() {
                    self.close_array(show);
                    // A code that stands for other text is put right alone, unless its whole cluster has to be.
                    let (covered, text) = if is_mapped || cluster.len() == 1 || own.len() == text.len() {
                        (cluster, as_shown(text, run.rtl))
                    } else {
                        (glyph.index..glyph.index + 1, own)
                    };
                    self.operator(&format!("/Span<</ActualText<FEFF{}>>>BDC", hex_utf16(&text)));
                    span = Some(covered);
                }
                code
            });
            self.show(code, glyph, show);
        }
        if span.is_some() {
            self.close_array(show);
            self.operator("EMC");
        }
    }

    #[inline]
    fn show(&mut self, code: Code, glyph: PositionedGlyph, show: &mut Show) {
        if show.open != Some((code.subset, glyph.y)) {
            self.open_array(code.subset, glyph.y, show);
        }
        let error = show.pen - glyph.x.units() as f64 * show.per_unit;
        if error.abs() > if self.assets.exact { 0.1 } else { DRIFT } {
            let steps = if self.assets.exact { 10.0 } else { 1.0 };
            let correction = (error.clamp(-1e8, 1e8) * steps + 0.5f64.copysign(error)) as i64;
            if std::mem::take(&mut show.in_string) {
                self.out.push(b')');
            }
            write_fixed(correction, self.assets.exact.into(), &mut self.out);
            show.pen -= correction as f64 / steps;
        }
        if !std::mem::replace(&mut show.in_string, true) {
            self.out.push(b'(');
        }
        let [high, low] = code.value.to_be_bytes();
        if code.is_wide {
            push_escaped(high, &mut self.out);
        } else if low == b' ' {
            show.pen += show.space;
        }
        push_escaped(low, &mut self.out);
        show.pen += f64::from(code.width);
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
fn as_shown(text: &str, rtl: bool) -> String {
    if rtl { text.chars().rev().collect() } else { text.to_owned() }
}

/// The text that glyph `index` of a cluster stands for, and whether the cluster's glyphs thus spell out its text.
fn own_text(run: &GlyphRun, cluster: Range<usize>, text: &str, index: usize) -> (String, bool) {
    let (face, glyphs) = (run.font.face(), &run.glyphs()[cluster.clone()]);
    // A soft hyphen that is drawn is a hyphen.
    let text = match text {
        "\u{ad}" | "" => "-",
        "\t" => " ",
        text => text,
    };
    if glyphs.iter().filter(|glyph| glyph.id != Glyph::INVISIBLE).count() == 1 {
        return (as_shown(text, run.rtl), true);
    }
    let draws = |c: char, glyph: &Glyph| face.tables().glyph_index(c).is_some_and(|found| found.0 == glyph.id);
    let place = index - cluster.start;
    let one_for_one = text.chars().count() == glyphs.len()
        && text.chars().zip(glyphs).all(|(c, glyph)| draws(c, glyph) && glyph.offset == (0, 0));
    let own =
        text.chars().nth(place).filter(|_| one_for_one).or_else(|| text.chars().find(|&c| draws(c, &glyphs[place])));
    (own.or(text.chars().next()).into_iter().collect(), one_for_one)
}

//! A row's height: by the Emacs Lisp manual's section "Line Height", and as Emacs 30 has it.

use super::buffer::Buffer;
use super::face::{Faces, FontExtent};
use super::lisp::LispValue;
use crate::diagnostic::Diagnostics;
use crate::options::EmacsRules;

const TALLEST: f64 = 1e6;

/// A height spec.
#[derive(Clone)]
pub struct Spec {
    form: HeightForm,
    pub value: LispValue,
}

#[derive(Clone, Copy)]
enum HeightForm {
    Pixels(i64),
    /// So many times the height of this font: the frame's, or a named face's.
    Font(FontExtent, f64),
    /// `(t . ratio)`.
    CurrentFace(f64),
    /// `(nil . ratio)`.
    Contents(f64),
}

impl Spec {
    fn pixels(&self, current_face: FontExtent, contents: i64) -> i64 {
        let (ratio, height) = match self.form {
            HeightForm::Pixels(pixels) => (1.0, pixels),
            HeightForm::Font(font, ratio) => (ratio, font.height()),
            HeightForm::CurrentFace(ratio) => (ratio, current_face.height()),
            HeightForm::Contents(ratio) => (ratio, contents),
        };
        (ratio * height as f64).clamp(-TALLEST, TALLEST) as i64
    }
}

/// The `line-height` property.
#[derive(Clone, Default)]
pub struct EmacsLineHeight {
    pub value: Option<LispValue>,
    is_t: bool,
    height: Option<Spec>,
    total: Option<Spec>,
}

pub struct Newline {
    pub font: FontExtent,
    /// Whether its background goes on to the end of the row.
    pub extends: bool,
    pub height: EmacsLineHeight,
    pub spacing: Option<Spec>,
}

/// Reads specs. One that is not valid means what it means to Emacs, and gives a warning.
pub struct Specs<'a, 'b> {
    pub faces: &'a mut Faces<'b>,
    pub buffer: &'a Buffer,
    pub diagnostics: &'a Diagnostics,
}

impl Specs<'_, '_> {
    fn font(&mut self, face: &str) -> Option<FontExtent> {
        let attributes = self.faces.named(face)?;
        Some(FontExtent::of(self.faces.style(&attributes).font().primary()))
    }

    fn warn(&self, value: &LispValue, what: &str) {
        self.diagnostics.warn("invalid-value", self.buffer.file.locate(value.offset), format!("{value} {what}"));
    }

    pub fn line_height(&mut self, value: &LispValue) -> EmacsLineHeight {
        let (height, total) = match value.list() {
            Some([height, total]) => (height, Some(total).filter(|total| !total.is_nil())),
            _ => (value, None),
        };
        let is_t = height.symbol() == Some("t");
        let height = (!is_t && !height.is_nil()).then(|| self.spec(height));
        EmacsLineHeight { value: Some(value.clone()), is_t, height, total: total.map(|total| self.spec(total)) }
    }

    pub fn spec(&mut self, value: &LispValue) -> Spec {
        let default = self.font("default").unwrap_or_default();
        let form = match (value.integer(), value.float(), value.car()) {
            (Some(pixels), ..) => {
                if pixels < 0 {
                    self.warn(value, "is negative, and so adds nothing");
                }
                HeightForm::Pixels(pixels)
            }
            (_, Some(ratio), _) => HeightForm::Font(default, ratio),
            (.., Some(face)) => self.cons(value, face),
            _ => {
                self.warn(value, "is no height spec; as in Emacs, it counts as 1.0");
                HeightForm::Font(default, 1.0)
            }
        };
        Spec { form, value: value.clone() }
    }

    fn cons(&mut self, value: &LispValue, face: &LispValue) -> HeightForm {
        let ratio = value.pair().and_then(|(_, ratio)| ratio.number()).unwrap_or_else(|| {
            if value.list().is_none_or(|list| list.len() > 1) {
                self.warn(value, "has no number for its ratio; as in Emacs, that counts as 1");
            }
            1.0
        });
        match face.symbol() {
            None if face.is_nil() => HeightForm::Contents(ratio),
            Some("t") => HeightForm::CurrentFace(ratio),
            name => {
                name.and_then(|name| self.font(name)).map(|font| HeightForm::Font(font, ratio)).unwrap_or_else(|| {
                    self.warn(value, "names no face that is defined; as in Emacs, it adds nothing");
                    HeightForm::Pixels(-1)
                })
            }
        }
    }

    /// The buffer's `line-spacing`, or else the frame's.
    pub fn default_spacing(&mut self, rules: EmacsRules) -> Option<DefaultSpacing> {
        let counts = |value: &&LispValue| match value.number() {
            Some(number) => number >= 0.0,
            None => rules == EmacsRules::Manual && value.car().is_some(),
        };
        for value in [&self.buffer.spacing, &self.buffer.frame_spacing].into_iter().flatten() {
            if rules == EmacsRules::Manual && !counts(&value) {
                self.warn(value, "is no valid line spacing; as in Emacs, it is ignored");
            }
        }
        if let Some(value) = self.buffer.spacing.as_ref().filter(counts) {
            return Some(DefaultSpacing { spec: self.spec(value), owner: "the buffer's" });
        }
        let mut spec = self.spec(self.buffer.frame_spacing.as_ref().filter(counts)?);
        // A frame rounds where all else truncates.
        if let (HeightForm::Font(font, _), Some(ratio)) = (spec.form, spec.value.float()) {
            spec.form = HeightForm::Pixels((ratio * font.height() as f64).round().min(TALLEST) as i64);
        }
        Some(DefaultSpacing { spec, owner: "the frame's" })
    }
}

pub struct DefaultSpacing {
    spec: Spec,
    owner: &'static str,
}

/// What bears on one row's height.
pub struct RowContents<'a> {
    /// Of all its glyphs but the newline, unless it has none.
    pub glyphs: Option<FontExtent>,
    /// Of the last of them.
    pub last: FontExtent,
    pub newline: Option<&'a Newline>,
    /// Whether the glyphs leave no room for the newline.
    pub is_full: bool,
}

/// A row's height, in parts that add up to it.
#[derive(Clone, Default)]
pub struct Stacked {
    pub contents: FontExtent,
    /// Whether the newline's own font is among the contents.
    pub has_newline: bool,
    /// What `line-height` adds above the contents, and below them.
    pub above: i64,
    pub below: i64,
    /// What `line-spacing` adds below.
    pub spacing: i64,
    /// What the height, the total and the spacing came to, and whose the spacing is.
    pub height: Option<i64>,
    pub total: Option<i64>,
    pub asked_spacing: Option<AskedSpacing>,
}

/// A `line-spacing` that applies to a row.
#[derive(Clone)]
pub struct AskedSpacing {
    /// Whose it is, as in "the buffer's".
    pub owner: &'static str,
    pub value: LispValue,
    pub pixels: i64,
}

impl AskedSpacing {
    fn new(owner: &'static str, spec: &Spec, pixels: i64) -> AskedSpacing {
        AskedSpacing { owner, value: spec.value.clone(), pixels }
    }
}

impl Stacked {
    pub fn extent(&self) -> FontExtent {
        FontExtent {
            ascent: self.contents.ascent + self.above,
            descent: self.contents.descent + self.below + self.spacing,
        }
    }
}

pub fn stack(rules: EmacsRules, row: &RowContents, default: Option<&DefaultSpacing>) -> Stacked {
    match rules {
        EmacsRules::Manual => by_the_manual(row, default),
        EmacsRules::Observed => as_observed(row, default),
    }
}

fn by_the_manual(row: &RowContents, default: Option<&DefaultSpacing>) -> Stacked {
    let glyphs = row.glyphs.unwrap_or_default();
    if row.newline.is_some_and(|newline| newline.height.is_t) {
        return Stacked { contents: glyphs, ..Stacked::default() };
    }
    let face = row.newline.map_or(row.last, |newline| newline.font);
    let contents = glyphs.max(face);
    let pixels = |spec: &Spec| spec.pixels(face, contents.height());
    let height = row.newline.and_then(|newline| newline.height.height.as_ref()).map(pixels);
    let above = height.map_or(0, |height| (height - contents.height()).max(0));
    let stacked = Stacked { contents, has_newline: row.newline.is_some(), above, height, ..Stacked::default() };
    if let Some(total) = row.newline.and_then(|newline| newline.height.total.as_ref()).map(pixels) {
        return Stacked { below: (total - above - contents.height()).max(0), total: Some(total), ..stacked };
    }
    let own = row.newline.and_then(|newline| newline.spacing.as_ref()).map(|spec| ("the newline's", spec));
    let candidates = own.into_iter().chain(default.map(|default| (default.owner, &default.spec)));
    let asked =
        candidates.map(|(owner, spec)| AskedSpacing::new(owner, spec, pixels(spec))).max_by_key(|asked| asked.pixels);
    Stacked { spacing: asked.as_ref().map_or(0, |asked| asked.pixels.max(0)), asked_spacing: asked, ..stacked }
}

/// Emacs sizes the newline alone, as one more glyph, and then takes the largest ascent and the largest descent.
fn as_observed(row: &RowContents, default: Option<&DefaultSpacing>) -> Stacked {
    let glyphs = row.glyphs.unwrap_or_default();
    let usual =
        default.map(|default| AskedSpacing::new(default.owner, &default.spec, default.spec.pixels(row.last, 0)));
    let gap = usual.as_ref().map_or(0, |usual| usual.pixels);
    let spaced = FontExtent { descent: glyphs.descent + if row.glyphs.is_some() { gap } else { 0 }, ..glyphs };
    let without_newline =
        Stacked { contents: glyphs, spacing: gap, asked_spacing: usual.clone(), ..Stacked::default() };
    let Newline { font: own, height: property, spacing, .. } = match row.newline {
        Some(newline) if !row.is_full => newline,
        _ => return without_newline,
    };
    if property.is_t {
        return row
            .glyphs
            .map_or(Stacked { contents: *own, has_newline: true, ..Stacked::default() }, |_| without_newline);
    }
    let previous = row.glyphs.map_or(own.height(), |_| row.last.height() + gap);
    let height = property.height.as_ref().map(|spec| spec.pixels(*own, previous));
    let font = match property.height.as_ref().map(|spec| spec.form) {
        Some(HeightForm::Font(font, _)) => font,
        _ => *own,
    };
    let ascent = font.ascent.max(height.unwrap_or(0) - font.descent);
    let pixels = |spec: &Spec| spec.pixels(*own, ascent + font.descent);
    let total = property.total.as_ref().map(pixels);
    let own_spacing = match spacing {
        Some(spec) if total.is_none() => Some(AskedSpacing::new("the newline's", spec, pixels(spec))),
        _ => None,
    };
    let extra =
        total.map(|total| total - font.height()).or(own_spacing.as_ref().map(|own| own.pixels)).unwrap_or(gap).max(0);
    let whole = spaced.max(FontExtent { ascent, descent: font.descent + extra });

    let has_newline = font == *own;
    let contents = if has_newline { glyphs.max(font) } else { glyphs };
    let unspaced = glyphs.descent.max(font.descent + if total.is_some() { extra } else { 0 });
    let asked_spacing = if font.descent + extra >= spaced.descent { own_spacing.or(usual) } else { usual };
    let above = whole.ascent - contents.ascent;
    let below = unspaced - contents.descent;
    let spacing = whole.descent - unspaced;
    Stacked { contents, has_newline, above, below, spacing, height, total, asked_spacing }
}

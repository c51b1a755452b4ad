//! Faces: merging their attributes, and the styles that those come to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::EmacsEnvironment;
use super::buffer::Buffer;
use super::color::parse_color;
use super::lisp::{LispValue, properties, property};
use crate::font::{Family, Font, FontRequest, Generic, Slant};
use crate::geom::Px;
use crate::style::{Color, Decoration, DecorationLines, DecorationStyle, Style, UnderlinePosition};

/// A face's height counts tenths of a printer's point, and a frame has 96 px to the inch.
pub const HEIGHT_PER_PX: f64 = 722.7 / 96.0;
/// How many faces one merge may take in, which also ends inheritance that goes round.
const MOST_MERGED: u32 = 200;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Attributes {
    family: Arc<str>,
    pub height: i64,
    weight: u16,
    italic: bool,
    pub foreground: Color,
    pub background: Option<Color>,
    inverse: bool,
    /// Whether a newline's background goes on to the end of its row.
    pub extends: bool,
    lines: [bool; 3],
}

/// A font's height above and below the baseline, in whole px.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FontExtent {
    pub ascent: i64,
    pub descent: i64,
}

impl FontExtent {
    /// FreeType scales to 1/64 px, and Emacs rounds that up.
    pub fn of(font: &Font) -> FontExtent {
        let whole = |units: i32| ((f64::from(units) * font.scale() * 64.0).round() / 64.0).ceil().max(0.0) as i64;
        let raw = font.face().raw_metrics(font.metrics().set);
        raw.map(|raw| FontExtent { ascent: whole(raw.ascent), descent: whole(raw.descent) }).unwrap_or_default()
    }

    pub fn height(self) -> i64 {
        self.ascent + self.descent
    }

    pub fn max(self, other: FontExtent) -> FontExtent {
        FontExtent { ascent: self.ascent.max(other.ascent), descent: self.descent.max(other.descent) }
    }
}

pub fn space_width(style: &Style) -> i64 {
    (style.font().primary().metrics().space_advance.to_f64().round() as i64).max(1)
}

/// The mean advance of the printable ASCII characters, in which a frame counts its columns.
pub fn column_width(font: &Font) -> i64 {
    let face = font.face();
    let glyphs = (' '..='~').filter_map(|c| face.glyph(c));
    let advances: Vec<_> =
        glyphs.map(|glyph| (f64::from(face.advance(glyph.0)) * font.scale()).round() as i64).collect();
    (advances.iter().sum::<i64>() / advances.len().max(1) as i64).max(1)
}

pub struct Faces<'a> {
    buffer: &'a Buffer,
    environment: &'a EmacsEnvironment<'a>,
    pub default: Attributes,
    styles: FxHashMap<Attributes, Style>,
}

impl<'a> Faces<'a> {
    pub fn new(buffer: &'a Buffer, environment: &'a EmacsEnvironment) -> Faces<'a> {
        let default = Attributes {
            family: (*buffer.family).into(),
            height: (buffer.size as f64 * HEIGHT_PER_PX).round() as i64,
            weight: 400,
            italic: false,
            foreground: Color::BLACK,
            background: None,
            inverse: false,
            extends: false,
            lines: [false; 3],
        };
        let mut faces = Faces { buffer, environment, default: default.clone(), styles: FxHashMap::default() };
        let mut stated = default;
        faces.apply(buffer.faces.get("default").map_or(&[], |list| list), &mut stated, &mut { MOST_MERGED });
        faces.default = stated;
        faces
    }

    /// `base` with a `face` property on top.
    pub fn merged(&self, mut base: Attributes, face: &LispValue) -> Attributes {
        self.merge(face, &mut base, &mut { MOST_MERGED });
        base
    }

    pub fn named(&self, name: &str) -> Option<Attributes> {
        let mut attributes = self.default.clone();
        self.merge_named(name, &mut attributes, &mut { MOST_MERGED }).then_some(attributes)
    }

    fn warn(&self, value: &LispValue, message: String) {
        self.environment.diagnostics.warn("invalid-value", self.buffer.file.locate(value.offset), message);
    }

    fn merge(&self, face: &LispValue, into: &mut Attributes, budget: &mut u32) {
        let Some(left) = budget.checked_sub(1) else { return };
        *budget = left;
        let head = face.car().and_then(LispValue::symbol);
        match (face.name(), face.list(), face.pair()) {
            (Some(name), ..) if self.merge_named(name, into, budget) => {}
            (Some(name), ..) => {
                self.warn(face, format!("the face {name} is not defined, and is ignored; add it to :faces"))
            }
            (_, Some(list), _) if head.is_some_and(|head| head.starts_with(':')) => self.apply(list, into, budget),
            (_, Some(list), _) => list.iter().rev().for_each(|face| self.merge(face, into, budget)),
            (.., Some((_, name))) if head == Some("foreground-color") => {
                into.foreground = self.color(name).unwrap_or(into.foreground)
            }
            (.., Some((_, name))) if head == Some("background-color") => {
                into.background = self.color(name).or(into.background)
            }
            _ => self.warn(face, format!("{face} is no face, and is ignored")),
        }
    }

    fn merge_named(&self, name: &str, into: &mut Attributes, budget: &mut u32) -> bool {
        match (name, self.buffer.faces.get(name)) {
            ("default", _) => *into = self.default.clone(),
            (_, Some(list)) => self.apply(list, into, budget),
            ("bold", _) => into.weight = 700,
            ("italic", _) => into.italic = true,
            ("bold-italic", _) => (into.weight, into.italic) = (700, true),
            ("underline", _) => into.lines[0] = true,
            ("fixed-pitch" | "fixed-pitch-serif", _) => into.family = "Monospace".into(),
            ("variable-pitch", _) => into.family = "Sans Serif".into(),
            _ => return false,
        }
        true
    }

    fn apply(&self, list: &[LispValue], into: &mut Attributes, budget: &mut u32) {
        if let Some(face) = property(list, ":inherit")
            && face.symbol() != Some("unspecified")
        {
            self.merge(face, into, budget);
        }
        for (name, value) in properties(list).filter(|(_, value)| value.symbol() != Some("unspecified")) {
            let is_valid = match name {
                ":family" => value.string().map(|family| into.family = family.into()).is_some(),
                ":height" => {
                    let height = value.float().map(|factor| (factor * into.height as f64) as i64).or(value.integer());
                    height.filter(|&height| height > 0).map(|height| into.height = height).is_some()
                }
                ":weight" => value.symbol().and_then(weight).map(|weight| into.weight = weight).is_some(),
                ":slant" => {
                    value.symbol().map(|slant| into.italic = !matches!(slant, "normal" | "roman" | "r")).is_some()
                }
                _ => self.apply_appearance(name, value, into),
            };
            if !is_valid {
                self.warn(value, format!("the face attribute {name} {value} is ignored"));
            }
        }
    }

    fn apply_appearance(&self, name: &str, value: &LispValue, into: &mut Attributes) -> bool {
        let is_set = !value.is_nil();
        match name {
            ":foreground" if is_set => into.foreground = self.color(value).unwrap_or(into.foreground),
            ":background" if is_set => into.background = self.color(value).or(into.background),
            ":bold" => into.weight = if is_set { 700 } else { 400 },
            ":italic" => into.italic = is_set,
            ":inverse-video" => into.inverse = is_set,
            ":underline" => into.lines[0] = is_set,
            ":overline" => into.lines[1] = is_set,
            ":strike-through" => into.lines[2] = is_set,
            ":extend" => into.extends = is_set,
            ":inherit" | ":foundry" | ":width" | ":distant-foreground" => {}
            _ => return !is_set,
        }
        true
    }

    fn color(&self, value: &LispValue) -> Option<Color> {
        let color = value.string().and_then(parse_color);
        if color.is_none() {
            self.warn(value, format!("the colour {value} is unknown; write it as \"#rrggbb\""));
        }
        color
    }

    /// A text terminal has one font.
    pub fn style(&mut self, attributes: &Attributes) -> Style {
        if let Some(style) = self.styles.get(attributes) {
            return style.clone();
        }
        let font = if self.buffer.terminal { &self.default } else { attributes };
        let size = Px::new((font.height as f64 / HEIGHT_PER_PX).round().clamp(1.0, 4096.0));
        let style = if attributes.italic { Slant::Italic } else { Slant::Normal };
        let request = FontRequest { weight: attributes.weight, style, ..font_request(&font.family, size) };
        let chain = self.environment.fonts.resolve(&request);
        for family in chain.missing_families() {
            let message = format!("the font \"{family}\" is not found; add its folder with --font-dir");
            self.environment.diagnostics.warn("missing-font", self.buffer.file.locate(0), message);
        }
        let (color, background) = match attributes.inverse {
            true => (attributes.background.unwrap_or(Color::WHITE), Some(attributes.foreground)),
            false => {
                (attributes.foreground, attributes.background.filter(|&color| Some(color) != self.default.background))
            }
        };
        let [underline, overline, line_through] = attributes.lines;
        let decoration = attributes.lines.contains(&true).then_some(Decoration {
            line: DecorationLines { underline, overline, line_through },
            style: DecorationStyle::Solid,
            color,
            thickness: None,
            offset: None,
            position: UnderlinePosition::AUTO,
            font_size: size,
        });
        let mut style = self.environment.parent.for_face(chain, decoration);
        style.set_color(color);
        style.set_background_color(background.unwrap_or(Color::TRANSPARENT).into());
        self.styles.entry(attributes.clone()).or_insert(Arc::new(style)).clone()
    }
}

pub fn font_request(family: &str, size: Px) -> FontRequest {
    let family = match &*family.to_ascii_lowercase() {
        "monospace" | "mono" | "monospace serif" => Family::Generic(Generic::Monospace),
        "sans serif" | "sans" => Family::Generic(Generic::SansSerif),
        "serif" => Family::Generic(Generic::Serif),
        _ => Family::Named(family.into()),
    };
    FontRequest {
        families: vec![family, Family::Generic(Generic::Monospace)],
        size,
        kerning: false,
        ..FontRequest::default()
    }
}

fn weight(name: &str) -> Option<u16> {
    Some(match &*name.replace('-', "") {
        "thin" => 100,
        "ultralight" | "extralight" => 200,
        "light" | "semilight" | "demilight" => 300,
        "normal" | "regular" | "book" => 400,
        "medium" => 500,
        "semibold" | "demibold" | "demi" => 600,
        "bold" => 700,
        "extrabold" | "ultrabold" => 800,
        "black" | "heavy" | "ultraheavy" => 900,
        _ => return None,
    })
}

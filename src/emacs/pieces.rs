//! What a buffer displays, in order: shaped text, tabs, images, stretches of space and newlines.

use std::ops::Range;

use unicode_bidi::{BidiInfo, Level};
use unicode_width::UnicodeWidthStr;

use super::EmacsEnvironment;
use super::buffer::{Buffer, Overlay};
use super::face::{Attributes, Faces, FontExtent, space_width};
use super::height::{EmacsLineHeight, Newline, Specs};
use super::lisp::{Datum, LispValue, property};
use super::picture::BufferPicture;
use super::spans::{PropertySpan, spans};
use crate::font::Font;
use crate::geom::Px;
use crate::style::Style;
use crate::text::{ShapeRequest, ShapedText, shape};

const FARTHEST: f64 = 1e6;
/// The keys of a space or an image that would change its shape.
const UNSUPPORTED_KEYS: [&str; 4] = [":relative-width", ":rotation", ":flip", ":crop"];

pub struct BufferPiece {
    pub kind: PieceKind,
    pub style: Style,
    /// Before it is raised.
    pub extent: FontExtent,
    pub raise: i64,
    pub level: Level,
}

pub enum PieceKind {
    Glyphs(Font, Range<u32>),
    /// With its one glyph.
    Tab(Range<u32>),
    Picture(Box<BufferPicture>),
    /// A width, or the place to reach.
    Stretch {
        length: i64,
        aligns: bool,
    },
    Newline(Box<Newline>),
}

impl BufferPiece {
    /// What it needs of its row. Raising adds to one side and takes nothing from the other.
    pub fn reach(&self) -> FontExtent {
        FontExtent { ascent: self.extent.ascent + self.raise.max(0), descent: self.extent.descent - self.raise.min(0) }
    }
}

pub struct PieceCollector<'a> {
    pub buffer: &'a Buffer,
    pub environment: &'a EmacsEnvironment<'a>,
    pub faces: Faces<'a>,
    pub shaped: ShapedText,
    pub pieces: Vec<BufferPiece>,
    /// The work that may still be done, in bytes of text and in overlays looked at. None once it is used up.
    pub budget: Option<usize>,
}

/// What a `display` property comes to.
struct DisplaySpec<'a> {
    face: Attributes,
    raise: i64,
    slice: &'a [LispValue],
    /// The string, image or space that stands in for the text.
    replacement: Option<&'a LispValue>,
}

impl PieceCollector<'_> {
    pub fn collect(&mut self) {
        let base = self.buffer.face.iter().fold(self.faces.default.clone(), |base, face| self.faces.merged(base, face));
        self.string(&self.buffer.text, &self.buffer.overlays, &base, true);
    }

    /// Only the buffer's own text can be replaced by strings.
    fn string(&mut self, string: &LispValue, overlays: &[Overlay], base: &Attributes, is_buffer: bool) {
        if self.budget.is_none() {
            return;
        }
        let text = string.string().unwrap_or_default();
        let levels = (!text.is_ascii()).then(|| BidiInfo::new(text, Some(Level::ltr())).levels);
        let mut replaced_by: Option<&LispValue> = None;
        for span in spans(string, overlays) {
            self.budget = self.budget.and_then(|budget| budget.checked_sub(span.range.len() + span.lists.len()));
            if self.budget.is_none() {
                return;
            }
            span.strings.iter().for_each(|string| self.string(string, &[], base, false));
            if span.range.is_empty() || span.get("invisible").is_some() {
                continue;
            }
            for (name, value) in
                ["line-prefix", "wrap-prefix"].into_iter().filter_map(|name| Some((name, span.get(name)?)))
            {
                self.warn(value, format!("the property {name} is not supported, and is ignored"));
            }
            let display = span.get("display");
            // One object stands in once for all the characters that have it.
            if replaced_by.take().zip(display).is_some_and(|(before, now)| before.is(now)) {
                replaced_by = display;
                continue;
            }
            let face = span.faces().fold(base.clone(), |face, more| self.faces.merged(face, more));
            let mut shown = DisplaySpec { face, raise: 0, slice: &[], replacement: None };
            if let Some(display) = display {
                self.display(display, &mut shown);
            }
            if shown.replacement.is_some_and(|replacement| self.replace(replacement, &shown, is_buffer)) {
                replaced_by = display;
                continue;
            }
            let mut start = span.range.start;
            let levels = levels.as_ref().map(|levels| levels[span.range.clone()].chunk_by(|a, b| a == b));
            let runs = levels.map(|runs| runs.map(|run| (run.len(), run[0])).collect());
            for (length, level) in runs.unwrap_or_else(|| vec![(span.range.len(), Level::ltr())]) {
                self.text(&text[start..start + length], &span, &shown, level);
                start += length;
            }
        }
    }

    fn warn(&self, value: &LispValue, message: String) {
        self.environment.diagnostics.warn("invalid-value", self.buffer.file.locate(value.offset), message);
    }

    fn display<'v>(&mut self, value: &'v LispValue, shown: &mut DisplaySpec<'v>) {
        let specs = match &*value.datum {
            Datum::Vector(specs) => &specs[..],
            Datum::List(specs, None)
                if specs[0].symbol().is_none() && specs[0].car().and_then(LispValue::symbol) != Some("margin") =>
            {
                specs
            }
            _ => std::slice::from_ref(value),
        };
        for spec in specs {
            let head = spec.car().and_then(LispValue::symbol);
            let arguments = spec.list().and_then(|list| list.get(1..)).unwrap_or_default();
            match (head, arguments.first().and_then(LispValue::number)) {
                (Some("height"), Some(factor)) if factor > 0.0 => {
                    shown.face.height = (factor * self.faces.default.height as f64) as i64
                }
                (Some("raise"), Some(factor)) => {
                    let font = FontExtent::of(self.faces.style(&shown.face).font().primary());
                    shown.raise = if self.buffer.terminal {
                        0
                    } else {
                        (factor * font.height() as f64).clamp(-FARTHEST, FARTHEST) as i64
                    };
                }
                (Some("slice"), _) => shown.slice = arguments,
                (Some("image"), _) if self.buffer.terminal => {}
                (Some("image" | "space"), _) => _ = shown.replacement.get_or_insert(spec),
                _ if spec.string().is_some() => _ = shown.replacement.get_or_insert(spec),
                _ => self.warn(spec, format!("the display specification {spec} is not supported, and is ignored")),
            }
        }
    }

    /// False if the text is shown after all.
    fn replace(&mut self, spec: &LispValue, shown: &DisplaySpec, is_buffer: bool) -> bool {
        let Some([head, arguments @ ..]) = spec.list() else {
            if is_buffer {
                self.string(spec, &[], &shown.face, false);
            }
            return is_buffer;
        };
        let style = self.faces.style(&shown.face);
        let font = FontExtent::of(style.font().primary());
        for name in UNSUPPORTED_KEYS {
            if let Some(value) = property(arguments, name)
                && value.number() != Some(0.0)
            {
                self.warn(value, format!("{name} in a display specification is not supported, and is ignored"));
            }
        }
        let (kind, extent) = if head.symbol() == Some("space") {
            self.stretch(arguments, &style, font)
        } else {
            match BufferPicture::new(
                arguments,
                shown.slice,
                font,
                &self.buffer.file.locate(spec.offset),
                self.environment,
            ) {
                Some(picture) if picture.is_empty() => return true,
                Some(picture) => (PieceKind::Picture(Box::new(picture.clone())), picture.extent),
                None => {
                    self.warn(spec, format!("{spec} is no valid image, so its text is shown"));
                    return false;
                }
            }
        };
        self.pieces.push(BufferPiece { kind, style, extent, raise: shown.raise, level: Level::ltr() });
        true
    }

    fn stretch(&self, arguments: &[LispValue], style: &Style, font: FontExtent) -> (PieceKind, FontExtent) {
        // A number counts columns or lines, and a number in a list counts px.
        let length = |name: &str, unit: i64| {
            let value = property(arguments, name)?;
            let px = value.number().map(|count| count * unit as f64).or_else(|| value.car()?.number());
            px.map(|px| px.clamp(0.0, FARTHEST) as i64).or_else(|| {
                self.warn(value, format!("the length {value} is not supported, and is ignored"));
                None
            })
        };
        let column = space_width(style);
        let (width, target) = (length(":width", column), length(":align-to", column));
        let kind = PieceKind::Stretch {
            length: width.or(target).unwrap_or(column),
            aligns: width.is_none() && target.is_some(),
        };
        let height = length(":height", font.height()).or_else(|| length(":relative-height", font.height()));
        let height = match height {
            Some(height) if !self.buffer.terminal => height,
            _ => font.height(),
        };
        let percent = property(arguments, ":ascent")
            .and_then(LispValue::number)
            .filter(|percent| (0.0..=100.0).contains(percent));
        let ascent = percent
            .map_or(height * font.ascent / font.height().max(1), |percent| (height as f64 * percent / 100.0) as i64);
        (kind, FontExtent { ascent, descent: height - ascent })
    }

    fn text(&mut self, text: &str, span: &PropertySpan, shown: &DisplaySpec, level: Level) {
        let style = self.faces.style(&shown.face);
        let extent = FontExtent::of(style.font().primary());
        for part in text.split_inclusive(['\n', '\t']) {
            let words = part.trim_end_matches(['\n', '\t']);
            for (font, glyphs) in self.shape(words, &style, level) {
                let extent = if self.buffer.terminal { extent } else { FontExtent::of(&font) };
                self.pieces.push(BufferPiece {
                    kind: PieceKind::Glyphs(font, glyphs),
                    style: style.clone(),
                    extent,
                    raise: shown.raise,
                    level,
                });
            }
            let kind = match &part[words.len()..] {
                "\t" => PieceKind::Tab(self.shape(" ", &style, level).pop().map_or(0..0, |run| run.1)),
                "\n" => {
                    let mut specs = Specs {
                        faces: &mut self.faces,
                        buffer: self.buffer,
                        diagnostics: self.environment.diagnostics,
                    };
                    let height =
                        span.get("line-height").map_or(EmacsLineHeight::default(), |value| specs.line_height(value));
                    PieceKind::Newline(Box::new(Newline {
                        font: extent,
                        extends: shown.face.extends,
                        height,
                        spacing: span.get("line-spacing").map(|value| specs.spec(value)),
                    }))
                }
                _ => continue,
            };
            self.pieces.push(BufferPiece { kind, style: style.clone(), extent, raise: 0, level: Level::ltr() });
        }
    }

    /// Advances are whole px, or on a terminal whole cells. Control characters are spelled as Emacs spells them.
    fn shape(&mut self, words: &str, style: &Style, level: Level) -> Vec<(Font, Range<u32>)> {
        let ShapedText { text, glyphs } = &mut self.shaped;
        let start = text.len();
        let first_glyph = glyphs.len();
        for c in words.chars() {
            match c {
                '\0'..' ' | '\x7f' => text.extend(['^', char::from(c as u8 ^ 0x40)]),
                '\u{80}'..'\u{a0}' => text.push_str(&format!("\\{:o}", c as u32)),
                _ => text.push(c),
            }
        }
        let (mut runs, mut missing) = (Vec::new(), Vec::new());
        let request = ShapeRequest {
            chain: style.font(),
            text,
            range: start..text.len(),
            rtl: level.is_rtl(),
            ligatures: false,
            setting: Default::default(),
        };
        shape(&request, glyphs, &mut runs, &mut missing);
        for c in missing {
            let message = format!("no font has {c:?} (U+{:04X}); add one that does with --font-dir", c as u32);
            self.environment.diagnostics.warn(
                "missing-glyph",
                self.buffer.file.locate(self.buffer.text.offset),
                message,
            );
        }
        let mut end = text.len();
        for cluster in glyphs[first_glyph..].chunk_by_mut(|a, b| a.cluster == b.cluster).rev() {
            let own = text.get(cluster[0].cluster as usize..std::mem::replace(&mut end, cluster[0].cluster as usize));
            cluster.iter_mut().for_each(|glyph| glyph.set_advance(glyph.advance().round()));
            if self.buffer.terminal {
                let others: Px = cluster[1..].iter().map(|glyph| glyph.advance()).sum();
                cluster[0].set_advance(Px::ONE * space_width(style) * own.map_or(1, str::width) as i64 - others);
            }
        }
        runs.into_iter().map(|run| (run.font, run.glyphs)).collect()
    }
}

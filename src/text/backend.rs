//! The calls to `rustybuzz`.

use rustybuzz::{Direction, Feature, ShapePlan, UnicodeBuffer};

use super::Glyph;
use super::itemize::is_invisible;
use super::pairs::{CharacterPair, END, PairTable};
use super::shaper::ShaperKey;
use crate::font::{Face, OpenTypeTag};

/// A glyph in font units. Its cluster counts from the start of the text that was shaped.
#[derive(Clone, Copy)]
pub struct RawGlyph {
    pub id: u16,
    pub cluster: u32,
    pub advance: i32,
    pub offset: (i16, i16),
}

/// `rustybuzz`, with its plan and buffers kept between calls.
pub struct Backend {
    plan: ShapePlan,
    direction: Direction,
    script: rustybuzz::Script,
    capitals: bool,
    /// The glyph and advance of a space that stands alone.
    pub space: (u16, i32),
    buffer: UnicodeBuffer,
    glyphs: Vec<RawGlyph>,
}

impl Backend {
    pub fn new(key: &ShaperKey, lang: Option<&str>, face: &Face) -> Backend {
        let direction = key.direction;
        // Fonts keep the forms for the scripts of formulas under a script of their own.
        let is_math = key.features.iter().any(|(tag, _)| tag == b"ssty");
        let script = if is_math { "Zmth" } else { key.script.short_name() }.parse().unwrap_or(rustybuzz::script::LATIN);
        let lang = lang.filter(|lang| lang.is_ascii()).and_then(|lang| lang.parse().ok());
        let feature = |(tag, value): &(OpenTypeTag, u32)| Feature::new(ttf_parser::Tag::from_bytes(tag), *value, ..);
        let mut features: Vec<_> = key.features.iter().map(feature).collect();
        // With kerning off, `rustybuzz` 0.20 leaves right-to-left glyphs reversed in a font that has a `kern` table.
        // So kerning stays on, for a range that no text reaches.
        if let Some(&kern) = features.iter().rfind(|feature| feature.tag.to_bytes() == *b"kern")
            && kern.value == 0
        {
            features.push(Feature { value: 1, start: u32::MAX - 1, end: u32::MAX, ..kern });
        }
        let plan = ShapePlan::new(face.tables(), direction, Some(script), lang.as_ref(), &features);

        let mut backend = Backend {
            plan,
            direction,
            script,
            capitals: key.capitals,
            space: (0, 0),
            buffer: UnicodeBuffer::default(),
            glyphs: Vec::new(),
        };
        backend.space = backend.shape(face, "", " ", "").first().map_or((0, 0), |space| (space.id, space.advance));
        backend
    }

    /// The glyphs of `text`, in logical order.
    pub fn shape(&mut self, face: &Face, before: &str, text: &str, after: &str) -> &[RawGlyph] {
        let mut buffer = std::mem::take(&mut self.buffer);
        for (at, c) in text.char_indices() {
            match c {
                // No ligature may form across a place where the line can end.
                '\u{ad}' if self.script == rustybuzz::script::LATIN => buffer.add('\u{200c}', at as u32),
                '\t' => buffer.add(' ', at as u32),
                // The shaper hides default ignorables, but would draw these as missing.
                '\u{2028}' | '\u{2029}' | '\u{fff9}'..='\u{fffc}' => buffer.add('\u{200b}', at as u32),
                _ if c.is_control() => buffer.add('\u{200b}', at as u32),
                _ if self.capitals => c.to_uppercase().for_each(|capital| buffer.add(capital, at as u32)),
                _ => buffer.add(c, at as u32),
            }
        }
        buffer.set_pre_context(before);
        buffer.set_post_context(after);
        buffer.set_direction(self.direction);
        buffer.set_script(self.script);
        let shaped = rustybuzz::shape_with_plan(face.tables(), &self.plan, buffer);
        self.glyphs.clear();
        self.glyphs.extend(shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(info, position)| {
            let id = info.glyph_id as u16;
            let (advance, along, over) = match self.direction {
                Direction::TopToBottom => (-position.y_advance, -position.y_offset, position.x_offset),
                _ => (position.x_advance, position.x_offset, position.y_offset),
            };
            let is_hidden = id == self.space.0
                && advance == 0
                && text.get(info.cluster as usize..).is_some_and(|rest| rest.chars().take(8).any(is_invisible));
            RawGlyph {
                id: if is_hidden { Glyph::INVISIBLE } else { id },
                cluster: info.cluster,
                advance,
                offset: (along as i16, over as i16),
            }
        }));
        if self.direction == Direction::RightToLeft {
            self.glyphs.reverse();
        }
        self.buffer = shaped.clear();
        &self.glyphs
    }

    /// Shapes a pair of characters, and enters it in the table.
    #[cold]
    pub fn learn(&mut self, face: &Face, pairs: &mut PairTable, first: char, second: char) -> CharacterPair {
        let mut pair = CharacterPair::Complex;
        if pairs.is_plain(face, first) && (second == END || pairs.is_plain(face, second)) {
            let text: String = [first, second].into_iter().filter(|&c| c != END).collect();
            let untouched =
                |glyph: &RawGlyph| glyph.offset == (0, 0) && glyph.advance == i32::from(face.advance(glyph.id));
            if let [glyph, rest @ ..] = self.shape(face, "", &text, "")
                && rest.len() == usize::from(second != END)
                && rest.iter().all(untouched)
                && glyph.offset == (0, 0)
                && let Ok(advance) = i16::try_from(glyph.advance)
            {
                pair = CharacterPair::Plain { glyph: glyph.id, advance };
            }
        }
        pairs.set(first, second, pair);
        pair
    }
}

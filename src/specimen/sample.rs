//! The letters of a specimen: those that reach highest and lowest in the font's own script.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};

use crate::font::{Face, Font};
use crate::geom::Px;
use crate::text::{Glyph, GlyphRun, ShapedText};

/// A font with fewer letters of a script has them as symbols.
const LEAST_LETTERS: usize = 12;

fn is_letter(c: char) -> bool {
    use GeneralCategory::*;
    matches!(c.general_category(), UppercaseLetter | LowercaseLetter | OtherLetter)
}

/// The script that a font was made for, if that is not Latin, with the letters that it has of it.
fn own_script(face: &Face, characters: &[char]) -> Option<(Script, Vec<char>)> {
    let mut by_script: FxHashMap<Script, Vec<char>> = FxHashMap::default();
    characters.iter().filter(|&&c| is_letter(c)).for_each(|&c| by_script.entry(c.script()).or_default().push(c));
    by_script.retain(|script, letters| letters.len() >= LEAST_LETTERS && *script != Script::Common);
    let latin = by_script.remove(&Script::Latin).map_or(0, |letters| letters.len());
    // Fonts for all of Europe often have Hebrew or Armenian too.
    let is_european = latin > 0 && by_script.contains_key(&Script::Greek) && by_script.contains_key(&Script::Cyrillic);
    let is_named = |script: Script| face.family().contains(&script.full_name().replace('_', " "));
    by_script.retain(|&script, letters| {
        let is_companion = is_european || latin > 0 && matches!(script, Script::Greek | Script::Cyrillic);
        is_named(script) || letters.len() > latin || !is_companion
    });
    by_script.into_iter().max_by_key(|(script, letters)| (is_named(*script), letters.len(), *script as u8))
}

pub fn sample_text(face: &Face) -> String {
    let characters: Vec<char> =
        ('!'..'\u{20000}').filter(|&c| face.glyph(c).is_some_and(|glyph| glyph.0 != 0)).collect();
    let latin = |letters: &str| letters.chars().filter(|&c| face.has_char(c)).collect::<String>();
    let Some((script, letters)) = own_script(face, &characters) else {
        let usual = latin("ÅHxg");
        return if usual.chars().count() >= 3 { usual } else { characters.iter().rev().take(3).collect() };
    };
    // A script's first letters are often vowels that take no marks, and its last ones late additions.
    let common = &letters[letters.len().min(60) / 3..];
    let is_mark = |c: &char| {
        c.general_category() == GeneralCategory::NonspacingMark && c.script_extension().iter().any(|own| own == script)
    };
    let ink = |c: char| face.ink(face.glyph(c)?.0).map(|ink| (ink, c));
    // Rare marks come late, in blocks of their own.
    let marks: Vec<_> = characters
        .iter()
        .copied()
        .filter(is_mark)
        .filter(|&c| (c as u32).abs_diff(common[0] as u32) < 0x60)
        .filter_map(ink)
        .collect();
    let highest = marks.iter().filter(|(ink, _)| ink.y_min > 0).max_by_key(|(ink, _)| ink.y_max);
    let lowest = marks.iter().filter(|(ink, _)| ink.y_min < 0).min_by_key(|(ink, _)| ink.y_min);
    let marked = [highest.map(|mark| mark.1), lowest.map(|mark| mark.1), None];
    let own = common.iter().zip(marked).flat_map(|(&letter, mark)| [letter].into_iter().chain(mark));
    own.collect()
}

/// The sample, shaped, with its width.
pub fn sample(face: &Arc<Face>, size: Px) -> (GlyphRun, Px) {
    let font = Font::of_face(face.clone(), size);
    let text = sample_text(face);
    let mut buffer = rustybuzz::UnicodeBuffer::new();
    buffer.push_str(&text);
    let shaped = rustybuzz::shape(face.tables(), &[], buffer);
    // They come from left to right in every script, and are drawn so.
    let glyphs = shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(info, position)| {
        let mut glyph = Glyph::new(info.glyph_id as u16, 0, Px::new(f64::from(position.x_advance) * font.scale()));
        glyph.offset = (position.x_offset as i16, position.y_offset as i16);
        glyph
    });
    let glyphs: Vec<_> = glyphs.collect();
    let width = glyphs.iter().map(|glyph| glyph.advance()).sum();
    let all = 0..glyphs.len() as u32;
    (GlyphRun::left_to_right(font, &Arc::new(ShapedText { text, glyphs }), all), width)
}

//! Full-width brackets and stops are half blank. Where two meet, one blank goes (CSS Text 4 §8.5.1).

use super::Glyph;
use crate::font::Font;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Opening,
    Closing,
    Middle,
}

fn class(c: char) -> Option<Class> {
    match c {
        '（' | '［' | '｛' | '「' | '『' | '【' | '〔' | '〈' | '《' | '〖' | '〘' | '“' | '‘' => {
            Some(Class::Opening)
        }
        '）' | '］' | '｝' | '」' | '』' | '】' | '〕' | '〉' | '》' | '〗' | '〙' | '”' | '’' => {
            Some(Class::Closing)
        }
        '、' | '。' | '，' | '．' | '：' | '；' => Some(Class::Closing),
        '・' | '\u{3000}' => Some(Class::Middle),
        _ => None,
    }
}

/// `glyphs` are set in `font`, from left to right. A mark that the font centres or sets narrow is left as it is.
pub fn trim_punctuation(glyphs: &mut [Glyph], text: &str, font: &Font) {
    let face = font.face();
    if !face.has_full_width_marks() {
        return;
    }
    let half = (face.units_per_em() / 2.0) as i16;
    for glyph in glyphs {
        let Some((before, rest)) = text.split_at_checked(glyph.cluster as usize) else { continue };
        let mut classes = rest.chars().map(class);
        let ink = || face.ink(glyph.id).filter(|_| f64::from(face.advance(glyph.id)) == face.units_per_em());
        match classes.next().flatten() {
            Some(Class::Opening)
                if before.chars().next_back().and_then(class).is_some()
                    && ink().is_some_and(|ink| ink.x_min >= half) =>
            {
                glyph.offset.0 = glyph.offset.0.saturating_sub(half);
            }
            Some(Class::Closing)
                if matches!(classes.next().flatten(), Some(Class::Closing | Class::Middle))
                    && ink().is_some_and(|ink| ink.x_max <= half) => {}
            _ => continue,
        }
        glyph.set_advance(glyph.advance() - font.size() / 2);
    }
}

//! Full-width brackets and stops are half blank. Where two meet, one blank goes (CSS Text 4 §8.5.1).

use super::{FontRun, Glyph, GlyphOrientation};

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

/// `glyphs` are of `run`, from left to right. A mark that the font centres or sets narrow is left as it is.
pub fn trim_punctuation(glyphs: &mut [Glyph], text: &str, run: &FontRun) {
    let font = &run.font;
    let face = run.font.face();
    if !face.has_full_width_marks() || matches!(run.orientation, GlyphOrientation::Combined(_)) {
        return;
    }
    let half = (face.units_per_em() / 2.0) as i16;
    for glyph in glyphs {
        let Some((before, rest)) = text.split_at_checked(glyph.cluster as usize) else { continue };
        let mut classes = rest.chars().map(class);
        // How far along the line its ink starts and ends.
        let ink = || {
            let is_full_width = match run.orientation {
                GlyphOrientation::Along => f64::from(face.advance(glyph.id)) == face.units_per_em(),
                _ => f64::from(face.vertical_advance(glyph.id)) == face.units_per_em(),
            };
            let ink = is_full_width.then(|| face.ink(glyph.id))??;
            let top = glyph.offset.0;
            Some(match run.orientation {
                GlyphOrientation::Along => ink.x_min..ink.x_max,
                _ => top.saturating_sub(ink.y_max)..top.saturating_sub(ink.y_min),
            })
        };
        match classes.next().flatten() {
            Some(Class::Opening)
                if before.chars().next_back().and_then(class).is_some()
                    && ink().is_some_and(|ink| ink.start >= half) =>
            {
                glyph.offset.0 = glyph.offset.0.saturating_sub(half);
            }
            Some(Class::Closing)
                if matches!(classes.next().flatten(), Some(Class::Closing | Class::Middle))
                    && ink().is_some_and(|ink| ink.end <= half) => {}
            _ => continue,
        }
        glyph.set_advance(glyph.advance() - font.size() / 2);
    }
}

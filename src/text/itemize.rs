//! Dividing text into stretches of one font, one script and one orientation.

use std::ops::Range;

use unicode_properties::{EmojiStatus, GeneralCategory, UnicodeEmoji, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

use super::TextSetting;
use crate::font::{Face, Font, FontChain};

pub struct TextItem {
    pub range: Range<usize>,
    pub font: Font,
    /// `Common` if none of its characters has a script.
    pub script: Script,
    pub upright: bool,
}

/// Calls `emit` for each item of `text[range]`, and notes the characters that no font has.
pub fn itemize(
    chain: &FontChain,
    text: &str,
    range: Range<usize>,
    setting: TextSetting,
    missing: &mut Vec<char>,
    mut emit: impl FnMut(TextItem),
) {
    let piece = &text[range.clone()];
    let small_caps = chain.request().small_caps && chain.request().synthesis.small_caps;
    if !small_caps
        && setting == TextSetting::Horizontal
        && chain.primary_sets_ascii()
        && (is_printable_ascii(piece)
            || beyond_ascii(piece).all(|c| is_latin_or_punctuation(c) && chain.primary_sets(c)))
    {
        return emit(TextItem { range, font: chain.primary().clone(), script: Script::Latin, upright: false });
    }
    let mut open: Option<TextItem> = None;
    for (offset, cluster) in clusters(piece) {
        let start = range.start + offset;
        let end = start + cluster.len();
        let Some(base) = cluster.chars().find(|&c| !is_invisible(c)) else {
            let new = || TextItem {
                range: start..end,
                font: chain.primary().clone(),
                script: Script::Common,
                upright: false,
            };
            open.get_or_insert_with(new).range.end = end;
            continue;
        };
        // Most characters only lengthen the item before them.
        if let Some(item) = &mut open
            && (!small_caps && setting == TextSetting::Horizontal && cluster.len() == base.len_utf8())
            && is_plainly_of(base, item.script)
            && chain.has_chosen(&item.font, base)
        {
            item.range.end = end;
            continue;
        }
        let choose = || font_for(chain, cluster, base);
        let complete = || chain.choice_for(base, || choose().filter(|font| sets(font.face(), base)));
        let mut font = (cluster.len() == base.len_utf8()).then(complete).flatten().unwrap_or_else(|| {
            let font = choose().unwrap_or_else(|| chain.primary().clone());
            missing.extend(cluster.chars().filter(|&c| !sets(font.face(), c)));
            font
        });
        if takes_cjk_form(chain, piece, offset) {
            font = chain.fallback('。', false).filter(|font| font.face().has_char(base)).unwrap_or(font);
        }
        if small_caps && is_made_small(chain, font.face(), base) {
            font = chain.small_caps(&font);
        }
        let script = match base.script() {
            Script::Inherited | Script::Unknown => Script::Common,
            Script::Katakana => Script::Hiragana,
            script => script,
        };
        let upright = setting.is_upright(base, font.face());
        match &mut open {
            Some(item)
                if item.font == font
                    && item.upright == upright
                    && (item.script == script || [item.script, script].contains(&Script::Common)) =>
            {
                item.range.end = end;
                if script != Script::Common {
                    item.script = script;
                }
            }
            _ => {
                if let Some(finished) = open.replace(TextItem { range: start..end, font, script, upright }) {
                    emit(finished);
                }
            }
        }
    }
    if let Some(last) = open {
        emit(last);
    }
}

/// Grapheme clusters, with their offsets.
fn clusters(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // No rule joins two of these.
    let stands_alone = |c| matches!(c, ' '..='~' | '、' | '。' | 'ぁ'..='ゖ' | 'ァ'..='ヾ' | '一'..='\u{9fff}');
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at;
        let rest = &text[at..];
        let mut chars = rest.chars();
        let first = chars.next()?;
        at += match stands_alone(first) && chars.next().is_none_or(stands_alone) {
            true => first.len_utf8(),
            false => rest.graphemes(true).next()?.len(),
        };
        Some((start, &text[start..at]))
    })
}

/// Whether `c` is one of the commonest characters that an item of this script can hold.
fn is_plainly_of(c: char, script: Script) -> bool {
    match c {
        'a'..='z' | 'A'..='Z' => script == Script::Latin,
        'ぁ'..='ゖ' | 'ァ'..='ヺ' => script == Script::Hiragana,
        '一'..='\u{9fff}' => script == Script::Han,
        _ => matches!(c, ' '..='~' | '、' | '。' | 'ー'),
    }
}

/// Whether a letter is set as a small capital that its face lacks.
fn is_made_small(chain: &FontChain, face: &Face, c: char) -> bool {
    let all = || chain.request().features.contains(&(*b"c2sc", 1));
    (c.is_lowercase() && !face.has_feature(b"smcp")) || (c.is_uppercase() && all() && !face.has_feature(b"c2sc"))
}

/// Chinese and Japanese share these marks with Latin, but set them a full em wide. A generic family stands for a font
/// that suits the language (CSS Fonts 4 §2.1.3), so there they come from that font.
fn takes_cjk_form(chain: &FontChain, text: &str, at: usize) -> bool {
    let is_shared = |c| matches!(c, '‘' | '’' | '“' | '”' | '—' | '…');
    let is_apostrophe = || {
        text[..at].ends_with(char::is_alphabetic)
            && text[at..].starts_with('’')
            && text.as_bytes().get(at + 3).is_some_and(u8::is_ascii_alphabetic)
    };
    text[at..].starts_with(is_shared)
        && chain.request().lang.as_ref().is_some_and(|lang| matches!(lang.get(..2), Some("zh" | "ja")))
        && chain.is_generic()
        && !is_apostrophe()
}

/// The characters of `text` that are not printable ASCII. Most text has few, so it is searched a block at a time.
pub fn beyond_ascii(text: &str) -> impl Iterator<Item = char> {
    const BLOCK: usize = 16;
    let is_beyond = |byte: u8| !(b' '..=b'~').contains(&byte);
    let blocks = text.as_bytes().chunks(BLOCK).enumerate();
    let blocks = blocks.filter(move |(_, block)| {
        <&[u8; BLOCK]>::try_from(*block)
            .ok()
            .is_none_or(|block| block.iter().fold(false, |any, &byte| any | is_beyond(byte)))
    });
    blocks.flat_map(move |(index, block)| {
        let found = block.iter().enumerate().filter(move |&(_, &byte)| is_beyond(byte));
        found.filter_map(move |(at, _)| text.get(index * BLOCK + at..)?.chars().next())
    })
}

fn is_printable_ascii(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
}

/// Characters that are clusters by themselves, and shape as Latin.
pub fn is_latin_or_punctuation(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{a0}'..='\u{ac}' | '\u{ae}'..='\u{24f}' | '\u{2010}'..='\u{2027}' | '€')
}

/// Controls, and Unicode's default ignorable code points.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
            | '\u{fff9}'..='\u{fffc}' | '\u{e0000}'..='\u{e0fff}')
}

/// Whether shaping in `face` gives `c` a glyph. The shaper makes the fixed spaces from the plain one.
fn sets(face: &Face, c: char) -> bool {
    face.has_char(c)
        || is_invisible(c)
        || c == '\u{2011}' && face.has_char('\u{2010}')
        || c.is_whitespace()
            && c != '\u{3000}'
            && c != '\u{1680}'
            && c.general_category() == GeneralCategory::SpaceSeparator
            && face.has_char(' ')
}

pub fn font_for_char(chain: &FontChain, c: char) -> Option<Font> {
    font_for(chain, c.encode_utf8(&mut [0; 4]), c).or_else(|| is_invisible(c).then(|| chain.primary().clone()))
}

/// The warning for a character that no font has.
pub fn missing_glyph(c: char) -> String {
    format!(
        "no font has '{}' (U+{:04X}); add one that does with --font-dir or @font-face",
        crate::markup::printable(&c.to_string()),
        u32::from(c)
    )
}

/// The font for a whole cluster if there is one, else for its base (CSS Fonts 4 §5.3).
fn font_for(chain: &FontChain, cluster: &str, base: char) -> Option<Font> {
    if cluster.len() == 1 && chain.primary_sets(base) {
        return Some(chain.primary().clone());
    }
    let whole = |face: &Face| cluster.chars().all(|c| sets(face, c));
    let in_color = || {
        let listed = chain.listed(base, |face| face.has_color() && whole(face));
        listed.cloned().or_else(|| chain.fallback(base, true))
    };
    let visible = || cluster.chars().filter(|&c| !is_invisible(c));
    (is_emoji(cluster, base).then(in_color).flatten())
        .or_else(|| chain.listed(base, whole).cloned())
        .or_else(|| {
            Some(chain.primary())
                .filter(|font| base.is_whitespace() && chain.primary_sets(' ') && whole(font.face()))
                .cloned()
        })
        .or_else(|| visible().filter_map(|c| chain.fallback(c, false)).find(|font| whole(font.face())))
        .or_else(|| chain.listed(base, |face| sets(face, base)).cloned())
        .or_else(|| chain.fallback(base, false))
}

/// Whether a cluster has emoji presentation (UTS #51 §4).
fn is_emoji(cluster: &str, base: char) -> bool {
    let by_default = matches!(
        base.emoji_status(),
        EmojiStatus::EmojiPresentation
            | EmojiStatus::EmojiPresentationAndModifierBase
            | EmojiStatus::EmojiPresentationAndEmojiComponent
            | EmojiStatus::EmojiPresentationAndModifierAndEmojiComponent
    );
    let asked = || cluster.chars().any(|c| matches!(c, '\u{fe0f}' | '\u{1f3fb}'..='\u{1f3ff}'));
    if by_default { !cluster.contains('\u{fe0e}') } else { base.is_emoji_char() && asked() }
}

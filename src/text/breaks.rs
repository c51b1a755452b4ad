//! Line break opportunities (UAX #14).

use std::ops::Range;

use icu_segmenter::LineSegmenter;
use icu_segmenter::options::{LineBreakOptions, LineBreakStrictness, LineBreakWordOption};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WordRule {
    #[default]
    Normal,
    BreakAll,
    KeepAll,
}

/// The `line-break` property.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    Loose,
    #[default]
    Normal,
    Strict,
    Anywhere,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BreakOptions {
    pub word_break: WordRule,
    pub strictness: Strictness,
    /// Whether the text is Chinese or Japanese, which allows a few more breaks (CSS Text 3 §5.3).
    pub cjk_lang: bool,
}

/// Appends the byte offsets before which a line may end, in order. The last is the text's length; 0 is never one.
///
/// Between a word's end, spaces and the next word's first letter there is always an opportunity, and no rule looks
/// across it. So the text is cut there, and only the pieces that are more than a plain word go to the segmenter.
pub fn line_breaks(text: &str, options: BreakOptions, out: &mut Vec<u32>) {
    if options.word_break == WordRule::BreakAll || options.strictness == Strictness::Anywhere {
        return segment(text, 0..text.len(), options, out);
    }
    let bytes = text.as_bytes();
    let skip = |from: usize, test: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| test(byte)).count();
    let starts_word = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_alphanumeric);
    let mut start = 0;
    while start < bytes.len() {
        start = plain_words(bytes, start, out);
        let mut word_end = skip(start, u8::is_ascii_alphanumeric);
        while word_end > start
            && let Some(joiner) = joiner_at(bytes, word_end)
        {
            word_end = skip(word_end + joiner, u8::is_ascii_alphanumeric);
        }
        let stops_end = skip(word_end, is_stop);
        let mut end = skip(stops_end, is_space);
        if word_end > start && (end > stops_end || end == bytes.len()) && starts_word(end) {
            out.push(end as u32);
        } else {
            end = word_end;
            while end < bytes.len() {
                let space = skip(end, |byte| !is_space(byte));
                end = skip(space, is_space);
                if bytes[..space].last().is_some_and(|last| last.is_ascii_alphanumeric() || is_stop(last))
                    && starts_word(end)
                {
                    break;
                }
            }
            segment(text, start..end, options, out);
        }
        start = end;
    }
}

/// Takes the words from `start` on that are letters and digits, then stops, then spaces. Returns the start of the first
/// that is not, or of the last. The loop has no branch that depends on the length of a word.
fn plain_words(bytes: &[u8], start: usize, out: &mut Vec<u32>) -> usize {
    const LETTER: u8 = 1;
    const STOP: u8 = 2;
    const SPACE: u8 = 4;
    /// For each byte its class, and the classes that may follow it.
    static CLASSES: [[u8; 2]; 256] = {
        let mut classes = [[0; 2]; 256];
        let mut byte = 0u8;
        while byte < 128 {
            classes[byte as usize] = match byte {
                b' ' => [SPACE, SPACE | LETTER],
                _ if is_stop(&byte) => [STOP, STOP | SPACE],
                _ if byte.is_ascii_alphanumeric() => [LETTER, LETTER | STOP | SPACE],
                _ => [0, 0],
            };
            byte += 1;
        }
        classes
    };
    let mut word = start;
    let mut before = [0, LETTER];
    for (block, first) in bytes[start..].chunks(64).zip((start as u32..).step_by(64)) {
        let mut found = [0; 64];
        let mut count = 0;
        let mut at = first;
        for &byte in block {
            let own = CLASSES[usize::from(byte)];
            if own[0] & before[1] == 0 {
                break;
            }
            found[count % 64] = at;
            count += usize::from(before[0] >> 2 & own[0]);
            before = own;
            at += 1;
        }
        out.extend_from_slice(&found[..count]);
        word = found[..count].last().map_or(word, |&last| last as usize);
        if at < first + 64 {
            break;
        }
    }
    word
}

/// Whether a line may end before `at` whatever else the text holds: between a word, a space and the next word.
pub fn parts_plain_words(bytes: &[u8], at: usize) -> bool {
    matches!(bytes.get(at.wrapping_sub(2)..=at), Some([last, b' ', first])
        if (last.is_ascii_alphanumeric() || is_stop(last)) && first.is_ascii_alphanumeric())
}

/// The length of an apostrophe between letters at `at`, or of a point or comma between digits.
fn joiner_at(bytes: &[u8], at: usize) -> Option<usize> {
    match bytes[at.checked_sub(1)?..] {
        [b'0'..=b'9', b'.' | b',', b'0'..=b'9', ..] | [b'a'..=b'z', b'\'', b'a'..=b'z', ..] => Some(1),
        [b'a'..=b'z', 0xe2, 0x80, 0x99, b'a'..=b'z', ..] => Some("’".len()),
        _ => None,
    }
}

fn is_space(byte: &u8) -> bool {
    *byte == b' '
}

const fn is_stop(byte: &u8) -> bool {
    matches!(byte, b'.' | b',' | b';' | b':' | b'!' | b'?')
}

fn segment(text: &str, range: Range<usize>, options: BreakOptions, out: &mut Vec<u32>) {
    let locale = options.cjk_lang.then(|| "ja".parse().ok()).flatten();
    let mut icu = LineBreakOptions::default();
    icu.content_locale = locale.as_ref();
    icu.word_option = Some(match options.word_break {
        WordRule::Normal => LineBreakWordOption::Normal,
        WordRule::BreakAll => LineBreakWordOption::BreakAll,
        WordRule::KeepAll => LineBreakWordOption::KeepAll,
    });
    icu.strictness = Some(match options.strictness {
        Strictness::Loose => LineBreakStrictness::Loose,
        Strictness::Normal => LineBreakStrictness::Normal,
        Strictness::Strict => LineBreakStrictness::Strict,
        Strictness::Anywhere => LineBreakStrictness::Anywhere,
    });
    let piece = &text[range.clone()];
    // Thai, Lao, Burmese and Khmer need a model, and in UTF-8 all of them start with one of these bytes.
    let segmenter = match piece.bytes().any(|byte| matches!(byte, 0xe0 | 0xe1 | 0xea)) {
        true => LineSegmenter::new_auto(icu),
        false => LineSegmenter::new_for_non_complex_scripts(icu),
    };
    out.extend(segmenter.segment_str(piece).filter(|&at| at > 0).map(|at| (range.start + at) as u32));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn breaks(text: &str) -> Vec<u32> {
        let mut out = Vec::new();
        line_breaks(text, BreakOptions::default(), &mut out);
        out
    }

    #[test]
    fn lines_break_after_spaces_and_hyphens() {
        assert_eq!(breaks("a well-set (line) ends"), [2, 7, 11, 18, 22]);
        assert!(breaks("").is_empty());
    }

    #[test]
    fn no_line_starts_with_an_ideographic_full_stop() {
        assert_eq!(breaks("日本。語"), [3, 9, 12]);
    }

    #[test]
    fn thai_breaks_between_words() {
        assert_eq!(breaks("ภาษาไทย"), [12, 21]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(14), ..ProptestConfig::default() })]
        #[test]
        fn cutting_at_words_changes_no_opportunity(text in "([ab1 ]{0,4}[ .,;:!?()'’\"“”—/$%\n\u{a0}\u{301}é日-]){0,8}a?") {
            let mut whole = Vec::new();
            segment(&text, 0..text.len(), BreakOptions::default(), &mut whole);
            prop_assert_eq!(breaks(&text), whole);
        }
    }
}

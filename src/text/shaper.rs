//! Shaping in one face, script and direction, word by word and with a cache.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use rustybuzz::Direction;
use unicode_script::Script;

use super::Glyph;
use super::backend::{Backend, RawGlyph};
use super::pairs::{CharacterPair, END, PairTable};
use super::spaces::looks_across_spaces;
use crate::font::{Face, OpenTypeTag};
use crate::geom::Px;

/// Longer words seldom come again.
const LONGEST_CACHED_WORD: usize = 64;
const MOST_CACHED_GLYPHS: usize = 1 << 17;

/// Everything besides the text and its language that shaping depends on.
#[derive(Clone, PartialEq)]
pub struct ShaperKey {
    pub face: u64,
    pub script: Script,
    pub direction: Direction,
    /// Whether the text is set in capitals, for synthetic small caps.
    pub capitals: bool,
    pub features: Vec<(OpenTypeTag, u32)>,
}

/// Where glyphs go, and the size of a font unit there.
pub struct ShaperOutput<'a> {
    glyphs: &'a mut Vec<Glyph>,
    unit: f64,
    /// The same in units of [`Px`], with `FRACTION` binary places.
    fixed_unit: i64,
}

impl<'a> ShaperOutput<'a> {
    const FRACTION: u32 = 16;
    const HALF: i64 = 1 << (Self::FRACTION - 1);

    /// `unit` is in px.
    pub fn new(glyphs: &'a mut Vec<Glyph>, unit: f64) -> ShaperOutput<'a> {
        ShaperOutput { glyphs, unit, fixed_unit: Px::new(unit * f64::from(1 << Self::FRACTION)).units() }
    }

    /// Whether no 16-bit advance can overflow.
    fn is_small(&self) -> bool {
        (0..1 << 47).contains(&self.fixed_unit)
    }

    #[inline]
    fn length(&self, font_units: i32) -> Px {
        Px::from_units(
            i64::from(font_units).saturating_mul(self.fixed_unit).saturating_add(Self::HALF) >> Self::FRACTION,
        )
    }

    /// Adds to a glyph's advance in font units, so that it is rounded as if it had been shaped in one go.
    fn adjust(&mut self, index: usize, kerning: i32, offset: (i16, i16)) {
        let Some(mut glyph) = self.glyphs.get(index).copied() else { return };
        let advance = (glyph.advance().to_f64() / self.unit).round() as i32;
        glyph.set_advance(self.length(advance.saturating_add(kerning)));
        glyph.offset = (glyph.offset.0.saturating_add(offset.0), glyph.offset.1.saturating_add(offset.1));
        self.glyphs[index] = glyph;
    }

    fn extend(&mut self, start: usize, raw: &[RawGlyph]) {
        for raw in raw {
            let mut glyph = Glyph::new(raw.id, start as u32 + raw.cluster, self.length(raw.advance));
            glyph.offset = raw.offset;
            self.glyphs.push(glyph);
        }
    }
}

pub struct Shaper {
    pub key: ShaperKey,
    pub lang: Option<Arc<str>>,
    backend: Backend,
    /// Whether a word can be shaped without its neighbours.
    by_words: bool,
    pairs: Option<PairTable>,
    /// Words with the spaces around them, as ranges of `cached`.
    words: FxHashMap<Box<str>, Range<usize>>,
    cached: Vec<RawGlyph>,
}

impl Shaper {
    pub fn new(key: ShaperKey, lang: Option<Arc<str>>, face: &Face) -> Shaper {
        let by_words = key.direction != Direction::TopToBottom
            && !looks_across_spaces(face, &key.features, key.script == Script::Latin);
        let by_table =
            by_words && key.script == Script::Latin && key.direction == Direction::LeftToRight && !key.capitals;
        Shaper {
            backend: Backend::new(&key, lang.as_deref(), face),
            by_words,
            pairs: by_table.then(|| PairTable::new(face, &key.features)).flatten(),
            words: FxHashMap::default(),
            cached: Vec::new(),
            key,
            lang,
        }
    }

    /// Appends the glyphs of `text[range]`. The text around it counts for joining only.
    pub fn shape(&mut self, face: &Face, text: &str, range: Range<usize>, out: &mut ShaperOutput) {
        let joins =
            |neighbour: Option<char>| neighbour.is_some_and(|c| c >= '\u{600}' && c.is_alphabetic() || c == '\u{200d}');
        let before = &text[..range.start];
        let piece = &text[range.clone()];
        let after = &text[range.end..];
        if self.key.direction == Direction::RightToLeft
            && (joins(before.chars().next_back()) || joins(after.chars().next()))
        {
            return out.extend(range.start, self.backend.shape(face, before, piece, after));
        }
        if !self.by_words {
            return out.extend(range.start, self.backend.shape(face, "", piece, ""));
        }
        let first_glyph = out.glyphs.len();
        let mut start = 0;
        while start < piece.len() {
            start = self.shape_known_words(piece, start, range.start, out);
            if start == piece.len() {
                break;
            }
            if let Some(end) = self.shape_by_table(face, piece, start, range.start, out) {
                start = end;
                continue;
            }
            let end = piece[start..].find(' ').map_or(piece.len(), |space| start + space + 1);
            if !self.shape_word(face, piece, start..end, range.start, out) {
                out.glyphs.truncate(first_glyph);
                return out.extend(range.start, self.backend.shape(face, "", piece, ""));
            }
            start = end;
        }
    }

    /// Shapes the ASCII words from `start` on whose pairs are all in the table, and returns where the next starts.
    /// The space before that word is not kerned against it yet.
    fn shape_known_words(&self, text: &str, start: usize, base: usize, out: &mut ShaperOutput) -> usize {
        let (Some(pairs), bytes) = (&self.pairs, &text.as_bytes()[start..]) else { return start };
        let space_advance = self.backend.space.1;
        let kerning = match start {
            0 => Some(0),
            _ => pairs.plain_ascii(b' ', bytes[0]).map(|(_, advance)| i32::from(advance) - space_advance),
        };
        let Some(kerning) = kerning else { return start };
        if !out.is_small() {
            return start;
        }
        let first_glyph = out.glyphs.len();
        let unit = out.fixed_unit;
        let first_cluster = (base + start) as u32;
        let glyph = |at: usize, (id, advance): (u16, i16)| {
            Glyph::narrow(
                id,
                first_cluster + at as u32,
                (i64::from(advance) * unit + ShaperOutput::HALF) >> ShaperOutput::FRACTION,
            )
        };
        // Counting first lets the glyphs be written with no test for each.
        let pair = |&[first, second]: &[u8; 2]| pairs.plain_ascii(first, second);
        let known = bytes.array_windows().take_while(|two| pair(two).is_some()).count();
        let last = (known + 1 == bytes.len() && bytes[known] != END as u8)
            .then(|| pairs.plain_ascii(bytes[known], END as u8))
            .flatten();
        let count = match last {
            Some(_) => known,
            None => bytes[..known].iter().rposition(|&byte| byte == b' ').map_or(0, |space| space + 1),
        };
        let windows = bytes[..=count].array_windows().enumerate();
        out.glyphs.extend(windows.map(|(at, &[first, second])| glyph(at, pairs.known_ascii(first, second))));
        match last {
            Some(last) => out.glyphs.push(glyph(count, last)),
            None if count == 0 => return start,
            None => {
                let unkerned = out.length(space_advance);
                out.glyphs[first_glyph + count - 1].set_advance(unkerned);
            }
        }
        if kerning != 0 {
            out.adjust(first_glyph - 1, kerning, (0, 0));
        }
        start + out.glyphs.len() - first_glyph
    }

    /// Shapes the word at `start` and the space after it, if the pair table can, and returns where they end.
    fn shape_by_table(
        &mut self,
        face: &Face,
        text: &str,
        start: usize,
        base: usize,
        out: &mut ShaperOutput,
    ) -> Option<usize> {
        let pairs = self.pairs.as_mut()?;
        let space_advance = self.backend.space.1;
        let mut plain = |first, second| {
            let mut pair = pairs.get(first, second);
            if matches!(pair, CharacterPair::Unknown) {
                pair = self.backend.learn(face, pairs, first, second);
            }
            if let CharacterPair::Plain { glyph, advance } = pair { Some((glyph, i32::from(advance))) } else { None }
        };
        let mut chars = text[start..].chars().map(|c| if c == END { '\u{1}' } else { c });
        let mut current = chars.next()?;
        let kerning = if start > 0 { plain(' ', current)?.1 - space_advance } else { 0 };
        let first_glyph = out.glyphs.len();
        let mut at = start;
        while current != END {
            let next = if current == ' ' { END } else { chars.next().unwrap_or(END) };
            let Some((glyph, advance)) = plain(current, next) else {
                out.glyphs.truncate(first_glyph);
                return None;
            };
            out.glyphs.push(Glyph::new(glyph, (base + at) as u32, out.length(advance)));
            at += current.len_utf8();
            current = next;
        }
        if kerning != 0 {
            out.adjust(first_glyph - 1, kerning, (0, 0));
        }
        Some(at)
    }

    /// Shapes a word and the space after it, together with the space before it, which it may kern against. Returns
    /// false if the font joins that space to the word.
    fn shape_word(&mut self, face: &Face, text: &str, word: Range<usize>, base: usize, out: &mut ShaperOutput) -> bool {
        let from = word.start.saturating_sub(1);
        let framed = &text[from..word.end];
        let space = self.backend.space;
        let raw = if framed.len() > LONGEST_CACHED_WORD {
            self.backend.shape(face, "", framed, "")
        } else if let Some(range) = self.words.get(framed) {
            &self.cached[range.clone()]
        } else {
            if self.cached.len() > MOST_CACHED_GLYPHS {
                self.cached.clear();
                self.words.clear();
            }
            let raw = self.backend.shape(face, "", framed, "");
            self.words.insert(framed.into(), self.cached.len()..self.cached.len() + raw.len());
            self.cached.extend_from_slice(raw);
            raw
        };
        match raw {
            _ if word.start == 0 => out.extend(base, raw),
            [before, rest @ ..] if before.id == space.0 && rest.first().is_some_and(|first| first.cluster > 0) => {
                out.adjust(out.glyphs.len().saturating_sub(1), before.advance - space.1, before.offset);
                out.extend(base + from, rest);
            }
            _ => return false,
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::font::tests::{request, resolve};

    #[test]
    fn liberation_is_shaped_by_table() {
        let chain = resolve(Vec::new(), &request(&["Times"]));
        let face = chain.primary().face();
        assert!(PairTable::new(face, &[]).unwrap().is_plain(face, 'a'));
    }

    fn quick_and_whole(shaper: &mut Shaper, face: &Face, text: &str) -> (Vec<Glyph>, Vec<Glyph>) {
        let (mut quick, mut whole) = (Vec::new(), Vec::new());
        shaper.shape(face, text, 0..text.len(), &mut ShaperOutput::new(&mut quick, 0.013));
        ShaperOutput::new(&mut whole, 0.013).extend(0, shaper.backend.shape(face, "", text, ""));
        (quick, whole)
    }

    fn latin_shaper(face: &Face) -> Shaper {
        let (script, direction) = (Script::Latin, Direction::LeftToRight);
        Shaper::new(ShaperKey { face: 0, script, direction, capitals: false, features: Vec::new() }, None, face)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]
        #[test]
        fn a_font_that_looks_across_spaces_is_shaped_as_a_whole(text in "[1x ]{0,6}1 x 1[1x ]{0,6}") {
            let face = &Face::parse_file(&Arc::from(&include_bytes!("../../tests/fonts/spaces.woff2")[..])).unwrap()[0];
            let (quick, whole) = quick_and_whole(&mut latin_shaper(face), face, &text);
            prop_assert_eq!(quick, whole);
        }

        #[test]
        fn tables_and_cached_words_give_what_shaping_the_whole_gives(
            texts in prop::collection::vec("[AVTYfio1.é’    \u{301}\u{ad}\u{2e5}\0\n]{1,24}", 8),
            family in prop::sample::select(&["Times", "Arial"]),
        ) {
            let chain = resolve(Vec::new(), &request(&[family]));
            let face = chain.primary().face();
            let mut shaper = latin_shaper(face);
            for text in &texts {
                let (quick, whole) = quick_and_whole(&mut shaper, face, text);
                prop_assert_eq!(quick, whole, "{:?}", text);
            }
        }
    }
}

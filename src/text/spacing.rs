//! Where room may be added between characters: justification (CSS Text 3 §6.4), and the thin spaces beside ideographs
//! (CSS Text 4 §8.4).

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};
use unicode_width::UnicodeWidthChar;

use super::glyph::Opportunity;
use super::{GlyphRun, beyond_ascii};
use crate::geom::Px;

/// Where justification adds room, besides after word separators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spreading {
    Words,
    /// Beside the characters of scripts that have no spaces between their words.
    Unspaced,
    Characters,
}

impl Spreading {
    /// Whether room may go between two neighbouring clusters, given by their first characters.
    pub(super) fn parts(self, before: char, after: Option<char>) -> bool {
        match self {
            Spreading::Words => false,
            // A pair of these is one long mark.
            _ if matches!(before, '—' | '―' | '…' | '‥') && after == Some(before) => false,
            Spreading::Unspaced => is_unspaced(before) || after.is_some_and(is_unspaced),
            Spreading::Characters => !(is_cursive(before) && after.is_some_and(is_cursive)),
        }
    }
}

/// Han, kana and their punctuation.
pub fn is_cjk(c: char) -> bool {
    matches!(c, '\u{2e80}'..='\u{312f}' | '\u{3190}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{fe30}'..='\u{fe4f}'
        | '\u{ff00}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

/// Those, and Thai, Lao, Burmese, Khmer and the Tai scripts.
fn is_unspaced(c: char) -> bool {
    c >= '\u{e00}'
        && (is_cjk(c)
            || matches!(c, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}'
                | '\u{1950}'..='\u{19ff}' | '\u{1a20}'..='\u{1aaf}' | '\u{aa60}'..='\u{aadf}'))
}

/// Whether room after it would pull joined letters apart (CSS Text 3 §8.2.1).
pub fn is_cursive(c: char) -> bool {
    use Script::*;
    c >= '\u{600}'
        && (c == 'ـ' || matches!(c.script(), Arabic | Hanifi_Rohingya | Mandaic | Mongolian | Nko | Phags_Pa | Syriac))
}

/// The places in a run where justification may add room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Opportunities {
    pub count: i64,
    /// How many of those are after its last letter, and so are of no use at the end of a line.
    pub trailing: i64,
}

impl GlyphRun {
    /// Makes the run ready to be spread, and counts the places.
    pub fn opportunities(&mut self, spreading: Spreading) -> Opportunities {
        let text = self.text();
        let after = self.shaped.text.get(self.text.end as usize..).and_then(|rest| rest.chars().next());
        let spaces = (text.len() - text.trim_end_matches(' ').len()) as i64;
        let needs_clusters = |c| c == '\u{a0}' || is_unspaced(c);
        if spreading != Spreading::Characters
            && !self.is_upright()
            && !beyond_ascii(text).chain(after).any(needs_clusters)
        {
            return Opportunities { count: text.bytes().filter(|&byte| byte == b' ').count() as i64, trailing: spaces };
        }
        self.spreading = spreading;
        let glyphs = self.glyphs();
        let at = |index| self.opportunity_after(glyphs, index);
        let last_letter = glyphs.len().checked_sub(1 + spaces as usize);
        Opportunities {
            count: (0..glyphs.len()).filter_map(at).count() as i64,
            trailing: match self.orientation {
                super::GlyphOrientation::Combined(_) => glyphs.len().checked_sub(1).and_then(at).is_some().into(),
                _ => spaces + i64::from(last_letter.and_then(at) == Some(Opportunity::Cluster)),
            },
        }
    }

    /// Puts `gap` at each of the places that were counted.
    pub fn spread(&mut self, gap: Px) {
        self.word_gap = gap;
        self.cluster_gap = if self.spreading == Spreading::Words { Px::ZERO } else { gap };
    }
}

/// A character as `text-autospace` sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AutospaceClass {
    Ideograph,
    Letter,
    Numeral,
    Other,
}

impl AutospaceClass {
    pub fn of(c: char) -> AutospaceClass {
        let is_narrow = c.width() != Some(2);
        match c.general_category_group() {
            GeneralCategoryGroup::Punctuation => AutospaceClass::Other,
            _ if matches!(c, '\u{3041}'..='\u{30ff}' | '\u{31c0}'..='\u{31ff}') || c.script() == Script::Han => {
                AutospaceClass::Ideograph
            }
            GeneralCategoryGroup::Letter | GeneralCategoryGroup::Mark if is_narrow && !is_cjk(c) => {
                AutospaceClass::Letter
            }
            _ if is_narrow && c.general_category() == GeneralCategory::DecimalNumber => AutospaceClass::Numeral,
            _ => AutospaceClass::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_without_spaces_are_spread_and_cursive_ones_never() {
        assert!(Spreading::Unspaced.parts('ก', Some('ข')) && Spreading::Unspaced.parts('a', Some('日')));
        assert!(!Spreading::Unspaced.parts('a', Some('b')) && Spreading::Characters.parts('a', Some('b')));
        assert!(!Spreading::Characters.parts('ب', Some('ا')) && !Spreading::Characters.parts('…', Some('…')));
    }

    #[test]
    fn full_width_letters_and_punctuation_get_no_thin_space() {
        use AutospaceClass::*;
        assert_eq!(
            ['語', 'ー', 'é', '7', 'Ａ', '。', '한'].map(AutospaceClass::of),
            [Ideograph, Ideograph, Letter, Numeral, Other, Other, Other]
        );
    }
}

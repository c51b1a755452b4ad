//! The changes of `text-transform`, by the rules of the text's language (CSS Text 3 §2.1).

use icu_casemap::CaseMapper;
use icu_casemap::options::{LeadingAdjustment, TitlecaseOptions, TrailingCase};
use icu_locale_core::LanguageIdentifier;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

/// Only the first subtag bears on case.
fn language(lang: &str) -> LanguageIdentifier {
    lang.split('-').next().and_then(|first| first.parse().ok()).unwrap_or(LanguageIdentifier::UNKNOWN)
}

/// Whether the text needs no more than ASCII's rules.
fn is_plain(text: &str, lang: &str) -> bool {
    text.is_ascii() && !lang.starts_with("tr") && !lang.starts_with("az")
}

pub fn uppercase(text: &str, lang: &str) -> String {
    if is_plain(text, lang) {
        return text.to_ascii_uppercase();
    }
    let capitals = CaseMapper::new().uppercase_to_string(text, &language(lang));
    // Georgian has capitals in Unicode, but not in running text or in most fonts.
    let georgian = |c: char| match c {
        '\u{1c90}'..='\u{1cbf}' if !text.contains(c) => char::from_u32(u32::from(c) - 0x1c90 + 0x10d0).unwrap_or(c),
        _ => c,
    };
    capitals.chars().map(georgian).collect()
}

pub fn lowercase(text: &str, lang: &str) -> String {
    if is_plain(text, lang) {
        return text.to_ascii_lowercase();
    }
    CaseMapper::new().lowercase_to_string(text, &language(lang)).into_owned()
}

/// Puts the first letter of each word in title case. A word may have begun in the text `before`.
pub fn capitalize(text: &str, before: &str, lang: &str) -> String {
    let is_inner = |c: char| {
        matches!(c, '\'' | '’' | '\u{ad}' | '_' | '·' | '\u{200c}' | '\u{200d}')
            || (!c.is_ascii() && c.general_category_group() == GeneralCategoryGroup::Mark)
    };
    let mut options = TitlecaseOptions::default();
    options.trailing_case = Some(TrailingCase::Unchanged);
    options.leading_adjustment = Some(LeadingAdjustment::None);
    let mapper = CaseMapper::new();
    let language = language(lang);
    let mut in_word = before.chars().rev().take(8).find(|&c| !is_inner(c)).is_some_and(char::is_alphanumeric);
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if in_word || !c.is_alphabetic() {
            out.push(c);
        } else {
            // Dutch has "IJ", so the mapper needs the letters that follow.
            length = rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len());
            out += &mapper.titlecase_segment_with_only_case_data_to_string(&rest[..length], &language, options);
        }
        in_word = if is_inner(c) { in_word } else { c.is_alphanumeric() };
        rest = &rest[length..];
    }
    out
}

/// The full-width form of a character. That of a space is the caller's choice, as only preserved spaces have one.
pub fn full_width(c: char) -> char {
    const KATAKANA: &str = "。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン\u{3099}\u{309a}";
    match c {
        '!'..='~' => char::from_u32(u32::from(c) + 0xfee0),
        '\u{ff61}'..='\u{ff9f}' => KATAKANA.chars().nth(c as usize - 0xff61),
        _ => translate(c, "¢£¬¯¦¥₩⦅⦆", "￠￡￢￣￤￥￦｟｠"),
    }
    .unwrap_or(c)
}

/// Small kana at their full size, as ruby has them (appendix G).
pub fn full_size_kana(c: char) -> char {
    const SMALL: &str =
        "ぁぃぅぇぉゕゖっゃゅょゎァィゥェォヵㇰヶㇱㇲッㇳㇴㇵㇶㇷㇸㇹㇺャュョㇻㇼㇽㇾㇿヮｧｨｩｪｫｯｬｭｮ𛄲𛅐𛅑𛅒𛅕𛅤𛅥𛅦𛅧";
    const FULL: &str =
        "あいうえおかけつやゆよわアイウエオカクケシスツトヌハヒフヘホムヤユヨラリルレロワｱｲｳｴｵﾂﾔﾕﾖこゐゑをコヰヱヲン";
    translate(c, SMALL, FULL).unwrap_or(c)
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn greek_capitals_lose_their_accents_but_keep_vowels_apart() {
        assert_eq!(uppercase("Τιμολόγιο Μάιος", "el-gr"), "ΤΙΜΟΛΟΓΙΟ ΜΑΪΟΣ");
        assert_eq!(uppercase("ό", "en"), "Ό");
    }

    #[test]
    fn turkish_has_two_kinds_of_i() {
        assert_eq!([uppercase("iyi ırk", "tr"), lowercase("IŞIK İ", "tr")], ["İYİ IRK", "ışık i"]);
    }

    #[test]
    fn a_word_starts_with_its_title_case() {
        assert_eq!(capitalize("ijsland", "", "nl"), "IJsland");
        assert_eq!(capitalize("ijs ǆem ﬁn it's (mcDo) 1st", "", "en"), "Ijs ǅem Fin It's (McDo) 1st");
        assert_eq!(capitalize("ne two", "O", "en"), "ne Two");
    }

    #[test]
    fn kana_change_width_and_size() {
        assert_eq!(['A', 'ｱ', 'ﾝ', '¥'].map(full_width), ['Ａ', 'ア', 'ン', '￥']);
        assert_eq!(['ょ', 'ヮ', 'ｮ', 'よ'].map(full_size_kana), ['よ', 'ワ', 'ﾖ', 'よ']);
    }
}

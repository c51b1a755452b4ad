//! The order in which unnamed families are tried for a character that the named ones lack.

use unicode_script::{Script, UnicodeScript};

use super::{FontRequest, Generic};

/// Families that cover many scripts and symbols plainly.
const BROAD: [&str; 8] = [
    "dejavu sans",
    "noto sans",
    "noto sans symbols",
    "noto sans symbols2",
    "noto sans math",
    "segoe ui",
    "segoe ui symbol",
    "arial unicode ms",
];

/// What is wanted of a fallback family.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Preference {
    emoji: bool,
    serif: bool,
    /// Words of which the name should have one: those for the region whose forms of Han suit the language, or else the
    /// script's name.
    region: Option<&'static [&'static str]>,
    script: Script,
}

impl Preference {
    pub fn new(c: char, emoji: bool, request: &FontRequest) -> Preference {
        let region = region(c, request.lang.as_deref().unwrap_or(""));
        Preference {
            emoji,
            serif: matches!(request.generic(), Generic::Serif | Generic::Math),
            region,
            script: c.script(),
        }
    }

    /// Lower is better. `family` is in lower case.
    pub fn rank(&self, family: &str) -> impl Ord + use<> {
        let has = |word: &str| family.split(' ').any(|part| part.eq_ignore_ascii_case(word));
        let suits = self.region.unwrap_or(&[self.script.full_name()]).iter().any(|word| has(word));
        let is_serif = ["serif", "naskh", "mincho", "songti"].into_iter().any(has);
        let broad = BROAD.iter().position(|&name| name == family).unwrap_or(BROAD.len());
        (has("emoji") != self.emoji, !suits, broad, has("mono"), is_serif != self.serif, family.len())
    }
}

fn region(c: char, lang: &str) -> Option<&'static [&'static str]> {
    const JAPANESE: &[&str] = &["jp", "hiragino", "yu", "meiryo", "ipagothic", "ipamincho"];
    const KOREAN: &[&str] = &["kr", "malgun", "nanum"];
    let script = c.script();
    let is_punctuation = matches!(c, '\u{2e80}'..='\u{33ff}' | '\u{fe30}'..='\u{fe4f}' | '\u{ff00}'..='\u{ffef}');
    if !is_punctuation && !matches!(script, Script::Han | Script::Hiragana | Script::Katakana | Script::Hangul) {
        return None;
    }
    let has = |subtag: &str| lang.split('-').any(|part| part.eq_ignore_ascii_case(subtag));
    Some(match script {
        _ if has("ja") => JAPANESE,
        _ if has("ko") => KOREAN,
        _ if has("zh") && has("hk") => &["hk"],
        _ if has("zh") && (has("hant") || has("tw")) => &["tc", "jhenghei"],
        Script::Hiragana | Script::Katakana if !has("zh") => JAPANESE,
        Script::Hangul => KOREAN,
        _ => &["sc", "yahei"],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(c: char, emoji: bool, lang: &str) -> &'static str {
        let preference = Preference::new(c, emoji, &FontRequest { lang: Some(lang.into()), ..FontRequest::default() });
        [
            "dejavu sans",
            "noto color emoji",
            "noto sans cjk jp",
            "noto serif cjk jp",
            "noto serif cjk tc",
            "noto sans thai",
        ]
        .into_iter()
        .min_by_key(|family| preference.rank(family))
        .unwrap()
    }

    #[test]
    fn the_language_picks_the_forms_of_han() {
        assert_eq!(best('直', false, "ja"), "noto serif cjk jp");
        assert_eq!(best('直', false, "zh-Hant"), "noto serif cjk tc");
    }

    #[test]
    fn script_and_presentation_come_before_breadth() {
        assert_eq!(best('ก', false, "en"), "noto sans thai");
        assert_eq!(best('❤', true, "en"), "noto color emoji");
        assert_eq!(best('❤', false, "en"), "dejavu sans");
    }
}

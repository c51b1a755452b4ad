//! The quotation marks of each language, for `quotes: auto`. They follow Unicode's CLDR, but French has its spaces.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct QuotationMarks {
    pub open: &'static str,
    pub close: &'static str,
}

/// The outer pair and the inner one, with the tags that have them.
const MARKS: [([&str; 4], &str); 18] = [
    (["«", "»", "“", "”"], "ca el es it pt-pt pt-ao pt-mz ast eu fr-ca ti"),
    (["«", "»", "«", "»"], "hy br"),
    (["«\u{a0}", "\u{a0}»", "“", "”"], "fr"),
    (["«", "»", "‹", "›"], "am fa fr-ch rm gsw de-ch de-li it-ch"),
    (["«", "»", "„", "“"], "be ky ru uk"),
    (["«", "»", "‘", "’"], "nb nn no rw"),
    (["„", "“", "‚", "‘"], "cs de dsb hr hsb is lb mk sk sl"),
    (["„", "“", "„", "“"], "bg et lt"),
    (["„", "“", "«", "»"], "ka"),
    (["„", "”", "‘", "’"], "bs"),
    (["„", "”", "’", "’"], "sr"),
    (["„", "”", "«", "»"], "pl ro"),
    (["„", "”", "»", "«"], "hu"),
    (["”", "”", "’", "’"], "fi he sv"),
    (["”", "“", "’", "‘"], "ar ur"),
    (["‘", "’", "‘", "’"], "nl"),
    (["“", "”", "’", "‘"], "uz"),
    (["「", "」", "『", "』"], "ja yue zh-hant zh-hk zh-mo zh-tw"),
];

const DEFAULT: [&str; 4] = ["“", "”", "‘", "’"];

/// The marks of a quotation that is inside `depth` others. `lang` is in lower case.
pub fn quotation_marks(lang: &str, depth: usize) -> QuotationMarks {
    let mut tags = std::iter::successors(Some(lang), |tag| Some(tag.rsplit_once('-')?.0));
    let listed = |tag: &str| MARKS.iter().find(|(_, tags)| tags.split(' ').any(|known| known == tag));
    let marks = tags.find_map(listed).map_or(DEFAULT, |(marks, _)| *marks);
    let first = depth.min(1) * 2;
    QuotationMarks { open: marks[first], close: marks[first + 1] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_listed_part_of_a_tag_decides() {
        let open = |lang, depth| quotation_marks(lang, depth).open;
        assert_eq!([open("de-at", 0), open("de-at", 1), open("de-at", 5)], ["„", "‚", "‚"]);
        assert_eq!([open("zh-hant-tw", 0), open("zh-hans", 0), open("", 0)], ["「", "“", "“"]);
    }
}

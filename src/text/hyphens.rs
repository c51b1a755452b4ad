//! Where a word may be hyphenated.

use hypher::Lang;

/// No word is longer. The patterns take time for each letter, so longer strings are left whole.
const LONGEST_WORD: usize = 128;

/// The byte offsets in `word` where a hyphen may go, or None if there are no patterns for `lang`, a BCP 47 tag.
///
/// `before` and `after` are the fewest characters on each side of the hyphen. None leaves them to the language.
pub fn hyphenate(word: &str, lang: &str, before: Option<usize>, after: Option<usize>) -> Option<Vec<usize>> {
    let code = match lang.split(['-', '_']).next()?.as_bytes() {
        &[first, second] => [first.to_ascii_lowercase(), second.to_ascii_lowercase()],
        _ => return None,
    };
    let lang = Lang::from_iso(code)?;
    if word.len() > LONGEST_WORD {
        return Some(Vec::new());
    }
    let (before, after) = (before.unwrap_or(lang.bounds().0), after.unwrap_or(lang.bounds().1));
    let ends = hypher::hyphenate_bounded(word, lang, before, after).scan(0, |end, syllable| {
        *end += syllable.len();
        Some(*end)
    });
    Some(ends.filter(|&end| end < word.len()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_divide_by_their_language() {
        assert_eq!(hyphenate("Silbentrennung", "de-CH", None, None), Some(vec![3, 6, 10]));
        assert_eq!(hyphenate("Silbentrennung", "de", Some(4), Some(5)), Some(vec![6]));
        assert_eq!(hyphenate("word", "tlh", None, None), None);
    }
}

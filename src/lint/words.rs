//! Words that must stay whole. A fix that breaks one is worse than the fault.

use std::collections::BTreeMap;

use unicode_script::{Script, UnicodeScript};

use super::remedy::Remedy;
use crate::dom::{Dom, NodeId};
use crate::fragment::{LineFragment, Source};

/// A longer run of characters is an address or a name in code, which may be broken anywhere but in a number.
const SHORT: usize = 16;
/// A longer run of digits is a key or a checksum.
const LONGEST_NUMBER: usize = 24;

/// Whether its script puts spaces between words.
fn is_in_word(c: char) -> bool {
    use Script::*;
    c.is_alphanumeric() && !matches!(c.script(), Han | Hiragana | Katakana | Hangul | Thai | Lao | Khmer | Myanmar)
}

fn is_in_number(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '.' | ',')
}

/// The number or the short word that a line ends in the middle of, without a hyphen.
pub fn split_word(line: &LineFragment) -> Option<String> {
    let last = *line.texts().last()?;
    if last.inserted.is_some() {
        return None;
    }
    let (before, after) = last.run.shaped.text.split_at_checked(last.run.text.end as usize)?;
    let around = |belongs: fn(char) -> bool| {
        let start = before.chars().rev().take(LONGEST_NUMBER + 1).take_while(|&c| belongs(c)).collect::<Vec<_>>();
        let end = after.chars().take(LONGEST_NUMBER + 1).take_while(|&c| belongs(c)).collect::<String>();
        (!start.is_empty() && !end.is_empty()).then(|| start.into_iter().rev().collect::<String>() + &end)
    };
    let number = around(is_in_number).filter(|number| number.len() <= LONGEST_NUMBER);
    let word = || around(is_in_word).and(around(|c| !c.is_whitespace())).filter(|word| word.chars().count() <= SHORT);
    number.or_else(word)
}

#[derive(Default)]
struct ColumnWords {
    has_long_word: bool,
    longest_short_word: usize,
}

/// Lets only the columns that hold long words break anywhere, and keeps them wide enough for their short ones.
pub fn break_long_columns(table: Source, dom: &Dom) -> Option<Remedy> {
    let is_cell = |node: &NodeId| dom.is_html(*node, "td") || dom.is_html(*node, "th");
    let mut columns: BTreeMap<usize, ColumnWords> = BTreeMap::new();
    for row in dom.descendants(table.node).filter(|&node| dom.is_html(node, "tr")) {
        for (index, cell) in dom.children(row).filter(is_cell).enumerate() {
            let column = columns.entry(index + 1).or_default();
            for length in dom.text_content(cell).split_whitespace().map(|word| word.chars().count()) {
                if length > SHORT {
                    column.has_long_word = true;
                } else {
                    column.longest_short_word = column.longest_short_word.max(length);
                }
            }
        }
    }
    let rules = columns.into_iter().filter(|(_, column)| column.has_long_word).map(|(number, column)| {
        let declarations = format!("overflow-wrap: anywhere; min-width: {}ch", column.longest_short_word.max(6) + 1);
        Remedy::within(table, format!("td:nth-child({number})"), declarations)
    });
    rules.reduce(Remedy::and)
}

//! A summary for a pull request, in GitHub's Markdown.

use super::{Accepting, groups, tally};
use crate::check::checked::{CheckStatus, Checked};
use crate::diagnostic::count;
use crate::markup::printable;

/// A comment holds 65,536 characters.
const MOST_BYTES: usize = 50_000;
const MOST_FILES: usize = 5;

pub fn markdown(results: &[Checked], accept: Accepting) -> String {
    let mut entries = Vec::new();
    for group in groups(results) {
        let mut entry = format!("- {}\n", sentence(&group.summary));
        for &member in group.members.iter().take(MOST_FILES) {
            let own = group.particulars(member, results);
            let own = if own.is_empty() { own } else { format!(": {}", sentence(&own)) };
            entry += &format!("  - {}{own}\n", code(&results[member.0].file));
        }
        let left = group.members.len().saturating_sub(MOST_FILES);
        entry.extend((left > 0).then(|| format!("  - and {}\n", count(left, "more document"))));
        entries.push(entry);
    }
    for checked in results.iter().filter(|checked| !matches!(checked.status, CheckStatus::Same | CheckStatus::Changed))
    {
        let why = sentence(&checked.explanation().join("; "));
        entries.push(format!("- **{}** {}: {why}\n", checked.status.name(), code(&checked.file)));
    }

    let mut text = format!("### Reglet: {}\n\n", tally(results));
    let mut entries = entries.into_iter();
    while let Some(entry) = entries.next() {
        if text.len() + entry.len() > MOST_BYTES {
            text += &format!("- and {} more\n", entries.len() + 1);
            break;
        }
        text += &entry;
    }
    if results.iter().all(|checked| checked.status == CheckStatus::Same) {
        text += "Nothing has changed.\n";
    }
    if results.iter().any(Checked::can_be_accepted)
        && let Some(command) = accept(&[])
    {
        text += &format!("\nTo accept: {}\n", code(&command));
    }
    text
}

/// A code span, whose fence is longer than any row of backticks in it (CommonMark §6.1).
fn code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", printable(text))
}

/// A cause starts with its element between backticks. The rest may hold a document's text, which must not become markup, a
/// link or a mention, so a word that could is code.
fn sentence(text: &str) -> String {
    let (element, rest) = text.strip_prefix('`').and_then(|rest| rest.split_once('`')).unwrap_or(("", text));
    let word = |word: &str| {
        let core = word.trim_end_matches([',', ';', ':']);
        let is_plain =
            core.chars().all(|c| c.is_alphanumeric() || "\"'.,%()…".contains(c) || c == '-' && core.len() > 1);
        let is_list_mark =
            core.ends_with(['.', ')']) && core[..core.len() - 1].bytes().all(|byte| byte.is_ascii_digit());
        if is_plain && !is_list_mark && !core.contains("www.") { word.into() } else { code(core) + &word[core.len()..] }
    };
    let rest: Vec<String> = rest.split(' ').map(word).collect();
    if element.is_empty() { rest.join(" ") } else { code(element) + &rest.join(" ") }
}

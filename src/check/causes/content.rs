//! Words that changed, and boxes that came or went.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Cause, CauseFindings, MOST_DETAILS, NO_MARKS, Standing};
use crate::check::align::differences;
use crate::check::snapshot::{BlockRole, PageRect, SnapshotBlock, SnapshotRun};
use crate::css::LonghandId;
use crate::css::declaration::excerpt;

#[derive(Default)]
pub struct ContentMemory {
    last: Option<Siblings>,
    /// What the new version's page margins say.
    margins: Option<FxHashSet<String>>,
}

/// Boxes that came or went one after another, which are one finding.
struct Siblings {
    /// The side, the parent, and the index that the next one would have.
    next: (usize, Option<usize>, usize),
    finding: usize,
    /// What is said of the first.
    what: String,
    count: usize,
}

pub fn quote(text: &str) -> String {
    // What cannot be seen is spelled out, or a cause would read `"a b", was "a b"`.
    let is_unseen = |c: char| {
        c != ' ' && c.is_whitespace() || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
    };
    let spelled = |c: char| if is_unseen(c) { format!("<U+{:04X}>", u32::from(c)) } else { c.into() };
    format!("\"{}\"", excerpt(&text.chars().map(spelled).collect::<String>()))
}

/// Whether a counter could have made the text.
fn is_number(text: &str) -> bool {
    let letters: String = text.chars().filter(|c| c.is_alphabetic()).collect();
    letters.chars().count() <= 2 || letters.chars().all(|c| "ivxlcdm".contains(c.to_ascii_lowercase()))
}

/// Words that stand in the place of others.
pub struct WordChange {
    /// Their places among the old words and the new.
    pub ranges: [Range<usize>; 2],
    pub was: String,
    pub is: String,
    /// As in `"very" inserted after "has"`.
    pub told: String,
    /// The same without what is around the change, which differs from document to document.
    pub bare: String,
}

fn words(text: &str) -> Vec<&str> {
    text.split(' ').filter(|word| !word.is_empty()).collect()
}

/// `texts` are the old and the new.
pub fn word_changes(texts: [&str; 2]) -> Vec<WordChange> {
    let [old, new] = texts.map(words);
    let tell = |(was, is): (&str, &str), context: &str| match (was, is) {
        ("", is) => format!("{} inserted{context}", quote(is)),
        (was, "") => format!("{} removed{context}", quote(was)),
        (was, is) => format!("{}, was {}", quote(is), quote(was)),
    };
    let change = |(removed, added): (Range<usize>, Range<usize>)| {
        let (was, is) = (old[removed.clone()].join(" "), new[added.clone()].join(" "));
        let context = added.start.checked_sub(1).map(|last| format!(" after {}", quote(new[last]))).unwrap_or_default();
        let (told, bare) = (tell(without_common_start(&was, &is), &context), tell(without_common_word(&was, &is), ""));
        WordChange { ranges: [removed, added], was, is, told, bare }
    };
    differences(old.iter(), new.iter()).into_iter().map(change).collect()
}

impl CauseFindings<'_> {
    /// `texts` are those of the `old` block and of the `new`.
    pub fn text(&mut self, old: usize, new: usize, texts: [&str; 2]) {
        let snapshot = self.gauge.new;
        let (before, after) = (&self.gauge.old.blocks[old], &snapshot.blocks[new]);
        let words = texts.map(words);
        for WordChange { ranges: [removed, added], was, is, told, bare } in
            word_changes(texts).into_iter().take(MOST_DETAILS)
        {
            let (old_run, new_run) =
                (locate(before, &words[0][..removed.start]), locate(after, &words[1][..added.start]));
            let run = if is.is_empty() { None } else { new_run.map(|(_, run)| run) };
            let (style, source) = run.map_or((after.style, after.origin.source), |run| (run.style, run.origin.source));
            let style = &snapshot.styles[style];
            let own_label = snapshot.styles[after.style].label.trim_matches(['(', ')']);
            let label = match self.with_id(&style.label, source) {
                _ if style.label.trim_matches(['(', ')']) == own_label => snapshot.label(new),
                label if label.contains('#') => label,
                label => format!("{} {label}", snapshot.label(new)),
            };
            let has_changed =
                |id| old_run.is_some_and(|(_, run)| self.gauge.old.styles[run.style].get(id) != style.get(id));
            let is_restyled = was.to_lowercase() == is.to_lowercase() && has_changed(LonghandId::TextTransform)
                || style.label.ends_with("::marker") && has_changed(LonghandId::ListStyleType);
            let is_count = is_number(&was) && is_number(&is)
                || was.replace(char::is_numeric, "") == is.replace(char::is_numeric, "");
            let standing = match after.role {
                BlockRole::Repeated => Standing::Echo,
                _ if is_restyled => Standing::Echo,
                BlockRole::Margin if is_count || self.is_in_a_margin(texts[0]) => Standing::AfterReflow,
                _ if is_count && style.is_generated() => Standing::AfterReflow,
                _ => Standing::Own,
            };
            let cause = Cause {
                broader: vec![format!("`{}`: {bare}", style.label.trim_matches(['(', ')']))],
                in_rows: Some(format!("`{label}`: its text has changed")),
                ..self.about(&label, &told, source)
            };
            let [old_frame, new_frame] = [old_run, new_run].map(|run| run.map(|(frame, _)| frame));
            self.add(standing, true, cause, [old_frame.as_slice(), new_frame.as_slice()]);
        }
    }

    fn is_in_a_margin(&mut self, text: &str) -> bool {
        let texts = || {
            self.gauge
                .new
                .blocks
                .iter()
                .filter(|block| block.role == BlockRole::Margin)
                .map(SnapshotBlock::text)
                .collect()
        };
        self.content.margins.get_or_insert_with(texts).contains(text)
    }

    /// `blocks` are the one at `index` and those inside it that came or went with it. `side` is 0 for the old version.
    pub fn unpaired(&mut self, side: usize, index: usize, blocks: &[SnapshotBlock], is_seen: bool) {
        let snapshot = [self.gauge.old, self.gauge.new][side];
        let block = &blocks[0];
        let mut marks = NO_MARKS;
        let next = (side, block.parent, index + blocks.len());
        marks[side] = &block.frames;
        let standing = match block.role {
            _ if !is_seen => Standing::Spacer,
            BlockRole::Flow if !snapshot.styles[block.style].label.ends_with("::marker") => Standing::Own,
            BlockRole::Flow | BlockRole::Margin => Standing::AfterReflow,
            BlockRole::Inline | BlockRole::Repeated => Standing::Echo,
        };
        if let Some(last) = self
            .content
            .last
            .as_mut()
            .filter(|last| last.next == (side, block.parent, index) && standing == Standing::Own)
        {
            self.found[last.finding].cause.what = format!("{}, with {} more after it", last.what, last.count);
            last.next = next;
            last.count += 1;
            let finding = last.finding;
            return self.mark(finding, marks);
        }
        let text = if blocks.len() == 1 { block.text() } else { snapshot.excerpt(index) };
        let label = snapshot.label(index);
        let fate = ["removed", "inserted"][side];
        let what = match block.role {
            BlockRole::Inline => {
                ["no longer has a background or border", "has a new background or border"][side].into()
            }
            _ if text.is_empty() => fate.into(),
            _ => format!("{fate} {}", quote(&text)),
        };
        let source = if side == 1 { block.origin.source } else { None };
        let cause = self.about(&label, &what, source);
        let cause = Cause { in_rows: Some(format!("`{label}`: {fate}")), ..cause };
        let what = cause.what.clone();
        let finding = self.add(standing, is_seen, cause, marks);
        self.content.last = (standing == Standing::Own).then_some(Siblings { next, finding, what, count: 1 });
    }
}

/// The line on which the word after the words `before` stands, and the run in which it starts.
fn locate<'a>(block: &'a SnapshotBlock, before: &[&str]) -> Option<(PageRect, &'a SnapshotRun)> {
    let seen = |text: &str| text.chars().filter(|&c| !c.is_ascii_whitespace() && c != '▒').count();
    let mut before: usize = before.iter().map(|word| seen(word)).sum();
    let runs = || block.runs().filter(|(_, run)| !run.origin.is_ignored);
    for (line, run) in runs() {
        match before.checked_sub(seen(&run.text)) {
            Some(rest) => before = rest,
            None => return Some((line.frame(), run)),
        }
    }
    runs().next_back().map(|(line, run)| (line.frame(), run))
}

/// Of `Ada,` and `Ada!` only the marks have changed. The word before them may be a row's own.
fn without_common_word<'a>(was: &'a str, is: &'a str) -> (&'a str, &'a str) {
    let [old_rest, new_rest] = [was, is].map(|text| text.trim_start_matches(char::is_alphanumeric));
    let has_same_word = was[..was.len() - old_rest.len()] == is[..is.len() - new_rest.len()];
    let is_marks = |rest: &str| !rest.contains(char::is_alphanumeric);
    if has_same_word && is_marks(old_rest) && is_marks(new_rest) {
        (old_rest, new_rest)
    } else {
        without_common_start(was, is)
    }
}

/// Text without spaces is one long word, of which only the part from shortly before the change is worth quoting.
fn without_common_start<'a>(was: &'a str, is: &'a str) -> (&'a str, &'a str) {
    let common: Vec<_> =
        was.char_indices().zip(is.chars()).take_while(|((_, a), b)| a == b).map(|((at, _), _)| at).collect();
    let start = if common.len() > 40 { common[common.len() - 10] } else { 0 };
    (&was[start..], &is[start..])
}

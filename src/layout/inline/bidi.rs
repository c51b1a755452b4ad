//! Embedding levels (CSS Writing Modes 3 §2.4, UAX #9), and the order of a line's pieces.

use unicode_bidi::{BidiInfo, Level};

use super::collect::Collected;
use super::paragraph::{ParagraphItem, ParagraphItemKind, ROOT};
use crate::style::{ComputedStyle, UnicodeBidi};
use crate::text::beyond_ascii;

/// The control characters that an inline box stands for, at its start and at its end (§2.4.2).
fn controls(style: &ComputedStyle) -> (&'static str, &'static str) {
    let pick = |ltr, rtl| if style.is_rtl() { rtl } else { ltr };
    match style.unicode_bidi() {
        UnicodeBidi::Normal => ("", ""),
        UnicodeBidi::Embed => (pick("\u{202a}", "\u{202b}"), "\u{202c}"),
        UnicodeBidi::Isolate => (pick("\u{2066}", "\u{2067}"), "\u{2069}"),
        UnicodeBidi::BidiOverride => (pick("\u{202d}", "\u{202e}"), "\u{202c}"),
        UnicodeBidi::IsolateOverride => (pick("\u{2068}\u{202d}", "\u{2068}\u{202e}"), "\u{202c}\u{2069}"),
        UnicodeBidi::Plaintext => ("\u{2068}", "\u{2069}"),
    }
}

fn may_run_right_to_left(paragraph: &Collected) -> bool {
    let is_rtl = |c| {
        matches!(c, '\u{590}'..='\u{8ff}' | '\u{200f}' | '\u{202b}' | '\u{202e}' | '\u{2067}' | '\u{fb1d}'..='\u{fdff}'
            | '\u{fe70}'..='\u{fefc}' | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
    };
    paragraph.style.is_rtl()
        || paragraph.items.iter().any(|item| matches!(item.kind, ParagraphItemKind::Open(_)) && item.style.is_rtl())
        || beyond_ascii(&paragraph.text).any(is_rtl)
}

/// Gives each item a level, and splits text where the level changes. Under `plaintext`, gives each bidi paragraph's
/// start and direction.
pub fn resolve(paragraph: &mut Collected) -> Vec<(u32, bool)> {
    if !may_run_right_to_left(paragraph) {
        return Vec::new();
    }
    paragraph.features.bidi = true;
    let style = paragraph.style;
    let (marked, starts) = with_controls(paragraph);
    let base = if style.is_rtl() { Level::rtl() } else { Level::ltr() };
    let info = BidiInfo::new(&marked, (style.unicode_bidi() != UnicodeBidi::Plaintext).then_some(base));

    let mut items: Vec<ParagraphItem> = Vec::with_capacity(paragraph.items.len());
    let mut directions = Vec::new();
    let mut moved = Vec::with_capacity(paragraph.items.len());
    for (mut item, start) in std::mem::take(&mut paragraph.items).into_iter().zip(starts) {
        moved.push(items.len() as u32);
        item.parent = moved.get(item.parent as usize).copied().unwrap_or(ROOT);
        if style.unicode_bidi() == UnicodeBidi::Plaintext && !item.text.is_empty() {
            let around = info.paragraphs.partition_point(|paragraph| paragraph.range.end <= start);
            directions.extend(info.paragraphs.get(around).map(|paragraph| (item.text.start, paragraph.level.is_rtl())));
        }
        let levels = &info.levels[start..start + item.text.len()];
        if item.kind != ParagraphItemKind::Text {
            let neighbour =
                if matches!(item.kind, ParagraphItemKind::Close(_)) { start.saturating_sub(1) } else { start };
            item.level = info.levels.get(neighbour).unwrap_or(&base).number();
            items.push(item);
            continue;
        }
        let mut at = item.text.start;
        if item.style.is_upright() || item.is_combined() {
            items.push(ParagraphItem { level: levels.first().map_or(0, |level| level.number() & !1), ..item });
            continue;
        }
        for run in levels.chunk_by(PartialEq::eq) {
            items.push(ParagraphItem { level: run[0].number(), text: at..at + run.len() as u32, ..item.clone() });
            at += run.len() as u32;
        }
    }
    paragraph.items = items;
    directions
}

/// The text with the controls that its boxes stand for, and where each item starts in it.
fn with_controls(paragraph: &Collected) -> (String, Vec<usize>) {
    let overrides = matches!(paragraph.style.unicode_bidi(), UnicodeBidi::BidiOverride | UnicodeBidi::IsolateOverride);
    let outermost = match (overrides, paragraph.style.is_rtl()) {
        (false, _) => "",
        (true, false) => "\u{202d}",
        (true, true) => "\u{202e}",
    };
    let mut marked = String::from(outermost);
    let mut open = vec![outermost];
    let mut starts = Vec::with_capacity(paragraph.items.len());
    for item in &paragraph.items {
        starts.push(marked.len());
        match item.kind {
            // CSS Writing Modes 4 §5.1: upright characters are all left-to-right.
            ParagraphItemKind::Text if item.style.is_upright() => {
                marked.extend(std::iter::repeat_n('a', item.text.len()))
            }
            _ => marked.push_str(&paragraph.text[item.text.start as usize..item.text.end as usize]),
        }
        match item.kind {
            // Its static position is that of a neutral character.
            ParagraphItemKind::Positioned => marked.push(super::collect::OBJECT),
            ParagraphItemKind::Open(_) => {
                open.push(controls(item.style).0);
                marked.push_str(controls(item.style).0);
            }
            ParagraphItemKind::Close(_) => {
                open.pop();
                marked.push_str(controls(item.style).1);
            }
            // A forced break ends every embedding, so they are opened again.
            ParagraphItemKind::Newline | ParagraphItemKind::Break => marked.extend(open.iter().copied()),
            _ => {}
        }
    }
    (marked, starts)
}

/// Puts a line's pieces in visual order (UAX #9, L2).
pub fn reorder<T>(pieces: &mut [T], level: impl Fn(&T) -> u8) {
    for least in (1..=pieces.iter().map(&level).max().unwrap_or(0)).rev() {
        pieces.split_mut(|piece| level(piece) < least).for_each(<[T]>::reverse);
    }
}

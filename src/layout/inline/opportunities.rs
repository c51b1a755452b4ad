//! Where a paragraph's lines may end (CSS Text 3 §5).

use smallvec::SmallVec;

use super::measure::is_hanging_space;
use super::paragraph::{Cursor, Ending, LineStop, Paragraph, ParagraphItem, ParagraphItemKind};
use crate::geom::Px;
use crate::layout::context::LayoutContext;
use crate::style::{ComputedStyle, Hyphens, LineBreak, WhiteSpaceCollapse, WordBreak};
use crate::text::{self, BreakOptions, Glyph, Strictness, hyphenate, line_breaks};

const SOFT_HYPHEN: char = '\u{ad}';
const LONGEST_WORD: usize = 64;

fn options(style: &ComputedStyle) -> BreakOptions {
    let cjk_lang = matches!(style.lang().get(..2), Some("ja" | "zh"));
    BreakOptions {
        word_break: match style.word_break() {
            WordBreak::Normal | WordBreak::BreakWord => text::WordRule::Normal,
            WordBreak::BreakAll => text::WordRule::BreakAll,
            WordBreak::KeepAll => text::WordRule::KeepAll,
        },
        strictness: match style.line_break() {
            LineBreak::Auto | LineBreak::Normal => Strictness::Normal,
            LineBreak::Loose => Strictness::Loose,
            LineBreak::Strict => Strictness::Strict,
            LineBreak::Anywhere => Strictness::Anywhere,
        },
        cjk_lang,
    }
}

/// The opportunities of the whole text, under each set of options that is in use.
struct Segmentations<'t> {
    text: &'t str,
    found: SmallVec<[(BreakOptions, Vec<u32>); 1]>,
}

impl Segmentations<'_> {
    /// Those inside an item and at its end.
    fn of(&mut self, item: &ParagraphItem, style: &ComputedStyle) -> &[u32] {
        let options = options(style);
        let index = self.found.iter().position(|(known, _)| *known == options).unwrap_or_else(|| {
            let mut offsets = Vec::with_capacity(self.text.len() / 4);
            line_breaks(self.text, options, &mut offsets);
            self.found.push((options, offsets));
            self.found.len() - 1
        });
        within(&self.found[index].1, item)
    }
}

fn within<'o>(offsets: &'o [u32], item: &ParagraphItem) -> &'o [u32] {
    &offsets[offsets.partition_point(|&at| at <= item.text.start)..offsets.partition_point(|&at| at <= item.text.end)]
}

impl Paragraph<'_> {
    /// The place of a break after an item: boxes that end there stay on the line, and those that start there do not.
    pub(super) fn break_after(&self, index: usize) -> Cursor {
        let stays = |item: &&ParagraphItem| match item.kind {
            ParagraphItemKind::Close(_) => true,
            ParagraphItemKind::Float | ParagraphItemKind::Positioned => {
                !matches!(self.items[index].kind, ParagraphItemKind::Break | ParagraphItemKind::Newline)
            }
            _ => false,
        };
        let passed = self.items[index + 1..].iter().take_while(stays).count();
        Cursor { item: (index + 1 + passed) as u32, glyph: self.items[index].glyphs.end }
    }

    /// Whether the next item is more of the same combined text, in another font.
    fn continues_composition(&self, index: usize) -> bool {
        self.items[index].is_combined()
            && self.glyphs(&self.items[index].glyphs).last().is_some_and(|last| last.advance() == Px::ZERO)
    }

    /// The style of the innermost box around a place.
    fn style_at(&self, at: Cursor) -> &ComputedStyle {
        self.open_at(at).next().map_or(self.style, |open| open.style)
    }
}

impl LayoutContext<'_> {
    /// `added` holds the opportunities that the text itself does not give.
    pub(super) fn stops(&self, paragraph: &Paragraph, mut added: Vec<u32>) -> Vec<LineStop> {
        let text = &paragraph.shaped.text;
        // No line starts with the space that follows an opportunity.
        added.iter_mut().for_each(|at| {
            *at += text.as_bytes().iter().skip(*at as usize).take_while(|&&byte| byte == b' ').count() as u32
        });
        let mut segmentations = Segmentations { text, found: SmallVec::new() };
        let mut stops = Vec::with_capacity(text.len() / 5 + 1);
        let mut merged = Vec::new();
        for (index, item) in paragraph.items.iter().enumerate() {
            match item.kind {
                ParagraphItemKind::Break | ParagraphItemKind::Newline => {
                    stops.push(LineStop { at: paragraph.break_after(index), ending: Ending::Forced })
                }
                ParagraphItemKind::Text | ParagraphItemKind::Tab | ParagraphItemKind::Atomic => {
                    let style = paragraph.style_at(Cursor { item: index as u32, glyph: 0 });
                    let natural = segmentations.of(item, style);
                    let added = within(&added, item);
                    let is_plain = style.hyphens() != Hyphens::Auto
                        && style.white_space_collapse() != WhiteSpaceCollapse::BreakSpaces;
                    if added.is_empty() && is_plain {
                        add_stops(paragraph, index, natural.iter().map(|&at| (at, BreakCause::Text)), &mut stops);
                        continue;
                    }
                    merged.extend(
                        added
                            .iter()
                            .map(|&at| (at, BreakCause::Added))
                            .chain(natural.iter().map(|&at| (at, BreakCause::Text))),
                    );
                    self.find_more(text, item, &mut merged);
                    merged.sort_unstable();
                    merged.dedup_by_key(|(at, _)| *at);
                    add_stops(paragraph, index, merged.drain(..), &mut stops);
                }
                _ => {}
            }
        }
        if stops.last().is_none_or(|stop| stop.at != paragraph.end()) {
            stops.push(LineStop { at: paragraph.end(), ending: Ending::Forced });
        }
        stops
    }

    /// Adds the opportunities of `break-spaces` and of `hyphens: auto` (§5.4).
    fn find_more(&self, text: &str, item: &ParagraphItem, out: &mut Vec<(u32, BreakCause)>) {
        let style = item.style;
        let start = item.text.start as usize;
        let own = if item.kind == ParagraphItemKind::Atomic { "" } else { &text[start..item.text.end as usize] };
        if style.white_space_collapse() == WhiteSpaceCollapse::BreakSpaces {
            let spaces = own.match_indices(|c| c == '\t' || is_hanging_space(c));
            out.extend(spaces.map(|(at, space)| ((start + at + space.len()) as u32, BreakCause::Text)));
        }
        if style.hyphens() != Hyphens::Auto || !style.wraps() || own.is_empty() {
            return;
        }
        let limits = style.hyphenate_limit_chars();
        let stated = |limit: u32| (limits != crate::style::HyphenateLimits::AUTO).then_some(limit as usize);
        // A word may begin in an earlier item, and end in a later one.
        let letters = |c: &char| c.is_alphabetic() || *c == SOFT_HYPHEN;
        let before: usize =
            text[..start].chars().rev().take_while(letters).take(LONGEST_WORD).map(char::len_utf8).sum();
        let after: usize =
            text[start + own.len()..].chars().take_while(letters).take(LONGEST_WORD).map(char::len_utf8).sum();
        let mut at = start - before;
        for chunk in
            text[at..start + own.len() + after].split_inclusive(|c: char| !c.is_alphabetic() && c != SOFT_HYPHEN)
        {
            let word = chunk.trim_end_matches(|c: char| !c.is_alphabetic());
            if word.chars().count() >= limits.word as usize && !word.contains(SOFT_HYPHEN) {
                let Some(points) = hyphenate(word, style.lang(), stated(limits.before), stated(limits.after)) else {
                    let message = match style.lang() {
                        "" => "hyphens: auto needs a language, so no word is hyphenated; set the lang attribute".into(),
                        lang => format!("there are no hyphenation patterns for {lang:?}; mark the places with &shy;"),
                    };
                    return self.warn("no-hyphenation", item.id, message);
                };
                let inside = points
                    .into_iter()
                    .map(|point| (at + point) as u32)
                    .filter(|&at| item.text.start < at && at <= item.text.end);
                out.extend(inside.map(|at| (at, BreakCause::Hyphenation)));
            }
            at += chunk.len();
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum BreakCause {
    Added,
    Text,
    Hyphenation,
}

/// How many of the glyphs belong to text before `offset`. Most text has one for each byte, which saves the search.
fn glyphs_before(glyphs: &[Glyph], offset: u32) -> usize {
    let guess = glyphs.first().map_or(0, |first| offset.saturating_sub(first.cluster) as usize);
    match glyphs.get(guess.wrapping_sub(1)..=guess) {
        Some([before, at]) if before.cluster < offset && at.cluster >= offset => guess,
        _ => glyphs.iter().take_while(|glyph| glyph.cluster < offset).count(),
    }
}

/// Turns the offsets in one item into stops, where its style allows them.
fn add_stops(
    paragraph: &Paragraph,
    index: usize,
    offsets: impl Iterator<Item = (u32, BreakCause)>,
    stops: &mut Vec<LineStop>,
) {
    let item = &paragraph.items[index];
    let text = paragraph.shaped.text.as_bytes();
    let glyphs = paragraph.glyphs(&item.glyphs);
    let wraps = item.style.wraps() && !item.is_combined();
    // Preserved spaces and tabs hang together, so the line ends after the last of them.
    let keeps_tabs = paragraph.features.tabs && item.style.white_space_collapse() == WhiteSpaceCollapse::Preserve;
    let mut passed = 0;
    for (offset, cause) in offsets {
        let (before, after) = text.split_at(offset as usize);
        let is_soft_hyphen = before.ends_with("\u{ad}".as_bytes());
        if matches!(after.first(), None | Some(b'\n')) || (is_soft_hyphen && item.style.hyphens() == Hyphens::None) {
            continue;
        }
        if keeps_tabs && matches!(after.first(), Some(b'\t' | b' ')) {
            continue;
        }
        let (at, allowed) = if offset < item.text.end {
            passed += glyphs_before(&glyphs[passed..], offset);
            let starts_cluster = glyphs.get(passed).is_some_and(|glyph| glyph.cluster == offset);
            (Cursor { item: index as u32, glyph: item.glyphs.start + passed as u32 }, wraps && starts_cluster)
        } else {
            // A space breaks by its own style, and two letters by that of the box around both (§5.1).
            let at = paragraph.break_after(index);
            let by_own_style = item.kind != ParagraphItemKind::Atomic && matches!(before.last(), Some(b' ' | b'\t'));
            (
                at,
                if by_own_style {
                    wraps || cause == BreakCause::Added
                } else {
                    paragraph.style_at(at).wraps() && !paragraph.continues_composition(index)
                },
            )
        };
        if allowed {
            stops.push(LineStop {
                at,
                ending: if is_soft_hyphen || cause == BreakCause::Hyphenation { Ending::Hyphen } else { Ending::Wrap },
            });
        }
    }
}

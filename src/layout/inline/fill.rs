//! Filling one line with as much as fits (CSS 2.1 §9.4.2, CSS Text 3 §5).

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::measure::{Measure, breaks_anywhere};
use super::paragraph::{Cursor, Ending, LineStop, Paragraph, ParagraphItem, ParagraphItemKind};
use crate::boxes::BoxId;
use crate::geom::Px;
use crate::layout::block::{EdgeRule, Opening};
use crate::layout::frame::ContainingBlock;
use crate::layout::{Layout, SLACK};
use crate::style::{OverflowWrap, WhiteSpaceCollapse};

/// In glyphs.
const LONGEST_PASSED_WORD: u32 = 64;

/// What one line holds.
#[derive(Clone, Copy, Debug)]
pub struct LineSpan {
    pub start: Cursor,
    pub end: Cursor,
    pub ending: Ending,
    /// Where its content starts: `text-indent`, less a mark that hangs there.
    pub indent: Px,
    /// From the line's start to the end of its content.
    pub inline_size: Px,
    /// The width of a mark that hangs past its end.
    pub hang: Px,
    /// Whether `line-clamp` leaves out what follows.
    pub is_clamped: bool,
}

/// A line that is being filled. The room may shrink between steps, as floats are placed.
pub struct Filler<'f> {
    paragraph: &'f Paragraph<'f>,
    within: &'f ContainingBlock,
    /// The longest line so far that may be set.
    pub span: LineSpan,
    at: Cursor,
    inline_offset: Px,
    stop: usize,
    is_full: bool,
    /// The width of the longest line so far that ends in a whole word.
    unhyphenated: Option<Px>,
    pub may_hyphenate: bool,
    /// Whether `overflow-wrap` applies. It does not while the line can move down past floats.
    pub may_split_word: bool,
    /// The line ends here at the latest.
    pub until: Option<Cursor>,
}

impl<'f> Filler<'f> {
    pub fn new(paragraph: &'f Paragraph<'f>, start: Cursor, within: &'f ContainingBlock) -> Filler<'f> {
        let indent = paragraph.indent(start, within.inline_size) - hang_at_start(paragraph, start);
        Filler {
            paragraph,
            within,
            span: LineSpan {
                start,
                end: start,
                ending: Ending::Wrap,
                indent,
                inline_size: indent,
                hang: Px::ZERO,
                is_clamped: false,
            },
            at: start,
            inline_offset: indent
                + Measure::Used(within).cloned_edges(paragraph, start, true)
                + paragraph.overhang_before(start),
            stop: paragraph.stop_after(start),
            is_full: false,
            unhyphenated: None,
            may_hyphenate: true,
            may_split_word: true,
            until: None,
        }
    }

    pub fn fill(mut self, layout: &mut Layout, room: Px) -> LineSpan {
        while self.step(layout, room) {}
        self.span
    }

    /// Tries the content up to the next stop. False if the line was complete without it.
    pub fn step(&mut self, layout: &mut Layout, room: Px) -> bool {
        let paragraph = self.paragraph;
        let measure = Measure::Used(self.within);
        self.pass_words(room);
        if self.is_full {
            return false;
        }
        let Some(&stop) = paragraph.stops.get(self.stop) else { return false };
        let inline_offset = layout.advance(paragraph, self.at..stop.at, self.inline_offset, room, measure);
        let end = paragraph.before_hanging_tabs(self.at, stop);
        let shown = if end == stop.at {
            inline_offset
        } else {
            layout.advance(paragraph, self.at..end, self.inline_offset, room, measure)
        };
        let (trailing, last) = paragraph.trailing(self.span.start, end);
        let bare = shown - trailing + measure.cloned_edges(paragraph, stop.at, false) + paragraph.overhang_after(last);
        let inline_size = bare + layout.hyphen_advance(paragraph, self.at, stop);
        let hang = last
            .map_or(Px::ZERO, |(item, glyph)| hang_at_end(paragraph, item, glyph, stop, inline_size > room + SLACK));
        let fits = inline_size - hang <= room + SLACK;
        let is_first = self.span.end == self.span.start;

        let passes_hyphen =
            stop.ending == Ending::Hyphen && !is_first && bare <= room + SLACK && !(fits && self.wants_hyphen(room));
        if !passes_hyphen {
            self.is_full = stop.ending == Ending::Forced || self.until.is_some_and(|until| stop.at >= until);
            if !fits && !is_first {
                self.is_full = true;
                return false;
            }
            self.span =
                LineSpan { end: stop.at, ending: stop.ending, inline_size: inline_size - hang, hang, ..self.span };
            if !fits
                && self.may_split_word
                && let Some((end, inline_size)) = self.split(layout, room, splits_on_overflow)
            {
                self.span = LineSpan { end, ending: Ending::Wrap, inline_size, hang: Px::ZERO, ..self.span };
                self.is_full = true;
            }
            self.unhyphenated = if stop.ending == Ending::Hyphen { self.unhyphenated } else { Some(inline_size) };
        }
        self.at = stop.at;
        self.inline_offset = inline_offset;
        self.stop += 1;
        true
    }

    /// Passes the words of one text item that fit with room to spare, all but the last of them. Only that one can be
    /// the line's end, so only that one needs a full step.
    fn pass_words(&mut self, room: Px) {
        let paragraph = self.paragraph;
        if self.is_full || paragraph.features.cloned_edges {
            return;
        }
        let mut from = self.at;
        let mut inline_offset = self.inline_offset;
        for (index, stop) in paragraph.stops.iter().enumerate().skip(self.stop) {
            let is_short = stop.at.item == from.item && stop.at.glyph - from.glyph < LONGEST_PASSED_WORD;
            if !is_short || stop.ending != Ending::Wrap || self.until.is_some_and(|until| stop.at >= until) {
                break;
            }
            let end = inline_offset + paragraph.advance_of(&(from.glyph..stop.at.glyph));
            if end > room || paragraph.shaped.glyphs[stop.at.glyph as usize - 1].advance() < Px::ZERO {
                break;
            }
            self.at = from;
            self.inline_offset = inline_offset;
            self.stop = index;
            from = stop.at;
            inline_offset = end;
        }
    }

    /// `hyphenate-limit-lines` and `hyphenate-limit-zone` (CSS Text 4 §6.3).
    fn wants_hyphen(&self, room: Px) -> bool {
        let zone = self.paragraph.style.hyphenate_limit_zone().resolve(room);
        self.unhyphenated.is_none_or(|inline_size| self.may_hyphenate && room - inline_size >= zone)
    }

    /// The last place inside the span, between clusters that `splits_before` allows, that leaves no more than `room`
    /// before it; else the first. Gives the width up to there.
    pub fn split(
        &self,
        layout: &mut Layout,
        room: Px,
        splits_before: fn(&ParagraphItem, Option<char>) -> bool,
    ) -> Option<(Cursor, Px)> {
        let paragraph = self.paragraph;
        let span = self.span;
        let mut inline_offset = span.indent;
        let mut found = None;
        let mut previous_text = None;
        for (index, item, glyphs) in paragraph.between(span.start, span.end) {
            if item.kind != ParagraphItemKind::Text {
                inline_offset += layout.item_advance(paragraph, item, inline_offset, Measure::Used(self.within));
                continue;
            }
            for glyph in glyphs.clone() {
                let all = &paragraph.shaped.glyphs;
                let starts_cluster =
                    glyph > span.start.glyph && all[glyph as usize].cluster != all[glyph as usize - 1].cluster;
                let is_inside_composition = item.is_combined() && glyph != item.glyphs.start;
                if starts_cluster && !is_inside_composition && splits_before(item, paragraph.char_of(glyph)) {
                    if found.is_some() && inline_offset > room + SLACK {
                        return found;
                    }
                    let at = match previous_text {
                        Some(text) if glyph == glyphs.start => paragraph.break_after(text),
                        _ => Cursor { item: index, glyph },
                    };
                    found = Some((at, inline_offset));
                }
                inline_offset += all[glyph as usize].advance();
            }
            previous_text = Some(index as usize);
        }
        found
    }
}

impl Layout<'_> {
    /// Wraps a preformatted line that would run off the paper or need a scroll bar. A browser would not, but paper
    /// cannot scroll.
    pub(super) fn wrap_preformatted(
        &mut self,
        id: BoxId,
        filler: &Filler,
        opening: Opening,
        rule: EdgeRule,
    ) -> Option<LineSpan> {
        let paragraph = filler.paragraph;
        let span = filler.span;
        let is_preformatted =
            || paragraph.style.white_space_collapse() == WhiteSpaceCollapse::Preserve && !paragraph.style.wraps();
        let edge = match rule {
            EdgeRule::Overflows => self.context.page.paper_edge,
            EdgeRule::Scrolls => opening.line_right + SLACK,
            EdgeRule::IsClipped => return None,
        };
        if opening.line_left + span.inline_size <= edge
            || !is_preformatted()
            || self.context.habits.preformatted_lines_overflow
        {
            return None;
        }
        let room = opening.line_right.min(self.context.page.area.inline_size()) - opening.line_left;
        let (mut end, inline_size) = filler.split(self, room, may_start_line)?;
        let in_item = paragraph.items.get(end.item as usize)?.glyphs.start.max(span.start.glyph) + 1..end.glyph;
        end.glyph =
            in_item.rev().find(|&glyph| paragraph.char_of(glyph) == Some(' ')).map_or(end.glyph, |space| space + 1);
        let message =
            "a preformatted line would be cut off, so it is wrapped; set white-space: pre-wrap or a smaller font";
        self.context.warn("overflow", id, message.into());
        Some(LineSpan { end, ending: Ending::Wrap, inline_size, hang: Px::ZERO, ..span })
    }
}

fn splits_on_overflow(item: &ParagraphItem, next: Option<char>) -> bool {
    let breaks_words = item.style.wraps() && item.style.overflow_wrap() == OverflowWrap::BreakWord;
    may_start_line(item, next) && (breaks_words || breaks_anywhere(item.style))
}

/// A space hangs at the end of its line, unless `break-spaces` makes it take room.
fn may_start_line(item: &ParagraphItem, next: Option<char>) -> bool {
    next != Some(' ') || item.style.white_space_collapse() == WhiteSpaceCollapse::BreakSpaces
}

fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'')
        || matches!(c.general_category(), GeneralCategory::InitialPunctuation | GeneralCategory::FinalPunctuation)
}

/// `hanging-punctuation: first` (CSS Text 3 §9.2.1).
fn hang_at_start(paragraph: &Paragraph, start: Cursor) -> Px {
    if start != Cursor::default() || !paragraph.content.starts_block {
        return Px::ZERO;
    }
    let first = paragraph.items.iter().find(|item| !item.kind.is_transparent());
    let opens = |c: char| is_quote(c) || c.general_category() == GeneralCategory::OpenPunctuation;
    match first {
        Some(item)
            if item.style.hanging_punctuation().first
                && item.kind == ParagraphItemKind::Text
                && paragraph.char_of(0).is_some_and(opens) =>
        {
            paragraph.advance_of(&(0..1))
        }
        _ => Px::ZERO,
    }
}

/// `hanging-punctuation: last`, `force-end` and `allow-end`.
fn hang_at_end(paragraph: &Paragraph, item: &ParagraphItem, glyph: u32, stop: LineStop, overflows: bool) -> Px {
    let rule = item.style.hanging_punctuation();
    if !(rule.last || rule.force_end || rule.allow_end) {
        return Px::ZERO;
    }
    let hangs = paragraph.char_of(glyph).is_some_and(|c| match c {
        ',' | '.' | '،' | '۔' | '、' | '。' | '，' | '．' | '﹐' | '﹑' | '﹒' | '｡' | '､' => {
            rule.force_end || (rule.allow_end && overflows)
        }
        c => {
            rule.last
                && stop.at == paragraph.end()
                && (is_quote(c) || c.general_category() == GeneralCategory::ClosePunctuation)
        }
    });
    if hangs { paragraph.advance_of(&(glyph..glyph + 1)) } else { Px::ZERO }
}

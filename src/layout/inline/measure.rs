//! How much room stretches of a paragraph take, and the paragraph's intrinsic widths.

use std::ops::Range;
use std::sync::Arc;

use super::paragraph::{Cursor, Ending, InlineEdge, LineStop, Paragraph, ParagraphItem, ParagraphItemKind};
use crate::boxes::{BoxId, InlineItem};
use crate::fragment::SizingRule;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::block::FloatWidths;
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::intrinsic::ContentSizes;
use crate::style::{BoxDecorationBreak, ComputedStyle, OverflowWrap, TabSize, WhiteSpaceCollapse, WordBreak};

/// Which widths the boxes in a line have.
#[derive(Clone, Copy)]
pub enum Measure<'m> {
    Used(&'m ContainingBlock),
    MinContent(&'m ContainingBlock),
    MaxContent(&'m ContainingBlock),
}

impl Measure<'_> {
    /// The margin, border and padding at the start of an inline box, or at its end.
    pub fn edge(self, style: &ComputedStyle, at_start: bool) -> Px {
        let (Measure::Used(within) | Measure::MinContent(within) | Measure::MaxContent(within)) = self;
        let sides = within.inline_margins(style) + within.padding(style) + style.logical(within.mode).border();
        if at_start { sides.inline_start(style.is_rtl()) } else { sides.inline_end(style.is_rtl()) }
    }

    /// The edges that `box-decoration-break: clone` adds where a line starts or ends.
    pub fn cloned_edges(self, paragraph: &Paragraph, at: Cursor, at_start: bool) -> Px {
        if !paragraph.features.cloned_edges {
            return Px::ZERO;
        }
        let cloned =
            paragraph.open_at(at).filter(|open| open.style.box_decoration_break() == BoxDecorationBreak::Clone);
        cloned.map(|open| self.edge(open.style, at_start)).sum()
    }
}

impl Paragraph<'_> {
    /// The glyphs at the end of `glyphs` that a line's end removes or lets hang (CSS Text 3 §4.1.2).
    pub fn trailing_spaces(&self, item: &ParagraphItem, glyphs: &Range<u32>) -> Range<u32> {
        let stays = match item.style.white_space_collapse() {
            WhiteSpaceCollapse::BreakSpaces => true,
            WhiteSpaceCollapse::Preserve => !item.style.wraps(),
            _ => false,
        };
        let is_space = |glyph: &u32| !stays && self.char_of(*glyph).is_some_and(is_hanging_space);
        glyphs.clone().rev().take_while(is_space).last().unwrap_or(glyphs.end)..glyphs.end
    }

    /// The width of the spaces at the end of a line, and the last glyph before them.
    pub fn trailing(&self, from: Cursor, to: Cursor) -> (Px, Option<(&ParagraphItem<'_>, u32)>) {
        let mut inline_size = Px::ZERO;
        for (_, item, glyphs) in self.between(from, to).rev() {
            match item.kind {
                ParagraphItemKind::Text => {
                    let spaces = self.trailing_spaces(item, &glyphs);
                    inline_size += self.advance_of(&spaces);
                    if spaces.start > glyphs.start {
                        return (inline_size + self.thin_space_after(spaces.start - 1), Some((item, spaces.start - 1)));
                    }
                }
                ParagraphItemKind::Tab | ParagraphItemKind::Atomic | ParagraphItemKind::Leader => break,
                _ => {}
            }
        }
        (inline_size, None)
    }

    #[inline]
    fn thin_space_after(&self, glyph: u32) -> Px {
        self.thin_spaces
            .binary_search_by_key(&glyph, |space| space.0)
            .map_or(Px::ZERO, |index| self.thin_spaces[index].1)
    }

    /// Where the content before a stop ends, if tabs hang there (§4.1.2). Else the stop itself.
    #[inline]
    pub fn before_hanging_tabs(&self, from: Cursor, stop: LineStop) -> Cursor {
        let mut end = stop.at;
        if !self.features.tabs || stop.ending != Ending::Wrap {
            return end;
        }
        for (index, item, glyphs) in self.between(from, stop.at).rev() {
            match item.kind {
                ParagraphItemKind::Tab if item.style.white_space_collapse() == WhiteSpaceCollapse::Preserve => {
                    end = Cursor { item: index, glyph: glyphs.start }
                }
                ParagraphItemKind::Text if self.trailing_spaces(item, &glyphs) == glyphs => {}
                _ => break,
            }
        }
        end
    }

    /// The distance from `inline_offset` to the next tab stop (§4.1.2).
    pub fn tab_advance(&self, tab: &ParagraphItem, inline_offset: Px) -> Px {
        let style = self.style;
        let metrics = self.style.font().primary().metrics();
        let size = match tab.style.tab_size() {
            TabSize::Spaces(count) => {
                (metrics.space_advance + style.letter_spacing() + style.word_spacing()).scale(count)
            }
            TabSize::Length(length) => length,
        };
        if size <= Px::ZERO {
            return Px::ZERO;
        }
        let passed = inline_offset.units().rem_euclid(size.units());
        let inline_size = size - Px::from_units(passed);
        if inline_size < metrics.space_advance / 2 { inline_size + size } else { inline_size }
    }

    pub fn leader_pattern(&self, leader: &ParagraphItem) -> &str {
        match self.content.items.get(leader.origin as usize) {
            Some(InlineItem::Leader(pattern)) => pattern,
            _ => "",
        }
    }

    /// `text-indent` for the line that starts at `start` (§8.1).
    pub fn indent(&self, start: Cursor, base: Px) -> Px {
        let indent = self.style.text_indent();
        let is_first = start == Cursor::default() && self.content.starts_block;
        let follows_forced = || {
            self.stops
                .binary_search_by_key(&start, |stop| stop.at)
                .is_ok_and(|index| self.stops[index].ending == Ending::Forced)
        };
        let applies = (is_first || (indent.each_line && follows_forced())) != indent.hanging;
        if applies { indent.length.resolve(base) } else { Px::ZERO }
    }
}

/// The space, and the other space separators that a line may end after.
#[inline]
pub fn is_hanging_space(c: char) -> bool {
    matches!(c, ' ' | '\u{1680}' | '\u{2000}'..='\u{2006}' | '\u{2008}'..='\u{200a}' | '\u{205f}' | '\u{3000}')
}

pub fn hyphen_of(style: &ComputedStyle) -> &str {
    style.hyphenate_character().as_deref().unwrap_or("-")
}

pub fn breaks_anywhere(style: &ComputedStyle) -> bool {
    style.wraps() && (style.overflow_wrap() == OverflowWrap::Anywhere || style.word_break() == WordBreak::BreakWord)
}

impl Layout<'_> {
    pub(super) fn atomic_frame(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let mut frame = self.frame(id, within, AutoSize::Fit(within.inline_size));
        let replaced = if self.context.tree[id].style.display() == crate::style::Display::Inline {
            SizingRule::InlineReplaced
        } else {
            SizingRule::InlineBlockReplaced
        };
        self.context.name_rule(id, &mut frame, SizingRule::InlineBlock, replaced);
        frame
    }

    /// The width of an item that is no text, when it stands at `inline_offset`.
    pub(super) fn item_advance(
        &mut self,
        paragraph: &Paragraph,
        item: &ParagraphItem,
        inline_offset: Px,
        measure: Measure,
    ) -> Px {
        let ruby = paragraph.ruby.as_ref().map_or(Px::ZERO, |ruby| ruby.inset(item));
        ruby + match (item.kind, measure) {
            (ParagraphItemKind::Tab, _) => paragraph.tab_advance(item, inline_offset),
            (ParagraphItemKind::Leader, _) => self.context.inserted_advance(paragraph.leader_pattern(item), item),
            (ParagraphItemKind::Open(InlineEdge::Spaced), _) => measure.edge(item.style, true),
            (ParagraphItemKind::Close(InlineEdge::Spaced), _) => measure.edge(item.style, false),
            (ParagraphItemKind::Atomic, Measure::Used(within)) => {
                self.atomic_frame(item.id, within).outer_inline_size()
            }
            (ParagraphItemKind::Atomic, Measure::MinContent(within)) => self.contribution(item.id, within).min,
            (ParagraphItemKind::Atomic, Measure::MaxContent(within)) => self.contribution(item.id, within).max,
            _ => Px::ZERO,
        }
    }

    /// Where the pen is after `span`, if it starts at `inline_offset`. Far past `room` it stops looking, so that a word
    /// of a million letters is not measured for each of its lines.
    pub(super) fn advance(
        &mut self,
        paragraph: &Paragraph,
        span: Range<Cursor>,
        mut inline_offset: Px,
        room: Px,
        measure: Measure,
    ) -> Px {
        const STRIDE: u32 = 256;
        let far = room + Px::whole(4096);
        for (_, item, mut glyphs) in paragraph.between(span.start, span.end) {
            if item.kind != ParagraphItemKind::Text {
                inline_offset += self.item_advance(paragraph, item, inline_offset, measure);
            }
            while !glyphs.is_empty() {
                let stride = glyphs.start..glyphs.end.min(glyphs.start + STRIDE);
                inline_offset += paragraph.advance_of(&stride);
                if inline_offset > far && paragraph.char_of(stride.end - 1) != Some(' ') {
                    return Px::MAX;
                }
                glyphs.start = stride.end;
            }
        }
        inline_offset
    }

    /// The width of the hyphen that a line gets if it ends at `stop`.
    pub(super) fn hyphen_advance(&mut self, paragraph: &Paragraph, from: Cursor, stop: LineStop) -> Px {
        if stop.ending != Ending::Hyphen {
            return Px::ZERO;
        }
        let last = paragraph.between(from, stop.at).rfind(|(_, item, _)| item.kind == ParagraphItemKind::Text);
        let Some((_, item, _)) = last else { return Px::ZERO };
        match &self.caches.hyphen {
            Some((style, inline_size)) if Arc::ptr_eq(style, item.style) => *inline_size,
            _ => {
                let inline_size = self.context.inserted_advance(hyphen_of(item.style), item);
                self.caches.hyphen.insert((item.style.clone(), inline_size)).1
            }
        }
    }

    pub(in crate::layout) fn inline_content_sizes(&mut self, id: BoxId, within: &ContainingBlock) -> ContentSizes {
        let Some(paragraph) = self.paragraph(id, false) else { return ContentSizes::default() };
        let within = &ContainingBlock { on_left_page: self.context.page.is_left, ..*within };
        let mut sizes = self.paragraph_sizes(&paragraph, within);
        if let Some(first_line) = self.first_line_paragraph(id, &paragraph) {
            let has_one_line = first_line.stops.iter().filter(|stop| stop.ending == Ending::Forced).count() == 1;
            sizes.max = if has_one_line { sizes.min } else { sizes.max };
            sizes.include(self.paragraph_sizes(&first_line, within));
        }
        sizes
    }

    fn paragraph_sizes(&mut self, paragraph: &Paragraph, within: &ContainingBlock) -> ContentSizes {
        let mut sizes = ContentSizes::default();
        let (mut line_start, mut piece_start) = (Cursor::default(), Cursor::default());
        let has_indent = paragraph.style.text_indent().hanging;
        for &stop in &paragraph.stops {
            let is_word = stop.at.item == piece_start.item && stop.ending == Ending::Wrap && piece_start != line_start;
            if is_word && !has_indent && paragraph.advance_of(&(piece_start.glyph..stop.at.glyph)) <= sizes.min {
                piece_start = stop.at;
                continue;
            }
            let least = self.least_advance(paragraph, piece_start, stop, within);
            sizes.min = sizes.min.max(least);
            // What still lies inside a negative indent needs no break after it.
            piece_start = if least < Px::ZERO && stop.ending != Ending::Forced { piece_start } else { stop.at };
            if stop.ending == Ending::Forced {
                let indent = paragraph.indent(line_start, Px::ZERO);
                let line = self.advance(paragraph, line_start..stop.at, indent, Px::MAX, Measure::MaxContent(within));
                let floats = self.float_sizes(paragraph, line_start..stop.at, within, &mut sizes);
                sizes.max = sizes.max.max(line + floats);
                line_start = stop.at;
            }
        }
        sizes.max = sizes.max.max(sizes.min);
        sizes
    }

    /// The least width in which the piece from `start` to `stop` can be set.
    fn least_advance(&mut self, paragraph: &Paragraph, start: Cursor, stop: LineStop, within: &ContainingBlock) -> Px {
        let stop = LineStop { at: paragraph.before_hanging_tabs(start, stop), ..stop };
        let (trailing, last) = paragraph.trailing(start, stop.at);
        if last.is_some_and(|(item, _)| breaks_anywhere(item.style)) {
            let glyphs = paragraph.glyphs(&(start.glyph..stop.at.glyph));
            let clusters = glyphs
                .chunk_by(|a, b| a.cluster == b.cluster)
                .map(|cluster| cluster.iter().map(|glyph| glyph.advance()).sum());
            return clusters.max().unwrap_or_default();
        }
        let indent = paragraph.indent(start, Px::ZERO);
        self.advance(paragraph, start..stop.at, indent, Px::MAX, Measure::MinContent(within)) - trailing
            + self.hyphen_advance(paragraph, start, stop)
            + paragraph.overhang_before(start)
            + paragraph.overhang_after(last)
    }

    /// The width of the floats that stand beside one unwrapped line. Each also counts into `sizes` by itself.
    fn float_sizes(
        &mut self,
        paragraph: &Paragraph,
        line: Range<Cursor>,
        within: &ContainingBlock,
        sizes: &mut ContentSizes,
    ) -> Px {
        if !paragraph.features.floats {
            return Px::ZERO;
        }
        let mut sides = FloatWidths::default();
        let mut widest = Px::ZERO;
        for (_, item, _) in
            paragraph.between(line.start, line.end).filter(|(_, item, _)| item.kind == ParagraphItemKind::Float)
        {
            let own = self.contribution(item.id, within);
            let clears = self.context.cleared_sides(item.style);
            sides.clear(clears);
            sides.add(self.context.float_side(item.style), own.max);
            sizes.min = sizes.min.max(own.min);
            widest = widest.max(sides.sum());
        }
        widest
    }
}

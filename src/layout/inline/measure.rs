//! How much room stretches of a paragraph take, and the paragraph's intrinsic widths.

use std::ops::Range;
use std::sync::Arc;

use super::paragraph::{Cursor, Edge, Ending, Item, Kind, Paragraph, Stop};
use crate::boxes::{BoxId, InlineItem};
use crate::fragment::Rule;
use crate::geom::Px;
use crate::layout::Layout;
use crate::layout::block::cleared_sides;
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame};
use crate::layout::intrinsic::Widths;
use crate::style::{BoxDecorationBreak, ComputedStyle, OverflowWrap, TabSize, WhiteSpaceCollapse, WordBreak};

/// Which widths the boxes in a line have.
#[derive(Clone, Copy)]
pub enum Measure<'m> {
    Used(&'m ContainingBlock),
    MinContent(Option<Px>),
    MaxContent(Option<Px>),
}

impl Measure<'_> {
    /// The margin, border and padding at the start of an inline box, or at its end.
    pub fn edge(self, style: &ComputedStyle, at_start: bool) -> Px {
        let within = if let Measure::Used(within) = self { *within } else { ContainingBlock::of_width(Px::ZERO) };
        let sides = within.margins(style) + within.padding(style) + style.border_width();
        if at_start == style.is_rtl() { sides.right } else { sides.left }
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
    pub fn trailing_spaces(&self, item: &Item, glyphs: &Range<u32>) -> Range<u32> {
        let stays = match item.style.white_space_collapse() {
            WhiteSpaceCollapse::BreakSpaces => true,
            WhiteSpaceCollapse::Preserve => !item.style.wraps(),
            _ => false,
        };
        let is_space = |glyph: &u32| !stays && matches!(self.char_of(*glyph), Some(' ' | '\u{3000}'));
        glyphs.clone().rev().take_while(is_space).last().unwrap_or(glyphs.end)..glyphs.end
    }

    /// The width of the spaces at the end of a line, and the last glyph before them.
    pub fn trailing(&self, from: Cursor, to: Cursor) -> (Px, Option<(&Item<'_>, u32)>) {
        let mut width = Px::ZERO;
        for (_, item, glyphs) in self.between(from, to).rev() {
            match item.kind {
                Kind::Text => {
                    let spaces = self.trailing_spaces(item, &glyphs);
                    width += self.width(&spaces);
                    if spaces.start > glyphs.start {
                        return (width, Some((item, spaces.start - 1)));
                    }
                }
                Kind::Tab | Kind::Atomic | Kind::Leader => break,
                _ => {}
            }
        }
        (width, None)
    }

    /// The distance from `x` to the next tab stop (§4.1.2).
    pub fn tab_width(&self, tab: &Item, x: Px) -> Px {
        let (style, metrics) = (self.style, self.style.font().primary().metrics());
        let size = match tab.style.tab_size() {
            TabSize::Spaces(count) => {
                (metrics.space_advance + style.letter_spacing() + style.word_spacing()).scale(count)
            }
            TabSize::Length(length) => length,
        };
        let Some(passed) = x.units().checked_rem_euclid(size.units()).filter(|_| size > Px::ZERO) else {
            return Px::ZERO;
        };
        let width = size - Px::from_units(passed);
        if width < metrics.space_advance / 2 { width + size } else { width }
    }

    pub fn leader_pattern(&self, leader: &Item) -> &str {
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

pub fn hyphen_of(style: &ComputedStyle) -> &str {
    style.hyphenate_character().as_deref().unwrap_or("-")
}

pub fn breaks_anywhere(style: &ComputedStyle) -> bool {
    style.wraps() && (style.overflow_wrap() == OverflowWrap::Anywhere || style.word_break() == WordBreak::BreakWord)
}

impl Layout<'_> {
    pub(super) fn atomic_frame(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let mut frame = self.frame(id, within, AutoWidth::Fit(within.width));
        let replaced = if self.tree[id].style.display() == crate::style::Display::Inline {
            Rule::InlineReplaced
        } else {
            Rule::InlineBlockReplaced
        };
        self.name_rule(id, &mut frame, Rule::InlineBlock, replaced);
        frame
    }

    /// The width of an item that is no text, when it stands at `x`.
    pub(super) fn item_width(&mut self, paragraph: &Paragraph, item: &Item, x: Px, measure: Measure) -> Px {
        match (item.kind, measure) {
            (Kind::Tab, _) => paragraph.tab_width(item, x),
            (Kind::Leader, _) => self.inserted_width(paragraph.leader_pattern(item), item),
            (Kind::Open(Edge::Spaced), _) => measure.edge(item.style, true),
            (Kind::Close(Edge::Spaced), _) => measure.edge(item.style, false),
            (Kind::Atomic, Measure::Used(within)) => self.atomic_frame(item.id, within).outer_width(),
            (Kind::Atomic, Measure::MinContent(height)) => self.contribution(item.id, height).min,
            (Kind::Atomic, Measure::MaxContent(height)) => self.contribution(item.id, height).max,
            _ => Px::ZERO,
        }
    }

    /// Where the pen is after `span`, if it starts at `x`. Far past `room` it stops looking, so that a word of a
    /// million letters is not measured for each of its lines.
    pub(super) fn advance(
        &mut self,
        paragraph: &Paragraph,
        span: Range<Cursor>,
        mut x: Px,
        room: Px,
        measure: Measure,
    ) -> Px {
        const STRIDE: u32 = 256;
        let far = room + Px::whole(4096);
        for (_, item, mut glyphs) in paragraph.between(span.start, span.end) {
            if item.kind != Kind::Text {
                x += self.item_width(paragraph, item, x, measure);
            }
            while !glyphs.is_empty() {
                let stride = glyphs.start..glyphs.end.min(glyphs.start + STRIDE);
                x += paragraph.width(&stride);
                if x > far && paragraph.char_of(stride.end - 1) != Some(' ') {
                    return Px::MAX;
                }
                glyphs.start = stride.end;
            }
        }
        x
    }

    /// The width of the hyphen that a line gets if it ends at `stop`.
    pub(super) fn hyphen_width(&mut self, paragraph: &Paragraph, from: Cursor, stop: Stop) -> Px {
        if stop.ending != Ending::Hyphen {
            return Px::ZERO;
        }
        let last = paragraph.between(from, stop.at).rfind(|(_, item, _)| item.kind == Kind::Text);
        let Some((_, item, _)) = last else { return Px::ZERO };
        match &self.hyphen {
            Some((style, width)) if Arc::ptr_eq(style, item.style) => *width,
            _ => {
                let width = self.inserted_width(hyphen_of(item.style), item);
                self.hyphen.insert((item.style.clone(), width)).1
            }
        }
    }

    pub(in crate::layout) fn inline_widths(&mut self, id: BoxId, height: Option<Px>) -> Widths {
        let Some(paragraph) = self.paragraph(id, false) else { return Widths::default() };
        let mut widths = self.paragraph_widths(&paragraph, height);
        if let Some(first_line) = self.first_line_paragraph(id, &paragraph) {
            let has_one_line = first_line.stops.iter().filter(|stop| stop.ending == Ending::Forced).count() == 1;
            widths.max = if has_one_line { widths.min } else { widths.max };
            widths.include(self.paragraph_widths(&first_line, height));
        }
        widths
    }

    fn paragraph_widths(&mut self, paragraph: &Paragraph, height: Option<Px>) -> Widths {
        let mut widths = Widths::default();
        let (mut line_start, mut piece_start) = (Cursor::default(), Cursor::default());
        let has_indent = paragraph.style.text_indent().hanging;
        for &stop in &paragraph.stops {
            let is_word = stop.at.item == piece_start.item && stop.ending == Ending::Wrap && piece_start != line_start;
            if is_word && !has_indent && paragraph.width(&(piece_start.glyph..stop.at.glyph)) <= widths.min {
                piece_start = stop.at;
                continue;
            }
            let least = self.least_width(paragraph, piece_start, stop, height);
            widths.min = widths.min.max(least);
            // What still lies inside a negative indent needs no break after it.
            piece_start = if least < Px::ZERO && stop.ending != Ending::Forced { piece_start } else { stop.at };
            if stop.ending == Ending::Forced {
                let indent = paragraph.indent(line_start, Px::ZERO);
                let line = self.advance(paragraph, line_start..stop.at, indent, Px::MAX, Measure::MaxContent(height));
                let floats = self.float_widths(paragraph, line_start..stop.at, height, &mut widths);
                widths.max = widths.max.max(line + floats);
                line_start = stop.at;
            }
        }
        widths.max = widths.max.max(widths.min);
        widths
    }

    /// The least width in which the piece from `start` to `stop` can be set.
    fn least_width(&mut self, paragraph: &Paragraph, start: Cursor, stop: Stop, height: Option<Px>) -> Px {
        let (trailing, last) = paragraph.trailing(start, stop.at);
        if last.is_some_and(|(item, _)| breaks_anywhere(item.style)) {
            let glyphs = paragraph.glyphs(&(start.glyph..stop.at.glyph));
            let clusters = glyphs
                .chunk_by(|a, b| a.cluster == b.cluster)
                .map(|cluster| cluster.iter().map(|glyph| glyph.advance()).sum());
            return clusters.max().unwrap_or_default();
        }
        let indent = paragraph.indent(start, Px::ZERO);
        self.advance(paragraph, start..stop.at, indent, Px::MAX, Measure::MinContent(height)) - trailing
            + self.hyphen_width(paragraph, start, stop)
    }

    /// The width of the floats that stand beside one unwrapped line. Each also counts into `widths` by itself.
    fn float_widths(
        &mut self,
        paragraph: &Paragraph,
        line: Range<Cursor>,
        height: Option<Px>,
        widths: &mut Widths,
    ) -> Px {
        if !paragraph.features.floats {
            return Px::ZERO;
        }
        let (mut left, mut right, mut widest) = (Px::ZERO, Px::ZERO, Px::ZERO);
        for (_, item, _) in paragraph.between(line.start, line.end).filter(|(_, item, _)| item.kind == Kind::Float) {
            let (own, clears) = (self.contribution(item.id, height), cleared_sides(item.style));
            left = if clears.left { Px::ZERO } else { left };
            right = if clears.right { Px::ZERO } else { right };
            *(if item.style.float() == crate::style::Float::Left { &mut left } else { &mut right }) +=
                own.max.non_negative();
            widths.min = widths.min.max(own.min);
            widest = widest.max(left + right);
        }
        widest
    }
}

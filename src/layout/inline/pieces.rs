//! What stands on one line, in logical order: its boxes, ready to be stacked, and the pieces inside them.

use std::ops::Range;

use smallvec::SmallVec;

use super::annotation::{Annotations, BaseEnd};
use super::atomic::BrokenAtomic;
use super::fill::{Filler, LineSpan};
use super::measure::{Measure, hyphen_of};
use super::paragraph::{Cursor, Ending, InlineEdge, Paragraph, ParagraphItem, ParagraphItemKind};
use super::stack::LineStack;
use crate::boxes::BoxId;
use crate::dom::Quirks;
use crate::fragment::{InlineKind, Inserted, LogicalBox};
use crate::geom::Px;
use crate::layout::frame::ContainingBlock;
use crate::layout::{Layout, SLACK};
use crate::style::{BoxDecorationBreak, Display, Overflow, Position, TextJustify, TextOverflow, WhiteSpaceCollapse};
use crate::text::GlyphRun;

const ELLIPSIS: &str = "…";

/// Something that takes one place in the line's visual order.
pub struct LinePiece {
    /// The record of the box that it lies in.
    pub owner: u32,
    /// The record that stands for it: its own, its font's or its owner's.
    pub record: u32,
    pub level: u8,
    /// Its place in logical order.
    pub order: u32,
    pub inline_size: Px,
    pub justify: TextJustify,
    pub content: PieceContent,
}

pub enum PieceContent {
    Text(GlyphRun, Option<Inserted>),
    Atomic(Box<LogicalBox>),
    /// By the index of its item.
    Leader(u32),
    Positioned {
        id: BoxId,
        /// Whether anything stands before it on the line.
        follows_content: bool,
        /// From the piece to the static position. It is zero unless an ellipsis hides that place.
        shift: Px,
    },
    /// Keeps the place of an inline box that holds nothing.
    Nothing,
}

/// Whether an inline box starts and ends on this line.
#[derive(Clone, Copy, Default)]
pub struct InlineEnds {
    pub start: bool,
    pub end: bool,
}

pub struct Pieces {
    pub stack: LineStack,
    /// For each record up to the last inline box.
    pub ends: SmallVec<[InlineEnds; 8]>,
    pub pieces: SmallVec<[LinePiece; 4]>,
    /// Where the content ends, without what hangs.
    pub inline_size: Px,
    /// The preserved spaces and the punctuation that hang at its end.
    pub hang: Px,
    /// Whether the line counts as having no height (CSS 2.1 §9.4.2).
    pub is_empty: bool,
    pub broken: Vec<BrokenAtomic>,
    pub annotations: Annotations,
    /// The open boxes' records, each with the number of pieces before it.
    open: SmallVec<[(u32, usize); 8]>,
    has_quirks: bool,
}

impl Pieces {
    pub fn owner(&self) -> u32 {
        self.open.last().map_or(0, |&(record, _)| record)
    }

    pub fn push(&mut self, record: u32, level: u8, inline_size: Px, content: PieceContent) {
        self.pieces.push(LinePiece {
            owner: self.owner(),
            record,
            level,
            order: self.pieces.len() as u32,
            inline_size,
            justify: self.stack.records[self.owner() as usize].style.text_justify(),
            content,
        });
        self.inline_size += inline_size;
    }

    fn push_text(&mut self, run: GlyphRun, level: u8, inline_size: Px, inserted: Option<Inserted>) {
        let record = self.stack.add_text(self.owner(), &run.font);
        self.is_empty = false;
        self.push(record, level, inline_size, PieceContent::Text(run, inserted));
    }

    fn close(&mut self, level: u8, has_end: bool) {
        let Some(&(record, before)) = self.open.last() else { return };
        if self.pieces.len() == before {
            self.push(record, level, Px::ZERO, PieceContent::Nothing);
        }
        self.ends[record as usize].end = has_end;
        self.open.pop();
    }
}

impl Layout<'_> {
    /// The line is `room` wide. With a `limit`, its atomic inlines are broken at that height.
    pub(super) fn pieces(
        &mut self,
        id: BoxId,
        paragraph: &Paragraph,
        mut span: LineSpan,
        (room, limit): (Px, Option<Px>),
        within: &ContainingBlock,
    ) -> Pieces {
        let measure = Measure::Used(within);
        let mut line = Pieces {
            stack: LineStack::new(paragraph.style.has_central_baseline(), self.context.rounding, self.context.habits),
            ends: SmallVec::new(),
            pieces: SmallVec::new(),
            inline_size: span.indent + measure.cloned_edges(paragraph, span.start, true) - span.hang,
            hang: span.hang,
            is_empty: true,
            broken: Vec::new(),
            annotations: Annotations::default(),
            open: SmallVec::new(),
            has_quirks: self.context.sources.dom.quirks() != Quirks::None,
        };
        let style = paragraph.style;
        line.stack.push_inline(InlineKind::Root, 0, (self.context.tree[id].source, style), style.font().primary());
        line.stack.records[0].counts = !line.has_quirks || self.context.tree[id].style.display() == Display::ListItem;
        let clones = |item: &ParagraphItem| item.style.box_decoration_break() == BoxDecorationBreak::Clone;
        for item in paragraph.open_at(span.start).collect::<SmallVec<[_; 8]>>().into_iter().rev() {
            self.open_box(&mut line, item, clones(item));
            line.open_base(paragraph, item, false);
        }

        let whole = span;
        let is_cut_short = self.cut_short(id, paragraph, &mut span, room, within);
        let (trailing, last) = paragraph.trailing(span.start, span.end);
        let spaces_from = last.map_or_else(|| trailing_start(paragraph, span), |(_, glyph)| glyph + 1);
        // Of the spaces at the end only collapsible ones are removed. The others hang (CSS Text 3 §4.1.2).
        let removed = (spaces_from..span.end.glyph).rev().take_while(|&glyph| paragraph.char_of(glyph) == Some(' '));
        let removed_from = removed.last().unwrap_or(span.end.glyph);
        let mut hanging = trailing;
        for (index, item, glyphs) in paragraph.between(span.start, span.end) {
            match item.kind {
                ParagraphItemKind::Text => {
                    let collapses = item.style.white_space_collapse().collapses_spaces();
                    let end = if collapses { removed_from.clamp(glyphs.start, glyphs.end) } else { glyphs.end };
                    if end < glyphs.end {
                        hanging -= paragraph.advance_of(&(end..glyphs.end));
                    }
                    self.add_text(&mut line, paragraph, item, glyphs.start..end);
                    if span.ending == Ending::Hyphen && last.is_some_and(|(_, glyph)| glyphs.contains(&glyph)) {
                        self.add_inserted(&mut line, hyphen_of(item.style), item, Inserted::Hyphen);
                    }
                }
                ParagraphItemKind::Atomic => self.add_atomic(&mut line, item, within, limit),
                ParagraphItemKind::Open(_) if paragraph.features.ruby => {
                    self.add_item(&mut line, paragraph, (index, item), within);
                    line.open_base(paragraph, item, true);
                }
                ParagraphItemKind::Close(_) if paragraph.features.ruby => {
                    let end = BaseEnd::Closed { ends_line: spaces_from <= item.glyphs.end };
                    self.close_base(&mut line, paragraph, item, span, end, within);
                    self.add_item(&mut line, paragraph, (index, item), within);
                }
                _ => self.add_item(&mut line, paragraph, (index, item), within),
            }
        }
        if hanging > Px::ZERO {
            // Before a forced break preserved spaces hang only as far as they overflow.
            let last_text =
                paragraph.between(span.start, span.end).rfind(|(_, item, _)| item.kind == ParagraphItemKind::Text);
            let is_preserved =
                last_text.is_some_and(|(_, item, _)| item.style.white_space_collapse() == WhiteSpaceCollapse::Preserve);
            if is_preserved && span.ending == Ending::Forced {
                hanging = (line.inline_size - room).clamp(Px::ZERO, hanging);
            }
            line.inline_size -= hanging;
            line.hang += hanging;
        }
        let level = u8::from(paragraph.is_rtl_at(span.start));
        for item in paragraph.open_at(span.end) {
            if paragraph.features.ruby {
                self.close_base(&mut line, paragraph, item, span, BaseEnd::Broken, within);
            }
            line.close(level, clones(item));
        }
        line.inline_size += measure.cloned_edges(paragraph, span.end, false);
        if is_cut_short {
            for (run, inline_size) in self.context.shape_inserted(ELLIPSIS, id, style) {
                line.push_text(run, level, inline_size, Some(Inserted::Ellipsis));
            }
            if !span.is_clamped {
                self.add_hidden_marks(&mut line, paragraph, whole, span.end, within);
            }
        }
        line
    }

    /// `text-overflow: ellipsis` and `line-clamp` (CSS Overflow 4 §4, §5). True if the span leaves room for an
    /// ellipsis.
    fn cut_short(
        &mut self,
        id: BoxId,
        paragraph: &Paragraph,
        span: &mut LineSpan,
        room: Px,
        within: &ContainingBlock,
    ) -> bool {
        if span.inline_size <= room + SLACK && !span.is_clamped {
            return false;
        }
        let block = &self.context.tree[id];
        let own = if block.source.anonymous { self.context.sources.styles.get(block.source.node) } else { None };
        let style = own.filter(|style| !style.display().is_flex_or_grid()).unwrap_or(&block.style);
        if !span.is_clamped
            && (style.text_overflow() != TextOverflow::Ellipsis
                || style.logical(within.mode).overflow_inline() == Overflow::Visible)
        {
            return false;
        }
        let ellipsis: Px = self
            .context
            .shape_inserted(ELLIPSIS, id, paragraph.style)
            .iter()
            .map(|(_, inline_size)| *inline_size)
            .sum();
        if span.inline_size + ellipsis <= room {
            return true;
        }
        let mut filler = Filler::new(paragraph, span.start, within);
        filler.span = *span;
        let Some((end, _)) = filler.split(self, room - ellipsis, |_, _| true) else { return false };
        span.end = end;
        span.ending = Ending::Wrap;
        true
    }

    /// `text-overflow` does not affect layout (CSS Overflow 4 §4). So the positioned and inserted boxes whose marks lie
    /// after the `cut` are still set, unless their containing block is an inline box that is hidden too.
    fn add_hidden_marks(
        &mut self,
        line: &mut Pieces,
        paragraph: &Paragraph,
        whole: LineSpan,
        cut: Cursor,
        within: &ContainingBlock,
    ) {
        let is_rtl = paragraph.is_rtl_at(whole.start);
        let mut from = whole.start;
        let mut offset = whole.indent;
        for (index, item, _) in paragraph.between(cut, whole.end) {
            if item.kind != ParagraphItemKind::Positioned {
                continue;
            }
            let at = Cursor { item: index, glyph: item.glyphs.start };
            let is_absolute = *item.style.position() == Position::Absolute;
            if is_absolute && paragraph.open_at(at).any(|open| open.style.position().is_positioned()) {
                continue;
            }
            offset = self.advance(paragraph, from..at, offset, Px::MAX, Measure::Used(within));
            from = at;
            let shift = if is_rtl { line.inline_size - offset } else { offset - line.inline_size };
            let content = PieceContent::Positioned { id: item.id, follows_content: true, shift };
            line.push(line.owner(), u8::from(is_rtl), Px::ZERO, content);
        }
    }

    fn open_box(&self, line: &mut Pieces, item: &ParagraphItem, has_start: bool) {
        let of = (self.context.tree[item.id].source, item.style);
        let record = line.stack.push_inline(InlineKind::Inline, line.owner(), of, item.style.font().primary());
        // The line height calculation quirk (Quirks Mode §3.3).
        line.stack.records[record as usize].counts =
            !line.has_quirks || item.kind == ParagraphItemKind::Open(InlineEdge::Spaced);
        line.ends.resize(record as usize, InlineEnds::default());
        line.ends.push(InlineEnds { start: has_start, end: false });
        line.open.push((record, line.pieces.len()));
    }

    fn add_text(&self, line: &mut Pieces, paragraph: &Paragraph, item: &ParagraphItem, glyphs: Range<u32>) {
        if glyphs.is_empty() {
            return;
        }
        let Some(font) = item.font.clone() else { return };
        let inline_size = if item.kind == ParagraphItemKind::Tab {
            paragraph.tab_advance(item, line.inline_size)
        } else {
            paragraph.advance_of(&glyphs)
        };
        let text = paragraph.offset_in(item, glyphs.start)..paragraph.offset_in(item, glyphs.end);
        let rtl = item.level % 2 == 1;
        let orientation = item.orientation;
        line.push_text(
            GlyphRun { rtl, orientation, ..GlyphRun::new(font, &paragraph.shaped, glyphs, text) },
            item.level,
            inline_size,
            None,
        );
        if item.style.text_emphasis_style().is_some() {
            self.context.stack_emphasis(line.owner(), &mut line.stack);
        }
    }

    fn add_inserted(&self, line: &mut Pieces, text: &str, item: &ParagraphItem, inserted: Inserted) {
        for (run, inline_size) in self.context.shape_inserted(text, item.id, item.style) {
            line.push_text(run, item.level, inline_size, Some(inserted));
        }
    }

    fn add_item(
        &mut self,
        line: &mut Pieces,
        paragraph: &Paragraph,
        (index, item): (u32, &ParagraphItem),
        within: &ContainingBlock,
    ) {
        let owner = line.owner();
        match item.kind {
            ParagraphItemKind::Open(edge) | ParagraphItemKind::Close(edge) => {
                line.is_empty &= edge != InlineEdge::Spaced;
                line.stack.records[owner as usize].counts |= item.kind == ParagraphItemKind::Close(InlineEdge::Spaced);
                if edge == InlineEdge::Spaced {
                    line.inline_size +=
                        Measure::Used(within).edge(item.style, matches!(item.kind, ParagraphItemKind::Open(_)));
                }
                match item.kind {
                    ParagraphItemKind::Open(_) => self.open_box(line, item, edge != InlineEdge::Cut),
                    _ => line.close(item.level, edge != InlineEdge::Cut),
                }
            }
            ParagraphItemKind::Text | ParagraphItemKind::Tab => {
                self.add_text(line, paragraph, item, item.glyphs.clone())
            }
            ParagraphItemKind::Newline | ParagraphItemKind::Break => {
                // In quirks mode a break brings the strut only to a box that holds nothing else.
                let is_alone = !line.stack.records[owner as usize..].iter().any(|record| record.counts);
                line.stack.records[owner as usize].counts |= is_alone;
                line.is_empty = false;
                if item.kind == ParagraphItemKind::Break {
                    let mut fragment = LogicalBox::new(
                        self.context.tree[item.id].source,
                        item.style.clone(),
                        crate::fragment::BoxKind::Inline,
                        within.mode.line_relative(),
                    );
                    let around = &line.stack.records[owner as usize];
                    fragment.rect.block_size = around.ascent + around.descent;
                    line.push(owner, item.level, Px::ZERO, PieceContent::Atomic(fragment));
                }
            }
            ParagraphItemKind::Leader => {
                let inline_size = self.item_advance(paragraph, item, Px::ZERO, Measure::Used(within));
                line.stack.records[owner as usize].counts = true;
                line.is_empty = false;
                line.push(owner, item.level, inline_size, PieceContent::Leader(index));
            }
            ParagraphItemKind::Positioned => line.push(
                owner,
                item.level,
                Px::ZERO,
                PieceContent::Positioned { id: item.id, follows_content: !line.is_empty, shift: Px::ZERO },
            ),
            ParagraphItemKind::Atomic | ParagraphItemKind::Float => {}
        }
    }
}

/// The first glyph of the spaces that end a line whose last content is no text.
fn trailing_start(paragraph: &Paragraph, span: LineSpan) -> u32 {
    let last = paragraph.between(span.start, span.end).rfind(|(_, item, _)| {
        matches!(item.kind, ParagraphItemKind::Tab | ParagraphItemKind::Atomic | ParagraphItemKind::Leader)
    });
    last.map_or(span.start.glyph, |(_, item, _)| item.glyphs.end)
}

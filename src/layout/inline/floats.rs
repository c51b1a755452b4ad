//! Floats that stand among inline content (CSS 2.1 §9.5): beside their line if they fit, else below it.

use super::BlockLines;
use super::fill::{Filler, LineSpan};
use super::paragraph::{Cursor, Ending, Paragraph, ParagraphItem, ParagraphItemKind};
use crate::fragment::LogicalFragment;
use crate::geom::Px;
use crate::layout::block::Opening;
use crate::layout::breaking::Continuation;
use crate::layout::{Layout, SLACK};
use crate::style::TextWrapStyle;

/// Which of a paragraph's floats have been dealt with. They are counted by their inline items.
pub struct LineFloats {
    next: u32,
    /// Those that wait for the current line to end.
    deferred: Vec<u32>,
    /// The fragments of those that come after the start of the current line in document order.
    following: Vec<LogicalFragment>,
}

/// What a line holds, and where it fits among the floats.
pub struct FittedLine {
    pub span: LineSpan,
    pub opening: Opening,
    pub block_offset: Px,
}

impl LineFloats {
    pub fn starting_at(next: u32) -> LineFloats {
        LineFloats { next, deferred: Vec::new(), following: Vec::new() }
    }

    pub fn first_unplaced(&self) -> u32 {
        self.deferred.first().copied().unwrap_or(self.next)
    }
}

impl Layout<'_> {
    fn place_inline_float(&mut self, lines: &mut BlockLines, paragraph: &Paragraph, index: u32, block_offset: Px) {
        let id = paragraph.items[index as usize].id;
        let within = lines.container.containing_block;
        let float = Continuation::new(id, within, lines.container.inline_offset);
        if let Some(mut fragment) = self.place_float(float, block_offset, lines.flow) {
            for inline in paragraph.open_at(Cursor { item: index, glyph: 0 }) {
                fragment.rect = fragment.rect.translate(within.relative_offset(inline.style));
            }
            lines.floats.following.push(LogicalFragment::Box(fragment));
        }
    }

    /// Places the floats that come before all of a line's content.
    fn place_leading_floats(&mut self, lines: &mut BlockLines, paragraph: &Paragraph, start: Cursor, block_offset: Px) {
        if !paragraph.features.floats {
            return;
        }
        let mut is_first = true;
        for (index, item, _) in
            paragraph.between(start, paragraph.end()).take_while(|(_, item, _)| item.kind.is_transparent())
        {
            if is_new_float(item, lines) {
                lines.floats.next = item.origin + 1;
                self.place_inline_float(lines, paragraph, index, block_offset);
            }
            is_first &= item.kind == ParagraphItemKind::Float;
            if is_first {
                lines.add_floats();
            }
        }
    }

    pub(super) fn place_deferred_floats(&mut self, lines: &mut BlockLines, paragraph: &Paragraph) {
        for origin in std::mem::take(&mut lines.floats.deferred) {
            let index = paragraph.items.partition_point(|item| item.origin < origin);
            self.place_inline_float(lines, paragraph, index as u32, lines.flow.edge());
        }
        lines.add_floats();
    }

    /// Fills the line that starts at `start`, as high up as its content fits.
    pub(super) fn find_room(&mut self, lines: &mut BlockLines, paragraph: &Paragraph, start: Cursor) -> FittedLine {
        let within = lines.container.containing_block;
        let (mut block_offset, mut block_size) = (lines.flow.edge(), Px::ZERO);
        self.place_leading_floats(lines, paragraph, start, block_offset);
        loop {
            let (mut span, opening) = self.fill_among_floats(lines, paragraph, start, (block_offset, block_size));
            let room = opening.inline_size().non_negative();
            let may_move_down = room < within.inline_size && paragraph.style.wraps();
            let below = if may_move_down { opening.below } else { None };
            if span.inline_size > room + SLACK {
                if let Some(end) = paragraph.break_at_positioned(span, below.is_some()) {
                    span = LineSpan { end, ending: Ending::Wrap, ..span };
                } else if let Some(below) = below {
                    block_offset = below;
                    block_size = Px::ZERO;
                    self.state.breaker.has_content = true;
                    continue;
                }
            }
            if !lines.flow.floats.may_narrow_line(block_offset, opening) {
                return FittedLine { span, opening, block_offset };
            }
            let mut pieces = self.measure(|layout| layout.pieces(lines.id, paragraph, span, (room, None), &within));
            let mut line = self.context.stack_line(&mut pieces, paragraph.style, within.mode, lines.flow.marker_ascent);
            if let Some(grid) = lines.flow.line_grid {
                grid.snap(&mut line, block_offset);
            }
            let needed = line.rect.block_size;
            // The line has lost what made it tall, and so may stand closer to a shape.
            if needed < block_size && lines.flow.floats.have_shapes() {
                let wider = lines.flow.floats.opening_for_line(block_offset, needed, lines.container.span());
                return FittedLine { span, opening: wider, block_offset };
            }
            if pieces.is_empty
                || needed <= block_size
                || lines.flow.floats.opening_for_line(block_offset, needed, lines.container.span()).inline_size()
                    >= opening.inline_size()
            {
                return FittedLine { span, opening, block_offset };
            }
            block_size = needed;
        }
    }

    /// Fills a line at `block_offset` that is at least `block_size` tall, and places the floats that fit beside it.
    fn fill_among_floats(
        &mut self,
        lines: &mut BlockLines,
        paragraph: &Paragraph,
        start: Cursor,
        (block_offset, block_size): (Px, Px),
    ) -> (LineSpan, Opening) {
        let within = lines.container.containing_block;
        let mut opening = lines.flow.floats.opening_for_line(block_offset, block_size, lines.container.span());
        let mut filler = Filler::new(paragraph, start, &within);
        filler.may_split_word = opening.below.is_none();
        filler.may_hyphenate = paragraph.style.hyphenate_limit_lines().is_none_or(|most| lines.hyphens < most)
            && lines.ends_whole != Some(start);
        if paragraph.style.text_wrap_style() != TextWrapStyle::Auto && opening.below.is_none() {
            filler.until = self.planned_end(lines, paragraph, start);
        }
        lines.floats.next = lines.floats.first_unplaced();
        lines.floats.deferred.clear();
        let mut seen = start;
        while filler.step(self, opening.inline_size()) {
            if !paragraph.features.floats {
                continue;
            }
            for (index, item, _) in paragraph.between(seen, filler.span.end) {
                if !is_new_float(item, lines) {
                    continue;
                }
                lines.floats.next = item.origin + 1;
                let fits = filler.span.inline_size + self.float_frame(item.id, &within).outer_inline_size()
                    <= opening.inline_size() + SLACK;
                let clears = lines
                    .flow
                    .floats
                    .block_end(self.context.cleared_sides(item.style))
                    .is_some_and(|block_end| block_end > block_offset);
                if fits && !clears && lines.flow.floats.allow(block_offset) && lines.floats.deferred.is_empty() {
                    self.place_inline_float(lines, paragraph, index, block_offset);
                    opening = lines.flow.floats.opening_for_line(block_offset, block_size, lines.container.span());
                } else {
                    lines.floats.deferred.push(item.origin);
                }
            }
            seen = filler.span.end;
        }
        let span = self.wrap_preformatted(lines.id, &filler, opening, lines.flow.edge_rule);
        (span.unwrap_or(filler.span), opening)
    }

    /// Where `text-wrap-style` ends the line that starts at `start`.
    fn planned_end(&mut self, lines: &mut BlockLines, paragraph: &Paragraph, start: Cursor) -> Option<Cursor> {
        while lines.plan.pop_if(|end| *end <= start).is_some() {}
        if lines.plan.is_empty() {
            lines.plan = self.plan_lines(paragraph, start, &lines.container.containing_block);
        }
        if lines.plan.is_empty() {
            // No plan is made again before the next forced break.
            let rest = &paragraph.stops[paragraph.stop_after(start)..];
            lines.plan.extend(rest.iter().find(|stop| stop.ending == Ending::Forced).map(|stop| stop.at));
        }
        lines.plan.last().copied()
    }
}

impl Paragraph<'_> {
    /// Where to end a line that overflows, so that the static positions in it do not move with its content. Those among
    /// its leading floats stay behind if it `moves_down`, and those after an atomic inline go to the next line.
    fn break_at_positioned(&self, span: LineSpan, moves_down: bool) -> Option<Cursor> {
        let is_out_of_flow = |(_, item, _): &(u32, &ParagraphItem, _)| {
            matches!(item.kind, ParagraphItemKind::Float | ParagraphItemKind::Positioned)
        };
        let is_positioned = |(_, item, _): &(u32, &ParagraphItem, _)| item.kind == ParagraphItemKind::Positioned;
        if moves_down {
            let leading = || self.between(span.start, span.end).take_while(is_out_of_flow);
            if leading().all(|entry| is_positioned(&entry)) {
                return None;
            }
            let (index, ..) = leading().filter(is_positioned).last()?;
            return Some(Cursor { item: index + 1, glyph: span.start.glyph });
        }
        let (index, ..) =
            self.between(span.start, span.end).rev().take_while(is_out_of_flow).filter(is_positioned).last()?;
        let (_, content, _) = self.between(span.start, span.end).rfind(|entry| !is_out_of_flow(entry))?;
        (content.kind == ParagraphItemKind::Atomic && self.style.wraps())
            .then_some(Cursor { item: index, glyph: span.end.glyph })
    }
}

impl BlockLines<'_> {
    pub(super) fn add_floats(&mut self) {
        self.floats.following.drain(..).for_each(|float| self.container.push(float));
    }
}

fn is_new_float(item: &ParagraphItem, lines: &BlockLines) -> bool {
    item.kind == ParagraphItemKind::Float && item.origin >= lines.floats.next
}

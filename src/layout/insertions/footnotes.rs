//! The footnote area of a page or column (CSS GCPM 3 §2.4).

use std::collections::VecDeque;

use super::stacks::{InsertionSlot, shift_relatively};
use super::{ENDLESS, Region, Waiting};
use crate::fragment::{BoxKind, LogicalBox, LogicalFragment, Source};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::layout::columns::ColumnGeometry;
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::{Layout, SLACK};
use crate::style::{FootnoteDisplay, Style};

/// How often the range is halved in which the area's columns just hold its notes.
const MOST_BALANCING_ROUNDS: usize = 10;

pub(super) struct FootnoteArea {
    /// None if no note fits.
    pub fragment: Option<Box<LogicalBox>>,
    pub left: Vec<Waiting>,
    pub is_capped: bool,
}

/// Notes in the columns of an area, positioned in its content box.
struct FilledNotes {
    children: Vec<LogicalFragment>,
    block_size: Px,
    left: VecDeque<Waiting>,
}

impl Layout<'_> {
    /// An anonymous box with the style and edges of an area of the page.
    pub(super) fn area_fragment(&self, style: &Style, frame: &Frame) -> Box<LogicalBox> {
        let source = Source { node: self.context.sources.dom.root(), pseudo: None, anonymous: true };
        let mut fragment = LogicalBox::new(source, style.clone(), BoxKind::Block, frame.mode);
        fragment.border = frame.border;
        fragment.padding = frame.padding;
        fragment.margin = frame.margin;
        fragment
    }

    /// Fills the area with as many of the notes as fit in the slot.
    pub(super) fn footnote_area(&mut self, region: &Region, notes: Vec<Waiting>, slot: InsertionSlot) -> FootnoteArea {
        let style = self.context.page.footnote_area.clone();
        let style = &style.unwrap_or_else(|| self.context.sources.styles.of_declarations("display: block"));
        let mut frame = Frame::new(style, &region.within);
        frame.resolve_block_sizes(style, region.within.block_size);
        frame.set_border_inline_size(region.within.inline_size - frame.margin.inline_sum());
        let start = slot.start + frame.margin.block_start;
        let edges = frame.edges();
        let room = slot.limit.unwrap_or(ENDLESS) - start - edges.block_sum() - frame.margin.block_end;
        let line_grid = slot.line_grid.map(|grid| grid.below(start + edges.block_start));
        let inside = InsertionSlot { start: Px::ZERO, limit: Some(room.min(frame.max_block_size)), line_grid, ..slot };
        let FilledNotes { mut children, block_size, left } = self.balance_notes(&notes, style, &frame, inside);

        children.iter_mut().for_each(|child| child.translate(edges.start_corner()));
        let mut fragment = self.area_fragment(style, &frame);
        let block_size = block_size + edges.block_sum();
        fragment.rect = LogicalRect::new(frame.margin.line_left, start, frame.border_inline_size(), block_size);
        fragment.children = children;
        FootnoteArea {
            fragment: (!fragment.children.is_empty()).then_some(fragment),
            left: left.into(),
            is_capped: frame.max_block_size < room,
        }
    }

    /// The shortest columns that hold as much as the tallest would.
    fn balance_notes(&mut self, notes: &[Waiting], style: &Style, frame: &Frame, slot: InsertionSlot) -> FilledNotes {
        let columns = match style.is_multi_column() {
            true => ColumnGeometry::new(style, frame.inline_size, true),
            false => ColumnGeometry::single(frame.inline_size),
        };
        let within = ContainingBlock { inline_size: columns.inline_size, ..frame.containing_block(style) };
        let fill = |layout: &mut Self, slot: InsertionSlot| {
            let mut filled = FilledNotes { children: Vec::new(), block_size: Px::ZERO, left: notes.to_vec().into() };
            for index in 0..columns.count {
                let column = columns.column(index, LogicalRect::new(Px::ZERO, Px::ZERO, frame.inline_size, Px::ZERO));
                layout.fill_with_notes(&mut filled, &within, column.inline, slot);
            }
            filled
        };
        let mut best = fill(self, slot);
        let mut too_short = Px::ZERO;
        if columns.count == 1 || !best.left.is_empty() {
            return best;
        }
        let mut enough = best.block_size;
        for _ in 0..MOST_BALANCING_ROUNDS {
            let middle = (too_short + enough) / 2;
            match fill(self, InsertionSlot { limit: Some(middle), may_wait: true, ..slot }) {
                shorter if shorter.left.is_empty() => {
                    enough = middle;
                    best = shorter;
                }
                _ => too_short = middle,
            }
        }
        best
    }

    /// Fills one column, whose line-left edge is at `inline_offset`.
    fn fill_with_notes(
        &mut self,
        filled: &mut FilledNotes,
        within: &ContainingBlock,
        inline_offset: Px,
        slot: InsertionSlot,
    ) {
        let mut end = Px::ZERO;
        let mut row_start = Px::ZERO;
        let mut taken = None;
        while let Some(mut note) = filled.left.pop_front() {
            if let Some(followers) = note.split_off_followers() {
                filled.left.push_front(followers);
            }
            let (frame, beside) = self.note_frame(&note, within, &mut taken);
            row_start = if beside.is_some() { row_start } else { end };
            let may_wait = slot.may_wait || !filled.children.is_empty();
            let Some(mut laid) = self.lay_inserted(&note, &frame, InsertionSlot { start: row_start, may_wait, ..slot })
            else {
                return filled.left.push_front(note);
            };
            // A margin alone takes no note to the next page.
            let own_end = laid.fragment.rect.block_end();
            end = end.max((own_end + laid.fragment.margin.block_end).min(slot.limit.unwrap_or(Px::MAX).max(own_end)));
            filled.block_size = filled.block_size.max(end);
            let offset = beside.unwrap_or_default();
            let is_rtl = laid.fragment.style.is_rtl();
            let offset = if is_rtl { within.inline_size - offset - frame.outer_inline_size() } else { offset };
            laid.fragment.rect = laid.fragment.rect.translate(LogicalPoint::new(inline_offset + offset, Px::ZERO));
            shift_relatively(&mut laid.fragment, within);
            filled.children.push(LogicalFragment::Box(laid.fragment));
            if let Some(token) = laid.token {
                return filled.left.push_front(Waiting::rest(note.id, token));
            }
        }
    }

    /// A note's frame, and how far from the start of its row it stands if it is not the first. `taken` is how much of
    /// the last row is used. Notes that are not blocks share a row while they fit (§2.3).
    fn note_frame(&mut self, note: &Waiting, within: &ContainingBlock, taken: &mut Option<Px>) -> (Frame, Option<Px>) {
        let style = &self.context.tree[note.id].style;
        if style.footnote_display() == FootnoteDisplay::Block {
            *taken = None;
            return (self.inserted_frame(note.id, within), None);
        }
        let frame = self.frame(note.id, within, AutoSize::Fit(within.inline_size));
        let start = taken
            .map(|taken| taken + style.font_size())
            .filter(|&inline| inline + frame.outer_inline_size() <= within.inline_size + SLACK);
        *taken = Some(start.unwrap_or_default() + frame.outer_inline_size());
        (frame, start)
    }
}

//! The floats and notes of a column, and those that span a row of columns.

use super::row::{ColumnRow, RowContent, RowRoom, content_end};
use crate::boxes::InsertionArea;
use crate::fragment::BoxKind;
use crate::geom::Px;
use crate::layout::breaking::{Breaker, Space};
use crate::layout::frame::{ContainingBlock, Frame};
use crate::layout::insertions::{Composition, ENDLESS, FlowRoom, Region, Stacks, Waiting};
use crate::layout::{Baselines, Laid, Layout};

pub struct LaidColumn {
    pub laid: Laid,
    /// The state that its flow ended in.
    pub breaker: Breaker,
    pub waiting: Vec<Waiting>,
    /// The room between its text and what stands at its end.
    pub blank: Px,
}

/// What spans a row of columns.
#[derive(Default)]
pub struct Across {
    pub stacks: Stacks,
    /// Where the columns start.
    pub start: Px,
}

fn in_room(frame: &Frame, room: FlowRoom) -> Frame {
    Frame { line_grid: frame.line_grid.map(|grid| grid.below_floats(room.start)), ..frame.clone() }
}

impl Layout<'_> {
    fn region(
        &self,
        reference: InsertionArea,
        inline_size: Px,
        frame: &Frame,
        limit: Option<Px>,
        may_wait: bool,
    ) -> Region {
        let page = self.context.page.area;
        let block_size = (page.mode == frame.mode).then_some(page.block_size());
        Region {
            reference,
            within: ContainingBlock { block_size, ..ContainingBlock::new(frame.mode, inline_size) },
            block_size: limit.unwrap_or(ENDLESS),
            may_wait,
            line_grid: frame.line_grid,
        }
    }

    pub(super) fn fill_column(&mut self, content: RowContent, limit: Option<Px>, start: Breaker) -> LaidColumn {
        let fill = |layout: &mut Self, frame: &Frame, limit: Option<Px>, start: Breaker| {
            if content.has_ended {
                let fragment = layout.context.fragment(content.flow, frame, BoxKind::Block);
                return (Laid { fragment, baselines: Baselines::default(), token: None }, start);
            }
            layout.flow(content.flow, frame, Space { limit, token: content.token }, start)
        };
        if !self.inserts_in(InsertionArea::Column, content.waiting) {
            let (laid, breaker) = fill(self, content.frame, limit, start);
            return LaidColumn { laid, breaker, waiting: Vec::new(), blank: Px::ZERO };
        }
        let region =
            self.region(InsertionArea::Column, content.frame.inline_size, content.frame, limit, start.has_content);
        let Composition { flow: (mut laid, breaker), room, mut stacks, .. } =
            self.compose(&region, content.waiting, |layout, room| {
                let mut start = start.clone();
                start.has_content = room.may_wait;
                let (mut laid, breaker) = fill(layout, &in_room(content.frame, room), limit.map(|_| room.size), start);
                let anchors = layout.context.claim_anchors(&mut laid.fragment, InsertionArea::Column);
                ((laid, breaker), anchors)
            });

        let column = &mut *laid.fragment;
        let inserted = stacks.size();
        let text_size = content_end(column);
        column.lower_children(room.start);
        let end = stacks.surround(&mut column.children, room.start + text_size, false);
        column.rect.block_size = end.unwrap_or(room.start + column.rect.block_size);
        let unmoved = std::mem::take(&mut laid.baselines);
        laid.baselines.extend(unmoved, room.start);
        let blank = end.map_or(Px::ZERO, |end| (end - inserted - text_size).non_negative());
        LaidColumn { laid, breaker, waiting: stacks.left, blank }
    }

    pub(super) fn row_with_insertions(
        &mut self,
        content: RowContent,
        whole: RowRoom,
        within: &ContainingBlock,
        waiting: &[Waiting],
    ) -> (ColumnRow, Across) {
        if !self.inserts_in(InsertionArea::Row, waiting) {
            return (self.column_row(content, whole), Across::default());
        }
        let before = self.state.breaker.clone();
        let limit = whole.wraps_at();
        let may_wait = before.has_content && limit.is_some();
        let region = self.region(InsertionArea::Row, within.inline_size, content.frame, limit, may_wait);
        let Composition { flow: (row, mut breaker), room, stacks, .. } =
            self.compose(&region, waiting, |layout, room| {
                layout.state.breaker = before.clone();
                layout.state.breaker.has_content |= room.may_wait;
                let less = region.block_size - room.size;
                // A container that has used up its height goes on wrapping, and any other keeps some.
                let least = whole.in_container.min(Px::ONE);
                let rest = RowRoom {
                    in_container: if limit.is_some() {
                        whole.in_container
                    } else {
                        (whole.in_container - less).max(least)
                    },
                    in_fragmentainer: limit.map(|_| room.size),
                    ..whole
                };
                let mut row = layout.column_row(RowContent { frame: &in_room(content.frame, room), ..content }, rest);
                let anchors = row
                    .columns
                    .iter_mut()
                    .flat_map(|column| layout.context.claim_anchors(column, InsertionArea::Row))
                    .collect();
                ((row, layout.state.breaker.clone()), anchors)
            });
        breaker.shortage = self.state.breaker.shortage;
        self.state.breaker = breaker;
        (row, Across { stacks, start: room.start })
    }
}

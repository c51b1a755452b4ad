//! Laying one positioned box out, whole or broken over pages or columns.

use super::columns::{ColumnId, FlowBlock, InColumn};
use super::{Ancestry, Containing, Continuing, Pass, Stray};
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, Fragment, Source};
use crate::geom::{LogicalPoint, LogicalRect, Point, Px, Rect, WritingMode};
use crate::layout::SLACK;
use crate::layout::absolute::AbsoluteContainer;
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::frame::Frame;
use crate::layout::static_position::StaticPosition;
use crate::style::{Overflow, Position};

/// A box that starts more pages than this below its containing block is meant to be hidden.
pub const MOST_PAGES_SKIPPED: i64 = 8;

/// A box as if nothing broke it. Its rectangle is relative to its containing block.
struct Whole {
    frame: Frame,
    fragment: Box<BoxFragment>,
}

impl Pass<'_, '_> {
    fn whole(&mut self, id: BoxId, container: AbsoluteContainer, from: StaticPosition) -> Whole {
        let tree = self.layout.context.tree;
        // A fixed box is laid out afresh for each page, as it may show the page's number.
        let mut fresh = (*tree[id].style.position() == Position::Fixed).then(|| self.layout.context.fresh(tree));
        let layout = fresh.as_mut().unwrap_or(self.layout);
        let mut frame = layout.absolute_frame(id, container, from);
        let mut laid = layout.unbroken(id, &frame).fragment;
        let rect = layout.context.absolute_rect(id, &mut frame, laid.rect.block_size, container, from);
        laid.margin = frame.margin;
        laid.sizing.insets = frame.sizing.insets.clone();
        laid.sizing.over_constrained = frame.sizing.over_constrained;
        let mut fragment = laid.finish_alone(frame.mode);
        fragment.rect = rect;
        Whole { frame, fragment }
    }

    /// Lays out a box and the positioned boxes inside it. It is positioned in its parent, whose `ancestry` this is.
    pub(super) fn place(
        &mut self,
        id: BoxId,
        from: StaticPosition,
        containing: Containing,
        ancestry: Ancestry,
    ) -> Option<Box<BoxFragment>> {
        let style = &self.layout.context.tree[id].style;
        let area = self.area;
        let container = AbsoluteContainer { size: containing.rect.size(), direction: containing.direction };
        let Whole { frame, mut fragment } = self.whole(id, container, from);
        fragment.rect = fragment.rect.translate(containing.rect.origin());

        let rect = area.logical(fragment.rect);
        let end = self.end;
        let containing_end = area.logical(containing.rect).block_end();
        let inset = style.logical(area.mode).inset();
        let is_from_start = !inset.block_start.is_auto() || inset.block_end.is_auto();
        let may_break = containing.breaks
            && frame.mode == area.mode
            && is_from_start
            && !fragment.is_moved_by_transform()
            && rect.block < containing_end.max(end * MOST_PAGES_SKIPPED);
        // Within its containing block a box follows that block from page to page, with or without content.
        let follows = containing.unfinished.is_some()
            && (rect.block >= end || (end + SLACK..=containing_end).contains(&rect.block_end()));
        if may_break
            && (follows || rect.block + content_end(&fragment, area.mode) > end + SLACK || forces_page(&fragment))
        {
            let start = Continuing { id, frame, corner: rect.origin(), token: None, host: containing.host };
            fragment = self.on_this_page(start)?;
        }
        fragment.rect = fragment.rect.translate(Point::ZERO - ancestry.origin);
        self.survey(&fragment, ancestry.origin, InColumn::default());
        self.enter(&mut fragment, Ancestry { breaks: containing.breaks, ..ancestry });
        Some(fragment)
    }

    /// The part of a box that this page holds, positioned on the page. The rest is kept for the next.
    pub(super) fn on_this_page(&mut self, part: Continuing) -> Option<Box<BoxFragment>> {
        let end = self.end;
        let corner = part.corner;
        let next_corner = LogicalPoint::new(corner.inline, (corner.block - end).non_negative());
        let mut start = Breaker::default();
        start.has_content = corner.block > Px::ZERO;
        let may_wait = part.token.is_none() && start.has_content;
        let space = Space { limit: Some(end - corner.block), token: part.token.as_ref() };
        let (mut laid, inner) = self.layout.flow(part.id, &part.frame, space, start);
        if may_wait && (corner.block >= end || inner.took_last_resort()) {
            self.state.continuing.push(Continuing { corner: next_corner, ..part });
            return None;
        }
        if laid.token.is_some() {
            self.state.continuing.push(Continuing { corner: next_corner, token: laid.token, ..part });
        }
        laid.fragment.rect = laid.fragment.rect.translate(corner);
        Some(self.area.finish(laid.fragment))
    }

    /// Places a box whose containing block is `block`, in columns. `from` is its static position in their flow. Gives
    /// it if it lies whole in the column of its `ancestry`; else its parts are left for their hosts.
    pub(super) fn place_in_columns(
        &mut self,
        id: BoxId,
        from: LogicalRect,
        (source, block): (Source, FlowBlock),
        containing: Containing,
        ancestry: Ancestry,
    ) -> Option<Box<BoxFragment>> {
        let size = block.mode.physical_size(block.rect.size());
        let rect = block.mode.physical_rect(from.translate(LogicalPoint::ZERO - block.rect.origin()), size);
        let from = StaticPosition { rect, direction: ancestry.direction, aligner: ancestry.aligner };
        let whole = self.whole(id, AbsoluteContainer { size, direction: containing.direction }, from);
        let in_flow = block.mode.logical_rect(whole.fragment.rect, size).translate(block.rect.origin());
        let mut parts = self.parts(id, whole, in_flow, block);

        for (column, part) in &parts {
            self.survey(part, Point::ZERO, InColumn { column: Some(*column), shift: block.shift });
        }
        // A box is painted before the positioned boxes inside it.
        let first_inner_stray = self.strays.len();
        for (column, part) in &mut parts {
            self.enter(part, Ancestry { origin: Point::ZERO, column: Some(*column), breaks: false, ..ancestry });
        }
        if let [(column, _)] = parts[..]
            && Some(column) == ancestry.column
        {
            let (_, mut fragment) = parts.pop()?;
            fragment.rect = fragment.rect.translate(Point::ZERO - ancestry.origin);
            return Some(fragment);
        }
        let strays = parts.into_iter().map(|(column, fragment)| {
            let host = self.columns.host(source, column);
            Stray { host: host.map_or(source, |host| host.source), host_origin: host.map(|host| host.origin), fragment }
        });
        self.strays.splice(first_inner_stray..first_inner_stray, strays);
        None
    }

    /// A box's fragment in each column that it reaches, positioned on the page.
    fn parts(
        &mut self,
        id: BoxId,
        whole: Whole,
        rect: LogicalRect,
        block: FlowBlock,
    ) -> Vec<(ColumnId, Box<BoxFragment>)> {
        let Whole { frame, mut fragment } = whole;
        let mut slot = self.columns.slot_at(rect.block, block);
        if frame.mode != block.mode || self.layout.context.is_monolithic(id, block.mode) {
            fragment.rect = self.columns.on_page(rect, slot.id, block);
            return vec![(slot.id, fragment)];
        }
        let mut parts = Vec::new();
        let mut offset = rect.block;
        let mut token = None::<BreakToken>;
        loop {
            let start = Breaker::in_column(offset > slot.start);
            let may_wait = token.is_none() && start.has_content && slot.end.is_some();
            let space = Space { limit: slot.end.map(|end| end - offset), token: token.as_ref() };
            let (laid, inner) = self.layout.flow(id, &frame, space, start);
            if !(may_wait && inner.took_last_resort()) {
                let in_flow = LogicalRect { block: offset, block_size: laid.fragment.rect.block_size, ..rect };
                let mut part = laid.fragment.finish_alone(block.mode);
                part.rect = self.columns.on_page(in_flow, slot.id, block);
                parts.push((slot.id, part));
                token = laid.token;
                if token.is_none() {
                    return parts;
                }
            }
            // A box that must go on where no column follows does so below itself.
            match slot.end {
                Some(end) => {
                    slot = self.columns.slot_after(&slot);
                    offset = end;
                }
                None => {
                    offset += parts.last().map_or(Px::ZERO, |(_, part)| block.mode.logical_size(part.rect.size()).block)
                }
            }
        }
    }
}

/// How far a box's lines reach in the block axis. A decoration that passes the page's end takes no further page.
fn content_end(fragment: &BoxFragment, mode: WritingMode) -> Px {
    let size = fragment.rect.size();
    let in_box = |rect: Rect| mode.logical_rect(rect, size);
    let end = |child: &Fragment| match child {
        Fragment::Box(child) => in_box(child.rect).block + content_end(child, mode),
        Fragment::Line(line) => in_box(line.rect).block_end(),
        Fragment::Text(_) => Px::MIN,
    };
    let last = fragment.children.iter().map(end).max().unwrap_or(Px::MIN);
    let clips = fragment.style.logical(mode).overflow_block() != Overflow::Visible;
    if clips { last.min(mode.logical_size(size).block) } else { last }
}

/// Whether a block inside a box asks for a page break.
fn forces_page(fragment: &BoxFragment) -> bool {
    fragment.children.iter().any(|child| match child {
        Fragment::Box(child) if !child.style.leaves_static_position() => {
            child.style.break_before().or_stronger(child.style.break_after()).forces_page() || forces_page(child)
        }
        _ => false,
    })
}

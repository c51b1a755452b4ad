//! Atomic inlines in their line (CSS 2.1 §10.8.1).
//!
//! CSS lets them be monolithic. Those of a line that fits on no page are broken all the same, side by side from the
//! line's top, as their content would otherwise be lost (CSS Break 3 §4.1).

use super::Lines;
use super::paragraph::Item;
use super::pieces::{PieceContent, Pieces};
use crate::boxes::{BoxId, Content};
use crate::fragment::{BoxKind, Fragment, InlineKind, LineFragment};
use crate::geom::{Point, Px};
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::frame::ContainingBlock;
use crate::layout::measuring::Measured;
use crate::layout::{Laid, Layout};
use crate::style::{ComputedStyle, VerticalAlign};

/// An atomic inline that goes on in the next fragmentainer.
#[derive(Clone, Debug)]
pub struct BrokenAtomic {
    id: BoxId,
    /// Its record in the line that it started in.
    pub record: u32,
    /// The left edge of its margin box, from its block's content box.
    pub x: Px,
    token: BreakToken,
}

impl Layout<'_> {
    /// Adds an atomic inline, which takes part by its margin box. With a `limit`, it is broken at that height.
    pub(super) fn add_atomic(&mut self, line: &mut Pieces, item: &Item, within: &ContainingBlock, limit: Option<Px>) {
        let block = &self.tree[item.id];
        let frame = self.atomic_frame(item.id, within);
        let limit = limit.filter(|_| !block.content.is_monolithic());
        let space = Space { limit: limit.map(|limit| limit - frame.margin.top), token: None };
        let laid = if self.measuring && limit.is_none() {
            let Measured { height, baselines } = self.measured(item.id, &frame);
            let mut fragment = self.fragment(item.id, &frame, BoxKind::Block);
            fragment.rect.height = height;
            Laid { fragment, baselines, token: None }
        } else {
            self.flow(item.id, &frame, space, Breaker::default()).0
        };
        let (margin, size) = (laid.fragment.margin, laid.fragment.rect.size());
        let shows_lines = !block.style.is_scroll_container() || self.is_form_control(item.id);
        let (kind, baseline) = match block.content {
            Content::Replaced(_) => (InlineKind::Replaced, None),
            Content::Table(_) | Content::Items(_) => (InlineKind::Atomic, laid.baselines.first),
            _ => (InlineKind::Atomic, laid.baselines.last.filter(|_| shows_lines)),
        };
        let height = size.height + margin.vertical();
        let ascent = baseline.map_or(height, |baseline| margin.top + baseline);
        let record = line.stack.push(kind, line.owner(), (block.source, &block.style), (ascent, height - ascent));
        if limit.is_some() {
            let mut style = ComputedStyle::clone(&block.style);
            style.set_vertical_align(VerticalAlign::Top);
            line.stack.records[record as usize].style = style.into();
        }
        line.broken.extend(laid.token.map(|token| BrokenAtomic { id: item.id, record, x: Px::ZERO, token }));
        line.is_empty = false;
        line.push(record, item.level, size.width + margin.horizontal(), PieceContent::Atomic(laid.fragment));
    }

    /// Whether a line overflows, would do so in the next fragmentainer too, and holds something that can be broken.
    pub(super) fn must_break_atomics(&self, line: &LineFragment, limit: Option<Px>) -> bool {
        // Where little room is left, it starts in the next fragmentainer.
        let is_too_tall =
            |limit: Px| line.rect.height > self.page.size.height && limit - line.rect.y > self.page.size.height / 4;
        limit.is_some_and(|limit| {
            line.rect.bottom() > limit + crate::layout::SLACK && (!self.breaker.has_content || is_too_tall(limit))
        }) && line.records.iter().any(|record| record.kind == InlineKind::Atomic)
    }

    /// Adds the next fragments of broken atomic inlines. Those that still go on are left in `lines.broken`.
    pub(super) fn resume_atomics(&mut self, lines: &mut Lines, atomics: &[BrokenAtomic]) {
        let (within, top) = (lines.container.containing_block, lines.flow.y);
        for atomic in atomics {
            let frame = self.atomic_frame(atomic.id, &within);
            let space = Space { limit: lines.flow.limit.map(|limit| limit - top), token: Some(&atomic.token) };
            let mut laid = self.flow(atomic.id, &frame, space, Breaker::default()).0;
            lines.flow.move_to(lines.flow.y.max(top + laid.fragment.rect.height + laid.fragment.margin.bottom));
            let corner = Point::new(lines.container.x + atomic.x + frame.margin.left, top);
            laid.fragment.rect = laid.fragment.rect.translate(corner + within.relative_offset(&laid.fragment.style));
            lines.container.push(Fragment::Box(laid.fragment));
            lines.broken.extend(laid.token.map(|token| BrokenAtomic { token, ..*atomic }));
            self.breaker.has_content = true;
        }
    }
}

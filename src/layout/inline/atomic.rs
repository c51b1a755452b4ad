//! Atomic inlines in their line (CSS 2.1 §10.8.1).
//!
//! CSS lets them be monolithic. Those of a line that fits on no page are broken all the same, side by side from the
//! line's top, as their content would otherwise be lost (CSS Break 3 §4.1).

use super::BlockLines;
use super::paragraph::ParagraphItem;
use super::pieces::{PieceContent, Pieces};
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{BoxKind, InlineKind, LogicalFragment, LogicalLine};
use crate::geom::{LogicalPoint, Px};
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
    pub inline_offset: Px,
    token: BreakToken,
}

impl Layout<'_> {
    /// Adds an atomic inline, which takes part by its margin box. With a `limit`, it is broken at that height.
    pub(super) fn add_atomic(
        &mut self,
        line: &mut Pieces,
        item: &ParagraphItem,
        within: &ContainingBlock,
        limit: Option<Px>,
    ) {
        let block = &self.context.tree[item.id];
        let frame = self.atomic_frame(item.id, within);
        let limit = if self.context.is_monolithic(item.id, within.mode) { None } else { limit };
        let space = Space { limit: limit.map(|limit| limit - frame.margin.block_start), token: None };
        let mut laid = if self.state.measuring && limit.is_none() {
            let Measured { block_size, baselines } = self.measured(item.id, &frame);
            let mut fragment = self.context.fragment(item.id, &frame, BoxKind::Block);
            fragment.rect.block_size = block_size;
            Laid { fragment, baselines, token: None }
        } else {
            self.flow(item.id, &frame, space, Breaker::default()).0
        };
        let size = laid.fragment.rect.size();
        laid.fragment.reorient(within.mode, within.mode.line_relative(), size);
        let margin = laid.fragment.margin;
        let shows_lines = !block.style.is_scroll_container() || self.context.tree[item.id].is_form_control;
        let (kind, baseline) = match block.content {
            // A checkbox and its like stand on their content edge.
            BoxContent::Replaced(_) if self.context.tree[item.id].is_form_control => (
                InlineKind::Replaced,
                Some(size.block - laid.fragment.border.block_end - laid.fragment.padding.block_end),
            ),
            BoxContent::Replaced(_) => (InlineKind::Replaced, None),
            BoxContent::Table(_) | BoxContent::Items(_) => (InlineKind::Atomic, laid.baselines.first),
            _ if shows_lines => (InlineKind::Atomic, laid.baselines.in_line),
            _ => (InlineKind::Atomic, None),
        };
        let block_size = size.block + margin.block_sum();
        let ascent = match baseline {
            Some(baseline) if within.mode.inverts_lines() => margin.block_start + size.block - baseline,
            Some(baseline) => margin.block_start + baseline,
            // CSS Writing Modes 4 §4.4.
            None if line.stack.is_central => block_size - self.context.snap(block_size / 2),
            None => block_size,
        };
        let record = line.stack.push(kind, line.owner(), (block.source, &block.style), (ascent, block_size - ascent));
        if limit.is_some() {
            let mut style = ComputedStyle::clone(&block.style);
            style.set_vertical_align(VerticalAlign::Top);
            line.stack.records[record as usize].style = style.into();
        }
        line.broken.extend(laid.token.map(|token| BrokenAtomic {
            id: item.id,
            record,
            inline_offset: Px::ZERO,
            token,
        }));
        line.is_empty = false;
        line.push(record, item.level, size.inline + margin.inline_sum(), PieceContent::Atomic(laid.fragment));
    }

    /// Whether a line overflows, would do so in the next fragmentainer too, and holds something that can be broken.
    pub(super) fn must_break_atomics(&self, line: &LogicalLine, limit: Option<Px>) -> bool {
        // Where little room is left, it starts in the next fragmentainer.
        let is_too_tall = |limit: Px| {
            line.rect.block_size > self.context.page.area.block_size()
                && limit - line.rect.block > self.context.page.area.block_size() / 4
        };
        // A line may overflow a column, as long as it stays on the page.
        if self.state.breaker.in_column && line.rect.block_size <= self.context.page.area.block_size() / 2 {
            return false;
        }
        limit.is_some_and(|limit| {
            line.rect.block_end() > limit + crate::layout::SLACK
                && (!self.state.breaker.has_content || is_too_tall(limit))
        }) && line.records.iter().any(|record| record.kind == InlineKind::Atomic)
    }

    /// Adds the next fragments of broken atomic inlines. Those that still go on are left in `lines.broken`.
    pub(super) fn resume_atomics(&mut self, lines: &mut BlockLines, atomics: &[BrokenAtomic]) {
        let within = lines.container.containing_block;
        let block_start = lines.flow.block_offset;
        for atomic in atomics {
            let frame = self.atomic_frame(atomic.id, &within);
            let space = Space { limit: lines.flow.limit.map(|limit| limit - block_start), token: Some(&atomic.token) };
            let mut laid = self.flow(atomic.id, &frame, space, Breaker::default()).0;
            lines.flow.move_to(
                lines
                    .flow
                    .block_offset
                    .max(block_start + laid.fragment.rect.block_size + laid.fragment.margin.block_end),
            );
            let corner = LogicalPoint::new(
                lines.container.inline_offset + atomic.inline_offset + frame.margin.line_left,
                block_start,
            );
            laid.fragment.rect = laid.fragment.rect.translate(corner + within.relative_offset(&laid.fragment.style));
            lines.container.push(LogicalFragment::Box(laid.fragment));
            lines.broken.extend(laid.token.map(|token| BrokenAtomic { token, ..*atomic }));
            self.state.breaker.has_content = true;
        }
    }
}

//! The table wrapper box, which holds the table box and its captions (CSS 2.1 §17.4).

use super::{LaidTableBox, TableToken};
use crate::boxes::{BoxContent, BoxId, Table};
use crate::fragment::{BoxKind, LogicalBox, LogicalFragment};
use crate::geom::{LogicalPoint, LogicalSides, Px};
use crate::layout::breaking::{BreakPoint, BreakToken, Penalty, Resume, Space};
use crate::layout::closing::{cut_block_end, cut_block_start};
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::{Baselines, Laid, Layout};
use crate::style::CaptionSide;

impl Layout<'_> {
    /// What a table's captions add to its block size. Zero for any other box.
    pub(in crate::layout) fn captions_block_size(&mut self, id: BoxId, frame: &Frame) -> Px {
        let block = &self.context.tree[id];
        let BoxContent::Table(table) = &block.content else { return Px::ZERO };
        if self.context.is_orthogonal(id, frame.mode) {
            return Px::ZERO;
        }
        let within = ContainingBlock::inside(&block.style, frame.border_inline_size());
        let outer_size = |&caption: &BoxId| {
            let frame = self.frame(caption, &within, AutoSize::Fill(within.inline_size));
            self.measured(caption, &frame).block_size + frame.margin.block_sum()
        };
        table.captions.iter().map(outer_size).sum()
    }

    /// Takes a table's captions out of the block size that a flex or grid container gave it.
    pub(in crate::layout) fn leave_room_for_captions(&mut self, id: BoxId, frame: &mut Frame) {
        let captions = self.captions_block_size(id, frame);
        frame.block_size = frame.block_size.map(|size| (size - captions).non_negative());
    }

    /// Lays out the table wrapper box (§17.4).
    pub(in crate::layout) fn table(&mut self, id: BoxId, table: &Table, frame: &Frame, space: Space) -> Laid {
        let mut wrapper = self.context.fragment(id, frame, BoxKind::TableWrapper);
        wrapper.border = LogicalSides::default();
        wrapper.padding = LogicalSides::default();
        let resume = if let Some(Resume::Table(token)) = space.resume() { Some(&**token) } else { None };
        let mut baselines = Baselines::default();
        let mut token = None;
        let is_above = |index: usize| self.context.tree[table.captions[index]].style.caption_side() == CaptionSide::Top;
        let above = match resume {
            Some(TableToken::Caption(index, _)) => is_above(*index),
            Some(TableToken::Rows(_)) => false,
            None => true,
        };
        if above {
            token = self.captions(table, CaptionSide::Top, resume, space, &mut wrapper);
        }
        if token.is_none() && (above || matches!(resume, Some(TableToken::Rows(_)))) {
            let from = if let Some(TableToken::Rows(from)) = resume { from.as_ref() } else { None };
            let block_start = wrapper.rect.block_size;
            let LaidTableBox { mut fragment, baselines: of_rows, token: rest } =
                self.table_box(id, table, frame, from, space.limit.map(|limit| limit - block_start));
            fragment.rect.block = block_start;
            baselines.extend(of_rows, block_start);
            wrapper.rect.block_size = fragment.rect.block_end();
            let has_started = from.is_some() || !fragment.children.is_empty();
            token = rest.map(|rest| TableToken::Rows(has_started.then_some(rest)));
            if !matches!(token, Some(TableToken::Rows(None))) {
                wrapper.children.push(LogicalFragment::Box(fragment));
            }
        }
        if token.is_none() {
            let resume_below = if above { None } else { resume };
            token = self.captions(table, CaptionSide::Bottom, resume_below, space, &mut wrapper);
        }

        if resume.is_some() {
            cut_block_start(&mut wrapper, false);
        }
        let token = token.map(|token| {
            cut_block_end(&mut wrapper, false);
            let forced = match &token {
                TableToken::Caption(_, inner) => inner.as_ref().and_then(|inner| inner.forced),
                TableToken::Rows(rows) => rows.as_ref().and_then(|rows| rows.forced),
            };
            BreakToken { forced, resume: Resume::Table(Box::new(token)), ..BreakToken::default() }
        });
        Laid { fragment: wrapper, baselines, token }
    }

    /// Adds the captions of one side to the wrapper's bottom.
    fn captions(
        &mut self,
        table: &Table,
        side: CaptionSide,
        resume: Option<&TableToken>,
        space: Space,
        wrapper: &mut LogicalBox,
    ) -> Option<TableToken> {
        let (start, mut token) =
            if let Some(TableToken::Caption(index, token)) = resume { (*index, token.as_ref()) } else { (0, None) };
        let within = ContainingBlock {
            rtl: wrapper.style.is_rtl(),
            ..ContainingBlock::new(wrapper.mode, wrapper.rect.inline_size)
        };
        for (index, &id) in table.captions.iter().enumerate().skip(start) {
            if self.context.tree[id].style.caption_side() != side {
                continue;
            }
            // A caption below may go on alone. One above stays with the first row.
            let may_part =
                side == CaptionSide::Bottom && token.is_none() && space.limit.is_some() && !wrapper.children.is_empty();
            let penalty = if self.context.tree[id].breaks.before.avoids(self.state.breaker.in_column) {
                Penalty::AVOID_BETWEEN
            } else {
                Penalty::NONE
            };
            if may_part && self.state.breaker.offer(BreakPoint::Before(id), penalty) {
                return Some(TableToken::Caption(index, None));
            }
            let mut frame = self.frame(id, &within, AutoSize::Fill(within.inline_size));
            frame.share_margins(within.inline_size, &within);
            let block_start =
                wrapper.rect.block_size + if token.is_some() { Px::ZERO } else { frame.margin.block_start };
            let Laid { mut fragment, token, .. } = self.independent(id, &frame, space.below(block_start, token.take()));
            wrapper.rect.block_size = block_start + fragment.rect.block_size + fragment.margin.block_end;
            fragment.rect = fragment.rect.translate(
                LogicalPoint::new(frame.margin.line_left, block_start) + within.relative_offset(&fragment.style),
            );
            wrapper.children.push(LogicalFragment::Box(fragment));
            if token.is_some() {
                return Some(TableToken::Caption(index, token));
            }
        }
        None
    }
}

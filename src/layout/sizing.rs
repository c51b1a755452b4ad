//! Giving a box its frame: its inline size, specified or automatic, within its limits (CSS 2.1 §10.3, §10.4).

use super::Layout;
use super::align::AlignAxis;
use super::axis::Axis;
use super::frame::{AutoSize, ContainingBlock, Frame, clamp};
use super::habits::Rounding;
use super::replaced::NaturalSizes;
use crate::boxes::{BoxContent, BoxId};
use crate::dom::Quirks;
use crate::fragment::SizingRule;
use crate::geom::{FlowDirection, Px, WritingMode};
use crate::style::{Align, ComputedStyle, Display, SizeValue};

impl Layout<'_> {
    /// A box's edges and block sizes, with no inline size yet.
    pub(super) fn edges_and_block_sizes(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let block = &self.context.tree[id];
        let mut frame = Frame::new(&block.style, within);
        if self.context.rounding == Rounding::Browser {
            frame.padding = frame.padding.map(|padding| self.context.snap(padding));
        }
        if block.style.margin_inside().is_some() || block.style.margin_outside().is_some() {
            self.context.face_margins(&block.style, &mut frame, within);
        }
        if let BoxContent::Table(table) = &block.content {
            self.collapse_table_edges(id, table, &mut frame);
        }
        frame.resolve_block_sizes(&block.style, within.block_size);
        let is_plain = matches!(block.style.display(), Display::Block | Display::ListItem | Display::InlineBlock);
        // Percentages pass anonymous blocks (§9.2.1.1) and, in quirks mode, any block of automatic height.
        let quirk = self.context.sources.dom.quirks() == Quirks::Full && !block.style.leaves_static_position();
        if frame.block_size.is_none() && is_plain && (block.source.anonymous || quirk) {
            frame.percent_base = within
                .block_size
                .map(|block_size| (block_size - frame.margin.block_sum() - frame.edges().block_sum()).non_negative());
        }
        frame
    }

    /// A box's frame, with `auto` margins as zero.
    pub(super) fn frame(&mut self, id: BoxId, within: &ContainingBlock, mut auto: AutoSize) -> Frame {
        let mut frame = self.edges_and_block_sizes(id, within);
        let block = &self.context.tree[id];
        // CSS Align 3 §6.1.1.
        if let (AutoSize::Fill(room), false) = (auto, block.source.anonymous) {
            let value = block.style.justify_self().or(within.justify_items);
            match value.keyword {
                Align::Normal => {}
                Align::Stretch => auto = AutoSize::Stretch(room),
                _ => {
                    auto = AutoSize::Fit(room);
                    let along = AlignAxis::new(FlowDirection { mode: within.mode, rtl: within.rtl }, Axis::Inline);
                    frame.justify_self = Some(along.self_position(value, &block.style));
                }
            }
        }
        self.resolve_inline_size(id, &mut frame, Some(within.inline_size), auto);
        self.context.name_rule(id, &mut frame, SizingRule::Block, SizingRule::BlockReplaced);
        if let Some(step) = block.style.block_step_size() {
            self.step_block_size(id, &mut frame, step);
        }
        frame
    }

    /// Sets the frame's inline size, and what that says of its block size. Percentages are `auto` without a `base`.
    pub(super) fn resolve_inline_size(&mut self, id: BoxId, frame: &mut Frame, base: Option<Px>, auto: AutoSize) {
        self.set_inline_size(id, frame, base, auto);
        self.complete_block_size(id, frame);
    }

    /// The first half of [`Layout::resolve_inline_size`].
    pub(super) fn set_inline_size(&mut self, id: BoxId, frame: &mut Frame, base: Option<Px>, auto: AutoSize) {
        let block = &self.context.tree[id];
        let (AutoSize::Fill(room) | AutoSize::Fit(room) | AutoSize::Stretch(room)) = auto;
        let room = (room - frame.margin.inline_sum() - frame.edges().inline_sum()).non_negative();
        let values = Axis::Inline.sizes(&block.style, frame.mode);
        let [specified, min, max] = [values.preferred, values.min, values.max]
            .map(|value| self.specified_inline_size(id, frame, value, base, room));
        let max = max.unwrap_or(Px::MAX);

        let ratio = self.context.ratio(id, frame);
        let is_from_ratio = ratio.is_some() && frame.definite_block_size().is_some();
        let mut is_content_based = values.preferred.is_content_keyword();
        let tentative = match (specified, auto) {
            (Some(size), _) => size,
            (None, AutoSize::Stretch(_)) => room,
            (None, AutoSize::Fill(_)) if !is_from_ratio && self.fills_its_room(id, frame) => {
                ratio.map_or(room, |ratio| ratio.transfer_limits(room, frame))
            }
            (None, _) if let (BoxContent::Table(table), Some(_)) = (&block.content, base) => {
                self.table_inline_size(id, table, frame, room)
            }
            (None, _) => {
                is_content_based = true;
                self.content_based_inline_size(id, frame, room)
            }
        };
        let least = match block.content {
            BoxContent::Table(_) => self.content_sizes(id, frame).min,
            BoxContent::Replaced(_) => Px::ZERO,
            // CSS Sizing 4 §5.2.2: content may make a box wider than its ratio says.
            _ if is_from_ratio && is_content_based && has_automatic_minimum(&block.style, frame.mode) => {
                self.min_content_within_ratio(id, frame).min(max)
            }
            _ => Px::ZERO,
        };
        (frame.inline_size, frame.sizing.inline_clamp) = clamp(tentative, min.unwrap_or_default().max(least), max);
    }

    /// The min-content size, within what the limits of the block size allow a box with a ratio.
    pub(super) fn min_content_within_ratio(&mut self, id: BoxId, frame: &Frame) -> Px {
        let size = self.content_sizes(id, frame).min;
        self.context.ratio(id, frame).map_or(size, |ratio| ratio.transfer_limits(size, frame))
    }

    /// Whether an automatic inline size makes a block as wide as its containing block.
    fn fills_its_room(&self, id: BoxId, frame: &Frame) -> bool {
        !matches!(self.context.tree[id].content, BoxContent::Table(_) | BoxContent::Replaced(_))
            && !self.context.is_orthogonal(id, frame.mode)
            && !self.context.tree[id].is_form_control
    }

    /// The inline size of the content box that a value of `width`, or of one of its limits, stands for.
    pub(super) fn specified_inline_size(
        &mut self,
        id: BoxId,
        frame: &Frame,
        value: &SizeValue,
        base: Option<Px>,
        room: Px,
    ) -> Option<Px> {
        let room = match value {
            SizeValue::Auto => return None,
            SizeValue::Length(length) => {
                let edges = frame.sizing_edges(&self.context.tree[id].style).inline;
                return Some((self.context.snap(length.definite(base)?) - edges).non_negative());
            }
            SizeValue::Stretch => return base.map(|_| room),
            SizeValue::MinContent => Px::ZERO,
            SizeValue::MaxContent => Px::MAX,
            SizeValue::FitContent => room,
        };
        Some(self.content_based_inline_size(id, frame, room))
    }

    /// The fit-content size in `room`, or the one that a ratio gives. The limits of the inline size play no part.
    pub(super) fn content_based_inline_size(&mut self, id: BoxId, frame: &Frame, room: Px) -> Px {
        let block = &self.context.tree[id];
        let ratio = self.context.ratio(id, frame);
        let (block_size, size) = match &block.content {
            BoxContent::Replaced(replaced) => {
                (frame.block_size, Some(NaturalSizes::new(&block.style, replaced, frame.mode).inline_size(ratio, room)))
            }
            // An orthogonal box finds the length of its lines first.
            _ if ratio.is_some() && self.context.is_orthogonal(id, frame.mode) => {
                (Some(self.frame_in_own_mode(id, frame).inline_size), None)
            }
            _ => (frame.definite_block_size(), None),
        };
        if let (Some(ratio), Some(block_size)) = (ratio, block_size) {
            return ratio.inline_size_for(block_size);
        }
        let size = size.unwrap_or_else(|| self.content_sizes(id, frame).fit(room));
        ratio.map_or(size, |ratio| ratio.transfer_limits(size, frame))
    }
}

/// Whether content may widen a box whose ratio gives it its inline size. A block size that a flex or grid container
/// merely hands down does not count, as the container has its own automatic minimum.
fn has_automatic_minimum(style: &ComputedStyle, mode: WritingMode) -> bool {
    let logical = style.logical(mode);
    let asks_for_block_size = !logical.block_size().is_auto()
        || style.leaves_static_position()
        || style.align_self().keyword == Align::Stretch;
    asks_for_block_size && logical.min_inline_size().is_auto() && !style.is_scroll_container()
}

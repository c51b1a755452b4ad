//! Giving a box its frame: its inline size, specified or automatic, within its limits (CSS 2.1 §10.3, §10.4).

use super::Layout;
use super::frame::{AutoSize, ContainingBlock, Frame, clamp};
use super::replaced::NaturalSizes;
use crate::boxes::{BoxId, Content};
use crate::dom::Quirks;
use crate::fragment::Rule;
use crate::geom::Px;
use crate::style::{Display, SizeValue};

impl Layout<'_> {
    /// A box's edges and block sizes, with no inline size yet.
    pub(super) fn edges_and_block_sizes(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let block = &self.context.tree[id];
        let mut frame = Frame::new(&block.style, within);
        if let Content::Table(table) = &block.content {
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
    pub(super) fn frame(&mut self, id: BoxId, within: &ContainingBlock, auto: AutoSize) -> Frame {
        let mut frame = self.edges_and_block_sizes(id, within);
        self.resolve_inline_size(id, &mut frame, Some(within.inline_size), auto);
        self.context.name_rule(id, &mut frame, Rule::Block, Rule::BlockReplaced);
        frame
    }

    /// Sets the frame's width. Percentages count as `auto` without a `base`.
    pub(super) fn resolve_inline_size(&mut self, id: BoxId, frame: &mut Frame, base: Option<Px>, auto: AutoSize) {
        let block = &self.context.tree[id];
        let style = &block.style;
        let (AutoSize::Fill(room) | AutoSize::Fit(room)) = auto;
        let room = (room - frame.margin.inline_sum() - frame.edges().inline_sum()).non_negative();
        if let Content::Replaced(replaced) = &block.content {
            return super::replaced::size(frame, style, replaced.intrinsic, base, room);
        }
        let logical = style.logical(frame.mode);
        let [specified, min, max] = [logical.inline_size(), logical.min_inline_size(), logical.max_inline_size()]
            .map(|size| self.specified_inline_size(id, frame, size, base, room));
        let auto = if let AutoSize::Fill(_) = auto { AutoSize::Fill(room) } else { AutoSize::Fit(room) };
        let tentative = specified.unwrap_or_else(|| self.auto_inline_size(id, frame, auto));
        // CSS Sizing 4 §5.2.2: content may make a box wider than its ratio says.
        let is_from_ratio = specified.is_none() && frame.block_size.is_some() && style.aspect_ratio().ratio.is_some();
        let least = match block.content {
            Content::Table(_) => self.content_sizes(id, frame).min,
            _ if is_from_ratio && min.is_none() && !style.is_scroll_container() => {
                self.content_sizes(id, frame).min.min(max.unwrap_or(Px::MAX))
            }
            _ => Px::ZERO,
        };
        (frame.inline_size, frame.sizing.inline_clamp) =
            clamp(tentative, min.unwrap_or_default().max(least), max.unwrap_or(Px::MAX));
        if frame.block_size.is_none() {
            frame.take_block_size_from_ratio(style);
        }
    }

    /// The content width that a value of `width`, or of one of its limits, stands for.
    pub(super) fn specified_inline_size(
        &mut self,
        id: BoxId,
        frame: &Frame,
        size: &SizeValue,
        base: Option<Px>,
        room: Px,
    ) -> Option<Px> {
        let block = &self.context.tree[id];
        let room = match size {
            SizeValue::Auto => return None,
            SizeValue::Length(length) => {
                return Some(
                    (self.context.snap(length.definite(base)?) - frame.sizing_edges(&block.style).inline)
                        .non_negative(),
                );
            }
            SizeValue::Stretch => return base.map(|_| room),
            SizeValue::MinContent => Px::ZERO,
            SizeValue::MaxContent => Px::MAX,
            SizeValue::FitContent => room,
        };
        Some(match &block.content {
            Content::Replaced(replaced) => {
                NaturalSizes::new(&block.style, replaced.intrinsic, frame.mode).auto_inline_size(frame, room)
            }
            _ => self.auto_inline_size(id, frame, AutoSize::Fit(room)),
        })
    }

    /// The width of a non-replaced box before its limits, where `auto` holds the room for its content box.
    pub(super) fn auto_inline_size(&mut self, id: BoxId, frame: &Frame, auto: AutoSize) -> Px {
        let block = &self.context.tree[id];
        let inline_size_for = |block_size: Px| {
            let (ratio, edges) = (block.style.logical(frame.mode).ratio()?, frame.sizing_edges(&block.style));
            Some(((block_size + edges.block).scale(ratio) - edges.inline).non_negative())
        };
        if let Some(inline_size) = frame.block_size.and_then(inline_size_for) {
            return inline_size;
        }
        let inline_size = match auto {
            AutoSize::Fill(room)
                if !matches!(block.content, Content::Table(_))
                    && !self.context.is_orthogonal(id, frame.mode)
                    && !self.context.is_form_control(id) =>
            {
                room
            }
            AutoSize::Fill(room) | AutoSize::Fit(room) => self.content_sizes(id, frame).fit(room),
        };
        // CSS Sizing 4 §5.2.1: the limits of the height carry over through a ratio.
        let limits = inline_size_for(frame.min_block_size).zip(inline_size_for(frame.max_block_size));
        limits.map_or(inline_size, |(min, max)| clamp(inline_size, min, max).0)
    }
}

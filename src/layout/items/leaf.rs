//! The size of one flex or grid item, under the constraints that `taffy` tries.

use taffy::{AvailableSpace, LayoutInput, LayoutOutput, RequestedAxis, RunMode, SizingMode};

use super::style::{is_grid, is_row, number, px};
use crate::boxes::{BoxId, Content};
use crate::geom::{LogicalSides, Px};
use crate::layout::frame::{AutoSize, ContainingBlock, Frame, clamp};
use crate::layout::measuring::Measured;
use crate::layout::{Layout, replaced::NaturalSizes};
use crate::style::{ComputedStyle, FlexWrap};

impl Layout<'_> {
    /// Measures an item of the container `of`, whose content box is `inner`.
    pub(super) fn leaf(
        &mut self,
        id: BoxId,
        (of, inner): (&ComputedStyle, ContainingBlock),
        input: &LayoutInput,
    ) -> LayoutOutput {
        let (known, area) =
            (input.known_dimensions.map(|side| side.map(px)), input.parent_size.map(|side| side.map(px)));
        let within = match is_grid(of) {
            true => ContainingBlock { inline_size: area.width.unwrap_or_default(), block_size: area.height, ..inner },
            false => inner,
        };
        let mut frame = self.edges_and_block_sizes(id, &within);
        let (edges, own_block_size) = (frame.edges(), frame.block_size);
        let block_size = known.height.map(|block_size| (block_size - edges.block_sum()).non_negative());
        if let Some(inline_size) = known.width {
            frame.set_border_inline_size(inline_size);
        } else {
            // CSS Flexbox 1 §9.8: only in one line of definite height is a stretched height known beforehand.
            if is_grid(of) || !is_row(of) || (inner.block_size.is_some() && of.flex_wrap() == FlexWrap::Nowrap) {
                block_size.inspect(|&block_size| frame.set_block_size(block_size));
            }
            let is_sized = input.sizing_mode == SizingMode::InherentSize || !is_row(of);
            self.leaf_inline_size(id, &mut frame, area.width, input.available_space.width, is_sized);
            (frame.block_size, frame.percent_base) = (own_block_size, own_block_size);
        }
        let size =
            |block_size: Px| taffy::Size { width: number(frame.border_inline_size()), height: number(block_size) };
        if input.run_mode == RunMode::ComputeSize && (input.axis == RequestedAxis::Horizontal || block_size.is_some()) {
            return LayoutOutput::from_outer_size(size(known.height.unwrap_or_default()));
        }

        let (content, mut baseline) = self.content_block_size(id, &frame);
        let block_size = block_size.unwrap_or_else(|| match input.sizing_mode {
            SizingMode::ContentSize => content,
            SizingMode::InherentSize => {
                own_block_size.unwrap_or(clamp(content, frame.min_block_size, frame.max_block_size).0)
            }
        });
        // Alignment inside these moves their baselines with their height.
        if block_size != content && matches!(self.context.tree[id].content, Content::Items(_) | Content::Table(_)) {
            baseline = self.measured(id, &Frame { block_size: Some(block_size), ..frame.clone() }).baselines.first;
        }
        let mut output = LayoutOutput::from_outer_size(size(block_size + edges.block_sum()));
        output.baselines.first = baseline.map(number);
        output
    }

    /// Sets the width that the item's content asks for, and its style too if it `is_sized`.
    fn leaf_inline_size(
        &mut self,
        id: BoxId,
        frame: &mut Frame,
        base: Option<Px>,
        room: AvailableSpace,
        is_sized: bool,
    ) {
        let room = match room {
            AvailableSpace::Definite(room) => px(room),
            AvailableSpace::MinContent => Px::ZERO,
            AvailableSpace::MaxContent => Px::MAX,
        };
        // The margins are out of that room already.
        frame.margin = LogicalSides::default();
        if is_sized {
            let mut sized = frame.clone();
            self.resolve_inline_size(id, &mut sized, base, AutoSize::Fit(room));
            let is_squeezed = base.is_none() && room == Px::ZERO && self.context.is_compressible(id, frame.mode);
            frame.inline_size = if is_squeezed { Px::ZERO } else { sized.inline_size };
            return;
        }
        let room = (room - frame.edges().inline_sum()).non_negative();
        frame.inline_size = match &self.context.tree[id].content {
            Content::Replaced(replaced) => {
                // An image with a ratio and no size has the room that a block would have, and needs none.
                let room = if room > Px::MAX / 2 { frame.sizing.containing_inline_size } else { room };
                NaturalSizes::new(&self.context.tree[id].style, replaced.intrinsic, frame.mode)
                    .auto_inline_size(frame, room)
            }
            _ => {
                let least = if room == Px::ZERO { self.content_sizes(id, frame).min } else { Px::ZERO };
                self.auto_inline_size(id, frame, AutoSize::Fit(room)).max(least)
            }
        };
    }

    /// The height that an item's content asks for at the frame's width, and its baseline.
    fn content_block_size(&mut self, id: BoxId, frame: &Frame) -> (Px, Option<Px>) {
        let block = &self.context.tree[id];
        if let Content::Replaced(replaced) = &block.content {
            return (
                NaturalSizes::new(&block.style, replaced.intrinsic, frame.mode).block_size_for(frame.inline_size),
                None,
            );
        }
        let mut open = Frame { block_size: None, min_block_size: Px::ZERO, max_block_size: Px::MAX, ..frame.clone() };
        if frame.block_size.is_none() {
            open.take_block_size_from_ratio(&block.style);
        }
        let Measured { block_size, baselines } = self.measured(id, &open);
        (block_size - frame.edges().block_sum(), baselines.first)
    }
}

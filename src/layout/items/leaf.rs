//! The size of one flex or grid item, under the constraints that `taffy` tries.

use taffy::{AvailableSpace, LayoutInput, LayoutOutput, RequestedAxis, RunMode, SizingMode};

use super::style::{is_grid, is_row, number, px};
use crate::boxes::{BoxId, Content};
use crate::geom::{Px, Sides};
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame, clamp};
use crate::layout::measuring::Measured;
use crate::layout::{Layout, replaced};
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
            true => ContainingBlock { width: area.width.unwrap_or_default(), height: area.height, ..inner },
            false => inner,
        };
        let mut frame = self.edges_and_heights(id, &within);
        let (edges, own_height) = (frame.edges(), frame.height);
        let height = known.height.map(|height| (height - edges.vertical()).non_negative());
        if let Some(width) = known.width {
            frame.set_border_width(width);
        } else {
            // CSS Flexbox 1 §9.8: only in one line of definite height is a stretched height known beforehand.
            if is_grid(of) || !is_row(of) || (inner.height.is_some() && of.flex_wrap() == FlexWrap::Nowrap) {
                height.inspect(|&height| frame.set_height(height));
            }
            let is_sized = input.sizing_mode == SizingMode::InherentSize || !is_row(of);
            self.leaf_width(id, &mut frame, area.width, input.available_space.width, is_sized);
            (frame.height, frame.percent_base) = (own_height, own_height);
        }
        let size = |height: Px| taffy::Size { width: number(frame.border_width()), height: number(height) };
        if input.run_mode == RunMode::ComputeSize && (input.axis == RequestedAxis::Horizontal || height.is_some()) {
            return LayoutOutput::from_outer_size(size(known.height.unwrap_or_default()));
        }

        let (content, mut baseline) = self.content_height(id, &frame);
        let height = height.unwrap_or_else(|| match input.sizing_mode {
            SizingMode::ContentSize => content,
            SizingMode::InherentSize => own_height.unwrap_or(clamp(content, frame.min_height, frame.max_height).0),
        });
        // Alignment inside these moves their baselines with their height.
        if height != content && matches!(self.tree[id].content, Content::Items(_) | Content::Table(_)) {
            baseline = self.measured(id, &Frame { height: Some(height), ..frame.clone() }).baselines.first;
        }
        let mut output = LayoutOutput::from_outer_size(size(height + edges.vertical()));
        output.baselines.first = baseline.map(number);
        output
    }

    /// Sets the width that the item's content asks for, and its style too if it `is_sized`.
    fn leaf_width(&mut self, id: BoxId, frame: &mut Frame, base: Option<Px>, room: AvailableSpace, is_sized: bool) {
        let room = match room {
            AvailableSpace::Definite(room) => px(room),
            AvailableSpace::MinContent => Px::ZERO,
            AvailableSpace::MaxContent => Px::MAX,
        };
        // The margins are out of that room already.
        frame.margin = Sides::default();
        if is_sized {
            let mut sized = frame.clone();
            self.resolve_width(id, &mut sized, base, AutoWidth::Fit(room));
            let is_squeezed = base.is_none() && room == Px::ZERO && self.is_compressible(id);
            frame.width = if is_squeezed { Px::ZERO } else { sized.width };
            return;
        }
        let room = (room - frame.edges().horizontal()).non_negative();
        frame.width = match &self.tree[id].content {
            Content::Replaced(replaced) => {
                // An image with a ratio and no size has the room that a block would have, and needs none.
                let room = if room > Px::MAX / 2 { frame.sizing.containing_width } else { room };
                replaced::auto_width(frame, &self.tree[id].style, replaced.intrinsic, room)
            }
            _ => {
                let least = if room == Px::ZERO { self.content_widths(id, frame.percent_base).min } else { Px::ZERO };
                self.auto_width(id, frame, AutoWidth::Fit(room)).max(least)
            }
        };
    }

    /// The height that an item's content asks for at the frame's width, and its baseline.
    fn content_height(&mut self, id: BoxId, frame: &Frame) -> (Px, Option<Px>) {
        let block = &self.tree[id];
        if let Content::Replaced(replaced) = &block.content {
            return (replaced::height_for(&block.style, replaced.intrinsic, frame.width), None);
        }
        let mut open = Frame { height: None, min_height: Px::ZERO, max_height: Px::MAX, ..frame.clone() };
        if frame.height.is_none() {
            open.take_height_from_ratio(&block.style);
        }
        let Measured { height, baselines } = self.measured(id, &open);
        (height - frame.edges().vertical(), baselines.first)
    }
}

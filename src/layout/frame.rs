//! A box's edges and its inline size, and what is known of its block size, before its contents are laid out
//! (CSS 2.1 §10.2 to §10.5).

use std::rc::Rc;

use super::align::Placement;
pub use super::containing_block::ContainingBlock;
use super::grid::Inherited;
use super::rhythm::LineGrid;
use crate::fragment::{Clamp, Sizing};
use crate::geom::{LogicalSides, LogicalSize, Px, WritingMode};
use crate::style::{BoxDecorationBreak, BoxSizing, ComputedStyle, LengthOrAuto, SizeValue, TextAlign};

/// What an inline size of `auto` means. Each holds the room for the margin box.
#[derive(Clone, Copy, Debug)]
pub enum AutoSize {
    Fill(Px),
    /// Shrink-to-fit (§10.3.5).
    Fit(Px),
    /// Fills the room even if the box is a table or has a ratio.
    Stretch(Px),
}

/// All sizes are of the content box.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The mode whose terms it is in: its containing block's, until the box's own contents are laid out.
    pub mode: WritingMode,
    pub border: LogicalSides<Px>,
    pub padding: LogicalSides<Px>,
    pub margin: LogicalSides<Px>,
    pub auto_margins: LogicalSides<bool>,
    pub inline_size: Px,
    /// Within its limits already. None if it depends on content.
    pub block_size: Option<Px>,
    pub min_block_size: Px,
    pub max_block_size: Px,
    /// What its children's percentage block sizes refer to.
    pub percent_base: Option<Px>,
    /// The containing block's block size or its maximum, if the box's lines run that way. Else [`Px::MAX`].
    pub orthogonal_limit: Px,
    /// Whether `block_size` was worked out from unbroken content, so that breaks may add to it.
    pub grows: bool,
    /// Whether a flex or grid container chose `inline_size`, which percentages in an orthogonal box can then refer to.
    pub imposes_inline_size: bool,
    /// `box-decoration-break: clone`.
    pub clones_edges: bool,
    /// Where a block goes in its containing block, if not where CSS 2.1 puts it.
    pub justify_self: Option<Placement>,
    /// The tracks that a subgrid takes from its parent.
    pub subgrid: Option<Rc<Inherited>>,
    /// The line grid around the box, seen from its border edge.
    pub line_grid: Option<LineGrid>,
    pub sizing: Sizing,
}

impl Frame {
    /// A box with its style's edges, of no inline size and automatic block size.
    pub fn new(style: &ComputedStyle, within: &ContainingBlock) -> Frame {
        let logical = style.logical(within.mode);
        Frame {
            mode: within.mode,
            border: logical.border(),
            padding: within.padding(style),
            margin: within.margins(style),
            auto_margins: logical.margin().map(LengthOrAuto::is_auto),
            inline_size: Px::ZERO,
            block_size: None,
            min_block_size: Px::ZERO,
            max_block_size: Px::MAX,
            percent_base: None,
            orthogonal_limit: if style.writing_mode().is_orthogonal_to(within.mode) {
                within.block_size.unwrap_or(within.max_block_size)
            } else {
                Px::MAX
            },
            grows: false,
            imposes_inline_size: false,
            clones_edges: style.box_decoration_break() == BoxDecorationBreak::Clone,
            justify_self: None,
            subgrid: None,
            line_grid: None,
            sizing: Sizing::within(within.mode, within.inline_size, within.block_size),
        }
    }

    /// The same frame with its edges in the terms of `mode`. Its sizes stay as they are.
    pub fn with_edges_in(&self, mode: WritingMode) -> Frame {
        Frame {
            mode,
            line_grid: if mode == self.mode { self.line_grid } else { None },
            border: self.mode.sides_in(mode, self.border),
            padding: self.mode.sides_in(mode, self.padding),
            margin: self.mode.sides_in(mode, self.margin),
            auto_margins: self.mode.sides_in(mode, self.auto_margins),
            ..self.clone()
        }
    }

    /// Border and padding.
    pub fn edges(&self) -> LogicalSides<Px> {
        self.border + self.padding
    }

    pub fn border_inline_size(&self) -> Px {
        self.inline_size + self.edges().inline_sum()
    }

    pub fn outer_inline_size(&self) -> Px {
        self.border_inline_size() + self.margin.inline_sum()
    }

    pub fn set_border_inline_size(&mut self, size: Px) {
        self.inline_size = (size - self.edges().inline_sum()).non_negative();
    }

    /// Fixes the block size, within its limits.
    pub fn set_block_size(&mut self, size: Px) {
        let (size, clamp) = clamp(size.non_negative(), self.min_block_size, self.max_block_size);
        self.block_size = Some(size);
        self.percent_base = Some(size);
        self.sizing.block_clamp = clamp;
    }

    /// Makes the margin box as tall as `room`, as far as the limits allow.
    pub fn stretch_block_size(&mut self, room: Px) {
        self.set_block_size(room - self.margin.block_sum() - self.edges().block_sum());
    }

    pub fn forget_block_size(&mut self) {
        self.block_size = None;
        self.percent_base = None;
        self.sizing.block_clamp = None;
    }

    pub fn remove_block_limits(&mut self) {
        self.min_block_size = Px::ZERO;
        self.max_block_size = Px::MAX;
    }

    /// The block size, unless a flex container worked it out from the box's content.
    pub fn definite_block_size(&self) -> Option<Px> {
        self.percent_base.and(self.block_size)
    }

    /// The block size of a box whose contents ask for `wanted` (§10.7).
    pub fn used_block_size(&self, wanted: Px, was_broken: bool) -> (Px, Option<Clamp>) {
        match self.block_size {
            Some(size) if self.grows && was_broken => clamp(wanted, size, self.max_block_size),
            Some(size) => (size, None),
            None => clamp(wanted, self.min_block_size, self.max_block_size),
        }
    }

    /// Whether its top and bottom margins adjoin if it holds nothing (§8.3.1).
    pub fn can_collapse_through(&self) -> bool {
        self.edges().block_sum() == Px::ZERO && self.block_size.unwrap_or(self.min_block_size) == Px::ZERO
    }

    /// The containing block of its in-flow children.
    pub fn containing_block(&self, style: &ComputedStyle) -> ContainingBlock {
        ContainingBlock {
            block_size: self.percent_base,
            max_block_size: self.max_block_size,
            rtl: style.is_rtl(),
            align: style.text_align(),
            justify_items: style.justify_items(),
            ..ContainingBlock::new(self.mode, self.inline_size)
        }
    }

    /// Solves §10.3.3 for the margins, so that the margin box is as wide as `room`.
    pub fn share_margins(&mut self, room: Px, within: &ContainingBlock) {
        let free = room - self.outer_inline_size();
        let LogicalSides { line_left: left_is_auto, line_right: right_is_auto, .. } = self.auto_margins;
        let to_left = match (left_is_auto, right_is_auto, within.align) {
            (false, false, _) if let Some(placement) = self.justify_self => placement.offset(free),
            _ if free < Px::ZERO && within.rtl => free,
            _ if free < Px::ZERO => Px::ZERO,
            (true, true, _) | (false, false, TextAlign::LegacyCenter) => free / 2,
            (true, false, _) | (false, false, TextAlign::LegacyRight) => free,
            (false, false, align) if within.rtl && align != TextAlign::LegacyLeft => free,
            _ => Px::ZERO,
        };
        self.sizing.over_constrained = free < Px::ZERO || (free > Px::ZERO && !left_is_auto && !right_is_auto);
        self.margin.line_left += to_left;
        self.margin.line_right += free - to_left;
    }

    /// What `box-sizing` counts into a specified size.
    pub fn sizing_edges(&self, style: &ComputedStyle) -> LogicalSize {
        match style.box_sizing() {
            BoxSizing::ContentBox => LogicalSize::default(),
            BoxSizing::BorderBox => LogicalSize::new(self.edges().inline_sum(), self.edges().block_sum()),
        }
    }

    /// Takes the block size and its limits from the style (§10.5, §10.7).
    pub fn resolve_block_sizes(&mut self, style: &ComputedStyle, base: Option<Px>) {
        let logical = style.logical(self.mode);
        let edges = self.sizing_edges(style).block;
        let stretched = base.map(|base| base - self.margin.block_sum() - self.edges().block_sum());
        let content = |size: &SizeValue| match size {
            SizeValue::Stretch => stretched.map(Px::non_negative),
            size => size.definite(base).map(|size| (size - edges).non_negative()),
        };
        self.min_block_size = content(logical.min_block_size()).unwrap_or_default();
        self.max_block_size = content(logical.max_block_size()).unwrap_or(Px::MAX).max(self.min_block_size);
        if let Some(size) = content(logical.block_size()) {
            self.set_block_size(size);
        }
    }
}

/// §10.4: the maximum first, then the minimum.
pub fn clamp(size: Px, min: Px, max: Px) -> (Px, Option<Clamp>) {
    if size.min(max) < min {
        (min, Some(Clamp::Min))
    } else if size > max {
        (max, Some(Clamp::Max))
    } else {
        (size, None)
    }
}

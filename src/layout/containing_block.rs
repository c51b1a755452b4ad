//! What a box is sized and placed in (CSS 2.1 §10.1).

use crate::geom::{LogicalPoint, LogicalSides, LogicalSize, Px, WritingMode};
use crate::style::{Alignment, ComputedStyle, Position, TextAlign};

#[derive(Clone, Copy, Debug)]
pub struct ContainingBlock {
    /// The mode whose terms its sizes are in, and the frames of the boxes inside it.
    pub mode: WritingMode,
    pub inline_size: Px,
    /// None if it depends on content.
    pub block_size: Option<Px>,
    /// It limits the lines of an orthogonal flow where there is no `block_size` (CSS Writing Modes 4 §7.3.2).
    pub max_block_size: Px,
    /// What percentages of margins and padding refer to, if that is not `inline_size` (§7.2).
    pub edge_base: Option<Px>,
    pub rtl: bool,
    /// Its `text-align`, whose legacy values align blocks.
    pub align: TextAlign,
    pub justify_items: Alignment,
    /// The side of the page, for the margins of inline boxes. It is set only where lines are laid out or measured.
    pub on_left_page: bool,
}

impl ContainingBlock {
    pub fn new(mode: WritingMode, inline_size: Px) -> ContainingBlock {
        ContainingBlock {
            mode,
            inline_size,
            block_size: None,
            max_block_size: Px::MAX,
            edge_base: None,
            rtl: false,
            align: TextAlign::Start,
            justify_items: Alignment::NORMAL,
            on_left_page: false,
        }
    }

    /// The content box of a box with this style.
    pub fn inside(style: &ComputedStyle, inline_size: Px) -> ContainingBlock {
        ContainingBlock { rtl: style.is_rtl(), ..ContainingBlock::new(style.writing_mode(), inline_size) }
    }

    pub fn of_size(mode: WritingMode, size: LogicalSize) -> ContainingBlock {
        ContainingBlock { block_size: Some(size.block), ..ContainingBlock::new(mode, size.inline) }
    }

    /// One whose sizes are yet to be found. Percentages of its inline size count as zero.
    pub fn indefinite(mode: WritingMode) -> ContainingBlock {
        ContainingBlock::new(mode, Px::ZERO)
    }

    pub fn edge_base(&self) -> Px {
        self.edge_base.unwrap_or(self.inline_size)
    }

    /// With `auto` as zero.
    pub fn margins(&self, style: &ComputedStyle) -> LogicalSides<Px> {
        style.logical(self.mode).margin().map(|margin| margin.resolve(self.edge_base()).unwrap_or_default())
    }

    /// The same, with `margin-inside` and `margin-outside` as they fall on this side of a spread.
    pub fn margins_on_page(&self, style: &ComputedStyle, on_left_page: bool) -> LogicalSides<Px> {
        let [left, right] = style.spread_margins(on_left_page);
        if left.is_none() && right.is_none() {
            return self.margins(style);
        }
        let mut margins = self.mode.physical_sides(self.margins(style));
        margins.left = left.map_or(margins.left, |margin| margin.resolve(self.edge_base()));
        margins.right = right.map_or(margins.right, |margin| margin.resolve(self.edge_base()));
        self.mode.logical_sides(margins)
    }

    /// Those of an inline box in its lines.
    pub fn inline_margins(&self, style: &ComputedStyle) -> LogicalSides<Px> {
        self.margins_on_page(style, self.on_left_page)
    }

    pub fn padding(&self, style: &ComputedStyle) -> LogicalSides<Px> {
        style.logical(self.mode).padding().map(|padding| padding.resolve(self.edge_base()).non_negative())
    }

    /// §9.4.3.
    pub fn relative_offset(&self, style: &ComputedStyle) -> LogicalPoint {
        if *style.position() != Position::Relative {
            return LogicalPoint::ZERO;
        }
        let inset = style.logical(self.mode).inset();
        let from_left = inset.line_left.resolve(self.inline_size);
        let from_right = inset.line_right.resolve(self.inline_size).map(|inset| -inset);
        let inline = if self.rtl { from_right.or(from_left) } else { from_left.or(from_right) };
        let from_end = inset.block_end.definite(self.block_size).map(|inset| -inset);
        let block = inset.block_start.definite(self.block_size).or(from_end);
        LogicalPoint::new(inline.unwrap_or_default(), block.unwrap_or_default())
    }
}

//! From logical geometry to physical and back (CSS Writing Modes 4 §6.4).

use super::{LogicalPoint, LogicalRect, LogicalSides, LogicalSize, Point, Rect, Sides, Size};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum WritingMode {
    #[default]
    HorizontalTb,
    VerticalRl,
    VerticalLr,
    SidewaysRl,
    SidewaysLr,
}

use WritingMode::*;

/// A writing mode and a direction: together they say which two sides of a box are its start sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FlowDirection {
    pub mode: WritingMode,
    pub rtl: bool,
}

impl FlowDirection {
    /// Which sides are start sides, in the terms of `mode`.
    pub fn starts_in(self, mode: WritingMode) -> LogicalSides<bool> {
        let starts = LogicalSides { block_start: true, block_end: false, line_left: !self.rtl, line_right: self.rtl };
        self.mode.sides_in(mode, starts)
    }

    /// Whether pages are turned from left to right, so that the first is a left page (§8.2).
    pub fn pages_run_leftward(self) -> bool {
        self.starts_in(HorizontalTb).line_right
    }
}

impl WritingMode {
    pub fn name(self) -> &'static str {
        match self {
            HorizontalTb => "horizontal-tb",
            VerticalRl => "vertical-rl",
            VerticalLr => "vertical-lr",
            SidewaysRl => "sideways-rl",
            SidewaysLr => "sideways-lr",
        }
    }

    pub fn is_vertical(self) -> bool {
        self != HorizontalTb
    }

    pub fn is_orthogonal_to(self, other: WritingMode) -> bool {
        self.is_vertical() != other.is_vertical()
    }

    /// Whether the over side of its lines is their block-end (§6.3).
    pub fn inverts_lines(self) -> bool {
        self == VerticalLr
    }

    /// The mode whose block-start is this one's line-over. Positions inside a line are in its terms.
    pub fn line_relative(self) -> WritingMode {
        if self.inverts_lines() { VerticalRl } else { self }
    }

    #[inline]
    pub fn logical_sides<T>(self, Sides { top, right, bottom, left }: Sides<T>) -> LogicalSides<T> {
        match self {
            HorizontalTb => LogicalSides { block_start: top, line_right: right, block_end: bottom, line_left: left },
            VerticalRl | SidewaysRl => {
                LogicalSides { block_start: right, line_right: bottom, block_end: left, line_left: top }
            }
            VerticalLr => LogicalSides { block_start: left, line_right: bottom, block_end: right, line_left: top },
            SidewaysLr => LogicalSides { block_start: left, line_right: top, block_end: right, line_left: bottom },
        }
    }

    #[inline]
    pub fn physical_sides<T>(self, sides: LogicalSides<T>) -> Sides<T> {
        let LogicalSides { block_start, line_right, block_end, line_left } = sides;
        match self {
            HorizontalTb => Sides { top: block_start, right: line_right, bottom: block_end, left: line_left },
            VerticalRl | SidewaysRl => {
                Sides { top: line_left, right: block_start, bottom: line_right, left: block_end }
            }
            VerticalLr => Sides { top: line_left, right: block_end, bottom: line_right, left: block_start },
            SidewaysLr => Sides { top: line_right, right: block_end, bottom: line_left, left: block_start },
        }
    }

    /// The same sides in the terms of `other`.
    pub fn sides_in<T>(self, other: WritingMode, sides: LogicalSides<T>) -> LogicalSides<T> {
        other.logical_sides(self.physical_sides(sides))
    }

    #[inline]
    pub fn logical_size(self, Size { width, height }: Size) -> LogicalSize {
        if self.is_vertical() { LogicalSize::new(height, width) } else { LogicalSize::new(width, height) }
    }

    #[inline]
    pub fn physical_size(self, LogicalSize { inline, block }: LogicalSize) -> Size {
        if self.is_vertical() { Size::new(block, inline) } else { Size::new(inline, block) }
    }

    /// Where a rectangle lies in a container of this size.
    #[inline]
    pub fn physical_rect(self, rect: LogicalRect, container: Size) -> Rect {
        let corner = match self {
            HorizontalTb => Point::new(rect.inline, rect.block),
            VerticalRl | SidewaysRl => Point::new(container.width - rect.block_end(), rect.inline),
            VerticalLr => Point::new(rect.block, rect.inline),
            SidewaysLr => Point::new(rect.block, container.height - rect.line_right()),
        };
        Rect::at(corner, self.physical_size(rect.size()))
    }

    #[inline]
    pub fn logical_rect(self, rect: Rect, container: Size) -> LogicalRect {
        let corner = match self {
            HorizontalTb => LogicalPoint::new(rect.x, rect.y),
            VerticalRl | SidewaysRl => LogicalPoint::new(rect.y, container.width - rect.right()),
            VerticalLr => LogicalPoint::new(rect.y, rect.x),
            SidewaysLr => LogicalPoint::new(container.height - rect.bottom(), rect.x),
        };
        LogicalRect::at(corner, self.logical_size(rect.size()))
    }

    #[inline]
    pub fn physical_point(self, point: LogicalPoint, container: Size) -> Point {
        self.physical_rect(LogicalRect::at(point, LogicalSize::default()), container).origin()
    }

    pub fn logical_point(self, point: Point, container: Size) -> LogicalPoint {
        self.logical_rect(Rect::at(point, Size::default()), container).origin()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::Px;

    #[test]
    fn rectangles_and_sides_agree_in_every_mode() {
        let [a, b, c, d] = [1, 2, 4, 8].map(Px::whole);
        let sides = LogicalSides { block_start: a, line_right: b, block_end: c, line_left: d };
        let container = Size::new(Px::whole(100), Px::whole(50));
        for mode in [HorizontalTb, VerticalRl, VerticalLr, SidewaysRl, SidewaysLr] {
            let logical = LogicalRect::at(LogicalPoint::ZERO, mode.logical_size(container)).inset(sides);
            let physical = Rect::at(Point::ZERO, container).inset(mode.physical_sides(sides));
            assert_eq!(mode.physical_rect(logical, container), physical);
            assert_eq!(mode.logical_rect(physical, container), logical);
            assert_eq!(mode.logical_sides(mode.physical_sides(sides)), sides);
        }
    }
}

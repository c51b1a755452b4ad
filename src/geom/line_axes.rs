//! Between a line's own coordinates and the page's.

use super::{LogicalPoint, LogicalRect, Point, Px, Rect, Size, WritingMode};

/// Places the coordinates of a horizontal line on the page: x runs from line-left, and y from line-over.
#[derive(Clone, Copy, Debug)]
pub struct LineAxes {
    /// A [line-relative](WritingMode::line_relative) mode.
    pub mode: WritingMode,
    /// Where the line's (0, 0) is on the page.
    pub origin: Point,
}

impl LineAxes {
    /// Those of a line in this mode whose (0, 0) is the page's.
    pub fn about_corner(mode: WritingMode) -> LineAxes {
        LineAxes { mode: mode.line_relative(), origin: Point::ZERO }
    }
    pub fn point(self, in_line: Point) -> Point {
        self.origin + self.mode.physical_point(LogicalPoint::new(in_line.x, in_line.y), Size::default())
    }

    pub fn rect(self, in_line: Rect) -> Rect {
        let rect = LogicalRect::new(in_line.x, in_line.y, in_line.width, in_line.height);
        self.mode.physical_rect(rect, Size::default()).translate(self.origin)
    }

    /// The page's coordinate for something that runs along the line: its y, or in a vertical line its x.
    pub fn level(self, y: Px) -> Px {
        let point = self.point(Point::new(Px::ZERO, y));
        if self.mode.is_vertical() { point.x } else { point.y }
    }

    pub fn line_point(self, on_page: Point) -> Point {
        self.line_rect(Rect::at(on_page, Size::default())).origin()
    }

    pub fn line_rect(self, on_page: Rect) -> Rect {
        let rect = self.mode.logical_rect(on_page.translate(Point::ZERO - self.origin), Size::default());
        Rect::new(rect.inline, rect.block, rect.inline_size, rect.block_size)
    }
}

//! The page area, which is the initial containing block and the fragmentainer of the root's flow.

use crate::fragment::{BoxFragment, LogicalBox};
use crate::geom::{LogicalRect, LogicalSize, Point, Px, Rect, WritingMode};

#[derive(Clone, Copy, Debug, Default)]
pub struct PageArea {
    /// On the page.
    pub rect: Rect,
    /// The principal writing mode (CSS Writing Modes 4 §8).
    pub mode: WritingMode,
}

impl PageArea {
    pub fn size(self) -> LogicalSize {
        self.mode.logical_size(self.rect.size())
    }

    pub fn inline_size(self) -> Px {
        self.size().inline
    }

    pub fn block_size(self) -> Px {
        self.size().block
    }

    /// Where a rectangle of the page lies in the area.
    pub fn logical(self, rect: Rect) -> LogicalRect {
        self.mode.logical_rect(rect.translate(Point::ZERO - self.rect.origin()), self.rect.size())
    }

    /// Finishes a fragment that is placed in the area, as a child of the page.
    pub fn finish(self, fragment: Box<LogicalBox>) -> Box<BoxFragment> {
        let mut fragment = fragment.finish(self.mode, self.rect.size());
        fragment.rect = fragment.rect.translate(self.rect.origin());
        fragment
    }
}

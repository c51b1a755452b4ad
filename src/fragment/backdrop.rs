//! What text is seen against.

use super::Page;
use crate::style::{Color, ComputedStyle};

/// The colour behind a box's contents. For an image it is a colour that contrasts with the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backdrop(pub Color);

impl Backdrop {
    pub const PAPER: Backdrop = Backdrop(Color::WHITE);
    pub const SLATE: Backdrop = Backdrop(Color::rgb(55, 65, 81));

    pub fn of_page(page: &Page) -> Backdrop {
        let paper = Backdrop::PAPER.within(&page.style);
        page.canvas.as_ref().map_or(paper, |(_, canvas)| paper.within(canvas))
    }

    /// The backdrop inside a box of this style that lies on this one.
    pub fn within(self, style: &ComputedStyle) -> Backdrop {
        if !style.has_background() {
            return self;
        }
        let color = style.background_color();
        if color.a > 127 {
            Backdrop(Color::rgb(color.r, color.g, color.b))
        } else if style.background_image().iter().any(Option::is_some) && Backdrop(style.color()).is_pale() {
            Backdrop::SLATE
        } else {
            self
        }
    }

    /// Whether it is close enough to white for dark lines and tints to show.
    pub fn is_pale(self) -> bool {
        self.0.r.min(self.0.g).min(self.0.b) >= 175
    }
}

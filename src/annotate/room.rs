//! Which parts of a page are still free for lettering.

use crate::fragment::{BoxKind, Fragment, Page};
use crate::geom::{Point, Px, Rect, Sides};

/// The page is cut into strips, and each knows what reaches into it.
const STRIPS: usize = 64;

pub struct Room<'a> {
    page: &'a Page,
    taken: Vec<Vec<Rect>>,
}

impl<'a> Room<'a> {
    /// All but the page's text and images.
    pub fn around(page: &'a Page) -> Room<'a> {
        let mut room = Room { page, taken: vec![Vec::new(); STRIPS] };
        page.walk(|fragment, origin| match fragment {
            Fragment::Text(text) => {
                room.take(text.axes(origin).rect(text.content_area()));
            }
            Fragment::Box(image) if image.kind == BoxKind::Replaced => room.take(Rect::at(origin, image.rect.size())),
            _ => {}
        });
        room
    }

    fn strips(&self, rect: Rect) -> std::ops::RangeInclusive<usize> {
        let strip = |y: Px| ((y.ratio(self.page.size.height) * STRIPS as f64) as usize).min(STRIPS - 1);
        strip(rect.y)..=strip(rect.bottom().max(rect.y))
    }

    pub fn take(&mut self, rect: Rect) {
        let strips = self.strips(rect);
        self.taken[strips].iter_mut().for_each(|strip| strip.push(rect));
    }

    pub fn is_free(&self, rect: Rect) -> bool {
        let paper = Rect::at(Point::ZERO, self.page.size).inset(Sides::all(Px::ONE));
        let mut near = self.taken[self.strips(rect)].iter().flatten();
        paper.union(rect) == paper && near.all(|taken| taken.intersection(rect).is_empty())
    }

    /// Takes the first of these places that is free.
    pub fn take_first(&mut self, places: impl IntoIterator<Item = Rect>) -> Option<Rect> {
        places.into_iter().find(|&rect| self.is_free(rect)).inspect(|&rect| self.take(rect))
    }
}

//! Which parts of a page are still free for lettering.

use std::ops::RangeInclusive;

use crate::fragment::{BoxKind, Extra, Fragment, Page};
use crate::geom::{Px, Rect, Sides};

/// The page is cut into strips, and each knows what reaches into it.
const STRIPS: usize = 64;

/// Rectangles of a page, each with a value, that can be searched by place.
pub struct Strips<T> {
    height: Px,
    strips: Vec<Vec<(Rect, T)>>,
}

impl<T: Clone> Strips<T> {
    pub fn new(page: &Page) -> Strips<T> {
        Strips { height: page.size.height, strips: vec![Vec::new(); STRIPS] }
    }

    fn reached_by(&self, rect: Rect) -> RangeInclusive<usize> {
        let strip = |y: Px| ((y.ratio(self.height) * STRIPS as f64) as usize).min(STRIPS - 1);
        strip(rect.y)..=strip(rect.bottom().max(rect.y))
    }

    pub fn add(&mut self, rect: Rect, value: T) {
        let reached = self.reached_by(rect);
        self.strips[reached].iter_mut().for_each(|strip| strip.push((rect, value.clone())));
    }

    /// The values of the rectangles that overlap `rect`. One may come more than once.
    pub fn overlapping(&self, rect: Rect) -> impl Iterator<Item = &T> {
        let near = self.strips[self.reached_by(rect)].iter().flatten();
        near.filter(move |(other, _)| !other.intersection(rect).is_empty()).map(|(_, value)| value)
    }
}

pub struct LabelRoom {
    paper: Rect,
    taken: Strips<()>,
    /// The box around all lettering so far.
    pub lettering: Option<Rect>,
}

impl LabelRoom {
    /// All of `paper` but the page's text and images.
    pub fn around(page: &Page, paper: Rect) -> LabelRoom {
        let mut taken = Strips::new(page);
        page.walk(|fragment, origin| match fragment {
            Fragment::Text(text) => taken.add(text.axes(origin).rect(text.content_area()), ()),
            Fragment::Box(image) if image.kind == BoxKind::Replaced => {
                taken.add(Rect::at(origin, image.rect.size()), ())
            }
            _ => {}
        });
        LabelRoom { paper: paper.inset(Sides::all(Px::ONE)), taken, lettering: None }
    }

    /// Also keeps lettering off borders, rules and the edges of backgrounds.
    pub fn avoid_edges(&mut self, page: &Page) {
        page.walk(|fragment, origin| {
            let Fragment::Box(own) = fragment else { return };
            if let Extra::CollapsedBorders(strokes) | Extra::Rules(strokes) = &own.extra {
                strokes.iter().for_each(|stroke| self.taken.add(stroke.rect.translate(origin), ()));
            }
            let is_canvas = page.canvas.as_ref().is_some_and(|(node, _)| *node == own.source.node);
            let is_filled = own.style.has_background() && !is_canvas && own.kind != BoxKind::TableWrapper;
            let widths = own.border.map(|width| if is_filled { width.max(Px::new(0.25)) } else { width });
            let rect = Rect::at(origin, own.rect.size());
            let edges = [
                Rect { height: widths.top, ..rect },
                Rect { width: widths.left, ..rect },
                Rect { y: rect.bottom() - widths.bottom, height: widths.bottom, ..rect },
                Rect { x: rect.right() - widths.right, width: widths.right, ..rect },
            ];
            edges.into_iter().filter(|edge| !edge.is_empty()).for_each(|edge| self.taken.add(edge, ()));
        });
    }

    pub fn take(&mut self, rect: Rect) {
        self.taken.add(rect, ());
        self.lettering = Some(self.lettering.map_or(rect, |before| before.union(rect)));
    }

    pub fn is_free(&self, rect: Rect) -> bool {
        self.paper.union(rect) == self.paper && self.taken.overlapping(rect).next().is_none()
    }

    /// Takes the first of these places that is free.
    pub fn take_first(&mut self, places: impl IntoIterator<Item = Rect>) -> Option<Rect> {
        places.into_iter().find(|&rect| self.is_free(rect)).inspect(|&rect| self.take(rect))
    }
}

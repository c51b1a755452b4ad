//! The space that floats take in one block formatting context (CSS 2.1 §9.5).

use std::ops::Range;

use crate::geom::{Point, Px, Size};
use crate::layout::SLACK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// A set of sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SideSet {
    pub left: bool,
    pub right: bool,
}

impl SideSet {
    pub fn insert(&mut self, side: Side) {
        match side {
            Side::Left => self.left = true,
            Side::Right => self.right = true,
        }
    }

    pub fn meets(self, other: SideSet) -> bool {
        (self.left && other.left) || (self.right && other.right)
    }
}

/// A strip, from `top` to the next band's, in which the floats' inner edges stay the same.
#[derive(Clone, Copy, Debug)]
struct Band {
    top: Px,
    left: Px,
    right: Px,
}

impl Band {
    /// Makes room for a float of this `width` whose left edge is at `x`.
    fn exclude(&mut self, side: Side, x: Px, width: Px) {
        match side {
            Side::Left => self.left = self.left.max(x + width),
            Side::Right => self.right = self.right.min(x),
        }
    }
}

const OPEN: Band = Band { top: Px::MIN, left: Px::MIN, right: Px::MAX };

/// The room between floats for something of a given height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub left: Px,
    pub right: Px,
    /// Where to try next, if floats narrow this opening.
    pub below: Option<Px>,
}

impl Opening {
    pub fn width(self) -> Px {
        self.right - self.left
    }
}

#[derive(Debug, Default)]
pub struct Floats {
    /// `--round-metrics`.
    as_browser: bool,
    /// Sorted by `top`. There are no floats above the first.
    bands: Vec<Band>,
    /// The floats of no height, from top to bottom. They narrow only what passes them.
    flat: Vec<Band>,
    /// No float may start above an earlier one (§9.5.1, rule 5).
    ceiling: Option<Px>,
    left_bottom: Option<Px>,
    right_bottom: Option<Px>,
}

impl Floats {
    pub fn new(as_browser: bool) -> Floats {
        Floats { as_browser, ..Floats::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.ceiling.is_none()
    }

    /// Whether a float could start as high as `y` (§9.5.1, rule 5).
    pub fn allow(&self, y: Px) -> bool {
        self.ceiling.is_none_or(|ceiling| ceiling <= y)
    }

    /// The lowest outer edge of the floats on these sides.
    pub fn bottom(&self, sides: SideSet) -> Option<Px> {
        self.left_bottom.filter(|_| sides.left).max(self.right_bottom.filter(|_| sides.right))
    }

    /// The bands that something of this height meets. One with no height meets the band that it lies in.
    fn bands_at(&self, top: Px, height: Px) -> Range<usize> {
        let start = self.bands.partition_point(|band| band.top <= top).saturating_sub(1);
        start..self.bands.partition_point(|band| band.top <= top || band.top < top + height)
    }

    fn flat_below(&self, top: Px) -> impl Iterator<Item = &Band> {
        self.flat[self.flat.partition_point(|band| band.top <= top)..].iter()
    }

    /// The room left inside the horizontal span `within`.
    pub fn opening(&self, top: Px, height: Px, within: Range<Px>) -> Opening {
        let mut opening = Opening { left: within.start, right: within.end, below: None };
        let bands = self.bands_at(top, height).map(|at| (self.bands[at], self.bands.get(at + 1).map(|next| next.top)));
        let passed = self.flat_below(top).take_while(|band| band.top < top + height);
        for (band, end) in bands.chain(passed.map(|band| (*band, Some(band.top)))) {
            if band.left > within.start || band.right < within.end {
                opening.left = opening.left.max(band.left);
                opening.right = opening.right.min(band.right);
                opening.below = opening.below.into_iter().chain(end).min();
            }
        }
        opening
    }

    /// The same, for a float or a block. Where floats overflow, a browser still finds room for one that has no width,
    /// at the start of the line.
    pub fn opening_for_box(&self, top: Px, height: Px, within: Range<Px>, rtl: bool) -> Opening {
        let opening = self.opening(top, height, within);
        match (self.as_browser, rtl) {
            (false, _) => opening,
            (true, true) => Opening { left: opening.left.min(opening.right), ..opening },
            (true, false) => Opening { right: opening.right.max(opening.left), ..opening },
        }
    }

    /// Whether floats further down leave less room than `opening`, which is at `top`.
    pub fn narrow_below(&self, top: Px, opening: Opening) -> bool {
        let lower = &self.bands[self.bands.partition_point(|band| band.top <= top)..];
        // No float starts below the ceiling, so from there on the room only widens.
        let starting = lower.iter().take_while(|band| Some(band.top) <= self.ceiling);
        starting.chain(self.flat_below(top)).any(|band| band.left > opening.left || band.right < opening.right)
    }

    /// Where a float with this margin box goes, no higher than `top` (§9.5.1). One that is wider than its containing
    /// block also keeps clear of floats outside that block (rules 3 and 7), though not in a browser.
    pub fn position(&self, side: Side, width: Px, top: Px, within: Range<Px>, rtl: bool) -> Point {
        let mut y = self.ceiling.map_or(top, |ceiling| top.max(ceiling));
        loop {
            // No float starts below the ceiling, so the band at `y` is the narrowest that this one can meet.
            let opening = self.opening_for_box(y, Px::ZERO, within.clone(), rtl);
            let x = if side == Side::Left { opening.left } else { opening.right - width };
            let outside = || {
                let reach = if side == Side::Left { Px::MIN..x + width } else { x..Px::MAX };
                self.opening(y, Px::ZERO, reach).below.filter(|_| !self.as_browser)
            };
            match (width > opening.width() + SLACK).then(|| opening.below.or_else(outside)).flatten() {
                Some(below) => y = below,
                None => return Point::new(x, y),
            }
        }
    }

    pub fn add(&mut self, side: Side, at: Point, size: Size) {
        let bottom = at.y + size.height.non_negative();
        if self.as_browser && size.width > Px::ZERO {
            self.close_above(side, at, size.width);
        }
        self.ceiling = self.ceiling.max(Some(at.y));
        let lowest = if side == Side::Left { &mut self.left_bottom } else { &mut self.right_bottom };
        *lowest = (*lowest).max(Some(bottom));
        if size.width == Px::ZERO {
            return;
        }
        let narrow = |band: &mut Band| band.exclude(side, at.x, size.width);
        if size.height == Px::ZERO {
            return narrow(self.flat.push_mut(Band { top: at.y, ..OPEN }));
        }
        let (start, end) = (self.split(at.y), self.split(bottom));
        self.bands[start..end].iter_mut().for_each(narrow);
    }

    /// Chromium gives up the room beside a float once a float of the other side has been placed wholly beneath it.
    fn close_above(&mut self, side: Side, at: Point, width: Px) {
        let above = self.bands.partition_point(|band| band.top < at.y);
        let open = self.bands_at(self.ceiling.unwrap_or(Px::MIN), Px::ZERO).start.min(above);
        let is_beneath = |band: &&mut Band| match side {
            Side::Left => at.x > band.right,
            Side::Right => at.x + width < band.left,
        };
        self.bands[open..above]
            .iter_mut()
            .rev()
            .take_while(is_beneath)
            .for_each(|band| band.exclude(side, at.x, width));
    }

    /// Makes a band start at `y`, and gives its index.
    fn split(&mut self, y: Px) -> usize {
        let index = self.bands.partition_point(|band| band.top < y);
        if self.bands.get(index).is_none_or(|band| band.top != y) {
            let above = index.checked_sub(1).map_or(OPEN, |above| self.bands[above]);
            self.bands.insert(index, Band { top: y, ..above });
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::Rect;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn floats_stay_inside_apart_and_in_order(floats in prop::collection::vec((any::<bool>(), 1..100, 1..50), 1..30)) {
            let (mut space, mut placed) = (Floats::default(), Vec::<Rect>::new());
            for (left, width, height) in floats {
                let side = if left { Side::Left } else { Side::Right };
                let size = Size::new(Px::whole(width), Px::whole(height));
                let rect = Rect::at(space.position(side, size.width, Px::ZERO, Px::ZERO..Px::whole(100), false), size);
                space.add(side, rect.origin(), size);
                prop_assert!(rect.x >= Px::ZERO && rect.right() <= Px::whole(100));
                prop_assert!(placed.iter().all(|other| other.intersection(rect).is_empty() && other.y <= rect.y));
                placed.push(rect);
            }
        }
    }
}

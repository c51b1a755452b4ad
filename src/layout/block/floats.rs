//! The space that floats take in one block formatting context (CSS 2.1 §9.5).

use std::ops::Range;
use std::rc::Rc;

use super::shapes::FloatArea;
use crate::geom::{LogicalPoint, LogicalRect, LogicalSize, Px};
use crate::layout::SLACK;
use crate::layout::habits::Habits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatSide {
    Left,
    Right,
}

/// A set of sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SideSet {
    pub line_left: bool,
    pub line_right: bool,
}

impl SideSet {
    pub fn insert(&mut self, side: FloatSide) {
        match side {
            FloatSide::Left => self.line_left = true,
            FloatSide::Right => self.line_right = true,
        }
    }

    pub fn meets(self, other: SideSet) -> bool {
        (self.line_left && other.line_left) || (self.line_right && other.line_right)
    }
}

/// The max-content widths of the floats that could stand side by side.
#[derive(Default)]
pub struct FloatWidths {
    pub line_left: Px,
    pub line_right: Px,
}

impl FloatWidths {
    pub fn clear(&mut self, sides: SideSet) {
        if sides.line_left {
            self.line_left = Px::ZERO;
        }
        if sides.line_right {
            self.line_right = Px::ZERO;
        }
    }

    pub fn add(&mut self, side: FloatSide, width: Px) {
        match side {
            FloatSide::Left => self.line_left += width.non_negative(),
            FloatSide::Right => self.line_right += width.non_negative(),
        }
    }

    pub fn sum(&self) -> Px {
        self.line_left + self.line_right
    }
}

/// A strip, from `block_start` to the next band's, in which the floats' inner edges stay the same.
#[derive(Clone, Copy, Debug)]
struct FloatBand {
    block_start: Px,
    line_left: Px,
    line_right: Px,
}

impl FloatBand {
    /// Makes room for a float whose line-left edge is at `inline_offset`.
    fn exclude(&mut self, side: FloatSide, inline_offset: Px, inline_size: Px) {
        match side {
            FloatSide::Left => self.line_left = self.line_left.max(inline_offset + inline_size),
            FloatSide::Right => self.line_right = self.line_right.min(inline_offset),
        }
    }
}

const OPEN: FloatBand = FloatBand { block_start: Px::MIN, line_left: Px::MIN, line_right: Px::MAX };

/// The room between floats for something of a given height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub line_left: Px,
    pub line_right: Px,
    /// Where to try next, if floats narrow this opening.
    pub below: Option<Px>,
}

impl Opening {
    pub fn inline_size(self) -> Px {
        self.line_right - self.line_left
    }
}

/// Lines that find no room beside a shape try again this much lower, or by this share of a tall float.
const SHAPE_STEP: Px = Px::ONE;
const MOST_SHAPE_STEPS: i64 = 2048;

/// A float with `shape-outside`.
#[derive(Clone, Debug)]
struct Shaped {
    side: FloatSide,
    /// Its margin box, to which the area is clipped.
    rect: LogicalRect,
    area: Rc<FloatArea>,
    /// How much of the area lies in earlier fragmentainers.
    before: Px,
}

/// The floats as lines meet them. Other floats and blocks keep clear of margin boxes (CSS Shapes 1 §1.2).
#[derive(Clone, Debug)]
struct ForLines {
    plain: Floats,
    shaped: Vec<Shaped>,
}

#[derive(Clone, Debug, Default)]
pub struct Floats {
    habits: Habits,
    /// Sorted by `block_start`. There are no floats above the first.
    bands: Vec<FloatBand>,
    /// The floats of no height, from top to bottom. They narrow only what passes them.
    flat: Vec<FloatBand>,
    /// No float may start above an earlier one (§9.5.1, rule 5).
    ceiling: Option<Px>,
    left_block_end: Option<Px>,
    right_block_end: Option<Px>,
    /// None while no float has a shape.
    for_lines: Option<Box<ForLines>>,
}

impl Floats {
    pub fn new(habits: Habits) -> Floats {
        Floats { habits, ..Floats::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.ceiling.is_none()
    }

    pub fn have_shapes(&self) -> bool {
        self.for_lines.is_some()
    }

    /// Whether a float could start as high as `block_offset` (§9.5.1, rule 5).
    pub fn allow(&self, block_offset: Px) -> bool {
        self.ceiling.is_none_or(|ceiling| ceiling <= block_offset)
    }

    /// The lowest outer edge of the floats on these sides.
    pub fn block_end(&self, sides: SideSet) -> Option<Px> {
        let left = if sides.line_left { self.left_block_end } else { None };
        let right = if sides.line_right { self.right_block_end } else { None };
        left.max(right)
    }

    /// The bands that something of this height meets. One with no height meets the band that it lies in.
    fn bands_at(&self, block_start: Px, block_size: Px) -> Range<usize> {
        let start = self.bands.partition_point(|band| band.block_start <= block_start).saturating_sub(1);
        start
            ..self
                .bands
                .partition_point(|band| band.block_start <= block_start || band.block_start < block_start + block_size)
    }

    fn flat_below(&self, block_start: Px) -> impl Iterator<Item = &FloatBand> {
        self.flat[self.flat.partition_point(|band| band.block_start <= block_start)..].iter()
    }

    /// The room left inside the horizontal span `within`.
    pub fn opening(&self, block_start: Px, block_size: Px, within: Range<Px>) -> Opening {
        let mut opening = Opening { line_left: within.start, line_right: within.end, below: None };
        let bands = self
            .bands_at(block_start, block_size)
            .map(|at| (self.bands[at], self.bands.get(at + 1).map(|next| next.block_start)));
        let passed = self.flat_below(block_start).take_while(|band| band.block_start < block_start + block_size);
        for (band, end) in bands.chain(passed.map(|band| (*band, Some(band.block_start)))) {
            if band.line_left > within.start || band.line_right < within.end {
                opening.line_left = opening.line_left.max(band.line_left);
                opening.line_right = opening.line_right.min(band.line_right);
                opening.below = opening.below.into_iter().chain(end).min();
            }
        }
        opening
    }

    /// The same, for a line.
    pub fn opening_for_line(&self, block_start: Px, block_size: Px, within: Range<Px>) -> Opening {
        let Some(ForLines { plain, shaped }) = self.for_lines.as_deref() else {
            return self.opening(block_start, block_size, within);
        };
        let mut opening = plain.opening(block_start, block_size, within.clone());
        for Shaped { side, rect, area, before } in shaped {
            let (start, end) = (block_start.max(rect.block), (block_start + block_size).min(rect.block_end()));
            let meets = start < end || (block_size == Px::ZERO && start == block_start && start < rect.block_end());
            let origin = rect.block - *before;
            let Some(extent) = meets.then(|| area.extent(start - origin..end - origin)).flatten() else { continue };
            let edge = |at: Px| rect.inline + at.min(rect.inline_size).non_negative();
            let narrows = match side {
                FloatSide::Left => {
                    opening.line_left = opening.line_left.max(edge(extent.end));
                    edge(extent.end) > within.start
                }
                FloatSide::Right => {
                    opening.line_right = opening.line_right.min(edge(extent.start));
                    edge(extent.start) < within.end
                }
            };
            let next = (block_start + SHAPE_STEP.max(rect.block_size / MOST_SHAPE_STEPS)).min(rect.block_end());
            opening.below = opening.below.into_iter().chain(narrows.then_some(next)).min();
        }
        opening
    }

    /// Whether a line that has this `opening` at `block_start` may have less room, once its height is known.
    pub fn may_narrow_line(&self, block_start: Px, opening: Opening) -> bool {
        match self.for_lines.as_deref() {
            None => self.narrow_below(block_start, opening),
            Some(ForLines { plain, shaped }) => {
                plain.narrow_below(block_start, opening) || shaped.iter().any(|own| own.rect.block_end() > block_start)
            }
        }
    }

    /// The opening for a float or a block. Where floats overflow, a browser still finds room for one that has no width,
    /// at the start of the line.
    pub fn opening_for_box(&self, block_start: Px, block_size: Px, within: Range<Px>, rtl: bool) -> Opening {
        let opening = self.opening(block_start, block_size, within);
        match (self.habits.empty_box_fits_anywhere, rtl) {
            (false, _) => opening,
            (true, true) => Opening { line_left: opening.line_left.min(opening.line_right), ..opening },
            (true, false) => Opening { line_right: opening.line_right.max(opening.line_left), ..opening },
        }
    }

    /// Whether floats further down leave less room than `opening`, which is at `block_start`.
    pub fn narrow_below(&self, block_start: Px, opening: Opening) -> bool {
        let lower = &self.bands[self.bands.partition_point(|band| band.block_start <= block_start)..];
        // No float starts below the ceiling, so from there on the room only widens.
        let starting = lower.iter().take_while(|band| Some(band.block_start) <= self.ceiling);
        starting
            .chain(self.flat_below(block_start))
            .any(|band| band.line_left > opening.line_left || band.line_right < opening.line_right)
    }

    /// Where a float with this margin box goes, no higher than `block_start` (§9.5.1). One that is wider than its
    /// containing block also keeps clear of floats outside that block (rules 3 and 7), though not in a browser.
    pub fn position(
        &self,
        side: FloatSide,
        inline_size: Px,
        block_start: Px,
        within: Range<Px>,
        rtl: bool,
    ) -> LogicalPoint {
        let mut block_offset = self.ceiling.map_or(block_start, |ceiling| block_start.max(ceiling));
        loop {
            // No float starts below the ceiling, so the band at `block_offset` is the narrowest that this one can meet.
            let opening = self.opening_for_box(block_offset, Px::ZERO, within.clone(), rtl);
            let inline_offset =
                if side == FloatSide::Left { opening.line_left } else { opening.line_right - inline_size };
            let outside = || {
                if self.habits.floats_ignore_outside_floats {
                    return None;
                }
                let reach =
                    if side == FloatSide::Left { Px::MIN..inline_offset + inline_size } else { inline_offset..Px::MAX };
                self.opening(block_offset, Px::ZERO, reach).below
            };
            let is_too_wide = inline_size > opening.inline_size() + SLACK;
            let below = if is_too_wide { opening.below.or_else(outside) } else { None };
            match below {
                Some(below) => block_offset = below,
                None => return LogicalPoint::new(inline_offset, block_offset),
            }
        }
    }

    /// `shape` is the float's area, and how much of that lies in earlier fragmentainers.
    pub fn add(&mut self, side: FloatSide, at: LogicalPoint, size: LogicalSize, shape: Option<(Rc<FloatArea>, Px)>) {
        if shape.is_some() && self.for_lines.is_none() {
            self.for_lines = Some(Box::new(ForLines { plain: self.clone(), shaped: Vec::new() }));
        }
        match (&mut self.for_lines, shape) {
            (Some(lines), Some((area, before))) => {
                lines.shaped.push(Shaped { side, rect: LogicalRect::at(at, size), area, before })
            }
            (Some(lines), None) => lines.plain.add(side, at, size, None),
            (None, _) => {}
        }
        let block_end = at.block + size.block.non_negative();
        if self.habits.gives_up_room_beside_floats && size.inline > Px::ZERO {
            self.close_above(side, at, size.inline);
        }
        self.ceiling = self.ceiling.max(Some(at.block));
        let lowest = if side == FloatSide::Left { &mut self.left_block_end } else { &mut self.right_block_end };
        *lowest = (*lowest).max(Some(block_end));
        if size.inline == Px::ZERO {
            return;
        }
        let narrow = |band: &mut FloatBand| band.exclude(side, at.inline, size.inline);
        if size.block == Px::ZERO {
            return narrow(self.flat.push_mut(FloatBand { block_start: at.block, ..OPEN }));
        }
        let (start, end) = (self.split(at.block), self.split(block_end));
        self.bands[start..end].iter_mut().for_each(narrow);
    }

    /// Chromium gives up the room beside a float once a float of the other side has been placed wholly beneath it.
    fn close_above(&mut self, side: FloatSide, at: LogicalPoint, inline_size: Px) {
        let above = self.bands.partition_point(|band| band.block_start < at.block);
        let open = self.bands_at(self.ceiling.unwrap_or(Px::MIN), Px::ZERO).start.min(above);
        let is_beneath = |band: &&mut FloatBand| match side {
            FloatSide::Left => at.inline > band.line_right,
            FloatSide::Right => at.inline + inline_size < band.line_left,
        };
        self.bands[open..above]
            .iter_mut()
            .rev()
            .take_while(is_beneath)
            .for_each(|band| band.exclude(side, at.inline, inline_size));
    }

    /// Makes a band start at `block_offset`, and gives its index.
    fn split(&mut self, block_offset: Px) -> usize {
        let index = self.bands.partition_point(|band| band.block_start < block_offset);
        if self.bands.get(index).is_none_or(|band| band.block_start != block_offset) {
            let above = index.checked_sub(1).map_or(OPEN, |above| self.bands[above]);
            self.bands.insert(index, FloatBand { block_start: block_offset, ..above });
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
            #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
            #[test]
            fn floats_stay_inside_apart_and_in_order(floats in prop::collection::vec((any::<bool>(), 1..100, 1..50), 1..30)) {
                let (mut space, mut placed) = (Floats::default(), Vec::<LogicalRect>::new());
                for (line_left, inline_size, block_size) in floats {
                    let side = if line_left { FloatSide::Left } else { FloatSide::Right };
                    let size = LogicalSize::new(Px::whole(inline_size), Px::whole(block_size));
                    let rect = LogicalRect::at(space.position(side, size.inline, Px::ZERO, Px::ZERO..Px::whole(100), false), size);
                    space.add(side, rect.origin(), size, None);
                    prop_assert!(rect.inline >= Px::ZERO && rect.line_right() <= Px::whole(100));
                    let is_apart = |other: &LogicalRect| {
        other.block_end() <= rect.block || other.line_right() <= rect.inline || rect.line_right() <= other.inline
    };
    prop_assert!(placed.iter().all(|other| is_apart(other) && other.block <= rect.block));
                    placed.push(rect);
                }
            }
        }
}

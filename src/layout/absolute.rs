//! The sizes and positions of absolutely positioned boxes (CSS 2.1 §10.3.7, §10.3.8, §10.6.4, §10.6.5).

use super::Layout;
use super::frame::{AutoWidth, ContainingBlock, Frame};
use crate::boxes::{BoxId, Content};
use crate::fragment::Rule;
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::style::{Align, ComputedStyle, Display, FlexDirection};

/// Where a box would have been. Its rectangle is relative to the containing block.
#[derive(Clone, Copy, Debug, Default)]
pub struct StaticPosition {
    pub rect: Rect,
    /// The direction of the block that it would have been in.
    pub rtl: bool,
    /// In a flex or grid container, the share of the rectangle's free room that goes before the box, across and down.
    pub alignment: (f64, f64),
}

/// How a flex or grid container aligns a positioned child: as if it were its only item (CSS Flexbox 1 §4.1).
#[derive(Clone, Copy)]
pub struct Alignment {
    /// None in a grid.
    direction: Option<FlexDirection>,
    justify: Align,
    align: Align,
}

impl Alignment {
    pub fn of(container: &ComputedStyle) -> Option<Alignment> {
        let (direction, justify) = match container.display() {
            Display::Flex | Display::InlineFlex => (Some(container.flex_direction()), container.justify_content()),
            Display::Grid | Display::InlineGrid => (None, container.justify_items()),
            _ => return None,
        };
        Some(Alignment { direction, justify, align: container.align_items() })
    }

    /// The share of the free room that goes before the child, across and down.
    pub fn shares(self, child: &ComputedStyle) -> (f64, f64) {
        let share = |own, given| match if own == Align::Auto { given } else { own } {
            Align::Center | Align::SpaceAround | Align::SpaceEvenly => 0.5,
            Align::End | Align::FlexEnd => 1.0,
            _ => 0.0,
        };
        let (main, cross) = (share(Align::Auto, self.justify), share(child.align_self(), self.align));
        match self.direction {
            None => (share(child.justify_self(), self.justify), cross),
            Some(FlexDirection::Row) => (main, cross),
            Some(FlexDirection::RowReverse) => (1.0 - main, cross),
            Some(FlexDirection::Column) => (cross, main),
            Some(FlexDirection::ColumnReverse) => (cross, 1.0 - main),
        }
    }
}

/// The terms of one axis's equation. None is `auto`.
#[derive(Clone, Copy)]
struct Axis {
    insets: (Option<Px>, Option<Px>),
    margins: (Option<Px>, Option<Px>),
    /// Of the border box.
    size: Px,
    containing: Px,
}

/// The terms before the box and after it.
struct Solution {
    insets: (Px, Px),
    margins: (Px, Px),
    over_constrained: bool,
}

impl Axis {
    /// Solves for what is `auto`. With `starts_firm`, a centred box that is too large overflows at its end only.
    fn solve(self, static_start: Px, starts_firm: bool) -> Solution {
        let mut margins = (self.margins.0.unwrap_or_default(), self.margins.1.unwrap_or_default());
        let room = self.containing - self.size - margins.0 - margins.1;
        let (start, over_constrained) = match self.insets {
            (Some(start), Some(end)) => {
                // CSS Position 3 §3.5.1: insets that cross leave no room, not less than none.
                let free = room - start - end.min(self.containing - start);
                match self.margins {
                    (None, None) => {
                        margins.0 = if free < Px::ZERO && starts_firm { Px::ZERO } else { free / 2 };
                        margins.1 = free - margins.0;
                    }
                    (None, Some(_)) => margins.0 = free,
                    (Some(_), None) => margins.1 = free,
                    (Some(_), Some(_)) => {}
                }
                (start, free != Px::ZERO && self.margins.0.is_some() && self.margins.1.is_some())
            }
            (None, Some(end)) => (room - end, false),
            (start, None) => (start.unwrap_or(static_start), false),
        };
        Solution {
            insets: (start, self.containing - start - margins.0 - self.size - margins.1),
            margins,
            over_constrained,
        }
    }
}

impl Layout<'_> {
    /// The frame of an absolutely positioned box, with `auto` margins as zero.
    pub(super) fn absolute_frame(&mut self, id: BoxId, containing: Size, from: StaticPosition) -> Frame {
        let block = &self.tree[id];
        let within = ContainingBlock { height: Some(containing.height), ..ContainingBlock::of_width(containing.width) };
        let insets = insets(self, id, containing);
        let mut frame = self.edges_and_heights(id, &within);
        let stretches =
            !matches!(block.content, Content::Replaced(_) | Content::Table(_)) && block.style.height().is_auto();
        let has_ratio_height = block.style.aspect_ratio().ratio.is_some()
            && (!block.style.width().is_auto() || insets.left.and(insets.right).is_some());
        if let (None, Some(top), Some(bottom), true) =
            (frame.height, insets.top, insets.bottom, stretches && !has_ratio_height)
        {
            frame.set_height(containing.height - top - bottom - frame.margin.vertical() - frame.edges().vertical());
        }
        let auto = match (insets.left, insets.right) {
            (Some(left), Some(right)) => AutoWidth::Fill(containing.width - left - right),
            (Some(inset), None) | (None, Some(inset)) => AutoWidth::Fit(containing.width - inset),
            (None, None) if from.rtl => AutoWidth::Fit(from.rect.right()),
            (None, None) => AutoWidth::Fit(containing.width - from.rect.x),
        };
        self.resolve_width(id, &mut frame, Some(containing.width), auto);
        self.name_rule(id, &mut frame, Rule::Absolute, Rule::AbsoluteReplaced);
        frame
    }

    /// Completes the frame's margins and insets for a border box of this `height`. Gives that box's corner in the
    /// containing block, whose direction is `rtl`.
    pub(super) fn absolute_corner(
        &self,
        id: BoxId,
        frame: &mut Frame,
        height: Px,
        (containing, rtl): (Size, bool),
        from: StaticPosition,
    ) -> Point {
        let Sides { top, right, bottom, left } = insets(self, id, containing);
        let margin = self.tree[id].style.margin().map(|margin| margin.resolve(containing.width));
        let free = (from.rect.width - frame.outer_width(), from.rect.height - height - frame.margin.vertical());
        let static_left = from.rect.x + free.0.scale(if from.rtl { 1.0 - from.alignment.0 } else { from.alignment.0 });
        let across = Axis {
            insets: (left, right),
            margins: (margin.left, margin.right),
            size: frame.border_width(),
            containing: containing.width,
        };
        let x = if rtl {
            let mirrored = Axis { insets: (right, left), margins: (margin.right, margin.left), ..across };
            let Solution { insets, margins, over_constrained } =
                mirrored.solve(containing.width - static_left - frame.outer_width(), true);
            Solution { insets: (insets.1, insets.0), margins: (margins.1, margins.0), over_constrained }
        } else {
            across.solve(static_left, true)
        };
        let down = Axis {
            insets: (top, bottom),
            margins: (margin.top, margin.bottom),
            size: height,
            containing: containing.height,
        };
        let y = down.solve(from.rect.y + free.1.scale(from.alignment.1), false);
        frame.margin = Sides { top: y.margins.0, right: x.margins.1, bottom: y.margins.1, left: x.margins.0 };
        frame.sizing.insets =
            Some(Box::new(Sides { top: y.insets.0, right: x.insets.1, bottom: y.insets.1, left: x.insets.0 }));
        frame.sizing.over_constrained = x.over_constrained;
        Point::new(x.insets.0 + x.margins.0, y.insets.0 + y.margins.0)
    }
}

fn insets(layout: &Layout, id: BoxId, containing: Size) -> Sides<Option<Px>> {
    let (inset, Size { width, height }) = (layout.tree[id].style.inset(), containing);
    let sides = Sides {
        top: inset.top.resolve(height),
        right: inset.right.resolve(width),
        bottom: inset.bottom.resolve(height),
        left: inset.left.resolve(width),
    };
    sides.map(|inset| inset.map(|inset| layout.snap(inset)))
}

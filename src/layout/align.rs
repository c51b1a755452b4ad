//! What the keywords of CSS Align 3 mean along one axis of an alignment container.

use super::axis::{Axis, Ends, Side};
use crate::geom::{FlowDirection, Px, WritingMode};
use crate::style::{Align, Alignment, ComputedStyle};

/// One axis of an alignment container.
#[derive(Clone, Copy, Debug)]
pub struct AlignAxis {
    pub axis: Axis,
    pub mode: WritingMode,
    pub start: Side,
    /// It differs from `start` in a reversed flex container.
    pub flex_start: Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlignAnchor {
    Side(Side),
    Center,
}

/// Where something goes in the room that it has.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub anchor: AlignAnchor,
    /// Where it goes if it is too large (§4.4).
    pub overflow: AlignAnchor,
}

/// How free space is spread around several subjects (§4.3).
#[derive(Clone, Copy, Debug, Default)]
pub struct Distribution {
    /// At each end of the axis.
    pub outer: Ends<Px>,
    pub between: Px,
}

impl Placement {
    pub fn at(anchor: AlignAnchor) -> Placement {
        Placement { anchor, overflow: anchor }
    }

    /// The same placement in an axis that counts from the other end.
    pub fn flipped_if(self, condition: bool) -> Placement {
        let flip = |anchor| match anchor {
            AlignAnchor::Side(side) => AlignAnchor::Side(side.flipped_if(condition)),
            AlignAnchor::Center => AlignAnchor::Center,
        };
        Placement { anchor: flip(self.anchor), overflow: flip(self.overflow) }
    }

    /// The part of the free space that goes on the low side.
    pub fn offset(self, free: Px) -> Px {
        match if free < Px::ZERO { self.overflow } else { self.anchor } {
            AlignAnchor::Side(Side::Low) => Px::ZERO,
            AlignAnchor::Center => free / 2,
            AlignAnchor::Side(Side::High) => free,
        }
    }
}

impl AlignAxis {
    pub fn of(container: &ComputedStyle, axis: Axis) -> AlignAxis {
        AlignAxis::new(container.flow_direction(), axis)
    }

    pub fn new(flow: FlowDirection, axis: Axis) -> AlignAxis {
        let start = axis.start_in(flow, flow.mode);
        AlignAxis { axis, mode: flow.mode, start, flex_start: start }
    }

    pub fn reversed_if(self, is_reversed: bool) -> AlignAxis {
        AlignAxis { flex_start: self.start.flipped_if(is_reversed), ..self }
    }

    /// The side that `left` names. None in an axis that has no left (§4.1).
    fn left(self) -> Option<Side> {
        match self.axis {
            Axis::Inline => Some(Side::Low),
            Axis::Block => self.mode.is_vertical().then(|| self.axis.start_in(FlowDirection::default(), self.mode)),
        }
    }

    fn safe(self, anchor: AlignAnchor) -> Placement {
        Placement { anchor, overflow: AlignAnchor::Side(self.start) }
    }

    /// Where a value puts its subject. One that is not positional gives its fallback.
    pub fn position(self, value: Alignment) -> Placement {
        let anchor = match value.keyword {
            Align::Center => AlignAnchor::Center,
            Align::SpaceAround | Align::SpaceEvenly => return self.safe(AlignAnchor::Center),
            Align::LastBaseline => return self.safe(AlignAnchor::Side(self.start.opposite())),
            Align::Start | Align::SelfStart | Align::Baseline => AlignAnchor::Side(self.start),
            Align::End | Align::SelfEnd => AlignAnchor::Side(self.start.opposite()),
            Align::Left => AlignAnchor::Side(self.left().unwrap_or(self.start)),
            Align::Right => AlignAnchor::Side(self.left().map_or(self.start, Side::opposite)),
            Align::FlexEnd => AlignAnchor::Side(self.flex_start.opposite()),
            Align::FlexStart | Align::Auto | Align::Normal | Align::Stretch | Align::SpaceBetween => {
                AlignAnchor::Side(self.flex_start)
            }
        };
        if value.is_safe() { self.safe(anchor) } else { Placement::at(anchor) }
    }

    /// The same for a value of `align-self` or `justify-self`, which may refer to the subject's own writing mode.
    pub fn self_position(self, value: Alignment, subject: &ComputedStyle) -> Placement {
        let is_end = match value.keyword {
            Align::SelfStart => false,
            Align::SelfEnd => true,
            _ => return self.position(value),
        };
        let anchor = AlignAnchor::Side(self.axis.start_of(subject, self.mode).flipped_if(is_end));
        if value.is_safe() { self.safe(anchor) } else { Placement::at(anchor) }
    }

    /// Where `auto` margins put a box, if it has any in this axis. They take no negative space.
    pub fn auto_margins(self, is_auto: Ends<bool>) -> Option<Placement> {
        let anchor = match (is_auto.low, is_auto.high) {
            (true, true) => AlignAnchor::Center,
            (true, false) => AlignAnchor::Side(Side::High),
            (false, true) => AlignAnchor::Side(Side::Low),
            (false, false) => return None,
        };
        Some(self.safe(anchor))
    }

    /// `align-content` or `justify-content`, for `count` subjects.
    pub fn distribute(self, value: Alignment, free: Px, count: usize) -> Distribution {
        let count = count as i64;
        let spread = |outer, between| Distribution { outer: Ends { low: outer, high: outer }, between };
        match value.keyword {
            Align::SpaceBetween if free > Px::ZERO && count > 1 => spread(Px::ZERO, free / (count - 1)),
            Align::SpaceAround if free > Px::ZERO && count > 0 => spread(free / (2 * count), free / count),
            Align::SpaceEvenly if free > Px::ZERO => spread(free / (count + 1), free / (count + 1)),
            _ => {
                let low = self.position(value).offset(free);
                Distribution { outer: Ends { low, high: free - low }, between: Px::ZERO }
            }
        }
    }
}

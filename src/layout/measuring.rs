//! Laying a box out only to learn its height. The result is kept, or nested boxes that each try twice would take
//! exponential time.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::{Baselines, Layout};
use crate::boxes::BoxId;
use crate::geom::Px;

/// An unbroken box's border box height, and its baselines.
#[derive(Clone, Copy)]
pub struct Measured {
    pub height: Px,
    pub baselines: Baselines,
}

/// All of a frame that its box's height depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct Constraints {
    lengths: [Px; 5],
    heights: [Option<Px>; 2],
}

pub type Measurements = FxHashMap<(BoxId, Constraints), Measured>;

impl Layout<'_> {
    /// Runs `measure` with [`Layout::measuring`] set.
    pub(super) fn measure<T>(&mut self, measure: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.measuring, true);
        let result = measure(self);
        self.measuring = outer;
        result
    }

    pub(super) fn measured(&mut self, id: BoxId, frame: &Frame) -> Measured {
        let lengths = [frame.width, frame.min_height, frame.max_height, frame.edges().top, frame.edges().bottom];
        let key = (id, Constraints { lengths, heights: [frame.height, frame.percent_base] });
        if let Some(&known) = self.measurements.get(&key) {
            return known;
        }
        let laid = self.measure(|layout| layout.unbroken(id, frame));
        let found = Measured { height: laid.fragment.rect.height, baselines: laid.baselines };
        self.measurements.insert(key, found);
        found
    }
}

//! Laying a box out only to learn its block size.

use super::caches::Constraints;
use super::frame::Frame;
use super::{Baselines, Layout};
use crate::boxes::BoxId;
use crate::geom::Px;

#[derive(Clone, Copy)]
pub struct Measured {
    /// Of the unbroken border box.
    pub block_size: Px,
    pub baselines: Baselines,
}

impl Layout<'_> {
    /// Runs `measure` with [`super::FlowState::measuring`] set.
    pub(super) fn measure<T>(&mut self, measure: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.measuring, true);
        let result = measure(self);
        self.state.measuring = outer;
        result
    }

    pub(super) fn measured(&mut self, id: BoxId, frame: &Frame) -> Measured {
        let key = (id, Constraints::of(frame));
        if let Some(&known) = self.caches.measurements.get(&key) {
            return known;
        }
        let laid = self.measure(|layout| layout.unbroken(id, frame));
        let found = Measured { block_size: laid.fragment.rect.block_size, baselines: laid.baselines };
        self.caches.measurements.insert(key, found);
        found
    }
}

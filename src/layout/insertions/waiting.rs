//! The boxes that wait for a region.
//!
//! Each region copies and sorts what waits. So that a long backlog does not take quadratic time, it is kept in bundles,
//! which are unpacked one box at a time as regions take them.

use std::rc::Rc;

use crate::boxes::BoxId;
use crate::layout::Layout;
use crate::layout::breaking::BreakToken;
use crate::style::Float;

/// A region handles fewer than this many single boxes of each kind, and one entry for each bundle.
const BUNDLE_SIZE: usize = 128;

/// A box whose anchor has been placed.
#[derive(Clone, Debug)]
pub struct Waiting {
    pub id: BoxId,
    /// None if it has not started.
    pub(super) token: Option<BreakToken>,
    /// Whether its anchor is in this region, and nearer to the end than to the start.
    pub(super) is_near_end: bool,
    /// The rest of its bundle: the boxes of its kind that come next, in order. None of them has started.
    followers: Option<Rc<[BoxId]>>,
}

impl Waiting {
    pub fn new(id: BoxId) -> Waiting {
        Waiting { id, token: None, is_near_end: false, followers: None }
    }

    pub(super) fn rest(id: BoxId, token: BreakToken) -> Waiting {
        Waiting { token: Some(token), ..Waiting::new(id) }
    }

    fn bundle_of(ids: &[BoxId]) -> Option<Waiting> {
        let (&first, rest) = ids.split_first()?;
        Some(Waiting { followers: (!rest.is_empty()).then(|| rest.into()), ..Waiting::new(first) })
    }

    /// Leaves this box alone, and gives the rest of its bundle.
    pub(super) fn split_off_followers(&mut self) -> Option<Waiting> {
        Waiting::bundle_of(&self.followers.take()?)
    }

    /// This box and the rest of its bundle.
    pub fn ids(&self) -> impl Iterator<Item = BoxId> {
        std::iter::once(self.id).chain(self.followers.as_deref().unwrap_or_default().iter().copied())
    }

    /// How many boxes these stand for.
    pub fn count(all: &[Waiting]) -> usize {
        all.iter().map(|own| 1 + own.followers.as_deref().map_or(0, <[BoxId]>::len)).sum()
    }

    fn can_join_bundle(&self) -> bool {
        self.token.is_none() && !self.is_near_end && self.followers.is_none()
    }
}

impl Layout<'_> {
    /// Bundles each long run of boxes that wait for the same place.
    pub(super) fn bundle(&self, waiting: &mut Vec<Waiting>) {
        if waiting.iter().filter(|own| own.can_join_bundle()).count() < BUNDLE_SIZE {
            return;
        }
        // Page floats, footnotes and sidenotes each keep their own order.
        let queue = |own: &Waiting| {
            let float = self.float_of(own.id);
            (float == Float::Footnote, float.is_sidenote())
        };
        self.put_in_order(waiting);
        waiting.sort_by_key(queue);
        let joins = |a: &Waiting, b: &Waiting| {
            let (first, second) = (self.float_of(a.id), self.float_of(b.id));
            a.can_join_bundle()
                && b.can_join_bundle()
                && (first == second || first.is_page_float() && second.is_page_float())
        };
        let mut bundled = Vec::new();
        for run in waiting.chunk_by(joins).flat_map(|run| run.chunks(BUNDLE_SIZE)) {
            if run.len() == BUNDLE_SIZE {
                let ids: Vec<BoxId> = run.iter().map(|own| own.id).collect();
                bundled.extend(Waiting::bundle_of(&ids));
            } else {
                bundled.extend_from_slice(run);
            }
        }
        *waiting = bundled;
    }
}

//! What is inserted in a page or a column: page floats (CSS Page Floats 3), footnotes (CSS GCPM 3 §2) and sidenotes.
//!
//! They take their room from the flow, and the flow decides which of them the region has. So the flow is filled, the
//! boxes that it anchors are taken in, and it is filled again in the room that they leave. A box is kept only if its
//! anchor is still there. The rest wait, in order, for the next region.

mod anchors;
mod footnotes;
mod sidenotes;
mod stacks;
mod waiting;

pub use anchors::InsertionAnchor;
pub use sidenotes::SidenoteAreas;
pub use stacks::Stacks;
pub use waiting::Waiting;

use super::frame::ContainingBlock;
use super::rhythm::LineGrid;
use super::{Layout, SLACK};
use crate::boxes::{BoxId, InsertionArea};
use crate::geom::Px;
use crate::style::{Float, FootnotePolicy};

/// The block size of a region that only a forced break ends. That of all columns together is still below [`Px::MAX`].
pub const ENDLESS: Px = Px::whole(1 << 28);
/// Each round decides at least one anchor, or halves the number that are tried together. Any left then wait.
const MOST_ROUNDS: usize = 64;
/// A region fills its flow several times, so deeper columns leave their floats and notes to those around them.
const MOST_NESTED_REGIONS: u32 = 4;
/// How often the range is halved in which the flow loses an anchor.
const MOST_HALVINGS: usize = 8;

/// A page area, a row of columns or one column.
pub struct Region {
    pub reference: InsertionArea,
    pub within: ContainingBlock,
    pub block_size: Px,
    /// Whether it may stay empty. If not, the first thing that waits is placed even if it does not fit.
    pub may_wait: bool,
    pub line_grid: Option<LineGrid>,
}

/// What a region leaves to its flow.
#[derive(Clone, Copy)]
pub struct FlowRoom {
    pub start: Px,
    pub size: Px,
    /// Whether content that does not fit may leave it empty.
    pub may_wait: bool,
}

/// A flow, and what is inserted around it.
pub struct Composition<T> {
    pub flow: T,
    pub room: FlowRoom,
    pub stacks: Stacks,
    /// All that the flow has, in order.
    pub anchors: Vec<InsertionAnchor>,
    /// The boxes that were taken in from those.
    taken: Vec<Waiting>,
    shortage: Option<Px>,
}

impl<T> Composition<T> {
    fn keeps_its_anchors(&self) -> bool {
        self.taken.iter().all(|own| anchors::holds(&self.anchors, own.id, self.room.size))
    }

    fn has_taken(&self, id: BoxId) -> bool {
        self.taken.iter().any(|own| own.id == id)
    }
}

struct Composer<'c, 'a, F> {
    layout: &'c mut Layout<'a>,
    region: &'c Region,
    carried: &'c [Waiting],
    fill: F,
}

impl<'a> Layout<'a> {
    /// Fills a region with what is `carried` over from earlier ones, with a flow, and with what that anchors. `fill`
    /// lays the flow out in some room and gives its anchors. What has to wait is left in the result's stacks.
    pub(super) fn compose<T>(
        &mut self,
        region: &Region,
        carried: &[Waiting],
        fill: impl FnMut(&mut Layout<'a>, FlowRoom) -> (T, Vec<InsertionAnchor>),
    ) -> Composition<T> {
        let outer_shortage = self.state.breaker.shortage;
        self.state.region_depth += 1;
        let mut best = Composer { layout: self, region, carried, fill }.settle();
        self.state.region_depth -= 1;
        let open: Vec<_> = best.anchors.iter().filter(|anchor| !best.has_taken(anchor.id)).collect();
        best.stacks.left.extend(open.into_iter().map(|anchor| Waiting::new(anchor.id)));
        self.bundle(&mut best.stacks.left);
        // Balancing goes on while a taller column might hold more.
        let own = best.shortage.or((!best.stacks.left.is_empty()).then_some(region.block_size / 16 + Px::ONE));
        self.state.breaker.shortage = [outer_shortage, own].into_iter().flatten().min();
        best
    }

    /// Whether a column or a row, for which these boxes wait, has to be composed.
    pub(super) fn inserts_in(&self, reference: InsertionArea, waiting: &[Waiting]) -> bool {
        !waiting.is_empty()
            || (self.context.tree.paged.references.contains(&reference)
                && self.state.region_depth < MOST_NESTED_REGIONS)
    }

    fn float_of(&self, id: BoxId) -> Float {
        self.context.tree[id].style.float()
    }

    fn order_of(&self, id: BoxId) -> u32 {
        self.context.tree.paged.insertions.get(&id).map_or(0, |insertion| insertion.order)
    }

    pub(super) fn has_page_float(&self, waiting: &[Waiting]) -> bool {
        waiting.iter().any(|own| self.float_of(own.id).is_page_float())
    }

    pub(super) fn has_footnote(&self, waiting: &[Waiting]) -> bool {
        waiting.iter().any(|own| self.float_of(own.id) == Float::Footnote)
    }
}

impl<'a, T, F: FnMut(&mut Layout<'a>, FlowRoom) -> (T, Vec<InsertionAnchor>)> Composer<'_, 'a, F> {
    fn settle(&mut self) -> Composition<T> {
        // Notes that are left over from earlier regions never take all of this one from the text.
        let stacks = self.stack(&[], self.region.block_size / 4);
        let mut best = self.around(stacks, Vec::new(), Px::MAX);
        let mut floats_wait = false;
        let mut most_at_once = usize::MAX;
        for _ in 0..MOST_ROUNDS {
            let layout = &*self.layout;
            floats_wait |= layout.has_page_float(&best.stacks.left);
            let is_open = |anchor: &&InsertionAnchor| match layout.float_of(anchor.id) {
                Float::Footnote => !best.has_taken(anchor.id),
                float => float.is_page_float() && !floats_wait && !best.has_taken(anchor.id),
            };
            let open: Vec<_> = best.anchors.iter().filter(is_open).cloned().collect();
            if open.is_empty() || layout.has_footnote(&best.stacks.left) || layout.context.page.is_out_of_time() {
                break;
            }
            let count = self.likely_to_fit(&open, best.room.size).clamp(1, most_at_once);
            let taken = self.with(&best, &open[..count]);
            let stacks = self.stack(&taken, Px::ZERO);
            let room_left = stacks.room;
            let trial = self.has_room_for(&taken, &stacks).then(|| self.around(stacks, taken, Px::MAX));
            match trial.filter(Composition::keeps_its_anchors) {
                Some(trial) => best = trial,
                None if count > 1 => most_at_once = count / 2,
                None if self.layout.float_of(open[0].id).is_page_float() => floats_wait = true,
                None => return self.end_at_call(best, &open[0], room_left),
            }
        }
        best
    }

    /// How many of the anchors, to judge by where they stand now, stay in the flow if their boxes are taken in.
    fn likely_to_fit(&mut self, anchors: &[InsertionAnchor], mut room: Px) -> usize {
        for (index, anchor) in anchors.iter().enumerate() {
            room -= self.layout.whole_block_size(anchor.id, self.region);
            if anchor.line.end > room {
                return index;
            }
        }
        anchors.len()
    }

    fn with(&self, earlier: &Composition<T>, more: &[InsertionAnchor]) -> Vec<Waiting> {
        let is_near_end =
            |anchor: &InsertionAnchor| earlier.room.start + anchor.line.start > self.region.block_size / 2;
        let more = more.iter().map(|anchor| {
            let mut own = Waiting::new(anchor.id);
            own.is_near_end = is_near_end(anchor);
            own
        });
        earlier.taken.iter().cloned().chain(more).collect()
    }

    fn stack(&mut self, taken: &[Waiting], least_flow: Px) -> Stacks {
        self.layout.stack(self.region, [self.carried, taken].concat(), least_flow)
    }

    /// Whether each float has started and each note is whole, but for those that the area's own maximum holds back.
    fn has_room_for(&self, taken: &[Waiting], stacks: &Stacks) -> bool {
        stacks.left.iter().all(|left| match self.layout.float_of(left.id) {
            Float::Footnote => stacks.is_capped,
            _ => left.token.is_some() || taken.iter().all(|own| own.id != left.id),
        })
    }

    /// Fills the room that the stacks leave, or `most` of it.
    fn around(&mut self, stacks: Stacks, taken: Vec<Waiting>, most: Px) -> Composition<T> {
        let may_wait = self.region.may_wait || !stacks.is_empty();
        let room = FlowRoom { start: stacks.start, size: stacks.room.min(most), may_wait };
        self.layout.state.breaker.shortage = None;
        let (flow, mut anchors) = (self.fill)(self.layout, room);
        anchors.sort_by_key(|anchor| self.layout.order_of(anchor.id));
        Composition { flow, room, stacks, anchors, taken, shortage: self.layout.state.breaker.shortage }
    }

    /// Ends the flow at a call whose note does not fit whole. A long note starts here and goes on. A short one takes
    /// its line with it to the next region. `too_little` is the room that the whole note would leave.
    fn end_at_call(&mut self, best: Composition<T>, call: &InsertionAnchor, too_little: Px) -> Composition<T> {
        if !anchors::holds(&best.anchors, call.id, best.room.size) {
            return best;
        }
        let (without, with) = self.rooms_at(call, best.room, too_little);
        let page = self.layout.context.page.area.block_size();
        let is_long = self.layout.context.tree[call.id].style.footnote_policy() == FootnotePolicy::Auto
            && self.layout.whole_block_size(call.id, self.region) > page / 3;
        let gains_little = !self.region.may_wait && best.room.start + without < self.region.block_size / 4;
        if gains_little || (is_long && best.room.size - with > page / 12) {
            let taken = self.with(&best, std::slice::from_ref(call));
            let stacks = self.stack(&taken, with);
            let has_started = stacks.left.iter().all(|left| left.id != call.id || left.token.is_some());
            let split = has_started.then(|| self.around(stacks, taken, Px::MAX));
            match split.filter(Composition::keeps_its_anchors) {
                Some(split) => return split,
                None if gains_little => return best,
                None => {}
            }
        }
        // The line may take other anchors along.
        let mut taken = best.taken;
        loop {
            let stacks = self.stack(&taken, Px::ZERO);
            let shorter = self.around(stacks, taken.clone(), without);
            taken.retain(|own| shorter.anchors.iter().any(|anchor| anchor.id == own.id));
            if taken.len() == shorter.taken.len() {
                return shorter;
            }
        }
    }

    /// The most room in which the flow stops before an anchor, and the least in which it holds it, to within a line.
    fn rooms_at(&mut self, anchor: &InsertionAnchor, enough: FlowRoom, too_little: Px) -> (Px, Px) {
        let (mut without, mut with) = (if too_little < enough.size { too_little } else { Px::ZERO }, enough.size);
        let guesses = [Some(anchor.line.end), Some(anchor.line.start)].into_iter().chain([None; MOST_HALVINGS]);
        for guess in guesses {
            if guess.is_none() && with - without <= anchor.line.end - anchor.line.start + SLACK {
                break;
            }
            let size = guess.unwrap_or((without + with) / 2);
            if without < size && size < with {
                let (_, anchors) = (self.fill)(self.layout, FlowRoom { size, may_wait: true, ..enough });
                if anchors::holds(&anchors, anchor.id, size) {
                    with = size;
                } else {
                    without = size;
                }
            }
        }
        (without, with)
    }
}

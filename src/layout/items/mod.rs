//! What flex and grid containers have in common. Each plans its items as if on one endless page, and the plan is then
//! laid out band by band.

mod baseline;
mod lane;
mod plan;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

pub use baseline::{ItemBaseline, SharedBaselines};
pub use plan::{BaselineSource, ItemBand, Member, Plan, PlannedItem};

use super::align::AlignAxis;
use super::axis::{Axis, Side};
use super::breaking::{BreakToken, Resume, Space};
use super::caches::Constraints;
use super::closing::FlowContents;
use super::frame::{ContainingBlock, Frame};
use super::intrinsic::ContentSizes;
use super::{Baselines, Laid, Layout, grid};
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{GridPart, LogicalFragment};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::style::ComputedStyle;
use lane::{LaneToken, PlacedItem};

#[derive(Clone)]
pub struct ItemsToken {
    /// The last fragment's. It stays in force if other room would wrap the items otherwise, and so change the lanes.
    plan: Rc<Plan>,
    /// Where each lane goes on. None for one that is finished.
    lanes: Vec<Option<LaneToken>>,
}

impl std::fmt::Debug for ItemsToken {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.lanes.fmt(f)
    }
}

/// What the lanes of a container put in one fragmentainer.
#[derive(Default)]
struct FilledLanes {
    placed: Vec<PlacedItem>,
    /// The bands of a single lane that start here.
    started: Range<usize>,
    /// How much lower than planned the last of them lies.
    shift: Px,
    /// Where the content ends.
    block_size: Px,
    /// Where it goes on.
    token: Option<BreakToken>,
    /// Whether all that goes on overflows its band, so that the container may end here.
    only_overflows: bool,
}

/// The gap between the tracks or items that follow each other along `axis`. None for `normal`.
pub fn gap(style: &ComputedStyle, axis: Axis, base: Option<Px>) -> Option<Px> {
    let gap = if axis == Axis::Inline { style.column_gap() } else { style.row_gap() };
    gap.as_ref().map(|gap| gap.resolve(base.unwrap_or_default()).non_negative())
}

/// Gives the `free` space around an item to its `auto` margins, or else moves it by `offset`. The result is where its
/// border box starts, from the low side of its line or area.
pub fn align_item(frame: &mut Frame, along: AlignAxis, free: Px, offset: Px) -> Px {
    let axis = along.axis;
    let Some(placement) = along.auto_margins(axis.ends(frame.auto_margins)) else {
        return offset + axis.ends(frame.margin).low;
    };
    let offset = placement.offset(free);
    let start = offset + axis.ends(frame.margin).low;
    if free > Px::ZERO {
        *axis.side_mut(&mut frame.margin, Side::Low) += offset;
        *axis.side_mut(&mut frame.margin, Side::High) += free - offset;
    }
    start
}

impl Layout<'_> {
    pub(super) fn item_content_sizes(&mut self, id: BoxId, children: &[BoxId], frame: &Frame) -> ContentSizes {
        match self.context.tree[id].style.display().is_grid() {
            true => self.grid_content_sizes(id, children, frame),
            false => self.flex_content_sizes(id, children, frame),
        }
    }

    /// An item's edges and block sizes. Percentages do not pass an item, even if it is anonymous.
    pub(super) fn item_edges(&mut self, id: BoxId, within: &ContainingBlock) -> Frame {
        let frame = self.edges_and_block_sizes(id, within);
        Frame { percent_base: frame.block_size, ..frame }
    }

    /// Whether an item is a scroll container, which has no automatic minimum size.
    pub(super) fn scrolls(&self, id: BoxId) -> bool {
        let item = &self.context.tree[id];
        item.style.is_scroll_container() && !matches!(item.content, BoxContent::Table(_))
    }

    pub(super) fn plan(&mut self, id: BoxId, children: &[BoxId], frame: &Frame) -> Rc<Plan> {
        let key = (id, Constraints::of(frame));
        if let Some(plan) = self.caches.plans.get(&key) {
            return plan.clone();
        }
        let plan = Rc::new(match self.context.tree[id].style.display().is_grid() {
            true => self.plan_grid(id, children, frame),
            false => self.plan_flex(id, children, frame),
        });
        self.caches.plans.insert(key, plan.clone());
        plan
    }

    pub(super) fn items(&mut self, id: BoxId, children: &[BoxId], frame: &Frame, space: Space) -> Laid {
        let mut plan = self.plan(id, children, frame);
        if let Some(Resume::Items(token)) = space.resume()
            && !Rc::ptr_eq(&plan, &token.plan)
            && !plan.wraps_as(&token.plan)
        {
            plan = token.plan.clone();
        }
        let corner = LogicalPoint::new(frame.edges().line_left, self.open(frame, space));
        let limit = self.inner_limit(id, frame, space).map(|limit| limit - corner.block);
        let mut filled = match space.resume() {
            // The plan has all that measuring asks for.
            None if self.state.measuring && space.limit.is_none() => {
                FilledLanes { block_size: plan.content_block_size, ..FilledLanes::default() }
            }
            None => self.fill_lanes(&plan, None, limit),
            Some(Resume::Items(token)) => self.fill_lanes(&plan, Some(token), limit),
            Some(_) => FilledLanes::default(),
        };
        let mut baselines = Baselines::default();
        if space.token.is_none() {
            baselines.extend(self.container_baselines(id, &plan, &filled.placed), corner.block);
        }
        if let Some(limit) = limit {
            // Margins and gaps alone never take another fragmentainer.
            let lowest = filled.placed.iter().map(|placed| placed.fragment.rect.block_end()).max().unwrap_or_default();
            if filled.token.is_none() || filled.only_overflows {
                filled.block_size = filled.block_size.min(lowest.max(limit - frame.edges().block_end));
            }
        }

        filled.placed.sort_by_key(|placed| placed.item);
        let position = |PlacedItem { item, mut fragment, .. }| {
            fragment.rect = fragment.rect.translate(corner + plan.items[item].relative_offset);
            LogicalFragment::Box(fragment)
        };
        let mut fragments: Vec<_> = filled.placed.into_iter().map(position).collect();
        let block_size = frame.used_block_size(plan.content_block_size, false).0;
        let content_box = LogicalRect::new(corner.inline, corner.block, frame.inline_size, block_size);
        let tree = self.context.tree;
        for &child in children.iter().filter(|&&child| !tree[child].style.is_in_flow()) {
            // A positioned box in a grid area goes with the fragment that its row starts in.
            let is_here = match plan.grid.as_ref().and_then(|grid| grid::first_row(grid, &tree[child].style)) {
                Some(row) if tree[id].style.position().is_positioned() => filled.started.contains(&row),
                _ => space.token.is_none(),
            };
            if is_here {
                fragments.push(LogicalFragment::Box(self.context.static_position(child, content_box)));
            }
        }

        let (token, overflow) = if filled.only_overflows { (None, filled.token) } else { (filled.token, None) };
        let contents = FlowContents { children: fragments, block_size: filled.block_size, token };
        let (mut fragment, token) = self.close(id, frame, space, contents);
        fragment.sizing.grid = plan.grid.clone().map(|record| Arc::new(GridPart { record, shift: filled.shift }));
        let token = match (token, overflow) {
            (Some(token), Some(overflow)) => Some(BreakToken { resume: overflow.resume, ..token }),
            (token, overflow) => token.or(overflow.map(|overflow| BreakToken { ended: true, ..overflow })),
        };
        Laid { fragment, baselines, token }
    }

    fn fill_lanes(&mut self, plan: &Rc<Plan>, from: Option<&ItemsToken>, limit: Option<Px>) -> FilledLanes {
        let mut filled = FilledLanes { only_overflows: true, ..FilledLanes::default() };
        let mut tokens = Vec::new();
        let mut shift = None;
        let start = LaneToken::default();
        for (index, bands) in plan.lanes.iter().enumerate() {
            let Some(from) = from.map_or(Some(&start), |token| token.lanes.get(index)?.as_ref()) else { continue };
            let lane = match plan.lanes.len() {
                1 => self.fill_lane(plan, bands, from, limit),
                _ => self.fill_parallel_lane(plan, bands, from, limit),
            };
            filled.placed.extend(lane.placed);
            shift = shift.max(Some(lane.shift));
            filled.started = from.next_band..lane.token.as_ref().map_or(bands.len(), |token| token.next_band);
            if let Some(token) = lane.token {
                filled.only_overflows &= token.only_overflows(bands);
                tokens.resize(index, None);
                tokens.push(Some(token));
            }
        }
        filled.shift = shift.unwrap_or_default();
        filled.block_size = plan.content_block_size + filled.shift;
        if !tokens.is_empty() {
            let forced = tokens.iter().flatten().find_map(|token| token.forced);
            let resume = Resume::Items(Box::new(ItemsToken { plan: plan.clone(), lanes: tokens }));
            filled.token = Some(BreakToken { forced, resume, ..BreakToken::default() });
        }
        filled
    }

    /// CSS Flexbox 1 §8.5, CSS Grid 2 §11.6.
    fn container_baselines(&mut self, id: BoxId, plan: &Plan, placed: &[PlacedItem]) -> Baselines {
        let style = &self.context.tree[id].style;
        let mut find = |source: Option<BaselineSource>, pick: fn(Baselines) -> Option<Px>| match source? {
            BaselineSource::Shared(position) => Some(position),
            BaselineSource::Item(index) => {
                let item = &plan.items[index];
                let baselines = match placed.iter().find(|placed| placed.item == index) {
                    Some(placed) => placed.baselines,
                    None => self.measured(item.id, &item.frame).baselines,
                };
                let synthesized = || baseline::synthesize(style, Axis::Block, item.rect.block_size);
                Some(item.rect.block + pick(baselines).unwrap_or_else(synthesized))
            }
        };
        let first = find(plan.first_baseline, |baselines| baselines.first);
        let last = find(plan.last_baseline, |baselines| baselines.last);
        Baselines { first, last, in_line: first }
    }
}

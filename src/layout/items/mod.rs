//! Flex and grid containers. Their items are planned as if on one endless page, and then laid out row by row as
//! parallel flows; what a break adds to one row moves the later ones down (CSS Flexbox 1 §10, CSS Grid 2 §13).

mod leaf;
mod plan;
mod style;

use rustc_hash::FxHashMap;

pub use plan::Plans;

use super::breaking::{BreakPoint, BreakToken, Forced, Penalty, Resume, Space};
use super::closing::Contents;
use super::frame::{ContainingBlock, Frame, clamp};
use super::intrinsic::Widths;
use super::{Baselines, Laid, Layout, SLACK};
use crate::boxes::{BoxId, Breaks, Content};
use crate::fragment::{BoxFragment, Fragment, Rule};
use crate::geom::{Point, Px, Rect};
use crate::style::FlexWrap;
use plan::{Plan, PlannedItem};
use style::{is_grid, is_row};

/// Where a container's items go on. They are counted as the plan has them.
#[derive(Clone, Debug, Default)]
pub struct ItemsToken {
    /// The items before `next` that are not finished. One without a token has not started.
    unfinished: Vec<(usize, Option<BreakToken>)>,
    next: usize,
    /// The place in the plan that the next fragmentainer starts at.
    offset: Px,
    is_forced: bool,
}

struct Placed {
    index: usize,
    fragment: Option<Box<BoxFragment>>,
    token: Option<BreakToken>,
}

impl Placed {
    /// Whether its own box goes on, so that nothing can be placed below it.
    fn is_unfinished(&self) -> bool {
        self.fragment.is_none() || self.token.as_ref().is_some_and(|token| !token.ended)
    }
}

/// The state of a container's items in one fragmentainer. Positions count from the top of its content box.
struct Run<'r> {
    id: BoxId,
    plan: &'r Plan,
    within: ContainingBlock,
    limit: Option<Px>,
    /// How much lower than planned the next item goes.
    shift: Px,
    placed: Vec<Placed>,
    /// Those of `placed` that no item has been placed below yet.
    open: Vec<usize>,
}

impl Run<'_> {
    /// Goes down to `y` in the plan. Gives what the items that end above it ask of a break, and whether one goes on.
    fn pass(&mut self, y: Px, layout: &Layout) -> Option<(Breaks, bool)> {
        let mut passed: Option<(Breaks, bool)> = None;
        for at in self.open.extract_if(.., |at| self.plan.items[self.placed[*at].index].rect.bottom() <= y + SLACK) {
            let (placed, item) = (&self.placed[at], self.plan.items[self.placed[at].index]);
            let (breaks, blocks) = passed.get_or_insert((layout.tree[item.id].breaks, false));
            breaks.after = breaks.after.or_stronger(layout.tree[item.id].breaks.after);
            *blocks |= placed.is_unfinished();
            if let Some(fragment) =
                placed.fragment.as_ref().filter(|fragment| !fragment.cut.top || fragment.rect.height > Px::ZERO)
            {
                self.shift = self.shift.max(fragment.rect.bottom() - item.rect.bottom());
            }
        }
        passed
    }

    /// The end of the row that starts at the item `start`: the items that all stand beside each other.
    fn row_end(&self, start: usize) -> usize {
        let mut least_bottom = Px::MAX;
        let beside = self.plan.items[start..].iter().take_while(|item| {
            let is_beside = item.rect.y + SLACK < least_bottom;
            least_bottom = least_bottom.min(item.rect.bottom());
            is_beside
        });
        start + beside.count().max(1)
    }
}

impl Layout<'_> {
    pub(super) fn item_widths(&mut self, id: BoxId, items: &[BoxId], height: Option<Px>) -> Widths {
        let tree = self.tree;
        let style = &tree[id].style;
        if is_grid(style) {
            return self.grid_widths(id, items, height);
        }
        let gap = style.column_gap().as_ref().and_then(|gap| gap.definite(None)).unwrap_or_default();
        let (mut widest, mut sum) = (Widths::default(), Widths::default().plus(-gap));
        for &item in items.iter().filter(|&&item| tree[item].style.is_in_flow()) {
            let own = self.contribution(item, height);
            let flexed = if is_row(style) { self.flexed_contribution(item, own, height) } else { own };
            widest.include(if style.flex_wrap() == FlexWrap::Nowrap {
                flexed
            } else {
                Widths { min: own.min, ..flexed }
            });
            sum = Widths { min: sum.min + flexed.min, max: sum.max + flexed.max }.plus(gap);
        }
        if is_row(style) {
            widest.include(Widths {
                min: if style.flex_wrap() == FlexWrap::Nowrap { sum.min } else { Px::ZERO },
                max: sum.max,
            });
        }
        widest
    }

    /// What an item asks of a row. It keeps to its `flex-basis` where it cannot flex away from it (§9.9.3).
    fn flexed_contribution(&mut self, id: BoxId, own: Widths, height: Option<Px>) -> Widths {
        let style = &self.tree[id].style;
        if style.flex_basis().definite(None).is_none() {
            return own;
        }
        let frame = self.edges_and_heights(id, &ContainingBlock { height, ..ContainingBlock::of_width(Px::ZERO) });
        let [basis, min, max] = [style.flex_basis(), style.min_width(), style.max_width()]
            .map(|size| self.specified_width(id, &frame, size, None, Px::MAX).map(|width| width + frame.outer_width()));
        let automatic = own.min.min(self.content_widths(id, frame.percent_base).min + frame.outer_width());
        let least = min.unwrap_or(if style.is_scroll_container() { Px::ZERO } else { automatic });
        let basis = clamp(basis.unwrap_or_default(), least, max.unwrap_or(Px::MAX)).0;
        let [min, max] = [own.min, own.max].map(|width| {
            let factor = if width > basis { style.flex_grow() } else { style.flex_shrink() };
            if factor == 0.0 { basis } else { width }
        });
        Widths { min, max }
    }

    pub(super) fn items(&mut self, id: BoxId, items: &[BoxId], frame: &Frame, space: Space) -> Laid {
        let (plan, style) = (self.plan(id, items, frame), &self.tree[id].style);
        let top = self.open(frame, space);
        let baselines = plan
            .baseline
            .filter(|_| space.token.is_none())
            .map_or(Baselines::default(), |baseline| Baselines::both(top + baseline));
        let (within, limit) =
            (frame.containing_block(style), self.inner_limit(id, frame, space).map(|limit| limit - top));
        let start = ItemsToken::default();
        let from = match space.resume() {
            // The plan has all that measuring asks for.
            None if self.measuring && space.limit.is_none() => None,
            None => Some(&start),
            Some(Resume::Items(token)) => Some(&**token),
            Some(_) => None,
        };
        let mut run = Run { id, plan: &plan, within, limit, shift: Px::ZERO, placed: Vec::new(), open: Vec::new() };
        let (next, forced) = from.map_or((plan.items.len(), None), |from| self.place_rows(&mut run, from));
        run.pass(Px::MAX, self);

        let lowest = run
            .placed
            .iter()
            .filter_map(|placed| Some(placed.fragment.as_ref()?.rect.bottom()))
            .max()
            .unwrap_or_default();
        let planned = if from.is_none() && space.token.is_some() { Px::ZERO } else { plan.height + run.shift };
        let height = limit.map_or(planned, |limit| planned.min(lowest.max(limit - frame.edges().bottom)));
        let only_overflows = next == plan.items.len() && !run.placed.iter().any(Placed::is_unfinished);
        let token = run.token(next, forced);
        let (token, overflow) = if only_overflows { (None, token) } else { (token, None) };

        let corner = Point::new(frame.edges().left, top);
        let mut children = run.into_fragments(corner, space.token.is_some());
        if space.token.is_none() {
            let rect = Rect::new(corner.x, corner.y, frame.width, frame.height.unwrap_or(plan.height));
            let positioned = items.iter().filter(|&&item| !self.tree[item].style.is_in_flow());
            children.extend(positioned.map(|&item| Fragment::Box(self.static_position(item, rect))));
        }
        let (fragment, token) = self.close(id, frame, space, Contents { children, height, token });
        let token = match (token, overflow) {
            (Some(token), Some(overflow)) => Some(BreakToken { resume: overflow.resume, ..token }),
            (token, overflow) => token.or(overflow.map(|overflow| BreakToken { ended: true, ..overflow })),
        };
        Laid { fragment, baselines, token }
    }

    /// Gives the first item that has to wait, and the forced break before it.
    fn place_rows(&mut self, run: &mut Run, from: &ItemsToken) -> (usize, Option<Forced>) {
        let (tree, items) = (self.tree, &run.plan.items);
        let waiting =
            from.unfinished.iter().filter(|(_, token)| token.is_none()).map(|&(index, _)| index).chain([from.next]);
        // Gaps are dropped at a break, and so are margins unless it is forced.
        let top = |item: &PlannedItem| item.rect.y - if from.is_forced { item.margin.top } else { Px::ZERO };
        let first_waiting = waiting.filter_map(|index| items.get(index)).map(top).min();
        let goes_on = from.unfinished.iter().any(|(_, token)| token.as_ref().is_some_and(|token| !token.ended));
        run.shift = -first_waiting
            .filter(|&top| from.offset > Px::ZERO && (!goes_on || top < from.offset))
            .unwrap_or(from.offset);
        self.place_row(run, from.unfinished.iter().map(|(index, token)| (*index, token.as_ref())));

        let mut next = from.next;
        while let Some(first) = items.get(next) {
            let row = next..run.row_end(next);
            if let Some((previous, blocks)) = run.pass(first.rect.y, self).filter(|_| run.limit.is_some()) {
                let mut breaks = tree[first.id].breaks;
                breaks.before = items[row.clone()]
                    .iter()
                    .fold(breaks.before, |before, item| before.or_stronger(tree[item.id].breaks.before));
                if let Some(forced) = if blocks { Some(None) } else { self.breaker.between(previous, breaks, first.id) }
                {
                    return (next, forced);
                }
            }
            let before = run.placed.len();
            self.place_row(run, row.clone().map(|index| (index, None)));
            if run.placed[before..].iter().any(Placed::is_unfinished)
                && self.breaker.retreat_to(BreakPoint::Before(first.id))
            {
                run.placed.truncate(before);
                run.open.retain(|&at| at < before);
                break;
            }
            next = row.end;
        }
        (next, None)
    }

    fn place_row<'t>(&mut self, run: &mut Run, row: impl Iterator<Item = (usize, Option<&'t BreakToken>)>) {
        let start = self.breaker.fork();
        for (index, token) in row {
            let item = run.plan.items[index];
            let y = if token.is_some() { Px::ZERO } else { item.rect.y + run.shift };
            let (frame, space) = (self.item_frame(item, run), Space { limit: run.limit.map(|limit| limit - y), token });
            let mut start = start.clone();
            // A margin is no content, unless it takes most of the room, as an `auto` one may.
            start.has_content |=
                y > item.margin.top.non_negative().min(run.limit.unwrap_or(Px::MAX).non_negative() / 2) + SLACK;
            let may_wait = start.has_content && token.is_none();
            let (laid, inner) = self.flow(item.id, &frame, space, start);
            self.breaker.absorb(&inner);
            let is_monolithic = self.tree[item.id].content.is_monolithic();
            let waits = may_wait
                && (inner.took_last_resort()
                    || (is_monolithic && self.breaker.overflows(laid.fragment.rect.height, space.limit)));
            if waits {
                self.breaker.take(Penalty::LAST_RESORT);
            }
            let Laid { mut fragment, token, .. } = laid;
            (fragment.is_item, fragment.rect.x, fragment.rect.y) = (true, item.rect.x, y);
            self.breaker.has_content |= !waits && (inner.has_content || is_monolithic);
            run.open.push(run.placed.len());
            run.placed.push(if waits {
                Placed { index, fragment: None, token: None }
            } else {
                Placed { index, fragment: Some(fragment), token }
            });
        }
    }

    fn item_frame(&mut self, item: PlannedItem, run: &Run) -> Frame {
        let (container, style) = (&self.tree[run.id].style, &self.tree[item.id].style);
        let mut frame = self.edges_and_heights(item.id, &run.within);
        let is_definite = item.is_definite || style.aspect_ratio().ratio.is_some();
        (frame.margin, frame.padding, frame.grows) = (item.margin, item.padding, frame.height.is_none());
        frame.set_border_width(item.rect.width);
        let mut height = (item.rect.height - frame.edges().vertical()).non_negative();
        if let Content::Table(table) = &self.tree[item.id].content {
            // Its captions are part of the planned height.
            height = if table.captions.is_empty() { height } else { frame.height.unwrap_or_default() };
        }
        (frame.height, frame.percent_base, frame.max_height) =
            (Some(height), is_definite.then_some(height), frame.max_height.max(height));
        let rule = if is_grid(container) { Rule::Grid } else { Rule::Flex };
        (frame.sizing.width, frame.sizing.height) = (rule, rule);
        frame
    }
}

impl Run<'_> {
    fn token(&mut self, next: usize, forced: Option<Forced>) -> Option<BreakToken> {
        let goes_on = self.placed.iter_mut().filter(|placed| placed.fragment.is_none() || placed.token.is_some());
        let unfinished: Vec<_> = goes_on.map(|placed| (placed.index, placed.token.take())).collect();
        let forced = forced.or_else(|| unfinished.iter().find_map(|(_, token)| token.as_ref()?.forced));
        let offset = self.limit.map_or(Px::ZERO, |limit| (limit - self.shift).max(Px::EPSILON));
        let is_complete = unfinished.is_empty() && next == self.plan.items.len();
        (!is_complete).then(|| BreakToken {
            forced,
            resume: Resume::Items(Box::new(ItemsToken { unfinished, next, offset, is_forced: forced.is_some() })),
            ..BreakToken::default()
        })
    }

    /// The items' fragments in painting order, positioned in the container, whose content box starts at `corner`.
    fn into_fragments(mut self, corner: Point, is_continued: bool) -> Vec<Fragment> {
        let items = &self.plan.items;
        self.placed.sort_by_key(|placed| items[placed.index].order);
        // Items that were planned to end together still do, though a break made one of them taller.
        let mut bottoms = FxHashMap::<Px, Px>::default();
        for placed in self.placed.iter().filter(|_| is_continued) {
            let bottom = bottoms.entry(items[placed.index].rect.bottom()).or_default();
            *bottom = placed.fragment.as_ref().map_or(*bottom, |fragment| fragment.rect.bottom().max(*bottom));
        }
        let fragments = self.placed.into_iter().filter_map(|Placed { index, fragment, .. }| {
            let mut fragment = fragment?;
            if let Some(bottom) =
                bottoms.get(&items[index].rect.bottom()).filter(|_| fragment.cut.top && !fragment.cut.bottom)
            {
                fragment.rect.height = *bottom - fragment.rect.y;
            }
            fragment.rect = fragment.rect.translate(corner + self.within.relative_offset(&fragment.style));
            Some(Fragment::Box(fragment))
        });
        fragments.collect()
    }
}

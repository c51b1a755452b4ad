//! Flex and grid containers. Their items are planned as if on one endless page, and then laid out row by row as
//! parallel flows; what a break adds to one row moves the later ones down (CSS Flexbox 1 §10, CSS Grid 2 §13).

mod leaf;
mod plan;
mod style;

use rustc_hash::FxHashMap;

pub use plan::Plan;

use super::breaking::{BreakPoint, BreakToken, Forced, Penalty, Resume, Space, Step};
use super::closing::Contents;
use super::frame::{ContainingBlock, Frame, clamp};
use super::intrinsic::ContentSizes;
use super::{Baselines, Laid, Layout, SLACK};
use crate::boxes::{BoxId, Breaks, Content};
use crate::fragment::{LogicalBox, LogicalFragment, Rule};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::style::FlexWrap;
use plan::PlannedItem;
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
    fragment: Option<Box<LogicalBox>>,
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
    fn pass(&mut self, block_offset: Px, layout: &Layout) -> Option<(Breaks, bool)> {
        let mut passed: Option<(Breaks, bool)> = None;
        for at in self
            .open
            .extract_if(.., |at| self.plan.items[self.placed[*at].index].rect.block_end() <= block_offset + SLACK)
        {
            let (placed, item) = (&self.placed[at], self.plan.items[self.placed[at].index]);
            let (breaks, blocks) = passed.get_or_insert((layout.context.tree[item.id].breaks, false));
            breaks.after = breaks.after.or_stronger(layout.context.tree[item.id].breaks.after);
            *blocks |= placed.is_unfinished();
            if let Some(fragment) = placed
                .fragment
                .as_ref()
                .filter(|fragment| !fragment.cut.block_start || fragment.rect.block_size > Px::ZERO)
            {
                self.shift = self.shift.max(fragment.rect.block_end() - item.rect.block_end());
            }
        }
        passed
    }

    /// The end of the row that starts at the item `start`: the items that all stand beside each other.
    fn row_end(&self, start: usize) -> usize {
        let mut least_block_end = Px::MAX;
        let beside = self.plan.items[start..].iter().take_while(|item| {
            let is_beside = item.rect.block + SLACK < least_block_end;
            least_block_end = least_block_end.min(item.rect.block_end());
            is_beside
        });
        start + beside.count().max(1)
    }
}

impl Layout<'_> {
    pub(super) fn container_sizes(&mut self, id: BoxId, items: &[BoxId], within: &ContainingBlock) -> ContentSizes {
        let tree = self.context.tree;
        let style = &tree[id].style;
        if is_grid(style) {
            return self.grid_sizes(id, items, within);
        }
        let gap = style.column_gap().as_ref().and_then(|gap| gap.definite(None)).unwrap_or_default();
        let (mut widest, mut sum) = (ContentSizes::default(), ContentSizes::default().plus(-gap));
        for &item in items.iter().filter(|&&item| tree[item].style.is_in_flow()) {
            let own = self.contribution(item, within);
            let flexed = if is_row(style) { self.flexed_contribution(item, own, within) } else { own };
            widest.include(if style.flex_wrap() == FlexWrap::Nowrap {
                flexed
            } else {
                ContentSizes { min: own.min, ..flexed }
            });
            sum = ContentSizes { min: sum.min + flexed.min, max: sum.max + flexed.max }.plus(gap);
        }
        if is_row(style) {
            widest.include(ContentSizes {
                min: if style.flex_wrap() == FlexWrap::Nowrap { sum.min } else { Px::ZERO },
                max: sum.max,
            });
        }
        widest
    }

    /// What an item asks of a row. It keeps to its `flex-basis` where it cannot flex away from it (§9.9.3).
    fn flexed_contribution(&mut self, id: BoxId, own: ContentSizes, within: &ContainingBlock) -> ContentSizes {
        let style = &self.context.tree[id].style;
        if style.flex_basis().definite(None).is_none() {
            return own;
        }
        let frame = self.edges_and_block_sizes(id, within);
        let logical = style.logical(within.mode);
        let [basis, min, max] =
            [style.flex_basis(), logical.min_inline_size(), logical.max_inline_size()].map(|size| {
                self.specified_inline_size(id, &frame, size, None, Px::MAX)
                    .map(|inline_size| inline_size + frame.outer_inline_size())
            });
        let automatic = own.min.min(self.content_sizes(id, &frame).min + frame.outer_inline_size());
        let least = min.unwrap_or(if style.is_scroll_container() { Px::ZERO } else { automatic });
        let basis = clamp(basis.unwrap_or_default(), least, max.unwrap_or(Px::MAX)).0;
        let [min, max] = [own.min, own.max].map(|inline_size| {
            let factor = if inline_size > basis { style.flex_grow() } else { style.flex_shrink() };
            if factor == 0.0 { basis } else { inline_size }
        });
        ContentSizes { min, max }
    }

    pub(super) fn items(&mut self, id: BoxId, items: &[BoxId], frame: &Frame, space: Space) -> Laid {
        let (plan, style) = (self.plan(id, items, frame), &self.context.tree[id].style);
        let block_start = self.open(frame, space);
        let baselines = plan
            .baseline
            .filter(|_| space.token.is_none())
            .map_or(Baselines::default(), |baseline| Baselines::both(block_start + baseline));
        let (within, limit) =
            (frame.containing_block(style), self.inner_limit(id, frame, space).map(|limit| limit - block_start));
        let start = ItemsToken::default();
        let from = match space.resume() {
            // The plan has all that measuring asks for.
            None if self.state.measuring && space.limit.is_none() => None,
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
            .filter_map(|placed| Some(placed.fragment.as_ref()?.rect.block_end()))
            .max()
            .unwrap_or_default();
        let planned = if from.is_none() && space.token.is_some() { Px::ZERO } else { plan.block_size + run.shift };
        let block_size = limit.map_or(planned, |limit| planned.min(lowest.max(limit - frame.edges().block_end)));
        let only_overflows = next == plan.items.len() && !run.placed.iter().any(Placed::is_unfinished);
        let token = run.token(next, forced);
        let (token, overflow) = if only_overflows { (None, token) } else { (token, None) };

        let corner = LogicalPoint::new(frame.edges().line_left, block_start);
        let mut children = run.into_fragments(corner, space.token.is_some());
        if space.token.is_none() {
            let rect = LogicalRect::new(
                corner.inline,
                corner.block,
                frame.inline_size,
                frame.block_size.unwrap_or(plan.block_size),
            );
            let positioned = items.iter().filter(|&&item| !self.context.tree[item].style.is_in_flow());
            children.extend(positioned.map(|&item| LogicalFragment::Box(self.context.static_position(item, rect))));
        }
        let (fragment, token) = self.close(id, frame, space, Contents { children, block_size, token });
        let token = match (token, overflow) {
            (Some(token), Some(overflow)) => Some(BreakToken { resume: overflow.resume, ..token }),
            (token, overflow) => token.or(overflow.map(|overflow| BreakToken { ended: true, ..overflow })),
        };
        Laid { fragment, baselines, token }
    }

    /// Gives the first item that has to wait, and the forced break before it.
    fn place_rows(&mut self, run: &mut Run, from: &ItemsToken) -> (usize, Option<Forced>) {
        let (tree, items) = (self.context.tree, &run.plan.items);
        let waiting =
            from.unfinished.iter().filter(|(_, token)| token.is_none()).map(|&(index, _)| index).chain([from.next]);
        // Gaps are dropped at a break, and so are margins unless it is forced.
        let block_start =
            |item: &PlannedItem| item.rect.block - if from.is_forced { item.margin.block_start } else { Px::ZERO };
        let first_waiting = waiting.filter_map(|index| items.get(index)).map(block_start).min();
        let goes_on = from.unfinished.iter().any(|(_, token)| token.as_ref().is_some_and(|token| !token.ended));
        run.shift = -first_waiting
            .filter(|&block_start| from.offset > Px::ZERO && (!goes_on || block_start < from.offset))
            .unwrap_or(from.offset);
        self.place_row(run, from.unfinished.iter().map(|(index, token)| (*index, token.as_ref())));

        let mut next = from.next;
        while let Some(first) = items.get(next) {
            let row = next..run.row_end(next);
            if let Some((previous, blocks)) = run.pass(first.rect.block, self).filter(|_| run.limit.is_some()) {
                let mut breaks = tree[first.id].breaks;
                breaks.before = items[row.clone()]
                    .iter()
                    .fold(breaks.before, |before, item| before.or_stronger(tree[item.id].breaks.before));
                let step = if blocks { Step::Break } else { self.state.breaker.between(previous, breaks, first.id) };
                if step.breaks() {
                    return (next, step.forced());
                }
            }
            let before = run.placed.len();
            self.place_row(run, row.clone().map(|index| (index, None)));
            if run.placed[before..].iter().any(Placed::is_unfinished)
                && self.state.breaker.retreat_to(BreakPoint::Before(first.id))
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
        let start = self.state.breaker.fork();
        for (index, token) in row {
            let item = run.plan.items[index];
            let block_offset = if token.is_some() { Px::ZERO } else { item.rect.block + run.shift };
            let (frame, space) =
                (self.item_frame(item, run), Space { limit: run.limit.map(|limit| limit - block_offset), token });
            let mut start = start.clone();
            // A margin is no content, unless it takes most of the room, as an `auto` one may.
            start.has_content |= block_offset
                > item.margin.block_start.non_negative().min(run.limit.unwrap_or(Px::MAX).non_negative() / 2) + SLACK;
            let may_wait = start.has_content && token.is_none();
            let (laid, inner) = self.flow(item.id, &frame, space, start);
            self.state.breaker.absorb(&inner);
            let is_monolithic = self.context.is_monolithic(item.id, frame.mode);
            let waits = may_wait
                && (inner.took_last_resort()
                    || (is_monolithic && self.state.breaker.overflows(laid.fragment.rect.block_size, space.limit)));
            if waits {
                self.state.breaker.take(Penalty::LAST_RESORT);
            }
            let Laid { mut fragment, token, .. } = laid;
            (fragment.is_item, fragment.rect.inline, fragment.rect.block) = (true, item.rect.inline, block_offset);
            self.state.breaker.has_content |= !waits && (inner.has_content || is_monolithic);
            run.open.push(run.placed.len());
            run.placed.push(if waits {
                Placed { index, fragment: None, token: None }
            } else {
                Placed { index, fragment: Some(fragment), token }
            });
        }
    }

    fn item_frame(&mut self, item: PlannedItem, run: &Run) -> Frame {
        let (container, style) = (&self.context.tree[run.id].style, &self.context.tree[item.id].style);
        let mut frame = self.edges_and_block_sizes(item.id, &run.within);
        let is_definite = item.is_definite || style.aspect_ratio().ratio.is_some();
        (frame.margin, frame.padding, frame.grows) = (item.margin, item.padding, frame.block_size.is_none());
        frame.set_border_inline_size(item.rect.inline_size);
        let mut block_size = (item.rect.block_size - frame.edges().block_sum()).non_negative();
        if let Content::Table(table) = &self.context.tree[item.id].content {
            // Its captions are part of the planned height.
            block_size = if table.captions.is_empty() { block_size } else { frame.block_size.unwrap_or_default() };
        }
        (frame.block_size, frame.percent_base, frame.max_block_size) =
            (Some(block_size), is_definite.then_some(block_size), frame.max_block_size.max(block_size));
        let rule = if is_grid(container) { Rule::Grid } else { Rule::Flex };
        frame.sizing.set_rule(rule);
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
    fn into_fragments(mut self, corner: LogicalPoint, is_continued: bool) -> Vec<LogicalFragment> {
        let items = &self.plan.items;
        self.placed.sort_by_key(|placed| items[placed.index].order);
        // Items that were planned to end together still do, though a break made one of them taller.
        let mut block_ends = FxHashMap::<Px, Px>::default();
        for placed in self.placed.iter().filter(|_| is_continued) {
            let block_end = block_ends.entry(items[placed.index].rect.block_end()).or_default();
            *block_end =
                placed.fragment.as_ref().map_or(*block_end, |fragment| fragment.rect.block_end().max(*block_end));
        }
        let fragments = self.placed.into_iter().filter_map(|Placed { index, fragment, .. }| {
            let mut fragment = fragment?;
            if let Some(block_end) = block_ends
                .get(&items[index].rect.block_end())
                .filter(|_| fragment.cut.block_start && !fragment.cut.block_end)
            {
                fragment.rect.block_size = *block_end - fragment.rect.block;
            }
            fragment.rect = fragment.rect.translate(corner + self.within.relative_offset(&fragment.style));
            Some(LogicalFragment::Box(fragment))
        });
        fragments.collect()
    }
}

//! Laying planned items out in one fragmentainer (CSS Flexbox 1 §10, CSS Grid 2 §13).
//!
//! Breaks fall between bands, or inside the items of a band, which are parallel flows. What a break adds to one band
//! moves the later ones down.

use super::plan::{ItemBand, Member, Plan};
use crate::boxes::{BoxContent, Breaks};
use crate::fragment::LogicalBox;
use crate::geom::{LogicalPoint, Px};
use crate::layout::breaking::{BreakPoint, BreakToken, Breaker, FlowStep, Forced, Penalty, Resume, Space};
use crate::layout::closing::cut_block_end;
use crate::layout::{Baselines, Laid, Layout, SLACK};
use crate::style::BreakBetween;

/// Where a lane goes on.
#[derive(Clone, Debug, Default)]
pub struct LaneToken {
    /// The first band that has not started.
    pub next_band: usize,
    /// The items of earlier bands that are not finished.
    unfinished: Vec<Unfinished>,
    /// The place in the plan that the next fragmentainer starts at.
    offset: Px,
    pub forced: Option<Forced>,
}

#[derive(Clone, Debug)]
struct Unfinished {
    item: usize,
    /// The band that cannot end before the item does. None if the item overflows a band that has ended.
    last_band: Option<usize>,
    /// None if it has not started.
    token: Option<BreakToken>,
}

/// An item's fragment, positioned in the container's content box.
pub struct PlacedItem {
    pub item: usize,
    pub fragment: Box<LogicalBox>,
    pub baselines: Baselines,
}

/// What one lane puts in a fragmentainer.
pub struct Lane {
    pub placed: Vec<PlacedItem>,
    /// How much lower than planned its last band lies.
    pub shift: Px,
    pub token: Option<LaneToken>,
}

/// An item whose last band has not ended yet.
struct OpenItem {
    state: Unfinished,
    /// Its index in [`LaneRun::placed`]. None if it waits for the next fragmentainer.
    placed: Option<usize>,
}

impl OpenItem {
    /// Whether its own box goes on, so that nothing can be placed below it.
    fn goes_on(&self) -> bool {
        self.placed.is_none() || self.state.token.as_ref().is_some_and(|token| !token.ended)
    }
}

struct LaneRun<'r> {
    plan: &'r Plan,
    bands: &'r [ItemBand],
    limit: Option<Px>,
    /// How much lower than planned the next band goes.
    shift: Px,
    placed: Vec<PlacedItem>,
    open: Vec<OpenItem>,
    /// What goes on beside the later bands.
    overflowing: Vec<Unfinished>,
}

impl LaneToken {
    pub fn only_overflows(&self, bands: &[ItemBand]) -> bool {
        self.next_band == bands.len() && self.unfinished.iter().all(|item| item.last_band.is_none())
    }
}

impl LaneRun<'_> {
    /// Whether a place in the plan lies past the end of the fragmentainer.
    fn is_past_limit(&self, position: Px) -> bool {
        self.limit.is_some_and(|limit| position + self.shift > limit + SLACK)
    }

    /// Whether an item of this band needs the next fragmentainer before the band can end.
    fn is_held_up(&self, band: usize) -> bool {
        let end = self.bands[band].span.end;
        self.open.iter().filter(|open| open.state.last_band == Some(band) && open.goes_on()).any(|open| {
            let overflows_band = self.plan.items[open.state.item].rect.block_end() > end + SLACK;
            !overflows_band || self.is_past_limit(end)
        })
    }

    /// Ends a band. It grows by what breaks have added to its items, beyond the room that they had to spare.
    fn end_band(&mut self, band: usize) {
        let ending: Vec<OpenItem> = self.open.extract_if(.., |open| open.state.last_band == Some(band)).collect();
        let finished = || ending.iter().filter(|open| !open.goes_on()).filter_map(|open| open.placed);
        for PlacedItem { item, fragment, .. } in finished().map(|at| &self.placed[at]) {
            let item = &self.plan.items[*item];
            let margin = if item.frame.auto_margins.block_end { Px::ZERO } else { item.frame.margin.block_end };
            let planned_end = item.rect.block_end().max(self.bands[band].span.end - margin);
            if !fragment.cut.block_start || fragment.rect.block_size > Px::ZERO {
                self.shift = self.shift.max(fragment.rect.block_end() - planned_end);
            }
        }
        for at in finished() {
            let PlacedItem { item, fragment, .. } = &mut self.placed[at];
            let item = &self.plan.items[*item];
            if item.fills_band && item.frame.max_block_size == Px::MAX {
                let size = item.rect.block_end() + self.shift - fragment.rect.block;
                fragment.rect.block_size = fragment.rect.block_size.max(size);
            }
        }
        let going_on = ending.into_iter().filter(|open| open.placed.is_none() || open.state.token.is_some());
        self.overflowing.extend(going_on.map(|open| Unfinished { last_band: None, ..open.state }));
    }
}

impl Layout<'_> {
    /// Fills a lane that has others beside it, as a flow of its own.
    pub(super) fn fill_parallel_lane(
        &mut self,
        plan: &Plan,
        bands: &[ItemBand],
        from: &LaneToken,
        limit: Option<Px>,
    ) -> Lane {
        let start = self.state.breaker.fork();
        let (lane, inner) = self.parallel_flow(start, |layout| layout.fill_lane(plan, bands, from, limit));
        self.state.breaker.absorb(&inner);
        lane
    }

    pub(super) fn fill_lane(&mut self, plan: &Plan, bands: &[ItemBand], from: &LaneToken, limit: Option<Px>) -> Lane {
        let mut run = LaneRun {
            plan,
            bands,
            limit,
            shift: -from.offset,
            placed: Vec::new(),
            open: Vec::new(),
            overflowing: Vec::new(),
        };
        self.place_side_by_side(&mut run, from.unfinished.iter().cloned());
        let last_bands = from.unfinished.iter().filter_map(|item| item.last_band);
        let mut first_open = last_bands.fold(from.next_band, usize::min);
        // What is asked of the next break. None until something stands before it.
        let mut previous = None;
        for next in from.next_band..=bands.len() {
            for band in std::mem::replace(&mut first_open, next)..next {
                if run.is_held_up(band) {
                    return self.break_inside_band(run, next);
                }
                previous = self.breaks_after(&run, band).or(previous);
                run.end_band(band);
            }
            let Some(first) = bands.get(next).and_then(|band| band.members.first()) else { continue };
            let first = plan.items[first.item].id;
            let breaks = self.breaks_before(plan, &bands[next], self.context.tree[first].breaks);
            if let (Some(previous), Some(_)) = (previous, limit) {
                match self.state.breaker.between(previous, breaks, first) {
                    FlowStep::Continue => {}
                    FlowStep::Break => return self.break_before_band(run, next, None),
                    FlowStep::Forced(forced) => return self.break_before_band(run, next, Some(forced)),
                }
            }
            if !self.start_band(&mut run, next) {
                return self.break_before_band(run, next, None);
            }
            previous = Some(Breaks { after: BreakBetween::Auto, ..breaks });
        }
        let offset = limit.unwrap_or_default() - run.shift;
        self.end_lane(run, bands.len(), offset, None)
    }

    /// What the items that end in a band ask of the break after it.
    fn breaks_after(&self, run: &LaneRun, band: usize) -> Option<Breaks> {
        let ending = run.open.iter().filter(|open| open.state.last_band == Some(band));
        let breaks = ending.map(|open| self.context.tree[run.plan.items[open.state.item].id].breaks);
        breaks.reduce(|all, one| Breaks { after: all.after.or_stronger(one.after), ..all })
    }

    fn breaks_before(&self, plan: &Plan, band: &ItemBand, first: Breaks) -> Breaks {
        let breaks = band.members.iter().map(|member| self.context.tree[plan.items[member.item].id].breaks);
        breaks.fold(first, |all, one| Breaks { before: all.before.or_stronger(one.before), ..all })
    }

    /// Places the items that start in a band. False if the fragmentainer had better end before it.
    fn start_band(&mut self, run: &mut LaneRun, band: usize) -> bool {
        let (placed_before, open_before) = (run.placed.len(), run.open.len());
        let members = &run.bands[band].members;
        let starting =
            |member: &Member| Unfinished { item: member.item, last_band: Some(band + member.bands - 1), token: None };
        self.place_side_by_side(run, members.iter().map(starting));
        if run.placed.len() == placed_before {
            self.state.breaker.take(Penalty::AVOID_BETWEEN);
        }
        let first = BreakPoint::Before(run.plan.items[members[0].item].id);
        if run.open[open_before..].iter().any(OpenItem::goes_on) && self.state.breaker.retreat_to(first) {
            run.placed.truncate(placed_before);
            run.open.truncate(open_before);
            return false;
        }
        true
    }

    fn place_side_by_side(&mut self, run: &mut LaneRun, items: impl Iterator<Item = Unfinished>) {
        let start = self.state.breaker.fork();
        for state in items {
            let open = self.place_item(run, state, start.clone());
            match open.state.last_band {
                Some(_) => run.open.push(open),
                None if open.placed.is_none() || open.state.token.is_some() => run.overflowing.push(open.state),
                None => {}
            }
        }
    }

    fn place_item(&mut self, run: &mut LaneRun, state: Unfinished, mut start: Breaker) -> OpenItem {
        let item = &run.plan.items[state.item];
        let planned = item.rect.block + run.shift;
        let position = match state.token {
            Some(_) => Px::ZERO,
            // It waited for this fragmentainer, and starts at its top.
            None if run.shift < Px::ZERO => planned.non_negative(),
            None => planned,
        };
        let space = Space { limit: run.limit.map(|limit| limit - position), token: state.token.as_ref() };
        // A margin is no content, unless it takes most of the room, as an `auto` one may.
        let margin = item.frame.margin.block_start.non_negative().min(run.limit.unwrap_or(Px::MAX).non_negative() / 2);
        start.has_content |= position > margin + SLACK;
        let may_wait = start.has_content && state.token.is_none() && run.limit.is_some();
        if may_wait && run.is_past_limit(item.rect.block) {
            // Only blank space is broken, and that can be broken anywhere (CSS Break 3 §4.1).
            self.state.breaker.overflows(item.rect.block_size, space.limit);
            self.state.breaker.take(Penalty::NONE);
            return OpenItem { state, placed: None };
        }

        let (Laid { mut fragment, baselines, token }, inner) = self.flow(item.id, &item.frame, space, start);
        if item.fills_band && breaks_unseen(&fragment, token.as_ref()) && !inner.took_last_resort() {
            self.state.breaker.take(Penalty::NONE);
        } else {
            self.state.breaker.absorb(&inner);
        }
        let is_monolithic = self.context.is_monolithic(item.id, item.frame.mode);
        let overflows = is_monolithic && self.state.breaker.overflows(fragment.rect.block_size, space.limit);
        if may_wait && (overflows || inner.took_last_resort()) {
            self.state.breaker.take(Penalty::LAST_RESORT);
            return OpenItem { state, placed: None };
        }
        self.state.breaker.has_content |= inner.has_content || is_monolithic;
        fragment.is_item = true;
        fragment.rect = fragment.rect.translate(LogicalPoint::new(item.rect.inline, position));
        run.placed.push(PlacedItem { item: state.item, fragment, baselines });
        OpenItem { state: Unfinished { token, ..state }, placed: Some(run.placed.len() - 1) }
    }

    fn break_before_band(&self, run: LaneRun, band: usize, forced: Option<Forced>) -> Lane {
        let ItemBand { span, members } = &run.bands[band];
        // Gaps are dropped at a break, and so are margins unless it is forced.
        let dropped = |member: &Member| {
            let item = &run.plan.items[member.item];
            let is_kept = forced.is_some() || item.frame.auto_margins.block_start;
            if is_kept { Px::ZERO } else { item.frame.margin.block_start.min(item.rect.block - span.start) }
        };
        let offset = span.start + members.iter().map(dropped).min().unwrap_or_default();
        self.end_lane(run, band, offset, forced)
    }

    fn break_inside_band(&self, run: LaneRun, next_band: usize) -> Lane {
        let limit = run.limit.unwrap_or_default().max(Px::ONE) - run.shift;
        let first_waiting = run.open.iter().map(|open| match open.placed {
            Some(_) => limit,
            None => run.plan.items[open.state.item].rect.block,
        });
        // Items that all wait move on together, and keep their alignment.
        let has_started = run.open.iter().any(|open| open.placed.is_some());
        let offset = if has_started { limit } else { first_waiting.min().unwrap_or(limit).min(limit) };
        self.end_lane(run, next_band, offset, None)
    }

    fn end_lane(&self, mut run: LaneRun, next_band: usize, offset: Px, forced: Option<Forced>) -> Lane {
        let mut unfinished = run.overflowing;
        for OpenItem { mut state, placed } in run.open {
            if let (Some(at), None) = (placed, &state.token) {
                // A stretched box goes on as long as its band does, with or without content.
                let item = &run.plan.items[state.item];
                let fragment = &mut run.placed[at].fragment;
                let content = &self.context.tree[item.id].content;
                let can_go_on = matches!(content, BoxContent::Blocks(_) | BoxContent::Inline(_) | BoxContent::Items(_));
                if !(item.fills_band && can_go_on && item.frame.max_block_size == Px::MAX)
                    || self.context.is_monolithic(item.id, item.frame.mode)
                {
                    continue;
                }
                fragment.rect.block_size =
                    fragment.rect.block_size.max(run.limit.unwrap_or_default() - fragment.rect.block);
                cut_block_end(fragment, item.frame.clones_edges);
                state.token = Some(BreakToken { consumed: item.rect.block_size, ..BreakToken::default() });
            }
            unfinished.push(state);
        }
        let forced = forced.or_else(|| unfinished.iter().find_map(|item| item.token.as_ref()?.forced));
        let is_finished = unfinished.is_empty() && next_band == run.bands.len();
        let token = (!is_finished).then_some(LaneToken { next_band, unfinished, offset, forced });
        Lane { placed: run.placed, shift: run.shift, token }
    }
}

/// Whether a break cuts only blank space that nothing is drawn around. `break-inside` has no cause to object to that.
fn breaks_unseen(fragment: &LogicalBox, token: Option<&BreakToken>) -> bool {
    token.is_some_and(|token| matches!(token.resume, Resume::End) && token.beside.is_empty())
        && !fragment.style.has_background()
        && fragment.style.border_width() == Default::default()
        && fragment.style.box_shadow().is_empty()
}

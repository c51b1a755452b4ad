//! Absolutely positioned and fixed boxes, placed once a page's other boxes have their sizes (CSS 2.1 §10.1).

use rustc_hash::{FxHashMap, FxHashSet};

use super::area::PageArea;
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Source};
use crate::geom::{FlowDirection, LogicalPoint, LogicalRect, Point, Px, Rect, Size, WritingMode};
use crate::layout::absolute::AbsoluteContainer;
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::frame::Frame;
use crate::layout::grid::PlacedGrid;
use crate::layout::static_position::{Aligner, StaticPosition};
use crate::layout::{Layout, SLACK};
use crate::style::{Overflow, Position};

/// A box that starts more pages than this below its containing block is meant to be hidden.
const MOST_PAGES_SKIPPED: i64 = 8;

/// What positioned boxes leave for later pages.
#[derive(Default)]
pub struct Positioned {
    /// The heights so far of the containing blocks that span pages, where a box needs that.
    pub heights: FxHashMap<Source, Px>,
    continuing: Vec<Continuing>,
    /// Boxes that are placed from the bottom of a containing block that has not ended yet.
    waiting: FxHashMap<BoxId, StaticPosition>,
    /// The boxes that are placed, of those that several fragments could claim.
    placed: FxHashSet<BoxId>,
    /// The static position of each fixed box that has been met. None if a transform keeps it on one page.
    fixed: FxHashMap<BoxId, Option<StaticPosition>>,
}

struct Continuing {
    id: BoxId,
    frame: Frame,
    /// In the page area.
    corner: LogicalPoint,
    token: Option<BreakToken>,
}

/// A containing block, on the page.
#[derive(Clone, Copy)]
struct Containing {
    rect: Rect,
    direction: FlowDirection,
    /// Its box, if that goes on to the next page.
    unfinished: Option<Source>,
    /// Whether its box has other fragments.
    is_cut: bool,
    /// Whether what overflows the page from inside it can go on to the next.
    breaks: bool,
    /// If it is a grid container, its index in [`Pass::grids`].
    grid: Option<usize>,
}

/// What a fragment's ancestors mean to the positioned boxes inside it.
#[derive(Clone, Copy)]
struct Ancestry {
    absolute: Containing,
    /// None for the page area.
    fixed: Option<Containing>,
    origin: Point,
    direction: FlowDirection,
    breaks: bool,
    in_column: bool,
    aligner: Aligner,
    /// Whether the parent is the containing block of absolutely positioned boxes.
    is_in_container: bool,
}

/// The pass over one page.
pub struct Pass<'p, 'a> {
    layout: &'p mut Layout<'a>,
    state: &'p mut Positioned,
    area: PageArea,
    page: Containing,
    /// The first and last padding box of each positioned inline box.
    inlines: FxHashMap<Source, (Rect, Rect)>,
    /// The boxes that were placed from static positions on this page.
    met: FxHashSet<BoxId>,
    grids: Vec<PlacedGrid>,
}

impl Positioned {
    pub fn is_finished(&self) -> bool {
        self.continuing.is_empty()
    }
}

impl<'p, 'a> Pass<'p, 'a> {
    pub fn new(layout: &'p mut Layout<'a>, state: &'p mut Positioned) -> Pass<'p, 'a> {
        let (tree, area) = (layout.context.tree, layout.context.page.area);
        let direction = FlowDirection { mode: area.mode, rtl: tree.root.is_some_and(|root| tree[root].style.is_rtl()) };
        let page = Containing { rect: area.rect, direction, unfinished: None, is_cut: false, breaks: true, grid: None };
        Pass { layout, state, area, page, inlines: FxHashMap::default(), met: FxHashSet::default(), grids: Vec::new() }
    }

    /// Replaces the static positions among a page's children, and adds the boxes that go on from earlier pages.
    pub fn flow(&mut self, children: &mut Vec<Fragment>, is_first_page: bool) {
        for Continuing { id, frame, corner, token } in std::mem::take(&mut self.state.continuing) {
            children.extend(self.fragment(id, frame, corner, token).map(Fragment::Box));
        }
        self.place_all(children, true);
        for &id in self.layout.context.tree.paged.on_first_page.iter().filter(|_| is_first_page) {
            if !self.met.contains(&id) && self.state.placed.insert(id) {
                children.extend(self.place(id, self.page_corner(), self.page, self.outermost(true)).map(Fragment::Box));
            }
        }
    }

    /// Replaces the static positions in boxes that stay on this page.
    pub fn apart(&mut self, children: &mut Vec<Fragment>) {
        self.place_all(children, false);
    }

    fn place_all(&mut self, children: &mut Vec<Fragment>, breaks: bool) {
        children.iter().for_each(|child| self.find_inlines(child, Point::ZERO));
        self.visit(children, self.outermost(breaks));
    }

    fn outermost(&self, breaks: bool) -> Ancestry {
        let absolute = Containing { breaks, ..self.page };
        Ancestry {
            absolute,
            fixed: None,
            origin: Point::ZERO,
            direction: self.page.direction,
            breaks,
            in_column: false,
            aligner: Aligner::Block,
            is_in_container: false,
        }
    }

    /// Adds the fixed boxes whose static positions are on other pages (§9.6.1).
    pub fn repeat_fixed(&mut self, children: &mut Vec<Fragment>) {
        for &id in self.layout.context.tree.paged.fixed.iter().rev() {
            if let Some(from) = self
                .state
                .fixed
                .get(&id)
                .copied()
                .unwrap_or(Some(self.page_corner()))
                .filter(|_| !self.met.contains(&id))
                && let Some(mut fragment) =
                    self.place(id, from, Containing { breaks: false, ..self.page }, self.outermost(false))
            {
                fragment.repeated = true;
                children.push(Fragment::Box(fragment));
            }
        }
    }

    /// Stands in for a static position that is on a later page.
    fn page_corner(&self) -> StaticPosition {
        let rect = Rect::at(Point::ZERO, self.page.rect.size());
        StaticPosition { rect, direction: self.page.direction, aligner: Aligner::Block }
    }

    /// The padding box of a block as if no page broke it (§10.1), once an earlier pass has found its height.
    fn unbroken_padding_box(&mut self, fragment: &BoxFragment, is_paged: bool) -> Rect {
        let (mode, size) = (self.area.mode, fragment.rect.size());
        let (rect, cut) = (mode.logical_rect(fragment.padding_box(), size), mode.logical_sides(fragment.cut));
        let is_needed = || self.layout.context.tree.paged.measured.contains(&fragment.source);
        if !(is_paged && (cut.block_start || cut.block_end) && is_needed()) {
            return fragment.padding_box();
        }
        *self.state.heights.entry(fragment.source).or_default() += rect.block_size;
        let known = self.layout.context.page.references.heights.get(&fragment.source);
        let block_size = known.copied().unwrap_or(rect.block_size);
        let block = if cut.block_start { rect.block_end() - block_size } else { rect.block };
        mode.physical_rect(LogicalRect { block, block_size, ..rect }, size)
    }

    fn find_inlines(&mut self, fragment: &Fragment, parent: Point) {
        fragment.walk(parent, &mut |fragment, origin| match fragment {
            Fragment::Box(inline) if inline.kind == BoxKind::Inline && inline.style.position().is_positioned() => {
                let rect = inline.padding_box().translate(origin);
                self.inlines.entry(inline.source).or_insert((rect, rect)).1 = rect;
            }
            _ => {}
        });
    }

    fn visit(&mut self, children: &mut Vec<Fragment>, ancestry: Ancestry) {
        children.retain_mut(|child| match child {
            Fragment::Text(_) => true,
            Fragment::Line(line) => {
                self.visit(&mut line.children, Ancestry { origin: ancestry.origin + line.rect.origin(), ..ancestry });
                true
            }
            Fragment::Box(fragment) => match fragment.extra {
                Extra::StaticPosition(id) => {
                    self.replace(BoxId(id), fragment.rect, ancestry).map(|placed| *fragment = placed).is_some()
                }
                _ => {
                    self.enter(fragment, ancestry);
                    true
                }
            },
        });
    }

    fn enter(&mut self, fragment: &mut BoxFragment, outer: Ancestry) {
        let (style, origin) = (fragment.style.clone(), outer.origin + fragment.rect.origin());
        let mut ancestry = Ancestry { origin, ..outer };
        let is_transformed = style.has_transform() && fragment.kind != BoxKind::Inline;
        let cut = self.area.mode.logical_sides(fragment.cut);
        ancestry.breaks &= !is_transformed && style.logical(self.area.mode).overflow_block() == Overflow::Visible;
        ancestry.in_column |= fragment.kind == BoxKind::Column;
        if fragment.kind != BoxKind::Inline {
            ancestry.direction = FlowDirection { mode: fragment.mode, rtl: style.is_rtl() };
            ancestry.aligner = Aligner::of(&style);
        }
        let contains_fixed = is_transformed || style.contains_layout_or_paint() && fragment.kind != BoxKind::Inline;
        let contains = (style.position().is_positioned() || contains_fixed) && fragment.kind != BoxKind::Table;
        ancestry.is_in_container = contains;
        if contains {
            let direction = FlowDirection { rtl: style.is_rtl(), ..ancestry.direction };
            let rect = match self.inlines.get(&fragment.source) {
                Some(&(first, last)) => inline_containing_block(first, last, direction),
                None => self.unbroken_padding_box(fragment, ancestry.breaks && !ancestry.in_column).translate(origin),
            };
            let unfinished = (cut.block_end && ancestry.breaks).then_some(fragment.source);
            ancestry.absolute = Containing {
                rect,
                direction,
                unfinished,
                is_cut: cut.block_start || cut.block_end,
                breaks: ancestry.breaks,
                grid: PlacedGrid::of(fragment, origin).map(|grid| {
                    self.grids.push(grid);
                    self.grids.len() - 1
                }),
            };
            ancestry.fixed = if contains_fixed { Some(ancestry.absolute) } else { ancestry.fixed };
        }
        self.visit(&mut fragment.children, ancestry);
        if contains && fragment.kind != BoxKind::Inline {
            self.add_anchored(fragment, ancestry);
        }
    }

    /// Adds the boxes that are placed from this fragment's top or bottom, though their static positions are elsewhere.
    fn add_anchored(&mut self, fragment: &mut BoxFragment, ancestry: Ancestry) {
        let tree = self.layout.context.tree;
        let rect = fragment.content_box().translate(Point::ZERO - fragment.border.top_left());
        for &id in tree.paged.anchored.get(&fragment.source).into_iter().flatten() {
            let cut = self.area.mode.logical_sides(fragment.cut);
            let is_from_end = tree[id].style.logical(self.area.mode).inset().block_start.is_auto();
            let has_edge = if is_from_end { !cut.block_end } else { !cut.block_start };
            if has_edge
                && self.grid_area(id, ancestry.absolute).is_none()
                && !self.met.contains(&id)
                && self.state.placed.insert(id)
            {
                let from = self.state.waiting.remove(&id).unwrap_or(StaticPosition {
                    rect,
                    direction: ancestry.direction,
                    aligner: Aligner::Block,
                });
                fragment.children.extend(self.place(id, from, ancestry.absolute, ancestry).map(Fragment::Box));
            }
        }
    }

    /// The part of a grid container that contains a box. None if the box names no grid line.
    fn grid_area(&self, id: BoxId, containing: Containing) -> Option<Containing> {
        let rect = self.grids[containing.grid?].area(&self.layout.context.tree[id].style, containing.rect)?;
        Some(Containing { rect, ..containing })
    }

    /// The box that a static position stands for, unless none of it is on this page.
    fn replace(&mut self, id: BoxId, rect: Rect, ancestry: Ancestry) -> Option<Box<BoxFragment>> {
        let style = &self.layout.context.tree[id].style;
        let containing = match style.position() {
            Position::Absolute => ancestry.absolute,
            Position::Fixed => Containing { breaks: false, ..ancestry.fixed.unwrap_or(self.page) },
            _ => return None,
        };
        let area = self.grid_area(id, containing);
        let containing = area.unwrap_or(containing);
        // CSS Grid 2 §10.2.
        let is_child_of_grid = containing.grid.is_some() && ancestry.is_in_container;
        let rect = if is_child_of_grid { containing.rect } else { rect.translate(ancestry.origin) };
        let from = StaticPosition {
            rect: rect.translate(Point::ZERO - containing.rect.origin()),
            direction: ancestry.direction,
            aligner: ancestry.aligner,
        };
        if *style.position() == Position::Fixed {
            self.state.fixed.insert(id, ancestry.fixed.is_none().then_some(from));
        }
        if self.state.placed.contains(&id) {
            return None;
        }
        let is_anchored = |source| {
            self.layout.context.tree.paged.anchored.get(&source).is_some_and(|boxes| boxes.binary_search(&id).is_ok())
        };
        if area.is_none()
            && style.logical(self.area.mode).inset().block_start.is_auto()
            && containing.unfinished.is_some_and(is_anchored)
        {
            self.state.waiting.insert(id, from);
            return None;
        }
        self.met.insert(id);
        if containing.is_cut && *style.position() == Position::Absolute {
            self.state.placed.insert(id);
        }
        self.place(id, from, containing, ancestry)
    }

    /// Lays out a box and the positioned boxes inside it. It is positioned in its parent, whose `ancestry` this is.
    fn place(
        &mut self,
        id: BoxId,
        from: StaticPosition,
        containing: Containing,
        ancestry: Ancestry,
    ) -> Option<Box<BoxFragment>> {
        let (tree, area) = (self.layout.context.tree, self.area);
        let style = &tree[id].style;
        let container = AbsoluteContainer { size: containing.rect.size(), direction: containing.direction };
        // A fixed box is laid out afresh for each page, as it may show the page's number.
        let mut fresh = (*style.position() == Position::Fixed).then(|| self.layout.context.fresh(tree));
        let layout = fresh.as_mut().unwrap_or(self.layout);
        let mut frame = layout.absolute_frame(id, container, from);
        let mut whole = layout.unbroken(id, &frame).fragment;
        let rect = layout.context.absolute_rect(id, &mut frame, whole.rect.block_size, container, from);
        whole.margin = frame.margin;
        whole.sizing.insets = frame.sizing.insets.clone();
        whole.sizing.over_constrained = frame.sizing.over_constrained;
        let mut fragment = whole.finish_alone(frame.mode);
        fragment.rect = rect.translate(containing.rect.origin());

        let (rect, end) = (area.logical(fragment.rect), area.block_size());
        let containing_end = area.logical(containing.rect).block_end();
        let inset = style.logical(area.mode).inset();
        let is_from_start = !inset.block_start.is_auto() || inset.block_end.is_auto();
        // Within its containing block a box follows that block from page to page, with or without content.
        let follows = containing.unfinished.is_some()
            && (rect.block >= end || (end + SLACK..=containing_end).contains(&rect.block_end()));
        let overflows = (follows || rect.block + content_end(&fragment, area.mode) > end + SLACK)
            && rect.block < containing_end.max(end * MOST_PAGES_SKIPPED);
        if containing.breaks && frame.mode == area.mode && is_from_start && overflows && !style.has_transform() {
            fragment = self.fragment(id, frame, rect.origin(), None)?;
        }
        fragment.rect = fragment.rect.translate(Point::ZERO - ancestry.origin);
        let placed = Fragment::Box(fragment);
        self.find_inlines(&placed, ancestry.origin);
        let Fragment::Box(mut fragment) = placed else { return None };
        self.enter(&mut fragment, Ancestry { breaks: containing.breaks, ..ancestry });
        Some(fragment)
    }

    /// The part of a box that this page holds, with its corner at `corner` in the page area. The rest is kept for the next.
    fn fragment(
        &mut self,
        id: BoxId,
        frame: Frame,
        corner: LogicalPoint,
        token: Option<BreakToken>,
    ) -> Option<Box<BoxFragment>> {
        let end = self.area.block_size();
        let next_corner = LogicalPoint::new(corner.inline, (corner.block - end).non_negative());
        let mut start = Breaker::default();
        start.has_content = corner.block > Px::ZERO;
        let may_wait = token.is_none() && start.has_content;
        let space = Space { limit: Some(end - corner.block), token: token.as_ref() };
        let (mut laid, inner) = self.layout.flow(id, &frame, space, start);
        if may_wait && (corner.block >= end || inner.took_last_resort()) {
            self.state.continuing.push(Continuing { id, frame, corner: next_corner, token: None });
            return None;
        }
        self.state.continuing.extend(laid.token.map(|token| Continuing {
            id,
            frame,
            corner: next_corner,
            token: Some(token),
        }));
        laid.fragment.rect = laid.fragment.rect.translate(corner);
        Some(self.area.finish(laid.fragment))
    }
}

/// From the start corner of an inline box's first padding box to the end corner of its last (§10.1).
fn inline_containing_block(first: Rect, last: Rect, FlowDirection { mode, rtl }: FlowDirection) -> Rect {
    let [first, last] = [first, last].map(|rect| mode.logical_rect(rect, Size::default()));
    let rect = if rtl {
        LogicalRect::from_edges(last.inline.min(first.line_right()), first.block, first.line_right(), last.block_end())
    } else {
        LogicalRect::from_edges(first.inline, first.block, last.line_right(), last.block_end())
    };
    mode.physical_rect(rect, Size::default())
}

/// How far a box's lines reach in the block axis. A decoration that passes the page's end takes no further page.
fn content_end(fragment: &BoxFragment, mode: WritingMode) -> Px {
    let size = fragment.rect.size();
    let end = |child: &Fragment| match child {
        Fragment::Box(child) => mode.logical_rect(child.rect, size).block + content_end(child, mode),
        Fragment::Line(line) => mode.logical_rect(line.rect, size).block_end(),
        Fragment::Text(_) => Px::MIN,
    };
    let last = fragment.children.iter().map(end).max().unwrap_or(Px::MIN);
    let clips = fragment.style.logical(mode).overflow_block() != Overflow::Visible;
    if clips { last.min(mode.logical_size(size).block) } else { last }
}

//! Absolutely positioned and fixed boxes, placed once a page's other boxes have their sizes (CSS 2.1 §10.1).

mod columns;
mod placing;

use rustc_hash::{FxHashMap, FxHashSet};

pub use placing::MOST_PAGES_SKIPPED;

use super::area::PageArea;
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Source};
use crate::geom::{FlowDirection, LogicalPoint, LogicalRect, Point, Px, Rect, Size};
use crate::layout::Layout;
use crate::layout::breaking::BreakToken;
use crate::layout::frame::Frame;
use crate::layout::grid::PlacedGrid;
use crate::layout::static_position::{StaticAligner, StaticPosition};
use crate::style::{Overflow, Position};
use columns::{ColumnId, ColumnMap, InColumn};

/// What positioned boxes leave for later pages.
#[derive(Clone, Default)]
pub struct Positioned {
    /// The heights so far of the containing blocks that span pages, where a box needs that.
    pub heights: FxHashMap<Source, Px>,
    continuing: Vec<Continuing>,
    /// Boxes that are placed from the bottom of a containing block that has not ended yet.
    waiting: FxHashMap<BoxId, StaticPosition>,
    /// The boxes that are placed, of those that several fragments could claim.
    placed: FxHashSet<BoxId>,
    /// The static position of each box that is fixed on every page, once it has been met.
    fixed: FxHashMap<BoxId, StaticPosition>,
}

#[derive(Clone)]
struct Continuing {
    id: BoxId,
    frame: Frame,
    /// In the page area.
    corner: LogicalPoint,
    token: Option<BreakToken>,
    /// As for [`Containing::host`].
    host: Option<Source>,
}

/// A part of a box that belongs in another fragment of its containing block than its static position is in.
struct Stray {
    host: Source,
    /// Which of the host's fragments, by its place on the page. None for any.
    host_origin: Option<Point>,
    /// Positioned on the page.
    fragment: Box<BoxFragment>,
}

/// A containing block, on the page.
#[derive(Clone, Copy)]
struct Containing {
    rect: Rect,
    direction: FlowDirection,
    /// None for the page area.
    source: Option<Source>,
    /// Its box, if a transform or a clip applies to it, which the later parts of a box inside it need too.
    host: Option<Source>,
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
    /// Whether an ancestor has a transform or a clip.
    has_effects: bool,
    column: Option<ColumnId>,
    aligner: StaticAligner,
    /// Whether the parent is the containing block of absolutely positioned boxes.
    is_in_container: bool,
    /// Whether an ancestor is a second showing.
    is_repeated: bool,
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
    columns: ColumnMap,
    strays: Vec<Stray>,
    /// Where boxes break, in the page area.
    pub end: Px,
    /// The marks of inserted boxes that no region has claimed, each with its place in the page area's block axis.
    pub anchors: Vec<(BoxId, Px)>,
}

impl Positioned {
    pub fn is_finished(&self) -> bool {
        self.continuing.is_empty()
    }
}

impl<'p, 'a> Pass<'p, 'a> {
    pub fn new(layout: &'p mut Layout<'a>, state: &'p mut Positioned) -> Pass<'p, 'a> {
        let tree = layout.context.tree;
        let area = layout.context.page.area;
        let direction = FlowDirection { mode: area.mode, rtl: tree.root.is_some_and(|root| tree[root].style.is_rtl()) };
        let page = Containing {
            rect: area.rect,
            direction,
            source: None,
            host: None,
            unfinished: None,
            is_cut: false,
            breaks: true,
            grid: None,
        };
        Pass {
            layout,
            state,
            area,
            page,
            inlines: FxHashMap::default(),
            met: FxHashSet::default(),
            grids: Vec::new(),
            columns: ColumnMap::default(),
            strays: Vec::new(),
            end: area.block_size(),
            anchors: Vec::new(),
        }
    }

    /// Replaces the static positions among a page's children, and adds the boxes that go on from earlier pages.
    pub fn flow(&mut self, children: &mut Vec<Fragment>, is_first_page: bool) {
        let continuing = std::mem::take(&mut self.state.continuing);
        self.place_all(children, true);
        for part in continuing {
            let host = part.host;
            let Some(mut fragment) = self.on_this_page(part) else { continue };
            self.survey(&fragment, Point::ZERO, InColumn::default());
            self.enter(&mut fragment, self.outermost(true));
            match host {
                Some(host) => self.strays.push(Stray { host, host_origin: None, fragment }),
                None => children.push(Fragment::Box(fragment)),
            }
        }
        if is_first_page {
            for &id in &self.layout.context.tree.paged.on_first_page {
                if !self.met.contains(&id) && self.state.placed.insert(id) {
                    children
                        .extend(self.place(id, self.page_corner(), self.page, self.outermost(true)).map(Fragment::Box));
                }
            }
        }
        self.house_strays(children);
    }

    /// Replaces the static positions in boxes that stay on this page.
    pub fn apart(&mut self, children: &mut Vec<Fragment>) {
        self.place_all(children, false);
        self.house_strays(children);
    }

    fn place_all(&mut self, children: &mut Vec<Fragment>, breaks: bool) {
        for child in children.iter() {
            if let Fragment::Box(fragment) = child {
                self.survey(fragment, Point::ZERO, InColumn::default());
            }
        }
        self.visit(children, self.outermost(breaks));
    }

    /// Puts each stray part into its host. One whose host is not on this page goes on the page itself.
    fn house_strays(&mut self, children: &mut Vec<Fragment>) {
        if !self.strays.is_empty() {
            self.house(children, Point::ZERO);
        }
        while let Some(stray) = self.strays.pop() {
            let mut orphan = [Fragment::Box(stray.fragment)];
            self.house(&mut orphan, Point::ZERO);
            children.extend(orphan);
        }
    }

    fn house(&mut self, children: &mut [Fragment], parent: Point) {
        for child in children {
            let origin = parent + child.origin();
            match child {
                Fragment::Box(host) => {
                    let belongs = |stray: &mut Stray| {
                        stray.host == host.source && stray.host_origin.is_none_or(|at| at == origin)
                    };
                    for Stray { mut fragment, .. } in self.strays.extract_if(.., belongs).collect::<Vec<_>>() {
                        fragment.rect = fragment.rect.translate(Point::ZERO - origin);
                        host.children.push(Fragment::Box(fragment));
                    }
                    self.house(&mut host.children, origin);
                }
                Fragment::Line(line) => self.house(&mut line.children, origin),
                Fragment::Text(_) => {}
            }
        }
    }

    fn outermost(&self, breaks: bool) -> Ancestry {
        let absolute = Containing { breaks, ..self.page };
        Ancestry {
            absolute,
            fixed: None,
            origin: Point::ZERO,
            direction: self.page.direction,
            breaks,
            has_effects: false,
            column: None,
            aligner: StaticAligner::Block,
            is_in_container: false,
            is_repeated: false,
        }
    }

    /// Adds the fixed boxes whose static positions are on other pages (§9.6.1).
    pub fn repeat_fixed(&mut self, children: &mut Vec<Fragment>) {
        for &id in self.layout.context.tree.paged.fixed.iter().rev() {
            let from = self.state.fixed.get(&id).copied().unwrap_or(self.page_corner());
            if !self.met.contains(&id)
                && let Some(mut fragment) =
                    self.place(id, from, Containing { breaks: false, ..self.page }, self.outermost(false))
            {
                fragment.repeated = true;
                children.push(Fragment::Box(fragment));
            }
        }
        self.house_strays(children);
    }

    /// Stands in for a static position that is on a later page.
    fn page_corner(&self) -> StaticPosition {
        let rect = Rect::at(Point::ZERO, self.page.rect.size());
        StaticPosition { rect, direction: self.page.direction, aligner: StaticAligner::Block }
    }

    /// The padding box of a block as if no page broke it (§10.1), once an earlier pass has found its height.
    fn unbroken_padding_box(&mut self, fragment: &BoxFragment, is_paged: bool) -> Rect {
        let mode = self.area.mode;
        let size = fragment.rect.size();
        let rect = mode.logical_rect(fragment.padding_box(), size);
        let cut = mode.logical_sides(fragment.continued_sides());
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

    /// Notes the containing blocks in a fragment that are made of several fragments.
    fn survey(&mut self, fragment: &BoxFragment, parent: Point, place: InColumn) {
        if self.layout.context.tree.paged.has_columns {
            self.columns.survey(fragment, parent, place);
        }
        let mut note_inline = |inner: &Fragment, origin| match inner {
            Fragment::Box(inline) if inline.kind == BoxKind::Inline && inline.style.position().is_positioned() => {
                let rect = inline.padding_box().translate(origin);
                self.inlines.entry(inline.source).or_insert((rect, rect)).1 = rect;
            }
            _ => {}
        };
        fragment.children.iter().for_each(|child| child.walk(parent + fragment.rect.origin(), &mut note_inline));
    }

    fn visit(&mut self, children: &mut Vec<Fragment>, ancestry: Ancestry) {
        children.retain_mut(|child| match child {
            Fragment::Text(_) => true,
            Fragment::Line(line) => {
                self.visit(&mut line.children, Ancestry { origin: ancestry.origin + line.rect.origin(), ..ancestry });
                true
            }
            Fragment::Box(fragment) => match fragment.extra {
                Extra::StaticPosition(id) if fragment.style.is_inserted() => {
                    let block = self.area.logical(fragment.rect.translate(ancestry.origin)).block;
                    if !fragment.repeated && !ancestry.is_repeated {
                        self.anchors.push((BoxId(id), block));
                    }
                    false
                }
                Extra::StaticPosition(id) => {
                    let Some(placed) = self.replace(BoxId(id), fragment.rect, ancestry) else { return false };
                    *fragment = placed;
                    true
                }
                _ => {
                    self.enter(fragment, ancestry);
                    true
                }
            },
        });
    }

    fn enter(&mut self, fragment: &mut BoxFragment, outer: Ancestry) {
        let style = fragment.style.clone();
        let origin = outer.origin + fragment.rect.origin();
        let mut ancestry = Ancestry { origin, is_repeated: outer.is_repeated || fragment.repeated, ..outer };
        let cut = self.area.mode.logical_sides(fragment.continued_sides());
        // What a box transforms or clips can go on to the next page only with that box.
        if fragment.is_moved_by_transform() || style.logical(self.area.mode).overflow_block() != Overflow::Visible {
            ancestry.breaks &= cut.block_end;
            ancestry.has_effects = true;
        }
        if fragment.kind == BoxKind::Column {
            ancestry.column = self.columns.find(fragment, origin);
        }
        if fragment.kind != BoxKind::Inline {
            ancestry.direction = FlowDirection { mode: fragment.mode, rtl: style.is_rtl() };
            ancestry.aligner = StaticAligner::of(&style);
        }
        let contains = contains_absolute(fragment);
        ancestry.is_in_container = contains;
        if contains {
            let direction = FlowDirection { rtl: style.is_rtl(), ..ancestry.direction };
            let rect = match self.inlines.get(&fragment.source) {
                Some(&(first, last)) => {
                    let [first, last] = [first, last].map(|rect| direction.mode.logical_rect(rect, Size::default()));
                    direction.mode.physical_rect(inline_containing_block(first, last, direction.rtl), Size::default())
                }
                None => {
                    self.unbroken_padding_box(fragment, ancestry.breaks && ancestry.column.is_none()).translate(origin)
                }
            };
            let unfinished = (cut.block_end && ancestry.breaks).then_some(fragment.source);
            ancestry.absolute = Containing {
                rect,
                direction,
                source: Some(fragment.source),
                host: ancestry.has_effects.then_some(fragment.source),
                unfinished,
                is_cut: cut.block_start || cut.block_end,
                breaks: ancestry.breaks,
                grid: PlacedGrid::of(fragment, origin).map(|grid| {
                    self.grids.push(grid);
                    self.grids.len() - 1
                }),
            };
            ancestry.fixed = if style.contains_fixed() { Some(ancestry.absolute) } else { ancestry.fixed };
        }
        self.visit(&mut fragment.children, ancestry);
        if contains && fragment.kind != BoxKind::Inline && self.columns.block(fragment.source).is_none() {
            self.add_anchored(fragment, ancestry);
        }
    }

    /// Adds the boxes that are placed from this fragment's top or bottom, though their static positions are elsewhere.
    fn add_anchored(&mut self, fragment: &mut BoxFragment, ancestry: Ancestry) {
        let tree = self.layout.context.tree;
        let rect = fragment.content_box().translate(Point::ZERO - fragment.border.top_left());
        for &id in tree.paged.anchored.get(&fragment.source).into_iter().flatten() {
            let cut = self.area.mode.logical_sides(fragment.continued_sides());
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
                    aligner: StaticAligner::Block,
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
            Position::Fixed => ancestry.fixed.unwrap_or(Containing { breaks: false, ..self.page }),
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
        if *style.position() == Position::Fixed && ancestry.fixed.is_none() {
            self.state.fixed.insert(id, from);
        }
        if self.state.placed.contains(&id) {
            return None;
        }
        if area.is_none()
            && let Some(source) = containing.source
            && let Some(block) = self.columns.block(source)
            && let Some(from) = self.columns.in_flow(rect, ancestry.column, block)
        {
            self.met.insert(id);
            return self.place_in_columns(id, from, (source, block), containing, ancestry);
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
        if containing.is_cut {
            self.state.placed.insert(id);
        }
        self.place(id, from, containing, ancestry)
    }
}

/// Whether a fragment is the containing block of the absolutely positioned boxes in it.
fn contains_absolute(fragment: &BoxFragment) -> bool {
    (fragment.style.position().is_positioned() || fragment.style.contains_fixed()) && fragment.kind != BoxKind::Table
}

/// From the start corner of an inline box's first padding box to the end corner of its last (§10.1).
fn inline_containing_block(first: LogicalRect, last: LogicalRect, rtl: bool) -> LogicalRect {
    let line_left = if rtl { last.inline.min(first.line_right()) } else { first.inline };
    let line_right = if rtl { first.line_right() } else { last.line_right() };
    LogicalRect::from_edges(line_left, first.block, line_right, last.block_end())
}

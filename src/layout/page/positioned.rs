//! Absolutely positioned and fixed boxes, placed once a page's other boxes have their sizes (CSS 2.1 §10.1).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Source};
use crate::geom::{Point, Px, Rect};
use crate::layout::absolute::{Alignment, StaticPosition};
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::frame::Frame;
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
    /// From the page area's corner.
    corner: Point,
    token: Option<BreakToken>,
}

/// A containing block, on the page.
#[derive(Clone, Copy)]
struct Containing {
    rect: Rect,
    rtl: bool,
    /// Its box, if that goes on to the next page.
    unfinished: Option<Source>,
    /// Whether its box has other fragments.
    is_cut: bool,
    /// Whether what overflows the page from inside it can go on to the next.
    breaks: bool,
}

/// What a fragment's ancestors mean to the positioned boxes inside it.
#[derive(Clone, Copy)]
struct Context {
    absolute: Containing,
    /// None for the page area.
    fixed: Option<Containing>,
    origin: Point,
    rtl: bool,
    breaks: bool,
    in_column: bool,
    /// Set in a flex or grid container.
    aligner: Option<Alignment>,
}

/// The pass over one page.
pub struct Pass<'p, 'a> {
    layout: &'p mut Layout<'a>,
    state: &'p mut Positioned,
    page: Containing,
    /// The first and last padding box of each positioned inline box.
    inlines: FxHashMap<Source, (Rect, Rect)>,
    /// The boxes that were placed from static positions on this page.
    met: FxHashSet<BoxId>,
}

impl Positioned {
    pub fn is_finished(&self) -> bool {
        self.continuing.is_empty()
    }
}

impl<'p, 'a> Pass<'p, 'a> {
    pub fn new(layout: &'p mut Layout<'a>, state: &'p mut Positioned, area: Rect) -> Pass<'p, 'a> {
        let rtl = layout.tree.root.is_some_and(|root| layout.tree[root].style.is_rtl());
        let page = Containing { rect: area, rtl, unfinished: None, is_cut: false, breaks: true };
        Pass { layout, state, page, inlines: FxHashMap::default(), met: FxHashSet::default() }
    }

    /// Replaces the static positions among a page's children, and adds the boxes that go on from earlier pages.
    pub fn flow(&mut self, children: &mut Vec<Fragment>, is_first_page: bool) {
        for Continuing { id, frame, corner, token } in std::mem::take(&mut self.state.continuing) {
            children.extend(self.fragment(id, frame, self.page.rect.origin() + corner, token).map(Fragment::Box));
        }
        self.place_all(children, true);
        for &id in self.layout.tree.paged.on_first_page.iter().filter(|_| is_first_page) {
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

    fn outermost(&self, breaks: bool) -> Context {
        let absolute = Containing { breaks, ..self.page };
        Context {
            absolute,
            fixed: None,
            origin: Point::ZERO,
            rtl: self.page.rtl,
            breaks,
            in_column: false,
            aligner: None,
        }
    }

    /// Adds the fixed boxes whose static positions are on other pages (§9.6.1).
    pub fn repeat_fixed(&mut self, children: &mut Vec<Fragment>) {
        for &id in self.layout.tree.paged.fixed.iter().rev() {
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
        let rect = Rect { width: self.page.rect.width, ..Rect::default() };
        StaticPosition { rect, rtl: self.page.rtl, ..StaticPosition::default() }
    }

    /// The padding box of a block as if no page broke it (§10.1), once an earlier pass has found its height.
    fn unbroken_padding_box(&mut self, fragment: &BoxFragment, is_paged: bool) -> Rect {
        let (rect, cut) = (fragment.padding_box(), fragment.cut);
        if !(is_paged && (cut.top || cut.bottom) && self.layout.tree.paged.measured.contains(&fragment.source)) {
            return rect;
        }
        *self.state.heights.entry(fragment.source).or_default() += rect.height;
        let height = self.layout.page.references.heights.get(&fragment.source).copied().unwrap_or(rect.height);
        Rect { y: if cut.top { rect.bottom() - height } else { rect.y }, height, ..rect }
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

    fn visit(&mut self, children: &mut Vec<Fragment>, context: Context) {
        children.retain_mut(|child| match child {
            Fragment::Text(_) => true,
            Fragment::Line(line) => {
                self.visit(&mut line.children, Context { origin: context.origin + line.rect.origin(), ..context });
                true
            }
            Fragment::Box(fragment) => match fragment.extra {
                Extra::StaticPosition(id) => {
                    self.replace(BoxId(id), fragment.rect, context).map(|placed| *fragment = placed).is_some()
                }
                _ => {
                    self.enter(fragment, context);
                    true
                }
            },
        });
    }

    fn enter(&mut self, fragment: &mut BoxFragment, outer: Context) {
        let (style, origin) = (fragment.style.clone(), outer.origin + fragment.rect.origin());
        let mut context = Context { origin, ..outer };
        let is_transformed = style.has_transform() && fragment.kind != BoxKind::Inline;
        context.breaks &= !is_transformed && style.overflow_y() == Overflow::Visible;
        context.in_column |= fragment.kind == BoxKind::Column;
        if fragment.kind != BoxKind::Inline {
            (context.rtl, context.aligner) = (style.is_rtl(), Alignment::of(&style));
        }
        let contains = (style.position().is_positioned() || is_transformed) && fragment.kind != BoxKind::Table;
        if contains {
            let rect = match self.inlines.get(&fragment.source) {
                Some(&(first, last)) if style.is_rtl() => {
                    Rect::from_edges(last.x.min(first.right()), first.y, first.right(), last.bottom())
                }
                Some(&(first, last)) => Rect::from_edges(first.x, first.y, last.right(), last.bottom()),
                None => self.unbroken_padding_box(fragment, context.breaks && !context.in_column).translate(origin),
            };
            let unfinished = (fragment.cut.bottom && context.breaks).then_some(fragment.source);
            context.absolute = Containing {
                rect,
                rtl: style.is_rtl(),
                unfinished,
                is_cut: fragment.cut.top || fragment.cut.bottom,
                breaks: context.breaks,
            };
            context.fixed = if is_transformed { Some(context.absolute) } else { context.fixed };
        }
        self.visit(&mut fragment.children, context);
        if contains && fragment.kind != BoxKind::Inline {
            self.add_anchored(fragment, context);
        }
    }

    /// Adds the boxes that are placed from this fragment's top or bottom, though their static positions are elsewhere.
    fn add_anchored(&mut self, fragment: &mut BoxFragment, context: Context) {
        let tree = self.layout.tree;
        let rect = fragment.content_box().translate(Point::ZERO - fragment.border.top_left());
        for &id in tree.paged.anchored.get(&fragment.source).into_iter().flatten() {
            let has_edge = if tree[id].style.top().is_auto() { !fragment.cut.bottom } else { !fragment.cut.top };
            if has_edge && !self.met.contains(&id) && self.state.placed.insert(id) {
                let from = self.state.waiting.remove(&id).unwrap_or(StaticPosition {
                    rect,
                    rtl: context.rtl,
                    alignment: (0.0, 0.0),
                });
                fragment.children.extend(self.place(id, from, context.absolute, context).map(Fragment::Box));
            }
        }
    }

    /// The box that a static position stands for, unless none of it is on this page.
    fn replace(&mut self, id: BoxId, rect: Rect, context: Context) -> Option<Box<BoxFragment>> {
        let style = &self.layout.tree[id].style;
        let containing = match style.position() {
            Position::Absolute => context.absolute,
            Position::Fixed => Containing { breaks: false, ..context.fixed.unwrap_or(self.page) },
            _ => return None,
        };
        let from = StaticPosition {
            rect: rect.translate(context.origin - containing.rect.origin()),
            rtl: context.rtl,
            alignment: context.aligner.map_or((0.0, 0.0), |aligner| aligner.shares(style)),
        };
        if *style.position() == Position::Fixed {
            self.state.fixed.insert(id, context.fixed.is_none().then_some(from));
        }
        if self.state.placed.contains(&id) {
            return None;
        }
        let is_anchored =
            |source| self.layout.tree.paged.anchored.get(&source).is_some_and(|boxes| boxes.binary_search(&id).is_ok());
        if containing.unfinished.filter(|_| style.top().is_auto()).is_some_and(is_anchored) {
            self.state.waiting.insert(id, from);
            return None;
        }
        self.met.insert(id);
        if containing.is_cut && *style.position() == Position::Absolute {
            self.state.placed.insert(id);
        }
        self.place(id, from, containing, context)
    }

    /// Lays out a box and the positioned boxes inside it. It is positioned in its parent, whose `context` this is.
    fn place(
        &mut self,
        id: BoxId,
        from: StaticPosition,
        containing: Containing,
        context: Context,
    ) -> Option<Box<BoxFragment>> {
        let (style, size) = (&self.layout.tree[id].style, containing.rect.size());
        // A fixed box is laid out afresh for each page, as it may show the page's number.
        let mut fresh = (*style.position() == Position::Fixed).then(|| self.layout.fresh(self.layout.tree));
        let layout = fresh.as_mut().unwrap_or(self.layout);
        let mut frame = layout.absolute_frame(id, size, from);
        let mut fragment = layout.unbroken(id, &frame).fragment;
        let corner = containing.rect.origin()
            + layout.absolute_corner(id, &mut frame, fragment.rect.height, (size, containing.rtl), from);
        (fragment.margin, fragment.sizing.insets, fragment.sizing.over_constrained) =
            (frame.margin, frame.sizing.insets.clone(), frame.sizing.over_constrained);
        fragment.rect = fragment.rect.translate(corner);

        let area = self.page.rect;
        let is_from_top = !style.top().is_auto() || style.bottom().is_auto();
        // Within its containing block a box follows that block from page to page, with or without content.
        let follows = containing.unfinished.is_some()
            && (corner.y >= area.bottom()
                || (area.bottom() + SLACK..=containing.rect.bottom()).contains(&fragment.rect.bottom()));
        let overflows = (follows || corner.y + lowest_content(&fragment) > area.bottom() + SLACK)
            && corner.y < containing.rect.bottom().max(area.y + area.height * MOST_PAGES_SKIPPED);
        if containing.breaks && is_from_top && overflows && !style.has_transform() {
            fragment = self.fragment(id, frame, corner, None)?;
        }
        fragment.rect = fragment.rect.translate(Point::ZERO - context.origin);
        let placed = Fragment::Box(fragment);
        self.find_inlines(&placed, context.origin);
        let Fragment::Box(mut fragment) = placed else { return None };
        self.enter(&mut fragment, Context { breaks: containing.breaks, ..context });
        Some(fragment)
    }

    /// The part of a box that this page holds, with its corner at `corner` on the page. The rest is kept for the next.
    fn fragment(
        &mut self,
        id: BoxId,
        frame: Frame,
        corner: Point,
        token: Option<BreakToken>,
    ) -> Option<Box<BoxFragment>> {
        let area = self.page.rect;
        let next_corner = Point::new(corner.x - area.x, (corner.y - area.bottom()).non_negative());
        let mut start = Breaker::default();
        start.has_content = corner.y > area.y;
        let may_wait = token.is_none() && start.has_content;
        let space = Space { limit: Some(area.bottom() - corner.y), token: token.as_ref() };
        let (mut laid, inner) = self.layout.flow(id, &frame, space, start);
        if may_wait && (corner.y >= area.bottom() || inner.took_last_resort()) {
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
        Some(laid.fragment)
    }
}

/// How far down a box's lines reach. A decoration that passes the page's end takes no further page.
fn lowest_content(fragment: &BoxFragment) -> Px {
    let bottom = |child: &Fragment| match child {
        Fragment::Box(child) => child.rect.y + lowest_content(child),
        Fragment::Line(line) => line.rect.bottom(),
        Fragment::Text(_) => Px::MIN,
    };
    let lowest = fragment.children.iter().map(bottom).max().unwrap_or(Px::MIN);
    if fragment.style.overflow_y() == Overflow::Visible { lowest } else { lowest.min(fragment.rect.height) }
}

//! Warnings for text and images that a reader of the page cannot see, after transforms and clips.
//!
//! What an author hides on purpose gets none: what is clipped, invisible or transparent, and what is parked wholly off
//! the paper as a skip link or a drawer is.

use tiny_skia::Transform;

use crate::fragment::{BoxFragment, BoxKind, Fragment, Page, Source, TextFragment};
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::layout::context::LayoutContext;
use crate::layout::page::positioned::MOST_PAGES_SKIPPED;
use crate::style::{Overflow, Position, Style, Visibility};

const EVERYWHERE: Rect =
    Rect::new(Px::whole(-(1 << 29)), Px::whole(-(1 << 29)), Px::whole(1 << 30), Px::whole(1 << 30));
/// Less than this past an edge is not missed.
const TOLERANCE: Px = Px::ONE;

/// What the boxes around a fragment let be seen, on the page.
#[derive(Clone, Copy)]
struct View {
    /// What no box hides on purpose.
    shown: Rect,
    /// The innermost box that scrolls, and the part of the page that no box inside it hides.
    scrollport: Rect,
    shown_in_scrollport: Rect,
}

/// What a fragment takes from its ancestors.
#[derive(Clone, Copy)]
struct AuditAncestry {
    view: View,
    /// The views of the containing blocks of positioned boxes, which escape the clips inside those (CSS 2.1 §11.1.1).
    absolute: View,
    fixed: View,
    matrix: Option<Transform>,
    /// What lies in this rectangle needs no closer look.
    safe: Rect,
}

struct Sight<'s> {
    context: &'s LayoutContext<'s>,
    page: &'s Page,
    paper: Rect,
}

pub fn warn_of_unseen(context: &LayoutContext, page: &Page) {
    let view = View { shown: EVERYWHERE, scrollport: EVERYWHERE, shown_in_scrollport: EVERYWHERE };
    let paper = Rect::at(Point::ZERO, page.size);
    let around = AuditAncestry { view, absolute: view, fixed: view, matrix: None, safe: paper };
    Sight { context, page, paper }.visit(&page.children, Point::ZERO, &around);
}

fn holds(outer: Rect, inner: Rect) -> bool {
    inner.x >= outer.x && inner.y >= outer.y && inner.right() <= outer.right() && inner.bottom() <= outer.bottom()
}

fn nearly_holds(outer: Rect, inner: Rect) -> bool {
    holds(outer.outset(Sides::all(TOLERANCE)), inner)
}

impl AuditAncestry {
    fn on_page(&self, rect: Rect) -> Rect {
        let Some(matrix) = self.matrix else { return rect };
        let corners =
            [(rect.x, rect.y), (rect.right(), rect.y), (rect.x, rect.bottom()), (rect.right(), rect.bottom())];
        let mut corners = corners.map(|(x, y)| tiny_skia::Point::from_xy(x.to_f32(), y.to_f32()));
        matrix.map_points(&mut corners);
        let spot = |corner: tiny_skia::Point| Point::new(Px::new(corner.x.into()), Px::new(corner.y.into()));
        corners.into_iter().map(|corner| Rect::at(spot(corner), Size::default())).reduce(Rect::union).unwrap_or(rect)
    }

    fn hide_outside(&mut self, rect: Rect) {
        let rect = self.on_page(rect);
        self.view.shown = self.view.shown.intersection(rect);
        self.view.shown_in_scrollport = self.view.shown_in_scrollport.intersection(rect);
    }
}

impl Sight<'_> {
    fn visit(&self, children: &[Fragment], parent: Point, around: &AuditAncestry) {
        for child in children {
            let origin = parent + child.origin();
            match child {
                Fragment::Text(text) => self.text(text, origin, around),
                Fragment::Line(line) => self.visit(&line.children, origin, around),
                Fragment::Box(fragment) if is_plain(fragment) => self.content(fragment, origin, around),
                Fragment::Box(fragment) => {
                    if let Some(inside) = self.inside(fragment, origin, *around) {
                        self.content(fragment, origin, &inside);
                    }
                }
            }
        }
    }

    fn content(&self, fragment: &BoxFragment, origin: Point, around: &AuditAncestry) {
        // An image that is taken out of the flow often bleeds off the paper by design.
        if fragment.kind == BoxKind::Replaced && fragment.style.is_in_flow() {
            self.judge(fragment.source, &fragment.style, fragment.content_box().translate(origin), around);
        }
        self.visit(&fragment.children, origin, around);
    }

    /// What a box leaves of the view. None if it is hidden on purpose.
    fn inside(&self, fragment: &BoxFragment, origin: Point, mut around: AuditAncestry) -> Option<AuditAncestry> {
        let style = &fragment.style;
        if style.opacity() == 0.0 {
            return None;
        }
        match style.position() {
            Position::Absolute => around.view = around.absolute,
            Position::Fixed => around.view = around.fixed,
            _ => {}
        }
        if let Some(own) = fragment.transform(origin) {
            around.matrix = Some(around.matrix.unwrap_or_default().pre_concat(own));
        }
        let border = Rect::at(origin, fragment.rect.size());
        if self.is_parked(fragment, around.on_page(border)) {
            return None;
        }
        if let Some(clip) = fragment.clip_region() {
            around.hide_outside(clip.translate(origin));
        }
        if style.clip_path().is_some() {
            around.hide_outside(border);
        }
        if fragment.clips_overflow() {
            self.clip_overflow(fragment, origin, &mut around);
        }
        if style.contains_fixed() {
            around.fixed = around.view;
        }
        if style.contains_fixed() || style.position().is_positioned() {
            around.absolute = around.view;
        }
        around.safe =
            if around.matrix.is_some() { Rect::default() } else { self.paper.intersection(around.view.scrollport) };
        (!around.view.shown.is_empty()).then_some(around)
    }

    fn clip_overflow(&self, fragment: &BoxFragment, origin: Point, around: &mut AuditAncestry) {
        let padding =
            fragment.legend().map_or(fragment.padding_box(), |legend| legend.rect.union(fragment.padding_box()));
        let (x, y) = (fragment.style.overflow_x(), fragment.style.overflow_y());
        let limited = |across: bool, down: bool| {
            let reach = |is_limited: bool| if is_limited { Px::ZERO } else { EVERYWHERE.right() };
            padding.translate(origin).outset(Sides {
                top: reach(down),
                right: reach(across),
                bottom: reach(down),
                left: reach(across),
            })
        };
        let hides = |overflow| matches!(overflow, Overflow::Hidden | Overflow::Clip);
        // A box that scrolls and has no room at all is a collapsed panel.
        if padding.inset(Sides::all(TOLERANCE)).is_empty() {
            return around
                .hide_outside(limited(x != Overflow::Visible, y != Overflow::Visible).inset(Sides::all(TOLERANCE)));
        }
        let is_seen = !around.on_page(padding.translate(origin)).intersection(around.view.shown).is_empty();
        if (x.scrolls() || y.scrolls()) && is_seen {
            around.view.scrollport =
                around.view.scrollport.intersection(around.on_page(limited(x.scrolls(), y.scrolls())));
            around.view.shown_in_scrollport = EVERYWHERE;
        }
        around.hide_outside(limited(hides(x), hides(y)));
    }

    /// Whether a box has been put wholly off the paper, where no scrolling would bring it back.
    fn is_parked(&self, fragment: &BoxFragment, rect: Rect) -> bool {
        let style = &fragment.style;
        let paper = self.paper;
        if !(style.position().is_positioned() || style.has_transform()) || rect.is_empty() {
            return false;
        }
        let beyond = Sides {
            top: rect.bottom() <= paper.y,
            right: rect.x >= paper.right(),
            bottom: rect.y >= paper.bottom(),
            left: rect.right() <= paper.x,
        };
        let is_moved = style.position().is_absolute_or_fixed()
            || style.has_transform()
            || style.inset().map(|inset| inset.is_auto()) != Sides::all(true);
        let mode = self.page.flow.mode;
        let rtl = self.page.flow.rtl;
        let logical = mode.logical_sides(beyond);
        let far = paper.outset(Sides::all(paper.height * MOST_PAGES_SKIPPED));
        let is_before_start = logical.block_start || logical.inline_start(rtl) || beyond.left;
        let is_drawer = *style.position() == Position::Fixed && beyond != Sides::all(false);
        is_moved && (is_before_start || is_drawer || far.intersection(rect).is_empty())
    }

    fn text(&self, text: &TextFragment, origin: Point, around: &AuditAncestry) {
        // A reader misses text whose small letters are cut. Leading, and the room for accents, may lie off the paper.
        let x_height = text.run.font.metrics().x_height;
        let mut body = Rect::new(Px::ZERO, -x_height, text.advance, x_height);
        if holds(around.safe, text.axes(origin).rect(body)) {
            return;
        }
        let Some(ink) = text.run.ink() else { return };
        body = Rect::from_edges(ink.x.max(body.x), body.y, ink.right().min(body.right()), body.bottom());
        let rect = text.axes(origin).rect(body);
        let is_invisible = text.style.text_fill_color().is_transparent() && text.style.text_stroke_width() == Px::ZERO;
        // The old way to hide the label of a logo.
        let is_indented_away = text.style.text_indent().length.resolve(self.paper.width) < -self.paper.width / 2
            && around.on_page(rect).intersection(self.paper).is_empty();
        if !is_invisible && !is_indented_away {
            self.judge(text.source, &text.style, rect, around);
        }
    }

    fn judge(&self, source: Source, style: &Style, rect: Rect, around: &AuditAncestry) {
        let rect = around.on_page(rect);
        let view = around.view;
        let in_scrollport = rect.intersection(view.shown_in_scrollport);
        let shown = rect.intersection(view.shown);
        let past = self.page.flow.mode.logical_sides(Sides {
            top: shown.y < self.paper.y - TOLERANCE,
            right: shown.right() > self.paper.right() + TOLERANCE,
            bottom: shown.bottom() > self.paper.bottom() + TOLERANCE,
            left: shown.x < self.paper.x - TOLERANCE,
        });
        let (size, length) = if self.page.flow.mode.is_vertical() { ("wide", "width") } else { ("tall", "height") };
        let block_size = |rect: Rect| self.page.flow.mode.logical_size(rect.size()).block;
        let trouble = if style.visibility() != Visibility::Visible {
            return;
        } else if !in_scrollport.is_empty() && !nearly_holds(view.scrollport, in_scrollport) {
            "is cut off by a box that scrolls, which paper cannot; give that box overflow: visible for print".into()
        } else if shown.is_empty() {
            return;
        } else if past.block_start {
            "lies off the paper, before the page's start; look for centring, a transform or a negative margin".into()
        } else if past.block_end || block_size(shown) > block_size(self.page.area) + TOLERANCE {
            format!("is too {size} for the page and overflows it; limit its {length}")
        } else if past.line_left || past.line_right {
            let length = if self.page.flow.mode.is_vertical() { "height" } else { "width" };
            format!(
                "runs off the page's side; limit its {length}, or let long words break with overflow-wrap: anywhere"
            )
        } else {
            return;
        };
        let sources = self.context.sources;
        if let Some(element) = sources.dom.element(source.node) {
            self.context.page.warn(
                sources,
                "overflow",
                source.node,
                format!("the content of <{}> {trouble}", element.name()),
            );
        }
    }
}

/// Whether a box leaves the view as it is.
fn is_plain(fragment: &BoxFragment) -> bool {
    let style = &fragment.style;
    *style.position() == Position::Static
        && !fragment.clips_overflow()
        && style.opacity() > 0.0
        && !style.contains_fixed()
        && style.clip_path().is_none()
}

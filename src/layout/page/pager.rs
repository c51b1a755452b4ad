//! One pass over the document, a page at a time.

use std::rc::Rc;
use std::sync::Arc;

use super::area::PageArea;
use super::context::{Key, PageContext, References, Value};
use super::footnotes::{Area, Footnotes};
use super::positioned::{Pass, Positioned};
use super::slices::Slices;
use super::survey::Survey;
use crate::boxes::{BoxId, BoxTree, Sources};
use crate::dom::NodeId;
use crate::fragment::{Fragment, Page, Source};
use crate::geom::{FlowDirection, LogicalPoint, LogicalRect, Point, Px, Rect, Size};
use crate::layout::Layout;
use crate::layout::breaking::{BreakToken, Breaker, Space};
use crate::layout::context::Context;
use crate::layout::frame::{AutoSize, ContainingBlock};
use crate::style::{ComputedStyle, Float, Occurrence, PageQuery, PageStyle, Style};

/// A page without its margin boxes, which may have to wait for the number of pages.
pub struct Body<'a> {
    pub page: Page,
    pub style: Arc<PageStyle>,
    pub context: PageContext<'a>,
    /// Whether a box on it needs the whole size of a box that spans pages.
    pub needs_size: bool,
}

pub struct Pager<'a> {
    layout: Layout<'a>,
    index: usize,
    /// The principal writing mode and direction.
    principal: FlowDirection,
    first_is_left: bool,
    name: u16,
    /// The index of the first page of the current page group.
    group_start: usize,
    /// None once the root element has ended.
    root: Option<(BoxId, Option<BreakToken>)>,
    footnotes: Footnotes,
    footnote_number: i32,
    positioned: Positioned,
    slices: Slices,
    survey: Survey,
}

impl<'a> Pager<'a> {
    pub fn new(tree: &'a BoxTree, sources: Sources<'a>, context: PageContext<'a>) -> Pager<'a> {
        let root = tree.root.map(|root| &tree[root]);
        let principal = root.map(|root| root.style.flow_direction()).unwrap_or_default();
        let leftward = principal.pages_run_leftward();
        Pager {
            layout: Layout::new(Context::new(tree, sources, context)),
            index: 0,
            group_start: 0,
            principal,
            first_is_left: root.and_then(|root| root.breaks.before.wants_left_page(leftward)).unwrap_or(leftward),
            name: root.map_or(0, |root| root.breaks.first_page),
            root: tree.root.map(|root| (root, None)),
            footnotes: Footnotes::default(),
            footnote_number: 0,
            positioned: Positioned::default(),
            slices: Slices::default(),
            survey: Survey::default(),
        }
    }

    pub fn into_references(self) -> References {
        References {
            pages: i32::try_from(self.index).unwrap_or(i32::MAX),
            heights: self.positioned.heights,
            sliced: self.slices.spanning,
            ..self.survey.references
        }
    }

    pub fn next_page(&mut self) -> Option<Body<'a>> {
        if self.index > 0 && self.root.is_none() && self.footnotes.is_finished() && self.positioned.is_finished() {
            return None;
        }
        let (tree, sources) = (self.layout.context.tree, self.layout.context.sources);
        let is_left = self.first_is_left != (self.index % 2 == 1);
        let forced = self.root.as_ref().and_then(|(_, token)| token.as_ref()?.forced);
        let wants_left = forced.and_then(|forced| forced.value.wants_left_page(self.principal.pages_run_leftward()));
        let is_blank = wants_left.is_some_and(|left| left != is_left);
        self.name = forced.map_or(self.name, |forced| forced.page);
        if forced.is_some_and(|forced| forced.starts_group) {
            self.group_start = self.index;
        }
        let name = tree.paged.names.get(usize::from(self.name)).cloned().flatten();
        // A blank page comes before its group.
        let index_in_group = if is_blank { usize::MAX / 2 } else { self.index - self.group_start };
        let style = sources.styles.page(PageQuery { name, index: self.index, index_in_group, is_left, is_blank });
        let mut page = page_box(&style, self.principal, canvas(sources));

        self.layout.caches.paragraphs.turn_page();
        let area = PageArea { rect: page.area, mode: self.principal.mode };
        self.layout.context.page.area = area;
        self.layout.context.page.paper_edge = area.logical(Rect::at(Point::ZERO, page.size)).line_right();
        self.count_page(&style.style);
        if !is_blank {
            self.fill(&mut page, &style);
        }
        self.survey.read(&mut self.layout, &page.children);
        if tree.paged.has_positioned {
            let mut pass = Pass::new(&mut self.layout, &mut self.positioned);
            if !is_blank {
                pass.flow(&mut page.children, self.index == 0);
            }
            pass.repeat_fixed(&mut page.children);
            self.survey.read(&mut self.layout, &page.children);
            self.footnotes.enqueue(self.footnotes.calls(&self.layout, &page.children));
        }
        self.index += 1;
        let mut needs_size = !self.positioned.heights.is_empty();
        if tree.paged.has_images {
            let canvas = page.canvas.as_ref().map(|(node, _)| Source::of(*node));
            needs_size |= self.slices.read(&mut page.children, canvas);
        }
        Some(Body { page, style, context: self.layout.context.page.clone(), needs_size })
    }

    /// The whole flow in a viewport, which it may overflow. `@page` has no say.
    pub fn into_viewport(mut self, size: Size) -> Page {
        let (tree, sources) = (self.layout.context.tree, self.layout.context.sources);
        let (style, area) = (sources.styles.of_declarations(""), Rect::at(Point::ZERO, size));
        let (margin, flow, children) = (Default::default(), self.principal, Vec::new());
        // A foreign object is only a part of its document.
        let is_whole = tree.root.is_some_and(|root| tree[root].source.node == sources.dom.root());
        let mut page =
            Page { size, style, margin, area, flow, canvas: if is_whole { canvas(sources) } else { None }, children };
        self.layout.context.page.area = PageArea { rect: area, mode: flow.mode };
        self.flow(&mut page, None);
        if tree.paged.has_positioned {
            let mut pass = Pass::new(&mut self.layout, &mut self.positioned);
            pass.flow(&mut page.children, true);
            pass.repeat_fixed(&mut page.children);
        }
        super::perspective::apply(&self.layout.context, &mut page.children);
        page
    }

    /// Applies the page context's counter properties (CSS Paged Media 3 §6.1).
    fn count_page(&mut self, style: &ComputedStyle) {
        let page = &mut self.layout.context.page;
        let named = Rc::make_mut(&mut page.named);
        named.turn_page();
        let steps = style.counter_increment().iter().map(|change| (change, true));
        let changes = style
            .counter_reset()
            .iter()
            .map(|change| (change, false))
            .chain(steps)
            .chain(style.counter_set().iter().map(|change| (change, false)));
        if !changes.clone().any(|(change, _)| &*change.name == "page") {
            page.number = page.number.saturating_add(1);
        }
        for (change, is_step) in changes {
            let apply = |value: i32| if is_step { value.saturating_add(change.value) } else { change.value };
            match &*change.name {
                "page" => page.number = apply(page.number),
                "footnote" => self.footnote_number = apply(self.footnote_number),
                _ => named.assign(
                    Key::Counter(change.name.clone()),
                    Value::Counter(apply(named.counter(&change.name, Occurrence::Last))),
                    true,
                ),
            }
        }
    }

    /// Adds the root element's fragment and the footnotes.
    fn fill(&mut self, page: &mut Page, style: &PageStyle) {
        let page_area = self.layout.context.page.area;
        let mut end = page_area.block_size();
        let mut token = self.flow(page, Some(end));
        if !self.layout.context.tree.paged.footnotes.is_empty() {
            let area = Area::new(&style.footnote_area, page_area);
            if self.renumber_footnotes(page, style) {
                token = self.flow(page, Some(end));
            }
            let calls = self.footnotes.calls(&self.layout, &page.children);
            end = self.footnotes.flow_end(&mut self.layout, &area, &calls);
            if end < page_area.block_size() {
                token = self.flow(page, Some(end));
            }
            self.footnotes.enqueue(self.footnotes.calls(&self.layout, &page.children));
            let flow_end = if page.children.is_empty() { Px::ZERO } else { end };
            page.children.extend(self.footnotes.place(&mut self.layout, &area, flow_end));
        }
        self.root = self.root.take().zip(token).map(|((root, _), token)| (root, Some(token)));
    }

    /// Numbers this page's footnotes, if `@page` restarts their count.
    fn renumber_footnotes(&mut self, page: &Page, style: &PageStyle) -> bool {
        if !style
            .style
            .counter_reset()
            .iter()
            .chain(style.style.counter_set().iter())
            .any(|change| &*change.name == "footnote")
        {
            return false;
        }
        let calls = self.footnotes.calls(&self.layout, &page.children);
        let numbers =
            calls.iter().zip(1..).map(|(call, count)| (call.node, self.footnote_number.saturating_add(count)));
        Rc::make_mut(&mut self.layout.context.page.footnotes).extend(numbers);
        self.layout.caches.paragraphs.forget_footnote_numbers();
        !calls.is_empty()
    }

    /// Makes the root element's fragment the page's only child. The flow ends at `end` in the page area.
    fn flow(&mut self, page: &mut Page, end: Option<Px>) -> Option<BreakToken> {
        let layout = &mut self.layout;
        let (id, token) = self.root.as_ref()?;
        let (style, area) = (&layout.context.tree[*id].style, layout.context.page.area);
        if style.leaves_static_position() {
            let mark = layout.context.static_position(*id, LogicalRect::at(LogicalPoint::ZERO, area.size()));
            page.children = vec![Fragment::Box(area.finish(mark))];
            return None;
        }
        // CSS 2.1 §10.1: the initial containing block is the page area.
        let within = ContainingBlock { rtl: style.is_rtl(), ..ContainingBlock::of_size(area.mode, area.size()) };
        let mut frame = if style.is_floating() {
            layout.float_frame(*id, &within)
        } else {
            layout.frame(*id, &within, AutoSize::Fill(within.inline_size))
        };
        frame.auto_margins.line_left |= style.float() == Float::Right;
        frame.share_margins(within.inline_size, &within);
        let start = if token.is_some() { Px::ZERO } else { frame.margin.block_start };
        let space = Space { limit: end.map(|end| end - start), token: token.as_ref() };
        let mut laid = layout.flow(*id, &frame, space, Breaker::default()).0;
        let corner = LogicalPoint::new(frame.margin.line_left, start);
        laid.fragment.rect = laid.fragment.rect.translate(corner + within.relative_offset(style));
        page.children = vec![Fragment::Box(area.finish(laid.fragment))];
        laid.token
    }
}

/// An empty page (CSS Paged Media 3 §3).
fn page_box(style: &PageStyle, flow: FlowDirection, canvas: Option<(NodeId, Style)>) -> Page {
    let (size, style) = (style.size, style.style.clone());
    let (margin, area) = style.page_area(size);
    Page { size, style, margin, area, flow, canvas, children: Vec::new() }
}

/// CSS 2.1 §14.2.
fn canvas(Sources { dom, styles, .. }: Sources) -> Option<(NodeId, Style)> {
    let with_background = |node| {
        styles
            .get(node)
            .filter(|style| style.has_background() && style.display() != crate::style::Display::None)
            .map(|style| (node, style.clone()))
    };
    with_background(dom.root()).or_else(|| with_background(dom.body()?))
}

//! One pass over the document, a page at a time.

use std::rc::Rc;
use std::sync::Arc;

use super::area::PageArea;
use super::context::{PageContext, PageValue, PageValueKey, References};
use super::filling::PageFilling;
use super::slices::Slices;
use super::survey::PageSurvey;
use crate::boxes::{BoxSources, BoxTree};
use crate::dom::NodeId;
use crate::fragment::{Page, Source};
use crate::geom::{FlowDirection, Point, Rect, Size};
use crate::layout::Layout;
use crate::layout::context::LayoutContext;
use crate::layout::insertions::SidenoteAreas;
use crate::style::{ComputedStyle, Occurrence, PageQuery, PageStyle, Style};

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
    filling: PageFilling,
    /// The value that the page context has given the `footnote` counter.
    footnote_number: i32,
    slices: Slices,
    survey: PageSurvey,
}

impl<'a> Pager<'a> {
    pub fn new(tree: &'a BoxTree, sources: BoxSources<'a>, context: PageContext<'a>) -> Pager<'a> {
        let root = tree.root.map(|root| &tree[root]);
        let principal = root.map(|root| root.style.flow_direction()).unwrap_or_default();
        let leftward = principal.pages_run_leftward();
        Pager {
            layout: Layout::new(LayoutContext::new(tree, sources, context)),
            index: 0,
            group_start: 0,
            principal,
            first_is_left: root.and_then(|root| root.breaks.before.wants_left_page(leftward)).unwrap_or(leftward),
            name: root.map_or(0, |root| root.breaks.first_page),
            filling: PageFilling::new(tree.root),
            footnote_number: 0,
            slices: Slices::default(),
            survey: PageSurvey::default(),
        }
    }

    pub fn into_references(self) -> References {
        References {
            pages: i32::try_from(self.index).unwrap_or(i32::MAX),
            footnotes: self.layout.context.page.footnotes,
            heights: self.filling.positioned.heights,
            sliced: self.slices.spanning,
            ..self.survey.references
        }
    }

    pub fn next_page(&mut self) -> Option<Body<'a>> {
        if self.index > 0 && self.filling.is_finished() {
            return None;
        }
        let tree = self.layout.context.tree;
        let sources = self.layout.context.sources;
        let is_left = self.first_is_left != (self.index % 2 == 1);
        let forced = self.filling.forced();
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
        let has_sides = !style.sidenote_areas.is_empty() || !tree.paged.insertions.is_empty();
        let sides = has_sides.then(|| SidenoteAreas::new(&mut page, &style.sidenote_areas, is_left));

        self.layout.caches.paragraphs.turn_page();
        let area = PageArea { rect: page.area, mode: self.principal.mode };
        self.layout.context.page.area = area;
        self.layout.context.page.is_left = is_left;
        self.layout.context.page.footnote_area = Some(style.footnote_area.clone());
        self.layout.context.page.paper_edge = area.logical(Rect::at(Point::ZERO, page.size)).line_right();
        self.count_page(&style.style);
        if !is_blank {
            let mut restarts = style.style.counter_reset().iter().chain(style.style.counter_set().iter());
            let last_footnote = restarts.any(|change| &*change.name == "footnote").then_some(self.footnote_number);
            page.children = self.filling.page(&mut self.layout, sides.as_ref(), last_footnote);
        }
        self.survey.read(&mut self.layout, &page.children);
        if tree.paged.has_positioned {
            self.filling.position(&mut self.layout, &mut page.children, is_blank);
            self.survey.read(&mut self.layout, &page.children);
        }
        self.index += 1;
        let mut needs_size = !self.filling.positioned.heights.is_empty();
        if tree.paged.has_images {
            let canvas = page.canvas.as_ref().map(|(node, _)| Source::of(*node));
            needs_size |= self.slices.read(&mut page.children, canvas);
        }
        Some(Body { page, style, context: self.layout.context.page.clone(), needs_size })
    }

    /// The whole flow in a viewport, which it may overflow. `@page` has no say.
    pub fn into_viewport(mut self, size: Size) -> Page {
        let tree = self.layout.context.tree;
        let sources = self.layout.context.sources;
        let style = sources.styles.of_declarations("");
        let area = Rect::at(Point::ZERO, size);
        let margin = Default::default();
        let flow = self.principal;
        let children = Vec::new();
        // A foreign object is only a part of its document.
        let is_whole = tree.root.is_some_and(|root| tree[root].source.node == sources.dom.root());
        let canvas = if is_whole { canvas(sources) } else { None };
        let mut page = Page { size, style, margin, area, flow, canvas, children, label: None };
        self.layout.context.page.area = PageArea { rect: area, mode: flow.mode };
        page.children = self.filling.viewport(&mut self.layout);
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
                    PageValueKey::Counter(change.name.clone()),
                    PageValue::Counter(apply(named.counter(&change.name, Occurrence::Last))),
                    true,
                ),
            }
        }
    }
}

/// An empty page (CSS Paged Media 3 §3).
fn page_box(style: &PageStyle, flow: FlowDirection, canvas: Option<(NodeId, Style)>) -> Page {
    let size = style.size;
    let style = style.style.clone();
    let (margin, area) = style.page_area(size);
    Page { size, style, margin, area, flow, canvas, children: Vec::new(), label: None }
}

/// CSS 2.1 §14.2.
fn canvas(BoxSources { dom, styles, .. }: BoxSources) -> Option<(NodeId, Style)> {
    let with_background = |node| {
        styles
            .get(node)
            .filter(|style| style.has_background() && style.display() != crate::style::Display::None)
            .map(|style| (node, style.clone()))
    };
    with_background(dom.root()).or_else(|| with_background(dom.body()?))
}

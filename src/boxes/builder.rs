//! The walk over elements that makes their boxes.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::counters::Counters;
use super::insertion::Insertions;
use super::{BoxContent, BoxId, BoxText, BoxTree, InlineItem, LayoutBox};
use crate::diagnostic::{Diagnostics, Error, Result};
use crate::dom::{Dom, Element, NodeId};
use crate::fragment::Source;
use crate::geom::Rect;
use crate::image::Images;
use crate::options::Options;
use crate::resource::Resources;
use crate::style::{
    ComputedStyle, Display, ImageValue, LengthPercentage, LineSnap, Overflow, Position, Pseudo, SizeValue, Style,
    Styles, Transform, UnicodeBidi, WritingMode,
};

/// Everything that is known of a document before it has boxes.
#[derive(Clone, Copy)]
pub struct BoxSources<'a> {
    pub dom: &'a Dom,
    pub styles: &'a Styles,
    pub images: &'a Images,
    pub resources: &'a Resources,
    pub options: &'a Options,
    pub diagnostics: &'a Diagnostics,
    /// What the body stands for, in an `.eld` document.
    pub buffer: Option<&'a crate::emacs::Buffer>,
    pub silhouettes: &'a dyn Silhouettes,
}

/// Finds where an image is opaque, for `shape-outside`.
pub trait Silhouettes: Sync {
    /// Rectangles that cover what is more opaque than the style's threshold, when the image is stretched over `rect`.
    /// None if it cannot be loaded.
    fn of(&self, image: &ImageValue, style: &ComputedStyle, rect: Rect) -> Option<Vec<Rect>>;
}

/// A box's child, before anonymous boxes are made around it.
pub(super) enum Child {
    Inline(InlineItem),
    Block(BoxId),
    /// A caption or an internal table box.
    TablePart(BoxId),
}

pub(super) struct BoxBuilder<'a> {
    pub sources: BoxSources<'a>,
    pub tree: BoxTree,
    pub counters: Counters,
    pub quote_depth: usize,
    /// How many more bytes of text `content` may give.
    pub generated_left: usize,
    /// The innermost footnote.
    pub footnote: Option<Source>,
    pub insertions: Insertions,
    /// The principal writing mode, which pages are broken in.
    pub page_mode: WritingMode,
    pub error: Option<Error>,
    /// The page name in force.
    pub page: u16,
    /// The innermost box that contains absolutely positioned ones.
    pub containing: Option<Source>,
    /// The same for fixed ones.
    pub containing_fixed: Option<Source>,
    /// Whether a forced page break has been met.
    pub has_broken: bool,
    /// The options that their list boxes do not show.
    pub unlisted: FxHashSet<NodeId>,
}

pub fn build(sources: BoxSources) -> Result<BoxTree> {
    let mut builder = BoxBuilder::new(sources);
    let mut children = Vec::new();
    builder.element(sources.dom.root(), &mut children);
    builder.tree.root = match children.pop() {
        Some(Child::Block(id) | Child::Inline(InlineItem::Float(id) | InlineItem::Positioned(id))) => Some(id),
        _ => None,
    };
    builder.error.map_or(Ok(builder.tree), Err)
}

/// The tree of what a `<foreignObject>` holds. It is the containing block of all of that (SVG 2 §12.2).
pub fn build_foreign_object(sources: BoxSources, node: NodeId) -> Result<BoxTree> {
    let mut builder = BoxBuilder::new(sources);
    if let Some(own) = sources.styles.get(node) {
        let source = Source::of(node);
        let mut children = Vec::new();
        let style = restyled(&ComputedStyle::anonymous(own, Display::FlowRoot), |style| {
            style.set_height(SizeValue::Length(LengthPercentage::Percentage(1.0)))
        });
        builder.children(source, &style, &mut children);
        let content = builder.block_container(source, &style, children);
        builder.tree.root = Some(builder.push(source, style, content));
    }
    builder.error.map_or(Ok(builder.tree), Err)
}

/// The tree of one page margin box.
pub fn build_margin_box(sources: BoxSources, style: &Style) -> BoxTree {
    let mut builder = BoxBuilder::new(sources);
    let source = Source { node: sources.dom.root(), pseudo: None, anonymous: true };
    let mut children = Vec::new();
    builder.generate_in_margin(source, style, &mut children);
    let content = builder.block_container(source, style, children);
    builder.tree.root = Some(builder.push(source, style.clone(), content));
    builder.tree
}

impl<'a> BoxBuilder<'a> {
    fn new(sources: BoxSources<'a>) -> BoxBuilder<'a> {
        let mut tree = BoxTree::default();
        tree.paged.names.push(None);
        let mut counters = Counters::default();
        // Footnotes count through the whole document unless an element restarts them.
        counters.reset(&super::generated::FOOTNOTE.into(), 0);
        counters.enter();
        BoxBuilder {
            sources,
            tree,
            counters,
            quote_depth: 0,
            generated_left: sources.options.limits.generated_for(sources.dom.file().text.len()),
            footnote: None,
            insertions: Insertions::default(),
            page_mode: WritingMode::default(),
            error: None,
            page: 0,
            containing: None,
            containing_fixed: None,
            has_broken: false,
            unlisted: FxHashSet::default(),
        }
    }

    pub fn push(&mut self, source: Source, style: Style, content: BoxContent) -> BoxId {
        let breaks = self.breaks(&style, &content);
        self.tree.paged.has_images |= style.has_positioned_images();
        self.tree.paged.snaps_lines |= style.line_snap() != LineSnap::None;
        self.tree.paged.has_depth |= style.transforms().any(|step| matches!(step, Transform::Space(_)));
        let element = self.sources.dom.element(source.node);
        let is_form_control = source == Source::of(source.node)
            && element.is_some_and(|element| matches!(element.name(), "button" | "input" | "select" | "legend"));
        self.tree.boxes.push(LayoutBox { source, style, content, breaks, is_form_control, marker: None, legend: None });
        BoxId(self.tree.boxes.len() as u32 - 1)
    }

    /// The element that a box stands for. None for a pseudo-element's.
    pub fn element_of(&self, source: Source) -> Option<&'a Element> {
        if source.pseudo.is_some() { None } else { self.sources.dom.element(source.node) }
    }

    /// Makes an anonymous box in `parent`, with what `fill` makes for its source and style.
    pub fn anonymous(
        &mut self,
        parent: (Source, &Style),
        display: Display,
        fill: impl FnOnce(&mut Self, Source, &Style) -> BoxContent,
    ) -> BoxId {
        let source = Source { anonymous: true, ..parent.0 };
        let mut style = ComputedStyle::anonymous(parent.1, display);
        // CSS Writing Modes 4 §2.2: what a block container asks of bidi holds for the lines in its anonymous boxes.
        let bidi = parent.1.unicode_bidi();
        if display == Display::Block && !matches!(bidi, UnicodeBidi::Normal | UnicodeBidi::Isolate) {
            style = restyled(&style, |style| style.set_unicode_bidi(bidi));
        }
        let content = fill(self, source, &style);
        self.push(source, style, content)
    }

    fn element(&mut self, node: NodeId, out: &mut Vec<Child>) {
        let Some(style) = self.sources.styles.get(node) else { return };
        let source = Source::of(node);
        if style.display() == Display::None || self.unlisted.contains(&node) {
            return self.assign_undisplayed(source, style, out);
        }
        let mut style = self.without_viewport_overflow(node, style);
        if node == self.sources.dom.root() {
            style = self.with_principal_flow(style);
            self.page_mode = style.writing_mode();
        }
        let outer_page = self.page;
        if let Some(name) = self.page_name(node, &style) {
            self.page = self.page_index(name);
        }
        let breaks_after = style.break_after().forces_page() || self.page != outer_page;
        self.has_broken |= style.break_before().forces_page() || self.page != outer_page;
        self.count(source, &style);
        self.warn_of_unsupported_floating(node, &style);
        let style = self.with_bookmark_counters(style);
        match self.sources.dom.element(node).filter(|element| element.in_html_namespace()).map(|element| element.name())
        {
            // Word saves its page breaks so.
            Some("br") if style.break_before().or_stronger(style.break_after()).forces_page() => {
                let style = restyled(&style, |style| style.set_display(Display::Block));
                out.push(Child::Block(self.push(source, style, BoxContent::Blocks(Vec::new()))))
            }
            Some("br") => {
                out.push(Child::Inline(InlineItem::Break(self.push(source, style, BoxContent::Blocks(Vec::new())))))
            }
            Some("wbr") => out.push(Child::Inline(InlineItem::Opportunity)),
            _ if style.is_inserted() => self.insertion(source, style, out),
            _ if matches!(style.position(), Position::Running(_)) => self.running_element(source, style, out),
            _ => self.principal(source, style, out),
        }
        self.counters.leave_list(node);
        self.page = outer_page;
        self.has_broken |= breaks_after;
    }

    /// The root takes its writing mode and direction from the body (CSS Writing Modes 4 §8).
    fn with_principal_flow(&self, root: Style) -> Style {
        let BoxSources { dom, styles, .. } = self.sources;
        let has_box = |body: &&Style| !matches!(body.display(), Display::None | Display::Contents);
        match dom.body().and_then(|body| styles.get(body)).filter(has_box) {
            Some(body) if body.flow_direction() != root.flow_direction() => restyled(&root, |root| {
                root.set_writing_mode(body.writing_mode());
                root.set_direction(body.direction());
            }),
            _ => root,
        }
    }

    /// The root's `overflow`, or else the body's, is the viewport's (CSS 2.1 §11.1.1), and paper has none.
    fn without_viewport_overflow(&self, node: NodeId, style: &Style) -> Style {
        let BoxSources { dom, styles, .. } = self.sources;
        let visible =
            |style: &Style| style.overflow_x() == Overflow::Visible && style.overflow_y() == Overflow::Visible;
        // A body that scrolls stands for the viewport whatever the root does.
        let is_viewport_body = || {
            Some(node) == dom.body() && (style.overflow_y().scrolls() || styles.get(dom.root()).is_some_and(visible))
        };
        if visible(style) || !(node == dom.root() || is_viewport_body()) {
            return style.clone();
        }
        restyled(style, |style| {
            style.set_overflow_x(Overflow::Visible);
            style.set_overflow_y(Overflow::Visible);
        })
    }

    /// Makes the principal box of an element or pseudo-element, as its `display` says.
    pub fn principal(&mut self, source: Source, style: Style, out: &mut Vec<Child>) {
        if let Some((style, rows)) = self.buffer(source, &style) {
            let id = self.push(source, style, rows);
            return out.push(self.classify(id));
        }
        let style = match self.control(source) {
            Some((control, element)) => control.used_style(&style, element),
            None => style,
        };
        if let Some(replaced) = self.replaced(source, &style) {
            let replaced = replaced.in_style(&style);
            let id = self.push(source, style, BoxContent::Replaced(Box::new(replaced)));
            return out.push(self.classify(id));
        }
        let style = self.with_room_for_alt_text(source, style);
        match style.display() {
            Display::Inline | Display::Ruby | Display::RubyBase | Display::RubyBaseContainer => {
                self.inline_box(source, style, out)
            }
            Display::Contents => self.boxless(source, &style, out),
            _ => {
                let mut children = Vec::new();
                let marker = self.children(source, &style, &mut children);
                let legend = self.take_legend(source, &mut children);
                let content = self.content(source, &style, children);
                let id = self.push(source, style, content);
                self.tree[id].legend = legend;
                if marker.is_some() {
                    let holder = self.marker_holder(id);
                    self.tree[holder].marker = marker;
                }
                self.style_first_line_and_letter(id);
                self.trim_text_box(id);
                out.push(self.classify(id));
            }
        }
    }

    fn content(&mut self, source: Source, style: &Style, mut children: Vec<Child>) -> BoxContent {
        let dom = self.sources.dom;
        let is_mathml = |name| {
            dom.has_mathml()
                && source.pseudo.is_none()
                && dom.element(source.node).is_some_and(|own| own.name() == name)
        };
        match style.display() {
            Display::InlineMath | Display::BlockMath => self.formula(source, style, children),
            Display::TableCell if is_mathml("mtd") => self.math_cell(source, style, children),
            // The label of an equation is its row's first cell, and stands last (MathML 3 §3.5.3).
            Display::TableRow if is_mathml("mlabeledtr") => {
                let label = children.iter().position(|child| matches!(child, Child::TablePart(_)));
                children.rotate_left(label.map_or(0, |label| label + 1));
                self.row(source, style, children)
            }
            Display::Table | Display::InlineTable => self.table(source, style, children),
            Display::TableRowGroup | Display::TableHeaderGroup | Display::TableFooterGroup => {
                self.row_group(source, style, children)
            }
            Display::TableRow => self.row(source, style, children),
            Display::TableColumnGroup | Display::TableColumn => self.column_group(style, children),
            Display::RubyText => self.annotation(source, style, children),
            Display::RubyTextContainer => self.annotation_container(source, style, children),
            display if display.is_flex_or_grid() => self.items(source, style, children),
            _ if style.is_multi_column() => self.columns(source, style, children),
            _ => self.block_container(source, style, children),
        }
    }

    pub fn classify(&mut self, id: BoxId) -> Child {
        let LayoutBox { style, content, .. } = &self.tree.boxes[id.index()];

        if style.leaves_static_position() {
            self.note_positioned(id);
            return Child::Inline(InlineItem::Positioned(id));
        }
        match style.display() {
            _ if style.is_floating() => Child::Inline(InlineItem::Float(id)),
            Display::Block
            | Display::FlowRoot
            | Display::ListItem
            | Display::Table
            | Display::Flex
            | Display::Grid
            | Display::BlockMath => Child::Block(id),
            // CSS Display 3 §2.4: a replaced element with an internal display is inline.
            display if display.is_inline_level() || matches!(content, BoxContent::Replaced(_)) => {
                Child::Inline(InlineItem::Atomic(id))
            }
            _ => Child::TablePart(id),
        }
    }

    fn inline_box(&mut self, source: Source, style: Style, out: &mut Vec<Child>) {
        let id = self.push(source, style.clone(), BoxContent::Blocks(Vec::new()));
        out.push(Child::Inline(InlineItem::Open { id, edge: true }));
        let start = out.len();
        self.children(source, &style, out);
        if out[start..].iter().any(|child| matches!(child, Child::TablePart(_))) {
            let children = out.split_off(start);
            out.extend(self.wrap_table_parts((source, &style), Display::InlineTable, children));
        }
        if style.display() == Display::Ruby {
            let children = out.split_off(start);
            self.ruby((source, &style), children, out);
        }
        out.push(Child::Inline(InlineItem::Close { id, edge: true }));
    }

    /// `display: contents`. Its text still takes its inherited style, through an anonymous inline box.
    fn boxless(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        let mut children = Vec::new();
        self.children(source, style, &mut children);
        let mut depth = 0;
        for child in children {
            match &child {
                Child::Inline(InlineItem::Open { .. }) => depth += 1,
                Child::Inline(InlineItem::Close { .. }) => depth -= 1,
                Child::Inline(InlineItem::Text(_)) if depth == 0 && !self.is_white_space(&child) => {
                    let id = self.anonymous((source, style), Display::Inline, |_, _, _| BoxContent::Blocks(Vec::new()));
                    let [open, close] =
                        [InlineItem::Open { id, edge: true }, InlineItem::Close { id, edge: true }].map(Child::Inline);
                    out.extend([open, child, close]);
                    continue;
                }
                _ => {}
            }
            out.push(child);
        }
    }

    /// Appends all that is inside an element or pseudo-element. Gives its outside marker.
    pub fn children(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) -> Option<BoxId> {
        let dom = self.sources.dom;
        let node = source.node;
        let scope = self.counters.enter();
        let outer = self.containing;
        let quote_depth = self.quote_depth;
        if style.contain().style {
            self.counters.contain();
        }
        let outer_fixed = self.containing_fixed;
        if style.contains_fixed() {
            self.containing_fixed = Some(source);
        }
        if *style.position() != Position::Static || style.contains_fixed() {
            self.containing = Some(source);
        }
        let marker = if style.is_list_item() { self.marker(source, style, out) } else { None };
        if self.footnote == Some(source) {
            self.pseudo(node, Pseudo::FootnoteMarker, out);
        }
        if source.pseudo.is_some() {
            self.generate(source, style, out);
        } else {
            let before = self.pseudo(node, Pseudo::Before, out);
            self.note_anchor(node, &before);
            let assigned_at = self.counters.snapshot_if(!style.string_set().is_empty());
            if let Some(text) = self.stand_in_text(node) {
                out.push(Child::Inline(InlineItem::Text(BoxText::Generated(text.into()))));
            } else if !self.control_content(source, style, out) {
                let shows_text = !dom.is_html(node, "details") || dom.attr(node, "open").is_some();
                for child in dom.children(node) {
                    match dom.text(child) {
                        Some(_) if !shows_text => {}
                        Some(text) => {
                            out.push(Child::Inline(InlineItem::Text(BoxText::Node(child, 0..text.len() as u32))))
                        }
                        None => self.element(child, out),
                    }
                }
            }
            let after = self.pseudo(node, Pseudo::After, out);
            self.assign_strings(node, style, assigned_at, [before, after]);
        }
        self.counters.leave(scope);
        self.containing = outer;
        self.containing_fixed = outer_fixed;
        if style.contain().style {
            self.quote_depth = quote_depth;
        }
        marker
    }
}

pub(super) fn restyled(style: &Style, change: impl FnOnce(&mut ComputedStyle)) -> Style {
    let mut style = ComputedStyle::clone(style);
    change(&mut style);
    Arc::new(style)
}

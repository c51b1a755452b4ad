//! The walk over elements that makes their boxes.

use std::sync::Arc;

use super::counters::Counters;
use super::{BoxId, BoxTree, Breaks, Content, InlineItem, LayoutBox, Text};
use crate::diagnostic::{Diagnostics, Error, Result};
use crate::dom::{Dom, NodeId};
use crate::fragment::Source;
use crate::image::Images;
use crate::options::Options;
use crate::resource::Resources;
use crate::style::{
    ColumnSpan, ComputedStyle, Display, Float, LengthOrAuto, Overflow, Position, Pseudo, Style, Styles, WritingMode,
};

/// Everything that is known of a document before it has boxes.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub dom: &'a Dom,
    pub styles: &'a Styles,
    pub images: &'a Images,
    pub resources: &'a Resources,
    pub options: &'a Options,
    pub diagnostics: &'a Diagnostics,
    /// What the body stands for, in an `.eld` document.
    pub buffer: Option<&'a crate::emacs::Buffer>,
}

/// A box's child, before anonymous boxes are made around it.
pub(super) enum Child {
    Inline(InlineItem),
    Block(BoxId),
    /// A caption or an internal table box.
    TablePart(BoxId),
}

pub(super) struct Builder<'a> {
    pub sources: Sources<'a>,
    pub tree: BoxTree,
    pub counters: Counters,
    pub quote_depth: usize,
    /// The innermost footnote's element.
    pub footnote: Option<NodeId>,
    pub has_spanners: bool,
    /// Whether a box around the current one has dealt with a vertical writing mode.
    pub is_turned: bool,
    pub error: Option<Error>,
    /// The page name in force.
    page: u16,
    /// The innermost box that contains absolutely positioned ones.
    containing: Option<Source>,
    /// Whether a forced page break has been met.
    has_broken: bool,
}

pub fn build(sources: Sources) -> Result<BoxTree> {
    let mut builder = Builder::new(sources);
    let mut children = Vec::new();
    builder.element(sources.dom.root(), &mut children);
    builder.tree.root = match children.pop() {
        Some(Child::Block(id) | Child::Inline(InlineItem::Float(id) | InlineItem::Positioned(id))) => Some(id),
        _ => None,
    };
    builder.error.map_or(Ok(builder.tree), Err)
}

/// The tree of one page margin box.
pub fn build_margin_box(sources: Sources, style: &Style) -> BoxTree {
    let mut builder = Builder::new(sources);
    let source = Source { node: sources.dom.root(), pseudo: None, anonymous: true };
    let mut children = Vec::new();
    builder.generate_in_margin(source, style, &mut children);
    let content = match style.writing_mode() {
        WritingMode::HorizontalTb => builder.block_container(source, style, children),
        _ => builder.turned(source, style, children),
    };
    builder.tree.root = Some(builder.push(source, style.clone(), content));
    builder.tree
}

impl<'a> Builder<'a> {
    fn new(sources: Sources<'a>) -> Builder<'a> {
        let mut tree = BoxTree::default();
        tree.paged.names.push(None);
        let mut counters = Counters::default();
        // Footnotes count through the whole document unless an element restarts them.
        counters.reset(&super::generated::FOOTNOTE.into(), 0);
        counters.enter();
        Builder {
            sources,
            tree,
            counters,
            quote_depth: 0,
            footnote: None,
            has_spanners: false,
            is_turned: false,
            error: None,
            page: 0,
            containing: None,
            has_broken: false,
        }
    }

    pub fn push(&mut self, source: Source, style: Style, content: Content) -> BoxId {
        let breaks = self.breaks(&style, &content);
        self.tree.boxes.push(LayoutBox { source, style, content, breaks, marker: None });
        BoxId(self.tree.boxes.len() as u32 - 1)
    }

    /// Makes an anonymous box in `parent`, with what `fill` makes for its source and style.
    pub fn anonymous(
        &mut self,
        parent: (Source, &Style),
        display: Display,
        fill: impl FnOnce(&mut Self, Source, &Style) -> Content,
    ) -> BoxId {
        let (source, style) = (Source { anonymous: true, ..parent.0 }, ComputedStyle::anonymous(parent.1, display));
        let content = fill(self, source, &style);
        self.push(source, style, content)
    }

    fn breaks(&self, style: &Style, content: &Content) -> Breaks {
        let mut breaks = Breaks {
            before: style.break_before(),
            after: style.break_after(),
            first_page: self.page,
            last_page: self.page,
            starts_group: style.page().is_some(),
        };
        let outer_rows;
        let children = match content {
            Content::Table(table) if table.captions.is_empty() => {
                outer_rows = [table.sections.first(), table.sections.last()]
                    .into_iter()
                    .flatten()
                    .map(|section| section.id)
                    .collect::<Vec<_>>();
                &outer_rows
            }
            Content::Blocks(children) | Content::Items(children) | Content::Columns(children) => children,
            _ => return breaks,
        };
        let placed = children.iter().map(|&id| &self.tree[id]).filter(|child| !child.style.leaves_static_position());
        if let Some(first) = placed.clone().next() {
            (breaks.before, breaks.first_page) =
                (breaks.before.or_stronger(first.breaks.before), first.breaks.first_page);
            breaks.starts_group |= first.breaks.starts_group;
        }
        if let Some(last) = placed.clone().next_back() {
            (breaks.after, breaks.last_page) = (last.breaks.after.or_stronger(breaks.after), last.breaks.last_page);
        }
        breaks
    }

    fn element(&mut self, node: NodeId, out: &mut Vec<Child>) {
        let Some(style) = self.sources.styles.get(node) else { return };
        let source = Source { node, pseudo: None, anonymous: false };
        if style.display() == Display::None {
            return self.assign_undisplayed(source, style, out);
        }
        let style = self.without_viewport_overflow(node, style);
        let outer_page = self.page;
        if let Some(name) = style.page().as_ref().filter(|_| !style.display().is_inline_level()) {
            self.page = self.page_index(name);
        }
        let breaks_after = style.break_after().forces_page() || self.page != outer_page;
        self.has_broken |= style.break_before().forces_page() || self.page != outer_page;
        self.count(source, &style);
        let style = self.with_bookmark_counters(style);
        match self.sources.dom.element(node).filter(|element| element.in_html_namespace()).map(|element| element.name())
        {
            // Word saves its page breaks so.
            Some("br") if style.break_before().or_stronger(style.break_after()).forces_page() => {
                let style = restyled(&style, |style| style.set_display(Display::Block));
                out.push(Child::Block(self.push(source, style, Content::Blocks(Vec::new()))))
            }
            Some("br") => {
                out.push(Child::Inline(InlineItem::Break(self.push(source, style, Content::Blocks(Vec::new())))))
            }
            Some("wbr") => out.push(Child::Inline(InlineItem::Opportunity)),
            _ if style.float() == Float::Footnote => self.footnote(source, &style, out),
            _ => self.principal(source, style, out),
        }
        self.counters.leave_list(node);
        self.page = outer_page;
        self.has_broken |= breaks_after;
    }

    /// An element that is not displayed still sets its strings, where its box would have been (CSS GCPM 3 §1.1.1).
    fn assign_undisplayed(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        let styles = self.sources.styles;
        let mut sets_strings = false;
        for node in self.sources.dom.children(source.node).chain([source.node]) {
            if let Some(own) = styles.get(node).filter(|own| !own.string_set().is_empty()) {
                self.assign_strings(node, own, Some(self.counters.clone()), Default::default());
                sets_strings = true;
            }
        }
        if sets_strings {
            let mark = restyled(style, |style| style.set_position(Position::Running("".into())));
            let id = self.push(source, mark, Content::Blocks(Vec::new()));
            out.push(self.classify(id));
        }
    }

    /// The root's `overflow`, or else the body's, is the viewport's (CSS 2.1 §11.1.1), and paper has none.
    fn without_viewport_overflow(&self, node: NodeId, style: &Style) -> Style {
        let Sources { dom, styles, .. } = self.sources;
        let visible =
            |style: &Style| style.overflow_x() == Overflow::Visible && style.overflow_y() == Overflow::Visible;
        // A body that scrolls stands for the viewport whatever the root does.
        let is_viewport_body =
            || Some(node) == dom.body() && (style.scrolls() || styles.get(dom.root()).is_some_and(visible));
        if visible(style) || !(node == dom.root() || is_viewport_body()) {
            return style.clone();
        }
        restyled(style, |style| {
            style.set_overflow_x(Overflow::Visible);
            style.set_overflow_y(Overflow::Visible);
        })
    }

    fn page_index(&mut self, name: &Arc<str>) -> u16 {
        let names = &mut self.tree.paged.names;
        let index = names.iter().position(|known| known.as_ref() == Some(name)).unwrap_or_else(|| {
            names.push(Some(name.clone()));
            names.len() - 1
        });
        u16::try_from(index).unwrap_or(0)
    }

    /// Makes the principal box of an element or pseudo-element, as its `display` says.
    pub fn principal(&mut self, source: Source, style: Style, out: &mut Vec<Child>) {
        if let Some((style, rows)) = self.buffer(source, &style) {
            let id = self.push(source, style, rows);
            return out.push(self.classify(id));
        }
        if let Some(replaced) = self.replaced(source, &style) {
            let id = self.push(source, style, Content::Replaced(Box::new(replaced)));
            return out.push(self.classify(id));
        }
        let style = self.with_room_for_alt_text(source, style);
        match style.display() {
            Display::Inline | Display::Ruby => self.inline_box(source, style, out),
            Display::Contents => self.boxless(source, &style, out),
            _ => {
                let mut children = Vec::new();
                let (was_turned, turns) = (self.is_turned, self.starts_turn(source, &style));
                let marker = self.children(source, &style, &mut children);
                let content =
                    if turns { self.turned(source, &style, children) } else { self.content(source, &style, children) };
                self.is_turned = was_turned;
                let id = self.push(source, style, content);
                self.tree[id].marker = marker;
                self.style_first_line_and_letter(id);
                self.trim_text_box(id);
                out.push(self.classify(id));
            }
        }
    }

    fn content(&mut self, source: Source, style: &Style, children: Vec<Child>) -> Content {
        match style.display() {
            Display::Table | Display::InlineTable => self.table(source, style, children),
            Display::TableRowGroup | Display::TableHeaderGroup | Display::TableFooterGroup => {
                self.row_group(source, style, children)
            }
            Display::TableRow => self.row(source, style, children),
            Display::TableColumnGroup | Display::TableColumn => self.column_group(style, children),
            display if display.is_flex_or_grid() => self.items(source, style, children),
            _ if style.is_multi_column() => self.columns(source, style, children),
            _ => self.block_container(source, style, children),
        }
    }

    fn classify(&mut self, id: BoxId) -> Child {
        let LayoutBox { style, content, .. } = &self.tree.boxes[id.index()];
        self.has_spanners |= style.column_span() == ColumnSpan::All;
        if style.leaves_static_position() {
            self.note_positioned(id);
            return Child::Inline(InlineItem::Positioned(id));
        }
        match style.display() {
            _ if style.is_floating() => Child::Inline(InlineItem::Float(id)),
            Display::Block | Display::FlowRoot | Display::ListItem | Display::Table | Display::Flex | Display::Grid => {
                Child::Block(id)
            }
            // CSS Display 3 §2.4: a replaced element with an internal display is inline.
            display if display.is_inline_level() || matches!(content, Content::Replaced(_)) => {
                Child::Inline(InlineItem::Atomic(id))
            }
            _ => Child::TablePart(id),
        }
    }

    fn note_positioned(&mut self, id: BoxId) {
        let (style, paged) = (&self.tree.boxes[id.index()].style, &mut self.tree.paged);
        let (has_top, has_bottom) = (!style.top().is_auto(), !style.bottom().is_auto());
        paged.has_positioned = true;
        match (style.position(), self.containing) {
            (Position::Fixed, _) => paged.fixed.push(id),
            (Position::Absolute, Some(containing)) => {
                if has_top || has_bottom {
                    paged.anchored.entry(containing).or_default().push(id);
                }
                let has_percentage = [style.top(), style.bottom()].into_iter().any(LengthOrAuto::has_percentage)
                    || style.has_percent_height();
                if has_percentage || (has_top && has_bottom && style.height().is_auto()) {
                    paged.measured.insert(containing);
                }
            }
            // CSS Paged Media 3 §3: the initial containing block is the first page's area. Templates for WeasyPrint and
            // Prince count on its being the current page's, so after a forced break, and from the bottom, it is that.
            (Position::Absolute, None) if has_top && !self.has_broken => paged.on_first_page.push(id),
            _ => {}
        }
    }

    fn inline_box(&mut self, source: Source, style: Style, out: &mut Vec<Child>) {
        let id = self.push(source, style.clone(), Content::Blocks(Vec::new()));
        out.push(Child::Inline(InlineItem::Open { id, edge: true }));
        let start = out.len();
        self.children(source, &style, out);
        if out[start..].iter().any(|child| matches!(child, Child::TablePart(_))) {
            let children = out.split_off(start);
            out.extend(self.wrap_table_parts((source, &style), Display::InlineTable, children));
        }
        if style.display() == Display::Ruby {
            let children = out.split_off(start);
            self.pair_ruby((source, &style), children, out);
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
                    let id = self.anonymous((source, style), Display::Inline, |_, _, _| Content::Blocks(Vec::new()));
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
    fn children(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) -> Option<BoxId> {
        let (dom, node) = (self.sources.dom, source.node);
        let scope = self.counters.enter();
        let outer = self.containing;
        if *style.position() != Position::Static || style.has_transform() {
            self.containing = Some(source);
        }
        let marker = if style.display() == Display::ListItem { self.marker(source, style, out) } else { None };
        if source.pseudo.is_some() {
            self.generate(source, style, out);
        } else {
            if self.footnote == Some(node) {
                self.pseudo(node, Pseudo::FootnoteMarker, out);
            }
            let before = self.pseudo(node, Pseudo::Before, out);
            self.note_anchor(node, &before);
            let assigned_at = self.counters.snapshot_if(!style.string_set().is_empty());
            if let Some(text) = self.stand_in_text(node) {
                out.push(Child::Inline(InlineItem::Text(Text::Generated(text.into()))));
            } else {
                let shows_text = !dom.is_html(node, "details") || dom.attr(node, "open").is_some();
                for child in dom.children(node) {
                    match dom.text(child) {
                        Some(_) if !shows_text => {}
                        Some(text) => {
                            out.push(Child::Inline(InlineItem::Text(Text::Node(child, 0..text.len() as u32))))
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
        marker
    }

    /// Takes a footnote out of the flow and leaves its call there (CSS GCPM 3 §2).
    fn footnote(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        let outer = self.footnote.replace(source.node);
        self.pseudo(source.node, Pseudo::FootnoteCall, out);
        let mut children = Vec::new();
        self.children(source, style, &mut children);
        let style = restyled(style, |style| {
            style.set_float(Float::None);
            style.set_display(Display::Block);
        });
        let content = self.block_container(source, &style, children);
        let id = self.push(source, style, content);
        self.tree.paged.footnotes.insert(source.node, id);
        self.footnote = outer;
    }
}

pub(super) fn restyled(style: &Style, change: impl FnOnce(&mut ComputedStyle)) -> Style {
    let mut style = ComputedStyle::clone(style);
    change(&mut style);
    Arc::new(style)
}

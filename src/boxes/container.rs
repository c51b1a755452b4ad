//! Anonymous boxes in block, flex, grid and multi-column containers (CSS 2.1 §9.2.1.1).

use super::builder::{BoxBuilder, Child, restyled};
use super::{BoxContent, BoxId, InlineContent, InlineItem};
use crate::fragment::Source;
use crate::geom::Px;
use crate::style::{ComputedStyle, Display, Float, Position, Style};

pub fn is_white_space(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
}

/// Whether an inline box has a margin, border or padding at its start or at its end, which keeps a line from being
/// empty.
pub fn has_inline_edge(style: &ComputedStyle, at_start: bool) -> bool {
    let logical = style.logical(style.writing_mode());
    let base = Px::whole(100);
    let margin = logical.margin().map(|margin| margin.resolve(base).unwrap_or_default());
    let layers = [margin, logical.border(), logical.padding().map(|padding| padding.resolve(base))];
    let rtl = style.is_rtl();
    // Which end these fall at is not known until the box has a page.
    let mut spread_margins = style.spread_margins(false).into_iter().flatten();
    if !style.writing_mode().is_vertical() && spread_margins.any(|margin| margin.resolve(base) != Px::ZERO) {
        return true;
    }
    layers.into_iter().any(|sides| Px::ZERO != if at_start { sides.inline_start(rtl) } else { sides.inline_end(rtl) })
}

impl BoxBuilder<'_> {
    pub fn is_white_space(&self, child: &Child) -> bool {
        matches!(child, Child::Inline(InlineItem::Text(text)) if is_white_space(text.as_str(self.sources.dom)))
    }

    pub fn block_container(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let children = self.wrap_table_parts((source, style), Display::Table, children);
        let mut blocks = Vec::new();
        let mut run = Vec::with_capacity(children.len().min(16));
        let mut open: Vec<BoxId> = Vec::new();
        for child in children {
            match child {
                Child::Inline(item) => {
                    match item {
                        InlineItem::Open { id, .. } => open.push(id),
                        InlineItem::Close { .. } => drop(open.pop()),
                        _ => {}
                    }
                    run.push(item);
                }
                Child::Block(id) | Child::TablePart(id) => {
                    run.extend(open.iter().rev().map(|&id| InlineItem::Close { id, edge: false }));
                    self.flush((source, style), &mut run, &mut blocks);
                    blocks.push(open.iter().rev().fold(id, |block, &inline| self.carry_effects(inline, block)));
                    run.extend(open.iter().map(|&id| InlineItem::Open { id, edge: false }));
                }
            }
        }
        if blocks.is_empty() && self.needs_lines(style, &run) {
            run.shrink_to_fit();
            return self.inline_content(style, run, true);
        }
        self.flush((source, style), &mut run, &mut blocks);
        BoxContent::Blocks(blocks)
    }

    /// Ends a run of inline content among blocks.
    fn flush(&mut self, parent: (Source, &Style), run: &mut Vec<InlineItem>, blocks: &mut Vec<BoxId>) {
        if self.needs_lines(parent.1, run) {
            let starts_block = !blocks.iter().any(|&id| self.tree[id].style.is_in_flow());
            let items = std::mem::take(run);
            blocks.push(self.anonymous(parent, Display::Block, |builder, _, style| {
                builder.inline_content(style, items, starts_block)
            }));
        }
        blocks.extend(run.drain(..).filter_map(|item| match item {
            InlineItem::Float(id) | InlineItem::Positioned(id) => Some(id),
            _ => None,
        }));
    }

    /// Whether a run holds more than collapsible white space and boxes that can stand among blocks.
    fn needs_lines(&self, style: &Style, run: &[InlineItem]) -> bool {
        run.iter().any(|item| match item {
            InlineItem::Float(_) | InlineItem::Positioned(_) | InlineItem::Opportunity => false,
            InlineItem::Text(text) => makes_line(text.as_str(self.sources.dom), style),
            _ => true,
        })
    }

    pub fn inline_content(&self, style: &Style, items: Vec<InlineItem>, starts_block: bool) -> BoxContent {
        let mut styles = smallvec::SmallVec::<[&Style; 8]>::new();
        let is_empty = !items.iter().any(|item| match *item {
            InlineItem::Text(ref text) => makes_line(text.as_str(self.sources.dom), styles.last().unwrap_or(&style)),
            InlineItem::Open { id, edge } => {
                styles.push(&self.tree[id].style);
                matches!(self.tree[id].content, BoxContent::Annotated(_))
                    || edge && has_inline_edge(&self.tree[id].style, true)
            }
            InlineItem::Close { id, edge } => {
                styles.pop();
                edge && has_inline_edge(&self.tree[id].style, false)
            }
            InlineItem::Float(_) | InlineItem::Positioned(_) | InlineItem::Opportunity => false,
            _ => true,
        });
        BoxContent::Inline(Box::new(InlineContent { items, is_empty, starts_block, ..InlineContent::default() }))
    }

    /// A block inside an inline box is moved and faded with it.
    fn carry_effects(&mut self, inline: BoxId, block: BoxId) -> BoxId {
        let source = self.tree[inline].source;
        let from = self.tree[inline].style.clone();
        if *from.position() != Position::Relative && from.opacity() >= 1.0 {
            return block;
        }
        let style = restyled(&ComputedStyle::anonymous(&from, Display::Block), |style| {
            style.set_position(from.position().clone());
            style.set_top(from.top().clone());
            style.set_right(from.right().clone());
            style.set_bottom(from.bottom().clone());
            style.set_left(from.left().clone());
            style.set_z_index(from.z_index());
            style.set_opacity(from.opacity());
        });
        self.push(Source { anonymous: true, ..source }, style, BoxContent::Blocks(vec![block]))
    }

    /// Each run of text in a flex or grid container is an item, and no item floats (CSS Flexbox 1 §4).
    pub fn items(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let mut items = Vec::new();
        let mut run = Vec::new();
        for child in children.into_iter().map(Some).chain([None]) {
            let id = match child {
                // The anchor of a note stays with the text that calls it.
                Some(anchor @ Child::Inline(InlineItem::Positioned(id))) if self.tree[id].style.is_inserted() => {
                    run.push(anchor);
                    continue;
                }
                Some(Child::Block(id) | Child::TablePart(id) | Child::Inline(InlineItem::Positioned(id))) => Some(id),
                Some(Child::Inline(InlineItem::Float(id))) => {
                    self.tree[id].style = restyled(&self.tree[id].style, |style| style.set_float(Float::None));
                    Some(id)
                }
                Some(child) => {
                    run.push(child);
                    continue;
                }
                None => None,
            };
            let text = std::mem::take(&mut run);
            if !text.iter().all(|child| self.is_white_space(child)) {
                items.push(self.anonymous_block((source, style), Display::Block, text));
            }
            items.extend(id);
        }
        items.sort_by_key(|&id| if self.tree[id].style.is_in_flow() { self.tree[id].style.order() } else { 0 });
        BoxContent::Items(items)
    }

    pub fn anonymous_block(&mut self, parent: (Source, &Style), display: Display, children: Vec<Child>) -> BoxId {
        self.anonymous(parent, display, |builder, source, style| builder.block_container(source, style, children))
    }

    pub fn columns(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let flow = self.anonymous_block((source, style), Display::Block, children);
        self.tree.paged.has_columns = true;
        BoxContent::Columns(flow)
    }

    /// The box that shows the marker of the list item `id`. In a multi-column container that is the first column, or
    /// the spanning element that comes before any line.
    pub fn marker_holder(&self, id: BoxId) -> BoxId {
        let BoxContent::Columns(flow) = self.tree[id].content else { return id };
        let first = self.first_with_content(flow).map(|first| (first, &self.tree[first]));
        match first {
            Some((id, spanner)) if spanner.style.spans_columns() && spanner.marker.is_none() => id,
            _ => flow,
        }
    }

    /// The first box in the flow of `id` that holds more than other blocks, or the spanning element around that.
    fn first_with_content(&self, id: BoxId) -> Option<BoxId> {
        match &self.tree[id].content {
            _ if !self.tree[id].style.is_in_flow() => None,
            BoxContent::Blocks(children) => {
                let first = children.iter().find_map(|&child| self.first_with_content(child))?;
                Some(if self.tree[id].style.spans_columns() { id } else { first })
            }
            BoxContent::Inline(content) if content.is_empty => None,
            _ => Some(id),
        }
    }

    /// Takes the first legend that is in flow out of a fieldset's children (HTML §15.3.12).
    pub fn take_legend(&self, source: Source, children: &mut Vec<Child>) -> Option<BoxId> {
        let dom = self.sources.dom;
        if source.pseudo.is_some() || !dom.is_html(source.node, "fieldset") {
            return None;
        }
        let (index, legend) = children.iter().enumerate().find_map(|(index, child)| match *child {
            Child::Block(id) | Child::Inline(InlineItem::Atomic(id)) => {
                let own = self.tree[id].source;
                (own == Source::of(own.node) && dom.is_html(own.node, "legend")).then_some((index, id))
            }
            _ => None,
        })?;
        children.remove(index);
        Some(legend)
    }
}

fn makes_line(text: &str, style: &Style) -> bool {
    let white_space = style.white_space_collapse();
    if white_space.collapses_spaces() {
        !is_white_space(text) || (white_space.keeps_newlines() && text.contains('\n'))
    } else {
        !text.is_empty()
    }
}

//! Counting that layout has placed each piece of text exactly once.
//!
//! Each line box carries its [`Portion`] of its paragraph. Over all pages, the portions of a paragraph make a whole.

use crate::boxes::{BoxContent, BoxId, BoxSources, BoxTree, InlineContent, InlineItem};
use crate::diagnostic::{Error, Result};
use crate::fragment::{BoxKind, Fragment, Page, Portion};
use crate::style::{Display, Position, TextOverflow, Visibility};

pub struct TextTally<'a> {
    tree: &'a BoxTree,
    sources: BoxSources<'a>,
    /// For each box, the sum of its lines' portions.
    placed: Vec<u64>,
}

impl<'a> TextTally<'a> {
    pub fn new(tree: &'a BoxTree, sources: BoxSources<'a>) -> TextTally<'a> {
        TextTally { tree, sources, placed: vec![0; tree.box_count()] }
    }

    pub fn add(&mut self, page: &Page) {
        self.add_all(&page.children);
    }

    fn add_all(&mut self, fragments: &[Fragment]) {
        for fragment in fragments {
            match fragment {
                Fragment::Box(shown) if shown.repeated || shown.kind == BoxKind::Margin => {}
                Fragment::Box(fragment) => self.add_all(&fragment.children),
                Fragment::Line(line) => {
                    if let Some(sum) = self.placed.get_mut(line.portion.paragraph as usize) {
                        *sum = sum.wrapping_add(line.portion.share);
                    }
                    self.add_all(&line.children);
                }
                Fragment::Text(_) => {}
            }
        }
    }

    /// Fails if the pages lack some text, or hold it twice.
    pub fn check(&self) -> Result<()> {
        let is_whole = |(id, content)| self.is_whole(id, content);
        if self.tree.paragraphs().all(is_whole) {
            return Ok(());
        }
        let Some(id) = self.tree.root.and_then(|root| self.first_fault(root, false)) else {
            self.warn_of_hidden_insertions();
            return Ok(());
        };
        let dom = self.sources.dom;
        let source = self.tree[id].source;
        let fault = if self.placed[id.index()] > Portion::WHOLE { "placed twice" } else { "left out" };
        let message = format!(
            "some text of <{}> was {fault} by layout, so the document is refused; this is a fault in Reglet",
            source.selector(dom)
        );
        Err(Error::new("internal", dom.location(source.node), message))
    }

    /// An author may hide a call, but does not expect its note to go with it.
    fn warn_of_hidden_insertions(&self) {
        let is_left_out = |id: BoxId| self.first_fault(id, false).is_some_and(|text| self.placed[text.index()] == 0);
        let mut hidden: Vec<BoxId> = self.tree.paged.insertions.keys().copied().filter(|&id| is_left_out(id)).collect();
        hidden.sort_unstable();
        for id in hidden {
            let message = "this note or page float is not shown, because line-clamp, an ellipsis or a collapsed column \
                           hides its place in the text";
            self.sources.diagnostics.warn("overflow", self.sources.dom.location(self.tree[id].source.node), message);
        }
    }

    fn is_whole(&self, id: BoxId, content: &InlineContent) -> bool {
        let has_text = |item: &InlineItem| match item {
            InlineItem::Text(text) => !text.as_str(self.sources.dom).trim_start().is_empty(),
            _ => false,
        };
        match self.placed[id.index()] {
            Portion::WHOLE => true,
            0 => !content.items.iter().any(has_text),
            _ => false,
        }
    }

    /// The first paragraph in a box that should be whole and is not. `is_repeated` holds in a table's header or footer.
    fn first_fault(&self, id: BoxId, is_repeated: bool) -> Option<BoxId> {
        let block = &self.tree[id];
        let style = &self.tree[id].style;
        let is_shown_any_number_of_times = match style.position() {
            Position::Fixed | Position::Running(_) => true,
            Position::Absolute => is_repeated,
            _ => false,
        };
        if is_shown_any_number_of_times || style.line_clamp().is_some() || style.visibility() == Visibility::Collapse {
            return None;
        }
        let is_repeated =
            is_repeated || matches!(style.display(), Display::TableHeaderGroup | Display::TableFooterGroup);
        let among = |children: &[BoxId]| children.iter().find_map(|&child| self.first_fault(child, is_repeated));
        among(block.legend.as_slice()).or_else(|| match &block.content {
            BoxContent::Blocks(children) | BoxContent::Items(children) => among(children),
            BoxContent::Columns(flow) => among(&[*flow]),
            BoxContent::Math(math) => among(&math.children),
            BoxContent::Table(table) => {
                let is_collapsed = |id: &BoxId| self.tree[*id].style.visibility() == Visibility::Collapse;
                let hides_cells =
                    table.columns.iter().any(|column| column.id.iter().chain(&column.group).any(is_collapsed));
                let sections: Vec<_> = table.sections.iter().map(|section| section.id).collect();
                among(&table.captions).or_else(|| if hides_cells { None } else { among(&sections) })
            }
            BoxContent::Inline(content) if !self.is_whole(id, content) => Some(id),
            BoxContent::Inline(_) if self.has_ellipsis(id) => None,
            BoxContent::Inline(content) => content.items.iter().find_map(|item| match *item {
                InlineItem::Atomic(child) | InlineItem::Float(child) | InlineItem::Positioned(child) => among(&[child]),
                InlineItem::Open { id, .. } => among(&[id]),
                _ => None,
            }),
            BoxContent::Annotated(annotations) => annotations.iter().find_map(|annotation| among(&[annotation.id])),
            BoxContent::Replaced(_) | BoxContent::Rows(_) => None,
        })
    }

    /// An ellipsis takes the place of the boxes at a line's end.
    fn has_ellipsis(&self, id: BoxId) -> bool {
        let style = self.sources.styles.get(self.tree[id].source.node);
        [Some(&self.tree[id].style), style]
            .into_iter()
            .flatten()
            .any(|style| style.text_overflow() == TextOverflow::Ellipsis)
    }
}

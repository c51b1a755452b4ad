//! Boxes that leave the flow to be inserted elsewhere in a page or column: page floats (CSS Page Floats 3), footnotes
//! (CSS GCPM 3 §2) and sidenotes. Each leaves a mark where it stood, which is its anchor.

use super::builder::{BoxBuilder, Child};
use super::{BoxId, InlineItem};
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::style::{ColumnSpan, Float, FloatReference, LineGridSource, Pseudo, Style};

/// What a box is inserted in, from the innermost. Outside columns each of them is the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum InsertionArea {
    Column,
    /// All the columns that stand side by side.
    Row,
    Page,
}

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// Its place among all insertions, in document order.
    pub order: u32,
    pub reference: InsertionArea,
}

/// The state of the walk.
#[derive(Default)]
pub(super) struct Insertions {
    started: u32,
    /// How many notes and running elements are open. What is inserted from within one has its anchor beside that box's.
    holders: u32,
    held: Vec<BoxId>,
}

impl BoxBuilder<'_> {
    pub fn insertion(&mut self, source: Source, style: Style, out: &mut Vec<Child>) {
        let insertion = Insertion { order: self.insertions.started, reference: self.reference(source, &style) };
        self.insertions.started += 1;
        self.note_surroundings(source.node, insertion);
        let outer_footnote = self.footnote;
        let outer_containing = self.containing.take();
        let outer_fixed = self.containing_fixed.take();
        let before_call = out.len();
        if style.float() == Float::Footnote {
            self.footnote = Some(source);
            self.pseudo(source.node, Pseudo::FootnoteCall, out);
        }
        let holds = u32::from(!style.float().is_page_float());
        let mut own = Vec::new();
        self.insertions.holders += holds;
        self.principal(source, style, &mut own);
        self.insertions.holders -= holds;
        self.footnote = outer_footnote;
        self.containing = outer_containing;
        self.containing_fixed = outer_fixed;
        if let Some(Child::Inline(InlineItem::Positioned(id))) = own.pop() {
            self.tree.paged.insertions.insert(id, insertion);
            self.insertions.held.push(id);
        }
        // The anchor goes inside the call, so that no line can break between them.
        let has_call = out.len() > before_call;
        let end_of_call = out.pop_if(|last| has_call && matches!(last, Child::Inline(InlineItem::Close { .. })));
        self.release_anchors(out);
        out.extend(end_of_call);
    }

    /// Its notes are set once, on the page that it stands on, however many margins show it.
    pub fn running_element(&mut self, source: Source, style: Style, out: &mut Vec<Child>) {
        self.insertions.holders += 1;
        self.principal(source, style, out);
        self.insertions.holders -= 1;
        self.release_anchors(out);
    }

    fn release_anchors(&mut self, out: &mut Vec<Child>) {
        if self.insertions.holders == 0 {
            out.extend(self.insertions.held.drain(..).map(|id| Child::Inline(InlineItem::Positioned(id))));
        }
    }

    fn reference(&self, source: Source, style: &Style) -> InsertionArea {
        let float = style.float();
        let in_columns = self.styles_around(source.node).any(|(_, style)| style.is_multi_column());
        match (style.float_reference(), style.column_span()) {
            _ if float.is_sidenote() || !in_columns => InsertionArea::Page,
            (FloatReference::Page, _) => InsertionArea::Page,
            (FloatReference::Inline, _) if float == Float::Footnote => InsertionArea::Page,
            (_, ColumnSpan::None) => InsertionArea::Column,
            _ => InsertionArea::Row,
        }
    }

    fn styles_around(&self, node: NodeId) -> impl Iterator<Item = (NodeId, &Style)> {
        self.sources.dom.ancestors(node).filter_map(|node| Some((node, self.sources.styles.get(node)?)))
    }

    fn note_surroundings(&mut self, node: NodeId, insertion: Insertion) {
        let is_in_positioned = self.styles_around(node).any(|(_, style)| style.position().is_absolute_or_fixed());
        self.tree.paged.has_positioned_insertions |= is_in_positioned;
        self.tree.paged.references.insert(insertion.reference);
        if insertion.order == 0 {
            let grid = self.styles_around(node).skip(1).find(|(_, style)| style.line_grid() == LineGridSource::Create);
            self.tree.paged.insertion_grid = grid.map(|(node, style)| (Source::of(node), style.clone()));
        }
    }

    /// Warns of the values that are read, and that hold only for some floats.
    pub fn warn_of_unsupported_floating(&self, node: NodeId, style: &Style) {
        let warn = |message: &str| {
            self.sources.diagnostics.warn("unsupported-value", self.sources.dom.location(node), message);
        };
        if style.is_floating() && style.float_reference() == FloatReference::Page {
            warn("`float-reference: page` holds for `top` and `bottom` only, so this box floats beside its line");
        }
        let ColumnSpan::Count(span) = style.column_span() else { return };
        let Some((_, container)) = self.styles_around(node).skip(1).find(|(_, style)| style.is_multi_column()) else {
            return;
        };
        if !style.is_inserted() {
            warn("a number in `column-span` holds for page floats only, so it is ignored; use `all`");
        } else if container.column_count().is_none_or(|count| count > span) {
            warn("a page float spans one column or all, so this one spans all");
        }
    }
}

//! The box tree (CSS 2.1 §9.2): elements, anonymous boxes and generated content, in one arena.

mod buffer;
mod builder;
mod container;
mod controls;
mod counters;
mod first;
mod generated;
mod insertion;
mod marker;
mod math;
mod paged;
mod references;
mod replaced;
mod ruby;
mod source_set;
mod table;

use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use builder::{BoxSources, Silhouettes, build, build_foreign_object, build_margin_box};
pub use container::has_inline_edge;
pub use controls::{Control, option_label, selected_options, toggle_image};
pub use generated::{Assignment, FOOTNOTE, PAGE, PageText};
pub use insertion::{Insertion, InsertionArea};
pub use math::{Adjustment, Math, MathOperator, MathSchema, Padding, Scripts, StretchAxis, Strikes, UnderOver};
pub use references::ReferencedElement;
pub use replaced::Replaced;
pub use ruby::RubyAnnotation;
pub use table::{Section, Table, TableCell, TableColumn};

use crate::dom::{Dom, NodeId};
use crate::fragment::Source;
use crate::style::{BreakBetween, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoxId(pub u32);

impl BoxId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub struct BoxTree {
    boxes: Vec<LayoutBox>,
    /// None if the root element has `display: none`.
    pub root: Option<BoxId>,
    pub paged: PagedContent,
}

/// What pagination has to look out for.
#[derive(Debug, Default)]
pub struct PagedContent {
    pub has_columns: bool,
    /// Whether any box leaves a static position behind.
    pub has_positioned: bool,
    /// Whether any box has a background image or a mask.
    pub has_images: bool,
    /// Whether any transform leaves the plane of the page.
    pub has_depth: bool,
    /// Boxes whose containing block is every page.
    pub fixed: Vec<BoxId>,
    /// The absolutely positioned boxes that have a `top` or a `bottom`, by the element whose containing block they are
    /// in.
    pub anchored: FxHashMap<Source, Vec<BoxId>>,
    /// The elements that are the containing block of an absolutely positioned or fixed box.
    pub containing_blocks: FxHashSet<Source>,
    /// The containing blocks whose whole height some box needs, however many pages they span.
    pub measured: FxHashSet<Source>,
    /// The boxes that are placed from the top of the first page, wherever their static positions are.
    pub on_first_page: Vec<BoxId>,
    /// Page floats, footnotes and sidenotes.
    pub insertions: FxHashMap<BoxId, Insertion>,
    /// What they are placed in.
    pub references: FxHashSet<InsertionArea>,
    /// Whether any of them stands in an absolutely positioned box.
    pub has_positioned_insertions: bool,
    /// The element that makes the line grid of the first of them, unless the root does.
    pub insertion_grid: Option<(Source, Style)>,
    /// Whether any box has `line-snap`.
    pub snaps_lines: bool,
    /// Whether any bookmark's label shows a page number.
    pub numbers_bookmarks: bool,
    /// What each element sets for page margins to show.
    pub assignments: FxHashMap<NodeId, Vec<(Arc<str>, Assignment)>>,
    /// Whether any box shows a named string.
    pub shows_strings: bool,
    /// What references can quote of each element that has an id.
    pub anchors: FxHashMap<NodeId, ReferencedElement>,
    /// Elements that renumber the pages from the one that they start on.
    pub page_resets: FxHashMap<NodeId, i32>,
    /// Elements whose page number some text shows.
    pub targets: FxHashSet<NodeId>,
    /// Whether some text shows the number of pages.
    pub counts_pages: bool,
    /// The values of `page`. The first is the unnamed page.
    pub names: Vec<Option<Arc<str>>>,
}

#[derive(Debug)]
pub struct LayoutBox {
    pub source: Source,
    pub style: Style,
    pub content: BoxContent,
    pub breaks: Breaks,
    /// HTML §15.5: a form control keeps its own width even as a block.
    pub is_form_control: bool,
    /// A list item's outside marker.
    pub marker: Option<BoxId>,
    /// A fieldset's legend, which is no part of its content.
    pub legend: Option<BoxId>,
}

/// What a box asks of the page breaks around it, with what its first and last children ask (CSS Break 3 §3.1.1).
#[derive(Clone, Copy, Debug)]
pub struct Breaks {
    pub before: BreakBetween,
    pub after: BreakBetween,
    /// Indices into [`PagedContent::names`].
    pub first_page: u16,
    pub last_page: u16,
    /// Whether it names its page itself, and so starts a page group after a forced break (CSS GCPM 3 §3.1).
    pub starts_group: bool,
    /// Whether it may start on a page of another name than its own.
    pub joins_any_page: bool,
}

#[derive(Debug)]
pub enum BoxContent {
    /// Block-level boxes. An inline box, a table track and an empty block have none.
    Blocks(Vec<BoxId>),
    Inline(Box<InlineContent>),
    Replaced(Box<Replaced>),
    Table(Box<Table>),
    /// Flex or grid items, in order-modified document order.
    Items(Vec<BoxId>),
    /// The anonymous block that flows through a multi-column container's columns.
    Columns(BoxId),
    Math(Box<Math>),
    /// An Emacs buffer.
    Rows(Box<crate::emacs::BufferRows>),
    /// The annotations of a ruby base, innermost first. It is an inline box, so its own content is in its paragraph.
    Annotated(Vec<RubyAnnotation>),
}

/// An inline formatting context, flattened in logical order.
#[derive(Debug, Default)]
pub struct InlineContent {
    pub items: Vec<InlineItem>,
    /// Whether it holds nothing that makes a line box (CSS 2.1 §9.4.2).
    pub is_empty: bool,
    /// Whether its first line is the first formatted line of its block, which `text-indent` applies to.
    pub starts_block: bool,
    /// Whether `text-box-trim` applies to its first line, and to its last.
    pub trims_start: bool,
    pub trims_end: bool,
    /// The styles that its container and inline boxes have on a `::first-line`.
    pub first_line: Vec<(BoxId, Style)>,
}

#[derive(Clone, Debug)]
pub enum InlineItem {
    Text(BoxText),
    /// Text that depends on pagination.
    PageText(Box<PageText>),
    Leader(Arc<str>),
    /// The start of an inline box. It has no `edge` where a block inside the box split it (§9.2.1.1).
    Open {
        id: BoxId,
        edge: bool,
    },
    Close {
        id: BoxId,
        edge: bool,
    },
    Atomic(BoxId),
    Float(BoxId),
    /// An absolutely positioned box or a running element.
    Positioned(BoxId),
    /// `<br>`.
    Break(BoxId),
    /// `<wbr>`.
    Opportunity,
}

/// Text before white space is processed.
#[derive(Clone, Debug)]
pub enum BoxText {
    Node(NodeId, Range<u32>),
    Generated(Arc<str>),
}

impl BoxText {
    pub fn as_str<'a>(&'a self, dom: &'a Dom) -> &'a str {
        match self {
            BoxText::Node(node, range) => {
                dom.text(*node).and_then(|text| text.get(range.start as usize..range.end as usize)).unwrap_or("")
            }
            BoxText::Generated(text) => text,
        }
    }
}

impl BoxTree {
    pub fn box_count(&self) -> usize {
        self.boxes.len()
    }

    /// The boxes that hold inline content.
    pub fn paragraphs(&self) -> impl Iterator<Item = (BoxId, &InlineContent)> {
        (0..).zip(&self.boxes).filter_map(|(index, block)| match &block.content {
            BoxContent::Inline(content) => Some((BoxId(index), &**content)),
            _ => None,
        })
    }
}

impl Index<BoxId> for BoxTree {
    type Output = LayoutBox;
    fn index(&self, id: BoxId) -> &LayoutBox {
        &self.boxes[id.index()]
    }
}

impl IndexMut<BoxId> for BoxTree {
    fn index_mut(&mut self, id: BoxId) -> &mut LayoutBox {
        &mut self.boxes[id.index()]
    }
}

//! Laid-out pages: what painting, annotation, explanation and comparison read.
//!
//! A page is a tree in document order. Every position is relative to the top left corner of the parent fragment
//! (its border box, or its line box), and includes relative positioning but no transforms.

mod allocation;
mod axes;
mod backdrop;
mod line;
mod logical;
mod row;
mod situated;
mod sizing;
mod source;
mod transform;

use std::sync::Arc;

pub use allocation::{
    Allocation, Contribution, ContributionKind, GridLines, GridPart, GridRecord, Reason, Steps, TrackList, TrackRecord,
};
pub use axes::{Axes, Logical, Physical};
pub use backdrop::Backdrop;
pub use line::{InlineKind, InlineRecord, Inserted, LineFragment, Portion, TextFragment};
pub use logical::{LogicalBox, LogicalFragment, LogicalLine, LogicalText};
pub use row::{RowRecord, WrittenValue};
pub use situated::{SituatedBox, SituatedLine};
pub use sizing::{AxisSizing, Clamp, Sizing, SizingRule};
pub use source::Source;
pub use transform::transform_matrix;

use crate::dom::NodeId;
use crate::geom::{FlowDirection, LogicalSides, Point, Px, Rect, Sides, Size, WritingMode};
use crate::image::Image;
use crate::style::{BorderStyle, Color, MarginBox, Overflow, Style};

#[derive(Clone, Debug)]
pub struct Page {
    /// The page box, without bleed.
    pub size: Size,
    /// The page context's style: its background, border, `marks` and `bleed`.
    pub style: Style,
    pub margin: Sides<Px>,
    /// The page area.
    pub area: Rect,
    /// The principal writing mode and direction (CSS Writing Modes 4 §8).
    pub flow: FlowDirection,
    /// The element whose background covers the canvas (CSS 2.1 §14.2). Its own boxes paint none.
    pub canvas: Option<(NodeId, Style)>,
    /// The root element's fragment, then page floats and notes, what continues from earlier pages, fixed boxes and
    /// margin boxes.
    pub children: Vec<Fragment>,
    /// None if the page's number is its place in the document, in decimal.
    pub label: Option<PageLabel>,
}

/// The value of the page counter, and how the page writes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PageLabel {
    pub number: i32,
    pub numbering: Numbering,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numbering {
    Decimal,
    LowerRoman,
    UpperRoman,
    /// Any other style, written out.
    Text(String),
}

#[derive(Clone, Debug)]
pub enum Fragment<A: Axes = Physical> {
    Box(Box<BoxFragment<A>>),
    Line(Box<LineFragment<A>>),
    Text(TextFragment<A>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoxKind {
    /// A block container, or a flex or grid container. Its style says whether it floats or is positioned; as the
    /// child of a line or of an inline box it is atomic.
    Block,
    /// One line's part of a non-replaced inline box.
    Inline,
    Replaced,
    /// Holds a table and its captions (CSS 2.1 §17.4). It has the table's style, for positioning, opacity and
    /// transforms, and paints nothing itself. Those properties do not apply again to the `Table` inside.
    TableWrapper,
    Table,
    /// A column group, column, row group or row. Its background shows through [`Extra::Cell`]; only its outline and
    /// shadows are its own to paint.
    TableTrack,
    TableCell,
    /// A column box of a multi-column container.
    Column,
    /// A fieldset's legend. It is the first child, and stands in the block-start border, which has grown to hold it.
    Legend,
    /// A page margin box, whose content is no part of the document's flow.
    Margin,
}

#[derive(Clone, Debug)]
pub struct BoxFragment<A: Axes = Physical> {
    pub source: Source,
    pub style: Style,
    pub kind: BoxKind,
    /// The writing mode that its children were placed in.
    pub mode: WritingMode,
    /// The border box.
    pub rect: A::Rect,
    /// Used widths: zero on a side where the box is cut open.
    pub border: A::Sides<Px>,
    pub padding: A::Sides<Px>,
    pub margin: A::Sides<Px>,
    /// The sides where the box is cut open, as it continues on another line, column or page.
    pub cut: A::Sides<bool>,
    /// The sides where it continues in another column or page, but `box-decoration-break: clone` closes it.
    pub cloned: A::Sides<bool>,
    /// Set if it is cut, and has images that run on through its other fragments.
    pub slice: Option<Box<Slice>>,
    /// Whether this is a second showing: a table's header or footer, or a fixed box on a later page.
    pub repeated: bool,
    /// Whether it is a flex or grid item, which paints as an inline-block does and heeds `z-index`.
    pub is_item: bool,
    pub sizing: Sizing,
    pub extra: Extra<A>,
    pub children: Vec<Fragment<A>>,
}

/// What only some boxes have. Rectangles are relative to the box's border box.
#[derive(Clone, Debug, Default)]
pub enum Extra<A: Axes = Physical> {
    #[default]
    None,
    /// A replaced element's image and where it goes after `object-fit`. It is clipped to the content box.
    Image(Arc<Image>, Rect),
    /// The tracks whose backgrounds show in a cell, bottom first, each with its positioning area (CSS 2.1 §17.5.1).
    /// A `hidden` cell paints neither those nor its own background and borders (`empty-cells`).
    Cell {
        backgrounds: Vec<(Style, A::Rect)>,
        hidden: bool,
    },
    /// The borders of a table in the collapsing model, weakest first. They are painted over its cells' backgrounds.
    /// Neither the table nor its cells paint borders of their own then.
    CollapsedBorders(Vec<Stroke<A>>),
    Column(Box<ColumnPlace>),
    /// Which of its page's margin boxes it is.
    Margin(MarginBox),
    /// The rules between columns. They are painted just above the box's borders.
    Rules(Vec<Stroke<A>>),
    /// The bars and strikes of a part of a formula, in its colour.
    Segments(Vec<Segment>),
    /// Marks the static position of an absolutely positioned box, by its index in the box tree, until its containing
    /// block has a size. None is left in a finished page.
    StaticPosition(u32),
}

/// A straight line with square ends, by its middle.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: Point,
    pub to: Point,
    pub thickness: Px,
}

/// Where a fragment lies in its box, along the axis that the box is broken in.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub before: Px,
    pub whole: Px,
}

/// Where a column stands in its row, and where the next one would.
#[derive(Clone, Copy, Debug)]
pub struct ColumnPlace {
    pub index: usize,
    /// How many columns the container has room for.
    pub count: usize,
    /// From this column to the next, in the inline axis.
    pub pitch: Px,
    /// The block size that it could have filled. None if nothing limited it.
    pub capacity: Option<Px>,
    /// Whether a new row follows the last column, in the next page or outer column.
    pub wraps: bool,
}

/// A straight border that belongs to no one box.
#[derive(Clone, Debug)]
pub struct Stroke<A: Axes = Physical> {
    pub rect: A::Rect,
    /// Whether it runs along the x axis, or in layout along the inline axis.
    pub along_first_axis: bool,
    pub style: BorderStyle,
    pub color: Color,
}

impl<A: Axes> BoxFragment<A> {
    /// A fragment of no size, with nothing in it.
    pub fn new(source: Source, style: Style, kind: BoxKind, mode: WritingMode) -> Box<Self> {
        Box::new(BoxFragment {
            source,
            style,
            kind,
            mode,
            rect: Default::default(),
            border: Default::default(),
            padding: Default::default(),
            margin: Default::default(),
            cut: Default::default(),
            cloned: Default::default(),
            slice: None,
            repeated: false,
            is_item: false,
            sizing: Sizing::default(),
            extra: Extra::None,
            children: Vec::new(),
        })
    }
}

impl BoxFragment {
    /// Whether it is the box that a selector for its element means.
    pub fn is_principal(&self) -> bool {
        let is_part = matches!(self.kind, BoxKind::TableWrapper | BoxKind::Column | BoxKind::Margin);
        !self.source.anonymous && self.source.pseudo.is_none() && !is_part
    }

    /// How far the rest of its box would reach past each of its sides, if it has a slice.
    pub fn rest_of_box(&self) -> Option<Sides<Px>> {
        let Slice { before, whole } = **self.slice.as_ref()?;
        let mode = self.sizing.mode;
        let size = mode.logical_size(self.rect.size());
        let none = LogicalSides::default();
        Some(mode.physical_sides(match self.kind {
            BoxKind::Inline if self.style.is_rtl() => {
                LogicalSides { line_right: before, line_left: whole - before - size.inline, ..none }
            }
            BoxKind::Inline => LogicalSides { line_left: before, line_right: whole - before - size.inline, ..none },
            _ => LogicalSides { block_start: before, block_end: whole - before - size.block, ..none },
        }))
    }

    pub fn clips_overflow(&self) -> bool {
        use BoxKind::{Block, Legend, Margin, Table, TableCell};
        (self.style.overflow_x() != Overflow::Visible || self.style.overflow_y() != Overflow::Visible)
            && matches!(self.kind, Block | Legend | Table | TableCell | Margin)
    }

    /// The region of `clip` (CSS 2.1 §11.1.2), relative to the border box.
    pub fn clip_region(&self) -> Option<Rect> {
        let (Some(clip), true) = (self.style.clip(), self.style.position().is_absolute_or_fixed()) else { return None };
        let (right, bottom) = (clip.right.unwrap_or(self.rect.width), clip.bottom.unwrap_or(self.rect.height));
        Some(Rect::from_edges(clip.left.unwrap_or_default(), clip.top.unwrap_or_default(), right, bottom))
    }

    pub fn legend(&self) -> Option<&BoxFragment> {
        match self.children.first()? {
            Fragment::Box(first) if first.kind == BoxKind::Legend => Some(first),
            _ => None,
        }
    }

    /// Where it is cut open, in the terms of the flow that it is in.
    pub fn logical_cut(&self) -> LogicalSides<bool> {
        self.sizing.mode.logical_sides(self.cut)
    }

    /// The sides where it has another fragment, whether it is cut open there or not.
    pub fn continued_sides(&self) -> Sides<bool> {
        let (cut, cloned) = (self.cut, self.cloned);
        Sides {
            top: cut.top || cloned.top,
            right: cut.right || cloned.right,
            bottom: cut.bottom || cloned.bottom,
            left: cut.left || cloned.left,
        }
    }

    /// The same, in the terms of the flow that it is in.
    pub fn logical_continued(&self) -> LogicalSides<bool> {
        self.sizing.mode.logical_sides(self.continued_sides())
    }

    /// The padding box, relative to the border box.
    pub fn padding_box(&self) -> Rect {
        Rect::at(Point::ZERO, self.rect.size()).inset(self.border)
    }

    /// The content box, relative to the border box.
    pub fn content_box(&self) -> Rect {
        self.padding_box().inset(self.padding)
    }
}

impl Fragment {
    pub fn origin(&self) -> Point {
        match self {
            Fragment::Box(fragment) => fragment.rect.origin(),
            Fragment::Line(line) => line.rect.origin(),
            Fragment::Text(text) => text.origin,
        }
    }

    pub fn children(&self) -> &[Fragment] {
        match self {
            Fragment::Box(fragment) => &fragment.children,
            Fragment::Line(line) => &line.children,
            Fragment::Text(_) => &[],
        }
    }

    /// Visits this fragment and all inside it, parents first, each with the position of its own origin.
    pub fn walk<'a>(&'a self, parent: Point, visit: &mut impl FnMut(&'a Fragment, Point)) {
        let origin = parent + self.origin();
        visit(self, origin);
        self.children().iter().for_each(|child| child.walk(origin, visit));
    }
}

impl Page {
    /// How far the baseline of a line at `origin` lies from the page area's block-start edge.
    pub fn baseline_depth(&self, line: &LineFragment, origin: Point) -> Px {
        let baseline = line.axes(origin).point(Point::new(Px::ZERO, line.baseline));
        self.flow.mode.logical_point(baseline - self.area.origin(), self.area.size()).block
    }
    /// Visits every fragment, parents first, each with the position of its origin on the page.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Fragment, Point)) {
        self.children.iter().for_each(|child| child.walk(Point::ZERO, &mut visit));
    }
}

//! What a position across the page is counted from. The writer picks what is least likely to change with it; the reader
//! follows the marks and needs no styles.

use std::ops::Range;

use crate::check::snapshot::{NamedStyle, PageRect};
use crate::css::LonghandId;
use crate::geom::Px;

/// Of one table. Further extents are written out each time.
const MOST_COLUMNS: usize = 256;

/// The part of a box or a line whose distance from the same part of the box around it is given.
#[derive(Clone, Copy)]
pub enum AlignedPart {
    Left,
    Centre,
    Right,
}

impl AlignedPart {
    pub const ALL: [AlignedPart; 3] = [AlignedPart::Left, AlignedPart::Centre, AlignedPart::Right];

    pub fn mark(self) -> &'static str {
        ["l", "c", "r"][self as usize]
    }

    pub fn offset(self, span: Range<Px>, within: &PageRect) -> Px {
        let left = span.start - within.x;
        let right = within.x + within.width - span.end;
        match self {
            AlignedPart::Left => left,
            AlignedPart::Centre => (left - right) / 2,
            AlignedPart::Right => right,
        }
    }

    /// Where something of this `width` starts.
    pub fn start(self, offset: Px, width: Px, within: &PageRect) -> Px {
        match self {
            AlignedPart::Left => within.x + offset,
            AlignedPart::Centre => within.x + (within.width - width) / 2 + offset,
            AlignedPart::Right => within.x + within.width - width - offset,
        }
    }
}

/// What a style says of how its box and the box's content follow the boxes around them.
#[derive(Clone, Copy)]
pub struct Placing {
    /// `None` for a box in a line, which goes with its parent's text.
    pub anchor: Option<AlignedPart>,
    pub text_anchor: AlignedPart,
    /// Whether its width follows its parent's.
    pub fills: bool,
    pub is_cell: bool,
    pub is_table: bool,
    pub is_grid: bool,
    pub is_flex: bool,
}

impl Placing {
    pub fn of(style: &NamedStyle) -> Placing {
        let display = style.display();
        let is_rtl = style.get(LonghandId::Direction).is_some();
        let text_anchor = match style.get(LonghandId::TextAlign).unwrap_or("start") {
            align if align.ends_with("center") => AlignedPart::Centre,
            align if align.ends_with("right") => AlignedPart::Right,
            align if align.ends_with("left") => AlignedPart::Left,
            align if (align == "end") != is_rtl => AlignedPart::Right,
            _ => AlignedPart::Left,
        };
        let anchor = match style.get(LonghandId::Float) {
            Some("right") => Some(AlignedPart::Right),
            None if display.starts_with("inline") => None,
            _ => Some(AlignedPart::Left),
        };
        let has_own_width = match style.get(LonghandId::Width) {
            Some(width) => width != "100%",
            None => display == "table",
        };
        Placing {
            anchor,
            text_anchor,
            fills: anchor.is_some() && !has_own_width && !style.is_out_of_flow(),
            is_cell: display == "table-cell",
            is_table: display.ends_with("table"),
            is_grid: display.ends_with("grid"),
            is_flex: display.ends_with("flex"),
        }
    }
}

/// For each depth, the table or grid whose cells were written last, and the x and width of its columns.
#[derive(Default)]
pub struct WrittenColumns(Vec<(usize, Vec<(Px, Px)>)>);

/// Counted from 1.
pub enum ColumnNumber {
    Known(usize),
    New(usize),
}

impl WrittenColumns {
    /// The column that has this extent. If there is none, it is added.
    pub fn find_or_add(&mut self, table: usize, depth: usize, frame: &PageRect) -> ColumnNumber {
        self.0.resize_with(self.0.len().max(depth + 1), Default::default);
        let (owner, extents) = &mut self.0[depth];
        if std::mem::replace(owner, table) != table {
            extents.clear();
        }
        if let Some(index) = extents.iter().position(|&extent| extent == (frame.x, frame.width)) {
            return ColumnNumber::Known(index + 1);
        }
        extents.truncate(MOST_COLUMNS);
        extents.push((frame.x, frame.width));
        ColumnNumber::New(extents.len())
    }
}

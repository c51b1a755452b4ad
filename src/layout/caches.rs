//! Layout's caches. Without it, nested boxes that each try twice would take exponential time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::block::FloatArea;
use super::frame::Frame;
use super::inline::Paragraphs;
use super::intrinsic::ContentSizes;
use super::measuring::Measured;
use super::{grid, items, table};
use crate::boxes::BoxId;
use crate::geom::{LogicalSides, LogicalSize, Px, WritingMode};
use crate::style::Style;
use crate::text::{FontRun, Glyph};

#[derive(Default)]
pub struct LayoutCaches<'a> {
    pub content_sizes: BoxCache<ContentSizes>,
    pub measurements: BoxCache<Measured>,
    /// The first baselines of the boxes that snap to a line grid as a whole.
    pub first_lines: BoxCache<Option<Px>>,
    pub plans: BoxCache<Rc<items::Plan>>,
    pub row_plans: BoxCache<Rc<table::RowPlan>>,
    pub float_areas: FxHashMap<FloatBox, Option<Rc<FloatArea>>>,
    /// These depend on no constraint.
    pub grids: FxHashMap<BoxId, Rc<table::TableGrid>>,
    pub paragraphs: Paragraphs<'a>,
    /// The style that a hyphen was last measured in, and its advance.
    pub hyphen: Option<(Style, Px)>,
    /// Room for text that is shaped only to be measured.
    pub shaped: (Vec<Glyph>, Vec<FontRun>),
}

/// All that a float's shape depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct FloatBox {
    pub id: BoxId,
    /// Of its border box.
    pub size: LogicalSize,
    pub margin: LogicalSides<Px>,
    pub padding: LogicalSides<Px>,
}

pub type BoxCache<T> = FxHashMap<(BoxId, Constraints), T>;

/// All of a frame that the layout of its box's contents depends on.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Constraints {
    mode: WritingMode,
    inline_size: Px,
    block_size: Option<Px>,
    min_block_size: Px,
    max_block_size: Px,
    percent_base: Option<Px>,
    orthogonal_limit: Px,
    block_start_edge: Px,
    block_end_edge: Px,
    subgrid: Option<Rc<grid::Inherited>>,
}

impl Constraints {
    pub fn of(frame: &Frame) -> Constraints {
        Constraints {
            inline_size: frame.inline_size,
            block_start_edge: frame.edges().block_start,
            block_end_edge: frame.edges().block_end,
            ..Constraints::intrinsic(frame)
        }
    }

    /// The part that min-content and max-content sizes depend on.
    pub fn intrinsic(frame: &Frame) -> Constraints {
        Constraints {
            mode: frame.mode,
            block_size: frame.block_size,
            min_block_size: frame.min_block_size,
            max_block_size: frame.max_block_size,
            percent_base: frame.percent_base,
            subgrid: frame.subgrid.clone(),
            orthogonal_limit: frame.orthogonal_limit,
            ..Constraints::default()
        }
    }
}

//! Where the items of a flex or grid container go if nothing breaks it.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::boxes::BoxId;
use crate::fragment::GridRecord;
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::layout::frame::Frame;

/// Positions count from the corner of the container's content box.
pub struct Plan {
    /// In order-modified document order.
    pub items: Vec<PlannedItem>,
    /// Sequences of bands that break side by side. Only a flex column that wraps has more than one.
    pub lanes: Vec<Vec<ItemBand>>,
    /// The container's automatic block size.
    pub content_block_size: Px,
    pub first_baseline: Option<BaselineSource>,
    pub last_baseline: Option<BaselineSource>,
    pub grid: Option<Arc<GridRecord>>,
}

pub struct PlannedItem {
    pub id: BoxId,
    pub frame: Frame,
    /// Its border box.
    pub rect: LogicalRect,
    pub relative_offset: LogicalPoint,
    /// Whether it is stretched to the end of its last band, and so grows when a break makes that longer.
    pub fills_band: bool,
}

/// What a break may come before and after: a grid row, a line of a flex row, or an item of a flex column.
pub struct ItemBand {
    /// In the block axis.
    pub span: Range<Px>,
    /// The items that start in it.
    pub members: SmallVec<[Member; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    /// An index into [`Plan::items`].
    pub item: usize,
    /// How many bands it spans.
    pub bands: usize,
}

/// What gives a container one of its baselines.
#[derive(Clone, Copy)]
pub enum BaselineSource {
    /// Items that are aligned by their baselines, at this position.
    Shared(Px),
    Item(usize),
}

impl Plan {
    /// Whether both have the same items in the same bands.
    pub fn wraps_as(&self, other: &Plan) -> bool {
        let same_bands = |(own, others): (&Vec<ItemBand>, &Vec<ItemBand>)| {
            own.iter().map(|band| &band.members).eq(others.iter().map(|band| &band.members))
        };
        self.lanes.len() == other.lanes.len() && self.lanes.iter().zip(&other.lanes).all(same_bands)
    }
}

impl ItemBand {
    /// A band whose items start and end in it.
    pub fn holding(span: Range<Px>, items: Range<usize>) -> ItemBand {
        ItemBand { span, members: items.map(|item| Member { item, bands: 1 }).collect() }
    }
}

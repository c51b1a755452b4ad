//! The columns of a page, for positioned boxes whose containing block lies in them (CSS Break 3 §5.3).
//!
//! Such a box is positioned in the container's flow, as if all its columns were one. It is then broken over them, and
//! over further columns if it reaches past the last.

use rustc_hash::FxHashMap;

use super::inline_containing_block;
use crate::fragment::{BoxFragment, BoxKind, ColumnPlace, Extra, Fragment, Source};
use crate::geom::{LogicalPoint, LogicalRect, Point, Px, Rect, Size, WritingMode};
use crate::layout::columns::MOST_COLUMNS;
use crate::layout::frame::ContainingBlock;

/// One column of one container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnId {
    container: Source,
    index: usize,
}

/// Where a fragment is among columns.
#[derive(Clone, Copy, Default)]
pub struct InColumn {
    pub column: Option<ColumnId>,
    /// What relative positioning has moved it by since that column. That comes after breaking.
    pub shift: Point,
}

#[derive(Clone, Copy)]
struct HostColumn {
    /// On the page, in the container's terms.
    rect: LogicalRect,
    /// Where it starts in the flow.
    start: Px,
    place: ColumnPlace,
    around: InColumn,
}

struct HostContainer {
    mode: WritingMode,
    columns: Vec<HostColumn>,
}

/// A fragment of a containing block.
#[derive(Clone, Copy)]
pub struct HostFragment {
    pub source: Source,
    /// Of its border box, on the page.
    pub origin: Point,
    column: ColumnId,
}

/// A containing block in the flow of its columns.
#[derive(Clone, Copy)]
pub struct FlowBlock {
    pub mode: WritingMode,
    pub rect: LogicalRect,
    pub shift: Point,
    container: Source,
    /// For an inline box, its first padding box.
    first: LogicalRect,
    /// Whether it starts on this page, and whether it ends on it.
    starts: bool,
    ends: bool,
}

/// A column, and how much of the flow it takes.
pub struct ColumnSlot {
    pub id: ColumnId,
    pub start: Px,
    /// None if no column can follow it.
    pub end: Option<Px>,
}

#[derive(Default)]
pub struct ColumnMap {
    containers: FxHashMap<Source, HostContainer>,
    blocks: FxHashMap<Source, FlowBlock>,
    /// By the element, whose anonymous boxes count too.
    hosts: FxHashMap<Source, Vec<HostFragment>>,
}

fn element(source: Source) -> Source {
    Source { anonymous: false, ..source }
}

impl HostContainer {
    fn in_flow(&self, rect: Rect, index: usize) -> LogicalRect {
        let column = self.columns[index];
        let offset = LogicalPoint::new(Px::ZERO, column.start) - column.rect.origin();
        self.mode.logical_rect(rect, Size::default()).translate(offset)
    }

    /// How much of the flow a column takes. In the last row that is all that it could hold.
    fn extent(&self, index: usize) -> Px {
        let column = self.columns[index];
        let last_row = self.columns.len() - 1 - self.columns[self.columns.len() - 1].place.index;
        let capacity = if index >= last_row { column.place.capacity } else { None };
        capacity.unwrap_or_default().max(column.rect.block_size)
    }
}

impl ColumnMap {
    /// Notes the columns in a fragment whose parent is at `parent`, and the containing blocks in those.
    pub fn survey(&mut self, fragment: &BoxFragment, parent: Point, mut place: InColumn) {
        let origin = parent + fragment.rect.origin();
        if let Extra::Column(column) = &fragment.extra {
            place = InColumn { column: Some(self.add_column(fragment, origin, **column, place)), shift: Point::ZERO };
        } else if let Some(column) = place.column {
            place.shift = place.shift + relative_offset(fragment);
            if super::contains_absolute(fragment) {
                self.add_block(fragment, origin, column, place.shift);
            }
            let mode = self.containers[&column.container].mode;
            if fragment.mode != mode && fragment.kind != BoxKind::Inline {
                place.column = None;
            }
        }
        self.survey_children(&fragment.children, origin, place, fragment.kind == BoxKind::Inline);
    }

    fn survey_children(&mut self, children: &[Fragment], parent: Point, place: InColumn, is_in_line: bool) {
        for child in children {
            match child {
                // No break enters an atomic inline.
                Fragment::Box(atomic) if is_in_line && atomic.kind != BoxKind::Inline => {
                    self.survey(atomic, parent, InColumn::default());
                }
                Fragment::Box(fragment) => self.survey(fragment, parent, place),
                Fragment::Line(line) => self.survey_children(&line.children, parent + line.rect.origin(), place, true),
                Fragment::Text(_) => {}
            }
        }
    }

    fn add_column(&mut self, fragment: &BoxFragment, origin: Point, place: ColumnPlace, around: InColumn) -> ColumnId {
        let mode = fragment.mode;
        let columns =
            &mut self.containers.entry(fragment.source).or_insert(HostContainer { mode, columns: Vec::new() }).columns;
        let rect = mode.logical_rect(Rect::at(origin, fragment.rect.size()), Size::default());
        let start = columns.last().map_or(Px::ZERO, |last| last.start + last.rect.block_size);
        columns.push(HostColumn { rect, start, place, around });
        ColumnId { container: fragment.source, index: columns.len() - 1 }
    }

    fn add_block(&mut self, fragment: &BoxFragment, origin: Point, column: ColumnId, shift: Point) {
        if matches!(fragment.extra, Extra::StaticPosition(_)) {
            return;
        }
        let container = &self.containers[&column.container];
        let mode = container.mode;
        let rtl = fragment.style.is_rtl();
        let rect = container.in_flow(fragment.padding_box().translate(origin - shift), column.index);
        let cut = mode.logical_sides(fragment.continued_sides());
        let (starts, ends) = match fragment.kind {
            BoxKind::Inline => (!cut.inline_start(rtl), !cut.inline_end(rtl)),
            _ => (!cut.block_start, !cut.block_end),
        };
        let empty = LogicalRect { block_size: Px::ZERO, ..rect };
        let new = FlowBlock { mode, rect: empty, shift, container: column.container, first: rect, starts, ends };
        let block = self.blocks.entry(fragment.source).or_insert(new);
        // What overflows a box that has ended is in further fragments of it.
        block.ends |= ends;
        if fragment.kind == BoxKind::Inline {
            block.rect = inline_containing_block(block.first, rect, rtl);
        } else {
            block.rect.block_size += rect.block_size;
        }
        self.hosts.entry(element(fragment.source)).or_default().push(HostFragment {
            source: fragment.source,
            origin,
            column,
        });
    }

    /// The column that a fragment of this container, at `origin`, is.
    pub fn find(&self, column: &BoxFragment, origin: Point) -> Option<ColumnId> {
        let container = self.containers.get(&column.source)?;
        let rect = container.mode.logical_rect(Rect::at(origin, column.rect.size()), Size::default());
        let index = container.columns.iter().rposition(|known| known.rect == rect)?;
        Some(ColumnId { container: column.source, index })
    }

    /// A containing block that lies in columns, all of it on this page.
    pub fn block(&self, source: Source) -> Option<FlowBlock> {
        self.blocks.get(&source).copied().filter(|block| block.starts && block.ends)
    }

    /// Where a rectangle of the page, in this column or in one inside it, lies in the flow of `block`.
    pub fn in_flow(&self, rect: Rect, column: Option<ColumnId>, block: FlowBlock) -> Option<LogicalRect> {
        let outer = |column: &ColumnId| self.containers[&column.container].columns[column.index].around.column;
        let column = std::iter::successors(column, outer).find(|column| column.container == block.container)?;
        Some(self.containers[&column.container].in_flow(rect.translate(Point::ZERO - block.shift), column.index))
    }

    /// Where a rectangle of the flow of `block` lies on the page, in this column.
    pub fn on_page(&self, rect: LogicalRect, id: ColumnId, block: FlowBlock) -> Rect {
        let column = self.containers[&id.container].columns[id.index];
        let rect = rect.translate(column.rect.origin() - LogicalPoint::new(Px::ZERO, column.start));
        block.mode.physical_rect(rect, Size::default()).translate(block.shift)
    }

    /// The fragment of a containing block that a part of a box belongs in: the one in its column, or else the last.
    pub fn host(&self, containing: Source, column: ColumnId) -> Option<HostFragment> {
        let hosts = self.hosts.get(&element(containing))?;
        hosts.iter().rfind(|host| host.column == column).or(hosts.last()).copied()
    }

    /// The column that holds this offset in the flow of `block`.
    pub fn slot_at(&mut self, offset: Px, block: FlowBlock) -> ColumnSlot {
        let columns = &self.containers[&block.container].columns;
        let index = columns.partition_point(|column| column.start <= offset).saturating_sub(1);
        let mut slot = self.slot(ColumnId { container: block.container, index });
        while slot.end.is_some_and(|end| end <= offset) {
            slot = self.slot_after(&slot);
        }
        slot
    }

    /// Only for a slot that has an end.
    pub fn slot_after(&mut self, slot: &ColumnSlot) -> ColumnSlot {
        self.slot(ColumnId { index: slot.id.index + 1, ..slot.id })
    }

    fn slot(&mut self, id: ColumnId) -> ColumnSlot {
        let has_next = self.make_next(id);
        let columns = &self.containers[&id.container].columns;
        ColumnSlot { id, start: columns[id.index].start, end: has_next.then(|| columns[id.index + 1].start) }
    }

    /// Sees to it that a column follows this one, if one can.
    fn make_next(&mut self, id: ColumnId) -> bool {
        let container = &self.containers[&id.container];
        if id.index + 1 < container.columns.len() {
            return true;
        }
        let last = container.columns[id.index];
        let mode = container.mode;
        let extent = container.extent(id.index);
        if last.place.capacity.is_none() || extent < Px::ONE || id.index >= MOST_COLUMNS {
            return false;
        }
        let start = last.start + extent;
        let next = if last.place.index + 1 < last.place.count || !last.place.wraps {
            let rect = last.rect.translate(LogicalPoint::new(last.place.pitch, Px::ZERO));
            HostColumn { rect, start, place: ColumnPlace { index: last.place.index + 1, ..last.place }, ..last }
        } else {
            let Some(next) = self.first_of_next_row(last, mode) else { return false };
            HostColumn { start, ..next }
        };
        self.containers.entry(id.container).and_modify(|container| container.columns.push(next));
        true
    }

    /// A new row starts at the top of the next outer column.
    fn first_of_next_row(&mut self, last: HostColumn, mode: WritingMode) -> Option<HostColumn> {
        let outer = last.around.column.filter(|outer| self.containers[&outer.container].mode == mode)?;
        if !self.make_next(outer) {
            return None;
        }
        let next = ColumnId { index: outer.index + 1, ..outer };
        let container = &self.containers[&outer.container];
        let (from, to) = (container.columns[outer.index].rect, container.columns[next.index].rect);
        let inline = last.rect.inline - last.place.pitch * last.place.index as i64 + to.inline - from.inline;
        let block = to.block + mode.logical_point(last.around.shift, Size::default()).block;
        let extent = container.extent(next.index);
        Some(HostColumn {
            rect: LogicalRect { inline, block, block_size: extent, ..last.rect },
            start: Px::ZERO,
            place: ColumnPlace { index: 0, capacity: Some(extent), ..last.place },
            around: InColumn { column: Some(next), ..last.around },
        })
    }
}

fn relative_offset(fragment: &BoxFragment) -> Point {
    let sizing = &fragment.sizing;
    let style = &fragment.style;
    if fragment.kind == BoxKind::Table {
        return Point::ZERO;
    }
    let within = ContainingBlock {
        block_size: sizing.containing_block_size,
        rtl: style.is_rtl(),
        ..ContainingBlock::new(sizing.mode, sizing.containing_inline_size)
    };
    sizing.mode.physical_point(within.relative_offset(style), Size::default())
}

//! A line's fragments: its pieces in visual order, inside the parts of their inline boxes (CSS 2.1 §8.6, §9.4.2).

use smallvec::{SmallVec, smallvec};

use super::annotation::Annotations;
use super::marks::LeaderRun;
use super::paragraph::Paragraph;
use super::pieces::{InlineEnds, LinePiece, PieceContent, Pieces};
use crate::fragment::{
    BoxKind, InlineKind, InlineRecord, LogicalBox, LogicalFragment, LogicalLine, LogicalText, Sizing, SizingRule,
    Source,
};
use crate::geom::{LogicalPoint, LogicalRect, Px, WritingMode};
use crate::layout::axis::Side;
use crate::layout::context::LayoutContext;
use crate::layout::frame::ContainingBlock;
use crate::style::{ComputedStyle, OverEdge, Pseudo, TextBoxTrim, UnderEdge};

/// Where a line stands in its block.
pub struct LineSetting<'s> {
    /// In line-relative terms.
    pub within: &'s ContainingBlock,
    /// The left edge of the block's content box, from the line box's.
    pub content_offset: Px,
}

/// The part of an inline box that is being filled. Its rectangle is relative to the line box until it is closed.
struct InlinePart {
    record: u32,
    fragment: Box<LogicalBox>,
}

struct Nest<'n> {
    line: &'n mut LogicalLine,
    within: &'n ContainingBlock,
    ends: &'n [InlineEnds],
    annotations: &'n mut Annotations,
    /// For each record, its leftmost and rightmost piece.
    reach: SmallVec<[(usize, usize); 8]>,
    open: SmallVec<[InlinePart; 4]>,
    inline_offset: Px,
}

impl LayoutContext<'_> {
    /// Stacks a line's boxes. The line box is at the origin, and has no width and no children yet.
    pub(super) fn stack_line(
        &self,
        pieces: &mut Pieces,
        style: &ComputedStyle,
        mode: WritingMode,
        least_ascent: Option<Px>,
    ) -> Box<LogicalLine> {
        let extent = pieces.stack.align();
        let mut added = match least_ascent {
            None => (Px::ZERO, Px::ZERO),
            Some(least) if mode.inverts_lines() => (Px::ZERO, (least - extent.bottom).non_negative()),
            Some(least) => ((least + extent.top).non_negative(), Px::ZERO),
        };
        // CSS Rhythmic Sizing 1 §3.
        let step = style.line_height_step();
        if step > Px::ZERO {
            let more = Px::from_units((-extent.height() - added.0 - added.1).units().rem_euclid(step.units()));
            added = (added.0 + more / 2, added.1 + more - more / 2);
        }
        let baseline = added.0 - extent.top;
        let mut records = std::mem::take(&mut pieces.stack.records);
        records.iter_mut().for_each(|record| record.baseline += baseline);
        let rect = LogicalRect::new(Px::ZERO, Px::ZERO, Px::ZERO, extent.height() + added.0 + added.1);
        Box::new(LogicalLine {
            portion: Default::default(),
            row: None,
            rect,
            mode,
            baseline,
            records,
            top: extent.top_by,
            bottom: extent.bottom_by,
            added,
            snapped: Px::ZERO,
            children: Vec::new(),
        })
    }

    /// Gives a stacked line its children, from `inline_offset` on.
    pub(super) fn fill_line_box(
        &self,
        line: &mut LogicalLine,
        mut pieces: Pieces,
        paragraph: &Paragraph,
        inline_offset: Px,
        setting: LineSetting,
    ) {
        if paragraph.features.bidi {
            super::bidi::reorder(&mut pieces.pieces, |piece| piece.level);
        }
        let mut reach: SmallVec<[(usize, usize); 8]> = smallvec![(usize::MAX, 0); line.records.len()];
        let include = |reach: &mut (usize, usize), (first, last): (usize, usize)| {
            *reach = (reach.0.min(first), reach.1.max(last))
        };
        for (index, piece) in pieces.pieces.iter().enumerate() {
            include(&mut reach[piece.record as usize], (index, index));
        }
        for (index, record) in line.records.iter().enumerate().skip(1).rev() {
            let own = reach[index];
            include(&mut reach[record.parent as usize], own);
        }

        line.children.reserve_exact(pieces.pieces.len());
        let mut nest = Nest {
            line,
            within: setting.within,
            ends: &pieces.ends,
            annotations: &mut pieces.annotations,
            reach,
            open: SmallVec::new(),
            inline_offset,
        };
        let count = pieces.pieces.len();
        for (index, piece) in pieces.pieces.drain(..).enumerate() {
            nest.enter(piece.owner, index);
            let inline_size = piece.inline_size;
            if piece.record != piece.owner {
                nest.cover(piece.record, nest.inline_offset, inline_size, nest.reach[piece.record as usize].0 == index);
            }
            self.place_piece(&mut nest, piece, paragraph, &setting);
            nest.inline_offset += inline_size;
        }
        nest.enter(0, count);
        nest.cover(0, inline_offset, nest.inline_offset - inline_offset, true);
        for index in 0..line.records.len() {
            if line.records[index].kind == InlineKind::Emphasis {
                let owner = line.records[index].parent as usize;
                line.records[index].inline_offset = line.records[owner].inline_offset;
                line.records[index].inline_size = line.records[owner].inline_size;
            }
        }
    }

    fn place_piece(&self, nest: &mut Nest, piece: LinePiece, paragraph: &Paragraph, setting: &LineSetting) {
        let record = &nest.line.records[piece.record as usize];
        let origin = LogicalPoint::new(nest.inline_offset, record.alphabetic_baseline());
        let mode = nest.line.mode;
        let text = |record: &InlineRecord, run, origin, inline_size, inserted| LogicalText {
            source: record.source,
            style: record.style.clone(),
            mode,
            origin,
            advance: inline_size,
            order: piece.order,
            run,
            inserted,
        };
        match piece.content {
            PieceContent::Text(run, inserted) => {
                let fragment = text(record, run, origin, piece.inline_size, inserted);
                let marks = if fragment.style.text_emphasis_style().is_some() {
                    self.emphasis_marks(&fragment)
                } else {
                    Vec::new()
                };
                nest.push(LogicalFragment::Text(fragment));
                marks.into_iter().for_each(|mark| nest.push(LogicalFragment::Text(mark)));
            }
            PieceContent::Atomic(mut fragment) => {
                let corner =
                    LogicalPoint::new(nest.inline_offset, record.content_top()) + fragment.margin.start_corner();
                fragment.rect = fragment.rect.translate(corner + setting.within.relative_offset(&fragment.style));
                nest.push(LogicalFragment::Box(fragment));
            }
            PieceContent::Leader(item) => {
                let from_edge = nest.inline_offset - setting.content_offset;
                let dots =
                    self.leader(paragraph, &paragraph.items[item as usize], from_edge..from_edge + piece.inline_size);
                let inserted = Some(crate::fragment::Inserted::Leader);
                let record = record.clone();
                for LeaderRun { run, span } in dots {
                    let origin = LogicalPoint::new(span.start + setting.content_offset, origin.block);
                    nest.push(LogicalFragment::Text(text(&record, run, origin, span.end - span.start, inserted)));
                }
            }
            PieceContent::Positioned { id, follows_content, shift } => {
                let (near, far) = (Px::ZERO, nest.line.rect.block_size);
                let (start, end) = if mode.inverts_lines() { (far, near) } else { (near, far) };
                let rect = if self.tree[id].style.was_inline() {
                    LogicalRect::new(nest.inline_offset + shift, start, Px::ZERO, Px::ZERO)
                } else {
                    let block = if follows_content { end } else { start };
                    LogicalRect::new(setting.content_offset, block, setting.within.inline_size, Px::ZERO)
                };
                nest.push(LogicalFragment::Box(self.static_position(id, rect)));
            }
            PieceContent::Nothing => {}
        }
    }
}

impl Nest<'_> {
    /// Adds a fragment whose position is relative to the line box.
    fn push(&mut self, mut fragment: LogicalFragment) {
        match self.open.last_mut() {
            Some(part) => {
                fragment.translate(LogicalPoint::ZERO - part.fragment.rect.origin());
                part.fragment.children.push(fragment);
            }
            None => self.line.children.push(fragment),
        }
    }

    /// Extends a record across the line.
    fn cover(&mut self, record: u32, inline_offset: Px, inline_size: Px, is_first: bool) {
        let record = &mut self.line.records[record as usize];
        record.inline_offset = if is_first { inline_offset } else { record.inline_offset };
        record.inline_size = inline_offset + inline_size - record.inline_offset;
    }

    /// Closes and opens parts, so that the piece at `index` goes into the box `owner`.
    fn enter(&mut self, owner: u32, index: usize) {
        let mut path = SmallVec::<[u32; 8]>::new();
        let mut record = owner;
        // Parents come before their children, so the later of the two is not around the other.
        loop {
            let innermost = self.open.last().map_or(0, |part| part.record);
            if innermost > record {
                self.close(index);
            } else if innermost < record {
                path.push(record);
                record = self.line.records[record as usize].parent;
            } else {
                break;
            }
        }
        path.into_iter().rev().for_each(|record| self.open(record, index));
    }

    /// Whether a box has its edge at this side on this line.
    fn has_edge(&self, record: u32, side: Side) -> bool {
        let InlineEnds { start, end } = self.ends[record as usize];
        let is_start = (side == Side::Low) != self.line.records[record as usize].style.is_rtl();
        if is_start { start } else { end }
    }

    fn open(&mut self, index: u32, piece: usize) {
        let record = &self.line.records[index as usize];
        let style = &record.style;
        let mut fragment = LogicalBox::new(record.source, style.clone(), BoxKind::Inline, self.within.mode);
        fragment.border = style.logical(self.within.mode).border();
        fragment.padding = self.within.padding(style);
        fragment.margin = crate::geom::LogicalSides {
            block_start: Px::ZERO,
            block_end: Px::ZERO,
            ..self.within.inline_margins(style)
        };
        fragment.sizing = Sizing::within(self.line.mode, self.within.inline_size, self.within.block_size);
        fragment.sizing.set_rule(SizingRule::Inline);
        if !self.has_edge(index, Side::Low) || self.reach[index as usize].0 != piece {
            fragment.cut.line_left = true;
            fragment.margin.line_left = Px::ZERO;
            fragment.border.line_left = Px::ZERO;
            fragment.padding.line_left = Px::ZERO;
        }
        // §10.6.1: padding and borders start at the content area, and leave the line alone.
        let edges = fragment.border + fragment.padding;
        let (over, under) = text_edges(record);
        let trim = style.text_box_trim();
        let above = if matches!(trim, TextBoxTrim::TrimStart | TextBoxTrim::TrimBoth) { over } else { record.ascent };
        let below = if matches!(trim, TextBoxTrim::TrimEnd | TextBoxTrim::TrimBoth) { under } else { record.descent };
        fragment.rect = LogicalRect::new(
            self.inline_offset + fragment.margin.line_left,
            record.baseline - above - edges.block_start,
            Px::ZERO,
            above + below + edges.block_sum(),
        );
        self.inline_offset = fragment.rect.inline + edges.line_left;
        if self.reach[index as usize].0 == piece {
            self.cover(index, self.inline_offset, Px::ZERO, true);
        }
        self.open.push(InlinePart { record: index, fragment });
    }

    /// Ends the innermost part before the piece at `next`.
    fn close(&mut self, next: usize) {
        let Some(InlinePart { record, mut fragment }) = self.open.pop() else { return };
        if !self.has_edge(record, Side::High) || self.reach[record as usize].1 >= next {
            fragment.cut.line_right = true;
            fragment.margin.line_right = Px::ZERO;
            fragment.border.line_right = Px::ZERO;
            fragment.padding.line_right = Px::ZERO;
        }
        self.cover(record, self.inline_offset, Px::ZERO, false);
        if self.reach[record as usize].1 < next {
            self.annotations.attach(record, &mut fragment, self.line);
        }
        self.inline_offset += fragment.padding.line_right + fragment.border.line_right;
        fragment.rect.inline_size = (self.inline_offset - fragment.rect.inline).non_negative();
        self.inline_offset += fragment.margin.line_right;
        fragment.rect = fragment.rect.translate(self.within.relative_offset(&fragment.style));
        self.push(LogicalFragment::Box(fragment));
    }
}

/// Gives `::first-line` the inline box that its background is painted on (§5.12.1).
pub fn wrap_first_line(line: &mut LogicalLine) {
    let root = &line.records[0];
    if root.style.has_background() {
        let source = Source { pseudo: Some(Pseudo::FirstLine), ..root.source };
        let mut fragment = LogicalBox::new(source, root.style.clone(), BoxKind::Inline, line.mode.line_relative());
        fragment.rect =
            LogicalRect::new(root.inline_offset, root.content_top(), root.inline_size, root.ascent + root.descent);
        fragment.children = std::mem::take(&mut line.children);
        fragment.children.iter_mut().for_each(|child| child.translate(LogicalPoint::ZERO - fragment.rect.origin()));
        line.children.push(LogicalFragment::Box(fragment));
    }
}

/// How far above and below its baseline `text-box-edge` puts a box's text edges (CSS Inline 3 §6.2).
pub fn text_edges(record: &InlineRecord) -> (Px, Px) {
    let edge = record.style.text_box_edge();
    let metrics = record.font.metrics();
    let over = match edge.over {
        OverEdge::Text => record.ascent,
        OverEdge::Cap => metrics.cap_height,
        OverEdge::Ex => metrics.x_height,
    };
    (over, if edge.under == UnderEdge::Alphabetic { Px::ZERO } else { record.descent })
}

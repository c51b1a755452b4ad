//! Fragments while they are being laid out, and how they become physical.
//!
//! A position counts from block-start, which in `vertical-rl` is the right edge. So it can be made physical only when
//! the parent's size is final.

use super::{BoxFragment, Extra, Fragment, LineFragment, Logical, Stroke, TextFragment};
use crate::geom::{LogicalPoint, LogicalRect, LogicalSize, Px, Size, WritingMode};

pub type LogicalFragment = Fragment<Logical>;
pub type LogicalBox = BoxFragment<Logical>;
pub type LogicalLine = LineFragment<Logical>;
pub type LogicalText = TextFragment<Logical>;

impl LogicalFragment {
    pub fn translate(&mut self, by: LogicalPoint) {
        match self {
            Fragment::Box(fragment) => fragment.rect = fragment.rect.translate(by),
            Fragment::Line(line) => line.rect = line.rect.translate(by),
            Fragment::Text(text) => text.origin = text.origin + by,
        }
    }

    /// Restates its place and edges, which are in the terms of `from`, in those of `to`. The size of its `parent` is in
    /// the terms of `from`.
    pub fn reorient(&mut self, from: WritingMode, to: WritingMode, parent: LogicalSize) {
        let size = from.physical_size(parent);
        match self {
            Fragment::Box(fragment) => fragment.reorient(from, to, parent),
            Fragment::Line(line) => line.rect = to.logical_rect(from.physical_rect(line.rect, size), size),
            Fragment::Text(text) => text.origin = to.logical_point(from.physical_point(text.origin, size), size),
        }
    }

    /// `mode` and `parent` are the writing mode and the size of what it is placed in.
    pub fn finish(self, mode: WritingMode, parent: Size) -> Fragment {
        match self {
            Fragment::Box(fragment) => Fragment::Box(fragment.finish(mode, parent)),
            Fragment::Line(line) => Fragment::Line(line.finish(mode, parent)),
            Fragment::Text(text) => Fragment::Text(text.finish(mode, parent)),
        }
    }
}

fn finish_all(children: Vec<LogicalFragment>, mode: WritingMode, parent: Size) -> Vec<Fragment> {
    children.into_iter().map(|child| child.finish(mode, parent)).collect()
}

impl LogicalBox {
    /// The padding box, relative to the border box.
    pub fn padding_box(&self) -> LogicalRect {
        LogicalRect::at(LogicalPoint::ZERO, self.rect.size()).inset(self.border)
    }

    /// The content box, relative to the border box.
    pub fn content_box(&self) -> LogicalRect {
        self.padding_box().inset(self.padding)
    }

    /// Moves its children toward block-end.
    pub fn lower_children(&mut self, distance: Px) {
        for child in &mut self.children {
            child.translate(LogicalPoint::new(Px::ZERO, distance));
        }
    }

    /// As [`LogicalFragment::reorient`].
    pub fn reorient(&mut self, from: WritingMode, to: WritingMode, parent: LogicalSize) {
        if from == to {
            return;
        }
        let parent = from.physical_size(parent);
        self.rect = to.logical_rect(from.physical_rect(self.rect, parent), parent);
        self.border = from.sides_in(to, self.border);
        self.padding = from.sides_in(to, self.padding);
        self.margin = from.sides_in(to, self.margin);
        self.cut = from.sides_in(to, self.cut);
        self.cloned = from.sides_in(to, self.cloned);
    }

    /// As [`LogicalFragment::finish`].
    pub fn finish(self: Box<Self>, mode: WritingMode, parent: Size) -> Box<BoxFragment> {
        let rect = mode.physical_rect(self.rect, parent);
        let own_mode = self.mode;
        let size = rect.size();
        let strokes = |strokes: Vec<Stroke<Logical>>| strokes.into_iter().map(move |own| own.finish(own_mode, size));
        let extra = match self.extra {
            Extra::None => Extra::None,
            Extra::Image(image, rect) => Extra::Image(image, rect),
            Extra::Cell { backgrounds, hidden } => {
                let backgrounds = backgrounds.into_iter().map(|(style, area)| (style, mode.physical_rect(area, size)));
                Extra::Cell { backgrounds: backgrounds.collect(), hidden }
            }
            Extra::CollapsedBorders(borders) => Extra::CollapsedBorders(strokes(borders).collect()),
            Extra::Column(place) => Extra::Column(place),
            Extra::Margin(name) => Extra::Margin(name),
            Extra::Rules(rules) => Extra::Rules(strokes(rules).collect()),
            Extra::Segments(segments) => Extra::Segments(segments),
            Extra::StaticPosition(id) => Extra::StaticPosition(id),
        };
        Box::new(BoxFragment {
            source: self.source,
            style: self.style,
            kind: self.kind,
            mode: own_mode,
            rect,
            border: mode.physical_sides(self.border),
            padding: mode.physical_sides(self.padding),
            margin: mode.physical_sides(self.margin),
            cut: mode.physical_sides(self.cut),
            cloned: mode.physical_sides(self.cloned),
            slice: self.slice,
            repeated: self.repeated,
            is_item: self.is_item,
            sizing: self.sizing,
            extra,
            children: finish_all(self.children, own_mode, size),
        })
    }

    /// Finishes a box whose place is yet to be chosen. It is left at the origin.
    pub fn finish_alone(mut self: Box<Self>, mode: WritingMode) -> Box<BoxFragment> {
        self.rect = LogicalRect::at(LogicalPoint::ZERO, self.rect.size());
        let size = mode.physical_size(self.rect.size());
        self.finish(mode, size)
    }
}

impl LogicalLine {
    fn finish(self: Box<Self>, mode: WritingMode, parent: Size) -> Box<LineFragment> {
        let rect = mode.physical_rect(self.rect, parent);
        Box::new(LineFragment {
            rect,
            mode: self.mode,
            baseline: self.baseline,
            records: self.records,
            top: self.top,
            bottom: self.bottom,
            added: self.added,
            snapped: self.snapped,
            portion: self.portion,
            row: self.row,
            children: finish_all(self.children, self.mode.line_relative(), rect.size()),
        })
    }

    /// Its baseline, from its block-start edge.
    pub fn flow_baseline(&self) -> Px {
        if self.mode.inverts_lines() { self.rect.block_size - self.baseline } else { self.baseline }
    }
}

impl LogicalText {
    fn finish(self, mode: WritingMode, parent: Size) -> TextFragment {
        TextFragment {
            source: self.source,
            style: self.style,
            mode: self.mode,
            origin: mode.physical_point(self.origin, parent),
            advance: self.advance,
            order: self.order,
            run: self.run,
            inserted: self.inserted,
        }
    }
}

impl Stroke<Logical> {
    fn finish(self, mode: WritingMode, parent: Size) -> Stroke {
        Stroke {
            rect: mode.physical_rect(self.rect, parent),
            along_first_axis: self.along_first_axis != mode.is_vertical(),
            style: self.style,
            color: self.color,
        }
    }
}

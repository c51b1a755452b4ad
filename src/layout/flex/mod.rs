//! Flex layout (CSS Flexbox 1 §9): where a container's items go if nothing breaks it.

mod alignment;
mod base_size;
mod content_sizes;
mod cross_size;
mod flexing;

use std::ops::Range;

use super::align::AlignAxis;
use super::axis::Axis;
use super::frame::{ContainingBlock, Frame};
use super::items::{Plan, SharedBaselines, gap};
use super::{Layout, SLACK};
use crate::boxes::BoxId;
use crate::fragment::{Source, Steps};
use crate::geom::Px;
use crate::style::{Align, Alignment, ComputedStyle, FlexDirection, FlexWrap};

/// A flex container in one frame.
struct FlexContainer<'s> {
    style: &'s ComputedStyle,
    frame: &'s Frame,
    /// The containing block of its items.
    within: ContainingBlock,
    /// The inline size of its content box. None while that is being found.
    inline_size: Option<Px>,
    main: AlignAxis,
    cross: AlignAxis,
    main_gap: Px,
    cross_gap: Px,
    is_multi_line: bool,
}

/// Main sizes are those of the content box.
struct FlexItem<'s> {
    id: BoxId,
    style: &'s ComputedStyle,
    /// Its edges, and what its style says of its block size.
    unsized_frame: Frame,
    /// Its frame as far as the algorithm has come.
    frame: Frame,
    alignment: Alignment,
    /// Whether it takes the cross size of its line (§9.4 step 11).
    stretches: bool,
    /// Its margins, borders and padding in the main axis.
    main_edges: Px,
    base_size: Px,
    /// Whether the base size is that of its content.
    is_content_based: bool,
    min_main_size: Px,
    max_main_size: Px,
    has_automatic_minimum: bool,
    main_size: Steps,
    /// Of its border box.
    cross_size: Px,
    cross_steps: Steps,
}

#[derive(Default)]
struct FlexLine {
    items: Range<usize>,
    cross_size: Px,
    /// The cross size before `align-content` stretched it.
    unstretched_size: Px,
    /// The item that set that size. None if the container did.
    sized_by: Option<Source>,
    baselines: SharedBaselines,
}

impl FlexItem<'_> {
    fn hypothetical_main_size(&self) -> Px {
        self.clamp_main_size(self.base_size)
    }

    fn outer_hypothetical_main_size(&self) -> Px {
        self.hypothetical_main_size() + self.main_edges
    }
}

/// The main axis of a flex container, then its cross axis.
pub fn axes(style: &ComputedStyle) -> [AlignAxis; 2] {
    let direction = style.flex_direction();
    let main = match direction {
        FlexDirection::Row | FlexDirection::RowReverse => Axis::Inline,
        FlexDirection::Column | FlexDirection::ColumnReverse => Axis::Block,
    };
    let is_reversed = matches!(direction, FlexDirection::RowReverse | FlexDirection::ColumnReverse);
    [
        AlignAxis::of(style, main).reversed_if(is_reversed),
        AlignAxis::of(style, main.other()).reversed_if(style.flex_wrap() == FlexWrap::WrapReverse),
    ]
}

impl<'s> FlexContainer<'s> {
    fn new(style: &'s ComputedStyle, frame: &'s Frame, inline_size: Option<Px>) -> FlexContainer<'s> {
        let [main, cross] = axes(style);
        let gap = |axis| gap(style, axis, if axis == Axis::Inline { inline_size } else { frame.percent_base });
        FlexContainer {
            style,
            frame,
            within: ContainingBlock { inline_size: inline_size.unwrap_or_default(), ..frame.containing_block(style) },
            inline_size,
            main,
            cross,
            main_gap: gap(main.axis).unwrap_or_default(),
            cross_gap: gap(cross.axis).unwrap_or_default(),
            is_multi_line: style.flex_wrap() != FlexWrap::Nowrap,
        }
    }

    fn is_row(&self) -> bool {
        self.main.axis == Axis::Inline
    }

    fn stretches_lines(&self) -> bool {
        matches!(self.style.align_content().keyword, Align::Normal | Align::Stretch)
    }

    /// §9.3 step 5.
    fn collect_lines(&self, items: &[FlexItem]) -> Vec<FlexLine> {
        let room = match self.main.axis {
            _ if !self.is_multi_line => Px::MAX,
            Axis::Inline => self.within.inline_size,
            Axis::Block => self.frame.block_size.or(self.frame.percent_base).unwrap_or(self.frame.max_block_size),
        };
        let mut lines: Vec<FlexLine> = Vec::new();
        let mut used = Px::ZERO;
        for (index, item) in items.iter().enumerate() {
            used += self.main_gap + item.outer_hypothetical_main_size();
            match lines.last_mut() {
                Some(line) if !self.is_multi_line || used <= room + SLACK => line.items.end = index + 1,
                _ => {
                    used = item.outer_hypothetical_main_size();
                    lines.push(FlexLine { items: index..index + 1, ..FlexLine::default() });
                }
            }
        }
        lines
    }

    fn main_gaps(&self, items: &[FlexItem]) -> Px {
        self.main_gap * items.len().saturating_sub(1) as i64
    }

    /// The length of the longest line before its items flex.
    fn longest_line(&self, items: &[FlexItem], lines: &[FlexLine]) -> Px {
        let length = |line: &FlexLine| {
            let items = &items[line.items.clone()];
            items.iter().map(FlexItem::outer_hypothetical_main_size).sum::<Px>() + self.main_gaps(items)
        };
        lines.iter().map(length).max().unwrap_or_default().non_negative()
    }

    fn total_cross_size(&self, lines: &[FlexLine]) -> Px {
        lines.iter().map(|line| line.cross_size).sum::<Px>() + self.cross_gap * lines.len().saturating_sub(1) as i64
    }
}

impl Layout<'_> {
    pub(super) fn plan_flex(&mut self, id: BoxId, children: &[BoxId], frame: &Frame) -> Plan {
        let container = FlexContainer::new(&self.context.tree[id].style, frame, Some(frame.inline_size));
        let mut items = self.flex_items(&container, children);
        let mut lines = container.collect_lines(&items);
        let longest_line = container.longest_line(&items, &lines);
        let main_size =
            if container.is_row() { frame.inline_size } else { frame.used_block_size(longest_line, false).0 };
        for line in &mut lines {
            let items = &mut items[line.items.clone()];
            flexing::resolve_flexible_lengths(items, main_size - container.main_gaps(items));
            self.size_line(&container, items, line);
        }

        let content_cross_size = container.total_cross_size(&lines);
        let cross_size =
            if container.is_row() { frame.used_block_size(content_cross_size, false).0 } else { frame.inline_size };
        container.stretch_lines(&mut lines, cross_size);
        for line in &lines {
            for item in &mut items[line.items.clone()] {
                self.fit_to_line(&container, item, line);
            }
        }
        let mut plan = self.align_lines(&container, items, &lines, main_size, cross_size);
        plan.content_block_size = if container.is_row() { content_cross_size } else { longest_line };
        plan
    }
}

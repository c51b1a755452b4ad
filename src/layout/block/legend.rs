//! A fieldset's legend, which stands in a gap of its top border (HTML §15.3.12).

use crate::fragment::{BoxKind, Extra, LogicalBox, LogicalFragment, Source, Stroke};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::layout::context::Context;
use crate::style::{ComputedStyle, Display};

impl Context<'_> {
    /// If the box is a fieldset that starts with a legend, lowers its top edge to the legend's middle. An anonymous
    /// box around it keeps the room.
    pub(super) fn with_legend_in_border(&self, mut fieldset: Box<LogicalBox>) -> Box<LogicalBox> {
        let is = |fragment: &LogicalBox, name| {
            !fragment.source.anonymous && self.sources.dom.is_html(fragment.source.node, name)
        };
        if fieldset.border.block_start == Px::ZERO || !fieldset.style.is_in_flow() || !is(&fieldset, "fieldset") {
            return fieldset;
        }
        let gap = match fieldset.children.first_mut() {
            Some(LogicalFragment::Box(legend)) if is(legend, "legend") && legend.style.is_in_flow() => {
                legend.rect.block = Px::ZERO;
                legend.rect
            }
            _ => return fieldset,
        };
        let style = ComputedStyle::anonymous(&fieldset.style, Display::Block);
        let mut room =
            LogicalBox::new(Source { anonymous: true, ..fieldset.source }, style, BoxKind::Block, fieldset.mode);
        room.rect = fieldset.rect;
        room.margin = fieldset.margin;
        room.cut = fieldset.cut;
        room.sizing.mode = fieldset.mode;

        let thickness = std::mem::take(&mut fieldset.border.block_start);
        let lowered = ((gap.block_size - thickness) / 2).clamp(Px::ZERO, fieldset.rect.block_size);
        let style = fieldset.mode.logical_sides(fieldset.style.border_style()).block_start;
        let color = fieldset.mode.logical_sides(fieldset.style.border_color()).block_start;
        let stroke = |(line_left, line_right)| Stroke {
            rect: LogicalRect::from_edges(line_left, Px::ZERO, line_right, thickness),
            along_first_axis: true,
            style,
            color,
        };
        fieldset.extra =
            Extra::Rules([(Px::ZERO, gap.inline), (gap.line_right(), fieldset.rect.inline_size)].map(stroke).into());
        fieldset.children.iter_mut().for_each(|child| child.translate(LogicalPoint::new(Px::ZERO, -lowered)));
        (fieldset.rect.block, fieldset.rect.block_size) = (lowered, fieldset.rect.block_size - lowered);
        room.children.push(LogicalFragment::Box(fieldset));
        room
    }
}

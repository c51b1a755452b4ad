//! A fieldset's legend, which stands in a gap of its top border (HTML §15.3.12).

use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Source, Stroke};
use crate::geom::{Point, Px, Rect};
use crate::layout::Layout;
use crate::style::{ComputedStyle, Display};

impl Layout<'_> {
    /// If the box is a fieldset that starts with a legend, lowers its top edge to the legend's middle. An anonymous
    /// box around it keeps the room.
    pub(super) fn with_legend_in_border(&self, mut fieldset: Box<BoxFragment>) -> Box<BoxFragment> {
        let is = |fragment: &BoxFragment, name| {
            !fragment.source.anonymous && self.sources.dom.is_html(fragment.source.node, name)
        };
        if fieldset.border.top == Px::ZERO || !fieldset.style.is_in_flow() || !is(&fieldset, "fieldset") {
            return fieldset;
        }
        let gap = match fieldset.children.first_mut() {
            Some(Fragment::Box(legend)) if is(legend, "legend") && legend.style.is_in_flow() => {
                legend.rect.y = Px::ZERO;
                legend.rect
            }
            _ => return fieldset,
        };
        let style = ComputedStyle::anonymous(&fieldset.style, Display::Block);
        let mut room = BoxFragment::new(Source { anonymous: true, ..fieldset.source }, style, BoxKind::Block);
        (room.rect, room.margin, room.cut) = (fieldset.rect, fieldset.margin, fieldset.cut);

        let thickness = std::mem::take(&mut fieldset.border.top);
        let lowered = ((gap.height - thickness) / 2).clamp(Px::ZERO, fieldset.rect.height);
        let (style, color) = (fieldset.style.border_top_style(), fieldset.style.border_top_color());
        let stroke = |(left, right)| Stroke {
            rect: Rect::from_edges(left, Px::ZERO, right, thickness),
            horizontal: true,
            style,
            color,
        };
        fieldset.extra = Extra::Rules([(Px::ZERO, gap.x), (gap.right(), fieldset.rect.width)].map(stroke).into());
        fieldset.children.iter_mut().for_each(|child| child.translate(Point::new(Px::ZERO, -lowered)));
        (fieldset.rect.y, fieldset.rect.height) = (lowered, fieldset.rect.height - lowered);
        room.children.push(Fragment::Box(fieldset));
        room
    }
}

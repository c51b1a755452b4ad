//! Controls as fields that can be filled in: what shows their values is kept off the page.

use super::border::PaintedBorder;
use super::order::PaintPlace;
use super::{BoxImage, Painter, ShownImage};
use crate::boxes::Control;
use crate::display::{DisplayItem, Field, FieldLook, Pen, RoundedRect, Transform, polyline};
use crate::fragment::{BoxFragment, BoxKind, Extra};
use crate::geom::{Point, Rect};
use crate::style::{Color, Visibility};

impl<'a> Painter<'a> {
    /// What is only repeated, as in a table's header, stays a picture of the control.
    pub(super) fn fillable(&self, fragment: &BoxFragment, place: PaintPlace) -> Option<Control> {
        let source = fragment.source;
        let is_own_box = self.context.has_fields
            && source.pseudo.is_none()
            && !source.anonymous
            && !place.artifact
            && matches!(fragment.kind, BoxKind::Block | BoxKind::Replaced)
            && fragment.style.visibility() == Visibility::Visible
            && fragment.style.opacity() > 0.0
            && !fragment.rect.is_empty();
        if !is_own_box {
            return None;
        }
        Control::of(self.context.dom.element(source.node)?).filter(|control| control.is_fillable())
    }

    /// Whether its background and border may be what says that it is checked, so that they belong to its field.
    pub(super) fn is_styled_toggle(&self, fragment: &BoxFragment, place: PaintPlace) -> bool {
        self.fillable(fragment, place).is_some_and(Control::is_toggle) && !matches!(fragment.extra, Extra::Image(..))
    }

    pub(super) fn field(&mut self, fragment: &'a BoxFragment, control: Control, place: PaintPlace) {
        let areas = self.areas(fragment, place.origin);
        let node = fragment.source.node;
        let is_styled = self.is_styled_toggle(fragment, place);
        let location = &self.context.dom.location(node);
        self.context.has_fields = false;
        let current = self.record(|painter| {
            if is_styled {
                painter.decorations(fragment, place);
            }
            painter.all_inside(fragment, place);
        });
        self.context.has_fields = true;

        let context = self.context;
        let style = &fragment.style;
        let is_checked = context.dom.attr(node, "checked").is_some();
        let other_state = || match &fragment.extra {
            Extra::Image(_, rect) => {
                let image = self.images.of_box(fragment, BoxImage::OtherState)?;
                let shown = ShownImage { image, location, style, owner: None };
                Some(vec![context.image(shown, self.snap_rect(rect.translate(place.origin)))?])
            }
            // The rules for the other state are not known, so that is the bare border, or has a mark added.
            _ if is_checked => {
                let mut items = Vec::new();
                PaintedBorder::of(style, areas.border, fragment.border).paint(&mut items);
                Some(items)
            }
            _ => Some(current.iter().cloned().chain(mark(control, areas.padding, style.color())).collect()),
        };
        let (rect, look) = if control.is_toggle() {
            let other = other_state().unwrap_or_default();
            let [on, off] = if is_checked { [current, other] } else { [other, current] };
            (areas.border.rect, FieldLook::Toggle { on, off })
        } else {
            // Viewers set new text from the left edge, and one line in the middle of the height.
            let across = if control == Control::TextArea { areas.content } else { areas.padding };
            let rect = Rect::new(areas.content.x, across.y, areas.content.width, across.height);
            (if rect.is_empty() { areas.border.rect } else { rect }, FieldLook::Value(current))
        };
        self.fields.push(Field { node, style: style.clone(), rect, transform: Transform::identity(), look });
    }
}

/// A dot or a tick.
fn mark(control: Control, area: Rect, color: Color) -> Option<DisplayItem> {
    let side = area.width.min(area.height);
    let at =
        |x: f64, y: f64| Point::new(area.x + area.width / 2 + side.scale(x), area.y + area.height / 2 + side.scale(y));
    if control == Control::Radio {
        let dot = Rect::from_edges(at(-0.3, 0.0).x, at(0.0, -0.3).y, at(0.3, 0.0).x, at(0.0, 0.3).y);
        return Some(DisplayItem::Fill(RoundedRect::new(dot, [dot.size(); 4]).shape(), color));
    }
    let tick = polyline(&[at(-0.3, 0.0), at(-0.1, 0.22), at(0.3, -0.28)], false)?;
    Some(DisplayItem::Stroke(tick, Pen::round(color, side.to_f32() / 7.0)))
}

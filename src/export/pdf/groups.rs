//! Items under an effect: clips, transforms, layers and transparency (ISO 32000-1 §11).

use std::sync::Arc;

use lopdf::{ObjectId, dictionary};

use super::Assets;
use super::content::ContentStream;
use super::objects::numbers;
use super::standards::import_fault;
use super::text::TextState;
use crate::display::{
    Color, DisplayItem, DrawingKey, Effect, MaskMode, PlacedDrawing, Shape, Transform, bounds, each_color, transformed,
    translation,
};
use crate::dom::NodeId;
use crate::export::png;
use crate::geom::{Px, Rect, Sides};
use crate::pdf_input::PdfPage;

/// A blur is a picture, with this many pixels to its standard deviation.
const PIXELS_PER_DEVIATION: f64 = 3.0;
/// Viewers show larger pixels as blocks.
const FEWEST_PIXELS_PER_PX: f64 = 1.0;
const MOST_PIXELS_PER_PX: f64 = 4.0;
/// A stream may save 28 states (ISO 19005-2 §6.1.13), and one item takes a few. What lies deeper gets its own stream.
const MOST_SAVED_STATES: u32 = 22;

#[derive(Clone, Copy, PartialEq, Eq)]
enum GroupForm {
    Plain,
    /// A part of the stream that it is in.
    Nested,
    /// An isolated transparency group.
    Group,
    Mask,
}

/// What tells drawings apart, so that each is embedded once.
#[derive(PartialEq, Eq, Hash)]
pub enum DrawingId {
    Content(DrawingKey),
    Address(usize),
}

pub struct EmbeddedDrawing {
    id: ObjectId,
    /// It is held, so that no other gets its address.
    _drawing: Arc<crate::display::Drawing>,
    pub is_used_again: bool,
}

impl ContentStream<'_> {
    pub(super) fn drawing(&mut self, PlacedDrawing { drawing, origin, owner }: &PlacedDrawing) {
        let key = drawing.key.clone().map_or(DrawingId::Address(Arc::as_ptr(drawing).addr()), DrawingId::Content);
        let known = self.assets.drawings.get(&key).map(|embedded| embedded.id);
        let id = known.or_else(|| self.imported(drawing.page.as_ref()?, *owner));
        let id = id.unwrap_or_else(|| self.form(&drawing.items, drawing.bounds, GroupForm::Plain));
        self.assets
            .drawings
            .insert(key, EmbeddedDrawing { id, _drawing: drawing.clone(), is_used_again: known.is_some() });
        self.begin_graphics(*owner);
        self.set_alpha(u8::MAX);
        self.saved(|content| {
            content.transform(translation(*origin));
            content.resource("XObject", id);
            content.operator("Do");
        });
    }

    fn imported(&mut self, page: &PdfPage, owner: Option<NodeId>) -> Option<ObjectId> {
        let assets = &mut *self.assets;
        if let Some((standard, cause)) = import_fault(&assets.standards, assets.intent.as_ref(), &page.pdf, &page.name)
        {
            assets.refuse(owner, standard, cause);
        }
        assets.imports.form(page, &mut assets.objects)
    }

    pub(super) fn group(&mut self, effect: &Effect, items: &[DisplayItem]) {
        self.end_marked();
        match effect {
            _ if self.state.depth >= MOST_SAVED_STATES => {
                let group = [DisplayItem::Group(effect.clone(), items.to_vec())];
                self.draw_form(&group, GroupForm::Nested, u8::MAX)
            }
            Effect::Clip(Shape::Rect(rect)) if rect.is_empty() => {}
            Effect::Clip(shape) => self.saved(|content| {
                content.clip(shape);
                content.items(items);
            }),
            Effect::Transform(transform) => self.saved(|content| {
                content.transform(*transform);
                content.items(items);
            }),
            Effect::Opacity(opacity) => self.draw_form(items, GroupForm::Group, (opacity * 255.0).round() as u8),
            Effect::Blend(mode) => self.saved(|content| {
                let Assets { objects, blend_modes, .. } = &mut *content.assets;
                let id = *blend_modes
                    .entry(*mode)
                    .or_insert_with(|| objects.add(dictionary! { "BM" => format!("{mode:?}") }));
                content.set_parameters(id);
                content.items(items);
            }),
            Effect::Mask(mode, mask) => self.saved(|content| {
                let form = content.form(mask, content.seen_of(mask), GroupForm::Mask);
                let kind = if *mode == MaskMode::Alpha { "Alpha" } else { "Luminosity" };
                let id =
                    content.assets.objects.add(dictionary! { "SMask" => dictionary! { "S" => kind, "G" => form } });
                content.set_parameters(id);
                content.draw_form(items, GroupForm::Group, u8::MAX);
            }),
            Effect::Blur(deviation)
                if let [DisplayItem::Text(text)] = items
                    && !text.copyable =>
            {
                self.blurred_text(text, *deviation)
            }
            Effect::Blur(deviation) => {
                let mut group = [DisplayItem::Group(effect.clone(), items.to_vec())];
                let scale = (PIXELS_PER_DEVIATION / deviation.to_f64()).clamp(FEWEST_PIXELS_PER_PX, MOST_PIXELS_PER_PX);
                let window = bounds(&group).unwrap_or_default().intersection(effect.bounds(self.seen()));
                if let Some(cutout) = png::cutout(&group, window, scale)
                    && let Some(id) = self.assets.add_pixmap(&cutout.pixmap, only_inks(&mut group))
                {
                    self.image(id, cutout.rect, Transform::identity(), None);
                }
            }
            Effect::Layer(_) => self.items(items),
        }
    }

    /// What can be seen, in the current user space.
    fn seen(&self) -> Rect {
        let [left, top, right, bottom] = self.bounds.map(|edge| Px::new(edge.into()));
        transformed(Rect::from_edges(left, top, right, bottom), self.state.transform.invert().unwrap_or_default())
    }

    pub(super) fn plain_form(&mut self, items: &[DisplayItem]) -> ObjectId {
        self.form(items, bounds(items).unwrap_or_default(), GroupForm::Plain)
    }

    fn draw_form(&mut self, items: &[DisplayItem], kind: GroupForm, alpha: u8) {
        let form = self.form(items, self.seen_of(items), kind);
        self.set_alpha(alpha);
        self.resource("XObject", form);
        self.operator("Do");
    }

    /// Viewers make a bitmap of a group's box, so that is kept small.
    fn seen_of(&self, items: &[DisplayItem]) -> Rect {
        bounds(items).unwrap_or_default().intersection(self.seen())
    }

    fn form(&mut self, items: &[DisplayItem], area: Rect, kind: GroupForm) -> ObjectId {
        let area = area.outset(Sides::all(Px::ONE * 2));
        let bounds = [area.x, area.y, area.right(), area.bottom()].map(|edge| edge.round().to_f32());
        let mut inner = ContentStream::new(
            self.assets,
            bounds,
            matches!(kind, GroupForm::Group | GroupForm::Nested) && self.marks.is_some(),
        );
        inner.state.text = TextState::UNKNOWN;
        inner.items(items);
        let ContentStream { out, resources, marks, .. } = inner;
        let mut form =
            dictionary! { "Subtype" => "Form", "BBox" => numbers(bounds), "Resources" => resources.dictionary() };
        let mut group = dictionary! { "Type" => "Group", "S" => "Transparency", "I" => true };
        if kind == GroupForm::Mask {
            group.set("CS", self.assets.palette.default_rgb.map_or("DeviceRGB".into(), lopdf::Object::Reference));
        }
        if matches!(kind, GroupForm::Group | GroupForm::Mask) {
            form.set("Group", group);
        }
        let id = self.assets.objects.add_content(form, &out);
        if let (Some(structure), Some(marks)) = (&mut self.assets.structure, marks) {
            structure.add_stream(Some(id), marks);
        }
        id
    }
}

/// The colour of the items, if they have but one and that is inks.
fn only_inks(items: &mut [DisplayItem]) -> Option<Color> {
    let mut colors = Vec::new();
    each_color(items, &mut |color| colors.push(*color));
    colors.first().copied().filter(|first| first.inks.is_some() && colors.iter().all(|other| other.inks == first.inks))
}

//! Items under an effect: clips, transforms, layers and transparency (ISO 32000-1 §11).

use lopdf::{ObjectId, dictionary};

use super::Assets;
use super::content::Content;
use super::objects::numbers;
use super::text::TextState;
use crate::display::{Effect, Item, Shape, bounds, transformed};
use crate::export::png;
use crate::geom::{Px, Rect, Sides};

/// A blur is a picture, with this many pixels to its standard deviation.
const PIXELS_PER_DEVIATION: f64 = 3.0;
const MOST_PIXELS_PER_PX: f64 = 4.0;

impl Content<'_> {
    pub(super) fn group(&mut self, effect: &Effect, items: &[Item]) {
        self.end_marked();
        match effect {
            Effect::Clip(Shape::Rect(rect)) if rect.is_empty() => {}
            Effect::Clip(shape) => self.saved(|content| {
                content.clip(shape);
                content.items(items);
            }),
            Effect::Transform(transform) => self.saved(|content| {
                content.transform(*transform);
                content.items(items);
            }),
            Effect::Opacity(opacity) => self.transparency_group(items, (opacity * 255.0).round() as u8),
            Effect::Blend(mode) => self.saved(|content| {
                let Assets { objects, blend_modes, .. } = &mut *content.assets;
                let id = *blend_modes
                    .entry(*mode)
                    .or_insert_with(|| objects.add(dictionary! { "BM" => format!("{mode:?}") }));
                content.set_parameters(id);
                content.items(items);
            }),
            Effect::Mask(mask) => self.saved(|content| {
                let form = content.form(mask, false);
                let id =
                    content.assets.objects.add(dictionary! { "SMask" => dictionary! { "S" => "Alpha", "G" => form } });
                content.set_parameters(id);
                content.transparency_group(items, u8::MAX);
            }),
            Effect::Blur(deviation) => {
                let group = [Item::Group(effect.clone(), items.to_vec())];
                let scale = (PIXELS_PER_DEVIATION / deviation.to_f64()).min(MOST_PIXELS_PER_PX);
                let window = bounds(&group).unwrap_or_default().intersection(effect.bounds(self.seen()));
                png::picture(&group, window, scale).iter().for_each(|picture| self.picture(picture));
            }
            Effect::Layer(name) => {
                self.operator(&format!("/OC/{name} BDC"));
                self.saved(|content| content.items(items));
                self.operator("EMC");
            }
        }
    }

    /// What can be seen, in the current user space.
    fn seen(&self) -> Rect {
        let [left, top, right, bottom] = self.bounds.map(|edge| Px::new(edge.into()));
        transformed(Rect::from_edges(left, top, right, bottom), self.state.transform.invert().unwrap_or_default())
    }

    fn transparency_group(&mut self, items: &[Item], alpha: u8) {
        let form = self.form(items, self.owners.is_some());
        self.set_alpha(alpha);
        self.resource("XObject", form);
        self.operator("Do");
    }

    /// An isolated group in the current user space. Viewers make a bitmap of its box, so that is kept small.
    fn form(&mut self, items: &[Item], tagged: bool) -> ObjectId {
        let area = bounds(items).unwrap_or_default().intersection(self.seen()).outset(Sides::all(Px::ONE * 2));
        let bounds = [area.x, area.y, area.right(), area.bottom()].map(|edge| edge.round().to_f32());
        let mut inner = Content::new(self.assets, bounds, tagged);
        inner.state.text = TextState::UNKNOWN;
        inner.items(items);
        let Content { out, resources, owners, .. } = inner;
        let group = dictionary! { "Type" => "Group", "S" => "Transparency", "I" => true };
        let form = dictionary! { "Subtype" => "Form", "BBox" => numbers(bounds), "Group" => group, "Resources" => resources.dictionary() };
        let id = self.assets.objects.add_content(form, &out);
        if let (Some(structure), Some(owners)) = (&mut self.assets.structure, owners) {
            structure.add_stream(Some(id), owners);
        }
        id
    }
}

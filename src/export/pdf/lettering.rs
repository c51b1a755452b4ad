//! Text that is no part of the document. It is drawn as outlines, as readers would find any real text.

use std::sync::LazyLock;

use lopdf::{ObjectId, Stream, dictionary};

use super::content::ContentStream;
use super::objects::{Effort, compressed, numbers};
use crate::cache::Cache;
use crate::display::{DisplayText, Shape, Transform, outlines, translation};
use crate::geom::{Point, Px};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct LetteringKey {
    face_id: u64,
    size: Px,
    text: String,
    is_upright: bool,
}

/// A legend's words come up in every document of a batch.
static FORMS: LazyLock<Cache<LetteringKey, Stream>> = LazyLock::new(|| Cache::new(1 << 20));

impl ContentStream<'_> {
    /// The text's form, and what puts that in its place.
    pub(super) fn lettering_form(&mut self, text: &DisplayText) -> (ObjectId, Transform) {
        let size = text.run.font.size();
        let key = LetteringKey {
            face_id: text.run.font.face().id(),
            size,
            text: text.run.text().to_owned(),
            is_upright: text.run.is_upright(),
        };
        let form = self.assets.letterings.get(&key).copied().unwrap_or_else(|| {
            let stream = FORMS.get_or_make(key.clone(), |_| {
                let stream = self.outlines(text);
                let cost = stream.content.len() + 512;
                (stream, cost)
            });
            *self.assets.letterings.entry(key).or_insert(self.assets.objects.add(stream))
        });
        (form, translation(text.origin).pre_scale(size.to_f32(), size.to_f32()))
    }

    pub(super) fn lettering(&mut self, text: &DisplayText) {
        let (form, placed) = self.lettering_form(text);
        self.begin_graphics(None);
        self.set_fill(text.color);
        self.saved(|content| {
            content.transform(placed);
            content.resource("XObject", form);
            content.operator("Do");
        });
    }

    /// A form in which an em is the unit, and that takes its colour from outside.
    fn outlines(&mut self, text: &DisplayText) -> Stream {
        let scale = 1.0 / text.run.font.size().to_f32();
        let bounds = [-2.0, -2.0, text.width.to_f32() * scale + 2.0, 2.0].map(f32::ceil);
        let mut content = ContentStream::new(self.assets, bounds, false);
        for path in
            outlines(&text.run, Point::ZERO).filter_map(|path| path.transform(Transform::from_scale(scale, scale)))
        {
            content.shape(&Shape::Path(path), "f");
        }
        compressed(
            dictionary! { "Subtype" => "Form", "BBox" => numbers(bounds), "Resources" => dictionary! {} },
            &content.out,
            Effort::Usual,
        )
    }
}

//! A sheet at another size.

use super::{DisplayItem, Effect, Sheet, Transform};
use crate::geom::{Point, Rect};

impl Sheet {
    /// About the page's corner.
    pub fn scale(&mut self, factor: f64) {
        let point = |at: &mut Point| *at = Point::new(at.x.scale(factor), at.y.scale(factor));
        let rect = |rect: &mut Rect| {
            let [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(|length| length.scale(factor));
            *rect = Rect::new(x, y, width, height);
        };
        let matrix = Transform::from_scale(factor as f32, factor as f32);
        let scaled = |items| DisplayItem::Group(Effect::Transform(matrix), items);

        let first_layer = self.items.iter().position(|item| matches!(item, DisplayItem::Group(Effect::Layer(_), _)));
        let mut layers = self.items.split_off(first_layer.unwrap_or(self.items.len()));
        for layer in &mut layers {
            if let DisplayItem::Group(_, items) = layer {
                *items = vec![scaled(std::mem::take(items))];
            }
        }
        self.items = [scaled(std::mem::take(&mut self.items))].into_iter().chain(layers).collect();

        [&mut self.media, &mut self.bleed, &mut self.trim].into_iter().for_each(rect);
        self.links.iter_mut().for_each(|link| rect(&mut link.rect));
        self.bookmarks.iter_mut().for_each(|bookmark| point(&mut bookmark.at));
        self.anchors.iter_mut().for_each(|(_, at)| point(at));
        self.named_places.iter_mut().for_each(|(_, at)| point(at));
        self.fields.iter_mut().for_each(|field| field.transform = field.transform.post_concat(matrix));
    }
}

//! Pictures at no finer a resolution than their place on the page needs.

use std::sync::Arc;

use super::{PaintContext, Settings, whole_file};
use crate::display::{DisplayItem, Effect, Picture, Transform};

/// A picture of this many bytes, at this resolution or more, is worth a hint.
const LARGE: usize = 1 << 20;
const FAR_TOO_FINE: f64 = 600.0;

/// Heeds `image_dpi` and `jpeg_quality`.
pub fn fit_pictures(items: &mut [DisplayItem], settings: &Settings, context: PaintContext) {
    Fitting { settings, context }.items(items, Transform::identity());
}

#[derive(Clone, Copy)]
struct Fitting<'a> {
    settings: &'a Settings,
    context: PaintContext<'a>,
}

impl Fitting<'_> {
    fn is_asked(self) -> bool {
        self.settings.image_dpi.is_some() || self.settings.jpeg_quality.is_some()
    }

    fn items(self, items: &mut [DisplayItem], to_page: Transform) {
        for item in items {
            match item {
                DisplayItem::Picture(picture) => self.picture(picture, to_page),
                DisplayItem::Group(effect, items) => {
                    let own = match effect {
                        Effect::Transform(own) => *own,
                        _ => Transform::identity(),
                    };
                    if let Effect::Mask(_, mask) = effect {
                        self.items(mask, to_page);
                    }
                    self.items(items, to_page.pre_concat(own));
                }
                DisplayItem::Tiles(tiles) => self.items(&mut tiles.cell, to_page),
                DisplayItem::Drawing(placed)
                    if self.is_asked() && placed.drawing.has_pictures && placed.drawing.page.is_none() =>
                {
                    let drawing = Arc::make_mut(&mut placed.drawing);
                    self.items(&mut drawing.items, to_page);
                    if let Some(key) = &mut drawing.key {
                        key.manner.extend([to_page.sx, to_page.ky, to_page.kx, to_page.sy].map(f32::to_bits));
                    }
                }
                _ => {}
            }
        }
    }

    fn picture(self, picture: &mut Picture, to_page: Transform) {
        let raster = &picture.raster;
        let rect = picture.rect;
        let t = to_page.pre_scale(rect.width.to_f32(), rect.height.to_f32()).pre_concat(raster.upright());
        let inches = [t.sx.hypot(t.ky), t.kx.hypot(t.sy)].map(|px| f64::from(px) / 96.0);
        let mut size = [raster.width, raster.height];
        if picture.pixelated {
            return;
        }
        if let Some(dpi) = self.settings.image_dpi {
            size = [0, 1].map(|axis| size[axis].min((inches[axis] * dpi).round().max(1.0) as u32));
        }
        let dpi = (f64::from(size[0]) / inches[0]).min(f64::from(size[1]) / inches[1]);
        if !self.is_asked() && raster.cost() >= LARGE && dpi >= FAR_TOO_FINE {
            let dom = self.context.dom;
            let message = format!(
                "a picture of {} by {} pixels has {dpi:.0} dpi in its place, and takes {:.1} MB; --image-dpi 300 makes it smaller",
                size[0],
                size[1],
                raster.cost() as f64 / 1e6
            );
            let location = picture.owner.map_or_else(|| whole_file(dom), |node| dom.location(node));
            self.context.diagnostics.warn("large-image", location, message);
        }
        picture.raster = raster.reduced(size, self.settings.jpeg_quality);
    }
}

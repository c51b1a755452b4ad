//! Background colours and images (CSS Backgrounds 3 §2).

use std::sync::Arc;

use super::Painter;
use crate::display::{BlendMode, Color, DisplayItem, RoundedRect, Shape, Tiles};
use crate::fragment::BoxFragment;
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::image::{Image, Intrinsic};
use crate::style::{
    BackgroundAttachment, BackgroundBox, BackgroundLayer, BackgroundSize, ComputedStyle, LengthPercentage, Repeat,
};

/// Up to this many copies are drawn one by one, which viewers place more exactly than a pattern's.
const MOST_COPIES: i64 = 64;

/// A box's three edges.
#[derive(Clone, Copy)]
pub struct Areas {
    pub border: RoundedRect,
    pub padding: Rect,
    pub content: Rect,
}

impl Areas {
    pub fn plain(rect: Rect) -> Areas {
        Areas { border: rect.into(), padding: rect, content: rect }
    }

    /// Those of the whole box, where these are a fragment's slice of it.
    pub fn of_whole(self, fragment: &BoxFragment) -> Areas {
        let Some(rest) = fragment.rest_of_box() else { return self };
        // The edges that the fragment has lost lie at the ends of the whole.
        let style = &fragment.style;
        let base = fragment.sizing.containing_inline_size;
        let border = self.border.rect.outset(rest);
        let padding = border.inset(style.border_width());
        Areas { border: border.into(), padding, content: padding.inset(style.padding().map(|side| side.resolve(base))) }
    }

    pub fn content_curve(&self) -> RoundedRect {
        self.curve(BackgroundBox::ContentBox)
    }

    pub fn curve(&self, edge: BackgroundBox) -> RoundedRect {
        let (outer, inner) = match edge {
            BackgroundBox::BorderBox | BackgroundBox::Text => return self.border,
            BackgroundBox::PaddingBox => (self.border.rect, self.padding),
            BackgroundBox::ContentBox => (self.border.rect, self.content),
        };
        let (right, bottom) = (outer.right() - inner.right(), outer.bottom() - inner.bottom());
        self.border.inset(Sides { top: inner.y - outer.y, right, bottom, left: inner.x - outer.x })
    }
}

/// Copies of a tile along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Copies {
    pub start: Px,
    pub length: Px,
    pub step: Px,
    pub count: i64,
}

impl Copies {
    /// The positioning area and the painting area are each a start and a length.
    fn new(length: Px, position: &LengthPercentage, repeat: Repeat, area: (Px, Px), painted: (Px, Px)) -> Copies {
        let start = area.0 + position.resolve(area.1 - length);
        let fitting = area.1.ratio(length) as i64;
        let (start, step) = match repeat {
            Repeat::Space if fitting > 1 => (area.0, length + (area.1 - length * fitting) / (fitting - 1)),
            Repeat::Space | Repeat::NoRepeat => return Copies { start, length, step: length, count: 1 },
            Repeat::Repeat | Repeat::Round => (start, length),
        };
        let start = painted.0 - Px::from_units((painted.0 - start).units().rem_euclid(step.units().max(1)));
        Copies { start, length, step, count: (painted.0 + painted.1 - start).ratio(step).ceil() as i64 }
    }

    fn extent(self) -> Px {
        self.step * (self.count - 1) + self.length
    }

    /// One long copy in place of many that touch, for an image that does not vary along the axis.
    fn merged(self) -> Copies {
        let length = self.extent();
        if self.step == self.length { Copies { length, step: length, count: 1, ..self } } else { self }
    }
}

impl Painter<'_> {
    /// `text` is what `background-clip: text` clips to.
    pub(super) fn background(
        &mut self,
        style: &ComputedStyle,
        painting: &Areas,
        positioning: &Areas,
        text: Option<&Shape>,
    ) {
        if painting.border.rect.is_empty() {
            return;
        }
        let clips = |edge| match (edge, text) {
            (BackgroundBox::Text, Some(text)) => std::slice::from_ref(text),
            _ => &[],
        };
        let start = self.items.len();
        let color = style.background_color();
        let mut blends = false;
        if !color.is_transparent() {
            let edge = style.background_color_clip();
            self.clipped(clips(edge), |painter| {
                painter.items.push(DisplayItem::Fill(painting.curve(edge).shape(), color))
            });
        }
        for layer in style.background_layers().rev() {
            let area = match layer.attachment {
                BackgroundAttachment::Fixed => self.page.area,
                BackgroundAttachment::Scroll => positioning.curve(layer.origin).rect,
            };
            blends |= layer.blend_mode != BlendMode::Normal;
            self.composited(layer.blend_mode, 1.0, |painter| {
                painter.clipped(clips(layer.clip), |painter| {
                    painter.background_layer(&layer, area, painting.curve(layer.clip), style);
                });
            });
        }
        if blends {
            self.isolate(start);
        }
    }

    pub(super) fn background_layer(
        &mut self,
        layer: &BackgroundLayer,
        area: Rect,
        clip: RoundedRect,
        style: &ComputedStyle,
    ) {
        let image = self.images.of_url(layer.image);
        let natural = image.map(|image| image.intrinsic().scaled(style.image_scale(image.is_raster())));
        let mut size = tile_size(layer, natural.unwrap_or_default(), area.size());
        // Programs round a paper size to whole points, and a letterhead must not repeat in the sliver that is left.
        let is_about = |own: Px, room: Px| (own - room).abs() < Px::from_pt(1.0);
        if matches!(image.map(Arc::as_ref), Some(Image::Page(_)))
            && is_about(size.width, area.width)
            && is_about(size.height, area.height)
        {
            size = area.size();
        }
        // A smaller tile would be rounded to zero in the output.
        if size.width.min(size.height) < Px::ONE / 100 || clip.rect.is_empty() {
            return;
        }
        let painted = clip.rect;
        let position = &layer.position;
        let repeat = layer.repeat;
        let mut across =
            Copies::new(size.width, &position.x, repeat.0, (area.x, area.width), (painted.x, painted.width));
        let mut down =
            Copies::new(size.height, &position.y, repeat.1, (area.y, area.height), (painted.y, painted.height));
        (across.start, down.start) = (self.snap(across.start), self.snap(down.start));
        let mut flat_color = None;
        if let Some(Image::Raster(raster)) = image.map(Arc::as_ref) {
            flat_color = raster.flat_color.map(|[r, g, b, a]| Color::rgba(r, g, b, a));
            let (width, height) = raster.upright_size();
            across = if width == 1 || flat_color.is_some() { across.merged() } else { across };
            down = if height == 1 || flat_color.is_some() { down.merged() } else { down };
        }
        let context = self.context;
        let tile = |origin| {
            let rect = Rect::at(origin, Size::new(across.length, down.length));
            match flat_color {
                Some(color) => Some(DisplayItem::rect(rect, color)),
                None => context.stretched(layer.image, image, style, rect),
            }
        };
        let covered = Rect::new(across.start, down.start, across.extent(), down.extent());
        let fits = clip.is_square() && painted.intersection(covered) == covered;
        if let (Some(color), 1, 1, true) = (flat_color, across.count, down.count, clip.is_square()) {
            return self.items.push(DisplayItem::rect(painted.intersection(covered), color));
        }
        self.clipped((!fits).then(|| clip.shape()).as_slice(), |painter| painter.tile(across, down, painted, tile));
    }

    /// Draws a tile at the corner of each copy. They need not be drawn outside `seen`.
    pub(super) fn tile(
        &mut self,
        across: Copies,
        down: Copies,
        seen: Rect,
        tile: impl Fn(Point) -> Option<DisplayItem>,
    ) {
        let origin = Point::new(across.start, down.start);
        if across.count.saturating_mul(down.count) > MOST_COPIES {
            let area = Rect::at(origin, Size::new(across.extent(), down.extent())).intersection(seen);
            let tiles = tile(Point::ZERO).map(|tile| Tiles {
                area,
                origin,
                step: Size::new(across.step, down.step),
                cell: vec![tile],
            });
            return self.items.extend(tiles.map(|tiles| DisplayItem::Tiles(Box::new(tiles))));
        }
        if across.count <= 0 {
            return;
        }
        for row in 0..down.count {
            for column in 0..across.count {
                self.items.extend(tile(origin + Point::new(across.step * column, down.step * row)));
            }
        }
    }
}

/// §2.9.
fn tile_size(layer: &BackgroundLayer, natural: Intrinsic, area: Size) -> Size {
    let (size, auto) = match layer.size {
        BackgroundSize::Cover => (natural.fitted(area, true), (false, false)),
        BackgroundSize::Contain => (natural.fitted(area, false), (false, false)),
        BackgroundSize::Explicit(across, down) => {
            let known = match (across.resolve(area.width), down.resolve(area.height), natural.ratio) {
                (None, None, _) => natural,
                (width, height, None) => {
                    Intrinsic { width: width.or(natural.width), height: height.or(natural.height), ratio: None }
                }
                (width, height, ratio) => Intrinsic { width, height, ratio },
            };
            (known.concrete_size(area), (across.is_auto(), down.is_auto()))
        }
    };
    let whole = |length: Px, room: Px| room / (room.ratio(length).round() as i64).max(1);
    let (width, height) = (whole(size.width, area.width), whole(size.height, area.height));
    match (layer.repeat.0 == Repeat::Round, layer.repeat.1 == Repeat::Round) {
        (true, true) => Size::new(width, height),
        (true, false) => {
            Size::new(width, if auto.1 { size.height.scale(width.ratio(size.width)) } else { size.height })
        }
        (false, true) => {
            Size::new(if auto.0 { size.width.scale(height.ratio(size.height)) } else { size.width }, height)
        }
        (false, false) => size,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn copies(repeat: Repeat) -> (f64, f64, i64) {
        let area = (Px::ZERO, Px::whole(100));
        let copies = Copies::new(Px::whole(30), &LengthPercentage::HALF, repeat, area, area);
        (copies.start.to_f64(), copies.step.to_f64(), copies.count)
    }

    #[test]
    fn copies_cover_the_painting_area_from_the_positioned_one() {
        assert_eq!(copies(Repeat::NoRepeat), (35.0, 30.0, 1));
        assert_eq!(copies(Repeat::Repeat), (-25.0, 30.0, 5));
        assert_eq!(copies(Repeat::Space), (0.0, 35.0, 3));
    }
}

//! What a drawing's filters will cost, told before any is run. The unit is one pixel through a simple primitive.

use usvg::filter::Kind;
use usvg::{Group, ImageKind, Node, Paint};

use super::filter::{FilterRegion, MOST_PIXELS, fills_region};
use super::tree::DrawingState;
use crate::display::{from_skia, transformed};
use crate::geom::{Point, Px, Rect};

/// Painting a shape is so much cheaper than filtering its pixels.
const PAINTING: f64 = 0.1;
/// `resvg` draws no layer that is more than five times as wide and as high as its bitmap.
const LARGEST_LAYER: f64 = 25.0;

/// The finest resolution up to `wanted` at which the filters stay within `limit`. It is never below one pixel to the px.
pub fn affordable_resolution(tree: &usvg::Tree, state: DrawingState, wanted: f32, limit: u64) -> Option<f32> {
    let mut coarser = std::iter::successors(Some(wanted), |&finer| (finer > 1.0).then(|| (finer * 0.7).max(1.0)));
    coarser.find(|&resolution| {
        let mut estimate = Estimate { resolution, bitmap: None, work: 0.0, limit: limit as f64 };
        if !tree.filters().is_empty() {
            estimate.children(tree.root(), state);
        }
        estimate.work <= estimate.limit
    })
}

struct Estimate {
    resolution: f32,
    /// The pixels of the outermost filter's bitmap, while inside one.
    bitmap: Option<f64>,
    work: f64,
    limit: f64,
}

impl Estimate {
    fn children(&mut self, group: &Group, state: DrawingState) {
        for node in group.children() {
            if self.work > self.limit {
                return;
            }
            self.work += self.bitmap.map_or(0.0, |_| 10.0 + PAINTING * self.pixels(node.stroke_bounding_box(), state));
            match node {
                Node::Group(group) => self.group(group, state),
                Node::Path(path) => {
                    let paints = [path.fill().map(usvg::Fill::paint), path.stroke().map(usvg::Stroke::paint)];
                    paints.into_iter().flatten().for_each(|paint| self.paint(paint, state));
                }
                Node::Text(text) => self.children(text.flattened(), state),
                Node::Image(image) => match image.kind() {
                    ImageKind::SVG(tree) => self.children(tree.root(), state),
                    _ => self.work += f64::from(image.size().width() * image.size().height()),
                },
            }
        }
    }

    fn all_pixels(&self, rect: tiny_skia::Rect, state: DrawingState) -> f64 {
        let side = |length: f32| f64::from(length) * f64::from(self.resolution) + 1.0;
        rect.transform(state.transform).map_or(0.0, |rect| side(rect.width()) * side(rect.height()))
    }

    fn pixels(&self, rect: tiny_skia::Rect, state: DrawingState) -> f64 {
        let own = self.all_pixels(rect, state);
        self.bitmap.map_or(own, |bitmap| own.min(LARGEST_LAYER * bitmap))
    }

    fn paint(&mut self, paint: &Paint, state: DrawingState) {
        let Paint::Pattern(pattern) = paint else { return };
        let state = state.under(pattern.transform());
        let cell = transformed(from_skia(pattern.rect().to_rect()), state.transform).size();
        let (across, down) = state.transform.get_scale();
        // `resvg` makes a bitmap of the whole cell, however little of it shows.
        if self.bitmap.is_some() {
            let side = |length: f32, scale: f32| f64::from(length) * f64::from(scale * self.resolution) + 1.0;
            self.work += held(side(pattern.rect().width(), across) * side(pattern.rect().height(), down));
        }
        let seen = Rect::at(Point::ZERO, cell);
        self.children(pattern.root(), DrawingState::new(tiny_skia::Transform::from_scale(across, down), seen));
    }

    fn group(&mut self, group: &Group, outer: DrawingState) {
        let state = outer.under(group.transform());
        let resolution = self.resolution;
        let bitmap = self.bitmap;
        let layer = group.layer_bounding_box().to_rect();
        if bitmap.is_some() && group.should_isolate() {
            self.work += PAINTING * held(self.pixels(layer, state));
        }
        if !group.filters().is_empty() {
            let mut pixels = match bitmap {
                Some(_) => self.pixels(layer, state),
                None => {
                    let Some(region) = FilterRegion::of(group, outer, resolution) else { return };
                    let side = |length: Px| length.to_f64() * f64::from(region.scale) + 1.0;
                    self.bitmap = Some(side(region.window.width) * side(region.window.height));
                    self.resolution = region.scale;
                    region.pixels
                }
            };
            let (across, down) = state.transform.get_scale();
            let scale = f64::from(across.max(down) * self.resolution);
            for primitive in group.filters().iter().flat_map(|filter| filter.primitives()) {
                // Those after it may work on its result.
                if fills_region(primitive.kind()) {
                    pixels = self.all_pixels(layer, state);
                }
                self.work += held(pixels) * weight(primitive.kind(), scale);
                if let Kind::Image(image) = primitive.kind() {
                    self.children(image.root(), state);
                }
            }
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            self.children(mask.root(), state);
        }
        self.children(group, state);
        self.resolution = resolution;
        self.bitmap = bitmap;
    }
}

/// What a bitmap's pixels count as. Those of an outsize one count more, so that the limit also bounds memory.
fn held(pixels: f64) -> f64 {
    pixels * (pixels / MOST_PIXELS).max(1.0)
}

/// For each pixel. `scale` is in pixels to the user unit.
fn weight(primitive: &Kind, scale: f64) -> f64 {
    match primitive {
        Kind::GaussianBlur(_) | Kind::DropShadow(_) => 4.0,
        Kind::DiffuseLighting(_) | Kind::SpecularLighting(_) => 5.0,
        Kind::Turbulence(noise) => 1.0 + 5.0 * f64::from(noise.num_octaves()),
        Kind::ConvolveMatrix(convolution) => 1.0 + convolution.matrix().data().len() as f64 / 4.0,
        Kind::Morphology(morphology) => {
            let [across, down] =
                [morphology.radius_x(), morphology.radius_y()].map(|radius| f64::from(radius.get()) * scale + 1.0);
            1.0 + across * down / 2.0
        }
        Kind::Merge(merge) => 1.0 + merge.inputs().len() as f64,
        _ => 1.5,
    }
}

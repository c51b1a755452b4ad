//! Filters. PDF has none, so `resvg` draws the filtered group as a bitmap, at the resolution of the page.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use tiny_skia::Pixmap;

use super::tree::{Converter, State};
use crate::display::{Item, Picture, Transform, from_skia, transformed};
use crate::geom::{Px, Rect, Sides};
use crate::image::Raster;

/// For a filter's region, of which `resvg` holds several copies.
const MOST_PIXELS: f32 = 9e6;

/// The part of a filter's region that is drawn, in the space of the items.
pub struct Region {
    /// What shows.
    pub window: Rect,
    /// `resvg` filters as much as lies within twice the window's size of it.
    pub used: Rect,
    /// Pixels to the px.
    pub scale: f32,
}

impl Region {
    /// None if nothing of it shows. `state` is that around the group.
    pub fn of(group: &usvg::Group, state: State, resolution: f32) -> Option<Region> {
        let whole =
            transformed(from_skia(group.layer_bounding_box().to_rect()), state.under(group.transform()).transform);
        let window = whole.intersection(state.seen);
        let reach = Sides { top: window.height, right: window.width, bottom: window.height, left: window.width };
        let used = whole.intersection(window.outset(reach.map(|side| side * 2)));
        // A kernel works on neighbouring pixels, and its author chose it for those of a screen.
        let mut primitives = group.filters().iter().flat_map(|filter| filter.primitives());
        let has_kernel = primitives.any(|primitive| matches!(primitive.kind(), usvg::filter::Kind::ConvolveMatrix(_)));
        let resolution = if has_kernel { resolution.min(1.0) } else { resolution };
        let scale = resolution.min((MOST_PIXELS / (used.width.to_f32() * used.height.to_f32())).sqrt());
        (!window.is_empty()).then_some(Region { window, used, scale })
    }
}

impl Converter<'_> {
    /// The group with its filters, clip, mask and opacity. `state` is that around it.
    pub(super) fn filtered(&self, node: &usvg::Node, group: &usvg::Group, state: State) -> Option<Item> {
        let Region { window, scale, .. } = Region::of(group, state, self.filter_resolution)?;
        let [left, top] = [window.x, window.y].map(|edge| (edge.to_f32() * scale).floor());
        let [right, bottom] = [window.right(), window.bottom()].map(|edge| (edge.to_f32() * scale).ceil());
        let mut pixmap = Pixmap::new((right - left) as u32, (bottom - top) as u32)?;
        // `render_node` moves the node by the corner of this box.
        let corner = node.abs_layer_bounding_box()?;
        let device = Transform::from_row(scale, 0.0, 0.0, scale, -left, -top);
        let transform = device.pre_concat(state.transform).pre_translate(corner.x(), corner.y());
        if catch_unwind(AssertUnwindSafe(|| resvg::render_node(node, transform, &mut pixmap.as_mut()))).is_err() {
            self.host.warn("unsupported-element", "a filter cannot be applied, so its element is not drawn".into());
            return None;
        }
        let [left, top, right, bottom] = [left, top, right, bottom].map(|edge| Px::new(f64::from(edge / scale)));
        let (raster, rect) = (Arc::new(Raster::from_pixmap(&pixmap)?), Rect::from_edges(left, top, right, bottom));
        Some(Item::Picture(Picture { raster, rect, pixelated: false, owner: None }))
    }
}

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

impl Converter<'_> {
    /// The group with its filters, clip, mask and opacity. `state` is that around it.
    pub(super) fn filtered(&self, node: &usvg::Node, group: &usvg::Group, state: State) -> Option<Item> {
        let region =
            transformed(from_skia(group.layer_bounding_box().to_rect()), state.transform.pre_concat(group.transform()));
        let window = region.intersection(state.seen);
        if window.is_empty() {
            return None;
        }
        // `resvg` filters as much of the region as lies within twice the bitmap's size of it.
        let reach = Sides { top: window.height, right: window.width, bottom: window.height, left: window.width };
        let used = region.intersection(window.outset(reach.map(|side| side * 2)));
        let scale = self.resolution.min((MOST_PIXELS / (used.width.to_f32() * used.height.to_f32())).sqrt());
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

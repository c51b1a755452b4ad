//! Filters. PDF has none, so `resvg` draws the filtered group as a bitmap, at the resolution of the page.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use tiny_skia::Pixmap;
use usvg::filter::Kind;
use usvg::{ClipPath, Group, ImageKind, Node, Paint};

use super::tree::{Converter, DrawingState};
use crate::display::{DisplayItem, Picture, Transform, from_skia, has_countless_dashes, transformed};
use crate::geom::{Px, Rect};
use crate::image::Raster;

/// For a filter's region, of which `resvg` holds several copies.
pub const MOST_PIXELS: f64 = 9e6;
/// In pixels. The rasterizer overflows on points that lie much farther out, and may then abort the process.
const FARTHEST: f32 = 16e6;

/// The part of a filter's region that is drawn, in the space of the items.
pub struct FilterRegion {
    /// What shows.
    pub window: Rect,
    /// The pixels that `resvg` filters: those within twice the window's size of it.
    pub pixels: f64,
    /// Pixels to the px.
    pub scale: f32,
}

impl FilterRegion {
    /// None if nothing of it shows. `state` is that around the group.
    pub fn of(group: &Group, state: DrawingState, resolution: f32) -> Option<FilterRegion> {
        let bounds = group.layer_bounding_box().to_rect();
        let transform = state.under(group.transform()).transform;
        let window = transformed(from_skia(bounds), transform).intersection(state.seen);
        if window.is_empty() {
            return None;
        }
        // It may be larger than a `Px` can be.
        let whole = bounds.transform(transform)?;
        let used = |rounding: f64| {
            let side = |from: f32, to: f32, start: Px, length: Px| {
                let (start, length) = (start.to_f64(), length.to_f64() + rounding);
                (f64::from(to).min(start + 3.0 * length) - f64::from(from).max(start - 2.0 * length)).max(0.0)
                    + rounding
            };
            side(whole.left(), whole.right(), window.x, window.width)
                * side(whole.top(), whole.bottom(), window.y, window.height)
        };
        let kinds = || group.filters().iter().flat_map(|filter| filter.primitives()).map(|primitive| primitive.kind());
        // A kernel works on neighbouring pixels, and its author chose it for those of a screen.
        let has_kernel = kinds().any(|kind| matches!(kind, Kind::ConvolveMatrix(_)));
        let resolution = if has_kernel { resolution.min(1.0) } else { resolution };
        let mut scale = f64::from(resolution).min((MOST_PIXELS / used(0.0)).sqrt());
        if kinds().any(fills_region) {
            scale = scale.min((MOST_PIXELS / (f64::from(whole.width()) * f64::from(whole.height()))).sqrt().max(1.0));
        }
        Some(FilterRegion { window, pixels: used(1.0 / scale) * scale * scale, scale: scale as f32 })
    }
}

/// Whether `resvg` makes a bitmap of the filter's whole region for it, however little of that shows.
pub fn fills_region(primitive: &Kind) -> bool {
    !matches!(
        primitive,
        Kind::GaussianBlur(_)
            | Kind::DropShadow(_)
            | Kind::Offset(_)
            | Kind::ColorMatrix(_)
            | Kind::ComponentTransfer(_)
            | Kind::ConvolveMatrix(_)
            | Kind::Morphology(_)
    )
}

fn is_near(rect: tiny_skia::Rect, transform: Transform) -> bool {
    let edges = rect.transform(transform).map(|rect| [rect.left(), rect.top(), rect.right(), rect.bottom()]);
    edges.is_some_and(|edges| edges.iter().all(|edge| edge.abs() < FARTHEST))
}

fn only_scale(transform: Transform) -> Transform {
    let (across, down) = transform.get_scale();
    Transform::from_scale(across, down)
}

/// Whether all that `resvg` would rasterize for the group is near enough, and has few enough dashes.
/// `outer` gives pixels.
fn can_rasterize(group: &Group, outer: Transform) -> bool {
    let transform = outer.pre_concat(group.transform());
    let paint = |paint: &Paint| match paint {
        Paint::Pattern(pattern) => can_rasterize(pattern.root(), only_scale(transform.pre_concat(pattern.transform()))),
        _ => true,
    };
    let child = |node: &Node| match node {
        Node::Group(group) => can_rasterize(group, transform),
        Node::Text(text) => can_rasterize(text.flattened(), transform),
        Node::Image(image) => match image.kind() {
            ImageKind::SVG(tree) => can_rasterize(tree.root(), transform),
            _ => is_near(image.size().to_non_zero_rect(0.0, 0.0).to_rect(), transform),
        },
        Node::Path(path) => {
            let spread = path.stroke().map_or(0.0, |stroke| stroke.width().get());
            let dashes = path.stroke().and_then(usvg::Stroke::dasharray);
            path.data().bounds().outset(spread, spread).is_some_and(|ink| is_near(ink, transform))
                && !dashes.is_some_and(|lengths| has_countless_dashes(path.data(), lengths))
                && path.fill().is_none_or(|fill| paint(fill.paint()))
                && path.stroke().is_none_or(|stroke| paint(stroke.paint()))
        }
    };
    let clip = |clip: &ClipPath| can_rasterize(clip.root(), transform.pre_concat(clip.transform()));
    let mut primitives = group.filters().iter().flat_map(|filter| filter.primitives());
    group.children().iter().all(child)
        && std::iter::successors(group.clip_path(), |clip| clip.clip_path()).all(clip)
        && std::iter::successors(group.mask(), |mask| mask.mask())
            .all(|mask| is_near(mask.rect().to_rect(), transform) && can_rasterize(mask.root(), transform))
        && primitives.all(|primitive| match primitive.kind() {
            Kind::Image(image) => {
                let corner = primitive.rect().transform(transform);
                corner
                    .is_none_or(|at| can_rasterize(image.root(), only_scale(transform).post_translate(at.x(), at.y())))
            }
            _ => true,
        })
}

impl Converter<'_> {
    /// The group with its filters, clip, mask and opacity. `state` is that around it.
    pub(super) fn filtered(&self, node: &Node, group: &Group, state: DrawingState) -> Option<DisplayItem> {
        let FilterRegion { window, scale, .. } = FilterRegion::of(group, state, self.filter_resolution)?;
        let [left, top] = [window.x, window.y].map(|edge| (edge.to_f32() * scale).floor());
        let [right, bottom] = [window.right(), window.bottom()].map(|edge| (edge.to_f32() * scale).ceil());
        let mut pixmap = Pixmap::new((right - left) as u32, (bottom - top) as u32)?;
        // `render_node` moves the node by the corner of this box.
        let corner = node.abs_layer_bounding_box()?;
        let device = Transform::from_row(scale, 0.0, 0.0, scale, -left, -top);
        let transform = device.pre_concat(state.transform).pre_translate(corner.x(), corner.y());
        let render = AssertUnwindSafe(|| resvg::render_node(node, transform, &mut pixmap.as_mut()));
        if !can_rasterize(group, device.pre_concat(state.transform)) || catch_unwind(render).is_err() {
            self.host.warn("unsupported-element", "a filter cannot be applied, so its element is not drawn".into());
            return None;
        }
        let [left, top, right, bottom] = [left, top, right, bottom].map(|edge| Px::new(f64::from(edge / scale)));
        let raster = Arc::new(Raster::from_pixmap(&pixmap)?);
        let rect = Rect::from_edges(left, top, right, bottom);
        Some(DisplayItem::Picture(Picture { raster, rect, pixelated: false, owner: None }))
    }
}

//! The float areas that `shape-outside` gives (CSS Shapes 1).

use std::ops::Range;
use std::rc::Rc;

use tiny_skia::PathSegment;

use crate::boxes::BoxId;
use crate::display::{Path, RoundedRect, Shape, basic_shape};
use crate::geom::{LogicalSize, Point, Px, Rect, Sides, Size, WritingMode};
use crate::layout::Layout;
use crate::layout::caches::FloatBox;
use crate::layout::frame::Frame;
use crate::style::{ComputedStyle, GeometryBox, LengthPercentage, ShapeOutside};

/// A curve is followed by this many straight edges.
const CURVE_STEPS: usize = 48;
/// In px. A line that meets a shape by less than this only touches it.
const TOUCH: f64 = 0.004;

/// An inline and a block position in px, from the start corner of the float's margin box.
type Corner = (f64, f64);

#[derive(Debug)]
pub struct FloatArea {
    edges: Vec<[Corner; 2]>,
    /// `shape-margin`.
    margin: f64,
}

impl FloatArea {
    /// How far the area reaches in the inline axis within a band of the block axis. None if it does not enter the band.
    pub fn extent(&self, band: Range<Px>) -> Option<Range<Px>> {
        let (top, bottom) = (band.start.to_f64(), band.end.to_f64().max(band.start.to_f64() + 2.0 * TOUCH));
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut reach = |inline: f64| (least, most) = (least.min(inline), most.max(inline));
        let enters = |[a, b]: [Corner; 2], margin: f64| {
            a.1.min(b.1) - margin < bottom - TOUCH && a.1.max(b.1) + margin > top + TOUCH
        };
        for &[a, b] in self.edges.iter().filter(|&&edge| enters(edge, self.margin)) {
            // The margin is a disc at each end of an edge, and the edge moved to both its sides.
            for (inline, block) in [a, b] {
                let distance = (top - block).max(block - bottom).max(0.0);
                if distance <= self.margin {
                    let half_chord = (self.margin.powi(2) - distance.powi(2)).sqrt();
                    reach(inline - half_chord);
                    reach(inline + half_chord);
                }
            }
            if a.1 == b.1 {
                continue;
            }
            let to_margin = self.margin / (b.0 - a.0).hypot(b.1 - a.1);
            for side in [to_margin, -to_margin] {
                let [from, to] = [a, b].map(|end| (end.0 + side * (b.1 - a.1), end.1 - side * (b.0 - a.0)));
                if enters([from, to], 0.0) {
                    let at =
                        |block: f64| from.0 + (to.0 - from.0) * ((block - from.1) / (to.1 - from.1)).clamp(0.0, 1.0);
                    reach(at(top));
                    reach(at(bottom));
                }
            }
        }
        (least <= most).then(|| Px::new(least)..Px::new(most))
    }
}

impl Layout<'_> {
    /// The area of a float whose border box is `block_size` tall. None if that is its margin box.
    pub(super) fn float_area(&mut self, id: BoxId, frame: &Frame, block_size: Px) -> Option<Rc<FloatArea>> {
        let style = &self.context.tree[id].style;
        let outside = style.shape_outside().as_deref()?;
        let mode = frame.mode;
        let size = LogicalSize::new(frame.border_inline_size(), block_size);
        let key = FloatBox { id, size, margin: frame.margin, padding: frame.padding };
        if let Some(known) = self.caches.float_areas.get(&key) {
            return known.clone();
        }
        let [margin, border, padding] =
            [frame.margin, frame.border, frame.padding].map(|sides| mode.physical_sides(sides));
        let rect = Rect::at(margin.top_left(), mode.physical_size(size));
        let outlines = match outside {
            ShapeOutside::Image(image) => {
                let mut style = ComputedStyle::clone(style);
                style.set_writing_mode(mode);
                let strips = self.context.sources.silhouettes.of(image, &style, rect.inset(border + padding));
                strips.map(|strips| strips.into_iter().map(corners).collect())
            }
            ShapeOutside::Shape(shape) => {
                let radii = style.border_radii().map(|r| Size::new(r.x.resolve(rect.width), r.y.resolve(rect.height)));
                let curve = RoundedRect::new(rect, radii);
                let reference = match shape.reference {
                    GeometryBox::MarginBox => margin_curve(curve, margin),
                    GeometryBox::BorderBox => curve,
                    GeometryBox::PaddingBox => curve.inset(border),
                    GeometryBox::ContentBox => curve.inset(border + padding),
                };
                Some(match basic_shape(shape.shape.as_ref(), reference) {
                    Shape::Rect(rect) if rect.is_empty() && *style.shape_margin() == LengthPercentage::ZERO => {
                        Vec::new()
                    }
                    Shape::Rect(rect) => vec![corners(rect)],
                    Shape::Path(path) | Shape::EvenOdd(path) => flattened(&path),
                })
            }
        };
        let area = outlines.map(|outlines| {
            let margin_width = style.shape_margin().resolve(frame.sizing.containing_inline_size).non_negative();
            Rc::new(FloatArea {
                edges: edges(&outlines, mode, rect.outset(margin).size()),
                margin: margin_width.to_f64(),
            })
        });
        self.caches.float_areas.insert(key, area.clone());
        area
    }
}

/// §5: the margin makes a corner rounder, but leaves a sharp one sharp.
fn margin_curve(border: RoundedRect, margin: Sides<Px>) -> RoundedRect {
    let grown = |radius: Px, margin: Px| match margin > radius {
        true => radius + margin.scale(1.0 + (radius.ratio(margin) - 1.0).powi(3)),
        false => radius + margin,
    };
    let Sides { top, right, bottom, left } = margin;
    let beside = [(left, top), (right, top), (right, bottom), (left, bottom)];
    let radius = |corner: usize| {
        let radius = border.radii[corner];
        let (across, down) = beside[corner];
        Size::new(grown(radius.width, across), grown(radius.height, down))
    };
    RoundedRect::new(border.rect.outset(margin), std::array::from_fn(radius))
}

fn corners(rect: Rect) -> Vec<Point> {
    let (right, bottom) = (rect.right(), rect.bottom());
    vec![rect.origin(), Point::new(right, rect.y), Point::new(right, bottom), Point::new(rect.x, bottom)]
}

/// The corners of each subpath.
fn flattened(path: &Path) -> Vec<Vec<Point>> {
    let mut outlines = Vec::<Vec<Point>>::new();
    let mut last = tiny_skia::Point::zero();
    for segment in path.segments() {
        let controls = match segment {
            PathSegment::MoveTo(to) => {
                outlines.push(Vec::new());
                vec![to]
            }
            PathSegment::LineTo(to) => vec![to],
            PathSegment::QuadTo(control, to) => vec![last, control, to],
            PathSegment::CubicTo(first, second, to) => vec![last, first, second, to],
            PathSegment::Close => continue,
        };
        let steps = if controls.len() > 1 { CURVE_STEPS } else { 1 };
        if let Some(outline) = outlines.last_mut() {
            outline.extend((1..=steps).map(|step| on_curve(&controls, step as f64 / steps as f64)));
        }
        last = controls[controls.len() - 1];
    }
    outlines
}

/// By de Casteljau's construction.
fn on_curve(controls: &[tiny_skia::Point], share: f64) -> Point {
    let mut points: Vec<_> = controls.iter().map(|point| (f64::from(point.x), f64::from(point.y))).collect();
    while points.len() > 1 {
        let between = |pair: &[(f64, f64)]| {
            (pair[0].0 + (pair[1].0 - pair[0].0) * share, pair[0].1 + (pair[1].1 - pair[0].1) * share)
        };
        points = points.windows(2).map(between).collect();
    }
    Point::new(Px::new(points[0].0), Px::new(points[0].1))
}

/// The edges of closed outlines in a box of this size.
fn edges(outlines: &[Vec<Point>], mode: WritingMode, size: Size) -> Vec<[Corner; 2]> {
    let logical = |point: &Point| {
        let point = mode.logical_point(*point, size);
        (point.inline.to_f64(), point.block.to_f64())
    };
    let pairs = outlines.iter().flat_map(|outline| outline.iter().zip(outline.iter().cycle().skip(1)));
    pairs.map(|(from, to)| [logical(from), logical(to)]).collect()
}

//! What one box paints, and the geometry that its style gives it.

use std::sync::Arc;

use super::background::Areas;
use super::border::{self, PaintedBorder};
use super::order::PaintPlace;
use super::{Painter, ShownImage};
use crate::display::{DisplayItem, RoundedRect, Shape, silhouette};
use crate::fragment::{BoxFragment, BoxKind, Extra, Stroke};
use crate::geom::{LogicalRect, LogicalSides, Point, Px, Rect, Sides, Size};
use crate::image::Image;
use crate::style::{BackgroundBox, BorderStyle, ComputedStyle, LengthOrAuto, Overflow, Position, Visibility};

/// Far enough to stand for "no clip" along one axis.
const FAR: Px = Px::whole(30_000);

/// A border box with its corners, which are square where it is `cut` open.
pub fn rounded(style: &ComputedStyle, rect: Rect, cut: Sides<bool>) -> RoundedRect {
    let mut radii = style.border_radii().map(|r| Size::new(r.x.resolve(rect.width), r.y.resolve(rect.height)));
    if radii == [Size::default(); 4] {
        return rect.into();
    }
    let open = [cut.top || cut.left, cut.top || cut.right, cut.bottom || cut.right, cut.bottom || cut.left];
    radii.iter_mut().zip(open).filter(|(_, open)| *open).for_each(|(radius, _)| *radius = Size::default());
    RoundedRect::new(rect, radii)
}

/// A background that ends under a curved, opaque border would show through the border's smoothed edge, so it ends sooner.
fn short_of_border(areas: Areas, fragment: &BoxFragment) -> Areas {
    let styles = fragment.style.border_style();
    let colors = fragment.style.border_color();
    let sides = [
        (styles.top, colors.top),
        (styles.right, colors.right),
        (styles.bottom, colors.bottom),
        (styles.left, colors.left),
    ];
    let is_hidden = !areas.border.is_square()
        && fragment.style.border_image_source().is_none()
        && sides.iter().all(|(style, color)| *style == BorderStyle::Solid && color.a == u8::MAX);
    if is_hidden {
        Areas { border: areas.border.inset(fragment.border.map(|width| width / 2)), ..areas }
    } else {
        areas
    }
}

/// The border box and the border widths that are drawn. A fieldset's border runs through the middle of its legend.
fn drawn_border(fragment: &BoxFragment) -> (Rect, Sides<Px>) {
    let rect = Rect::at(Point::ZERO, fragment.rect.size());
    let mode = fragment.mode;
    let Some(legend) = fragment.legend() else { return (rect, fragment.border) };
    let mut widths = mode.logical_sides(fragment.border);
    widths.block_start = fragment.style.logical(mode).border().block_start;
    let lowered = (mode.logical_size(legend.rect.size()).block - widths.block_start).non_negative() / 2;
    let inset = LogicalSides { block_start: lowered, ..LogicalSides::default() };
    (rect.inset(mode.physical_sides(inset)), mode.physical_sides(widths))
}

/// Where the border is left out: through its whole thickness, at the place that the legend has before it is shifted.
fn legend_gap(fieldset: &BoxFragment, legend: &BoxFragment) -> Rect {
    let (mode, size, style) = (fieldset.mode, fieldset.rect.size(), &legend.style);
    let shift = |start: &LengthOrAuto, end: &LengthOrAuto, base| match style.position() {
        Position::Relative => start.resolve(base).or_else(|| Some(-end.resolve(base)?)).unwrap_or_default(),
        _ => Px::ZERO,
    };
    let room = fieldset.content_box();
    let back =
        Point::new(-shift(style.left(), style.right(), room.width), -shift(style.top(), style.bottom(), room.height));
    let own = mode.logical_rect(legend.rect.translate(back), size);
    let thickness = mode.logical_sides(fieldset.border).block_start;
    mode.physical_rect(LogicalRect::new(own.inline, Px::ZERO, own.inline_size, thickness), size)
}

/// All of `area` but for `gap`.
fn around(area: Rect, gap: Rect) -> Shape {
    let parts = [
        Rect::from_edges(area.x, area.y, gap.x, area.bottom()),
        Rect::from_edges(gap.right(), area.y, area.right(), area.bottom()),
        Rect::from_edges(gap.x, area.y, gap.right(), gap.y),
        Rect::from_edges(gap.x, gap.bottom(), gap.right(), area.bottom()),
    ];
    let paths = parts.into_iter().filter(|part| !part.is_empty()).filter_map(|part| RoundedRect::from(part).path());
    silhouette(paths).map_or(Shape::NOTHING, Shape::Path)
}

fn is_visible(fragment: &BoxFragment) -> bool {
    fragment.style.visibility() == Visibility::Visible
}

impl Painter<'_> {
    pub(super) fn areas(&self, fragment: &BoxFragment, origin: Point) -> Areas {
        let (rect, widths) = drawn_border(fragment);
        let border = rounded(&fragment.style, self.snap_rect(rect.translate(origin)), fragment.cut);
        let content = self.snap_rect(fragment.content_box().translate(origin));
        Areas { border, padding: border.rect.inset(widths), content }
    }

    /// Shadows, background and borders.
    pub(super) fn decorations(&mut self, fragment: &BoxFragment, place: PaintPlace) {
        let style = &fragment.style;
        match fragment.kind {
            BoxKind::TableTrack if is_visible(fragment) && !style.box_shadow().is_empty() => {
                let areas = self.areas(fragment, place.origin);
                self.box_shadows(style, &areas, fragment.cut, false);
                self.box_shadows(style, &areas, fragment.cut, true);
                return;
            }
            BoxKind::TableWrapper | BoxKind::TableTrack | BoxKind::Column => return,
            _ if self.context.has_fields && self.is_styled_toggle(fragment, place) => return,
            _ => {}
        }
        let tracks = match &fragment.extra {
            Extra::Cell { hidden: true, .. } => return,
            Extra::Cell { backgrounds, .. } => &backgrounds[..],
            _ => &[],
        };
        let in_collapsed_table = place.collapsed && matches!(fragment.kind, BoxKind::Table | BoxKind::TableCell);
        let has_border =
            (fragment.border != Sides::default() || style.border_image_source().is_some()) && !in_collapsed_table;
        let has_background = style.has_background() && !self.gave_canvas_background(fragment);
        if is_visible(fragment)
            && (has_border || has_background || !tracks.is_empty() || !style.box_shadow().is_empty())
        {
            let mut areas = self.areas(fragment, place.origin);
            self.box_shadows(style, &areas, fragment.cut, false);
            // A positioned cell or row is painted after its table's collapsed borders, and must not cover them.
            if in_collapsed_table && fragment.kind == BoxKind::TableCell && place.is_over_borders {
                areas.border = areas.border.inset(fragment.border);
            }
            for (track, area) in tracks {
                if self.widens_last_fill(track, areas.border.rect) {
                    continue;
                }
                let positioning = Areas::plain(self.snap_rect(area.translate(place.origin)));
                self.background(track, &Areas::plain(areas.border.rect), &positioning, None);
            }
            if has_background {
                let text = style
                    .background_clip()
                    .contains(&BackgroundBox::Text)
                    .then(|| self.text_shape(fragment, place.origin));
                self.background(style, &short_of_border(areas, fragment), &areas.of_whole(fragment), text.as_ref());
            }
            self.box_shadows(style, &areas, fragment.cut, true);
            if has_border && !self.border_image(fragment, areas.border.rect) {
                let border = PaintedBorder::of(style, areas.border, drawn_border(fragment).1);
                let gap = fragment
                    .legend()
                    .map(|legend| self.snap_rect(legend_gap(fragment, legend).translate(place.origin)));
                let clip = gap.map(|gap| around(areas.border.rect, gap));
                self.clipped(clip.as_slice(), |painter| border.paint(&mut painter.items));
            }
        }
        if let Extra::Rules(rules) = &fragment.extra {
            self.strokes(fragment, rules, place.origin);
        }
        if let Extra::Segments(segments) = &fragment.extra
            && is_visible(fragment)
        {
            segments.iter().for_each(|segment| self.segment(segment, place.origin, fragment.style.color()));
        }
    }

    fn segment(&mut self, segment: &crate::fragment::Segment, origin: Point, color: crate::style::Color) {
        let (from, to) = (origin + segment.from, origin + segment.to);
        let shape = if from.y == to.y {
            Shape::Rect(self.snap_rect(Rect::new(
                from.x,
                from.y - segment.thickness / 2,
                to.x - from.x,
                segment.thickness,
            )))
        } else {
            let along = to - from;
            let share = segment.thickness.to_f64() / 2.0 / along.x.to_f64().hypot(along.y.to_f64());
            let side = Point::new(along.y.scale(share), -along.x.scale(share));
            Shape::polygon(&[from + side, to + side, to - side, from - side])
        };
        self.items.push(DisplayItem::Fill(shape, color));
    }

    /// Paints a row's plain background in a cell as part of that in the cell before, so that no seam shows between them.
    fn widens_last_fill(&mut self, track: &ComputedStyle, cell: Rect) -> bool {
        let Some(DisplayItem::Fill(Shape::Rect(last), color)) = self.items[self.group_start..].last_mut() else {
            return false;
        };
        let joins = (last.right(), last.y, last.height) == (cell.x, cell.y, cell.height)
            && *color == track.background_color()
            && track.background_layers().next().is_none();
        if joins {
            last.width += cell.width;
        }
        joins
    }

    fn gave_canvas_background(&self, fragment: &BoxFragment) -> bool {
        let source = fragment.source;
        let from_here = self.page.canvas.as_ref().is_some_and(|(node, _)| *node == source.node);
        from_here && source.pseudo.is_none() && fragment.kind != BoxKind::Margin
    }

    pub(super) fn strokes(&mut self, fragment: &BoxFragment, strokes: &[Stroke], origin: Point) {
        if !is_visible(fragment) {
            return;
        }
        for stroke in strokes {
            let rect = self.snap_rect(stroke.rect.translate(origin));
            border::straight(&Stroke { rect, ..*stroke }, &mut self.items);
        }
    }

    pub(super) fn outline(&mut self, fragment: &BoxFragment, origin: Point) {
        let style = &fragment.style;
        let has_own = !matches!(fragment.kind, BoxKind::TableWrapper | BoxKind::Column);
        if has_own && style.outline_style().is_drawn() && is_visible(fragment) {
            let widths = Sides::all(style.outline_width());
            let outer = self.areas(fragment, origin).border.inset(widths.map(|width| -width - style.outline_offset()));
            let styles = Sides::all(style.outline_style());
            let colors = Sides::all(style.outline_color());
            PaintedBorder { outer, widths, styles, colors }.paint(&mut self.items);
        }
    }

    pub(super) fn replaced(&mut self, fragment: &BoxFragment, image: &Arc<Image>, rect: Rect, place: PaintPlace) {
        let rect = self.snap_rect(rect.translate(place.origin));
        let content = self.areas(fragment, place.origin).content_curve();
        if !is_visible(fragment) || rect.is_empty() || content.rect.is_empty() {
            return;
        }
        let owner = (!place.artifact && fragment.source.pseudo.is_none()).then_some(fragment.source.node);
        let location = &self.context.dom.location(fragment.source.node);
        let item = self.context.image(ShownImage { image, location, style: &fragment.style, owner }, rect);
        self.has_drawings |= !image.is_raster();
        let fits = content.is_square() && content.rect.intersection(rect) == rect;
        self.clipped((!fits).then(|| content.shape()).as_slice(), |painter| painter.items.extend(item));
    }

    pub(super) fn overflow_clip(&self, fragment: &BoxFragment, origin: Point) -> Option<Shape> {
        if !fragment.clips_overflow() {
            return None;
        }
        let padding = match fragment.legend() {
            Some(legend) => fragment.padding_box().union(legend.rect).translate(origin).into(),
            None => self.areas(fragment, origin).border.inset(fragment.border),
        };
        let margin = fragment.style.overflow_clip_margin();
        if margin > Px::ZERO && [fragment.style.overflow_x(), fragment.style.overflow_y()] == [Overflow::Clip; 2] {
            return Some(padding.inset(Sides::all(-margin)).shape());
        }
        let reach = |overflow| if overflow == Overflow::Visible { FAR } else { Px::ZERO };
        Some(match (reach(fragment.style.overflow_x()), reach(fragment.style.overflow_y())) {
            (Px::ZERO, Px::ZERO) => padding.shape(),
            (x, y) => Shape::Rect(padding.rect.outset(Sides { top: y, right: x, bottom: y, left: x })),
        })
    }

    /// The region of `clip` (CSS 2.1 §11.1.2).
    pub(super) fn clip_property(&self, fragment: &BoxFragment, origin: Point) -> Option<Rect> {
        Some(self.snap_rect(fragment.clip_region()?.translate(origin)))
    }
}

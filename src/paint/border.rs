//! Borders in every style (CSS Backgrounds 3 §3, §4).

use smallvec::{SmallVec, smallvec};

use crate::display::{Color, DisplayItem, Effect, LineCap, Path, Pen, RoundedRect, Shape, polyline, silhouette};
use crate::fragment::Stroke;
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::style::{BorderStyle, ComputedStyle};

pub struct PaintedBorder {
    pub outer: RoundedRect,
    pub widths: Sides<Px>,
    pub styles: Sides<BorderStyle>,
    pub colors: Sides<Color>,
}

/// Sides are numbered clockwise from the top, and side `n` runs from corner `n` to the next.
#[derive(Clone, Copy)]
struct BorderSide {
    number: usize,
    width: Px,
    style: BorderStyle,
    color: Color,
}

/// A strip of one colour, between two fractions of the way from the outer edge to the inner.
#[derive(Clone, Copy, PartialEq)]
struct BorderBand(f64, f64, Color);

impl BorderSide {
    fn is_seen(&self) -> bool {
        self.width > Px::ZERO && self.style.is_drawn() && !self.color.is_transparent()
    }

    fn is_broken(&self) -> bool {
        matches!(self.style, BorderStyle::Dotted | BorderStyle::Dashed)
    }

    fn bands(&self) -> SmallVec<[BorderBand; 2]> {
        let (dark, light) = shades(self.color);
        let (sunk, raised) = if matches!(self.number, 0 | 3) { (dark, light) } else { (light, dark) };
        match self.style {
            BorderStyle::Double if self.width >= Px::whole(2) => {
                let whole_px = self.width == self.width.floor() && self.width > Px::whole(2);
                let third = if whole_px { (self.width / 3).round().ratio(self.width) } else { 1.0 / 3.0 };
                smallvec![BorderBand(0.0, third, self.color), BorderBand(1.0 - third, 1.0, self.color)]
            }
            BorderStyle::Inset => smallvec![BorderBand(0.0, 1.0, sunk)],
            BorderStyle::Outset => smallvec![BorderBand(0.0, 1.0, raised)],
            BorderStyle::Groove => smallvec![BorderBand(0.0, 0.5, sunk), BorderBand(0.5, 1.0, raised)],
            BorderStyle::Ridge => smallvec![BorderBand(0.0, 0.5, raised), BorderBand(0.5, 1.0, sunk)],
            _ => smallvec![BorderBand(0.0, 1.0, self.color)],
        }
    }

    /// Its colour, if that hides all that is under it.
    fn opaque_color(&self) -> Option<Color> {
        match self.bands()[..] {
            [BorderBand(_, _, color)] if color.a == u8::MAX && self.is_seen() && !self.is_broken() => Some(color),
            _ => None,
        }
    }

    /// A pen whose dashes begin and end a line of this length. Dots have no length, and round caps.
    fn pen(&self, length: f32, closed: bool) -> Pen {
        let width = self.width.to_f32();
        let round = self.style == BorderStyle::Dotted && width >= 3.0;
        let (dash, gap) = match self.style {
            BorderStyle::Dotted if round => (0.0, 2.0 * width),
            BorderStyle::Dotted => (width, width),
            _ if width >= 3.0 => (2.0 * width, width),
            _ => (3.0 * width.max(0.5), 2.0 * width.max(0.5)),
        };
        // Rounding must not lose the last dot.
        let span = if closed { length } else { length - dash - 0.01 };
        let period = span / (span / (dash + gap)).round().max(1.0);
        let pen = if round { Pen::round(self.color, width) } else { Pen::solid(self.color, width) };
        if period > dash { pen.dashed([dash, period - dash]) } else { pen }
    }
}

/// The dark and the light colour of a border in relief.
fn shades(color: Color) -> (Color, Color) {
    if color.inks.is_some() {
        return (crate::display::mix(color, Color { a: color.a, ..Color::BLACK }, 1.0 / 3.0), color);
    }
    let brightest = color.r.max(color.g).max(color.b);
    let with_brightest = |wanted: u8| {
        let scale = |channel: u8| (u32::from(channel) * u32::from(wanted)).checked_div(brightest.into());
        let channel = |channel: u8| scale(channel).map_or(wanted, |scaled| scaled as u8);
        Color::rgba(channel(color.r), channel(color.g), channel(color.b), color.a)
    };
    (with_brightest(brightest.saturating_sub(84)), if brightest < 84 { with_brightest(brightest + 84) } else { color })
}

fn corners(rect: Rect) -> [Point; 4] {
    let (right, bottom) = (rect.right(), rect.bottom());
    [rect.origin(), Point::new(right, rect.y), Point::new(right, bottom), Point::new(rect.x, bottom)]
}

fn clockwise<T>(sides: Sides<T>) -> [T; 4] {
    [sides.top, sides.right, sides.bottom, sides.left]
}

/// A collapsed border or a column rule.
pub fn straight(stroke: &Stroke, items: &mut Vec<DisplayItem>) {
    let Stroke { rect, along_first_axis: horizontal, style, color } = *stroke;
    let style = match style {
        BorderStyle::Solid if !color.is_transparent() => return items.push(DisplayItem::rect(rect, color)),
        BorderStyle::Inset => BorderStyle::Ridge,
        BorderStyle::Outset => BorderStyle::Groove,
        style => style,
    };
    let none = Sides::default();
    let widths = if horizontal { Sides { top: rect.height, ..none } } else { Sides { left: rect.width, ..none } };
    PaintedBorder { outer: rect.into(), widths, styles: Sides::all(style), colors: Sides::all(color) }.paint(items);
}

impl PaintedBorder {
    pub fn of(style: &ComputedStyle, outer: RoundedRect, widths: Sides<Px>) -> PaintedBorder {
        PaintedBorder { outer, widths, styles: style.border_style(), colors: style.border_color() }
    }

    pub fn paint(&self, items: &mut Vec<DisplayItem>) {
        let widths = clockwise(self.widths);
        let styles = clockwise(self.styles);
        let colors = clockwise(self.colors);
        let sides =
            [0, 1, 2, 3].map(|n| BorderSide { number: n, width: widths[n], style: styles[n], color: colors[n] });
        let mut present = sides.iter().filter(|side| side.width > Px::ZERO);
        let Some(first) = present.next() else { return };
        if self.outer.rect.is_empty() {
            return;
        }
        let alike = |side: &BorderSide| {
            side.style == first.style
                && side.bands() == first.bands()
                && (!side.is_broken() || side.width == first.width)
        };
        let is_uniform = first.is_seen() && present.all(alike);
        if self.outer.is_square() {
            if is_uniform
                && !first.is_broken()
                && first.opaque_color().is_none()
                && sides.iter().all(BorderSide::is_seen)
            {
                return self.around(first, items);
            }
            // Top and bottom come first, so that the others can be drawn over them with no seam.
            for side in [0, 2, 1, 3].map(|number| &sides[number]).into_iter().filter(|side| side.is_seen()) {
                self.square_side(side, [&sides[(side.number + 3) % 4], &sides[(side.number + 1) % 4]], items);
            }
        } else if is_uniform && sides.iter().all(BorderSide::is_seen) {
            self.around(first, items);
        } else {
            // Where a side has no width, the two curves of a ring coincide, and some viewers would draw a hairline.
            let seen: Vec<_> = sides.iter().filter(|side| side.is_seen()).collect();
            for alike in seen.chunks(if is_uniform { 4 } else { 1 }) {
                let mut ring = Vec::new();
                self.around(alike[0], &mut ring);
                let wedges = silhouette(alike.iter().filter_map(|side| self.wedge(side.number)));
                items.extend(wedges.map(|wedges| DisplayItem::Group(Effect::Clip(Shape::Path(wedges)), ring)));
            }
        }
    }

    fn curve(&self, depth: f64) -> RoundedRect {
        self.outer.inset(self.widths.map(|width| width.scale(depth)))
    }

    /// The whole border in the manner of one side.
    fn around(&self, side: &BorderSide, items: &mut Vec<DisplayItem>) {
        if side.is_broken() {
            let middle = self.curve(0.5);
            let cut: Px =
                middle.radii.iter().map(|r| (r.width + r.height).scale(1.0 - std::f64::consts::FRAC_PI_4)).sum();
            let length = (middle.rect.width + middle.rect.height) * 2 - cut;
            return items.extend(middle.path().map(|path| DisplayItem::Stroke(path, side.pen(length.to_f32(), true))));
        }
        for BorderBand(from, to, color) in side.bands() {
            items.push(DisplayItem::Fill(Shape::ring(&self.curve(from), &self.curve(to)), color));
        }
    }

    /// The part of a rounded border that belongs to one side: up to the mitres, drawn on past the inner curve.
    fn wedge(&self, number: usize) -> Option<Path> {
        let outer = corners(self.outer.rect);
        let inner = self.curve(1.0);
        let reach = |corner: usize| {
            let from = outer[corner];
            let to = corners(inner.rect)[corner];
            let Size { width, height } = inner.radii[corner];
            let step = to - from;
            // Where the mitre meets the chord of the inner curve.
            let rate = step.x.abs().ratio(width) + step.y.abs().ratio(height);
            let more = if rate > 0.0 { 1.0 / rate } else { 0.0 };
            to + Point::new(step.x.scale(more), step.y.scale(more))
        };
        let next = (number + 1) % 4;
        polyline(&[outer[number], outer[next], reach(next), reach(number)], true)
    }

    fn square_side(&self, side: &BorderSide, neighbours: [&BorderSide; 2], items: &mut Vec<DisplayItem>) {
        let horizontal = side.number.is_multiple_of(2);
        let takes_corner = neighbours.map(|other| {
            let hidden =
                side.opaque_color().zip(other.opaque_color()).is_some_and(|(own, other)| horizontal || own == other);
            other.width == Px::ZERO
                || hidden
                || (side.is_broken() && (other.style, other.color) == (side.style, side.color))
        });
        let ends = [side.number, (side.number + 1) % 4];
        let outer = corners(self.outer.rect);
        let point = |end: usize, depth: f64, square: bool| {
            let (corner, mitre) = (outer[ends[end]], corners(self.curve(depth).rect)[ends[end]]);
            match (square, horizontal) {
                (false, _) => mitre,
                (true, true) => Point::new(corner.x, mitre.y),
                (true, false) => Point::new(mitre.x, corner.y),
            }
        };
        let strip = |from: f64, to: f64| {
            let [a, b, c, d] =
                [(0, from), (1, from), (1, to), (0, to)].map(|(end, depth)| point(end, depth, takes_corner[end]));
            match takes_corner {
                [true, true] => Shape::Rect(Rect::from_edges(a.x.min(c.x), a.y.min(c.y), a.x.max(c.x), a.y.max(c.y))),
                _ => Shape::polygon(&[a, b, c, d]),
            }
        };
        if !side.is_broken() {
            return items.extend(
                side.bands().into_iter().map(|BorderBand(from, to, color)| DisplayItem::Fill(strip(from, to), color)),
            );
        }
        let (mut start, mut end) = (point(0, 0.5, true), point(1, 0.5, true));
        if start.x > end.x || start.y > end.y {
            (start, end) = (end, start);
        }
        if side.pen(0.0, false).cap == LineCap::Round {
            let cap =
                if horizontal { Point::new(side.width / 2, Px::ZERO) } else { Point::new(Px::ZERO, side.width / 2) };
            (start, end) = (start + cap, end - cap);
        }
        let pen = side.pen((end.x - start.x + end.y - start.y).to_f32(), false);
        let line = polyline(&[start, end], false).map(|path| DisplayItem::Stroke(path, pen));
        match takes_corner {
            [true, true] => items.extend(line),
            _ => items.push(DisplayItem::Group(Effect::Clip(strip(0.0, 1.0)), line.into_iter().collect())),
        }
    }
}

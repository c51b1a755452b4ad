//! How each thing is marked. The colours are Okabe and Ito's, which people with any colour blindness tell apart, and
//! what matters most also differs in texture.

use tiny_skia::PathBuilder;

use super::{Layer, Layers};
use crate::display::{Color, Effect, Item, Path, Pen, Shape, Transform, xy};
use crate::geom::{Point, Px, Rect};

const ORANGE: Color = Color::rgb(230, 159, 0);
const SKY: Color = Color::rgb(86, 180, 233);
const GREEN: Color = Color::rgb(0, 158, 115);
const YELLOW: Color = Color::rgb(240, 228, 66);
const BLUE: Color = Color::rgb(0, 114, 178);
const VERMILION: Color = Color::rgb(213, 94, 0);
const PURPLE: Color = Color::rgb(204, 121, 167);
/// Vermilion for a tint that lies over the blue one, and would turn grey there.
const SALMON: Color = Color::rgb(255, 130, 70);
const GREY: Color = Color::rgb(110, 110, 110);

const HAIRLINE: f32 = 0.5;
const HATCH_STEP: f32 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Baseline,
    /// The baseline of a box that is not on its line's.
    OwnBaseline,
    LineBox,
    InlineBox,
    ContentArea,
    Leading,
    NegativeLeading,
    /// Room that a line gets on top of its boxes.
    Added,
    /// Room that Emacs's `line-spacing` gives a row.
    Spacing,
    Bleed,
    Strut,
    Ink,
    BlockBox,
    Margin,
    Padding,
    Grid,
}

use Mark::*;

const MARKS: [Mark; 16] = [
    Baseline,
    OwnBaseline,
    LineBox,
    InlineBox,
    ContentArea,
    Leading,
    NegativeLeading,
    Added,
    Spacing,
    Bleed,
    Strut,
    Ink,
    BlockBox,
    Margin,
    Padding,
    Grid,
];

#[derive(Default)]
struct Look {
    fill: Option<Color>,
    pen: Option<Pen>,
    /// The colour and the slope of hatching.
    hatch: Option<(Color, f32)>,
}

impl Mark {
    pub fn layer(self) -> Layer {
        match self {
            Baseline | OwnBaseline => Layer::Baselines,
            LineBox => Layer::LineBoxes,
            InlineBox => Layer::InlineBoxes,
            ContentArea => Layer::ContentAreas,
            Leading | NegativeLeading | Added | Spacing => Layer::Leading,
            Bleed => Layer::Bleed,
            Strut => Layer::Struts,
            Ink => Layer::Ink,
            BlockBox | Margin | Padding => Layer::BlockBoxes,
            Grid => Layer::Grid,
        }
    }

    pub fn caption(self) -> &'static str {
        match self {
            Baseline => "baseline",
            OwnBaseline => "shifted baseline",
            LineBox => "line box",
            InlineBox => "inline box",
            ContentArea => "content area",
            Leading => "half-leading",
            NegativeLeading => "negative leading",
            Added => "added height",
            Spacing => "line spacing",
            Bleed => "bleed",
            Strut => "strut",
            Ink => "ink",
            BlockBox => "border box",
            Margin => "margin",
            Padding => "padding",
            Grid => "grid",
        }
    }

    pub fn is_rule(self) -> bool {
        matches!(self, Baseline | OwnBaseline | Grid)
    }

    /// A colour for lettering that belongs to this mark.
    pub fn ink(self) -> Color {
        match self {
            Baseline | OwnBaseline | Bleed => Color::rgb(178, 72, 0),
            NegativeLeading => Color::rgb(158, 60, 118),
            Leading | Added => Color::rgb(125, 105, 0),
            InlineBox | Spacing => Color::rgb(0, 122, 88),
            LineBox | ContentArea => BLUE,
            _ => Color::rgb(70, 70, 70),
        }
    }

    fn look(self) -> Look {
        let tint = |color: Color, a| Some(Color { a, ..color });
        let line = |color, width| Some(Pen::solid(color, width));
        let dashes = |color, dash| Some(Pen::solid(color, 0.7).dashed(dash));
        let none = Look::default();
        match self {
            Baseline => Look { pen: line(VERMILION, HAIRLINE), ..none },
            OwnBaseline => Look { pen: dashes(VERMILION, [1.5, 1.0]), ..none },
            LineBox => Look { pen: line(BLUE, 0.7), ..none },
            InlineBox => Look { pen: dashes(GREEN, [3.0, 1.5]), ..none },
            ContentArea => Look { fill: tint(SKY, 38), pen: line(SKY, HAIRLINE), ..none },
            Leading => Look { fill: tint(YELLOW, 128), ..none },
            NegativeLeading => Look { hatch: Some((PURPLE, -1.0)), ..none },
            Added => Look { fill: tint(ORANGE, 100), ..none },
            Spacing => Look { fill: tint(GREEN, 40), hatch: Some((GREEN, -1.0)), ..none },
            Bleed => Look { fill: tint(SALMON, 64), pen: line(VERMILION, HAIRLINE), hatch: Some((VERMILION, 1.0)) },
            Strut => Look { fill: Some(Color::BLACK), ..none },
            Ink => Look { pen: line(PURPLE, HAIRLINE), ..none },
            BlockBox => Look { pen: line(GREY, HAIRLINE), ..none },
            Margin => Look { fill: tint(GREY, 30), ..none },
            Padding => Look { fill: tint(GREEN, 36), ..none },
            Grid => Look { pen: line(Color { a: 140, ..GREY }, 0.3), ..none },
        }
    }
}

/// The marks of a page. All of a kind make one path, so overlaps do not darken and the page stays small.
pub struct Marks {
    layers: Layers,
    paths: [PathBuilder; MARKS.len()],
    /// What applies to the marks that are added now.
    pub transform: Transform,
    /// Whether the paper is so dark that tints have to lighten it.
    pub on_dark: bool,
}

impl Marks {
    pub fn new(layers: Layers) -> Marks {
        Marks { layers, paths: Default::default(), transform: Transform::identity(), on_dark: false }
    }

    pub fn shows(&self, mark: Mark) -> bool {
        self.layers.contains(mark.layer())
    }

    fn trace<const N: usize>(&mut self, mark: Mark, points: [Point; N]) {
        let mut points = points.map(|point| tiny_skia::Point::from(xy(point)));
        self.transform.map_points(&mut points);
        let path = &mut self.paths[mark as usize];
        path.move_to(points[0].x, points[0].y);
        points[1..].iter().for_each(|point| path.line_to(point.x, point.y));
    }

    /// A box with no height is still marked where it is outlined.
    pub fn area(&mut self, mark: Mark, rect: Rect) {
        let is_seen = if matches!(mark, LineBox | InlineBox) { rect.width > Px::ZERO } else { !rect.is_empty() };
        if is_seen && self.shows(mark) {
            let (right, bottom) = (rect.right(), rect.bottom());
            self.trace(
                mark,
                [rect.origin(), Point::new(right, rect.y), Point::new(right, bottom), Point::new(rect.x, bottom)],
            );
            self.paths[mark as usize].close();
        }
    }

    /// What lies in `outer` and around `inner`.
    pub fn frame(&mut self, mark: Mark, outer: Rect, inner: Rect) {
        self.area(mark, Rect::from_edges(outer.x, outer.y, outer.right(), inner.y));
        self.area(mark, Rect::from_edges(outer.x, inner.bottom(), outer.right(), outer.bottom()));
        self.area(mark, Rect::from_edges(outer.x, inner.y, inner.x, inner.bottom()));
        self.area(mark, Rect::from_edges(inner.right(), inner.y, outer.right(), inner.bottom()));
    }

    pub fn rule(&mut self, mark: Mark, start: Point, width: Px) {
        if width > Px::ZERO {
            self.segment(mark, Rect::new(start.x, start.y, width, Px::ZERO));
        }
    }

    /// A rule from one corner of `span` to the other.
    pub fn segment(&mut self, mark: Mark, span: Rect) {
        if self.shows(mark) {
            self.trace(mark, [span.origin(), Point::new(span.right(), span.bottom())]);
        }
    }

    pub fn used(&self) -> impl Iterator<Item = Mark> {
        MARKS.into_iter().filter(|&mark| !self.paths[mark as usize].is_empty())
    }

    /// One layer's items. Hatching is drawn only within `paper`.
    pub fn take(&mut self, layer: Layer, paper: Rect) -> Vec<Item> {
        let mut items = Vec::new();
        for mark in MARKS.into_iter().filter(|mark| mark.layer() == layer) {
            let Some(path) = std::mem::take(&mut self.paths[mark as usize]).finish() else { continue };
            let Look { fill, pen, hatch } = mark.look();
            let mut tints: Vec<_> =
                fill.map(|color| Item::Fill(Shape::Path(path.clone()), color)).into_iter().collect();
            if let Some((color, lines)) = hatch.and_then(|(color, slope)| Some((color, hatching(&path, slope, paper)?)))
            {
                let lines = Item::Stroke(lines, Pen::solid(Color { a: 200, ..color }, HAIRLINE));
                tints.push(Item::Group(Effect::Clip(Shape::Path(path.clone())), vec![lines]));
            }
            if self.on_dark || tints.is_empty() {
                items.extend(tints);
            } else {
                items.push(Item::Group(Effect::Blend(crate::display::BlendMode::Multiply), tints));
            }
            items.extend(pen.map(|pen| Item::Stroke(path, pen)));
        }
        items
    }

    pub fn into_items(mut self, paper: Rect) -> Vec<Item> {
        self.layers.iter().flat_map(|layer| self.take(layer, paper)).collect()
    }
}

/// Diagonals across all of a path, on whole numbers so that they are short to write.
fn hatching(path: &Path, slope: f32, paper: Rect) -> Option<Path> {
    const MOST_LINES: f32 = 4000.0;
    let (x, y) = xy(paper.origin());
    let bounds =
        path.bounds().intersect(&tiny_skia::Rect::from_xywh(x, y, paper.width.to_f32(), paper.height.to_f32())?)?;
    let (top, bottom) = (bounds.top().floor(), bounds.bottom().ceil());
    let (left, run) = ((bounds.left() - (bottom - top)).floor(), bottom - top);
    let step = HATCH_STEP.max((bounds.right() - left) / MOST_LINES);
    let (start, end) = if slope > 0.0 { (top, bottom) } else { (bottom, top) };
    let mut lines = PathBuilder::new();
    for x in (0..=((bounds.right() - left) / step) as u32).map(|count| left + count as f32 * step) {
        lines.move_to(x, start);
        lines.line_to(x + run, end);
    }
    lines.finish()
}

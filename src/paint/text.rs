//! Text, with its shadows and decorations (CSS Text Decoration 4).

use tiny_skia::{PathBuilder, PathSegment};

use super::order::PaintPlace;
use super::{Painter, shadow};
use crate::display::{
    Color, DisplayItem, DisplayText, Effect, Path, Pen, Shape, TextPart, Transform, line_transform, outline, outlines,
    polyline, silhouette, xy,
};
use crate::fragment::{BoxFragment, Fragment, Inserted, TextFragment};
use crate::geom::{Point, Px, Rect};
use crate::style::{
    ComputedStyle, Decoration, DecorationStyle, Pseudo, SkipInk, UnderlineLevel, VerticalSide, Visibility,
};
use crate::text::{GlyphRun, PositionedGlyph};

impl Painter<'_> {
    pub(super) fn text(&mut self, text: &TextFragment, parent: PaintPlace) {
        let style = &text.style;
        if style.visibility() != Visibility::Visible {
            return;
        }
        let origin = parent.origin + text.origin;
        if !style.text_shadow().is_empty() {
            // Text that is transparent casts a shadow all the same.
            let solid = self.record(|painter| painter.along_line(text, origin, Color::BLACK, parent));
            for &cast in style.text_shadow().iter().rev() {
                self.items.extend(shadow::cast_by_text(&solid, cast));
            }
        }
        self.along_line(text, origin, style.text_fill_color(), parent);
    }

    /// Draws text as in a horizontal line, and turns it if its line is vertical.
    fn along_line(&mut self, text: &TextFragment, origin: Point, color: Color, parent: PaintPlace) {
        let (turn, origin) = self.in_line(text, origin);
        match turn {
            Some(turn) => {
                let mut items = self.record(|painter| painter.ink(text, origin, color, parent));
                // All of a page's vertical text is turned alike, and readers follow it best in one piece.
                match self.items[self.group_start..].last_mut() {
                    Some(DisplayItem::Group(Effect::Transform(last), earlier)) if *last == turn => {
                        earlier.append(&mut items)
                    }
                    _ => self.items.push(DisplayItem::Group(Effect::Transform(turn), items)),
                }
            }
            None => self.ink(text, origin, color, parent),
        }
    }

    /// The turn of a vertical line about the page's corner, and where text at `origin` lies before that turn.
    fn in_line(&self, text: &TextFragment, origin: Point) -> (Option<Transform>, Point) {
        let axes = text.axes(Point::ZERO);
        let origin = axes.line_point(origin);
        (text.mode.is_vertical().then(|| line_transform(axes)), Point::new(origin.x, self.snap(origin.y)))
    }

    fn ink(&mut self, text: &TextFragment, origin: Point, color: Color, parent: PaintPlace) {
        let (style, run, width) = (&text.style, text.run.clone(), text.advance);
        if text.inserted == Some(Inserted::Emphasis) {
            let color = style.text_emphasis_color();
            return self.items.push(DisplayItem::Text(DisplayText {
                copyable: false,
                ..DisplayText::new(run, origin, width, color)
            }));
        }
        let is_decorated = !style.decorations().is_empty();
        if is_decorated {
            self.text_decorations(text, origin, false);
        }
        let owner = (!parent.artifact && text.inserted.is_none()).then_some(text.source.node);
        self.items.push(DisplayItem::Text(DisplayText {
            owner,
            part: match text.source.pseudo {
                None | Some(Pseudo::FirstLine) => TextPart::Own,
                Some(Pseudo::After) => TextPart::After,
                Some(_) => TextPart::Before,
            },
            tracking: style.letter_spacing(),
            ..DisplayText::new(run, origin, width, color)
        }));
        if style.text_stroke_width() > Px::ZERO {
            let pen = Pen::solid(style.text_stroke_color(), style.text_stroke_width().to_f32());
            self.items.extend(silhouette(outlines(&text.run, origin)).map(|path| DisplayItem::Stroke(path, pen)));
        }
        if is_decorated {
            self.text_decorations(text, origin, true);
        }
    }

    /// The glyphs of all the text in a box, for `background-clip: text`.
    pub(super) fn text_shape(&self, fragment: &BoxFragment, origin: Point) -> Shape {
        let mut paths = Vec::new();
        for child in &fragment.children {
            child.walk(origin, &mut |inner, at| match inner {
                Fragment::Text(text) if text.style.visibility() == Visibility::Visible => {
                    let (turn, origin) = self.in_line(text, at);
                    paths.extend(
                        outlines(&text.run, origin).filter_map(|path| path.transform(turn.unwrap_or_default())),
                    );
                }
                _ => {}
            });
        }
        silhouette(paths).map_or(Shape::NOTHING, Shape::Path)
    }

    /// The lines that go over the glyphs, or those that go under them.
    fn text_decorations(&mut self, text: &TextFragment, origin: Point, through: bool) {
        for (index, decoration) in text.style.decorations().iter().enumerate() {
            let metrics = text.style.font().primary().metrics();
            let scale = decoration.font_size.ratio(text.style.font_size());
            let thickness = decoration.thickness.unwrap_or(metrics.underline_thickness.scale(scale));
            let thickness = if self.context.round_metrics { thickness.round().max(Px::ONE) } else { thickness };
            let baseline = self.decorating_baselines.get(index).map_or(origin.y, |&baseline| self.snap(baseline));
            let (ascent, descent) = (metrics.ascent.scale(scale), metrics.descent.scale(scale));
            let offset = decoration.offset.unwrap_or_default();
            let mut under = (
                baseline
                    + match (decoration.position.level, decoration.offset) {
                        _ if text.style.has_central_baseline() => descent + offset,
                        (UnderlineLevel::Under, _) => descent + offset,
                        (UnderlineLevel::FromFont, _) => metrics.underline_position.scale(scale) + offset,
                        (UnderlineLevel::Auto, Some(offset)) => offset,
                        (UnderlineLevel::Auto, None) => {
                            metrics.underline_position.scale(scale).max(decoration.font_size / 14)
                        }
                    },
                1,
            );
            let mut over = (baseline - ascent - thickness / 2, -1);
            if underlines_on_the_right(decoration, &text.style) {
                over = (baseline + descent - thickness / 2, 1);
                under = (baseline - ascent - offset - thickness, -1);
            }
            let middle = match text.style.has_central_baseline() {
                true => text.run.font.metrics().central(),
                false => metrics.x_height.scale(0.55).min(metrics.ascent / 3),
            };
            let lines = [
                (decoration.line.underline && !through, under.0, under.1),
                (decoration.line.overline && !through, over.0, over.1),
                (decoration.line.line_through && through, origin.y - middle - thickness / 2, 0),
            ];
            for (_, top, side) in lines.into_iter().filter(|line| line.0 && thickness > Px::ZERO) {
                let rect = self.snap_rect(Rect::new(origin.x, top, text.advance, thickness));
                let skips = side != 0 && text.style.text_decoration_skip_ink() == SkipInk::Auto;
                let pieces = if skips { between_ink(&text.run, origin, rect) } else { vec![rect] };
                pieces.into_iter().for_each(|piece| decoration_line(decoration, piece, side, &mut self.items));
            }
        }
    }
}

/// In vertical text the underline may change sides with the overline. Japanese and Korean have it so (§2.6, appendix B).
fn underlines_on_the_right(decoration: &Decoration, style: &ComputedStyle) -> bool {
    let by_language = || matches!(style.lang().split('-').next(), Some("ja" | "ko" | "mn"));
    style.is_set_vertically() && decoration.position.side.map_or_else(by_language, |side| side == VerticalSide::Right)
}

/// `side` is 1 below the text, -1 above it, and 0 through it.
fn decoration_line(decoration: &Decoration, rect: Rect, side: i64, items: &mut Vec<DisplayItem>) {
    let color = decoration.color;
    let thickness = rect.height.to_f32();
    let moved = |steps: i64| DisplayItem::rect(rect.translate(Point::new(Px::ZERO, rect.height * steps)), color);
    let middle = rect.y + rect.height / 2;
    let dashed = |dash: f32, gap: f32| {
        let pen = Pen::solid(color, thickness).dashed([dash * thickness, gap * thickness]);
        polyline(&[Point::new(rect.x, middle), Point::new(rect.right(), middle)], false)
            .map(|path| DisplayItem::Stroke(path, pen))
    };
    match decoration.style {
        DecorationStyle::Solid => items.push(moved(0)),
        DecorationStyle::Double if side == 0 => items.extend([moved(-1), moved(1)]),
        DecorationStyle::Double => items.extend([moved(0), moved(2 * side)]),
        DecorationStyle::Dotted => items.extend(dashed(1.0, 1.0)),
        DecorationStyle::Dashed => items.extend(dashed(4.0, 2.5)),
        DecorationStyle::Wavy => {
            let (left, y) = xy(Point::new(rect.x, middle + rect.height * side));
            let swing = 2.0 * thickness + 1.0;
            let halves = (rect.width.to_f32() / swing / 1.2).round().clamp(1.0, 10_000.0);
            let step = rect.width.to_f32() / halves;
            let mut path = PathBuilder::new();
            path.move_to(left, y);
            for half in 0..halves as u32 {
                let x = left + half as f32 * step;
                path.quad_to(x + step / 2.0, if half % 2 == 0 { y + swing } else { y - swing }, x + step, y);
            }
            items.extend(path.finish().map(|path| DisplayItem::Stroke(path, Pen::solid(color, thickness))));
        }
    }
}

/// The pieces of a line that keep clear of the glyphs which cross it.
fn between_ink(run: &GlyphRun, origin: Point, line: Rect) -> Vec<Rect> {
    let (top, bottom) = (line.y.to_f32(), line.bottom().to_f32());
    // Ideographs all reach below the baseline, and would leave no line (§2.10.4).
    let has_ideographs = run.text().chars().any(crate::text::is_cjk);
    let reaches = |glyph: &PositionedGlyph| {
        run.glyph_ink(*glyph).is_some_and(|ink| origin.y + ink.bottom() > line.y && origin.y + ink.y < line.bottom())
    };
    let near = (!has_ideographs).then(|| run.positioned().filter(reaches)).into_iter().flatten();
    let crossings = near.filter_map(|glyph| crossing(&outline(run, glyph, origin)?, top, bottom));
    let clearance = line.height.min(run.font.size() / 8);
    let mut pieces = Vec::new();
    let mut start = line.x;
    for (left, right) in crossings {
        let end = (Px::new(left.into()) - clearance).min(line.right());
        pieces.push(Rect::from_edges(start, line.y, end, line.bottom()));
        start = start.max(Px::new(right.into()) + clearance);
    }
    pieces.push(Rect::from_edges(start, line.y, line.right(), line.bottom()));
    pieces.retain(|piece| piece.width > clearance);
    pieces
}

/// How far an outline extends across, between two heights.
fn crossing(path: &Path, top: f32, bottom: f32) -> Option<(f32, f32)> {
    const PIECES: u8 = 6;
    if path.bounds().bottom() <= top || path.bounds().top() >= bottom {
        return None;
    }
    let mut extent: Option<(f32, f32)> = None;
    let mut pen = tiny_skia::Point::zero();
    let mut segments = path.segments();
    segments.set_auto_close(true);
    for segment in segments {
        let controls = match segment {
            PathSegment::MoveTo(to) => {
                pen = to;
                continue;
            }
            PathSegment::LineTo(to) => [pen, pen, to, to],
            PathSegment::QuadTo(via, to) => [pen, via, via, to],
            PathSegment::CubicTo(first, second, to) => [pen, first, second, to],
            PathSegment::Close => continue,
        };
        for t in (1..=PIECES).map(|piece| f32::from(piece) / f32::from(PIECES)) {
            let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            let (x, y) = controls.iter().zip(weights).fold((0.0, 0.0), |(x, y), (p, w)| (x + p.x * w, y + p.y * w));
            if pen.y.max(y) > top && pen.y.min(y) < bottom {
                let (left, right) = extent.unwrap_or((x, x));
                extent = Some((left.min(x).min(pen.x), right.max(x).max(pen.x)));
            }
            pen = tiny_skia::Point::from_xy(x, y);
        }
    }
    extent
}

//! Border images (CSS Backgrounds 3 §5).

use super::Painter;
use super::background::Copies;
use crate::display::{DisplayItem, Effect, Shape, translation};
use crate::fragment::BoxFragment;
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::style::{BorderImageRepeat, BorderImageSide};

/// A start and a length along one axis.
type SliceSpan = (Px, Px);

/// The start, the middle and the end of a span.
fn thirds((start, length): SliceSpan, first: Px, last: Px) -> [SliceSpan; 3] {
    [(start, first), (start + first, length - first - last), (start + length - last, last)]
}

/// Where the copies of a tile go in a span (§5.5).
fn copies((start, room): SliceSpan, tile: Px, repeat: BorderImageRepeat) -> Copies {
    let fitting = room.ratio(tile);
    let touching = |start, length, count| Copies { start, length, step: length, count };
    match repeat {
        _ if tile < Px::ONE / 100 => touching(start, room, 1),
        BorderImageRepeat::Stretch => touching(start, room, 1),
        BorderImageRepeat::Round => {
            let count = (fitting.round() as i64).max(1);
            touching(start, room / count, count)
        }
        BorderImageRepeat::Space => {
            let gap = (room - tile * fitting as i64) / (fitting as i64 + 1);
            Copies { start: start + gap, length: tile, step: tile + gap, count: fitting as i64 }
        }
        BorderImageRepeat::Repeat => {
            let count = 2 * ((fitting - 1.0) / 2.0).ceil() as i64 + 1;
            touching(start + (room - tile * count) / 2, tile, count)
        }
    }
}

fn rect((x, width): SliceSpan, (y, height): SliceSpan) -> Rect {
    Rect::new(x, y, width, height)
}

/// Gives `resolve` each side's value with its own of `others`, and the size along its axis.
fn by_side<T: Copy>(
    values: &Sides<BorderImageSide>,
    others: Sides<T>,
    size: Size,
    resolve: impl Fn(&BorderImageSide, T, Px) -> Px,
) -> Sides<Px> {
    Sides {
        top: resolve(&values.top, others.top, size.height),
        right: resolve(&values.right, others.right, size.width),
        bottom: resolve(&values.bottom, others.bottom, size.height),
        left: resolve(&values.left, others.left, size.width),
    }
}

impl Painter<'_> {
    /// False if there is no image to take the place of the border's styles.
    pub(super) fn border_image(&mut self, fragment: &BoxFragment, border_box: Rect) -> bool {
        let style = &fragment.style;
        let Some(source) = style.border_image_source() else { return false };
        let image = self.images.of_url(source);
        let of_border = |side: &BorderImageSide, unit: Px, base: Px| match side {
            BorderImageSide::Number(times) => unit.scale(*times),
            BorderImageSide::Length(length) => length.resolve(base),
            BorderImageSide::Auto => Px::ZERO,
        };
        let area = border_box.outset(by_side(style.border_image_outset(), fragment.border, Size::default(), of_border));
        let natural = image.map(|image| image.intrinsic()).unwrap_or_default().concrete_size(area.size());
        let slice = style.border_image_slice();
        let slices = by_side(&slice.sides, Sides::all(Px::ONE), natural, |side, unit, base| {
            of_border(side, unit, base).min(base)
        });
        let own = by_side(style.border_image_width(), fragment.border, area.size(), of_border);
        let width = |side: &BorderImageSide, own: Px, slice: Px, cut: bool| match side {
            _ if cut => Px::ZERO,
            BorderImageSide::Auto => slice.scale(style.image_scale(image.is_some_and(|image| image.is_raster()))),
            _ => own,
        };
        let stated = style.border_image_width();
        let cut = fragment.cut;
        let widths = Sides {
            top: width(&stated.top, own.top, slices.top, cut.top),
            right: width(&stated.right, own.right, slices.right, cut.right),
            bottom: width(&stated.bottom, own.bottom, slices.bottom, cut.bottom),
            left: width(&stated.left, own.left, slices.left, cut.left),
        };
        let fit = |room: Px, sum: Px| if sum > room { room.ratio(sum) } else { 1.0 };
        let factor = fit(area.width, widths.horizontal()).min(fit(area.height, widths.vertical()));
        let widths = widths.map(|width| width.scale(factor));

        let whole = Rect::at(Point::ZERO, natural);
        let Some(drawing) = self.context.stretched(source, image, style, whole) else { return false };
        let from = [
            thirds((Px::ZERO, natural.width), slices.left, slices.right),
            thirds((Px::ZERO, natural.height), slices.top, slices.bottom),
        ];
        let to = [
            thirds((area.x, area.width), widths.left, widths.right),
            thirds((area.y, area.height), widths.top, widths.bottom),
        ];
        for (column, row) in (0..9).map(|part| (part % 3, part / 3)).filter(|&part| part != (1, 1) || slice.fill) {
            let part = rect(from[0][column], from[1][row]);
            let region = rect(to[0][column], to[1][row]);
            if part.is_empty() || region.is_empty() {
                continue;
            }
            let along = |axis: usize, own: usize, other: usize| {
                // An edge keeps its proportions, and the middle is scaled as the top edge and the left one are.
                let other = if other == 1 { 0 } else { other };
                let scale = Some(to[1 - axis][other].1.ratio(from[1 - axis][other].1)).filter(|&scale| scale > 0.0);
                let repeat = if own == 1 { style.border_image_repeat()[axis] } else { BorderImageRepeat::Stretch };
                copies(to[axis][own], from[axis][own].1.scale(scale.unwrap_or(1.0)), repeat)
            };
            let (across, down) = (along(0, column, row), along(1, row, column));
            let tile = |at: Point| {
                let matrix = translation(at)
                    .pre_scale(across.length.ratio(part.width) as f32, down.length.ratio(part.height) as f32)
                    .pre_translate(-part.x.to_f32(), -part.y.to_f32());
                let placed = DisplayItem::Group(Effect::Transform(matrix), vec![drawing.clone()]);
                Some(DisplayItem::Group(
                    Effect::Clip(Shape::Rect(Rect::at(at, Size::new(across.length, down.length)))),
                    vec![placed],
                ))
            };
            self.clipped(&[Shape::Rect(region)], |painter| painter.tile(across, down, region, tile));
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_is_tiled_from_its_middle_rounded_or_spaced() {
        let starts = |repeat| {
            let Copies { start, step, count, .. } = copies((Px::ZERO, Px::whole(100)), Px::whole(30), repeat);
            (0..count).map(|index| (start + step * index).to_f64().round()).collect::<Vec<_>>()
        };
        assert_eq!(starts(BorderImageRepeat::Stretch), [0.0]);
        assert_eq!(starts(BorderImageRepeat::Repeat), [-25.0, 5.0, 35.0, 65.0, 95.0]);
        assert_eq!(starts(BorderImageRepeat::Round), [0.0, 33.0, 67.0]);
        assert_eq!(starts(BorderImageRepeat::Space), [3.0, 35.0, 68.0]);
    }
}

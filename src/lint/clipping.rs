//! `clipped-ink`: part of a glyph's outline is cut off, by `overflow` or by the paper's edge.

use super::remedy::Remedy;
use super::survey::{Line, Survey};
use crate::geom::{Point, Px, Rect, Sides};
use crate::style::Overflow;

/// Less than this is not seen. At the sides it is more, as an italic's overhang always reaches a little past its line.
const DOWN: Px = Px::from_units(Px::UNITS / 10);
const ACROSS: Px = Px::from_units(Px::UNITS / 2);

/// The side that loses most, and how much.
fn loss(ink: Rect, clip: Rect, across: bool, down: bool) -> Option<(&'static str, Px)> {
    let losses = [
        ("top", clip.y - ink.y, down, DOWN),
        ("bottom", ink.bottom() - clip.bottom(), down, DOWN),
        ("left", clip.x - ink.x, across, ACROSS),
        ("right", ink.right() - clip.right(), across, ACROSS),
    ];
    losses.into_iter().filter(|loss| loss.2 && loss.1 > loss.3).map(|loss| (loss.0, loss.1)).max_by_key(|loss| loss.1)
}

impl Survey<'_> {
    pub fn check_clipping(&mut self, line: &Line) {
        let page = line.around.page;
        let Some(ink) = line.ink.filter(|_| !line.around.is_transformed) else { return };
        let (source, clip, across, down, cutter) = match line.around.clip {
            Some((fragment, origin)) => {
                // A box goes on where it is cut open.
                let clip = fragment
                    .padding_box()
                    .translate(origin)
                    .outset(fragment.cut.map(|cut| if cut { page.size.height } else { Px::ZERO }));
                let [across, down] = [fragment.style.overflow_x(), fragment.style.overflow_y()]
                    .map(|overflow| overflow != Overflow::Visible);
                (fragment.source, clip, across, down, "its overflow")
            }
            None => {
                (line.fragment.records[0].source, Rect::at(Point::ZERO, page.size), false, true, "the paper's edge")
            }
        };
        // Text that is all off the paper, or in a box of a pixel, is hidden by design.
        let is_hidden = clip.inset(Sides::all(Px::ONE)).is_empty()
            || (line.around.clip.is_none() && ink.intersection(clip).is_empty());
        let Some((side, lost)) = loss(ink, clip, across, down).filter(|_| !is_hidden) else { return };
        self.report("clipped-ink", source, "", || {
            let message = format!(
                "{cutter} cuts {lost} off the {side} of {:?}",
                line.fragment.text().trim().chars().take(30).collect::<String>()
            );
            let padding =
                line.around.clip.map_or(Px::ZERO, |(fragment, _)| fragment.padding.top.max(fragment.padding.bottom));
            let remedies = [
                "line-height: normal".to_owned(),
                "height: auto; max-height: none".into(),
                "overflow: visible".into(),
                "overflow: visible; height: auto; max-height: none".into(),
                "white-space: normal; overflow-wrap: anywhere; height: auto".into(),
                format!("padding-block: {}", (padding + lost + Px::ONE).floor()),
            ];
            (message, remedies.map(Remedy::own).into())
        });
    }
}

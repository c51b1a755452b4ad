//! The key to the marks that a page has.

use super::room::LabelRoom;
use super::{Ground, Layer, Layers, Lettering, Mark, MarkPaths, plate};
use crate::display::{Color, DisplayItem};
use crate::fragment::{Backdrop, Page};
use crate::geom::{Point, Px, Rect, Sides, Size};

const TEXT_SIZE: i32 = 9;
const ROW: Px = Px::whole(14);
pub const SWATCH: Size = Size::new(Px::whole(14), Px::whole(8));
const GAP: Px = Px::whole(4);
const BETWEEN: Px = Px::whole(12);
const EDGE: Px = Px::whole(2);
const INK: Color = Color::rgb(60, 60, 60);

/// Entries set in rows.
pub struct Legend {
    entries: Vec<LegendEntry>,
    pub size: Size,
}

struct LegendEntry {
    mark: Mark,
    /// It has a swatch for each.
    grounds: Vec<Ground>,
    caption: Lettering,
    rect: Rect,
}

/// A sample of a mark, on its ground.
pub fn swatch(mark: Mark, ground: Ground, rect: Rect) -> Vec<DisplayItem> {
    let mut sample = MarkPaths::new(Layers::default().with(mark.layer()));
    sample.ground = ground;
    match mark {
        Mark::Strut => sample.area(mark, Rect { x: rect.right() - GAP, width: Px::new(1.5), ..rect }),
        _ if mark.is_rule() => sample.rule(mark, Point::new(rect.x, rect.y + rect.height / 2), rect.width),
        _ => sample.area(mark, rect),
    }
    let under = match ground {
        Ground::Strong => plate(rect.outset(Sides::all(Px::new(1.5))), Backdrop::SLATE.0),
        Ground::Pale => None,
    };
    under.into_iter().chain(sample.into_items(rect)).collect()
}

impl Legend {
    /// `marks` are in the order of [`MarkPaths::used`].
    pub fn new(marks: &[(Mark, Ground)], width: Px) -> Legend {
        let mut pen = Point::ZERO;
        let mut size = Size::default();
        let mut entries = Vec::new();
        for uses in marks.chunk_by(|a, b| a.0 == b.0) {
            let mark = uses[0].0;
            let grounds = uses.iter().map(|used| used.1).collect::<Vec<_>>();
            let caption = Lettering::new(mark.caption(), TEXT_SIZE);
            let needed = (SWATCH.width + GAP) * grounds.len() as i64 + caption.width;
            if pen.x > Px::ZERO && pen.x + needed > width {
                pen = Point::new(Px::ZERO, pen.y + ROW);
            }
            size = Size::new(size.width.max(pen.x + needed), pen.y + ROW);
            entries.push(LegendEntry { mark, grounds, caption, rect: Rect::at(pen, Size::new(needed, ROW)) });
            pen.x = (pen.x + needed + BETWEEN).round();
        }
        Legend { entries, size }
    }

    /// Each item with the layer that it explains, so that it goes when the layer is switched off. Unless the legend
    /// lies on white, each entry gets a white plate.
    pub fn draw(&self, origin: Point, on_white: bool) -> Vec<(Layer, DisplayItem)> {
        let mut drawn = Vec::new();
        for LegendEntry { mark, grounds, caption, rect } in &self.entries {
            let rect = rect.translate(origin);
            let mut items = Vec::new();
            if !on_white {
                items.extend(plate(rect.outset(Sides { left: GAP, right: GAP, ..Sides::default() }), Color::WHITE));
            }
            let mut corner = Point::new(rect.x, rect.y + (ROW - SWATCH.height) / 2);
            for &ground in grounds {
                items.extend(swatch(*mark, ground, Rect::at(corner, SWATCH)));
                corner.x += SWATCH.width + GAP;
            }
            caption.draw(Point::new(corner.x, corner.y + SWATCH.height - Px::ONE), INK, &mut items);
            drawn.extend(items.into_iter().map(|item| (mark.layer(), item)));
        }
        drawn
    }

    /// For a figure, which has no layers and is white.
    pub fn items(&self, origin: Point) -> impl Iterator<Item = DisplayItem> + use<> {
        self.draw(origin, true).into_iter().map(|entry| entry.1)
    }

    /// It goes in the bottom margin or the top one, else as low on the page as there is room, on the left or the right.
    pub fn on_page(page: &Page, marks: &[(Mark, Ground)], room: &mut LabelRoom) -> Option<Vec<(Layer, DisplayItem)>> {
        let area = page.area;
        let left = page.area.x.max(GAP).round();
        let wide = Legend::new(marks, page.size.width - left - GAP);
        let height = wide.size.height;
        let lowest = page.size.height - height - EDGE;
        let below = [(area.bottom() + lowest) / 2, lowest, area.bottom() + EDGE];
        let above = [(area.y - height) / 2, EDGE];
        let in_margins = (below.into_iter().filter(|&y| y >= area.bottom()))
            .chain(above.into_iter().filter(|&y| y + height <= area.y))
            .map(|y| Rect::at(Point::new(left, y.floor()), wide.size));
        if let Some(place) = room.take_first(in_margins) {
            return Some(wide.draw(place.origin(), Backdrop::of_page(page) == Backdrop::PAPER));
        }
        [wide, Legend::new(marks, Px::ZERO)].into_iter().find_map(|legend| {
            let size = legend.size;
            let right = page.size.width - legend.size.width - GAP;
            let lowest = page.size.height - size.height - EDGE;
            let heights = (0..400).map(|step| (lowest - ROW / 2 * step).floor()).take_while(|&y| y >= EDGE);
            let places = heights.flat_map(|y| [left, right.floor()].map(|x| Rect::at(Point::new(x, y), size)));
            Some(legend.draw(room.take_first(places)?.origin(), false))
        })
    }

    /// Makes `paper` longer, and draws the legend on the new strip.
    pub fn below(paper: &mut Rect, marks: &[(Mark, Ground)]) -> Vec<(Layer, DisplayItem)> {
        const NARROWEST: Px = Px::whole(220);
        let inset = GAP * 2;
        let legend = Legend::new(marks, paper.width.max(NARROWEST) - inset * 2);
        let origin = Point::new(paper.x + inset, paper.bottom() + GAP);
        paper.width = paper.width.max((legend.size.width + inset * 2).round());
        paper.height += legend.size.height + GAP * 2;
        legend.draw(origin, true)
    }
}

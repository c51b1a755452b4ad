//! The key to the marks that a page has.

use super::room::Room;
use super::{Layer, Layers, Lettering, Mark, Marks};
use crate::display::{Color, Item};
use crate::fragment::Page;
use crate::geom::{Point, Px, Rect, Size};

const TEXT_SIZE: i32 = 9;
const ROW: Px = Px::whole(14);
const SWATCH: Size = Size::new(Px::whole(14), Px::whole(8));
const GAP: Px = Px::whole(4);
const BETWEEN: Px = Px::whole(12);
const INK: Color = Color::rgb(60, 60, 60);

/// Entries set in rows.
pub struct Legend {
    entries: Vec<(Mark, Lettering, Point)>,
    pub size: Size,
    on_dark: bool,
}

impl Legend {
    pub fn new(marks: &[Mark], width: Px) -> Legend {
        let (mut pen, mut size) = (Point::ZERO, Size::default());
        let entries = marks.iter().map(|&mark| {
            let caption = Lettering::new(mark.caption(), TEXT_SIZE);
            let needed = SWATCH.width + GAP + caption.width;
            if pen.x > Px::ZERO && pen.x + needed > width {
                pen = Point::new(Px::ZERO, pen.y + ROW);
            }
            size = Size::new(size.width.max(pen.x + needed), pen.y + ROW);
            let place = pen;
            pen.x = (pen.x + needed + BETWEEN).round();
            (mark, caption, place)
        });
        Legend { entries: entries.collect(), size, on_dark: false }
    }

    /// Each item with the layer that it explains, so that it goes when the layer is switched off.
    pub fn draw(&self, origin: Point) -> Vec<(Layer, Item)> {
        let entries = self.entries.iter().flat_map(|(mark, caption, place)| {
            let swatch = Rect::at(origin + *place + Point::new(Px::ZERO, (ROW - SWATCH.height) / 2), SWATCH);
            let mut sample = Marks::new(Layers::default().with(mark.layer()));
            sample.on_dark = self.on_dark;
            match mark {
                Mark::Strut => sample.area(*mark, Rect { x: swatch.right() - GAP, width: Px::new(1.5), ..swatch }),
                _ if mark.is_rule() => {
                    sample.rule(*mark, Point::new(swatch.x, swatch.y + swatch.height / 2), swatch.width)
                }
                _ => sample.area(*mark, swatch),
            }
            let mut items = sample.into_items(swatch);
            caption.draw(
                Point::new(swatch.right() + GAP, swatch.bottom() - Px::ONE),
                if self.on_dark { Color::WHITE } else { INK },
                &mut items,
            );
            items.into_iter().map(|item| (mark.layer(), item))
        });
        entries.collect()
    }
}

/// It goes in the bottom margin or the top one, else as low on the page as there is room. A full page with no margins
/// has none.
pub fn legend(page: &Page, marks: &[Mark], room: &mut Room) -> Vec<(Layer, Item)> {
    let left = page.area.x.max(GAP).round();
    let on_dark = super::is_dark(page.style.background_color());
    let legend = Legend { on_dark, ..Legend::new(marks, page.size.width - left - GAP) };
    let (height, edge) = (legend.size.height, Px::whole(2));
    let lowest = page.size.height - height - edge;
    let below = (page.area.bottom() + lowest) / 2;
    let in_margins = [below, lowest, page.area.bottom() + edge].into_iter().filter(|&y| y >= page.area.bottom());
    let above = [(page.area.y - height) / 2, edge].into_iter().filter(|&y| y + height <= page.area.y);
    let on_page = (0..20).map(|step| lowest - ROW * step);
    let places = in_margins.chain(above).chain(on_page).map(|y| Rect::at(Point::new(left, y.floor()), legend.size));
    room.take_first(places).map(|place| legend.draw(place.origin())).unwrap_or_default()
}

//! What lies under a page's content: its background and border, the canvas, and printer's marks (CSS Page 3 §3.1).

use super::Painter;
use super::background::Areas;
use super::border::PaintedBorder;
use super::boxes::rounded;
use crate::display::{Color, DisplayItem, Pen, RoundedRect, Sheet, polyline};
use crate::fragment::{BoxFragment, BoxKind, Fragment};
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::style::PageMarks;

/// The strip of paper outside the bleed that holds the marks.
const MARK_ROOM: Px = Px::whole(32);
const MARK_PEN: Pen = Pen::solid(Color::BLACK, 1.0 / 3.0);

impl<'a> Painter<'a> {
    pub(super) fn root(&self) -> Option<&'a BoxFragment> {
        match self.page.children.first()? {
            Fragment::Box(root) if root.source.node == self.context.dom.root() && root.kind != BoxKind::Margin => {
                Some(root)
            }
            _ => None,
        }
    }

    pub(super) fn sheet(&mut self) -> Sheet {
        let page = self.page;
        let style = &self.page.style;
        let marks = style.marks();
        let trim = Rect::at(Point::ZERO, page.size);
        let bleed_width = style.bleed().unwrap_or(if marks.crop { Px::from_pt(6.0) } else { Px::ZERO });
        let bleed = trim.outset(Sides::all(bleed_width));
        let media = if marks.crop || marks.cross { bleed.outset(Sides::all(MARK_ROOM)) } else { bleed };

        let border = rounded(style, trim.inset(page.margin), Sides::default());
        let areas = Areas { border, padding: border.rect.inset(style.border_width()), content: page.area };
        self.background(style, &Areas::plain(bleed), &Areas { padding: trim, border: bleed.into(), ..areas }, None);
        if let Some((_, canvas)) = &page.canvas {
            let positioning = self.root().map_or(Areas::plain(page.area), |root| self.areas(root, root.rect.origin()));
            // With no margin to stop at, the canvas runs out into the bleed.
            let covered = border.rect.outset(page.margin.map(|m| if m > Px::ZERO { Px::ZERO } else { bleed_width }));
            self.background(canvas, &Areas::plain(covered), &positioning, None);
        }
        PaintedBorder::of(style, border, style.border_width()).paint(&mut self.items);

        let clip = (media != bleed).then_some(crate::display::Shape::Rect(bleed));
        self.clipped(clip.as_slice(), Self::contents);
        printers_marks(marks, trim, bleed, &mut self.items);
        Sheet {
            media,
            bleed,
            trim,
            has_drawings: self.has_drawings,
            label: page.label.clone(),
            items: std::mem::take(&mut self.items),
            fields: std::mem::take(&mut self.fields),
            ..Sheet::default()
        }
    }
}

fn printers_marks(marks: PageMarks, trim: Rect, bleed: Rect, items: &mut Vec<DisplayItem>) {
    let mut stroke = |path: Option<_>| items.extend(path.map(|path| DisplayItem::Stroke(path, MARK_PEN)));
    let (near, far) = (bleed.outset(Sides::all(MARK_ROOM / 8)), bleed.outset(Sides::all(MARK_ROOM)));
    if marks.crop {
        for (x, x_near, x_far) in [(trim.x, near.x, far.x), (trim.right(), near.right(), far.right())] {
            for (y, y_near, y_far) in [(trim.y, near.y, far.y), (trim.bottom(), near.bottom(), far.bottom())] {
                stroke(polyline(&[Point::new(x_near, y), Point::new(x_far, y)], false));
                stroke(polyline(&[Point::new(x, y_near), Point::new(x, y_far)], false));
            }
        }
    }
    if marks.cross {
        let middle = bleed.outset(Sides::all(MARK_ROOM / 2));
        let (x, y) = (trim.width / 2, trim.height / 2);
        let arm = MARK_ROOM / 3;
        let radius = MARK_ROOM / 6;
        for (x, y) in [(x, middle.y), (x, middle.bottom()), (middle.x, y), (middle.right(), y)] {
            stroke(polyline(&[Point::new(x - arm, y), Point::new(x + arm, y)], false));
            stroke(polyline(&[Point::new(x, y - arm), Point::new(x, y + arm)], false));
            let square = Rect::new(x - radius, y - radius, radius * 2, radius * 2);
            stroke(RoundedRect::new(square, [Size::new(radius, radius); 4]).path());
        }
    }
}

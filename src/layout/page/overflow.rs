//! Warnings for content that a reader of the page cannot see.

use crate::fragment::{BoxKind, Fragment, Page};
use crate::geom::{Point, Px};
use crate::layout::Layout;
use crate::style::{Overflow, Visibility};

/// Warns of lines and images that pass the paper's right or bottom edge, are taller than the page area, or would have
/// to be scrolled to.
pub fn warn(layout: &Layout, page: &Page) {
    page.children.iter().for_each(|child| visit(layout, page, child, Point::ZERO, None));
}

/// `scrollport` is the bottom right corner of the innermost box that scrolls.
fn visit(layout: &Layout, page: &Page, fragment: &Fragment, parent: Point, scrollport: Option<Point>) {
    let origin = parent + fragment.origin();
    let (source, style, right, height, baseline) = match fragment {
        Fragment::Line(line) if line.mode.is_vertical() => return,
        Fragment::Line(line) => {
            let root = &line.records[0];
            (root.source, &root.style, root.inline_offset + root.inline_size, line.rect.height, line.baseline)
        }
        Fragment::Box(image) if image.kind == BoxKind::Replaced && image.style.is_in_flow() => {
            (image.source, &image.style, image.rect.width, image.rect.height, image.rect.height)
        }
        Fragment::Box(block) if !block.style.has_transform() => {
            let scrollport = match block.style.overflow_y() {
                Overflow::Visible => scrollport,
                overflow if overflow.scrolls() => {
                    let width = if block.style.overflow_x().scrolls() { block.rect.width } else { Px::MAX };
                    Some(origin + Point::new(width, block.rect.height))
                }
                _ => return,
            };
            return block.children.iter().for_each(|child| visit(layout, page, child, origin, scrollport));
        }
        _ => return,
    };
    let past = |end: Px, edge: Px| end > edge + Px::ONE;
    let (trouble, remedy) =
        if scrollport.is_some_and(|end| past(origin.x + right, end.x) || past(origin.y + baseline, end.y)) {
            ("is cut off by a box that scrolls, which paper cannot", "give that box overflow: visible for print")
        } else if past(height, page.area.height) || past(origin.y + height, page.size.height) {
            ("is too tall for the page and overflows it", "limit its height")
        } else if scrollport.is_none() && past(origin.x + right, page.size.width) {
            ("runs off the page's side", "limit its width, or let long words break with overflow-wrap: anywhere")
        } else {
            // Atomic inlines have lines of their own.
            let boxes = fragment.children().iter().filter(|child| matches!(child, Fragment::Box(_)));
            return boxes.for_each(|child| visit(layout, page, child, origin, scrollport));
        };
    if let Some(element) =
        layout.context.sources.dom.element(source.node).filter(|_| style.visibility() == Visibility::Visible)
    {
        let message = format!("the content of <{}> {trouble}; {remedy}", element.name());
        layout.context.page.warn(layout.context.sources, "overflow", source.node, message);
    }
}

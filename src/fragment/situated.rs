//! A page's lines, each with what lies around it.

use tiny_skia::Transform;

use super::{Backdrop, BoxFragment, BoxKind, Fragment, LineFragment, Page};
use crate::geom::Point;

/// A box, with the corner of its border box on the page.
#[derive(Clone, Copy)]
pub struct SituatedBox<'a> {
    pub fragment: &'a BoxFragment,
    pub origin: Point,
}

#[derive(Clone, Copy)]
pub struct SituatedLine<'a> {
    pub fragment: &'a LineFragment,
    /// On the page, before transforms.
    pub origin: Point,
    pub around: Surroundings<'a>,
}

#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// That of all the boxes around.
    pub transform: Transform,
    pub backdrop: Backdrop,
    /// The nearest box that is seen as one: a cell, or a box with a background or with borders above and below.
    pub frame: Option<SituatedBox<'a>>,
    /// The flex or grid container of the line's block, if that is an item.
    pub container: Option<SituatedBox<'a>>,
}

impl BoxFragment {
    /// Whether a reader sees where its top and its bottom are.
    pub fn is_framed(&self) -> bool {
        let has_borders = self.border.top.min(self.border.bottom) > crate::geom::Px::ZERO;
        self.style.has_background() || has_borders || self.kind == BoxKind::TableCell
    }
}

impl Page {
    /// In the order of [`Page::walk`], which is how lines are numbered.
    pub fn lines(&self) -> Vec<SituatedLine<'_>> {
        let around = Surroundings {
            transform: Transform::identity(),
            backdrop: Backdrop::of_page(self),
            frame: None,
            container: None,
        };
        let mut lines = Vec::new();
        collect(&self.children, Point::ZERO, None, around, &mut lines);
        lines
    }
}

fn collect<'a>(
    children: &'a [Fragment],
    corner: Point,
    parent: Option<&'a BoxFragment>,
    outer: Surroundings<'a>,
    lines: &mut Vec<SituatedLine<'a>>,
) {
    for child in children {
        let origin = corner + child.origin();
        match child {
            Fragment::Text(_) => {}
            Fragment::Line(fragment) => {
                lines.push(SituatedLine { fragment, origin, around: outer });
                // What frames a line does not frame the lines of its inline-blocks.
                collect(&fragment.children, origin, None, Surroundings { frame: None, ..outer }, lines);
            }
            Fragment::Box(fragment) => {
                let mut around = Surroundings { backdrop: outer.backdrop.within(&fragment.style), ..outer };
                if let Some(own) = fragment.transform(origin) {
                    around.transform = outer.transform.pre_concat(own);
                }
                if matches!(fragment.kind, BoxKind::Block | BoxKind::TableCell) && fragment.is_framed() {
                    around.frame = Some(SituatedBox { fragment, origin });
                }
                around.container = match parent {
                    Some(container) if fragment.is_item => Some(SituatedBox { fragment: container, origin: corner }),
                    _ => None,
                };
                collect(&fragment.children, origin, Some(fragment), around, lines);
            }
        }
    }
}

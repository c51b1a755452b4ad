//! Pages that hold one element each.

use rustc_hash::FxHashSet;

use crate::dom::{Dom, NodeId};
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Page};
use crate::geom::{Point, Rect, Sides};
use crate::style::Selection;

/// The elements of a page that match, in order.
pub fn elements(page: &Page, selection: &Selection, dom: &Dom) -> Vec<NodeId> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    page.walk(|fragment, _| {
        if let Fragment::Box(own) = fragment
            && own.is_principal()
            && seen.insert(own.source.node)
            && selection.matches(dom, own.source.node)
        {
            found.push(own.source.node);
        }
    });
    found
}

fn is_of(fragment: &BoxFragment, element: NodeId) -> bool {
    fragment.source.node == element && (fragment.is_principal() || fragment.kind == BoxKind::TableWrapper)
}

/// The page with nothing on it but the element, and the backgrounds that it is seen against.
pub fn isolate(page: &Page, element: NodeId) -> Page {
    let (style, canvas) = (page.style.clone(), page.canvas.clone());
    Page { children: keep(&page.children, element), style, canvas, label: None, ..*page }
}

fn keep(children: &[Fragment], element: NodeId) -> Vec<Fragment> {
    let mut kept = Vec::new();
    for child in children {
        if matches!(child, Fragment::Box(own) if is_of(own, element)) {
            kept.push(child.clone());
            continue;
        }
        let inner = keep(child.children(), element);
        if inner.is_empty() {
            continue;
        }
        let mut around = child.clone();
        match &mut around {
            Fragment::Box(outer) => {
                outer.children = inner;
                outer.border = Sides::default();
                if matches!(outer.extra, Extra::Rules(_) | Extra::CollapsedBorders(_)) {
                    outer.extra = Extra::None;
                }
            }
            Fragment::Line(line) => line.children = inner,
            Fragment::Text(_) => {}
        }
        kept.push(around);
    }
    kept
}

/// The box around the element and all that is in it.
pub fn extent(page: &Page, element: NodeId) -> Option<Rect> {
    let mut rects = Vec::new();
    measure(&page.children, Point::ZERO, element, false, &mut rects);
    rects.into_iter().reduce(Rect::union)
}

fn measure(children: &[Fragment], parent: Point, element: NodeId, is_inside: bool, rects: &mut Vec<Rect>) {
    for child in children {
        let origin = parent + child.origin();
        match child {
            Fragment::Box(own) => {
                let is_inside = is_inside || is_of(own, element);
                let first = rects.len();
                rects.extend(is_inside.then(|| Rect::at(origin, own.rect.size())));
                if !is_inside || !own.clips_overflow() {
                    measure(&own.children, origin, element, is_inside, rects);
                }
                if let Some(matrix) = own.transform(origin) {
                    rects[first..].iter_mut().for_each(|rect| *rect = crate::display::transformed(*rect, matrix));
                }
            }
            Fragment::Line(line) => measure(&line.children, origin, element, is_inside, rects),
            Fragment::Text(text) => rects.extend(text.run.ink().map(|ink| text.axes(origin).rect(ink))),
        }
    }
}

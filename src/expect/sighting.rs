//! What is seen on paper of a document, and of each element that an expectation selects.

use std::path::Path;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Expectation, verdict};
use crate::diagnostic::{Error, Location, Result};
use crate::display::{DisplayItem, Transform, transformed};
use crate::dom::NodeId;
use crate::drawing::Viewport;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Inserted, LineFragment, Page, TextFragment};
use crate::geom::{Point, Px, Rect};
use crate::paint::PaintContext;
use crate::style::Visibility;

/// The index of the document's own sighting.
const DOCUMENT: usize = 0;

#[derive(Default)]
pub struct Sighting {
    /// For each page that it is on, from 0, the rectangle around its boxes and its text.
    pub extents: Vec<(usize, Rect)>,
    pub lines: usize,
    /// The number of the line that was counted last.
    last_line: usize,
    /// The text of the flow, and that of page margins and repeated boxes, which would interrupt its phrases.
    pub texts: [String; 2],
}

/// Follows one document from page to page.
pub struct Inspection<'a> {
    context: PaintContext<'a>,
    /// Each with the elements that it selects, and their sightings.
    expectations: Vec<(&'a Expectation, Vec<(NodeId, usize)>)>,
    sightings: Vec<Sighting>,
    /// For each node in a selected element, the sightings that it counts for.
    watchers: FxHashMap<NodeId, SmallVec<[usize; 2]>>,
    reads_text: bool,
    pages: usize,
    lines: usize,
}

/// What the boxes around a fragment do to it.
#[derive(Clone, Copy)]
struct SightingAncestry {
    corner: Point,
    matrix: Transform,
    /// What can be seen of the page.
    clip: Rect,
    is_furniture: bool,
    line: Option<OnLine>,
}

#[derive(Clone, Copy)]
struct OnLine {
    /// From 1, through the document.
    number: usize,
    /// Before transforms.
    rect: Rect,
    is_vertical: bool,
}

impl<'a> Inspection<'a> {
    /// `None` if no expectation is about this document.
    pub fn new(all: &'a [Expectation], context: PaintContext<'a>) -> Option<Inspection<'a>> {
        let dom = context.dom;
        let mut sightings = vec![Sighting::default()];
        let mut watchers = FxHashMap::<_, SmallVec<_>>::default();
        let mut expectations = Vec::new();
        let path = Path::new(&dom.file().name);
        for expectation in all.iter().filter(|one| one.documents.as_ref().is_none_or(|own| own.includes(path))) {
            let Some((_, selection)) = &expectation.select else {
                expectations.push((expectation, vec![(dom.root(), DOCUMENT)]));
                continue;
            };
            let mut subjects = Vec::new();
            for (node, _) in dom.elements().filter(|&(node, _)| selection.matches(dom, node)) {
                let inside = dom.descendants(node).filter(|&inner| inner != node && dom.element(inner).is_some());
                inside.chain([node]).for_each(|inner| watchers.entry(inner).or_default().push(sightings.len()));
                subjects.push((node, sightings.len()));
                sightings.push(Sighting::default());
            }
            expectations.push((expectation, subjects));
        }
        let reads_text = expectations.iter().any(|(one, _)| !one.text.is_empty() || !one.absent.is_empty());
        let inspection = Inspection { context, expectations, sightings, watchers, reads_text, pages: 0, lines: 0 };
        (!inspection.expectations.is_empty()).then_some(inspection)
    }

    pub fn page(&mut self, page: &Page) {
        let paper = Rect::at(Point::ZERO, page.size);
        self.sightings[DOCUMENT].extents.push((self.pages, paper));
        let around = SightingAncestry {
            corner: Point::ZERO,
            matrix: Transform::identity(),
            clip: paper,
            is_furniture: false,
            line: None,
        };
        self.children(&page.children, around);
        self.pages += 1;
    }

    /// The error has the place of the first expectation that is missed, and tells of all.
    pub fn finish(self) -> Result<()> {
        let mut location = None::<Location>;
        let mut misses = Vec::new();
        for (expectation, subjects) in &self.expectations {
            let subjects = subjects.iter().map(|&(node, sighting)| (node, &self.sightings[sighting]));
            let own = verdict::misses(expectation, subjects, self.context.dom, self.pages);
            if !own.is_empty() {
                location.get_or_insert_with(|| expectation.location.clone());
            }
            misses.extend(own);
        }
        location.map_or(Ok(()), |location| Err(Error::new("expectation", location, verdict::told(misses))))
    }

    fn each_sighting(&mut self, node: NodeId, mut note: impl FnMut(&mut Sighting)) {
        note(&mut self.sightings[DOCUMENT]);
        self.watchers.get(&node).into_iter().flatten().for_each(|&index| note(&mut self.sightings[index]));
    }

    /// An element that every page repeats is where it is first shown.
    fn extend(&mut self, node: NodeId, rect: Rect, around: SightingAncestry) {
        for &index in self.watchers.get(&node).into_iter().flatten() {
            let extents = &mut self.sightings[index].extents;
            let rect = transformed(rect, around.matrix);
            match extents.last_mut() {
                Some((page, extent)) if *page == self.pages => *extent = extent.union(rect),
                Some(_) if around.is_furniture => {}
                _ => extents.push((self.pages, rect)),
            }
        }
    }

    fn count_line(&mut self, node: NodeId, around: SightingAncestry) {
        let (Some(OnLine { number: line, .. }), page) = (around.line, self.pages) else { return };
        self.each_sighting(node, |sighting| {
            let is_repeat = around.is_furniture && sighting.extents.last().is_some_and(|(last, _)| *last != page);
            if std::mem::replace(&mut sighting.last_line, line) != line && !is_repeat {
                sighting.lines += 1;
            }
        });
    }

    fn write(&mut self, node: NodeId, text: &str, around: SightingAncestry) {
        if self.reads_text {
            self.each_sighting(node, |sighting| sighting.texts[usize::from(around.is_furniture)] += text);
        }
    }

    fn children(&mut self, children: &[Fragment], around: SightingAncestry) {
        for child in children {
            let inside = SightingAncestry { corner: around.corner + child.origin(), ..around };
            match child {
                Fragment::Box(own) => self.block(own, inside),
                Fragment::Line(line) => self.line(line, inside),
                Fragment::Text(text) => self.text(text, inside),
            }
        }
    }

    fn block(&mut self, fragment: &BoxFragment, mut around: SightingAncestry) {
        let node = fragment.source.node;
        let rect = Rect::at(around.corner, fragment.rect.size());
        around.matrix = fragment.transform(around.corner).map_or(around.matrix, |own| around.matrix.pre_concat(own));
        around.is_furniture |= fragment.repeated || fragment.kind == BoxKind::Margin;
        around.line = None;
        self.extend(node, rect, around);
        let overflow_clip = fragment.clips_overflow().then(|| fragment.padding_box());
        let hidden = (fragment.style.opacity() <= 0.0).then(Rect::default);
        for clip in [overflow_clip, fragment.clip_region(), hidden].into_iter().flatten() {
            around.clip = around.clip.intersection(transformed(clip.translate(around.corner), around.matrix));
        }
        self.write(node, " ", around);
        if let Extra::Image(image, place) = &fragment.extra
            && self.reads_text
            && !image.is_raster()
            && fragment.style.visibility() == Visibility::Visible
            && !around.clip.intersection(transformed(rect, around.matrix)).is_empty()
        {
            let viewport = Viewport { size: place.size(), resolution: self.context.resolution };
            let drawing = self.context.embedded.draw(image, viewport, &self.context.dom.location(node));
            if let Some(drawing) = drawing {
                self.drawn_text(node, &drawing.items, around);
            }
        }
        self.children(&fragment.children, around);
    }

    fn drawn_text(&mut self, node: NodeId, items: &[DisplayItem], around: SightingAncestry) {
        for item in items {
            match item {
                DisplayItem::Text(text) => self.write(node, &format!("{} ", text.run.text()), around),
                DisplayItem::Group(_, items) => self.drawn_text(node, items, around),
                DisplayItem::Drawing(placed) => self.drawn_text(node, &placed.drawing.items, around),
                _ => {}
            }
        }
    }

    fn line(&mut self, line: &LineFragment, mut around: SightingAncestry) {
        self.lines += 1;
        around.line = Some(OnLine {
            number: self.lines,
            rect: Rect::at(around.corner, line.rect.size()),
            is_vertical: line.mode.is_vertical(),
        });
        let mut pieces = Vec::new();
        self.pieces(&line.children, around, &mut pieces);
        pieces.sort_by_key(|&(order, ..)| order);
        let lines_before = self.lines;
        for (_, piece, around) in &pieces {
            self.children(std::slice::from_ref(*piece), *around);
        }
        let last_text = pieces.iter().rev().find_map(|(_, piece, _)| match piece {
            Fragment::Text(text) if text.inserted.is_none() => Some(text),
            _ => None,
        });
        let root = line.records[0].source.node;
        match last_text {
            // A line may end inside a word.
            Some(text)
                if text.run.shaped.text[text.run.text.end as usize..].starts_with(|c: char| !c.is_whitespace()) => {}
            Some(text) => self.write(text.source.node, " ", around),
            // An empty line takes room too. One that only holds a box with lines of its own is no further line.
            None if self.lines == lines_before => self.count_line(root, around),
            None => {}
        }
    }

    /// The text and the atomic boxes of a line, each with its place in logical order.
    fn pieces<'f>(
        &mut self,
        children: &'f [Fragment],
        around: SightingAncestry,
        pieces: &mut Vec<(u32, &'f Fragment, SightingAncestry)>,
    ) {
        for child in children {
            match child {
                Fragment::Box(inline) if inline.kind == BoxKind::Inline => {
                    let corner = around.corner + child.origin();
                    self.extend(inline.source.node, within_line(Rect::at(corner, inline.rect.size()), around), around);
                    self.pieces(&inline.children, SightingAncestry { corner, ..around }, pieces);
                }
                Fragment::Text(text) => pieces.push((text.order, child, around)),
                _ => pieces.push((pieces.last().map_or(0, |&(order, ..)| order), child, around)),
            }
        }
    }

    fn text(&mut self, text: &TextFragment, around: SightingAncestry) {
        let node = text.source.node;
        let axes = text.axes(around.corner);
        let area = text.content_area();
        self.extend(node, within_line(axes.rect(area), around), around);
        self.count_line(node, around);
        if !self.reads_text || text.style.visibility() != Visibility::Visible {
            return;
        }
        let is_seen = |x: Px| {
            let middle = Rect::new(x, area.y + area.height / 2, Px::ONE / 2, Px::ONE / 2);
            !transformed(axes.rect(middle), around.matrix).intersection(around.clip).is_empty()
        };
        match text.inserted {
            Some(Inserted::Hyphen | Inserted::Emphasis) => {}
            Some(_) => self.write(node, " ", around),
            None if is_seen(Px::ZERO) && is_seen(text.advance - Px::ONE) => self.write(node, text.run.text(), around),
            None => {
                let seen = text.run.positioned().filter(|glyph| is_seen(glyph.x));
                let mut clusters: Vec<_> = seen.map(|glyph| text.run.cluster(glyph.index)).collect();
                clusters.sort_by_key(|(glyphs, _)| glyphs.start);
                clusters.dedup();
                self.write(node, &clusters.into_iter().map(|(_, text)| text).collect::<String>(), around);
            }
        }
    }
}

/// Under tight leading a content area reaches past its line, though its ink need not. So across the line, the line counts.
fn within_line(rect: Rect, around: SightingAncestry) -> Rect {
    let Some(OnLine { rect: line, is_vertical, .. }) = around.line else { return rect };
    let (left, right) =
        if is_vertical { (rect.x.max(line.x), rect.right().min(line.right())) } else { (rect.x, rect.right()) };
    let (top, bottom) =
        if is_vertical { (rect.y, rect.bottom()) } else { (rect.y.max(line.y), rect.bottom().min(line.bottom())) };
    // Text that is positioned off its line counts whole.
    if left <= right && top <= bottom { Rect::from_edges(left, top, right, bottom) } else { rect }
}

//! Choosing lines: by page and number, by their text, or by a selector.

use crate::dom::Dom;
use crate::engine::{Document, Prepared};
use crate::fragment::{BoxFragment, Fragment, LineFragment, Page, SituatedLine};
use crate::geom::Point;
use crate::markup::squeeze;
use crate::style::Selection;

/// Which lines to explain. Each part that is set narrows the choice.
#[derive(Default)]
pub struct Query {
    /// From 1.
    pub page: Option<usize>,
    /// From 1, on that page. Without a page the count goes on through the document.
    pub line: Option<usize>,
    pub select: Option<Selection>,
    pub text: Option<String>,
}

/// A line that a query chose, or a box with none.
pub struct Chosen<'a> {
    pub page: usize,
    pub line: Option<(usize, SituatedLine<'a>)>,
    /// Whether the line lies in a selected element, and does not just hold one.
    pub is_within: bool,
    /// The selected boxes whose first line it is.
    pub boxes: Vec<&'a BoxFragment>,
}

impl<'a> Chosen<'a> {
    pub fn fragment(&self) -> Option<&'a LineFragment> {
        self.line.map(|(_, line)| line.fragment)
    }
}

impl Query {
    pub fn names_lines(&self) -> bool {
        self.line.is_some() || self.select.is_some() || self.text.is_some()
    }

    pub fn choose<'a>(&self, document: &'a Document) -> Vec<Chosen<'a>> {
        let mut chosen = Vec::new();
        let mut earlier = 0;
        let dom = &document.prepared.dom;
        for (number, page) in
            (1..).zip(&document.pages).filter(|(number, _)| self.page.is_none_or(|page| page == *number))
        {
            let (lines, count) = self.selected(number, page, &document.prepared);
            chosen.extend(lines.into_iter().filter(|chosen| match chosen.line {
                Some((index, line)) => {
                    self.line.is_none_or(|wanted| wanted == earlier + index)
                        && self.text.as_ref().is_none_or(|wanted| holds(line.fragment, &squeeze(wanted), dom))
                }
                None => self.line.is_none() && self.text.is_none(),
            }));
            earlier += count;
        }
        chosen
    }

    /// With the number of all lines on the page.
    fn selected<'a>(&self, page: usize, laid: &'a Page, prepared: &Prepared) -> (Vec<Chosen<'a>>, usize) {
        let dom = &prepared.dom;
        let situated = laid.lines();
        let matches = |node| self.select.as_ref().is_some_and(|selection| selection.matches(dom, node));
        let mut chosen = Vec::<Chosen>::new();
        let mut count = 0;
        let mut waiting = Vec::new();
        laid.walk(|fragment, _| match fragment {
            Fragment::Line(line) => {
                count += 1;
                let mut nodes = line.records.iter().map(|record| record.source.node);
                let is_within =
                    self.select.is_none() || nodes.next().is_some_and(|node| dom.ancestors(node).any(matches));
                if is_within || nodes.any(matches) {
                    let line = Some((count, situated[count - 1]));
                    chosen.push(Chosen { page, line, is_within, boxes: std::mem::take(&mut waiting) });
                }
            }
            Fragment::Box(own) if own.is_principal() && matches(own.source.node) => {
                let mut has_line = false;
                fragment.walk(Point::ZERO, &mut |inner, _| has_line |= matches!(inner, Fragment::Line(_)));
                let is_in = |last: &&mut Chosen| {
                    last.fragment().is_some_and(|line| line.records.iter().any(|record| record.source == own.source))
                };
                match chosen.last_mut().filter(is_in) {
                    Some(last) => last.boxes.push(own),
                    None if has_line => waiting.push(&**own),
                    None => chosen.push(Chosen { page, line: None, is_within: false, boxes: vec![own] }),
                }
            }
            _ => {}
        });
        (chosen, count)
    }
}

/// Whether a line has the text as it is set, or as it was written before `text-transform`.
fn holds(line: &LineFragment, wanted: &str, dom: &Dom) -> bool {
    let set = squeeze(&line.text());
    let is_written = || squeeze(&dom.text_content(line.records[0].source.node)).contains(wanted);
    set.contains(wanted) || set.to_uppercase().contains(&wanted.to_uppercase()) && is_written()
}

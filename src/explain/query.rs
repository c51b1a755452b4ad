//! Choosing lines: by page and number, by their text, or by a selector.

use crate::engine::{Document, Prepared};
use crate::fragment::{BoxFragment, BoxKind, Fragment, LineFragment, Page};
use crate::geom::Point;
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
    pub line: Option<(usize, &'a LineFragment)>,
    /// The selected boxes whose first line it is.
    pub boxes: Vec<&'a BoxFragment>,
}

impl Query {
    pub fn names_lines(&self) -> bool {
        self.line.is_some() || self.select.is_some() || self.text.is_some()
    }

    pub fn choose<'a>(&self, document: &'a Document) -> Vec<Chosen<'a>> {
        let (mut chosen, mut earlier) = (Vec::new(), 0);
        for (number, page) in
            (1..).zip(&document.pages).filter(|(number, _)| self.page.is_none_or(|page| page == *number))
        {
            let (lines, count) = self.selected(number, page, &document.prepared);
            chosen.extend(lines.into_iter().filter(|chosen| match chosen.line {
                Some((index, line)) => {
                    self.line.is_none_or(|wanted| wanted == earlier + index)
                        && self.text.as_ref().is_none_or(|wanted| squeeze(&line.text()).contains(&squeeze(wanted)))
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
        let matches = |node| self.select.as_ref().is_some_and(|selection| selection.matches(dom, node));
        let (mut chosen, mut count, mut waiting) = (Vec::<Chosen>::new(), 0, Vec::new());
        laid.walk(|fragment, _| match fragment {
            Fragment::Line(line) => {
                count += 1;
                let mut nodes = line.records.iter().map(|record| record.source.node);
                let is_within = |node| dom.ancestors(node).any(matches);
                if self.select.is_none() || nodes.next().is_some_and(is_within) || nodes.any(matches) {
                    chosen.push(Chosen { page, line: Some((count, line)), boxes: std::mem::take(&mut waiting) });
                }
            }
            Fragment::Box(own) if is_principal(own) && matches(own.source.node) => {
                let mut has_line = false;
                fragment.walk(Point::ZERO, &mut |inner, _| has_line |= matches!(inner, Fragment::Line(_)));
                let is_in = |last: &&mut Chosen| {
                    last.line.is_some_and(|(_, line)| line.records.iter().any(|r| r.source == own.source))
                };
                match chosen.last_mut().filter(is_in) {
                    Some(last) => last.boxes.push(own),
                    None if has_line => waiting.push(&**own),
                    None => chosen.push(Chosen { page, line: None, boxes: vec![own] }),
                }
            }
            _ => {}
        });
        (chosen, count)
    }
}

fn is_principal(fragment: &BoxFragment) -> bool {
    let is_part = matches!(fragment.kind, BoxKind::TableWrapper | BoxKind::Column | BoxKind::Margin);
    !fragment.source.anonymous && fragment.source.pseudo.is_none() && !is_part
}

pub fn squeeze(text: &str) -> String {
    text.replace('\u{ad}', "").split_whitespace().collect::<Vec<_>>().join(" ")
}

//! Why a line is as tall as it is. All of it is read from the line's own record, so it cannot disagree with the page.

mod causes;
mod equation;
mod figure;
mod names;
mod overview;
mod rows;
mod steps;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::Serialize;

pub use figure::figure;
pub use overview::{oddest, overview};

use crate::engine::{Document, Prepared};
use crate::export::Length;
use crate::fragment::{BoxFragment, BoxKind, Fragment, LineFragment, Page};
use crate::geom::{Point, Px};
use crate::style::Selection;
use equation::Equations;

/// What sets one line's height. It displays as prose, and serializes as `reglet explain --json` does.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    page: usize,
    /// None for a selected box that holds no line.
    line: Option<usize>,
    text: String,
    height: Length,
    top: Option<Edge>,
    bottom: Option<Edge>,
    steps: Vec<Step>,
    causes: Vec<Cause>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    boxes: Vec<Equations>,
}

/// The box that sets an edge of a line.
#[derive(Clone, Debug, Serialize)]
struct Edge {
    id: Option<String>,
    element: String,
    font: String,
    font_size: Length,
    metrics: &'static str,
    /// As prose names it.
    name: String,
}

/// One term of a line's height. The terms add up to it, from the top down.
#[derive(Clone, Debug, Serialize)]
struct Step {
    value: Length,
    text: String,
    section: &'static str,
    declaration: Option<Declaration>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
struct Declaration {
    text: String,
    file: String,
    line: u32,
    column: u32,
}

#[derive(Clone, Debug, Serialize)]
struct Cause {
    code: &'static str,
    text: String,
}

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

fn squeeze(text: &str) -> String {
    text.replace('\u{ad}', "").split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Chosen<'_> {
    pub fn explain(&self, prepared: &Prepared) -> Explanation {
        let boxes = self.boxes.iter().map(|fragment| Equations::of(fragment, prepared)).collect();
        let height = Length(self.boxes.first().map_or(Px::ZERO, |fragment| fragment.rect.height));
        let (text, steps, causes) = Default::default();
        let bare =
            Explanation { page: self.page, line: None, text, height, top: None, bottom: None, steps, causes, boxes };
        let Some((number, line)) = self.line else { return bare };
        let reading = names::Reading { line, prepared };
        let (steps, causes) = match &line.row {
            Some(row) => (reading.row_steps(row), reading.row_causes(row)),
            None => (reading.steps(), reading.causes()),
        };
        let (top, bottom) = (Some(reading.edge(line.top)), Some(reading.edge(line.bottom)));
        Explanation {
            line: Some(number),
            text: line.text(),
            height: Length(line.rect.height),
            top,
            bottom,
            steps,
            causes,
            ..bare
        }
    }
}

impl Document {
    /// Says of every line, in order, what sets its height.
    pub fn explain(&self) -> impl Iterator<Item = Explanation> {
        let chosen = crate::engine::with_deep_stack(&self.prepared.options, || Ok(Query::default().choose(self)));
        chosen.unwrap_or_default().into_iter().map(|chosen| chosen.explain(&self.prepared))
    }
}

impl Explanation {
    /// The line's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line's height, in px.
    pub fn height(&self) -> f64 {
        self.height.0.to_f64()
    }
}

/// A line's text in quotes, cut short.
fn quoted(text: &str) -> String {
    let text = squeeze(text);
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.boxes.iter().try_for_each(|equations| writeln!(f, "Page {}, {equations}", self.page))?;
        let (Some(line), Some(top), Some(bottom)) = (self.line, &self.top, &self.bottom) else { return Ok(()) };
        writeln!(f, "Page {}, line {line} is {} tall: {}", self.page, self.height.0, quoted(&self.text))?;
        for (side, edge) in [("top", top), ("bottom", bottom)] {
            writeln!(
                f,
                "  The {side} is set by {} ({} {}, {} metrics).",
                edge.name, edge.font_size.0, edge.font, edge.metrics
            )?;
        }
        writeln!(f)?;
        for (index, step) in self.steps.iter().enumerate() {
            let sign = if step.value.0 < Px::ZERO {
                '-'
            } else if index == 0 {
                ' '
            } else {
                '+'
            };
            writeln!(f, "  {sign} {:>9}  {} [{}]", step.value.0.abs().to_string(), step.text, step.section)?;
            if let Some(declaration) = step
                .declaration
                .as_ref()
                .filter(|_| self.steps[..index].iter().all(|s| s.declaration != step.declaration))
            {
                writeln!(f, "{:15}{declaration}", "")?;
            }
        }
        writeln!(f, "  = {:>9}", self.height.0.to_string())?;
        self.causes.iter().try_for_each(|cause| write!(f, "\n  {}", cause.text))?;
        if self.causes.is_empty() { Ok(()) } else { writeln!(f) }
    }
}

impl fmt::Display for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "from `{}` in {}", self.text, self.file)?;
        if self.line > 0 { write!(f, ":{}:{}", self.line, self.column) } else { Ok(()) }
    }
}

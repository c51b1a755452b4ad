//! What the inspector shows of a document, of a page, and of `lint`'s findings.

use serde::Serialize;

use super::lines::{LineView, LineViewer};
use crate::annotate::{AnnotationScope, Layers, PageAnnotation};
use crate::display::Sheet;
use crate::engine::Document;
use crate::explain::{Chosen, Query, pulled_apart};
use crate::export::{Length, picture_svg};
use crate::fragment::{Fragment, Page};
use crate::geom::Px;
use crate::lint::{Finding, Rules};
use crate::paint::paint;
use crate::work::{Message, Policy};

/// A finding is marked on so many lines at most.
const MOST_MARKED: usize = 200;

/// The options that bear on what is shown.
#[derive(Clone, Default)]
pub struct Viewing {
    pub rules: Rules,
    pub policy: Policy,
}

#[derive(Serialize)]
pub struct Summary {
    name: String,
    pages: Vec<PageSummary>,
    warnings: Vec<Message>,
}

#[derive(Serialize)]
struct PageSummary {
    width: Length,
    height: Length,
    lines: usize,
}

#[derive(Serialize)]
pub struct PageView {
    /// The page and its annotation, each as SVG.
    picture: String,
    marks: String,
    /// The captions of the marks.
    legend: Vec<&'static str>,
    pub lines: Vec<LineView>,
}

#[derive(Serialize)]
pub struct FindingView {
    #[serde(flatten)]
    message: Message,
    fix: Option<String>,
    /// The page and the number of each line that has it.
    lines: Vec<[usize; 2]>,
}

/// The lines of a page, which counts from 1.
pub fn lines_of(document: &Document, page: usize) -> Vec<Chosen<'_>> {
    Query { page: Some(page), ..Query::default() }.choose(document)
}

pub fn figure(chosen: &Chosen, document: &Document) -> Option<String> {
    pulled_apart(chosen, document).map(|sheet| picture_svg(&sheet))
}

impl Viewing {
    pub fn summary(&self, name: &str, document: &Document) -> Summary {
        let summarize = |page: &Page| {
            let mut lines = 0;
            page.walk(|fragment, _| lines += usize::from(matches!(fragment, Fragment::Line(_))));
            PageSummary { width: Length(page.size.width), height: Length(page.size.height), lines }
        };
        let warnings = self.policy.messages(document.diagnostics());
        Summary { name: name.into(), pages: document.pages.iter().map(summarize).collect(), warnings }
    }

    /// `number` counts from 1.
    pub fn page(&self, document: &Document, number: usize, viewer: &mut LineViewer) -> Option<PageView> {
        let page = document.pages.get(number.checked_sub(1)?)?;
        let painted = paint(page, document.prepared.context());
        // Printer's marks are left out, so that the picture and the lines have one origin.
        let paper = painted.trim;
        let scope = AnnotationScope::new(&document.prepared.dom, None, None);
        let annotation = PageAnnotation::of(page, Layers::ALL, self.rules.grid.map(Px::new), &scope);
        let mut legend: Vec<_> = annotation.used().into_iter().map(|(mark, _)| mark.caption()).collect();
        legend.dedup();
        let marks = Sheet { media: paper, items: annotation.into_layers(paper, Vec::new()), ..Sheet::default() };
        Some(PageView {
            picture: picture_svg(&Sheet { media: paper, ..painted }),
            marks: picture_svg(&marks),
            legend,
            lines: lines_of(document, number).iter().filter_map(|chosen| viewer.view(chosen)).collect(),
        })
    }
}

pub fn findings(findings: Vec<Finding>, document: &Document) -> Vec<FindingView> {
    let dom = &document.prepared.dom;
    let lines = Query::default().choose(document);
    let view = |finding: Finding| {
        let is_at_fault = |node: crate::dom::NodeId| finding.sources.contains_key(&node.index());
        let numbers = |chosen: &Chosen| Some([chosen.page, chosen.line?.0]);
        let with = |has_it: &dyn Fn(&crate::fragment::LineFragment) -> bool| -> Vec<_> {
            lines
                .iter()
                .filter(|chosen| chosen.fragment().is_some_and(has_it))
                .filter_map(numbers)
                .take(MOST_MARKED)
                .collect()
        };
        let mut marked = with(&|line| line.records.iter().any(|record| is_at_fault(record.source.node)));
        // A table or a box that overflows has no line of its own.
        if marked.is_empty() {
            marked = with(&|line| dom.ancestors(line.records[0].source.node).any(is_at_fault));
            marked.truncate(1);
        }
        FindingView { message: (&finding.diagnostic).into(), fix: finding.fix.clone(), lines: marked }
    };
    findings.into_iter().map(view).collect()
}

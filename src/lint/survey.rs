//! One pass over a document's pages, which hands each line and box to the checks.

use rustc_hash::FxHashMap;

use super::remedy::Remedy;
use super::{Finding, Report, Rules, collision, fonts, grid_plan, ink, leading, words};
use crate::diagnostic::{Diagnostic, Result};
use crate::engine::Prepared;
use crate::fragment::{BoxFragment, BoxKind, Fragment, LineFragment, Page, Source, TextFragment};
use crate::geom::{LineAxes, Point, Px, Rect};
use crate::style::{Overflow, Position, Visibility};

pub struct LintSurvey<'a> {
    pub prepared: &'a Prepared,
    pub rules: &'a Rules,
    pub page: usize,
    pub findings: Vec<Finding>,
    by_likeness: FxHashMap<(&'static str, String), usize>,
    pub inks: ink::GlyphInks,
    pub paragraphs: leading::ParagraphLeadings,
    /// How far the document's first baseline is below the top of its page area.
    pub first_baseline: Option<Px>,
    pub plan: grid_plan::GridPlan,
    pub missing: fonts::Missing,
    split_words: Vec<(usize, String)>,
}

/// A line on its page.
pub struct SurveyedLine<'a> {
    pub fragment: &'a LineFragment,
    /// The line box, on the page.
    pub rect: Rect,
    pub around: SurveyAncestry<'a>,
    /// Turn the page about its corner so that the line is horizontal. `texts` and `ink` are in their terms.
    pub axes: LineAxes,
    /// Its text that can be seen, each with the start of its baseline.
    pub texts: Vec<(&'a TextFragment, Point)>,
    pub ink: Option<Rect>,
}

impl SurveyedLine<'_> {
    pub fn ink_on_page(&self) -> Option<Rect> {
        self.ink.map(|ink| self.axes.rect(ink))
    }
}

/// What lies around a fragment.
#[derive(Clone, Copy)]
pub struct SurveyAncestry<'a> {
    pub page: &'a Page,
    /// Zero for the document's flow. What is positioned or transformed may lie over other text by design, and has a
    /// number of its own.
    pub layer: u32,
    /// The nearest block, and the nearest box that clips, each with the corner of its border box.
    pub block: Option<(&'a BoxFragment, Point)>,
    pub clip: Option<(&'a BoxFragment, Point)>,
    pub is_transformed: bool,
    /// Whether it is within another line.
    pub is_nested: bool,
}

pub fn survey(prepared: &Prepared, rules: &Rules) -> Result<Report> {
    let mut survey = LintSurvey {
        prepared,
        rules,
        page: 0,
        findings: Vec::new(),
        by_likeness: FxHashMap::default(),
        inks: ink::GlyphInks::default(),
        paragraphs: leading::ParagraphLeadings::default(),
        first_baseline: None,
        plan: grid_plan::GridPlan::default(),
        missing: fonts::Missing::default(),
        split_words: Vec::new(),
    };
    prepared.paginate(|page| {
        survey.check_page(&page);
        Ok(())
    })?;
    survey.check_paragraphs();
    survey.plan_grid();
    let warnings = survey.take_warnings();
    let LintSurvey { mut findings, page: pages, split_words, .. } = survey;
    findings.retain(|finding| !rules.allowed.iter().any(|code| code == finding.diagnostic.code));
    findings.sort_by_key(|finding| (finding.page, finding.diagnostic.position()));
    Ok(Report { findings, warnings, pages, split_words })
}

impl LintSurvey<'_> {
    /// Notes a fault of an element. Those with one code on elements that look alike are one finding, and only the first
    /// is described: by its message, and by what may end it.
    pub fn report(
        &mut self,
        code: &'static str,
        source: Source,
        detail: &str,
        describe: impl FnOnce() -> (String, Vec<Remedy>),
    ) {
        let dom = &self.prepared.dom;
        let likeness = format!("{} {detail}", source.class_selector(dom));
        let index = *self.by_likeness.entry((code, likeness.clone())).or_insert(self.findings.len());
        if index == self.findings.len() {
            let (message, remedies) = describe();
            let element = dom.element(source.node);
            let message = format!("<{}> on page {}: {message}", source.selector(dom), self.page);
            self.findings.push(Finding {
                page: self.page,
                id: element.and_then(|element| element.id()).map(str::to_owned),
                element: element.map(|element| element.name().to_owned()),
                likeness,
                remedies,
                ..Finding::of(Diagnostic { count: 0, ..Diagnostic::new(code, dom.location(source.node), message) })
            });
        }
        self.findings[index].diagnostic.count += 1;
        self.findings[index].sources.insert(source.node.index(), source);
    }

    fn check_page(&mut self, page: &Page) {
        self.page += 1;
        let mut lines = Vec::new();
        self.walk(
            &page.children,
            Point::ZERO,
            SurveyAncestry { page, layer: 0, block: None, clip: None, is_transformed: false, is_nested: false },
            &mut 0,
            &mut lines,
        );
        for line in &lines {
            self.check_fonts(line);
            self.check_clipping(line);
            self.check_line_overflow(line);
            self.check_paper_side(line);
            if line.fragment.row.is_none() {
                self.note_leading(line);
                self.check_inheritance(line);
                let block = line.fragment.records[0].source.node.index();
                self.split_words.extend(words::split_word(line.fragment).map(|word| (block, word)));
            }
        }
        collision::check(self, &lines);
        self.check_grid(page, &lines);
        self.check_centring(page);
    }

    fn walk<'a>(
        &mut self,
        children: &'a [Fragment],
        parent: Point,
        around: SurveyAncestry<'a>,
        layers: &mut u32,
        lines: &mut Vec<SurveyedLine<'a>>,
    ) {
        for child in children {
            let origin = parent + child.origin();
            let mut around = around;
            match child {
                Fragment::Text(_) => continue,
                Fragment::Line(fragment) => {
                    let mut texts = Vec::new();
                    visible_texts(&fragment.children, origin, &mut texts);
                    let axes = LineAxes::about_corner(fragment.mode);
                    texts.iter_mut().for_each(|(_, at)| *at = axes.line_point(*at));
                    let ink = texts
                        .iter()
                        .filter_map(|(text, at)| Some(self.inks.of_run(&text.run)?.translate(*at)))
                        .reduce(Rect::union);
                    lines.push(SurveyedLine {
                        fragment,
                        rect: Rect::at(origin, fragment.rect.size()),
                        around,
                        axes,
                        texts,
                        ink,
                    });
                    around.is_nested = true;
                }
                Fragment::Box(fragment) if fragment.style.opacity() == 0.0 => continue,
                Fragment::Box(fragment) if fragment.kind != BoxKind::Inline => {
                    let style = &fragment.style;
                    self.check_box_overflow(fragment, origin, around);
                    self.note_block(fragment, around);
                    if around.layer == 0 && around.clip.is_none() {
                        self.check_paper(fragment, origin, around.page);
                    }
                    // The parts of a formula keep to no line of the text.
                    around.is_nested |= style.display().is_math();
                    around.is_transformed |= style.has_transform();
                    if style.position().is_absolute_or_fixed()
                        || style.has_transform()
                        || fragment.kind == BoxKind::Margin
                    {
                        *layers += 1;
                        around.layer = *layers;
                    }
                    let contains = |clip: &(&BoxFragment, Point)| {
                        clip.0.style.position().is_positioned() && *style.position() != Position::Fixed
                    };
                    around.clip = around.clip.filter(|clip| !style.position().is_absolute_or_fixed() || contains(clip));
                    if style.overflow_x() != Overflow::Visible || style.overflow_y() != Overflow::Visible {
                        around.clip = Some((fragment, origin));
                    }
                    let is_part = fragment.source.anonymous && fragment.kind == BoxKind::Block && !fragment.is_item;
                    if !is_part && !matches!(fragment.kind, BoxKind::TableTrack | BoxKind::Table) {
                        around.block = Some((fragment, origin));
                    }
                }
                Fragment::Box(_) => {}
            }
            self.walk(child.children(), origin, around, layers, lines);
        }
    }
}

fn visible_texts<'a>(children: &'a [Fragment], parent: Point, texts: &mut Vec<(&'a TextFragment, Point)>) {
    for child in children {
        match child {
            Fragment::Text(text)
                if text.style.visibility() == Visibility::Visible && !text.style.color().is_transparent() =>
            {
                texts.push((text, parent + text.origin));
            }
            Fragment::Box(inline) if inline.kind == BoxKind::Inline => {
                visible_texts(&inline.children, parent + inline.rect.origin(), texts)
            }
            _ => {}
        }
    }
}

//! Why a line is as tall as it is. All of it is read from the line's own record, so it cannot disagree with the page.

mod allocation;
mod causes;
mod centring;
mod equation;
mod figure;
mod names;
mod overview;
mod query;
mod rows;
mod steps;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::Serialize;

pub use causes::line_height_factor;
pub use figure::{figure, likeness, pulled_apart};
pub use names::Reading;
pub use overview::{oddest, overview};
pub use query::{Chosen, Query};

use crate::diagnostic::place;
use crate::engine::{Document, Prepared};
use crate::export::Length;
use crate::geom::{Px, WritingMode};
use equation::Equations;

/// What sets one line's height. It displays as prose, and serializes as `reglet explain --json` does.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    page: usize,
    /// None for a selected box that holds no line.
    line: Option<usize>,
    text: String,
    /// None for a horizontal line.
    #[serde(skip_serializing_if = "Option::is_none")]
    writing_mode: Option<&'static str>,
    #[serde(skip)]
    mode: WritingMode,
    height: Length,
    top: Option<LineEdge>,
    bottom: Option<LineEdge>,
    steps: Vec<HeightStep>,
    causes: Vec<LineCause>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    centring: Vec<centring::CentringRoom>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    boxes: Vec<Equations>,
}

/// The box that sets an edge of a line.
#[derive(Clone, Debug, Serialize)]
struct LineEdge {
    id: Option<String>,
    element: String,
    font: String,
    font_size: Length,
    metrics: &'static str,
    /// As prose names it.
    name: String,
    /// Whether it counts by its margin box, so that its font has no say.
    #[serde(skip)]
    is_atomic: bool,
}

impl fmt::Display for LineEdge {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.is_atomic {
            true => write!(f, "{} (its margin box)", self.name),
            false => write!(f, "{} ({} {}, {} metrics)", self.name, self.font_size.0, self.font, self.metrics),
        }
    }
}

/// One term of a line's height. The terms add up to it, from the top down.
#[derive(Clone, Debug, Serialize)]
struct HeightStep {
    value: Length,
    text: String,
    section: &'static str,
    declaration: Option<CitedDeclaration>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
struct CitedDeclaration {
    text: String,
    file: String,
    line: u32,
    column: u32,
}

#[derive(Clone, Debug, Serialize)]
struct LineCause {
    code: &'static str,
    text: String,
    remedy: String,
}

impl Chosen<'_> {
    pub fn explain(&self, prepared: &Prepared) -> Explanation {
        let boxes = self.boxes.iter().map(|fragment| Equations::of(fragment, prepared)).collect();
        let height = Length(self.boxes.first().map_or(Px::ZERO, |fragment| fragment.rect.height));
        let bare = Explanation {
            page: self.page,
            line: None,
            text: String::new(),
            writing_mode: None,
            mode: WritingMode::default(),
            height,
            top: None,
            bottom: None,
            steps: Vec::new(),
            causes: Vec::new(),
            centring: Vec::new(),
            boxes,
        };
        let Some((number, situated)) = &self.line else { return bare };
        let line = situated.fragment;
        let reading = names::Reading { line, prepared };
        let (steps, causes) = match &line.row {
            Some(row) => (reading.row_steps(row), reading.row_causes(row)),
            None => (reading.steps(), reading.causes()),
        };
        let (top, bottom) = (Some(reading.edge(line.top)), Some(reading.edge(line.bottom)));
        Explanation {
            line: Some(*number),
            centring: centring::rooms(situated, prepared),
            text: line.text(),
            writing_mode: line.mode.is_vertical().then(|| line.mode.name()),
            mode: line.mode,
            height: Length(line.height()),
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
        let chosen = self.prepared.safely(|| Ok(Query::default().choose(self)));
        chosen.unwrap_or_default().into_iter().map(|chosen| chosen.explain(&self.prepared))
    }
}

impl Explanation {
    /// The line's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line's height, in px. That of a vertical line is measured across the page.
    pub fn height(&self) -> f64 {
        self.height.0.to_f64()
    }
}

/// The word for a line's block size.
fn tall(mode: WritingMode) -> &'static str {
    if mode.is_vertical() { "wide" } else { "tall" }
}

/// A line's text in quotes, cut short.
fn quoted(text: &str) -> String {
    crate::markup::quoted(text, 60)
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.boxes.iter().try_for_each(|equations| writeln!(f, "Page {}, {equations}", self.page))?;
        let (Some(line), Some(top), Some(bottom)) = (self.line, &self.top, &self.bottom) else { return Ok(()) };
        writeln!(
            f,
            "Page {}, line {line} is {} {}: {}",
            self.page,
            self.height.0,
            tall(self.mode),
            quoted(&self.text)
        )?;
        if self.mode.is_vertical() {
            let over = if self.mode == WritingMode::SidewaysLr { "left" } else { "right" };
            let mode = self.mode.name();
            writeln!(f, "  In {mode} a line's height runs across the page, and its top is its {over} side.")?;
        }
        match [top, bottom].map(LineEdge::to_string) {
            [top, bottom] if top == bottom => writeln!(f, "  The top and the bottom are set by {top}.\n")?,
            [top, bottom] => writeln!(f, "  The top is set by {top}.\n  The bottom is set by {bottom}.\n")?,
        }
        for (index, step) in self.steps.iter().enumerate() {
            let sign = if step.value.0 < Px::ZERO {
                '-'
            } else if index == 0 {
                ' '
            } else {
                '+'
            };
            writeln!(f, "  {sign} {:>9}  {} [{}]", step.value.0.abs().to_string(), step.text, step.section)?;
            if let Some(declaration) = &step.declaration
                && self.steps[..index].iter().all(|earlier| earlier.declaration != step.declaration)
            {
                writeln!(f, "{:15}{declaration}", "")?;
            }
        }
        writeln!(f, "  = {:>9}", self.height.0.to_string())?;
        let causes = self.causes.iter().map(|cause| (&cause.text, Some(&cause.remedy)));
        for (text, remedy) in causes.chain(self.centring.iter().map(|room| (&room.text, room.remedy.as_ref()))) {
            writeln!(f, "\n  {text}")?;
            if let Some(remedy) = remedy {
                writeln!(f, "  Remedy: {remedy}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for CitedDeclaration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "from `{}` in {}", self.text, place(&self.file, self.line, self.column))
    }
}

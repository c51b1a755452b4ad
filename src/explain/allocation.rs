//! Why a flex item, a grid track and a table row have their sizes, read from the steps that layout recorded.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

use super::CitedDeclaration;
use crate::css::LonghandId;
use crate::css::write::{Css, ValueWriter};
use crate::engine::Prepared;
use crate::export::Length;
use crate::fragment::{
    Allocation, BoxFragment, Contribution, ContributionKind, GridPart, GridRecord, Reason, Source, Steps,
};
use crate::geom::Px;
use crate::markup::quoted;
use crate::style::Color;

/// One size, as a sum of steps.
#[derive(Clone, Debug, Serialize)]
pub struct Derivation {
    kind: AllocationKind,
    /// Of a grid track, from 1.
    number: Option<usize>,
    /// A grid track's sizing function.
    function: Option<String>,
    size: Length,
    steps: Vec<ExplainedStep>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum AllocationKind {
    FlexMain,
    FlexCross,
    GridColumn,
    GridRow,
    TableRow,
}

#[derive(Clone, Debug, Serialize)]
struct ExplainedStep {
    value: Length,
    code: &'static str,
    text: String,
    section: &'static str,
    /// The item or cell that decided.
    by: Option<Decider>,
    declaration: Option<CitedDeclaration>,
}

#[derive(Clone, Debug, Serialize)]
struct Decider {
    id: Option<String>,
    element: String,
    name: String,
    line: u32,
    column: u32,
}

/// What a list of steps is about.
#[derive(Clone, Copy)]
struct StepSubject<'a> {
    kind: AllocationKind,
    /// The item, the row, or the grid container.
    source: Source,
    /// `width` or `height`.
    property: &'static str,
    prepared: &'a Prepared,
}

/// The sizes that a box's container gave it, then those of its own tracks.
pub fn derivations(fragment: &BoxFragment, prepared: &Prepared) -> Vec<Derivation> {
    let subject = |kind, is_horizontal: bool| StepSubject {
        kind,
        source: fragment.source,
        property: if is_horizontal { "width" } else { "height" },
        prepared,
    };
    let mut found = match fragment.sizing.allocation.as_deref() {
        Some(Allocation::FlexItem { main, cross, is_main_horizontal }) => vec![
            subject(AllocationKind::FlexMain, *is_main_horizontal).derive(main),
            subject(AllocationKind::FlexCross, !is_main_horizontal).derive(cross),
        ],
        Some(Allocation::GridItem { grid, columns, rows }) => tracks(grid, columns.clone(), rows.clone(), prepared),
        Some(Allocation::TableRow(steps)) => {
            vec![subject(AllocationKind::TableRow, fragment.style.writing_mode().is_vertical()).derive(steps)]
        }
        None => Vec::new(),
    };
    if let Some(GridPart { record: grid, .. }) = fragment.sizing.grid.as_deref() {
        found.extend(tracks(grid, 0..grid.columns.tracks.len(), 0..grid.rows.tracks.len(), prepared));
    }
    found
}

fn tracks(grid: &GridRecord, columns: Range<usize>, rows: Range<usize>, prepared: &Prepared) -> Vec<Derivation> {
    let writer = ValueWriter {
        property: LonghandId::GridTemplateRows,
        current_color: Color::BLACK,
        image_name: &|_| String::new(),
    };
    let mut found = Vec::new();
    for (kind, list, indices) in
        [(AllocationKind::GridColumn, &grid.columns, columns), (AllocationKind::GridRow, &grid.rows, rows)]
    {
        for index in indices {
            let is_explicit = (list.lines.leading..list.lines.leading + list.lines.explicit).contains(&index);
            let property = match (kind, is_explicit) {
                (AllocationKind::GridColumn, true) => "grid-template-columns",
                (AllocationKind::GridColumn, false) => "grid-auto-columns",
                (_, true) => "grid-template-rows",
                (_, false) => "grid-auto-rows",
            };
            let track = &list.tracks[index];
            let is_inherited = track.steps.as_slice().iter().any(|step| step.reason == Reason::Subgrid);
            let function = if is_inherited { "subgrid".into() } else { track.function.css(&writer) };
            let derivation = StepSubject { kind, source: grid.container, property, prepared }.derive(&track.steps);
            found.push(Derivation { number: Some(index + 1), function: Some(function), ..derivation });
        }
    }
    found
}

/// A step's words, and what they point to.
struct Wording {
    code: &'static str,
    text: String,
    by: Option<Source>,
    /// The property whose declaration caused it, on the box that decided or else on the subject.
    property: Option<String>,
}

impl Wording {
    fn new(code: &'static str, text: String) -> Wording {
        Wording { code, text, by: None, property: None }
    }

    fn by(self, source: Source) -> Wording {
        Wording { by: Some(source), ..self }
    }

    fn declared_in(self, property: impl Into<String>) -> Wording {
        Wording { property: Some(property.into()), ..self }
    }
}

impl StepSubject<'_> {
    fn derive(self, recorded: &Steps) -> Derivation {
        let mut before = Px::ZERO;
        let steps = recorded.as_slice().iter().map(|step| {
            let Wording { code, text, by, property } = self.word(step.reason);
            ExplainedStep {
                value: Length(step.size - std::mem::replace(&mut before, step.size)),
                code,
                text,
                section: self.section(step.reason),
                by: by.map(|source| self.decider(source)),
                declaration: property
                    .and_then(|name| CitedDeclaration::of(by.unwrap_or(self.source), &name, self.prepared)),
            }
        });
        Derivation {
            kind: self.kind,
            number: None,
            function: None,
            size: Length(recorded.size()),
            steps: steps.collect(),
        }
    }

    fn decider(self, source: Source) -> Decider {
        let dom = &self.prepared.dom;
        let (element, location) = (dom.element(source.node), dom.location(source.node));
        Decider {
            id: element.and_then(|element| element.id()).map(str::to_owned),
            element: element.map_or("", |element| element.name()).to_owned(),
            name: source.selector(dom),
            line: location.line,
            column: location.column,
        }
    }

    /// Siblings often have the same name, so the place in the source goes with it.
    fn name(self, source: Source) -> String {
        let Decider { name, line, column, .. } = self.decider(source);
        let whose = if source.anonymous { "the text in " } else { "" };
        let dom = &self.prepared.dom;
        // Cells seldom have an id or a class to be told by.
        let words = dom.text_content(source.node);
        let is_cell = dom.is_html(source.node, "td") || dom.is_html(source.node, "th");
        let text =
            if is_cell && !words.trim().is_empty() { format!(" ({})", quoted(&words, 24)) } else { String::new() };
        if line == 0 { format!("{whose}<{name}>{text}") } else { format!("{whose}<{name}> at {line}:{column}{text}") }
    }

    fn contribution(self, Contribution { item, kind, size, span }: Contribution) -> String {
        let kind = match kind {
            ContributionKind::Minimum => "minimum",
            ContributionKind::MinContent => "min-content",
            ContributionKind::MaxContent => "max-content",
        };
        match span {
            1 => format!("the {kind} size of {}", self.name(item)),
            _ => format!("the {kind} size of {}, which needs {size} over {span} tracks", self.name(item)),
        }
    }

    fn word(self, reason: Reason) -> Wording {
        let size = self.property;
        let new = Wording::new;
        match reason {
            Reason::FlexBasis => new("flex-basis", "its flex-basis".into()).declared_in("flex-basis"),
            Reason::PreferredSize => new("size", format!("its {size}")).declared_in(size),
            Reason::Content => new("content", "the size of its content".into()),
            Reason::Grown { free, factor, total } => {
                let text = format!(
                    "its share of the line's {free} of free space: flex-grow {} of {}",
                    short(factor),
                    short(total)
                );
                new("grow", text).declared_in("flex-grow")
            }
            Reason::Shrunk { excess, factor } => {
                let text =
                    format!("its share of the {excess} by which the line is too long: flex-shrink {}", short(factor));
                new("shrink", text).declared_in("flex-shrink")
            }
            Reason::MinimumSize => {
                new("minimum", format!("min-{size} overrides that")).declared_in(format!("min-{size}"))
            }
            Reason::MaximumSize => {
                new("maximum", format!("max-{size} overrides that")).declared_in(format!("max-{size}"))
            }
            Reason::AutomaticMinimum => {
                new("automatic-minimum", format!("it is no smaller than its content, as min-{size} is auto"))
            }
            Reason::Line(Some(item)) => {
                new("line", format!("stretched across its line, which {} sizes", self.name(item))).by(item)
            }
            Reason::Line(None) => new("line", "stretched across its line, which the container sizes".into()),
            Reason::Stretched => new("stretch", "its share of the space that the container has left".into()),
            Reason::TrackMinimum => new("track-minimum", "the minimum of its sizing function".into()).declared_in(size),
            Reason::Item(by) => new("item", format!("to hold {}", self.contribution(by))).by(by.item),
            Reason::Maximized { limit, by: Some(by) } => {
                new("growth-limit", format!("free space, up to {limit} for {}", self.contribution(by))).by(by.item)
            }
            Reason::Maximized { limit, by: None } => {
                new("growth-limit", format!("free space, up to its maximum of {limit}")).declared_in(size)
            }
            Reason::Fraction { factor, size: fr, by } => {
                let text = format!("to make {}fr, where 1fr is {fr}", short(factor));
                match by {
                    Some(item) => new("fraction", format!("{text} so that {} fits", self.name(item))).by(item),
                    None => new("fraction", format!("{text} of the space that other tracks leave")).declared_in(size),
                }
            }
            Reason::Collapsed => new("collapsed", "it is collapsed".into()),
            Reason::Subgrid => {
                new("subgrid", "the parent grid's track, less the subgrid's own edges".into()).declared_in(size)
            }
            Reason::CellContent(cell) => new("cell", format!("the content and edges of {}", self.name(cell))).by(cell),
            Reason::CellSize(cell) => {
                new("cell-size", format!("the {size} of {}", self.name(cell))).by(cell).declared_in(size)
            }
            Reason::Baselines { above, below } => {
                let text = format!(
                    "from the top of {} to the bottom of {}, aligned by their baselines",
                    self.name(above),
                    self.name(below)
                );
                new("baselines", text).by(above)
            }
            Reason::SpanningCell(cell) => {
                new("rowspan", format!("its share of what {} needs over several rows", self.name(cell))).by(cell)
            }
            Reason::Percentage { fraction, by } => {
                let text =
                    format!("toward {}% of its row group, as far as the other rows allow", short(fraction * 100.0));
                new("percentage", text).by(by).declared_in(size)
            }
            Reason::Surplus(by) => {
                new("surplus", format!("its share of the {size} of {}", self.name(by))).by(by).declared_in(size)
            }
            Reason::Break => new("break", "what page or column breaks add or take".into()),
        }
    }

    fn section(self, reason: Reason) -> &'static str {
        match (self.kind, reason) {
            (AllocationKind::TableRow, _) => "css-tables-3 §3.10",
            (AllocationKind::FlexCross, _) => "css-flexbox-1 §9.4",
            (AllocationKind::FlexMain, Reason::FlexBasis | Reason::PreferredSize | Reason::Content) => {
                "css-flexbox-1 §9.2"
            }
            (AllocationKind::FlexMain, Reason::AutomaticMinimum) => "css-flexbox-1 §4.5",
            (AllocationKind::FlexMain, _) => "css-flexbox-1 §9.7",
            (_, Reason::Subgrid) => "css-grid-2 §9",
            (_, Reason::Collapsed) => "css-grid-2 §7.2.3.2",
            (_, Reason::Item(_)) => "css-grid-2 §12.5",
            (_, Reason::Maximized { .. }) => "css-grid-2 §12.6",
            (_, Reason::Fraction { .. }) => "css-grid-2 §12.7",
            (_, Reason::Stretched) => "css-grid-2 §12.8",
            _ => "css-grid-2 §12.4",
        }
    }
}

/// With at most three decimals.
fn short(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let title = match self.kind {
            AllocationKind::FlexMain => "Main size as a flex item",
            AllocationKind::FlexCross => "Cross size as a flex item",
            AllocationKind::GridColumn => "Grid column",
            AllocationKind::GridRow => "Grid row",
            AllocationKind::TableRow => "Size of the table row",
        };
        match (self.number, &self.function) {
            (Some(number), Some(function)) => writeln!(f, "  {title} {number}, {function}")?,
            _ => writeln!(f, "  {title}")?,
        }
        for (index, step) in self.steps.iter().enumerate() {
            let sign = match index {
                _ if step.value.0 < Px::ZERO => '-',
                0 => ' ',
                _ => '+',
            };
            writeln!(f, "  {sign} {:>9}  {} [{}]", step.value.0.abs().to_string(), step.text, step.section)?;
            let is_new = self.steps[..index].iter().all(|earlier| earlier.declaration != step.declaration);
            if let (Some(declaration), true) = (&step.declaration, is_new) {
                writeln!(f, "{:15}{declaration}", "")?;
            }
        }
        writeln!(f, "  = {:>9}", self.size.0.to_string())
    }
}

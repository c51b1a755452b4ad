//! What the inspector shows of a line: where it is, its boxes, their declarations, and its explanation.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::diagnostic::Location;
use crate::display::line_transform;
use crate::dom::{Dom, NodeId};
use crate::engine::Prepared;
use crate::explain::{Chosen, Explanation, Reading};
use crate::export::Length;
use crate::fragment::{InlineKind, InlineRecord, Source};

/// Those that bear on a line's height.
const PROPERTIES: [&str; 6] =
    ["font-family", "font-size", "line-height", "vertical-align", "text-box-trim", "line-height-step"];
/// Of a source line, which in a minified sheet is the whole file.
const QUOTED_CHARACTERS: usize = 140;

#[derive(Serialize)]
pub struct LineView {
    /// From the terms of a horizontal line, with its corner at the origin, to the page.
    matrix: [f32; 6],
    length: Length,
    baseline: Length,
    boxes: Vec<BoxView>,
    /// As `reglet explain --json` gives it.
    explanation: Explanation,
    /// In a file, the index of its figure.
    pub figure: Option<usize>,
}

#[derive(Serialize)]
struct BoxView {
    name: String,
    /// The index of its element.
    node: usize,
    is_strut: bool,
    is_atomic: bool,
    counts: bool,
    sets_top: bool,
    sets_bottom: bool,
    x: Length,
    width: Length,
    /// The tops of its inline box and its content area, its baseline, and their bottoms.
    levels: [Length; 5],
    shift: Length,
    font: String,
    font_size: Length,
    /// For all elements like it, and for it alone. None if CSS cannot reach it.
    selectors: Option<[String; 2]>,
    declarations: Vec<DeclarationView>,
}

#[derive(Clone, PartialEq, Serialize)]
struct DeclarationView {
    text: String,
    selector: Option<String>,
    /// The element that the value is inherited from, if it is.
    inherited_from: Option<String>,
    place: String,
    source: Option<String>,
}

/// Remembers what many lines share.
pub struct LineViewer<'a> {
    prepared: &'a Prepared,
    elements: FxHashMap<Source, ([String; 2], Vec<DeclarationView>)>,
    /// For each file, where its lines start.
    line_starts: FxHashMap<String, Vec<usize>>,
}

impl<'a> LineViewer<'a> {
    pub fn new(prepared: &'a Prepared) -> LineViewer<'a> {
        LineViewer { prepared, elements: FxHashMap::default(), line_starts: FxHashMap::default() }
    }

    pub fn view(&mut self, chosen: &Chosen) -> Option<LineView> {
        let (_, situated) = chosen.line?;
        let line = situated.fragment;
        let reading = Reading { line, prepared: self.prepared };
        let t = situated.around.transform.pre_concat(line_transform(line.axes(situated.origin)));
        Some(LineView {
            matrix: [t.sx, t.ky, t.kx, t.sy, t.tx, t.ty],
            length: Length(line.length()),
            baseline: Length(line.baseline),
            boxes: (0..).zip(&line.records).map(|(index, record)| self.box_view(reading, index, record)).collect(),
            explanation: chosen.explain(self.prepared),
            figure: None,
        })
    }

    fn box_view(&mut self, reading: Reading, index: u32, record: &InlineRecord) -> BoxView {
        let is_styled = reading.line.row.is_none() && record.kind != InlineKind::Fallback;
        let (selectors, declarations) = is_styled.then(|| self.element(record.source)).unzip();
        BoxView {
            name: reading.name(index),
            node: record.source.node.index(),
            is_strut: index == 0,
            is_atomic: record.is_atomic(),
            counts: record.counts,
            sets_top: reading.line.top == index,
            sets_bottom: reading.line.bottom == index,
            x: Length(record.inline_offset),
            width: Length(record.inline_size),
            levels: record.levels().map(Length),
            shift: Length(record.shift),
            font: record.font.family().into(),
            font_size: Length(record.font.size()),
            selectors,
            declarations: declarations.unwrap_or_default(),
        }
    }

    fn element(&mut self, source: Source) -> ([String; 2], Vec<DeclarationView>) {
        if let Some(known) = self.elements.get(&source) {
            return known.clone();
        }
        let Prepared { dom, styles, .. } = self.prepared;
        let mut declarations = Vec::new();
        for declared in PROPERTIES.iter().filter_map(|name| styles.declaration(dom, source.node, source.pseudo, name)) {
            let view = DeclarationView {
                inherited_from: (declared.node != source.node).then(|| Source::of(declared.node).selector(dom)),
                place: if declared.is_default { "the default sheet".into() } else { declared.location.to_string() },
                source: if declared.is_default { None } else { self.source_line(&declared.location) },
                selector: if declared.is_default { None } else { declared.selector },
                text: declared.text,
            };
            if !declarations.contains(&view) {
                declarations.push(view);
            }
        }
        let pseudo = source.pseudo.map(|pseudo| format!("::{}", pseudo.name())).unwrap_or_default();
        let selectors = [source.class_selector(dom), unique_selector(source.node, dom) + &pseudo];
        self.elements.entry(source).or_insert((selectors, declarations)).clone()
    }

    fn source_line(&mut self, location: &Location) -> Option<String> {
        let text = &location.file.text;
        let starts = self.line_starts.entry(location.file.name.clone()).or_insert_with(|| {
            [0].into_iter().chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1)).collect()
        });
        let start = *starts.get(location.line.checked_sub(1)? as usize)?;
        let skipped = (location.column as usize).saturating_sub(QUOTED_CHARACTERS / 3);
        let rest = text.get(start..)?.chars().take_while(|&c| c != '\n').skip(skipped);
        let mut quoted: Vec<char> = rest.take(QUOTED_CHARACTERS + 1).collect();
        if quoted.len() > QUOTED_CHARACTERS {
            quoted[QUOTED_CHARACTERS] = '…';
        }
        Some(format!("{}{}", if skipped > 0 { "…" } else { "" }, String::from_iter(quoted).trim()))
    }
}

/// A path from the nearest element that has an id, or from the body.
fn unique_selector(node: NodeId, dom: &Dom) -> String {
    let mut steps = Vec::new();
    for outer in dom.ancestors(node) {
        let Some(element) = dom.element(outer) else { break };
        let is_landmark = outer == dom.root() || Some(outer) == dom.body();
        if is_landmark || element.id().is_some_and(|id| dom.by_id(id) == Some(outer)) {
            steps.push(Source::of(outer).selector(dom));
            break;
        }
        let number = dom.child_number(outer);
        steps.push(format!("{}:nth-child({number})", Source::of(outer).class_selector(dom)));
    }
    steps.reverse();
    steps.join(" > ")
}

//! Typographic faults, each with a fix that has been tried.

mod centring;
mod clipping;
mod collision;
mod fonts;
mod grid;
mod grid_plan;
mod ink;
mod leading;
mod overflow;
mod remedy;
mod site;
mod survey;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Result};
use crate::engine::Engine;
use crate::fragment::Source;
use crate::geom::Px;
use crate::input::{Input, InputFormat};
use remedy::Remedy;
pub use site::harmful_fixes;

pub const CODES: [&str; 9] = [
    "uneven-leading",
    "ink-collision",
    "clipped-ink",
    "inherited-line-height",
    "off-grid",
    "off-centre",
    "overflow",
    "missing-font",
    "missing-glyph",
];

/// Trying fixes ends after so many pages have been laid out again, or so many layouts if that comes later.
const TRIAL_PAGES: usize = 3000;
const LEAST_TRIALS: usize = 8;

/// What [`Engine::lint`] looks for. Start from `LintRules::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rules {
    /// The step that baselines should keep to, in px.
    pub grid: Option<f64>,
    /// The codes that are left out.
    pub allowed: Vec<String>,
}

impl Rules {
    fn step(&self) -> Option<Px> {
        self.grid.map(Px::new).filter(|&step| step > Px::ZERO)
    }
}

/// One fault, wherever it repeats.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Its place, its page and its element are those of the first occurrence.
    pub diagnostic: Diagnostic,
    /// From 1.
    pub page: usize,
    /// The element's `id`.
    pub id: Option<String>,
    /// The element's name.
    pub element: Option<String>,
    /// A CSS rule that was tried, and mends it.
    pub fix: Option<String>,
    /// What its occurrences have in common, and the elements that they are on, by their index.
    pub(crate) likeness: String,
    pub(crate) sources: BTreeMap<usize, Source>,
    /// The gentlest first.
    remedies: Vec<Remedy>,
}

/// What [`Engine::lint`] found.
#[derive(Clone, Debug)]
pub struct Report {
    /// The typographic faults.
    pub findings: Vec<Finding>,
    /// The warnings that are no findings.
    pub warnings: Vec<Diagnostic>,
    pages: usize,
    /// Each with the index of its block. They are no findings, but no fix may add one.
    split_words: Vec<(usize, String)>,
}

/// Each fault, by its code and its element, or what else it is about.
type Faults = FxHashSet<(&'static str, Option<usize>, String)>;

impl Finding {
    fn of(diagnostic: Diagnostic) -> Finding {
        Finding {
            likeness: diagnostic.message.clone(),
            diagnostic,
            page: 1,
            id: None,
            element: None,
            fix: None,
            sources: BTreeMap::new(),
            remedies: Vec::new(),
        }
    }

    fn faults(&self) -> Faults {
        let nodes = self.sources.keys().copied().map(Some).chain(self.sources.is_empty().then_some(None));
        nodes.map(|node| (self.diagnostic.code, node, self.likeness.clone())).collect()
    }
}

impl Report {
    fn faults(&self) -> Faults {
        let split = self.split_words.iter().map(|(block, word)| ("split-word", Some(*block), word.clone()));
        self.findings.iter().flat_map(Finding::faults).chain(split).collect()
    }
}

/// What is wrong with a document under one more sheet. None if it then fails.
fn faults_with(sheet: &str, engine: &Engine, input: &Input, rules: &Rules) -> Option<Faults> {
    let prepared = engine.prepare_with(input, Some(sheet)).ok()?;
    Some(survey::survey(&prepared, rules).ok()?.faults())
}

struct Trials<'a> {
    engine: &'a Engine,
    input: &'a Input,
    rules: &'a Rules,
    edits: &'a str,
    left: usize,
    /// What is wrong with each sheet added. None if the document then fails.
    results: FxHashMap<String, Option<Faults>>,
}

impl Trials<'_> {
    /// What is left wrong, if `sheet` ends all of `faults` and adds nothing to `before`.
    fn mends(&mut self, sheet: &str, faults: &Faults, before: &Faults) -> Option<Faults> {
        if !self.results.contains_key(sheet) {
            self.left = self.left.checked_sub(1)?;
            let whole = format!("{}{sheet}", self.edits);
            self.results.insert(sheet.to_owned(), faults_with(&whole, self.engine, self.input, self.rules));
        }
        self.results[sheet].clone().filter(|after| after.is_disjoint(faults) && after.is_subset(before))
    }
}

impl Engine {
    /// Finds a document's typographic faults, and tries a fix for each, as `reglet lint` does.
    pub fn lint(&self, input: &Input, rules: &Rules) -> Result<Report, crate::Error> {
        crate::stack::safely(&self.options().limits, &input.name(), || lint(self, input, rules, ""))
    }
}

/// A fix has to work alone, and also on top of the fixes before it. `edits` is a sheet that follows the document's.
pub fn lint(engine: &Engine, input: &Input, rules: &Rules, edits: &str) -> Result<Report> {
    let prepared = engine.prepare_with(input, Some(edits).filter(|edits| !edits.is_empty()))?;
    let mut report = survey::survey(&prepared, rules)?;
    if input.format() == InputFormat::Buffer {
        return Ok(report);
    }
    let left = (TRIAL_PAGES / report.pages.max(1)).max(LEAST_TRIALS);
    let mut trials = Trials { engine, input, rules, edits, left, results: FxHashMap::default() };
    let at_first = report.faults();
    let mut accepted = Vec::<String>::new();
    let mut remaining = at_first.clone();
    for finding in &mut report.findings {
        let faults = finding.faults();
        finding.fix = accepted.iter().find(|fix| trials.mends(fix, &faults, &at_first).is_some()).cloned();
        if finding.fix.is_some() || finding.remedies.is_empty() || trials.left == 0 {
            continue;
        }
        let sources: Vec<_> = finding.sources.values().copied().collect();
        finding.fix = remedy::sheets(&finding.remedies, &sources, &prepared).find(|sheet| {
            let together = [&accepted[..], std::slice::from_ref(sheet)].concat().join("\n");
            let after =
                trials.mends(sheet, &faults, &at_first).and_then(|_| trials.mends(&together, &faults, &remaining));
            let Some(after) = after else { return false };
            remaining = after;
            true
        });
        accepted.extend(finding.fix.clone());
    }
    Ok(report)
}

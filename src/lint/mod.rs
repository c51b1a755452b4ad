//! Typographic faults, each with a fix that has been tried.

mod clipping;
mod collision;
mod fonts;
mod grid;
mod ink;
mod leading;
mod overflow;
mod survey;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Location, Result};
use crate::dom::NodeId;
use crate::engine::Engine;
use crate::geom::Px;
use crate::input::Input;

pub const CODES: [&str; 8] = [
    "uneven-leading",
    "ink-collision",
    "clipped-ink",
    "inherited-line-height",
    "off-grid",
    "overflow",
    "missing-font",
    "missing-glyph",
];

/// Trying fixes ends after so many pages have been laid out again, or so many layouts if that comes later.
const TRIAL_PAGES: usize = 3000;
const LEAST_TRIALS: usize = 8;

#[derive(Default)]
pub struct Rules {
    /// The step that baselines should keep to.
    pub grid: Option<Px>,
    pub allowed: Vec<String>,
}

/// One fault, wherever it repeats.
#[derive(Clone, Debug)]
pub struct Finding {
    pub code: &'static str,
    /// These four tell of its first occurrence.
    pub location: Location,
    pub page: usize,
    pub id: Option<String>,
    pub element: Option<String>,
    pub message: String,
    pub count: u32,
    pub fix: Option<String>,
    /// What its occurrences have in common, and the elements that they are on.
    likeness: String,
    nodes: FxHashSet<NodeId>,
    /// Rules that may end it, the gentlest first.
    remedies: Vec<String>,
}

pub struct Report {
    pub findings: Vec<Finding>,
    /// The warnings that are no findings.
    pub warnings: Vec<Diagnostic>,
    pages: usize,
}

/// Each fault, by its code and its element, or what else it is about.
type Faults = FxHashSet<(&'static str, Option<NodeId>, String)>;

impl Finding {
    fn faults(&self) -> Faults {
        let on = |node: Option<NodeId>| (self.code, node, self.likeness.clone());
        if self.nodes.is_empty() {
            [on(None)].into_iter().collect()
        } else {
            self.nodes.iter().map(|&node| on(Some(node))).collect()
        }
    }
}

struct Trials<'a> {
    engine: &'a Engine,
    input: &'a Input,
    rules: &'a Rules,
    left: usize,
    /// What is wrong with each sheet added. None if the document then fails.
    results: FxHashMap<String, Option<Faults>>,
}

impl Trials<'_> {
    /// What is left wrong, if `sheet` ends all of `faults` and adds nothing to `before`.
    fn mends(&mut self, sheet: &str, faults: &Faults, before: &Faults) -> Option<Faults> {
        if !self.results.contains_key(sheet) {
            self.left = self.left.checked_sub(1)?;
            let report = survey::survey(self.engine, self.input, Some(sheet), self.rules);
            self.results.insert(
                sheet.to_owned(),
                report.ok().map(|report| report.findings.iter().flat_map(Finding::faults).collect()),
            );
        }
        self.results[sheet].clone().filter(|after| after.is_disjoint(faults) && after.is_subset(before))
    }
}

/// A fix has to work alone, and also on top of the fixes before it.
pub fn lint(engine: &Engine, input: &Input, rules: &Rules) -> Result<Report> {
    let mut report = survey::survey(engine, input, None, rules)?;
    let left = (TRIAL_PAGES / report.pages.max(1)).max(LEAST_TRIALS);
    let mut trials = Trials { engine, input, rules, left, results: FxHashMap::default() };
    let at_first: Faults = report.findings.iter().flat_map(Finding::faults).collect();
    let (mut accepted, mut remaining) = (Vec::<String>::new(), at_first.clone());
    for finding in &mut report.findings {
        let faults = finding.faults();
        finding.fix = accepted.iter().find(|fix| trials.mends(fix, &faults, &at_first).is_some()).cloned();
        for remedy in &finding.remedies {
            if finding.fix.is_some() || trials.mends(remedy, &faults, &at_first).is_none() {
                continue;
            }
            accepted.push(remedy.clone());
            match trials.mends(&accepted.join("\n"), &faults, &remaining) {
                Some(after) => (finding.fix, remaining) = (Some(remedy.clone()), after),
                None => drop(accepted.pop()),
            }
        }
    }
    Ok(report)
}

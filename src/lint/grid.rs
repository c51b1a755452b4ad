//! `off-grid`: a baseline is not a whole number of steps from the document's first.

use super::grid_plan::{is_near, nearest_height, stretching};
use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyedLine};
use crate::fragment::Page;
use crate::geom::{Px, Sides};

const TOLERANCE: Px = Px::from_units(Px::UNITS / 10);

/// What brings `length` up to a multiple of `step`.
fn shortfall(length: Px, step: Px) -> Px {
    Px::from_units((-length).units().rem_euclid(step.units()))
}

/// To the nearest multiple of `step`.
pub fn offset(length: Px, step: Px) -> Px {
    step / 2 - shortfall(length - step / 2, step)
}

/// To the next multiple of `step`, unless it is as good as one.
pub fn round_up(length: Px, step: Px) -> Px {
    if offset(length, step).abs() > TOLERANCE / 10 { length + shortfall(length, step) } else { length }
}

/// From the block-start edge of its page area.
fn baseline(line: &SurveyedLine) -> Px {
    line.around.page.baseline_depth(line.fragment, line.rect.origin())
}

impl LintSurvey<'_> {
    /// Of a run of lines that are off by the same amount, only the first is a finding: the others follow it.
    pub fn check_grid(&mut self, page: &Page, lines: &[SurveyedLine]) {
        let Some(step) = self.rules.step() else { return };
        let is_in_flow = |line: &&SurveyedLine| {
            line.around.layer == 0 && !line.around.is_nested && line.fragment.mode == page.flow.mode
        };
        let lines: Vec<_> = lines.iter().filter(is_in_flow).collect();
        let mut before = Px::ZERO;
        for (index, line) in lines.iter().enumerate() {
            self.note_stretching(line, step);
            if line.ink.is_none() {
                continue;
            }
            let off = offset(baseline(line) - *self.first_baseline.get_or_insert(baseline(line)), step);
            if off.abs() > TOLERANCE && offset(off - before, step).abs() > TOLERANCE {
                self.report("off-grid", line.fragment.records[0].source, "", || {
                    let sides = Sides { top: "above", right: "right of", bottom: "below", left: "left of" };
                    let sides = page.flow.mode.logical_sides(sides);
                    let side = if off > Px::ZERO { sides.block_end } else { sides.block_start };
                    let message = format!("its baseline lies {} {side} the {step} grid", off.abs());
                    (message, remedies(&lines, index, step))
                });
            }
            before = off;
        }
    }
}

/// For a fault with one cause: a box on this line or the one before, or the block's line height.
fn remedies(lines: &[&SurveyedLine], index: usize, step: Px) -> Vec<Remedy> {
    let root = &lines[index].fragment.records[0];
    let inlines = lines[index.saturating_sub(1)..=index].iter().flat_map(|line| stretching(line, step));
    let height = nearest_height(root.box_height(), root.style.font_size(), step);
    let height = is_near(height, root.box_height()).then(|| Remedy::own(format!("line-height: {height}")));
    inlines.map(|(source, declarations)| Remedy::on(source, declarations)).chain(height).collect()
}

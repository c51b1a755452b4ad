//! `off-grid`: a baseline is not a whole number of steps from the document's first.

use super::remedy::Remedy;
use super::survey::{Line, Survey};
use crate::fragment::Page;
use crate::geom::Px;

const TOLERANCE: Px = Px::from_units(Px::UNITS / 10);

/// How far the first baseline is below the top of its page area.
#[derive(Default)]
pub struct Grid(Option<Px>);

/// What brings `length` up to a multiple of `step`.
fn shortfall(length: Px, step: Px) -> Px {
    Px::from_units((-length).units().rem_euclid(step.units()))
}

/// To the nearest multiple of `step`.
fn offset(length: Px, step: Px) -> Px {
    step / 2 - shortfall(length - step / 2, step)
}

fn baseline(line: &Line) -> Px {
    line.origin.y + line.fragment.baseline
}

impl Survey<'_> {
    /// Of a run of lines that are off by the same amount, only the first is a finding: the others follow it.
    pub fn check_grid(&mut self, page: &Page, lines: &[Line]) {
        let Some(step) = self.rules.grid.filter(|&step| step > Px::ZERO) else { return };
        let lines: Vec<_> = lines
            .iter()
            .filter(|line| line.around.layer == 0 && !line.around.is_nested && line.ink.is_some())
            .collect();
        let Some(first) = lines.first() else { return };
        let origin = page.area.y + *self.grid.0.get_or_insert(baseline(first) - page.area.y);
        let mut before = Px::ZERO;
        for (index, line) in lines.iter().enumerate() {
            let off = offset(baseline(line) - origin, step);
            if off.abs() > TOLERANCE && offset(off - before, step).abs() > TOLERANCE {
                self.report("off-grid", line.fragment.records[0].source, "", || {
                    let side = if off > Px::ZERO { "below" } else { "above" };
                    let message = format!("its baseline lies {} {side} the {step} grid", off.abs());
                    (message, remedies(&lines, index, origin, step))
                });
            }
            before = off;
        }
    }
}

fn remedies(lines: &[&Line], index: usize, origin: Px, step: Px) -> Vec<Remedy> {
    let line = lines[index];
    let (fragment, root) = (line.fragment, &line.fragment.records[0]);
    let strut = root.box_height();
    let growth = if offset(strut, step).abs() > TOLERANCE { shortfall(strut, step) } else { Px::ZERO };
    let height = format!("line-height: {}", strut + growth);
    let neighbours = lines[index.saturating_sub(1)..=index]
        .iter()
        .flat_map(|line| [line.fragment.top, line.fragment.bottom].map(|at| &line.fragment.records[at as usize]));
    let stretching = neighbours.filter(|record| record.kind == crate::fragment::InlineKind::Inline);
    let mut remedies: Vec<_> = stretching.map(|record| Remedy::on(record.source, "line-height: 0")).collect();
    let Some((block, _)) = line.around.block else { return remedies };
    let [top, bottom] = [block.margin.top, block.margin.bottom].map(|margin| margin + shortfall(margin, step));
    remedies.extend([Remedy::own(&height), Remedy::own(format!("{height}; margin-block: {top} {bottom}"))]);

    // Padding that puts this block on the grid, and then what follows it.
    let own = lines[index..].iter().take_while(|other| other.fragment.records[0].source == root.source).count();
    let above = shortfall(line.origin.y + fragment.baseline + growth / 2 - origin, step);
    let below = lines
        .get(index + own)
        .map_or(Px::ZERO, |next| shortfall(baseline(next) + above + growth * own as i64 - origin, step));
    remedies.push(Remedy::own(format!(
        "{height}; padding-block: {} {}",
        block.padding.top + above,
        block.padding.bottom + below
    )));
    if let Some((previous, _)) = index.checked_sub(1).and_then(|index| lines[index].around.block) {
        let padding = previous.padding.bottom + shortfall(baseline(line) - origin, step);
        remedies.push(Remedy::on(previous.source, format!("padding-bottom: {padding}")));
    }
    remedies
}

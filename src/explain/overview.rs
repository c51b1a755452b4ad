//! A whole document's lines: like ones together, and the odd ones first.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::names::Reading;
use super::{Chosen, quoted};
use crate::diagnostic::count;
use crate::engine::Prepared;
use crate::fragment::LineFragment;

/// Whether anything but the block's own font and line-height has a say.
fn is_odd(line: &LineFragment) -> bool {
    line.height() != line.records[0].box_height() + line.row.as_ref().map(|row| row.spacing).unwrap_or_default()
}

/// The first odd line, or else the first.
pub fn oddest<'a, 'b>(chosen: &'a [Chosen<'b>]) -> &'a [Chosen<'b>] {
    let index = chosen.iter().position(|one| one.fragment().is_some_and(is_odd)).unwrap_or(0);
    chosen.get(index..=index).unwrap_or_default()
}

/// Lines that have the same height, set by boxes of the same kind.
struct LikeLines<'a, 'b> {
    first: &'a Chosen<'b>,
    count: usize,
    is_odd: bool,
}

pub fn overview(chosen: &[Chosen], prepared: &Prepared) -> String {
    let mut groups: Vec<LikeLines> = Vec::new();
    let mut by_likeness = FxHashMap::default();
    for (one, line) in chosen.iter().filter_map(|one| Some((one, one.fragment()?))) {
        let reading = Reading { line, prepared };
        let edges = [line.top, line.bottom].map(|index| {
            let record = reading.record(index);
            let element = prepared.dom.element(record.source.node).map(|element| element.name());
            (element, record.kind as u8, record.font.family(), record.font.size())
        });
        let index =
            *by_likeness.entry((line.height(), line.baseline, edges, reading.is_held_open())).or_insert(groups.len());
        match groups.get_mut(index) {
            Some(group) => group.count += 1,
            None => groups.push(LikeLines { first: one, count: 1, is_odd: is_odd(line) }),
        }
    }
    let lines = |number| count(number, "line");
    let total: usize = groups.iter().map(|group| group.count).sum();
    let odd: usize = groups.iter().filter(|group| group.is_odd).map(|group| group.count).sum();
    let odd = if odd == 0 { "none differs".into() } else { format!("{odd} differ{}", if odd == 1 { "s" } else { "" }) };
    let mut text = format!("{}, of which {odd} from the line height of the block.\n", lines(total));
    let mut groups: Vec<_> =
        groups.into_iter().map(|LikeLines { first, count, is_odd }| (first.explain(prepared), count, is_odd)).collect();
    groups.sort_by_key(|(example, count, is_odd)| {
        (!is_odd, !example.causes.iter().any(|cause| cause.code == "inherited-length"), *count)
    });
    for (example, count, is_odd) in groups {
        let (Some(top), Some(bottom), Some(line)) = (&example.top, &example.bottom, example.line) else { continue };
        let setters = match top.name == bottom.name {
            true if top.is_atomic => top.name.clone(),
            true => format!("{} ({} {})", top.name, top.font_size.0, top.font),
            false => format!("{} and {}", top.name, bottom.name),
        };
        let _ = writeln!(text, "\n{} of {}, set by {setters}", lines(count), example.height.0);
        let _ = writeln!(text, "  --page {} --line {line}  {}", example.page, quoted(&example.text));
        let causes = example.causes.iter().filter(|cause| is_odd || cause.code != "line-height");
        causes.for_each(|cause| _ = writeln!(text, "  {} {}", cause.text, cause.remedy));
    }
    text
}

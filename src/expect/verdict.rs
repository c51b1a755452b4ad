//! How a document misses an expectation, with the figures.

use super::sighting::Sighting;
use super::{Expectation, PageDemand};
use crate::css::declaration::excerpt;
use crate::diagnostic::count;
use crate::dom::{Dom, NodeId};
use crate::fragment::Source;
use crate::geom::{Px, Rect};
use crate::markup::single_spaced;

const MOST_TOLD: usize = 5;
/// About 0.01mm. Less is rounding.
const SLACK: Px = Px::from_units(Px::UNITS / 25);
/// Characters on each side of a text that should be absent.
const CONTEXT: usize = 20;

/// A sentence for each demand that one of the `subjects` misses. The document has so many `pages`.
pub fn misses<'a>(
    expectation: &Expectation,
    subjects: impl Iterator<Item = (NodeId, &'a Sighting)>,
    dom: &Dom,
    pages: usize,
) -> Vec<String> {
    let subjects: Vec<_> = subjects.collect();
    let Some((selector, _)) = &expectation.select else {
        let faults = subjects.iter().flat_map(|(_, sighting)| faults(expectation, sighting, pages));
        return faults.map(|fault| format!("the document {fault}")).collect();
    };
    let shown: Vec<_> = subjects.iter().filter(|(_, sighting)| !sighting.extents.is_empty()).collect();
    if shown.is_empty() {
        let state =
            if subjects.is_empty() { "matches no element" } else { "matches only elements that are not displayed" };
        return vec![format!("`{selector}` {state}")];
    }
    let mut misses = Vec::new();
    for &(node, sighting) in shown {
        let faults = faults(expectation, sighting, pages);
        if !faults.is_empty() {
            let pieces = dom.descendants(node).filter_map(|inner| dom.text(inner)).take(20);
            let text = excerpt(&pieces.collect::<Vec<_>>().join(" "));
            let text = if text.is_empty() { text } else { format!(" (\"{text}\")") };
            misses.push(format!("`{}`{text} {}", Source::of(node).selector(dom), faults.join(", and ")));
        }
    }
    misses
}

pub fn told(mut misses: Vec<String>) -> String {
    if misses.len() > MOST_TOLD {
        let left = misses.len() - MOST_TOLD;
        misses.truncate(MOST_TOLD);
        misses.push(format!("and {left} more"));
    }
    misses.join("; ")
}

fn faults(expectation: &Expectation, sighting: &Sighting, pages: usize) -> Vec<String> {
    let mut faults = Vec::new();
    for (bounds, number, noun) in
        [(expectation.pages, sighting.extents.len(), "page"), (expectation.lines, sighting.lines, "line")]
    {
        let missed = bounds.filter(|bounds| !bounds.admit(number));
        faults.extend(missed.map(|bounds| format!("has {} where {bounds} should be", count(number, noun))));
    }
    let mut numbers = sighting.extents.iter().map(|(page, _)| page + 1);
    faults.extend(match expectation.page {
        Some(PageDemand::Number(bounds)) => numbers
            .find(|&page| !bounds.admit(page))
            .map(|page| format!("is on page {page} where it should be {bounds}")),
        Some(PageDemand::Last) => numbers
            .find(|&page| page != pages)
            .map(|page| format!("is on page {page} where it should be the last, {pages}")),
        None => None,
    });
    if let Some(window) = expectation.inside {
        faults.extend(sighting.extents.iter().find_map(|&(page, extent)| outside(window, extent, page)));
    }
    if !expectation.text.is_empty() || !expectation.absent.is_empty() {
        let texts = sighting.texts.each_ref().map(|text| plain(text));
        let lacking = expectation.text.iter().filter(|wanted| !texts.iter().any(|text| text.contains(&plain(wanted))));
        faults.extend(lacking.map(|wanted| format!("lacks the text \"{wanted}\"")));
        for unwanted in &expectation.absent {
            let found = texts.iter().find_map(|text| surroundings(text, &plain(unwanted)));
            faults.extend(found.map(|context| format!("has the text \"{unwanted}\", in \"{context}\"")));
        }
    }
    faults
}

/// With one space for any white space, and without what only allows a break.
fn plain(text: &str) -> String {
    single_spaced(&text.replace(['\u{ad}', '\u{200b}', '\u{2060}'], ""))
}

fn surroundings<'a>(text: &'a str, sought: &str) -> Option<&'a str> {
    let start = text.find(sought)?;
    let end = start + sought.len();
    let from = text[..start].char_indices().rev().nth(CONTEXT - 1).map_or(0, |(at, _)| at);
    let to = text[end..].char_indices().nth(CONTEXT).map_or(text.len(), |(at, _)| end + at);
    Some(&text[from..to])
}

fn mm(length: Px) -> String {
    format!("{}mm", (length.ratio(Px::from_mm(1.0)) * 100.0).round() / 100.0)
}

fn outside(window: Rect, extent: Rect, page: usize) -> Option<String> {
    let sides = [
        (window.y - extent.y, "top"),
        (extent.right() - window.right(), "right"),
        (extent.bottom() - window.bottom(), "bottom"),
        (window.x - extent.x, "left"),
    ];
    let passed = sides
        .iter()
        .filter(|(excess, _)| *excess > SLACK)
        .map(|(excess, side)| format!("{} at the {side}", mm(*excess)));
    let passed = passed.reduce(|a, b| format!("{a} and {b}"))?;
    let place = |rect: Rect| format!("{} by {} at x {}, y {}", mm(rect.width), mm(rect.height), mm(rect.x), mm(rect.y));
    Some(format!(
        "passes its window by {passed} (on page {} it is {}; the window is {})",
        page + 1,
        place(extent),
        place(window)
    ))
}

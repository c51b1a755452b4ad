//! The text styles that documents use.

mod sample;
mod sheet;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt::Write;

use serde::Serialize;

use sample::Sample;
pub use sheet::sheets;

use crate::annotate::px;
use crate::diagnostic::Result;
use crate::dom::Dom;
use crate::engine::Prepared;
use crate::export::Length;
use crate::font::Slant;
use crate::fragment::{InlineKind, InlineRecord, LineFragment, Source, TextFragment};
use crate::geom::Px;
use crate::markup::printable;
use crate::style::Visibility;

/// Styles nearly coincide if their sizes, and their line heights, differ by less than these shares.
const NEAR_SIZE: f64 = 0.07;
const NEAR_LINE_HEIGHT: f64 = 0.1;

/// What tells text styles apart. Lengths are in hundredths of a px, and the largest style sorts last.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct TextStyleKey {
    font_size: i64,
    weight: u16,
    font: String,
    style: &'static str,
    line_height: i64,
}

/// How much one style is used.
struct Usage {
    /// The box of its first text.
    record: InlineRecord,
    lines: usize,
    /// The number of lines for each selector.
    selectors: BTreeMap<String, usize>,
    sample: Sample,
}

/// The styles found so far.
#[derive(Default)]
pub struct Census(BTreeMap<TextStyleKey, Usage>);

/// Lengths are in px.
#[derive(Serialize)]
pub struct TextStyle {
    font: String,
    weight: u16,
    style: &'static str,
    font_size: Length,
    line_height: Length,
    half_leading: Length,
    cap_height: Length,
    lines: usize,
    /// The commonest first.
    selectors: Vec<String>,
    /// The indices of the styles that it nearly coincides with.
    near: Vec<usize>,
    #[serde(skip)]
    record: InlineRecord,
    #[serde(skip)]
    sample: Sample,
}

impl TextStyleKey {
    fn of(record: &InlineRecord) -> TextStyleKey {
        let request = record.style.font().request();
        let hundredths = |length: Px| (length.to_f64() * 100.0).round() as i64;
        TextStyleKey {
            font_size: hundredths(record.font.size()),
            weight: request.weight,
            font: record.font.family().into(),
            style: match request.style {
                Slant::Normal => "normal",
                Slant::Italic => "italic",
                Slant::Oblique => "oblique",
            },
            line_height: hundredths(record.box_height()),
        }
    }
}

/// The box that a text of a line is directly in.
fn record_of<'a>(text: &TextFragment, line: &'a LineFragment) -> Option<&'a InlineRecord> {
    let holders = line.records.iter().filter(|record| matches!(record.kind, InlineKind::Root | InlineKind::Inline));
    let mut in_its_font = holders.filter(|record| record.font == *text.style.font().primary());
    let own = in_its_font.clone().rfind(|record| record.source.node == text.source.node);
    own.or_else(|| in_its_font.next())
}

/// The element that a text's style is named after. One with no class that only inherits the style, such as a link in a
/// heading, says nothing about it.
fn selector_of(text: &TextFragment, line: &LineFragment, dom: &Dom) -> String {
    let mut source = text.source;
    let mut record = record_of(text, line).filter(|record| record.source == source);
    while let Some(inner) = record
        && inner.kind == InlineKind::Inline
        && inner.source.pseudo.is_none()
        && dom.attr(inner.source.node, "class").is_none()
        && let Some(outer) = line.records.get(inner.parent as usize)
        && TextStyleKey::of(outer) == TextStyleKey::of(inner)
    {
        source = Source { anonymous: false, ..outer.source };
        record = Some(outer);
    }
    source.class_selector(dom)
}

impl Census {
    pub fn of(prepared: &Prepared) -> Result<Census> {
        let mut census = Census::default();
        prepared.paginate(|page| {
            page.lines().iter().for_each(|line| census.add_line(line.fragment, &prepared.dom));
            Ok(())
        })?;
        Ok(census)
    }

    fn add_line(&mut self, line: &LineFragment, dom: &Dom) {
        let mut by_style: BTreeMap<TextStyleKey, (&InlineRecord, Vec<&TextFragment>)> = BTreeMap::new();
        for text in line.texts().into_iter().filter(|text| text.style.visibility() == Visibility::Visible) {
            let Some(record) = record_of(text, line) else { continue };
            by_style.entry(TextStyleKey::of(record)).or_insert((record, Vec::new())).1.push(text);
        }
        for (key, (record, texts)) in by_style {
            // Bullets and the spaces between boxes are no text to judge a style by.
            let Some(first) = texts.iter().find(|text| text.run.text().chars().any(char::is_alphanumeric)) else {
                continue;
            };
            let selectors = BTreeMap::from([(selector_of(first, line, dom), 1)]);
            self.add(key, Usage { record: record.clone(), lines: 1, selectors, sample: Sample::of(&texts) });
        }
    }

    fn add(&mut self, key: TextStyleKey, more: Usage) {
        let Some(usage) = self.0.get_mut(&key) else {
            self.0.insert(key, more);
            return;
        };
        usage.lines += more.lines;
        more.selectors.into_iter().for_each(|(selector, lines)| *usage.selectors.entry(selector).or_default() += lines);
        usage.sample.merge(more.sample);
    }

    pub fn merge(&mut self, other: Census) {
        other.0.into_iter().for_each(|(key, usage)| self.add(key, usage));
    }

    /// The largest first.
    pub fn into_styles(self) -> Vec<TextStyle> {
        let keys: Vec<TextStyleKey> = self.0.keys().rev().cloned().collect();
        let style = |(key, Usage { record, lines, selectors, sample }): (TextStyleKey, Usage)| {
            let mut selectors: Vec<_> = selectors.into_iter().collect();
            selectors.sort_by_key(|(_, lines)| std::cmp::Reverse(*lines));
            TextStyle {
                near: (0..keys.len()).filter(|&other| nearly_coincide(&key, &keys[other])).collect(),
                font: key.font,
                weight: key.weight,
                style: key.style,
                font_size: Length(record.font.size()),
                line_height: Length(record.box_height()),
                half_leading: Length((record.leading_above + record.leading_below) / 2),
                cap_height: Length(record.font.metrics().cap_height),
                lines,
                selectors: selectors.into_iter().map(|(selector, _)| selector).collect(),
                record,
                sample,
            }
        };
        self.0.into_iter().rev().map(style).collect()
    }
}

fn nearly_coincide(a: &TextStyleKey, b: &TextStyleKey) -> bool {
    let is_near = |a: i64, b: i64, share: f64| a.abs_diff(b) as f64 <= share * a.max(b) as f64;
    a != b
        && (&a.font, a.weight, a.style) == (&b.font, b.weight, b.style)
        && is_near(a.font_size, b.font_size, NEAR_SIZE)
        && is_near(a.line_height, b.line_height, NEAR_LINE_HEIGHT)
}

impl TextStyle {
    /// As in `16px / 24px`.
    fn size(&self) -> String {
        format!("{} / {}", px(self.font_size.0), px(self.line_height.0))
    }

    fn face(&self) -> String {
        let slant = if self.style == "normal" { String::new() } else { format!(" {}", self.style) };
        format!("{} {}{slant}", self.font, self.weight)
    }

    fn flag(&self, all: &[TextStyle]) -> Option<String> {
        const MOST_NAMED: usize = 3;
        let others: Vec<_> = self.near.iter().take(MOST_NAMED).map(|&other| all[other].size()).collect();
        (!others.is_empty()).then(|| format!("nearly the same as {}", others.join(", ")))
    }
}

pub fn table(styles: &[TextStyle]) -> String {
    const MOST_SELECTORS: usize = 4;
    let face_width = styles.iter().map(|style| style.face().chars().count()).max().unwrap_or(0).max(4);
    let mut text = format!(
        "{:20}{:face_width$}{:>14}{:>12}{:>7}  selectors\n",
        "size / line height", "font", "half-leading", "cap height", "lines"
    );
    for style in styles {
        let more = if style.selectors.len() > MOST_SELECTORS { ", …" } else { "" };
        let selectors = style.selectors[..style.selectors.len().min(MOST_SELECTORS)].join(", ");
        let face = printable(&style.face());
        let half = px(style.half_leading.0);
        let cap = px(style.cap_height.0);
        let _ = writeln!(
            text,
            "{:20}{face:face_width$}{half:>14}{cap:>12}{:7}  {}{more}",
            style.size(),
            style.lines,
            printable(&selectors)
        );
        text.extend(style.flag(styles).map(|flag| format!("  {flag}\n")));
    }
    text
}

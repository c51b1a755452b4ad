//! What the boxes of a line are called, and where their values were declared.

use super::{CitedDeclaration, LineEdge};
use crate::diagnostic::Location;
use crate::engine::Prepared;
use crate::export::Length;
use crate::fragment::{Fragment, InlineKind, InlineRecord, LineFragment, Source, TextFragment};
use crate::geom::Point;

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub line: &'a LineFragment,
    pub prepared: &'a Prepared,
}

impl CitedDeclaration {
    pub fn at(text: String, location: &Location) -> CitedDeclaration {
        CitedDeclaration { text, file: location.file.name.clone(), line: location.line, column: location.column }
    }

    /// The one that gives a box's property its value.
    pub fn of(source: Source, property: &str, prepared: &Prepared) -> Option<CitedDeclaration> {
        let declared = prepared.styles.declaration(&prepared.dom, source.node, source.pseudo, property)?;
        let location =
            if declared.is_default { Location::of_file(&declared.location.file.name) } else { declared.location };
        Some(CitedDeclaration::at(declared.text, &location))
    }
}

impl<'a> Reading<'a> {
    pub fn record(&self, index: u32) -> &'a InlineRecord {
        &self.line.records[index as usize]
    }

    /// Whether the line's boxes are aligned by their central baselines.
    pub fn is_central(&self) -> bool {
        self.record(0).style.has_central_baseline()
    }

    /// The box, then each that it is aligned in, without the root.
    pub fn chain(&self, index: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(index), |&index| Some(self.record(index).parent)).take_while(|&index| index != 0)
    }

    /// The first text that is the box's own.
    pub fn own_text(&self, index: u32) -> Option<&'a TextFragment> {
        let record = self.record(index);
        let mut found = None;
        for child in &self.line.children {
            child.walk(Point::ZERO, &mut |fragment, origin| match fragment {
                Fragment::Text(text) if found.is_none() && !text.run.text().trim().is_empty() => {
                    let is_own = text.source.node == record.source.node && text.run.font == record.font;
                    let is_within = self.line.row.is_none()
                        || (record.inline_offset..record.inline_offset + record.inline_size).contains(&origin.x);
                    if is_own && is_within {
                        found = Some(text);
                    }
                }
                _ => {}
            });
        }
        found
    }

    pub fn name(&self, index: u32) -> String {
        let record = self.record(index);
        let dom = &self.prepared.dom;
        if let Some(row) = &self.line.row {
            return match record.kind {
                _ if row.newline == Some(index) => "the newline",
                InlineKind::Root => "the empty row",
                InlineKind::Replaced => "an image",
                InlineKind::Atomic => "a stretch of space",
                InlineKind::Fallback => "text in a fallback font",
                _ => "the text",
            }
            .into();
        }
        let element = format!("<{}>", record.source.selector(dom));
        match record.kind {
            InlineKind::Root => format!("the strut of {element}"),
            InlineKind::Fallback => format!("the fallback font in {element}"),
            InlineKind::Annotation => format!("the ruby annotation {element}"),
            InlineKind::Emphasis => format!("the emphasis marks of {element}"),
            _ => element,
        }
    }

    pub(super) fn edge(&self, index: u32) -> LineEdge {
        let record = self.record(index);
        let element = self.prepared.dom.element(record.source.node);
        let metrics = record.font.metrics();
        LineEdge {
            id: element.and_then(|element| element.id()).map(str::to_owned),
            element: element.map_or("", |element| element.name()).to_owned(),
            font: record.font.family().to_owned(),
            font_size: Length(record.font.size()),
            metrics: if metrics.overridden { "overridden" } else { metrics.set.name() },
            name: self.name(index),
            is_atomic: record.is_atomic(),
        }
    }

    pub(super) fn declaration(&self, index: u32, property: &str) -> Option<CitedDeclaration> {
        CitedDeclaration::of(self.record(index).source, property, self.prepared)
    }
}

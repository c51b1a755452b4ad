//! Emacs's way to stack a line: a buffer saved as `.eld` becomes the same line fragments as CSS gives.

mod buffer;
mod color;
mod document;
mod face;
mod height;
mod lines;
mod lisp;
mod picture;
mod pieces;
mod reader;
mod spans;
#[cfg(test)]
mod tests;
mod wrap;

use std::sync::Arc;

pub use buffer::Buffer;

use crate::diagnostic::{Diagnostics, Result};
use crate::font::DocumentFonts;
use crate::fragment::{LogicalLine, RowRecord, Source, WrittenValue};
use crate::geom::Px;
use crate::image::Images;
use crate::limits::{Limits, exceeded};
use crate::options::EmacsRules;
use crate::resource::{Resources, Url};
use crate::style::Style;
use face::{Faces, FontExtent, column_width};
use height::{RowContents, Specs, Stacked, stack};
use lines::{BufferLines, px};
use lisp::LispValue;
use pieces::{PieceCollector, PieceKind};
use wrap::ScreenRow;

/// What a buffer is shown in.
pub struct EmacsEnvironment<'a> {
    pub rules: EmacsRules,
    pub limits: &'a Limits,
    /// The element that stands for the buffer, and its style.
    pub source: Source,
    pub parent: &'a Style,
    /// The buffer's file, beside which its images lie.
    pub base: &'a Url,
    pub fonts: &'a DocumentFonts,
    pub images: &'a Images,
    pub resources: &'a Resources,
    pub diagnostics: &'a Diagnostics,
}

/// A buffer's rows, each at the origin.
#[derive(Debug)]
pub struct BufferRows {
    pub width: Px,
    pub lines: Vec<LogicalLine>,
}

pub fn rows(buffer: &Buffer, environment: &EmacsEnvironment) -> Result<BufferRows> {
    /// Shared strings and piles of overlays could make a small file stand for very much.
    const MOST_EXPANSION: usize = 32;
    let budget =
        Some(buffer.file.size().saturating_mul(MOST_EXPANSION).saturating_add(environment.limits.variable_expansion));
    let faces = Faces::new(buffer, environment);
    let mut collector =
        PieceCollector { buffer, environment, faces, shaped: Default::default(), pieces: Vec::new(), budget };
    collector.collect();
    if collector.budget.is_none() {
        return Err(exceeded(
            "variable-expansion",
            environment.limits.variable_expansion,
            buffer.file.locate(buffer.text.offset),
        ));
    }
    let PieceCollector { mut faces, shaped, pieces, .. } = collector;
    let default = faces.style(&faces.default.clone());
    let width = buffer.columns * column_width(default.font().primary());
    let shaped = Arc::new(shaped);
    let builder = BufferLines { source: environment.source, default: &default, shaped: &shaped, width };

    let rules = environment.rules;
    let mut specs = Specs { faces: &mut faces, buffer, diagnostics: environment.diagnostics };
    let both = [rules, rules.other()].map(|rules| (rules, specs.default_spacing(rules)));
    let cell = FontExtent::of(default.font().primary());
    let lines = wrap::wrap(&pieces, &shaped, width, buffer).into_iter().map(|row| {
        let contents = contents(&row, width);
        let [stacked, other] = both.each_ref().map(|(rules, spacing)| match buffer.terminal {
            true => Stacked { contents: cell, has_newline: true, ..Stacked::default() },
            false => stack(*rules, &contents, spacing.as_ref()),
        });
        let setting =
            |value: &LispValue| WrittenValue { value: value.to_string(), location: buffer.file.locate(value.offset) };
        let record = RowRecord {
            rules,
            line: row.line,
            terminal: buffer.terminal,
            spacing: px(stacked.spacing),
            newline: None,
            line_height: contents.newline.and_then(|newline| newline.height.value.as_ref()).map(setting),
            height: stacked.height.map(px),
            total: stacked.total.map(px),
            line_spacing: stacked
                .asked_spacing
                .as_ref()
                .map(|asked| (setting(&asked.value), asked.owner, px(asked.pixels))),
            otherwise: Some(other.extent())
                .filter(|&other| other != stacked.extent())
                .map(|other| (px(other.height()), px(other.ascent))),
        };
        builder.line(&row, &stacked, record)
    });
    let lines: Vec<_> = lines.collect();
    warn_of_differences(&lines, buffer, environment);
    Ok(BufferRows { width: px(width), lines })
}

fn contents<'a>(row: &ScreenRow<'a>, width: i64) -> RowContents<'a> {
    RowContents {
        glyphs: row.items.iter().map(|item| item.piece.reach()).reduce(FontExtent::max),
        last: row.items.last().map(|item| item.piece.reach()).unwrap_or_default(),
        newline: row
            .newline
            .and_then(|piece| if let PieceKind::Newline(newline) = &piece.kind { Some(&**newline) } else { None }),
        is_full: row.width >= width,
    }
}

fn warn_of_differences(lines: &[LogicalLine], buffer: &Buffer, environment: &EmacsEnvironment) {
    let mut differing = lines.iter().filter_map(|line| Some((line, line.row.as_ref()?, line.row.as_ref()?.otherwise?)));
    let Some((line, row, (height, baseline))) = differing.next() else { return };
    let setting = row.line_height.as_ref().or(row.line_spacing.as_ref().map(|spacing| &spacing.0));
    let location = setting.map_or_else(|| buffer.file.locate(buffer.text.offset), |setting| setting.location.clone());
    let (rules, other) = (environment.rules.name(), environment.rules.other().name());
    let (what, here, there) = if height == line.rect.block_size {
        ("has its baseline at", line.baseline, baseline)
    } else {
        ("has a height of", line.rect.block_size, height)
    };
    let more = match differing.count() {
        0 => String::new(),
        count => format!(" (and {count} more)"),
    };
    let message = format!(
        "the manual and Emacs differ: a row of line {} {what} {here} under --emacs-rules {rules}, and {there} under {other}{more}",
        row.line
    );
    environment.diagnostics.warn("emacs-rules", location, message);
}

//! Layout JSON read as a snapshot. It has text, geometry, margins and fonts, but no colours.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::capture::word;
use super::properties;
use super::snapshot::{
    BlockRole, GRAIN, NamedStyle, PageRect, Snapshot, SnapshotBlock, SnapshotLine, SnapshotOrigin, SnapshotPage,
    SnapshotRun, UNNAMED_MARGIN,
};
use crate::css::LonghandId::{self, *};
use crate::css::values::{Keyword, Name, WritingMode};
use crate::diagnostic::{Error, Location, Result};
use crate::geom::{LineAxes, Px};

#[derive(Deserialize)]
struct LayoutFile {
    format: u32,
    pages: Vec<ReadPage>,
}

#[derive(Deserialize)]
struct ReadPage {
    width: f64,
    height: f64,
    boxes: Vec<ReadBox>,
    lines: Vec<ReadLine>,
}

#[derive(Deserialize)]
struct ReadBox {
    id: Option<String>,
    element: Option<String>,
    kind: String,
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    #[serde(default)]
    continued: bool,
    #[serde(default)]
    repeated: bool,
    sizing: Option<Edges>,
}

#[derive(Deserialize)]
struct Edges {
    margin: [f64; 4],
    border: [f64; 4],
    padding: [f64; 4],
}

#[derive(Deserialize)]
struct ReadLine {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    writing_mode: Option<String>,
    baseline: f64,
    text: String,
    #[serde(default)]
    inlines: Vec<ReadInline>,
}

#[derive(Deserialize)]
struct ReadInline {
    element: Option<String>,
    x: f64,
    width: f64,
    /// A vertical line's inlines have these.
    y: Option<f64>,
    height: Option<f64>,
    box_top: f64,
    box_bottom: f64,
    font: Option<String>,
    font_size: Option<f64>,
}

#[derive(Default)]
struct SnapshotBuilder {
    snapshot: Snapshot,
    styles: FxHashMap<NamedStyle, usize>,
}

impl Snapshot {
    pub fn from_layout(json: &[u8], name: &str) -> Result<Snapshot> {
        let fault = |line, message| Error::new("snapshot", Location { line, ..Location::of_file(name) }, message);
        let file: LayoutFile = serde_json::from_slice(json)
            .map_err(|cause| fault(cause.line() as u32, format!("this is no layout JSON: {cause}")))?;
        if file.format != 1 {
            return Err(fault(0, format!("the layout has format {}, which needs a newer Reglet", file.format)));
        }
        let mut builder = SnapshotBuilder::default();
        let mut before = Vec::new();
        for page in &file.pages {
            before = builder.page(page, &before);
        }
        builder.snapshot.sort_blocks(|_, _| true);
        Ok(builder.snapshot)
    }
}

impl SnapshotBuilder {
    /// `before` has the blocks of the page before. Gives those of this one.
    fn page(&mut self, record: &ReadPage, before: &[usize]) -> Vec<usize> {
        let page = self.snapshot.pages.len();
        let style = self.style("@page".into(), Vec::new());
        self.snapshot.pages.push(SnapshotPage { width: Px::new(record.width), height: Px::new(record.height), style });
        let mut placed: Vec<(usize, PageRect)> = Vec::new();
        for record in record.boxes.iter().filter(|record| record.kind != "inline" && record.kind != "table") {
            let frame = PageRect {
                page,
                x: Px::new(record.x),
                y: Px::new(record.y),
                width: Px::new(record.width),
                height: Px::new(record.height),
            };
            let block = self.block(record, around(&placed, frame), before, frame);
            self.snapshot.blocks[block].frames.push(frame);
            placed.push((block, frame));
        }
        for line in record.lines.iter().filter(|line| !line.text.is_empty()) {
            let frame = PageRect {
                page,
                x: Px::new(line.x),
                y: Px::new(line.y),
                width: Px::new(line.width),
                height: Px::new(line.height),
            };
            let block = around(&placed, frame)
                .or_else(|| around(&placed, PageRect { width: Px::ZERO, height: Px::ZERO, ..frame }))
                .or(placed.first().map(|(block, _)| *block));
            if let Some(block) = block {
                self.line(line, block, frame);
            }
        }
        placed.into_iter().map(|(block, _)| block).collect()
    }

    fn block(&mut self, record: &ReadBox, parent: Option<usize>, before: &[usize], frame: PageRect) -> usize {
        let label = record.element.as_deref().map_or(UNNAMED_MARGIN.into(), word);
        let id = record.id.as_deref().map(word);
        let Snapshot { blocks, styles, .. } = &self.snapshot;
        let goes_on = |&&known: &&usize| {
            let block = &blocks[known];
            styles[block.style].label == label
                && block.id == id
                && block.parent == parent
                && block.frames.last().is_some_and(|last| last.page < frame.page)
        };
        let same_place = |&&known: &&usize| blocks[known].frames[0].x == frame.x;
        let candidates = || before.iter().rev().filter(goes_on);
        if record.continued
            && let Some(&known) = candidates().find(same_place).or(candidates().next())
        {
            return known;
        }
        let role = match parent.map(|parent| blocks[parent].role) {
            _ if record.kind == "page-margin" => BlockRole::Margin,
            _ if record.repeated => BlockRole::Repeated,
            outer => outer.unwrap_or(BlockRole::Flow),
        };
        let edges = record.sizing.iter().flat_map(|Edges { margin, border, padding }| {
            let margins = [MarginTop, MarginRight, MarginBottom, MarginLeft].into_iter().zip(margin);
            let borders =
                [BorderTopWidth, BorderRightWidth, BorderBottomWidth, BorderLeftWidth].into_iter().zip(border);
            margins
                .chain(borders)
                .chain([PaddingTop, PaddingRight, PaddingBottom, PaddingLeft].into_iter().zip(padding))
        });
        let style = self.style(label, edges.map(|(id, &width)| (id, Px::new(width).to_string())).collect());
        self.snapshot.blocks.push(SnapshotBlock::new(parent, role, style, id));
        self.snapshot.blocks.len() - 1
    }

    fn line(&mut self, record: &ReadLine, block: usize, frame: PageRect) {
        let root = record.inlines.first();
        let values = root.into_iter().flat_map(|root| {
            let family = root.font.as_deref().map(|family| (FontFamily, format!("{:?}", Name::from(family))));
            let height = (LineHeight, Px::new(root.box_bottom - root.box_top).abs().to_string());
            [family, root.font_size.map(|size| (FontSize, Px::new(size).to_string())), Some(height)]
                .into_iter()
                .flatten()
        });
        let style =
            self.style(root.and_then(|root| root.element.as_deref()).map_or("text".into(), word), values.collect());
        let mode = record.writing_mode.as_deref().and_then(WritingMode::from_keyword).unwrap_or_default();
        let in_line = |frame: PageRect| PageRect::of(frame.page, LineAxes::about_corner(mode).line_rect(frame.rect()));
        let content = root.map_or(frame, |root| PageRect {
            page: frame.page,
            x: Px::new(root.x),
            y: root.y.map_or(frame.y, Px::new),
            width: Px::new(root.width),
            height: root.height.map_or(frame.height, Px::new),
        });
        let PageRect { x, width, .. } = in_line(content);
        // It is an x in a vertical line, and else a y.
        let baseline =
            in_line(PageRect { x: Px::new(record.baseline), y: Px::new(record.baseline), ..PageRect::default() }).y;
        let frame = in_line(frame);
        // The file does not say whether a line ends between words. Most do.
        let text = format!("{} ", record.text.trim_end());
        let run = SnapshotRun {
            style,
            text,
            x,
            width,
            shift: Px::ZERO,
            is_inserted: false,
            origin: SnapshotOrigin::default(),
        };
        let line = SnapshotLine {
            page: frame.page,
            mode,
            y: frame.y,
            height: frame.height,
            baseline: baseline - frame.y,
            runs: [run].into(),
        };
        self.snapshot.blocks[block].lines.push(line);
    }

    fn style(&mut self, label: String, mut values: Vec<(LonghandId, String)>) -> usize {
        values.retain(|(id, value)| value != properties::initial(*id));
        values.sort();
        *self.styles.entry(NamedStyle { label, values }).or_insert_with_key(|style| {
            self.snapshot.styles.push(style.clone());
            self.snapshot.styles.len() - 1
        })
    }
}

/// The file is flat and has parents first, so the last box that holds `inner` is taken for its parent.
fn around(placed: &[(usize, PageRect)], inner: PageRect) -> Option<usize> {
    let covers = |start: Px, extent: Px, inner_start: Px, inner_extent: Px| {
        start <= inner_start + GRAIN && inner_start + inner_extent <= start + extent + GRAIN
    };
    placed
        .iter()
        .rfind(|(_, outer)| {
            covers(outer.x, outer.width, inner.x, inner.width) && covers(outer.y, outer.height, inner.y, inner.height)
        })
        .map(|(block, _)| *block)
}

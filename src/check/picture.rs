//! Pages drawn for a reader to compare. A version that is only a snapshot is rebuilt as fragments and painted like any page.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::hashes::hashes_in;
use super::properties::{self, PropertyEffect};
use super::snapshot::{BlockRole, Snapshot, SnapshotBlock, SnapshotLine};
use super::version::{LaidVersion, Version};
use crate::css::LonghandId;
use crate::diagnostic::Result;
use crate::display::Sheet;
use crate::dom::NodeId;
use crate::engine::Engine;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Page, Source, TextFragment};
use crate::geom::{LineAxes, Point, Px, Rect, Size, WritingMode};
use crate::input::Input;
use crate::paint::paint;
use crate::style::{Color, Style};
use crate::text::{GlyphRun, set_line};

const NO_SOURCE: Source = Source { node: NodeId::DOCUMENT, pseudo: None, anonymous: true };

/// Draws the pages of one version. The document lends its fonts, and the images that it still has.
pub struct Artist<'a> {
    version: &'a Version,
    lender: &'a LaidVersion,
    styles: FxHashMap<usize, Style>,
    /// The blocks that show on each page.
    by_page: Vec<Vec<usize>>,
}

impl<'a> Artist<'a> {
    pub(super) fn new(version: &'a Version, lender: &'a LaidVersion) -> Artist<'a> {
        let mut by_page = vec![Vec::new(); version.snapshot.pages.len()];
        for (index, block) in version.snapshot.blocks.iter().enumerate() {
            for page in block.frames.iter().map(|frame| frame.page).chain(block.lines.iter().map(|line| line.page)) {
                let blocks: &mut Vec<usize> = &mut by_page[page];
                blocks.extend((blocks.last() != Some(&index)).then_some(index));
            }
        }
        Artist { version, lender, styles: FxHashMap::default(), by_page }
    }

    /// `None` if the version has no such page.
    pub fn sheet(&mut self, page: usize) -> Option<Sheet> {
        if let Some(printed) = &self.version.printed {
            return printed.sheet(page);
        }
        if let Some(laid) = self.version.document.as_ref().filter(|laid| !laid.pages.is_empty()) {
            return Some(paint(laid.pages.get(page)?, laid.prepared.context()));
        }
        let paper = *self.version.snapshot.pages.get(page)?;
        let size = Size::new(paper.width, paper.height);
        let style = self.style(paper.style);
        let margin = style.margin().map(|margin| margin.definite(None).unwrap_or_default());
        let blocks = self.by_page[page].clone();
        let children = self.children(&mut &blocks[..], None, page, Point::ZERO, 0);
        let area = Rect::at(Point::ZERO, size).inset(margin);
        let canvas = Some((self.lender.prepared.dom.root(), style.clone()));
        let mut own = (*style).clone();
        own.set_background_color(Color::TRANSPARENT.into());
        own.set_background_image([None].into());
        Some(paint(
            &Page { label: None, size, style: own.into(), margin, area, flow: Default::default(), canvas, children },
            self.lender.prepared.context(),
        ))
    }

    fn snapshot(&self) -> &'a Snapshot {
        &self.version.snapshot
    }

    fn style(&mut self, index: usize) -> Style {
        let named = &self.snapshot().styles[index];
        let lender = self.lender;
        let version = self.version;
        let compute = || {
            let is_drawn = |id: LonghandId| {
                properties::effect(id) != PropertyEffect::Layout
                    || id.group() == "spacing"
                    || matches!(id, LonghandId::WritingMode | LonghandId::TextOrientation)
                    || matches!(id, LonghandId::Position | LonghandId::Float | LonghandId::LetterSpacing)
            };
            let mut text: String = named
                .values
                .iter()
                .filter(|(id, _)| is_drawn(*id))
                .map(|(id, value)| format!("{}:{value};", id.name()))
                .collect();
            for hash in named.values.iter().flat_map(|(_, value)| hashes_in(value)) {
                if let Some(url) = lender.images.url(hash).or_else(|| version.old_images.url(hash)) {
                    text = text.replace(hash, &format!("{url:?}"));
                }
            }
            lender.prepared.styles.of_declarations(&text)
        };
        self.styles.entry(index).or_insert_with(compute).clone()
    }

    /// Takes the blocks inside `parent` from the front of `blocks`. Past the nesting limit, all are taken as siblings.
    fn children(
        &mut self,
        blocks: &mut &[usize],
        parent: Option<usize>,
        page: usize,
        corner: Point,
        depth: usize,
    ) -> Vec<Fragment> {
        let snapshot = self.snapshot();
        let mut fragments = Vec::new();
        while let Some((&index, rest)) =
            blocks.split_first().filter(|(index, _)| snapshot.blocks[**index].parent >= parent)
        {
            *blocks = rest;
            let block = &snapshot.blocks[index];
            let mut boxes: Vec<_> = block
                .frames
                .iter()
                .filter(|frame| frame.page == page)
                .map(|frame| self.fragment(block, frame.rect()))
                .collect();
            let origin = boxes.first().map_or(corner, |first| first.rect.origin());
            let is_deep = depth >= self.lender.prepared.options.limits.nesting;
            let mut inside =
                if is_deep { Vec::new() } else { self.children(blocks, Some(index), page, origin, depth + 1) };
            block.lines.iter().filter(|line| line.page == page).for_each(|line| self.line(line, origin, &mut inside));
            match boxes.first_mut() {
                Some(first) => first.children = inside,
                None => fragments.extend(inside),
            }
            for mut fragment in boxes {
                fragment.rect = fragment.rect.translate(Point::new(-corner.x, -corner.y));
                fragments.push(Fragment::Box(fragment));
            }
        }
        fragments
    }

    fn fragment(&mut self, block: &SnapshotBlock, rect: Rect) -> Box<BoxFragment> {
        let kind = if block.role == BlockRole::Inline { BoxKind::Inline } else { BoxKind::Block };
        let mut fragment = <BoxFragment>::new(NO_SOURCE, self.style(block.style), kind, WritingMode::HorizontalTb);
        fragment.rect = rect;
        fragment.border = fragment.style.border_width();
        // A collapsed border lies on the box's edge, half outside it (CSS 2.1 §17.6.2).
        let named = &self.snapshot().styles[block.style];
        let is_in_table = named.get(LonghandId::Display).is_some_and(|display| display.starts_with("table-"));
        if is_in_table && named.get(LonghandId::BorderCollapse).is_some() {
            fragment.rect = rect.outset(fragment.border.map(|width| width / 2));
        }
        fragment.padding = fragment.style.padding().map(|padding| padding.definite(None).unwrap_or_default());
        if let Some((hash, place)) = block.image.as_deref() {
            let stored = || self.lender.prepared.images.embedded(self.version.old_images.read(hash)?.0).ok();
            match self.lender.images.image(hash).or_else(stored) {
                Some(image) => {
                    fragment.kind = BoxKind::Replaced;
                    fragment.extra = Extra::Image(image, place.rect());
                }
                None => {
                    fragment.style = self
                        .lender
                        .prepared
                        .styles
                        .of_declarations("background: repeating-linear-gradient(45deg, #ccc 0 4px, #eee 0 8px)")
                }
            }
        }
        fragment
    }

    /// What a run's width has beyond its glyphs' goes to its spaces, as under justification.
    fn line(&mut self, line: &SnapshotLine, corner: Point, out: &mut Vec<Fragment>) {
        for (index, run) in line.runs.iter().enumerate() {
            let is_last = line.runs[index + 1..].iter().all(|later| later.is_inserted);
            let style = self.style(run.style);
            let text = if is_last { run.text.trim_end() } else { &run.text };
            let mut pieces = set_line(text, style.font(), style.setting());
            pieces.iter_mut().for_each(|piece| space_letters(piece, style.letter_spacing()));
            let spaces = |text: &str| text.matches([' ', '\u{a0}']).count() as i64;
            let word_gap = (run.width - pieces.iter().map(|(_, width)| *width).sum::<Px>()) / spaces(text);
            let mut origin = Point::new(run.x, line.y + line.baseline + run.shift);
            for (mut glyphs, width) in pieces {
                glyphs.word_gap = word_gap;
                let width = width + word_gap * spaces(glyphs.text());
                out.push(Fragment::Text(TextFragment {
                    source: NO_SOURCE,
                    style: style.clone(),
                    mode: line.mode,
                    origin: LineAxes::about_corner(line.mode).point(origin) - corner,
                    advance: width,
                    order: 0,
                    run: glyphs,
                    inserted: None,
                }));
                origin.x += width;
            }
        }
    }
}

fn space_letters((run, width): &mut (GlyphRun, Px), spacing: Px) {
    if spacing != Px::ZERO {
        let glyphs = &mut Arc::make_mut(&mut run.shaped).glyphs[run.glyphs.start as usize..run.glyphs.end as usize];
        glyphs.iter_mut().for_each(|glyph| glyph.set_advance(glyph.advance() + spacing));
        *width += spacing * glyphs.len() as i64;
    }
}

/// Runs `draw` with an artist for each version.
pub(super) fn with_artists<T>(
    engine: &Engine,
    versions: [&Version; 2],
    draw: impl FnOnce([Artist; 2], &LaidVersion) -> Result<T>,
) -> Result<T> {
    let blank;
    let lender = match versions[1].document.as_ref().or(versions[0].document.as_ref()) {
        Some(laid) => laid,
        None => {
            blank = LaidVersion {
                prepared: engine.prepare(&Input::html(""))?,
                pages: Vec::new(),
                images: Default::default(),
            };
            &blank
        }
    };
    draw(versions.map(|version| Artist::new(version, lender)), lender)
}

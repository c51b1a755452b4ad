//! The styles of pages and their margin boxes (CSS Page 3 §4.4).

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::cascade::{Applicable, Cascade};
use super::compute::Owner;
use super::computed::{ComputedStyle, Style};
use super::sheets::PlacedSheet;
use super::styles::Styles;
use crate::cache::lock;
use crate::css::LonghandId;
use crate::css::at_rules::{PageQuery, PageRule, PageTarget};
use crate::css::declaration::Problem;
use crate::css::sheet::AtRule;
use crate::css::values::{
    BoxSizing, Display, Float, Keyword, LengthOrAuto, MarginBox, SizeValue, TextAlign, VerticalAlign,
};
use crate::geom::{Point, Px, Rect, Sides, Size};

#[derive(Debug)]
pub struct PageStyle {
    pub style: Style,
    /// The page box.
    pub size: Size,
    /// Those that have content, clockwise from the top left corner.
    pub margin_boxes: Vec<(MarginBox, Style)>,
    pub footnote_area: Style,
    /// Those that have a rule, each by the value of `float` that names it.
    pub sidenote_areas: Vec<(Float, Style)>,
}

/// The specificity with which each `@page` rule matches a page, and whether that is a left one.
type PageKind = (Vec<Option<u32>>, bool);

pub(super) struct PageStyles {
    paper: Size,
    known: Mutex<FxHashMap<PageKind, Arc<PageStyle>>>,
    /// The addresses of the problems that were reported.
    reported: Mutex<FxHashSet<usize>>,
}

impl PageStyles {
    pub fn new(paper: Size) -> PageStyles {
        PageStyles { paper, known: Mutex::default(), reported: Mutex::default() }
    }
}

impl Styles {
    pub fn page(&self, query: PageQuery) -> Arc<PageStyle> {
        let key = self.page_rules().map(|(rule, ..)| specificity(rule, &query)).collect();
        lock(&self.pages.known)
            .entry((key, query.is_left))
            .or_insert_with(|| Arc::new(self.compute_page(&query)))
            .clone()
    }

    /// Whether a list of media queries holds for the paper.
    pub fn media_matches(&self, queries: &str) -> bool {
        crate::css::condition::media_matches(queries, self.device)
    }

    /// What viewport units refer to. It has to be known before any element is styled, so nothing is inherited.
    pub(super) fn first_page_area(&self) -> Size {
        let blocks = self.page_blocks(&PageQuery::default(), PageTarget::Page);
        let mut style = ComputedStyle::clone(&self.area_style(&blocks, &self.environment.initial));
        face_margins(&mut style, false);
        style.page_area(style.size().resolve(self.pages.paper)).1.size()
    }

    fn compute_page(&self, query: &PageQuery) -> PageStyle {
        let environment = &self.environment;
        let compute = |area, parent: &ComputedStyle| {
            let blocks = self.page_blocks(query, area);
            let is_first = |problem: &&Problem| lock(&self.pages.reported).insert(std::ptr::from_ref(*problem).addr());
            for Applicable { block, place, .. } in &blocks {
                block.problems.iter().filter(is_first).for_each(|problem| {
                    environment.diagnostics.warn(problem.code, place.locate(problem.position), &problem.message)
                });
            }
            let mut style = ComputedStyle::clone(&self.area_style(&blocks, parent));
            if style.display() != Display::None {
                style.set_display(Display::Block);
            }
            face_margins(&mut style, query.is_left);
            if let PageTarget::Margin(position) = area {
                align_margin_box(&mut style, position, &blocks);
            }
            Arc::new(style)
        };
        let style = compute(PageTarget::Page, environment.root.get().unwrap_or(&environment.initial));
        let positions = MarginBox::ALL.iter().map(|&(_, position)| position);
        let boxes = positions.filter(|&position| !self.page_blocks(query, PageTarget::Margin(position)).is_empty());
        let boxes = boxes.map(|position| (position, compute(PageTarget::Margin(position), &style)));
        let sides = Float::ALL.iter().map(|&(_, side)| side).filter(|side| side.is_sidenote());
        let sides = sides.filter(|&side| !self.page_blocks(query, PageTarget::Sidenotes(side)).is_empty());
        PageStyle {
            sidenote_areas: sides.map(|side| (side, compute(PageTarget::Sidenotes(side), &style))).collect(),
            size: style.size().resolve(self.pages.paper),
            margin_boxes: boxes
                .filter(|(_, style)| style.content().items().is_some() && style.display() != Display::None)
                .collect(),
            footnote_area: compute(PageTarget::Footnotes, &style),
            style,
        }
    }

    fn area_style(&self, blocks: &[Applicable], parent: &ComputedStyle) -> Style {
        self.environment.compute(blocks, Owner { parent, element: None, pseudo: None, is_root: false }).style
    }

    fn page_rules(&self) -> impl Iterator<Item = (&PageRule, u32, &PlacedSheet)> {
        self.sheets.iter().flat_map(|sheet| {
            sheet.at_rules().filter_map(
                move |(layer, rule)| if let AtRule::Page(rule) = rule { Some((rule, layer, sheet)) } else { None },
            )
        })
    }

    fn page_blocks(&self, query: &PageQuery, area: PageTarget) -> Vec<Applicable<'_>> {
        let mut blocks = Vec::new();
        for (rule, layer, PlacedSheet { sheet, place, .. }) in self.page_rules() {
            let Some(specificity) = specificity(rule, query) else { continue };
            let own = rule.blocks.iter().filter(|(kind, _)| *kind == area);
            blocks.extend(own.map(|(_, block)| Applicable {
                block,
                source: &sheet.source.text,
                selector: None,
                place,
                layer,
                specificity,
                proximity: None,
            }));
        }
        blocks
    }
}

impl ComputedStyle {
    /// The margins and the page area that a page context gives a page box of this size (CSS Page 3 §7.1).
    pub fn page_area(&self, size: Size) -> (Sides<Px>, Rect) {
        let padding = self.padding().map(|padding| padding.resolve(size.width).non_negative());
        let edges = self.border_width() + padding;
        let margins = |[start, end]: [&LengthOrAuto; 2], specified: &SizeValue, whole: Px, edges: Px| {
            let (start, end) = (start.resolve(whole), end.resolve(whole));
            let Some(inner) = specified.definite(Some(whole)) else {
                return [start, end].map(Option::unwrap_or_default);
            };
            let free = whole - inner - if self.box_sizing() == BoxSizing::ContentBox { edges } else { Px::ZERO };
            // The paper keeps its size, so where all is given the end margin gives way.
            let start = start.or(end.map(|end| free - end)).unwrap_or(free / 2);
            [start, free - start]
        };
        let [left, right] =
            margins([self.margin_left(), self.margin_right()], self.width(), size.width, edges.horizontal());
        let [top, bottom] =
            margins([self.margin_top(), self.margin_bottom()], self.height(), size.height, edges.vertical());
        let margin = Sides { top, right, bottom, left };
        (margin, Rect::at(Point::ZERO, size).inset(margin + edges))
    }
}

/// Turns `margin-inside` and `margin-outside` into the sides that they are on this page.
fn face_margins(style: &mut ComputedStyle, is_left: bool) {
    let [left, right] = style.spread_margins(is_left).map(|margin| margin.cloned().map(LengthOrAuto::Length));
    if let Some(margin) = left {
        style.set_margin_left(margin);
    }
    if let Some(margin) = right {
        style.set_margin_right(margin);
    }
}

fn specificity(rule: &PageRule, query: &PageQuery) -> Option<u32> {
    rule.selectors.iter().filter_map(|selector| selector.matches(query)).max()
}

/// The default alignments of CSS Page 3 §6.2.
fn align_margin_box(style: &mut ComputedStyle, position: MarginBox, blocks: &[Applicable]) {
    use MarginBox::*;
    let winners = Cascade::new(blocks).winners(Default::default());
    if winners.get(LonghandId::TextAlign).is_none() {
        style.set_text_align(match position {
            TopLeft | BottomLeft | TopRightCorner | BottomRightCorner => TextAlign::Left,
            TopRight | BottomRight | TopLeftCorner | BottomLeftCorner => TextAlign::Right,
            _ => TextAlign::Center,
        });
    }
    if winners.get(LonghandId::VerticalAlign).is_none() {
        style.set_vertical_align(match position {
            LeftTop | RightTop => VerticalAlign::Top,
            LeftBottom | RightBottom => VerticalAlign::Bottom,
            _ => VerticalAlign::Middle,
        });
    }
}

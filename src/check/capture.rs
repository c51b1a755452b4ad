//! From laid-out pages to a snapshot.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facts::FactFinder;
use super::hashes::{font_hash, short_hash};
use super::images::ImageIndex;
use super::properties;
use super::snapshot::{
    BlockRole, NamedStyle, PageRect, Snapshot, SnapshotBlock, SnapshotLine, SnapshotOrigin, SnapshotPage, SnapshotRun,
    UNNAMED_MARGIN,
};
use crate::css::LonghandId;
use crate::css::values::Keyword;
use crate::css::write::kebab;
use crate::engine::Prepared;
use crate::font::Face;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Page, Source, TextFragment};
use crate::geom::{LineAxes, Point, Px, Rect, WritingMode};
use crate::options::{ContentArea, EmacsRules, MetricSet, Options};
use crate::style::{MarginBox, Selection, Style, UrlValue};

/// A label with more classes would be all that a reader sees.
const MOST_CLASSES: usize = 3;

fn flags(options: &Options) -> String {
    let flags = [
        options.round_metrics.then(|| "--round-metrics".into()),
        (options.metrics != MetricSet::Auto).then(|| format!("--metrics {}", options.metrics.name())),
        (options.content_area != ContentArea::Font).then(|| "--content-area em-box".into()),
        (options.emacs_rules != EmacsRules::Manual).then(|| "--emacs-rules observed".into()),
    ];
    flags.into_iter().flatten().collect::<Vec<String>>().join(" ")
}

/// A style's address, and what its label is made of.
#[derive(PartialEq, Eq, Hash)]
struct StyleKey<'a> {
    address: usize,
    tag: &'a str,
    classes: Option<&'a str>,
    pseudo: Option<crate::style::Pseudo>,
    is_anonymous: bool,
}

pub struct Capture<'a> {
    prepared: &'a Prepared,
    snapshot: Snapshot,
    images: RefCell<ImageIndex>,
    facts: FactFinder<'a>,
    /// The margin box that was entered last.
    margin_box: Option<MarginBox>,
    faces: FxHashMap<u64, Arc<Face>>,
    /// Each holds its style, so that no other gets its address.
    by_address: FxHashMap<StyleKey<'a>, (usize, Style)>,
    by_value: FxHashMap<NamedStyle, usize>,
    /// Text mostly has the style of the box or the text before it.
    last_style: Option<((usize, Source, BlockRole), usize)>,
    /// The block that a later fragment of the same box continues.
    open: FxHashMap<(Source, u8), usize>,
    /// For each node, whether it is ignored. Empty if none is.
    ignored: Vec<bool>,
}

/// Where a fragment is.
#[derive(Clone, Copy)]
struct CapturePlace {
    /// The corner that its position is relative to.
    corner: Point,
    parent: Option<usize>,
    role: BlockRole,
}

struct LineBox {
    mode: WritingMode,
    /// On the page.
    rect: Rect,
    baseline: Px,
}

/// The text of the line being walked, each piece with its position.
type Texts<'f> = SmallVec<[(&'f TextFragment, Point); 8]>;

impl<'a> Capture<'a> {
    pub fn new(prepared: &'a Prepared, ignore: &[Selection]) -> Capture<'a> {
        let dom = &prepared.dom;
        let mut ignored = Vec::new();
        if !ignore.is_empty() {
            ignored.resize(dom.node_count(), false);
            for (node, _) in dom.elements() {
                let is_inside = dom.parent(node).is_some_and(|parent| ignored[parent.index()]);
                ignored[node.index()] = is_inside || ignore.iter().any(|selection| selection.matches(dom, node));
            }
        }
        let snapshot = Snapshot {
            version: env!("CARGO_PKG_VERSION").into(),
            options: flags(&prepared.options),
            ..Snapshot::default()
        };
        Capture {
            prepared,
            snapshot,
            images: RefCell::default(),
            facts: FactFinder::new(prepared),
            margin_box: None,
            faces: FxHashMap::default(),
            by_address: FxHashMap::default(),
            by_value: FxHashMap::default(),
            last_style: None,
            open: FxHashMap::default(),
            ignored,
        }
    }

    pub fn page(&mut self, page: &Page) {
        let is_background = |id: LonghandId| id.group() == "background";
        let canvas = page.canvas.as_ref().map(|(_, style)| style).filter(|style| style.has_background());
        let is_own = |id: LonghandId| {
            !id.is_inherited() && id != LonghandId::Display && !(canvas.is_some() && is_background(id))
        };
        let mut values = self.values(&page.style, is_own);
        values.extend(canvas.into_iter().flat_map(|canvas| self.values(canvas, is_background)));
        values.sort();
        let style = self.intern(NamedStyle { label: "@page".into(), values });
        self.snapshot.pages.push(SnapshotPage { width: page.size.width, height: page.size.height, style });
        self.children(&page.children, CapturePlace { corner: Point::ZERO, parent: None, role: BlockRole::Flow }, None);
        self.facts.page(page, self.snapshot.pages.len() - 1);
    }

    pub fn finish(mut self) -> (Snapshot, ImageIndex) {
        self.snapshot.fonts =
            self.faces.values().map(|face| (face.postscript_name().to_owned(), font_hash(face))).collect();
        self.snapshot.fonts.sort();
        self.snapshot.fonts.dedup();
        let is_anonymous = |block: &SnapshotBlock| block.origin.source.is_some_and(|source| source.anonymous);
        self.snapshot.sort_blocks(|snapshot, block| {
            !is_anonymous(block)
                || !block.lines.is_empty()
                || block.image.is_some()
                || properties::paints(&snapshot.styles[block.style])
        });
        let images = self.images.into_inner();
        self.snapshot.images = images.notes();
        self.snapshot.facts = self.facts.finish(&self.ignored);
        self.snapshot.variables = variables(self.prepared);
        (self.snapshot, images)
    }

    fn children<'f>(&mut self, children: &'f [Fragment], place: CapturePlace, mut line: Option<&mut Texts<'f>>) {
        for child in children {
            let origin = place.corner + child.origin();
            let inside = CapturePlace { corner: origin, ..place };
            match (child, line.as_deref_mut()) {
                (Fragment::Text(text), Some(texts)) => texts.push((text, origin)),
                (Fragment::Text(text), None) => {
                    let area = text.content_area();
                    let line_box = LineBox { mode: text.mode, rect: text.axes(origin).rect(area), baseline: -area.y };
                    self.line(place, line_box, [(text, origin)].into_iter().collect());
                }
                (Fragment::Line(own), _) => {
                    let mut texts = Texts::new();
                    self.children(&own.children, inside, Some(&mut texts));
                    let rect = Rect::at(origin, own.rect.size());
                    self.line(place, LineBox { mode: own.mode, rect, baseline: own.baseline }, texts);
                }
                (Fragment::Box(own), line) if own.kind == BoxKind::Inline => {
                    let style = self.style(&own.style, own.source, place.role);
                    if properties::paints(&self.snapshot.styles[style]) {
                        self.block(
                            own,
                            CapturePlace {
                                role: if place.role == BlockRole::Flow { BlockRole::Inline } else { place.role },
                                ..inside
                            },
                        );
                    }
                    self.children(&own.children, inside, line);
                }
                (Fragment::Box(own), _) if matches!(own.kind, BoxKind::Column | BoxKind::TableWrapper) => {
                    self.children(&own.children, CapturePlace { role: role_of(own, place.role), ..inside }, None);
                }
                (Fragment::Box(own), _) => {
                    let role = role_of(own, place.role);
                    if own.kind == BoxKind::Margin {
                        self.margin_box = if let Extra::Margin(name) = own.extra { Some(name) } else { None };
                        self.last_style = None;
                    }
                    let parent = Some(self.block(own, CapturePlace { role, ..inside }));
                    self.children(&own.children, CapturePlace { parent, role, ..inside }, None);
                }
            }
        }
    }

    /// `place.corner` is the fragment's own.
    fn block(&mut self, fragment: &BoxFragment, place: CapturePlace) -> usize {
        let source = fragment.source;
        let page = self.snapshot.pages.len() - 1;
        let key = (source, fragment.kind as u8);
        let is_flow = matches!(place.role, BlockRole::Flow | BlockRole::Inline);
        let may_continue = fragment.logical_cut().block_start
            || !source.anonymous && matches!(fragment.kind, BoxKind::Inline | BoxKind::TableTrack);
        let continued = if is_flow && may_continue { self.open.get(&key).copied() } else { None };
        let index = continued.unwrap_or_else(|| {
            let element = if source.anonymous { None } else { self.prepared.dom.element(source.node) };
            let id = element.and_then(|element| element.id()).map(word).filter(|id| !id.is_empty());
            let mut block =
                SnapshotBlock::new(place.parent, place.role, self.style(&fragment.style, source, place.role), id);
            block.origin = self.origin(source);
            if let Extra::Image(image, rect) = &fragment.extra {
                let images = self.images.get_mut();
                let hash = images.add_element(self.prepared, image, rect.size(), source);
                let frame = PageRect::of(page, Rect::at(place.corner, fragment.rect.size()));
                self.facts.image(source, frame, images.drawing(&hash));
                block.image = Some(Box::new((hash, PageRect::of(0, *rect))));
            }
            let is_whole =
                !fragment.logical_cut().block_end && !matches!(fragment.kind, BoxKind::Inline | BoxKind::TableTrack);
            if is_flow && !is_whole {
                self.open.insert(key, self.snapshot.blocks.len());
            }
            self.snapshot.blocks.push(block);
            self.snapshot.blocks.len() - 1
        });
        self.snapshot.blocks[index].frames.push(PageRect::of(page, Rect::at(place.corner, fragment.rect.size())));
        index
    }

    fn line(&mut self, place: CapturePlace, LineBox { mode, rect, baseline }: LineBox, mut texts: Texts) {
        let axes = LineAxes::about_corner(mode);
        let Rect { y: top, height, .. } = axes.line_rect(rect);
        texts.sort_by_key(|(text, _)| text.order);
        let mut runs: SmallVec<[SnapshotRun; 1]> = SmallVec::new();
        for (text, origin) in texts.iter().filter(|(text, _)| !text.run.text().is_empty()) {
            let origin = axes.line_point(*origin);
            self.faces.entry(text.run.font.face().id()).or_insert_with(|| text.run.font.face().clone());
            let run = SnapshotRun {
                style: self.style(
                    &text.style,
                    Source { anonymous: text.source.anonymous && place.role == BlockRole::Margin, ..text.source },
                    place.role,
                ),
                text: text.run.text().into(),
                x: origin.x,
                width: text.advance,
                shift: origin.y - top - baseline,
                is_inserted: text.inserted.is_some(),
                origin: self.origin(text.source),
            };
            let look = |run: &SnapshotRun| (run.style, run.shift, run.is_inserted, run.origin.source);
            match runs.last_mut().filter(|last| look(last) == look(&run) && last.x + last.width == run.x) {
                Some(last) => {
                    last.text += &run.text;
                    last.width += run.width;
                }
                None => runs.push(run),
            }
        }
        let last = texts.iter().rfind(|(text, _)| text.inserted.is_none()).map(|(text, _)| &text.run);
        let ends_word =
            last.is_some_and(|run| run.shaped.text[run.text.end as usize..].starts_with([' ', '\n', '\t', '\u{2028}']));
        if let Some(last) =
            runs.iter_mut().rfind(|run| !run.is_inserted).filter(|run| ends_word && !run.text.ends_with(' '))
        {
            last.text.push(' ');
        }
        if let Some(block) = place.parent
            && !runs.is_empty()
        {
            let page = self.snapshot.pages.len() - 1;
            let lines = &mut self.snapshot.blocks[block].lines;
            // Most blocks of a long table have one.
            lines.reserve_exact(usize::from(lines.is_empty()));
            lines.push(SnapshotLine { page, mode, y: top, height, baseline, runs });
        }
    }

    fn origin(&self, source: Source) -> SnapshotOrigin {
        SnapshotOrigin { source: Some(source), is_ignored: self.ignored.get(source.node.index()) == Some(&true) }
    }

    fn style(&mut self, style: &Style, source: Source, role: BlockRole) -> usize {
        let known = (Arc::as_ptr(style).addr(), source, role);
        if self.last_style.is_none_or(|(last, _)| last != known) {
            self.last_style = Some((known, self.find_style(style, source, role)));
        }
        self.last_style.map_or(0, |(_, index)| index)
    }

    fn find_style(&mut self, style: &Style, source: Source, role: BlockRole) -> usize {
        let dom = &self.prepared.dom;
        let is_margin = role == BlockRole::Margin && source.node == dom.root();
        let element = if is_margin { None } else { dom.element(source.node) };
        let margin = MarginBox::ALL.iter().find(|(_, name)| Some(*name) == self.margin_box);
        let margin = margin.map_or(&UNNAMED_MARGIN[1..], |(variant, _)| variant);
        let (tag, classes) = element.map_or((margin, None), |element| (element.name(), element.attr("class")));
        let key = StyleKey {
            address: Arc::as_ptr(style).addr(),
            tag,
            classes,
            pseudo: source.pseudo,
            is_anonymous: source.anonymous && !is_margin,
        };
        if let Some(&(index, _)) = self.by_address.get(&key) {
            return index;
        }
        let mut label = if is_margin { format!("@{}", kebab(tag)) } else { word(tag) };
        label.extend(
            classes
                .unwrap_or_default()
                .split_ascii_whitespace()
                .take(MOST_CLASSES)
                .map(|class| format!(".{}", word(class))),
        );
        label.extend(source.pseudo.map(|pseudo| format!("::{}", pseudo.name())));
        let label = if key.is_anonymous { format!("({label})") } else { label };
        let index = self.intern(NamedStyle { label, values: self.values(style, |_| true) });
        self.by_address.insert(key, (index, style.clone()));
        index
    }

    fn values(&self, style: &Style, is_wanted: impl Fn(LonghandId) -> bool) -> Vec<(LonghandId, String)> {
        let image_name = |UrlValue { url, fragment, location }: &UrlValue| {
            let image = self.prepared.images.load(url, fragment, location);
            let add = |image| self.images.borrow_mut().add_decoration(self.prepared, &image, url, location);
            image.map_or_else(|| "missing".into(), add)
        };
        properties::values(style, is_wanted, &image_name)
    }

    fn intern(&mut self, style: NamedStyle) -> usize {
        *self.by_value.entry(style).or_insert_with_key(|style| {
            self.snapshot.styles.push(style.clone());
            self.snapshot.styles.len() - 1
        })
    }
}

/// A chart may set a variable on each of its bars. Of so many values only a hash is kept.
fn variables(prepared: &Prepared) -> BTreeMap<String, Vec<String>> {
    const MOST_VALUES: usize = 8;
    let mut variables = prepared.styles.variables_in_use();
    for values in variables.values_mut().filter(|values| values.len() > MOST_VALUES) {
        *values = vec![format!("{} values with the hash {}", values.len(), short_hash(values.join(";")))];
    }
    variables
}

fn role_of(fragment: &BoxFragment, outer: BlockRole) -> BlockRole {
    match outer {
        BlockRole::Flow if fragment.kind == BoxKind::Margin => BlockRole::Margin,
        BlockRole::Flow if fragment.repeated => BlockRole::Repeated,
        role => role,
    }
}

/// A name with nothing in it that the format or a label gives a meaning to.
pub fn word(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric() && !"-_/%".contains(c), "_")
}

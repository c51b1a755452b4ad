//! The sheets of one document: which they are, which of their rules apply, and in which layers.

use std::sync::Arc;

use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

use super::Medium;
use super::cache::{DEFAULT_SHEET_NAME, GivenSheet, SheetCache, SheetSource};
use crate::cache::FileKey;
use crate::css::condition::{Device, media_matches};
use crate::css::parse::Mode;
use crate::css::sheet::{AtRule, StyleSheet};
use crate::css::values::Name;
use crate::diagnostic::{Diagnostics, Location, Result};
use crate::dom::{Dom, Element, NodeId, Quirks, SourcePosition};
use crate::limits::exceeded;
use crate::resource::{ResourceKind, Resources, Url};

/// In rising order of weight for normal declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CascadeOrigin {
    Default,
    User,
    /// Presentational attributes.
    Hint,
    Author,
}

/// Where a piece of CSS was written.
#[derive(Clone)]
pub struct SheetPlace {
    pub origin: CascadeOrigin,
    /// What its URLs are relative to.
    pub base: Url,
    /// Where its text starts. Without a line, it is a file of its own.
    pub start: Location,
    /// Whether it is an attribute, all of which counts as being at `start`.
    pub is_attribute: bool,
}

impl SheetPlace {
    pub fn locate(&self, (line, column): SourcePosition) -> Location {
        let (line, column) = match self.start {
            Location { line, column, .. } if self.is_attribute => (line, column),
            Location { line: 0, .. } => (line, column),
            ref start => (start.line + line - 1, if line == 1 { start.column + column - 1 } else { column }),
        };
        Location { file: self.start.file.clone(), line, column }
    }
}

pub struct PlacedSheet {
    pub sheet: Arc<StyleSheet>,
    pub place: SheetPlace,
    /// For each group, the rank of its layer, or `None` if its conditions do not hold.
    pub layers: Vec<Option<u32>>,
    /// The parent of the element that brings it into the document.
    pub holder: Option<NodeId>,
}

impl PlacedSheet {
    /// The at-rules that apply, with their layers.
    pub fn at_rules(&self) -> impl Iterator<Item = (u32, &AtRule)> {
        self.sheet.at_rules.iter().filter_map(|(group, rule)| Some((self.layers[*group]?, rule)))
    }
}

/// The tree of cascade layers (CSS Cascade 5 §6.4). The first is the root, which holds what is in no layer.
struct CascadeLayers {
    children: Vec<Vec<u32>>,
    named: FxHashMap<(u32, Name), u32>,
}

impl CascadeLayers {
    fn declare(&mut self, parent: u32, path: &[Name]) -> u32 {
        if path.is_empty() {
            return self.add(parent);
        }
        path.iter().fold(parent, |parent, name| {
            let key = (parent, name.clone());
            let layer = self.named.get(&key).copied().unwrap_or_else(|| self.add(parent));
            self.named.insert(key, layer);
            layer
        })
    }

    fn add(&mut self, parent: u32) -> u32 {
        let layer = self.children.len() as u32;
        self.children.push(Vec::new());
        self.children[parent as usize].push(layer);
        layer
    }

    /// A layer outranks its sublayers and its elder siblings.
    fn ranks(&self) -> Vec<u32> {
        let (mut ranks, mut pending) = (vec![0; self.children.len()], vec![0]);
        for rank in (0..ranks.len() as u32).rev() {
            let Some(layer) = pending.pop() else { break };
            ranks[layer as usize] = rank;
            pending.extend(&self.children[layer as usize]);
        }
        ranks
    }
}

pub struct SheetCollector<'a> {
    cache: &'a SheetCache,
    resources: &'a Resources,
    diagnostics: &'a Diagnostics,
    mode: Mode,
    medium: Medium<'a>,
    sheets: Vec<PlacedSheet>,
    layers: CascadeLayers,
    /// The sheets whose imports are being loaded.
    importing: Vec<Url>,
    loaded: usize,
}

impl<'a> SheetCollector<'a> {
    pub fn new(
        cache: &'a SheetCache,
        resources: &'a Resources,
        diagnostics: &'a Diagnostics,
        mode: Mode,
        medium: Medium<'a>,
    ) -> SheetCollector<'a> {
        let layers = CascadeLayers { children: vec![Vec::new()], named: FxHashMap::default() };
        SheetCollector {
            cache,
            resources,
            diagnostics,
            mode,
            medium,
            sheets: Vec::new(),
            layers,
            importing: Vec::new(),
            loaded: 0,
        }
    }

    /// The sheets that apply to `dom`, in the order of the cascade.
    pub fn collect(mut self, dom: &Dom) -> Result<Vec<PlacedSheet>> {
        let cache = self.cache;
        let base = self.resources.base();
        let quirks = (dom.quirks() == Quirks::Full).then_some(include_str!("quirks.css"));
        let mathml = dom.has_mathml().then_some(include_str!("mathml.css"));
        for text in [
            Some(include_str!("html.css")),
            quirks,
            mathml,
            Some(cache.default_css).filter(|css| !css.is_empty()),
            Some(&cache.page_rule),
            dom.default_sheet,
        ]
        .into_iter()
        .flatten()
        {
            // Each is in a layer of its own, so that it overrides those before it whatever its specificity.
            let layer = self.layers.add(0);
            self.add_file(
                cache.text(DEFAULT_SHEET_NAME, text, Mode { quirks: false, ..self.mode }),
                CascadeOrigin::Default,
                base.clone(),
                dom.encoding,
                layer,
            )?;
        }
        let mut preferred = None;
        for (node, element) in dom.elements().filter(|(_, element)| matches!(element.name(), "style" | "link")) {
            // Of the sheets with a title, those with the first one are the document's preferred set.
            let title = element.attr("title").filter(|title| !title.is_empty());
            if self.applies(element) && title.is_none_or(|title| *preferred.get_or_insert(title) == title) {
                let earlier = self.sheets.len();
                self.add_element(dom, node, element)?;
                self.sheets[earlier..].iter_mut().for_each(|sheet| sheet.holder = dom.parent(node));
            }
        }
        for GivenSheet { name, url, bytes, origin } in
            if matches!(self.medium, Medium::Paper(_)) { &cache.extra[..] } else { &[] }
        {
            let source = SheetSource {
                name: name.clone(),
                bytes: FileKey(bytes.clone()),
                served_as: None,
                around: encoding_rs::UTF_8,
            };
            let (sheet, encoding) = cache.file(source, self.mode);
            self.add_file(sheet, *origin, url.as_ref().unwrap_or(base).clone(), encoding, 0)?;
        }
        if let Medium::Paper(Some(text)) = self.medium {
            let sheet = cache.text("the changes", text, self.mode);
            let base = self.resources.base().clone();
            self.add_file(sheet, CascadeOrigin::Author, base, encoding_rs::UTF_8, 0)?;
        }
        let ranks = self.layers.ranks();
        self.sheets
            .iter_mut()
            .flat_map(|sheet| sheet.layers.iter_mut().flatten())
            .for_each(|layer| *layer = ranks[*layer as usize]);
        Ok(self.sheets)
    }

    fn matches(&self, media: &str) -> bool {
        match self.medium {
            Medium::Paper(_) => self.cache.media_matches(media),
            Medium::Frame(size) => media_matches(media, Device { size, ..self.cache.device }),
        }
    }

    fn applies(&self, element: &Element) -> bool {
        let has_relation = |word| {
            element.attr("rel").unwrap_or_default().split_ascii_whitespace().any(|rel| rel.eq_ignore_ascii_case(word))
        };
        let is_css = |kind: &str| {
            kind.is_empty() || kind.split(';').next().is_some_and(|kind| kind.trim().eq_ignore_ascii_case("text/css"))
        };
        (element.in_html_namespace() || element.in_svg_namespace() && element.name() == "style")
            && (element.name() == "style"
                || has_relation("stylesheet") && !has_relation("alternate") && element.attr("disabled").is_none())
            && element.attr("type").is_none_or(is_css)
            && element.attr("media").is_none_or(|media| self.matches(media))
    }

    fn add_element(&mut self, dom: &Dom, node: NodeId, element: &Element) -> Result<()> {
        if element.name() == "link" {
            let Some(href) = element.attr("href").filter(|href| !href.trim().is_empty()) else { return Ok(()) };
            let declared = element.attr("charset").and_then(|label| Encoding::for_label(label.as_bytes()));
            return self.load(
                self.resources.resolve(href),
                CascadeOrigin::Author,
                &dom.location(node),
                declared.unwrap_or(dom.encoding),
                0,
            );
        }
        let Some(text) = dom.first_child(node) else { return Ok(()) };
        let place = SheetPlace {
            origin: CascadeOrigin::Author,
            base: self.resources.base().clone(),
            start: dom.location(text),
            is_attribute: false,
        };
        self.add(self.cache.element(dom.text_content(node), self.mode), place, dom.encoding, 0)
    }

    fn load(
        &mut self,
        url: Url,
        origin: CascadeOrigin,
        location: &Location,
        around: &'static Encoding,
        layer: u32,
    ) -> Result<()> {
        self.loaded += 1;
        if self.loaded > self.cache.limits.imports {
            return Err(exceeded("imports", self.cache.limits.imports, location.clone()));
        }
        if self.importing.contains(&url) {
            return Ok(());
        }
        let Some(response) = self.resources.fetch(&url, ResourceKind::Sheet, location, self.diagnostics)? else {
            return Ok(());
        };
        let source =
            SheetSource { name: url.to_string(), bytes: FileKey(response.bytes), served_as: response.encoding, around };
        let (sheet, encoding) = self.cache.file(source, self.mode);
        self.importing.push(url.clone());
        self.add_file(sheet, origin, response.moved_to.unwrap_or(url), encoding, layer)?;
        self.importing.pop();
        Ok(())
    }

    fn add_file(
        &mut self,
        sheet: Arc<StyleSheet>,
        origin: CascadeOrigin,
        base: Url,
        encoding: &'static Encoding,
        layer: u32,
    ) -> Result<()> {
        let start = Location { file: sheet.source.clone(), line: 0, column: 0 };
        self.add(sheet, SheetPlace { origin, base, start, is_attribute: false }, encoding, layer)
    }

    fn add(
        &mut self,
        sheet: Arc<StyleSheet>,
        place: SheetPlace,
        encoding: &'static Encoding,
        layer: u32,
    ) -> Result<()> {
        let mut layers = vec![Some(layer)];
        for group in &sheet.groups[1..] {
            let holds = |_: &u32| group.media.as_ref().is_none_or(|media| self.matches(media));
            let outer = layers[group.parent].filter(holds);
            let layer = outer.map(|outer| group.layer.as_ref().map_or(outer, |name| self.layers.declare(outer, name)));
            if let Some(((reference, position), layer)) = group.import.as_ref().zip(layer) {
                self.load(
                    self.resources.resolve_from(&place.base, reference),
                    place.origin,
                    &place.locate(*position),
                    encoding,
                    layer,
                )?;
            }
            layers.push(layer);
        }
        self.sheets.push(PlacedSheet { sheet, place, layers, holder: None });
        Ok(())
    }
}

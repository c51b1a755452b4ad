//! The styles of one document.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::cache::SheetCache;
use super::cascade::{Applicable, Cascade};
use super::compute::{Owner, StyleEnvironment, location_of};
use super::computed::{ComputedStyle, Style};
use super::counters::{CounterFormat, CounterStyles};
use super::index::Index;
use super::page::PageStyles;
use super::scopes::Proximity;
use super::sheets::{CascadeOrigin, PlacedSheet, SheetCollector, SheetPlace};
use super::{fonts, index, walk};
use crate::cache::lock;
use crate::css::Property;
use crate::css::condition::Device;
use crate::css::declaration::{DeclarationBlock, DeclarationTarget, DeclaredValue};
use crate::css::parse::Mode;
use crate::css::sheet::AtRule;
use crate::css::values::{ListStyleType, Pseudo, WideKeyword};
use crate::diagnostic::{Diagnostics, Location, Result};
use crate::dom::{Dom, NodeId, Quirks};
use crate::font::{DocumentFonts, FontLibrary};
use crate::resource::Resources;

pub struct Styles {
    pub(super) environment: StyleEnvironment,
    pub(super) sheets: Vec<PlacedSheet>,
    pub(super) index: Arc<Index>,
    /// The distinct `style` attributes and sets of presentational hints.
    pub(super) attributes: Vec<AttributeBlock>,
    pub(super) entries: Vec<StyleEntry>,
    /// For each node, the index of its entry. One that has none has `u32::MAX`.
    pub(super) by_node: Vec<u32>,
    pub(super) container_sizes: ContainerSizes,
    /// What a second walk needs of the first.
    pub(super) memory: walk::WalkMemory,
    pub(super) pages: PageStyles,
    pub(super) device: Device,
    pub(super) presentational_hints: bool,
    counters: CounterStyles,
    /// Each with its parent, which is held so that it keeps its address.
    restyled: Mutex<FxHashMap<Restyling, (Style, Style)>>,
}

/// The content boxes of query containers.
pub type ContainerSizes = FxHashMap<NodeId, crate::geom::Size>;

/// What a document is shown in.
#[derive(Clone, Copy)]
pub enum Medium<'a> {
    /// With one more author sheet after all others, such as a fix that is being tried.
    Paper(Option<&'a str>),
    /// A box of another document, of this size. The sheets of the options are not for it.
    Frame(crate::geom::Size),
}

#[derive(PartialEq, Eq, Hash)]
struct Restyling {
    entry: u32,
    pseudo: Option<Pseudo>,
    parent_address: usize,
}

pub(super) struct AttributeBlock {
    pub text: String,
    pub block: DeclarationBlock,
    pub place: SheetPlace,
}

/// The styles of all the elements that have the same parent style and match the same rules.
pub(super) struct StyleEntry {
    pub style: Style,
    pub pseudos: Vec<(Pseudo, Style)>,
    /// Indices of candidates, then, counting on from the last candidate, of attribute blocks.
    pub matched: Box<[u32]>,
    pub proximities: Vec<Proximity>,
}

/// The declaration behind a computed value.
#[derive(Clone, Debug)]
pub struct Declared {
    pub location: Location,
    /// As in `font: 12pt/1.2 serif`.
    pub text: String,
    /// The element that it applies to, from which the value may have been inherited.
    pub node: NodeId,
    /// `None` for an attribute.
    pub selector: Option<String>,
    /// Whether it is the default sheet's.
    pub is_default: bool,
}

impl Styles {
    pub fn compute(
        dom: &Dom,
        medium: Medium,
        cache: &SheetCache,
        library: &FontLibrary,
        resources: &Arc<Resources>,
        diagnostics: &Arc<Diagnostics>,
    ) -> Result<Styles> {
        let mode = Mode { quirks: dom.quirks() == Quirks::Full, ..cache.mode };
        let sheets = SheetCollector::new(cache, resources, diagnostics, mode, medium).collect(dom)?;
        let mut rules: Vec<_> =
            sheets.iter().flat_map(|sheet| sheet.at_rules().map(|(layer, rule)| (layer, rule, &sheet.place))).collect();
        rules.sort_by_key(|&(layer, ..)| layer);
        let mut faces = Vec::new();
        let mut counters = CounterStyles::default();
        let mut registered = FxHashMap::default();
        let names = std::cell::OnceCell::new();
        let mut alternates = fonts::NamedAlternates::default();
        for (_, rule, place) in rules {
            match rule {
                AtRule::FontFace(face) => faces.push(fonts::face_rule(face, place, resources, diagnostics)),
                AtRule::FeatureValues(rule) => alternates.define(rule),
                AtRule::CounterStyle(name, rule) => counters.define(name, rule),
                AtRule::Property(name, registration) => drop(registered.insert(name.clone(), registration.clone())),
                AtRule::Dropped(problem) => {
                    if problem.reach.may_match(|| names.get_or_init(|| index::all_hashes(dom))) {
                        diagnostics.warn(problem.code, place.locate(problem.position), &problem.message)
                    }
                }
                AtRule::Page(_) => {}
            }
        }
        let fonts = DocumentFonts::new(library, faces, diagnostics.clone());
        let environment = StyleEnvironment {
            mode,
            is_xml: dom.is_xml,
            initial: Arc::new(ComputedStyle::initial(&fonts)),
            fonts,
            alternates,
            registered,
            resources: resources.clone(),
            diagnostics: diagnostics.clone(),
            limits: cache.limits.clone(),
            viewport: cache.paper,
            root: OnceLock::new(),
            error: OnceLock::new(),
            substituted: Default::default(),
            asks_container_sizes: Default::default(),
        };
        let mut styles = Styles {
            environment,
            index: cache.index(sheets.iter().map(|placed| &placed.sheet)),
            sheets,
            attributes: Vec::new(),
            entries: Vec::new(),
            by_node: vec![u32::MAX; dom.node_count()],
            container_sizes: ContainerSizes::default(),
            memory: walk::WalkMemory::default(),
            pages: PageStyles::new(cache.paper),
            device: cache.device,
            presentational_hints: cache.presentational_hints,
            counters,
            restyled: Mutex::default(),
        };
        styles.environment.viewport = match medium {
            Medium::Paper(_) => styles.first_page_area(),
            Medium::Frame(size) => size,
        };
        walk::style_tree(&mut styles, dom)?;
        Ok(styles)
    }

    /// Styles the document again, now that its containers have these sizes. False if they had them already.
    pub fn size_containers(&mut self, dom: &Dom, sizes: ContainerSizes) -> Result<bool> {
        if sizes == self.container_sizes {
            return Ok(false);
        }
        self.container_sizes = sizes;
        self.entries.clear();
        self.by_node.fill(u32::MAX);
        self.restyled = Mutex::default();
        self.environment.substituted = Default::default();
        walk::style_tree(self, dom).map(|()| true)
    }

    fn entry(&self, node: NodeId) -> Option<&StyleEntry> {
        self.entries.get(*self.by_node.get(node.index())? as usize)
    }

    /// `None` for text, and for the shapes of an `<svg>`, and for what is inside an element that is not displayed.
    pub fn get(&self, node: NodeId) -> Option<&Style> {
        self.entry(node).map(|entry| &entry.style)
    }

    pub fn pseudo(&self, node: NodeId, pseudo: Pseudo) -> Option<&Style> {
        self.entry(node)?.pseudos.iter().find(|(kind, _)| *kind == pseudo).map(|(_, style)| style)
    }

    /// The style that an element or pseudo-element has when it inherits from `parent`.
    pub fn restyle(&self, dom: &Dom, node: NodeId, pseudo: Option<Pseudo>, parent: &Style) -> Style {
        let key = Restyling { entry: self.by_node[node.index()], pseudo, parent_address: Arc::as_ptr(parent).addr() };
        let compute = || {
            let blocks = match self.entry(node) {
                Some(entry) => self.blocks(&entry.matched, &entry.proximities, pseudo),
                None => self.blocks(&[], &[], pseudo),
            };
            let owner = Owner { parent, element: dom.element(node), pseudo, is_root: false };
            (self.environment.compute(&blocks, owner).style, parent.clone())
        };
        lock(&self.restyled).entry(key).or_insert_with(compute).0.clone()
    }

    /// The style that a list of declarations gives to a box that inherits nothing.
    pub fn of_declarations(&self, text: &str) -> Style {
        let environment = &self.environment;
        let block = &DeclarationBlock::parse(&mut cssparser::Parser::new(text), Mode::default());
        let base = environment.resources.base().clone();
        let place = &SheetPlace { origin: CascadeOrigin::Author, base, start: Location::default(), is_attribute: true };
        let blocks =
            [Applicable { block, source: text, selector: None, place, layer: 0, specificity: 0, proximity: None }];
        environment
            .compute(&blocks, Owner { parent: &environment.initial, element: None, pseudo: None, is_root: false })
            .style
    }

    pub fn counter_style<'a>(&'a self, style: &'a ListStyleType) -> CounterFormat<'a> {
        self.counters.get(style)
    }

    pub fn fonts(&self) -> &DocumentFonts {
        &self.environment.fonts
    }

    /// The declaration that gives `property` its value here, or `None` if it has its initial one.
    pub fn declaration(&self, dom: &Dom, node: NodeId, pseudo: Option<Pseudo>, property: &str) -> Option<Declared> {
        let id = if property.starts_with("--") { None } else { Some(*Property::named(property)?.longhands.first()?) };
        let owners = pseudo.map(|_| (node, pseudo)).into_iter().chain(dom.ancestors(node).map(|node| (node, None)));
        for (node, pseudo) in owners {
            let Some(entry) = self.entry(node) else { continue };
            let blocks = self.blocks(&entry.matched, &entry.proximities, pseudo);
            let cascade = Cascade::new(&blocks);
            let winner = match id {
                Some(id) => cascade.winners(entry.style.flow_direction()).get(id).map(|index| &cascade.0[index]),
                None => cascade.0.iter().find(
                    |ranked| matches!(&ranked.declaration.name, DeclarationTarget::Custom(name) if &**name == property),
                ),
            };
            let ranked = match winner.map(|ranked| (ranked, &ranked.declaration.value)) {
                Some((_, DeclaredValue::Wide(WideKeyword::Inherit))) => continue,
                Some((
                    ranked,
                    DeclaredValue::Wide(WideKeyword::Initial)
                    | DeclaredValue::Fixed(_)
                    | DeclaredValue::Scoped
                    | DeclaredValue::Unparsed,
                )) => ranked,
                _ if id.is_none_or(|id| id.is_inherited()) => continue,
                _ => return None,
            };
            let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
            return Some(Declared {
                location: if ranked.from.place.is_attribute { dom.location(node) } else { location_of(ranked) },
                text: format!(
                    "{}: {}",
                    ranked.property().map_or(property, |property| &property.name),
                    squeeze(ranked.text())
                ),
                node,
                selector: ranked.from.selector.map(squeeze),
                is_default: ranked.from.place.origin == CascadeOrigin::Default,
            });
        }
        None
    }

    /// The blocks among `matched` and the universal rules that are for `pseudo`, in their order of appearance.
    pub(super) fn blocks(
        &self,
        matched: &[u32],
        proximities: &[Proximity],
        pseudo: Option<Pseudo>,
    ) -> Vec<Applicable<'_>> {
        let mut ids: Vec<u32> = self.index.universal.iter().chain(matched).copied().collect();
        ids.retain(|&id| self.index.candidates.get(id as usize).and_then(|candidate| candidate.pseudo) == pseudo);
        ids.sort_unstable();
        let proximity = |id: u32| proximities.iter().find(|own| own.0 == id).map(|own| own.1);
        ids.into_iter()
            .filter_map(|id| Some(Applicable { proximity: proximity(id), ..self.block(id as usize)? }))
            .collect()
    }

    /// `None` if its rule's conditions do not hold.
    pub(super) fn block(&self, id: usize) -> Option<Applicable<'_>> {
        let Some(candidate) = self.index.candidates.get(id) else {
            let AttributeBlock { text, block, place } = &self.attributes[id - self.index.candidates.len()];
            return Some(Applicable {
                block,
                source: text,
                selector: None,
                place,
                layer: 0,
                specificity: 0,
                proximity: None,
            });
        };
        let PlacedSheet { sheet, place, layers, .. } = &self.sheets[candidate.sheet];
        let rule = &sheet.style_rules[candidate.rule];
        let source = &*sheet.source.text;
        let selector = source.get(rule.prelude.clone());
        let specificity = candidate.selector.specificity();
        Some(Applicable {
            block: &rule.block,
            source,
            selector,
            place,
            layer: layers[rule.group]?,
            specificity,
            proximity: None,
        })
    }
}

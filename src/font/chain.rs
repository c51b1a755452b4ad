//! From a list of families to a font for each character (CSS Fonts 4 §5).

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::library::Match;
use super::web::WebFont;
use super::{Face, Family, Font, FontData, FontFaceRule, FontLibrary, FontMetrics, FontRequest, Generic};
use crate::cache::lock;
use crate::diagnostic::{Diagnostics, Location};
use crate::geom::Px;

/// The fonts of one document.
pub struct DocumentFonts {
    sources: Arc<FontSources>,
    chains: Mutex<FxHashMap<FontRequest, FontChain>>,
}

struct FontSources {
    library: FontLibrary,
    /// By lower-case family name, in the order of their rules.
    web: FxHashMap<String, Vec<Arc<WebFont>>>,
    diagnostics: Arc<Diagnostics>,
}

impl DocumentFonts {
    pub fn new(library: &FontLibrary, rules: Vec<FontFaceRule>, diagnostics: Arc<Diagnostics>) -> DocumentFonts {
        let mut web: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rule in rules {
            web.entry(rule.family.to_lowercase()).or_default().push(Arc::new(WebFont::new(rule)));
        }
        DocumentFonts {
            sources: Arc::new(FontSources { library: library.clone(), web, diagnostics }),
            chains: Mutex::default(),
        }
    }

    /// The library's fonts alone.
    pub fn plain(library: &FontLibrary) -> DocumentFonts {
        DocumentFonts::new(library, Vec::new(), Arc::default())
    }

    pub fn has_rules(&self) -> bool {
        !self.sources.web.is_empty()
    }

    pub fn resolve(&self, request: &FontRequest) -> FontChain {
        let mut chains = lock(&self.chains);
        if let Some(chain) = chains.get(request) {
            return chain.clone();
        }
        let chain = FontChain::new(self.sources.clone(), request.clone());
        chains.insert(request.clone(), chain.clone());
        chain
    }
}

/// The fonts that one style may draw on. Those after the first available one are looked for when they are needed.
#[derive(Clone)]
pub struct FontChain(Arc<Chain>);

struct Chain {
    list: FamilyList,
    primary: Font,
    /// Whether no `unicode-range` limits the primary font or lets another go before it.
    primary_leads: bool,
    missing_families: Vec<String>,
    found: Mutex<FoundFonts>,
    /// For each character that has stood alone in a cluster, the font that sets it.
    choices: Mutex<FxHashMap<char, Option<Font>>>,
}

/// What was looked for beyond the list.
#[derive(Default)]
struct FoundFonts {
    by_char: FxHashMap<(char, bool), Option<Font>>,
    by_face: FxHashMap<u64, Font>,
    small_caps: Vec<(Font, Font)>,
}

struct FamilyList {
    sources: Arc<FontSources>,
    request: FontRequest,
    /// For each family, the faces that match: several where `unicode-range` divides it.
    candidates: Vec<OnceLock<Vec<FontCandidate>>>,
}

struct FontCandidate {
    web: Option<Arc<WebFont>>,
    font: OnceLock<Option<Font>>,
}

impl FamilyList {
    fn candidates(&self, index: usize) -> &[FontCandidate] {
        self.candidates[index].get_or_init(|| {
            let found = match &self.request.families[index] {
                Family::Generic(generic) => Some(FontLibrary::generic(*generic, &self.request)),
                Family::Named(name) => match self.sources.web.get(&name.to_lowercase()) {
                    Some(rules) => return self.best_rules(rules),
                    None => self.sources.library.family(name, &self.request),
                },
            };
            found
                .into_iter()
                .map(|found| FontCandidate { web: None, font: Some(self.font(found, None)).into() })
                .collect()
        })
    }

    /// The rules that match best, the last one first.
    fn best_rules(&self, rules: &[Arc<WebFont>]) -> Vec<FontCandidate> {
        let distance = |web: &Arc<WebFont>| web.traits().distance(&self.request);
        let best = rules.iter().map(distance).min();
        let matching = rules.iter().rev().filter(|web| Some(distance(web)) == best);
        matching.map(|web| FontCandidate { web: Some(web.clone()), font: OnceLock::new() }).collect()
    }

    /// The fonts of one family whose range includes `c`.
    fn fonts(&self, index: usize, c: char) -> impl Iterator<Item = &Font> {
        let in_range = move |candidate: &&FontCandidate| candidate.web.as_ref().is_none_or(|web| web.includes(c));
        self.candidates(index).iter().filter(in_range).filter_map(|candidate| {
            let load = || {
                let web = candidate.web.as_ref()?;
                Some(self.font(web.load(&self.sources.library, &self.sources.diagnostics)?, Some(&web.rule)))
            };
            candidate.font.get_or_init(load).as_ref()
        })
    }

    fn font(&self, (face, traits): Match, rule: Option<&FontFaceRule>) -> Font {
        let library = &self.sources.library;
        let request = &self.request;
        let synthesis = traits.synthesis(&face, request);
        let variations = traits.variations(&face, request, rule.map_or(&[], |rule| &rule.variations));
        let face = library.instance(face, variations);
        let size = request.size.scale(match request.size_adjust {
            Some((metric, wanted)) => f64::from(wanted.0) / face.measure(metric),
            None => rule.map_or(1.0, |rule| rule.size_adjust),
        });
        let size = if library.rules().whole_pixels { size.round() } else { size };
        let overrides = rule.map(|rule| rule.overrides).unwrap_or_default();
        let metrics = FontMetrics::new(&face, size, overrides, library.rules());
        let family = rule.map_or(face.family(), |rule| &rule.family).clone();
        if face.tables().permissions() == Some(ttf_parser::Permissions::Restricted) {
            let message = format!("the licence of \"{family}\" forbids embedding; get permission or use another font");
            let location = rule.map_or_else(Location::default, |rule| rule.location.clone());
            self.sources.diagnostics.warn("font-licence", location, message);
        }
        let alternates = request.alternates.iter().filter(|alternate| *alternate.family == family.to_lowercase());
        let of_rule = rule.into_iter().flat_map(|rule| rule.features.iter().copied());
        let features = of_rule.chain(alternates.map(|alternate| alternate.feature)).collect();
        Font(Arc::new(FontData { face, family, size, metrics, synthesis, features }))
    }
}

impl FontChain {
    fn new(sources: Arc<FontSources>, request: FontRequest) -> FontChain {
        let candidates = request.families.iter().map(|_| OnceLock::new()).collect();
        let list = FamilyList { sources, request, candidates };
        let mut missing_families = Vec::new();
        let mut primary_leads = true;
        let first_available = list.request.families.iter().enumerate().find_map(|(index, family)| {
            let font = list.fonts(index, ' ').next();
            let has_ranges =
                list.candidates(index).iter().flat_map(|c| &c.web).any(|w| !w.rule.unicode_range.is_empty());
            primary_leads &= !has_ranges;
            if let (None, Family::Named(name), false) = (font, family, has_ranges) {
                missing_families.push(name.to_string());
            }
            font.cloned()
        });
        let primary =
            first_available.unwrap_or_else(|| list.font(FontLibrary::generic(Generic::Serif, &list.request), None));
        let mut found = FoundFonts::default();
        if primary.family() == &**primary.face().family() && !primary.metrics().overridden {
            found.by_face.insert(primary.face().id(), primary.clone());
        }
        let found = Mutex::new(found);
        let choices = Mutex::default();
        FontChain(Arc::new(Chain { list, primary, primary_leads, missing_families, found, choices }))
    }

    /// The first available font (CSS Fonts 4 §5.2), which gives the strut its metrics.
    pub fn primary(&self) -> &Font {
        &self.0.primary
    }

    /// The computed `font-size`.
    pub fn size(&self) -> Px {
        self.request().size
    }

    pub fn request(&self) -> &FontRequest {
        &self.0.list.request
    }

    /// The named families before the first one that was found.
    pub fn missing_families(&self) -> &[String] {
        &self.0.missing_families
    }

    /// Whether the primary font stands in for a generic family, and was not asked for by name.
    pub fn is_generic(&self) -> bool {
        !matches!(self.request().families.get(self.missing_families().len()), Some(Family::Named(_)))
    }

    /// Whether the primary font is sure to set `c`. This is the quick test for most text.
    pub fn primary_sets(&self, c: char) -> bool {
        self.0.primary_leads && self.0.primary.face().has_char(c)
    }

    /// The same, for all of printable ASCII.
    pub fn primary_sets_ascii(&self) -> bool {
        self.0.primary_leads && self.0.primary.face().has_printable_ascii()
    }

    /// The font for `c` by itself. `choose` is asked once.
    pub fn choice_for(&self, c: char, choose: impl FnOnce() -> Option<Font>) -> Option<Font> {
        if c.is_ascii() && self.primary_sets(c) {
            return Some(self.0.primary.clone());
        }
        lock(&self.0.choices).entry(c).or_insert_with(choose).clone()
    }

    /// Whether [`FontChain::choice_for`] is known to give this font.
    pub fn has_chosen(&self, font: &Font, c: char) -> bool {
        if c.is_ascii() && self.primary_sets(c) {
            return self.0.primary == *font;
        }
        lock(&self.0.choices).get(&c).is_some_and(|chosen| chosen.as_ref() == Some(font))
    }

    /// The first font of the family list that may set `c` and that `accept` takes.
    pub fn listed(&self, c: char, accept: impl Fn(&Face) -> bool) -> Option<&Font> {
        let list = &self.0.list;
        let mut fonts = (0..list.candidates.len()).flat_map(|index| list.fonts(index, c));
        fonts.find(|font| accept(font.face()))
    }

    /// A font from outside the list that has `c`; in colour, if `emoji` is set.
    pub fn fallback(&self, c: char, emoji: bool) -> Option<Font> {
        let list = &self.0.list;
        let FoundFonts { by_char, by_face, .. } = &mut *lock(&self.0.found);
        let search = || {
            let found = list.sources.library.fallback(c, emoji, &list.request)?;
            Some(by_face.entry(found.0.id()).or_insert_with(|| list.font(found, None)).clone())
        };
        by_char.entry((c, emoji)).or_insert_with(search).clone()
    }

    /// The smaller font that stands in for the small capitals that `font` lacks.
    pub fn small_caps(&self, font: &Font) -> Font {
        let known = &mut lock(&self.0.found).small_caps;
        known.iter().find(|(full, _)| full == font).map(|(_, small)| small.clone()).unwrap_or_else(|| {
            let small = font.small_caps();
            known.push((font.clone(), small.clone()));
            small
        })
    }
}

impl PartialEq for FontChain {
    fn eq(&self, other: &FontChain) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for FontChain {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.primary().fmt(f)
    }
}

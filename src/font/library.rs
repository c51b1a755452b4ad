//! The faces that every document of a batch can use: font folders, then built-in, then the system's.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::builtin::{self, Builtin, GENERICS, TEXT_GENERICS};
use super::catalog::{Catalog, Listed, squeeze};
use super::fallback::Preference;
use super::matching::FaceTraits;
use super::metrics::MetricRules;
use super::woff::FontError;
use super::{Face, FontRequest, Generic, Number, OpenTypeTag, Slant};
use crate::cache::{Cache, FileKey};
use crate::diagnostic::{Error, Location, Result};
use crate::options::Options;

const WEB_FONT_BYTES: usize = 128 << 20;
const INSTANCES: usize = 256;
const FALLBACKS: usize = 1 << 14;

/// Families that are seldom installed on a server, each with a free one that was drawn to its widths.
const SAME_WIDTHS: [(&str, &str); 5] = [
    ("arial narrow", "liberation sans narrow"),
    ("calibri", "carlito"),
    ("cambria", "caladea"),
    ("georgia", "gelasio"),
    ("segoe ui", "selawik"),
];

/// A face, with what it was chosen as.
pub type Match = (Arc<Face>, FaceTraits);

type Instance = (u64, Vec<(OpenTypeTag, Number)>);

/// A character, and all of a request that decides its fallback font.
#[derive(PartialEq, Eq, Hash)]
struct FallbackKey {
    c: char,
    preference: Preference,
    generic: Generic,
    weight: u16,
    style: Slant,
    stretch: Number,
}

/// Clones share everything.
#[derive(Clone)]
pub struct FontLibrary(Arc<SharedFonts>);

struct SharedFonts {
    folders: Catalog,
    system: OnceLock<Catalog>,
    rules: MetricRules,
    web_fonts: Cache<FileKey, Result<Arc<Face>, FontError>>,
    instances: Cache<Instance, Option<Arc<Face>>>,
    fallbacks: Cache<FallbackKey, Option<Match>>,
}

impl FontLibrary {
    pub fn new(options: &Options) -> Result<FontLibrary> {
        for folder in &options.font_dirs {
            std::fs::read_dir(folder).map_err(|cause| {
                let location = Location::of_file(folder.display().to_string());
                Error::new("font-dir", location, format!("cannot read the font folder: {cause}"))
            })?;
        }
        Ok(FontLibrary(Arc::new(SharedFonts {
            folders: Catalog::of_folders(&options.font_dirs, &options.fonts).map_err(|index| {
                let message = format!(
                    "font {} of the options is damaged, or is not a TrueType, OpenType, WOFF or WOFF2 font",
                    index + 1
                );
                Error::new("font", Location::default(), message)
            })?,
            system: if options.system_fonts { OnceLock::new() } else { Catalog::default().into() },
            rules: MetricRules::of(options),
            web_fonts: Cache::new(WEB_FONT_BYTES),
            instances: Cache::new(INSTANCES),
            fallbacks: Cache::new(FALLBACKS),
        })))
    }

    pub(super) fn rules(&self) -> MetricRules {
        self.0.rules
    }

    fn system(&self) -> &Catalog {
        self.0.system.get_or_init(Catalog::of_system)
    }

    pub(super) fn generic(generic: Generic, request: &FontRequest) -> Match {
        let distance = |face: Builtin| face.traits().distance(request);
        let best = Builtin::family(generic).min_by_key(|&face| distance(face)).unwrap_or(Builtin::regular(generic));
        (best.face(), best.traits())
    }

    pub(super) fn family(&self, name: &str, request: &FontRequest) -> Option<Match> {
        let name = name.to_lowercase();
        let find = |name: &str| {
            (self.0.folders.best(name, request).and_then(load))
                .or_else(|| Some(Self::generic(builtin::generic_for(name)?, request)))
                .or_else(|| load(self.system().best(name, request)?))
        };
        find(&name).or_else(|| find(SAME_WIDTHS.iter().find(|pair| pair.0 == name)?.1))
    }

    /// The regular face of a family, named or generic, or a face by its own name.
    pub fn named(&self, name: &str) -> Option<Arc<Face>> {
        self.closest(name, &FontRequest::default())
    }

    /// The same for the face that is closest to a weight and a style.
    pub fn closest(&self, name: &str, request: &FontRequest) -> Option<Arc<Face>> {
        let generic = Generic::from_keyword(&name.to_lowercase()).map(|generic| Self::generic(generic, request));
        generic.or_else(|| self.family(name, request)).map(|found| found.0).or_else(|| self.local(name))
    }

    /// The names of all families, in order.
    pub fn families(&self) -> Vec<String> {
        let built_in = builtin_faces().map(|face| face.face().family().to_string());
        let all: BTreeSet<_> = built_in.chain(self.0.folders.names()).chain(self.system().names()).collect();
        all.into_iter().collect()
    }

    /// The face that `local()` names.
    pub(super) fn local(&self, name: &str) -> Option<Arc<Face>> {
        let name = squeeze(name);
        (self.0.folders.by_name(&name).and_then(Listed::face))
            .or_else(|| Some(builtin_faces().find(|face| face.has_name(&name))?.face()))
            .or_else(|| self.system().by_name(&name)?.face())
    }

    /// Any face that has `c`. For an emoji, one in colour if there is one.
    pub(super) fn fallback(&self, c: char, emoji: bool, request: &FontRequest) -> Option<Match> {
        let preference = Preference::new(c, emoji, request);
        let FontRequest { weight, style, stretch, .. } = *request;
        let key = FallbackKey { c, preference, generic: request.generic(), weight, style, stretch };
        self.0.fallbacks.get_or_make(key, |_| (self.search(c, emoji, preference, request), 1))
    }

    fn search(&self, c: char, emoji: bool, preference: Preference, request: &FontRequest) -> Option<Match> {
        let suits = |found: &Match| found.0.has_char(c) && (!emoji || found.0.has_color());
        let search = |catalog: &Catalog| {
            catalog.ranked(preference, request).filter(|face| face.covers(c)).filter_map(load).find(suits)
        };
        let mut built_in =
            [request.generic()].into_iter().chain(TEXT_GENERICS).map(|name| Self::generic(name, request));
        // The symbols of formulas are thin beside a text, so they come last.
        let for_formulas = || Some(Self::generic(Generic::Math, request)).filter(suits);
        search(&self.0.folders).or_else(|| built_in.find(suits)).or_else(|| search(self.system())).or_else(for_formulas)
    }

    pub(super) fn web_font(&self, bytes: Arc<[u8]>) -> Result<Arc<Face>, FontError> {
        self.0.web_fonts.get_or_make(FileKey(bytes), |FileKey(bytes)| {
            let face = Face::parse_web(bytes);
            let cost = bytes.len() + face.as_ref().map_or(0, |face| face.data().len());
            (face, cost)
        })
    }

    pub(super) fn instance(&self, face: Arc<Face>, variations: Vec<(OpenTypeTag, Number)>) -> Arc<Face> {
        if variations.is_empty() {
            return face;
        }
        self.0.instances.get_or_make((face.id(), variations), |key| (face.instance(key.1.clone()), 1)).unwrap_or(face)
    }
}

fn load(listed: Listed) -> Option<Match> {
    Some((listed.face()?, listed.traits()?))
}

fn builtin_faces() -> impl Iterator<Item = Builtin> {
    GENERICS.into_iter().flat_map(Builtin::family)
}

//! The fonts of a drawing's text, chosen as those of any other text are.

use std::sync::{Arc, Mutex};

use fontdb::{Database, FaceInfo, ID};
use rustc_hash::FxHashMap;
use usvg::{FontFamily, FontResolver};

use super::DrawingHost;
use crate::cache::lock;
use crate::font::{DocumentFonts, Family, Font, FontChain, FontRequest, Generic, Number, STRETCHES, Slant};
use crate::geom::Px;
use crate::style::missing_font;
use crate::text::{font_for_char, missing_glyph};

/// Gives `usvg` a face for each request, and remembers which of our fonts that was.
pub struct Choices<'a> {
    fonts: &'a DocumentFonts,
    state: Mutex<FontState>,
}

#[derive(Default)]
struct FontState {
    by_font: FxHashMap<usvg::Font, ID>,
    /// By the first choice of the same request, and by the face's id.
    fallbacks: FxHashMap<(ID, u64), ID>,
    chosen: FxHashMap<ID, FontChoice>,
    warnings: Vec<(&'static str, String)>,
}

struct FontChoice {
    chain: FontChain,
    /// The character that it was first needed for, if it is not the primary font.
    fallback_for: Option<char>,
}

impl FontState {
    fn add(&mut self, font: &Font, choice: FontChoice, database: &mut Arc<Database>) -> ID {
        let face = font.face();
        let id = Arc::make_mut(database).push_face_info(FaceInfo {
            id: ID::dummy(),
            source: fontdb::Source::Binary(face.bytes()),
            index: face.index(),
            families: vec![(face.family().to_string(), fontdb::Language::English_UnitedStates)],
            post_script_name: face.postscript_name().into(),
            style: Default::default(),
            weight: Default::default(),
            stretch: Default::default(),
            monospaced: false,
        });
        self.chosen.insert(id, choice);
        id
    }

    fn warn(&mut self, code: &'static str, message: String) {
        if !self.warnings.iter().any(|(_, known)| *known == message) {
            self.warnings.push((code, message));
        }
    }
}

impl<'a> Choices<'a> {
    pub fn new(fonts: &'a DocumentFonts) -> Choices<'a> {
        Choices { fonts, state: Mutex::default() }
    }

    pub fn resolver(&self) -> FontResolver<'_> {
        FontResolver {
            select_font: Box::new(|font, database| Some(self.first(font, database))),
            select_fallback: Box::new(|c, tried, database| {
                self.fallback(c, *tried.first()?, database).filter(|id| !tried.contains(id))
            }),
        }
    }

    fn first(&self, font: &usvg::Font, database: &mut Arc<Database>) -> ID {
        let state = &mut *lock(&self.state);
        if let Some(&id) = state.by_font.get(font) {
            return id;
        }
        let chain = self.fonts.resolve(&request(font));
        if let Some(message) = missing_font(&chain) {
            state.warn("missing-font", message);
        }
        let id = state.add(chain.primary(), FontChoice { chain: chain.clone(), fallback_for: None }, database);
        state.by_font.insert(font.clone(), id);
        id
    }

    fn fallback(&self, c: char, first: ID, database: &mut Arc<Database>) -> Option<ID> {
        let state = &mut *lock(&self.state);
        let chain = state.chosen.get(&first)?.chain.clone();
        let Some(font) = font_for_char(&chain, c) else {
            state.warn("missing-glyph", missing_glyph(c));
            return None;
        };
        let key = (first, font.face().id());
        let known = state.fallbacks.get(&key).copied();
        let id = known.unwrap_or_else(|| state.add(&font, FontChoice { chain, fallback_for: Some(c) }, database));
        state.fallbacks.insert(key, id);
        Some(id)
    }

    pub fn warn(&self, host: &dyn DrawingHost) {
        lock(&self.state).warnings.drain(..).for_each(|(code, message)| host.warn(code, message));
    }

    /// The font behind a face, in the design for this `font-size`.
    pub fn font(&self, id: ID, size: f32) -> Option<Font> {
        let state = lock(&self.state);
        let choice = state.chosen.get(&id)?;
        let chain = self.fonts.resolve(&FontRequest { size: Px::new(size.into()), ..choice.chain.request().clone() });
        choice.fallback_for.map_or_else(|| Some(chain.primary().clone()), |c| font_for_char(&chain, c))
    }
}

fn request(font: &usvg::Font) -> FontRequest {
    let family = |family: &FontFamily| match family {
        FontFamily::Named(name) => {
            Generic::from_keyword(name).map_or_else(|| Family::Named(name.as_str().into()), Family::Generic)
        }
        FontFamily::SansSerif => Family::Generic(Generic::SansSerif),
        FontFamily::Monospace => Family::Generic(Generic::Monospace),
        FontFamily::Serif | FontFamily::Cursive | FontFamily::Fantasy => Family::Generic(Generic::Serif),
    };
    FontRequest {
        families: font.families().iter().map(family).collect(),
        weight: font.weight(),
        style: if font.style() == usvg::FontStyle::Normal { Slant::Normal } else { Slant::Italic },
        stretch: Number(STRETCHES[font.stretch() as usize]),
        variations: font.variations().iter().map(|axis| (axis.tag, Number(axis.value))).collect(),
        ..FontRequest::default()
    }
}

//! The faces of an SVG document's text, chosen as those of any other text are.

use std::sync::{Arc, Mutex};

use fontdb::{Database, FaceInfo, ID};
use rustc_hash::FxHashMap;
use usvg::{FontFamily, FontResolver};

use crate::cache::lock;
use crate::font::{Face, Family, FontChain, FontRequest, FontStyle, Fonts, Generic, Number, STRETCHES};
use crate::text::font_for_char;

/// What was chosen when the document was first read. It holds nothing else of the page that it came from.
#[derive(Default)]
pub struct Choices {
    database: Arc<Database>,
    by_font: FxHashMap<usvg::Font, ID>,
    /// By the face that lacks the character.
    by_char: FxHashMap<(ID, char), Option<ID>>,
    faces: Vec<(Arc<Face>, ID)>,
    /// The characters that no font has.
    pub missing: Vec<char>,
}

impl Choices {
    pub fn make(xml: &str, fonts: &Fonts) -> Choices {
        let state = Mutex::new((Choices::default(), FxHashMap::<ID, FontChain>::default()));
        let select_font = |font: &usvg::Font, database: &mut Arc<Database>| {
            let ((choices, chains), chain) = (&mut *lock(&state), fonts.resolve(&request(font)));
            let id = choices.add(chain.primary().face(), database);
            choices.by_font.insert(font.clone(), id);
            chains.entry(id).or_insert(chain);
            Some(id)
        };
        let select_fallback = |c: char, tried: &[ID], database: &mut Arc<Database>| {
            let ((choices, chains), first) = (&mut *lock(&state), *tried.first()?);
            let id = font_for_char(chains.get(&first)?, c).map(|font| choices.add(font.face(), database));
            if choices.by_char.insert((first, c), id).is_none() && id.is_none() {
                choices.missing.push(c);
            }
            id.filter(|id| !tried.contains(id))
        };
        let font_resolver =
            FontResolver { select_font: Box::new(select_font), select_fallback: Box::new(select_fallback) };
        drop(usvg::Tree::from_str(xml, &usvg::Options { font_resolver, ..super::options() }));
        std::mem::take(&mut lock(&state).0)
    }

    fn add(&mut self, face: &Arc<Face>, database: &mut Arc<Database>) -> ID {
        if let Some((_, id)) = self.faces.iter().find(|known| known.0.id() == face.id()) {
            return *id;
        }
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
        self.database = database.clone();
        self.faces.push((face.clone(), id));
        id
    }

    pub fn faces(&self) -> impl Iterator<Item = &Face> {
        self.faces.iter().map(|(face, _)| &**face)
    }

    /// Options under which usvg makes the same choices again.
    pub fn options(&self) -> usvg::Options<'_> {
        let font_resolver = FontResolver {
            select_font: Box::new(|font, _| self.by_font.get(font).copied()),
            select_fallback: Box::new(|c, tried, _| {
                self.by_char.get(&(*tried.first()?, c))?.filter(|id| !tried.contains(id))
            }),
        };
        usvg::Options { font_resolver, fontdb: self.database.clone(), ..super::options() }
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
        style: if font.style() == usvg::FontStyle::Normal { FontStyle::Normal } else { FontStyle::Italic },
        stretch: Number(STRETCHES[font.stretch() as usize]),
        ..FontRequest::default()
    }
}

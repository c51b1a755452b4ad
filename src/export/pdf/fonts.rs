//! Gives each glyph that a document uses a code in a subset of its face.
//!
//! TrueType outlines go in a simple font where they can: one byte a glyph halves a page, lets `Tw` justify it, and
//! lets one glyph stand for several texts. When its 256 codes are used up, another is started.

use std::fmt::Write;
use std::sync::Arc;

use lopdf::ObjectId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::objects::Objects;
use crate::font::Face;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Simple,
    /// Two bytes a glyph. The code is the glyph's number in the subset.
    Composite,
    /// Type 3: each glyph is a drawing.
    Drawn,
}

pub struct Subset {
    pub id: ObjectId,
    pub face: Arc<Face>,
    pub kind: Kind,
    pub entries: Vec<Entry>,
    /// The next code that is not reserved for ASCII.
    next: u32,
}

/// A glyph, and its offset from the origin of its code, in font units with y upward.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    pub glyph: u16,
    pub x: i16,
    pub y: i16,
}

pub type Parts = SmallVec<[Part; 2]>;

impl Part {
    pub fn alone(glyph: u16) -> Part {
        Part { glyph, x: 0, y: 0 }
    }
}

pub fn advance(face: &Face, parts: &[Part]) -> u16 {
    parts.iter().fold(0, |sum, part| sum.saturating_add(face.advance(part.glyph)))
}

pub struct Entry {
    pub code: u16,
    pub parts: Parts,
    pub width: u16,
    pub text: String,
}

#[derive(Clone, Copy)]
pub struct Code {
    pub subset: usize,
    pub value: u16,
    /// In thousandths of an em.
    pub width: u16,
    pub is_wide: bool,
}

#[derive(Default)]
pub struct Fonts {
    pub subsets: Vec<Subset>,
    faces: Vec<UsedFace>,
    by_id: FxHashMap<u64, usize>,
}

struct UsedFace {
    face: Arc<Face>,
    /// The subsets that take new glyphs: of one byte, and of two.
    narrow: Option<usize>,
    wide: Option<usize>,
    /// The glyph that each ASCII character was first set with.
    ascii: Box<[Option<(u16, Code)>; 128]>,
    codes: FxHashMap<Parts, Vec<(String, Code)>>,
}

impl Fonts {
    /// The number by which the other methods know a face.
    pub fn face(&mut self, face: &Arc<Face>) -> usize {
        *self.by_id.entry(face.id()).or_insert_with(|| {
            let (ascii, codes) = (Box::new([None; 128]), FxHashMap::default());
            self.faces.push(UsedFace { face: face.clone(), narrow: None, wide: None, ascii, codes });
            self.faces.len() - 1
        })
    }

    pub fn id(&self, subset: usize) -> ObjectId {
        self.subsets[subset].id
    }

    /// The quick way to a code that has been used before.
    #[inline]
    pub fn ascii(&self, face: usize, glyph: u16, byte: u8) -> Option<Code> {
        self.faces[face].ascii.get(usize::from(byte))?.filter(|known| known.0 == glyph).map(|known| known.1)
    }

    /// The same for all of ASCII: each character's glyph and code.
    pub fn ascii_codes(&self, face: usize) -> &[Option<(u16, Code)>; 128] {
        &self.faces[face].ascii
    }

    /// Whether several glyphs can share a code.
    pub fn can_join(&self, face: usize, text: &str) -> bool {
        kind(&self.faces[face].face, text) != Kind::Composite
    }

    /// The code for some glyphs, and whether it stands for `text` rather than for a text that came earlier.
    pub fn code(&mut self, face: usize, parts: Parts, text: &str, objects: &mut Objects) -> (Code, bool) {
        let used = &mut self.faces[face];
        let known = used.codes.entry(parts.clone()).or_default();
        if let Some((_, code)) = known.iter().find(|known| known.0 == text) {
            return (*code, true);
        }
        let glyph = parts[0].glyph;
        let byte =
            text.bytes().next().filter(|&byte| text.len() == 1 && parts.len() == 1 && matches!(byte, b' '..=b'~'));
        let byte = byte.filter(|&byte| used.ascii[usize::from(byte)].is_none());
        used.narrow.take_if(|subset| byte.is_none() && self.subsets[*subset].next > 255);
        let kind = kind(&used.face, text);
        let is_wide = kind == Kind::Composite;
        if let Some((_, code)) = known.iter().find(|known| is_wide && known.1.is_wide) {
            return (*code, false);
        }
        let index = *(if is_wide { &mut used.wide } else { &mut used.narrow }).get_or_insert_with(|| {
            let next = if is_wide { 1 } else { 128 };
            self.subsets.push(Subset {
                id: objects.reserve(),
                face: used.face.clone(),
                kind,
                entries: Vec::new(),
                next,
            });
            self.subsets.len() - 1
        });
        let subset = &mut self.subsets[index];
        let value = match byte {
            _ if is_wide && glyph == 0 => 0,
            Some(byte) if !is_wide => byte.into(),
            _ => {
                subset.next += 1;
                (subset.next - 1) as u16
            }
        };
        let width = (f64::from(advance(&used.face, &parts)) * 1000.0 / used.face.units_per_em()).round() as u16;
        subset.entries.push(Entry { code: value, parts, width, text: text.to_owned() });
        let code = Code { subset: index, value, width, is_wide };
        known.push((text.to_owned(), code));
        if let Some(byte) = byte {
            used.ascii[usize::from(byte)] = Some((glyph, code));
        }
        (code, true)
    }
}

fn kind(face: &Face, text: &str) -> Kind {
    let tables = face.tables().tables();
    if face.has_color() || (tables.glyf.is_none() && tables.cff.is_none()) {
        Kind::Drawn
    } else if tables.glyf.is_none() || text.chars().any(is_of_large_script) {
        Kind::Composite
    } else {
        Kind::Simple
    }
}

/// Han, kana and Hangul. Some of their fonts need their hinting, which only a composite font keeps.
fn is_of_large_script(c: char) -> bool {
    matches!(c, '\u{2e80}'..='\u{d7ff}' | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ffef}' | '\u{20000}'..='\u{3ffff}')
}

pub fn hex_utf16(text: &str) -> String {
    text.encode_utf16().fold(String::new(), |mut hex, unit| {
        let _ = write!(hex, "{unit:04X}");
        hex
    })
}

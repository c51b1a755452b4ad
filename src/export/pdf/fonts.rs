//! Gives each glyph that a document uses a code in a subset of its face.
//!
//! TrueType outlines go in a simple font where they can: one byte a glyph halves a page, lets `Tw` justify it, and
//! lets one glyph stand for several texts. When its 256 codes are used up, another is started.

use std::fmt::Write;
use std::sync::Arc;

use lopdf::ObjectId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::file::needs_escape;
use super::objects::PendingObjects;
use crate::font::Face;

/// The width of what is no plain code.
pub const NOT_PLAIN: u16 = u16::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SubsetKind {
    Simple,
    /// Two bytes a glyph. The code is the glyph's number in the subset.
    Composite,
    /// Type 3: each glyph is a drawing.
    Drawn,
    /// As `Composite`, with a glyph for every character of the face.
    Whole,
}

pub struct Subset {
    pub id: ObjectId,
    pub face: Arc<Face>,
    pub kind: SubsetKind,
    pub entries: Vec<SubsetEntry>,
    /// The same font in vertical writing mode, if upright text uses it.
    pub vertical_id: Option<ObjectId>,
    /// The next code that is not reserved for ASCII.
    next: u32,
}

/// A glyph, and its offset from the origin of its code, in font units with y upward.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GlyphPart {
    pub glyph: u16,
    pub x: i16,
    pub y: i16,
}

pub type Parts = SmallVec<[GlyphPart; 2]>;

impl GlyphPart {
    pub fn alone(glyph: u16) -> GlyphPart {
        GlyphPart { glyph, x: 0, y: 0 }
    }
}

pub fn advance(face: &Face, parts: &[GlyphPart]) -> u16 {
    parts.iter().fold(0, |sum, part| sum.saturating_add(face.advance(part.glyph)))
}

pub struct SubsetEntry {
    pub code: u16,
    pub parts: Parts,
    pub width: u16,
    /// Empty where an ASCII character is its own code.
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

/// For each byte of text that is its own code and needs no escape in a string: its glyph and its width.
pub struct PlainCodes {
    pub subset: usize,
    pub by_byte: [(u16, u16); 256],
}

#[derive(Default)]
pub struct PdfFonts {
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
    plain: Box<PlainCodes>,
    codes: FxHashMap<Parts, Vec<(String, Code)>>,
}

impl PdfFonts {
    /// The number by which the other methods know a face.
    pub fn face(&mut self, face: &Arc<Face>) -> usize {
        *self.by_id.entry(face.id()).or_insert_with(|| {
            let (ascii, codes) = (Box::new([None; 128]), FxHashMap::default());
            let plain = Box::new(PlainCodes { subset: usize::MAX, by_byte: [(0, NOT_PLAIN); 256] });
            self.faces.push(UsedFace { face: face.clone(), narrow: None, wide: None, ascii, plain, codes });
            self.faces.len() - 1
        })
    }

    /// The font for a field, in which a viewer finds any letter of the face.
    pub fn whole(&mut self, face: &Arc<Face>, objects: &mut PendingObjects) -> ObjectId {
        if let Some(known) =
            self.subsets.iter().find(|subset| subset.kind == SubsetKind::Whole && subset.face.id() == face.id())
        {
            return known.id;
        }
        let entry = |glyph: u16| {
            let width = (f64::from(face.advance(glyph)) * 1000.0 / face.units_per_em() + 0.5) as u16;
            SubsetEntry {
                code: glyph,
                parts: Parts::from_slice(&[GlyphPart::alone(glyph)]),
                width,
                text: String::new(),
            }
        };
        let mut entries: Vec<_> = (0..face.tables().number_of_glyphs()).map(entry).collect();
        for map in face.tables().tables().cmap.iter().flat_map(|cmap| cmap.subtables).filter(|map| map.is_unicode()) {
            map.codepoints(|point| {
                let Some(c) = char::from_u32(point).filter(|c| !c.is_control()) else { return };
                let Some(SubsetEntry { text, .. }) =
                    face.glyph(c).and_then(|glyph| entries.get_mut(usize::from(glyph.0)))
                else {
                    return;
                };
                // Of the characters that share a glyph, a letter is typed rather than a symbol.
                if text.is_empty() || c.is_alphabetic() && !text.starts_with(char::is_alphabetic) {
                    *text = c.into();
                }
            });
        }
        if !is_plain_truetype(face) {
            entries.retain(|entry| entry.code == 0 || !entry.text.is_empty());
            entries.iter_mut().zip(0..=u16::MAX).for_each(|(entry, code)| entry.code = code);
        }
        let id = objects.reserve();
        self.subsets.push(Subset {
            id,
            face: face.clone(),
            kind: SubsetKind::Whole,
            entries,
            vertical_id: None,
            next: 0,
        });
        id
    }

    pub fn id(&self, subset: usize) -> ObjectId {
        self.subsets[subset].id
    }

    pub fn plain_codes(&self, face: usize) -> &PlainCodes {
        &self.faces[face].plain
    }

    /// The code of a glyph that stands for one printable ASCII character, unless another glyph did so first.
    #[inline]
    pub fn ascii(&mut self, face: usize, glyph: u16, byte: u8, objects: &mut PendingObjects) -> Option<Code> {
        match *self.faces[face].ascii.get(usize::from(byte))? {
            Some((known, code)) => (known == glyph).then_some(code),
            None => self.add_ascii(face, glyph, byte, objects),
        }
    }

    fn add_ascii(&mut self, face: usize, glyph: u16, byte: u8, objects: &mut PendingObjects) -> Option<Code> {
        if !matches!(byte, b' '..=b'~') {
            return None;
        }
        let parts = Parts::from_slice(&[GlyphPart::alone(glyph)]);
        let text = str::from_utf8(std::slice::from_ref(&byte)).ok()?;
        let code = match kind(&self.faces[face].face, text) {
            SubsetKind::Composite => {
                let (code, stands_for_text) = self.code(face, parts, text, objects);
                stands_for_text.then_some(code)?
            }
            kind => self.add(face, kind, Some(byte.into()), (parts, String::new()), objects),
        };
        let UsedFace { ascii, plain, .. } = &mut self.faces[face];
        ascii[usize::from(byte)] = Some((glyph, code));
        if !code.is_wide && !needs_escape(byte) && (plain.subset == usize::MAX || plain.subset == code.subset) {
            plain.subset = code.subset;
            plain.by_byte[usize::from(byte)] = (glyph, code.width);
        }
        Some(code)
    }

    /// Whether several glyphs can share a code.
    pub fn can_join(&self, face: usize, text: &str) -> bool {
        kind(&self.faces[face].face, text) != SubsetKind::Composite
    }

    /// The code for some glyphs, and whether it stands for `text` rather than for a text that came earlier.
    pub fn code(&mut self, face: usize, parts: Parts, text: &str, objects: &mut PendingObjects) -> (Code, bool) {
        self.code_of_kind(face, kind(&self.faces[face].face, text), parts, text, objects)
    }

    /// The same for an upright glyph. Only a composite font has a vertical writing mode.
    pub fn upright_code(&mut self, face: usize, glyph: u16, text: &str, objects: &mut PendingObjects) -> (Code, bool) {
        let kind = if is_drawn(&self.faces[face].face) { SubsetKind::Drawn } else { SubsetKind::Composite };
        self.code_of_kind(face, kind, Parts::from_slice(&[GlyphPart::alone(glyph)]), text, objects)
    }

    pub fn vertical_id(&mut self, subset: usize, objects: &mut PendingObjects) -> ObjectId {
        *self.subsets[subset].vertical_id.get_or_insert_with(|| objects.reserve())
    }

    fn code_of_kind(
        &mut self,
        face: usize,
        kind: SubsetKind,
        parts: Parts,
        text: &str,
        objects: &mut PendingObjects,
    ) -> (Code, bool) {
        let used = &mut self.faces[face];
        let is_wide = kind == SubsetKind::Composite;
        let known = used.codes.get(&parts).map_or(&[][..], Vec::as_slice);
        if let Some((_, code)) = known.iter().find(|known| known.0 == text && known.1.is_wide == is_wide) {
            return (*code, true);
        }
        if let Some((_, code)) = known.iter().find(|known| is_wide && known.1.is_wide) {
            return (*code, false);
        }
        used.narrow.take_if(|subset| self.subsets[*subset].next > 255);
        let fixed = (is_wide && parts[0].glyph == 0).then_some(0);
        let code = self.add(face, kind, fixed, (parts.clone(), text.to_owned()), objects);
        self.faces[face].codes.entry(parts).or_default().push((text.to_owned(), code));
        (code, true)
    }

    /// Enters glyphs in the face's open subset, under the `fixed` code or the next.
    fn add(
        &mut self,
        face: usize,
        kind: SubsetKind,
        fixed: Option<u16>,
        (parts, text): (Parts, String),
        objects: &mut PendingObjects,
    ) -> Code {
        let (used, is_wide) = (&mut self.faces[face], kind == SubsetKind::Composite);
        let index = *(if is_wide { &mut used.wide } else { &mut used.narrow }).get_or_insert_with(|| {
            let id = objects.reserve();
            let entries = Vec::with_capacity(64);
            let next = if is_wide { 1 } else { 128 };
            self.subsets.push(Subset { id, face: used.face.clone(), kind, entries, vertical_id: None, next });
            self.subsets.len() - 1
        });
        let subset = &mut self.subsets[index];
        let value = fixed.unwrap_or(subset.next as u16);
        subset.next += u32::from(fixed.is_none());
        let width = (f64::from(advance(&used.face, &parts)) * 1000.0 / used.face.units_per_em() + 0.5) as u16;
        subset.entries.push(SubsetEntry { code: value, parts, width, text });
        Code { subset: index, value, width, is_wide }
    }
}

/// Whether its file can be embedded as it is. That keeps its `cmap`, in which some viewers look up what is typed.
pub fn is_plain_truetype(face: &Face) -> bool {
    face.data().starts_with(&[0, 1, 0, 0]) && face.tables().tables().glyf.is_some() && face.variations().is_empty()
}

fn is_drawn(face: &Face) -> bool {
    let tables = face.tables().tables();
    face.has_color() || (tables.glyf.is_none() && tables.cff.is_none())
}

fn kind(face: &Face, text: &str) -> SubsetKind {
    let tables = face.tables().tables();
    if is_drawn(face) {
        SubsetKind::Drawn
    } else if tables.glyf.is_none() || text.chars().any(is_of_large_script) {
        SubsetKind::Composite
    } else {
        SubsetKind::Simple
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

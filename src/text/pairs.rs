//! Shaping by table, for the Latin letters that a font does nothing to but kern.
//!
//! A character is plain if no substitution, and no positioning but that of pairs, can start at its glyph. A word of
//! plain characters is then their glyphs, each with an advance that depends on the next character alone. The shaper is
//! asked once for each pair, so the result is its own.

use rustc_hash::{FxHashMap, FxHashSet};
use ttf_parser::GlyphId;
use ttf_parser::gpos::PositioningSubtable;
use ttf_parser::gsub::SubstitutionSubtable;
use ttf_parser::opentype_layout::{Coverage, LayoutTable, Lookup};

use super::itemize::is_latin_or_punctuation;
use crate::font::{Face, OpenTypeTag};

/// The features that the shaper applies to horizontal Latin text without being asked.
const DEFAULT_FEATURES: [&OpenTypeTag; 21] = [
    b"rvrn", b"ltra", b"ltrm", b"rand", b"trak", b"Harf", b"HARF", b"Buzz", b"BUZZ", b"abvm", b"blwm", b"ccmp",
    b"locl", b"mark", b"mkmk", b"rlig", b"calt", b"clig", b"curs", b"dist", b"kern",
];
const DEFAULT_LIGATURES: [&OpenTypeTag; 2] = [b"liga", b"rclt"];

/// Stands for the next character where there is none. In text it is never plain, so the word before it is shaped anew.
pub const END: char = '\0';

/// A plain character before a given one.
#[derive(Clone, Copy, Default)]
pub enum CharacterPair {
    #[default]
    Unknown,
    /// Shaping the two does more than set the first one's advance.
    Complex,
    Plain {
        glyph: u16,
        advance: i16,
    },
}

pub struct PairTable {
    /// The plain pairs of ASCII, as glyph and advance. The glyph is 0 for any other.
    ascii: Box<[[u16; 2]; 128 * 128]>,
    others: FxHashMap<(char, char), CharacterPair>,
    plain: FxHashMap<char, bool>,
    substitutions: Vec<u16>,
    positionings: Vec<u16>,
}

impl PairTable {
    /// None for a font whose shaping cannot be read from GSUB and GPOS.
    pub fn new(face: &Face, features: &[(OpenTypeTag, u32)]) -> Option<PairTable> {
        let tables = face.tables().tables();
        let varies = |table: Option<LayoutTable>| table.is_some_and(|table| table.variations.is_some());
        if tables.morx.is_some() || tables.kerx.is_some() || varies(tables.gsub) || varies(tables.gpos) {
            return None;
        }
        Some(PairTable {
            ascii: vec![[0; 2]; 128 * 128].try_into().ok()?,
            others: FxHashMap::default(),
            plain: FxHashMap::default(),
            substitutions: tables.gsub.map(|table| active_lookups(table, features)).unwrap_or_default(),
            positionings: tables.gpos.map(|table| active_lookups(table, features)).unwrap_or_default(),
        })
    }

    #[inline]
    pub fn get(&self, first: char, second: char) -> CharacterPair {
        if first.is_ascii()
            && second.is_ascii()
            && let Some((glyph, advance)) = self.plain_ascii(first as u8, second as u8)
        {
            CharacterPair::Plain { glyph, advance }
        } else if is_latin_or_punctuation(first) && (second == END || is_latin_or_punctuation(second)) {
            self.others.get(&(first, second)).copied().unwrap_or_default()
        } else {
            CharacterPair::Complex
        }
    }

    /// The glyph and advance of `first`, if both are ASCII and are known to be plain.
    #[inline]
    pub fn plain_ascii(&self, first: u8, second: u8) -> Option<(u16, i16)> {
        Some(self.known_ascii(first, second)).filter(|&(glyph, _)| glyph != 0 && (first | second) < 128)
    }

    /// The same, for a pair that is known to be there.
    #[inline]
    pub fn known_ascii(&self, first: u8, second: u8) -> (u16, i16) {
        let [glyph, advance] = self.ascii[usize::from(first & 127) << 7 | usize::from(second & 127)];
        (glyph, advance as i16)
    }

    pub fn set(&mut self, first: char, second: char, pair: CharacterPair) {
        match pair {
            CharacterPair::Plain { glyph: glyph @ 1.., advance } if first.is_ascii() && second.is_ascii() => {
                self.ascii[first as usize * 128 + second as usize] = [glyph, advance as u16];
            }
            _ => _ = self.others.insert((first, second), pair),
        }
    }

    pub fn is_plain(&mut self, face: &Face, c: char) -> bool {
        let judge = || {
            let tables = face.tables().tables();
            if !is_latin_or_punctuation(c) {
                return false;
            }
            let Some(glyph) = face.glyph(c) else { return false };
            let starts = |coverage: Coverage| coverage.contains(glyph);
            let substituted = lookups(tables.gsub, &self.substitutions)
                .flat_map(|lookup| lookup.subtables.into_iter::<SubstitutionSubtable>())
                .any(|subtable| starts(subtable.coverage()));
            let positioned = lookups(tables.gpos, &self.positionings).any(|lookup| {
                let mut subtables = lookup.subtables.into_iter::<PositioningSubtable>();
                subtables.any(|table| {
                    let joins_neighbours =
                        matches!(table, PositioningSubtable::Pair(_)) && !lookup.flags.ignore_base_glyphs();
                    !joins_neighbours && starts(table.coverage())
                })
            });
            !substituted && !positioned && is_base(face, glyph)
        };
        *self.plain.entry(c).or_insert_with(judge)
    }
}

/// Lookups can skip marks and ligatures, and would then join letters that are no neighbours.
fn is_base(face: &Face, glyph: GlyphId) -> bool {
    let class = face.tables().tables().gdef.and_then(|gdef| gdef.glyph_class(glyph));
    matches!(class, None | Some(ttf_parser::gdef::GlyphClass::Base))
}

pub fn lookups<'a>(table: Option<LayoutTable<'a>>, indices: &[u16]) -> impl Iterator<Item = Lookup<'a>> {
    indices.iter().filter_map(move |&index| table?.lookups.get(index))
}

/// Every lookup that may apply, in any script and language.
pub fn active_lookups(table: LayoutTable, requested: &[(OpenTypeTag, u32)]) -> Vec<u16> {
    let languages =
        table.scripts.into_iter().flat_map(|script| script.languages.into_iter().chain(script.default_language));
    let required: FxHashSet<u16> = languages.filter_map(|language| language.required_feature).collect();
    let is_on = |tag: OpenTypeTag| match requested.iter().rfind(|(other, _)| *other == tag) {
        Some(&(_, value)) => value != 0,
        None => DEFAULT_FEATURES.contains(&&tag) || DEFAULT_LIGATURES.contains(&&tag),
    };
    let features = table.features.into_iter().zip(0..=u16::MAX);
    let active = features.filter(|(feature, index)| is_on(feature.tag.to_bytes()) || required.contains(index));
    let mut indices: Vec<u16> = active.flat_map(|(feature, _)| feature.lookup_indices).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

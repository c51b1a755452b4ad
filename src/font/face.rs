//! A parsed font file, at one instance if it is variable.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use tiny_skia::{Path, PathBuilder};
use ttf_parser::gsub::SubstitutionSubtable;
use ttf_parser::{GlyphId, PlatformId, name_id};

use super::woff::{FontError, unpacked};
use super::{Number, OpenTypeTag};

pub type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

type Tables<'a> = rustybuzz::Face<'a>;

self_cell::self_cell!(
    struct ParsedFace {
        owner: Bytes,
        #[covariant]
        dependent: Tables,
    }
);

pub struct Face {
    parsed: ParsedFace,
    id: u64,
    index: u32,
    variations: Vec<(OpenTypeTag, Number)>,
    family: Arc<str>,
    postscript_name: OnceLock<String>,
    /// One bit for each ASCII character that it has.
    ascii: u128,
    has_full_width_marks: bool,
    vertical_lookups: OnceLock<BTreeSet<u16>>,
}

impl Face {
    /// Reads face `index` of a TrueType, OpenType or collection file.
    pub(super) fn parse(bytes: Bytes, index: u32, variations: Vec<(OpenTypeTag, Number)>) -> Option<Arc<Face>> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let parsed = ParsedFace::try_new(bytes, |bytes| {
            let mut tables = Tables::from_slice((**bytes).as_ref(), index).ok_or(())?;
            for (axis, value) in &variations {
                tables.set_variation(ttf_parser::Tag::from_bytes(axis), value.0);
            }
            Ok::<_, ()>(tables)
        })
        .ok()?;
        let tables = parsed.borrow_dependent();
        let family = name(tables, name_id::TYPOGRAPHIC_FAMILY).or_else(|| name(tables, name_id::FAMILY));
        let ascii =
            (0..128u8).filter(|&byte| glyph(tables, byte.into()).is_some()).fold(0, |bits, byte| bits | 1 << byte);
        let has_full_width_marks = glyph(tables, '。').is_some();
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Some(Arc::new(Face {
            family: family.unwrap_or_default().into(),
            postscript_name: OnceLock::new(),
            vertical_lookups: OnceLock::new(),
            ascii,
            has_full_width_marks,
            parsed,
            id,
            index,
            variations,
        }))
    }

    /// Reads a font as the web serves it: WOFF, WOFF2 or plain.
    pub(super) fn parse_web(bytes: &Arc<[u8]>) -> Result<Arc<Face>, FontError> {
        Face::parse(unpacked(bytes)?, 0, Vec::new()).ok_or(FontError::Damaged)
    }

    /// Every face of a file of any format.
    pub fn parse_file(bytes: &Arc<[u8]>) -> Option<Vec<Arc<Face>>> {
        let plain = unpacked(bytes).ok()?;
        let count = ttf_parser::fonts_in_collection((*plain).as_ref()).unwrap_or(1).max(1);
        (0..count).map(|index| Face::parse(plain.clone(), index, Vec::new())).collect()
    }

    pub(super) fn instance(&self, variations: Vec<(OpenTypeTag, Number)>) -> Option<Arc<Face>> {
        Face::parse(self.bytes(), self.index, variations)
    }

    /// A key for caches. It differs from run to run, so it must never reach the output.
    pub fn id(&self) -> u64 {
        self.id
    }

    pub fn tables(&self) -> &Tables<'_> {
        self.parsed.borrow_dependent()
    }

    pub fn bytes(&self) -> Bytes {
        self.parsed.borrow_owner().clone()
    }

    pub fn data(&self) -> &[u8] {
        (**self.parsed.borrow_owner()).as_ref()
    }

    /// Its place in a collection.
    pub fn index(&self) -> u32 {
        self.index
    }

    pub fn variations(&self) -> &[(OpenTypeTag, Number)] {
        &self.variations
    }

    pub fn family(&self) -> &Arc<str> {
        &self.family
    }

    pub fn postscript_name(&self) -> &str {
        let stated = || name(self.tables(), name_id::POST_SCRIPT_NAME).unwrap_or_else(|| self.family.to_string());
        self.postscript_name.get_or_init(stated)
    }

    pub fn full_name(&self) -> String {
        name(self.tables(), name_id::FULL_NAME).unwrap_or_else(|| self.family.to_string())
    }

    pub fn units_per_em(&self) -> f64 {
        self.tables().units_per_em().into()
    }

    pub fn glyph(&self, c: char) -> Option<GlyphId> {
        glyph(self.tables(), c)
    }

    /// The `xAvgCharWidth` of its `OS/2` table, in font units.
    pub fn average_advance(&self) -> Option<i16> {
        let &[_, _, high, low, ..] = self.tables().raw_face().table(ttf_parser::Tag::from_bytes(b"OS/2"))? else {
            return None;
        };
        Some(i16::from_be_bytes([high, low])).filter(|&advance| advance > 0)
    }

    pub fn has_char(&self, c: char) -> bool {
        if c.is_ascii() { self.ascii >> c as u32 & 1 == 1 } else { self.glyph(c).is_some() }
    }

    pub fn has_printable_ascii(&self) -> bool {
        const PRINTABLE: u128 = (1 << 127) - (1 << 32);
        self.ascii & PRINTABLE == PRINTABLE
    }

    /// Whether it has the punctuation of Chinese and Japanese.
    pub fn has_full_width_marks(&self) -> bool {
        self.has_full_width_marks
    }

    pub fn has_feature(&self, feature: &OpenTypeTag) -> bool {
        let tag = ttf_parser::Tag::from_bytes(feature);
        self.tables().tables().gsub.is_some_and(|gsub| gsub.features.into_iter().any(|found| found.tag == tag))
    }

    pub fn has_vertical_metrics(&self) -> bool {
        self.tables().tables().vmtx.is_some()
    }

    /// Whether the feature `vert` replaces the glyph of `c`.
    pub fn has_vertical_form(&self, c: char) -> bool {
        let (Some(gsub), Some(glyph)) = (self.tables().tables().gsub, self.glyph(c)) else {
            return false;
        };
        let indices = self.vertical_lookups.get_or_init(|| {
            let features = gsub.features.into_iter().filter(|feature| feature.tag.to_bytes() == *b"vert");
            features.flat_map(|feature| feature.lookup_indices).collect()
        });
        let lookups = indices.iter().filter_map(|&index| gsub.lookups.get(index));
        let mut subtables = lookups.flat_map(|lookup| lookup.subtables.into_iter::<SubstitutionSubtable>());
        subtables.any(|subtable| subtable.coverage().contains(glyph))
    }

    /// How far a glyph advances down a vertical line, in font units.
    pub fn vertical_advance(&self, glyph: u16) -> i32 {
        let tables = self.tables();
        let content_area = i32::from(tables.ascender()) - i32::from(tables.descender());
        tables.glyph_ver_advance(GlyphId(glyph)).map_or(content_area, i32::from)
    }

    /// How far a glyph's baseline is from the top of its room in a vertical line, in font units.
    pub fn vertical_origin(&self, glyph: u16) -> i16 {
        let tables = self.tables();
        let from_ink = || Some(tables.glyph_ver_side_bearing(GlyphId(glyph))?.saturating_add(self.ink(glyph)?.y_max));
        tables.glyph_y_origin(GlyphId(glyph)).or_else(from_ink).unwrap_or(tables.ascender())
    }

    /// Whether it has glyphs in colour, as layers or as pictures.
    pub fn has_color(&self) -> bool {
        let tables = self.tables().tables();
        tables.colr.is_some() || tables.cbdt.is_some() || tables.sbix.is_some()
    }

    pub(super) fn axis(&self, axis: &OpenTypeTag) -> Option<(f32, f32)> {
        axis_range(self.tables(), axis)
    }

    /// A glyph's own advance, in font units.
    pub fn advance(&self, glyph: u16) -> u16 {
        self.tables().glyph_hor_advance(GlyphId(glyph)).unwrap_or(0)
    }

    /// The box around a glyph's ink, in font units with y upward.
    pub fn ink(&self, glyph: u16) -> Option<ttf_parser::Rect> {
        // The box that a glyph states spares reading its outline, but holds for the default instance only.
        let stated = match self.tables().tables().glyf {
            Some(glyf) if self.variations.is_empty() => glyf.bbox(GlyphId(glyph)),
            _ => None,
        };
        stated.or_else(|| self.tables().glyph_bounding_box(GlyphId(glyph)))
    }

    /// A glyph's outline, in font units with y upward.
    pub fn outline(&self, glyph: u16) -> Option<Path> {
        let mut outline = GlyphOutline(PathBuilder::new());
        self.tables().outline_glyph(GlyphId(glyph), &mut outline)?;
        outline.0.finish()
    }
}

pub(super) fn axis_range(tables: &ttf_parser::Face, axis: &OpenTypeTag) -> Option<(f32, f32)> {
    let found = tables.variation_axes().into_iter().find(|found| found.tag == ttf_parser::Tag::from_bytes(axis))?;
    Some((found.min_value, found.max_value))
}

/// The maps of symbol fonts and of old Macintosh fonts are read as the shaper reads them.
fn glyph(tables: &ttf_parser::Face, c: char) -> Option<GlyphId> {
    const SYMBOLS: u32 = 0xf000;
    let is_drawn = |glyph: &GlyphId| glyph.0 != 0;
    tables.glyph_index(c).filter(is_drawn).or_else(|| {
        let maps = tables.tables().cmap?.subtables;
        let map = |platform| maps.into_iter().find(|map| (map.platform_id, map.encoding_id) == (platform, 0));
        if let Some(symbols) = map(PlatformId::Windows) {
            let shifted = || symbols.glyph_index(SYMBOLS + u32::from(u8::try_from(c).ok()?));
            return symbols.glyph_index(c.into()).filter(is_drawn).or_else(shifted).filter(is_drawn);
        }
        let roman = map(PlatformId::Macintosh)?;
        if maps.into_iter().any(|map| map.is_unicode()) {
            return None;
        }
        let mut buffer = [0; 4];
        let (code, _, is_unmappable) = encoding_rs::MACINTOSH.encode(c.encode_utf8(&mut buffer));
        if is_unmappable { None } else { roman.glyph_index(code[0].into()).filter(is_drawn) }
    })
}

/// An entry of the `name` table, in English if there is a choice.
pub(super) fn name(tables: &ttf_parser::Face, id: u16) -> Option<String> {
    let entries = || tables.names().into_iter().filter(|name| name.name_id == id && name.is_unicode());
    let english = entries().find(|name| name.language() == ttf_parser::Language::English_UnitedStates);
    english.or_else(|| entries().next())?.to_string()
}

struct GlyphOutline(PathBuilder);

impl ttf_parser::OutlineBuilder for GlyphOutline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

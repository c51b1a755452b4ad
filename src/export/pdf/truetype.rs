//! The program of a simple font, cut from a TrueType face. `subsetter` cannot make one: it writes no `cmap`, and it keeps
//! the hinting, which is most of the size and of no use in print. A cluster of several glyphs becomes a composite one.

use rustc_hash::FxHashMap;
use ttf_parser::{GlyphId, Tag};

use super::fonts::{GlyphPart, Parts};

const MORE_COMPONENTS: u16 = 0x20;

/// The tables that hold something for each glyph.
#[derive(Default)]
struct Glyphs {
    glyf: Vec<u8>,
    loca: Vec<u8>,
    hmtx: Vec<u8>,
    count: usize,
}

impl Glyphs {
    /// Ends the glyph that has been written to `glyf`, and gives its number.
    fn end(&mut self, advance: u16, left_bearing: i16) -> u16 {
        self.glyf.resize(self.glyf.len().next_multiple_of(2), 0);
        self.loca.extend((self.glyf.len() as u32).to_be_bytes());
        self.hmtx.extend([advance.to_be_bytes(), left_bearing.to_be_bytes()].as_flattened());
        self.count += 1;
        (self.count - 1) as u16
    }

    fn join(
        &mut self,
        parts: &[GlyphPart],
        advance: u16,
        face: &ttf_parser::Face,
        numbering: &mut GlyphNumbering,
    ) -> u16 {
        const LONG_OFFSETS: u16 = 0x03;
        let inked: Vec<_> =
            parts.iter().filter_map(|part| Some((part, face.glyph_bounding_box(GlyphId(part.glyph))?))).collect();
        let boxes = inked.iter().map(|(GlyphPart { x, y, .. }, ink)| {
            [(ink.x_min, x), (ink.y_min, y), (ink.x_max, x), (ink.y_max, y)].map(|(edge, by)| edge.saturating_add(*by))
        });
        let Some(bounds) = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]) else {
            return self.end(advance, 0);
        };
        self.glyf.extend([-1].into_iter().chain(bounds).flat_map(i16::to_be_bytes));
        for (number, (part, _)) in (1..).zip(&inked) {
            let flags = LONG_OFFSETS | if number < inked.len() { MORE_COMPONENTS } else { 0 };
            self.glyf.extend(
                [flags, numbering.of(part.glyph), part.x as u16, part.y as u16].into_iter().flat_map(u16::to_be_bytes),
            );
        }
        self.end(advance, bounds[0])
    }
}

/// A table with 16-bit fields replaced, each given with its offset.
fn patched(table: &[u8], fields: &[(usize, u16)]) -> Option<Vec<u8>> {
    let mut table = table.to_vec();
    for &(at, value) in fields {
        table.get_mut(at..at + 2)?.copy_from_slice(&value.to_be_bytes());
    }
    Some(table)
}

/// The glyphs that are kept, in their new order.
#[derive(Default)]
struct GlyphNumbering {
    old: Vec<u16>,
    new: FxHashMap<u16, u16>,
}

impl GlyphNumbering {
    fn of(&mut self, glyph: u16) -> u16 {
        *self.new.entry(glyph).or_insert_with(|| {
            self.old.push(glyph);
            (self.old.len() - 1) as u16
        })
    }
}

/// One code of a simple font, and the glyphs that it draws.
pub struct SimpleCode {
    pub code: u8,
    pub parts: Parts,
    pub advance: u16,
}

/// `codes` are in rising order.
pub fn for_simple_font(face: &ttf_parser::Face, codes: &[SimpleCode]) -> Option<Vec<u8>> {
    const INDEX_FORMAT: usize = 50;
    let table = |tag: &[u8; 4]| face.raw_face().table(Tag::from_bytes(tag));
    let hinted = table(b"glyf")?;
    let loca = table(b"loca")?;
    let is_long = word(table(b"head")?, INDEX_FORMAT)? != 0;
    let offset = |index: usize| match is_long {
        true => Some(u32::from_be_bytes(*loca.get(4 * index..)?.first_chunk()?) as usize),
        false => Some(2 * usize::from(word(loca, 2 * index)?)),
    };
    let mut numbering = GlyphNumbering::default();
    numbering.new.reserve(codes.len() + 8);
    // `.notdef` stays the first glyph.
    numbering.of(0);
    for part in codes.iter().flat_map(|code| &code.parts) {
        numbering.of(part.glyph);
    }
    let mut glyphs =
        Glyphs { glyf: Vec::with_capacity(160 * numbering.old.len()), loca: vec![0; 4], ..Glyphs::default() };
    glyphs.loca.reserve(4 * numbering.old.len());
    glyphs.hmtx.reserve(4 * numbering.old.len());
    // The list grows by the components that are met.
    while let Some(&old) = numbering.old.get(glyphs.count) {
        let id = GlyphId(old);
        let index = usize::from(old);
        copy_unhinted(hinted.get(offset(index)?..offset(index + 1)?)?, &mut numbering, &mut glyphs.glyf)?;
        glyphs.end(face.glyph_hor_advance(id).unwrap_or(0), face.glyph_hor_side_bearing(id).unwrap_or(0));
    }
    let mut by_code = Vec::with_capacity(256);
    let mut most_parts = 1;
    for SimpleCode { code, parts, advance } in codes {
        by_code.resize((*code).into(), 0);
        by_code.push(match parts[..] {
            [part] => numbering.of(part.glyph),
            _ => glyphs.join(parts, *advance, face, &mut numbering),
        });
        most_parts = most_parts.max(parts.len() as u16);
    }
    let total = u16::try_from(glyphs.count).ok()?;
    // One subtable, for platform 1 and encoding 0, in format 6.
    let count = by_code.len() as u16;
    let header = [0, 1, 1, 0, 0, 12, 6, 10 + 2 * count, 0, 0, count];
    let cmap = header.into_iter().chain(by_code).map(u16::to_be_bytes).collect::<Vec<_>>().into_flattened();
    // Version 3 has no glyph names.
    let post = [&[0, 3][..], &[0; 30]].concat();
    let head = patched(table(b"head")?, &[(8, 0), (10, 0), (INDEX_FORMAT, 1)])?;
    let hhea = patched(table(b"hhea")?, &[(34, total)])?;
    // The most points, contours, components and levels that a composite glyph has.
    let maxp = table(b"maxp")?;
    let most = |simple: usize, composite: usize| {
        Some(word(maxp, simple)?.max(word(maxp, composite)?).max(1).saturating_mul(most_parts))
    };
    let limits = [
        (4, total),
        (10, most(6, 10)?),
        (12, most(8, 12)?),
        (28, most(28, 28)?),
        (30, word(maxp, 30)?.saturating_add(1)),
    ];
    Some(assemble(&[
        (b"cmap", &cmap),
        (b"glyf", &glyphs.glyf),
        (b"head", &head),
        (b"hhea", &hhea),
        (b"hmtx", &glyphs.hmtx),
        (b"loca", &glyphs.loca),
        (b"maxp", &patched(maxp, &limits)?),
        (b"post", &post),
    ]))
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn copy_unhinted(glyph: &[u8], numbering: &mut GlyphNumbering, out: &mut Vec<u8>) -> Option<()> {
    const HEADER: usize = 10;
    const HAS_INSTRUCTIONS: u16 = 0x100;
    let contours = word(glyph, 0).unwrap_or(0) as i16;
    if contours > 0 {
        let length_at = HEADER + 2 * contours as usize;
        out.extend(glyph.get(..length_at)?);
        out.extend([0, 0]);
        out.extend(glyph.get(length_at + 2 + usize::from(word(glyph, length_at)?)..)?);
    } else if contours < 0 {
        out.extend(glyph.get(..HEADER)?);
        let mut at = HEADER;
        let mut flags = MORE_COMPONENTS;
        while flags & MORE_COMPONENTS != 0 {
            flags = word(glyph, at)?;
            // Long arguments, a scale, two scales and a matrix each lengthen a component.
            let extras =
                [(0x01, 2), (0x08, 2), (0x40, 4), (0x80, 8)].map(|(bit, n)| if flags & bit != 0 { n } else { 0 });
            let end = at + 6 + extras.iter().sum::<usize>();
            out.extend((flags & !HAS_INSTRUCTIONS).to_be_bytes());
            out.extend(numbering.of(word(glyph, at + 2)?).to_be_bytes());
            out.extend(glyph.get(at + 4..end)?);
            at = end;
        }
    }
    Some(())
}

fn checksum(bytes: &[u8]) -> u32 {
    bytes.as_chunks().0.iter().fold(0, |sum: u32, &word| sum.wrapping_add(u32::from_be_bytes(word)))
}

fn assemble(tables: &[(&[u8; 4], &[u8]); 8]) -> Vec<u8> {
    // The version, the count of tables, and the hints for a binary search among eight.
    let mut file = vec![0, 1, 0, 0, 0, 8, 0, 128, 0, 3, 0, 0];
    let directory = file.len();
    file.reserve(tables.iter().map(|table| 20 + table.1.len()).sum());
    file.resize(directory + 16 * tables.len(), 0);
    let mut adjustment_at = 0;
    for (index, (tag, data)) in tables.iter().enumerate() {
        let start = file.len();
        file.extend_from_slice(data);
        file.resize(file.len().next_multiple_of(4), 0);
        let fields = [checksum(&file[start..]), start as u32, data.len() as u32].map(u32::to_be_bytes);
        file[directory + 16 * index..][..16].copy_from_slice([**tag, fields[0], fields[1], fields[2]].as_flattened());
        if *tag == b"head" {
            adjustment_at = start + 8;
        }
    }
    let adjustment = 0xb1b0_afba_u32.wrapping_sub(checksum(&file));
    file[adjustment_at..][..4].copy_from_slice(&adjustment.to_be_bytes());
    file
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::tests::{request, resolve};

    #[test]
    fn glyphs_keep_their_outlines_in_less_room_and_a_cluster_becomes_one() {
        let chain = resolve(Vec::new(), &request(&["Times"]));
        let face = chain.primary().face();
        let originals = ['a', 'é'].map(|c| face.tables().glyph_index(c).unwrap());
        let [a, e] = originals.map(|glyph| GlyphPart::alone(glyph.0));
        let codes = [(1, [a][..].into(), 0), (2, [e][..].into(), 0), (3, [a, GlyphPart { x: 5000, ..e }].into(), 7)]
            .map(|(code, parts, advance)| SimpleCode { code, parts, advance });
        let program = for_simple_font(face.tables(), &codes).unwrap();

        assert!(program.len() < 1200);
        assert_eq!(checksum(&program), 0xb1b0_afba);
        let parsed = ttf_parser::Face::parse(&program, 0).unwrap();
        let cmap = parsed.tables().cmap.unwrap().subtables.get(0).unwrap();
        for (code, original) in (1..).zip(originals) {
            assert_eq!(parsed.glyph_bounding_box(cmap.glyph_index(code).unwrap()), face.ink(original.0));
        }
        let joined = cmap.glyph_index(3).unwrap();
        assert_eq!(parsed.glyph_bounding_box(joined).unwrap().x_max, 5000 + face.ink(originals[1].0).unwrap().x_max);
        assert_eq!(parsed.glyph_hor_advance(joined), Some(7));
    }
}

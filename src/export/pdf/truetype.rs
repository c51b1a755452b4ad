//! Turns a TrueType subset into the program of a simple font: it gains a `cmap`, and loses its hinting, which is most
//! of its size and of no use in print.

use ttf_parser::{RawFace, Tag};

/// `glyphs` holds the glyph of each code.
pub fn for_simple_font(subset: &[u8], glyphs: &[u8; 256]) -> Option<Vec<u8>> {
    const INDEX_FORMAT: usize = 50;
    let face = RawFace::parse(subset, 0).ok()?;
    let table = |tag: &[u8; 4]| face.table(Tag::from_bytes(tag));
    let mut head = table(b"head")?.to_vec();
    let offsets: Vec<usize> = match word(&head, INDEX_FORMAT)? {
        0 => table(b"loca")?.as_chunks().0.iter().map(|&half| 2 * usize::from(u16::from_be_bytes(half))).collect(),
        _ => table(b"loca")?.as_chunks().0.iter().map(|&offset| u32::from_be_bytes(offset) as usize).collect(),
    };
    let hinted = table(b"glyf")?;
    let (mut glyf, mut loca) = (Vec::with_capacity(hinted.len()), vec![0; 4]);
    for ends in offsets.windows(2) {
        copy_unhinted(hinted.get(ends[0]..ends[1])?, &mut glyf)?;
        glyf.resize(glyf.len().next_multiple_of(2), 0);
        loca.extend((glyf.len() as u32).to_be_bytes());
    }
    head[INDEX_FORMAT..INDEX_FORMAT + 2].copy_from_slice(&[0, 1]);
    head[8..12].fill(0);
    // One subtable, for platform 1 and encoding 0, in format 0.
    let cmap = [&[0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 12, 0, 0, 1, 6, 0, 0], &glyphs[..]].concat();
    // Version 3 has no glyph names.
    let post = [&[0, 3][..], &[0; 30]].concat();
    let (hhea, hmtx, maxp) = (table(b"hhea")?, table(b"hmtx")?, table(b"maxp")?);
    Some(assemble(&[
        (b"cmap", &cmap),
        (b"glyf", &glyf),
        (b"head", &head),
        (b"hhea", hhea),
        (b"hmtx", hmtx),
        (b"loca", &loca),
        (b"maxp", maxp),
        (b"post", &post),
    ]))
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn copy_unhinted(glyph: &[u8], out: &mut Vec<u8>) -> Option<()> {
    const HEADER: usize = 10;
    const MORE_COMPONENTS: u16 = 0x20;
    const HAS_INSTRUCTIONS: u16 = 0x100;
    let contours = word(glyph, 0).unwrap_or(0) as i16;
    if contours > 0 {
        let length_at = HEADER + 2 * contours as usize;
        out.extend(glyph.get(..length_at)?);
        out.extend([0, 0]);
        out.extend(glyph.get(length_at + 2 + usize::from(word(glyph, length_at)?)..)?);
    } else if contours < 0 {
        out.extend(glyph.get(..HEADER)?);
        let (mut at, mut flags) = (HEADER, MORE_COMPONENTS);
        while flags & MORE_COMPONENTS != 0 {
            flags = word(glyph, at)?;
            // Long arguments, a scale, two scales and a matrix each lengthen a component.
            let extras =
                [(0x01, 2), (0x08, 2), (0x40, 4), (0x80, 8)].map(|(bit, n)| if flags & bit != 0 { n } else { 0 });
            let end = at + 6 + extras.iter().sum::<usize>();
            out.extend((flags & !HAS_INSTRUCTIONS).to_be_bytes());
            out.extend(glyph.get(at + 2..end)?);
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
    fn simple_and_composite_glyphs_keep_their_outlines_in_less_room() {
        let chain = resolve(Vec::new(), &request(&["Times"]));
        let face = chain.primary().face();
        let originals = ['a', 'é'].map(|c| face.tables().glyph_index(c).unwrap());
        let remapper = subsetter::GlyphRemapper::new_from_glyphs(&originals.map(|glyph| glyph.0));
        let hinted = subsetter::subset(face.data(), 0, &remapper).unwrap();
        let program = for_simple_font(&hinted, &std::array::from_fn(|code| code as u8 % 3)).unwrap();

        assert!(program.len() < hinted.len() / 2);
        assert_eq!(checksum(&program), 0xb1b0_afba);
        let parsed = ttf_parser::Face::parse(&program, 0).unwrap();
        let cmap = parsed.tables().cmap.unwrap().subtables.get(0).unwrap();
        for (code, original) in (1..).zip(originals) {
            assert_eq!(parsed.glyph_bounding_box(cmap.glyph_index(code).unwrap()), face.ink(original.0));
        }
    }
}

//! Font dictionaries and their subset programs (ISO 32000-1 §9.6 to §9.10).

use std::fmt::Write;

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};
use rustc_hash::FxHashMap;
use subsetter::GlyphRemapper;

use super::content::ContentStream;
use super::fonts::{GlyphPart, Subset, SubsetEntry, SubsetKind, advance, hex_utf16, is_plain_truetype};
use super::objects::{PendingObjects, number, numbers};
use super::upright::VerticalMetrics;
use super::{Assets, cff, truetype};
use crate::display::{Color, DisplayItem, Effect, Shape, Transform, color_glyph, silhouette};
use crate::export::syntax::digest;
use crate::font::Face;

const SHORT_FILE_OBJECTS: usize = 64;

impl Assets {
    /// Fails with the name of a font that cannot be embedded.
    pub(super) fn embed_fonts(&mut self) -> Result<(), String> {
        let mut maps = FxHashMap::default();
        for mut subset in std::mem::take(&mut self.fonts.subsets) {
            subset.entries.sort_unstable_by_key(|entry| entry.code);
            let mut font = match subset.kind {
                SubsetKind::Simple => simple(&subset, &mut self.objects).unwrap_or_else(|| self.drawn(&subset)),
                SubsetKind::Composite | SubsetKind::Whole => {
                    composite(&subset, &mut self.objects).ok_or_else(|| subset.face.postscript_name().to_owned())?
                }
                SubsetKind::Drawn => self.drawn(&subset),
            };
            font.set("Type", "Font");
            // Fonts that have only ASCII share their map.
            let map = maps.entry(to_unicode(&subset));
            font.set(
                "ToUnicode",
                *map.or_insert_with_key(|map| self.objects.add_compressed(Dictionary::new(), map.as_bytes())),
            );
            if let Some(id) = subset.vertical_id {
                let mut vertical = font.clone();
                vertical.set("Encoding", "Identity-V");
                self.objects.set(id, vertical);
            }
            self.objects.set(subset.id, font);
        }
        Ok(())
    }

    fn drawn(&mut self, subset: &Subset) -> Dictionary {
        let face = &subset.face;
        let scale = 1000.0 / face.units_per_em() as f32;
        let bounds = [-2000.0, -2000.0, 4000.0, 3000.0];
        let mut procedures = Dictionary::new();
        let mut differences = Vec::new();
        let mut resources = super::content::StreamResources::default();
        for entry in &subset.entries {
            let mut content = ContentStream::new(self, bounds, false);
            let placed =
                |part: &GlyphPart| Transform::from_scale(scale, scale).pre_translate(part.x.into(), part.y.into());
            let outline = |part: &GlyphPart| face.outline(part.glyph)?.transform(placed(part));
            let colored: Vec<_> = entry.parts.iter().map(|part| color_glyph(face, part.glyph, Color::BLACK)).collect();
            if colored.iter().any(Option::is_some) {
                let items = entry.parts.iter().zip(colored).filter_map(|(part, colored)| match colored {
                    Some(items) => Some(DisplayItem::Group(Effect::Transform(placed(part)), items)),
                    None => Some(DisplayItem::Fill(Shape::Path(outline(part)?), Color::BLACK)),
                });
                content.operator(&format!("{} 0 d0", entry.width));
                content.items(&items.collect::<Vec<_>>());
            } else {
                let whole = silhouette(entry.parts.iter().filter_map(outline));
                let ink = whole.as_ref().map(|path| path.bounds());
                content.operands([f32::from(entry.width), 0.0]);
                content.operands(ink.map_or([0.0; 4], |ink| [ink.left(), ink.top(), ink.right(), ink.bottom()]));
                content.operator("d1");
                if let Some(path) = whole {
                    content.shape(&Shape::Path(path), "f");
                }
            }
            let ContentStream { out, resources: used, .. } = content;
            resources.append(used);
            let name = format!("g{}", entry.code);
            procedures.set(name.clone(), self.objects.add_compressed(Dictionary::new(), &out));
            differences.extend([Object::from(entry.code), name.into()]);
        }
        let mut font = dictionary! {
            "Subtype" => "Type3",
            "FontBBox" => bounding_box(face),
            "FontMatrix" => numbers([0.001, 0.0, 0.0, 0.001, 0.0, 0.0]),
            "CharProcs" => procedures,
            "Encoding" => dictionary! { "Differences" => differences },
            "Resources" => resources.dictionary(),
        };
        set_widths(&mut font, &subset.entries);
        font
    }
}

fn set_widths(font: &mut Dictionary, entries: &[SubsetEntry]) {
    let (first, last) = (entries.first().map_or(0, |entry| entry.code), entries.last().map_or(0, |entry| entry.code));
    let mut widths: Vec<_> = (first..=last).map(|_| Object::Integer(0)).collect();
    entries.iter().for_each(|entry| widths[usize::from(entry.code - first)] = entry.width.into());
    font.set("FirstChar", first);
    font.set("LastChar", last);
    font.set("Widths", widths);
}

/// The new numbers of the subset's glyphs.
fn remapper(subset: &Subset) -> GlyphRemapper {
    let mut remapper = GlyphRemapper::new();
    for part in subset.entries.iter().flat_map(|entry| &entry.parts) {
        remapper.remap(part.glyph);
    }
    remapper
}

fn program(face: &Face, remapper: &GlyphRemapper) -> Option<Vec<u8>> {
    let axes: Vec<_> = face.variations().iter().map(|(axis, value)| (subsetter::Tag::new(axis), value.0)).collect();
    subsetter::subset_with_variations(face.data(), face.index(), &axes, remapper).ok()
}

fn simple(subset: &Subset, objects: &mut PendingObjects) -> Option<Dictionary> {
    let face = &subset.face;
    let mut codes: Vec<_> = subset
        .entries
        .iter()
        .map(|entry| truetype::SimpleCode {
            code: entry.code as u8,
            parts: entry.parts.clone(),
            advance: advance(face, &entry.parts),
        })
        .collect();
    let program = if face.variations().is_empty() {
        truetype::for_simple_font(face.tables(), &codes)?
    } else {
        let remapper = remapper(subset);
        let instance = program(face, &remapper)?;
        for part in codes.iter_mut().flat_map(|code| &mut code.parts) {
            part.glyph = remapper.get(part.glyph).unwrap_or(0);
        }
        truetype::for_simple_font(&ttf_parser::Face::parse(&instance, 0).ok()?, &codes)?
    };
    // Outlines shrink by only a quarter, and for a short document that would take longer than laying it out.
    let header = dictionary! { "Length1" => program.len() as i64 };
    let file = if program.len() < 12 << 10 && objects.count() < SHORT_FILE_OBJECTS {
        objects.add(Stream::new(header, program))
    } else {
        objects.add_compressed(header, &program)
    };
    let (name, descriptor) = descriptor(subset, "FontFile2", file, objects);
    let mut font = dictionary! { "Subtype" => "TrueType", "BaseFont" => name, "FontDescriptor" => descriptor };
    set_widths(&mut font, &subset.entries);
    Some(font)
}

fn composite(subset: &Subset, objects: &mut PendingObjects) -> Option<Dictionary> {
    let remapper = remapper(subset);
    let redrawn = || cff::from_outlines(&subset.face, &remapper.remapped_gids().collect::<Vec<_>>());
    let face = &subset.face;
    let own = if subset.kind == SubsetKind::Whole && is_plain_truetype(face) {
        Some(face.data().to_vec())
    } else {
        program(face, &remapper)
    };
    let (program, is_redrawn) = own.map_or_else(|| (redrawn(), true), |own| (own, false));
    let cff = match is_redrawn {
        true => Some(&program[..]),
        false => ttf_parser::RawFace::parse(&program, 0).ok()?.table(ttf_parser::Tag::from_bytes(b"CFF ")),
    };
    let (kind, key, file) = match cff {
        Some(cff) => {
            ("CIDFontType0", "FontFile3", objects.add_compressed(dictionary! { "Subtype" => "CIDFontType0C" }, cff))
        }
        None => (
            "CIDFontType2",
            "FontFile2",
            objects.add_compressed(dictionary! { "Length1" => program.len() as i64 }, &program),
        ),
    };
    let (name, descriptor) = descriptor(subset, key, file, objects);
    let first = subset.entries.first()?.code;
    let (registry, ordering) = (Object::string_literal("Adobe"), Object::string_literal("Identity"));
    let mut descendant = dictionary! {
        "Type" => "Font", "Subtype" => kind, "BaseFont" => name.clone(), "FontDescriptor" => descriptor,
        "CIDSystemInfo" => dictionary! { "Registry" => registry, "Ordering" => ordering, "Supplement" => 0 },
        "W" => vec![first.into(), numbers(subset.entries.iter().map(|entry| entry.width))],
    };
    if subset.vertical_id.is_some() {
        let metrics = subset.entries.iter().flat_map(|entry| {
            let VerticalMetrics { advance, origin } = VerticalMetrics::of(&subset.face, entry.parts[0].glyph);
            [-advance, f64::from(entry.width) / 2.0, origin]
        });
        descendant.set("W2", vec![first.into(), numbers(metrics)]);
    }
    if cff.is_none() {
        descendant.set("CIDToGIDMap", "Identity");
    }
    let descendants = vec![objects.add(descendant).into()];
    Some(
        dictionary! { "Subtype" => "Type0", "BaseFont" => name, "Encoding" => "Identity-H", "DescendantFonts" => descendants },
    )
}

fn thousandths(face: &Face, units: i16) -> f64 {
    (f64::from(units) * 1000.0 / face.units_per_em()).round()
}

fn bounding_box(face: &Face) -> Object {
    let all = face.tables().global_bounding_box();
    numbers([all.x_min, all.y_min, all.x_max, all.y_max].map(|units| thousandths(face, units)))
}

/// The subset's name, and its descriptor.
fn descriptor(subset: &Subset, key: &str, file: ObjectId, objects: &mut PendingObjects) -> (String, ObjectId) {
    const SYMBOLIC: i64 = 4;
    let face = &subset.face;
    let tables = subset.face.tables();
    let glyphs: Vec<u8> = subset.entries.iter().flat_map(|entry| entry.parts[0].glyph.to_le_bytes()).collect();
    let tag = digest(subset.id.0.into(), &glyphs).to_le_bytes().map(|byte| char::from(b'A' + byte % 26));
    let base = face.postscript_name();
    let base = base.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').take(100);
    let name: String = match subset.kind {
        SubsetKind::Whole => base.collect(),
        _ => tag.into_iter().take(6).chain(['+']).chain(base).collect(),
    };
    let descriptor = dictionary! {
        "Type" => "FontDescriptor",
        "FontName" => name.clone(),
        "Flags" => SYMBOLIC | i64::from(tables.is_monospaced()) | i64::from(tables.is_italic()) << 6,
        "FontBBox" => bounding_box(face),
        "ItalicAngle" => number(tables.italic_angle().round().into()),
        "Ascent" => number(thousandths(face, tables.ascender())),
        "Descent" => number(thousandths(face, tables.descender())),
        "CapHeight" => number((face.cap_height() * 1000.0).round()),
        "StemV" => tables.weight().to_number() / 5,
        key => file,
    };
    (name, objects.add(descriptor))
}

fn to_unicode(subset: &Subset) -> String {
    /// A string in a CMap has at most 512 bytes.
    const MOST_BYTES: usize = 256;
    let (digits, space) = if matches!(subset.kind, SubsetKind::Composite | SubsetKind::Whole) {
        (4, "<0000><FFFF>")
    } else {
        (2, "<00><FF>")
    };
    let mut map = format!(
        "/CIDInit/ProcSet findresource begin 12 dict begin begincmap\n\
         /CIDSystemInfo<</Registry(Adobe)/Ordering(UCS)/Supplement 0>>def/CMapName/Adobe-Identity-UCS def/CMapType 2 def\n\
         1 begincodespacerange {space} endcodespacerange\n"
    );
    // ASCII characters are their own codes, which one range says.
    let is_own_code = |entry: &&SubsetEntry| digits == 2 && entry.code < 128;
    if subset.entries.iter().any(|entry| is_own_code(&entry)) {
        map.push_str("1 beginbfrange <20><7E><0020> endbfrange\n");
    }
    let others: Vec<_> = subset.entries.iter().filter(|entry| !is_own_code(entry) && !entry.text.is_empty()).collect();
    for block in others.chunks(100) {
        let _ = writeln!(map, "{} beginbfchar", block.len());
        for entry in block {
            let _ = writeln!(
                map,
                "<{:0digits$X}><{}>",
                entry.code,
                hex_utf16(entry.text.get(..entry.text.floor_char_boundary(MOST_BYTES)).unwrap_or_default())
            );
        }
        map.push_str("endbfchar\n");
    }
    map + "endcmap CMapName currentdict/CMap defineresource pop end end"
}

//! Unusual kinds of font. `fonts/make.py` says what each of these holds.

mod support;

use lopdf::Object;
use support::Folder;

/// Sets text at 20px, with no warning.
fn set(style: &str, text: &str) -> Folder {
    let html = format!(
        "<!DOCTYPE html><style>@page {{ size: 200px 20px; margin: 0 }} body {{ margin: 0; font: 20px/1 serif }} {style}</style>{text}"
    );
    let folder = Folder::with(&[("a.html", &html)]);
    let mut command = folder.command("render a.html -o . -f png,pdf --strict --no-system-fonts --font-dir");
    support::Ran::of(command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fonts"))).exits(0);
    folder
}

/// Which of the first ems have ink near their top.
fn tall<const N: usize>(folder: &Folder) -> [bool; N] {
    let page = image::open(folder.path("a.png")).unwrap().to_luma8();
    std::array::from_fn(|em| page[(20 * em as u32 + 10, 3)].0 == [0])
}

#[test]
fn a_symbol_font_takes_plain_letters() {
    assert_eq!(tall(&set("body { font-family: Symbols }", "A&#xf041;")), [true, true, false]);
}

#[test]
fn a_rule_of_the_font_sees_across_spaces() {
    let expected = [false, false, true, false, false, false, false, false, false];
    assert_eq!(tall(&set("body { font-family: Spaces }", "1 x 1 x x")), expected);
}

#[test]
fn local_takes_a_full_name() {
    let style = "@font-face { font-family: F; src: local('Spaces Book') } body { font-family: F }";
    assert_eq!(tall(&set(style, "1 x 1")), [false, false, true]);
}

#[test]
fn a_glyph_may_have_many_variations() {
    assert_eq!(tall(&set("body { font-family: Tuples }", "A<b style='font-weight: 900'>A")), [false, true]);
}

#[test]
fn a_letter_that_seac_builds_is_embedded_with_its_accent() {
    let folder = set("body { font-family: Accents }", "AÁ");
    assert_eq!(tall(&folder), [false, true]);
    let pdf = lopdf::Document::load(folder.path("a.pdf")).unwrap();
    let mut streams = pdf.objects.values().filter_map(|object| object.as_stream().ok());
    let is_font = |subtype: &Object| subtype.as_name().is_ok_and(|name| name == b"CIDFontType0C");
    let program =
        streams.find(|stream| stream.dict.get(b"Subtype").is_ok_and(is_font)).unwrap().get_plain_content().unwrap();
    let table = ttf_parser::cff::Table::parse(&program).unwrap();
    let top = |glyph| table.outline(ttf_parser::GlyphId(glyph), &mut NoPen).unwrap().y_max;
    assert_eq!([top(1), top(2)], [500, 1000]);
}

struct NoPen;

impl ttf_parser::OutlineBuilder for NoPen {
    fn move_to(&mut self, _: f32, _: f32) {}
    fn line_to(&mut self, _: f32, _: f32) {}
    fn quad_to(&mut self, _: f32, _: f32, _: f32, _: f32) {}
    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, _: f32, _: f32) {}
    fn close(&mut self) {}
}

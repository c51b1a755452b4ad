use std::path::Path;

use super::*;
use crate::font::tests::library;
use crate::geom::Px;
use crate::{Engine, Input, Limits, Options};

fn named(name: &str) -> Arc<Face> {
    library().named(name).unwrap()
}

fn specimen(name: &str) -> Specimen {
    Specimen::of(
        Typeface::find(Path::new(name), &Default::default(), &library(), &Limits::default()).unwrap().remove(0),
        None,
    )
}

fn fallback_rule(name: &str, other: &str) -> String {
    let mut specimen = specimen(name);
    specimen.add_fallback(Path::new(other), &library(), &Limits::default()).unwrap();
    specimen.fallback.unwrap().css
}

/// Liberation Serif with one 16-bit field of a table changed.
fn codes_with(table: &[u8; 4], offset: usize, value: i16) -> Vec<&'static str> {
    let face = named("Times");
    let record =
        face.tables().raw_face().table_records.into_iter().find(|record| record.tag.to_bytes() == *table).unwrap();
    let mut bytes = face.data().to_vec();
    bytes[record.offset as usize + offset..][..2].copy_from_slice(&value.to_be_bytes());
    let specimen = Specimen::of_face(Face::parse_file(&bytes.into()).unwrap().remove(0), None);
    specimen.findings.iter().map(|finding| finding.code).collect()
}

#[test]
fn faults_in_the_tables_are_findings() {
    let (hhea_descender, win_ascent) = (6, 74);
    assert!(codes_with(b"hhea", hhea_descender, 443).contains(&"wrong-sign"));
    assert!(codes_with(b"OS/2", win_ascent, 2600).contains(&"sets-disagree"));
    assert!(codes_with(b"OS/2", win_ascent, 1000).contains(&"ink-beyond-win"));
    assert!(!codes_with(b"OS/2", win_ascent, 1825).iter().any(|code| matches!(*code, "wrong-sign" | "sets-disagree")));
}

#[test]
fn a_fallback_with_the_overrides_gives_lines_of_the_same_height() {
    let css = fallback_rule("Courier", "Times");
    assert!(css.contains(r#"src: local("Times"), local("Liberation Serif")"#), "{css}");
    let page = format!(
        "<!DOCTYPE html><style>{css}</style><p style='font: 100px Courier'>a<p style='font: 100px Liberation Mono Fallback'>a"
    );
    let document = Engine::new(Options { system_fonts: false, ..Options::default() })
        .unwrap()
        .lay_out(&Input::html(page))
        .unwrap();
    let heights: Vec<_> = document.explain().map(|line| line.height()).collect();
    assert!((heights[0] - heights[1]).abs() < 0.05, "{heights:?}");
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_read_without_panic() {
    let face = named("Times");
    assert!(Face::parse_file(&face.data()[..100].into()).is_none());
    for length in (300..face.data().len()).step_by(49_999) {
        for face in Face::parse_file(&face.data()[..length].into()).unwrap_or_default() {
            assert_eq!(Specimen::of_face(face, None).units_per_em, 2048);
        }
    }
}

#[test]
fn a_fallback_has_the_weight_and_the_slant_of_its_font() {
    let css = fallback_rule("Liberation Serif Bold Italic", "Arial");
    assert!(css.contains(r#"src: local("Arial Bold Italic"), local("Arial-BoldItalicMT")"#), "{css}");
    assert!(css.contains("font-weight: 700") && css.contains("font-style: italic"), "{css}");
}

#[test]
fn platform_fonts_are_known_though_they_are_not_installed() {
    for family in ["Georgia", "Segoe UI", "Helvetica Neue", "Roboto"] {
        assert!(!specimen(family).installed && fallback_rule("Times", family).contains(&format!("local(\"{family}")));
    }
    // Verdana is wider than Arial, so it has to shrink.
    assert!(fallback_rule("Arial", "Verdana").contains("size-adjust: 8"));
}

#[test]
fn a_cap_height_and_a_gap_give_a_size_and_a_line_height() {
    let mut arial = specimen("Arial");
    arial.add_sizing(Px::new(14.09), Some(Px::whole(10))).unwrap();
    let css = arial.sizing.unwrap().css;
    // Its capitals are 1409 of 2048 units tall.
    assert!(css.contains("font-size: 20.48px") && css.contains("line-height: 24.09px"), "{css}");
}

#[test]
fn a_sample_has_the_marks_of_its_script() {
    use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
    let thai = Face::parse_file(&include_bytes!("../../fonts/NotoSansThai-Subset.ttf")[..].into()).unwrap().remove(0);
    let text = sample::sample_text(&thai);
    assert_eq!(text.chars().filter(|c| c.general_category() == GeneralCategory::NonspacingMark).count(), 2, "{text}");
    assert_eq!(sample::sample_text(&named("Times")), "ÅHxg");
    assert!(specimen("Times").features.contains("kern"));
}

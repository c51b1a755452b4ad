//! The default font, Liberation Mono at 16px, has an ascent of 14 and a descent of 5; at twice the size, 27 and 10.

use proptest::prelude::*;

use crate::engine::{Document, Engine};
use crate::fragment::Fragment;
use crate::options::EmacsRules::{self, Manual, Observed};
use crate::{Error, Input, Options};

/// 20 by 40 px.
const IMAGE: &str =
    r#"(image :type svg :data "<svg xmlns='http://www.w3.org/2000/svg' width='20' height='40'/>" :ascent 100)"#;

fn lay_out(rules: EmacsRules, buffer: &str) -> Result<Document, Error> {
    let engine = Engine::new(Options { emacs_rules: rules, system_fonts: false, ..Options::default() })?;
    engine.lay_out(&Input::from_text("test.eld", buffer.replace("IMAGE", IMAGE)))
}

/// The height of each row, and its baseline.
fn rows_by(rules: EmacsRules, text: &str, settings: &str) -> Vec<(i32, i32)> {
    let document = lay_out(rules, &format!("(:text {text} :faces ((big :height 2.0)) {settings})")).unwrap();
    let mut rows = Vec::new();
    for page in &document.pages {
        page.walk(|fragment, _| {
            if let Fragment::Line(line) = fragment {
                rows.push((line.rect.height.to_f64() as i32, line.baseline.to_f64() as i32));
            }
        });
    }
    rows
}

/// One row whose newline has these properties.
fn row(properties: &str, settings: &str) -> (i32, i32) {
    rows_by(Manual, &format!(r#"#("ab\n" 2 3 ({properties}))"#), settings)[0]
}

fn warnings(buffer: &str) -> String {
    lay_out(Manual, buffer).unwrap().diagnostics().iter().map(ToString::to_string).collect()
}

#[test]
fn an_ignored_key_of_a_space_is_a_warning() {
    assert!(warnings(r#"#("ab" 0 1 (display (space :relative-width 5)))"#).contains(":relative-width in a display"));
}

#[test]
fn the_contents_include_the_newline_but_a_continued_row_has_none() {
    assert_eq!(row("", ""), (19, 14));
    assert_eq!(rows_by(Manual, r#"#("abc\n" 3 4 (face big))"#, ":columns 2"), [(19, 14), (37, 27)]);
}

#[test]
fn a_column_of_a_proportional_font_is_its_mean_advance() {
    // At 16px that is 8px, and an H is 12px wide.
    let rows = |text| rows_by(Manual, text, r#":columns 6 :font (:family "Liberation Sans")"#).len();
    assert_eq!((rows(r#""HHHH""#), rows(r#""HHHHH""#)), (1, 2));
}

#[test]
fn under_word_wrap_a_word_moves_down_with_the_blanks_after_it() {
    let rows = |text| {
        let document = lay_out(Manual, &format!("(:text {text:?} :columns 5 :word-wrap t)")).unwrap();
        document.explain().map(|row| row.text().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(rows("a bc de\nf ghijkl"), ["a bc ", "de", "f ", "ghijk", "l"]);
    assert_eq!(rows("a bcd e"), ["a ", "bcd e"]);
}

#[test]
fn the_face_of_a_buffer_lies_under_its_text_but_not_in_the_frame() {
    assert_eq!(row("line-height 3.0", ":face big"), (57, 47));
}

#[test]
fn a_background_that_extends_fills_the_row() {
    let widths = |extend| {
        let buffer = format!(r#"(:text #("a\n" 1 2 (face (:background "red" :extend {extend}))) :columns 8)"#);
        let mut widths = Vec::new();
        lay_out(Manual, &buffer).unwrap().pages[0].walk(|fragment, _| match fragment {
            Fragment::Box(own) if own.style.has_background() => widths.push(own.rect.width.to_f64()),
            _ => {}
        });
        widths
    };
    assert_eq!([widths("nil"), widths("t")], [[10.0], [70.0]]);
}

#[test]
fn a_tab_is_split_unless_it_starts_its_row() {
    let rows = |text| rows_by(Manual, text, ":columns 5").len();
    assert_eq!((rows(r#""a\tbcd""#), rows(r#""\tbcd""#)), (3, 2));
    assert_eq!(rows(r#""\t\n""#), 2);
}

#[test]
fn a_height_spec_adds_space_above_and_never_shrinks_a_row() {
    assert_eq!(row("line-height 30", ""), (30, 25));
    assert_eq!(row("line-height 2.0", ""), (38, 33));
    assert_eq!(row("line-height (big . 2)", ""), (74, 69));
    assert_eq!(row("line-height (big)", ""), (37, 32));
    assert_eq!(row("line-height (t . 2) face big", ""), (74, 64));
    assert_eq!(rows_by(Manual, r#"#("ab\n" 0 1 (face big) 2 3 (line-height (nil . 2)))"#, ""), [(74, 64)]);
    assert_eq!(row("line-height 5", ""), (19, 14));
    assert_eq!(row("line-height 0.5 face big", ""), (37, 27));
}

#[test]
fn a_total_adds_space_below_and_overrides_spacing() {
    assert_eq!(row("line-height (30 40) line-spacing 50", ""), (40, 25));
    assert_eq!(row("line-height (30 20)", ""), (30, 25));
}

#[test]
fn t_leaves_the_visible_contents_alone_so_slices_tile() {
    assert_eq!(row("line-height t line-spacing 9 face big", ""), (19, 14));
    let slices = r#"#("*\n*\n" 0 1 (display ((slice 0 0 20 10) IMAGE)) 1 2 (line-height t)
                              2 3 (display ((slice 0 10 20 10) IMAGE)) 3 4 (line-height t))"#;
    assert_eq!(rows_by(Manual, slices, ":line-spacing 3"), [(10, 10), (10, 10)]);
    assert_eq!(rows_by(Observed, slices, ":line-spacing 3"), [(13, 10), (13, 10)]);
}

#[test]
fn the_buffer_overrides_the_frame_and_a_newline_only_enlarges() {
    assert_eq!(row("", ":frame-line-spacing 6"), (25, 14));
    assert_eq!(row("", ":frame-line-spacing 6 :line-spacing 0.25"), (23, 14));
    assert_eq!(row("", ":line-spacing (big . 1)"), (56, 14));
    assert_eq!(row("line-spacing 2", ":line-spacing 6"), (25, 14));
    assert_eq!(row("line-spacing 9 line-height 30", ":line-spacing 6"), (39, 25));
}

#[test]
fn overlays_beat_text_properties_by_priority() {
    assert_eq!(row("line-height 50", ":overlays ((3 4 line-height 30))").0, 30);
    assert_eq!(row("", ":overlays ((1 4 line-height 40 priority 1) (3 4 line-height 30))").0, 40);
}

#[test]
fn a_text_terminal_ignores_it_all() {
    assert_eq!(row("line-height (30 60) face big", ":terminal t :line-spacing 5"), (19, 14));
}

#[test]
fn emacs_overshoots_a_total_and_the_difference_is_a_warning() {
    let text = r#"#("ab\n" 2 3 (line-height (30 40)))"#;
    assert_eq!(rows_by(Observed, text, ""), [(51, 25)]);
    assert!(warnings(text).contains("1:27: warning[emacs-rules]"));
    assert_eq!(warnings(r#"#("ab\n" 2 3 (line-height 30))"#), "");
}

#[test]
fn a_value_that_is_no_spec_counts_as_one_line_with_a_warning() {
    assert_eq!(row("line-spacing wide", ""), (38, 14));
    assert!(warnings(r#"#("\n" 0 1 (line-spacing wide))"#).contains("wide is no height spec"));
}

#[test]
fn a_syntax_error_names_line_and_column() {
    let error = lay_out(Manual, "(:text \"a\"\n :columns (").err().unwrap();
    assert!(error.to_string().starts_with("test.eld:2:11: error[syntax]"), "{error}");
}

#[test]
fn a_small_file_cannot_stand_for_an_endless_text() {
    let overlays = format!("(1 1 before-string #1={:?}) {}", "x".repeat(2000), "(1 1 before-string #1#)".repeat(200));
    let mut options = Options::default();
    options.limits.set("variable-expansion=1000").unwrap();
    let input = Input::from_text("test.eld", format!(r#"(:text "a" :overlays ({overlays}))"#));
    assert_eq!(Engine::new(options).unwrap().lay_out(&input).err().unwrap().code(), "limit");
}

#[test]
fn rows_go_on_to_further_pages() {
    let text = format!("{:?}", "row\n".repeat(200));
    assert!(lay_out(Manual, &text).unwrap().page_count() > 2);
    assert_eq!(rows_by(Manual, &text, "").len(), 200);
}

fn value() -> impl Strategy<Value = String> {
    let atoms = "nil t big 0 -7 30 99999999999999999 1.5 -0.5 1e300 raise height slice space :width :align-to :height \
                 :inherit :margin :ascent center image IMAGE \"x\\n\\t\" [] #1=(a) . ?\\^";
    let atom = proptest::sample::select(atoms.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned);
    atom.prop_recursive(3, 12, 4, |inner| {
        proptest::collection::vec(inner, 0..5).prop_map(|items| format!("({})", items.join(" ")))
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn any_text_is_read_or_refused_at_a_place_in_it(text in r##"[()\[\]#"\\.?;'=<>&^sxNuC1-3 aé\n{+-]{0,24}"##) {
        if let Err((offset, _)) = super::reader::read(&text, 8) {
            prop_assert!(text.is_char_boundary(offset));
        }
    }

    #[test]
    fn any_property_value_gives_rows_or_a_syntax_error(values in proptest::array::uniform5(value()), columns in 1..9) {
        let [height, spacing, face, display, default] = values;
        let properties = format!("line-height {height} line-spacing {spacing} face {face} display {display}");
        let buffer = format!(r#"(:text #("a\tb\nc\n" 1 4 ({properties})) :columns {columns} :line-spacing {default} :faces ((big :inherit big)))"#);
        if let Err(error) = lay_out(Observed, &buffer) {
            prop_assert!(matches!(error.code(), "syntax" | "buffer"), "{error}");
        }
    }
}

//! Ruby, upright glyphs and spacing between scripts (CSS Ruby 1, CSS Writing Modes 4, CSS Text 4).
//!
//! Kana and Han are 20px each way.

use super::*;
use crate::text::GlyphOrientation;

/// Sets text in which Latin letters are as in the other tests.
#[track_caller]
fn japanese(style: &str, html: &str) -> Set {
    let engine = Engine::new(Options {
        system_fonts: false,
        font_dirs: vec![concat!(env!("CARGO_MANIFEST_DIR"), "/fonts").into()],
        ..Options::default()
    });
    let source = format!(
        "<!DOCTYPE html>{SHEET}<style>
        @font-face {{ font-family: Kana; src: local('Noto Sans CJK JP'); ascent-override: 80%; descent-override: 20%; line-gap-override: 0% }}
        @page {{ size: 240px 240px }}
        p {{ font-family: Test, Kana, 'Noto Sans Thai'; letter-spacing: 0; {style} }}
        </style><p lang=ja>{html}"
    );
    let set = Set(engine.unwrap().lay_out(&Input::html(source)).unwrap());
    assert_eq!(set.warnings(), [] as [&str; 0]);
    set
}

impl Set {
    fn x(&self, text: &str) -> f64 {
        self.at(text).0
    }

    /// Each run with the way that it stands and its length.
    fn runs(&self) -> Vec<(&str, GlyphOrientation, f64)> {
        let texts = self.texts().into_iter();
        texts.map(|(_, text, _)| (text.run.text(), text.run.orientation, text.advance.to_f64().round())).collect()
    }
}

const VERTICAL: &str = "writing-mode: vertical-rl;";

#[test]
fn han_stands_upright_and_latin_lies_on_its_side() {
    let [upright, along] = [GlyphOrientation::Upright, GlyphOrientation::Along];
    assert_eq!(
        japanese(VERTICAL, "日本ab語").runs(),
        [("日本", upright, 40.0), ("ab", along, 24.0), ("語", upright, 20.0)]
    );
    assert_eq!(
        japanese("writing-mode: vertical-rl; text-orientation: sideways", "日本").runs(),
        [("日本", along, 40.0)]
    );
    assert_eq!(japanese("writing-mode: sideways-rl", "日本").runs(), [("日本", along, 40.0)]);
}

#[test]
fn upright_letters_of_a_font_without_vertical_metrics_take_its_ascent_and_descent() {
    let set = japanese("writing-mode: vertical-rl; text-orientation: upright", "abc");
    assert_eq!(set.runs(), [("abc", GlyphOrientation::Upright, 60.0)]);
}

#[test]
fn combined_text_takes_one_em_and_is_squeezed_into_it() {
    let combined = |html: &str| japanese(VERTICAL, &format!("<span style='text-combine-upright: all'>{html}</span>"));
    assert_eq!(combined("1").runs(), [("1", GlyphOrientation::Combined(1000), 20.0)]);
    assert_eq!(combined("2024").runs(), [("2024", GlyphOrientation::Combined(416), 20.0)]);
    assert_eq!(japanese("text-combine-upright: all", "12").runs(), [("12", GlyphOrientation::Along, 24.0)]);
}

#[test]
fn only_short_numbers_are_combined_under_digits() {
    let set = japanese("writing-mode: vertical-rl; text-combine-upright: digits 2", "12日123");
    assert_eq!(set.runs().iter().map(|run| run.2).collect::<Vec<_>>(), [20.0, 20.0, 36.0]);
}

#[test]
fn one_blank_goes_where_two_marks_meet_in_either_direction() {
    for mode in ["", VERTICAL] {
        let set = japanese(&format!("{mode} font-kerning: none; font-family: 'Noto Serif CJK JP'"), "の、。の");
        assert_eq!(set.runs().iter().map(|run| run.2).sum::<f64>(), 70.0);
    }
}

#[test]
fn an_eighth_of_an_em_parts_han_from_latin_but_not_at_the_end_of_a_line() {
    let set = japanese("text-autospace: normal", "日ab本 cd");
    assert_eq!([set.x("ab"), set.x("本"), set.x(" cd")], [22.5, 49.0, 69.0]);
    assert_eq!(japanese("text-autospace: ideograph-numeric", "日ab").x("ab"), 20.0);
    assert_eq!(japanese("text-autospace: normal; width: 40px; text-align: right", "日本ab").x("日本"), 0.0);
}

#[test]
fn each_annotation_is_centred_on_its_own_base() {
    let set = japanese("", "<ruby><rb>日<rb>本<rt>に<rt>ほん</ruby>語");
    assert_eq!([set.x("に"), set.x("ほん"), set.x("語")], [5.0, 20.0, 40.0]);
}

#[test]
fn a_container_of_plain_text_spans_all_the_bases() {
    let set = japanese("", "<ruby><rb>日<rb>本<rtc>にっぽん</rtc></ruby>語");
    assert_eq!([set.x("にっぽん"), set.x("本"), set.x("語")], [0.0, 20.0, 40.0]);
}

#[test]
fn a_long_annotation_hangs_over_kana_but_not_over_han() {
    let end = |style: &str, side: &str| japanese(style, &format!("{side}<ruby>京<rt>きょうと</ruby>{side}a")).x("a");
    assert_eq!(end("", "日"), 80.0);
    assert_eq!(end("", "の"), 70.0);
    assert_eq!(end("ruby-overhang: none", "の"), 80.0);
}

#[test]
fn a_line_breaks_between_pairs_and_inside_one_that_is_longer_than_it() {
    let count = |html: &str| {
        japanese("width: 65px", html)
            .texts()
            .into_iter()
            .filter(|(_, text, origin)| text.style.font_size().to_f64() == 20.0 && origin.x.to_f64() < 1.0)
            .count()
    };
    assert_eq!(count("<ruby>日本<rt>にほん</rt>東京<rt>とうき</rt></ruby>"), 2);
    assert_eq!(count("<ruby>日本語の文字を組<rt>にほんごのもじをくみにほんごのも</rt></ruby>"), 3);
}

#[test]
fn ruby_is_on_the_right_of_a_vertical_line() {
    let set = japanese("writing-mode: vertical-rl; line-height: 40px", "<ruby>日<rt>に</ruby>");
    assert!(set.x("に") > set.x("日"));
}

#[test]
fn thai_is_justified_between_its_clusters() {
    let set = japanese("text-align-last: justify", "ภาษาไทย");
    assert_eq!(set.runs()[0].2, 240.0);
}

//! White space, line breaking, alignment and direction (CSS Text 3).

use super::*;

fn lines(style: &str, html: &str) -> Vec<String> {
    set_tall(&format!("<p lang=en style=\"width: 120px; {style}\">{html}")).lines()
}

#[test]
fn white_space_collapses_across_boxes_and_at_line_ends() {
    assert_eq!(lines("", "  a \n <b> b </b> c <br> d "), ["a b c", "d"]);
    assert_eq!(lines("white-space: pre-line", "a  b \n c"), ["a b", "c"]);
    assert_eq!(lines("white-space: pre", "a  bcdefghi j\n k"), ["a  bcdefghi j", " k"]);
}

#[test]
fn a_line_takes_the_words_that_fit_exactly() {
    assert_eq!(lines("", "abcd efghi jk"), ["abcd efghi", "jk"]);
    assert_eq!(lines("", "abcd <span style='padding-left: 1px'>efghi</span>"), ["abcd", "efghi"]);
    assert_eq!(lines("", "ab <span style='white-space: nowrap'>cdef ghi</span> j"), ["ab", "cdef ghi j"]);
    assert_eq!(lines("", "abcdefgh<wbr>ijk"), ["abcdefgh", "ijk"]);
}

#[test]
fn preserved_spaces_hang_or_wrap() {
    assert_eq!(lines("white-space: pre-wrap", "abcdefghi    j"), ["abcdefghi    ", "j"]);
    assert_eq!(lines("white-space: break-spaces", "abcdefghi    j"), ["abcdefghi ", "   j"]);
}

#[test]
fn a_long_word_breaks_only_when_asked() {
    assert_eq!(lines("", "a bcdefghijklm"), ["a", "bcdefghijklm"]);
    assert_eq!(lines("overflow-wrap: break-word", "a bcdefghijklm"), ["a", "bcdefghijk", "lm"]);
    assert_eq!(lines("word-break: break-all", "a bcdefghijklm"), ["a bcdefghi", "jklm"]);
}

#[test]
fn a_hyphen_takes_room() {
    assert_eq!(lines("", "ab cde&shy;fghi&shy;jk"), ["ab cde\u{ad}-", "fghi\u{ad}jk"]);
    assert_eq!(lines("hyphens: auto", "a hyphenation"), ["a hyphen-", "ation"]);
    assert_eq!(lines("hyphens: auto; hyphenate-limit-chars: 12", "a hyphenation"), ["a", "hyphenation"]);
}

#[test]
fn alignment_and_indent() {
    let x = |style: &str| set(&format!("<p style='{style}'>ab")).at("ab").0;
    assert_eq!([x("text-align: center"), x("text-align: end"), x("text-indent: 10%")], [108.0, 216.0, 24.0]);
    assert_eq!(x("direction: rtl; text-indent: 10px"), 206.0);
}

#[test]
fn justification_widens_the_spaces_of_all_lines_but_the_last() {
    let set = set("<p style='width: 120px; text-align: justify'>a b <b>cd</b> efghi <b>j</b>");
    assert_eq!((set.at("cd").0, set.at("j").0), (96.0, 72.0));
}

#[test]
fn a_tab_goes_to_the_next_stop() {
    assert_eq!(set("<p style='white-space: pre; tab-size: 4'>a\tb").at("b").0, 48.0);
}

#[test]
fn right_to_left_text_is_reordered_on_each_line() {
    let set = set("<p dir=rtl>אב <span id=a style='padding-left: 6px'>12</span> גד");
    assert_eq!((set.at("אב").0, set.rect("a")[0], set.at(" גד").0), (204.0, 174.0, 138.0));
}

#[test]
fn case_is_transformed_across_boxes() {
    assert_eq!(lines("text-transform: capitalize", "it's a<b>b</b> c"), ["It's Ab C"]);
    assert_eq!(lines("text-transform: uppercase", "maß"), ["MASS"]);
}

#[test]
fn an_ellipsis_replaces_what_is_clipped() {
    assert_eq!(
        lines("white-space: nowrap; overflow: hidden; text-overflow: ellipsis", "abcdefghijklm"),
        ["abcdefghi…"]
    );
}

#[test]
fn balanced_lines_are_as_even_as_they_can_be() {
    assert_eq!(lines("text-wrap: balance", "aa bb cc dd"), ["aa bb", "cc dd"]);
}

#[test]
fn optimal_fit_looks_past_the_current_line() {
    assert_eq!(lines("", "aaaaaa bbb cccc ddddddddd eeee"), ["aaaaaa bbb", "cccc", "ddddddddd", "eeee"]);
    assert_eq!(
        lines("text-wrap: pretty", "aaaaaa bbb cccc ddddddddd eeee"),
        ["aaaaaa", "bbb cccc", "ddddddddd", "eeee"]
    );
}

#[test]
fn punctuation_hangs_outside_the_line() {
    assert_eq!(set("<p style='margin-left: 20px; hanging-punctuation: first'>“a").at("“").0, 8.0);
    assert_eq!(lines("hanging-punctuation: allow-end", "abcd efghi, j"), ["abcd efghi,", "j"]);
}

#[test]
fn cloned_edges_stand_on_every_line() {
    let set =
        set("<p style='width: 120px'><span id=a style='padding: 0 6px; box-decoration-break: clone'>abcd efghi</span>");
    assert_eq!(set.fragments("a"), [(1, [0.0, 0.0, 60.0, 20.0]), (1, [0.0, 20.0, 72.0, 20.0])]);
}

#[test]
fn a_missing_glyph_is_one_warning() {
    assert_eq!(set_with_warnings("𓀀 <p>𓀀").warnings(), ["missing-glyph"]);
    assert_eq!(set_source("<!DOCTYPE html>\n <p>𓀀").0.diagnostics()[0].position(), (2, 2));
}

#[test]
fn a_preformatted_line_is_wrapped_rather_than_lost_off_the_paper() {
    let set = set_with_warnings("<p style='white-space: pre'>abcdefghijklmno pqrstuvw\nx");
    assert_eq!(set.lines(), ["abcdefghijklmno ", "pqrstuvw", "x"]);
    assert_eq!(set.warnings(), ["overflow"]);
}

#[test]
fn a_line_clamp_ends_its_last_line_in_an_ellipsis() {
    let clamped = |text| set(&format!("<div style='width: 48px; line-clamp: 2'>{text}</div>")).lines();
    assert_eq!(clamped("ab cd ef"), ["ab", "cd…"]);
    assert_eq!(clamped("<p>ab<p>cdef gh<p>ij"), ["ab", "cde…"]);
    assert_eq!(clamped("ab cd"), ["ab", "cd"]);
}

#[test]
fn closed_details_show_only_their_summary() {
    assert_eq!(set("<details><summary style='display: block'>a</summary>b</details>").pages(), ["a"]);
}

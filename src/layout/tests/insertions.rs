//! Page floats (CSS Page Floats 3), footnotes (CSS GCPM 3 §2) and sidenotes.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;

const STYLE: &str = "<style>html { orphans: 1; widows: 1 } figure { margin: 0 } i { float: footnote; font: inherit }
    ::footnote-call { all: unset; content: counter(footnote) } ::footnote-marker { content: none }
    .t { float: top } .b { float: bottom } .two { columns: 2; column-gap: 0 } .fill { column-fill: auto }
    aside { float: sidenote }</style>";

#[track_caller]
fn inserted(html: &str) -> Set {
    set(&format!("{STYLE}{html}"))
}

#[test]
fn floats_go_to_the_ends_of_their_page_and_notes_below_them() {
    let set = inserted("<p id=p>a<i id=n>n</i></p><figure class=b id=b>b</figure><figure class=t id=t>t</figure>");
    assert_eq!(["t", "p", "b", "n"].map(|id| set.rect(id)[1]), [0.0, 20.0, 60.0, 80.0]);
    assert_eq!(set.rect("t")[2], 240.0);
}

#[test]
fn a_float_that_would_push_its_anchor_off_waits_and_so_do_those_after_it() {
    let floats =
        "<figure class=t id=a style='height: 60px'></figure><figure class=b id=b style='height: 10px'></figure>";
    let set = inserted(&format!("<p>{}</p>{floats}<p id=p>{}", numbered(1..=3), numbered(4..=6)));
    assert_eq!(set.pages(), ["1 2 3 4 5", "6"]);
    assert_eq!(set.fragments("a"), [(2, [0.0, 0.0, 240.0, 60.0])]);
    assert_eq!(set.fragments("b"), [(2, [0.0, 90.0, 240.0, 10.0])]);
    assert_eq!(set.at("6").1, 76.0);
}

#[test]
fn a_long_backlog_is_set_whole_and_in_order() {
    let numbers: Vec<String> = (1..=300).map(|number| number.to_string()).collect();
    let style = "<style>@page { @leftnote { width: 60px } } ::footnote-call { content: none }</style>";
    for float in ["top", "footnote", "sidenote"] {
        let boxes: String =
            numbers.iter().map(|number| format!("<span style='float: {float}'>{number}</span>")).collect();
        let text = inserted(&format!("{style}a{boxes}")).pages().join(" ");
        assert_eq!(text.split_whitespace().filter(|word| *word != "a").collect::<Vec<_>>(), numbers, "{float}");
    }
}

#[test]
fn a_float_taller_than_a_page_goes_on() {
    assert_eq!(inserted(&format!("a<figure class=t>{}</figure>", numbered(1..=7))).pages(), ["a", "1 2 3 4 5", "6 7"]);
}

#[test]
fn floats_that_wait_are_set_before_a_forced_break() {
    let html = format!("<p>{}</p><figure class=t>f<br>g</figure><p style='break-before: right'>a", numbered(1..=4));
    assert_eq!(inserted(&html).pages(), ["1 2 3 4", "f g", "a"]);
}

#[test]
fn columns_deep_within_others_leave_their_floats_and_notes_to_those() {
    let level = "<div class=two style='width: 240px'>a<i style='float-reference: column'>n</i><figure class=t style='column-span: all'>f</figure>";
    let text = set_with_warnings(&format!("{STYLE}{}", level.repeat(12))).pages().concat();
    assert_eq!(['a', 'n', 'f'].map(|letter| text.matches(letter).count()), [12; 3]);
}

#[test]
fn a_snapping_float_takes_the_nearer_end() {
    let figure = "<figure id=f style='-prince-float: snap page'>f</figure>";
    assert_eq!(inserted(&format!("<p>a</p>{figure}")).rect("f")[1], 0.0);
    assert_eq!(inserted(&format!("<p>{}</p>{figure}", numbered(1..=3))).rect("f")[1], 80.0);
}

#[test]
fn a_float_in_columns_takes_its_column_or_all_of_them_or_the_page() {
    let with = |style: &str| {
        let figure = format!("<figure id=f class=t style='{style}'>f</figure>");
        inserted(&format!("<p>title</p><div class='two fill'><p>{}</p>{figure}</div>", numbered(1..=5))).rect("f")
    };
    assert_eq!(with(""), [120.0, 20.0, 120.0, 20.0]);
    assert_eq!(with("column-span: all"), [0.0, 20.0, 240.0, 20.0]);
    assert_eq!(with("column-span: 2"), [0.0, 20.0, 240.0, 20.0]);
    assert_eq!(with("float-reference: page"), [0.0, 0.0, 240.0, 20.0]);
}

#[test]
fn columns_are_balanced_with_their_floats_and_notes() {
    let set = inserted(
        "<div class=two id=c>a<i id=n style='float-reference: column'>n</i><br>b<br>c<figure class=t id=f>f</figure><br>d</div>",
    );
    assert_eq!(
        (set.rect("c")[3], set.rect("n"), set.rect("f")),
        (60.0, [0.0, 40.0, 120.0, 20.0], [120.0, 0.0, 120.0, 20.0])
    );
}

#[test]
fn a_float_that_outlasts_the_text_of_its_columns_gets_a_page() {
    let set = inserted(&format!(
        "<div class=two>{}<figure class=t id=f style='height: 90px'></figure></div>",
        numbered(1..=9)
    ));
    assert_eq!(set.fragments("f"), [(2, [0.0, 0.0, 120.0, 90.0])]);
}

#[test]
fn inside_and_outside_follow_the_side_of_the_page() {
    let float = |id| format!("<b id={id} style='float: outside; width: 40px; margin-outside: 10px'>x</b>");
    let set = inserted(&format!("<p>{}a<p style='break-before: page'>{}b", float("r"), float("l")));
    assert_eq!((set.rect("r")[0], set.rect("l")[0], set.at("b").0), (190.0, 10.0, 50.0));
    let set = inserted("<style>@page { margin-inside: 30px }</style>a<p style='break-before: page'>b");
    assert_eq!((set.at("a").0, set.at("b").0), (30.0, 0.0));
}

#[test]
fn inside_and_outside_margins_apply_to_inline_boxes() {
    let span = "<span style='margin-inside: 30px'>";
    let set = inserted(&format!("<p>{span}a</span>b<p style='break-before: page'>{span}c</span>d"));
    assert_eq!(["a", "b", "c", "d"].map(|text| set.at(text).0), [30.0, 42.0, 0.0, 42.0]);
}

#[test]
fn notes_come_from_generated_content_positioned_boxes_other_notes_and_floats() {
    assert_eq!(
        inserted("<style>a::after { content: attr(href); float: footnote }</style><a href=u>a</a>").pages(),
        ["a 1 u"]
    );
    assert_eq!(inserted("a<p style='position: absolute; top: 20px'>b<i>n</i>").pages(), ["a b 1 n"]);
    assert_eq!(inserted("a<i>m<i>n</i></i><i>o</i>").pages(), ["a 1 3 m 2 n o"]);
    let late = format!("<p>{}</p><figure class=t>f<i>n</i></figure>", numbered(1..=5));
    assert_eq!(inserted(&late).pages(), ["1 2 3 4 5", "f 1 n"]);
    assert_eq!(inserted("<style>::footnote-call { content: none }</style>a<i>n</i>").pages(), ["a n"]);
}

#[test]
fn an_ellipsis_keeps_the_notes_and_positioned_boxes_after_it() {
    let cut = "<p style='width: 48px; white-space: nowrap; overflow: hidden; text-overflow: ellipsis'>abcdefgh";
    assert_eq!(inserted(&format!("{cut}<i id=n>n</i>")).rect("n")[1], 80.0);
    assert_eq!(inserted(&format!("{cut}<span id=s style='position: absolute'>s</span>")).rect("s")[0], 96.0);
}

#[test]
fn a_note_that_is_hidden_with_its_call_gets_a_warning() {
    let html = format!("{STYLE}<p style='line-clamp: 1'>a<br>b<i>n</i>");
    assert_eq!(set_with_warnings(&html).warnings(), ["overflow"]);
}

#[test]
fn a_note_stays_out_of_running_heads() {
    let head = "<style>@page { margin-top: 20px; @top-left { content: string(t) element(e) } } p { string-set: t content() }</style>";
    assert_eq!(inserted(&format!("{head}<p>a<i>n</i>")).pages(), ["a 1 n a"]);
    let running = format!("{head}<div style='position: running(e)'>h<i>n</i></div>{}", numbered(3..=6));
    assert_eq!(inserted(&running).pages(), ["3 4 5 n h 1", "6 h 1"]);
}

#[test]
fn a_reference_to_a_later_note_has_its_number_on_its_page() {
    let style =
        "<style>@page { counter-reset: footnote } a::after { content: target-counter(attr(href), footnote) }</style>";
    let set = inserted(&format!("{style}<a href=#n></a> a<i>m</i><p style='break-before: page'>b<i id=n>n</i>"));
    assert_eq!(set.pages(), ["1 a 1 m", "b 1 n"]);
}

#[test]
fn a_long_note_starts_below_its_call_and_goes_on() {
    assert_eq!(inserted(&format!("a<br>b<i>{}</i><br>c", numbered(2..=6))).pages(), ["a b 1 2 3 4", "c 5 6"]);
}

#[test]
fn the_footnote_area_balances_its_columns() {
    let set =
        inserted("<style>@page { @footnote { columns: 2; column-gap: 0 } }</style>a<i>m</i><i>n</i><i id=o>o</i>");
    assert_eq!(set.rect("o"), [120.0, 60.0, 120.0, 20.0]);
}

#[test]
fn sidenotes_stack_in_the_outer_margin_beside_their_lines() {
    let page = "<style>@page { margin: 0 80px; @sidenote { padding: 0 10px } }</style>";
    let notes =
        "a<br>b<aside id=m>m<br>m</aside><aside id=n>n</aside><p style='break-before: page'>c<aside id=o>o</aside>";
    let set = inserted(&format!("{page}{notes}"));
    assert_eq!((set.rect("m"), set.rect("n")[1], set.rect("o")[0]), ([170.0, 20.0, 60.0, 40.0], 60.0, 10.0));
}

#[test]
fn sidenotes_move_up_from_the_end_of_the_page_and_wait_when_it_is_full() {
    let page = "<style>@page { @leftnote { width: 60px } }</style>";
    let set =
        inserted(&format!("{page}{}<aside id=m>m<br>m<br>m</aside><aside id=n>n<br>n<br>n</aside>", numbered(1..=5)));
    assert_eq!((set.at("1").0, set.rect("m")), (60.0, [0.0, 40.0, 60.0, 60.0]));
    assert_eq!(set.fragments("n"), [(2, [0.0, 0.0, 60.0, 60.0])]);
    assert_eq!(set_with_warnings("a<p style='float: sidenote'>b").warnings()[0], "overflow");
}

/// Each kind has a letter, and is in order among its own kind.
const INSERTED: &[(char, &str)] = &[
    ('n', "float: footnote"),
    ('n', "float: footnote; footnote-policy: line"),
    ('c', "float: footnote; float-reference: column"),
    ('t', "float: top; float-reference: page; margin-bottom: 7px"),
    ('b', "float: bottom; float-reference: page"),
    ('u', "float: top; padding: 3px"),
    ('v', "float: bottom; break-inside: avoid"),
    ('w', "float: top; column-span: all"),
    ('s', "float: sidenote"),
];

const AROUND: &[&str] = &[
    "",
    "",
    "columns: 2",
    "columns: 2; column-fill: auto",
    "columns: 3; orphans: 2; widows: 2",
    "break-before: page",
    "break-inside: avoid",
    "display: table",
    "display: flex; flex-direction: column",
    "line-snap: baseline; padding-top: 3px",
];

/// For each section its style and paragraphs; for each of those its lines, and perhaps a box with its lines.
type Sections = Vec<(&'static str, Vec<(usize, Option<((char, &'static str), usize)>)>)>;

fn sections() -> impl Strategy<Value = Sections> {
    let lines = prop_oneof![4 => 1..4usize, 1 => 4..20usize];
    let paragraph = (1..6usize, prop::option::weighted(0.7, (select(INSERTED), lines)));
    prop::collection::vec((select(AROUND), prop::collection::vec(paragraph, 1..8)), 1..4)
}

/// Every line holds one word: the letter of its kind, the number of its section, and a number that counts up.
fn document(sections: &Sections) -> (String, usize) {
    let (mut html, mut count) = (String::new(), 0);
    for (section, (style, paragraphs)) in sections.iter().enumerate() {
        let mut words = |letter: char, lines: usize| {
            count += lines;
            (count - lines..count).map(|number| format!("{letter}{section}{number}")).collect::<Vec<_>>().join("<br>")
        };
        html += &format!("<div style='{style}'>");
        for (lines, inserted) in paragraphs {
            html += &format!("<p>{}", words('p', *lines));
            html.extend(
                inserted
                    .map(|((letter, style), lines)| format!("<span style='{style}'>{}</span>", words(letter, lines))),
            );
        }
        html += "</div>";
    }
    (html, count)
}

proptest! {
    #![proptest_config(super::properties::config())]

    #[test]
    fn insertions_are_placed_once_and_in_order_and_cover_no_text(sections in sections(), height in 70..300u32) {
        let (html, count) = document(&sections);
        let page = format!("@page {{ size: 600px {height}px; margin: 0 100px }} ::footnote-call, ::footnote-marker {{ content: none }}");
        let set = set_with_warnings(&format!("<style>{page}</style>{html}"));
        let words: Vec<_> = set.texts().into_iter().map(|(page, text, at)| {
            let number: usize = text.run.text()[2..].parse().unwrap();
            (&text.run.text()[..2], number, page, text.content_area().translate(at))
        }).collect();
        let mut numbers: Vec<_> = words.iter().map(|word| word.1).collect();
        numbers.sort_unstable();
        prop_assert_eq!(numbers, (0..count).collect::<Vec<_>>(), "{}", html);
        for &(kind, number, page, rect) in &words {
            prop_assert!(rect.y.to_f64() > -0.1 && rect.bottom().to_f64() < f64::from(height) + 0.1, "{number} is off the page: {html}");
            for &(other_kind, other_number, other_page, other) in words.iter().filter(|other| other.1 > number) {
                let common = rect.intersection(other);
                let covers = common.width.min(common.height).to_f64() > 0.1;
                prop_assert!(page != other_page || !covers, "{number} covers {other_number}: {html}");
                let is_before = (page, rect.x, rect.y) < (other_page, other.x, other.y) || (page == other_page && rect.y < other.y);
                prop_assert!(kind != other_kind || is_before, "{number} follows {other_number}: {html}");
                // Nothing comes on a page before that of its anchor.
                prop_assert!(!kind.starts_with('p') || other_number > number + 1 || page <= other_page, "{other_number} is early: {html}");
            }
        }
    }
}

//! Page boxes, margin boxes, references and footnotes (CSS Paged Media 3, CSS GCPM 3).

use super::*;

/// Pages with the usual area and a bottom margin of 20px.
fn with_margin(page: &str, html: &str) -> Set {
    set(&format!(
        "<style>@page {{ size: 240px 120px; margin-bottom: 20px; font: 20px/20px Test; {page} }} h1 {{ all: unset; display: block; break-before: page }}</style>{html}"
    ))
}

#[test]
fn margin_boxes_count_pages() {
    let set = with_margin("@bottom-right { content: counter(page) '/' counter(pages) }", "<h1>a</h1><h1>b</h1>");
    assert_eq!((set.pages(), set.at("1")), (vec!["a 1 / 2".to_string(), "b 2 / 2".into()], (204.0, 116.0)));
}

#[test]
fn a_long_document_knows_its_page_count_too() {
    assert_eq!(with_margin("@bottom-left { content: counter(pages) }", &"<h1>a</h1>".repeat(70)).pages(), ["a 70"; 70]);
}

#[test]
fn the_middle_box_is_centred_whatever_stands_beside_it() {
    assert_eq!(with_margin("@bottom-left { content: 'abcde' } @bottom-center { content: 'x' }", "").at("x").0, 114.0);
}

#[test]
fn a_change_of_page_name_breaks_the_page() {
    let set = set("<style>@page wide { size: 400px 100px }</style><p>a<p style='page: wide'>b<p>c");
    assert_eq!(set.0.pages.iter().map(|page| page.size.width.to_f64()).collect::<Vec<_>>(), [240.0, 400.0, 240.0]);
}

#[test]
fn a_named_string_has_the_first_value_of_its_page() {
    let shown = |which: &str| {
        with_margin(
            &format!("@bottom-left {{ content: string(t, {which}) }}"),
            "<style>i { string-set: t content() }</style><h1><i>a</i> <i>b</i></h1><h1>- <i>c</i></h1><h1>-</h1>",
        )
        .pages()
    };
    assert_eq!(shown("first"), ["a b a", "- c c", "- c"]);
    assert_eq!(shown("start"), ["a b a", "- c b", "- c"]);
    assert_eq!(shown("last"), ["a b b", "- c c", "- c"]);
    assert_eq!(shown("first-except"), ["a b", "- c", "- c"]);
}

#[test]
fn a_repeated_header_and_footer_show_what_the_rows_above_them_have_set() {
    let rows: String = (1..=5).map(|sum| format!("<tr title={sum}><td>r")).collect();
    let table = format!("<table><thead><tr><td>h<tfoot><tr><td>f<tbody>{rows}</table>");
    let style = "table { border-spacing: 0 } td { padding: 0 } tbody tr { string-set: sum attr(title) }
        :is(thead, tfoot) td::after { content: string(sum) }";
    // A page holds five lines. The second table knows nothing of the first one's rows.
    let set = set(&format!("<style>{style}</style>{table}<div style='break-before: page'>{table}</div>"));
    let pages: Vec<_> = set.pages().iter().map(|page| page.replace(' ', "")).collect();
    assert_eq!(pages, ["hrrrf3", "h3rrf5", "hrrrf3", "h3rrf5"]);
}

#[test]
fn a_running_element_leaves_the_flow_for_the_margin() {
    let html =
        "<style>p::after { content: counter(page) }</style><p style='position: running(r)'>R</p><h1>a</h1><h1>b</h1>";
    assert_eq!(with_margin("@bottom-left { content: element(r) }", html).pages(), ["a R 1", "b R 2"]);
}

#[test]
fn a_reference_finds_a_later_page_behind_a_leader() {
    let style =
        "<style>a::after { content: target-text(attr(href)) leader('.') target-counter(attr(href), page) }</style>";
    let set = with_margin("", &format!("{style}<a href='#b'></a><h1>a</h1><h1 id=b>bc</h1>"));
    assert_eq!((set.lines()[0].as_str(), set.at("3").0), ("bc.................3", 228.0));
}

#[test]
fn a_footnote_takes_its_room_from_the_page_of_its_call() {
    let style = "<style>@page { @footnote { margin: 0; padding: 0; border: 0 } } p { widows: 1 } i { float: footnote; font: inherit } ::footnote-call { all: unset; content: '*' } ::footnote-marker { all: unset; content: '*' }</style>";
    assert_eq!(set(&format!("{style}<p>a<i>n</i><br>{}", numbered(2..=5))).pages(), ["a * 2 3 4 * n", "5"]);
    assert_eq!(set(&format!("{style}<p>{}<i>n</i>", numbered(1..=5))).pages(), ["1 2 3 4", "5 * * n"]);
}

#[test]
fn a_page_with_no_room_is_refused() {
    let refused = ENGINE.lay_out(&Input::html("<style>@page { size: 30px; margin: 20px }</style>a")).err();
    assert_eq!(refused.unwrap().code(), "page");
}

#[test]
fn a_note_that_goes_on_keeps_the_notes_that_it_calls() {
    let html = format!("<i style='float: footnote'><b style='float: footnote'>inner</b><br>{}</i>", numbered(1..=9));
    assert!(set(&html).pages().concat().ends_with("inner"));
}

#[test]
fn nth_of_counts_the_pages_of_each_page_group() {
    let sheet = "<style>@page :nth(1 of c) { @top-left { content: 'F' } } div { page: c; break-before: page }</style>";
    assert_eq!(
        set_with_warnings(&format!("{sheet}a<div>{}</div><div>b</div>", numbered(1..=7))).pages(),
        ["a", "1 2 3 4 5 F", "6 7", "b F"]
    );
}

#[test]
fn an_element_that_is_not_displayed_sets_its_string() {
    let sheet = "<style>@page { @top-left { content: string(t) string(u) } } title { string-set: t content() }
        i { display: none; string-set: u content() }</style>";
    assert_eq!(set_with_warnings(&format!("<title>T</title>{sheet}<i>U</i>a")).pages(), ["a T U"]);
}

#[test]
fn the_names_of_prince_and_weasyprint_are_understood() {
    let sheet = "<style>@page { @top { content: flow(h) } @bottom { content: string(t) } }
        header { prince-flow: static(h) } p { -weasy-string-set: t content() }</style>";
    assert_eq!(
        set(&format!("{sheet}<style>@page {{ margin: 20px }}</style><header>H</header><p>a")).pages(),
        ["a H a"]
    );
}

#[test]
fn inline_footnotes_share_a_line() {
    let set = set(
        "<style>i { float: footnote; footnote-display: inline } ::footnote-marker { content: none }</style>a<i>one</i><i>two</i>",
    );
    assert_eq!((set.at("one"), set.at("two")), ((0.0, 96.0), (56.0, 96.0)));
}

#[test]
fn a_line_break_can_force_a_page_break() {
    assert_eq!(set("a<br clear=all style='page-break-before: always'>b").pages(), ["a", "b"]);
}

#[test]
fn what_would_have_to_be_scrolled_to_is_wrapped_or_reported() {
    let set = set_with_warnings("<pre style='font: inherit; width: 60px; overflow: auto'>abc defg</pre>");
    assert_eq!((set.lines().len(), set.warnings()), (2, vec!["overflow".to_owned()]));
    assert_eq!(set_with_warnings("<p style='height: 20px; overflow: auto'>a<br>b").warnings(), ["overflow"]);
    let app = format!("<style>html, body {{ height: 100%; overflow-x: hidden }}</style>{}", numbered(1..=7));
    assert_eq!(super::set(&app).pages(), ["1 2 3 4 5", "6 7"]);
}

#[test]
fn a_margin_box_changes_counters_for_itself_alone() {
    let boxes = "@top-left { counter-increment: page 2; content: counter(page) } @top-center { content: counter(page) }
        @top-right { counter-reset: c 7; content: counter(c) }";
    assert_eq!(set(&format!("<style>@page {{ margin-top: 20px; {boxes} }}</style>a")).pages(), ["a 3 1 7"]);
}

#[test]
fn a_running_element_stands_where_its_margin_box_aligns_it() {
    let with = |margin: &str, html: &str| {
        set(&format!(
            "<style>@page {{ margin-top: 20px; @{margin} {{ content: element(r) }} }} #r {{ position: running(r) }}</style>{html}a"
        ))
    };
    assert_eq!(with("top-right", "<img id=r>").rect("r")[0], 200.0);
    assert_eq!(with("top-center", "<div id=r>hh</div>").at("hh").0, 108.0);
    assert_eq!(with("top-center", "<div id=r style='text-align: right'>hh</div>").at("hh").0, 216.0);
}

#[test]
fn the_last_line_of_a_page_or_a_block_can_refuse_a_hyphen() {
    let lines = |limit: &str, before: u32| {
        let style = format!("width: 96px; orphans: 1; widows: 1; hyphenate-limit-last: {limit}");
        set(&format!("<p>{}<p style='{style}'>ab cd&shy;efgh", numbered(1..=before))).lines()[before as usize]
            .trim()
            .to_owned()
    };
    assert!(lines("none", 4).contains("cd") && lines("page", 1).contains("cd"));
    assert_eq!([lines("page", 4), lines("spread", 4), lines("always", 1)], ["ab"; 3]);
    assert!(lines("spread", 9).contains("cd"));
}

#[test]
fn pages_are_labelled_by_their_counter_and_its_style() {
    use crate::fragment::{Numbering, PageLabel};
    let style = "<style>@page { margin-top: 20px } @page f:first { @top-left { content: counter(page, lower-roman) } }
        p { break-before: page } .f { page: f }</style>";
    let set = set(&format!(
        "{style}<p class=f>a<p class=f>b<p style='counter-reset: page 1'>c<p style='counter-reset: page 4'>d"
    ));
    let label = |number, numbering| Some(PageLabel { number, numbering });
    let labels: Vec<_> = set.0.pages.iter().map(|page| page.label.clone()).collect();
    assert_eq!(
        labels,
        [label(1, Numbering::LowerRoman), label(2, Numbering::LowerRoman), label(1, Numbering::Decimal), None]
    );
    let file = set.0.export(crate::Format::Pdf, &Default::default()).unwrap().remove(0);
    let pdf = lopdf::Document::load_mem(&file).unwrap();
    let ranges = pdf.catalog().unwrap().get(b"PageLabels").unwrap().as_dict().unwrap().get(b"Nums").unwrap();
    assert_eq!(
        ranges.as_array().unwrap().iter().filter_map(|start| start.as_i64().ok()).collect::<Vec<_>>(),
        [0, 2, 3]
    );
}

#[test]
fn a_bookmark_shows_the_number_of_its_page() {
    let style = "<style>h1 { font: inherit; break-before: page; bookmark-label: counter(page, upper-roman) '/' counter(pages) }</style>";
    let set = set(&format!("{style}a<h1>b</h1><p style='break-before: page'>c"));
    let context = set.0.prepared.context();
    let mut sheet = crate::display::Sheet::default();
    crate::paint::NavigationTracker::new(context).add(&set.0.pages[1], &mut sheet);
    assert_eq!(sheet.bookmarks[0].label, "II/3");
}

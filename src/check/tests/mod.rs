mod causes;
mod edits;

use proptest::prelude::*;

use super::compare::Comparison;
use super::snapshot::Snapshot;
use super::*;
use crate::engine::Engine;
use crate::input::Input;
use crate::options::Options;
use crate::stack::with_deep_stack;
use crate::style::Selection;

const STYLE: &str = "@page { size: 400px 300px; margin: 20px; @bottom-center { content: counter(page) } }\nbody { margin: 0; font: 14px/16px serif }\n";

fn input(body: &str) -> Input {
    Input::from_text("a.html", format!("<!DOCTYPE html><style>{STYLE}</style>{body}"))
}

fn version(body: &str, rules: &CheckRules) -> Version {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    with_deep_stack(&engine.options().limits, || Version::of_document(&engine, &input(body), rules, false)).unwrap()
}

fn snapshot(body: &str) -> String {
    version(body, &CheckRules::default()).text("a.html".as_ref())
}

/// The old version goes through its text, as it does in `check`.
fn compare_under(old: &str, new: &str, rules: &CheckRules) -> Comparison {
    Version::of_snapshot(&snapshot(old), "a.snap").unwrap().compare(&mut version(new, rules), rules).unwrap()
}

fn causes(old: &str, new: &str) -> Vec<String> {
    compare_under(old, new, &CheckRules::default()).causes.iter().map(|cause| cause.what.clone()).collect()
}

fn paragraphs(count: usize) -> String {
    (0..count)
        .map(|n| {
            format!("<p>Paragraph {n} has enough words in it to need a second line on so narrow a page as this.</p>")
        })
        .collect()
}

#[test]
fn a_changed_rule_is_named_with_its_place_and_its_effects() {
    let page = |height| {
        format!(
            "<style>p {{ margin: 0 }}\n.note {{ line-height: {height}px }}</style><p class=note>a<br><em>b</em></p>{}",
            paragraphs(7)
        )
    };
    let comparison = compare_under(&page(16), &page(20), &CheckRules::default());
    assert_eq!(
        comparison.causes.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["`p.note`: line-height 20px, was 16px (a.html:4)"]
    );
    assert_eq!(comparison.effects, ["16 lines moved down", "2 pages, was 1"]);
}

#[test]
fn what_follows_from_a_change_is_no_cause() {
    let (rest, striped) =
        (paragraphs(30), "<style>tr:nth-child(odd) { background: #eee } td { border: 1px solid }</style>");
    let rows = |range: std::ops::Range<usize>| range.map(|n| format!("<tr><td>Item {n}<td>1")).collect::<String>();
    let table = |middle: &str| {
        format!("{striped}<table><thead><tr><th>Head<th>n</thead>{}{middle}{}</table>", rows(0..3), rows(3..30))
    };
    let cases = [
        (
            format!("<p>one two</p>{rest}"),
            format!("<p>one two</p><p class=new>Three</p>{rest}"),
            "`p.new`: inserted \"Three\"",
        ),
        (format!("<h1>Title</h1><p>a</p>{rest}"), rest.clone(), "`h1`: removed \"Title\", with 1 more after it"),
        (
            rest.clone(),
            rest.replacen("has", "has very, very, very, very, very, very, very many", 1),
            "`p`: \"very, very, very, very, very, very, very many\" inserted after \"has\"",
        ),
        ("<ol><li>a<li>c</ol>".into(), "<ol><li>a<li>b<li>c</ol>".into(), "`li`: inserted \"b\""),
        (table(""), table("<tr><td>New<td>1"), "`tr`: inserted \"New 1\""),
        (
            "<div><p>a <b>b</b><h2>c</h2>".into(),
            "<div style='font-size: 20px'><p>a <b>b</b><h2>c</h2>".into(),
            "`div`: font-size 20px, was 14px",
        ),
        (
            "<div style='color: red'><p style='border: solid'>a".into(),
            "<div><p style='border: solid'>a".into(),
            "`div`: color #000000, was #ff0000",
        ),
        ("<p>a".into(), "<p style='padding: 2px'>a".into(), "`p`: padding 2px, was 0px"),
        (
            "<p>a".into(),
            "<style>html { background: red }</style><p>a".into(),
            "`html`: background-color #ff0000, was transparent",
        ),
        (
            rest.clone(),
            format!("<style>@page {{ margin-top: 50px }}</style>{rest}"),
            "`@page`: margin-top 50px, was 20px",
        ),
        (
            "<style>html { --c: red } p, b { color: var(--c) } i { border: solid var(--c) }</style><p>a</p><i>b".into(),
            "<style>html { --c: #00f } p, b { color: var(--c) } i { border: solid var(--c) }</style><p>a</p><i>b"
                .into(),
            "`--c`: #00f, was red",
        ),
        (
            "<style>p, dt { text-transform: uppercase }</style><p>a<dt>b".into(),
            "<p>a<dt>b".into(),
            "`p` and others: text-transform none, was uppercase",
        ),
        ("<p>a b".into(), "<p>a&nbsp;b".into(), "`p`: \"a<U+00A0>b\", was \"a b\""),
        ("<ul><li>a".into(), "<ul style='list-style: square'><li>a".into(), "`ul`: list-style-type square, was disc"),
        ("<p>a b".into(), "<p>a<br>b".into(), "`p`: its lines are set differently"),
    ];
    cases.iter().for_each(|(old, new, cause)| assert_eq!(causes(old, new), [*cause]));
}

#[test]
fn a_wrong_digit_is_not_hidden_by_another_change() {
    let page = |margin, total| {
        format!("<style>h1 {{ margin-top: {margin}px }}</style><h1>Bill</h1><p>Total <b id=sum>{total}</b>")
    };
    assert_eq!(causes(&page(0, 17), &page(9, 11)), ["`h1`: margin-top 9px, was 0px", "`b#sum`: \"11\", was \"17\""]);
}

#[test]
fn paragraphs_that_change_places_are_not_hidden_by_another_change() {
    let (first, second) = ("<p>The first of the terms</p>", "<p>The second of the terms</p>");
    assert_eq!(
        causes(&format!("<h1>1</h1>{first}{second}"), &format!("<h1>2</h1>{second}{first}")),
        [
            "`p`: \"The first of the terms\" has moved, and now follows \"The second of the terms\"",
            "`h1`: \"2\", was \"1\""
        ]
    );
}

#[test]
fn what_changes_only_the_painting_is_found() {
    let body = "<table border><td><td><u>g</u></table>";
    for rule in ["empty-cells: hide", "text-decoration-skip-ink: none", "text-underline-position: under"] {
        let found = causes(body, &format!("<style>table {{ {rule} }}</style>{body}"));
        assert!(found.len() == 1 && found[0].contains(&rule.replace(':', "")), "{rule}: {found:?}");
    }
}

#[test]
fn an_inserted_box_is_one_cause_with_all_that_it_holds() {
    let found = causes("<p>a</p>", &format!("<p>a</p><section>{}</section>", "<div><p>x</p></div>".repeat(300)));
    assert!(found.len() == 1 && found[0].starts_with("`section`: inserted"), "{found:?}");
}

#[test]
fn a_border_of_no_width_is_no_change() {
    assert!(causes("<p>a", "<p style='border: 0 solid red'>a").is_empty());
}

#[test]
fn lengths_are_compared_within_the_tolerance_even_as_they_add_up() {
    let page = |margin: &str, count| format!("<style>p {{ margin: {margin} 0 0 }}</style>{}", "<p>a".repeat(count));
    assert!(causes(&page("0", 1), &page("0.04pt", 1)).is_empty());
    assert_eq!(causes(&page("0", 3), &page("0.04pt", 3)), ["`p`: margin-top 0.053px, was 0px"]);
}

#[test]
fn ignored_text_may_change_its_width_but_nothing_else_may_change() {
    let rules =
        CheckRules { ignore: vec![Selection::parse(".date, td:first-child").unwrap()], ..CheckRules::default() };
    let page = |date: &str, word: &str| {
        format!(
            "<p style='text-align: center'>On <span class=date>{date}</span>, <u>{word}</u></p><table border><tr><td>{date}<td>{word}</table><div class=date><p>{date}</div>"
        )
    };
    let count = |new: &str| compare_under(&page("1 May", "paid"), new, &rules).causes.len();
    assert_eq!([count(&page("28 September", "paid")), count(&page("28 September", "owed"))], [0, 2]);
    assert_eq!(count(&page("2 May", "paid").replace("<span", "<span style='color: red'")), 1);
}

#[test]
fn ignoring_reaches_a_running_header_but_no_like_element() {
    let rules = CheckRules { ignore: vec![Selection::parse("#date").unwrap()], ..CheckRules::default() };
    let page = |date: &str, word: &str| {
        let style = "#date { string-set: d content() } @page { @top-right { content: 'Of ' string(d) } }";
        format!("<style>{style}</style><p><span id=date>{date}</span>, <span>{word}</span>")
    };
    let count = |new: &str| compare_under(&page("1 May", "paid"), new, &rules).causes.len();
    assert_eq!([count(&page("28 June", "paid")), count(&page("28 June", "owed"))], [0, 1]);
}

#[test]
fn one_word_changes_a_few_lines_of_the_snapshot() {
    let page = |word: &str| {
        snapshot(&format!(
            "<style>@page {{ size: 400px 3000px }}</style>{}",
            paragraphs(30).replace("Paragraph 2 ", word)
        ))
    };
    let (old, new) = (page("Paragraph 2 "), page(&"longer ".repeat(10)));
    let changed: usize = align::differences(old.lines(), new.lines()).iter().map(|(_, added)| added.len()).sum();
    assert!(changed <= 6, "{changed}");
}

const SHOWCASE: &str = "<h1 id='a b' class='x:y'>Q \"1\"; \\</h1><p style='background: linear-gradient(red, blue 2em); font-family: \"a;b\"; transform: rotate(1deg)'>\
    a<sup>2</sup> <mark>long marked words that need more than one line of this narrow page</mark> hy&shy;phen <bdo dir=rtl>ab</bdo></p>\
    <svg width=9 height=9></svg><ul><li>b</ul><table border><thead><tr><td>h</thead><tr><td style='height: 400px'>c</table>";

#[test]
fn a_snapshot_reads_back_as_it_was_written_even_with_crlf() {
    let text = snapshot(SHOWCASE);
    assert_eq!(Snapshot::from_text(&text.replace('\n', "\r\n"), "a.snap").unwrap().to_text(), text);
}

#[test]
fn a_damaged_or_newer_snapshot_is_an_error_that_names_its_file() {
    let text = snapshot("<p>a");
    let error = |text: &str| Snapshot::from_text(text, "a.snap").unwrap_err().to_string();
    assert!(
        error(&text.replace("snapshot 2", "snapshot 3"))
            .starts_with("a.snap:1: error[snapshot]: the snapshot has format 3")
    );
    assert!(
        error(&text.replace("\nreglet", "\n<<<<<<< ours\nreglet"))
            .starts_with("a.snap:3: error[snapshot]: the snapshot is damaged")
    );
    (0..text.len() - 1).for_each(|end| assert!(error(&text[..end]).starts_with("a.snap")));
}

#[test]
fn another_font_file_or_version_is_named() {
    let cause = |edit: &dyn Fn(&mut Snapshot)| {
        let (mut old, mut new) =
            (Version::of_snapshot(&snapshot("<p>a"), "").unwrap(), version("<p>a", &CheckRules::default()));
        edit(&mut old.snapshot);
        old.compare(&mut new, &CheckRules::default()).unwrap().causes.first().map(ToString::to_string)
    };
    assert_eq!(cause(&|old| old.fonts[0].1 = "0".into()).unwrap(), "the font file of LiberationSerif has changed");
    assert_eq!(cause(&|old| old.version = "0.0.1".into()), None);
    let moved = cause(&|old| (old.version, old.blocks[2].lines[0].baseline) = ("0.0.1".into(), Default::default()));
    assert!(moved.unwrap().ends_with("was 0.0.1"));
}

/// One element of a random document, with what a mutation may change.
#[derive(Clone, Debug)]
struct RandomElement {
    kind: usize,
    words: usize,
    digit: u8,
    style: &'static str,
    fill: &'static str,
}

/// `is_untidy` writes the same document otherwise: other classes, spaces, comments and order of attributes.
fn markup(parts: &[RandomElement], is_untidy: bool) -> String {
    let (class, gap) = if is_untidy { ("renamed", "\n  <!-- note -->\r\n ") } else { ("part", " ") };
    let part = |(index, &RandomElement { kind, words, digit, style, fill }): (usize, &RandomElement)| {
        let mut attributes = [format!("id=e{index}"), format!("class={class}"), format!("style='{style}'")];
        attributes.rotate_left(usize::from(is_untidy));
        let image = format!("<svg id=i{index} width=8 height=8><rect width=8 height=8 fill={fill} /></svg>");
        let content = format!("{}No.{gap}{index}{digit}{gap}{image}", format!("word{gap}").repeat(words));
        let (before, tag, after) = [
            ("", "p", ""),
            ("", "h3", ""),
            ("<ul>", "li", "</ul>"),
            ("<table><tr><td>a", "td", "</table>"),
            ("<p>In ", "span", " line</p>"),
        ][kind];
        format!("{before}<{tag} {}>{content}</{tag}>{after}{gap}", attributes.join(gap.split('<').next().unwrap()))
    };
    format!(
        "<style>.{class} {{ font-weight: normal; padding: 1px }}</style>{}",
        parts.iter().enumerate().map(part).collect::<String>()
    )
}

fn parts() -> impl Strategy<Value = Vec<RandomElement>> {
    prop::collection::vec(
        (0..5usize, 0..30usize).prop_map(|(kind, words)| RandomElement {
            kind,
            words,
            digit: 0,
            style: "",
            fill: "red",
        }),
        1..12,
    )
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn every_visible_change_is_put_down_to_its_element(old in parts(), which: prop::sample::Index, mutation in 0..6) {
        let (index, mut new) = (which.index(old.len()), old.clone());
        let part = &mut new[index];
        match mutation {
            0 => part.digit = 7,
            1 => part.style = "color: #010000",
            2 => part.style = "font-weight: bold",
            3 => part.fill = "blue",
            4 => part.style = "border-bottom: 0.5px solid",
            _ => part.style = if part.kind == 3 { "padding-left: 0.85pt" } else { "margin-left: 0.1pt" },
        }
        let found = causes(&markup(&old, false), &markup(&new, true));
        let element = format!("#{}{index}", if mutation == 3 { "i" } else { "e" });
        prop_assert!(found.len() == 1 && found[0].split(['.', '`']).any(|name| name.ends_with(&element)), "{element}: {found:?}");
    }

    #[test]
    fn no_invisible_change_is_reported(parts in parts()) {
        prop_assert_eq!(causes(&markup(&parts, false), &format!("<div><section>{}</section></div>", markup(&parts, true))), [""; 0]);
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn no_snapshot_makes_reading_comparing_or_drawing_panic(edits in crate::testing::edits()) {
        static SAMPLE: std::sync::LazyLock<(String, Engine)> =
            std::sync::LazyLock::new(|| (snapshot(SHOWCASE), Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap()));
        let (text, engine) = &*SAMPLE;
        if let Ok(mut damaged) = Version::of_snapshot(&crate::testing::edited(text, &edits), "") {
            let mut whole = Version::of_snapshot(text, "").unwrap();
            whole.compare(&mut damaged, &CheckRules::default()).unwrap();
            let comparison = damaged.compare(&mut whole, &CheckRules::default()).unwrap();
            let first_page = Comparison { pages: [0].into(), ..comparison };
            prop_assert_eq!(report::pictures(engine, [&damaged, &whole], &first_page).unwrap().len(), 1);
        }
    }
}

#[test]
fn vertical_lines_are_compared() {
    let page = |height| format!("<html style='writing-mode: vertical-rl'><p style='line-height: {height}px'>a<br>b");
    assert_eq!(causes(&page(16), &page(16)), [] as [&str; 0]);
    assert!(causes(&page(16), &page(20))[0].contains("line-height"));
}

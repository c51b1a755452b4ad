//! Each change is told as what it is.

use super::*;

fn told(old: &str, new: &str) -> Vec<String> {
    compare_under(old, new, &CheckRules::default()).causes.iter().map(ToString::to_string).collect()
}

/// `page` with `@@` as `old`, and then as `new`.
fn edit(page: &str, old: &str, new: &str) -> Vec<String> {
    causes(&page.replace("@@", old), &page.replace("@@", new))
}

#[test]
fn a_variable_is_named_once_with_its_own_place() {
    let page = |gap| {
        format!(
            "<style>p {{ padding: var(--other) var(--pad) }}\n:root {{ --gap: {gap}px }}\nbody {{ --pad: calc(2 * var(--gap)); --other: 1px; \
             font-size: var(--gap) }}</style><p>a<h2>b"
        )
    };
    assert_eq!(told(&page(16), &page(20)), ["`--gap`: 20px, was 16px (a.html:4)"]);
    let switched = "<style>:root { --a: red; --b: blue } p { color: var(@@) }</style><p>a";
    assert_eq!(edit(switched, "--a", "--b"), ["`p`: color #0000ff, was #ff0000"]);
    let in_margin = "<style>:root { --c: @@ } p { color: var(--c) } @page { @top-left { content: 'x'; color: var(--c) } }</style><p>a";
    assert_eq!(edit(in_margin, "red", "blue"), ["`--c`: blue, was red"]);
}

#[test]
fn lengths_that_follow_the_page_or_the_root_are_no_causes() {
    let page = "<style>@page { size: @@ 300px } p { width: calc(50vw + 1px); font-size: 4vw }</style><p>a";
    assert_eq!(edit(page, "400px", "500px"), ["`@page`: size 500px 300px, was 400px 300px"]);
    let page = "<style>html { font-size: @@ } p { padding: 1rem }</style><p>a";
    assert_eq!(edit(page, "10px", "20px"), ["`html`: font-size 20px, was 10px"]);
}

#[test]
fn moves_are_moves() {
    let [a, b, c, d] = ["One", "Two", "Three", "Four"];
    let list = |items: [&str; 4]| format!("<ol>{}</ol>", items.map(|item| format!("<li>{item}")).concat());
    assert_eq!(causes(&list([a, b, c, d]), &list([d, a, b, c])), ["`li`: \"Four\" has moved to the start"]);
    assert_eq!(causes(&list([a, b, c, d]), &list([b, c, a, d])).len(), 1);
    let table = |rows: [&str; 4]| format!("<table>{}</table>", rows.map(|row| format!("<tr><td>{row}<td>1")).concat());
    assert_eq!(
        causes(&table([a, b, c, d]), &table([b, c, d, a])),
        ["`tr`: \"One 1\" has moved, and now follows \"Four 1\""]
    );
    let page = "<style>td:last-child { text-align: right }</style><table>@@<tr><td colspan=3>Sum</table>";
    assert_eq!(
        edit(
            page,
            "<tr><th>Item<th>Qty<th>Price<tr><td>Tea<td>2<td>13.00",
            "<tr><th>Item<th>Price<th>Qty<tr><td>Tea<td>13.00<td>2"
        ),
        ["`table`: the columns \"Price\" and \"Qty\" have changed places"]
    );
}

#[test]
fn a_margin_box_has_its_name() {
    let page = "<style>@page { @top-right { content: '@@' } }</style>a";
    assert_eq!(edit(page, "Draft", "Final"), ["`@top-right`: \"Final\", was \"Draft\""]);
}

#[test]
fn links_and_metadata_are_compared() {
    let cases = [
        (
            "<a href=@@>Pay</a>",
            "https://a.example/",
            "https://b.example/",
            "the link \"Pay\" leads to https://b.example/, and led to https://a.example/",
        ),
        ("<style>a { all: unset }</style><a @@>Pay</a>", "href=x.pdf", "", "the link \"Pay\" is gone; it led to x.pdf"),
        ("<a href=x.pdf>@@</a>", "Pay", "Settle", "`p`"),
        ("<title>@@</title>a", "Bill", "Invoice", "the title is \"Invoice\", was \"Bill\""),
        ("<html lang=@@>a", "en", "de", "the language is de, was en"),
        (
            "<svg width=9 height=9 aria-label=@@></svg>",
            "Logo",
            "Seal",
            "`svg`: its description is \"Seal\", was \"Logo\"",
        ),
        ("<h1 style='bookmark-label: \"@@\"'>a</h1>", "One", "Two", "the outline's entry \"Two\" was \"One\""),
        (
            "<p style='@@'>a",
            "",
            "colr: red",
            "a new warning, unsupported-property: the property `colr` is not supported, so it is ignored",
        ),
    ];
    for (page, old, new, cause) in cases {
        let found = edit(&format!("<p>{page}"), old, new);
        assert!(found.len() == 1 && found[0].starts_with(cause.trim_end_matches('`')), "{found:?}");
    }
    let two = "<a href=@@>here</a>";
    assert!(
        !causes(
            &[two.replace("@@", "a"), two.replace("@@", "b")].concat(),
            &[two.replace("@@", "b"), two.replace("@@", "a")].concat()
        )
        .is_empty()
    );
}

#[test]
fn what_is_ignored_may_change_its_link_and_the_title() {
    let rules = CheckRules { ignore: vec![Selection::parse(".no").unwrap()], ..CheckRules::default() };
    let page = |number: u32, host: &str| {
        format!(
            "<title>Bill {number}</title><h1>Bill <a class=no href={number}.pdf>{number}</a></h1><a href=//{host}>Pay</a>"
        )
    };
    let count = |new: &str| compare_under(&page(1001, "a"), new, &rules).causes.len();
    assert_eq!([count(&page(1002, "a")), count(&page(1002, "b"))], [0, 1]);
}

#[test]
fn an_svg_is_compared_by_what_it_draws() {
    let page = "<svg width=50 height=50>@@</svg>";
    assert!(
        edit(
            page,
            "<rect id=a class=x width=40 height=40 />",
            "<g><rect id=b x='0' fill='#000' width='40.0' height=40 /></g>"
        )
        .is_empty()
    );
    assert_eq!(
        edit(page, "<rect width=40 height=40 />", "<rect width=40 height=39.9 />"),
        ["`svg`: its image has changed"]
    );
    assert_eq!(
        edit(page, "<text y=20>Up 12%</text>", "<text y=20>Up 21%</text>"),
        ["`svg`: in its image, \"21%\", was \"12%\""]
    );
    let scaled = "<svg viewBox='0 0 9 9' style='width: @@'><circle r=5 /></svg>";
    assert_eq!(edit(scaled, "20px", "30px"), ["`svg`: width 30px, was 20px"]);
}

#[test]
fn a_wider_cell_changes_few_lines_of_the_snapshot() {
    let page = |word: &str| {
        let rows: String =
            (0..60).map(|n| format!("<tr><td>Item {n}<td><p>{n}</p><th>{n}<td align=right>{n}.00")).collect();
        snapshot(&format!(
            "<style>td {{ padding: 0 1mm; border: solid }} p {{ margin: 0 }}</style><table>{}</table>",
            rows.replace("Item 7<", word)
        ))
    };
    let (old, new) = (page("Item 7<"), page("Item seventy-seven<"));
    let changed: usize = align::differences(old.lines(), new.lines()).iter().map(|(_, added)| added.len()).sum();
    // The table, the four cells that state the columns, and the text.
    assert!(changed <= 7, "{changed}");
}

#[test]
fn format_1_is_judged_on_what_it_holds() {
    let old = "reglet snapshot 1\nsource \"a.html\"\nreglet 0.1.0\npages 1 @page 400 300\n\nstyle @page margin: 20px;\n\
        style html font-family: \"Liberation Serif\"; display: block;\nstyle body in html display: block; height: 16px;\n\n\
        html 20 +20 360 16\n body 20 +0 360 16\n\nend\n";
    let causes = |body: &str| {
        let style = "<style>@page { @bottom-center { content: none } } body { font: revert; height: 16px }</style>";
        let (mut new, rules) =
            (version(&format!("<title>New</title>{style}{body}"), &CheckRules::default()), CheckRules::default());
        Version::of_snapshot(old, "a.snap").unwrap().compare(&mut new, &rules).unwrap().causes.len()
    };
    assert_eq!([causes(""), causes("<p style='margin: 0'>a")], [0, 1]);
}

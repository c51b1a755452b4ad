use super::*;
use crate::dom::{NodeId, Quirks};

fn read(name: &str, bytes: impl AsRef<[u8]>) -> (Dom, Vec<String>) {
    let diagnostics = Diagnostics::default();
    let dom = Input::from_bytes(name, bytes.as_ref()).dom(&Limits::default(), &diagnostics).unwrap();
    (dom, diagnostics.to_vec().iter().map(ToString::to_string).collect())
}

fn body_text(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let (dom, _) = read(name, bytes);
    dom.text_content(dom.body().unwrap())
}

fn first(dom: &Dom, name: &str) -> NodeId {
    dom.elements().find(|(_, element)| element.name() == name).unwrap().0
}

fn refusal(name: &str, text: &str) -> String {
    let limits = Limits { nesting: 20, ..Limits::default() };
    Input::from_text(name, text).dom(&limits, &Diagnostics::default()).unwrap_err().to_string()
}

#[test]
fn elements_know_their_line_and_column() {
    let (dom, _) = read("a.html", "<!DOCTYPE html>\r\n<!-- <b> --><p>é &amp; 1 < 2 <b\ntitle='<i>'>x</b>\n  <i>y");
    let place = |name| dom.location(first(&dom, name)).to_string();
    assert_eq!([place("p"), place("b"), place("i")], ["a.html:2:13", "a.html:2:30", "a.html:4:3"]);
}

#[test]
fn the_doctype_decides_on_quirks() {
    assert_eq!(read("a.html", "<p>").0.quirks(), Quirks::Full);
    assert_eq!(read("a.html", "<!doctype html>").0.quirks(), Quirks::None);
}

#[test]
fn a_template_is_empty_and_noscript_shows() {
    assert_eq!(body_text("a.html", "<body><template><p>a</template><noscript><b>b</b></noscript>"), "b");
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}<p>café €5").encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 8] = [
        "<p>café €5".into(),
        "\u{FEFF}<meta charset=latin1><p>café €5".into(),
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        b"<p>caf\xE9 \x805".into(),
        b"<meta charset=utf-8><p>caf\xE9 \x805".into(),
        b"<!-- <meta charset=koi8-r> --><META CONTENT='text/html; charset=ISO-8859-15' HTTP-EQUIV=Content-Type><p>caf\xE9 \xA45".into(),
    ];
    files.iter().for_each(|bytes| assert_eq!(body_text("a.HTM", bytes), "café €5", "{bytes:?}"));
}

#[test]
fn a_description_declares_no_encoding() {
    assert_eq!(super::encoding::declared_in_markup(b"<meta name=description content='charset=koi8-r'>"), None);
}

#[test]
fn a_guessed_encoding_is_named() {
    let (dom, warnings) = read("a.txt", encoding_rs::SHIFT_JIS.encode("行の高さ").0);
    assert_eq!(dom.text_content(dom.root()), "行の高さ");
    assert!(warnings[0].contains("read as Shift_JIS"), "{warnings:?}");
}

#[test]
fn a_few_names_tell_their_encoding() {
    use encoding_rs::{GBK, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    let cases = [
        (WINDOWS_1252, "Hélène"),
        (WINDOWS_1252, "£12.50"),
        (WINDOWS_1252, "Müller, Søren, João"),
        (WINDOWS_1250, "Łukasz Żółć"),
        (WINDOWS_1251, "Иван Петров"),
        (GBK, "张三 北京市"),
    ];
    for (encoding, text) in cases {
        assert_eq!(encoding::decode(encoding.encode(text).0.into(), None).text, text);
    }
}

#[test]
fn xhtml_has_named_characters_cdata_and_empty_tags() {
    let xml = "<!DOCTYPE html [<!ENTITY me 'I'>]><html><body><p/>&me;&nbsp;&lt;<![CDATA[&nbsp;]]></body></html>";
    let (dom, warnings) = read("a.xht", xml);
    assert_eq!(dom.text_content(dom.root()), "I\u{a0}<&nbsp;");
    assert_eq!((dom.first_child(first(&dom, "p")), warnings), (None, vec![]));
}

#[test]
fn ill_formed_xhtml_is_read_as_html_with_a_warning() {
    let (dom, warnings) = read("a.xhtml", "<html>\n<p>a<br></p></html>");
    assert_eq!(dom.text_content(first(&dom, "p")), "a");
    assert!(warnings[0].starts_with("a.xhtml:2:9: warning[ill-formed-xml]"), "{warnings:?}");
}

#[test]
fn deep_nesting_is_refused_by_the_name_of_its_limit() {
    for (name, opening) in [("a.html", "<div>"), ("a.html", "<template>"), ("a.xhtml", "<div a='/>'>"), ("a.md", "> ")]
    {
        assert!(refusal(name, &opening.repeat(1000)).contains("the nesting limit of 20"), "{name}");
    }
}

#[test]
fn markdown_has_front_matter_tables_and_places() {
    let (dom, _) = read("a.md", "---\ntitle: \"A <b>\"\nlang: de\n---\n# Hello, world\n\n| a |\n|---|\n| b |\n");
    assert_eq!((dom.title().as_deref(), dom.lang(dom.root())), (Some("A <b>"), Some("de")));
    assert_eq!(dom.by_id("hello-world"), Some(first(&dom, "h1")));
    assert_eq!(dom.location(first(&dom, "table")).line, 7);
}

#[test]
fn front_matter_is_yaml() {
    let yaml = "Title: >\n  Two\n  lines\nauthor:\n- Ann\n- {name: Bo, place: Oslo}\nx: {title: no}\ncss: [a.css, b.css] # two";
    let (dom, warnings) = read("a.md", format!("---\n{yaml}\n---\ntext"));
    assert_eq!((dom.title().as_deref(), dom.meta("author"), warnings), (Some("Two lines"), Some("Ann, Bo"), vec![]));
    assert_eq!(dom.head().filter_map(|(_, link)| link.attr("href")).collect::<Vec<_>>(), ["a.css", "b.css"]);
    assert!(read("a.md", "---\nlang: en\ntitle: a: b\n---\n").1[0].starts_with("a.md:3:9: warning[front-matter]"));
    assert_eq!(body_text("a.md", "---\nA heading\n---\n").trim(), "A heading");
}

#[test]
fn a_markdown_footnote_stands_where_it_is_referred_to() {
    let (dom, _) = read("a.md", "One[^n] two[^N].\n\n[^n]: Note\n");
    assert_eq!(dom.text_content(first(&dom, "p")).replace('\n', ""), "OneNote two1.");
    assert_eq!(dom.text_content(first(&dom, "aside")).trim(), "Note");
}

#[test]
fn a_markdown_footnote_may_refer_to_another() {
    let (dom, _) = read("a.md", "One[^a] two[^b].\n\n[^a]: A[^b]\n\n[^b]: B[^a]\n");
    assert_eq!(dom.text_content(first(&dom, "p")).replace('\n', ""), "OneAB1 two2.");
    assert_eq!(elements_named(&dom, "aside").count(), 2);
}

#[test]
fn plain_text_stays_text() {
    assert_eq!(body_text("a.txt", "\n<b> &amp;\r\nx"), "\n<b> &amp;\nx");
}

fn elements_named<'a>(dom: &'a Dom, name: &'a str) -> impl Iterator<Item = crate::dom::NodeId> + 'a {
    dom.elements().filter(move |(_, element)| element.name() == name).map(|(node, _)| node)
}

fn markdown_with(front_matter: &str, body: &str) -> (Dom, usize) {
    let diagnostics = Diagnostics::default();
    let input = Input::from_text("a.md", format!("---\n{front_matter}\n---\n{body}"));
    (input.dom(&Limits::default(), &diagnostics).unwrap(), diagnostics.to_vec().len())
}

#[test]
fn dollar_signs_hold_formulas_only_if_asked_and_never_prices() {
    let formulas = |front_matter, body| {
        let (dom, _) = markdown_with(front_matter, body);
        elements_named(&dom, "math").map(|node| dom.attr(node, "alttext").unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(formulas("math: true", "$a<b$ and $$x^2$$"), ["a<b", "x^2"]);
    assert_eq!(formulas("math: true", "$x = &#45;5&#37;$"), ["x = -5\\%"]);
    assert!(formulas("math: true", "$5 or $6, $5-$6, \\$x\\$ and `$x$`").is_empty());
    assert!(formulas("lang: en", "$x$").is_empty());
}

#[test]
fn wrong_tex_stays_as_written_with_a_warning() {
    let (dom, warnings) = markdown_with("math: true", "$\\nosuch{<b>}$");
    assert_eq!((dom.text_content(dom.body().unwrap()).trim(), warnings), ("$\\nosuch{<b>}$", 1));
}

#[test]
fn coloured_code_keeps_its_text() {
    let (dom, warnings) = markdown_with("highlight: true", "```python\nif a < 1: # <b>\n```\n```nosuch\nx\n```");
    let spans = elements_named(&dom, "span").map(|node| (dom.attr(node, "class").unwrap(), dom.text_content(node)));
    assert_eq!(
        spans.map(|(class, text)| format!("{class}:{}", text.trim())).collect::<Vec<_>>(),
        ["kw:if", "op:<", "dv:1", "co:# <b>"]
    );
    assert_eq!(
        (dom.text_content(elements_named(&dom, "pre").next().unwrap()).as_str(), warnings),
        ("if a < 1: # <b>\n", 1)
    );
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(5),
        ..Default::default()
    })]
    /// A NUL leaves the whole document to the tokenizer.
    #[test]
    fn simple_tokens_give_the_tree_that_the_tokenizer_gives(
        markup in "(</?(p|b|B|td|table|pre|svg|title|a-1)([ \n]{0,2}(id|x|Y)( ?= ?('[a>&\r]?'|\"é?\"|[a/'<&]{0,2}))?){0,3} ?/?>\
            |&amp;|&lt|&nbsp;|<!--|-->|<!\\[CDATA\\[|]]>|[<>& \r\né\u{feff}]){0,12}",
    ) {
        let tree = |comment: &str| {
            let (dom, _) = read("a.html", format!("<!--{comment}--><body>{markup}"));
            let nodes = dom.descendants(dom.root());
            nodes.map(|n| format!("{:?}", (dom.parent(n), dom.element(n), dom.text(n), dom.location(n).to_string()))).collect::<Vec<_>>()
        };
        proptest::prop_assert_eq!(tree("a"), tree("\0"));
    }
}

//! `reglet check` and `reglet diff`.

mod support;

use support::{Folder, Ran};

fn statuses(ran: &Ran) -> Vec<String> {
    let result = ran.json();
    let documents = result["documents"].as_array().unwrap().iter();
    documents
        .map(|document| {
            format!("{} {}", document["file"].as_str().unwrap(), document["status"].as_str().unwrap())
                .replace('\\', "/")
        })
        .collect()
}

#[test]
fn documents_are_new_same_changed_stale_or_failed() {
    let folder = Folder::with(&[("in/a.html", "a"), ("in/b.html", "b"), ("in/c.html", "c"), ("in/d.html", "d")]);
    folder.run("check in").exits(1).says("4 new").says("To accept: reglet check --update in");
    folder.run("check in --report report").exits(1);
    assert_eq!(folder.read("report/index.html").matches("<section class=page").count(), 4);
    assert!(folder.list("snapshots").is_empty());
    folder.run("check in --update").exits(0);
    folder.run("check in").exits(0).says("4 same");
    let accepted = folder.read("snapshots/in/d.html.snap");

    std::fs::remove_file(folder.path("in/c.html")).unwrap();
    [("in/b.html", "B"), ("in/d.html", "%PDF-"), ("in/e.html", "e")]
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    let expected = ["in/a.html same", "in/b.html changed", "in/d.html failed", "in/e.html new", "in/c.html stale"];
    assert_eq!(statuses(&folder.run("check in --json").exits(1)), expected);
    folder.run("check in --update").exits(1).says("3 snapshots updated");
    assert_eq!(folder.list("snapshots/in"), ["a.html.snap", "b.html.snap", "d.html.snap", "e.html.snap"]);
    assert_eq!(folder.read("snapshots/in/d.html.snap"), accepted);
}

#[test]
fn updating_keeps_to_the_inputs_and_to_snapshots() {
    let folder = Folder::with(&[("x/a.html", "a"), ("x/b.html", "b"), ("x/c.html", "c"), ("y/d.html", "d")]);
    folder.run("check . --update").exits(0);
    ["x/c.html", "y/d.html"].iter().for_each(|name| std::fs::remove_file(folder.path(name)).unwrap());
    [
        ("x/a.html", "A"),
        ("x/b.html", "B"),
        ("x/e.html", "e"),
        ("snapshots/x/e.html.snap", "mine"),
        ("snapshots/x/notes.snap", "mine"),
    ]
    .iter()
    .for_each(|(name, text)| folder.write(name, text));

    Ran::of(folder.command("check a.html --snapshots ../snapshots --update").current_dir(folder.path("x"))).exits(0);
    assert_eq!(
        statuses(&folder.run("check x --json")),
        ["x/a.html same", "x/b.html changed", "x/e.html failed", "x/c.html stale"]
    );
    folder.run("check x --update").exits(1).says("e.html.snap: error[snapshot]: this is no snapshot");
    folder.run("check y --update").exits(1).says("no documents");
    assert_eq!(
        folder.list("snapshots"),
        ["x/a.html.snap", "x/b.html.snap", "x/e.html.snap", "x/notes.snap", "y/d.html.snap"]
    );
    assert_eq!(folder.read("snapshots/x/e.html.snap"), "mine");
    folder.run("check y/d.html --update").exits(0).says("1 stale");
}

#[test]
fn a_rule_that_many_letters_share_is_one_cause() {
    let folder = Folder::with(&[("in/print.css", "\n.note { line-height: 16px }")]);
    (0..20).for_each(|n| {
        folder.write(
            &format!("in/{n}.html"),
            format!("<link rel=stylesheet href=print.css><p class=note>Dear {n}{}", "<p>Text".repeat(n)),
        )
    });
    folder.run("check in --update").exits(0);
    folder.write("in/print.css", "\n.note { line-height: 18px }");
    let result = folder.run("check in --json").exits(1).json();
    let [cause] = &result["causes"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!(
        cause["summary"].as_str().unwrap().replace('\\', "/"),
        "`p.note`: line-height 18px, was 16px (in/print.css:2)"
    );
    assert_eq!(cause["files"].as_array().unwrap().len(), 20);
}

#[test]
fn a_checkout_with_crlf_changes_nothing() {
    let files = [
        ("a.html", "<pre>a\nb</pre>\n<img src=a.svg>"),
        ("a.svg", "<svg xmlns='http://www.w3.org/2000/svg'>\n<circle r='5'/>\n</svg>"),
    ];
    let folder = Folder::with(&files);
    folder.run("check a.html --update").exits(0);
    ["a.html", "a.svg", "snapshots/a.html.snap"]
        .iter()
        .for_each(|name| folder.write(name, folder.read(name).replace('\n', "\r\n")));
    folder.run("check a.html").exits(0);
}

#[test]
fn a_reference_test_needs_no_snapshot() {
    let square = |relation: &str, color: &str| {
        format!("<link rel={relation} href=ref.html><div style='border: 10px solid {color}; width: 0'></div>")
    };
    let files = [
        ("a.html", square("match", "green")),
        ("b.html", square("match", "red")),
        ("c.html", square("mismatch", "green")),
        ("d.html", square("mismatch", "red")),
    ];
    let folder = Folder::with(&[("ref.html", "<div style='background: green; width: 20px; height: 20px'></div>")]);
    files.iter().for_each(|(name, text)| folder.write(name, text));
    let ran = folder.run("check . --update --json").exits(1);
    assert_eq!(statuses(&ran), ["./a.html same", "./b.html changed", "./c.html changed", "./d.html same"]);
    assert!(folder.list("snapshots").is_empty());
}

#[test]
fn markup_in_a_document_stays_text_in_the_reports() {
    let folder = Folder::with(&[("a&b.html", "<p>old")]);
    folder.run("check . --update").exits(0);
    folder.write("a&b.html", "<p>&lt;/script>&lt;b>]]>&#1;");
    folder.run("check . --report report --junit junit.xml").exits(1);
    let junit = folder.read("junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let failure = junit.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert!(
        failure.text().unwrap().contains("</script><b>]]>") && junit.root_element().attribute("failures") == Some("1")
    );
    let report = folder.read("report/index.html");
    assert!(
        report.matches("</script>").count() == 1 && report.contains("reglet check --update &#39;./a&amp;b.html&#39;<")
    );
    folder.run("check . --report report --update").exits(0).says("1 document:");
}

#[test]
fn diff_takes_documents_snapshots_and_layouts() {
    let page = |total| format!("<h1>Bill</h1>{}<p id=total>Total {total}", "<p>Some words in a line".repeat(40));
    let folder = Folder::with(&[("a.html", &page(17)), ("b.html", &page(11))]);
    folder.run("check . --update").exits(0);
    folder.run("render . -o out -f json").exits(0);
    for (a, b) in [
        ("a.html", "b.html"),
        ("snapshots/a.html.snap", "b.html"),
        ("snapshots/a.html.snap", "snapshots/b.html.snap"),
        ("out/a.json", "out/b.json"),
        ("out/a.json", "b.html"),
    ] {
        folder.run(&format!("diff {a} {b} -o overlay.pdf")).exits(1).says("`p#total`: \"11\", was \"17\"");
        assert_eq!(lopdf::Document::load(folder.path("overlay.pdf")).unwrap().get_pages().len(), 2);
        folder.run(&format!("diff {a} {}", b.replace("b.", "a."))).exits(0);
    }
    folder.run("diff a.html b.html --ignore #total").exits(0);
}

#[test]
fn a_rust_test_can_assert_a_snapshot() {
    if std::env::var_os("REGLET_UPDATE").is_some() {
        return;
    }
    let folder = Folder::with(&[("a.html", "<p>one")]);
    folder.run("check a.html --update").exits(0);
    let snapshot = folder.path("snapshots/a.html.snap");
    reglet::assert_snapshot(&reglet::Input::html("<p>one"), &snapshot);
    let panic =
        std::panic::catch_unwind(|| reglet::assert_snapshot(&reglet::Input::html("<p>two"), &snapshot)).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("`p`: \"two\", was \"one\""));
}

fn square(color: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><rect width='9' height='9' fill='{color}'/></svg>"
    )
}

#[test]
fn images_are_named_and_kept_once_while_a_snapshot_has_them() {
    let page = "<img src=logo.svg><p style='background: url(paper.svg)'>a";
    let folder = Folder::with(&[
        ("a.html", page),
        ("b.html", page),
        ("logo.svg", &square("red")),
        ("paper.svg", &square("tan")),
    ]);
    folder.run("check . --update").exits(0);
    let before = folder.list("snapshots/_images");
    assert_eq!(before.len(), 2);
    folder.write("logo.svg", square("blue"));
    folder.write("paper.svg", square("pink"));
    folder.run("check .").exits(1).says("its image logo.svg has changed").says("paper.svg");
    folder.run("check a.html --update").exits(0);
    assert_eq!(folder.list("snapshots/_images").len(), 4);
    folder.run("check . --update").exits(0);
    assert!(folder.list("snapshots/_images").iter().all(|file| !before.contains(file)));

    std::fs::remove_file(folder.path("paper.svg")).unwrap();
    let result = folder.run("check . --json").exits(1).json();
    assert!(result["causes"][0]["summary"].as_str().unwrap().starts_with("a new warning, missing-image"));
    folder.run("check . --update").exits(1).says("error[incomplete]").says("--allow missing-image");
    folder.run("check . --update --allow missing-image").exits(0);
}

#[test]
fn a_renamed_document_is_a_rename() {
    let folder = Folder::with(&[("a.html", "a"), ("b.html", "b")]);
    folder.run("check . --update").exits(0);
    std::fs::rename(folder.path("a.html"), folder.path("c.html")).unwrap();
    folder.write("d.html", "a");
    assert_eq!(statuses(&folder.run("check . --json").exits(1)), ["./b.html same", "./c.html renamed", "./d.html new"]);
    folder.run("check . --update").exits(0).says("c.html, was a.html");
    assert_eq!(folder.list("snapshots"), ["b.html.snap", "c.html.snap", "d.html.snap"]);
}

#[test]
fn updating_mends_a_merge_conflict() {
    let folder = Folder::with(&[("a.html", "a")]);
    folder.run("check . --update").exits(0);
    let whole = folder.read("snapshots/a.html.snap");
    folder.write("snapshots/a.html.snap", whole.replace("\nend", "<<<<<<< ours\n=======\n>>>>>>> theirs\n\nend"));
    folder.run("check .").exits(1).says("merge conflict");
    folder.run("check . --update").exits(0);
    assert_eq!(folder.read("snapshots/a.html.snap"), whole);
}

#[test]
fn a_document_is_listed_only_under_causes_that_it_has() {
    let page = |body: &str| format!("<link rel=stylesheet href=s.css>{body}");
    let folder = Folder::with(&[
        ("a.html", &page("<p class=x>a")),
        ("b.html", &page("<h1 class=x>b")),
        ("s.css", ".x { padding-left: 1em }"),
    ]);
    folder.run("check . --update").exits(0);
    folder.write("s.css", ".x { padding-left: 2em }");
    let ran = folder.run("check . --markdown summary.md").exits(1).says("`.x`: now padding-left: 2em");
    ran.says("a.html: `p.x`: padding-left 32px, was 16px").says("b.html: `h1.x`: padding-left 64px, was 32px");
    assert!(folder.read("summary.md").contains("\n  - `./a.html`: `p.x`: padding-left 32px, was 16px"));
}

#[test]
fn markup_in_a_document_stays_text_in_the_summary() {
    let folder = Folder::with(&[("a.html", "<p>old"), ("b.html", "<p>@team [x](//y) &lt;b> `*a*` | #1")]);
    folder.run("diff a.html b.html --markdown summary.md").exits(1);
    let summary = folder.read("summary.md");
    let outside_code = pulldown_cmark::Parser::new(&summary).filter_map(|event| match event {
        pulldown_cmark::Event::Text(text) => Some(text.to_string()),
        pulldown_cmark::Event::InlineHtml(_) | pulldown_cmark::Event::Start(pulldown_cmark::Tag::Link { .. }) => {
            Some("<".into())
        }
        _ => None,
    });
    assert!(summary.contains("@team") && !outside_code.collect::<String>().contains(['@', '<', '*', '#']), "{summary}");
}

#[test]
fn pdfs_are_compared_by_words_and_pixels() {
    let page = |style: &str, sum: u32| {
        format!("<style>@page {{ size: A7 }} {style}</style><h3>Bill</h3><hr><p>Total <b>{sum}</b> due")
    };
    let folder = Folder::with(&[("a.html", &page("", 17))]);
    folder.run("render a.html -o a.pdf").exits(0);
    folder.run("diff a.pdf a.html").exits(0);
    for (style, sum, cause) in [
        ("", 11, "page 1: \"11\", was \"17\""),
        ("h3 { color: #c00000 }", 17, "\"Bill\" at"),
        ("hr { border-color: red }", 17, "a picture, a line or a colour at"),
        ("p { padding-top: 0.75px }", 17, "\"Total 17 due\" has moved 0.75px down"),
        ("p::after { content: ''; display: block; break-before: page }", 17, "2 pages, was 1"),
    ] {
        folder.write("b.html", page(style, sum));
        folder.run("render b.html -o b.pdf").exits(0);
        let ran = folder.run("diff a.pdf b.pdf -o overlay.svg --report report --json").exits(1);
        let causes = ran.json()["causes"].clone();
        assert!(causes[0]["summary"].as_str().unwrap().contains(cause) && causes[1].is_null(), "{causes}");
    }
    folder.write("b.html", page("body { position: relative; top: 0.75px; left: 0.3px }", 1700));
    folder.run("diff a.pdf b.html --tolerance 1px --ignore p").exits(0);

    folder.write("cut.pdf", &folder.read("a.pdf").as_bytes()[..40]);
    let result = folder.run("diff cut.pdf a.pdf --json").exits(1).says("cut.pdf: error[read]").json();
    assert_eq!(result["documents"][0]["status"], "failed");
}

//! `reglet render`, its options and its messages.

mod support;

use std::fs::File;

use support::{Folder, Ran};

const TWO_PAGES: &str = "<p>one<p style='break-before: page'>two";

#[test]
fn a_folder_is_mirrored_without_hidden_files_partials_or_the_output() {
    let names = ["a.HTML", "b/é c.md", "b/d.txt", "_part.html", ".git/e.html", "out/f.html", "g.css"];
    let folder = Folder::with(&names.map(|name| (name, "text")));
    folder.run("render . -o out -f pdf,json").exits(0).says("Rendered 3 documents, 3 pages");
    assert_eq!(folder.list("out"), ["a.json", "a.pdf", "b/d.json", "b/d.pdf", "b/é c.json", "b/é c.pdf", "f.html"]);
}

#[test]
fn paged_formats_number_their_files() {
    let folder = Folder::with(&[("a.html", TWO_PAGES)]);
    folder.run("render a.html -o out/a.svg").exits(0);
    folder.run("render a.html -o out/p{page}.png --pages 2 --dpi 10").exits(0);
    assert_eq!(folder.list("out"), ["a-2.svg", "a.svg", "p2.png"]);
    folder.run("render a.html -o a.pdf --pages 3-").exits(1).says("of which it has 2");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with(&[("a", "# Title"), ("b.html", TWO_PAGES)]);
    let ran =
        Ran::of(folder.command("render - -o - -f json --stdin-format md").stdin(File::open(folder.path("a")).unwrap()));
    assert_eq!(ran.exits(0).json()["pages"][0]["lines"][0]["text"], "Title");
    assert_eq!(folder.run("render b.html -o - -f svg").exits(1).says("--pages").out, "");
}

#[test]
fn a_wrong_call_exits_with_2_and_writes_nothing() {
    let folder = Folder::with(&[("in/a.html", "a"), ("in/rows.csv", "id\n1\n2")]);
    let calls = [
        ("in", "-o FILE"),
        ("in -o a.pdf", "several documents"),
        ("in/a.html -o a.docx", "no format"),
        ("in -o out --page-size huge", "no page size"),
        ("in -o out --margin 1;x", "no page margin"),
        ("in -o out -s absent.css", "absent.css"),
        ("in -o out --shard 0/2", "K from 1"),
        ("in -o out --limit speed=1", "the limits are"),
        ("in -o out --annotate=bogus", "bogus"),
        ("in/a.html --annotate labels,ink -o a.svg", "--annotate=labels,ink"),
        ("in/a.html -o a.pdf --manifest ./in/a.html", "would overwrite"),
        ("in/a.html -o a.pdf --data in/rows.csv", "{{ id }}"),
        ("in -o out --allow-host https://example.invalid/", "no scheme or path"),
        ("https://example.invalid/a.html -o a.pdf", "is a URL"),
    ];
    calls.iter().for_each(|(call, message)| drop(folder.run(&format!("render {call}")).exits(2).says(message)));
    assert_eq!(folder.list("."), ["in/a.html", "in/rows.csv"]);
}

#[test]
fn a_failure_spares_the_other_documents_and_the_old_output() {
    let folder = Folder::with(&[("in/a.html", &"\n<div>".repeat(600)), ("in/b.html", "b"), ("out/a.pdf", "old")]);
    folder
        .run("render in absent.html -o out")
        .exits(1)
        .says("a.html:512:1: error[limit]: the nesting limit")
        .says("absent.html: error[read]");
    assert_eq!((folder.list("out"), folder.read("out/a.pdf")), (vec!["a.pdf".into(), "b.pdf".into()], "old".into()));
    folder.run("render in -o out --limit nesting=700").exits(0);
}

#[test]
fn html_as_word_saves_it_renders_without_a_warning() {
    let page = r#"<html xmlns:o="urn:schemas-microsoft-com:office:office"><head>
        <meta http-equiv=Content-Type content="text/html; charset=windows-1252"><link rel=File-List href="a_files/filelist.xml">
        <!--[if gte mso 9]><xml><o:DocumentProperties><o:Author>Hidden</o:Author></o:DocumentProperties></xml><![endif]-->
        <style><!-- @font-face {font-family:"Cambria Math"; panose-1:2 4 5 3 5 4 6 3 2 4; mso-font-charset:0;}
        p.MsoNormal {mso-style-parent:""; margin:0cm; text-autospace:none; font-size:11.0pt; font-family:"Arial",sans-serif;}
        @page WordSection1 {size:612.0pt 792.0pt; margin:72.0pt; mso-header-margin:35.4pt;} div.WordSection1 {page:WordSection1;}
        @list l0:level1 {mso-level-text:\F0B7;} --></style></head>
        <body lang=EN-US link=blue style='tab-interval:36.0pt;word-wrap:break-word'><div class=WordSection1>
        <p class=MsoNormal style='mso-list:l0 level1 lfo1;border:solid windowtext 1.0pt'><![if !supportLists]>1. <![endif]>“Café”<o:p></o:p></p>"#;
    let folder = Folder::with(&[]);
    folder.write("a.htm", encoding_rs::WINDOWS_1252.encode(&page.replace('\n', "\r\n")).0);
    folder.run("render a.htm -o a.json --strict").exits(0);
    assert_eq!(
        (folder.lines("a.json"), folder.json("a.json")["pages"][0]["width"].as_f64()),
        (vec!["1. “Café”".into()], Some(816.0))
    );
}

#[test]
fn two_inputs_never_share_an_output() {
    let folder =
        Folder::with(&[("in/a.html", "html"), ("in/a.md", "md"), ("in/b.html", TWO_PAGES), ("in/b-2.html", "other")]);
    folder
        .run("render in -o out -f json,svg")
        .exits(1)
        .says("a.md: error[same-output]")
        .says("b.html: error[same-output]");
    assert_eq!(folder.lines("out/a.json"), ["html"]);
    assert_eq!(folder.list("out"), ["a.json", "a.svg", "b-2.json", "b-2.svg"]);
}

#[test]
fn a_warning_quotes_its_line_once_and_fails_under_strict() {
    let page = "<link rel=stylesheet href=s.css><p>a";
    let folder = Folder::with(&[("a.html", page), ("b.html", page), ("s.css", "\n  p { colr: red }")]);
    let ran = folder
        .run("render . -o out")
        .exits(0)
        .says("s.css:2:7: warning[unsupported-property]")
        .says("\n    p { colr: red }\n        ^\n");
    assert_eq!(ran.says("1 more not printed again").err.matches("warning[").count(), 1);
    assert_eq!(folder.run("render . -o out --quiet").exits(0).err, "");
    folder.run("render . -o strict --strict --quiet").exits(1).says("s.css:2:7");
    assert!(folder.list("strict").is_empty());
}

#[test]
fn the_bytes_are_the_same_with_any_number_of_threads() {
    let folder = Folder::with(&[("one/a.html", TWO_PAGES)]);
    (0..12).for_each(|n| folder.write(&format!("many/{n}.md"), format!("# Title {n}\n\n*{}*", "word ".repeat(n * 20))));
    for input in ["one", "many"] {
        [1, 4].iter().for_each(|jobs| {
            drop(folder.run(&format!("render {input} -o {jobs} -j {jobs} -f pdf,svg --annotate")).exits(0))
        });
    }
    assert!(folder.contents("1") == folder.contents("4"));
}

#[test]
fn the_configuration_gives_defaults_that_flags_override() {
    let config = "version = 1\npage-size = '300px 200px'\nstylesheet = ['s.css']\n[limit]\npages = 1\n[render]\nformat = ['json']\noutput = 'out'";
    let folder = Folder::with(&[
        ("reglet.toml", config),
        ("s.css", "p::after { content: '!' }"),
        ("sub/a.html", "<p>a"),
        ("b.html", TWO_PAGES),
    ]);
    Ran::of(folder.command("render a.html").current_dir(folder.path("sub"))).exits(0);
    assert_eq!(
        (folder.lines("out/a.json"), folder.json("out/a.json")["pages"][0]["width"].as_f64()),
        (vec!["a!".into()], Some(300.0))
    );
    folder.run("render b.html").exits(1).says("pages limit");
    folder.run("render b.html --page-size 500px --limit pages=2").exits(0);
    assert_eq!(folder.json("out/b.json")["pages"][0]["width"].as_f64(), Some(500.0));
    for (config, message) in [
        ("\npage-sise = 'A5'", "reglet.toml:2: no command"),
        ("version = 2", "version = 1"),
        ("jobs = 'x'", "reglet.toml: invalid"),
        ("a = ", "reglet.toml:1"),
    ] {
        folder.write("reglet.toml", config);
        folder.run("render b.html -o out").exits(2).says(message);
    }
    folder.run("render b.html -o out --no-config").exits(0);
}

#[test]
fn a_flag_overrides_the_keys_that_it_contradicts() {
    let config = "format = 'json'\nincremental = true\ngroup-by = 'n'";
    let folder = Folder::with(&[("reglet.toml", config), ("t.html", "{{ n }}"), ("a.csv", "n\na\nb")]);
    folder.run("render t.html --data a.csv --chunk 1 --combine -o out/all.pdf").exits(0);
    assert_eq!(folder.list("out"), ["all.pdf"]);
}

#[test]
fn no_key_of_the_configuration_is_ignored() {
    let folder = Folder::with(&[("reglet.toml", "output = 'out'\n[font]\njson = true"), ("a.html", "a")]);
    assert!(folder.run("font serif").exits(0).json().is_array());
    folder.write("reglet.toml", "pdf-variant = 'pdf/a-3b'");
    folder.run("render a.html -o a.pdf").exits(2).says("--pdf-variant");
}

#[test]
fn an_option_of_pdfs_is_noted_in_another_format() {
    Folder::with(&[("a.html", "a")]).run("render a.html -o a.svg --forms").exits(0).says("--forms has an effect only");
}

#[test]
fn there_are_completions_and_manual_pages() {
    let folder = Folder::with(&[]);
    folder.run("completions fish").exits(0).says("incremental");
    folder.run("man -o man").exits(0);
    assert!(folder.read("man/reglet-render.1").contains("annotate"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_a_closed_pipe_are_errors() {
    let folder = Folder::with(&[("a.html", "a"), ("file", "")]);
    Ran::of(folder.command("render a.html -o -").stdout(File::create("/dev/full").unwrap()))
        .exits(1)
        .says("no space left");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(Ran::of(folder.command("explain a.html").stdout(writer.try_clone().unwrap())).exits(1).err, "");
    Ran::of(folder.command("render a.html -o -").stdout(writer)).exits(1).says("broken pipe");
    folder.run("render a.html -o file/a.pdf").exits(1).says("file/a.pdf: error[write]");
}

#[test]
fn warnings_are_allowed_and_denied_by_their_codes() {
    let folder = Folder::with(&[("a.html", "<p style='colr: red'><img src=none.png>")]);
    let render = |flags: &str| folder.run(&format!("render a.html -o a.pdf {flags}"));
    assert!(!render("--allow missing-image").exits(0).says("colr").err.contains("missing-image"));
    render("--deny missing-image").exits(1).says("under --deny missing-image");
    render("--deny overflow").exits(0);
    render("--strict --allow missing-image").exits(1);
    render("--strict --allow missing-image,unsupported-property").exits(0);
    render("--allow missing-images").exits(2);
}

#[test]
fn strict_passes_an_ordinary_template() {
    let page = "<style>body { font-family: 'Helvetica Neue', 'Segoe UI', Arial } .other:unknown { color: red }
        @container (width > 1px) { .card { color: red } } nav { display: none; offset: 1px; font-family: Brand }</style><nav>a</nav>b";
    Folder::with(&[("a.html", page)]).run("render a.html -o a.pdf --strict --no-system-fonts").exits(0);
    let branded = Folder::with(&[("a.html", "<p style='font-family: Brand, Arial'>a")]);
    branded.run("render a.html -o a.pdf --strict").exits(1).says("Brand");
}

#[test]
fn a_call_without_a_command_gets_advice() {
    Folder::with(&[]).run("a.html b.pdf").exits(2).says("reglet render a.html -o b.pdf");
}

//! `reglet weasyprint` and `reglet wkhtmltopdf`.

mod support;

use support::{Folder, Ran};

fn page_count(folder: &Folder, name: &str) -> usize {
    reglet::PdfFile::new(name, std::fs::read(folder.path(name)).unwrap()).unwrap().page_count()
}

/// Blocks of 100px that may not be broken.
fn blocks(count: usize, style: &str) -> String {
    format!(
        "<!DOCTYPE html><body style='margin: 0'>{}",
        format!("<div style='height: 100px; break-inside: avoid; {style}'>a</div>").repeat(count)
    )
}

#[test]
fn wkhtmltopdf_shrinks_a_page_to_four_fifths_or_down_to_a_half() {
    // A4 less margins of 10mm is 718px by 1047px.
    let cases = [
        ("", "", 13),
        ("", "--disable-smart-shrinking ", 10),
        ("", "--zoom 2 ", 6),
        ("width: 1100px", "", 16),
        ("width: 9000px", "", 20),
    ];
    for (style, options, fitting) in cases {
        let folder =
            Folder::with(&[("full.html", &blocks(fitting, style)), ("over.html", &blocks(fitting + 1, style))]);
        folder.run(&format!("wkhtmltopdf {options}full.html over.html out.pdf")).exits(0);
        assert_eq!(page_count(&folder, "out.pdf"), 3, "{style} {options}");
    }
}

#[test]
fn scripts_and_unsupported_options_warn_once_each() {
    let folder = Folder::with(&[("a.html", "<script>a()</script><script>b()</script>text")]);
    folder
        .run("wkhtmltopdf --cookie a b a.html a.pdf")
        .exits(0)
        .says("runs no scripts")
        .says("--cookie is not supported");
    folder
        .run("weasyprint --full-fonts a.html a.pdf")
        .exits(0)
        .says("runs no scripts")
        .says("--full-fonts is not supported");
    folder.run("wkhtmltopdf --colour a.html b.pdf").exits(2).says("no option --colour");
    folder.run("wkhtmltopdf absent.html b.pdf").exits(1);
    assert_eq!(folder.list("."), ["a.html", "a.pdf"]);
}

#[test]
fn confinement_holds_until_a_folder_is_allowed() {
    let outside = Folder::with(&[("a.css", "p { break-before: page }")]);
    let folder =
        Folder::with(&[("a.html", &format!("<link rel=stylesheet href='{}'>a<p>b", outside.path("a.css").display()))]);
    for call in ["weasyprint a.html a.pdf", "wkhtmltopdf --enable-local-file-access a.html a.pdf"] {
        folder.run(call).exits(0).says("REGLET_ALLOW_FOLDERS");
        Ran::of(folder.command(call).env("REGLET_ALLOW_FOLDERS", outside.path(""))).exits(0);
        assert_eq!(page_count(&folder, "a.pdf"), 2);
    }
}

#[test]
fn weasyprint_has_user_sheets_no_hints_and_no_break_after_a_named_page() {
    let folder = Folder::with(&[
        ("named.html", "<p style='page: cover'>a<p>b"),
        ("hint.html", "<table><tr><td height=600>a</table><table><tr><td height=600>b</table>"),
        ("own.html", "<style>* { break-before: auto }</style>a<p>b"),
        ("weak.css", "p { break-before: page }"),
        ("strong.css", "p { break-before: page !important }"),
    ]);
    let calls = [
        ("named.html", 1),
        ("hint.html", 1),
        ("-p hint.html", 2),
        ("-s weak.css own.html", 1),
        ("-s strong.css own.html", 2),
    ];
    for (call, pages) in calls {
        folder.run(&format!("weasyprint {call} out.pdf")).exits(0);
        assert_eq!(page_count(&folder, "out.pdf"), pages, "{call}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_of_the_name_stands_in() {
    let folder = Folder::with(&[]);
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_reglet"), folder.path("wkhtmltopdf")).unwrap();
    let said = std::process::Command::new(folder.path("wkhtmltopdf")).arg("-V").output().unwrap().stdout;
    assert!(said.starts_with(b"wkhtmltopdf 0.12.6 (with patched qt)\nThis is Reglet"));
}

//! The library, as a caller uses it.

use std::io;

use reglet::{Cancel, Combiner, Engine, Format, Input, LintRules, Loader, Media, Options, Settings};

fn engine(set: impl FnOnce(&mut Options)) -> Engine {
    let mut options = Options::default();
    options.system_fonts = false;
    set(&mut options);
    Engine::new(options).unwrap()
}

fn layout(engine: &Engine, input: &Input) -> String {
    let mut json = Vec::new();
    let rendered = engine.render(input, Format::Json, &Settings::default(), &mut json).unwrap();
    assert!(rendered.diagnostics.is_empty(), "{:?}", rendered.diagnostics);
    String::from_utf8(json).unwrap()
}

#[test]
fn a_long_pdf_comes_in_pieces_that_make_the_file_that_export_gives() {
    let page = |number| {
        format!("<h1 id=h{number} style='break-before: page'>{number}</h1><a href=#h700>{}</a>", "word ".repeat(20))
    };
    let (engine, input) = (engine(|_| ()), Input::html((1..=700).map(page).collect::<String>()));
    let (mut pieces, mut settings) = (Vec::new(), Settings::default());
    settings.second_thread = true;
    let pages = engine.prepare(&input).unwrap().render(&[Format::Pdf], &settings, |piece| {
        pieces.push(piece.bytes);
        Ok(())
    });
    assert!(pages.unwrap() == 700 && pieces.len() > 1);
    assert!(engine.lay_out(&input).unwrap().export(Format::Pdf, &settings).unwrap() == [pieces.concat()]);
    assert_eq!(lopdf::Document::load_mem(&pieces.concat()).unwrap().get_pages().len(), 700);
}

#[test]
fn documents_sheets_and_fonts_may_be_bytes() {
    let engine = engine(|options| {
        options.fonts = vec![include_bytes!("../fonts/NotoSerifJP-Subset.otf")[..].into()];
        options.css = vec![b"@media screen and (width: 300px) { p { line-height: 77px } }".to_vec()];
        (options.media, options.media_width) = (Media::Screen, Some(300.0));
    });
    let json = layout(&engine, &Input::from_bytes("a.html", &b"<meta charset=shift_jis><p>\x8e\x9a"[..]));
    assert!(json.contains("\"字\"") && json.contains("\"height\":77"), "{json}");
}

#[test]
fn a_loader_is_asked_first_and_may_decline_or_fail() {
    let loader = Loader::new(|url| match url {
        "app://site/css/a.css" => Ok(Some(b"@import '../b.css';".to_vec())),
        "app://site/b.css" => Ok(Some(b"p::after { content: 'loaded' }".to_vec())),
        "app://site/secret.png" => Err(io::Error::other("not for you")),
        _ => Ok(None),
    });
    let engine = engine(|options| options.loader = Some(loader));
    assert!(layout(&engine, &Input::html("<link rel=stylesheet href=app://site/css/a.css><p>")).contains("loaded"));
    let document = engine.lay_out(&Input::html("<img src=app://site/secret.png><img src=file:///etc/passwd>")).unwrap();
    let warnings = document.diagnostics();
    assert!(warnings[0].message().ends_with("not for you") && warnings[1].message().contains("outside the root"));
}

#[test]
fn a_document_can_be_cancelled_while_it_is_written() {
    let cancel = Cancel::default();
    let input = Input::html("<p style='break-after: page'>a".repeat(9)).with_cancel(cancel.clone());
    let mut files = 0;
    let result = engine(|_| ()).prepare(&input).unwrap().render(&[Format::Svg], &Settings::default(), |_| {
        files += 1;
        cancel.cancel();
        Ok(())
    });
    assert_eq!((result.unwrap_err().code(), files), ("cancelled", 1));
}

#[test]
fn calls_share_threads_and_need_no_deep_stack() {
    let (engine, input) = (engine(|_| ()), Input::html("<div>".repeat(500) + "a"));
    let call = || {
        let mut thread = None;
        let prepared = engine.prepare(&input).unwrap();
        prepared
            .render(&[Format::Pdf], &Settings::default(), |_| Ok(_ = thread.insert(std::thread::current().id())))
            .unwrap();
        thread.unwrap()
    };
    let small = std::thread::Builder::new().stack_size(128 << 10);
    let threads: std::collections::HashSet<_> = std::thread::scope(|scope| {
        small.spawn_scoped(scope, || (0..40).map(|_| call()).collect()).unwrap().join().unwrap()
    });
    // Other tests borrow the same threads.
    assert!(threads.len() < 20);
}

#[test]
fn combined_documents_start_on_front_sides() {
    let (engine, mut settings) = (engine(|_| ()), Settings::default());
    settings.duplex = true;
    let mut combiner = Combiner::new(Vec::new(), &settings);
    let first_pages = ["<h1>a", "<h1>b"]
        .map(|html| combiner.add(&engine.prepare(&Input::html(html)).unwrap().paint(&settings).unwrap()).unwrap());
    assert_eq!(first_pages, [Some(1), Some(3)]);
    assert_eq!(lopdf::Document::load_mem(&combiner.finish().unwrap()).unwrap().get_pages().len(), 3);
}

#[test]
fn lint_and_check_give_typed_results() {
    let engine = engine(|_| ());
    let report = engine.lint(&Input::html("<!DOCTYPE html><p>a<br>b<sup id=s>2</sup>"), &LintRules::default()).unwrap();
    assert_eq!((report.findings[0].diagnostic.code(), report.findings[0].id.as_deref()), ("uneven-leading", Some("s")));

    let snapshot = engine.snapshot(&Input::html("<p>17")).unwrap();
    assert!(engine.check(&Input::html("<p>17"), &snapshot).unwrap().causes.is_empty());
    assert_eq!(engine.check(&Input::html("<p>11"), &snapshot).unwrap().causes[0].what, r#"`p`: "11", was "17""#);
}

#[test]
fn what_multiplies_is_refused_by_the_name_of_its_limit() {
    let each = |count: usize, make: &dyn Fn(usize) -> String| (0..count).map(make).collect::<String>();
    let doubling = each(12, &|n| format!("--v{}: var(--v{n}) var(--v{n});", n + 1));
    let cases = [
        ("attributes", format!("<p {}>", each(300_000, &|n| format!("a{n}='>' ")))),
        ("generated", each(99, &|n| format!("<p><b class=c{n}></p>")) + &"<p>x".repeat(999)),
        (
            "generated",
            "<style>i { counter-reset: a } i::before { content: counters(a, '...') }</style>".to_owned()
                + &"<i>".repeat(99),
        ),
        (
            "variable-expansion",
            format!(
                "<style>:root {{ --v0: a; {doubling} }} p {{ --w: var(--v12) }}</style>{}",
                each(999, &|n| format!("<p style=--n:{n}>"))
            ),
        ),
    ];
    let engine = engine(|options| (options.limits.generated, options.limits.variable_expansion) = (1000, 100_000));
    for (limit, html) in cases {
        let error = engine.lay_out(&Input::html(html)).err().unwrap();
        assert!(error.diagnostic().message().starts_with(&format!("the {limit} limit")), "{error}");
    }
}

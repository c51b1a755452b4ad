//! What the files hold, read back with other code than wrote them.

mod support;

use std::io::Cursor;

use base64::Engine as _;
use lopdf::{Dictionary, Object};
use reglet::{Attachment, Engine, Error, Format, Input, Layers, Options, Settings, Standard};
use support::Folder;

fn export(body: &str, format: Format, change: impl FnOnce(&mut Settings)) -> Result<Vec<u8>, Error> {
    let (mut options, mut settings) = (Options::default(), Settings::default());
    (options.system_fonts, options.font_dirs) = (false, vec![concat!(env!("CARGO_MANIFEST_DIR"), "/fonts").into()]);
    change(&mut settings);
    let document = Engine::new(options)?.lay_out(&Input::from_text("page.html", format!("<!DOCTYPE html>{body}")))?;
    Ok(document.export(format, &settings)?.remove(0))
}

fn pdf(body: &str, change: impl FnOnce(&mut Settings)) -> lopdf::Document {
    lopdf::Document::load_mem(&export(body, Format::Pdf, change).unwrap()).unwrap()
}

/// The dictionaries, also of streams, in which `key` is the name `value`.
fn all<'a>(pdf: &'a lopdf::Document, key: &str, value: &str) -> Vec<&'a Dictionary> {
    let dictionaries = pdf
        .objects
        .values()
        .filter_map(|object| object.as_dict().or(object.as_stream().map(|stream| &stream.dict)).ok());
    dictionaries
        .filter(|found| found.get(key.as_bytes()).and_then(Object::as_name).is_ok_and(|name| name == value.as_bytes()))
        .collect()
}

fn text(dictionary: &Dictionary, key: &str) -> String {
    lopdf::decode_text_string(dictionary.get(key.as_bytes()).unwrap()).unwrap()
}

/// Two pixels side by side: red, and half transparent blue.
fn picture() -> String {
    let mut file = Cursor::new(Vec::new());
    image::RgbaImage::from_raw(2, 1, vec![255, 0, 0, 255, 0, 0, 255, 128])
        .unwrap()
        .write_to(&mut file, image::ImageFormat::Png)
        .unwrap();
    format!("data:image/png;base64,{}", base64::engine::general_purpose::STANDARD.encode(file.into_inner()))
}

#[test]
fn a_cluster_of_several_glyphs_has_one_code_that_stands_for_its_text() {
    let pdf = pdf("<p>कि", |_| {});
    let map = all(&pdf, "Subtype", "TrueType")[0].get_deref(b"ToUnicode", &pdf).unwrap().as_stream().unwrap();
    assert!(String::from_utf8(map.decompressed_content().unwrap()).unwrap().contains("1 beginbfchar\n<80><0915093F>"));
}

#[test]
fn each_kind_of_font_is_embedded_as_a_small_subset() {
    let body = "<p>Latin 日本語 😀";
    let pdf = pdf(body, |_| {});
    assert_eq!(["TrueType", "CIDFontType0", "Type3"].map(|kind| all(&pdf, "Subtype", kind).len()), [1, 1, 1]);
    assert!(export("<p>Latin", Format::Pdf, |_| {}).unwrap().len() < 4000);
}

#[test]
fn an_image_is_embedded_once_with_its_transparency() {
    let pdf =
        pdf(&format!("<img src='{0}'><img src='{0}' width=9><p style='background: url({0})'>a", picture()), |_| {});
    let images = all(&pdf, "Subtype", "Image");
    assert_eq!((images.len(), images.iter().filter(|image| image.has(b"SMask")).count()), (2, 1));
}

#[test]
fn layers_are_optional_content_groups_and_svg_groups() {
    let annotate = |settings: &mut Settings| settings.layers = "bleed,baselines".parse().unwrap();
    let pdf = pdf("<p>a", annotate);
    assert_eq!(
        all(&pdf, "Type", "OCG").iter().map(|group| text(group, "Name")).collect::<Vec<_>>(),
        ["bleed", "baselines"]
    );
    assert_eq!(pdf.extract_text(&[1]).unwrap().trim(), "a");
    let svg = String::from_utf8(export("<p>a", Format::Svg, annotate).unwrap()).unwrap();
    assert!(svg.contains(r#"<g class="reglet-baselines">"#) && !svg.contains("reglet-leading"));
}

#[test]
fn the_outline_nests_and_metadata_comes_from_the_document() {
    let pdf = pdf(
        "<html lang=de><title>Größe</title><meta name=author content=Amt><h1>A</h1><h3>B</h3><h2>C</h2><h1>D</h1>",
        |_| {},
    );
    let toc = pdf.get_toc().unwrap().toc.into_iter().map(|entry| format!("{}{}", entry.level, entry.title));
    assert_eq!(toc.collect::<Vec<_>>(), ["1A", "2B", "2C", "1D"]);
    let info = pdf.get_dictionary(pdf.trailer.get(b"Info").unwrap().as_reference().unwrap()).unwrap();
    assert_eq!(
        [text(info, "Title"), text(info, "Author"), text(pdf.catalog().unwrap(), "Lang")],
        ["Größe", "Amt", "de"]
    );
}

#[test]
fn svg_is_well_formed_keeps_markup_as_text_and_defines_a_glyph_once() {
    let svg =
        String::from_utf8(export("<title>a&lt;b</title><p>&lt;&lt;/text>&amp;\u{1}", Format::Svg, |_| {}).unwrap())
            .unwrap();
    let tree = roxmltree::Document::parse(&svg).unwrap();
    let named = |name| tree.descendants().filter(move |node| node.has_tag_name(name));
    assert!(named("text").filter_map(|node| node.text()).collect::<String>().starts_with("<</text>&"));
    assert_eq!((named("path").count(), named("use").count()), (7, 9));
}

#[test]
fn png_has_the_pixels_that_the_resolution_asks_for() {
    let body = format!(
        "<style>@page {{ size: 40px 20px; margin: 0 }} body {{ margin: 0 }}</style><img src='{}' style='display: block; width: 20px; image-rendering: pixelated'>",
        picture()
    );
    let png = image::load_from_memory(&export(&body, Format::Png, |settings| settings.dpi = 192.0).unwrap())
        .unwrap()
        .to_rgb8();
    assert_eq!(png.dimensions(), (80, 40));
    assert_eq!([(10, 10), (30, 10), (60, 30)].map(|at| png[at].0), [[255, 0, 0], [127, 127, 255], [255, 255, 255]]);
}

#[test]
fn bytes_are_the_same_on_every_run() {
    let svg = "<svg width=9 height=9><linearGradient id=g><stop/><stop offset=1 stop-color=red /></linearGradient><circle r=9 fill=url(#g) opacity=.5 /></svg>";
    let body = format!(
        "<html lang=en><title>t</title><h1>a 日本語</h1><a href=#top>up</a><p aria-hidden=true>{svg}<img src='{}'>",
        picture()
    );
    let folder = Folder::with(&[("a.html", &body)]);
    let run = |out: &str| {
        let fonts = concat!(env!("CARGO_MANIFEST_DIR"), "/fonts");
        let mut command = folder.command(&format!(
            "render a.html -o {out} -f pdf,svg,png --annotate=all --pdf-standard a-3b,ua-1 --no-system-fonts"
        ));
        support::Ran::of(command.args(["--font-dir", fonts])).exits(0);
        folder.contents(out)
    };
    assert!(run("first") == run("second"));
}

#[test]
fn a_tagged_file_has_the_structure_of_the_document() {
    let body = format!(
        "<html lang=en><title>t</title><h2>Head</h2><ul><li>item <a href=https://example.com>link</a></ul>\
         <table><tr><th>h<th><tr><td colspan=2>d</table><img src='{0}' alt='Two dots'><img src='{0}' alt=''>",
        picture()
    );
    let pdf = pdf(&body, |settings| (settings.standards, settings.layers) = (vec![Standard::Ua1], Layers::USUAL));
    let counts =
        ["H1", "L", "LI", "LBody", "Link", "Table", "TR", "TH", "TD", "Figure"].map(|tag| all(&pdf, "S", tag).len());
    assert_eq!(counts, [1, 1, 1, 1, 1, 1, 2, 2, 1, 1]);
    assert_eq!(text(all(&pdf, "S", "Figure")[0], "Alt"), "Two dots");
}

/// The structure of a body as `Tag(kids)`. A marked content is its number, which tells when it was painted.
fn structure(body: &str) -> String {
    fn spell(pdf: &lopdf::Document, kid: &Object) -> String {
        let Ok(element) = kid.as_reference().and_then(|id| pdf.get_dictionary(id)) else {
            return kid.as_i64().map_or("annotation".into(), |number| number.to_string());
        };
        let kids: Vec<_> = element.get(b"K").unwrap().as_array().unwrap().iter().map(|kid| spell(pdf, kid)).collect();
        format!("{}({})", str::from_utf8(element.get(b"S").unwrap().as_name().unwrap()).unwrap(), kids.join(" "))
    }
    let pdf = pdf(&format!("<html lang=en><title>t</title>{body}"), |settings| {
        (settings.standards, settings.forms) = (vec![Standard::Ua1], true)
    });
    spell(&pdf, &all(&pdf, "S", "Document")[0].get(b"K").unwrap().as_array().unwrap()[0])
}

#[test]
fn tagged_text_is_in_source_order() {
    // Floats are painted before the text around them, and positioned boxes after it.
    assert_eq!(structure("<p>one <span style='float: right'>two</span> three"), "P(1 0 2)");
    assert_eq!(
        structure("<p>a <code style='position: relative'>a</code> a <q style='float: left; quotes: none'>a</q>"),
        "P(1 Code(3) 2 Quote(0))"
    );
    assert_eq!(structure("<p>a <input name=n> b"), "P(0 Form(annotation) 1)");
}

#[test]
fn a_tagged_table_has_one_header_a_body_and_only_the_cells_that_are_shown() {
    assert_eq!(structure("<table><thead><tr><th>A<tbody></table>"), "Table(THead(TR(TH(0))) TBody())");
    assert_eq!(
        structure("<table><thead><tr><th>A<thead><tr><td>B<td hidden>x<tr></table>"),
        "Table(THead(TR(TH(0))) TBody(TR(TD(1))))"
    );
    assert_eq!(
        structure("<table><tr><td aria-hidden=true>A<td>B</tr><caption>c</table>"),
        "Table(Caption(0) TBody(TR(TD() TD(1))))"
    );
}

#[test]
fn a_document_that_cannot_conform_is_refused_with_place_and_cause() {
    let refusal = |standard, body: &str| {
        export(body, Format::Pdf, |settings| settings.standards = vec![standard]).unwrap_err().to_string()
    };
    let titled = |body: &str| refusal(Standard::Ua1, &format!("<html lang=en><title>t</title>\n{body}"));
    assert!(refusal(Standard::Ua1, "<html lang=en>a").contains("needs a title"));
    assert!(refusal(Standard::Ua1, "<title>t</title>a").contains("lang"));
    assert!(
        titled(&format!("<img src='{}'>", picture()))
            .starts_with("page.html:2:1: error[pdf-standard]: PDF/UA-1 needs a description")
    );
    assert!(titled("<table><tr><td>a<td>b<tr><td>c</table>").contains("has 1 columns where the first has 2"));
    assert!(titled("<table><tr><td>a<td rowspan=2>b<td>c<tr><td colspan=2>d</table>").contains("overlap"));
    assert!(
        titled("<p lang='de, en'>a").starts_with("page.html:2:1: error[pdf-standard]: PDF/UA-1 needs a language tag")
    );
    assert!(refusal(Standard::X4, "a").contains("--output-intent"));
    assert!(refusal(Standard::A2b, "\u{10ffee}").contains("missing glyphs"));
}

#[test]
fn only_part_3_of_pdf_a_takes_attachments() {
    let attach = |standard| {
        move |settings: &mut Settings| {
            (settings.standards, settings.attachments) =
                (vec![standard], vec![Attachment::new("rows.csv", &b"a,b"[..])])
        }
    };
    assert!(export("a", Format::Pdf, attach(Standard::A2b)).unwrap_err().to_string().contains("use a-3b"));
    let pdf = pdf("a", attach(Standard::A3b));
    assert_eq!(
        (text(all(&pdf, "Type", "Filespec")[0], "UF"), all(&pdf, "Subtype", "text/csv").len()),
        ("rows.csv".into(), 1)
    );
}

#[test]
fn a_joiner_is_copied_with_the_letter_before_it() {
    let pdf = pdf("<p dir=rtl>ه\u{200c}ه", |_| {});
    let map = all(&pdf, "Subtype", "TrueType")[0].get_deref(b"ToUnicode", &pdf).unwrap().as_stream().unwrap();
    assert!(String::from_utf8(map.get_plain_content().unwrap()).unwrap().contains("<200C0647>"));
}

#[test]
fn an_opaque_png_is_embedded_as_it_is() {
    let mut file = Cursor::new(Vec::new());
    image::GrayImage::from_fn(64, 64, |x, y| [(x * y) as u8].into())
        .write_to(&mut file, image::ImageFormat::Png)
        .unwrap();
    let file = file.into_inner();
    let pdf = pdf(
        &format!("<img src='data:image/png;base64,{}'>", base64::engine::general_purpose::STANDARD.encode(&file)),
        |_| {},
    );
    let stream = pdf
        .objects
        .values()
        .filter_map(|object| object.as_stream().ok())
        .find(|stream| stream.dict.has(b"Width"))
        .unwrap();
    assert!(file.windows(stream.content.len()).any(|part| part == stream.content));
}

#[test]
fn an_id_is_a_named_destination() {
    let pdf = pdf(
        "<style>@page { size: 100pt 100pt; margin: 10pt } * { margin: 0 }</style>a<p id=sum style='break-before: page'>b",
        |_| {},
    );
    let named = pdf.catalog().unwrap().get_deref(b"Dests", &pdf).unwrap().as_dict().unwrap();
    let expected = [pdf.get_pages()[&2].into(), "XYZ".into(), 10.into(), 90.into(), Object::Null];
    assert_eq!(named.get(b"sum").unwrap().as_array().unwrap()[..], expected);
}

#[test]
fn a_vast_filter_region_does_not_exhaust_memory() {
    let filter = "<filter id=f><feOffset/></filter><rect width=4e9 height=1e7 filter='url(#f)'/>";
    assert_eq!(pdf(&format!("<svg width=9 height=9>{filter}</svg>"), |_| {}).get_pages().len(), 1);
}

#[test]
fn full_width_marks_that_meet_share_a_blank() {
    let width = |style: &str, text: &str| {
        let body = format!("<span lang=ja style='font-size: 20px; font-kerning: none; {style}'>{text}");
        let layout: serde_json::Value = serde_json::from_slice(&export(&body, Format::Json, |_| {}).unwrap()).unwrap();
        layout["pages"][0]["boxes"][2]["width"].as_f64().unwrap()
    };
    assert_eq!(width("", "「行。」「本」"), 120.0);
    assert_eq!(width("text-spacing-trim: space-all", "「行。」「本」"), 140.0);
}

#[test]
fn what_is_too_large_to_blur_is_drawn_sharp() {
    let body = "<p style='filter: blur(2px); height: 9px; width: 5e9px; background: red'>";
    assert!(export(body, Format::Pdf, |_| {}).is_ok() && export(body, Format::Png, |_| {}).is_ok());
}

#[test]
fn a_text_shadow_has_one_picture_for_each_kind_of_glyph() {
    let pdf = pdf(&format!("<p style='text-shadow: 0 1px 2px gray'>{}", "ab ba ".repeat(200)), |_| {});
    // Each picture has a soft mask.
    assert_eq!(all(&pdf, "Subtype", "Image").len(), 2 * 2);
    assert_eq!(pdf.extract_text(&[1]).unwrap().matches('a').count(), 400);
}

#[test]
fn a_tagged_pdf_warns_that_it_ignores_tabindex() {
    let source = "<!DOCTYPE html><html lang=en><title>t</title><p>a <input name=a><input name=b tabindex=1>";
    let folder = Folder::with(&[("a.html", source)]);
    folder.run("render a.html -o a.pdf --forms --strict --no-system-fonts").exits(0);
    folder.run("render a.html -o b.pdf --forms --pdf-standard ua-1 --no-system-fonts").says("`tabindex` is ignored");
}

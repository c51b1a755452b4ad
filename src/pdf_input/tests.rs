use super::*;
use crate::export::rasterize;

/// A page of 150pt by 75pt. The file has no cross-reference table, which readers rebuild.
fn file(page_entries: &str, content: &str) -> Arc<[u8]> {
    let stream = |entries: &str, data: &str| format!("<<{entries}/Length {}>>stream\n{data}\nendstream", data.len());
    let resources = "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>/XObject<</X 5 0 R>>\
        /Pattern<</P<</PatternType 2/Shading<</ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 150 0]\
        /Function<</FunctionType 2/Domain[0 1]/C0[0]/C1[0]/N 1>>>>>>>>>>";
    let objects = [
        "<</Type/Catalog/Pages 2 0 R>>".into(),
        "<</Type/Pages/Kids[3 0 R]/Count 1>>".into(),
        format!("<</Type/Page/Parent 2 0 R/MediaBox[0 0 150 75]/Contents 4 0 R{resources}{page_entries}>>"),
        stream("", content),
        stream(&format!("/Subtype/Form/BBox[0 0 9 9]{resources}"), "/X Do /X Do"),
    ];
    let body: String =
        (1..).zip(objects).map(|(number, object)| format!("{number} 0 obj\n{object}\nendobj\n")).collect();
    format!("%PDF-1.4\n{body}trailer\n<</Root 1 0 R>>\n%%EOF\n").into_bytes().into()
}

fn drawn(page_entries: &str, content: &str) -> Result<DrawnPage, PdfError> {
    Pdf::open(file(page_entries, content))?.draw(0, &Limits { svg_elements: 1000, ..Limits::default() })
}

#[test]
fn a_page_is_turned_and_measured_in_px() {
    let page = drawn("/Rotate 90", "1 0 0 rg 0 0 30 15 re f").unwrap();
    assert_eq!([page.sheet.media.width, page.sheet.media.height].map(|side| side.round().to_f64()), [100.0, 200.0]);
    // The bottom left corner has come to the top left.
    let pixels = rasterize(&page.sheet, 96.0, true).unwrap();
    assert_eq!([(19, 39), (21, 39), (19, 41)].map(|(x, y)| pixels.pixel(x, y).unwrap().green()), [0, 255, 255]);
}

#[test]
fn spaces_and_gaps_end_words_and_kerning_does_not() {
    let words = drawn("", "BT /F 15 Tf 15 45 Td [(ab c) 50 (d) -400 (e)] TJ ET").unwrap().words;
    assert_eq!(words.iter().map(|word| &*word.text).collect::<Vec<_>>(), ["ab", "cd", "e"]);
    // Courier's glyphs are 0.6em wide, and the baseline is 40px down.
    let Rect { x, y, width, height } = words[0].rect;
    assert_eq!([x, y, width, height].map(|length| length.round().to_f64()), [20.0, 24.0, 24.0, 20.0]);
}

#[test]
fn what_cannot_be_read_says_why() {
    let whole = file("", "");
    assert_eq!(Pdf::open(b"<p>".as_slice().into()).err(), Some(PdfError::NotPdf));
    assert_eq!(Pdf::open(whole[..200].into()).err(), Some(PdfError::Damaged("it is cut short")));
    assert_eq!(Pdf::open(whole).unwrap().frame(1).err(), Some(PdfError::NoSuchPage { wanted: 2, count: 1 }));
    let crowded = drawn("", &"0 0 1 1 re f ".repeat(1001));
    assert_eq!(crowded.err(), Some(PdfError::Limit { name: "svg-elements", value: 1000 }));
}

#[test]
fn a_form_that_draws_itself_ends() {
    assert!(drawn("", "/X Do").unwrap().sheet.items.is_empty());
}

#[test]
fn no_changed_byte_panics() {
    let whole = file("", "q 0 0 9 9 re W n BT /F 15 Tf (a) Tj ET Q [2] 0 d 0 0 m 9 9 l S");
    let mut opened = 0;
    for index in (0..whole.len()).step_by(3) {
        let mut bytes = whole.to_vec();
        bytes[index] = b"9(/<-"[index % 5];
        opened += usize::from(Pdf::open(bytes.into()).and_then(|pdf| pdf.draw(0, &Limits::default())).is_ok());
    }
    assert!(opened > 0);
}

#[test]
fn dashes_that_are_lost_are_reported() {
    let omissions = |dash| drawn("", &format!("/Pattern CS /P SCN [{dash}] 0 d 0 9 m 150 9 l S")).unwrap().omissions;
    assert_eq!(omissions("0.00001"), ["a stroke has over a million dashes, so it is drawn solid"]);
    assert!(omissions("5").is_empty());
}

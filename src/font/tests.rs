use super::*;
use crate::diagnostic::{Diagnostics, Location};
use crate::options::{ContentArea, MetricSet, Options};

fn options() -> Options {
    Options { system_fonts: false, ..Options::default() }
}

pub fn library() -> FontLibrary {
    FontLibrary::new(&options()).unwrap()
}

/// At this size, a unit of Liberation is a px.
pub fn request(families: &[&str]) -> FontRequest {
    let families = families.iter().map(|&name| Family::Named(name.into())).collect();
    FontRequest { families, size: Px::whole(2048), ..FontRequest::default() }
}

pub fn resolve(rules: Vec<FontFaceRule>, request: &FontRequest) -> FontChain {
    DocumentFonts::new(&library(), rules, Arc::default()).resolve(request)
}

pub fn local(family: &str, face: &str) -> FontFaceRule {
    FontFaceRule::new(family, vec![FontSource::Local(face.into())], Location::default())
}

fn times_metrics(options: &Options, size: i32) -> FontMetrics {
    let fonts = DocumentFonts::new(&FontLibrary::new(options).unwrap(), Vec::new(), Arc::default());
    *fonts.resolve(&FontRequest { size: Px::whole(size), ..request(&["Times"]) }).primary().metrics()
}

#[test]
fn missing_families_are_those_before_the_first_found() {
    let chain = resolve(Vec::new(), &request(&["Nowhere", "ARIAL", "Elsewhere"]));
    assert_eq!(chain.primary().family(), "Liberation Sans");
    assert_eq!(chain.missing_families(), ["Nowhere"]);
}

#[test]
fn weights_above_500_look_upward_first() {
    let name = |weight| {
        resolve(Vec::new(), &FontRequest { weight, ..request(&["Times"]) })
            .primary()
            .face()
            .postscript_name()
            .to_owned()
    };
    assert_eq!(name(500), "LiberationSerif");
    assert_eq!(name(501), "LiberationSerif-Bold");
}

#[test]
fn options_choose_and_round_the_metrics() {
    let extent = |metrics: FontMetrics| [metrics.ascent, metrics.descent, metrics.line_gap].map(Px::to_f64);
    assert_eq!(extent(times_metrics(&options(), 2048)), [1825.0, 443.0, 87.0]);
    assert_eq!(extent(times_metrics(&Options { metrics: MetricSet::Win, ..options() }, 2048)), [1825.0, 443.0, 0.0]);
    assert_eq!(extent(times_metrics(&Options { round_metrics: true, ..options() }, 16)), [14.0, 3.0, 1.0]);
    let em_box = times_metrics(&Options { content_area: ContentArea::EmBox, ..options() }, 2268);
    assert_eq!(extent(em_box)[..2], [1825.0, 443.0]);
}

#[test]
fn overrides_are_scaled_by_size_adjust() {
    let overrides = MetricOverrides { ascent: Some(0.75), ..MetricOverrides::default() };
    let rule = FontFaceRule { overrides, size_adjust: 0.5, ..local("Web", "Liberation Sans") };
    assert_eq!(resolve(vec![rule], &request(&["web"])).primary().metrics().ascent, Px::whole(768));
}

#[test]
fn a_family_with_one_face_is_made_bold_and_oblique() {
    let request = FontRequest { weight: 700, style: Slant::Italic, ..request(&["Web"]) };
    let synthesis = resolve(vec![local("Web", "Liberation Sans")], &request).primary().synthesis();
    assert_eq!(synthesis, Synthesis { bold: true, oblique: true, small_caps: false });
}

#[test]
fn a_damaged_font_gives_a_warning_and_the_next_source() {
    let fetch = Box::new(|| Some(Arc::from(&b"wOF2 and no more"[..])));
    let mut rule = local("Web", "Liberation Mono");
    rule.sources.insert(0, FontSource::Url { name: "web.woff2".into(), fetch });
    let diagnostics = Arc::new(Diagnostics::default());
    let chain = DocumentFonts::new(&library(), vec![rule], diagnostics.clone()).resolve(&request(&["Web"]));
    assert_eq!(chain.primary().face().postscript_name(), "LiberationMono");
    assert!(diagnostics.to_vec()[0].message().starts_with("web.woff2 is damaged"));
}

#[test]
fn a_font_folder_that_is_not_there_is_an_error() {
    let options = Options { font_dirs: vec!["no such folder".into()], ..options() };
    assert_eq!(FontLibrary::new(&options).err().unwrap().code(), "font-dir");
}

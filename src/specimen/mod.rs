//! A font's vertical metrics, shown and judged.

mod drawing;
mod fallback;
mod findings;
mod prose;

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use ttf_parser::GlyphId;

pub use drawing::drawing;
use fallback::Fallback;
pub use fallback::StandIn;
pub use prose::table;

use crate::diagnostic::{Error, Location, Result};
use crate::font::{Face, FontLibrary, RawMetrics};
use crate::limits::Limits;
use crate::options::MetricSet;
use crate::resource::read_input;

/// Lengths are in font units, unless they are said to be in em.
#[derive(Serialize)]
pub struct Specimen {
    #[serde(skip)]
    face: Arc<Face>,
    pub file: Option<String>,
    family: String,
    name: String,
    units_per_em: u16,
    hhea: Option<RawMetrics>,
    typo: Option<RawMetrics>,
    win: Option<RawMetrics>,
    use_typo_metrics: bool,
    x_height: Option<i32>,
    cap_height: Option<i32>,
    /// Which of those two come from outlines, as the font does not state them.
    measured: Vec<&'static str>,
    platforms: Vec<Platform>,
    /// How far all glyphs reach, and those for ASCII.
    ink: Option<Reach>,
    ascii_ink: Option<Reach>,
    /// What `text-box: trim-both cap alphabetic` takes off the content area, in em.
    trim: Option<Trim>,
    pub findings: Vec<findings::Finding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fallback: Option<Fallback>,
}

#[derive(Serialize)]
struct Platform {
    name: &'static str,
    metrics: &'static str,
    /// In em.
    normal_line_height: f64,
}

#[derive(Clone, Copy, Serialize)]
struct Reach {
    above: i32,
    below: i32,
    /// The least `line-height` at which none of them can touch another on the next line.
    least_line_height: f64,
}

#[derive(Serialize)]
struct Trim {
    over: f64,
    under: f64,
}

fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4
}

/// The faces of a file, or the regular face of a family.
pub fn faces(name: &Path, library: &FontLibrary, limits: &Limits) -> Result<Vec<Arc<Face>>> {
    let failure = |message: &str| Error::new("font", Location::of_file(name.display().to_string()), message);
    if name.exists() || is_font_file(name) {
        let faces = Face::parse_file(&read_input(name, limits)?.into());
        return faces.ok_or_else(|| failure("it is damaged, or is not a TrueType, OpenType, WOFF or WOFF2 font"));
    }
    let face = name.to_str().and_then(|name| library.named(name));
    Ok(vec![
        face.ok_or_else(|| {
            failure("there is no such file, and no family of this name; add its folder with --font-dir")
        })?,
    ])
}

pub fn is_font_file(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    ["ttf", "otf", "ttc", "otc", "woff", "woff2"].iter().any(|known| known.eq_ignore_ascii_case(extension))
}

fn reach(face: &Face, glyphs: impl Iterator<Item = GlyphId>) -> Option<Reach> {
    let extents = glyphs.filter_map(|glyph| face.ink(glyph.0)).map(|ink| (i32::from(ink.y_max), -i32::from(ink.y_min)));
    let (above, below) = extents.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
    Some(Reach { above, below, least_line_height: (f64::from(above + below) / face.units_per_em() * 1e3).ceil() / 1e3 })
}

impl Specimen {
    pub fn of(face: Arc<Face>, file: Option<String>, fallback: Option<&StandIn>) -> Specimen {
        let (tables, em) = (face.tables(), face.units_per_em());
        let [hhea, typo, win] = [MetricSet::Hhea, MetricSet::Typo, MetricSet::Win].map(|set| face.raw_metrics(set));
        let use_typo_metrics = tables.tables().os2.is_some_and(|os2| os2.use_typographic_metrics());
        let mut measured = Vec::new();
        let mut height = |stated: Option<i16>, letter, name| {
            let measure = || Some(face.ink(face.glyph(letter)?.0)?.y_max).inspect(|_| measured.push(name));
            stated.filter(|&height| height > 0).or_else(measure).map(i32::from)
        };
        let (x_height, cap_height) =
            (height(tables.x_height(), 'x', "x_height"), height(tables.capital_height(), 'H', "cap_height"));
        let used = face.raw_metrics(MetricSet::Auto);
        let trim = used.zip(cap_height).map(|(used, cap)| Trim {
            over: rounded(f64::from(used.ascent - cap) / em),
            under: rounded(f64::from(used.descent) / em),
        });
        let mut specimen = Specimen {
            file,
            family: face.family().to_string(),
            name: face.postscript_name().to_owned(),
            units_per_em: em as u16,
            platforms: platforms(&face, use_typo_metrics),
            ink: reach(&face, (0..tables.number_of_glyphs()).map(GlyphId)),
            ascii_ink: reach(&face, ('!'..='~').filter_map(|c| face.glyph(c))),
            fallback: fallback.zip(used).map(|(other, used)| Fallback::of(&face, used, other)),
            findings: Vec::new(),
            face: face.clone(),
            hhea,
            typo,
            win,
            use_typo_metrics,
            x_height,
            cap_height,
            measured,
            trim,
        };
        specimen.findings = findings::judge(&specimen);
        specimen
    }

    fn sets(&self) -> impl Iterator<Item = (&'static str, RawMetrics)> {
        [("hhea", self.hhea), ("typo", self.typo), ("win", self.win)]
            .into_iter()
            .filter_map(|(name, set)| Some((name, set?)))
    }

    fn em(&self, units: i32) -> f64 {
        rounded(f64::from(units) / f64::from(self.units_per_em))
    }
}

fn platforms(face: &Face, prefers_typo: bool) -> Vec<Platform> {
    let total = |set| face.raw_metrics(face.metric_set(set)).map_or(0, RawMetrics::line_height);
    let on_windows = if prefers_typo { MetricSet::Typo } else { MetricSet::Win };
    // Windows makes up a line gap that brings the win metrics to the height of the hhea ones.
    let windows_total = if prefers_typo { total(on_windows) } else { total(on_windows).max(total(MetricSet::Hhea)) };
    let all = [
        ("Reglet, Linux and Android", MetricSet::Auto, total(MetricSet::Auto)),
        ("macOS and iOS", MetricSet::Hhea, total(MetricSet::Hhea)),
        ("Windows", on_windows, windows_total),
    ];
    let platform = |(name, set, total)| Platform {
        name,
        metrics: face.metric_set(set).name(),
        normal_line_height: rounded(f64::from(total) / face.units_per_em()),
    };
    all.map(platform).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::tests::library;
    use crate::{Engine, Input, Options};

    fn named(name: &str) -> Arc<Face> {
        faces(Path::new(name), &library(), &Limits::default()).unwrap().remove(0)
    }

    /// Liberation Serif with one 16-bit field of a table changed.
    fn codes_with(table: &[u8; 4], offset: usize, value: i16) -> Vec<&'static str> {
        let face = named("Times");
        let record =
            face.tables().raw_face().table_records.into_iter().find(|record| record.tag.to_bytes() == *table).unwrap();
        let mut bytes = face.data().to_vec();
        bytes[record.offset as usize + offset..][..2].copy_from_slice(&value.to_be_bytes());
        let specimen = Specimen::of(Face::parse_file(&bytes.into()).unwrap().remove(0), None, None);
        specimen.findings.iter().map(|finding| finding.code).collect()
    }

    #[test]
    fn faults_in_the_tables_are_findings() {
        let (hhea_descender, win_ascent) = (6, 74);
        assert!(codes_with(b"hhea", hhea_descender, 443).contains(&"wrong-sign"));
        assert!(codes_with(b"OS/2", win_ascent, 2600).contains(&"sets-disagree"));
        assert!(codes_with(b"OS/2", win_ascent, 1000).contains(&"ink-beyond-win"));
        assert!(
            !codes_with(b"OS/2", win_ascent, 1825).iter().any(|code| matches!(*code, "wrong-sign" | "sets-disagree"))
        );
    }

    #[test]
    fn a_fallback_with_the_overrides_gives_lines_of_the_same_height() {
        let stand_in = StandIn { face: named("Times"), asked: Some("Times".into()) };
        let css = Specimen::of(named("Courier"), None, Some(&stand_in)).fallback.unwrap().css;
        assert!(css.contains(r#"src: local("Times"), local("Liberation Serif")"#), "{css}");
        let page = format!(
            "<!DOCTYPE html><style>{css}</style><p style='font: 100px Courier'>a<p style='font: 100px Liberation Mono Fallback'>a"
        );
        let document = Engine::new(Options { system_fonts: false, ..Options::default() })
            .unwrap()
            .lay_out(&Input::html(page))
            .unwrap();
        let heights: Vec<_> = document.explain().map(|line| line.height()).collect();
        assert!((heights[0] - heights[1]).abs() < 0.05, "{heights:?}");
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused_or_read_without_panic() {
        let face = named("Times");
        assert!(Face::parse_file(&face.data()[..100].into()).is_none());
        for length in (300..face.data().len()).step_by(49_999) {
            for face in Face::parse_file(&face.data()[..length].into()).unwrap_or_default() {
                assert_eq!(Specimen::of(face, None, None).units_per_em, 2048);
            }
        }
    }
}

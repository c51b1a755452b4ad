//! A font's vertical metrics, shown and judged.

mod drawing;
mod fallback;
mod findings;
mod platform_fonts;
mod prose;
mod sample;
mod sizing;
#[cfg(test)]
mod tests;
mod typeface;

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;
use ttf_parser::GlyphId;

pub use drawing::drawing;
use fallback::Fallback;
use platform_fonts::PlatformFont;
pub use prose::table;
use sizing::FontSizing;
pub use typeface::{Typeface, is_font_file};

use crate::font::{Face, RawMetrics};
use crate::options::MetricSet;

/// Lengths are in font units, unless they are said to be in em.
#[derive(Serialize)]
pub struct Specimen {
    #[serde(skip)]
    typeface: Typeface,
    /// The set that Reglet lays out with.
    #[serde(skip)]
    used: Option<RawMetrics>,
    /// False if its metrics come from the table of platform fonts.
    installed: bool,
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
    ink: Option<GlyphReach>,
    ascii_ink: Option<GlyphReach>,
    /// What `text-box: trim-both cap alphabetic` takes off the content area, in em.
    trim: Option<Trim>,
    pub findings: Vec<findings::FontFinding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fallback: Option<Fallback>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sizing: Option<FontSizing>,
    /// The tags of its OpenType features.
    features: BTreeSet<String>,
    axes: Vec<VariationAxis>,
}

/// An axis of a variable font.
#[derive(Serialize)]
struct VariationAxis {
    tag: String,
    min: f32,
    default: f32,
    max: f32,
}

#[derive(Serialize)]
struct Platform {
    name: &'static str,
    metrics: &'static str,
    /// In em.
    normal_line_height: f64,
}

#[derive(Clone, Copy, Serialize)]
struct GlyphReach {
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

impl Trim {
    fn of(metrics: RawMetrics, cap_height: i32, units_per_em: f64) -> Trim {
        let in_em = |units: i32| rounded(f64::from(units) / units_per_em);
        Trim { over: in_em(metrics.ascent - cap_height), under: in_em(metrics.descent) }
    }
}

fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4
}

fn reach(face: &Face, glyphs: impl Iterator<Item = GlyphId>) -> Option<GlyphReach> {
    let extents = glyphs.filter_map(|glyph| face.ink(glyph.0)).map(|ink| (i32::from(ink.y_max), -i32::from(ink.y_min)));
    let (above, below) = extents.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
    Some(GlyphReach {
        above,
        below,
        least_line_height: (f64::from(above + below) / face.units_per_em() * 1e3).ceil() / 1e3,
    })
}

impl Specimen {
    pub fn of(typeface: Typeface, file: Option<String>) -> Specimen {
        match typeface {
            Typeface::Face(face) => Specimen::of_face(face, file),
            Typeface::Known(font) => Specimen::of_known(font),
        }
    }

    fn of_known(font: PlatformFont) -> Specimen {
        let normal_line_height = rounded(f64::from(font.metrics.line_height()) / f64::from(font.units_per_em));
        Specimen {
            typeface: Typeface::Known(font),
            used: Some(font.metrics),
            installed: false,
            file: None,
            family: font.family.into(),
            name: font.postscript_name.into(),
            units_per_em: font.units_per_em,
            hhea: Some(font.metrics),
            typo: None,
            win: None,
            use_typo_metrics: false,
            x_height: font.x_height,
            cap_height: font.cap_height,
            measured: Vec::new(),
            platforms: vec![Platform { name: "platforms that use hhea", metrics: "hhea", normal_line_height }],
            ink: None,
            ascii_ink: None,
            trim: font.cap_height.map(|cap| Trim::of(font.metrics, cap, font.units_per_em.into())),
            findings: Vec::new(),
            fallback: None,
            sizing: None,
            features: BTreeSet::new(),
            axes: Vec::new(),
        }
    }

    fn of_face(face: Arc<Face>, file: Option<String>) -> Specimen {
        let tables = face.tables();
        let em = face.units_per_em();
        let [hhea, typo, win] = [MetricSet::Hhea, MetricSet::Typo, MetricSet::Win].map(|set| face.raw_metrics(set));
        let use_typo_metrics = tables.tables().os2.is_some_and(|os2| os2.use_typographic_metrics());
        let mut measured = Vec::new();
        let mut height = |stated: Option<i16>, letter, name| {
            let measure = || Some(face.ink(face.glyph(letter)?.0)?.y_max).inspect(|_| measured.push(name));
            stated.filter(|&height| height > 0).or_else(measure).map(i32::from)
        };
        let x_height = height(tables.x_height(), 'x', "x_height");
        let cap_height = height(tables.capital_height(), 'H', "cap_height");
        let used = face.raw_metrics(MetricSet::Auto);
        let trim = used.zip(cap_height).map(|(used, cap)| Trim::of(used, cap, em));
        let layout_tables = [tables.tables().gsub, tables.tables().gpos].into_iter().flatten();
        let axis = |axis: ttf_parser::VariationAxis| VariationAxis {
            tag: axis.tag.to_string(),
            min: axis.min_value,
            default: axis.def_value,
            max: axis.max_value,
        };
        let mut specimen = Specimen {
            file,
            family: face.family().to_string(),
            name: face.postscript_name().to_owned(),
            units_per_em: em as u16,
            platforms: platforms(&face, use_typo_metrics),
            ink: reach(&face, (0..tables.number_of_glyphs()).map(GlyphId)),
            ascii_ink: reach(&face, ('!'..='~').filter_map(|c| face.glyph(c))),
            features: layout_tables.flat_map(|table| table.features).map(|feature| feature.tag.to_string()).collect(),
            axes: tables.variation_axes().into_iter().map(axis).collect(),
            fallback: None,
            sizing: None,
            findings: Vec::new(),
            typeface: Typeface::Face(face.clone()),
            used,
            installed: true,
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

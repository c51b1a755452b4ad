//! The metrics of fonts that readers have, and this machine may not.

use crate::font::{FaceTraits, FontRequest, RawMetrics, Slant};

const TABLE: &str = include_str!("platform_fonts.tsv");

#[derive(Clone, Copy)]
pub struct PlatformFont {
    pub family: &'static str,
    pub weight: u16,
    pub style: Slant,
    pub full_name: &'static str,
    pub postscript_name: &'static str,
    pub units_per_em: u16,
    pub metrics: RawMetrics,
    pub cap_height: Option<i32>,
    pub x_height: Option<i32>,
    /// Of English text.
    mean_advance: i32,
}

fn parse(row: &'static str) -> Option<PlatformFont> {
    let cells: Vec<_> = row.split('\t').collect();
    let [family, weight, slant, full_name, postscript_name, em, ascent, descent, gap, cap, x, advance] = cells[..]
    else {
        return None;
    };
    Some(PlatformFont {
        family,
        weight: weight.parse().ok()?,
        style: if slant == "italic" { Slant::Italic } else { Slant::Normal },
        full_name,
        postscript_name,
        units_per_em: em.parse().ok()?,
        metrics: RawMetrics {
            ascent: ascent.parse().ok()?,
            descent: descent.parse().ok()?,
            line_gap: gap.parse().ok()?,
        },
        cap_height: cap.parse().ok(),
        x_height: x.parse().ok(),
        mean_advance: advance.parse().ok()?,
    })
}

impl PlatformFont {
    /// The closest face of a family, or a face by its own name.
    pub fn find(name: &str, request: &FontRequest) -> Option<PlatformFont> {
        let all = || TABLE.lines().filter_map(parse);
        let is = |known: &str| known.eq_ignore_ascii_case(name);
        let distance = |font: &PlatformFont| FaceTraits::fixed(font.weight.into(), font.style, 100.0).distance(request);
        let of_family = all().filter(|font| is(font.family)).min_by_key(distance);
        of_family.or_else(|| all().find(|font| is(font.full_name) || is(font.postscript_name)))
    }

    /// How wide its text is, as a multiple of Arial's.
    pub fn width_over_arial(&self) -> f64 {
        let in_em = |font: &PlatformFont| f64::from(font.mean_advance) / f64::from(font.units_per_em);
        PlatformFont::find("Arial", &FontRequest::default()).map_or(1.0, |arial| in_em(self) / in_em(&arial))
    }
}

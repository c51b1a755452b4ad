//! A font's vertical metrics, as the file states them and as layout uses them.

use super::{AdjustedMetric, Face};
use crate::geom::Px;
use crate::options::{ContentArea, MetricSet, Options};

/// One of a font's metric sets, in font units. Descents are positive downward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct RawMetrics {
    pub ascent: i32,
    pub descent: i32,
    pub line_gap: i32,
}

impl RawMetrics {
    /// That of `line-height: normal`.
    pub fn line_height(self) -> i32 {
        self.ascent + self.descent + self.line_gap.max(0)
    }
}

/// The descriptors of `@font-face` that replace metrics, in em.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MetricOverrides {
    pub ascent: Option<f64>,
    pub descent: Option<f64>,
    pub line_gap: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct FontMetrics {
    /// A and D of CSS 2.1 §10.8.1.
    pub ascent: Px,
    pub descent: Px,
    pub line_gap: Px,
    pub x_height: Px,
    pub cap_height: Px,
    /// The `ch` unit.
    pub zero_advance: Px,
    pub upright_zero_advance: Px,
    pub space_advance: Px,
    /// How far the em box reaches above the baseline.
    pub em_ascent: Px,
    /// The top of the underline, below the baseline.
    pub underline_position: Px,
    pub underline_thickness: Px,
    /// The set that A, D and the gap come from. Never `Auto`.
    pub set: MetricSet,
    /// Whether `@font-face` replaced any of those.
    pub overridden: bool,
}

/// The options that bear on metrics.
#[derive(Clone, Copy, Debug)]
pub struct MetricRules {
    set: MetricSet,
    content_area: ContentArea,
    round: bool,
    pub(super) whole_pixels: bool,
    ignores_line_gap: bool,
}

impl MetricRules {
    pub fn of(options: &Options) -> MetricRules {
        MetricRules {
            set: options.metrics,
            content_area: options.content_area,
            round: options.round_metrics,
            whole_pixels: options.conventions.whole_pixels,
            ignores_line_gap: options.conventions.ignores_line_gap,
        }
    }
}

impl Face {
    /// A metric set, if the font has it. `Auto` gives the one that the font prefers.
    pub fn raw_metrics(&self, set: MetricSet) -> Option<RawMetrics> {
        let tables = self.tables().tables();
        let (ascent, descent, line_gap) = match set {
            MetricSet::Auto => return self.raw_metrics(self.metric_set(set)),
            MetricSet::Hhea => (tables.hhea.ascender, tables.hhea.descender, tables.hhea.line_gap),
            MetricSet::Typo => {
                let os2 = tables.os2?;
                (os2.typographic_ascender(), os2.typographic_descender(), os2.typographic_line_gap())
            }
            MetricSet::Win => (tables.os2?.windows_ascender(), tables.os2?.windows_descender(), 0),
        };
        Some(RawMetrics { ascent: ascent.into(), descent: -i32::from(descent), line_gap: line_gap.into() })
    }

    /// The set that is used when `wanted` is asked for: one that is absent or all zero gives way to the next.
    pub fn metric_set(&self, wanted: MetricSet) -> MetricSet {
        let prefers_typo = self.tables().tables().os2.is_some_and(|os2| os2.use_typographic_metrics());
        let first = match wanted {
            MetricSet::Auto if prefers_typo => MetricSet::Typo,
            MetricSet::Auto => MetricSet::Hhea,
            set => set,
        };
        [first, MetricSet::Hhea, MetricSet::Typo, MetricSet::Win]
            .into_iter()
            .find(|&set| self.raw_metrics(set).is_some_and(|raw| raw.ascent != 0 || raw.descent != 0))
            .unwrap_or(MetricSet::Hhea)
    }

    /// In em. Without a stated height or an `x` to measure, it is a half (CSS Values 4 §6.1.1).
    pub fn x_height(&self) -> f64 {
        self.letter_height(self.tables().x_height(), 'x').unwrap_or(0.5)
    }

    /// In em.
    pub fn cap_height(&self) -> f64 {
        self.letter_height(self.tables().capital_height(), 'H').unwrap_or(0.7)
    }

    /// The typographic ascent, scaled so that it makes one em with the descent.
    fn em_ascent(&self) -> f64 {
        let raw = self.raw_metrics(self.metric_set(MetricSet::Typo)).filter(|raw| raw.ascent + raw.descent > 0);
        raw.map_or(0.8, |raw| f64::from(raw.ascent) / f64::from(raw.ascent + raw.descent))
    }

    /// What `font-size-adjust` compares, in em.
    pub(super) fn measure(&self, metric: AdjustedMetric) -> f64 {
        let advance = |c, along: fn(&Face, u16) -> f64| Some(along(self, self.glyph(c)?.0) / self.units_per_em());
        let (across, down) =
            (|face: &Face, glyph| face.advance(glyph).into(), |face: &Face, glyph| face.vertical_advance(glyph).into());
        match metric {
            AdjustedMetric::ExHeight => self.x_height(),
            AdjustedMetric::CapHeight => self.cap_height(),
            AdjustedMetric::ChWidth => advance('0', across).filter(|&width| width > 0.0).unwrap_or(0.5),
            AdjustedMetric::IcWidth => advance('水', across).filter(|&width| width > 0.0).unwrap_or(1.0),
            AdjustedMetric::IcHeight => advance('水', down).filter(|&height| height > 0.0).unwrap_or(1.0),
        }
    }

    fn letter_height(&self, stated: Option<i16>, letter: char) -> Option<f64> {
        let measured = || Some(self.ink(self.glyph(letter)?.0)?.y_max);
        Some(f64::from(stated.filter(|&height| height > 0).or_else(measured)?) / self.units_per_em())
    }
}

impl FontMetrics {
    /// How far the central baseline is over the alphabetic one.
    pub fn central(&self) -> Px {
        (self.ascent - self.descent) / 2
    }

    pub(super) fn new(face: &Face, size: Px, overrides: MetricOverrides, rules: MetricRules) -> FontMetrics {
        let em = |units: i32| f64::from(units) / face.units_per_em();
        let set = face.metric_set(rules.set);
        let raw = face.raw_metrics(set).unwrap_or(RawMetrics { ascent: 0, descent: 0, line_gap: 0 });
        let mut ascent = size.scale(overrides.ascent.unwrap_or(em(raw.ascent)));
        let mut descent = size.scale(overrides.descent.unwrap_or(em(raw.descent)));
        let mut line_gap = size.scale(overrides.line_gap.unwrap_or(em(raw.line_gap.max(0))));
        if rules.content_area == ContentArea::EmBox {
            ascent = size.scale(ascent.ratio(ascent + descent));
            descent = size - ascent;
        }
        if rules.ignores_line_gap {
            line_gap = Px::ZERO;
        }
        if rules.whole_pixels {
            // FreeType rounds the ascent and the descent outward, and the whole height to the nearest.
            let height = (ascent + descent + line_gap).round();
            (ascent, descent) = (-(-ascent).floor(), -(-descent).floor());
            line_gap = (height - ascent - descent).non_negative();
        }
        let round = |length: Px| if rules.round { length.round() } else { length };
        let advance = |c, default| size.scale(face.glyph(c).map_or(default, |glyph| em(face.advance(glyph.0).into())));
        let rule = |stated: Option<ttf_parser::LineMetrics>, default| {
            let stated = stated.filter(|rule| rule.thickness > 0);
            stated.map_or((default, 0.05), |rule| (em(rule.position.into()), em(rule.thickness.into())))
        };
        let underline = rule(face.tables().underline_metrics(), -0.1);
        FontMetrics {
            ascent: round(ascent),
            descent: round(descent),
            line_gap: round(line_gap),
            x_height: size.scale(face.x_height()),
            cap_height: size.scale(face.cap_height()),
            zero_advance: advance('0', 0.5),
            upright_zero_advance: size.scale(face.glyph('0').map_or(1.0, |glyph| em(face.vertical_advance(glyph.0)))),
            em_ascent: size.scale(face.em_ascent()),
            space_advance: advance(' ', 0.25),
            underline_position: size.scale(-underline.0),
            underline_thickness: size.scale(underline.1),
            set,
            overridden: overrides != MetricOverrides::default(),
        }
    }
}

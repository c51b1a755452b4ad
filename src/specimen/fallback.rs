//! The `@font-face` rule that makes one font take the space of another.

use std::sync::Arc;

use serde::Serialize;

use crate::font::{Face, RawMetrics};

/// The font that stands in.
pub struct StandIn {
    pub face: Arc<Face>,
    /// The family that it was asked for by. Where Liberation Sans serves for Arial, readers may have Arial itself.
    pub asked: Option<String>,
}

/// The descriptors that make another font take this one's space, in percent.
#[derive(Serialize)]
pub struct Fallback {
    pub family: String,
    size_adjust: f64,
    ascent_override: f64,
    descent_override: f64,
    line_gap_override: f64,
    pub css: String,
}

impl Fallback {
    /// Widths are matched on English letters, each by how common it is. Without those, the size stays.
    pub fn of(face: &Face, metrics: RawMetrics, StandIn { face: other, asked }: &StandIn) -> Fallback {
        const SAMPLE: &str = "when the lines of a page keep their places as the font is changed, nothing jumps under the eyes of its reader";
        let width = |face: &Face| {
            let advances = SAMPLE.chars().map(|c| Some(f64::from(face.advance(face.glyph(c)?.0))));
            Some(advances.sum::<Option<f64>>()? / face.units_per_em()).filter(|&width| width > 0.0)
        };
        let scale = width(face).zip(width(other)).map_or(1.0, |(own, others)| own / others);
        let percent = |share: f64| (share * 1e4).round() / 100.0;
        let [ascent, descent, gap] = [metrics.ascent, metrics.descent, metrics.line_gap.max(0)]
            .map(|units| percent(f64::from(units) / face.units_per_em() / scale));
        let (family, size_adjust) = (other.family().to_string(), percent(scale));
        let known = [other.full_name(), other.postscript_name().to_owned()];
        let asked = asked.iter().filter(|asked| known.iter().all(|name| !name.eq_ignore_ascii_case(asked)));
        let names: Vec<_> = asked.chain(&known).map(|name| format!("local({name:?})")).collect();
        let css = format!(
            "@font-face {{\n  font-family: {:?};\n  src: {};\n  size-adjust: {size_adjust}%;\n  ascent-override: {ascent}%;\n  \
             descent-override: {descent}%;\n  line-gap-override: {gap}%;\n}}",
            format!("{} Fallback", face.family()),
            names.join(", "),
        );
        Fallback {
            family,
            size_adjust,
            ascent_override: ascent,
            descent_override: descent,
            line_gap_override: gap,
            css,
        }
    }
}

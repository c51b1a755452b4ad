//! The CSS that sets a font by the height of its capitals, and the gap between its lines.

use serde::Serialize;

use super::{Specimen, rounded};
use crate::diagnostic::{Error, Location, Result};
use crate::geom::Px;
use crate::markup::css_string;

/// In px.
#[derive(Serialize)]
pub struct FontSizing {
    pub cap_height: f64,
    /// From a baseline to the capitals of the next line.
    pub line_gap: f64,
    font_size: f64,
    line_height: f64,
    pub css: String,
}

impl Specimen {
    /// Without a gap, the line height is the font's normal one.
    pub fn add_sizing(&mut self, cap_height: Px, line_gap: Option<Px>) -> Result<()> {
        let (Some(cap), Some(metrics)) = (self.cap_height.filter(|&cap| cap > 0), self.used) else {
            let message = "it states no cap height, and has no H to measure";
            return Err(Error::new("font", Location::of_file(self.file.as_ref().unwrap_or(&self.name)), message));
        };
        let (cap_height, per_unit) = (cap_height.to_f64(), cap_height.to_f64() / f64::from(cap));
        let line_height = line_gap.map_or(per_unit * f64::from(metrics.line_height()), |gap| cap_height + gap.to_f64());
        let font_size = rounded(per_unit * f64::from(self.units_per_em));
        let half_leading = (line_height - per_unit * f64::from(metrics.ascent + metrics.descent)) / 2.0;
        let over = rounded(-half_leading - per_unit * f64::from(metrics.ascent - cap));
        let under = rounded(-half_leading - per_unit * f64::from(metrics.descent));
        let (line_gap, line_height) = (rounded(line_height - cap_height), rounded(line_height));
        let css = format!(
            ".text {{\n  font-family: {};\n  font-size: {font_size}px;\n  line-height: {line_height}px;\n  \
             text-box: trim-both cap alphabetic;\n}}\n@supports not (text-box: trim-both cap alphabetic) {{\n  \
             .text::before {{ content: \"\"; display: table; margin-bottom: {over}px }}\n  \
             .text::after {{ content: \"\"; display: table; margin-top: {under}px }}\n}}",
            css_string(&self.family)
        );
        self.sizing = Some(FontSizing { cap_height, line_gap, font_size, line_height, css });
        Ok(())
    }
}

//! The `@font-face` rule that makes one font take the space of another.

use std::path::Path;

use serde::Serialize;

use super::platform_fonts::PlatformFont;
use super::{Specimen, Typeface};
use crate::diagnostic::Result;
use crate::font::{FontLibrary, Slant};
use crate::limits::Limits;
use crate::markup::css_string;

/// The descriptors that make another font take this one's space, in percent.
#[derive(Serialize)]
pub struct Fallback {
    pub family: String,
    weight: u16,
    style: &'static str,
    size_adjust: f64,
    ascent_override: f64,
    descent_override: f64,
    line_gap_override: f64,
    pub css: String,
}

impl Specimen {
    /// Lets the face of `name` that is closest in weight and slant stand in. Widths are matched on English letters.
    /// Without those, the size stays.
    pub fn add_fallback(&mut self, name: &Path, library: &FontLibrary, limits: &Limits) -> Result<()> {
        let request = self.typeface.request();
        let unlikeness = |other: &Typeface| {
            let own = other.request();
            (own.style != request.style, own.weight.abs_diff(request.weight))
        };
        let other = Typeface::find(name, &request, library, limits)?.into_iter().min_by_key(unlikeness);
        let (Some(other), Some(metrics)) = (other, self.used) else { return Ok(()) };
        let widths = self.typeface.text_width(library).zip(other.text_width(library));
        let scale = widths.map_or(1.0, |(own, others)| own / others);
        let percent = |share: f64| (share * 1e4).round() / 100.0;
        let [ascent, descent, gap] = [metrics.ascent, metrics.descent, metrics.line_gap.max(0)]
            .map(|units| percent(f64::from(units) / f64::from(self.units_per_em) / scale));

        let weight = request.weight;
        let size_adjust = percent(scale);
        let style = if request.style == Slant::Normal { "normal" } else { "italic" };
        let sources: Vec<_> =
            local_names(name, &other).iter().map(|name| format!("local({})", css_string(name))).collect();
        let css = format!(
            "@font-face {{\n  font-family: {};\n  src: {};\n  font-weight: {weight};\n  font-style: {style};\n  \
             size-adjust: {size_adjust}%;\n  ascent-override: {ascent}%;\n  descent-override: {descent}%;\n  \
             line-gap-override: {gap}%;\n}}",
            css_string(&format!("{} Fallback", self.family)),
            sources.join(", "),
        );
        self.fallback = Some(Fallback {
            family: other.family().into(),
            weight,
            style,
            size_adjust,
            ascent_override: ascent,
            descent_override: descent,
            line_gap_override: gap,
            css,
        });
        Ok(())
    }
}

/// `local()` names a face, not a family. Where Liberation Sans serves for Arial, readers may have Arial itself.
fn local_names(asked: &Path, face: &Typeface) -> Vec<String> {
    let request = face.request();
    let family = asked.to_string_lossy();
    let mut names = match PlatformFont::find(&family, &request) {
        Some(known) => Typeface::Known(known).names().into(),
        None if asked.exists() || family.eq_ignore_ascii_case(face.family()) => Vec::new(),
        None => {
            let bold = if request.weight >= 600 { " Bold" } else { "" };
            vec![format!("{family}{bold}{}", if request.style == Slant::Normal { "" } else { " Italic" })]
        }
    };
    names.extend(face.names());
    let mut seen = std::collections::BTreeSet::new();
    names.retain(|name| seen.insert(name.to_lowercase()));
    names
}

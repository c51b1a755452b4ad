//! A font's MATH table: its constants, and the larger forms and the parts of its glyphs (MathML Core §5).

use ttf_parser::GlyphId;
use ttf_parser::math::{Constants, GlyphAssembly, GlyphConstruction, MathValue};

use super::{DocumentFonts, Face, Family, Font, FontChain, FontRequest, Generic};
use crate::geom::Px;

/// An assembly of more glyphs is a fault of its font, or of the size that it is asked for.
const MOST_PARTS: usize = 1000;

/// Glyphs that are joined into one long one.
pub struct Assembly {
    /// Each with where it starts, in font units from the bottom or the left.
    pub parts: Vec<(u16, f64)>,
    pub size: Px,
    pub italic_correction: Px,
}

impl Face {
    fn math_constants(&self) -> Option<Constants<'_>> {
        self.tables().tables().math?.constants
    }

    /// How much smaller a script is than its base, and a script of a script (§4.5).
    pub fn script_scales(&self) -> Option<[f64; 2]> {
        let constants = self.math_constants()?;
        let percents = [constants.script_percent_scale_down(), constants.script_script_percent_scale_down()];
        percents.iter().all(|&percent| percent > 0).then(|| percents.map(|percent| f64::from(percent) / 100.0))
    }
}

impl DocumentFonts {
    /// The first font of a chain that has a MATH table, or else the built-in one at that size.
    pub fn for_math(&self, chain: &FontChain) -> Font {
        chain.listed(' ', |face| face.math_constants().is_some()).cloned().unwrap_or_else(|| {
            let families = vec![Family::Generic(Generic::Math)];
            self.resolve(&FontRequest { families, ..chain.request().clone() }).primary().clone()
        })
    }
}

impl Font {
    pub fn length(&self, font_units: impl Into<f64>) -> Px {
        Px::new(font_units.into() * self.scale())
    }

    pub fn math_constants(&self) -> Option<Constants<'_>> {
        self.face().math_constants()
    }

    pub fn italic_correction(&self, glyph: u16) -> Px {
        let found = || self.face().tables().tables().math?.glyph_info?.italic_corrections?.get(GlyphId(glyph));
        found().map_or(Px::ZERO, |MathValue { value, .. }| self.length(value))
    }

    /// Where an accent is centred above the glyph, from its origin.
    pub fn accent_attachment(&self, glyph: u16) -> Option<Px> {
        let attachments = self.face().tables().tables().math?.glyph_info?.top_accent_attachments?;
        Some(self.length(attachments.get(GlyphId(glyph))?.value))
    }

    pub fn construction(&self, glyph: u16, is_vertical: bool) -> Option<GlyphConstruction<'_>> {
        let variants = self.face().tables().tables().math?.variants?;
        if is_vertical { variants.vertical_constructions } else { variants.horizontal_constructions }
            .get(GlyphId(glyph))
    }

    /// Repeats the extenders as often as `target` needs, and shares the excess among the joints (§5.3.1).
    pub fn assemble(&self, assembly: GlyphAssembly, target: Px) -> Option<Assembly> {
        let least_overlap = f64::from(self.face().tables().tables().math?.variants?.min_connector_overlap);
        let target = target.to_f64() / self.scale();
        let totals = |extenders: bool| {
            let parts = assembly.parts.into_iter().filter(|part| part.part_flags.extender() == extenders);
            parts.fold((0.0, 0.0), |(count, advance), part| (count + 1.0, advance + f64::from(part.full_advance)))
        };
        let ((fixed, fixed_advance), (extenders, extender_advance)) = (totals(false), totals(true));
        let gain = extender_advance - least_overlap * extenders;
        if gain <= 0.0 {
            return None;
        }
        let repeats = ((target - fixed_advance + least_overlap * (fixed - 1.0)) / gain).ceil().max(0.0) as usize;
        let repeats = repeats.clamp(usize::from(fixed == 0.0), MOST_PARTS);
        let times = |extender: bool| if extender { repeats } else { 1 };
        let parts: Vec<_> = (assembly.parts.into_iter())
            .flat_map(|part| std::iter::repeat_n(part, times(part.part_flags.extender())))
            .take(2 * MOST_PARTS)
            .collect();
        let whole = parts.iter().map(|part| f64::from(part.full_advance)).sum::<f64>();
        let joints = parts.len() as f64 - 1.0;
        // Every connector counts but the two outer ones, also those of an extender that is left out.
        let all: Vec<_> = assembly.parts.into_iter().collect();
        let connectors = all.windows(2).map(|pair| pair[0].end_connector_length.min(pair[1].start_connector_length));
        let overlap = ((whole - target) / joints.max(1.0)).min(connectors.min().unwrap_or(0).into()).max(least_overlap);
        let mut start = 0.0;
        let placed = parts.iter().map(|part| {
            let own = start;
            start += f64::from(part.full_advance) - overlap;
            (part.glyph_id.0, own)
        });
        Some(Assembly {
            parts: placed.collect(),
            size: self.length(whole - overlap * joints),
            italic_correction: self.length(assembly.italics_correction.value),
        })
    }
}

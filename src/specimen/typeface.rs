//! A font that is shown or stands in: one that is at hand, or one whose metrics are known.

use std::path::Path;
use std::sync::Arc;

use super::platform_fonts::PlatformFont;
use crate::diagnostic::{Error, Location, Result};
use crate::font::{Face, FontLibrary, FontRequest, Slant};
use crate::limits::Limits;
use crate::resource::read_input;

#[derive(Clone)]
pub enum Typeface {
    Face(Arc<Face>),
    Known(PlatformFont),
}

pub fn is_font_file(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    ["ttf", "otf", "ttc", "otc", "woff", "woff2"].iter().any(|known| known.eq_ignore_ascii_case(extension))
}

impl Typeface {
    /// The faces of a file, or the face of a family that is closest to `request`.
    pub fn find(name: &Path, request: &FontRequest, library: &FontLibrary, limits: &Limits) -> Result<Vec<Typeface>> {
        let failure = |message: &str| Error::new("font", Location::of_file(name.display().to_string()), message);
        if name.exists() || is_font_file(name) {
            let faces = Face::parse_file(&read_input(name, limits)?.into());
            let faces =
                faces.ok_or_else(|| failure("it is damaged, or is not a TrueType, OpenType, WOFF or WOFF2 font"));
            return Ok(faces?.into_iter().map(Typeface::Face).collect());
        }
        let name = name.to_string_lossy();
        match (library.closest(&name, request), PlatformFont::find(&name, request)) {
            // A built-in family serves for the fonts whose metrics it was drawn to. Other substitutes only share widths.
            (Some(face), Some(known))
                if **face.family() != *known.family && !face.family().starts_with("Liberation") =>
            {
                Ok(vec![Typeface::Known(known)])
            }
            (Some(face), _) => Ok(vec![Typeface::Face(face)]),
            (None, Some(known)) => Ok(vec![Typeface::Known(known)]),
            (None, None) => {
                Err(failure("there is no such file, and no family of this name; add its folder with --font-dir"))
            }
        }
    }

    pub fn family(&self) -> &str {
        match self {
            Typeface::Face(face) => face.family(),
            Typeface::Known(font) => font.family,
        }
    }

    /// Its full name and its PostScript name.
    pub fn names(&self) -> [String; 2] {
        match self {
            Typeface::Face(face) => [face.full_name(), face.postscript_name().into()],
            Typeface::Known(font) => [font.full_name.into(), font.postscript_name.into()],
        }
    }

    /// What asks for a face of its weight and its slant.
    pub fn request(&self) -> FontRequest {
        let (weight, style) = match self {
            Typeface::Known(font) => (font.weight, font.style),
            Typeface::Face(face) => {
                let tables = face.tables();
                let stated = face.tables().weight().to_number();
                let leans = tables.is_italic() || tables.is_oblique();
                let weight = if tables.is_bold() && stated <= 400 { 700 } else { stated };
                (weight, if leans { Slant::Italic } else { Slant::Normal })
            }
        };
        FontRequest { weight, style, ..FontRequest::default() }
    }

    /// The width in em of a sentence whose letters are as common as in English. None if it lacks them.
    pub fn text_width(&self, library: &FontLibrary) -> Option<f64> {
        const SAMPLE: &str = "when the lines of a page keep their places as the font is changed, nothing jumps under the eyes of its reader";
        match self {
            Typeface::Face(face) => {
                let advances = SAMPLE.chars().map(|c| Some(f64::from(face.advance(face.glyph(c)?.0))));
                Some(advances.sum::<Option<f64>>()? / face.units_per_em()).filter(|&width| width > 0.0)
            }
            Typeface::Known(font) => {
                Some(Typeface::Face(library.named("Arial")?).text_width(library)? * font.width_over_arial())
            }
        }
    }
}

//! The Liberation fonts and Latin Modern Math, which are compiled in.

use std::sync::{Arc, OnceLock};

use super::face::{Bytes, Face};
use super::matching::FaceTraits;
use super::{Generic, Slant};

pub const TEXT_GENERICS: [Generic; 3] = [Generic::Serif, Generic::SansSerif, Generic::Monospace];
pub const GENERICS: [Generic; 4] = [Generic::Serif, Generic::SansSerif, Generic::Monospace, Generic::Math];

macro_rules! family {
    ($name:literal) => {
        &[
            include_bytes!(concat!("../../fonts/Liberation", $name, "-Regular.ttf")),
            include_bytes!(concat!("../../fonts/Liberation", $name, "-Bold.ttf")),
            include_bytes!(concat!("../../fonts/Liberation", $name, "-Italic.ttf")),
            include_bytes!(concat!("../../fonts/Liberation", $name, "-BoldItalic.ttf")),
        ]
    };
}

static FILES: [&[&[u8]]; 4] =
    [family!("Serif"), family!("Sans"), family!("Mono"), &[include_bytes!("../../fonts/latinmodern-math.otf")]];

/// The names that a built-in family answers to: its own, then those of fonts with the same widths.
fn names(generic: Generic) -> &'static [&'static str] {
    match generic {
        Generic::Serif => &["Liberation Serif", "Times", "Times New Roman", "Times-Roman", "Tinos"],
        Generic::SansSerif => {
            &["Liberation Sans", "Arial", "Helvetica", "Arimo", "-apple-system", "BlinkMacSystemFont"]
        }
        Generic::Monospace => &["Liberation Mono", "Courier", "Courier New", "Cousine"],
        Generic::Math => &["Latin Modern Math"],
    }
}

pub fn generic_for(name: &str) -> Option<Generic> {
    GENERICS.into_iter().find(|&generic| names(generic).iter().any(|known| known.eq_ignore_ascii_case(name)))
}

/// One of the faces.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub generic: Generic,
    pub bold: bool,
    pub italic: bool,
}

impl Builtin {
    pub fn regular(generic: Generic) -> Builtin {
        Builtin { generic, bold: false, italic: false }
    }

    pub fn family(generic: Generic) -> impl Iterator<Item = Builtin> {
        (0..FILES[generic as usize].len()).map(move |index| Builtin {
            generic,
            bold: index % 2 == 1,
            italic: index > 1,
        })
    }

    fn index(self) -> usize {
        usize::from(self.bold) + 2 * usize::from(self.italic)
    }

    fn bytes(self) -> Bytes {
        Arc::new(FILES[self.generic as usize][self.index()])
    }

    pub fn traits(self) -> FaceTraits {
        let style = if self.italic { Slant::Italic } else { Slant::Normal };
        FaceTraits::fixed(if self.bold { 700.0 } else { 400.0 }, style, 100.0)
    }

    /// Its full name without spaces, as `local()` may give it.
    pub fn has_name(self, squeezed: &str) -> bool {
        let style = ["", "bold", "italic", "bolditalic"][self.index()];
        names(self.generic).iter().any(|name| super::catalog::squeeze(name) + style == squeezed)
    }

    pub fn face(self) -> Arc<Face> {
        static FACES: [[OnceLock<Arc<Face>>; 4]; 4] = [const { [const { OnceLock::new() }; 4] }; 4];
        let parse = || Face::parse(self.bytes(), 0, Vec::new()).expect("the built-in fonts are sound");
        FACES[self.generic as usize][self.index()].get_or_init(parse).clone()
    }
}

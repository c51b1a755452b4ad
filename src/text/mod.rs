//! Shaping, line breaking and hyphenation.

mod backend;
mod breaks;
pub mod case;
mod glyph;
mod hyphens;
mod itemize;
mod math_variant;
mod pairs;
mod punctuation;
mod quotes;
mod shape;
mod shaper;
mod spaces;
mod spacing;
mod vertical;

pub use breaks::{BreakOptions, Strictness, WordRule, line_breaks, parts_plain_words};
pub use glyph::{Glyph, GlyphRun, PositionedGlyph, Positions, ShapedText};
pub use hyphens::hyphenate;
pub use itemize::{beyond_ascii, font_for_char, is_latin_or_punctuation, missing_glyph};
pub use math_variant::{MathVariant, math_auto, single_char};
pub use punctuation::trim_punctuation;
pub use quotes::quotation_marks;
pub use shape::{FontRun, ShapeRequest, measured, set_line, shape};
pub use spacing::{AutospaceClass, Spreading, is_cjk, is_cursive};
pub use vertical::{GlyphOrientation, TextSetting};

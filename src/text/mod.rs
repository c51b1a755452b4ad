//! Shaping, line breaking and hyphenation.

mod breaks;
mod glyph;
mod hyphens;
mod itemize;
mod pairs;
mod punctuation;
mod quotes;
mod shape;
mod shaper;

pub use breaks::{BreakOptions, Strictness, WordBreak, line_breaks};
pub use glyph::{Glyph, GlyphRun, PositionedGlyph, Positions, ShapedText, is_justifiable_cjk};
pub use hyphens::hyphenate;
pub use itemize::{beyond_ascii, font_for_char, missing_glyph};
pub use punctuation::trim_punctuation;
pub use quotes::quotation_marks;
pub use shape::{FontRun, ShapeRequest, measured, set_line, shape};

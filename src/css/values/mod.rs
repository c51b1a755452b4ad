//! The types of computed values.

mod align;
mod color;
mod content;
mod effects;
mod font;
mod grid;
mod ink;
mod keywords;
mod layout;
mod length;
mod paint;
mod space;
mod text;

pub use crate::geom::WritingMode;
pub use align::*;
pub use color::*;
pub use content::*;
pub use effects::*;
pub use font::*;
pub use grid::*;
pub use ink::*;
pub use keywords::*;
pub use layout::*;
pub use length::*;
pub use paint::*;
pub use space::Matrix3d;
pub use text::*;

/// An identifier or a string.
pub type Name = std::sync::Arc<str>;

/// A list that is cheap to copy from style to style.
pub type List<T> = std::sync::Arc<[T]>;

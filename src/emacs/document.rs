//! The document around a buffer that is rendered by itself.

use super::Buffer;
use super::color::parse_color;
use super::face::{column_width, font_request};
use super::lisp::property;
use crate::font::{DocumentFonts, FontLibrary};
use crate::geom::Px;
use crate::markup::Escaped;
use crate::options::Options;
use crate::style::Color;

impl Buffer {
    /// Of its default face.
    pub fn background(&self) -> Option<Color> {
        self.default_color(":background")
    }

    fn default_color(&self, attribute: &str) -> Option<Color> {
        parse_color(property(self.faces.get("default")?, attribute)?.string()?)
    }

    /// HTML whose body stands for the buffer. Unless a size is given, the paper is A4, enlarged if the rows need it.
    pub fn markup(&self, options: &Options, library: &FontLibrary) -> String {
        let font = DocumentFonts::new(library, Vec::new(), Default::default())
            .resolve(&font_request(&self.family, Px::ONE * self.size));
        let width = Px::ONE * column_width(font.primary()) * self.columns + Px::from_mm(40.0);
        let enlarged = (width > Px::from_mm(210.0)).then(|| format!("{width} {}", width.scale(297.0 / 210.0)));
        let size = if options.page_size.is_some() { None } else { self.page_size.clone().or(enlarged) };
        let size =
            size.map(|size| format!("size: {};", size.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', " ")));
        let color = |name| self.default_color(name).map(|Color { r, g, b, .. }| format!("rgb({r} {g} {b})"));
        let paper = color(":background").map(|color| format!("background: {color};"));
        let title = self.title.as_deref().map(|title| format!("<title>{}</title>", Escaped(title)));
        let header = self.header.as_ref().map(|header| {
            let escaped: String = header.chars().map(|c| format!("\\{:x} ", u32::from(c))).collect();
            format!(
                "@top-left {{ content: '{escaped}'; font: 13px sans-serif; color: {} }}",
                color(":foreground").unwrap_or("#333".into())
            )
        });
        let [size, paper, header, title] = [size, paper, header, title].map(Option::unwrap_or_default);
        format!(
            "<!DOCTYPE html>{title}<style>@page {{ {size} {paper} {header} }} :where(body) {{ margin: 0 }}</style><body>"
        )
    }
}

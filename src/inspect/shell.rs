//! The inspector's page without a document: markup, styles, scripts, and the key to the marks.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::annotate::{Ground, Layers, MARKS, Mark, SWATCH, swatch};
use crate::display::Sheet;
use crate::export::picture_svg;
use crate::geom::{Point, Px, Rect, Sides};
use crate::markup::Escaped;

macro_rules! modules {
    ($($name:literal),*) => { [$((concat!("reglet/", $name), include_str!(concat!("web/", $name, ".js")))),*] };
}

const MODULES: [(&str, &str); 8] =
    modules!["details", "dom", "editor", "findings", "layers", "main", "pages", "source"];

/// The page loads nothing, and talks to no other host.
const POLICY: &str = "default-src 'none'; img-src blob: data:; style-src 'unsafe-inline'; \
                      script-src 'unsafe-inline' data:; connect-src 'self'; base-uri 'none'; form-action 'none'";

/// JSON that cannot end its element.
pub fn json_element(id: &str, value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c");
    format!("<script type=application/json id={id}>{text}</script>\n")
}

fn key_entry(mark: Mark) -> Value {
    let rect = Rect::at(Point::ZERO, SWATCH);
    let media = rect.outset(Sides::all(Px::whole(2)));
    let picture = picture_svg(&Sheet { media, items: swatch(mark, Ground::Pale, rect), ..Sheet::default() });
    let address = format!("data:image/svg+xml;base64,{}", STANDARD.encode(picture));
    json!({ "caption": mark.caption(), "layer": mark.layer().name(), "swatch": address })
}

/// `data` is the markup that holds the document, or that says where to ask for it.
pub fn shell(title: &str, data: &str) -> String {
    // Modules in data URLs need no second file and no build step.
    let address = |text: &str| format!("data:text/javascript;base64,{}", STANDARD.encode(text));
    let imports: Map<_, _> = MODULES.iter().map(|(name, text)| ((*name).to_owned(), address(text).into())).collect();
    let key = json!({
        "layers": Layers::ALL.names().collect::<Vec<_>>(),
        "usual": Layers::USUAL.names().collect::<Vec<_>>(),
        "marks": MARKS.map(key_entry),
    });
    format!(
        "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n<link rel=icon href=data:,>\n\
         <title>{} · Reglet</title>\n<style>{}</style>\n<script type=importmap>{}</script>\n{}{}{data}\
         <script type=module>import \"reglet/main\";</script>\n",
        Escaped(title),
        include_str!("web/inspector.css"),
        json!({ "imports": imports }),
        include_str!("web/inspector.html"),
        json_element("key", &key),
    )
}

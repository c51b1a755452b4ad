//! Plain text, by way of HTML.

use super::{LineCounter, html};
use crate::diagnostic::Result;
use crate::dom::Dom;
use crate::limits::Limits;
use crate::markup::Escaped;

/// A form feed starts a new page.
pub fn parse(mut dom: Dom, limits: &Limits) -> Result<Dom> {
    let file = dom.file().clone();
    let text = file.text.lines().map(|line| line.trim_end_matches([' ', '\t'])).collect::<Vec<_>>().join("\n");
    let pages = text.trim_end_matches(['\x0C', '\n']).split('\x0C');
    // The comment keeps the parser from dropping a line feed at the start.
    let markup: String = pages.map(|page| format!("<pre><!---->{}</pre>", Escaped(page))).collect();
    dom.default_sheet = Some(
        "body, pre { margin: 0 } pre { font-size: 10pt; white-space: pre-wrap; overflow-wrap: anywhere } pre + pre { break-before: page }",
    );
    let markup = format!("<!DOCTYPE html>{markup}");
    html::parse(dom, &markup, LineCounter::new(&markup), limits)
}

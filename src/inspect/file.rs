//! The inspector as one file. Each page and each figure is compressed apart, and unpacked when it is needed.

use rustc_hash::FxHashMap;

use super::lines::LineViewer;
use super::shell::{json_element, shell};
use super::view::{self, Viewing};
use crate::engine::Document;
use crate::explain::{Reading, likeness};
use crate::lint::Finding;
use crate::markup::pack;

pub fn standalone_page(name: &str, document: &Document, findings: Vec<Finding>, viewing: &Viewing) -> String {
    let mut data = String::new();
    let mut viewer = LineViewer::new(&document.prepared);
    let mut add =
        |id: String, text: &str| data += &format!("<script type=text/plain id={id}>{}</script>\n", pack(text));
    let mut figures = FxHashMap::default();
    for number in 1..=document.page_count() {
        let Some(mut page) = viewing.page(document, number, &mut viewer) else { continue };
        for (shown, chosen) in page.lines.iter_mut().zip(view::lines_of(document, number)) {
            let (Some(line), next) = (chosen.fragment(), figures.len()) else { continue };
            let index = *figures.entry(likeness(Reading { line, prepared: &document.prepared })).or_insert(next);
            if index == next {
                add(format!("figure-{index}"), &view::figure(&chosen, document).unwrap_or_default());
            }
            shown.figure = Some(index);
        }
        add(format!("page-{number}"), &serde_json::to_string(&page).unwrap_or_default());
    }
    data += &json_element("summary", &viewing.summary(name, document));
    data += &json_element("findings-found", &view::findings(findings, document));
    shell(name, &data)
}

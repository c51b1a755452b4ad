//! Headers and footers. Each is a small document, which is laid out again for every page.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::job::{self, ObjectSource, PageOptions, WkhtmltopdfJob};
use super::part::{JobPart, page_rule};
use crate::diagnostic::{Diagnostic, Result};
use crate::display::{DisplayItem, Effect, LinkTarget, Shape, Sheet, translation};
use crate::dom::Dom;
use crate::engine::{Document, Engine};
use crate::export::Settings;
use crate::fragment::Fragment;
use crate::geom::{Point, Px, Rect, Size};
use crate::input::Input;
use crate::markup::{Escaped, css_string};

/// No header is taller, so none is broken.
const TALLEST: Px = Px::whole(4000);

/// The values of `[page]` and the like, by their names in lower case.
#[derive(Default)]
pub struct BandVariables {
    values: BTreeMap<String, String>,
    replacements: Vec<(String, String)>,
    page: i64,
    site_page: usize,
}

impl BandVariables {
    pub fn new(job: &WkhtmltopdfJob, parts: &[JobPart]) -> BandVariables {
        let mut variables = BandVariables { page: job.page_offset, ..BandVariables::default() };
        let total: usize = parts.iter().map(|part| part.painted.sheets.len()).sum();
        let mut pages = parts.iter().filter(|part| !part.object.source.is_contents());
        let stated = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.trim().parse().ok());
        let now = stated.and_then(|seconds| Timestamp::from_second(seconds).ok()).unwrap_or_else(Timestamp::now);
        variables.set("frompage", job.page_offset + 1);
        variables.set("topage", job.page_offset + total as i64);
        variables.set("doctitle", pages.find_map(|part| part.painted.prepared().dom.title()).unwrap_or_default());
        variables.set("date", now.strftime("%-d %b %Y"));
        variables.set("isodate", now.strftime("%F"));
        variables.set("time", now.strftime("%T"));
        variables
    }

    fn set(&mut self, name: &str, value: impl ToString) {
        self.values.insert(name.into(), value.to_string());
    }

    pub fn begin(&mut self, part: &JobPart) {
        self.site_page = 0;
        self.replacements = part.object.page.replacements.clone();
        self.set("sitepages", part.painted.sheets.len());
        self.set("title", part.painted.prepared().dom.title().unwrap_or_default());
        self.set("webpage", if let ObjectSource::Page(name) = &part.object.source { name } else { "" });
    }

    /// A page's section is the first that starts on it, or else the one that runs on.
    pub fn turn_to(&mut self, sheet: &Sheet) {
        self.page += 1;
        self.site_page += 1;
        self.set("page", self.page);
        self.set("sitepage", self.site_page);
        for (level, name) in (1..).zip(["section", "subsection", "subsubsection"]) {
            let mut headings = sheet.bookmarks.iter().filter(|bookmark| bookmark.level == level);
            let running = self.values.get(&format!("last {name}")).cloned().unwrap_or_default();
            self.set(name, headings.clone().next().map_or(&running, |heading| &heading.label));
            self.set(&format!("last {name}"), headings.next_back().map_or(&running, |heading| &heading.label));
        }
    }

    fn get(&self, name: &str) -> Option<&str> {
        let given = self.replacements.iter().rfind(|(other, _)| other.eq_ignore_ascii_case(name));
        given.map(|(_, value)| value).or_else(|| self.values.get(&name.to_lowercase())).map(String::as_str)
    }

    fn fill_text(&self, text: &str) -> String {
        let mut pieces = text.split('[');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once(']').and_then(|(name, rest)| Some([self.get(name)?, rest])) {
                Some(parts) => filled.extend(parts),
                None => filled.extend(["[", piece]),
            }
        }
        filled
    }

    /// Does what the usual script does: an element whose class names a variable gets its value. Without a script, what
    /// the author wrote in such an element stays.
    fn fill_tree(&self, dom: &mut Dom) {
        let has_script = dom.first_script().is_some();
        let named = dom
            .elements()
            .filter_map(|(node, element)| Some((node, element.classes().find_map(|class| self.get(class))?)));
        let is_text_only = |node| dom.children(node).all(|child| dom.element(child).is_none());
        let is_open = |node| is_text_only(node) && (has_script || dom.text_content(node).trim().is_empty());
        for (node, value) in named.filter(|&(node, _)| is_open(node)).collect::<Vec<_>>() {
            dom.children(node).collect::<Vec<_>>().into_iter().for_each(|child| dom.detach(child));
            dom.insert_text(node, None, value, (0, 0));
        }
        while let Some(script) = dom.first_script() {
            dom.detach(script);
        }
    }
}

/// A header or a footer that is laid out.
pub struct LaidBand {
    document: Document,
    scale: f64,
}

impl LaidBand {
    fn lay_out(input: &Input, engine: &Engine, width: Px, scale: f64, variables: &BandVariables) -> Result<LaidBand> {
        let size = Size::new(width, TALLEST);
        let sheet = page_rule(size, Rect::at(Point::ZERO, size), scale) + "html, body { height: auto !important }";
        let prepared = engine.prepare_edited(input, Some(&sheet), |dom| variables.fill_tree(dom));
        Ok(LaidBand { document: prepared?.into_document()?, scale })
    }

    /// On the paper.
    pub fn height(html: &Input, engine: &Engine, page: &PageOptions, width: Px) -> Result<Px> {
        let mut variables = BandVariables::default();
        // An element that is empty until it is filled takes a line too.
        ["page", "topage", "section", "title", "doctitle", "date"].into_iter().for_each(|name| variables.set(name, 1));
        Ok(LaidBand::lay_out(html, engine, width, page.usual_scale(), &variables)?.body().height)
    }

    /// The body's border box, scaled.
    fn body(&self) -> Rect {
        let body = self.document.prepared.dom.body();
        let mut found = None;
        self.document.pages[0].walk(|fragment, origin| match fragment {
            Fragment::Box(own) if Some(own.source.node) == body => _ = found.get_or_insert((origin.y, own.rect.height)),
            _ => {}
        });
        let (top, height) = found.unwrap_or_default();
        Rect::new(
            Px::ZERO,
            top.scale(self.scale),
            self.document.pages[0].size.width.scale(self.scale),
            height.scale(self.scale),
        )
    }

    /// Draws it with the corner of its body at `corner`, as far as it lies in `window`.
    fn draw(self, corner: Point, window: Rect, onto: &mut Sheet, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let shift = corner - self.body().origin();
        let mut painted = self.document.paint(&Settings { scale: self.scale, ..Settings::default() })?;
        for warning in painted.diagnostics() {
            if warnings.iter().all(|known| known.message != warning.message) {
                warnings.push(warning);
            }
        }
        let Sheet { items, mut links, has_drawings, .. } = painted.sheets.swap_remove(0);
        let placed = DisplayItem::Group(Effect::Transform(translation(shift)), items);
        onto.items.push(DisplayItem::Group(Effect::Clip(Shape::Rect(window)), vec![placed]));
        links.retain(|link| matches!(link.target, LinkTarget::Url(_)));
        links.iter_mut().for_each(|link| link.rect = link.rect.translate(shift));
        onto.links.extend(links);
        onto.has_drawings |= has_drawings;
        Ok(())
    }
}

/// The header and the footer of one part.
pub struct Bands<'a> {
    part: &'a JobPart<'a>,
    /// Text is set at its exact size, by an engine with no conventions.
    plain: &'a Engine,
}

fn text_document(band: &job::BandOptions, is_header: bool, variables: &BandVariables) -> Option<Input> {
    if !band.has_line && band.texts.iter().all(String::is_empty) {
        return None;
    }
    let font = format!(
        "{}pt {}, sans-serif",
        band.font_size.unwrap_or(12.0),
        css_string(band.font_name.as_deref().unwrap_or("Arial"))
    );
    let (side, end) = if is_header { ("bottom", "end") } else { ("top", "start") };
    let line = if band.has_line { format!("border-{side}: 1px solid") } else { String::new() };
    let style = format!("margin: 0; font: {font}; display: grid; align-items: {end}; white-space: pre-wrap; {line}");
    let cells = band.texts.iter().zip(["left", "center", "right"]).map(|(text, align)| {
        format!("<div style='grid-area: 1 / 1; text-align: {align}'>{}</div>", Escaped(&variables.fill_text(text)))
    });
    let html = format!("<!DOCTYPE html><body style=\"{}\">{}", Escaped(&style), cells.collect::<String>());
    Some(Input::from_text(if is_header { "the header" } else { "the footer" }, html))
}

impl<'a> Bands<'a> {
    pub fn of(part: &'a JobPart<'a>, plain: &'a Engine) -> Bands<'a> {
        Bands { part, plain }
    }

    /// Those of the page that `variables` has turned to.
    pub fn draw(&self, variables: &BandVariables, warnings: &mut Vec<Diagnostic>) -> Result<Sheet> {
        let JobPart { object, engine, bands, area, .. } = self.part;
        let mut sheet = Sheet::default();
        for (options, html, is_header) in
            [(&object.page.header, &bands[0], true), (&object.page.footer, &bands[1], false)]
        {
            let text = text_document(options, is_header, variables);
            let documents = [
                text.as_ref().map(|text| (text, self.plain, 1.0)),
                html.as_ref().map(|html| (html, engine, object.page.usual_scale())),
            ];
            for (input, engine, scale) in documents.into_iter().flatten() {
                let band = LaidBand::lay_out(input, engine, area.width, scale, variables)?;
                let height = band.body().height;
                let top = if is_header { area.y - options.spacing - height } else { area.bottom() + options.spacing };
                // A background of the whole document must not cover the page's content.
                let window = match is_header {
                    true => Rect::from_edges(Px::ZERO, Px::ZERO, TALLEST * 4, top + height),
                    false => Rect::new(Px::ZERO, top, TALLEST * 4, TALLEST),
                };
                band.draw(Point::new(area.x, top), window, &mut sheet, warnings)?;
            }
        }
        Ok(sheet)
    }
}

//! The table of contents, from the headings of all objects.

use std::fmt::Write;

use super::job::{ContentsOptions, WkhtmltopdfJob};
use super::part::JobPart;
use crate::diagnostic::Result;
use crate::display::LinkTarget;
use crate::input::Input;
use crate::markup::Escaped;

/// What the links of the contents start with, until they are given their places.
const SCHEME: &str = "heading:";
/// The contents may move the pages that they list, and so their own length.
const MOST_ROUNDS: usize = 4;

#[derive(PartialEq)]
pub struct ContentsEntry {
    /// From 1.
    depth: usize,
    label: String,
    page: i64,
}

/// How deep each heading lies in the outline. A skipped level does not count.
#[derive(Default)]
pub struct Depths(Vec<u32>);

impl Depths {
    pub fn of(&mut self, level: u32) -> usize {
        self.0.retain(|&outer| outer < level);
        self.0.push(level);
        self.0.len()
    }
}

pub fn document(options: &ContentsOptions, entries: &[ContentsEntry]) -> Input {
    let heading = Escaped(options.heading.as_deref().unwrap_or("Table of Contents"));
    let indentation = options.indentation.as_deref().unwrap_or("1em");
    let line = if options.hides_lines { "none" } else { "1px dashed #c8c8c8" };
    let mut html = format!(
        "<title>{heading}</title><style>body {{ font: 20px Arial }} h1 {{ font-size: 1em; text-align: center }} \
         section {{ padding-left: {indentation}; font-size: {}em }} body > section {{ padding: 0; margin-top: 1em; font-size: 1em }} \
         a {{ display: flex; justify-content: space-between; gap: 1em; border-bottom: {line}; color: black; \
         text-decoration: none }}</style>\
         <h1>{heading}</h1>",
        options.shrink.unwrap_or(0.8)
    );
    let mut open = 0;
    for (index, ContentsEntry { depth, label, page }) in entries.iter().enumerate() {
        html += &"<section>".repeat(depth.saturating_sub(open));
        html += &"</section>".repeat(open.saturating_sub(*depth));
        open = *depth;
        let link = if options.has_no_links { String::new() } else { format!(" href={SCHEME}{index}") };
        let _ = write!(html, "<a{link}>{} <span>{page}</span></a>", Escaped(label));
    }
    Input::from_text("the table of contents", format!("<!DOCTYPE html>{html}"))
}

/// Also names the place of each.
fn entries(job: &WkhtmltopdfJob, parts: &mut [JobPart]) -> Vec<ContentsEntry> {
    let mut entries = Vec::new();
    let mut page = job.page_offset;
    for part in parts {
        let mut depths = Depths::default();
        for sheet in &mut part.painted.sheets {
            page += 1;
            sheet.named_places.clear();
            for bookmark in &sheet.bookmarks {
                let depth = depths.of(bookmark.level);
                if !part.object.page.is_out_of_outline && depth <= job.outline_depth {
                    sheet.named_places.push((format!("{SCHEME}{}", entries.len()), bookmark.at));
                    entries.push(ContentsEntry { depth, label: bookmark.label.clone(), page });
                }
            }
        }
    }
    entries
}

/// Lays out the parts that are tables of contents.
pub fn fill(job: &WkhtmltopdfJob, parts: &mut [JobPart]) -> Result<()> {
    if !parts.iter().any(|part| part.object.source.is_contents()) {
        return Ok(());
    }
    let mut listed = entries(job, parts);
    for _ in 0..MOST_ROUNDS {
        for part in parts.iter_mut().filter(|part| part.object.source.is_contents()) {
            part.replace_content(job, &document(&part.object.page.contents, &listed))?;
        }
        if std::mem::replace(&mut listed, entries(job, parts)) == listed {
            break;
        }
    }
    let own = parts.iter_mut().filter(|part| part.object.source.is_contents());
    for link in own.flat_map(|part| &mut part.painted.sheets).flat_map(|sheet| &mut sheet.links) {
        if let LinkTarget::Url(url) = &link.target {
            link.target = LinkTarget::Named(url.clone());
        }
    }
    Ok(())
}

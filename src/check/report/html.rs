//! The HTML report: one file that needs nothing else.
//!
//! Its pictures are compressed, and unpacked only for the document that is opened, so it stays quick with a thousand.

use std::io::Write;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::{groups, tally};
use crate::check::compare::Comparison;
use crate::check::picture::with_artists;
use crate::check::run::{Checked, Status};
use crate::check::version::Version;
use crate::diagnostic::{Result, count};
use crate::display::{Item, Sheet};
use crate::engine::Engine;
use crate::export::picture_svg;
use crate::markup::Escaped;

/// One page before and after.
pub struct PagePictures {
    /// From 0.
    page: usize,
    /// Each is an SVG file, in gzip and Base64, or empty if the version lacks the page.
    pictures: [String; 2],
    /// What is framed in each, as the attributes of SVG rectangles.
    marks: [Vec<String>; 2],
    /// The `viewBox` that holds both.
    view: String,
}

pub fn pictures(engine: &Engine, versions: [&Version; 2], comparison: &Comparison) -> Result<Vec<PagePictures>> {
    with_artists(engine, versions, |mut artists, _| {
        let draw = |&page: &usize| {
            let sheets = artists.each_mut().map(|artist| artist.sheet(page));
            let media = sheets.iter().flatten().map(|sheet| sheet.media).reduce(|a, b| a.union(b)).unwrap_or_default();
            let pictures = sheets.map(|sheet| {
                sheet.map_or_else(String::new, |mut sheet| {
                    sheet.items.insert(0, Item::rect(sheet.media, crate::style::Color::WHITE));
                    pack(&picture_svg(&Sheet { media, ..sheet }))
                })
            });
            let marks = comparison.marks.each_ref().map(|marks| {
                let rects = marks.iter().filter(|mark| mark.page == page).map(|mark| {
                    [mark.x - 2000, mark.y - 2000, mark.width + 4000, mark.height + 4000].map(|length| length / 1000)
                });
                rects.map(|[x, y, width, height]| format!("x={x} y={y} width={width} height={height}")).collect()
            });
            let view =
                [media.x, media.y, media.width, media.height].map(|length| format!("{:.2}", length.to_f64())).join(" ");
            PagePictures { page, pictures, marks, view }
        };
        Ok(comparison.pages.iter().map(draw).collect())
    })
}

fn pack(svg: &str) -> String {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    STANDARD.encode(packer.write_all(svg.as_bytes()).and_then(|()| packer.finish()).unwrap_or_default())
}

/// `accept` gives the command that accepts these files, or all if there are none. `diff` has no such command.
pub fn html(results: &[Checked], accept: &dyn Fn(&[&str]) -> Option<String>) -> String {
    let mut body = format!("<header><h1>Reglet: what changed</h1><p>{}</p>", Escaped(&tally(results)));
    body.extend(results.iter().any(Checked::can_be_accepted).then(|| command("To accept everything", accept(&[]))));
    body += "</header><main>";
    let groups = groups(results);
    body += if groups.is_empty() { "" } else { "<h2>Causes</h2><ol class=causes>" };
    for group in &groups {
        let links: String = group
            .documents
            .iter()
            .map(|&index| format!("<li><a href=#d{index}>{}</a>", Escaped(&results[index].file)))
            .collect();
        let open = if group.documents.len() <= 5 { " open" } else { "" };
        body += &format!(
            "<li><p>{}</p><details{open}><summary>{}</summary><ul>{links}</ul></details>",
            sentence(&group.summary),
            count(group.documents.len(), "document")
        );
    }
    body += if groups.is_empty() { "" } else { "</ol>" };
    let differing = || results.iter().enumerate().filter(|(_, checked)| checked.status != Status::Same);
    body += if differing().next().is_some() {
        "<h2>Documents</h2><p class=hint>Keys: <kbd>j</kbd> next document, <kbd>k</kbd> previous, arrows move a slider.</p>"
    } else {
        "<p>Nothing has changed.</p>"
    };
    for (index, checked) in differing() {
        let (status, lines) = (checked.status.name(), checked.explanation());
        body += &format!(
            "<details class=document id=d{index}><summary><b class={status}>{status}</b> {}</summary><ul>",
            Escaped(&checked.file)
        );
        body.extend(lines.iter().map(|line| format!("<li>{}", sentence(line))));
        body += "</ul>";
        body.extend(checked.can_be_accepted().then(|| command("To accept it", accept(&[&checked.file]))));
        body.extend(checked.pictures.iter().map(page));
        body += "</details>\n";
    }
    let (style, script) = (include_str!("report.css"), include_str!("report.js"));
    let policy = "default-src 'none'; img-src blob: data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
    format!(
        "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\
         <meta http-equiv=Content-Security-Policy content=\"{policy}\"><title>Reglet: {}</title>\n<style>{style}</style>\n\
         {body}</main>\n{}<script>{script}</script>\n",
        Escaped(&tally(results)),
        include_str!("page.html"),
    )
}

/// A cause starts with its element between backticks.
fn sentence(text: &str) -> String {
    match text.strip_prefix('`').and_then(|rest| rest.split_once('`')) {
        Some((element, rest)) => format!("<code>{}</code>{}", Escaped(element), Escaped(rest)),
        None => Escaped(text).to_string(),
    }
}

fn command(purpose: &str, command: Option<String>) -> String {
    command
        .map(|command| {
            format!(
                "<p class=command>{purpose}: <code>{}</code> <button type=button>Copy</button></p>",
                Escaped(&command)
            )
        })
        .unwrap_or_default()
}

fn page(PagePictures { page, pictures: [before, after], marks, view }: &PagePictures) -> String {
    let [old, new] =
        marks.each_ref().map(|marks| marks.iter().map(|mark| format!("<rect {mark} />")).collect::<String>());
    format!(
        "<section class=page data-before=\"{before}\" data-after=\"{after}\"><h3>Page {}</h3>\
         <template><svg viewBox=\"{view}\">{old}</svg><svg viewBox=\"{view}\">{new}</svg></template></section>",
        page + 1
    )
}

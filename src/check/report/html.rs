//! The HTML report: one file that needs nothing else.
//!
//! Its pictures are compressed, and unpacked only as they come into view, so it stays quick with a thousand.

use super::groups::CauseGroup;
use super::{Accepting, PagePictures, groups, tally};
use crate::check::causes::Cause;
use crate::check::checked::{CheckStatus, Checked};
use crate::diagnostic::count;
use crate::geom::{Px, Rect, Sides};
use crate::markup::Escaped;

/// A longer list of a cause's documents starts closed.
const MOST_LISTED: usize = 5;

pub fn html(results: &[Checked], accept: Accepting) -> String {
    let mut body = format!("<header><h1>Reglet: what changed</h1><p>{}</p>", Escaped(&tally(results)));
    body.extend(results.iter().any(Checked::can_be_accepted).then(|| command("To accept everything", accept(&[]))));
    body += "</header>";
    body.extend(results.iter().any(|checked| !checked.pictures.is_empty()).then_some(include_str!("toolbar.html")));
    body += "<main>";
    let causes: String = groups(results).iter().map(|group| cause(group, results)).collect();
    body.extend((!causes.is_empty()).then(|| format!("<h2>Causes</h2><ol class=causes>{causes}</ol>")));
    let differing = results.iter().enumerate().filter(|(_, checked)| checked.status != CheckStatus::Same);
    let documents: String = differing.map(|(index, checked)| document(index, checked, accept)).collect();
    body += if documents.is_empty() { "<p>Nothing has changed.</p>" } else { "<h2>Documents</h2>" };
    let (style, script) = (include_str!("report.css"), include_str!("report.js"));
    let policy = "default-src 'none'; img-src blob: data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
    format!(
        "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\
         <meta http-equiv=Content-Security-Policy content=\"{policy}\"><title>Reglet: {}</title>\n<style>{style}</style>\n\
         {body}{documents}</main>\n{}<script type=module>{script}</script>\n",
        Escaped(&tally(results)),
        include_str!("viewer.html"),
    )
}

fn cause(group: &CauseGroup, results: &[Checked]) -> String {
    let link = |&member: &(usize, &Cause)| {
        let own = group.particulars(member, results);
        let own = if own.is_empty() { own } else { format!(": {}", sentence(&own)) };
        format!("<li><a href=#d{}>{}</a>{own}", member.0, Escaped(&results[member.0].file))
    };
    let (first, own) = group.members[0];
    format!(
        "<li><p>{}</p>{}<details{}><summary>{}</summary><ul>{}</ul></details>",
        sentence(&group.summary),
        close_up(first, &results[first], own),
        if group.members.len() <= MOST_LISTED { " open" } else { "" },
        count(group.members.len(), "document"),
        group.members.iter().map(link).collect::<String>(),
    )
}

fn document(index: usize, checked: &Checked, accept: Accepting) -> String {
    let status = checked.status.name();
    let mut text = format!(
        "<details class=document id=d{index}><summary><b class={status}>{status}</b> {}</summary><ul>",
        Escaped(&checked.file)
    );
    for (number, line) in checked.explanation().iter().enumerate() {
        text += &format!("<li><p>{}</p>", sentence(line));
        text.extend(checked.causes.get(number).map(|cause| close_up(index, checked, cause)));
    }
    text += "</ul>";
    let purpose = if checked.template.is_some() { "To accept all its rows" } else { "To accept it" };
    text.extend(checked.can_be_accepted().then(|| command(purpose, accept(&checked.inputs()))));
    text.extend(checked.pictures.iter().map(|pictures| page(index, pictures)));
    text + "</details>\n"
}

/// A viewer that opens on the cause. One that has no place shows the first page that changed.
fn close_up(index: usize, checked: &Checked, cause: &Cause) -> String {
    let shown = checked.pictures.iter().find(|pictures| cause.spot.is_none_or(|spot| spot.page == pictures.page));
    let Some(PagePictures { page, media, .. }) = shown else { return String::new() };
    let crop = numbers(cause.spot.map_or(*media, |spot| spot.rect()));
    let title = format!("{}, page {}", Escaped(&checked.file), page + 1);
    format!("<div class=viewer data-page=p{index}-{page} data-crop=\"{crop}\" data-title=\"{title}\"></div>")
}

fn page(index: usize, PagePictures { page, pictures: [before, after], marks, media }: &PagePictures) -> String {
    let outlines = |marks: &Vec<Rect>| {
        marks.iter().map(|mark| numbers(mark.outset(Sides::all(Px::whole(2))))).collect::<Vec<_>>().join(",")
    };
    let [old, new] = marks.each_ref().map(outlines);
    format!(
        "<section class=page id=p{index}-{page} data-before=\"{before}\" data-after=\"{after}\" data-paper=\"{}\" \
         data-before-marks=\"{old}\" data-after-marks=\"{new}\"><h3>Page {}</h3>\
         <div class=viewer data-page=p{index}-{page}></div></section>",
        numbers(*media),
        page + 1
    )
}

fn numbers(rect: Rect) -> String {
    [rect.x, rect.y, rect.width, rect.height].map(|length| format!("{:.2}", length.to_f64())).join(" ")
}

/// A cause starts with its element between backticks.
fn sentence(text: &str) -> String {
    match text.strip_prefix('`').and_then(|rest| rest.split_once('`')) {
        Some((element, rest)) => format!("<code>{}</code>{}", Escaped(element), with_swatches(rest)),
        None => with_swatches(text),
    }
}

/// Escapes the text, and shows each colour beside its digits.
fn with_swatches(text: &str) -> String {
    let mut pieces = text.split('#');
    let mut marked = Escaped(pieces.next().unwrap_or_default()).to_string();
    for piece in pieces {
        let digits = piece.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let is_color = matches!(digits.len(), 6 | 8) && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_color && marked.ends_with([' ', '(']) {
            marked += &format!("<i class=swatch style=\"background:#{digits}\"></i>");
        }
        marked += &format!("#{}", Escaped(piece));
    }
    marked
}

fn command(purpose: &str, command: Option<String>) -> String {
    let line = |command: String| {
        format!("<p class=command>{purpose}: <code>{}</code> <button type=button>Copy</button></p>", Escaped(&command))
    };
    command.map(line).unwrap_or_default()
}

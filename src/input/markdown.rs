//! Markdown (CommonMark with tables, footnotes and front matter), by way of HTML.

use std::cell::RefCell;
use std::fmt;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use rustc_hash::FxHashMap;

use super::front_matter::FrontMatter;
use super::{LineCounter, Locate, highlight, html, tex};
use crate::diagnostic::{Diagnostics, Location, Result};
use crate::dom::{Dom, Element, SourcePosition};
use crate::limits::Limits;
use crate::markup::Escaped;
use crate::options::MarkdownExtensions;

/// Holds a footnote until it is parsed. Blocks within this element do not close the paragraph around it.
const SCOPE: &str = "marquee";

pub const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_HEADING_ATTRIBUTES);

/// Builds the tree of the empty `dom`'s source.
pub fn parse(mut dom: Dom, extensions: MarkdownExtensions, limits: &Limits, diagnostics: &Diagnostics) -> Result<Dom> {
    let file = dom.file().clone();
    let (front_matter, body) = FrontMatter::split(&file, diagnostics);
    let skipped = file.text.len() - body.len();
    let has_math = front_matter.flag("math").unwrap_or(extensions.math);
    let options = if has_math { OPTIONS | Options::ENABLE_MATH } else { OPTIONS };
    let mut events: Vec<_> =
        Parser::new_ext(body, options).into_offset_iter().map(|(event, at)| (event, skipped + at.start)).collect();
    let first_heading = name_headings(&mut events);
    let warn = |code, offset, message: String| {
        let (line, column) = super::position(&file.text, offset);
        diagnostics.warn(code, Location { file: file.clone(), line, column }, message)
    };
    if has_math {
        tex::convert(&mut events, &file.text, &warn);
    }
    if front_matter.flag("highlight").unwrap_or(extensions.highlight) {
        highlight::colour(&mut events, &warn);
    }
    let events = inline_footnotes(events);

    let markup = Markup { text: RefCell::new(head(&front_matter, first_heading)), starts: RefCell::default() };
    let noted = events.into_iter().map(|(event, offset)| {
        markup.starts.borrow_mut().push((markup.text.borrow().len(), offset));
        event
    });
    let _ = pulldown_cmark::html::write_html_fmt(&markup, noted);
    dom.default_sheet = Some(include_str!("markdown.css"));
    let places = SourceMap { starts: markup.starts.into_inner(), lines: LineCounter::new(&file.text) };
    let mut dom = html::parse(dom, &markup.text.into_inner(), places, limits)?;
    let is_note = |element: &Element| element.is_html(SCOPE) && element.attr("class") == Some("footnote");
    for note in dom.elements().filter(|(_, element)| is_note(element)).map(|(node, _)| node).collect::<Vec<_>>() {
        if let Some(element) = dom.element_mut(note) {
            element.local_name = "aside".into();
        }
    }
    Ok(dom)
}

fn head(front_matter: &FrontMatter, first_heading: Option<String>) -> String {
    let field = |name: &str| Some(front_matter.values(name).join(", ")).filter(|value| !value.is_empty());
    let mut head = String::from("<!DOCTYPE html>");
    head.extend(field("lang").map(|lang| format!("<html lang=\"{}\">", Escaped(&lang))));
    head.extend(field("title").or(first_heading).map(|title| format!("<title>{}</title>", Escaped(&title))));
    for (key, name) in
        [("author", "author"), ("description", "description"), ("keywords", "keywords"), ("date", "dcterms.created")]
    {
        head.extend(field(key).map(|value| format!("<meta name={name} content=\"{}\">", Escaped(&value))));
    }
    let sheets = ["stylesheet", "css"].into_iter().flat_map(|key| front_matter.values(key));
    head.extend(sheets.map(|url| format!("<link rel=stylesheet href=\"{}\">", Escaped(url))));
    head + "<body>"
}

/// Each with its offset in the source.
pub type Events<'a> = Vec<(Event<'a>, usize)>;

/// Takes a code, an offset in the source and a message.
pub type Warn<'a> = &'a dyn Fn(&'static str, usize, String);

/// Gives each heading the id by which links on code hosts know it. Returns the first one's text.
fn name_headings(events: &mut Events) -> Option<String> {
    let mut first = None;
    let mut uses = FxHashMap::<String, usize>::default();
    for index in 0..events.len() {
        let [(Event::Start(Tag::Heading { id, .. }), _), rest @ ..] = &mut events[index..] else { continue };
        let inside =
            rest.iter().map(|(event, _)| event).take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
        let text: String = inside
            .filter_map(|event| {
                if let Event::Text(text) | Event::Code(text) | Event::InlineMath(text) = event {
                    Some(&**text)
                } else {
                    None
                }
            })
            .collect();
        let slug =
            text.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "");
        let earlier = *uses.entry(slug.clone()).and_modify(|count| *count += 1).or_default();
        id.get_or_insert_with(|| if earlier == 0 { slug } else { format!("{slug}-{earlier}") }.into());
        first.get_or_insert(text);
    }
    first
}

/// Puts each note where it is first referred to, from where it floats to the foot of that page. Later references
/// repeat its number. A note that nothing refers to stays where it is.
fn inline_footnotes(events: Events) -> Events {
    let label = |name: &str| name.to_lowercase();
    let mut definitions: FxHashMap<String, std::ops::Range<usize>> = FxHashMap::default();
    let mut start = None;
    for (index, (event, _)) in events.iter().enumerate() {
        match event {
            Event::Start(Tag::FootnoteDefinition(name)) => start = Some((label(name), index)),
            Event::End(TagEnd::FootnoteDefinition) => {
                definitions.extend(start.take().map(|(name, start)| (name, start..index + 1)))
            }
            _ => {}
        }
    }
    let mut is_defining = vec![false; events.len()];
    definitions.values().for_each(|range| is_defining[range.clone()].fill(true));
    let mut out = Vec::with_capacity(events.len());
    let mut numbers = FxHashMap::default();
    // The events that are still to be written, the next one last. A note may refer to another.
    let body = events.iter().zip(&is_defining).filter(|(_, is_defining)| !**is_defining);
    let mut waiting: Events = body.map(|(event, _)| event.clone()).rev().collect();
    while let Some((event, offset)) = waiting.pop() {
        let Event::FootnoteReference(name) = &event else {
            out.push((event, offset));
            continue;
        };
        let raw = |markup: String| (Event::InlineHtml(markup.into()), offset);
        if let Some(range) = definitions.remove(&label(name)) {
            numbers.insert(label(name), numbers.len() + 1);
            out.push(raw(format!("<{SCOPE} class=footnote>")));
            waiting.push(raw(format!("</{SCOPE}>")));
            waiting
                .extend(events[range.start + 1..range.end - 1].iter().rev().map(|(event, _)| (event.clone(), offset)));
        } else if let Some(number) = numbers.get(&label(name)) {
            out.push(raw(format!("<sup class=footnote-again>{number}</sup>")));
        }
    }
    let mut unused: Vec<_> = definitions.into_values().collect();
    unused.sort_by_key(|range| range.start);
    out.extend(unused.into_iter().flat_map(|range| events[range].iter().cloned()));
    out
}

/// HTML being written, with where each event's part starts in it and in the source.
struct Markup {
    text: RefCell<String>,
    starts: RefCell<Vec<(usize, usize)>>,
}

impl fmt::Write for &Markup {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.borrow_mut().write_str(text)
    }
}

struct SourceMap<'a> {
    starts: Vec<(usize, usize)>,
    lines: LineCounter<'a>,
}

impl Locate for SourceMap<'_> {
    fn position(&mut self, offset: usize) -> SourcePosition {
        let event = self.starts.partition_point(|&(start, _)| start <= offset).checked_sub(1);
        self.lines.position(event.map_or(0, |event| self.starts[event].1))
    }
}

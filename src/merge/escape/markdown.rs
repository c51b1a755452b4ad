//! Values in Markdown. The real parser reads the text with a stand-in for each value, and so tells its place.

use std::ops::Range;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use pulldown_cmark::{CodeBlockKind, Event, LinkType, Parser, Tag};

use super::tokenizer::{MarkupPlace, Tokenizer};
use super::{OutputPiece, html, mark, names_a_tag, numeric, pieces, without_marks};
use crate::input::{MARKDOWN_OPTIONS, fenced};

/// What would end an autolink, or the table cell around it.
const ENDS_AUTOLINK: &AsciiSet = &CONTROLS.add(b' ').add(b'<').add(b'>').add(b'|').add(b'`');

pub fn fill(marked: &str) -> String {
    let (front_matter, body) = split_front_matter(marked);
    let skeleton = Skeleton::new(&body);
    let mut writer =
        MarkdownWriter { skeleton: &skeleton, copied: 0, next: 0, html: Tokenizer::new(false), out: front_matter };
    let mut events = Parser::new_ext(&skeleton.text, MARKDOWN_OPTIONS).into_offset_iter();
    while let Some((event, range)) = events.next() {
        match event {
            _ if range.start < writer.copied => {}
            Event::Html(_) | Event::InlineHtml(_) => writer.html(range),
            Event::Code(_) => writer.code_span(range),
            Event::Start(Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }) => writer.autolink(range),
            Event::Start(Tag::CodeBlock(kind)) => {
                let texts = events.by_ref().take_while(|(event, _)| matches!(event, Event::Text(_)));
                let texts: Vec<_> = texts.map(|(_, range)| range).collect();
                writer.code_block(range, &texts, matches!(kind, CodeBlockKind::Fenced(_)));
            }
            _ => {}
        }
    }
    writer.text(usize::MAX);
    writer.out
}

/// The front matter filled in, and the marked text after it.
fn split_front_matter(marked: &str) -> (String, String) {
    // A value's line ends must not count as lines.
    const LINE_FEED: &str = "\u{FDD2}";
    let hide = |piece| match piece {
        OutputPiece::Literal(text) => text.into(),
        OutputPiece::Value(text) => mark(&text.replace(LINE_FEED, "").replace('\n', LINE_FEED)),
    };
    let hidden: String = pieces(marked).map(hide).collect();
    let is_mapping = |yaml: &str| {
        let first = yaml.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default();
        matches!(pieces(first).next(), Some(OutputPiece::Literal(text)) if text.contains(": ") || text.ends_with(':'))
    };
    match fenced(&hidden) {
        Some((yaml, body)) if is_mapping(yaml) => {
            let lines: String = yaml.lines().map(|line| yaml_line(&line.replace(LINE_FEED, " ")) + "\n").collect();
            (format!("---\n{lines}---\n"), body.replace(LINE_FEED, "\n"))
        }
        _ => (String::new(), marked.into()),
    }
}

/// A scalar that holds a value is written again in quotes, for which JSON's are YAML's.
fn yaml_line(line: &str) -> String {
    let Some((before, _)) = line.split_once(super::OPEN) else { return line.into() };
    let indent = before.len() - before.trim_start().len();
    let start = before.find(": ").or(before.find("- ")).map_or(indent, |at| at + 2);
    let scalar = line[start..].trim();
    let bare = ['"', '\''].iter().find_map(|&quote| scalar.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(scalar);
    format!("{}{}", &line[..start], serde_json::Value::from(without_marks(bare)))
}

/// The text with a stand-in for each value.
struct Skeleton<'a> {
    text: String,
    slots: Vec<ValueSlot<'a>>,
}

struct ValueSlot<'a> {
    range: Range<usize>,
    value: &'a str,
    names_a_tag: bool,
}

impl<'a> Skeleton<'a> {
    /// Each stand-in has the effect on the structure that its value has, once it is escaped.
    fn new(marked: &'a str) -> Skeleton<'a> {
        let (mut text, mut slots) = (String::new(), Vec::new());
        for piece in pieces(marked) {
            let value = match piece {
                OutputPiece::Literal(literal) => {
                    text.push_str(literal);
                    continue;
                }
                OutputPiece::Value(value) => value,
            };
            let names_a_tag = text.ends_with('<') && names_a_tag(value, marked);
            let stand_in = match value.trim() {
                // Two backticks with nothing between them would be no code span.
                "" if text.ends_with('`') && !text.ends_with("```") => "x",
                "" => "",
                _ if text.ends_with('<') && !names_a_tag => "é",
                // So `{{ loop.index }}.` starts an item of a list.
                word if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) => word,
                _ => "x",
            };
            slots.push(ValueSlot { range: text.len()..text.len() + stand_in.len(), value, names_a_tag });
            text.push_str(stand_in);
        }
        Skeleton { text, slots }
    }
}

/// As text in a paragraph. Punctuation within a word, as in a number or an address, has no meaning and stays readable.
fn escape_text(value: &str) -> String {
    let mut out = String::new();
    let mut chars = value.chars().peekable();
    let mut follows_letter = false;
    while let Some(c) = chars.next() {
        let is_inside = follows_letter && chars.peek().is_some_and(|next| next.is_alphanumeric());
        let is_harmless = is_inside && ".-/@:".contains(c) || follows_letter && ",%".contains(c);
        out +=
            &numeric(c.encode_utf8(&mut [0; 4]), |c| c.is_ascii_control() || c.is_ascii_punctuation() && !is_harmless);
        follows_letter = c.is_alphanumeric();
    }
    out
}

/// Copies the skeleton, with each value in place of its stand-in.
struct MarkdownWriter<'a> {
    skeleton: &'a Skeleton<'a>,
    copied: usize,
    /// The first slot that is not written yet.
    next: usize,
    /// It reads the HTML among the Markdown.
    html: Tokenizer,
    out: String,
}

impl<'a> MarkdownWriter<'a> {
    /// The slots that start before `end`.
    fn slots(&self, end: usize) -> &'a [ValueSlot<'a>] {
        let rest = &self.skeleton.slots[self.next..];
        &rest[..rest.partition_point(|slot| slot.range.start < end)]
    }

    /// The skeleton's own text from what is copied up to `end`.
    fn take(&mut self, end: usize) -> &'a str {
        let end = end.clamp(self.copied, self.skeleton.text.len());
        &self.skeleton.text[std::mem::replace(&mut self.copied, end)..end]
    }

    /// Goes on to `end`, with `literal` for the skeleton's own text and `value` for each slot.
    fn write(&mut self, end: usize, literal: impl Fn(&mut Self, &str), value: impl Fn(&mut Self, &ValueSlot)) {
        for slot in self.slots(end) {
            let before = self.take(slot.range.start);
            literal(self, before);
            self.take(slot.range.end);
            self.next += 1;
            value(self, slot);
        }
        let rest = self.take(end);
        literal(self, rest);
    }

    fn copy(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn text(&mut self, end: usize) {
        self.write(end, Self::copy, |this, slot| {
            let value = slot.value.trim();
            let escaped = match this.html.place() {
                MarkupPlace::Style => escape_text(&super::css(value)),
                _ => html::escape(value, MarkupPlace::Text, &this.out, "", escape_text),
            };
            // The template's backslash would take the meaning from the reference after it.
            let backslashes = this.out.bytes().rev().take_while(|&byte| byte == b'\\').count();
            if backslashes % 2 == 1 && escaped.starts_with('&') {
                this.out.push('\\');
            }
            this.copy(&escaped);
        });
    }

    fn html(&mut self, range: Range<usize>) {
        self.text(range.start);
        let copy = |this: &mut Self, text: &str| {
            this.html.read(text);
            this.copy(text);
        };
        self.write(range.end, copy, |this, slot| {
            let after = &this.skeleton.text[slot.range.end..];
            let escaped = match this.html.place() {
                _ if slot.names_a_tag => slot.value.into(),
                // An empty line would end the HTML.
                MarkupPlace::Verbatim => html::escape(
                    &slot.value.replace(['\n', '\r'], " "),
                    MarkupPlace::Verbatim,
                    &this.out,
                    after,
                    escape_text,
                ),
                place => html::escape(slot.value.trim(), place, &this.out, after, escape_text),
            };
            copy(this, &escaped);
        });
    }

    fn autolink(&mut self, range: Range<usize>) {
        self.text(range.start);
        self.write(range.end, Self::copy, |this, slot| this.out.extend(utf8_percent_encode(slot.value, ENDS_AUTOLINK)));
    }

    /// Nothing can be escaped in a code span, so one that cannot hold its values becomes an element.
    fn code_span(&mut self, range: Range<usize>) {
        self.text(range.start);
        let fits = |ValueSlot { value, .. }: &ValueSlot| {
            !value.is_empty() && value.trim() == *value && !value.contains(['`', '|', '\\', '\n', '\r'])
        };
        if self.slots(range.end).iter().all(fits) {
            return self.write(range.end, Self::copy, |this, slot| this.copy(slot.value));
        }
        let backticks = self.skeleton.text[range.clone()].bytes().take_while(|&byte| byte == b'`').count();
        self.take(range.start + backticks);
        self.copy("<code>");
        self.write(
            range.end - backticks + 1,
            |this, text| {
                // The first closing backtick was taken too, so that an empty value just before it counts.
                let text =
                    if this.copied > range.end - backticks { &text[..text.len().saturating_sub(1)] } else { text };
                this.copy(&numeric(text, |c| c.is_ascii_punctuation()));
            },
            |this, slot| this.copy(&escape_text(slot.value)),
        );
        self.copy("</code>");
        self.take(range.end);
    }

    /// A value's later lines get the indentation of its first, and the fence grows longer than any run in the code.
    /// `texts` are the ranges of the code, which leave out indentation.
    fn code_block(&mut self, range: Range<usize>, texts: &[Range<usize>], is_fenced: bool) {
        let (Some(first), Some(last)) = (texts.first(), texts.last()) else { return };
        let source = &*self.skeleton.text;
        self.text(if is_fenced { range.start } else { first.start });
        let opening = self.out.len();
        self.text(first.start);
        let code = self.out.len();
        self.write(last.end, Self::copy, |this, slot| {
            let line = source[..slot.range.start].rfind('\n').map_or(0, |at| at + 1);
            let text = texts[..texts.partition_point(|text| text.start <= slot.range.start)].last();
            let indentation = source.get(line..text.map_or(line, |text| text.start)).unwrap_or_default();
            let indentation = indentation.replace(|c: char| c != '>' && c != '\t', " ");
            this.copy(&slot.value.replace("\r\n", "\n").replace(['\n', '\r'], &format!("\n{indentation}")));
        });
        let (Some(fence), true) = (source[range.clone()].chars().next(), is_fenced) else { return };
        let length = source[range.clone()].chars().take_while(|&c| c == fence).count();
        let longest = self.out[code..].split(|c| c != fence).map(str::len).max().unwrap_or(0);
        let more = fence.to_string().repeat((longest + 1).saturating_sub(length));
        self.out.insert_str(opening, &more);
        if let Some(closing) = source.get(last.end..range.end).and_then(|rest| rest.find(fence)) {
            self.text(last.end + closing);
            self.copy(&more);
        }
    }
}

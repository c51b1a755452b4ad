//! Keeping a value text, wherever a template puts it.
//!
//! A formatter cannot see what stands around a value. So it only marks the value, and a second pass, which follows the
//! template's own markup, escapes it for its place: text, an attribute, CSS or Markdown.

use std::fmt::Write;

use minijinja::{Error, ErrorKind, Output, State, Value};

use crate::input::{Format, fenced};
use crate::markup::Escaped;

/// Noncharacters, which no text has a use for.
const OPEN: char = '\u{FDD0}';
const CLOSE: char = '\u{FDD1}';
/// Stands for a value's line feeds, so that the template's own lines can be told apart.
const LINE_FEED: &str = "\u{FDD2}";

fn text_of(value: &Value) -> String {
    if value.is_none() { String::new() } else { value.to_string().replace('\0', "") }
}

fn write(out: &mut Output, text: &str) -> Result<(), Error> {
    out.write_str(text).map_err(|_| ErrorKind::WriteFailure.into())
}

pub fn mark_value(out: &mut Output, _: &mut State, value: &Value) -> Result<(), Error> {
    let text = text_of(value);
    write(out, &if value.is_safe() { text } else { mark(&text) })
}

fn mark(text: &str) -> String {
    format!("{OPEN}{}{CLOSE}", text.replace([OPEN, CLOSE], "").replace('\n', LINE_FEED))
}

/// A value as part of a file's name on any system. `| safe` changes nothing here.
pub fn file_name(out: &mut Output, _: &mut State, value: &Value) -> Result<(), Error> {
    let text = text_of(value);
    let is_barred = |index, c: char| c.is_control() || "/\\:*?\"<>|{}".contains(c) || index == 0 && c == '.';
    write(
        out,
        &text.trim().char_indices().map(|(index, c)| if is_barred(index, c) { '_' } else { c }).collect::<String>(),
    )
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    Text,
    /// In a tag, with the open quote if any, and whether that holds a `style` attribute.
    Tag {
        opens_style: bool,
        quote: Option<(char, bool)>,
    },
    Comment,
    Style,
    /// In Markdown, between runs of so many backticks.
    Code(usize),
}

pub fn in_context(marked: &str, format: Format) -> String {
    let is_markdown = format == Format::Markdown;
    let (yaml, body) = fenced(marked).filter(|_| is_markdown).unwrap_or(("", marked));
    let (mut place, mut out) = (Place::Text, String::with_capacity(marked.len()));
    if !yaml.is_empty() {
        out.extend(["---\n".into()].into_iter().chain(yaml.lines().map(yaml_line)).chain(["---\n".into()]));
    }
    let marked = if yaml.is_empty() { marked } else { body };
    for (index, part) in marked.split(OPEN).enumerate() {
        let (value, literal) = if index == 0 { ("", part) } else { part.split_once(CLOSE).unwrap_or((part, "")) };
        let value = &value.replace(LINE_FEED, "\n");
        match (format, place) {
            (Format::Text, _) => out.push_str(value),
            (Format::Buffer, _) => out.push_str(&value.replace('\\', "\\\\").replace('"', "\\\"")),
            (_, Place::Comment) => {}
            (_, Place::Code(_)) if !value.contains(['`', '\n', '\r', '|']) => out.push_str(value),
            (_, Place::Style | Place::Tag { quote: Some((_, true)), .. }) => css(value, &mut out),
            (_, Place::Tag { quote: None, .. }) => {
                numeric(value, |c| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '-', &mut out)
            }
            (Format::Markdown, _) => {
                numeric(value.trim(), |c| c.is_ascii_punctuation() || c.is_ascii_control(), &mut out)
            }
            _ => drop(write!(out, "{}", Escaped(value))),
        }
        place = follow(literal, place, is_markdown);
        out.push_str(literal);
    }
    out
}

/// A scalar that holds a value is written again in quotes, for which JSON's are YAML's.
fn yaml_line(line: &str) -> String {
    let Some((before, _)) = line.split_once(OPEN) else { return format!("{line}\n") };
    let start = before.find(": ").or(before.find("- ")).map_or(0, |at| at + 2);
    let scalar = line[start..].trim();
    let bare = ['"', '\''].iter().find_map(|&quote| scalar.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(scalar);
    format!("{}{}\n", &line[..start], serde_json::Value::from(bare.replace([OPEN, CLOSE], "").replace(LINE_FEED, " ")))
}

fn numeric(value: &str, is_special: impl Fn(char) -> bool, out: &mut String) {
    let _ = value
        .chars()
        .try_for_each(|c| if is_special(c) { write!(out, "&#{};", u32::from(c)) } else { out.write_char(c) });
}

/// Colours, lengths and names keep their meaning. All else is escaped, and is right inside a string or `url()`.
fn css(value: &str, out: &mut String) {
    let is_plain = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || " #%+,-./_".contains(c);
    let arguments = ["rgb(", "rgba(", "hsl(", "hsla(", "oklch("]
        .iter()
        .find_map(|name| value.strip_prefix(name)?.strip_suffix(')'));
    let is_color = arguments.is_some_and(|arguments| arguments.chars().all(is_plain));
    let _ = value.chars().try_for_each(|c| {
        if is_color || is_plain(c) { out.write_char(c) } else { write!(out, "\\{:x} ", u32::from(c)) }
    });
}

/// Where the template stands after `literal`.
fn follow(literal: &str, mut place: Place, is_markdown: bool) -> Place {
    let mut skip = 0;
    for (at, c) in literal.char_indices() {
        let rest = &literal[at..];
        let starts = |text: &str| {
            rest.as_bytes().get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text.as_bytes()))
        };
        let tag = |opens_style| Place::Tag { opens_style, quote: None };
        place = match (place, c) {
            _ if at < skip => place,
            (Place::Text | Place::Code(_), '`') if is_markdown => {
                let run = rest.bytes().take_while(|&byte| byte == b'`').count();
                skip = at + run;
                match place {
                    Place::Text => Place::Code(run),
                    _ if place == Place::Code(run) => Place::Text,
                    _ => place,
                }
            }
            (Place::Text, '<') if starts("<!--") => Place::Comment,
            (Place::Text, '<') if rest[1..].starts_with(|c: char| c.is_ascii_alphabetic()) => tag(starts("<style")),
            (Place::Comment, '-') if starts("-->") => Place::Text,
            (Place::Style, '<') if starts("</style") => Place::Text,
            (Place::Tag { opens_style, quote: None }, '>') => {
                if opens_style {
                    Place::Style
                } else {
                    Place::Text
                }
            }
            (Place::Tag { opens_style, quote: None }, '"' | '\'') => {
                let name =
                    literal[..at].trim_end_matches([' ', '=']).rsplit(char::is_whitespace).next().unwrap_or_default();
                Place::Tag { opens_style, quote: Some((c, name.eq_ignore_ascii_case("style"))) }
            }
            (Place::Tag { opens_style, quote: Some((open, _)) }, _) if c == open => tag(opens_style),
            _ => place,
        };
    }
    place
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(template: &str, value: &str, format: Format) -> String {
        in_context(&template.replace('@', &mark(value)), format)
    }

    #[test]
    fn a_value_is_escaped_for_its_place() {
        let cases = [
            ("<p title='@'>@", "<'", "<p title='&lt;&#39;'>&lt;&#39;"),
            ("<p class=@>", "a b=c", "<p class=a&#32;b&#61;c>"),
            ("<style>p { content: \"@\" }</style>@", "\"&", "<style>p { content: \"\\22 \\26 \" }</style>&quot;&amp;"),
            ("<p style=\"color: @\">", "#f00;x", "<p style=\"color: #f00\\3b x\">"),
            ("<!-- @ -->", "-->", "<!--  -->"),
        ];
        cases.iter().for_each(|(template, value, page)| assert_eq!(fill(template, value, Format::Html), *page));
        assert_eq!(
            fill("---\ntitle: @\n---\n@ `@`", "*a*", Format::Markdown),
            "---\ntitle: \"*a*\"\n---\n&#42;a&#42; `*a*`"
        );
        assert_eq!(
            fill("---\ntitle: 'To @'\n---\n", "\"a\n---\ncss: b", Format::Markdown),
            "---\ntitle: \"To \\\"a --- css: b\"\n---\n"
        );
    }
}

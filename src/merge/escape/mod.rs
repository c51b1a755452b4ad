//! Keeping a value text, wherever a template puts it.
//!
//! A template cannot see what stands around a value. So it only marks the value in its output, and a second pass, which
//! reads that output by the rules of its format, escapes each value for its place.

mod html;
mod markdown;
mod tokenizer;

use crate::input::InputFormat;

/// Noncharacters, which no text has a use for.
const OPEN: char = '\u{FDD0}';
const CLOSE: char = '\u{FDD1}';

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutputPiece<'a> {
    /// The template's own text.
    Literal(&'a str),
    Value(&'a str),
}

pub fn mark(value: &str) -> String {
    format!("{OPEN}{}{CLOSE}", without_marks(value))
}

pub fn has_marks(text: &str) -> bool {
    !text.is_ascii() && text.contains([OPEN, CLOSE])
}

pub fn without_marks(text: &str) -> String {
    text.replace([OPEN, CLOSE, '\0'], "")
}

pub fn pieces(marked: &str) -> impl Iterator<Item = OutputPiece<'_>> {
    marked.split(OPEN).enumerate().flat_map(|(index, part)| {
        let mut parts = part.split(CLOSE);
        let value = if index == 0 { None } else { parts.next().map(OutputPiece::Value) };
        value.into_iter().chain(parts.filter(|text| !text.is_empty()).map(OutputPiece::Literal))
    })
}

/// The document for a template's marked output.
pub fn for_places(marked: &str, format: InputFormat) -> String {
    match format {
        InputFormat::Html | InputFormat::Xhtml => html::fill(marked, format),
        InputFormat::Markdown => markdown::fill(marked),
        InputFormat::Text => without_marks(marked),
        InputFormat::Buffer => (pieces(marked).map(|piece| match piece {
            OutputPiece::Literal(text) => text.into(),
            OutputPiece::Value(text) => text.replace('\\', "\\\\").replace('"', "\\\""),
        }))
        .collect(),
    }
}

/// With character references for the characters that are special.
fn numeric(value: &str, is_special: impl Fn(char) -> bool) -> String {
    let mut out = String::with_capacity(value.len());
    for c in value.chars() {
        if is_special(c) { out += &format!("&#{};", u32::from(c)) } else { out.push(c) }
    }
    out
}

/// Colours, lengths and names keep their meaning. All else is escaped, and is right inside a string or `url()`.
fn css(value: &str) -> String {
    let is_plain = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || " #%+,-./_".contains(c);
    let arguments = ["rgb(", "rgba(", "hsl(", "hsla(", "oklch("]
        .iter()
        .find_map(|name| value.strip_prefix(name)?.strip_suffix(')'));
    if arguments.is_some_and(|arguments| arguments.chars().all(is_plain)) {
        return value.into();
    }
    value.chars().map(|c| if is_plain(c) { c.into() } else { format!("\\{:x} ", u32::from(c)) }).collect()
}

/// Whether a letter after `before` would become part of a tag or of a character reference.
fn would_continue_markup(before: &str) -> bool {
    // No name of a reference is longer.
    let name = before.bytes().rev().take(32).take_while(u8::is_ascii_alphanumeric).count();
    ["&", "&#", "<", "</"].iter().any(|opening| before[..before.len() - name].ends_with(opening))
}

/// Makes sure that escaped text does not start with a character that could be part of a name.
fn detached(escaped: String) -> String {
    match escaped.chars().next() {
        Some(first) if first.is_ascii() && first != '&' => format!("&#{};{}", u32::from(first), &escaped[1..]),
        _ => escaped,
    }
}

/// Whether a value after `<` is meant as a tag's name, which shows in that `marked` closes it with the same value.
fn names_a_tag(value: &str, marked: &str) -> bool {
    value.starts_with(|c: char| c.is_ascii_alphabetic())
        && value.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && marked.contains(&format!("</{}", mark(value)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(format: InputFormat, cases: &[(&str, &str, &str)]) {
        for (template, value, page) in cases {
            assert_eq!(for_places(&template.replace('@', &mark(value)), format), *page);
        }
    }

    #[test]
    fn a_value_is_escaped_for_its_place_in_html() {
        check(
            InputFormat::Html,
            &[
                ("<p title='@'>@", "<'", "<p title='&lt;&#39;'>&lt;&#39;"),
                ("<p class=@>", "a b=c", "<p class=a&#32;b&#61;c>"),
                ("<p class=@ id=a>", "", "<p class=\"\" id=a>"),
                ("<p class=@x>", "", "<p class=x>"),
                (
                    "<style>p { content: \"@\" }</style>@",
                    "\"&",
                    "<style>p { content: \"\\22 \\26 \" }</style>&quot;&amp;",
                ),
                ("<p STYLE = \"color: @\">", "#f00;x", "<p STYLE = \"color: #f00\\3b x\">"),
                ("<p style=color:@>", "a;b", "<p style=color:a&#92;3b&#32;b>"),
                ("<!-- @ --><!-->@", "-->", "<!--  --><!-->--&gt;"),
                ("<script>'<!--'</script>@", "a", "<script>'<!--'</script>a"),
                ("<textarea><style></textarea>@", ";", "<textarea><style></textarea>;"),
                ("<p title=it's>@", "a b", "<p title=it's>a b"),
                ("<@> AT&@", "amp", "<&#97;mp> AT&&#97;mp"),
                ("<@>a</@>", "h2", "<h2>a</h2>"),
                ("<xmp>@</xmp>", "<b>&", "<xmp><b>&</xmp>"),
            ],
        );
        check(InputFormat::Xhtml, &[("<![CDATA[@]]>", "&]]>", "<![CDATA[]]>&amp;]]&gt;<![CDATA[]]>")]);
    }

    #[test]
    fn a_value_is_escaped_for_its_place_in_markdown() {
        check(
            InputFormat::Markdown,
            &[
                ("@ `@`", "*a*", "&#42;a&#42; `*a*`"),
                ("It`s\n\n@", "<b>", "It`s\n\n&#60;b&#62;"),
                ("`a @`", "`", "<code>a &#96;</code>"),
                ("> ~~~\n> @\n> ~~~", "a\n~~~", "> ~~~~\n> a\n> ~~~\n> ~~~~"),
                ("    @", "a.b\nc", "    a.b\n    c"),
                ("@. first", "1", "1. first"),
                ("@", "1. a", "1&#46; a"),
                ("C:\\@", "*", "C:\\\\&#42;"),
                ("<https://a.example/@>", "b c", "<https://a.example/b%20c>"),
                ("---\ntitle: 'To @'\n---\n", "\"a\n---\ncss: b", "---\ntitle: \"To \\\"a --- css: b\"\n---\n"),
                ("---\n@\n---\n", "<b>", "---\n&#60;b&#62;\n---\n"),
            ],
        );
    }
}

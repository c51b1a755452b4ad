//! Formulas in Markdown: TeX between dollar signs, to MathML.

use pulldown_cmark::Event;

use super::markdown::{Events, Warn};
use crate::markup::Escaped;

/// The converter may recurse for each byte of a formula, so its stack grows with the longest one.
const LONGEST: usize = 10_000;

/// Replaces each formula with its markup. One that cannot be converted stays as it was written, with a warning.
pub fn convert(events: &mut Events, source: &str, warn: Warn) {
    let mut formulas = Vec::new();
    for (index, (event, offset)) in events.iter_mut().enumerate() {
        match event {
            // As in pandoc, no digit follows the closing sign: "$5-$6" is a range of prices.
            Event::InlineMath(tex)
                if source.as_bytes().get(*offset + tex.len() + 2).is_some_and(u8::is_ascii_digit) =>
            {
                *event = Event::Text(format!("${tex}$").into())
            }
            Event::InlineMath(tex) => formulas.push((index, with_values(tex), false)),
            Event::DisplayMath(tex) => formulas.push((index, with_values(tex), true)),
            _ => {}
        }
    }
    let is_short = |tex: &str| tex.len() <= LONGEST;
    let snippets = formulas.iter().map(|(_, tex, is_display)| (if is_short(tex) { &**tex } else { "" }, *is_display));
    for ((index, tex, is_display), converted) in formulas.iter().zip(to_mathml(snippets)) {
        let (event, offset) = &mut events[*index];
        let converted = if is_short(tex) { converted } else { Err(format!("it has more than {LONGEST} bytes")) };
        *event = match converted {
            Ok((markup, has_undefined_label)) => {
                if has_undefined_label {
                    warn("missing-target", *offset, "the formula refers to a \\label that no formula has".into());
                }
                let start = format!("<math alttext=\"{}\"", Escaped(tex.trim()));
                Event::InlineHtml(markup.replacen("<math", &start, 1).into())
            }
            Err(cause) => {
                warn("formula", *offset, format!("the formula is shown as it was written: {cause}"));
                let signs = if *is_display { "$$" } else { "$" };
                Event::Code(format!("{signs}{tex}{signs}").into())
            }
        };
    }
}

/// A merged value has its punctuation as character references, which Markdown leaves alone in a formula.
fn with_values(tex: &str) -> String {
    let mut parts = tex.split("&#");
    let mut out = String::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.split_once(';').and_then(|(code, rest)| Some((char::from_u32(code.parse().ok()?)?, rest))) {
            Some(('\\', rest)) => out.extend(["\\backslash ", rest]),
            Some(('^' | '~', rest)) => out.extend([if part.starts_with("94") { "\\wedge " } else { "\\sim " }, rest]),
            Some((c, rest)) => {
                out.extend([if "#$%&_{}".contains(c) { "\\" } else { "" }, c.encode_utf8(&mut [0; 4]), rest])
            }
            None => out.extend(["&#", part]),
        }
    }
    out
}

/// For each formula its markup, and whether it refers to an unknown label. They are numbered together.
#[cfg(feature = "tex")]
fn to_mathml<'a>(formulas: impl Iterator<Item = (&'a str, bool)>) -> Vec<Result<(String, bool), String>> {
    use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
    let display = |is_display| if is_display { MathDisplay::Block } else { MathDisplay::Inline };
    let snippets: Vec<_> = formulas.map(|(tex, is_display)| (tex, display(is_display))).collect();
    let config = MathCoreConfig { allow_unreliable_rendering: true, ..MathCoreConfig::default() };
    let longest = snippets.iter().map(|(tex, _)| tex.len()).max().unwrap_or(0);
    let thread = std::thread::Builder::new().stack_size((1 << 20) + longest * (64 << 10));
    let convert = || LatexToMathML::new(config).unwrap_or_default().convert_all(&snippets);
    let Some(results) = std::thread::scope(|scope| thread.spawn_scoped(scope, convert).ok()?.join().ok()) else {
        return snippets.iter().map(|_| Err("the converter failed".into())).collect();
    };
    results
        .into_iter()
        .map(|result| match result {
            Ok(done) => Ok((done.mathml, done.warnings.has_undefined_references())),
            Err(error) => Err(error.error_message()),
        })
        .collect()
}

#[cfg(not(feature = "tex"))]
fn to_mathml<'a>(formulas: impl Iterator<Item = (&'a str, bool)>) -> Vec<Result<(String, bool), String>> {
    formulas.map(|_| Err("this build lacks the feature `tex`".into())).collect()
}

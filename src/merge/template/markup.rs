//! Markup that holds values: what a macro, a `set` block or `replace` gives.
//!
//! To the template it is what it is in Jinja, a safe string with its values escaped for HTML. Beside it a ledger
//! remembers which parts were values, so that they can be escaped for the place where the string is printed. Marks are
//! thus only in the output and in the ledger, and never in a value that a template can look at.

use minijinja::{AutoEscape, State, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{TemplateResult, weight};
use crate::merge::escape::{OutputPiece, has_marks, mark, pieces, without_marks};

/// The references that Jinja and MiniJinja write.
const REFERENCES: [(&str, char); 8] = [
    ("&amp;", '&'),
    ("&lt;", '<'),
    ("&gt;", '>'),
    ("&#34;", '"'),
    ("&#39;", '\''),
    ("&quot;", '"'),
    ("&#x27;", '\''),
    ("&#x2f;", '/'),
];

/// For the address of each safe string, its marked text. The string is kept, so that no other gets its address.
#[derive(Default)]
struct Ledger(FxHashMap<usize, (Value, String)>);

/// The numbers with a point that were printed, unless a string has since been printed alike.
#[derive(Default)]
struct PrintedNumbers(FxHashSet<String>);

/// A macro that computes 1.25 and one that passes on the cell `1.250` may give the same text. This tells them apart.
pub fn note_printed(state: &mut State, value: &Value, text: &str) {
    if text.contains('.') && text.ends_with(|c: char| c.is_ascii_digit()) {
        let numbers = &mut state.get_or_insert_extension_with(PrintedNumbers::default).0;
        if value.as_str().is_some() {
            numbers.remove(text)
        } else {
            numbers.insert(text.into())
        };
    }
}

pub fn was_printed_number(state: &State, text: &str) -> bool {
    state.get_extension::<PrintedNumbers>().is_some_and(|numbers| numbers.0.contains(text))
}

fn address(value: &Value) -> usize {
    value.as_str().map_or(0, |text| text.as_ptr().addr())
}

/// The safe string for marked text.
pub fn from_marked(state: &mut State, marked: String) -> Value {
    let value = Value::from_safe_string(html(&marked));
    state.get_or_insert_extension_with(Ledger::default).0.insert(address(&value), (value.clone(), marked));
    value
}

fn html(marked: &str) -> String {
    let mut html = String::with_capacity(marked.len());
    for piece in pieces(marked) {
        match piece {
            OutputPiece::Literal(text) => html.push_str(text),
            OutputPiece::Value(text) => {
                text.chars().for_each(|c| match REFERENCES[..5].iter().find(|(_, known)| *known == c) {
                    Some((reference, _)) => html.push_str(reference),
                    None => html.push(c),
                })
            }
        }
    }
    html
}

fn recorded<'a>(state: &'a State, value: &Value) -> Option<&'a str> {
    state.get_extension::<Ledger>()?.0.get(&address(value)).map(|(_, marked)| &**marked)
}

/// Any value as marked text.
pub fn marked(state: &State, value: &Value) -> TemplateResult<String> {
    Ok(match value.as_str() {
        Some(html) if value.is_safe() => recorded(state, value).map_or_else(|| mark_all_but_tags(html), String::from),
        _ => mark(&weight::text(state, value)?),
    })
}

/// What a value says, with no escaping.
pub fn plain_text(state: &State, value: &Value) -> TemplateResult<String> {
    if value.is_safe() { Ok(without_marks(&marked(state, value)?)) } else { weight::text(state, value) }
}

/// For a safe string of which it is not known what was a value. No value has a bare `<` or `&`, so those are markup.
fn mark_all_but_tags(html: &str) -> String {
    let html = without_marks(html);
    let mut out = String::new();
    let mut text = String::new();
    let mut rest = &*html;
    while let Some(first) = rest.chars().next() {
        let starts =
            |reference: &str| rest.get(..reference.len()).is_some_and(|start| start.eq_ignore_ascii_case(reference));
        let reference = if first == '&' { REFERENCES.iter().find(|(reference, _)| starts(reference)) } else { None };
        let length = match (first, reference) {
            (_, Some(&(reference, c))) => {
                text.push(c);
                reference.len()
            }
            ('<' | '&', _) => {
                let is_last = |c: char| if first == '<' { c == '>' } else { !c.is_ascii_alphanumeric() && c != '#' };
                let last = rest[1..].find(is_last).map_or(rest.len(), |at| at + 1);
                let length = last + usize::from(rest[last..].starts_with(['>', ';']));
                out.extend((!text.is_empty()).then(|| mark(&std::mem::take(&mut text))));
                out.push_str(&rest[..length]);
                length
            }
            _ => {
                text.push(first);
                first.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    out.extend((!text.is_empty()).then(|| mark(&text)));
    out
}

/// The result of a call, or the body of a block, without the marks that printing has put in.
pub fn captured(state: &mut State, value: &Value) -> Value {
    match value.as_str() {
        Some(text) if value.is_safe() && recorded(state, value).is_none() => from_marked(state, text.into()),
        Some(text) if has_marks(text) => html(text).into(),
        _ => value.clone(),
    }
}

pub fn safe(state: &mut State, value: &Value) -> TemplateResult {
    crate::merge::filters::defined(state, value)?;
    if value.is_safe() {
        return Ok(value.clone());
    }
    let text = without_marks(&weight::text(state, value)?);
    Ok(from_marked(state, text))
}

pub fn escape(state: &mut State, value: &Value) -> TemplateResult {
    crate::merge::filters::defined(state, value)?;
    if value.is_safe() {
        return Ok(value.clone());
    }
    let marked = if value.is_none() { String::new() } else { marked(state, value)? };
    Ok(from_marked(state, marked))
}

/// Whether a result that is made of these values is markup.
fn any_is_markup<'a>(state: &State, values: impl IntoIterator<Item = &'a Value>) -> bool {
    *state.auto_escape() != AutoEscape::None && values.into_iter().any(Value::is_safe)
}

pub fn join(state: &mut State, items: &[Value], joiner: &Value) -> TemplateResult {
    let is_markup = any_is_markup(state, items.iter().chain([joiner]));
    let text = |value| if is_markup { marked(state, value) } else { weight::text(state, value) };
    let mut joined = String::new();
    let joiner = if joiner.as_str() == Some("") { String::new() } else { text(joiner)? };
    for (index, item) in items.iter().enumerate() {
        joined.extend([if index == 0 { "" } else { &joiner }, &text(item)?]);
        ensure_room(state, joined.len())?;
    }
    Ok(if is_markup { from_marked(state, joined) } else { joined.into() })
}

/// Fails if the template has too few steps left to make a string of this length.
pub fn ensure_room(state: &State, length: usize) -> TemplateResult<()> {
    let steps = (length / 64) as u64;
    if state.fuel_levels().is_some_and(|(_, left)| steps > left) { state.consume_fuel(steps) } else { Ok(()) }
}

/// Jinja's `replace`. In markup it finds `old` within a value, or within the text between two values.
pub fn replace(state: &mut State, value: &Value, old: &Value, new: &Value, mut count: usize) -> TemplateResult {
    let is_markup = any_is_markup(state, [value, old, new]);
    let old = plain_text(state, old)?;
    let state_ref = &*state;
    let text = |value| if is_markup { marked(state_ref, value) } else { weight::text(state_ref, value) };
    let (whole, new) = (text(value)?, text(new)?);
    let mut out = String::new();
    let parts = if is_markup { pieces(&whole).collect() } else { vec![OutputPiece::Literal(&whole)] };
    for piece in parts {
        let (OutputPiece::Literal(text) | OutputPiece::Value(text)) = piece;
        for (index, part) in text.splitn(count.saturating_add(1), &*old).enumerate() {
            if index > 0 {
                count -= 1;
                out.push_str(&new);
                ensure_room(state, out.len())?;
            }
            if matches!(piece, OutputPiece::Value(_)) { out.push_str(&mark(part)) } else { out.push_str(part) }
        }
    }
    Ok(if is_markup { from_marked(state, out) } else { out.into() })
}

/// Applies an edit of text, such as `upper`, so that markup stays markup.
///
/// The edit is made once more on the marked text. If that comes to the same, it shows where the values have gone.
pub fn edit(state: &mut State, value: &Value, apply: impl Fn(&mut State, &Value) -> TemplateResult) -> TemplateResult {
    let result = apply(state, value)?;
    let (Some(edited), true) = (result.as_str(), value.is_safe()) else { return Ok(result) };
    let shadow = Value::from(marked(state, value)?);
    let shadow = apply(state, &shadow).ok();
    let shadow = shadow.as_ref().and_then(Value::as_str).filter(|shadow| is_alike(&html(shadow), edited));
    Ok(from_marked(state, shadow.map_or_else(|| mark_all_but_tags(edited), String::from)))
}

/// Whether two pieces of HTML differ only in how they spell references.
fn is_alike(a: &str, b: &str) -> bool {
    a == b || html(&mark_all_but_tags(a)) == html(&mark_all_but_tags(b))
}

/// Fills a format string in with `apply`. If the string is markup, the arguments stay values in it.
pub fn format(
    state: &mut State,
    pattern: &Value,
    arguments: &[Value],
    apply: impl Fn(&mut State, &Value, &[Value]) -> TemplateResult,
) -> TemplateResult {
    if !pattern.is_safe() {
        return apply(state, pattern, arguments);
    }
    let as_marked = |value: &Value| {
        if value.as_str().is_some() { marked(state, value).map(Value::from) } else { Ok(value.clone()) }
    };
    let argument = |value: &Value| -> TemplateResult {
        let (Some(named), true) = (value.as_object().and_then(|object| object.try_iter_pairs()), value.is_kwargs())
        else {
            return if value.as_object().is_some() { marked(state, value).map(Value::from) } else { as_marked(value) };
        };
        let named = named.map(|(name, value)| Ok((name.to_string(), as_marked(&value)?)));
        Ok(named.collect::<TemplateResult<minijinja::value::Kwargs>>()?.into())
    };
    let pattern = as_marked(pattern)?;
    let arguments = arguments.iter().map(argument).collect::<TemplateResult<Vec<_>>>()?;
    let filled = apply(state, &pattern, &arguments)?.to_string();
    Ok(from_marked(state, filled))
}

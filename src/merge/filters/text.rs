//! Jinja's filters of text: those that MiniJinja lacks, and those that have to keep values apart from markup.

use std::hash::BuildHasher;
use std::sync::Arc;

use minijinja::value::{Kwargs, Rest, ValueKind, ValueOrKwargs, from_args};
use minijinja::{Environment, State, Value, filters as builtin};
use rustc_hash::FxBuildHasher;

use super::{argument, defined, items_of};
use crate::diagnostic::SourceFile;
use crate::input::stand_in;
use crate::limits::Limits;
use crate::markup::single_spaced;
use crate::merge::escape::mark;
use crate::merge::scope::MergeScope;
use crate::merge::template::{TemplateResult, fault, markup};

pub fn add_to(environment: &mut Environment) {
    let edits = [
        ("capitalize", Value::from_function(builtin::capitalize)),
        ("center", Value::from_function(center)),
        ("indent", Value::from_function(indent)),
        ("lower", Value::from_function(builtin::lower)),
        ("title", Value::from_function(builtin::title)),
        ("trim", Value::from_function(builtin::trim)),
        ("truncate", Value::from_function(truncate)),
        ("upper", Value::from_function(builtin::upper)),
        ("wordwrap", Value::from_function(wordwrap)),
    ];
    for (name, filter) in edits {
        environment.add_filter(name, move |state: &mut State, value: &Value, arguments: Rest<ValueOrKwargs>| {
            defined(state, value)?;
            let arguments = arguments.into_values();
            markup::edit(state, value, |state, value| {
                filter.call(state, &[std::slice::from_ref(value), &arguments].concat())
            })
        });
    }
    environment.add_filter("safe", markup::safe);
    environment.add_filter("escape", markup::escape);
    environment.add_filter("e", markup::escape);
    environment.add_filter("forceescape", |state: &mut State, text: String| markup::escape(state, &text.into()));
    environment.add_filter("join", join);
    environment.add_filter("replace", replace);
    environment.add_filter("random", random);
    environment.add_filter("striptags", striptags);
    environment.add_filter("urlencode", urlencode);
    environment.add_filter("xmlattr", xmlattr);
    environment.add_filter("wordcount", |text: String| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).count()
    });
}

fn join(
    state: &mut State,
    list: &Value,
    joiner: Option<Value>,
    attribute: Option<Value>,
    options: Kwargs,
) -> TemplateResult {
    let (joiner, attribute) = (argument(joiner, &options, "d")?, argument(attribute, &options, "attribute")?);
    options.assert_all_used()?;
    let items = items_of(state, list, attribute)?;
    markup::join(state, &items, &joiner.unwrap_or("".into()))
}

fn replace(state: &mut State, value: &Value, arguments: Rest<ValueOrKwargs>) -> TemplateResult {
    let arguments = arguments.into_values();
    let (old, new, count, options): (&Value, &Value, Option<i64>, Kwargs) = from_args(&arguments)?;
    let count = argument(count, &options, "count")?.and_then(|count| count.try_into().ok()).unwrap_or(usize::MAX);
    options.assert_all_used()?;
    [value, old, new].into_iter().try_for_each(|value| defined(state, value))?;
    markup::replace(state, value, old, new, count)
}

fn center(state: &State, text: String, width: Option<usize>, options: Kwargs) -> TemplateResult<String> {
    let width = argument(width, &options, "width")?.unwrap_or(80);
    options.assert_all_used()?;
    markup::ensure_room(state, width)?;
    let room = width.saturating_sub(text.chars().count());
    // Python puts the odd space on the left if the width is odd.
    let left = room / 2 + (room & width & 1);
    Ok([" ".repeat(left), text, " ".repeat(room - left)].concat())
}

fn indent(state: &State, text: String, arguments: Rest<ValueOrKwargs>) -> TemplateResult<String> {
    let (width, first, blank, options): (Option<Value>, Option<bool>, Option<bool>, Kwargs) =
        from_args(&arguments.into_values())?;
    let width = argument(width, &options, "width")?.unwrap_or(4.into());
    let (first, blank) = (argument(first, &options, "first")?, argument(blank, &options, "blank")?);
    options.assert_all_used()?;
    let length = width.as_str().map_or_else(|| usize::try_from(width.clone()), |prefix| Ok(prefix.len()))?;
    markup::ensure_room(state, length.saturating_mul(text.split('\n').count()))?;
    let prefix = width.as_str().map_or_else(|| " ".repeat(length), String::from);
    let lines = text.split('\n').enumerate().map(|(index, line)| {
        let is_indented = if index == 0 { first == Some(true) } else { blank == Some(true) || !line.is_empty() };
        [if is_indented { &*prefix } else { "" }, line].concat()
    });
    Ok(lines.collect::<Vec<_>>().join("\n"))
}

fn truncate(text: String, arguments: Rest<ValueOrKwargs>) -> TemplateResult<String> {
    let arguments = arguments.into_values();
    let (length, cuts_words, end, leeway, options): (Option<usize>, Option<bool>, Option<&str>, Option<usize>, Kwargs) =
        from_args(&arguments)?;
    let length = argument(length, &options, "length")?.unwrap_or(255);
    let end = argument(end, &options, "end")?.unwrap_or("...");
    let (cuts_words, leeway) = (argument(cuts_words, &options, "killwords")?, argument(leeway, &options, "leeway")?);
    options.assert_all_used()?;
    let room = length.checked_sub(end.chars().count()).ok_or_else(|| fault("the length leaves no room for the end"))?;
    if text.chars().count() <= length.saturating_add(leeway.unwrap_or(5)) {
        return Ok(text);
    }
    let kept: String = text.chars().take(room).collect();
    let whole_words = kept.rsplit_once(' ').map_or(&*kept, |(words, _)| words);
    Ok([if cuts_words == Some(true) { &kept } else { whole_words }, end].concat())
}

fn wordwrap(state: &mut State, text: String, arguments: Rest<ValueOrKwargs>) -> TemplateResult {
    let arguments = arguments.into_values();
    let (width, breaks_words, separator, options): (Option<usize>, Option<bool>, Option<Value>, Kwargs) =
        from_args(&arguments)?;
    let width = argument(width, &options, "width")?.unwrap_or(79).max(1);
    let breaks_words = argument(breaks_words, &options, "break_long_words")?.unwrap_or(true);
    let separator = argument(separator, &options, "wrapstring")?.unwrap_or("\n".into());
    let breaks_at_hyphens = options.get::<Option<bool>>("break_on_hyphens")?.unwrap_or(true);
    options.assert_all_used()?;
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let chars: Vec<char> = paragraph.trim_end().chars().collect();
        let mut rest = &chars[..];
        while rest.len() > width {
            let may_break = |&at: &usize| {
                let is_hyphen = breaks_at_hyphens && at > 1 && rest[at - 1] == '-' && rest[at - 2].is_alphabetic();
                rest[at].is_whitespace() || is_hyphen && rest[at].is_alphabetic()
            };
            let late = || if breaks_words { width } else { (width..rest.len()).find(may_break).unwrap_or(rest.len()) };
            let (line, after) = rest.split_at((1..=width).rfind(may_break).unwrap_or_else(late));
            lines.push(String::from_iter(line).trim_end().to_owned());
            rest = &after[after.iter().take_while(|c| c.is_whitespace()).count()..];
        }
        lines.extend((!rest.is_empty() || chars.is_empty()).then(|| String::from_iter(rest)));
    }
    markup::join(state, &lines.into_iter().map(Value::from).collect::<Vec<_>>(), &separator)
}

/// The choice follows from the document's number and the call's, so that a run can be repeated.
fn random(state: &mut State, list: &Value) -> TemplateResult {
    struct Calls(u64);
    let items = items_of(state, list, None)?;
    let document = MergeScope::of(state).map(|scope| scope.document_number);
    let calls = state.get_or_insert_extension(Calls(0));
    calls.0 += 1;
    let index = (FxBuildHasher.hash_one((document, calls.0)) >> 8).checked_rem(items.len() as u64);
    Ok(index.map_or(Value::UNDEFINED, |index| items[index as usize].clone()))
}

fn striptags(html: String) -> TemplateResult<String> {
    let dom =
        stand_in(Arc::<SourceFile>::default(), &html, &Limits::default()).map_err(|error| fault(error.0.message))?;
    Ok(single_spaced(&dom.text_content(dom.root())))
}

/// A dictionary becomes a query, as a form would send it.
fn urlencode(state: &mut State, value: &Value) -> TemplateResult<String> {
    defined(state, value)?;
    let encode = |value: &Value| builtin::urlencode(&markup::plain_text(state, value)?.into());
    let in_query = |value: &Value| Ok::<_, minijinja::Error>(encode(value)?.replace('/', "%2F").replace("%20", "+"));
    match value.as_object().and_then(|object| object.try_iter_pairs()) {
        Some(pairs) if value.kind() == ValueKind::Map => {
            let fields = pairs.map(|(name, value)| Ok(format!("{}={}", in_query(&name)?, in_query(&value)?)));
            Ok(fields.collect::<TemplateResult<Vec<_>>>()?.join("&"))
        }
        _ if value.is_none() => Ok(String::new()),
        _ => encode(value),
    }
}

fn xmlattr(state: &mut State, attributes: &Value, has_space: Option<bool>, options: Kwargs) -> TemplateResult {
    let has_space = argument(has_space, &options, "autospace")?.unwrap_or(true);
    options.assert_all_used()?;
    let pairs = if attributes.kind() == ValueKind::Map {
        attributes.as_object().and_then(|map| map.try_iter_pairs())
    } else {
        None
    };
    let mut out = String::new();
    for (name, value) in pairs.ok_or_else(|| fault("xmlattr takes a dictionary"))? {
        let name = name.to_string();
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_:.".contains(c)) {
            return Err(fault(format!("`{name}` cannot be the name of an attribute")));
        }
        if !value.is_none() && !value.is_undefined() {
            out += &format!(" {name}=\"{}\"", mark(&markup::plain_text(state, &value)?));
        }
    }
    Ok(markup::from_marked(state, if has_space { out } else { out.trim_start().into() }))
}

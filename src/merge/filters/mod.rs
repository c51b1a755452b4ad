//! The filters, tests and functions that we add to MiniJinja's, or put in their place.

#[cfg(feature = "codes")]
mod codes;
mod dates;
#[cfg_attr(not(feature = "locales"), path = "no_locale.rs")]
mod locale;
mod numbers;
mod text;
mod urlize;

use minijinja::value::{Kwargs, Rest, ValueOrKwargs};
use minijinja::{Environment, ErrorKind, State, Value};

pub use locale::Locale;
pub use numbers::exact_number;

use super::scope::MergeScope;
use super::template::{TemplateResult, fault, markup};

pub fn add_to(environment: &mut Environment) {
    numbers::add_to(environment);
    text::add_to(environment);
    environment.add_filter("date", dates::date);
    environment.add_filter("urlize", urlize::urlize);
    environment.add_filter("dictsort", |map: &Value, arguments: Rest<ValueOrKwargs>| {
        minijinja::filters::dictsort(map, by_name(arguments, &["case_sensitive", "by", "reverse"])?)
    });
    environment.add_test("callable", |value: &Value| {
        value
            .as_object()
            .is_some_and(|object| ["Macro", "Function", "Joiner"].iter().any(|kind| object.type_name().ends_with(kind)))
    });
    #[cfg(feature = "codes")]
    codes::add_to(environment);
    environment.add_function("cycler", |items: Rest<Value>| match &items[..] {
        [] => Err(fault("a cycler needs at least one item")),
        _ => minijinja_contrib::globals::cycler(items.0),
    });
    environment.add_function("joiner", minijinja_contrib::globals::joiner);
}

/// Python's methods of strings, lists and dictionaries.
pub fn method(state: &mut State, value: &Value, name: &str, arguments: &[Value]) -> TemplateResult {
    let call = |state: &mut State, value: &Value, arguments: &[Value]| {
        minijinja_contrib::pycompat::unknown_method_callback(state, value, name, arguments)
    };
    match (name, value.as_str(), arguments) {
        ("format", Some(pattern), _) => {
            markup::format(state, value, &numbers::for_format(pattern, '{', arguments), call)
        }
        ("replace", Some(_), [old, new]) => markup::replace(state, value, old, new, usize::MAX),
        ("join", Some(_), [items]) => items_of(state, items, None).and_then(|items| markup::join(state, &items, value)),
        ("replace" | "join", ..) => call(state, value, arguments),
        _ => markup::edit(state, value, |state, value| call(state, value, arguments)),
    }
}

/// Fails on a field that is not there, with an error that names it.
pub fn defined(state: &mut State, value: &Value) -> TemplateResult<()> {
    if value.is_undefined() { state.format(value.clone()).map(drop) } else { Ok(()) }
}

/// `None` for an empty field.
fn text_of(state: &mut State, value: &Value) -> TemplateResult<Option<String>> {
    defined(state, value)?;
    let text = if value.is_none() { String::new() } else { markup::plain_text(state, value)?.trim().into() };
    Ok((!text.is_empty()).then_some(text))
}

/// An argument that may be given by its position or by its name.
fn argument<'a, T>(positional: Option<T>, named: &'a Kwargs, name: &'a str) -> TemplateResult<Option<T>>
where
    Option<T>: minijinja::value::ArgType<'a, Output = Option<T>>,
{
    Ok(positional.or(named.get::<Option<T>>(name)?))
}

/// For a filter of MiniJinja's that takes only by name what Jinja's also takes by position.
fn by_name(arguments: Rest<ValueOrKwargs>, parameters: &[&str]) -> TemplateResult<Kwargs> {
    let mut named = Vec::new();
    for (index, argument) in arguments.into_values().into_iter().enumerate() {
        match argument.as_object().and_then(|object| object.try_iter_pairs()) {
            Some(pairs) if argument.is_kwargs() => named.extend(pairs.map(|(name, value)| (name.to_string(), value))),
            _ => named.push((parameters.get(index).ok_or(ErrorKind::TooManyArguments)?.to_string(), argument)),
        }
    }
    Ok(named.into_iter().collect())
}

/// The items of a list, or what the `attribute` of each is, as in `"customer.name"`.
fn items_of(state: &mut State, list: &Value, attribute: Option<Value>) -> TemplateResult<Vec<Value>> {
    defined(state, list)?;
    let path = attribute.map(|attribute| attribute.to_string());
    let step = |value: Value, name: &str| {
        let key = name.parse::<usize>().map_or_else(|_| name.into(), Value::from);
        value.get_item(&key).unwrap_or_default()
    };
    let items = list.try_iter()?.checked().map(|item| {
        state.consume_fuel(1)?;
        Ok(path.iter().flat_map(|path| path.split('.')).fold(item?, step))
    });
    items.collect()
}

/// That of `locale=`, or else that of the whole run.
fn locale_of(state: &State, options: &Kwargs) -> TemplateResult<Option<Locale>> {
    match options.get::<Option<&str>>("locale")?.filter(|tag| !tag.trim().is_empty()) {
        Some(tag) => tag.parse().map(Some).map_err(|cause| super::template::bad_value(tag, cause)),
        None => Ok(MergeScope::of(state).and_then(|scope| scope.conventions.options.locale.clone())),
    }
}

//! Reading, rounding and writing numbers.

use minijinja::value::{Kwargs, Rest, ValueOrKwargs};
use minijinja::{Environment, ErrorKind, State, Value, filters as builtin, tests};
use rust_decimal::{Decimal, RoundingStrategy};

use super::{Locale, argument, by_name, defined, items_of, locale_of, text_of};
use crate::merge::amount::{self, AmountRule, DecimalMark, Exact, Typed};
use crate::merge::scope::MergeScope;
use crate::merge::template::operators::TemplateOperator;
use crate::merge::template::{TemplateResult, bad_value, fault, markup};

pub fn add_to(environment: &mut Environment) {
    environment.add_filter("decimal", decimal);
    environment.add_filter("float", float);
    environment.add_filter("int", int);
    environment.add_filter("number", number);
    environment.add_filter("currency", currency);
    environment.add_filter("sum", sum);
    environment.add_filter("round", round);
    environment.add_filter("format", format);
    environment.add_filter("abs", |value: Value| match value.downcast_object_ref() {
        Some(Exact(number)) => Ok(Exact::value(number.abs())),
        None => builtin::abs(value),
    });
    environment.add_filter(
        "filesizeformat",
        |state: &mut State, value: &Value, binary: Option<bool>, options: Kwargs| {
            let bytes = amount::to_float(exact_number(state, value)?);
            let binary = argument(binary, &options, "binary")?;
            options.assert_all_used().map(|()| minijinja_contrib::filters::filesizeformat(bytes, binary))
        },
    );
    type Ordering = fn(&State, Value, Kwargs) -> TemplateResult;
    let orderings: [(&str, Ordering, &[&str]); 3] = [
        ("min", builtin::min, &["case_sensitive", "attribute"]),
        ("max", builtin::max, &["case_sensitive", "attribute"]),
        ("sort", builtin::sort, &["reverse", "case_sensitive", "attribute"]),
    ];
    for (name, filter, parameters) in orderings {
        environment.add_filter(name, move |state: &mut State, list: &Value, arguments: Rest<ValueOrKwargs>| {
            let items = alike(items_of(state, list, None)?);
            filter(state, items.into(), by_name(arguments, parameters)?)
        });
    }
    add_tests(environment);
}

fn add_tests(environment: &mut Environment) {
    type Comparison = fn(&Value, &Value) -> bool;
    let comparisons: [(&[&'static str], Comparison); 7] = [
        (&["eq", "equalto", "=="], tests::is_eq),
        (&["ne", "!="], tests::is_ne),
        (&["lt", "lessthan", "<"], tests::is_lt),
        (&["le", "<="], tests::is_le),
        (&["gt", "greaterthan", ">"], tests::is_gt),
        (&["ge", ">="], tests::is_ge),
        (&["divisibleby"], tests::is_divisibleby),
    ];
    for (names, test) in comparisons {
        for &name in names {
            environment.add_test(name, move |a: &Value, b: &Value| test(&Exact::to_plain(a), &Exact::to_plain(b)));
        }
    }
    environment.add_test("number", |value: &Value| value.is_number() || Exact::is(value));
    environment.add_test("odd", |value: &Value| tests::is_odd(Exact::to_plain(value)));
    environment.add_test("even", |value: &Value| tests::is_even(Exact::to_plain(value)));
}

/// If one item is an exact number all numbers become so, since values of different kinds are ordered by their kinds.
fn alike(items: Vec<Value>) -> Vec<Value> {
    if !items.iter().any(Exact::is) {
        return items;
    }
    items.into_iter().map(|item| amount::of_value(&item).map_or(item, Exact::value)).collect()
}

/// A number, or text read as one. `None` for an empty field. `from` is the text's decimal mark.
fn read(state: &mut State, value: &Value, from: Option<DecimalMark>) -> TemplateResult<Option<Decimal>> {
    if let Some(number) = amount::of_value(value) {
        return Ok(Some(number));
    }
    let Some(text) = text_of(state, value)? else { return Ok(None) };
    let rule = |typed: &Typed| match from {
        Some(mark) => AmountRule::Given(mark),
        None if value.is_safe() && markup::was_printed_number(state, &text) => AmountRule::Plain,
        None => MergeScope::of(state).map_or(AmountRule::Plain, |scope| scope.rule(typed)),
    };
    amount::read(&text, rule).map(Some).map_err(|cause| bad_value(&text, cause))
}

fn mark_option(options: &Kwargs) -> TemplateResult<Option<DecimalMark>> {
    options.get::<Option<&str>>("from")?.map(str::parse).transpose().map_err(fault)
}

fn empty(filter: &str) -> minijinja::Error {
    bad_value("", format!("an empty field is not a number; to count it as zero, write `| {filter}(0)`"))
}

pub fn exact_number(state: &mut State, value: &Value) -> TemplateResult<Decimal> {
    read(state, value, None)?.ok_or_else(|| empty("decimal"))
}

/// Whether it is text that holds a number in at least one reading.
fn is_typed_number(state: &mut State, value: &Value) -> TemplateResult<bool> {
    let typed = text_of(state, value)?.and_then(|text| Typed::parse(&text));
    Ok(value.as_str().is_some()
        && typed.is_some_and(|typed| typed.read(DecimalMark::Point).or(typed.read(DecimalMark::Comma)).is_some()))
}

/// The default stands for an empty field only.
fn decimal(state: &mut State, value: &Value, default: Option<Value>, options: Kwargs) -> TemplateResult {
    let default = argument(default, &options, "default")?;
    let from = mark_option(&options)?;
    options.assert_all_used()?;
    match (read(state, value, from)?, default) {
        (Some(number), _) => Ok(Exact::value(number)),
        (None, Some(default)) => exact_number(state, &default).map(Exact::value),
        (None, None) => Err(empty("decimal")),
    }
}

/// Jinja's `float` and `int` give their default for what is no number, but never for one that has two readings.
fn for_conversion(
    state: &mut State,
    value: &Value,
    has_default: bool,
    options: &Kwargs,
) -> TemplateResult<Option<Decimal>> {
    let from = mark_option(options)?;
    let needs_reading = value.as_str().is_some() && !has_default && !options.has("default");
    if !(Exact::is(value) || needs_reading || is_typed_number(state, value)?) {
        return Ok(None);
    }
    read(state, value, from)?.map(Some).ok_or_else(|| empty("decimal"))
}

fn float(state: &mut State, value: &Value, default: Option<Value>, options: Kwargs) -> TemplateResult {
    let number = for_conversion(state, value, default.is_some(), &options)?;
    builtin::float(state, &number.map_or(value.clone(), |number| amount::to_float(number).into()), default, options)
}

fn int(state: &mut State, value: &Value, default: Option<Value>, base: Option<u32>, options: Kwargs) -> TemplateResult {
    // Numbers of accounts may have more digits than a decimal has room for.
    let is_plain =
        value.as_str().is_some_and(|text| text.parse::<i128>().is_ok()) || base.is_some() || options.has("base");
    let number = if is_plain {
        mark_option(&options).map(|_| None)
    } else {
        for_conversion(state, value, default.is_some(), &options)
    }?;
    builtin::int(
        state,
        &number.map_or(value.clone(), |number| number.trunc().mantissa().into()),
        default,
        base,
        options,
    )
}

/// `number(2, point=",", group=".", from=",")`, where `from` is the data's own decimal mark.
fn number(state: &mut State, value: &Value, decimals: Option<u8>, options: Kwargs) -> TemplateResult<String> {
    let (point, group) = (options.get::<Option<&str>>("point")?, options.get::<Option<&str>>("group")?);
    let decimals = argument(decimals, &options, "decimals")?;
    let locale = locale_of(state, &options)?;
    let number = read(state, value, mark_option(&options)?)?;
    options.assert_all_used()?;
    let Some(number) = number else { return Ok(String::new()) };
    let is_float = value.is_number() && !value.is_integer();
    let decimals = decimals.map_or(number.scale().max(is_float.into()), u32::from);
    let digits = format!("{:.*}", decimals.min(Decimal::MAX_SCALE) as usize, amount::round(number, decimals));
    match (locale, point, group) {
        (Some(locale), None, None | Some("")) => locale.number(&digits, group.is_none()).map_err(fault),
        _ => {
            let point = point.unwrap_or(if group == Some(".") { "," } else { "." });
            Ok(with_marks(&digits, point, group.unwrap_or(if point == "," { "." } else { "," })))
        }
    }
}

fn with_marks(digits: &str, point: &str, group: &str) -> String {
    let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    [sign, &groups.join(group), if fraction.is_empty() { "" } else { point }, fraction].concat()
}

/// `currency("EUR", display="code")`, with as many decimals as the currency has.
fn currency(state: &mut State, value: &Value, code: &Value, options: Kwargs) -> TemplateResult<String> {
    let code = text_of(state, code)?.unwrap_or_default();
    let display = options.get::<Option<&str>>("display")?.unwrap_or("symbol");
    let locale = locale_of(state, &options)?.map_or_else(|| "en".parse::<Locale>().map_err(fault), Ok)?;
    let number = read(state, value, mark_option(&options)?)?;
    options.assert_all_used()?;
    if code.len() != 3 || !code.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Err(bad_value(&code, format!("`{code}` is no currency; give its three letters, as in EUR")));
    }
    number.map_or(Ok(String::new()), |number| locale.currency(number, &code, display).map_err(fault))
}

/// Jinja's `sum`, which also reads text as exact numbers and passes over empty fields.
fn sum(
    state: &mut State,
    list: &Value,
    attribute: Option<Value>,
    start: Option<Value>,
    options: Kwargs,
) -> TemplateResult {
    let attribute = argument(attribute, &options, "attribute")?;
    let mut total = argument(start, &options, "start")?.unwrap_or(0.into());
    let from = mark_option(&options)?;
    options.assert_all_used()?;
    let items = items_of(state, list, attribute.clone())?;
    if let Some(name) = attribute
        && !items.is_empty()
        && items.iter().all(Value::is_undefined)
    {
        return Err(minijinja::Error::new(ErrorKind::UndefinedError, format!("`{name}` is undefined")));
    }
    for item in items.into_iter().filter(|item| !item.is_undefined() && !item.is_none()) {
        let addend = if item.as_str().is_some() { read(state, &item, from)?.map(Exact::value) } else { Some(item) };
        if let Some(addend) = addend {
            total = TemplateOperator::Add.apply(state, &total, &addend)?;
        }
    }
    Ok(total)
}

/// Jinja's `round`. An exact number, and a float that keeps some decimals, are rounded as on paper.
fn round(
    state: &mut State,
    value: &Value,
    precision: Option<i32>,
    method: Option<&str>,
    options: Kwargs,
) -> TemplateResult {
    defined(state, value)?;
    let precision = argument(precision, &options, "precision")?.unwrap_or(0);
    let method = argument(method, &options, "method")?.unwrap_or("common");
    let is_float = value.is_number() && !value.is_integer();
    let number = match (amount::of_value(value), value.as_str()) {
        (Some(number), _) if Exact::is(value) || is_float && (1..=12).contains(&precision) => number,
        (_, Some(_)) => exact_number(state, value)?,
        _ => return builtin::round(value.clone(), Some(precision), Some(method), options.clone()),
    };
    options.assert_all_used()?;
    // To tens or hundreds, the number is divided first.
    let unit = Decimal::from(10u64.pow(precision.clamp(-18, 0).unsigned_abs()));
    let units = if precision < 0 { number / unit } else { number };
    let decimals = precision.max(0).unsigned_abs();
    let directed = |strategy| amount::settled(units).round_dp_with_strategy(decimals, strategy);
    let units = match method {
        "common" => units,
        "ceil" => directed(RoundingStrategy::ToPositiveInfinity),
        "floor" => directed(RoundingStrategy::ToNegativeInfinity),
        _ => return Err(fault("the method is common, ceil or floor")),
    };
    let rounded = amount::round(units, decimals).checked_mul(unit).ok_or_else(|| fault("the number is too large"))?;
    Ok(if is_float { amount::to_float(rounded).into() } else { Exact::value(amount::round(rounded, decimals)) })
}

fn format(state: &mut State, pattern: &Value, arguments: Rest<ValueOrKwargs>) -> TemplateResult {
    let arguments = for_format(pattern.as_str().unwrap_or_default(), '%', &arguments.into_values());
    markup::format(state, pattern, &arguments, |state, pattern, arguments| {
        let arguments: Vec<_> = std::iter::once(pattern).chain(arguments).cloned().collect();
        Value::from_function(builtin::format).call(state, &arguments)
    })
}

/// The arguments of a format string whose fields start with `opening`, with each exact number as its field needs it.
pub fn for_format(pattern: &str, opening: char, arguments: &[Value]) -> Vec<Value> {
    let pattern = pattern.replace(&String::from_iter([opening; 2]), "");
    let conversion = |field: &str| match opening {
        '%' => field.chars().find(char::is_ascii_alphabetic),
        _ => field.split('}').next()?.split_once(':')?.1.chars().last(),
    };
    let conversions: Vec<_> = pattern.split(opening).skip(1).map(conversion).collect();
    let convert = |argument: &Value, conversion: Option<char>| match (argument.downcast_object_ref(), conversion) {
        // One step away from zero, so that half a cent is rounded up though the float is just below it.
        (Some(Exact(number)), Some('f' | 'F')) if !number.is_zero() => {
            let float = amount::to_float(amount::settled(*number));
            float.abs().next_up().copysign(float).into()
        }
        (Some(Exact(number)), None | Some('s')) => number.to_string().into(),
        _ => Exact::to_plain(argument),
    };
    let converted = arguments.iter().enumerate().map(|(index, argument)| match argument.as_object() {
        Some(named) if argument.is_kwargs() => {
            let conversion = (pattern.contains("f}") || opening == '%' && pattern.contains('.')).then_some('f');
            let pairs = named.try_iter_pairs().into_iter().flatten();
            pairs.map(|(name, value)| (name.to_string(), convert(&value, conversion))).collect::<Kwargs>().into()
        }
        _ => convert(argument, conversions.get(index).copied().flatten()),
    });
    converted.collect()
}

//! The `date` filter. What could be read in two ways is refused, never guessed.

use jiff::civil::DateTime;
use jiff::fmt::strtime;
use minijinja::value::Kwargs;
use minijinja::{State, Value};

use super::{Locale, argument, locale_of, text_of};
use crate::merge::template::{TemplateResult, bad_value, fault};

/// CLDR's names for how much of a date is spelt out.
const LENGTHS: [&str; 4] = ["short", "medium", "long", "full"];

/// `date("long")`, or `date("%d.%m.%Y", from="%m/%d/%Y")` in the notation of `strftime`.
pub fn date(state: &mut State, value: &Value, format: Option<&str>, options: Kwargs) -> TemplateResult<String> {
    let format = argument(format, &options, "format")?;
    let from = options.get::<Option<&str>>("from")?;
    let locale = locale_of(state, &options)?;
    options.assert_all_used()?;
    let Some(text) = text_of(state, value)? else { return Ok(String::new()) };
    let date = read_date(&text, from).map_err(|cause| bad_value(&text, cause))?;
    let written = match (locale, format) {
        (Some(locale), None) => locale.date(date, "long"),
        (Some(locale), Some(length)) if LENGTHS.contains(&length) => locale.date(date, length),
        (None, Some(length)) if LENGTHS.contains(&length) => {
            "en-GB".parse().and_then(|locale: Locale| locale.date(date, length))
        }
        (Some(locale), Some(format)) => with_names(format, date, &locale).and_then(|format| write(&format, date)),
        (None, format) => write(format.unwrap_or("%-d %B %Y"), date),
    };
    written.map_err(fault)
}

fn write(format: &str, date: DateTime) -> Result<String, String> {
    strtime::format(format, date).map_err(|cause| format!("`{format}` is no date format: {cause}"))
}

/// The format with the locale's names in place of `%B` and its like.
fn with_names(format: &str, date: DateTime, locale: &Locale) -> Result<String, String> {
    // Many languages inflect a month that stands beside a day.
    let has_day = ["%d", "%-d", "%e", "%-e", "%_d"].iter().any(|day| format.contains(day));
    let mut out = String::new();
    let mut rest = format;
    while let Some((before, after)) = rest.split_once('%') {
        let (flags, tail) = after.split_at(after.len() - after.trim_start_matches(['-', '_', '^', '#']).len());
        let conversion = tail.chars().next();
        let field = match conversion {
            Some('B') => Some(if has_day { "MMMM" } else { "LLLL" }),
            Some('b' | 'h') => Some(if has_day { "MMM" } else { "LLL" }),
            Some('A') => Some("EEEE"),
            Some('a') => Some("EEE"),
            Some('p') => Some("a"),
            _ => None,
        };
        out += before;
        match field.map(|field| locale.date_field(date, field)).transpose()? {
            Some(name) if flags.contains('^') => out += &name.to_uppercase(),
            Some(name) => out += &name,
            None => out.extend(['%'].into_iter().chain(flags.chars()).chain(conversion)),
        }
        rest = &tail[conversion.map_or(0, char::len_utf8)..];
    }
    Ok(out + rest)
}

fn read_date(text: &str, from: Option<&str>) -> Result<DateTime, String> {
    let read = |format: &str| {
        let parts = strtime::parse(format, text).ok()?;
        parts.to_datetime().ok().filter(|date| date.year() >= 1000)
    };
    if let Some(format) = from {
        return read(format).ok_or_else(|| format!("`{text}` is not a date of the form `{format}`"));
    }
    let plain = ["%d.%m.%Y", "%Y/%m/%d", "%d %B %Y", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%b %d, %Y"];
    text.trim_end_matches('Z').parse().ok().or_else(|| plain.into_iter().find_map(read)).ok_or_else(|| {
        format!("`{text}` is not a date that can be read in only one way; give its form, as in date(from=\"%d/%m/%Y\")")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_with_slashes_needs_its_form() {
        let day = |text, from| read_date(text, from).map(|date| date.date().to_string());
        for text in ["2024-02-01", "2024-02-01T09:30:00Z", "1.2.2024", "Feb 1, 2024"] {
            assert_eq!(day(text, None).as_deref(), Ok("2024-02-01"));
        }
        assert!(day("01/02/2024", None).is_err());
        assert_eq!(day("01/02/2024", Some("%d/%m/%Y")).as_deref(), Ok("2024-02-01"));
    }
}

//! The `number`, `float` and `date` filters. What could be read in two ways is refused, never guessed.

use jiff::civil::DateTime;
use jiff::fmt::strtime;
use minijinja::value::Kwargs;
use minijinja::{Error, ErrorKind, State, Value};

fn fault(message: String) -> Error {
    Error::new(ErrorKind::InvalidOperation, message)
}

/// `None` for an empty field, which stays empty.
fn text_of(value: &Value) -> Result<Option<String>, Error> {
    if value.is_undefined() {
        return Err(ErrorKind::UndefinedError.into());
    }
    Ok(Some(value.to_string().trim().to_owned()).filter(|text| !text.is_empty() && !value.is_none()))
}

/// `number(2, point=",", group=".", from=",")`, where `from` is the data's own decimal mark.
pub fn number(value: &Value, decimals: Option<u8>, options: Kwargs) -> Result<String, Error> {
    let point: &str = options.get::<Option<_>>("point")?.unwrap_or(".");
    let group: &str = options.get::<Option<_>>("group")?.unwrap_or(if point == "," { "." } else { "," });
    let mark = options.get::<Option<char>>("from")?;
    options.assert_all_used()?;
    let Some(text) = text_of(value)? else { return Ok(String::new()) };
    let mark = if value.is_number() { Some('.') } else { mark };
    Ok(Decimal::parse(&text, mark).map_err(fault)?.write(decimals.map(usize::from), point, group))
}

/// Jinja's `float`, which also reads what `number` does.
pub fn float(state: &State, value: &Value, default: Option<Value>, options: Kwargs) -> Result<Value, Error> {
    let mark = options.get::<Option<char>>("from")?;
    let plain = match value.as_str().map(|text| Decimal::parse(text.trim(), mark)) {
        Some(Ok(number)) => number.write(None, ".", "").into(),
        Some(Err(cause)) if default.is_none() && !options.has("default") => return Err(fault(cause)),
        _ => value.clone(),
    };
    minijinja::filters::float(state, &plain, default, options)
}

/// Digits, so that money is rounded as on paper and not in binary.
struct Decimal {
    is_negative: bool,
    digits: Vec<u8>,
    /// How many of them follow the point.
    scale: usize,
}

impl Decimal {
    fn parse(text: &str, mark: Option<char>) -> Result<Decimal, String> {
        let scientific = text
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite() && text.contains(['e', 'E']))
            .map(|number| number.to_string());
        let bare = scientific.as_deref().unwrap_or(text).replace([' ', '\'', '’', '\u{a0}', '\u{202f}'], "");
        let unsigned = bare.strip_prefix(['-', '−']);
        let (is_negative, bare) = (unsigned.is_some(), unsigned.unwrap_or(bare.trim_start_matches('+')));
        let mark = match (mark, bare.rfind('.'), bare.rfind(',')) {
            (Some(mark), ..) => mark,
            (None, Some(dot), Some(comma)) => {
                if dot > comma {
                    '.'
                } else {
                    ','
                }
            }
            (None, _, None) => {
                if bare.matches('.').count() > 1 {
                    ','
                } else {
                    '.'
                }
            }
            (None, None, _) if bare.matches(',').count() > 1 => '.',
            (None, None, Some(comma)) if bare.len() - comma == 4 && comma <= 3 && !bare.starts_with('0') => {
                return Err(format!(
                    "the comma in `{text}` may mark decimals or thousands; give the data's decimal mark to the filter, as in from=\".\""
                ));
            }
            (None, None, Some(_)) => ',',
        };
        let (whole, fraction) = bare.split_once(mark).unwrap_or((bare, ""));
        let groups: Vec<&str> = whole.split(if mark == '.' { ',' } else { '.' }).collect();
        let digits: Vec<u8> = groups.concat().bytes().chain(fraction.bytes()).collect();
        let is_grouped = groups.len() == 1 || groups.last().is_some_and(|last| last.len() == 3);
        let is_number = is_grouped && !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
        is_number
            .then_some(Decimal { is_negative, digits, scale: fraction.len() })
            .ok_or_else(|| format!("`{text}` is not a number"))
    }

    /// Halves are rounded away from zero.
    fn write(mut self, decimals: Option<usize>, point: &str, group: &str) -> String {
        let decimals = decimals.unwrap_or(self.scale);
        self.digits.insert(0, b'0');
        let kept = self.digits.len() - self.scale + decimals;
        let mut carries = self.digits.get(kept).is_some_and(|&digit| digit >= b'5');
        self.digits.resize(kept, b'0');
        for digit in self.digits.iter_mut().rev() {
            (*digit, carries) =
                if carries && *digit == b'9' { (b'0', true) } else { (*digit + u8::from(carries), false) };
        }
        let digits = String::from_utf8_lossy(&self.digits);
        let (whole, fraction) = digits.split_at(kept - decimals);
        let whole = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
        let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let sign = if self.is_negative && digits.contains(|digit| digit != '0') { "-" } else { "" };
        [sign, &groups.join(group), if decimals > 0 { point } else { "" }, fraction].concat()
    }
}

/// `date("%d.%m.%Y", from="%m/%d/%Y")`, in the notation of `strftime`.
pub fn date(value: &Value, format: Option<&str>, options: Kwargs) -> Result<String, Error> {
    let from = options.get::<Option<&str>>("from")?;
    options.assert_all_used()?;
    let Some(text) = text_of(value)? else { return Ok(String::new()) };
    let format = format.unwrap_or("%-d %B %Y");
    strtime::format(format, read_date(&text, from).map_err(fault)?)
        .map_err(|cause| fault(format!("`{format}` is no date format: {cause}")))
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
    fn numbers_are_read_as_people_write_them_and_rounded_in_decimal() {
        let two_places = |text| Decimal::parse(text, None).map(|number| number.write(Some(2), ".", ","));
        let cases = [
            ("1.005", "1.01"),
            ("999.999", "1,000.00"),
            ("-0.001", "0.00"),
            ("1.234,5", "1,234.50"),
            ("-1,234,567", "-1,234,567.00"),
            ("12,5", "12.50"),
            (".5", "0.50"),
            ("1 234", "1,234.00"),
            ("1.5E+3", "1,500.00"),
        ];
        cases.iter().for_each(|(text, written)| assert_eq!(two_places(text).as_deref(), Ok(*written)));
        ["1,234", "12 €", "1,2,3", "-"].iter().for_each(|text| assert!(two_places(text).is_err(), "{text}"));
    }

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

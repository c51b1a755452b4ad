//! Numbers, money and dates as CLDR says that a language and a region write them.

use std::fmt::Display;
use std::str::FromStr;

use icu_calendar::Gregorian;
use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::enums::CompositeDateTimeFieldSet;
use icu_datetime::fieldsets::{YMD, YMDE};
use icu_datetime::input::{Date, DateTime, Time};
use icu_datetime::pattern::{DateTimePattern, FixedCalendarDateTimeNames};
use icu_decimal::DecimalFormatter;
use icu_decimal::options::GroupingStrategy;
use icu_experimental::dimension::currency::CurrencyType;
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_experimental::provider::Baked;
use jiff::civil;
use rust_decimal::Decimal;
use writeable::TryWriteable;

use crate::merge::amount;

/// A language tag for which there is data, such as `de-CH`. It is made with [`str::parse`].
#[derive(Clone, Debug, PartialEq)]
pub struct Locale(icu_locale_core::Locale);

fn message(cause: impl Display) -> String {
    cause.to_string()
}

impl FromStr for Locale {
    type Err = String;

    /// Also takes the system's spelling, `de_CH.UTF-8`.
    fn from_str(text: &str) -> Result<Locale, String> {
        let tag = text.trim().split('.').next().unwrap_or_default().replace('_', "-");
        let locale = tag.parse().map(Locale).map_err(|_| format!("`{text}` is no locale; give a tag such as de-CH"))?;
        // For a language that it does not know, CLDR gives the names of its root.
        let is_known = locale.date_field(civil::date(2000, 1, 1).into(), "MMMM")? != "M01";
        is_known.then_some(locale).ok_or_else(|| format!("there is no data for the locale `{text}`"))
    }
}

impl Locale {
    /// `digits` are as in `-1234.50`.
    pub(super) fn number(&self, digits: &str, is_grouped: bool) -> Result<String, String> {
        let grouping = if is_grouped { GroupingStrategy::Auto } else { GroupingStrategy::Never };
        let formatter = DecimalFormatter::try_new((&self.0).into(), grouping.into()).map_err(message)?;
        Ok(formatter.format(&digits.parse().map_err(message)?).to_string())
    }

    pub(super) fn currency(&self, number: Decimal, code: &str, display: &str) -> Result<String, String> {
        let preferences = (&self.0).into();
        let currency = CurrencyType::try_from_str(code).map_err(message)?;
        let formatter = match display {
            "symbol" => CurrencyFormatter::try_new_symbol(preferences, currency, Default::default()),
            "narrow" => CurrencyFormatter::try_new_symbol_narrow(preferences, currency, Default::default()),
            "code" => CurrencyFormatter::try_new_code(preferences, currency, Default::default()),
            _ => return Err("the display is symbol, narrow or code".into()),
        };
        let decimals = Baked::SINGLETON_CURRENCY_FRACTIONS_V1.resolve(currency).digits;
        let rounded = amount::round(number, decimals.into()).to_string().parse().map_err(message)?;
        Ok(formatter.map_err(message)?.format_fixed_decimal(&rounded).to_string())
    }

    /// `length` is one of CLDR's four.
    pub(super) fn date(&self, moment: civil::DateTime, length: &str) -> Result<String, String> {
        let preferences = (&self.0).into();
        let date = gregorian(moment)?.date;
        let fields = match length {
            "short" => YMD::short(),
            "medium" => YMD::medium(),
            "long" => YMD::long(),
            _ => {
                let formatter = FixedCalendarDateTimeFormatter::try_new(preferences, YMDE::long()).map_err(message)?;
                return Ok(formatter.format(&date).to_string());
            }
        };
        Ok(FixedCalendarDateTimeFormatter::try_new(preferences, fields).map_err(message)?.format(&date).to_string())
    }

    /// One field in CLDR's notation, such as `MMMM` for the month's name.
    pub(super) fn date_field(&self, moment: civil::DateTime, field: &str) -> Result<String, String> {
        let pattern: DateTimePattern = field.parse().map_err(message)?;
        let mut names = FixedCalendarDateTimeNames::<Gregorian, CompositeDateTimeFieldSet>::try_new((&self.0).into())
            .map_err(message)?;
        let formatted = names.include_for_pattern(&pattern).map_err(message)?.format(&gregorian(moment)?);
        formatted.try_write_to_string().map(String::from).map_err(|(cause, _)| message(cause))
    }
}

fn gregorian(moment: civil::DateTime) -> Result<DateTime<Gregorian>, String> {
    let [month, day, hour] = [moment.month(), moment.day(), moment.hour()].map(i8::unsigned_abs);
    let date = Date::try_new_gregorian(moment.year().into(), month, day).map_err(message)?;
    Ok(DateTime { date, time: Time::try_new(hour, 0, 0, 0).map_err(message)? })
}

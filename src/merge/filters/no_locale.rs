//! What stands for `locale.rs` in a build without the feature `locales`.

use std::str::FromStr;

use jiff::civil::DateTime;
use rust_decimal::Decimal;

/// A language tag. Without the feature `locales`, none can be made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Locale {}

impl FromStr for Locale {
    type Err = String;

    fn from_str(_: &str) -> Result<Locale, String> {
        Err("this Reglet was built without the feature `locales`".into())
    }
}

impl Locale {
    pub(super) fn number(&self, _: &str, _: bool) -> Result<String, String> {
        match *self {}
    }

    pub(super) fn currency(&self, _: Decimal, _: &str, _: &str) -> Result<String, String> {
        match *self {}
    }

    pub(super) fn date(&self, _: DateTime, _: &str) -> Result<String, String> {
        match *self {}
    }

    pub(super) fn date_field(&self, _: DateTime, _: &str) -> Result<String, String> {
        match *self {}
    }
}

//! What stands for `locale.rs` in a build without the feature `locales`.

use std::str::FromStr;

use jiff::civil::DateTime;
use rust_decimal::Decimal;

/// There is none.
#[derive(Clone, Debug, PartialEq)]
pub enum Locale {}

impl FromStr for Locale {
    type Err = String;

    fn from_str(_: &str) -> Result<Locale, String> {
        Err("this Reglet was built without the feature `locales`".into())
    }
}

impl Locale {
    pub fn number(&self, _: &str, _: bool) -> Result<String, String> {
        match *self {}
    }

    pub fn currency(&self, _: Decimal, _: &str, _: &str) -> Result<String, String> {
        match *self {}
    }

    pub fn date(&self, _: DateTime, _: &str) -> Result<String, String> {
        match *self {}
    }

    pub fn date_field(&self, _: DateTime, _: &str) -> Result<String, String> {
        match *self {}
    }
}

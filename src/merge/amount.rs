//! Numbers as people type them, read exactly. What could be read in two ways is refused, never guessed.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use minijinja::value::{DynObject, Object, ObjectRepr, Value};
use rust_decimal::{Decimal, RoundingStrategy};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// The digits that survive the way from a decimal to a float and back.
const FLOAT_DIGITS: usize = 15;

/// What may stand beside an amount, other than a currency's sign. Any three capitals would let `1.5 MIO` pass.
const CURRENCIES: &str = "AED ALL AMD ARS AUD AZN BAM BDT BGN BHD BOB BRL BYN CAD CHF CLP CNY COP CRC CZK DKK DOP DZD \
    EGP ETB EUR GBP GEL GHS GTQ HKD HUF IDR ILS INR IQD IRR ISK JOD JPY KES KRW KWD KZT LBP LKR MAD MDL MKD MUR MXN MYR \
    NGN NOK NPR NZD OMR PEN PHP PKR PLN PYG QAR RMB RON RSD RUB SAR SEK SGD THB TND TRY TWD TZS UAH UGX USD UYU UZS VES \
    VND XAF XOF XPF ZAR Euro euro euros Fr SFr Ft kr Kr Kč lei R RM Rp Rs TL zł грн лв руб 円 元 원";

/// The character between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in `1,234.50`.
    Point,
    /// As in `1.234,50`.
    Comma,
}

impl DecimalMark {
    fn char(self) -> char {
        match self {
            DecimalMark::Point => '.',
            DecimalMark::Comma => ',',
        }
    }
}

impl FromStr for DecimalMark {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<DecimalMark, Self::Err> {
        match text {
            "." | "point" | "dot" => Ok(DecimalMark::Point),
            "," | "comma" => Ok(DecimalMark::Comma),
            _ => Err("the decimal mark is . or ,"),
        }
    }
}

/// What decides between the two readings of `1.250` or `1,250`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AmountRule {
    /// The user's word, which every number has to fit.
    Given(DecimalMark),
    /// The mark of the file's other numbers.
    Found(DecimalMark),
    /// A lone point marks decimals, as in JSON. A lone comma is refused.
    Plain,
    /// Nothing, so both are refused.
    Open,
}

/// A number without what stood around it. Its decimal mark is still to be told.
#[derive(Debug)]
pub struct Typed {
    is_negative: bool,
    /// Digits, points, commas, and a space for each other character that groups.
    body: String,
    exponent: i32,
}

impl Typed {
    pub fn parse(text: &str) -> Option<Typed> {
        let text: String = text.chars().filter_map(plain_form).collect();
        let first = text.find(|c: char| c.is_ascii_digit())?;
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        // The point of `.5` belongs to the number, and that of `Fr.5` does not.
        let bare_mark = text[..first].strip_suffix(['.', ',']).filter(|rest| !rest.ends_with(char::is_alphabetic));
        let start = bare_mark.map_or(first, str::len);
        let before = &text[..start];
        let mut body = text[start..end].to_owned();
        let mut after = &text[end..];
        // `12.` and `12,--` are whole amounts.
        if let Some(rest) = after.strip_prefix(['.', ',']) {
            body.push_str(&after[..1]);
            after = rest.trim_start_matches('-');
        }
        let is_negative = is_negative(before, after)?;
        let (body, exponent) = match body.split_once(['e', 'E']) {
            Some((body, exponent)) => (body.into(), exponent.parse().ok()?),
            None => (body, 0),
        };
        body.bytes().all(|byte| byte.is_ascii_digit() || b"., ".contains(&byte)).then_some(Typed {
            is_negative,
            body,
            exponent,
        })
    }

    /// `None` if it is no number with this mark, or has more than 28 digits.
    pub fn read(&self, mark: DecimalMark) -> Option<Decimal> {
        let (whole, fraction) = self.body.split_once(mark.char()).unwrap_or((&self.body, ""));
        let groups: Vec<_> = whole.split(['.', ',', ' ']).collect();
        let is_grouped = match &groups[..] {
            [first, inner @ .., last] => {
                // India groups by twos above the thousands.
                let are_all = |length| inner.iter().all(|group| group.len() == length);
                let is_mixed = whole.contains(' ') && whole.contains(['.', ',']);
                let starts_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
                starts_well && last.len() == 3 && (are_all(3) || are_all(2) && mark == DecimalMark::Point) && !is_mixed
            }
            _ => true,
        };
        if !is_grouped || fraction.contains(['.', ',']) {
            return None;
        }
        let digits = format!("0{}.{}", groups.concat(), fraction.replace(' ', ""));
        let digits = digits.trim_end_matches('.');
        let number = match self.exponent {
            0 => Decimal::from_str(digits).ok()?,
            exponent => Decimal::from_scientific(&format!("{digits}e{exponent}")).ok()?.normalize(),
        };
        Some(if self.is_negative && !number.is_zero() { -number } else { number })
    }

    /// Its digits and marks, by which the cell that it came from can be found.
    pub fn digits(&self) -> &str {
        self.body.trim_end_matches(['.', ','])
    }

    /// The mark under which alone it is a number.
    pub fn own_mark(&self) -> Option<DecimalMark> {
        // `3.` is more often an ordinal than an amount.
        if self.body.ends_with('.') {
            return None;
        }
        match (self.read(DecimalMark::Point), self.read(DecimalMark::Comma)) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// One form for each kind of space, dash and digit, and none for the marks of direction.
fn plain_form(c: char) -> Option<char> {
    match c {
        '\u{200E}' | '\u{200F}' | '\u{061C}' => None,
        '\'' | '’' => Some(' '),
        '−' | '–' | '—' => Some('-'),
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0),
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}

/// The sign, if what stands around a number is at most a sign or brackets, and a currency.
fn is_negative(before: &str, after: &str) -> Option<bool> {
    const SIGNS: [char; 4] = ['-', '+', '(', ')'];
    let signs = |text: &str| text.matches(SIGNS).collect::<String>();
    let is_negative = match (&*signs(before), &*signs(after)) {
        ("" | "+", "") => false,
        ("-", "") | ("", "-") | ("(", ")") => true,
        _ => return None,
    };
    let is_sign = |c: char| c.general_category() == GeneralCategory::CurrencySymbol && c != '¢';
    let is_currency = |word: &str| {
        // As in `R$` and `$US`.
        let is_marked_sign = word.contains(is_sign) && word.chars().all(|c| is_sign(c) || c.is_ascii_uppercase());
        let is_multiple = ["K", "M", "B", "T"].contains(&word.trim_matches(is_sign));
        is_marked_sign && !is_multiple || CURRENCIES.split(' ').any(|known| known == word.trim_end_matches('.'))
    };
    let words = [before, after].into_iter().flat_map(|text| text.split(|c| c == ' ' || SIGNS.contains(&c)));
    words.filter(|word| !word.is_empty()).all(is_currency).then_some(is_negative)
}

/// The number in `text`, or why there is none. `rule` is asked only if the text has a point or a comma.
pub fn read(text: &str, rule: impl FnOnce(&Typed) -> AmountRule) -> Result<Decimal, String> {
    let no_number = || match text.strip_suffix('%') {
        Some(_) => format!("`{text}` may mean a fraction or hundredths; take the sign off with | replace(\"%\", \"\")"),
        None => format!("`{text}` is not a number"),
    };
    let typed = Typed::parse(text).ok_or_else(no_number)?;
    let (with_point, with_comma) = (typed.read(DecimalMark::Point), typed.read(DecimalMark::Comma));
    if !typed.body.contains(['.', ',']) {
        return with_point.ok_or_else(no_number);
    }
    match (with_point, with_comma, rule(&typed)) {
        (None, None, _) => Err(no_number()),
        (.., AmountRule::Given(mark)) => typed
            .read(mark)
            .ok_or_else(|| format!("`{text}` is not a number with `{}` as its decimal mark", mark.char())),
        (Some(number), None, _) | (None, Some(number), _) => Ok(number),
        (.., AmountRule::Found(mark)) => typed.read(mark).ok_or_else(no_number),
        (Some(number), _, AmountRule::Plain) if typed.body.contains('.') => Ok(number),
        _ => Err(format!(
            "the {} in `{text}` may mark decimals or thousands; give the data's decimal mark with --decimal-mark",
            if typed.body.contains('.') { "point" } else { "comma" }
        )),
    }
}

/// Without the last digits of a quotient that never ends, so that a third of a cent, times 1.5, is half a cent.
pub fn settled(number: Decimal) -> Decimal {
    number.round_dp(18)
}

/// Halves go away from zero, as on paper. The result has just so many decimals.
pub fn round(number: Decimal, decimals: u32) -> Decimal {
    let number = if decimals < 18 { settled(number) } else { number };
    let mut rounded = number.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    rounded.rescale(decimals);
    if rounded.is_zero() { rounded.abs() } else { rounded }
}

/// `0.1 + 0.2` as `0.3`. Above a million millions, the last digits are cents and are kept.
pub fn without_binary_noise(float: f64) -> f64 {
    if float.abs() >= 1e12 {
        return float;
    }
    format!("{float:.*e}", FLOAT_DIGITS - 1).parse().unwrap_or(float)
}

/// The decimal that a number stands for. `None` for other values, and for a float that is too large.
pub fn of_value(value: &Value) -> Option<Decimal> {
    if let Some(Exact(number)) = value.downcast_object_ref() {
        return Some(*number);
    }
    if value.is_integer() {
        return Decimal::try_from_i128_with_scale(value.clone().try_into().ok()?, 0).ok();
    }
    let float = value.is_number().then(|| f64::try_from(value.clone()).ok())??;
    Decimal::from_str(&without_binary_noise(float).to_string()).ok()
}

/// The nearest float.
pub fn to_float(number: Decimal) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

/// What the `decimal` filter gives.
#[derive(Debug)]
pub struct Exact(pub Decimal);

impl Exact {
    pub fn value(number: Decimal) -> Value {
        Value::from_object(Exact(if number.is_zero() { number.abs() } else { number }))
    }

    pub fn is(value: &Value) -> bool {
        value.downcast_object_ref::<Exact>().is_some()
    }

    /// The value as one that MiniJinja can compare and format: an exact number becomes an integer or a float.
    pub fn to_plain(value: &Value) -> Value {
        match value.downcast_object_ref() {
            Some(Exact(number)) if number.is_integer() => number.normalize().mantissa().into(),
            Some(Exact(number)) => to_float(*number).into(),
            None => value.clone(),
        }
    }
}

impl Object for Exact {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        !self.0.is_zero()
    }

    fn custom_cmp(self: &Arc<Self>, other: &DynObject) -> Option<std::cmp::Ordering> {
        other.downcast_ref::<Exact>().map(|other| self.0.cmp(&other.0))
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(typed: &str, rule: AmountRule) -> Result<String, String> {
        read(typed, |_| rule).map(|number| number.to_string())
    }

    #[test]
    fn amounts_are_read_as_people_type_them() {
        let cases = [
            ("1.234,50", "1234.50"),
            ("-1,234,567", "-1234567"),
            ("12,5", "12.5"),
            (".5", "0.5"),
            ("0,125", "0.125"),
            ("1 234.567", "1234.567"),
            ("1’234.50", "1234.50"),
            ("12,34,567.00", "1234567.00"),
            ("1.5E+3", "1500"),
            ("-12,50\u{a0}€", "-12.50"),
            ("($1,200.00)", "-1200.00"),
            ("R$ (3,10)", "-3.10"),
            ("12,50-", "-12.50"),
            ("Fr. 12.–", "12"),
            ("EUR −7", "-7"),
            ("１２００円", "1200"),
            ("12345678901234567.89", "12345678901234567.89"),
        ];
        for (typed, number) in cases {
            assert_eq!(text(typed, AmountRule::Open).as_deref(), Ok(number), "{typed}");
        }
        for typed in ["1,2,3", "-", "(5", "--5", "1.5 MIO", "5 M€", "19%", "1.12.2025", "12 34", "3-4", "50¢", "A1"]
        {
            assert!(text(typed, AmountRule::Plain).is_err(), "{typed}");
        }
    }

    #[test]
    fn the_rule_decides_only_what_the_number_leaves_open() {
        let both = |rule| ["1.250", "1,250"].map(|typed| text(typed, rule).unwrap_or_default());
        assert_eq!(both(AmountRule::Found(DecimalMark::Comma)), ["1250", "1.250"]);
        assert_eq!(both(AmountRule::Given(DecimalMark::Point)), ["1.250", "1250"]);
        assert_eq!(both(AmountRule::Plain), ["1.250", ""]);
        assert_eq!(both(AmountRule::Open), ["", ""]);
        assert_eq!(text("1.5", AmountRule::Found(DecimalMark::Comma)).as_deref(), Ok("1.5"));
        assert!(text("1.5", AmountRule::Given(DecimalMark::Comma)).is_err());
    }

    #[test]
    fn a_float_is_rounded_as_the_decimal_that_it_stands_for() {
        let cents = |float: f64| round(of_value(&float.into()).unwrap(), 2).to_string();
        assert_eq!([1.5 * 1.15, 1.005, -0.001, 999.999].map(cents), ["1.73", "1.01", "0.00", "1000.00"]);
    }
}

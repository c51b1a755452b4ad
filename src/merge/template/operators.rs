//! Arithmetic that is exact on decimals, and `~` that keeps values apart from markup. All else is left to MiniJinja.

use std::sync::LazyLock;

use minijinja::{Environment, Error, Expression, State, Value, context};
use rust_decimal::Decimal;

use super::rewrite::hook;
use super::{TemplateResult, fault, markup, weight};
use crate::merge::amount::{self, Exact};
use crate::merge::filters::{defined, exact_number};

/// A float with more decimals is a quotient or a measurement, and no amount that somebody typed.
const MOST_TYPED_DECIMALS: u32 = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum TemplateOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
    Concatenate,
}

/// Each with the filter that stands for it, and its sign. They are in the order of the type.
const OPERATORS: [(TemplateOperator, &str, &str); 8] = [
    (TemplateOperator::Add, "__add", "+"),
    (TemplateOperator::Subtract, "__subtract", "-"),
    (TemplateOperator::Multiply, "__multiply", "*"),
    (TemplateOperator::Divide, "__divide", "/"),
    (TemplateOperator::FloorDivide, "__floor_divide", "//"),
    (TemplateOperator::Remainder, "__remainder", "%"),
    (TemplateOperator::Power, "__power", "**"),
    (TemplateOperator::Concatenate, "__concatenate", "~"),
];

pub fn add_to(environment: &mut Environment, depth: usize) {
    for (operator, name, _) in OPERATORS {
        environment.add_filter(name, move |state: &mut State, a: &Value, b: &Value| operator.apply(state, a, b));
    }
    environment.add_filter(hook::APPEND, move |state: &mut State, a: &Value, b: &Value| {
        let b = weight::stored(state, b, depth)?;
        TemplateOperator::Add.apply(state, a, &b)
    });
    environment.add_filter(hook::NEGATE, negate);
    environment.add_filter(hook::PLAIN, Exact::to_plain);
}

fn negate(state: &mut State, value: &Value) -> TemplateResult {
    match value.downcast_object_ref() {
        Some(Exact(number)) => Ok(Exact::value(-number)),
        None if value.as_str().is_some() => Err(fault("text has no sign; read it with the filter `decimal` first")),
        None if value.as_object().is_some() => Err(fault("only a number has a sign")),
        None => TemplateOperator::Multiply.apply(state, value, &Value::from(-1)),
    }
}

impl TemplateOperator {
    pub fn filter(self) -> &'static str {
        OPERATORS[self as usize].1
    }

    pub fn apply(self, state: &mut State, a: &Value, b: &Value) -> TemplateResult {
        defined(state, a)?;
        defined(state, b)?;
        let are_strings = a.as_str().is_some() && b.as_str().is_some();
        if self == TemplateOperator::Concatenate || self == TemplateOperator::Add && are_strings {
            return markup::join(state, &[a.clone(), b.clone()], &Value::from(""));
        }
        if self == TemplateOperator::Remainder && a.as_str().is_some_and(|pattern| pattern.contains('%')) {
            return format_with(state, a, b);
        }
        if Exact::is(a) || Exact::is(b) {
            let (a, b) = (exact_number(state, a)?, exact_number(state, b)?);
            let sign = OPERATORS[self as usize].2;
            return self
                .exact(a, b)
                .map(Exact::value)
                .ok_or_else(|| fault(format!("cannot calculate {a} {sign} {b} exactly")));
        }
        self.on_typed_floats(a, b).map_or_else(|| self.native(a, b), |float| Ok(float.into()))
    }

    fn exact(self, a: Decimal, b: Decimal) -> Option<Decimal> {
        match self {
            TemplateOperator::Add => a.checked_add(b),
            TemplateOperator::Subtract => a.checked_sub(b),
            TemplateOperator::Multiply => a.checked_mul(b),
            TemplateOperator::Divide => a.checked_div(b),
            TemplateOperator::FloorDivide => Some(a.checked_div(b)?.floor()),
            TemplateOperator::Remainder => a.checked_sub(TemplateOperator::FloorDivide.exact(a, b)?.checked_mul(b)?),
            TemplateOperator::Power => power(a, b),
            TemplateOperator::Concatenate => None,
        }
    }

    /// The float nearest to the exact result. In binary, 100.1 − 100.095 is less than half a cent by more than rounding
    /// could tell from a true value.
    fn on_typed_floats(self, a: &Value, b: &Value) -> Option<f64> {
        let is_basic = matches!(
            self,
            TemplateOperator::Add | TemplateOperator::Subtract | TemplateOperator::Multiply | TemplateOperator::Divide
        );
        if !is_basic || a.is_integer() && b.is_integer() {
            return None;
        }
        let typed = |value: &Value| {
            let number = amount::of_value(value).filter(|number| number.scale() <= MOST_TYPED_DECIMALS)?;
            (Value::from(amount::to_float(number)) == *value).then_some(number)
        };
        let result = self.exact(typed(a)?, typed(b)?)?;
        // A quotient so small has lost digits that a float has room for.
        (result.is_zero() || result.abs() > Decimal::new(1, 9)).then(|| amount::to_float(result))
    }

    fn native(self, a: &Value, b: &Value) -> TemplateResult {
        static ENVIRONMENT: LazyLock<Environment> = LazyLock::new(Environment::empty);
        static EXPRESSIONS: LazyLock<[Option<Expression>; 8]> = LazyLock::new(|| {
            OPERATORS.map(|(.., sign)| ENVIRONMENT.compile_expression_owned(format!("a {sign} b")).ok())
        });
        let expression = EXPRESSIONS[self as usize].as_ref().ok_or_else(|| fault("there is no such operator"))?;
        // The error is made anew, so that it gets the template's place.
        let result = expression.eval(context! { a => a.clone(), b => b.clone() });
        result.map_err(|error| Error::new(error.kind(), error.detail().unwrap_or("it cannot be calculated").to_owned()))
    }
}

/// Python's `"%s of %s" % (a, b)`.
fn format_with(state: &mut State, pattern: &Value, arguments: &Value) -> TemplateResult {
    let mut all = vec![pattern.clone()];
    if arguments.is_tuple() {
        all.extend(arguments.try_iter()?)
    } else {
        all.push(arguments.clone())
    }
    state.apply_filter("format", &all)
}

/// To a whole exponent, by squaring.
fn power(base: Decimal, exponent: Decimal) -> Option<Decimal> {
    if !exponent.is_integer() {
        return None;
    }
    let times = u32::try_from(exponent.abs()).ok()?;
    let mut result = Decimal::ONE;
    for bit in (0..u32::BITS - times.leading_zeros()).rev() {
        result = result.checked_mul(result)?;
        if times >> bit & 1 == 1 {
            result = result.checked_mul(base)?;
        }
    }
    if exponent.is_sign_negative() { Decimal::ONE.checked_div(result) } else { Some(result) }
}

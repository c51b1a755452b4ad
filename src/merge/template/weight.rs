//! Limits on values that a template builds from other values.
//!
//! `[a, a]` costs MiniJinja two steps however large `a` is, so sixty of them make a value that nobody can print or
//! compare. Here a list or a map is charged for all that it reaches, when it is made.

use std::fmt::{self, Write};

use minijinja::value::ValueKind;
use minijinja::{State, Value};

use super::errors::FilterCause;
use super::{TemplateResult, fault};
use crate::merge::data::DataRow;

/// As in MiniJinja.
const BYTES_PER_STEP: usize = 64;

struct Scales<'a, 'b, 'c> {
    state: &'a State<'b, 'c>,
    refuses_namespaces: bool,
}

impl Scales<'_, '_, '_> {
    /// `room` is how many levels may still follow.
    fn weigh(&self, value: &Value, room: usize) -> TemplateResult<()> {
        self.state.consume_fuel(1 + (value.as_str().map_or(0, str::len) / BYTES_PER_STEP) as u64)?;
        let Some(object) = value.as_object().filter(|object| !object.is::<DataRow>()) else { return Ok(()) };
        if self.refuses_namespaces && object.type_name().ends_with("::Namespace") {
            return Err(fault("a namespace cannot hold a namespace, as it could come to hold itself"));
        }
        let room = room.checked_sub(1).ok_or_else(|| fault("it is too deep").with_source(FilterCause::TooDeep))?;
        match object.try_iter_pairs() {
            Some(mut pairs) if value.kind() == ValueKind::Map => {
                pairs.try_for_each(|(key, item)| self.weigh(&key, room).and_then(|()| self.weigh(&item, room)))
            }
            _ => object.try_iter().into_iter().flatten().try_for_each(|item| self.weigh(&item, room)),
        }
    }
}

pub fn weighed(state: &State, value: &Value, depth: usize) -> TemplateResult {
    Scales { state, refuses_namespaces: false }.weigh(value, depth).map(|()| value.clone())
}

/// What is put into a namespace, which alone lets a loop build on its own results.
pub fn stored(state: &State, value: &Value, depth: usize) -> TemplateResult {
    Scales { state, refuses_namespaces: true }.weigh(value, depth)?;
    // A slice of a slice of a slice is a chain, which grows without being deep.
    if value.kind() == ValueKind::Iterable { Ok(value.try_iter()?.collect()) } else { Ok(value.clone()) }
}

/// A value as it prints, for as long as the template has steps left.
pub fn text(state: &State, value: &Value) -> TemplateResult<String> {
    struct Charged<'a, 'b, 'c>(String, &'a State<'b, 'c>);

    impl Write for Charged<'_, '_, '_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.1.consume_fuel(1 + (text.len() / BYTES_PER_STEP) as u64).map_err(|_| fmt::Error)?;
            self.0.write_str(text)
        }
    }

    if value.as_object().is_none() {
        return Ok(value.to_string());
    }
    let mut out = Charged(String::new(), state);
    write!(out, "{value}").map_err(|_| minijinja::ErrorKind::OutOfFuel)?;
    Ok(out.0)
}

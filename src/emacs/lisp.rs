//! Emacs Lisp data, as the printer writes it.

use std::fmt;
use std::sync::Arc;

/// Clones are the same object, as `eq` has it.
#[derive(Clone, Debug)]
pub struct LispValue {
    pub datum: Arc<Datum>,
    /// Where it starts in the file, in bytes.
    pub offset: usize,
}

#[derive(Debug)]
pub enum Datum {
    Integer(i64),
    Float(f64),
    Symbol(String),
    /// With the start, the end and the property list of each interval. Positions count characters from 0.
    String(String, Vec<(usize, usize, LispValue)>),
    /// With the tail, if it is dotted. `nil` is the empty list.
    List(Vec<LispValue>, Option<LispValue>),
    Vector(Vec<LispValue>),
    /// A record, a marker or the like, which has no bearing on display.
    Opaque,
}

impl LispValue {
    pub fn new(datum: Datum, offset: usize) -> LispValue {
        LispValue { datum: Arc::new(datum), offset }
    }

    pub fn is(&self, other: &LispValue) -> bool {
        Arc::ptr_eq(&self.datum, &other.datum)
    }

    pub fn is_nil(&self) -> bool {
        matches!(&*self.datum, Datum::List(items, _) if items.is_empty())
    }

    pub fn symbol(&self) -> Option<&str> {
        if let Datum::Symbol(name) = &*self.datum { Some(name) } else { None }
    }

    pub fn string(&self) -> Option<&str> {
        if let Datum::String(text, _) = &*self.datum { Some(text) } else { None }
    }

    /// A symbol's name or a string.
    pub fn name(&self) -> Option<&str> {
        self.symbol().or(self.string())
    }

    pub fn integer(&self) -> Option<i64> {
        if let Datum::Integer(value) = *self.datum { Some(value) } else { None }
    }

    pub fn float(&self) -> Option<f64> {
        if let Datum::Float(value) = *self.datum { Some(value) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        self.float().or(self.integer().map(|value| value as f64))
    }

    /// The items of a proper list.
    pub fn list(&self) -> Option<&[LispValue]> {
        if let Datum::List(items, None) = &*self.datum { Some(items) } else { None }
    }

    /// The two halves of `(car . cdr)`, where the cdr is no list.
    pub fn pair(&self) -> Option<(&LispValue, &LispValue)> {
        match &*self.datum {
            Datum::List(items, Some(tail)) if items.len() == 1 => Some((&items[0], tail)),
            _ => None,
        }
    }

    pub fn car(&self) -> Option<&LispValue> {
        if let Datum::List(items, _) = &*self.datum { items.first() } else { None }
    }

    /// `budget` counts the atoms that may still be written: shared structure can stand for very many.
    fn write(&self, f: &mut fmt::Formatter, budget: &mut usize) -> fmt::Result {
        *budget = budget.saturating_sub(1);
        let (items, tail, [open, close]) = match &*self.datum {
            Datum::Integer(value) => return write!(f, "{value}"),
            Datum::Float(value) => return write!(f, "{value:?}"),
            Datum::Symbol(name) => return write!(f, "{}", name.escape_debug()),
            Datum::String(text, _) => return write!(f, "{:?}", text.chars().take(40).collect::<String>()),
            Datum::Opaque => return f.write_str("#<object>"),
            Datum::List(items, _) if items.is_empty() => return f.write_str("nil"),
            Datum::List(items, tail) => (items, tail.as_ref(), ["(", ")"]),
            Datum::Vector(items) => (items, None, ["[", "]"]),
        };
        f.write_str(open)?;
        let spaced = items.iter().enumerate().map(|(index, item)| (if index == 0 { "" } else { " " }, item));
        for (before, item) in spaced.chain(tail.map(|tail| (" . ", tail))) {
            f.write_str(before)?;
            if *budget == 0 {
                f.write_str("...")?;
                break;
            }
            item.write(f, budget)?;
        }
        f.write_str(close)
    }
}

/// For messages, so it is cut short.
impl fmt::Display for LispValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, &mut 16)
    }
}

/// The names and values of a property list.
pub fn properties(list: &[LispValue]) -> impl Iterator<Item = (&str, &LispValue)> {
    list.as_chunks().0.iter().filter_map(|[name, value]| Some((name.symbol()?, value)))
}

/// A property's value, unless it is absent or `nil`.
pub fn property<'a>(list: &'a [LispValue], name: &str) -> Option<&'a LispValue> {
    properties(list).find(|property| property.0 == name).map(|property| property.1).filter(|value| !value.is_nil())
}

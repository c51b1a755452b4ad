//! Custom properties and `var()` (CSS Variables 1).

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cssparser::{ParseError, Parser, SourcePosition, Token};
use rustc_hash::FxHashMap;

use crate::css::at_rules::Registration;
use crate::css::values::Name;
use crate::limits::Limits;

/// Bytes that a framework's variables put into the values of one element, at most.
const USUAL_EXPANSION: usize = 8 << 10;

/// The custom properties of one element: those it sets, then those it inherits.
#[derive(Clone, Default)]
pub struct Variables(Option<Arc<VariableFrame>>);

struct VariableFrame {
    /// `None` is the guaranteed-invalid value.
    own: FxHashMap<Name, Option<Name>>,
    inherited: Variables,
}

impl Variables {
    pub fn is_same(&self, other: &Variables) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_deref()
    }

    fn get(&self, name: &str) -> Option<&Option<Name>> {
        std::iter::successors(self.0.as_deref(), |frame| frame.inherited.0.as_deref())
            .find_map(|frame| frame.own.get(name))
    }
}

/// The declaration that won for a custom property.
#[derive(Clone, Copy)]
pub enum Specified<'a> {
    Text(&'a str),
    Initial,
    Inherit,
}

/// The limit that a substitution passed.
#[derive(Clone, Copy, Debug)]
pub enum Overrun {
    Expansion,
    Nesting,
}

/// Substitutes variables for one element.
pub struct Resolver<'a> {
    specified: FxHashMap<Name, Specified<'a>>,
    inherited: &'a Variables,
    registered: &'a FxHashMap<Name, Registration>,
    limits: &'a Limits,
    resolved: RefCell<FxHashMap<Name, Option<Name>>>,
    /// The properties being resolved, each with whether it was found to be in a cycle.
    pending: RefCell<Vec<(Name, bool)>>,
    /// Bytes that substitution has added. All of an element's values share the limit.
    spent: Cell<usize>,
    overrun: Cell<Option<Overrun>>,
}

impl<'a> Resolver<'a> {
    pub fn new(
        specified: FxHashMap<Name, Specified<'a>>,
        inherited: &'a Variables,
        registered: &'a FxHashMap<Name, Registration>,
        limits: &'a Limits,
    ) -> Resolver<'a> {
        Resolver {
            specified,
            inherited,
            registered,
            limits,
            resolved: RefCell::default(),
            pending: RefCell::default(),
            spent: Cell::new(0),
            overrun: Cell::new(None),
        }
    }

    /// The element's computed custom properties.
    ///
    /// What it added counts towards `in_document`, beyond what any element may need.
    pub fn finish(self, in_document: &AtomicUsize) -> Result<Variables, Overrun> {
        let changed = |name: &Name| {
            let value = self.value(name);
            (self.inherited.get(name) != Some(&value)).then(|| (name.clone(), value))
        };
        let own: FxHashMap<_, _> = self.specified.keys().filter_map(changed).collect();
        let inherited = self.inherited.clone();
        let variables =
            if own.is_empty() { inherited } else { Variables(Some(Arc::new(VariableFrame { own, inherited }))) };
        let added = self.spent.get().saturating_sub(USUAL_EXPANSION);
        let total = in_document.fetch_add(added, Ordering::Relaxed).saturating_add(added);
        if total > self.limits.variable_expansion.saturating_mul(16) {
            return Err(Overrun::Expansion);
        }
        self.overrun.get().map_or(Ok(variables), Err)
    }

    /// `text` without `var()`, or `None` if one has neither a value nor a fallback.
    pub fn substitute(&self, text: &str) -> Option<String> {
        let mut out = String::with_capacity(text.len());
        self.append(&mut Parser::new(text), &mut out).ok().map(|()| out)
    }

    fn value(&self, name: &str) -> Option<Name> {
        let registration = self.registered.get(name);
        let initial = || registration?.initial.clone();
        let inherited = || self.inherited.get(name).cloned().flatten().or_else(initial);
        match self.specified.get_key_value(name) {
            Some((name, Specified::Text(text))) => self.resolve(name, text).or_else(initial),
            Some((_, Specified::Initial)) => initial(),
            None if registration.is_some_and(|registration| !registration.inherits) => initial(),
            Some((_, Specified::Inherit)) | None => inherited(),
        }
    }

    fn resolve(&self, name: &Name, text: &str) -> Option<Name> {
        if let Some(value) = self.resolved.borrow().get(name) {
            return value.clone();
        }
        {
            let mut pending = self.pending.borrow_mut();
            if let Some(start) = pending.iter().position(|(pending, _)| pending == name) {
                pending[start..].iter_mut().for_each(|(_, in_cycle)| *in_cycle = true);
                return None;
            }
            if pending.len() >= self.limits.nesting {
                self.overrun.set(Some(Overrun::Nesting));
                return None;
            }
            pending.push((name.clone(), false));
        }
        let value =
            if text.contains('(') { self.substitute(text).map(|text| text.trim().into()) } else { Some(text.into()) };
        let in_cycle = self.pending.borrow_mut().pop().is_some_and(|(_, in_cycle)| in_cycle);
        let value = if in_cycle { None } else { value };
        self.resolved.borrow_mut().insert(name.clone(), value.clone());
        value
    }

    /// Copies what is left of `tokens`.
    fn append(&self, tokens: &mut Parser, out: &mut String) -> Result<(), ParseError<()>> {
        let mut copied = tokens.position();
        self.scan(tokens, &mut copied, out)?;
        out.push_str(tokens.slice_from(copied));
        Ok(())
    }

    /// Copies the text from `copied` up to each reference, then the reference's value.
    fn scan(&self, tokens: &mut Parser, copied: &mut SourcePosition, out: &mut String) -> Result<(), ParseError<()>> {
        loop {
            let start = tokens.position();
            let is_variable = match tokens.next_including_whitespace_and_comments() {
                Err(_) => return Ok(()),
                Ok(Token::Function(name)) if name.eq_ignore_ascii_case("var") => true,
                Ok(Token::Function(name)) if name.eq_ignore_ascii_case("env") => false,
                Ok(
                    Token::Function(_) | Token::ParenthesisBlock | Token::SquareBracketBlock | Token::CurlyBracketBlock,
                ) => {
                    tokens.parse_nested_block(|tokens| self.scan(tokens, copied, out))?;
                    continue;
                }
                Ok(_) => continue,
            };
            // The spaces keep a value from running into its neighbours.
            out.extend([tokens.slice(*copied..start), " "]);
            tokens.parse_nested_block(|tokens| self.reference(tokens, is_variable, out))?;
            out.push(' ');
            *copied = tokens.position();
        }
    }

    /// The arguments of `var()` or `env()`. Paper has no unsafe areas.
    fn reference(&self, tokens: &mut Parser, is_variable: bool, out: &mut String) -> Result<(), ParseError<()>> {
        let name = tokens.expect_ident()?;
        let value = if is_variable { self.value(name) } else { name.starts_with("safe-area-").then(|| "0px".into()) };
        let Some(value) = value else {
            tokens.expect_comma()?;
            return self.append(tokens, out);
        };
        self.spent.set(self.spent.get().saturating_add(value.len()));
        if self.spent.get() > self.limits.variable_expansion {
            self.overrun.set(Some(Overrun::Expansion));
            return Err(ParseError::unexpected_token());
        }
        out.push_str(&value);
        while tokens.next().is_ok() {}
        Ok(())
    }
}

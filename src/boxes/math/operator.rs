//! An operator's properties, from its attributes and the dictionary (MathML Core §3.2.4.2).

use super::dictionary::{self, DictionaryEntry, OperatorForm};
use super::length::length;
use super::{flag, single_char};
use crate::dom::Element;
use crate::geom::Px;
use crate::style::{ComputedStyle, LengthPercentage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StretchAxis {
    Inline,
    Block,
}

#[derive(Clone, Debug)]
pub struct MathOperator {
    pub text: String,
    pub lspace: Px,
    pub rspace: Px,
    pub stretches: Option<StretchAxis>,
    pub symmetric: bool,
    pub largeop: bool,
    pub movablelimits: bool,
    pub accent: bool,
    /// Whether it is a child of `<mover>`, `<munder>` or `<munderover>`.
    pub is_stacked: bool,
    /// Percentages refer to its unstretched size.
    pub minsize: Option<LengthPercentage>,
    pub maxsize: Option<LengthPercentage>,
}

impl MathOperator {
    /// `form` is what its place gives it. The fences and separators of `<mfenced>` have no `element`.
    pub fn new(text: String, form: OperatorForm, element: Option<&Element>, style: &ComputedStyle) -> MathOperator {
        let attribute = |name| element?.attr(name);
        let stated = match attribute("form").map(str::to_ascii_lowercase).as_deref() {
            Some("prefix") => Some(OperatorForm::Prefix),
            Some("infix") => Some(OperatorForm::Infix),
            Some("postfix") => Some(OperatorForm::Postfix),
            _ => None,
        };
        let entry = match stated {
            Some(form) => dictionary::entry(&text, form),
            None => [form, OperatorForm::Infix, OperatorForm::Postfix, OperatorForm::Prefix]
                .into_iter()
                .find_map(|form| dictionary::entry(&text, form)),
        };
        let DictionaryEntry { spaces, stretchy, symmetric, largeop, movablelimits } =
            entry.unwrap_or(dictionary::DEFAULT);
        let property = |name, default| element.and_then(|element| flag(element, name)).unwrap_or(default);
        let size = |name| length(attribute(name)?, style);
        let space = |name, eighteenths: u8| {
            let default = style.font_size().scale(f64::from(eighteenths) / 18.0);
            size(name).map_or(default, |space| space.resolve(default).non_negative())
        };
        let axis = |c| if dictionary::stretches_inline(c) { StretchAxis::Inline } else { StretchAxis::Block };
        MathOperator {
            lspace: space("lspace", spaces[0]),
            rspace: space("rspace", spaces[1]),
            stretches: if property("stretchy", stretchy) { single_char(&text).map(axis) } else { None },
            symmetric: property("symmetric", symmetric),
            largeop: property("largeop", largeop),
            movablelimits: property("movablelimits", movablelimits),
            accent: property("accent", false),
            is_stacked: false,
            minsize: size("minsize"),
            maxsize: size("maxsize"),
            text,
        }
    }
}

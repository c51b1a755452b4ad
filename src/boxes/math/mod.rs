//! The boxes of a formula (MathML Core §3), with the elements of MathML 3 that converters still write.

mod dictionary;
mod length;
mod operator;
mod schema;

pub use length::Adjustment;
pub use operator::{MathOperator, StretchAxis};

use super::builder::{BoxBuilder, Child};
use super::{BoxContent, BoxId, BoxTree, InlineItem};
use crate::dom::Element;
use crate::fragment::Source;
use crate::geom::Px;
use crate::style::{Display, LengthPercentage, Style};
use crate::text::{MathVariant, single_char};
use dictionary::OperatorForm;

/// A box of a formula, other than a table and a token that holds elements.
#[derive(Debug)]
pub struct Math {
    pub schema: MathSchema,
    /// Those in flow.
    pub children: Vec<BoxId>,
    pub positioned: Vec<BoxId>,
    /// The operator that it embellishes (§3.2.4.1).
    core: Option<BoxId>,
    /// §3.2.5.1.
    is_space_like: bool,
}

/// How a box arranges its children, or what it shows if it has none.
#[derive(Debug)]
pub enum MathSchema {
    Row,
    Token(String),
    Operator(MathOperator),
    Space {
        width: Px,
        height: Px,
        depth: Px,
    },
    /// With its `linethickness`.
    Fraction(Option<LengthPercentage>),
    SquareRoot,
    /// A base and an index.
    Root,
    Scripts(Scripts),
    UnderOver(UnderOver),
    Padded(Box<Padding>),
    Struck(Strikes),
}

#[derive(Debug)]
pub struct Scripts {
    pub base: BoxId,
    /// Each is a subscript and a superscript.
    pub before: Vec<[Option<BoxId>; 2]>,
    pub after: Vec<[Option<BoxId>; 2]>,
}

#[derive(Debug)]
pub struct UnderOver {
    pub base: BoxId,
    pub under: Option<BoxId>,
    pub over: Option<BoxId>,
    pub accent_under: bool,
    pub accent: bool,
}

#[derive(Debug)]
pub struct Padding {
    pub width: Option<Adjustment>,
    pub height: Option<Adjustment>,
    pub depth: Option<Adjustment>,
    pub lspace: Option<Adjustment>,
    pub voffset: Option<Adjustment>,
}

/// The notations of `<menclose>` that are no borders.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strikes {
    pub upward: bool,
    pub downward: bool,
    pub horizontal: bool,
    pub vertical: bool,
}

fn flag(element: &Element, name: &str) -> Option<bool> {
    element.attr(name)?.trim().to_ascii_lowercase().parse().ok()
}

impl Math {
    fn leaf(schema: MathSchema, is_space_like: bool) -> BoxContent {
        BoxContent::Math(Box::new(Math {
            schema,
            children: Vec::new(),
            positioned: Vec::new(),
            core: None,
            is_space_like,
        }))
    }
}

impl BoxTree {
    pub fn math(&self, id: BoxId) -> Option<&Math> {
        if let BoxContent::Math(math) = &self[id].content { Some(math) } else { None }
    }

    /// The operator that a box is or embellishes, with its box.
    pub fn core_operator(&self, id: BoxId) -> Option<(BoxId, &MathOperator)> {
        let core = self.math(id)?.core.unwrap_or(id);
        if let MathSchema::Operator(operator) = &self.math(core)?.schema { Some((core, operator)) } else { None }
    }

    pub fn is_space_like(&self, id: BoxId) -> bool {
        self.math(id).is_some_and(|math| math.is_space_like)
    }
}

impl BoxBuilder<'_> {
    /// What a MathML element with `display: math` holds.
    pub(super) fn formula(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let Some(element) = self.sources.dom.element(source.node) else {
            return self.block_container(source, style, children);
        };
        if element.is_math_token() {
            return self.token(source, style, element, children);
        }
        if style.is_rtl() && element.name() == "math" {
            self.warn_of_formula(
                source,
                "a formula with dir=rtl is not mirrored, so it runs from left to right".into(),
            );
        }
        let (mut children, positioned) = self.math_children(source, style, children);
        let schema = self.schema(source, style, element, &mut children);
        let embellishes = !matches!(element.name(), "math" | "menclose");
        self.math_container(schema, children, positioned, embellishes)
    }

    /// A table cell holds one anonymous row (§3.5.3).
    pub(super) fn math_cell(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        BoxContent::Blocks(vec![self.anonymous((source, style), Display::BlockMath, |builder, source, style| {
            let (children, positioned) = builder.math_children(source, style, children);
            builder.math_container(MathSchema::Row, children, positioned, true)
        })])
    }

    fn token(&mut self, source: Source, style: &Style, element: &Element, children: Vec<Child>) -> BoxContent {
        let Some(text) = self.plain_text(&children) else { return self.block_container(source, style, children) };
        let text = match self.math_variant(source) {
            Some(variant) => text.chars().map(|c| variant.apply(c)).collect(),
            None => text,
        };
        match element.name() {
            "mo" => {
                let dom = self.sources.dom;
                let parent = dom.parent(source.node).and_then(|parent| dom.element(parent));
                let is_stacked =
                    parent.is_some_and(|parent| matches!(parent.name(), "mover" | "munder" | "munderover"));
                let operator =
                    MathOperator { is_stacked, ..MathOperator::new(text, OperatorForm::Infix, Some(element), style) };
                Math::leaf(MathSchema::Operator(operator), false)
            }
            name => Math::leaf(MathSchema::Token(text), name == "mtext"),
        }
    }

    /// The text among some children with its white space collapsed, unless they need lines to be set.
    fn plain_text(&self, children: &[Child]) -> Option<String> {
        let mut text = String::new();
        for child in children {
            let Child::Inline(InlineItem::Text(part)) = child else { return None };
            text += part.as_str(self.sources.dom);
        }
        let runs_leftward =
            |c| matches!(unicode_bidi::bidi_class(c), unicode_bidi::BidiClass::R | unicode_bidi::BidiClass::AL);
        let words = text.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        (single_char(&words).is_some() || !words.chars().any(runs_leftward)).then_some(words)
    }

    /// A token's `mathvariant`, or that of an `<mstyle>` around it (MathML 3 §3.2.2).
    fn math_variant(&self, source: Source) -> Option<MathVariant> {
        let dom = self.sources.dom;
        let mut around =
            dom.ancestors(source.node).map_while(|node| dom.element(node).filter(|own| own.in_mathml_namespace()));
        let name = around.find_map(|element| element.attr("mathvariant"))?.trim().to_ascii_lowercase();
        let variant = MathVariant::named(&name);
        if variant.is_none() && name != "normal" {
            self.warn_of_formula(source, format!("mathvariant=\"{name}\" is not supported, so the letters stay plain"));
        }
        variant
    }

    /// Those in flow, and the positioned ones. Text that stands in no token gets one.
    fn math_children(&mut self, source: Source, style: &Style, children: Vec<Child>) -> (Vec<BoxId>, Vec<BoxId>) {
        let mut in_flow = Vec::new();
        let mut positioned = Vec::new();
        let mut run = Vec::new();
        for child in children.into_iter().map(Some).chain([None]) {
            let id = match child {
                Some(Child::Block(id) | Child::TablePart(id) | Child::Inline(InlineItem::Float(id))) => Some(id),
                Some(Child::Inline(InlineItem::Positioned(id))) => {
                    positioned.push(id);
                    continue;
                }
                Some(child) => {
                    run.push(child);
                    continue;
                }
                None => None,
            };
            let text = std::mem::take(&mut run);
            if !text.iter().all(|child| self.is_white_space(child)) {
                in_flow.push(self.anonymous_block((source, style), Display::FlowRoot, text));
            }
            in_flow.extend(id);
        }
        (in_flow, positioned)
    }

    /// Finds the operator that it embellishes, if it may, and gives each other one the form of its place.
    fn math_container(
        &mut self,
        schema: MathSchema,
        children: Vec<BoxId>,
        positioned: Vec<BoxId>,
        embellishes: bool,
    ) -> BoxContent {
        let is_group = matches!(schema, MathSchema::Row | MathSchema::Padded(_));
        let solid: Vec<_> = children.iter().copied().filter(|&child| !self.tree.is_space_like(child)).collect();
        let embellished = match (&schema, &solid[..]) {
            _ if !embellishes => None,
            (MathSchema::Row | MathSchema::Padded(_), &[only]) => Some(only),
            (MathSchema::Fraction(_) | MathSchema::Scripts(_) | MathSchema::UnderOver(_), _) => {
                children.first().copied()
            }
            _ => None,
        };
        match (&schema, &solid[..]) {
            (
                MathSchema::Row | MathSchema::Padded(_) | MathSchema::SquareRoot | MathSchema::Struck(_),
                &[first, .., last],
            ) => {
                self.set_form(first, OperatorForm::Prefix);
                self.set_form(last, OperatorForm::Postfix);
            }
            (MathSchema::Scripts(_) | MathSchema::UnderOver(_), _) => {
                children[1..].iter().for_each(|&script| self.set_form(script, OperatorForm::Postfix))
            }
            _ => {}
        }
        let core = embellished.and_then(|child| self.tree.core_operator(child)).map(|(core, _)| core);
        BoxContent::Math(Box::new(Math {
            schema,
            children,
            positioned,
            core,
            is_space_like: is_group && solid.is_empty(),
        }))
    }

    fn set_form(&mut self, id: BoxId, form: OperatorForm) {
        let Some((core, operator)) = self.tree.core_operator(id) else { return };
        let own = &self.tree[core];
        let element = if own.source.anonymous { None } else { self.sources.dom.element(own.source.node) };
        let operator = MathOperator {
            is_stacked: operator.is_stacked,
            ..MathOperator::new(operator.text.clone(), form, element, &own.style)
        };
        self.tree[core].content = Math::leaf(MathSchema::Operator(operator), false);
    }

    fn warn_of_formula(&self, source: Source, message: String) {
        self.sources.diagnostics.warn("unsupported-element", self.sources.dom.location(source.node), message);
    }
}

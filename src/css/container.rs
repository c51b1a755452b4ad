//! Container queries (CSS Conditional 5 §5.4, §6).

use std::cell::Cell;

use super::condition::{Truth, condition, feature};
use super::parse::{ParseContext, ValueInput, layout};
use super::values::Name;
use crate::geom::{Size, WritingMode};

pub struct ContainerQuery {
    pub name: Option<Name>,
    /// Empty if only the name is asked for.
    text: String,
    axes: QueriedAxes,
}

/// The sizes that a query asks about.
#[derive(Clone, Copy, Default, PartialEq)]
struct QueriedAxes {
    width: bool,
    height: bool,
    inline: bool,
    block: bool,
}

/// What a container can answer.
pub struct Answers<'a> {
    /// Of its content box. None if it is not known.
    pub size: Option<Size>,
    pub mode: WritingMode,
    pub variable: &'a dyn Fn(&str) -> Option<&'a str>,
}

impl ContainerQuery {
    /// Fails if it asks anything that is not supported.
    pub fn parse(input: &mut ValueInput) -> Option<ContainerQuery> {
        let name = layout::container_name(input);
        let start = input.tokens.position();
        let axes = Cell::new(QueriedAxes::default());
        let is_known = Cell::new(true);
        let survey = |function: Option<&str>, input: &mut ValueInput| {
            let own = match function {
                None => axes.get().with_feature(input.rest()),
                Some("style") => input.rest().contains("--").then_some(axes.get()),
                Some("scroll-state") => Some(axes.get()),
                Some(_) => None,
            };
            match own {
                Some(own) => axes.set(own),
                None => is_known.set(false),
            }
            None
        };
        let has_condition = input.attempt(|input| condition(input, &survey)).is_some();
        let text = input.tokens.slice_from(start).trim().into();
        (is_known.get() && (has_condition || name.is_some())).then_some(ContainerQuery { name, text, axes: axes.get() })
    }

    pub fn asks_size(&self) -> bool {
        self.axes != QueriedAxes::default()
    }

    /// Whether it asks for more of a container in this mode than its inline size.
    pub fn asks_block_size(&self, mode: WritingMode) -> bool {
        self.axes.block || if mode.is_vertical() { self.axes.width } else { self.axes.height }
    }

    /// `context` gives the container's own `em`.
    pub fn holds(&self, answers: &Answers, context: &ParseContext) -> bool {
        let variable = |_: Option<&str>, input: &mut ValueInput| style_feature(input, answers);
        let test = |function: Option<&str>, input: &mut ValueInput| match function {
            None => input.entirely(|input| feature(input, answers.size?, None, Some(answers.mode))),
            Some("style") => {
                input.attempt(|input| condition(input, &variable)).unwrap_or_else(|| variable(None, input))
            }
            Some(_) => Some(false),
        };
        self.text.is_empty() || context.read(&self.text, |input| condition(input, &test)) == Some(Some(true))
    }
}

impl QueriedAxes {
    /// None if `text` names no size feature, or holds a variable.
    fn with_feature(self, text: &str) -> Option<QueriedAxes> {
        let text = text.to_ascii_lowercase();
        if text.contains("var(") {
            return None;
        }
        let mut words = text.split(|c: char| !c.is_ascii_alphabetic() && c != '-');
        words.find_map(|word| match word.trim_start_matches("min-").trim_start_matches("max-") {
            "width" => Some(QueriedAxes { width: true, ..self }),
            "height" => Some(QueriedAxes { height: true, ..self }),
            "inline-size" => Some(QueriedAxes { inline: true, ..self }),
            "block-size" => Some(QueriedAxes { block: true, ..self }),
            "aspect-ratio" | "orientation" => Some(QueriedAxes { width: true, height: true, ..self }),
            _ => None,
        })
    }
}

/// `--name` or `--name: value`.
fn style_feature(input: &mut ValueInput, answers: &Answers) -> Truth {
    let own = (answers.variable)(&input.ident().filter(|name| name.starts_with("--"))?);
    if input.is_done() {
        return Some(own.is_some());
    }
    input.tokens.expect_colon().ok()?;
    let wanted = input.rest();
    Some(own.is_some_and(|own| own.split_whitespace().eq(wanted.split_whitespace())))
}

//! Generated content, counters and lists.

use super::{OrKeyword, Parse, ValueInput, number};
use crate::css::values::*;

impl Parse for ContentValue {
    fn parse(input: &mut ValueInput) -> Option<ContentValue> {
        input.one_of(&[("normal", ContentValue::Normal), ("none", ContentValue::None)]).or_else(|| {
            let content = items(input)?;
            // What follows a slash is for speech.
            (!input.delim('/') || items(input).is_some()).then_some(ContentValue::Items(content))
        })
    }
}

pub fn items(input: &mut ValueInput) -> Option<List<ContentItem>> {
    let item = |input: &mut ValueInput| {
        (input.string().map(ContentItem::Text))
            .or_else(|| input.take().map(ContentItem::Quote))
            .or_else(|| input.function(function))
            .or_else(|| input.take().map(ContentItem::Image))
    };
    input.repeated(item).map(List::from)
}

fn function(name: &str, input: &mut ValueInput) -> Option<ContentItem> {
    let occurrence = |input: &mut ValueInput| input.after_comma(Occurrence::First, ValueInput::take);
    Some(match name {
        "attr" => ContentItem::Text(attribute(input)?),
        "counter" | "counters" => ContentItem::Counter(counter(input, name == "counters")?),
        "string" => ContentItem::NamedString(input.custom_ident()?, occurrence(input)?),
        "element" | "flow" => ContentItem::Element(input.custom_ident()?, occurrence(input)?),
        "content" => ContentItem::Content(input.take().unwrap_or(ContentPart::Text)),
        "target-counter" | "target-counters" => {
            let target = input.before_comma(target)?;
            ContentItem::TargetCounter(target, counter(input, name == "target-counters")?)
        }
        "target-text" => {
            ContentItem::TargetText(target(input)?, input.after_comma(ContentPart::Text, ValueInput::take)?)
        }
        "leader" => {
            let named = input.one_of(&[("dotted", ". "), ("solid", "_"), ("space", " ")]);
            ContentItem::Leader(named.map(Name::from).or_else(|| input.string())?)
        }
        _ => return None,
    })
}

/// The arguments of `attr()`.
fn attribute(input: &mut ValueInput) -> Option<Name> {
    let name = input.ident()?;
    // Each of these types gives the text as it is.
    input.one_of(&[("url", ()), ("string", ()), ("raw-string", ())]);
    let fallback = input.after_comma(Name::default(), ValueInput::string)?;
    Some(input.scope().attribute(&name).map_or(fallback, Name::from))
}

fn target(input: &mut ValueInput) -> Option<Name> {
    input.string().or_else(|| input.url().map(|url| Name::from(&*url))).or_else(|| input.call("attr", attribute))
}

fn counter(input: &mut ValueInput, is_nested: bool) -> Option<CounterReference> {
    let name = input.custom_ident()?;
    let separator = if is_nested { Some(input.comma().then(|| input.string())??) } else { None };
    let style = input.after_comma(ListStyleType::Named("decimal".into()), ValueInput::take)?;
    (!matches!(style, ListStyleType::String(_))).then_some(CounterReference { name, separator, style })
}

impl Parse for ListStyleType {
    fn parse(input: &mut ValueInput) -> Option<ListStyleType> {
        let named = input.or_word("none", ValueInput::custom_ident);
        named
            .map(|name| name.map_or(ListStyleType::None, ListStyleType::Named))
            .or_else(|| input.string().map(ListStyleType::String))
    }
}

fn counter_changes(input: &mut ValueInput, default: i32) -> Option<List<CounterChange>> {
    let change = |input: &mut ValueInput| {
        Some(CounterChange { name: input.custom_ident()?, value: input.take().unwrap_or(default) })
    };
    Some(input.or_word("none", |input| input.repeated(change))?.unwrap_or_default().into())
}

pub fn counter_values(input: &mut ValueInput) -> Option<List<CounterChange>> {
    counter_changes(input, 0)
}

pub fn counter_steps(input: &mut ValueInput) -> Option<List<CounterChange>> {
    counter_changes(input, 1)
}

impl Parse for Quotes {
    fn parse(input: &mut ValueInput) -> Option<Quotes> {
        let pairs = |input: &mut ValueInput| input.repeated(|input| Some((input.string()?, input.string()?)));
        let given = input.or_word("auto", |input| input.or_word("none", pairs))?;
        Some(given.map_or(Quotes::Auto, |pairs| Quotes::Pairs(pairs.unwrap_or_default().into())))
    }
}

pub fn string_sets(input: &mut ValueInput) -> Option<List<StringSet>> {
    let set = |input: &mut ValueInput| Some(StringSet { name: input.custom_ident()?, items: items(input)? });
    Some(input.or_word("none", |input| input.commas(set))?.unwrap_or_default().into())
}

pub fn bookmark_level(input: &mut ValueInput) -> Option<OrKeyword<u32>> {
    input.or_word("none", number::positive_integer)
}

//! Media queries (Media Queries 4) and `@supports` conditions (CSS Conditional 3).

use std::cmp::Ordering;

use cssparser::{Delimiter, ParseError, Token};

use super::declaration::DeclarationBlock;
use super::parse::{Mode, ParseContext, Unscoped, ValueInput, layout, number};
use super::selector::Namespaces;
use crate::geom::{Px, Size, WritingMode};
use crate::options::Media;

/// True, false or, as `None`, unknown.
pub type Truth = Option<bool>;

/// Reads what stands in parentheses, or a function, if it is no condition itself.
type Test<'a> = &'a dyn Fn(Option<&str>, &mut ValueInput) -> Truth;

pub fn condition(input: &mut ValueInput, test: Test) -> Option<Truth> {
    if input.word("not") {
        return Some(in_parens(input, test)?.map(|truth| !truth));
    }
    let mut terms = vec![in_parens(input, test)?];
    let Some(is_any) = input.one_of(&[("or", true), ("and", false)]) else { return terms.pop() };
    loop {
        terms.push(in_parens(input, test)?);
        if !input.word(if is_any { "or" } else { "and" }) {
            return Some(if terms.contains(&Some(is_any)) {
                Some(is_any)
            } else {
                (!terms.contains(&None)).then_some(!is_any)
            });
        }
    }
}

fn in_parens(input: &mut ValueInput, test: Test) -> Option<Truth> {
    let leaf = |name: Option<&str>, input: &mut ValueInput| {
        let truth = test(name, input);
        input.rest();
        Some(truth)
    };
    let nested = |input: &mut ValueInput| input.entirely(|input| condition(input, test)).or_else(|| leaf(None, input));
    input.block(Token::ParenthesisBlock, nested).or_else(|| input.function(|name, input| leaf(Some(name), input)))
}

/// Whether a condition, or a bare declaration as `@import` may give, is supported.
pub fn supports(input: &mut ValueInput, namespaces: &Namespaces) -> Option<bool> {
    let test = |function: Option<&str>, input: &mut ValueInput| {
        Some(match function {
            None => is_supported_declaration(input),
            Some("selector") => namespaces.parse(input.tokens, None).is_some(),
            Some("font-format") => {
                ["truetype", "opentype", "woff", "woff2", "collection"].iter().any(|word| input.word(word))
            }
            Some(_) => false,
        })
    };
    input.attempt(|input| condition(input, &test)).flatten().or_else(|| is_supported_declaration(input).then_some(true))
}

fn is_supported_declaration(input: &mut ValueInput) -> bool {
    let mut block = DeclarationBlock::default();
    let Some(name) = input.ident() else { return false };
    input.tokens.expect_colon().is_ok()
        && block.read(&name, input.tokens, (0, 0), Mode::default()).is_ok()
        && !block.declarations.is_empty()
}

/// What media queries see. No `@page` rule changes it (CSS Page 3 §7.1).
#[derive(Clone, Copy)]
pub struct Device {
    pub media: Media,
    pub size: Size,
    /// If it is not the width of `size`.
    pub device_width: Option<Px>,
}

/// Whether a list of media queries holds.
pub fn media_matches(queries: &str, device: Device) -> bool {
    let context = ParseContext::new(Mode::default(), &Unscoped);
    let any = |input: &mut ValueInput| {
        let mut matches = input.is_done();
        while !input.is_done() {
            let one = input.tokens.parse_until_after(Delimiter::Comma, |tokens| {
                query(&mut ValueInput::new(tokens, &context), device).ok_or(ParseError::<()>::unexpected_token())
            });
            matches |= one == Ok(Some(true));
        }
        Some(matches)
    };
    context.read(queries, any).unwrap_or(false)
}

fn query(input: &mut ValueInput, device: Device) -> Option<Truth> {
    let test = |function: Option<&str>, input: &mut ValueInput| {
        if function.is_some() {
            return None;
        }
        input.entirely(|input| feature(input, device.size, device.device_width, None))
    };
    input.attempt(|input| condition(input, &test)).or_else(|| {
        let is_negated = input.one_of(&[("not", true), ("only", false)]) == Some(true);
        let medium = input.ident()?.to_ascii_lowercase();
        if ["not", "only", "and", "or", "layer"].contains(&&*medium) {
            return None;
        }
        let features = if input.word("and") { condition(input, &test)? } else { Some(true) };
        let own = if device.media == Media::Screen { "screen" } else { "print" };
        let truth = if medium == own || medium == "all" { features } else { Some(false) };
        Some(truth.map(|truth| truth != is_negated))
    })
}

/// Features with keyword values, and what they are on paper.
const DISCRETE: &[(&str, &str)] = &[
    ("any-hover", "none"),
    ("any-pointer", "none"),
    ("color-gamut", "srgb"),
    ("forced-colors", "none"),
    ("hover", "none"),
    ("inverted-colors", "none"),
    ("overflow-block", "paged"),
    ("overflow-inline", "none"),
    ("pointer", "none"),
    ("prefers-color-scheme", "light"),
    ("prefers-contrast", "no-preference"),
    ("prefers-reduced-motion", "no-preference"),
    ("scripting", "none"),
    ("update", "none"),
];

/// A feature of the paper, or of a container in this writing `mode`.
pub fn feature(input: &mut ValueInput, paper: Size, device_width: Option<Px>, mode: Option<WritingMode>) -> Truth {
    // `400px <= width` and `400px <= width <= 700px`.
    let before = input.attempt(|input| Some((amount(input)?, comparison(input)?)));
    let name = input.ident()?.to_ascii_lowercase();
    let orientation = ("orientation", if paper.width > paper.height { "landscape" } else { "portrait" });
    if let Some(&(_, value)) = DISCRETE.iter().chain([&orientation]).find(|(known, _)| *known == name) {
        return match input.tokens.expect_colon() {
            Ok(()) => Some(input.ident()?.eq_ignore_ascii_case(value)),
            Err(_) => Some(!matches!(value, "none" | "no-preference")),
        };
    }
    let (allowed, name): (&[_], _) = match name.trim_start_matches("-webkit-").split_at_checked(4) {
        Some(("min-", name)) => (&[Ordering::Greater, Ordering::Equal], name),
        Some(("max-", name)) => (&[Ordering::Less, Ordering::Equal], name),
        _ => (&[Ordering::Equal], &*name),
    };
    let actual = match name.trim_start_matches("device-") {
        "width" if name == "device-width" => device_width.unwrap_or(paper.width).to_f64(),
        "width" => paper.width.to_f64(),
        "height" => paper.height.to_f64(),
        "inline-size" => mode?.logical_size(paper).inline.to_f64(),
        "block-size" => mode?.logical_size(paper).block.to_f64(),
        "aspect-ratio" => paper.width.ratio(paper.height),
        "resolution" | "pixel-ratio" => 1.0,
        "color" => 8.0,
        "color-index" | "monochrome" | "grid" => 0.0,
        _ => return None,
    };
    let after = match input.tokens.try_parse(|tokens| tokens.expect_colon()) {
        Ok(()) => Some((allowed, amount(input)?)),
        Err(_) => input.attempt(|input| Some((comparison(input)?, amount(input)?))),
    };
    let holds_before = before.map(|(amount, allowed)| allowed.contains(&amount.total_cmp(&actual)));
    let holds_after = after.map(|(allowed, amount)| allowed.contains(&actual.total_cmp(&amount)));
    Some(holds_before.into_iter().chain(holds_after).reduce(|a, b| a && b).unwrap_or(actual != 0.0))
}

fn comparison(input: &mut ValueInput) -> Option<&'static [Ordering]> {
    use Ordering::*;
    let sign = ['<', '>', '='].into_iter().find(|&sign| input.delim(sign))?;
    Some(match (sign, sign != '=' && input.delim('=')) {
        ('<', false) => &[Less],
        ('<', true) => &[Less, Equal],
        ('>', false) => &[Greater],
        ('>', true) => &[Greater, Equal],
        _ => &[Equal],
    })
}

/// A length in px, a resolution in dots for each px, or a ratio.
fn amount(input: &mut ValueInput) -> Option<f64> {
    input.attempt(layout::ratio).or_else(|| input.take().map(Px::to_f64)).or_else(|| input.attempt(number::resolution))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn media_queries_hold_for_print_on_the_paper() {
        let matches = |queries| {
            media_matches(
                queries,
                Device { media: Media::Print, size: Size::new(Px::whole(800), Px::whole(1000)), device_width: None },
            )
        };
        let holding = [
            "",
            "PRINT",
            "screen, print",
            "not screen",
            "&, all",
            "only print and (min-width: 50em) and (orientation: portrait)",
            "(400px < width <= 800px)",
            "(unknown) or (color)",
            "not (hover)",
            "(max-aspect-ratio: 4/5)",
        ];
        let failing =
            ["screen", "not print", "(width > 800px)", "not (unknown)", "print and", "(prefers-color-scheme: dark)"];
        holding.into_iter().for_each(|queries| assert!(matches(queries), "{queries}"));
        failing.into_iter().for_each(|queries| assert!(!matches(queries), "{queries}"));
    }
}

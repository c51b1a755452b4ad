//! `@font-feature-values`: names for the alternate glyphs of a family (CSS Fonts 4 §6.9).

use cssparser::{ParseError, Parser};

use super::{AtRuleList, AtRuleResult, no_rule};
use crate::css::declaration::Problem;
use crate::css::parse::{Mode, ParseContext, Unscoped, ValueInput};
use crate::css::values::{AlternateKind, FontFeatures, Keyword, Name};

pub struct FeatureValues {
    pub families: Vec<Name>,
    pub values: Vec<FeatureValue>,
}

pub struct FeatureValue {
    pub kind: AlternateKind,
    pub name: Name,
    pub features: FontFeatures,
}

impl FeatureValues {
    /// Reads the rule's block, and gives the problems with what it drops.
    pub fn read(&mut self, tokens: &mut Parser) -> Vec<Problem> {
        let context = ParseContext::new(Mode::default(), &Unscoped);
        let mut inner_problems = Vec::new();
        let at_rule = |name: &str, tokens: &mut Parser| -> AtRuleResult {
            let kind = AlternateKind::from_keyword(name).ok_or(ParseError::unexpected_token())?;
            let declaration = |name: &str, tokens: &mut Parser, _| -> AtRuleResult {
                let index = |input: &mut ValueInput| u32::try_from(input.take::<i32>()?).ok();
                let features =
                    ValueInput::new(tokens, &context).entirely(|input| features(kind, &input.repeated(index)?));
                let features = features.ok_or(ParseError::unexpected_token())?;
                self.values.push(FeatureValue { kind, name: name.into(), features });
                Ok(())
            };
            inner_problems.extend(AtRuleList { declaration, at_rule: no_rule }.read(tokens));
            Ok(())
        };
        let declaration = |name: &str, tokens: &mut Parser, _| -> AtRuleResult {
            while tokens.next().is_ok() {}
            if name.eq_ignore_ascii_case("font-display") { Ok(()) } else { Err(ParseError::unexpected_token()) }
        };
        let mut problems = AtRuleList { declaration, at_rule }.read(tokens);
        problems.append(&mut inner_problems);
        problems
    }
}

/// The OpenType features that some indices stand for (§6.8).
fn features(kind: AlternateKind, indices: &[u32]) -> Option<FontFeatures> {
    let numbered = |[first, second]: [u8; 2], index: u32| {
        (1..=99).contains(&index).then(|| [first, second, b'0' + (index / 10) as u8, b'0' + (index % 10) as u8])
    };
    Some(match (kind, indices) {
        (AlternateKind::Styleset, _) => indices.iter().filter_map(|&set| Some((numbered(*b"ss", set)?, 1))).collect(),
        (AlternateKind::CharacterVariant, [index] | [index, _]) => {
            let value = indices.get(1).copied().unwrap_or(1);
            numbered(*b"cv", *index).map(|tag| (tag, value)).into_iter().collect()
        }
        (AlternateKind::Stylistic, &[index]) => [(*b"salt", index)].into(),
        (AlternateKind::Swash, &[index]) => [(*b"swsh", index), (*b"cswh", index)].into(),
        (AlternateKind::Ornaments, &[index]) => [(*b"ornm", index)].into(),
        (AlternateKind::Annotation, &[index]) => [(*b"nalt", index)].into(),
        _ => return None,
    })
}

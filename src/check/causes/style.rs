//! From a computed value that differs to the element, and the declaration, that it comes from.

use rustc_hash::FxHashMap;

use super::{Cause, Findings, MOST_DETAILS, Marks, NO_MARKS, Standing, place};
use crate::check::geometry::Gauge;
use crate::check::properties::{self, Effect};
use crate::check::snapshot::{NamedStyle, Role, Run};
use crate::css::LonghandId;
use crate::css::declaration::excerpt;
use crate::fragment::Source;
use crate::style::Declared;

/// Of a document with a style for every element, only so many are looked through for each change.
const MOST_SEARCHED: usize = 2000;

/// A property, with an old style and a new one.
type Change = (LonghandId, (usize, usize));

pub struct StyleChange<'a> {
    pub property: LonghandId,
    /// The old style and the new.
    pub styles: (usize, usize),
    /// The new block, and its run if the styles are those of text.
    pub block: usize,
    pub run: Option<&'a Run>,
    /// Whether moves across the page are being ignored here.
    pub loose: bool,
}

#[derive(Default)]
pub struct Memory {
    /// For a change of a box or of text: its finding, and whether it is seen.
    explained: FxHashMap<(Change, bool), Option<(usize, bool)>>,
    /// The key of the finding for each selector, and for each element or value that no declaration accounts for.
    keys: FxHashMap<String, String>,
}

/// All that one rule, one variable or one lost rule has changed.
pub struct RuleChange {
    /// The first element, and its declaration's place.
    first: (String, Option<String>),
    /// What to name in its stead if there are elements of other kinds.
    common: Option<(String, Option<String>)>,
    is_shared: bool,
    details: Vec<(LonghandId, String)>,
}

impl RuleChange {
    pub fn tell(mut self, key: &str) -> Cause {
        self.details.sort();
        let details: Vec<_> = self.details.iter().map(|(property, change)| (*property, &**change)).collect();
        let details = properties::with_shorthands(&details);
        let mut parts: Vec<_> =
            details.iter().take(MOST_DETAILS).map(|(name, change)| format!("{name} {change}")).collect();
        parts.extend((details.len() > MOST_DETAILS).then(|| format!("and {} more", details.len() - MOST_DETAILS)));
        let others = if self.is_shared && self.common.is_none() { " and others" } else { "" };
        let (subject, place) = self.common.filter(|_| self.is_shared).unwrap_or(self.first);
        Cause { key: key.into(), what: format!("`{subject}`{others}: {}", parts.join("; ")), place }
    }
}

fn value(style: &NamedStyle, property: LonghandId) -> &str {
    style.get(property).unwrap_or_else(|| properties::initial(property))
}

impl<'a> Findings<'a> {
    fn values(&self, (property, (old, new)): Change) -> (&'a str, &'a str) {
        (value(&self.gauge.old.styles[old], property), value(&self.gauge.new.styles[new], property))
    }

    /// Whether `own` has the values of `leader`, or is a length that has grown as that font size has.
    fn is_in_step(&self, own: Change, leader: Change) -> bool {
        let in_px = |value: &str| value.strip_suffix("px")?.parse::<f64>().ok();
        let ratio = |change| Some(in_px(self.values(change).1)? / in_px(self.values(change).0)?);
        let scales = leader.0 == LonghandId::FontSize
            && ratio(own).zip(ratio(leader)).is_some_and(|(a, b)| (a - b).abs() < 2e-3);
        let (before, after) = self.values(leader);
        before != after && (scales || self.values(own) == (before, after))
    }

    /// Returns whether the change is seen even if nothing moves.
    pub fn page_style(&mut self, property: LonghandId, styles: (usize, usize)) -> bool {
        let (old, new) = self.values((property, styles));
        let is_seen = properties::effect(property) == Effect::Paint && !self.gauge.same_value(old, new);
        // The canvas has the background of the root or the body, for which there is a finding already.
        let standing = if property.group() == "background" { Standing::Echo } else { Standing::Own };
        let finding = self.add(standing, is_seen, Cause::plain(format!("@page {} {new}", property.group())), NO_MARKS);
        self.detail(finding, ("@page".into(), None), None, (property, styles));
        is_seen
    }

    /// Returns whether the change is seen even if nothing moves.
    pub fn style(&mut self, change: StyleChange, marks: Marks) -> bool {
        let key = ((change.property, change.styles), change.run.is_some());
        let known = self.styles.explained.get(&key).copied().unwrap_or_else(|| self.explain(&change));
        self.styles.explained.insert(key, known);
        known.is_some_and(|(finding, is_seen)| {
            self.mark(finding, marks);
            is_seen
        })
    }

    fn explain(&mut self, change: &StyleChange) -> Option<(usize, bool)> {
        let (block, style) = (&self.gauge.new.blocks[change.block], &self.gauge.new.styles[change.styles.1]);
        let (before, after) = self.values((change.property, change.styles));
        let is_seen = !self.gauge.same_value(before, after)
            && match properties::effect(change.property) {
                Effect::Ink if change.property == LonghandId::Visibility && change.run.is_none() => {
                    block.image.is_some() || properties::paints(style)
                }
                Effect::Ink => change.run.is_some(),
                Effect::Paint => true,
                Effect::Layout => {
                    change.loose || change.run.is_none() && properties::repaints(change.property, block, style)
                }
            };
        let (own, label, source) = self.trace(change);
        let declared = self
            .declared(source, &own.0.name())
            .filter(|declared| !label.starts_with('@') && source.is_some_and(|source| source.node == declared.node));
        // Layout works out a drop cap's margins by itself.
        if !is_seen && (block.role == Role::Repeated || declared.is_none() && label.ends_with("::first-letter")) {
            return None;
        }
        let standing = match block.role {
            Role::Repeated => Standing::Echo,
            _ if !self.is_still_in_use(own) => Standing::Own,
            Role::Margin => Standing::AfterReflow,
            _ => Standing::AfterInsertion,
        };
        let first = (label.clone(), declared.as_ref().map(|declared| place(&declared.location)));
        let (key, common) = match declared {
            Some(declared) => self.rule_of(declared, &label, source),
            None => (self.lost_rule_of(&label, own), None),
        };
        let finding = self.add(standing, is_seen, Cause::plain(key), NO_MARKS);
        self.detail(finding, first, common, own);
        Some((finding, is_seen))
    }

    /// Follows a change up to the outermost element that has it.
    fn trace(
        &self,
        &StyleChange { property, styles, block, run, .. }: &StyleChange,
    ) -> (Change, String, Option<Source>) {
        let Gauge { old, new, .. } = self.gauge;
        // Lengths in em follow the font size, and `currentcolor` follows the colour.
        let follows = |&leader: &LonghandId| {
            property != LonghandId::BackgroundColor && self.is_in_step((property, styles), (leader, styles))
        };
        let property = [LonghandId::FontSize, LonghandId::Color].into_iter().find(follows).unwrap_or(property);
        let of_block = |block: usize, styles| ((property, styles), new.label(block), new.blocks[block].origin.source);
        let mut found = run.map_or_else(
            || of_block(block, styles),
            |run| {
                ((property, styles), self.with_id(&new.styles[run.style].label, run.origin.source), run.origin.source)
            },
        );
        for outer in
            new.ancestors(block).skip(usize::from(run.is_none())).take_while(|_| properties::reaches_text(property))
        {
            let Some(partner) = self.alignment.of_new[outer] else { continue };
            let styles = (old.blocks[partner].style, new.blocks[outer].style);
            if !self.is_in_step(found.0, (property, styles)) {
                break;
            }
            found = of_block(outer, styles);
        }
        found
    }

    /// The author's declaration, if the document is at hand.
    fn declared(&self, source: Option<Source>, property: &str) -> Option<Declared> {
        let (document, source) = self.document.zip(source)?;
        document
            .styles
            .declaration(&document.dom, source.node, source.pseudo, property)
            .filter(|declared| !declared.is_default)
    }

    /// Whether a like element still has the old value, as when rows have only swapped their stripes.
    fn is_still_in_use(&self, change: Change) -> bool {
        let (label, old) = (&self.gauge.old.styles[change.1.0].label, self.values(change).0);
        self.gauge
            .new
            .styles
            .iter()
            .take(MOST_SEARCHED)
            .any(|style| style.label == *label && value(style, change.0) == old)
    }

    /// The key of a declaration's finding, and what names it if it reaches several kinds of element.
    fn rule_of(
        &mut self,
        declared: Declared,
        label: &str,
        source: Option<Source>,
    ) -> (String, Option<(String, Option<String>)>) {
        let variable =
            declared.text.split_once("var(").and_then(|(_, rest)| rest.split([',', ')']).next()).map(str::trim);
        if let Some((name, set)) = variable.and_then(|name| Some((name, self.declared(source, name)?))) {
            return (set.text, Some((name.into(), Some(place(&set.location)))));
        }
        let subject = declared.selector.unwrap_or_else(|| label.into());
        // Within a document the selector makes it one finding, and between documents its first declaration too.
        let key = self
            .styles
            .keys
            .entry(subject.clone())
            .or_insert_with(|| format!("{subject} {{ {} }}", declared.text))
            .clone();
        (key, Some((excerpt(&subject), Some(place(&declared.location)))))
    }

    /// With no declaration to go by, elements that have lost the same value, and all of one element's losses, are one finding.
    fn lost_rule_of(&mut self, label: &str, change: Change) -> String {
        let (before, after) = self.values(change);
        let loss = format!(
            "{} {before} {}",
            change.0.name(),
            if before == properties::initial(change.0) { after } else { "" }
        );
        let (keys, element) = (&mut self.styles.keys, format!("element {label}"));
        let key = keys.get(&element).or(keys.get(&loss)).unwrap_or(&loss).clone();
        keys.extend([(element, key.clone()), (loss, key.clone())]);
        key
    }

    fn detail(
        &mut self,
        finding: usize,
        first: (String, Option<String>),
        common: Option<(String, Option<String>)>,
        change: Change,
    ) {
        let (before, after) = self.values(change);
        let rule = self.found[finding].rule.get_or_insert_with(|| RuleChange {
            first: first.clone(),
            common,
            is_shared: false,
            details: Vec::new(),
        });
        rule.is_shared |= rule.first.0 != first.0;
        if rule.details.iter().all(|(known, _)| *known != change.0) {
            rule.details.push((change.0, format!("{}, was {}", excerpt(after), excerpt(before))));
        }
    }
}

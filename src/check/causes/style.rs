//! From a computed value that differs to the element, and the declaration, that it comes from.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cause, CauseFinding, CauseFindings, ChangeMarks, MOST_DETAILS, NO_MARKS, Standing, place};
use crate::check::geometry::Gauge;
use crate::check::properties::{self, PropertyEffect};
use crate::check::snapshot::{BlockRole, NamedStyle, SnapshotRun};
use crate::css::LonghandId;
use crate::css::declaration::excerpt;
use crate::dom::NodeId;
use crate::fragment::Source;
use crate::style::{Declared, Display};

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
    pub run: Option<&'a SnapshotRun>,
    /// Whether moves across the page are being ignored here.
    pub loose: bool,
}

#[derive(Default)]
pub struct StyleMemory {
    /// By the change, and whether it is one of text. `None` if it makes no finding.
    explained: FxHashMap<(Change, bool), Option<ExplainedChange>>,
    /// The key of the finding for each element or value that no declaration accounts for.
    keys: FxHashMap<String, String>,
}

#[derive(Clone, Copy)]
struct ExplainedChange {
    finding: usize,
    is_seen: bool,
}

/// What has changed some values.
#[derive(Clone)]
enum Agent {
    Rule {
        selector: String,
        place: String,
    },
    Variable(Cause),
    /// A rule that is gone or is not at hand, or one for a page.
    Unknown,
}

/// All that one rule, one variable or one lost rule has changed.
pub struct RuleChange {
    agent: Agent,
    /// The first element that it reaches, and whether it reaches others of other kinds.
    first: String,
    is_shared: bool,
    details: Vec<(LonghandId, String)>,
    /// As they are written now.
    declarations: BTreeSet<String>,
}

impl RuleChange {
    pub fn tell(mut self) -> Cause {
        self.details.sort();
        let details: Vec<_> = self.details.iter().map(|(property, change)| (*property, &**change)).collect();
        let details = properties::with_shorthands(&details);
        let mut parts: Vec<_> =
            details.iter().take(MOST_DETAILS).map(|(name, change)| format!("{name} {change}")).collect();
        parts.extend((details.len() > MOST_DETAILS).then(|| format!("and {} more", details.len() - MOST_DETAILS)));
        let first = self.first;
        let details = parts.join("; ");
        match self.agent {
            Agent::Variable(cause) => cause,
            Agent::Rule { selector, place } => {
                let declarations = self.declarations.into_iter().collect::<Vec<_>>().join("; ");
                let by_selector = format!("`{selector}`: {details}");
                let what = if self.is_shared { by_selector.clone() } else { format!("`{first}`: {details}") };
                let broader = vec![by_selector, format!("`{selector}`: now {declarations}")];
                Cause { place: Some(place), broader, ..Cause::plain(what) }
            }
            Agent::Unknown => {
                let what = format!("`{first}`{}: {details}", if self.is_shared { " and others" } else { "" });
                Cause { broader: vec![format!("some elements: {details}")], ..Cause::plain(what) }
            }
        }
    }
}

/// Pages and their margin boxes inherit from the root, so a change that elements have too is told of those.
pub fn demote_inherited_by_pages(findings: &mut [CauseFinding]) {
    let is_of_page = |rule: &&RuleChange| rule.first.starts_with('@');
    let of_elements = findings.iter().filter_map(|finding| finding.rule.as_ref()).filter(|rule| !is_of_page(rule));
    let changes: FxHashSet<String> =
        of_elements.flat_map(|rule| &rule.details).map(|(_, change)| change.clone()).collect();
    for finding in findings {
        let rule = finding.rule.as_ref().filter(is_of_page).filter(|rule| rule.first != "@page");
        if rule.is_some_and(|rule| rule.details.iter().all(|(_, change)| changes.contains(change))) {
            finding.standing = finding.standing.max(Standing::Echo);
        }
    }
}

fn value(style: &NamedStyle, property: LonghandId) -> &str {
    style.get(property).unwrap_or_else(|| properties::initial(property))
}

impl<'a> CauseFindings<'a> {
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

    /// Whether a length has grown as the root's font size has, as one in `rem` does.
    fn scales_with_the_root(&self, own: Change) -> bool {
        let (Some(old), Some(new)) = (self.gauge.old.blocks.first(), self.gauge.new.blocks.first()) else {
            return false;
        };
        let root = (LonghandId::FontSize, (old.style, new.style));
        own != root && self.is_in_step(own, root)
    }

    /// Whether it is a weight that follows its parent's, as that of `<b>` does.
    fn is_relative_weight(&self, own: Change, source: Option<Source>) -> bool {
        let (LonghandId::FontWeight, Some(document), Some(source)) = (own.0, self.document, source) else {
            return false;
        };
        let (styles, dom) = (&document.prepared.styles, &document.prepared.dom);
        let declared = styles.declaration(dom, source.node, source.pseudo, "font-weight");
        declared.is_some_and(|declared| declared.text.ends_with("bolder") || declared.text.ends_with("lighter"))
    }

    /// Returns whether the change is seen even if nothing moves.
    pub fn page_style(&mut self, property: LonghandId, styles: (usize, usize)) -> bool {
        let (old, new) = self.values((property, styles));
        let is_seen = properties::effect(property) == PropertyEffect::Paint && !self.gauge.same_value(old, new);
        // The canvas has the background of the root or the body, for which there is a finding already.
        let standing = if property.group() == "background" { Standing::Echo } else { Standing::Own };
        let finding = self.add(standing, is_seen, Cause::plain(format!("@page {} {new}", property.group())), NO_MARKS);
        self.detail(finding, "@page".into(), Agent::Unknown, (property, styles));
        is_seen
    }

    /// Returns whether the change is seen even if nothing moves.
    pub fn style(&mut self, change: StyleChange, marks: ChangeMarks) -> bool {
        let key = ((change.property, change.styles), change.run.is_some());
        let known = self.styles.explained.get(&key).copied().unwrap_or_else(|| self.explain(&change));
        self.styles.explained.insert(key, known);
        let Some(ExplainedChange { finding, is_seen }) = known else { return false };
        self.mark(finding, marks);
        is_seen
    }

    fn explain(&mut self, change: &StyleChange) -> Option<ExplainedChange> {
        let (block, style) = (&self.gauge.new.blocks[change.block], &self.gauge.new.styles[change.styles.1]);
        let (before, after) = self.values((change.property, change.styles));
        let is_seen = !self.gauge.same_value(before, after)
            && match properties::effect(change.property) {
                PropertyEffect::Ink if change.property == LonghandId::Visibility && change.run.is_none() => {
                    block.image.is_some() || properties::paints(style)
                }
                PropertyEffect::Ink => change.run.is_some(),
                PropertyEffect::Paint => true,
                PropertyEffect::Layout => {
                    change.loose || change.run.is_none() && properties::repaints(change.property, block, style)
                }
            };
        let (own, mut label, source) = self.trace(change);
        let nearest = if label.starts_with('@') { None } else { self.declared(source, &own.0.name()).zip(source) };
        let variable = nearest.as_ref().and_then(|(declared, source)| self.changed_variable(declared, *source));
        let follows_page = nearest.as_ref().is_some_and(|(declared, source)| self.follows_the_page(declared, *source));
        let declared = nearest.and_then(|(declared, source)| {
            if declared.node != source.node {
                label = self.changed_inline(declared.node, own)?;
            }
            Some(declared)
        });
        // Layout works out a drop cap's margins by itself.
        if !is_seen && (block.role == BlockRole::Repeated || declared.is_none() && label.ends_with("::first-letter")) {
            return None;
        }
        let standing = match block.role {
            BlockRole::Repeated => Standing::Echo,
            _ if variable.is_some() => Standing::Own,
            _ if follows_page || self.scales_with_the_root(own) || self.is_relative_weight(own, source) => {
                Standing::Echo
            }
            _ if !self.is_still_in_use(own) => Standing::Own,
            BlockRole::Margin => Standing::AfterReflow,
            _ => Standing::AfterInsertion,
        };
        let (key, agent) = match (variable, &declared) {
            (Some(cause), _) => (cause.what.clone(), Agent::Variable(cause)),
            (None, Some(declared)) => {
                let selector = declared.selector.as_ref().unwrap_or(&label);
                (
                    format!("{selector} {{}}"),
                    Agent::Rule { selector: excerpt(selector), place: place(&declared.location) },
                )
            }
            (None, None) => (self.lost_rule_of(&label, own), Agent::Unknown),
        };
        // What merely follows must not be told as a detail of a cause.
        let key = if standing == Standing::Echo { format!("echo of {key}") } else { key };
        let finding = self.add(standing, is_seen, Cause::plain(key), NO_MARKS);
        self.detail(finding, label, agent, own).declarations.extend(declared.map(|declared| excerpt(&declared.text)));
        Some(ExplainedChange { finding, is_seen })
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
        if !properties::reaches_text(property) {
            return found;
        }
        for outer in new.ancestors(block).skip(usize::from(run.is_none())) {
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
    pub(super) fn declared(&self, source: Option<Source>, property: &str) -> Option<Declared> {
        let (document, source) = self.document.zip(source)?;
        let document = document.prepared;
        document
            .styles
            .declaration(&document.dom, source.node, source.pseudo, property)
            .filter(|declared| !declared.is_default)
    }

    /// The label of an inline element that text inherits `change` from, unless it had the new value before. Only blocks
    /// are in a snapshot's tree, so tracing does not reach it.
    fn changed_inline(&self, node: NodeId, change: Change) -> Option<String> {
        let prepared = self.document?.prepared;
        let is_inline = matches!(prepared.styles.get(node)?.display(), Display::Inline | Display::Contents);
        let label = Source::of(node).class_selector(&prepared.dom);
        let after = self.values(change).1;
        let mut old_styles = self.gauge.old.styles.iter().take(MOST_SEARCHED);
        let had_it = old_styles.any(|style| style.label == label && value(style, change.0) == after);
        (is_inline && !had_it).then(|| self.with_id(&label, Some(Source::of(node))))
    }

    /// Whether a like element still has the old value, as when rows have only swapped their stripes.
    fn is_still_in_use(&self, change: Change) -> bool {
        let label = &self.gauge.old.styles[change.1.0].label;
        let old = self.values(change).0;
        self.gauge
            .new
            .styles
            .iter()
            .take(MOST_SEARCHED)
            .any(|style| style.label == *label && value(style, change.0) == old)
    }

    /// With no declaration to go by, elements that have lost the same value, and all of one element's losses, are one finding.
    fn lost_rule_of(&mut self, label: &str, change: Change) -> String {
        let (before, after) = self.values(change);
        let loss = format!(
            "{} {before} {}",
            change.0.name(),
            if before == properties::initial(change.0) { after } else { "" }
        );
        let keys = &mut self.styles.keys;
        let element = format!("element {label}");
        let key = keys.get(&element).or(keys.get(&loss)).unwrap_or(&loss).clone();
        keys.extend([(element, key.clone()), (loss, key.clone())]);
        key
    }

    fn detail(&mut self, finding: usize, label: String, agent: Agent, change: Change) -> &mut RuleChange {
        let (before, after) = self.values(change);
        let [before, after] = self.named_values(before, after);
        let rule = self.found[finding].rule.get_or_insert_with(|| RuleChange {
            agent,
            first: label.clone(),
            is_shared: false,
            details: Vec::new(),
            declarations: BTreeSet::new(),
        });
        rule.is_shared |= rule.first != label;
        if rule.details.iter().all(|(known, _)| *known != change.0) {
            rule.details.push((change.0, format!("{}, was {}", excerpt(&after), excerpt(&before))));
        }
        rule
    }
}

//! Matching the rules of `@scope` (CSS Cascade 6 §2.5).

use selectors::Element as _;
use selectors::matching::{MatchingContext, matches_selector, matches_selector_list};

use super::element::StyledElement;
use super::styles::Styles;
use crate::css::selector::Selectors;
use crate::css::sheet::ScopeRule;
use crate::dom::NodeId;

type ScopeMatching<'c> = MatchingContext<'c, Selectors>;

/// A scoped candidate that matches, and how many generations above the element its nearest scoping root is.
pub type Proximity = (u32, u32);

impl Styles {
    /// Takes the scoped candidates that do not match out of `ids[start..]`, and gives the proximities of the others.
    pub(super) fn match_scoped(
        &self,
        subject: StyledElement,
        ids: &mut Vec<u32>,
        start: usize,
        context: &mut ScopeMatching,
    ) -> Vec<Proximity> {
        let mut proximities = Vec::new();
        if !self.index.has_scopes {
            return proximities;
        }
        let mut path = Vec::new();
        let mut is_refused = |&mut id: &mut u32| {
            let candidate = &self.index.candidates[id as usize];
            if !candidate.is_scoped {
                return false;
            }
            if path.is_empty() {
                path.extend(std::iter::successors(Some(subject), StyledElement::parent_element));
            }
            let placed = &self.sheets[candidate.sheet];
            let groups = placed.sheet.enclosing(placed.sheet.style_rules[candidate.rule].group);
            let rules: Vec<_> = groups.filter_map(|group| group.scope.as_ref()).collect();
            let roots =
                rules.iter().rev().fold(None, |outer, rule| Some(roots(rule, outer, &path, placed.holder, context)));
            let nearest = roots.into_iter().flatten().find(|&root| {
                context.scope_element = Some(path[root].opaque());
                matches_selector(&candidate.selector, candidate.offset, None, subject, context)
            });
            proximities.extend(nearest.map(|distance| (id, distance as u32)));
            nearest.is_none()
        };
        ids.extract_if(start.., &mut is_refused).for_each(drop);
        context.scope_element = None;
        proximities
    }
}

/// The roots of the scopes of a rule that hold the first element of `path`, as indices into that, from the nearest.
/// `outer` are those of the `@scope` around the rule.
fn roots(
    rule: &ScopeRule,
    outer: Option<Vec<usize>>,
    path: &[StyledElement],
    holder: Option<NodeId>,
    context: &mut ScopeMatching,
) -> Vec<usize> {
    let outer: Vec<_> = outer.map_or(vec![None], |roots| roots.into_iter().map(Some).collect());
    let is_root = |&index: &usize| {
        let starts = outer.iter().filter(|outer| outer.is_none_or(|outer| index <= outer)).any(|outer| {
            context.scope_element = outer.map(|outer| path[outer].opaque());
            match &rule.roots {
                Some(roots) => matches_selector_list(roots, path[index], context),
                None => holder.map_or(index + 1 == path.len(), |holder| holder == path[index].node),
            }
        });
        context.scope_element = Some(path[index].opaque());
        let is_cut_off = |limits| path[..=index].iter().any(|&own| matches_selector_list(limits, own, context));
        starts && !rule.limits.as_ref().is_some_and(is_cut_off)
    };
    (0..path.len()).filter(is_root).collect()
}

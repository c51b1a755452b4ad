//! Whether a form control, as the document gives it, meets its constraints (HTML §4.10.21, §4.16.3).

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::element::StyledElement;
use crate::css::selector::MatchFindings;
use crate::dom::{Dom, NodeId};

impl StyledElement<'_> {
    /// None if it is neither `:valid` nor `:invalid`, or only its `pattern` could tell.
    pub(super) fn is_valid(&self, findings: &mut MatchFindings) -> Option<bool> {
        if matches!(self.element.name(), "form" | "fieldset") {
            let mut inside = self.descendants().skip(1).filter(StyledElement::is_validated);
            return Some(inside.all(|control| control.is_valid(findings) != Some(false)));
        }
        if !self.is_validated() {
            return None;
        }
        if self.is_missing(findings) || !self.has_its_type() || self.is_in_range() == Some(false) || !self.keeps_step()
        {
            return Some(false);
        }
        let takes_pattern = matches!(&*self.input_type(), "text" | "search" | "url" | "tel" | "email" | "password");
        if takes_pattern && self.has("pattern") && !self.value().is_empty() {
            findings.unchecked.insert(self.node.index());
            return None;
        }
        Some(true)
    }

    /// None if it has no range.
    pub(super) fn is_in_range(&self) -> Option<bool> {
        let kind = self.input_type();
        let compare = |bound: &str| match &*kind {
            "number" => self.value().parse::<f64>().ok()?.partial_cmp(&self.number(bound)?),
            // Dates and times are written so that they sort as text.
            _ => Some(self.value())
                .filter(|value| !value.is_empty())
                .zip(self.element.attr(bound))
                .map(|(a, b)| a.cmp(b)),
        };
        match &*kind {
            _ if !self.is_validated() => None,
            "range" => Some(true),
            "number" | "date" | "month" | "week" | "time" | "datetime-local" if self.has("min") || self.has("max") => {
                Some(compare("min") != Some(Ordering::Less) && compare("max") != Some(Ordering::Greater))
            }
            _ => None,
        }
    }

    fn has(&self, attribute: &str) -> bool {
        self.element.attr(attribute).is_some()
    }

    fn value(&self) -> &str {
        self.element.attr("value").unwrap_or_default()
    }

    fn number(&self, attribute: &str) -> Option<f64> {
        self.element.attr(attribute)?.trim().parse().ok()
    }

    fn descendants(&self) -> impl Iterator<Item = StyledElement<'_>> {
        self.dom.descendants(self.node).filter_map(|node| StyledElement::new(self.dom, node))
    }

    /// Empty for any element but `<input>`.
    fn input_type(&self) -> String {
        if self.element.is_html("input") {
            self.element.attr("type").unwrap_or("text").to_ascii_lowercase()
        } else {
            String::new()
        }
    }

    fn is_validated(&self) -> bool {
        let is_control = match self.element.name() {
            "input" => !matches!(&*self.input_type(), "hidden" | "reset" | "button") && !self.has("readonly"),
            "textarea" => !self.has("readonly"),
            "button" => self.element.attr("type").is_none_or(|kind| kind.eq_ignore_ascii_case("submit")),
            name => name == "select",
        };
        is_control && !is_disabled(self.dom, self.node)
    }

    fn is_missing(&self, findings: &mut MatchFindings) -> bool {
        match (self.element.name(), &*self.input_type()) {
            (_, "radio") => findings
                .unanswered_radios
                .get_or_insert_with(|| unanswered_radios(self.dom))
                .contains(&self.node.index()),
            _ if !self.has("required") => false,
            (_, "checkbox") => !self.has("checked"),
            (_, "file") => true,
            ("button", _) | (_, "range" | "color" | "submit" | "image") => false,
            ("textarea", _) => self.dom.text_content(self.node).is_empty(),
            ("select", _) => {
                let options: Vec<_> = self.descendants().filter(|own| own.element.is_html("option")).collect();
                let first =
                    if self.has("multiple") { None } else { options.iter().position(|own| !own.has("disabled")) };
                let chosen = options.iter().rposition(|own| own.has("selected")).or(first);
                let is_blank = |own: &StyledElement| {
                    own.element
                        .attr("value")
                        .map_or_else(|| own.dom.text_content(own.node).trim().is_empty(), str::is_empty)
                };
                chosen.is_none_or(|chosen| chosen == 0 && !self.has("multiple") && is_blank(&options[0]))
            }
            _ => self.value().is_empty(),
        }
    }

    fn has_its_type(&self) -> bool {
        let value = self.value().trim();
        match &*self.input_type() {
            _ if value.is_empty() => true,
            "url" => url::Url::parse(value).is_ok(),
            "email" if self.has("multiple") => value.split(',').all(|address| is_email(address.trim())),
            "email" => is_email(value),
            _ => true,
        }
    }

    /// Without `min`, steps count from the value itself.
    fn keeps_step(&self) -> bool {
        let (Some(value), Some(min)) = (self.number("value"), self.number("min")) else { return true };
        let steps = (value - min) / self.number("step").filter(|&step| step > 0.0).unwrap_or(1.0);
        let takes_any = self.element.attr("step").is_some_and(|step| step.eq_ignore_ascii_case("any"));
        self.input_type() != "number" || takes_any || (steps - steps.round()).abs() < 1e-7
    }
}

/// The indices of the radio buttons whose group is required and has none checked (HTML §4.10.5.1.16).
fn unanswered_radios(dom: &Dom) -> FxHashSet<usize> {
    let mut groups: FxHashMap<_, Vec<StyledElement>> = FxHashMap::default();
    let elements = dom.elements().map(|(node, element)| StyledElement { dom, node, element });
    for radio in elements.filter(|own| own.input_type() == "radio") {
        let group = match radio.element.attr("name") {
            None | Some("") => (Some(radio.node), ""),
            Some(name) => (dom.ancestors(radio.node).find(|&node| dom.is_html(node, "form")), name),
        };
        groups.entry(group).or_default().push(radio);
    }
    groups
        .retain(|_, group| group.iter().any(|own| own.has("required")) && !group.iter().any(|own| own.has("checked")));
    groups.values().flatten().map(|radio| radio.node.index()).collect()
}

/// By its own attribute, its `<optgroup>`'s, or that of a `<fieldset>` outside whose first legend it is (HTML §4.15).
pub fn is_disabled(dom: &Dom, node: NodeId) -> bool {
    let is_disabled_one = |node, name| dom.is_html(node, name) && dom.attr(node, "disabled").is_some();
    if dom.attr(node, "disabled").is_some() {
        return true;
    }
    if dom.is_html(node, "option") || dom.is_html(node, "optgroup") {
        return dom.parent(node).is_some_and(|parent| is_disabled_one(parent, "optgroup"));
    }
    let is_legend = |&node: &NodeId| dom.is_html(node, "legend");
    dom.ancestors(node).zip(dom.ancestors(node).skip(1)).any(|(child, parent)| {
        let is_first_legend = || is_legend(&child) && dom.children(parent).find(is_legend) == Some(child);
        is_disabled_one(parent, "fieldset") && !is_first_legend()
    })
}

/// HTML §4.10.5.1.5.
fn is_email(address: &str) -> bool {
    let Some((user, domain)) = address.split_once('@') else { return false };
    let is_label = |label: &str| {
        (1..64).contains(&label.len())
            && label.trim_matches('-') == label
            && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
    };
    !user.is_empty()
        && user.chars().all(|c| c.is_ascii_alphanumeric() || ".!#$%&'*+/=?^_`{|}~-".contains(c))
        && domain.split('.').all(is_label)
}

//! What the attributes of a form control mean for its field (ISO 32000-1 §12.7.4).

use lopdf::{Dictionary, Object, dictionary};
use rustc_hash::FxHashMap;

use super::objects::{SetAll, numbers, text_string};
use crate::boxes::{Control, option_label, selected_options};
use crate::dom::{Dom, NodeId};
use crate::style::is_disabled;

const READ_ONLY: i64 = 1;
const REQUIRED: i64 = 1 << 1;
const NO_EXPORT: i64 = 1 << 2;
const MULTILINE: i64 = 1 << 12;
const PASSWORD: i64 = 1 << 13;
const NO_TOGGLE_TO_OFF: i64 = 1 << 14;
const RADIO: i64 = 1 << 15;
const COMBO: i64 = 1 << 17;
const MULTI_SELECT: i64 = 1 << 21;

pub fn stated<'a>(dom: &'a Dom, node: NodeId, name: &str) -> Option<&'a str> {
    dom.attr(node, name).filter(|value| !value.trim().is_empty())
}

pub fn is_signature(dom: &Dom, node: NodeId) -> bool {
    dom.attr(node, "type").is_some_and(|kind| kind.eq_ignore_ascii_case("signature"))
}

/// Sorts controls as the tab key visits them: those with a positive `tabindex` first (HTML §6.6.3).
pub fn tab_rank(dom: &Dom, node: NodeId) -> (u32, NodeId) {
    (tab_index(dom, node).unwrap_or(u32::MAX), node)
}

/// None unless it is positive, and so changes the order.
pub fn tab_index(dom: &Dom, node: NodeId) -> Option<u32> {
    dom.attr(node, "tabindex")?.trim().parse().ok().filter(|&index| index > 0)
}

/// The type, flags, options and value of a field. Several `nodes` are the buttons of a group, whose value is not set here.
pub fn entries(dom: &Dom, control: Control, nodes: &[NodeId]) -> Dictionary {
    let node = nodes[0];
    let has = |node: NodeId, name: &str| dom.attr(node, name).is_some();

    let flag = |is_set: bool, flag: i64| if is_set { flag } else { 0 };
    let common = flag(nodes.iter().all(|&node| is_disabled(dom, node)), READ_ONLY | NO_EXPORT)
        | flag(nodes.iter().all(|&node| has(node, "readonly")), READ_ONLY)
        | flag(nodes.iter().any(|&node| has(node, "required")), REQUIRED);
    let mut field = Dictionary::new();
    let (kind, flags, value) = match control {
        Control::Checkbox => ("Btn", 0, None),
        Control::Radio => ("Btn", RADIO | NO_TOGGLE_TO_OFF, None),
        Control::DropDown => ("Ch", COMBO, options(dom, node, &mut field)),
        Control::ListBox => ("Ch", flag(has(node, "multiple"), MULTI_SELECT), options(dom, node, &mut field)),
        Control::TextArea => ("Tx", MULTILINE, Some(text_string(&dom.text_content(node)))),
        // A file must not store what is typed into such a field.
        Control::Password => ("Tx", PASSWORD, None),
        _ if is_signature(dom, node) => ("Sig", 0, None),
        _ => ("Tx", 0, Some(text_string(&dom.attr(node, "value").unwrap_or_default().replace(['\n', '\r'], "")))),
    };
    field.set_all(dictionary! { "FT" => kind, "Ff" => common | flags });
    if let Some(value) = value {
        field.set_all(dictionary! { "V" => value.clone(), "DV" => value });
    }
    if let Some(most) = dom
        .attr(node, "maxlength")
        .and_then(|most| most.trim().parse::<i32>().ok())
        .filter(|&most| most >= 0 && kind == "Tx")
    {
        field.set("MaxLen", most);
    }
    field
}

/// Sets the options of a list, and gives its value.
fn options(dom: &Dom, select: NodeId, field: &mut Dictionary) -> Option<Object> {
    let mut all = Vec::new();
    let mut values = Vec::new();
    let mut indices = Vec::new();
    for (index, (option, is_selected)) in (0u32..).zip(selected_options(dom, select)) {
        let value = dom.attr(option, "value").map_or_else(|| words(&dom.text_content(option)), str::to_owned);
        let [value, label] = [value, option_label(dom, option)].map(|text| text_string(&text));
        if is_selected {
            values.push(value.clone());
            indices.push(index);
        }
        all.push(if value == label { value } else { vec![value, label].into() });
    }
    field.set("Opt", all);
    if values.len() > 1 {
        field.set("I", numbers(indices));
        return Some(values.into());
    }
    values.pop()
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What a screen reader calls the controls of a document.
pub struct ControlLabels(FxHashMap<NodeId, NodeId>);

impl ControlLabels {
    pub fn new(dom: &Dom) -> ControlLabels {
        let mut labels = FxHashMap::default();
        for (label, element) in dom.elements().filter(|(_, element)| element.is_html("label")) {
            let is_control = |&node: &NodeId| dom.element(node).and_then(Control::of).is_some();
            let control =
                element.attr("for").map_or_else(|| dom.descendants(label).find(is_control), |id| dom.by_id(id));
            if let Some(control) = control {
                labels.entry(control).or_insert(label);
            }
        }
        ControlLabels(labels)
    }

    pub fn of(&self, dom: &Dom, node: NodeId) -> Option<String> {
        let attribute = |name| dom.attr(node, name).unwrap_or_default();
        let named = attribute("aria-labelledby").split_whitespace().filter_map(|id| dom.by_id(id));
        let candidates = [
            named.map(|label| label_text(dom, label) + " ").collect(),
            attribute("aria-label").to_owned(),
            self.0.get(&node).map(|&label| label_text(dom, label)).unwrap_or_default(),
            attribute("title").to_owned(),
            attribute("placeholder").to_owned(),
        ];
        candidates.iter().map(|text| words(text)).find(|text| !text.is_empty())
    }
}

/// That of the group that a radio button is in.
pub fn legend(dom: &Dom, node: NodeId) -> Option<String> {
    let group = dom.ancestors(node).find(|&outer| dom.is_html(outer, "fieldset"))?;
    let legend = dom.children(group).find(|&child| dom.is_html(child, "legend"))?;
    Some(words(&label_text(dom, legend))).filter(|text| !text.is_empty())
}

/// Without the text of the controls in it.
fn label_text(dom: &Dom, node: NodeId) -> String {
    match (dom.text(node), dom.element(node).and_then(Control::of)) {
        (Some(text), _) => text.into(),
        (None, Some(_)) => " ".into(),
        (None, None) => dom.children(node).map(|child| label_text(dom, child)).collect(),
    }
}

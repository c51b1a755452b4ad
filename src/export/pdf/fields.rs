//! The interactive form: its fields, and their widgets on the pages (ISO 32000-1 §12.7).

use std::collections::BTreeMap;

use lopdf::{Dictionary, Object, ObjectId, dictionary};
use rustc_hash::FxHashMap;

use super::content::ContentStream;
use super::controls::{self, ControlLabels, stated};
use super::navigation::{rectangle, to_paper};
use super::objects::{PendingObjects, SetAll, numbers, references, text_string};
use super::{Assets, Standard};
use crate::boxes::Control;
use crate::display::{DisplayItem, Field, FieldLook, Sheet, Transform, transformed};
use crate::dom::{Dom, NodeId};
use crate::export::syntax::Milli;
use crate::style::{Color, Direction, Inks, TextAlign};

/// A name in a PDF has at most 127 bytes, and a number may be added to this one.
const LONGEST_STATE: usize = 100;

/// Controls with the same key are one field.
#[derive(PartialEq, Eq, Hash)]
enum FieldKey {
    Control(NodeId),
    /// The radio buttons of one name in one `<form>`.
    Group(Option<NodeId>, String),
}

/// A field of the current document, to which later pages may add widgets.
struct OpenField {
    control: Control,
    label: Option<String>,
    nodes: Vec<NodeId>,
    widgets: Vec<(ObjectId, Dictionary)>,
    /// The name of each button's state, and the one that is on.
    states: Vec<String>,
    value: Option<String>,
}

/// A field that only gives its kids the start of their names, as `user` does for `user.email`.
struct Branch {
    id: ObjectId,
    kids: Vec<ObjectId>,
}

#[derive(Default)]
pub struct Fields {
    open: Vec<OpenField>,
    keys: FxHashMap<FieldKey, usize>,
    labels: Option<ControlLabels>,
    roots: Vec<ObjectId>,
    branches: BTreeMap<String, Branch>,
    /// The full names that fields have, and how many have asked for each.
    names: FxHashMap<String, usize>,
    fonts: Dictionary,
    /// The first field's default appearance.
    typing: Option<Object>,
}

impl Fields {
    /// Gives the widgets of a page, in the order of the tab key.
    pub fn add_page(&mut self, sheet: &Sheet, page: ObjectId, dom: &Dom, assets: &mut Assets) -> Vec<ObjectId> {
        let mut fields: Vec<_> = sheet.fields.iter().collect();
        fields.sort_by_key(|field| controls::tab_rank(dom, field.node));
        fields.into_iter().filter_map(|field| self.add_widget(field, sheet, page, dom, assets)).collect()
    }

    fn add_widget(
        &mut self,
        field: &Field,
        sheet: &Sheet,
        page: ObjectId,
        dom: &Dom,
        assets: &mut Assets,
    ) -> Option<ObjectId> {
        const PRINT: i64 = 4;
        let node = field.node;
        let control = Control::of(dom.element(field.node)?)?;
        let label = self.labels.get_or_insert_with(|| ControlLabels::new(dom)).of(dom, node);
        let name = stated(dom, node, "name");
        if label.is_none() && name.or(stated(dom, node, "id")).is_none() && assets.standards.contains(&Standard::Ua1) {
            assets.refuse(Some(node), Standard::Ua1, "needs a name for this field; add a <label>");
        }
        let rect = rectangle(sheet, transformed(field.rect, field.transform));
        let mut widget = dictionary! { "Type" => "Annot", "Subtype" => "Widget", "Rect" => numbers(rect), "F" => PRINT, "P" => page };
        if !control.is_toggle() && !controls::is_signature(dom, node) {
            widget.set_all(self.typing(field, assets));
        }
        let key = match (control, name) {
            (Control::Radio, Some(name)) => {
                FieldKey::Group(dom.ancestors(node).find(|&outer| dom.is_html(outer, "form")), name.into())
            }
            _ => FieldKey::Control(node),
        };
        let index = *self.keys.entry(key).or_insert(self.open.len());
        if index == self.open.len() {
            let label = if control == Control::Radio { controls::legend(dom, node) } else { label.clone() };
            self.open.push(OpenField {
                control,
                label,
                nodes: Vec::new(),
                widgets: Vec::new(),
                states: Vec::new(),
                value: None,
            });
        }
        let open = &mut self.open[index];
        let to_paper = to_paper(sheet).pre_concat(field.transform);
        let mut draw = |items: &[DisplayItem]| appearance(items, to_paper, rect, assets);
        let normal: Object = match &field.look {
            FieldLook::Value(items) => draw(items).into(),
            FieldLook::Toggle { on, off } => {
                dictionary! { open.add_state(dom, node) => draw(on), "Off" => draw(off) }.into()
            }
        };
        widget.set("AP", dictionary! { "N" => normal });
        let id = assets.objects.reserve();
        if let Some(structure) = &mut assets.structure {
            structure.add_widget(dom, node, id, label.as_deref());
        }
        open.nodes.push(node);
        open.widgets.push((id, widget));
        Some(id)
    }

    /// How a viewer sets what is typed (§12.7.3.3).
    fn typing(&mut self, Field { node, style, transform, .. }: &Field, assets: &mut Assets) -> Dictionary {
        let font = style.font().primary();
        assets.check_licence(font, Some(*node));
        let id = assets.fonts.whole(font.face(), &mut assets.objects);
        self.fonts.set(format!("F{}", id.0), id);
        let size = Milli::from(font.size().to_pt() * f64::from(transform.kx.hypot(transform.sy)));
        let color @ Color { r, g, b, .. } = style.color();
        let spell = |shares: &[f64]| shares.iter().map(|&share| format!("{} ", Milli::from(share))).collect::<String>();
        let color = match Inks::of(color) {
            _ if color.is_plain_gray() => spell(&[f64::from(r) / 255.0]) + "g",
            inks if color.inks.is_some() && inks.spots.is_empty() => {
                spell(&inks.process.map(|tint| tint.share())) + "k"
            }
            _ => spell(&[r, g, b].map(|channel| f64::from(channel) / 255.0)) + "rg",
        };
        let is_rtl = style.direction() == Direction::Rtl;
        let alignment = match style.text_align() {
            TextAlign::Center | TextAlign::LegacyCenter => 1,
            TextAlign::Right | TextAlign::LegacyRight => 2,
            TextAlign::Start | TextAlign::Justify if is_rtl => 2,
            TextAlign::End if !is_rtl => 2,
            _ => 0,
        };
        let typing = Object::string_literal(format!("/F{} {size} Tf {color}", id.0));
        self.typing.get_or_insert_with(|| typing.clone());
        dictionary! { "DA" => typing, "Q" => alignment }
    }

    pub fn end_document(&mut self, dom: &Dom, objects: &mut PendingObjects) {
        self.keys.clear();
        self.labels = None;
        for mut open in std::mem::take(&mut self.open) {
            let asked = ["name", "id"].into_iter().find_map(|name| stated(dom, open.nodes[0], name));
            let name = self.free_name(asked.unwrap_or("field"));
            let mut field = controls::entries(dom, open.control, &open.nodes);
            field.set("TU", text_string(open.label.as_deref().unwrap_or(&name)));
            if open.control.is_toggle() {
                let value = open.value.as_deref().unwrap_or("Off");
                field.set_all(dictionary! { "V" => value, "DV" => value });
                for ((_, widget), state) in open.widgets.iter_mut().zip(&open.states) {
                    widget.set("AS", if state == value { value } else { "Off" });
                }
            }
            // A field with one widget is one dictionary with it.
            let id = if open.widgets.len() == 1 && open.control != Control::Radio {
                let (id, widget) = open.widgets.remove(0);
                field.set_all(widget);
                id
            } else {
                field.set("Kids", references(open.widgets.iter().map(|widget| widget.0)));
                if let Ok(typing) = open.widgets[0].1.get(b"DA") {
                    field.set("DA", typing.clone());
                }
                objects.reserve()
            };
            for (kid, mut widget) in open.widgets {
                widget.set("Parent", id);
                objects.set(kid, widget);
            }
            field.set_all(self.place(&name, id, objects));
            objects.set(id, field);
        }
    }

    /// Fields of one name would share their value, so later ones are numbered.
    fn free_name(&mut self, asked: &str) -> String {
        let is_path = asked.split('.').all(|part| !part.is_empty())
            && asked.match_indices('.').all(|(end, _)| !self.names.contains_key(&asked[..end]));
        let asked = if is_path { asked.to_owned() } else { asked.replace('.', "_") };
        let mut name = asked.clone();
        let mut count = self.names.get(&asked).copied().unwrap_or(1);
        while self.names.contains_key(&name) || self.branches.contains_key(&name) {
            count += 1;
            name = format!("{asked}-{count}");
        }
        self.names.entry(asked).and_modify(|known| *known = count);
        self.names.insert(name.clone(), 1);
        name
    }

    /// Puts a field in the tree, and gives the entries that say where (§12.7.3.2).
    fn place(&mut self, name: &str, id: ObjectId, objects: &mut PendingObjects) -> Dictionary {
        let mut parent: Option<&str> = None;
        for (end, _) in name.match_indices('.') {
            if !self.branches.contains_key(&name[..end]) {
                let id = objects.reserve();
                self.branches.insert(name[..end].into(), Branch { id, kids: Vec::new() });
                self.kids_of(parent).push(id);
            }
            parent = Some(&name[..end]);
        }
        self.kids_of(parent).push(id);
        self.naming(name)
    }

    fn kids_of(&mut self, parent: Option<&str>) -> &mut Vec<ObjectId> {
        parent.and_then(|name| self.branches.get_mut(name)).map_or(&mut self.roots, |branch| &mut branch.kids)
    }

    fn naming(&self, name: &str) -> Dictionary {
        match name.rsplit_once('.') {
            Some((parent, own)) => dictionary! { "T" => text_string(own), "Parent" => self.branches[parent].id },
            None => dictionary! { "T" => text_string(name) },
        }
    }

    pub fn finish(self, catalog: ObjectId, objects: &mut PendingObjects) {
        if self.roots.is_empty() {
            return;
        }
        for (name, branch) in &self.branches {
            let mut entries = self.naming(name);
            entries.set("Kids", references(branch.kids.iter().copied()));
            objects.set(branch.id, entries);
        }
        let mut form = dictionary! { "Fields" => references(self.roots), "DR" => dictionary! { "Font" => self.fonts } };
        if let Some(typing) = self.typing {
            form.set("DA", typing);
        }
        let form = objects.add(form);
        objects.set_key(catalog, "AcroForm", form);
    }
}

impl OpenField {
    /// Gives the name of the state in which a button is on: its value, unless that is taken.
    fn add_state(&mut self, dom: &Dom, node: NodeId) -> String {
        let value = stated(dom, node, "value").unwrap_or("Yes");
        let mut state = value[..value.floor_char_boundary(LONGEST_STATE)].to_owned();
        while state == "Off" || self.states.contains(&state) {
            state = format!("{state}-{}", self.states.len() + 1);
        }
        if dom.attr(node, "checked").is_some() {
            self.value = Some(state.clone());
        }
        self.states.push(state.clone());
        state
    }
}

/// A form that shows `items` in a widget's rectangle.
fn appearance(
    items: &[DisplayItem],
    to_paper: Transform,
    [left, bottom, right, top]: [f64; 4],
    assets: &mut Assets,
) -> ObjectId {
    let bounds = [0.0, 0.0, (right - left) as f32, (top - bottom) as f32];
    let mut content = ContentStream::new(assets, bounds, false);
    content.transform(to_paper.post_translate(-left as f32, -bottom as f32));
    content.items(items);
    let ContentStream { out, resources, .. } = content;
    let form = dictionary! { "Type" => "XObject", "Subtype" => "Form", "BBox" => numbers(bounds), "Resources" => resources.dictionary() };
    // Viewers replace what stands between these operators when the value changes.
    assets.objects.add_content(form, &[b"/Tx BMC q\n", &out[..], b"Q EMC"].concat())
}

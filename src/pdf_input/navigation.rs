//! Where a file's links and outline lead (ISO 32000-1 §12.3).

use lopdf::{Dictionary, Object, ObjectId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Pdf;
use super::objects::{DEEPEST, into_dictionary};

#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// A page from 0, and what follows it in a destination, as in `/XYZ 0 700 null`.
    Page(usize, Vec<Object>),
    Url(Vec<u8>),
    /// Such as `NextPage`.
    Named(String),
}

pub struct OutlineEntry {
    /// From 1.
    pub level: u32,
    pub label: String,
    pub is_open: bool,
    pub goal: Option<Goal>,
}

pub struct Destinations<'a> {
    pdf: &'a Pdf,
    pages: FxHashMap<ObjectId, usize>,
    named: FxHashMap<Vec<u8>, Object>,
}

impl<'a> Destinations<'a> {
    pub fn new(pdf: &'a Pdf) -> Destinations<'a> {
        let pages = (0..pdf.page_count()).filter_map(|page| Some((pdf.page_object(page).ok()?.id?, page))).collect();
        let catalog = pdf.catalog();
        let mut named: FxHashMap<_, _> = pdf.dictionary(&catalog, "Dests").into_iter().collect();
        let mut nodes = vec![pdf.dictionary(&pdf.dictionary(&catalog, "Names"), "Dests")];
        let mut seen = FxHashSet::default();
        while let Some(node) = nodes.pop() {
            for [name, destination] in pdf.array(&node, "Names").as_chunks().0 {
                named.extend(pdf.resolve(name).as_str().map(|name| (name.to_vec(), destination.clone())));
            }
            let kids =
                pdf.array(&node, "Kids").into_iter().filter(|kid| kid.as_reference().is_ok_and(|id| seen.insert(id)));
            nodes.extend(kids.map(|kid| into_dictionary(pdf.resolve(&kid))));
        }
        Destinations { pdf, pages, named }
    }

    /// Of a link or an outline entry. Scripts, and actions that open or send anything but a web address, lead nowhere.
    pub fn goal(&self, entries: &Dictionary) -> Option<Goal> {
        let pdf = self.pdf;
        let action = self.pdf.dictionary(entries, "A");
        match &*pdf.name(&action, "S") {
            "GoTo" => self.destination(pdf.get(&action, "D")),
            "URI" => url(pdf, entries).map(Goal::Url),
            "Named" => {
                Some(pdf.name(&action, "N")).filter(|name| matches!(&**name, "NextPage" | "PrevPage")).map(Goal::Named)
            }
            _ => self.destination(pdf.get(entries, "Dest")),
        }
    }

    fn destination(&self, mut stated: Object) -> Option<Goal> {
        if let Object::Name(name) | Object::String(name, _) = &stated {
            stated = self.pdf.resolve(self.named.get(name)?);
        }
        if let Object::Dictionary(entries) = &stated {
            stated = self.pdf.get(entries, "D");
        }
        let (page, view) = stated.as_array().ok()?.split_first()?;
        let page = match page {
            Object::Reference(id) => *self.pages.get(id)?,
            number => usize::try_from(number.as_i64().ok()?).ok().filter(|&page| page < self.pdf.page_count())?,
        };
        let plain = |term: &Object| {
            Some(self.pdf.resolve(term)).filter(|term| term.as_name().is_ok() || term.as_float().is_ok())
        };
        Some(Goal::Page(page, view.iter().map(|term| plain(term).unwrap_or(Object::Null)).collect()))
    }

    /// In the order of reading.
    pub fn outline(&self) -> Vec<OutlineEntry> {
        let pdf = self.pdf;
        let mut entries = Vec::new();
        let mut seen = FxHashSet::default();
        let link = |entries: &Dictionary, key: &[u8]| entries.get(key).and_then(Object::as_reference).ok();
        let mut waiting = Vec::from_iter(link(&pdf.dictionary(&pdf.catalog(), "Outlines"), b"First").map(|id| (id, 1)));
        while let Some((id, level)) = waiting.pop() {
            if !seen.insert(id) || level as usize > DEEPEST {
                continue;
            }
            let item = into_dictionary(pdf.object(id));
            waiting.extend(link(&item, b"Next").map(|next| (next, level)));
            waiting.extend(link(&item, b"First").map(|first| (first, level + 1)));
            let label = lopdf::decode_text_string(&pdf.get(&item, "Title")).unwrap_or_default();
            let is_open = pdf.get(&item, "Count").as_i64().is_ok_and(|count| count > 0);
            entries.push(OutlineEntry { level, label, is_open, goal: self.goal(&item) });
        }
        entries
    }
}

/// The address that a link opens, unless it is a script or a file of the reader's machine.
pub fn url(pdf: &Pdf, link: &Dictionary) -> Option<Vec<u8>> {
    let address = pdf.get(&pdf.dictionary(link, "A"), "URI").as_str().ok()?.to_vec();
    let bare: Vec<u8> = address.iter().filter(|&&byte| byte > b' ').map(u8::to_ascii_lowercase).collect();
    let is_barred =
        ["javascript:", "vbscript:", "file:", "data:"].iter().any(|scheme| bare.starts_with(scheme.as_bytes()));
    (!is_barred).then_some(address)
}

//! Pages of other PDFs, copied with their own fonts, images and colours: as forms to draw, or as pages of their own.

use std::sync::Arc;

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};
use rustc_hash::FxHashMap;

use super::navigation::OutlineItem;
use super::objects::{Effort, PendingObjects, SetAll, compressed, each_reference, numbers, references};
use super::standards::{import_fault, refusal};
use crate::diagnostic::{Error, Location, Result};
use crate::digest::Digest;
use crate::display::Transform;
use crate::export::Settings;
use crate::export::syntax::matrix;
use crate::limits::Limits;
use crate::pdf_input::{Destinations, Goal, Pdf, PdfError, PdfPage, into_dictionary};

/// The annotations that only mark a page up. Others may play, open or run something.
const MARKUP: [&str; 14] = [
    "Text",
    "FreeText",
    "Line",
    "Square",
    "Circle",
    "Polygon",
    "PolyLine",
    "Highlight",
    "Underline",
    "Squiggly",
    "StrikeOut",
    "Stamp",
    "Caret",
    "Ink",
];
/// The entries of an annotation that say how it looks.
const LOOK: [&str; 25] = [
    "Subtype",
    "Rect",
    "Contents",
    "F",
    "AP",
    "AS",
    "Border",
    "BS",
    "BE",
    "C",
    "IC",
    "CA",
    "OC",
    "H",
    "QuadPoints",
    "InkList",
    "Vertices",
    "L",
    "LE",
    "RD",
    "DA",
    "Q",
    "Name",
    "T",
    "M",
];
/// A form inherits the graphics state, and a page starts from this one (ISO 32000-1 §8.4.1).
const INITIAL_STATE: &str = "0 g 0 G 1 w 0 J 0 j 10 M[]0 d 0 Tc 0 Tw 0 Ts 0 Tr";

/// A PDF of any program, whose pages are to be added to another.
#[derive(Clone, Debug)]
pub struct PdfFile {
    name: String,
    pdf: Arc<Pdf>,
    has_fields: bool,
    has_files: bool,
}

impl PdfFile {
    /// Fails if it is damaged, or locked with a password. Messages call it `name`.
    pub fn new(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Result<PdfFile, Error> {
        let name = name.into();
        let bytes = bytes.into();
        let read = || -> Result<PdfFile, PdfError> {
            let pdf = Pdf::open(bytes)?;
            let mut kinds = Vec::new();
            for page in 0..pdf.page_count() {
                let page = pdf.page_object(page)?.entries;
                pdf.check_contents(&page)?;
                kinds.extend(pdf.annotations(&page).iter().map(|annotation| pdf.name(annotation, "Subtype")));
            }
            let has = |kind: &str| kinds.iter().any(|own| own == kind);
            let has_files = has("FileAttachment") || pdf.dictionary(&pdf.catalog(), "Names").has(b"EmbeddedFiles");
            Ok(PdfFile { name: name.clone(), has_fields: has("Widget"), has_files, pdf: Arc::new(pdf) })
        };
        let unreadable = |cause| Error::new("read", Location::of_file(&name), format!("cannot add its pages: {cause}"));
        crate::stack::safely(&Limits::default(), &name, || read().map_err(unreadable))
    }

    /// At least one.
    pub fn page_count(&self) -> usize {
        self.pdf.page_count()
    }

    pub(super) fn digest(&self) -> Digest {
        self.pdf.digest()
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Whether the standards of the settings allow its pages.
    pub(crate) fn check(&self, settings: &Settings) -> Result<()> {
        let fault = import_fault(&settings.standards, settings.output_intent.as_ref(), &self.pdf, "this file");
        fault.map_or(Ok(()), |(standard, cause)| Err(refusal(Location::of_file(&self.name), standard, cause)))
    }

    /// What is lost of it.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let fields =
            format!("the fields of {} keep their look, but cannot be filled in, and no signature holds", self.name);
        let files = format!("the files that are attached to {} are left out", self.name);
        [(self.has_fields, fields), (self.has_files, files)]
            .into_iter()
            .filter_map(|(is_so, message)| is_so.then_some(message))
            .collect()
    }
}

/// What has been copied into one file. Nothing is copied twice.
#[derive(Default)]
pub struct Imports {
    numbers: FxHashMap<Digest, FxHashMap<ObjectId, ObjectId>>,
    forms: FxHashMap<(Digest, usize), ObjectId>,
    /// Their optional content groups, and whether each is shown.
    pub layers: Vec<(Object, bool)>,
}

/// The pages of a file as they are added.
pub struct ImportedPages<'a> {
    pdf: &'a Pdf,
    destinations: Destinations<'a>,
    pub ids: Vec<ObjectId>,
}

struct ObjectCopier<'a> {
    pdf: &'a Pdf,
    numbers: &'a mut FxHashMap<ObjectId, ObjectId>,
    objects: &'a mut PendingObjects,
}

impl Imports {
    fn copier<'a>(&'a mut self, pdf: &'a Pdf, objects: &'a mut PendingObjects) -> ObjectCopier<'a> {
        let is_new = !self.numbers.contains_key(&pdf.digest());
        let mut copier = ObjectCopier { pdf, numbers: self.numbers.entry(pdf.digest()).or_default(), objects };
        if is_new {
            let properties = pdf.dictionary(&pdf.catalog(), "OCProperties");
            let shown = pdf.dictionary(&properties, "D");
            let on = pdf.array(&shown, "ON");
            let off = pdf.array(&shown, "OFF");
            let is_base_on = pdf.name(&shown, "BaseState") != "OFF";
            for group in pdf.array(&properties, "OCGs") {
                let is_on = !off.contains(&group) && (is_base_on || on.contains(&group));
                self.layers.push((copier.copy(group), is_on));
            }
        }
        copier
    }

    /// A form that shows the page with its annotations, in px from its top left corner.
    pub fn form(&mut self, page: &PdfPage, objects: &mut PendingObjects) -> Option<ObjectId> {
        let key = (page.pdf.digest(), page.index);
        if let Some(&known) = self.forms.get(&key) {
            return Some(known);
        }
        let id = self.copier(&page.pdf, objects).form(page)?;
        self.forms.insert(key, id);
        Some(id)
    }
}

impl ObjectCopier<'_> {
    /// With all that it refers to.
    fn copy(&mut self, mut object: Object) -> Object {
        let mut waiting = Vec::new();
        self.renumber(&mut object, &mut waiting);
        while let Some((old, new)) = waiting.pop() {
            let mut object = harmless(self.pdf.object(old));
            self.renumber(&mut object, &mut waiting);
            self.objects.set(new, object);
        }
        object
    }

    fn renumber(&mut self, object: &mut Object, waiting: &mut Vec<(ObjectId, ObjectId)>) {
        each_reference(object, &mut |id| {
            *id = *self.numbers.entry(*id).or_insert_with(|| {
                let new = self.objects.reserve();
                waiting.push((*id, new));
                new
            });
        });
    }

    fn entries(&mut self, from: &Dictionary, keys: &[&str]) -> Dictionary {
        keys.iter().filter_map(|&key| Some((key, self.copy(from.get(key.as_bytes()).ok()?.clone())))).collect()
    }

    fn form(&mut self, &PdfPage { index, frame, .. }: &PdfPage) -> Option<ObjectId> {
        let pdf = self.pdf;
        let page = self.pdf.page_object(index).ok()?.entries;
        let area = tiny_skia::Rect::from_xywh(0.0, 0.0, frame.size.width.to_f32(), frame.size.height.to_f32())?;
        let edges = |area: tiny_skia::Rect| numbers([area.left(), area.top(), area.right(), area.bottom()]);
        let mut header = dictionary! { "Subtype" => "Form", "BBox" => edges(area.transform(frame.to_px.invert()?)?), "Resources" => dictionary! {} };
        header.set_all(self.entries(&page, &["Resources", "Group"]));
        let content = match &pdf.contents(&page)[..] {
            [only] if let Object::Stream(stream) = pdf.resolve(only) => {
                header.set_all(self.entries(&stream.dict, &["Filter", "DecodeParms"]));
                Stream::new(header, stream.content)
            }
            parts => compressed(
                header,
                &parts.iter().filter_map(|part| pdf.data(part)).collect::<Vec<_>>().join(&b'\n'),
                Effort::Usual,
            ),
        };
        let mut forms = dictionary! { "P" => self.objects.add(content) };
        let mut operators = format!("{INITIAL_STATE} {} cm/P Do\n", matrix(frame.to_px));
        for annotation in pdf.annotations(&page) {
            let Some(appearance) = pdf.appearance(&annotation) else { continue };
            let Some(fitted) = fitting(pdf, &annotation, &appearance) else { continue };
            let name = format!("A{}", forms.len());
            operators += &format!("q {} cm/{name} Do Q\n", matrix(fitted));
            forms.set(name, self.copy(appearance));
        }
        let header = dictionary! { "Subtype" => "Form", "BBox" => edges(area), "Resources" => dictionary! { "XObject" => forms } };
        Some(self.objects.add_compressed(header, operators.as_bytes()))
    }
}

/// Without references to the pages and the structure of its own file, and without actions.
fn harmless(mut object: Object) -> Object {
    match &mut object {
        // Its schemas may be described only in the metadata of its own file.
        Object::Stream(stream) if stream.dict.has_type(b"Metadata") => return Object::Null,
        Object::Stream(stream) => {
            for key in ["StructParent", "StructParents", "Metadata", "PieceInfo", "AF", "OPI", "Ref", "F"] {
                stream.dict.remove(key.as_bytes());
            }
            let length = stream.content.len() as i64;
            stream.dict.set("Length", length);
        }
        Object::Dictionary(entries) => {
            let name = |key: &[u8]| entries.get(key).and_then(Object::as_name).unwrap_or_default();
            if matches!(name(b"Type"), b"Page" | b"Pages" | b"Catalog" | b"StructElem" | b"Annot" | b"Action")
                || matches!(name(b"S"), b"JavaScript" | b"Launch")
            {
                return Dictionary::new().into();
            }
        }
        _ => {}
    }
    object
}

/// What puts an appearance in its annotation's rectangle (§12.5.5).
fn fitting(pdf: &Pdf, annotation: &Dictionary, appearance: &Object) -> Option<Transform> {
    let rect = |[a, b, c, d]: [f32; 4]| tiny_skia::Rect::from_ltrb(a.min(c), b.min(d), a.max(c), b.max(d));
    let form = into_dictionary(pdf.resolve(appearance));
    let own = pdf.numbers(&form, "Matrix").map(|[a, b, c, d, e, f]| Transform::from_row(a, b, c, d, e, f));
    let from = rect(pdf.numbers(&form, "BBox")?)?.transform(own.unwrap_or_default())?.to_non_zero_rect()?;
    let to = rect(pdf.numbers(annotation, "Rect")?)?.to_non_zero_rect()?;
    Some(Transform::from_bbox(to).pre_concat(Transform::from_bbox(from).invert()?))
}

impl<'a> ImportedPages<'a> {
    pub fn new(file: &'a PdfFile, objects: &mut PendingObjects) -> ImportedPages<'a> {
        let ids = (0..file.page_count()).map(|_| objects.reserve()).collect();
        ImportedPages { pdf: &file.pdf, destinations: Destinations::new(&file.pdf), ids }
    }

    /// The dictionary of one, without its parent.
    pub fn page(
        &self,
        index: usize,
        imports: &mut Imports,
        objects: &mut PendingObjects,
    ) -> Result<Dictionary, PdfError> {
        const KEPT: [&str; 10] = [
            "MediaBox",
            "CropBox",
            "BleedBox",
            "TrimBox",
            "ArtBox",
            "Rotate",
            "UserUnit",
            "Resources",
            "Contents",
            "Group",
        ];
        let own = self.pdf.page_object(index)?.entries;
        let mut copier = imports.copier(self.pdf, objects);
        let mut page =
            dictionary! { "Type" => "Page", "MediaBox" => numbers(self.size(index)?), "Resources" => dictionary! {} };
        page.set_all(copier.entries(&own, &KEPT));
        let mut annotations = Vec::new();
        for annotation in self.pdf.annotations(&own) {
            annotations.extend(self.annotation(&annotation, &mut copier).map(|copy| copier.objects.add(copy)));
        }
        if !annotations.is_empty() {
            page.set("Annots", references(annotations));
        }
        Ok(page)
    }

    /// As a rectangle in pt.
    pub fn size(&self, index: usize) -> Result<[f64; 4], PdfError> {
        let size = self.pdf.frame(index)?.size;
        Ok([0.0, 0.0, size.width.to_pt(), size.height.to_pt()])
    }

    fn annotation(&self, own: &Dictionary, copier: &mut ObjectCopier) -> Option<Dictionary> {
        const PRINT: i64 = 4;
        const READ_ONLY: i64 = 64;
        let mut copy = dictionary! { "Type" => "Annot" };
        match &*self.pdf.name(own, "Subtype") {
            "Link" => {
                let (key, goal) = self.goal(self.destinations.goal(own)?);
                copy.set_all(copier.entries(own, &LOOK));
                copy.set_all(dictionary! { key => goal, "F" => PRINT });
            }
            kind if MARKUP.contains(&kind) => copy.set_all(copier.entries(own, &LOOK)),
            "FileAttachment" | "Popup" => return None,
            // Only its look is kept.
            _ => {
                let appearance = dictionary! { "N" => copier.copy(self.pdf.appearance(own)?) };
                let flags = self.pdf.get(own, "F").as_i64().unwrap_or(0) | READ_ONLY;
                copy.set_all(dictionary! { "Subtype" => "Stamp", "AP" => appearance, "F" => flags });
                copy.set_all(copier.entries(own, &["Rect", "OC"]));
            }
        }
        Some(copy)
    }

    /// The entry of a link or of an outline item that leads there.
    fn goal(&self, goal: Goal) -> (&'static str, Object) {
        match goal {
            Goal::Page(page, view) => {
                ("Dest", [self.ids[page].into()].into_iter().chain(view).collect::<Vec<_>>().into())
            }
            Goal::Url(url) => ("A", dictionary! { "S" => "URI", "URI" => Object::string_literal(url) }.into()),
            Goal::Named(name) => ("A", dictionary! { "S" => "Named", "N" => name }.into()),
        }
    }

    pub fn outline(&self) -> Vec<OutlineItem> {
        let entries = self.destinations.outline().into_iter();
        entries
            .map(|own| OutlineItem {
                level: own.level,
                label: own.label,
                is_open: own.is_open,
                goal: own.goal.map(|goal| self.goal(goal)),
            })
            .collect()
    }
}

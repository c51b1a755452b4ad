//! PDF/A (ISO 19005) and PDF/UA (ISO 14289): what they add to a file, and what they forbid.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};

use super::Assets;
use super::metadata::{Metadata, Schema};
use super::objects::{Objects, references, text_string};
use crate::diagnostic::{Error, Result};
use crate::display::Text;
use crate::dom::{Dom, NodeId};
use crate::export::Context;

/// A standard that a PDF can keep to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Standard {
    /// PDF/A-2b, for archives.
    A2b,
    /// PDF/A-3b, which also allows attached files.
    A3b,
    /// PDF/UA-1, for screen readers.
    Ua1,
}

impl Standard {
    pub(super) fn archival_part(self) -> Option<u8> {
        match self {
            Standard::A2b => Some(2),
            Standard::A3b => Some(3),
            Standard::Ua1 => None,
        }
    }
}

impl FromStr for Standard {
    type Err = String;
    fn from_str(name: &str) -> Result<Standard, String> {
        match name.to_ascii_lowercase().trim_start_matches("pdf/") {
            "a-2b" => Ok(Standard::A2b),
            "a-3b" => Ok(Standard::A3b),
            "ua-1" => Ok(Standard::Ua1),
            _ => Err(format!("\"{name}\" is no standard; there are a-2b, a-3b and ua-1")),
        }
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.archival_part() {
            Some(part) => write!(f, "PDF/A-{part}b"),
            None => f.write_str("PDF/UA-1"),
        }
    }
}

/// A file that a PDF carries.
#[derive(Clone, Debug)]
pub struct Attachment {
    name: String,
    bytes: Arc<[u8]>,
    description: Option<String>,
}

impl Attachment {
    /// The extension of `name` gives its media type.
    pub fn new(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Attachment {
        Attachment { name: name.into(), bytes: bytes.into(), description: None }
    }

    fn media_type(&self) -> &'static str {
        match &*self.name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase() {
            "xml" => "text/xml",
            "csv" => "text/csv",
            "txt" => "text/plain",
            "html" | "htm" => "text/html",
            "json" => "application/json",
            "pdf" => "application/pdf",
            "png" => "image/png",
            "jpg" | "jpeg" => "image/jpeg",
            _ => "application/octet-stream",
        }
    }

    /// The profile of a Factur-X or ZUGFeRD invoice, which the file's name and its guideline id announce.
    fn invoice_profile(&self) -> Option<&'static str> {
        let xml = std::str::from_utf8(&self.bytes)
            .ok()
            .filter(|_| matches!(&*self.name, "factur-x.xml" | "xrechnung.xml"))?;
        let document = roxmltree::Document::parse(xml).ok()?;
        let guideline =
            document.descendants().find(|node| node.has_tag_name("GuidelineSpecifiedDocumentContextParameter"))?;
        let id = guideline.first_element_child()?.text()?;
        let profiles = [
            ("xrechnung", "XRECHNUNG"),
            (":minimum", "MINIMUM"),
            (":basicwl", "BASIC WL"),
            (":basic", "BASIC"),
            (":extended", "EXTENDED"),
        ];
        Some(profiles.into_iter().find(|profile| id.contains(profile.0)).map_or("EN 16931", |profile| profile.1))
    }
}

pub fn refusal(dom: &Dom, node: NodeId, standard: Standard, cause: impl fmt::Display) -> Error {
    Error::new("pdf-standard", dom.location(node), format!("{standard} {cause}"))
}

/// The files of `<link rel="attachment">`. One that cannot be read is an error, as an invoice
/// without its data is none.
pub fn linked_attachments(context: Context) -> Result<Vec<Attachment>> {
    let mut files = Vec::new();
    for (node, link) in context.dom.head().filter(|(_, element)| element.is_html("link")) {
        let attaches = link.attr("rel").is_some_and(|rel| rel.trim().eq_ignore_ascii_case("attachment"));
        let Some(href) = link.attr("href").filter(|_| attaches) else { continue };
        let (url, location) = (context.resources.resolve(href), context.dom.location(node));
        let bytes = context.resources.try_load(&url, &location)?;
        let bytes =
            bytes.map_err(|cause| Error::new("attachment", location, format!("cannot attach {url}: {cause}")))?;
        let name = link.attr("download").map_or_else(|| url.to_string(), str::to_owned);
        let name = name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        files.push(Attachment { name, bytes: bytes.into(), description: link.attr("title").map(str::to_owned) });
    }
    Ok(files)
}

/// What can be told before any page is written.
pub fn check_document(standards: &[Standard], attachments: &[Attachment], dom: &Dom) -> Result<()> {
    let wants = |standard| standards.contains(&standard);
    let (standard, cause) = if wants(Standard::A2b) && wants(Standard::A3b) {
        (Standard::A2b, "and PDF/A-3b exclude each other; choose one")
    } else if wants(Standard::A2b) && !attachments.is_empty() {
        (Standard::A2b, "allows no attached files; use a-3b")
    } else if wants(Standard::Ua1) && dom.title().is_none() {
        (Standard::Ua1, "needs a title; add a <title>")
    } else if wants(Standard::Ua1) && dom.lang(dom.root()).is_none() {
        (Standard::Ua1, "needs the document's language; add a lang attribute to <html>")
    } else {
        return Ok(());
    };
    Err(refusal(dom, dom.root(), standard, cause))
}

impl Assets {
    pub(super) fn archival_standard(&self) -> Option<Standard> {
        self.standards.iter().copied().find(|standard| standard.archival_part().is_some())
    }

    pub(super) fn check_paper(&mut self, [.., width, height]: [f64; 4]) {
        if let Some(standard) =
            self.archival_standard().filter(|_| width.min(height) < 3.0 || width.max(height) > 14_400.0)
        {
            self.refusal.get_or_insert((None, standard, "needs pages between 3pt and 200in".into()));
        }
    }

    pub(super) fn check_glyphs(&mut self, text: &Text) {
        let Some(&standard) = self.standards.first() else { return };
        let font = &text.run.font;
        let cause = match text.run.glyphs().iter().position(|glyph| glyph.id == 0) {
            Some(index) => {
                format!("forbids missing glyphs, and no font has {:?}; add a font that does", text.run.cluster(index).1)
            }
            None if font.face().tables().permissions() == Some(ttf_parser::Permissions::Restricted) => {
                format!("needs fonts that may be embedded, and the licence of \"{}\" forbids that", font.family())
            }
            None => return,
        };
        self.refusal.get_or_insert((text.owner, standard, cause));
    }
}

/// Adds attached files, and what the standards ask of the catalog.
pub fn finish(
    standards: &[Standard],
    attachments: &[Attachment],
    metadata: &Metadata,
    catalog: ObjectId,
    objects: &mut Objects,
) -> Result<(), String> {
    attach(attachments, metadata, catalog, objects);
    if standards.is_empty() {
        return Ok(());
    }
    let mut schemas = Vec::new();
    if standards.contains(&Standard::Ua1) {
        let (name, namespace) = ("PDF/UA identification", "http://www.aiim.org/pdfua/ns/id/");
        schemas.push(Schema { name, prefix: "pdfuaid", namespace, properties: vec![("part", "Integer", "1".into())] });
        objects.set_key(catalog, "ViewerPreferences", dictionary! { "DisplayDocTitle" => true });
    }
    if let Some((file, profile)) = attachments.iter().find_map(|file| Some((file, file.invoice_profile()?))) {
        let values = [
            ("DocumentType", "INVOICE"),
            ("DocumentFileName", &file.name),
            ("Version", "1.0"),
            ("ConformanceLevel", profile),
        ];
        let properties = values.map(|(name, value)| (name, "Text", value.to_owned())).into();
        let namespace = "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#";
        schemas.push(Schema { name: "Factur-X", prefix: "fx", namespace, properties });
    }
    let xmp = metadata.xmp(standards, &schemas).into_bytes();
    let xmp = objects.add(Stream::new(dictionary! { "Type" => "Metadata", "Subtype" => "XML" }, xmp));
    objects.set_key(catalog, "Metadata", xmp);
    if standards.iter().any(|standard| standard.archival_part().is_some()) {
        let profile = objects.add_compressed(dictionary! { "N" => 3 }, &srgb_profile()?);
        let intent = dictionary! {
            "Type" => "OutputIntent", "S" => "GTS_PDFA1", "OutputConditionIdentifier" => text_string("sRGB"),
            "DestOutputProfile" => profile,
        };
        objects.set_key(catalog, "OutputIntents", vec![intent.into()]);
    }
    Ok(())
}

fn srgb_profile() -> Result<Vec<u8>, String> {
    let mut profile = moxcms::ColorProfile::new_srgb();
    // Version 4.4 added this tag, and PDF 1.7 knows profiles up to 4.2.
    profile.cicp = None;
    let mut bytes = profile.encode().map_err(|cause| format!("cannot make the sRGB profile: {cause}"))?;
    bytes[8..12].copy_from_slice(&[4, 0x20, 0, 0]);
    // The date of its making would be today's.
    bytes[24..36].copy_from_slice([2000u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes).as_flattened());
    Ok(bytes)
}

fn attach(attachments: &[Attachment], metadata: &Metadata, catalog: ObjectId, objects: &mut Objects) {
    let mut files: Vec<_> = attachments.iter().map(|file| (text_string(&file.name), file)).collect();
    files.sort_by(|a, b| a.0.as_str().ok().cmp(&b.0.as_str().ok()));
    let (mut names, mut specifications) = (Vec::new(), Vec::new());
    for (name, file) in files {
        let mut parameters = dictionary! { "Size" => file.bytes.len() as i64 };
        metadata.modified.iter().for_each(|date| parameters.set("ModDate", text_string(&date.for_pdf())));
        let header: Dictionary =
            dictionary! { "Type" => "EmbeddedFile", "Subtype" => file.media_type(), "Params" => parameters };
        let stream = objects.add_compressed(header, &file.bytes);
        let relationship = match file.invoice_profile() {
            Some("MINIMUM" | "BASIC WL") => "Data",
            Some(_) => "Alternative",
            None => "Unspecified",
        };
        let specification = objects.add(dictionary! {
            "Type" => "Filespec", "F" => name.clone(), "UF" => name.clone(), "AFRelationship" => relationship,
            "Desc" => text_string(file.description.as_ref().unwrap_or(&file.name)),
            "EF" => dictionary! { "F" => stream, "UF" => stream },
        });
        names.extend([name, Object::from(specification)]);
        specifications.push(specification);
    }
    if !names.is_empty() {
        objects.set_key(catalog, "Names", dictionary! { "EmbeddedFiles" => dictionary! { "Names" => names } });
        objects.set_key(catalog, "AF", references(specifications));
    }
}

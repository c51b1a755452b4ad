//! PDF/A (ISO 19005), PDF/UA (ISO 14289) and PDF/X (ISO 15930): what they add to a file, and what they forbid.

use std::fmt;
use std::str::FromStr;

use lopdf::{ObjectId, Stream, dictionary};

use super::Assets;
use super::attachments::{self, Attachment};
use super::controls::tab_index;
use super::intent::OutputIntent;
use super::metadata::{Metadata, XmpProperty, XmpSchema};
use super::objects::PendingObjects;
use crate::boxes::Control;
use crate::diagnostic::{Error, Location, Result};
use crate::display::DisplayText;
use crate::dom::{Dom, NodeId};
use crate::export::{PaintContext, Settings, whole_file};
use crate::font::Font;
use crate::pdf_input::Pdf;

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
    /// PDF/A-2a, which is PDF/A-2b with a structure tree.
    A2a,
    /// PDF/A-3a, which is PDF/A-3b with a structure tree.
    A3a,
    /// PDF/X-4, for a press. It needs an [`OutputIntent`].
    X4,
}

const NAMES: [(Standard, &str); 6] = [
    (Standard::A2a, "A-2a"),
    (Standard::A2b, "A-2b"),
    (Standard::A3a, "A-3a"),
    (Standard::A3b, "A-3b"),
    (Standard::Ua1, "UA-1"),
    (Standard::X4, "X-4"),
];

impl Standard {
    pub(super) fn archival_part(self) -> Option<u8> {
        match self {
            Standard::A2a | Standard::A2b => Some(2),
            Standard::A3a | Standard::A3b => Some(3),
            Standard::Ua1 | Standard::X4 => None,
        }
    }

    pub(super) fn is_level_a(self) -> bool {
        matches!(self, Standard::A2a | Standard::A3a)
    }

    pub(super) fn is_tagged(self) -> bool {
        self.is_level_a() || self == Standard::Ua1
    }
}

impl FromStr for Standard {
    type Err = String;
    fn from_str(name: &str) -> Result<Standard, String> {
        let lower = name.to_ascii_lowercase();
        let found = NAMES.iter().find(|(_, own)| own.eq_ignore_ascii_case(lower.trim_start_matches("pdf/")));
        found
            .map(|found| found.0)
            .ok_or_else(|| format!("\"{name}\" is no standard; there are a-2a, a-2b, a-3a, a-3b, ua-1 and x-4"))
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "PDF/{}", NAMES.iter().find(|(own, _)| own == self).map_or("", |found| found.1))
    }
}

pub fn refusal(location: Location, standard: Standard, cause: impl fmt::Display) -> Error {
    Error::new("pdf-standard", location, format!("{standard} {cause}"))
}

/// Why no document can be written with these settings, if that is so.
pub fn conflict(settings: &Settings) -> Option<String> {
    let is_locked = settings.password.is_some() || settings.owner_password.is_some();
    settings.standards.iter().find_map(|&standard| {
        let cause = match (standard, &settings.output_intent) {
            _ if is_locked && standard != Standard::Ua1 => "forbids passwords; choose one or the other",
            (Standard::X4, None) => {
                "needs the profile of the press; ask the print shop for it, and give it to --output-intent"
            }
            (Standard::X4, Some(intent)) if !intent.is_printer() => {
                "needs the profile of a printer, and the output intent is that of a display"
            }
            (Standard::X4, _) if settings.forms => "allows no fields; leave --forms out",
            _ => return None,
        };
        Some(format!("{standard} {cause}"))
    })
}

/// What can be told before any page is written. Gives the files that the document attaches.
pub fn check_document(settings: &Settings, context: PaintContext) -> Result<Vec<(Attachment, Location)>> {
    let dom = context.dom;
    let standards = &settings.standards;
    let attachments = attachments::of_document(settings, context)?;
    for &standard in standards {
        let is_part_2 = standard.archival_part() == Some(2);
        let cause = match standard {
            _ if is_part_2 && let Some(other) = standards.iter().find(|other| other.archival_part() == Some(3)) => {
                format!("and {other} exclude each other; choose one")
            }
            _ if is_part_2 && !attachments.is_empty() => "allows no attached files; use a-3b or a-3a".into(),
            Standard::X4 if !attachments.is_empty() => "is written without attached files".into(),
            Standard::Ua1 if dom.title().is_none() => "needs a title; add a <title>".into(),
            Standard::Ua1 if dom.lang(dom.root()).is_none_or(|lang| lang.trim().is_empty()) => {
                "needs the document's language; add a lang attribute to <html>".into()
            }
            _ => continue,
        };
        return Err(refusal(dom.location(dom.root()), standard, cause));
    }
    if standards.iter().any(|standard| standard.is_tagged()) {
        warn_of_tab_order(settings, context);
    }
    for file in &settings.appended {
        file.check(settings)?;
        for message in file.warnings() {
            context.diagnostics.warn("imported-pdf", whole_file(dom), message);
        }
    }
    Ok(attachments)
}

/// In a tagged file the tab key follows the structure tree, as ISO 14289-1 §7.18.3 requires.
fn warn_of_tab_order(settings: &Settings, context: PaintContext) {
    for (node, element) in context.dom.elements().filter(|&(node, _)| tab_index(context.dom, node).is_some()) {
        let is_link = element.is_html("a") && element.attr("href").is_some();
        let is_field = settings.forms && Control::of(element).is_some_and(Control::is_fillable);
        if is_link || is_field {
            let message =
                "`tabindex` is ignored in a tagged PDF, where the tab key follows the source; reorder the elements";
            context.diagnostics.warn("unsupported-value", context.dom.location(node), message);
        }
    }
}

/// The standard that forbids taking pages of this file, and why. `name` is what the message calls it.
pub fn import_fault(
    standards: &[Standard],
    intent: Option<&OutputIntent>,
    pdf: &Pdf,
    name: &str,
) -> Option<(Standard, String)> {
    standards.iter().find_map(|&standard| {
        let cause = match standard {
            Standard::X4 => "nothing can be checked of it against PDF/X",
            _ if standard.is_tagged() => "its structure cannot be carried over",
            _ => match pdf.archival_channels() {
                Ok(own) if own.is_none_or(|own| own == intent.map_or(3, OutputIntent::channels)) => return None,
                Ok(_) => "its output intent is for another colour space",
                Err(cause) => cause,
            },
        };
        Some((standard, format!("cannot be promised for the pages of {name}, as {cause}")))
    })
}

pub fn has_private_use(text: &str) -> bool {
    text.chars().any(|c| matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..))
}

/// A reason why a file cannot keep to one of its standards.
pub struct Violation {
    node: Option<NodeId>,
    standard: Standard,
    cause: String,
}

impl Assets {
    pub(super) fn standard(&self, is_it: impl Fn(Standard) -> bool) -> Option<Standard> {
        self.standards.iter().copied().find(|&standard| is_it(standard))
    }

    pub(super) fn refuse(&mut self, node: Option<NodeId>, standard: Standard, cause: impl Into<String>) {
        self.refusal.get_or_insert_with(|| Violation { node, standard, cause: cause.into() });
    }

    /// The first refusal since the last call.
    pub(super) fn verdict(&mut self, dom: &Dom) -> Result<()> {
        let Some(Violation { node, standard, cause }) = self.refusal.take() else { return Ok(()) };
        Err(refusal(dom.location(node.unwrap_or(dom.root())), standard, cause))
    }

    pub(super) fn check_paper(&mut self, [.., width, height]: [f64; 4]) {
        if let Some(standard) = self.standard(|standard| standard != Standard::Ua1)
            && (width.min(height) < 3.0 || width.max(height) > 14_400.0)
        {
            self.refuse(None, standard, "needs pages between 3pt and 200in");
        }
    }

    pub(super) fn check_licence(&mut self, font: &Font, node: Option<NodeId>) {
        if let Some(&standard) = self.standards.first()
            && font.face().tables().permissions() == Some(ttf_parser::Permissions::Restricted)
        {
            let cause =
                format!("needs fonts that may be embedded, and the licence of \"{}\" forbids that", font.family());
            self.refuse(node, standard, cause);
        }
    }

    pub(super) fn check_glyphs(&mut self, text: &DisplayText) {
        let Some(&standard) = self.standards.first() else { return };
        if let Some(index) = text.run.glyphs().iter().position(|glyph| glyph.id == 0) {
            let cause = format!(
                "forbids missing glyphs, and no font has {:?}; add a font that does",
                text.run.cluster(index).1
            );
            self.refuse(text.owner, standard, cause);
        }
        if let Some(standard) = self.standard(Standard::is_level_a)
            && has_private_use(text.run.text())
        {
            let cause = "needs the meaning of every character, and this one is of private use; if it is an icon, add aria-hidden=\"true\"";
            self.refuse(text.owner, standard, cause);
        }
        self.check_licence(&text.run.font, text.owner);
    }
}

/// Adds what the standards ask of the catalog. `invoice` is the metadata of an attached one.
pub fn finish(
    settings: &Settings,
    metadata: &Metadata,
    invoice: Option<XmpSchema>,
    catalog: ObjectId,
    objects: &mut PendingObjects,
) -> Result<(), String> {
    let standards = &settings.standards;
    let is_archival = standards.iter().any(|own| own.archival_part().is_some());
    let is_for_press = standards.contains(&Standard::X4);
    let subtypes: &[&str] = match (is_archival, is_for_press) {
        (true, true) => &["GTS_PDFX", "GTS_PDFA1"],
        (true, false) => &["GTS_PDFA1"],
        (false, _) => &["GTS_PDFX"],
    };
    match &settings.output_intent {
        Some(intent) => intent.add_to(catalog, subtypes, objects),
        None if is_archival => OutputIntent::srgb()?.add_to(catalog, subtypes, objects),
        None => {}
    }
    if standards.is_empty() {
        return Ok(());
    }
    let schema = |name, prefix, namespace, (property, value_type, value): (_, _, &str)| XmpSchema {
        name,
        prefix,
        namespace,
        category: "internal",
        properties: vec![XmpProperty { name: property, value_type, value: value.into() }],
    };
    let mut schemas = Vec::new();
    if standards.contains(&Standard::Ua1) {
        schemas.push(schema(
            "PDF/UA identification",
            "pdfuaid",
            "http://www.aiim.org/pdfua/ns/id/",
            ("part", "Integer", "1"),
        ));
        objects.set_key(catalog, "ViewerPreferences", dictionary! { "DisplayDocTitle" => true });
    }
    if is_for_press {
        let version = ("GTS_PDFXVersion", "Text", "PDF/X-4");
        schemas.push(schema("PDF/X identification", "pdfxid", "http://www.npes.org/pdfx/ns/id/", version));
        schemas.push(schema("Adobe PDF", "pdf", "http://ns.adobe.com/pdf/1.3/", ("Trapped", "Text", "False")));
    }
    schemas.extend(invoice);
    let xmp = metadata.xmp(standards, &schemas).into_bytes();
    let xmp = objects.add(Stream::new(dictionary! { "Type" => "Metadata", "Subtype" => "XML" }, xmp));
    objects.set_key(catalog, "Metadata", xmp);
    Ok(())
}

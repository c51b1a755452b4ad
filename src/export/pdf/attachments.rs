//! Attached files (ISO 32000-1 §7.11.4), as associated files of PDF/A-3.

use std::sync::Arc;

use lopdf::{Object, ObjectId, dictionary};
use rustc_hash::FxHashMap;

use super::invoice::Invoice;
use super::metadata::{Date, XmpSchema};
use super::objects::{PendingObjects, references, text_string};
use super::standards::Standard;
use crate::diagnostic::{Error, Location, Result};
use crate::export::{PaintContext, Settings, whole_file};
use crate::resource::Url;

/// A file that a PDF carries.
#[derive(Clone, Debug)]
pub struct Attachment {
    pub(super) name: String,
    pub(super) bytes: Arc<[u8]>,
    description: Option<String>,
    invoice: Option<Invoice>,
}

impl Attachment {
    /// The extension of `name` gives its media type.
    pub fn new(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Attachment {
        let name = Some(name.into()).filter(|name| !name.trim().is_empty()).unwrap_or_else(|| "attachment".into());
        Attachment { name, bytes: bytes.into(), description: None, invoice: None }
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
}

/// Those of the settings and of `<link rel="attachment">`, each with its place. One that cannot be read is an error, as
/// an electronic invoice is invalid without its data.
pub fn of_document(settings: &Settings, context: PaintContext) -> Result<Vec<(Attachment, Location)>> {
    let mut files: Vec<_> = settings.attachments.iter().map(|file| (file.clone(), whole_file(context.dom))).collect();
    for (node, link) in context.dom.head().filter(|(_, element)| element.is_html("link")) {
        let attaches = link.attr("rel").is_some_and(|rel| rel.trim().eq_ignore_ascii_case("attachment"));
        if !attaches {
            continue;
        }
        let Some(href) = link.attr("href") else { continue };
        let url = context.resources.resolve(href);
        let location = context.dom.location(node);
        let unreadable = |cause| Error::new("attachment", location.clone(), format!("cannot attach {url}: {cause}"));
        let bytes = context.resources.try_load(&url, &location).map_err(|error| error.or_fatal(unreadable))?;
        let address = match &url {
            Url::File(_) => url.to_string(),
            Url::Remote(remote) => remote.split(['?', '#']).next().unwrap_or_default().to_owned(),
            Url::Data(_) => String::new(),
        };
        let names = [link.attr("download").unwrap_or_default(), &address];
        let name =
            names.into_iter().filter_map(|path| path.rsplit(['/', '\\']).next()).find(|name| !name.trim().is_empty());
        let description = link.attr("title").map(str::to_owned);
        files.push((Attachment { description, ..Attachment::new(name.unwrap_or_default(), bytes) }, location));
    }
    let is_archival = settings.standards.iter().any(|standard| standard.archival_part() == Some(3));
    let has_invoice = files.iter().any(|(file, _)| Invoice::is_announced_by(&file.name));
    for (file, location) in &mut files {
        let warn = |message: String| context.diagnostics.warn("factur-x", location.clone(), message);
        if !Invoice::is_announced_by(&file.name) {
            if !has_invoice && Invoice::is_in(file) {
                warn(format!(
                    "{} is an invoice, but readers look for one only under the name factur-x.xml or xrechnung.xml",
                    file.name
                ));
            }
        } else if is_archival {
            let fault = |cause| {
                Error::new("attachment", location.clone(), format!("{} is no Factur-X invoice: {cause}", file.name))
            };
            let invoice = Invoice::read(&file.bytes).map_err(fault)?;
            if invoice.file_name() != file.name {
                warn(format!("the profile of {} asks for the name {}", file.name, invoice.file_name()));
            }
            file.invoice = Some(invoice);
        } else {
            warn(format!(
                "{} is attached without Factur-X metadata, as that needs {}; add --pdf-standard a-3b",
                file.name,
                Standard::A3b
            ));
        }
    }
    Ok(files)
}

/// Those of one PDF, each under a name of its own.
#[derive(Default)]
pub struct Attachments {
    files: Vec<Attachment>,
    /// For each name, the files that asked for it or have it.
    by_name: FxHashMap<String, Vec<usize>>,
}

impl Attachments {
    pub fn add(&mut self, mut file: Attachment, location: Location) -> Result<()> {
        let namesakes = self.by_name.get(&file.name).map_or(&[][..], Vec::as_slice);
        if namesakes.iter().any(|&index| self.files[index].bytes == file.bytes) {
            return Ok(());
        }
        let is_invoice = |file: &Attachment| Invoice::is_announced_by(&file.name);
        if is_invoice(&file) && self.files.iter().any(is_invoice) {
            let message = "a PDF holds one electronic invoice, and readers would not see this further one; write each to its own file";
            return Err(Error::new("attachment", location, message));
        }
        if !namesakes.is_empty() {
            let (stem, extension) = file.name.split_at(file.name.rfind('.').unwrap_or(file.name.len()));
            let mut numbered = (namesakes.len() + 1..).map(|number| format!("{stem}-{number}{extension}"));
            let free = numbered.find(|name| !self.by_name.contains_key(name)).unwrap_or_default();
            self.by_name.entry(std::mem::replace(&mut file.name, free)).or_default().push(self.files.len());
        }
        self.by_name.entry(file.name.clone()).or_default().push(self.files.len());
        self.files.push(file);
        Ok(())
    }

    pub fn invoice_schema(&self) -> Option<XmpSchema<'static>> {
        self.files.iter().find_map(|file| Some(file.invoice.as_ref()?.schema(&file.name)))
    }

    pub fn finish(&self, modified: Option<Date>, catalog: ObjectId, objects: &mut PendingObjects) {
        let mut files: Vec<_> = self.files.iter().map(|file| (text_string(&file.name), file)).collect();
        files.sort_by(|a, b| a.0.as_str().ok().cmp(&b.0.as_str().ok()));
        let mut names = Vec::new();
        let mut specifications = Vec::new();
        for (name, file) in files {
            let mut parameters = dictionary! { "Size" => file.bytes.len() as i64 };
            // Factur-X asks for a date.
            if let Some(date) = modified.or_else(|| file.invoice.as_ref()?.issued) {
                parameters.set("ModDate", text_string(&date.for_pdf()));
            }
            let header =
                dictionary! { "Type" => "EmbeddedFile", "Subtype" => file.media_type(), "Params" => parameters };
            let stream = objects.add_compressed(header, &file.bytes);
            let specification = objects.add(dictionary! {
                "Type" => "Filespec", "F" => name.clone(), "UF" => name.clone(),
                "AFRelationship" => file.invoice.as_ref().map_or("Unspecified", Invoice::relationship),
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
}

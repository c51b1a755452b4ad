//! Whether a file's pages may go into a PDF/A file. It has to claim PDF/A itself, and pass the checks here.

use lopdf::content::Content;
use lopdf::{Dictionary, Object};
use rustc_hash::FxHashSet;

use super::Pdf;
use super::objects::into_dictionary;

impl Pdf {
    /// How many channels the profile of its output intent has, if it has one. The error is why it cannot be trusted.
    pub fn archival_channels(&self) -> Result<Option<i64>, &'static str> {
        *self.archival.get_or_init(|| self.audit())
    }

    fn audit(&self) -> Result<Option<i64>, &'static str> {
        let catalog = self.catalog();
        let xmp = catalog.get(b"Metadata").ok().and_then(|stream| self.data(stream)).unwrap_or_default();
        if !matches!(claimed_part(&String::from_utf8_lossy(&xmp)).as_deref(), Some("1" | "2" | "3")) {
            return Err("it does not claim to be PDF/A-1, PDF/A-2 or PDF/A-3");
        }
        if catalog.has(b"OCProperties") {
            return Err("it has layers");
        }
        let intents =
            self.array(&catalog, "OutputIntents").into_iter().map(|intent| into_dictionary(self.resolve(&intent)));
        let channels = intents
            .filter_map(|intent| self.get(&self.dictionary(&intent, "DestOutputProfile"), "N").as_i64().ok())
            .next();
        let mut waiting = Vec::new();
        let mut seen = FxHashSet::default();
        let mut spaces = DeviceSpaces::default();
        for page in (0..self.page_count()).filter_map(|page| self.page_object(page).ok()) {
            let parts: Vec<_> = self.contents(&page.entries).iter().filter_map(|part| self.data(part)).collect();
            spaces.note_operators(&parts.join(&b'\n'))?;
            waiting.push(page.entries.into());
        }
        while let Some(object) = waiting.pop() {
            match object {
                Object::Reference(id) if seen.insert(id) => {
                    let own = self.object(id);
                    if own.as_stream().is_ok_and(|stream| stream.dict.has(b"BBox")) {
                        spaces.note_operators(&self.data(&object).unwrap_or_default())?;
                    }
                    waiting.push(own);
                }
                Object::Name(name) => spaces.note(&name),
                Object::Array(items) => waiting.extend(items),
                Object::Dictionary(_) | Object::Stream(_) => {
                    let entries = into_dictionary(object);
                    if let Some(fault) = self.fault(&entries) {
                        return Err(fault);
                    }
                    entries.iter().filter(|(key, _)| key.starts_with(b"Default")).for_each(|(key, _)| spaces.note(key));
                    waiting.extend(entries.into_iter().filter(|(key, _)| key != b"Alternate").map(|(_, value)| value));
                }
                _ => {}
            }
        }
        if spaces.suit(channels) {
            Ok(channels)
        } else {
            Err("it has colours that its output intent does not describe")
        }
    }

    /// What ISO 19005-2 §6.1.7, §6.2 and §6.3 forbid, as far as one dictionary shows it.
    fn fault(&self, entries: &Dictionary) -> Option<&'static str> {
        let has_program = || {
            let descriptor = self.dictionary(entries, "FontDescriptor");
            ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| descriptor.has(key.as_bytes()))
        };
        let filters = [self.get(entries, "Filter")].into_iter().chain(self.array(entries, "Filter"));
        let is_printed = || self.get(entries, "F").as_i64().is_ok_and(|flags| flags & 0x127 == 4);
        Some(match &*self.name(entries, "Subtype") {
            "Type1" | "MMType1" | "TrueType" | "CIDFontType0" | "CIDFontType2" if !has_program() => {
                "a font is not embedded"
            }
            "Image" if self.get(entries, "Interpolate") == true.into() || entries.has(b"Alternates") => {
                "an image is interpolated or has alternates"
            }
            "PS" => "it holds PostScript",
            "Link" | "Popup" => return None,
            _ if entries.has(b"Rect") && !(entries.has(b"AP") && is_printed()) => "an annotation is not printed",
            _ if entries.has(b"HTP") || entries.has(b"TR") && !entries.has(b"G") => "it has a transfer function",
            _ if filters.into_iter().any(|filter| filter == "LZWDecode".into()) => "it is compressed with LZW",
            _ => return None,
        })
    }
}

/// For RGB and for CMYK: whether a file uses the device's space, and whether it gives that a meaning (§6.2.4.3).
#[derive(Default)]
struct DeviceSpaces {
    is_used: [bool; 2],
    has_default: [bool; 2],
}

impl DeviceSpaces {
    fn note(&mut self, name: &[u8]) {
        match name {
            b"DeviceRGB" => self.is_used[0] = true,
            b"DeviceCMYK" => self.is_used[1] = true,
            b"DefaultRGB" => self.has_default[0] = true,
            b"DefaultCMYK" => self.has_default[1] = true,
            _ => {}
        }
    }

    fn note_operators(&mut self, content: &[u8]) -> Result<(), &'static str> {
        const MOST_SAVED_STATES: i32 = 28;
        let mut depth = 0;
        for operation in Content::decode(content).map_err(|_| "its content cannot be checked")?.operations {
            match &*operation.operator {
                "q" if depth == MOST_SAVED_STATES => return Err("its graphics states are nested too deeply"),
                "q" => depth += 1,
                "Q" => depth -= 1,
                "rg" | "RG" => self.note(b"DeviceRGB"),
                "k" | "K" => self.note(b"DeviceCMYK"),
                _ => operation.operands.iter().flat_map(Object::as_name).for_each(|name| self.note(name)),
            }
        }
        Ok(())
    }

    fn suit(&self, channels: Option<i64>) -> bool {
        [(0, 3), (1, 4)]
            .into_iter()
            .all(|(space, own)| !self.is_used[space] || self.has_default[space] || channels == Some(own))
    }
}

fn claimed_part(xmp: &str) -> Option<String> {
    const NAME: (&str, &str) = ("http://www.aiim.org/pdfa/ns/id/", "part");
    let document = roxmltree::Document::parse(xmp.trim_end_matches(['\0', ' ', '\n'])).ok()?;
    let part = document
        .descendants()
        .find_map(|node| if node.has_tag_name(NAME) { node.text() } else { node.attribute(NAME) });
    part.map(|part| part.trim().to_owned())
}

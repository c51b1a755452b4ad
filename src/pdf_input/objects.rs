//! The file's objects, for copying its pages into another.

use std::io;

use flate2::bufread::DeflateDecoder;
use lopdf::{Dictionary, Object, ObjectId};

use super::{Pdf, PdfError, surviving};

/// Of the page tree, a name tree, or a chain of references.
pub(super) const DEEPEST: usize = 64;

pub struct PageObject {
    pub id: Option<ObjectId>,
    /// With those that it inherits (ISO 32000-1 §7.7.3.4).
    pub entries: Dictionary,
}

impl Pdf {
    /// Decrypted, and with its stream still compressed. One that is missing is null (§7.3.10).
    pub fn object(&self, id: ObjectId) -> Object {
        surviving(|| Ok(self.reader.object(id))).unwrap_or(Object::Null)
    }

    pub fn resolve(&self, object: &Object) -> Object {
        let mut object = object.clone();
        for _ in 0..DEEPEST {
            let Object::Reference(id) = object else { return object };
            object = self.object(id);
        }
        Object::Null
    }

    pub fn get(&self, entries: &Dictionary, key: &str) -> Object {
        entries.get(key.as_bytes()).map_or(Object::Null, |value| self.resolve(value))
    }

    /// Empty if it is none. A stream stands for its dictionary.
    pub fn dictionary(&self, entries: &Dictionary, key: &str) -> Dictionary {
        into_dictionary(self.get(entries, key))
    }

    pub fn array(&self, entries: &Dictionary, key: &str) -> Vec<Object> {
        if let Object::Array(items) = self.get(entries, key) { items } else { Vec::new() }
    }

    pub fn name(&self, entries: &Dictionary, key: &str) -> String {
        String::from_utf8_lossy(self.get(entries, key).as_name().unwrap_or_default()).into()
    }

    pub fn numbers<const N: usize>(&self, entries: &Dictionary, key: &str) -> Option<[f32; N]> {
        let numbers =
            self.array(entries, key).iter().map(|item| self.resolve(item).as_float().ok()).collect::<Option<Vec<_>>>();
        numbers?.try_into().ok()
    }

    /// A stream's data, with its filters undone.
    pub fn data(&self, reference: &Object) -> Option<Vec<u8>> {
        let id = reference.as_reference().ok()?;
        surviving(|| Ok(self.reader.data(id))).ok()?
    }

    pub fn catalog(&self) -> Dictionary {
        into_dictionary(self.object(self.reader.root()))
    }

    pub fn page_object(&self, page: usize) -> Result<PageObject, PdfError> {
        self.frame(page)?;
        let PageObject { id, mut entries } = surviving(|| Ok(self.reader.page_object(page)))?;
        let mut parent = self.dictionary(&entries, "Parent");
        for _ in 0..DEEPEST {
            for key in ["Resources", "MediaBox", "CropBox", "Rotate"] {
                if let (false, Ok(value)) = (entries.has(key.as_bytes()), parent.get(key.as_bytes())) {
                    entries.set(key, value.clone());
                }
            }
            parent = self.dictionary(&parent, "Parent");
        }
        Ok(PageObject { id, entries })
    }

    /// References to the streams that draw a page.
    pub fn contents(&self, page: &Dictionary) -> Vec<Object> {
        match self.get(page, "Contents") {
            Object::Array(parts) => parts,
            _ => page.get(b"Contents").into_iter().filter(|own| matches!(own, Object::Reference(_))).cloned().collect(),
        }
    }

    pub fn annotations(&self, page: &Dictionary) -> Vec<Dictionary> {
        self.array(page, "Annots").iter().map(|annotation| into_dictionary(self.resolve(annotation))).collect()
    }

    /// The reference to the form that shows an annotation in its present state (§12.5.5).
    pub fn appearance(&self, annotation: &Dictionary) -> Option<Object> {
        const HIDDEN: i64 = 2 | 32;
        if self.get(annotation, "F").as_i64().is_ok_and(|flags| flags & HIDDEN != 0) {
            return None;
        }
        let normal = self.dictionary(annotation, "AP").remove(b"N")?;
        match self.resolve(&normal) {
            Object::Stream(_) => Some(normal),
            Object::Dictionary(mut states) => states.remove(self.get(annotation, "AS").as_name().ok()?),
            _ => None,
        }
    }

    /// A parser that is lenient would draw such a page blank.
    pub fn check_contents(&self, page: &Dictionary) -> Result<(), PdfError> {
        let is_whole = |part: &Object| match self.resolve(part) {
            Object::Stream(stream)
                if self.name(&stream.dict, "Filter") == "FlateDecode" && is_corrupt(&stream.content) =>
            {
                false
            }
            Object::Stream(stream) => self.data(part).is_some_and(|data| !data.is_empty() || stream.content.len() < 32),
            _ => false,
        };
        self.contents(page)
            .iter()
            .all(is_whole)
            .then_some(())
            .ok_or(PdfError::Damaged("the content of a page cannot be read"))
    }
}

/// Whether compressed data breaks off at a fault. Some programs omit its end or get its checksum wrong, which readers allow.
fn is_corrupt(zlib: &[u8]) -> bool {
    let mut data = DeflateDecoder::new(zlib.get(2..).unwrap_or_default());
    io::copy(&mut data, &mut io::sink()).is_err_and(|error| error.kind() != io::ErrorKind::UnexpectedEof)
}

pub fn into_dictionary(object: Object) -> Dictionary {
    match object {
        Object::Dictionary(entries) => entries,
        Object::Stream(stream) => stream.dict,
        _ => Dictionary::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::is_corrupt;

    #[test]
    fn data_without_its_end_is_read_and_data_with_a_fault_is_not() {
        // A stored block of one byte, then a block of the reserved type 3 (RFC 1951 §3.2.3).
        let data = [0x78, 0x01, 0, 1, 0, 0xfe, 0xff, b'q', 0b111];
        assert_eq!([is_corrupt(&data[..8]), is_corrupt(&data)], [false, true]);
    }
}

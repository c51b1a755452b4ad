//! The bytes of a file (ISO 32000-1 §7.3, §7.5). lopdf's own writer would take a tenth of the time of a short document.

use std::io::Write;

use lopdf::{Dictionary, Object, StringFormat, dictionary};

use super::lock::Lock;
use super::objects::{Effort, PendingObjects, compressed, numbers};
use crate::export::syntax::write_fixed;

/// A file with more objects, such as one with many pages or links, has them in compressed streams. Others keep the plain form, which
/// is quicker to write, and which the oldest tools read.
const MOST_PLAIN_OBJECTS: usize = 100;
const OBJECTS_IN_A_STREAM: usize = 500;

/// Where an object is: at an offset, or in the stream of this number at this index.
#[derive(Clone, Copy)]
enum ObjectPlace {
    Offset(u64),
    Packed(u32, u16),
}

/// A file as it grows. Streams go into it at once, and dictionaries when it is known whether they are packed.
pub struct OutputFile {
    /// What has not been taken yet, and how much has.
    out: Vec<u8>,
    taken: u64,
    places: Vec<ObjectPlace>,
    /// Each dictionary's number, and where it ends in `bodies`.
    waiting: Vec<(u32, usize)>,
    bodies: Vec<u8>,
    lock: Option<Lock>,
}

impl OutputFile {
    pub fn new(version: &str, lock: Option<Lock>) -> OutputFile {
        let mut out = Vec::with_capacity(32 << 10);
        out.extend([b"%PDF-", version.as_bytes(), b"\n%\xbb\xad\xc0\xde\n"].concat());
        OutputFile { out, taken: 0, places: Vec::new(), waiting: Vec::new(), bodies: Vec::new(), lock }
    }

    pub fn lock(&self) -> Option<&Lock> {
        self.lock.as_ref()
    }

    /// In a locked file they are from the start, so that their strings are encrypted with their stream.
    fn packs(&self, objects: &PendingObjects) -> bool {
        self.lock.is_some() || objects.count() > MOST_PLAIN_OBJECTS
    }

    pub fn length(&self) -> u64 {
        self.taken + self.out.len() as u64
    }

    /// The bytes since the last were taken, if there are at least so many.
    pub fn take(&mut self, least: usize) -> Option<Vec<u8>> {
        (self.out.len() >= least).then(|| {
            self.taken += self.out.len() as u64;
            std::mem::take(&mut self.out)
        })
    }

    /// Writes the objects that were added since the last call, except those that `may_change`.
    pub fn write_fresh(&mut self, objects: &mut PendingObjects, may_change: impl Fn(&Object) -> bool) {
        for (number, object) in objects.take_fresh(may_change) {
            self.put(number, object, objects);
        }
    }

    /// Writes all objects but those that are only reserved.
    pub fn write_all(&mut self, objects: &mut PendingObjects) {
        self.write_fresh(objects, |_| false);
        for (number, object) in objects.take_held(|object| !matches!(object, Object::Null)) {
            self.put(number, object, objects);
        }
    }

    fn put(&mut self, number: u32, object: Object, objects: &mut PendingObjects) {
        // Acrobat does not find a catalog in an encrypted stream.
        if !matches!(&object, Object::Dictionary(entries) if self.lock.is_none() || !entries.has_type(b"Catalog")) {
            return self.put_alone(number, object);
        }
        value(&object, &mut self.bodies);
        self.waiting.push((number, self.bodies.len()));
        if self.packs(objects) && self.waiting.len() >= OBJECTS_IN_A_STREAM {
            self.pack(objects);
        }
    }

    fn put_alone(&mut self, number: u32, object: Object) {
        let object = match &self.lock {
            Some(lock) => lock.encrypted(number, object),
            None => object,
        };
        self.indirect(number, |out| value(&object, out));
    }

    fn place(&mut self, number: u32, place: ObjectPlace) {
        self.places.resize(self.places.len().max(number as usize), ObjectPlace::Offset(0));
        self.places[number as usize - 1] = place;
    }

    fn indirect(&mut self, number: u32, body: impl FnOnce(&mut Vec<u8>)) {
        self.place(number, ObjectPlace::Offset(self.length()));
        write_fixed(number.into(), 0, &mut self.out);
        self.out.extend_from_slice(b" 0 obj\n");
        body(&mut self.out);
        self.out.extend_from_slice(b"\nendobj\n");
    }

    /// Puts the waiting dictionaries in an object stream (§7.5.7).
    fn pack(&mut self, objects: &mut PendingObjects) {
        let stream = objects.skip_number();
        let members = std::mem::take(&mut self.waiting);
        let mut data = Vec::new();
        let mut start = 0;
        for (index, &(number, end)) in (0..).zip(&members) {
            let _ = write!(data, "{number} {start} ");
            self.place(number, ObjectPlace::Packed(stream, index));
            start = end;
        }
        let header = dictionary! { "Type" => "ObjStm", "N" => members.len() as i64, "First" => data.len() as i64 };
        data.append(&mut self.bodies);
        self.put_alone(stream, compressed(header, &data, Effort::Usual).into());
    }

    /// Gives the bytes that have not been taken.
    pub fn finish(mut self, mut objects: PendingObjects, mut trailer: Dictionary) -> Vec<u8> {
        self.write_all(&mut objects);
        for (number, object) in objects.take_held(|_| true) {
            self.put(number, object, &mut objects);
        }
        let packs = self.packs(&objects);
        if packs && !self.waiting.is_empty() {
            self.pack(&mut objects);
        }
        let bodies = std::mem::take(&mut self.bodies);
        let mut start = 0;
        for (number, end) in std::mem::take(&mut self.waiting) {
            self.indirect(number, |out| out.extend_from_slice(&bodies[start..end]));
            start = end;
        }
        if let Some(lock) = self.lock.take() {
            let number = objects.skip_number();
            self.put_alone(number, lock.dictionary.into());
            trailer.set("Encrypt", (number, 0));
        }
        let references = self.length();
        if packs {
            self.reference_stream(trailer)
        } else {
            self.reference_table(trailer)
        }
        let _ = writeln!(self.out, "startxref\n{references}\n%%EOF");
        self.out
    }

    /// §7.5.4.
    fn reference_table(&mut self, mut trailer: Dictionary) {
        let OutputFile { out, places, .. } = self;
        let _ = writeln!(out, "xref\n0 {}\n0000000000 65535 f ", places.len() + 1);
        for place in places.iter() {
            let ObjectPlace::Offset(offset) = *place else { continue };
            let mut entry = *b"0000000000 00000 n \n";
            let mut digits = itoa::Buffer::new();
            entry[..10]
                .iter_mut()
                .rev()
                .zip(digits.format(offset).bytes().rev())
                .for_each(|(place, digit)| *place = digit);
            out.extend_from_slice(&entry);
        }
        out.extend_from_slice(b"trailer\n");
        trailer.set("Size", places.len() as i64 + 1);
        dictionary(&trailer, out);
        out.push(b'\n');
    }

    /// §7.5.8. An entry is a byte for its kind, five for an offset or a stream, and two for an index.
    fn reference_stream(&mut self, mut trailer: Dictionary) {
        let entries =
            self.places.iter().copied().chain([ObjectPlace::Offset(self.length())]).map(|place| match place {
                ObjectPlace::Offset(offset) => 1 << 56 | offset << 16,
                ObjectPlace::Packed(stream, index) => 2 << 56 | u64::from(stream) << 16 | u64::from(index),
            });
        let entries: Vec<_> = [0xffff].into_iter().chain(entries).map(u64::to_be_bytes).collect();
        trailer.extend(&dictionary! { "Type" => "XRef", "Size" => entries.len() as i64, "W" => numbers([1, 5, 2]) });
        let stream = compressed(trailer, entries.as_flattened(), Effort::Quick).into();
        self.indirect(self.places.len() as u32 + 1, |out| value(&stream, out));
    }
}

fn value(object: &Object, out: &mut Vec<u8>) {
    // A number or a keyword has to stand apart from what is before it.
    let is_bare = !matches!(object, Object::Name(_) | Object::String(..) | Object::Array(_) | Object::Dictionary(_));
    if is_bare && !matches!(out.last(), Some(b'[' | b'\n')) {
        out.push(b' ');
    }
    match object {
        Object::Null => out.extend_from_slice(b"null"),
        Object::Boolean(flag) => out.extend_from_slice(if *flag { b"true" } else { b"false" }),
        Object::Integer(whole) => write_fixed(*whole, 0, out),
        Object::Real(real) => drop(write!(out, "{real}")),
        Object::Name(bytes) => name(bytes, out),
        Object::String(bytes, StringFormat::Literal) => {
            out.push(b'(');
            bytes.iter().for_each(|&byte| push_escaped(byte, out));
            out.push(b')');
        }
        Object::String(bytes, StringFormat::Hexadecimal) => {
            out.push(b'<');
            out.extend(bytes.iter().flat_map(|&byte| hex(byte)));
            out.push(b'>');
        }
        Object::Array(items) => {
            out.push(b'[');
            items.iter().for_each(|item| value(item, out));
            out.push(b']');
        }
        Object::Dictionary(entries) => dictionary(entries, out),
        Object::Stream(stream) => {
            dictionary(&stream.dict, out);
            out.extend_from_slice(b"stream\n");
            out.extend_from_slice(&stream.content);
            out.extend_from_slice(b"\nendstream");
        }
        Object::Reference((number, _)) => {
            write_fixed((*number).into(), 0, out);
            out.extend_from_slice(b" 0 R");
        }
    }
}

fn dictionary(entries: &Dictionary, out: &mut Vec<u8>) {
    out.extend_from_slice(b"<<");
    for (key, entry) in entries {
        name(key, out);
        value(entry, out);
    }
    out.extend_from_slice(b">>");
}

fn name(bytes: &[u8], out: &mut Vec<u8>) {
    let is_regular = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.' | b'_');
    out.push(b'/');
    if bytes.iter().all(is_regular) {
        return out.extend_from_slice(bytes);
    }
    for byte in bytes {
        let [high, low] = hex(*byte);
        if is_regular(byte) { out.push(*byte) } else { out.extend([b'#', high, low]) }
    }
}

fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)])
}

pub fn needs_escape(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'\\' | b'\r')
}

/// One byte of a literal string.
#[inline]
pub fn push_escaped(byte: u8, out: &mut Vec<u8>) {
    if needs_escape(byte) { out.extend([b'\\', if byte == b'\r' { b'r' } else { byte }]) } else { out.push(byte) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lopdf_reads_back_every_kind_of_object() {
        let hexadecimal = Object::String(vec![0, 255], StringFormat::Hexadecimal);
        let items = vec![Object::Null, true.into(), (-7).into(), 0.25.into(), (1, 0).into(), hexadecimal];
        let written: [Object; 2] = [
            dictionary! { "a/b c" => items, "Text" => Object::string_literal("(\\\r"), "Name" => "é#" }.into(),
            lopdf::Stream::new(Dictionary::new(), b"endstream\n".to_vec()).into(),
        ];
        let mut objects = PendingObjects::default();
        let ids = written.clone().map(|object| objects.add(object));
        let read =
            lopdf::Document::load_mem(&OutputFile::new("1.7", None).finish(objects, dictionary! { "Root" => ids[0] }))
                .unwrap();
        assert_eq!(read.objects[&ids[0]], written[0]);
        assert_eq!(read.objects[&ids[1]].as_stream().unwrap().content, b"endstream\n");
    }

    #[test]
    fn many_objects_are_packed_and_keep_their_numbers() {
        let mut objects = PendingObjects::default();
        let (mut growing, mut file) = (OutputFile::new("1.7", None), Vec::new());
        (1..=2400).for_each(|number| _ = objects.add(dictionary! { "Number" => number }));
        growing.write_fresh(&mut objects, |object| *object == dictionary! { "Number" => 501 }.into());
        file.extend(growing.take(1000).unwrap());
        file.extend(growing.finish(objects, dictionary! { "Root" => (1, 0) }));
        assert!(file.len() < 16 * 2400);
        let read = lopdf::Document::load_mem(&file).unwrap();
        for number in [1, 500, 501, 2400] {
            assert_eq!(read.get_dictionary((number, 0)).unwrap(), &dictionary! { "Number" => number });
        }
    }
}

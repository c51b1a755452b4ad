//! The bytes of a file (ISO 32000-1 §7.3, §7.5). lopdf's own writer would take a tenth of the time of a short document.

use std::io::Write;

use lopdf::{Dictionary, Object, Stream, StringFormat, dictionary};

use super::objects::{Effort, Objects, compressed, numbers};
use crate::export::syntax::write_fixed;

/// A file with more objects, such as a tagged one, has them in compressed streams. Others keep the plain form, which
/// is quicker to write, and which the oldest tools read.
const MOST_PLAIN_OBJECTS: usize = 2000;
const OBJECTS_IN_A_STREAM: usize = 500;

/// Where an object is: at an offset, or in the stream of this number at this index.
#[derive(Clone, Copy)]
enum Place {
    Offset(usize),
    Packed(usize, usize),
}

pub fn write(objects: &Objects, trailer: Dictionary) -> Vec<u8> {
    let mut out = Vec::with_capacity(objects.size() + 256);
    out.extend_from_slice(b"%PDF-1.7\n%\xbb\xad\xc0\xde\n");
    let packs = objects.iter().len() > MOST_PLAIN_OBJECTS;
    let (mut places, mut packed) = (Vec::with_capacity(objects.iter().len()), Vec::new());
    for (number, object) in (1..).zip(objects.iter()) {
        places.push(Place::Offset(out.len()));
        match object {
            Object::Dictionary(_) if packs => packed.push((number, object)),
            _ => indirect(number, object, &mut out),
        }
    }
    for members in packed.chunks(OBJECTS_IN_A_STREAM) {
        places.push(Place::Offset(out.len()));
        let stream = places.len();
        members.iter().enumerate().for_each(|(index, (number, _))| places[number - 1] = Place::Packed(stream, index));
        indirect(stream, &object_stream(members).into(), &mut out);
    }
    let start = out.len();
    if packs {
        reference_stream(places, trailer, &mut out)
    } else {
        reference_table(&places, trailer, &mut out)
    }
    let _ = writeln!(out, "startxref\n{start}\n%%EOF");
    out
}

fn indirect(number: usize, object: &Object, out: &mut Vec<u8>) {
    write_fixed(number as i64, 0, out);
    out.extend_from_slice(b" 0 obj\n");
    value(object, out);
    out.extend_from_slice(b"\nendobj\n");
}

/// §7.5.7.
fn object_stream(members: &[(usize, &Object)]) -> Stream {
    let (mut index, mut bodies) = (Vec::new(), Vec::new());
    for (number, object) in members {
        let _ = write!(index, "{number} {} ", bodies.len());
        value(object, &mut bodies);
    }
    let header = dictionary! { "Type" => "ObjStm", "N" => members.len() as i64, "First" => index.len() as i64 };
    compressed(header, &[index, bodies].concat(), Effort::Quick)
}

/// §7.5.4.
fn reference_table(places: &[Place], mut trailer: Dictionary, out: &mut Vec<u8>) {
    let _ = writeln!(out, "xref\n0 {}\n0000000000 65535 f ", places.len() + 1);
    for place in places {
        let (Place::Offset(offset) | Place::Packed(offset, _)) = *place;
        let (mut entry, mut digits) = (*b"0000000000 00000 n \n", itoa::Buffer::new());
        entry[..10].iter_mut().rev().zip(digits.format(offset).bytes().rev()).for_each(|(place, digit)| *place = digit);
        out.extend_from_slice(&entry);
    }
    out.extend_from_slice(b"trailer\n");
    trailer.set("Size", places.len() as i64 + 1);
    dictionary(&trailer, out);
    out.push(b'\n');
}

/// §7.5.8. An entry is a byte for its kind, five for an offset or a stream, and two for an index.
fn reference_stream(mut places: Vec<Place>, mut trailer: Dictionary, out: &mut Vec<u8>) {
    places.push(Place::Offset(out.len()));
    let entries = places.iter().map(|place| match *place {
        Place::Offset(offset) => 1 << 56 | (offset as u64) << 16,
        Place::Packed(stream, index) => 2 << 56 | (stream as u64) << 16 | index as u64,
    });
    let entries: Vec<_> = [0xffff].into_iter().chain(entries).map(u64::to_be_bytes).collect();
    trailer.extend(&dictionary! { "Type" => "XRef", "Size" => entries.len() as i64, "W" => numbers([1, 5, 2]) });
    indirect(places.len(), &compressed(trailer, entries.as_flattened(), Effort::Quick).into(), out);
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
            Stream::new(Dictionary::new(), b"endstream\n".to_vec()).into(),
        ];
        let mut objects = Objects::default();
        let ids = written.clone().map(|object| objects.add(object));
        let read = lopdf::Document::load_mem(&write(&objects, dictionary! { "Root" => ids[0] })).unwrap();
        assert_eq!(read.objects[&ids[0]], written[0]);
        assert_eq!(read.objects[&ids[1]].as_stream().unwrap().content, b"endstream\n");
    }

    #[test]
    fn many_objects_are_packed_and_keep_their_numbers() {
        let mut objects = Objects::default();
        (1..=2400).for_each(|number| _ = objects.add(dictionary! { "Number" => number }));
        let file = write(&objects, dictionary! { "Root" => (1, 0) });
        assert!(file.len() < 16 * 2400);
        let read = lopdf::Document::load_mem(&file).unwrap();
        for number in [1, 500, 501, 2400] {
            assert_eq!(read.get_dictionary((number, 0)).unwrap(), &dictionary! { "Number" => number });
        }
    }
}

//! The bytes of a file (ISO 32000-1 §7.3, §7.5). lopdf's own writer would take a tenth of the time of a short document.

use std::io::Write;

use lopdf::{Dictionary, Object, StringFormat};

use super::objects::Objects;
use crate::export::syntax::write_fixed;

pub fn write(objects: &Objects, mut trailer: Dictionary) -> Vec<u8> {
    let mut out = Vec::with_capacity(objects.size() + 256);
    out.extend_from_slice(b"%PDF-1.7\n%\xbb\xad\xc0\xde\n");
    let mut table = b"0000000000 65535 f \n".to_vec();
    let mut count = 1;
    for object in objects.iter() {
        let mut entry = *b"0000000000 00000 n \n";
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(out.len()).bytes().rev();
        entry[..10].iter_mut().rev().zip(digits).for_each(|(place, digit)| *place = digit);
        table.extend_from_slice(&entry);
        write_fixed(count, 0, &mut out);
        out.extend_from_slice(b" 0 obj\n");
        value(object, &mut out);
        out.extend_from_slice(b"\nendobj\n");
        count += 1;
    }
    let start = out.len();
    let _ = writeln!(out, "xref\n0 {count}");
    out.extend_from_slice(&table);
    out.extend_from_slice(b"trailer\n");
    trailer.set("Size", count);
    dictionary(&trailer, &mut out);
    let _ = writeln!(out, "\nstartxref\n{start}\n%%EOF");
    out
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
    use lopdf::{Stream, dictionary};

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
}

//! The numbered objects of a file, and compressed streams.

use std::cell::RefCell;
use std::collections::BTreeMap;

use flate2::{Compress, Compression, FlushCompress, Status};
use lopdf::{Dictionary, Object, ObjectId, Stream, StringFormat};
use rustc_hash::FxHashMap;

/// How hard a stream is compressed.
#[derive(Clone, Copy)]
pub enum Effort {
    /// For drawing operators, of which every document has its own: 1/3 of the time, for streams that are 1/3 larger.
    Quick = 1,
    /// Half the time of zlib's default, for streams that are a twentieth larger.
    Usual = 3,
}

/// The first has the number 1.
#[derive(Clone, Default)]
pub struct Objects(Vec<Object>);

impl From<BTreeMap<ObjectId, Object>> for Objects {
    fn from(numbered: BTreeMap<ObjectId, Object>) -> Objects {
        let mut objects = Objects(vec![Object::Null; numbered.last_key_value().map_or(0, |(id, _)| id.0 as usize)]);
        numbered.into_iter().for_each(|(id, object)| objects.set(id, object));
        objects
    }
}

impl Objects {
    pub fn add(&mut self, object: impl Into<Object>) -> ObjectId {
        self.0.push(object.into());
        (self.0.len() as u32, 0)
    }

    /// A number for an object that is [`set`](Self::set) later.
    pub fn reserve(&mut self) -> ObjectId {
        self.add(Object::Null)
    }

    fn get(&mut self, id: ObjectId) -> Option<&mut Object> {
        self.0.get_mut((id.0 as usize).checked_sub(1)?)
    }

    pub fn set(&mut self, id: ObjectId, object: impl Into<Object>) {
        if let Some(place) = self.get(id) {
            *place = object.into();
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Object> {
        self.0.iter()
    }

    /// The bytes that they take in a file, roughly.
    pub fn size(&self) -> usize {
        self.iter().map(|object| 250 + if let Object::Stream(stream) = object { stream.content.len() } else { 0 }).sum()
    }

    pub fn add_compressed(&mut self, dictionary: Dictionary, data: &[u8]) -> ObjectId {
        self.add(compressed(dictionary, data, Effort::Usual))
    }

    pub fn add_content(&mut self, dictionary: Dictionary, operators: &[u8]) -> ObjectId {
        self.add(compressed(dictionary, operators, Effort::Quick))
    }

    /// Sets a key of a dictionary, or of a stream's.
    pub fn set_key(&mut self, id: ObjectId, key: &str, value: impl Into<Object>) {
        match self.get(id) {
            Some(Object::Dictionary(dictionary) | Object::Stream(Stream { dict: dictionary, .. })) => {
                dictionary.set(key, value)
            }
            _ => debug_assert!(false, "object {id:?} has no dictionary"),
        }
    }

    /// Moves in an object of another file, with all that it refers to. `numbers` gets the new number of each old one.
    pub fn import(
        &mut self,
        from: &mut Objects,
        id: ObjectId,
        numbers: &mut FxHashMap<ObjectId, ObjectId>,
    ) -> ObjectId {
        let new = *numbers.entry(id).or_insert_with(|| self.reserve());
        let taken = from.get(id).map(|object| std::mem::replace(object, Object::Null));
        if let Some(mut object) = taken.filter(|object| !matches!(object, Object::Null)) {
            each_reference(&mut object, &mut |id| *id = self.import(from, *id, numbers));
            self.set(new, object);
        }
        new
    }
}

fn each_reference(object: &mut Object, visit: &mut dyn FnMut(&mut ObjectId)) {
    match object {
        Object::Reference(id) => visit(id),
        Object::Array(items) => items.iter_mut().for_each(|item| each_reference(item, visit)),
        Object::Dictionary(dictionary) | Object::Stream(Stream { dict: dictionary, .. }) => {
            dictionary.iter_mut().for_each(|(_, value)| each_reference(value, visit));
        }
        _ => {}
    }
}

pub fn compressed(mut dictionary: Dictionary, data: &[u8], effort: Effort) -> Stream {
    thread_local! {
        static COMPRESSORS: RefCell<[Option<Compress>; 2]> = const { RefCell::new([None, None]) };
    }
    // A short stream gains a few bytes, and costs as much to set up as a long one.
    if data.len() < 640 {
        return Stream::new(dictionary, data.to_vec());
    }
    let mut packed = Vec::with_capacity(data.len() + data.len() / 8 + 64);
    let status = COMPRESSORS.with_borrow_mut(|compressors| {
        let compressor = &mut compressors[usize::from(matches!(effort, Effort::Usual))];
        compressor.iter_mut().for_each(Compress::reset);
        let compressor = compressor.get_or_insert_with(|| Compress::new(Compression::new(effort as u32), true));
        compressor.compress_vec(data, &mut packed, FlushCompress::Finish)
    });
    if !matches!(status, Ok(Status::StreamEnd)) {
        return Stream::new(dictionary, data.to_vec());
    }
    packed.shrink_to_fit();
    dictionary.set("Filter", "FlateDecode");
    Stream::new(dictionary, packed)
}

/// A string for people to read (ISO 32000-1 §7.9.2.2).
pub fn text_string(text: &str) -> Object {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return Object::string_literal(text);
    }
    let units = [0xfeff].into_iter().chain(text.encode_utf16());
    Object::String(units.flat_map(u16::to_be_bytes).collect(), StringFormat::Hexadecimal)
}

pub fn number(value: f64) -> Object {
    let value = if value.is_nan() { 0.0 } else { value.clamp(-2e9, 2e9) };
    if value.fract() == 0.0 { Object::Integer(value as i64) } else { Object::Real(value as f32) }
}

pub fn numbers<T: Into<f64>>(values: impl IntoIterator<Item = T>) -> Object {
    Object::Array(values.into_iter().map(|value| number(value.into())).collect())
}

pub fn references(ids: impl IntoIterator<Item = ObjectId>) -> Object {
    Object::Array(ids.into_iter().map(Object::Reference).collect())
}

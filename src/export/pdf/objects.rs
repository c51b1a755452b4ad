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

/// Those that are not written yet. The first of a file has the number 1.
#[derive(Clone, Default)]
pub struct PendingObjects {
    /// The latest, and how many numbers come before theirs.
    fresh: Vec<Object>,
    before: u32,
    /// Earlier ones that were reserved, or could still change.
    held: BTreeMap<u32, Object>,
}

impl From<BTreeMap<ObjectId, Object>> for PendingObjects {
    fn from(numbered: BTreeMap<ObjectId, Object>) -> PendingObjects {
        let fresh = vec![Object::Null; numbered.last_key_value().map_or(0, |(id, _)| id.0 as usize)];
        let mut objects = PendingObjects { fresh, ..PendingObjects::default() };
        numbered.into_iter().for_each(|(id, object)| objects.set(id, object));
        objects
    }
}

impl PendingObjects {
    pub fn add(&mut self, object: impl Into<Object>) -> ObjectId {
        self.fresh.push(object.into());
        (self.count() as u32, 0)
    }

    /// How many numbers have been given out.
    pub fn count(&self) -> usize {
        self.before as usize + self.fresh.len()
    }

    /// A number for an object that the caller writes itself. There must be no fresh objects.
    pub fn skip_number(&mut self) -> u32 {
        debug_assert!(self.fresh.is_empty());
        self.before += 1;
        self.before
    }

    /// Gives up the fresh objects, but holds those that are reserved or `may_change`.
    pub fn take_fresh(&mut self, may_change: impl Fn(&Object) -> bool) -> Vec<(u32, Object)> {
        let mut taken = Vec::with_capacity(self.fresh.len());
        for object in self.fresh.drain(..) {
            self.before += 1;
            if matches!(object, Object::Null) || may_change(&object) {
                self.held.insert(self.before, object);
            } else {
                taken.push((self.before, object));
            }
        }
        taken
    }

    pub fn take_held(&mut self, is_ready: impl Fn(&Object) -> bool) -> Vec<(u32, Object)> {
        self.held.extract_if(.., |_, object| is_ready(object)).collect()
    }

    /// A number for an object that is [`set`](Self::set) later.
    pub fn reserve(&mut self) -> ObjectId {
        self.add(Object::Null)
    }

    fn get(&mut self, id: ObjectId) -> Option<&mut Object> {
        match id.0.checked_sub(self.before + 1) {
            Some(index) => self.fresh.get_mut(index as usize),
            None => self.held.get_mut(&id.0),
        }
    }

    pub fn set(&mut self, id: ObjectId, object: impl Into<Object>) {
        if let Some(place) = self.get(id) {
            *place = object.into();
        }
    }

    /// The bytes that the fresh ones take in a file, roughly.
    pub fn size(&self) -> usize {
        self.fresh
            .iter()
            .map(|object| 250 + if let Object::Stream(stream) = object { stream.content.len() } else { 0 })
            .sum()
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
        from: &mut PendingObjects,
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

pub trait SetAll {
    /// Replaces the values of keys that it has, of which `Dictionary::extend` would make arrays.
    fn set_all(&mut self, entries: Dictionary);
}

impl SetAll for Dictionary {
    fn set_all(&mut self, entries: Dictionary) {
        entries.into_iter().for_each(|(key, value)| self.set(key, value));
    }
}

pub fn each_reference(object: &mut Object, visit: &mut dyn FnMut(&mut ObjectId)) {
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
        if let Some(used) = compressor {
            used.reset();
        }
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

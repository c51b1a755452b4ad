//! The file as `hayro` parses it.

use std::sync::{Arc, Mutex};

use hayro_interpret::hayro_syntax::object::{self as parsed, MaybeRef, ObjectIdentifier};
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::hayro_syntax::{self as syntax, DecryptionError, LoadPdfError};
use hayro_interpret::{
    Context, InterpreterCache, InterpreterSettings, InterpreterWarning, TransformExt, interpret_page,
};
use kurbo::Affine;
use lopdf::{Dictionary, Object, ObjectId, Stream};

use super::device::{Recorder, SharedRecording, to_skia};
use super::objects::PageObject;
use super::{DrawnPage, PageFrame, PdfError, surviving};
use crate::cache::lock;
use crate::display::Sheet;
use crate::geom::{Point, Px, Rect, Size};
use crate::limits::Limits;

const PX_PER_PT: f64 = 96.0 / 72.0;

pub struct PdfReader(syntax::Pdf);

impl PdfReader {
    pub fn new(bytes: Arc<[u8]>) -> Result<PdfReader, PdfError> {
        // The parser would rebuild what it can of a file that is cut short, and say nothing of the rest.
        let is_whole = memchr::memmem::rfind(&bytes, b"%%EOF")
            .is_some_and(|end| memchr::memmem::find(&bytes[end..], b" obj").is_none());
        if !is_whole {
            return Err(PdfError::Damaged("it is cut short"));
        }
        syntax::Pdf::new(Arc::new(bytes)).map(PdfReader).map_err(|error| match error {
            LoadPdfError::Decryption(DecryptionError::PasswordProtected | DecryptionError::UnsupportedAlgorithm) => {
                PdfError::Locked
            }
            LoadPdfError::Decryption(_) => PdfError::Damaged("its encryption is invalid"),
            LoadPdfError::Invalid => PdfError::Damaged("its pages cannot be found"),
        })
    }

    pub fn frames(&self) -> Result<Vec<PageFrame>, PdfError> {
        let frame = |page: &Page| {
            let (width, height) = page.render_dimensions();
            let [width, height] = [width, height].map(|side| Px::new(f64::from(side) * px_per_unit(page)));
            PageFrame { size: Size::new(width, height), to_px: to_skia(to_px(page)) }
        };
        let frames: Vec<_> = self.0.pages().iter().map(frame).collect();
        if frames.is_empty() { Err(PdfError::Damaged("it has no pages")) } else { Ok(frames) }
    }

    pub fn root(&self) -> ObjectId {
        to_id(self.0.xref().root_id())
    }

    pub fn object(&self, (number, generation): ObjectId) -> Object {
        self.0.xref().get(ObjectIdentifier::new(number, generation.into())).map_or(Object::Null, converted)
    }

    pub fn data(&self, (number, generation): ObjectId) -> Option<Vec<u8>> {
        let stream: parsed::Stream = self.0.xref().get(ObjectIdentifier::new(number, generation.into()))?;
        Some(stream.decoded_data().ok()?.into_owned())
    }

    pub fn page_object(&self, page: usize) -> PageObject {
        let entries = self.0.pages()[page].raw();
        PageObject { id: entries.obj_id().map(to_id), entries: converted_entries(entries) }
    }

    pub fn draw(&self, page: usize, frame: PageFrame, limits: &Limits) -> Result<DrawnPage, PdfError> {
        let page = &self.0.pages()[page];
        let area = Rect::at(Point::ZERO, frame.size);
        let shared = SharedRecording::new(limits);
        let omissions = Arc::<Mutex<Vec<&str>>>::default();
        let settings = InterpreterSettings { warning_sink: noting(omissions.clone()), ..Default::default() };
        let interpreted = surviving(|| {
            let bounds = kurbo::Rect::new(0.0, 0.0, area.width.to_f64(), area.height.to_f64());
            let mut context = Context::new(to_px(page), bounds, &InterpreterCache::new(), self.0.xref(), settings);
            let mut recorder = Recorder::of_page(&shared, area);
            interpret_page(page, &mut context, &mut recorder);
            Ok(recorder.finish())
        });
        let (items, mut words) = shared.verdict().and(interpreted)?;
        words.retain(|word| !word.rect.intersection(area).is_empty());
        let sheet = Sheet { media: area, bleed: area, trim: area, items, ..Sheet::default() };
        let mut omissions = std::mem::take(&mut *lock(&omissions));
        if shared.has_lost_dashes.get() {
            omissions.push("a stroke has over a million dashes, so it is drawn solid");
        }
        Ok(DrawnPage { sheet, words, omissions })
    }
}

fn to_id(id: ObjectIdentifier) -> ObjectId {
    (id.obj_number, id.gen_number as u16)
}

fn converted_value(value: MaybeRef<parsed::Object>) -> Object {
    match value {
        MaybeRef::Ref(id) => Object::Reference((id.obj_number, id.gen_number as u16)),
        MaybeRef::NotRef(object) => converted(object),
    }
}

fn converted_entries(entries: &parsed::Dict) -> Dictionary {
    Dictionary::from_iter(entries.entries().map(|(key, value)| (key.to_vec(), converted_value(value))))
}

fn converted(object: parsed::Object) -> Object {
    match object {
        parsed::Object::Null(_) => Object::Null,
        parsed::Object::Boolean(flag) => flag.into(),
        parsed::Object::Number(number) if number.as_f64().fract() == 0.0 => number.as_i64().into(),
        parsed::Object::Number(number) => Object::Real(number.as_f32()),
        parsed::Object::String(text) => Object::string_literal(text.as_bytes()),
        parsed::Object::Name(name) => Object::Name(name.to_vec()),
        parsed::Object::Dict(entries) => converted_entries(&entries).into(),
        parsed::Object::Array(items) => Object::Array(items.raw_iter().map(converted_value).collect()),
        parsed::Object::Stream(stream) => {
            Stream::new(converted_entries(stream.dict()), stream.raw_data().into_owned()).into()
        }
    }
}

fn px_per_unit(page: &Page) -> f64 {
    PX_PER_PT * page.raw().get::<f64>(b"UserUnit").filter(|unit| *unit > 0.0).unwrap_or(1.0)
}

fn to_px(page: &Page) -> Affine {
    Affine::scale(px_per_unit(page)) * page.initial_transform(true).to_kurbo()
}

fn noting(omissions: Arc<Mutex<Vec<&'static str>>>) -> hayro_interpret::WarningSinkFn {
    Arc::new(move |warning| {
        let omission = match warning {
            InterpreterWarning::UnsupportedFont => "a font cannot be read",
            InterpreterWarning::ImageDecodeFailure => "a picture cannot be read",
            // An unticked box often has no appearance.
            _ => return,
        };
        let mut omissions = lock(&omissions);
        if !omissions.contains(&omission) {
            omissions.push(omission);
        }
    })
}

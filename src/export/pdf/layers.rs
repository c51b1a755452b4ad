//! The annotation layers, which `printpdf` makes: their optional content groups (ISO 32000-1 §8.11), their graphics
//! states, and each page's drawing in them.

use lopdf::{Dictionary, Document, Object, ObjectId};
use printpdf::{
    CurTransMat, DictItem, ExtendedGraphicsState, ExtendedGraphicsStateId, Layer, LayerInternalId, LineDashPattern,
    LinePoint, Op, PaintMode, PdfDocument, PdfPage, PdfSaveOptions, Polygon, PolygonRing, Pt, Rgb, WindingOrder,
    XObjectId, XObjectTransform,
};
use rustc_hash::FxHashMap;
use tiny_skia::PathSegment;

use super::content::ContentStream;
use super::metadata::PRODUCER;
use super::objects::{PendingObjects, each_reference};
use crate::annotate::Layers;
use crate::display::{
    BlendMode, Color, DisplayItem, Effect, LineCap, LineJoin, Path, Pen, Shape, Transform, rectangles,
};

/// Marks are drawn in whole hundredths of a px, which are quicker to spell than fractions.
const UNITS: f32 = 100.0;

fn finished(document: &PdfDocument) -> Document {
    let options = PdfSaveOptions { optimize: false, secure: false, ..PdfSaveOptions::default() };
    document.to_lopdf_document(&options, &mut Vec::new())
}

/// The optional content groups of a file.
pub struct Groups {
    /// For the catalog.
    pub properties: Dictionary,
    /// For the pages' resources.
    pub by_name: Dictionary,
}

pub fn add_groups(layers: Layers, objects: &mut PendingObjects) -> lopdf::Result<Groups> {
    let mut document = PdfDocument::new("");
    // Its own ids would come from a counter that the whole process shares.
    for (index, name) in layers.names().enumerate() {
        let layer = Layer { creator: PRODUCER.to_owned(), ..Layer::new(name) };
        document.resources.layers.map.insert(LayerInternalId(format!("{index:02}")), layer);
    }
    let mut made = finished(&document);
    // It gives each group's usage dictionary the type of a group.
    for usage in made
        .objects
        .values_mut()
        .filter_map(|object| object.as_dict_mut().ok())
        .filter(|found| found.has(b"CreatorInfo"))
    {
        usage.remove(b"Type");
    }
    let mut properties = made.catalog()?.get(b"OCProperties")?.clone();
    let groups = properties
        .as_dict()?
        .get(b"OCGs")?
        .as_array()?
        .iter()
        .map(Object::as_reference)
        .collect::<lopdf::Result<Vec<_>>>()?;
    let mut made = PendingObjects::from(made.objects);
    let mut numbers = FxHashMap::default();
    each_reference(&mut properties, &mut |id| *id = objects.import(&mut made, *id, &mut numbers));
    let by_name = Dictionary::from_iter(layers.names().zip(groups).map(|(name, group)| (name, numbers[&group].into())));
    Ok(Groups { properties: properties.as_dict()?.clone(), by_name })
}

/// The graphics states that marks use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Parameters {
    Alpha(u8),
    Multiply,
}

impl Parameters {
    fn add_to(self, objects: &mut PendingObjects) -> ObjectId {
        let state = match self {
            Parameters::Alpha(alpha) => {
                let alpha = (f32::from(alpha) / 0.255).round() / 1000.0;
                ExtendedGraphicsState::default().with_current_fill_alpha(alpha).with_current_stroke_alpha(alpha)
            }
            Parameters::Multiply => ExtendedGraphicsState::default().with_blend_mode(printpdf::BlendMode::multiply()),
        };
        objects.add(printpdf::extgstate_to_dict(&state))
    }
}

impl ContentStream<'_> {
    /// Draws groups of [`Effect::Layer`].
    pub(super) fn layers(&mut self, groups: &[DisplayItem]) {
        self.begin_graphics(None);
        self.set_alpha(u8::MAX);
        let mut marks = LayerOperations { content: self, ops: Vec::new(), alpha: u8::MAX };
        marks.saved(|marks| {
            marks.transform(Transform::from_scale(UNITS.recip(), UNITS.recip()));
            marks.items(groups);
        });
        let mut document = PdfDocument::new("");
        document.pages.push(PdfPage::new(printpdf::Mm(0.0), printpdf::Mm(0.0), marks.ops));
        let streams = finished(&document).objects.into_values().filter_map(|object| match object {
            Object::Stream(stream) => Some(stream.content),
            _ => None,
        });
        streams.for_each(|operators| self.out.extend(operators));
        self.out.push(b'\n');
        self.end_marked();
    }
}

/// Items as `printpdf`'s operations.
struct LayerOperations<'a, 'b> {
    content: &'a mut ContentStream<'b>,
    ops: Vec<Op>,
    alpha: u8,
}

fn whole(length: f32) -> f32 {
    (length * UNITS).round()
}

fn rgb(Color { r, g, b, .. }: Color) -> printpdf::Color {
    let [r, g, b] = [r, g, b].map(|channel| (f32::from(channel) / 0.255).round() / 1000.0);
    printpdf::Color::Rgb(Rgb::new(r, g, b, None))
}

impl LayerOperations<'_, '_> {
    fn items(&mut self, items: &[DisplayItem]) {
        for item in items {
            match item {
                DisplayItem::Group(Effect::Layer(name), items) => {
                    self.ops.push(Op::BeginLayer { layer_id: LayerInternalId((*name).into()) });
                    self.saved(|marks| marks.items(items));
                    self.ops.push(Op::EndLayer);
                }
                DisplayItem::Group(Effect::Blend(BlendMode::Multiply), items) => self.saved(|marks| {
                    marks.set(Parameters::Multiply);
                    marks.items(items);
                }),
                DisplayItem::Group(Effect::Clip(Shape::Path(path)), items) => self.saved(|marks| {
                    marks.path(path, PaintMode::Clip);
                    marks.items(items);
                }),
                DisplayItem::Fill(Shape::Path(path), color) => {
                    self.set_fill(*color);
                    self.path(path, PaintMode::Fill);
                }
                DisplayItem::Stroke(path, pen) => {
                    self.set_pen(pen);
                    self.path(path, PaintMode::Stroke);
                }
                DisplayItem::Text(text) if !text.copyable => {
                    let (form, placed) = self.content.lettering_form(text);
                    self.set_fill(text.color);
                    self.form(form, placed);
                }
                other => {
                    let form = self.content.plain_form(std::slice::from_ref(other));
                    self.set_alpha(u8::MAX);
                    self.form(form, Transform::identity());
                }
            }
        }
    }

    fn saved(&mut self, draw: impl FnOnce(&mut Self)) {
        let alpha = self.alpha;
        self.ops.push(Op::SaveGraphicsState);
        draw(self);
        self.ops.push(Op::RestoreGraphicsState);
        self.alpha = alpha;
    }

    fn transform(&mut self, t: Transform) {
        self.ops.push(Op::SetTransformationMatrix { matrix: CurTransMat::Raw([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty]) });
    }

    fn form(&mut self, form: ObjectId, placed: Transform) {
        let id = XObjectId(self.content.resources.add("XObject", form));
        self.saved(|marks| {
            marks.transform(placed.post_scale(UNITS, UNITS));
            marks.ops.push(Op::UseXobject { id, transform: XObjectTransform::default() });
        });
    }

    fn set(&mut self, parameters: Parameters) {
        let assets = &mut *self.content.assets;
        let id = *assets.mark_states.entry(parameters).or_insert_with(|| parameters.add_to(&mut assets.objects));
        self.ops
            .push(Op::LoadGraphicsState { gs: ExtendedGraphicsStateId(self.content.resources.add("ExtGState", id)) });
    }

    fn set_alpha(&mut self, alpha: u8) {
        if std::mem::replace(&mut self.alpha, alpha) != alpha {
            self.set(Parameters::Alpha(alpha));
        }
    }

    fn set_fill(&mut self, color: Color) {
        self.set_alpha(color.a);
        self.ops.push(Op::SetFillColor { col: rgb(color) });
    }

    fn set_pen(&mut self, pen: &Pen) {
        self.set_alpha(pen.color.a);
        let dash = pen.dash.as_ref().map(|dash| LineDashPattern {
            offset: whole(dash.offset),
            pattern: dash.lengths.iter().copied().map(whole).collect(),
        });
        let cap = if pen.cap == LineCap::Butt { printpdf::LineCapStyle::Butt } else { printpdf::LineCapStyle::Round };
        let join =
            if pen.join == LineJoin::Miter { printpdf::LineJoinStyle::Miter } else { printpdf::LineJoinStyle::Round };
        self.ops.extend([
            Op::SetOutlineColor { col: rgb(pen.color) },
            Op::SetOutlineThickness { pt: Pt(whole(pen.width)) },
            Op::SetLineDashPattern { dash: dash.unwrap_or_default() },
            Op::SetLineCapStyle { cap },
            Op::SetLineJoinStyle { join },
        ]);
    }

    fn path(&mut self, path: &Path, mode: PaintMode) {
        let Some((last, others)) = rectangles(path).and_then(<[_]>::split_last) else {
            return self.polygon(path, mode);
        };
        let terms = |[from, _, to, _]: &[tiny_skia::Point; 4]| {
            [whole(from.x), whole(from.y), whole(to.x) - whole(from.x), whole(to.y) - whole(from.y)]
        };
        // It paints each rectangle by itself, and tints would then darken where they overlap. So all but the last are
        // only added to the path.
        self.ops.extend(others.iter().map(|corners| Op::Unknown {
            key: "re".into(),
            value: terms(corners).map(|term| DictItem::Int(term as i64)).into(),
        }));
        let [x, y, width, height] = terms(last).map(Pt);
        self.ops.push(Op::DrawRectangle {
            rectangle: printpdf::Rect { x, y, width, height, mode: Some(mode), winding_order: None },
        });
    }

    fn polygon(&mut self, path: &Path, mode: PaintMode) {
        let point = |at: tiny_skia::Point, bezier| LinePoint {
            p: printpdf::Point { x: Pt(whole(at.x)), y: Pt(whole(at.y)) },
            bezier,
        };
        let mut rings: Vec<PolygonRing> = Vec::new();
        let mut segments = path.segments();
        segments.set_auto_close(true);
        for segment in segments {
            match (segment, rings.last_mut()) {
                (PathSegment::MoveTo(to), _) => rings.push(PolygonRing { points: vec![point(to, false)] }),
                (PathSegment::LineTo(to), Some(ring)) => ring.points.push(point(to, false)),
                (PathSegment::QuadTo(via, to), Some(ring)) => {
                    ring.points.extend([point(via, true), point(via, true), point(to, false)])
                }
                (PathSegment::CubicTo(first, second, to), Some(ring)) => {
                    ring.points.extend([point(first, true), point(second, true), point(to, false)]);
                }
                _ => {}
            }
        }
        // It closes the last ring, which would draw an open line twice.
        let end = rings.last().and_then(|ring| ring.points.last().cloned());
        rings.extend(end.map(|end| PolygonRing { points: vec![end] }));
        self.ops.push(Op::DrawPolygon { polygon: Polygon { rings, mode, winding_order: WindingOrder::NonZero } });
    }
}

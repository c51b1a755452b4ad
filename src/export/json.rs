//! Layout JSON: the geometry of every box and line, in px from the page's top left corner.

use serde::{Serialize, Serializer};

use crate::dom::Dom;
use crate::fragment::{BoxFragment, BoxKind, Clamp, Fragment, InlineKind, LineFragment, Page, Source};
use crate::geom::{Point, Px, Rect, Sides, WritingMode};
use crate::style::{Display, Pseudo};

pub struct JsonWriter<'a> {
    dom: &'a Dom,
    bytes: Vec<u8>,
    pages: usize,
}

impl<'a> JsonWriter<'a> {
    pub fn new(dom: &'a Dom) -> JsonWriter<'a> {
        JsonWriter { dom, bytes: br#"{"format":1,"pages":["#.to_vec(), pages: 0 }
    }

    pub fn page(&mut self, page: &Page) {
        let (width, height) = (Length(page.size.width), Length(page.size.height));
        let mut record = PageRecord { width, height, boxes: Vec::new(), lines: Vec::new() };
        page.walk(|fragment, origin| match fragment {
            Fragment::Box(fragment) if !fragment.source.anonymous && fragment.kind != BoxKind::Column => {
                record.boxes.push(box_record(self.dom, fragment, origin));
            }
            Fragment::Line(line) => record.lines.push(line_record(self.dom, line, origin)),
            _ => {}
        });
        self.bytes.extend_from_slice(if self.pages == 0 { b"\n" } else { b",\n" });
        self.pages += 1;
        serde_json::to_writer(&mut self.bytes, &record)
            .expect("records have only string keys, and memory takes any write");
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend_from_slice(b"\n]}\n");
        self.bytes
    }
}

#[derive(Serialize)]
struct PageRecord<'a> {
    width: Length,
    height: Length,
    boxes: Vec<BoxRecord<'a>>,
    lines: Vec<LineRecord<'a>>,
}

/// In px, to four decimals.
#[derive(Clone, Copy, Debug)]
pub struct Length(pub Px);

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let px = (self.0.to_f64() * 1e4).round() / 1e4;
        if px.fract() == 0.0 { serializer.serialize_i64(px as i64) } else { serializer.serialize_f64(px) }
    }
}

#[derive(Serialize)]
struct ElementName<'a> {
    id: Option<&'a str>,
    element: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pseudo: Option<&'static str>,
}

impl ElementName<'_> {
    fn of(dom: &Dom, source: Source) -> ElementName<'_> {
        let element = dom.element(source.node);
        let is_own_box = source.pseudo.is_none() && !source.anonymous;
        ElementName {
            id: if is_own_box { element.and_then(|element| element.id()) } else { None },
            element: element.map(|element| element.name()),
            pseudo: source.pseudo.map(Pseudo::name),
        }
    }
}

#[derive(Serialize)]
struct JsonRect {
    x: Length,
    y: Length,
    width: Length,
    height: Length,
}

impl JsonRect {
    fn of(rect: Rect) -> JsonRect {
        JsonRect { x: Length(rect.x), y: Length(rect.y), width: Length(rect.width), height: Length(rect.height) }
    }
}

#[derive(Serialize)]
struct BoxRecord<'a> {
    #[serde(flatten)]
    name: ElementName<'a>,
    kind: &'static str,
    #[serde(flatten)]
    place: JsonRect,
    #[serde(skip_serializing_if = "Option::is_none")]
    writing_mode: Option<&'static str>,
    /// Whether it goes on from an earlier page or column.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    continued: bool,
    /// Whether it is a table's header or a fixed box that an earlier page shows too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    repeated: bool,
    sizing: SizingRecord,
}

/// The terms of the box's equations. Edges run clockwise from the top.
#[derive(Serialize)]
struct SizingRecord {
    width_section: &'static str,
    height_section: &'static str,
    containing_width: Option<Length>,
    containing_height: Option<Length>,
    content_width: Length,
    content_height: Length,
    margin: [Length; 4],
    border: [Length; 4],
    padding: [Length; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    insets: Option<[Length; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    width_limit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    height_limit: Option<&'static str>,
    over_constrained: bool,
}

fn box_record<'a>(dom: &'a Dom, fragment: &BoxFragment, origin: Point) -> BoxRecord<'a> {
    let mut name = ElementName::of(dom, fragment.source);
    match fragment.kind {
        BoxKind::Table => name.id = None,
        BoxKind::Margin => (name.id, name.element) = (None, None),
        _ => {}
    }
    let edges = |sides: Sides<Px>| [sides.top, sides.right, sides.bottom, sides.left].map(Length);
    let limit = |clamp| if clamp == Clamp::Min { "min" } else { "max" };
    let sizing = &fragment.sizing;
    let content = fragment.content_box();
    let (across, down) = (sizing.across(), sizing.down());
    let sizing = SizingRecord {
        width_section: across.section,
        height_section: down.section,
        containing_width: across.containing.map(Length),
        containing_height: down.containing.map(Length),
        content_width: Length(content.width),
        content_height: Length(content.height),
        margin: edges(fragment.margin),
        border: edges(fragment.border),
        padding: edges(fragment.padding),
        insets: sizing.insets.as_deref().copied().map(edges),
        width_limit: across.clamp.map(limit),
        height_limit: down.clamp.map(limit),
        over_constrained: sizing.over_constrained,
    };
    BoxRecord {
        name,
        kind: kind(fragment),
        place: JsonRect::of(Rect::at(origin, fragment.rect.size())),
        writing_mode: vertical_mode(fragment.style.writing_mode()),
        continued: fragment.logical_continued().block_start,
        repeated: fragment.repeated,
        sizing,
    }
}

fn kind(fragment: &BoxFragment) -> &'static str {
    match (fragment.kind, fragment.style.display()) {
        (BoxKind::Inline, _) => "inline",
        (BoxKind::Replaced, _) => "replaced",
        (BoxKind::TableWrapper, _) => "table",
        (BoxKind::Table, _) => "table-grid",
        (BoxKind::TableCell, _) => "table-cell",
        (BoxKind::Margin, _) => "page-margin",
        (BoxKind::TableTrack, Display::TableRow) => "table-row",
        (BoxKind::TableTrack, Display::TableColumn) => "table-column",
        (BoxKind::TableTrack, Display::TableColumnGroup) => "table-column-group",
        (BoxKind::TableTrack, _) => "table-row-group",
        (_, Display::Flex | Display::InlineFlex) => "flex",
        (_, Display::Grid | Display::InlineGrid) => "grid",
        (_, display) if display.is_inline_level() => "inline-block",
        _ => "block",
    }
}

fn vertical_mode(mode: WritingMode) -> Option<&'static str> {
    mode.is_vertical().then(|| mode.name())
}

/// In a vertical line, baselines, tops and bottoms are x coordinates, and an inline has `y` and `height`.
#[derive(Serialize)]
struct LineRecord<'a> {
    #[serde(flatten)]
    place: JsonRect,
    #[serde(skip_serializing_if = "Option::is_none")]
    writing_mode: Option<&'static str>,
    baseline: Length,
    text: String,
    bleed_above: Length,
    bleed_below: Length,
    inlines: Vec<JsonInline<'a>>,
}

#[derive(Serialize)]
struct JsonInline<'a> {
    #[serde(flatten)]
    name: ElementName<'a>,
    kind: &'static str,
    x: Length,
    width: Length,
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<Length>,
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<Length>,
    baseline: Length,
    box_top: Length,
    box_bottom: Length,
    content_top: Length,
    content_bottom: Length,
    half_leading: Length,
    font: String,
    font_size: Length,
}

fn line_record<'a>(dom: &'a Dom, line: &LineFragment, origin: Point) -> LineRecord<'a> {
    let axes = line.axes(origin);
    let is_vertical = line.mode.is_vertical();
    let down = |level: Px| Length(axes.level(level));
    let inlines = line.records.iter().filter(|record| record.counts).map(|record| {
        let rect =
            axes.rect(Rect::new(record.inline_offset, record.box_top(), record.inline_size, record.box_height()));
        JsonInline {
            name: ElementName::of(dom, record.source),
            kind: match record.kind {
                InlineKind::Root => "root",
                InlineKind::Inline => "inline",
                InlineKind::Fallback => "fallback",
                InlineKind::Replaced => "replaced",
                InlineKind::Atomic => "atomic",
                InlineKind::Annotation => "ruby",
                InlineKind::Emphasis => "emphasis",
            },
            x: Length(rect.x),
            width: Length(rect.width),
            y: is_vertical.then_some(Length(rect.y)),
            height: is_vertical.then_some(Length(rect.height)),
            baseline: down(record.baseline),
            box_top: down(record.box_top()),
            box_bottom: down(record.box_bottom()),
            content_top: down(record.content_top()),
            content_bottom: down(record.content_bottom()),
            half_leading: Length((record.leading_above + record.leading_below) / 2),
            font: record.font.family().to_owned(),
            font_size: Length(record.font.size()),
        }
    });
    let (above, below) = line.bleed();
    LineRecord {
        place: JsonRect::of(Rect::at(origin, line.rect.size())),
        writing_mode: vertical_mode(line.mode),
        baseline: down(line.baseline),
        text: line.text(),
        bleed_above: Length(above),
        bleed_below: Length(below),
        inlines: inlines.collect(),
    }
}

//! The walk over `usvg`'s tree: groups, clips, masks, pictures and foreign objects.

use usvg::{Group, Node};

use super::fonts::Choices;
use super::notes::{Note, Notes, StrokeNote};
use super::paint::{Similarity, filled};
use super::pictures::Pictures;
use super::{DrawingHost, ParsedSvg, Viewport};
use crate::css::values::Keyword;
use crate::display::from_skia;
use crate::display::{
    BlendMode, Color, DisplayItem, Drawing, DrawnLink, Effect, MaskMode, Pen, Picture, PlacedDrawing, Shape, Transform,
    bounds, silhouette, transformed, translation,
};
use crate::fragment::transform_matrix;
use crate::geom::{Point, Px, Rect, Size};
use crate::image::Image;

/// What a foreign object or an image inside this one holds counts as an element for each so many bytes.
const BYTES_PER_ELEMENT: usize = 500;

pub struct Converter<'a> {
    pub(super) host: &'a dyn DrawingHost,
    pub(super) fonts: &'a Choices<'a>,
    pub(super) resolution: f32,
    pub(super) filter_resolution: f32,
    notes: &'a Notes,
    pictures: &'a Pictures,
    /// How many it has drawn. Patterns and masks are drawn anew for each use.
    elements: u64,
    pub links: Vec<DrawnLink>,
    pub blends: bool,
}

/// What a node takes from those around it.
#[derive(Clone, Copy)]
pub struct DrawingState {
    /// From its user space to the space of the items.
    pub transform: Transform,
    /// What can be seen of the latter.
    pub seen: Rect,
    pub stroke: StrokeNote,
    /// Whether a bitmap shows it already. Only text to select, and foreign objects, are then left to add.
    pub is_filtered: bool,
}

impl DrawingState {
    pub fn new(transform: Transform, seen: Rect) -> DrawingState {
        DrawingState { transform, seen, stroke: StrokeNote::default(), is_filtered: false }
    }

    pub fn under(self, transform: Transform) -> DrawingState {
        DrawingState { transform: self.transform.pre_concat(transform), ..self }
    }
}

fn grouped(effect: Effect, items: Vec<DisplayItem>) -> Vec<DisplayItem> {
    if items.is_empty() { items } else { vec![DisplayItem::Group(effect, items)] }
}

/// One mark needs no group to be translucent.
fn faded(mut items: Vec<DisplayItem>, opacity: f32) -> Vec<DisplayItem> {
    if let [DisplayItem::Fill(_, color) | DisplayItem::Stroke(_, Pen { color, .. })] = &mut items[..] {
        color.a = (f32::from(color.a) * opacity).round() as u8;
        return items;
    }
    grouped(Effect::Opacity(opacity), items)
}

fn rectangle(rect: tiny_skia::Rect, transform: Transform) -> Shape {
    match transform.has_skew() {
        true => tiny_skia::PathBuilder::from_rect(rect).transform(transform).map_or(Shape::NOTHING, Shape::Path),
        false => rect.transform(transform).map_or(Shape::NOTHING, |rect| Shape::Rect(from_skia(rect))),
    }
}

impl<'a> Converter<'a> {
    pub(super) fn new(
        host: &'a dyn DrawingHost,
        parsed: &'a ParsedSvg,
        resolution: f32,
        filter_resolution: f32,
    ) -> Converter<'a> {
        let ParsedSvg { notes, pictures, fonts, .. } = parsed;
        Converter {
            host,
            fonts,
            resolution,
            filter_resolution,
            notes,
            pictures,
            elements: 0,
            links: Vec::new(),
            blends: false,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.elements > self.host.limits().svg_elements
    }

    pub fn children(&mut self, group: &Group, state: DrawingState, out: &mut Vec<DisplayItem>) {
        for node in group.children() {
            self.elements += u64::from(!matches!(node, Node::Group(_)));
            match node {
                _ if self.is_exhausted() => return,
                Node::Group(group) => match self.notes.of(group) {
                    Some(note) => self.noted(group, note, state, out),
                    None => self.group(node, group, state, out),
                },
                Node::Path(path) => self.path(path, state, out),
                Node::Text(text) => self.text(text, state, out),
                Node::Image(image) if image.is_visible() && !state.is_filtered => {
                    out.extend(self.picture(image, state))
                }
                Node::Image(_) => {}
            }
        }
    }

    fn group(&mut self, node: &Node, group: &Group, outer: DrawingState, out: &mut Vec<DisplayItem>) {
        let state = outer.under(group.transform());
        if !group.should_isolate() || outer.is_filtered {
            return self.children(group, state, out);
        }
        let mut items = Vec::new();
        if group.filters().is_empty() {
            self.children(group, state, &mut items);
            items = self.clipped_and_masked(items, group, state);
            if group.opacity().get() < 1.0 || group.isolate() || group.blend_mode() != usvg::BlendMode::Normal {
                items = faded(items, group.opacity().get());
            }
        } else {
            items.extend(self.filtered(node, group, outer));
            self.children(group, DrawingState { is_filtered: true, ..state }, &mut items);
        }
        out.extend(self.blended(items, group));
    }

    fn clipped_and_masked(
        &mut self,
        mut items: Vec<DisplayItem>,
        group: &Group,
        state: DrawingState,
    ) -> Vec<DisplayItem> {
        if let Some(clip) = group.clip_path() {
            items = self.clipped(items, clip, state);
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            items = grouped(self.mask(mask, state), items);
        }
        items
    }

    fn blended(&mut self, items: Vec<DisplayItem>, group: &Group) -> Vec<DisplayItem> {
        if group.blend_mode() == usvg::BlendMode::Normal {
            return items;
        }
        self.blends = true;
        let mode = BlendMode::from_keyword(&group.blend_mode().to_string());
        grouped(Effect::Blend(mode.unwrap_or(BlendMode::Normal)), items)
    }

    fn noted(&mut self, group: &Group, note: &Note, state: DrawingState, out: &mut Vec<DisplayItem>) {
        match note {
            Note::Stroke(stroke) => self.children(group, DrawingState { stroke: *stroke, ..state }, out),
            Note::Link(href) => {
                self.children(group, state, out);
                if group.has_children()
                    && let Some(area) = group.stroke_bounding_box().transform(state.transform)
                {
                    self.links.push(DrawnLink { rect: from_skia(area), href: href.clone() });
                }
            }
            Note::BoxTransform { steps, origin } => {
                let own = from_skia(group.bounding_box());
                let origin = own.origin() + Point::new(origin.x.resolve(own.width), origin.y.resolve(own.height));
                let about = transform_matrix(steps, own.size(), origin);
                self.children(group, state.under(about), out);
            }
            Note::Object { node, overflows } => out.extend(self.object(group, *node, *overflows, state)),
        }
    }

    /// `group` holds the object's rectangle, inside a group of its own if it has a transform or an effect.
    fn object(&mut self, group: &Group, node: usize, overflows: bool, state: DrawingState) -> Vec<DisplayItem> {
        let rect = match group.children().first() {
            Some(Node::Group(inner)) => {
                let state = state.under(inner.transform());
                let mut items = self.object(inner, node, overflows, state);
                if !inner.filters().is_empty() {
                    self.host.warn("unsupported-element", "a <foreignObject> is drawn without its filter".into());
                }
                items = self.clipped_and_masked(items, inner, state);
                if inner.opacity().get() < 1.0 || inner.blend_mode() != usvg::BlendMode::Normal {
                    items = faded(items, inner.opacity().get());
                }
                return self.blended(items, inner);
            }
            Some(stand_in) => from_skia(stand_in.bounding_box()),
            None => return Vec::new(),
        };
        let transform = state.transform.pre_concat(translation(rect.origin()));
        let Some(Drawing { mut items, links, cost, .. }) =
            self.viewport(rect.size(), transform).and_then(|viewport| self.host.object(node, viewport))
        else {
            return Vec::new();
        };
        self.elements += (cost / BYTES_PER_ELEMENT) as u64;
        self.add_links(&links, transform);
        if !overflows {
            items = grouped(Effect::Clip(Shape::Rect(Rect::at(Point::ZERO, rect.size()))), items);
        }
        grouped(Effect::Transform(transform), items)
    }

    fn viewport(&self, size: Size, transform: Transform) -> Option<Viewport> {
        Some(Viewport { size, resolution: self.resolution * Similarity::of(transform)?.scale })
    }

    fn add_links(&mut self, links: &[DrawnLink], transform: Transform) {
        self.links
            .extend(links.iter().map(|link| DrawnLink { rect: transformed(link.rect, transform), ..link.clone() }));
    }

    fn picture(&mut self, node: &usvg::Image, state: DrawingState) -> Option<DisplayItem> {
        use usvg::ImageRendering::{CrispEdges, OptimizeSpeed, Pixelated};
        let image = self.pictures.behind(node.kind())?;
        let size = Size::new(Px::new(node.size().width().into()), Px::new(node.size().height().into()));
        let item = match &**image {
            Image::Raster(raster) => {
                let pixelated = matches!(node.rendering_mode(), OptimizeSpeed | CrispEdges | Pixelated);
                DisplayItem::Picture(Picture {
                    raster: raster.clone(),
                    rect: Rect::at(Point::ZERO, size),
                    pixelated,
                    owner: None,
                })
            }
            _ => {
                let drawing = self.host.nested(image, self.viewport(size, state.transform)?)?;
                self.elements += (drawing.cost / BYTES_PER_ELEMENT) as u64;
                DisplayItem::Drawing(PlacedDrawing { drawing, origin: Point::ZERO, owner: None })
            }
        };
        Some(DisplayItem::Group(Effect::Transform(state.transform), vec![item]))
    }

    fn mask(&mut self, mask: &usvg::Mask, state: DrawingState) -> Effect {
        let mut items = Vec::new();
        self.children(mask.root(), DrawingState::new(state.transform, state.seen), &mut items);
        let mode = if mask.kind() == usvg::MaskType::Alpha { MaskMode::Alpha } else { MaskMode::Luminance };
        Effect::Mask(mode, grouped(Effect::Clip(rectangle(mask.rect().to_rect(), state.transform)), items))
    }

    /// The shapes of a clip path are united. Only a mask can do that for shapes that overlap.
    fn clipped(&mut self, mut items: Vec<DisplayItem>, clip: &usvg::ClipPath, state: DrawingState) -> Vec<DisplayItem> {
        for clip in std::iter::successors(Some(clip), |clip| clip.clip_path()) {
            let mut shapes = Vec::new();
            self.clip_shapes(clip.root(), state.under(clip.transform()), &mut shapes);
            items = grouped(united(&shapes).map_or_else(|| Effect::Mask(MaskMode::Alpha, shapes), Effect::Clip), items);
        }
        items
    }

    fn clip_shapes(&mut self, group: &Group, state: DrawingState, out: &mut Vec<DisplayItem>) {
        let solid = |shape| DisplayItem::Fill(shape, Color::BLACK);
        for node in group.children() {
            self.elements += 1;
            match node {
                _ if self.is_exhausted() => return,
                Node::Path(path) if path.is_visible() => {
                    out.extend(
                        path.fill().and_then(|fill| filled(path.data(), fill.rule(), state.transform)).map(solid),
                    );
                }
                Node::Text(text) => {
                    let outlines =
                        text.layouted().iter().filter(|span| span.visible).filter_map(|span| self.outline(span));
                    out.extend(
                        outlines
                            .filter_map(|outline| filled(&outline, usvg::FillRule::NonZero, state.transform))
                            .map(solid),
                    );
                }
                Node::Group(inner) => {
                    let state = state.under(inner.transform());
                    let mut shapes = Vec::new();
                    self.clip_shapes(inner, state, &mut shapes);
                    out.extend(match inner.clip_path() {
                        Some(clip) => self.clipped(shapes, clip, state),
                        None => shapes,
                    });
                }
                _ => {}
            }
        }
    }
}

/// The fills as one shape, if there is only one or they keep apart.
fn united(fills: &[DisplayItem]) -> Option<Shape> {
    const MOST_COMPARED: usize = 64;
    if let [DisplayItem::Fill(shape, _)] = fills {
        return Some(shape.clone());
    }
    let areas: Vec<_> = fills.chunks(1).filter_map(bounds).collect();
    let overlaps =
        |(index, area): (usize, &Rect)| areas[..index].iter().any(|other| !other.intersection(*area).is_empty());
    if areas.len() > MOST_COMPARED || areas.iter().enumerate().any(overlaps) {
        return None;
    }
    let paths = fills
        .iter()
        .map(|fill| if let DisplayItem::Fill(Shape::Path(path), _) = fill { Some(path.clone()) } else { None });
    Some(silhouette(paths.collect::<Option<Vec<_>>>()?).map_or(Shape::NOTHING, Shape::Path))
}

//! The painting order of CSS 2.1 Appendix E.

use super::Painter;
use super::effects::has_effects;
use crate::display::{BlendMode, DisplayItem, Effect, Shape};
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, LineFragment};
use crate::geom::{LineAxes, Point, Rect};
use crate::style::{BorderStyle, Isolation, Position, WillChange};

/// Where a fragment is, and what it takes from those around it.
#[derive(Clone, Copy, Default)]
pub struct PaintPlace {
    pub origin: Point,
    /// Whether the nearest table has collapsed borders.
    pub collapsed: bool,
    /// Whether it is, or is in, a part of that table which is painted after those borders.
    pub is_over_borders: bool,
    /// Whether it has been shown before, or is no part of the document's flow.
    pub artifact: bool,
}

impl PaintPlace {
    /// The place of a child.
    fn of(self, child: &BoxFragment) -> PaintPlace {
        let collapses = matches!(child.extra, Extra::CollapsedBorders(_));
        PaintPlace {
            origin: self.origin + child.rect.origin(),
            collapsed: if child.kind == BoxKind::Table { collapses } else { self.collapsed },
            is_over_borders: matches!(child.kind, BoxKind::TableTrack | BoxKind::TableCell)
                && (self.is_over_borders || child.style.position().is_positioned()),
            artifact: self.artifact || child.repeated || child.kind == BoxKind::Margin,
        }
    }

    fn of_line(self, line: &LineFragment) -> PaintPlace {
        PaintPlace { origin: self.origin + line.rect.origin(), ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PaintRole {
    InFlow,
    /// Painted whole, among the inline content. Any box but an inline one is, in a line.
    Atomic,
    Float,
    /// Positioned, with `z-index: auto`.
    Positioned,
    /// A stacking context at this level.
    Context(i32),
}

fn role(fragment: &BoxFragment) -> PaintRole {
    let style = &fragment.style;
    match fragment.kind {
        BoxKind::Table | BoxKind::Column => return PaintRole::InFlow,
        BoxKind::Margin => return PaintRole::Context(style.z_index().unwrap_or(0)),
        _ => {}
    }
    let positioned = style.position().is_positioned();
    match style.z_index() {
        Some(level) if positioned || fragment.is_item => PaintRole::Context(level),
        _ if style.opacity() < 1.0
            || style.mix_blend_mode() != BlendMode::Normal
            || has_effects(style)
            || style.isolation() == Isolation::Isolate
            || style.will_change() != WillChange::Auto
            || *style.position() == Position::Fixed
            || (fragment.kind == BoxKind::Replaced && style.has_transform())
            || (fragment.kind != BoxKind::Inline && style.contains_fixed()) =>
        {
            PaintRole::Context(0)
        }
        _ if positioned => PaintRole::Positioned,
        _ if fragment.is_item => PaintRole::Atomic,
        _ if style.is_floating() && fragment.kind != BoxKind::Inline => PaintRole::Float,
        _ => PaintRole::InFlow,
    }
}

/// The clips of a box's ancestors, outermost first. A positioned box escapes those below its containing block (§11.1.1).
#[derive(Clone, Default)]
struct Clips {
    shapes: Vec<Shape>,
    /// How many of them hold for absolutely positioned descendants, and for fixed ones.
    absolute: usize,
    fixed: usize,
}

/// A box that is painted apart from its parent.
struct PaintLayer<'a> {
    fragment: &'a BoxFragment,
    place: PaintPlace,
    clips: Clips,
    /// None unless it is a stacking context.
    level: Option<i32>,
}

/// How far back the earlier part of an inline box is looked for, which keeps a page of many layers linear.
const NEAR_LAYERS: usize = 64;

fn blends(layers: &[PaintLayer]) -> bool {
    layers.iter().any(|layer| layer.fragment.style.mix_blend_mode() != BlendMode::Normal)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PaintPhase {
    Blocks,
    Floats,
    Inlines,
    Outlines,
}

impl<'a> Painter<'a> {
    /// The page is the root stacking context.
    pub(super) fn contents(&mut self) {
        let children = &self.page.children[..];
        if let Some(root) = self.root().filter(|root| role(root) == PaintRole::InFlow) {
            self.decorations(root, PaintPlace::default().of(root));
        }
        let mut layers = Vec::new();
        self.collect(children, PaintPlace::default(), &Clips::default(), &mut layers);
        let blends = blends(&layers);
        self.stack(layers, |painter| {
            for phase in [PaintPhase::Blocks, PaintPhase::Floats, PaintPhase::Inlines, PaintPhase::Outlines] {
                painter.children(children, PaintPlace::default(), phase, false);
            }
        });
        // Nothing blends with the paper (Compositing 1 §3.2).
        if blends {
            self.isolate(self.group_start);
        }
    }

    /// Paints `flow` between the layers of negative level and the others.
    fn stack(&mut self, mut layers: Vec<PaintLayer<'a>>, flow: impl FnOnce(&mut Self)) {
        layers.sort_by_key(|layer| layer.level.unwrap_or(0));
        let above = layers.split_off(layers.partition_point(|layer| layer.level.unwrap_or(0) < 0));
        layers.into_iter().for_each(|layer| self.layer(layer));
        flow(self);
        above.into_iter().for_each(|layer| self.layer(layer));
    }

    /// Finds the layers of one stacking context, in tree order.
    fn collect(
        &mut self,
        children: &'a [Fragment],
        parent: PaintPlace,
        clips: &Clips,
        layers: &mut Vec<PaintLayer<'a>>,
    ) {
        for child in children {
            let fragment = match child {
                Fragment::Box(fragment) => &**fragment,
                Fragment::Line(line) => {
                    self.collect(&line.children, parent.of_line(line), clips, layers);
                    continue;
                }
                Fragment::Text(_) => continue,
            };
            let place = parent.of(fragment);
            self.has_outlines |= fragment.style.outline_style() != BorderStyle::None;
            let role = role(fragment);
            self.has_floats |= role == PaintRole::Float;
            match role {
                PaintRole::Context(level) => {
                    let clips = self.own_clips(fragment, clips);
                    layers.push(PaintLayer { fragment, place, clips, level: Some(level) });
                }
                PaintRole::Positioned => {
                    let clips = self.with_clip_property(fragment, place, self.own_clips(fragment, clips));
                    let inner = self.inner_clips(fragment, place, &clips);
                    // The parts of an inline box are one layer, so what is positioned in an earlier part lies over all.
                    let is_earlier_part = |layer: &PaintLayer| layer.fragment.source == fragment.source;
                    let follows = (fragment.kind == BoxKind::Inline && fragment.cut != Default::default())
                        .then(|| layers.iter().rev().take(NEAR_LAYERS).position(is_earlier_part))
                        .flatten();
                    layers.insert(
                        layers.len() - follows.unwrap_or(0),
                        PaintLayer { fragment, place, clips, level: None },
                    );
                    self.collect(&fragment.children, place, &inner, layers);
                }
                _ if fragment.clips_overflow() => {
                    self.collect(&fragment.children, place, &self.inner_clips(fragment, place, clips), layers);
                }
                _ => self.collect(&fragment.children, place, clips, layers),
            }
        }
    }

    fn own_clips(&self, fragment: &BoxFragment, around: &Clips) -> Clips {
        let kept = match fragment.style.position() {
            Position::Absolute => around.absolute,
            Position::Fixed => around.fixed,
            _ => around.shapes.len(),
        };
        Clips { shapes: around.shapes[..kept].to_vec(), absolute: around.absolute.min(kept), fixed: around.fixed }
    }

    /// Nothing inside a box escapes its `clip`.
    fn with_clip_property(&self, fragment: &BoxFragment, place: PaintPlace, mut clips: Clips) -> Clips {
        if let Some(rect) = self.clip_property(fragment, place.origin) {
            clips.shapes.push(Shape::Rect(rect));
            (clips.absolute, clips.fixed) = (clips.shapes.len(), clips.shapes.len());
        }
        clips
    }

    fn inner_clips(&self, fragment: &BoxFragment, place: PaintPlace, own: &Clips) -> Clips {
        let mut clips = own.clone();
        clips.shapes.extend(self.overflow_clip(fragment, place.origin));
        if fragment.style.contains_fixed() {
            (clips.absolute, clips.fixed) = (clips.shapes.len(), clips.shapes.len());
        } else if fragment.style.position().is_positioned() {
            clips.absolute = clips.shapes.len();
        }
        clips
    }

    fn layer(&mut self, PaintLayer { fragment, place, clips, level }: PaintLayer<'a>) {
        if level.is_none() {
            return self.clipped(&clips.shapes, |painter| painter.whole(fragment, place));
        }
        let style = &fragment.style;
        let matrix = fragment.transform(place.origin);
        let first_field = self.fields.len();
        self.composited(style.mix_blend_mode(), style.opacity(), |painter| match matrix {
            None if !has_effects(style) => painter.context(fragment, place, clips),
            Some(matrix) if matrix.invert().is_none() => {}
            _ => painter.clipped(&clips.shapes, |painter| {
                let items = painter
                    .with_effects(fragment, place.origin, |painter| painter.context(fragment, place, Clips::default()));
                match matrix {
                    Some(matrix) => painter.items.push(DisplayItem::Group(Effect::Transform(matrix), items)),
                    None => painter.items.extend(items),
                }
            }),
        });
        for field in &mut self.fields[first_field..] {
            field.transform = field.transform.post_concat(matrix.unwrap_or_default());
        }
    }

    fn context(&mut self, fragment: &'a BoxFragment, place: PaintPlace, clips: Clips) {
        let clips = self.with_clip_property(fragment, place, clips);
        let mut layers = Vec::new();
        self.collect(&fragment.children, place, &self.inner_clips(fragment, place, &clips), &mut layers);
        let start = self.items.len();
        let blends = blends(&layers);
        self.clipped(&clips.shapes, |painter| painter.below_layers(fragment, place));
        self.stack(layers, |painter| painter.clipped(&clips.shapes, |painter| painter.among_layers(fragment, place)));
        if blends {
            self.isolate(start);
        }
    }

    /// Paints a box as if it were a stacking context, without the layers inside it.
    fn whole(&mut self, fragment: &'a BoxFragment, place: PaintPlace) {
        self.below_layers(fragment, place);
        self.among_layers(fragment, place);
    }

    fn below_layers(&mut self, fragment: &BoxFragment, place: PaintPlace) {
        if fragment.kind != BoxKind::Inline {
            self.decorations(fragment, place);
        }
    }

    fn among_layers(&mut self, fragment: &'a BoxFragment, place: PaintPlace) {
        if fragment.kind == BoxKind::Inline {
            self.children(&fragment.children, place, PaintPhase::Floats, true);
            self.in_flow(fragment, place, PaintPhase::Inlines);
        } else {
            self.all_inside(fragment, place);
        }
        if self.has_outlines {
            self.in_flow(fragment, place, PaintPhase::Outlines);
        }
    }

    fn children(&mut self, children: &'a [Fragment], parent: PaintPlace, phase: PaintPhase, in_line: bool) {
        if (phase == PaintPhase::Outlines && !self.has_outlines) || (phase == PaintPhase::Floats && !self.has_floats) {
            return;
        }
        for child in children {
            match child {
                Fragment::Text(text) if phase == PaintPhase::Inlines => self.text(text, parent),
                Fragment::Text(_) => {}
                Fragment::Line(_) if phase == PaintPhase::Blocks => {}
                Fragment::Line(line) => self.line(line, parent.of_line(line), phase),
                Fragment::Box(fragment) => {
                    let place = parent.of(fragment);
                    let role = match role(fragment) {
                        PaintRole::InFlow if in_line && fragment.kind != BoxKind::Inline => PaintRole::Atomic,
                        role => role,
                    };
                    match (role, phase) {
                        (PaintRole::InFlow, _) => self.in_flow(fragment, place, phase),
                        (PaintRole::Float, PaintPhase::Floats) | (PaintRole::Atomic, PaintPhase::Inlines) => {
                            self.whole(fragment, place)
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    fn line(&mut self, line: &'a LineFragment, place: PaintPlace, phase: PaintPhase) {
        let outer = std::mem::take(&mut self.decorating_baselines);
        if let (PaintPhase::Inlines, Some(root)) = (phase, line.records.first()) {
            let baseline = if line.row.is_some() { line.baseline } else { root.alphabetic_baseline() };
            let over = LineAxes::about_corner(line.mode).line_rect(Rect::at(place.origin, line.rect.size())).y;
            self.decorating_baselines.resize(root.style.decorations().len(), over + baseline);
        }
        self.children(&line.children, place, phase, true);
        self.decorating_baselines = outer;
    }

    fn in_flow(&mut self, fragment: &'a BoxFragment, place: PaintPlace, phase: PaintPhase) {
        let known = self.decorating_baselines.len();
        match (phase, fragment.kind) {
            (PaintPhase::Inlines, BoxKind::Inline) => {
                self.decorations(fragment, place);
                let axes = LineAxes::about_corner(fragment.mode);
                let content = axes.line_rect(fragment.content_box().translate(place.origin));
                let baseline = content.y + fragment.style.font().primary().metrics().ascent;
                self.decorating_baselines.resize(known.max(fragment.style.decorations().len()), baseline);
            }
            (PaintPhase::Blocks, _) if !self.root().is_some_and(|root| std::ptr::eq(root, fragment)) => {
                self.decorations(fragment, place);
            }
            _ => {}
        }
        self.inside(fragment, place, phase);
        self.decorating_baselines.truncate(known);
        if phase == PaintPhase::Outlines {
            self.outline(fragment, place.origin);
        }
    }

    pub(super) fn all_inside(&mut self, fragment: &'a BoxFragment, place: PaintPlace) {
        for phase in [PaintPhase::Blocks, PaintPhase::Floats, PaintPhase::Inlines] {
            self.inside(fragment, place, phase);
        }
    }

    /// One phase of what a box holds.
    fn inside(&mut self, fragment: &'a BoxFragment, place: PaintPlace, phase: PaintPhase) {
        if self.context.has_fields
            && let Some(control) = self.fillable(fragment, place)
        {
            if phase == PaintPhase::Inlines {
                self.field(fragment, control, place);
            }
            return;
        }
        let children =
            |painter: &mut Self| painter.children(&fragment.children, place, phase, fragment.kind == BoxKind::Inline);
        match fragment.clips_overflow() {
            true => self.clipped(self.overflow_clip(fragment, place.origin).as_slice(), children),
            false => children(self),
        }
        match (&fragment.extra, phase) {
            (Extra::CollapsedBorders(strokes), PaintPhase::Blocks) => self.strokes(fragment, strokes, place.origin),
            (Extra::Image(image, rect), PaintPhase::Inlines) => self.replaced(fragment, image, *rect, place),
            _ => {}
        }
    }
}

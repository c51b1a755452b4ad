//! From the declarations that apply to one box to its computed style.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::cascade::{Applicable, Cascade, Ranked, Winners};
use super::computed::{self, ComputedStyle, INITIAL, Style};
use super::variables::{Overrun, Resolver};
use super::{adjust, fonts, zoom};
use crate::css::at_rules::Registration;
use crate::css::declaration::{DeclaredValue, Problem, wide_keyword};
use crate::css::parse::shorthand::Longhands;
use crate::css::parse::{FontUnit, Mode, ParseContext, ValueScope};
use crate::css::values::*;
use crate::css::{Longhand, LonghandId};
use crate::diagnostic::{Diagnostics, Error, Location};
use crate::dom::Element;
use crate::font::DocumentFonts;
use crate::geom::{Px, Size, WritingMode};
use crate::limits::{Limits, exceeded};
use crate::resource::Resources;

/// What all the styles of a document are computed with.
pub struct StyleEnvironment {
    pub mode: Mode,
    pub is_xml: bool,
    pub fonts: DocumentFonts,
    pub alternates: fonts::NamedAlternates,
    pub registered: FxHashMap<Name, Registration>,
    pub resources: Arc<Resources>,
    pub diagnostics: Arc<Diagnostics>,
    pub limits: Limits,
    /// The first page's area.
    pub viewport: Size,
    /// What the root element inherits.
    pub initial: Style,
    pub root: OnceLock<Style>,
    /// The bytes that `var()` has put into values.
    pub substituted: std::sync::atomic::AtomicUsize,
    pub asks_container_sizes: std::sync::atomic::AtomicBool,
    /// The first limit that was passed.
    pub error: OnceLock<Error>,
}

/// What a style is for.
#[derive(Clone, Copy)]
pub struct Owner<'a> {
    pub parent: &'a ComputedStyle,
    pub element: Option<&'a Element>,
    pub pseudo: Option<Pseudo>,
    pub is_root: bool,
}

pub struct Computed {
    pub style: Style,
    /// Whether it depends on its element's attributes, so that no other may share it.
    pub uses_attributes: bool,
}

/// Properties are computed in this order, since the values of each step may depend on those before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ComputeStep {
    /// `writing-mode`, `direction`, `zoom` and `math-depth`.
    Flow,
    Font,
    /// `color` and `line-height`.
    Text,
    Rest,
}

impl ComputeStep {
    fn of(id: LonghandId) -> ComputeStep {
        match id {
            LonghandId::Direction | LonghandId::WritingMode | LonghandId::TextOrientation | LonghandId::Zoom => {
                ComputeStep::Flow
            }
            LonghandId::MathDepth => ComputeStep::Flow,
            LonghandId::Color | LonghandId::LineHeight => ComputeStep::Text,
            _ if id <= LonghandId::FontVariationSettings => ComputeStep::Font,
            _ => ComputeStep::Rest,
        }
    }
}

impl StyleEnvironment {
    pub fn compute(&self, blocks: &[Applicable], owner: Owner) -> Computed {
        let cascade = Cascade::new(blocks);
        let parent = owner.parent;
        let resolver = Resolver::new(cascade.custom_properties(), &parent.variables, &self.registered, &self.limits);
        let (zoomed_parent, zoomed_initial);
        let mut computer = Computer {
            environment: self,
            owner,
            initial: &INITIAL,
            cascade: &cascade,
            winners: cascade.winners(parent.flow_direction()),
            resolver,
            style: parent.inherit(),
            uses_attributes: Cell::new(false),
        };
        if let Some(lang) = owner.element.and_then(Element::lang) {
            computer.style.lang = lang.trim().to_ascii_lowercase().into();
        }
        computer.apply(ComputeStep::Flow);
        if computer.style.flow_direction() != parent.flow_direction() {
            computer.winners = cascade.winners(computer.style.flow_direction());
        }
        // The page's own boxes inherit from the root, and are not zoomed with it.
        let own_zoom = computer.style.zoom();
        let effective_zoom =
            if owner.element.is_some() { (parent.effective_zoom * own_zoom).clamp(1e-4, 1e4) } else { 1.0 };
        if effective_zoom != parent.effective_zoom {
            zoomed_parent = self.with_font(parent.at_zoom(effective_zoom));
            computer.owner.parent = &zoomed_parent;
            computer.style = ComputedStyle { lang: computer.style.lang, ..zoomed_parent.inherit() };
        }
        if effective_zoom != 1.0 {
            zoomed_initial = zoom::initial_values(effective_zoom);
            computer.initial = &zoomed_initial;
            computer.style.values.reset_to(&zoomed_initial);
        }
        if effective_zoom != 1.0 || parent.effective_zoom != 1.0 {
            computer.apply(ComputeStep::Flow);
        }
        computer.apply(ComputeStep::Font);
        let has_own_font = computer.choose_font();
        computer.apply(ComputeStep::Text);
        computer.apply(ComputeStep::Rest);
        if has_own_font && computer.style.display() != Display::None {
            computer.warn_of_missing_font();
        }
        let Computer { resolver, mut style, uses_attributes, .. } = computer;
        match resolver.finish(&self.substituted) {
            Ok(variables) => style.variables = variables,
            Err(overrun) => {
                let strongest =
                    cascade.0.iter().find(|ranked| matches!(ranked.declaration.value, DeclaredValue::Unparsed));
                let location = strongest.map_or_else(Location::default, location_of);
                self.error.get_or_init(|| match overrun {
                    Overrun::Expansion => exceeded("variable-expansion", self.limits.variable_expansion, location),
                    Overrun::Nesting => exceeded("nesting", self.limits.nesting, location),
                });
            }
        }
        adjust::adjust(&mut style, owner);
        Computed { style: Arc::new(style), uses_attributes: uses_attributes.get() }
    }

    fn with_font(&self, mut style: ComputedStyle) -> ComputedStyle {
        style.font = self.fonts.resolve(&fonts::request(&style, &self.alternates));
        style
    }
}

pub fn location_of(ranked: &Ranked) -> Location {
    ranked.from.place.locate(ranked.declaration.position)
}

struct Computer<'a> {
    environment: &'a StyleEnvironment,
    owner: Owner<'a>,
    initial: &'a computed::ComputedValues,
    cascade: &'a Cascade<'a>,
    winners: Winners,
    resolver: Resolver<'a>,
    style: ComputedStyle,
    uses_attributes: Cell<bool>,
}

impl Computer<'_> {
    fn apply(&mut self, step: ComputeStep) {
        let flow = self.style.flow_direction();
        for (index, ranked) in self.cascade.0.iter().enumerate() {
            let wins = |&id: &LonghandId| {
                self.winners.get(id) == Some(index)
                    && ComputeStep::of(id) == step
                    && adjust::applies(id, self.owner.pseudo)
            };
            let mut won = ranked.longhands(flow).filter(wins).peekable();
            if won.peek().is_none() {
                continue;
            }
            let read;
            let outcome = match &ranked.declaration.value {
                DeclaredValue::Wide(keyword) => Err(*keyword),
                DeclaredValue::Fixed(values) if self.style.effective_zoom == 1.0 => Ok(values),
                DeclaredValue::Fixed(_) | DeclaredValue::Scoped | DeclaredValue::Unparsed => {
                    read = self.read(ranked, step);
                    read.as_ref().map_err(|keyword| *keyword)
                }
            };
            let mapping = ranked.mapping(flow);
            let own = &mut self.style.values;
            let inherited = &self.owner.parent.values;
            for id in won {
                let sets_it = |value: &&Longhand| mapping.map_or(value.id(), |flow| value.id().in_flow(flow)) == id;
                match outcome.map(|values| values.iter().find(sets_it)) {
                    Ok(Some(value)) => own.set(match mapping {
                        Some(flow) => value.clone().in_flow(flow),
                        None => value.clone(),
                    }),
                    Ok(None) | Err(WideKeyword::Initial) => own.copy(id, self.initial),
                    Err(WideKeyword::Inherit) => own.copy(id, inherited),
                    Err(_) => {}
                }
            }
        }
    }

    /// A value that turns out invalid is `unset` (CSS Variables 1 §3.1).
    fn read(&self, ranked: &Ranked, step: ComputeStep) -> Result<Longhands, WideKeyword> {
        let property = ranked.property().ok_or(WideKeyword::Unset)?;
        let scope = ElementScope { computer: self, ranked, step };
        let parse =
            |text: &str| ParseContext::new(self.environment.mode, &scope).read(text, |input| property.parse(input));
        if !matches!(ranked.declaration.value, DeclaredValue::Unparsed) {
            return parse(ranked.text()).ok_or(WideKeyword::Unset);
        }
        let text =
            self.resolver.substitute(ranked.text()).filter(|text| !text.trim().is_empty()).ok_or(WideKeyword::Unset)?;
        if let Some(keyword) = wide_keyword(&text) {
            return Err(keyword);
        }
        parse(&text).ok_or_else(|| {
            if let Some(problem) = Problem::unsupported_value(&property.name, &text, ranked.declaration.position) {
                self.environment.diagnostics.warn(problem.code, location_of(ranked), problem.message);
            }
            WideKeyword::Unset
        })
    }

    /// Returns whether it differs from the parent's.
    fn choose_font(&mut self) -> bool {
        let style = &mut self.style;
        let parent = self.owner.parent;
        if Arc::ptr_eq(&style.values.font, &parent.values.font) && style.lang == parent.lang {
            return false;
        }
        fonts::scale_monospace(style);
        style.font = self.environment.fonts.resolve(&fonts::request(style, &self.environment.alternates));
        true
    }

    fn warn_of_missing_font(&self) {
        let declared = self.winners.get(LonghandId::FontFamily).map(|index| &self.cascade.0[index]);
        if let Some((ranked, message)) = declared.and_then(|ranked| Some((ranked, fonts::missing(&self.style.font)?))) {
            self.environment.diagnostics.warn("missing-font", location_of(ranked), message);
        }
    }
}

struct ElementScope<'a> {
    computer: &'a Computer<'a>,
    ranked: &'a Ranked<'a>,
    step: ComputeStep,
}

impl ValueScope for ElementScope<'_> {
    /// A property that a unit depends on takes that unit from the parent (CSS Values 4 §6.1.1).
    fn font_unit(&self, unit: FontUnit, of_root: bool) -> Px {
        let Computer { environment, owner, style, .. } = self.computer;
        let is_circular = self.step == ComputeStep::Font || self.step == ComputeStep::Text && unit == FontUnit::Lh;
        let style = match environment.root.get() {
            Some(root) if of_root && !owner.is_root => root,
            _ if is_circular => owner.parent,
            _ => style,
        };
        font_unit(style, unit).scale(self.zoom() / style.effective_zoom)
    }

    fn zoom(&self) -> f64 {
        self.computer.style.effective_zoom
    }

    fn writing_mode(&self) -> WritingMode {
        self.computer.style.writing_mode()
    }

    fn viewport(&self) -> Size {
        self.computer.environment.viewport
    }

    fn container(&self) -> Size {
        let Computer { environment, owner, .. } = self.computer;
        let size = owner.parent.container_size(environment.viewport);
        environment.asks_container_sizes.fetch_or(size.is_some(), std::sync::atomic::Ordering::Relaxed);
        size.unwrap_or(environment.viewport)
    }

    fn parent_font_size(&self) -> FontSize {
        self.computer.owner.parent.values.font.font_size
    }

    fn parent_math(&self) -> (i32, MathStyle) {
        let parent = self.computer.owner.parent;
        (parent.math_depth(), parent.math_style())
    }

    fn math_scale(&self) -> f64 {
        fonts::math_scale(self.computer.owner.parent, self.computer.style.math_depth())
    }

    fn parent_font_weight(&self) -> u16 {
        self.computer.owner.parent.font_weight()
    }

    fn parent_alignment(&self) -> (TextAlign, Direction) {
        let parent = self.computer.owner.parent;
        (parent.text_align(), parent.direction())
    }

    fn color(&self) -> Color {
        if self.step == ComputeStep::Rest { self.computer.style.color() } else { self.computer.owner.parent.color() }
    }

    fn direction(&self) -> Direction {
        self.computer.owner.parent.direction()
    }

    fn is_vertical(&self) -> bool {
        self.computer.style.has_central_baseline()
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        self.computer.uses_attributes.set(true);
        let element = self.computer.owner.element?;
        match element.attr(name) {
            None if !self.computer.environment.is_xml => element.attr(&name.to_ascii_lowercase()),
            value => value,
        }
    }

    fn url(&self, reference: &str) -> UrlValue {
        let url = self.computer.environment.resources.resolve_from(&self.ranked.from.place.base, reference);
        UrlValue { url, fragment: crate::resource::fragment(reference).into(), location: location_of(self.ranked) }
    }
}

pub fn font_unit(style: &ComputedStyle, unit: FontUnit) -> Px {
    let metrics = style.font.primary().metrics();
    match (unit, style.line_height()) {
        (FontUnit::Em, _) => style.font_size(),
        (FontUnit::Ex, _) => metrics.x_height,
        (FontUnit::Ch, _) if style.is_upright() => metrics.upright_zero_advance,
        (FontUnit::Ch, _) => metrics.zero_advance,
        (FontUnit::Cap, _) => metrics.cap_height,
        (FontUnit::Lh, LineHeight::Normal) => metrics.ascent + metrics.descent + metrics.line_gap,
        (FontUnit::Lh, LineHeight::Number(factor)) => style.font_size().scale(factor),
        (FontUnit::Lh, LineHeight::Length(length)) => length,
    }
}

//! The computed values of one element, generated from the table of properties.

use std::fmt;
use std::sync::{Arc, LazyLock};

use super::containers::QueryContainer;
use super::variables::Variables;
use crate::css::values::*;
use crate::css::write::{Css, ValueWriter};
use crate::css::{Longhand, LonghandId, property_table};
use crate::font::{DocumentFonts, Family, FontChain, FontRequest, Generic};
use crate::geom::{Px, Sides, Size};

/// Elements that compute to the same values share one of these.
pub type Style = Arc<ComputedStyle>;

macro_rules! accessors {
    ($(#[$doc:meta])* copy $group:ident $name:ident $type:ty) => {
        $(#[$doc])* #[inline] pub fn $name(&self) -> $type { self.values.$group.$name }
    };
    ($(#[$doc:meta])* refer $group:ident $name:ident $type:ty) => {
        $(#[$doc])* #[inline] pub fn $name(&self) -> &$type { &self.values.$group.$name }
    };
    ($(#[$doc:meta])* color $group:ident $name:ident $type:ty) => {
        $(#[$doc])* #[inline] pub fn $name(&self) -> Color { self.values.$group.$name.resolve(self.color()) }
    };
    ($(#[$doc:meta])* size $group:ident $name:ident $type:ty) => {
        $(#[$doc])* #[inline] pub fn $name(&self) -> Px { self.values.$group.$name.length }
    };
}

macro_rules! computed_style {
    ($($group:ident (inherited: $inherited:literal) {
        $($(#[$doc:meta])* $getter:ident $name:ident: $type:ty = $initial:expr $(=> $parser:path)?;)+
    })+) => { pastey::paste! {
        $(
            #[derive(Clone)]
            pub(super) struct [<$group:camel Group>] { $(pub $name: $type),+ }
        )+

        #[derive(Clone)]
        pub(super) struct ComputedValues { $(pub $group: Arc<[<$group:camel Group>]>),+ }

        pub(super) static INITIAL: LazyLock<ComputedValues> = LazyLock::new(|| ComputedValues {
            $($group: Arc::new([<$group:camel Group>] { $($name: $initial),+ })),+
        });

        impl ComputedValues {
            /// The values of a child that has no declarations.
            pub fn inherit(&self) -> ComputedValues {
                let initial = &*INITIAL;
                ComputedValues { $($group: (if $inherited { self } else { initial }).$group.clone()),+ }
            }

            /// Takes the values that are not inherited from `initial`.
            pub fn reset_to(&mut self, initial: &ComputedValues) {
                $(if !$inherited {
                    self.$group = initial.$group.clone();
                })+
            }

            pub fn set(&mut self, value: Longhand) {
                match value {
                    $($(Longhand::[<$name:camel>](value) => Arc::make_mut(&mut self.$group).$name = value,)+)+
                }
            }

            fn css(&self, writer: &ValueWriter) -> String {
                match writer.property { $($(LonghandId::[<$name:camel>] => self.$group.$name.css(writer),)+)+ }
            }

            fn differing(&self, other: &ComputedValues) -> Vec<LonghandId> {
                let mut ids = Vec::new();
                $(if !Arc::ptr_eq(&self.$group, &other.$group) {$(
                    ids.extend((self.$group.$name != other.$group.$name).then_some(LonghandId::[<$name:camel>]));
                )+})+
                ids
            }

            pub fn copy(&mut self, id: LonghandId, from: &ComputedValues) {
                match id {
                    $($(LonghandId::[<$name:camel>] => if !Arc::ptr_eq(&self.$group, &from.$group) {
                        Arc::make_mut(&mut self.$group).$name = Clone::clone(&from.$group.$name);
                    })+)+
                }
            }
        }

        impl ComputedStyle {$($(
            accessors!($(#[$doc])* $getter $group $name $type);

            #[allow(dead_code, reason = "every property gets one, and anonymous boxes need a few")]
            pub fn [<set_ $name>](&mut self, value: $type) {
                self.values.set(Longhand::[<$name:camel>](value));
            }
        )+)+}
    }};
}

property_table!(computed_style);

#[derive(Clone)]
pub struct ComputedStyle {
    pub(super) values: ComputedValues,
    pub(super) font: FontChain,
    pub(super) lang: Name,
    pub(super) decorations: List<Decoration>,
    pub(super) variables: Variables,
    /// The nearest query container of its children.
    pub(super) containers: Option<Arc<QueryContainer>>,
    pub(super) effective_zoom: f64,
    pub(super) was_inline: bool,
    pub(super) is_inline_list_item: bool,
    /// Whether its children are flex or grid items, or parts of a formula.
    pub(super) holds_items: bool,
}

impl fmt::Debug for ComputedStyle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ComputedStyle").field("display", &self.display()).finish_non_exhaustive()
    }
}

impl ComputedStyle {
    /// Every property at its initial value.
    pub fn initial(fonts: &DocumentFonts) -> ComputedStyle {
        let values = INITIAL.clone();
        let lang = Name::default();
        let decorations = List::default();
        let variables = Variables::default();
        let font =
            fonts.resolve(&FontRequest { families: vec![Family::Generic(Generic::Serif)], ..FontRequest::default() });
        ComputedStyle {
            values,
            font,
            lang,
            decorations,
            variables,
            containers: None,
            effective_zoom: 1.0,
            was_inline: true,
            is_inline_list_item: false,
            holds_items: false,
        }
    }

    /// The value of the writer's property.
    pub fn css(&self, writer: &ValueWriter) -> String {
        self.values.css(writer)
    }

    pub fn initial_css(writer: &ValueWriter) -> String {
        INITIAL.css(writer)
    }

    /// The properties that have another value than their initial one.
    pub fn set_properties(&self) -> Vec<LonghandId> {
        self.values.differing(&INITIAL)
    }

    /// The style of an anonymous box (CSS 2.1 §9.2.1.1).
    pub fn anonymous(parent: &Style, display: Display) -> Style {
        let mut style = parent.inherit();
        style.set_display(display);
        style.was_inline = display.is_inline_level();
        Arc::new(style)
    }

    /// Inherited values as here, and the others initial.
    pub fn inherit(&self) -> ComputedStyle {
        ComputedStyle {
            values: self.values.inherit(),
            font: self.font.clone(),
            lang: self.lang.clone(),
            decorations: self.decorations.clone(),
            variables: self.variables.clone(),
            containers: self.containers.clone(),
            effective_zoom: self.effective_zoom,
            was_inline: true,
            is_inline_list_item: false,
            holds_items: false,
        }
    }

    /// Sets the property that `value` is for in horizontal, left-to-right text.
    pub fn set_flow_relative(&mut self, value: Longhand) {
        self.values.set(value.in_flow(self.flow_direction()));
    }

    /// The faces that the `font-*` properties chose. Setting one of those afterwards does not change it.
    #[inline]
    pub fn font(&self) -> &FontChain {
        &self.font
    }

    /// The content language in lower case, or an empty string.
    pub fn lang(&self) -> &str {
        &self.lang
    }

    /// The decorations that apply to text in this box, outermost first.
    pub fn decorations(&self) -> &[Decoration] {
        &self.decorations
    }

    /// Whether `display` was inline-level before it was blockified. It decides the static position.
    pub fn was_inline(&self) -> bool {
        self.was_inline
    }

    pub fn margin(&self) -> Sides<&LengthOrAuto> {
        Sides {
            top: self.margin_top(),
            right: self.margin_right(),
            bottom: self.margin_bottom(),
            left: self.margin_left(),
        }
    }

    pub fn padding(&self) -> Sides<&LengthPercentage> {
        let (top, bottom) = (self.padding_top(), self.padding_bottom());
        Sides { top, right: self.padding_right(), bottom, left: self.padding_left() }
    }

    pub fn inset(&self) -> Sides<&LengthOrAuto> {
        Sides { top: self.top(), right: self.right(), bottom: self.bottom(), left: self.left() }
    }

    /// Zero on a side whose style is `none` or `hidden`.
    #[inline]
    pub fn border_width(&self) -> Sides<Px> {
        let width = |style: BorderStyle, width| if style.is_drawn() { width } else { Px::ZERO };
        Sides {
            top: width(self.border_top_style(), self.border_top_width()),
            right: width(self.border_right_style(), self.border_right_width()),
            bottom: width(self.border_bottom_style(), self.border_bottom_width()),
            left: width(self.border_left_style(), self.border_left_width()),
        }
    }

    pub fn border_style(&self) -> Sides<BorderStyle> {
        let (top, bottom) = (self.border_top_style(), self.border_bottom_style());
        Sides { top, right: self.border_right_style(), bottom, left: self.border_left_style() }
    }

    pub fn border_color(&self) -> Sides<Color> {
        let (top, bottom) = (self.border_top_color(), self.border_bottom_color());
        Sides { top, right: self.border_right_color(), bottom, left: self.border_left_color() }
    }

    /// Clockwise from the top left corner.
    pub fn border_radii(&self) -> [&Pair; 4] {
        [
            self.border_top_left_radius(),
            self.border_top_right_radius(),
            self.border_bottom_right_radius(),
            self.border_bottom_left_radius(),
        ]
    }

    /// The layers that have an image, topmost first.
    pub fn background_layers(&self) -> impl DoubleEndedIterator<Item = BackgroundLayer<'_>> {
        self.background_image().iter().enumerate().filter_map(|(layer, image)| {
            Some(BackgroundLayer {
                image: image.as_ref()?,
                position: Pair {
                    x: cycle(self.background_position_x(), layer)?.clone(),
                    y: cycle(self.background_position_y(), layer)?.clone(),
                },
                size: cycle(self.background_size(), layer)?,
                repeat: *cycle(self.background_repeat(), layer)?,
                origin: *cycle(self.background_origin(), layer)?,
                clip: *cycle(self.background_clip(), layer)?,
                attachment: *cycle(self.background_attachment(), layer)?,
                blend_mode: *cycle(self.background_blend_mode(), layer)?,
            })
        })
    }

    /// The same for the mask.
    pub fn mask_layers(&self) -> impl DoubleEndedIterator<Item = BackgroundLayer<'_>> {
        self.mask_image().iter().enumerate().filter_map(|(layer, image)| {
            Some(BackgroundLayer {
                image: image.as_ref()?,
                position: cycle(self.mask_position(), layer)?.clone(),
                size: cycle(self.mask_size(), layer)?,
                repeat: *cycle(self.mask_repeat(), layer)?,
                origin: *cycle(self.mask_origin(), layer)?,
                clip: *cycle(self.mask_clip(), layer)?,
                attachment: BackgroundAttachment::Scroll,
                blend_mode: BlendMode::Normal,
            })
        })
    }

    /// What the background colour is clipped to: the bottom layer's box.
    pub fn background_color_clip(&self) -> BackgroundBox {
        let bottom = self.background_image().len().saturating_sub(1);
        cycle(self.background_clip(), bottom).copied().unwrap_or(BackgroundBox::BorderBox)
    }

    pub fn has_background(&self) -> bool {
        !self.background_color().is_transparent() || self.background_image().iter().any(Option::is_some)
    }

    /// Whether it draws an image that is placed by the size of its box.
    pub fn has_positioned_images(&self) -> bool {
        self.background_image().iter().chain(self.mask_image().iter()).any(Option::is_some)
    }

    /// `translate`, `rotate`, `scale` and `transform` as one list, outermost first.
    pub fn transforms(&self) -> impl Iterator<Item = &Transform> {
        [self.translate(), self.rotate(), self.scale()].into_iter().flatten().chain(self.transform().iter())
    }

    /// Ruby boxes are not transformable (CSS Transforms 1 §2).
    #[inline]
    pub fn has_transform(&self) -> bool {
        let has_single = self.translate().is_some() || self.rotate().is_some() || self.scale().is_some();
        (has_single || !self.transform().is_empty()) && !self.display().is_ruby()
    }
}

/// A `background-*` list repeats to match the images.
fn cycle<T>(list: &[T], layer: usize) -> Option<&T> {
    list.get(layer.checked_rem(list.len())?)
}

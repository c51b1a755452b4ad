//! A box's edges and its width, and what is known of its height, before its contents are laid out
//! (CSS 2.1 §10.2 to §10.5).

use crate::fragment::{Clamp, Sizing};
use crate::geom::{Point, Px, Sides};
use crate::style::{BoxDecorationBreak, BoxSizing, ComputedStyle, LengthOrAuto, Position, SizeValue, TextAlign};

/// §10.1.
#[derive(Clone, Copy, Debug)]
pub struct ContainingBlock {
    pub width: Px,
    /// None if it depends on content.
    pub height: Option<Px>,
    pub rtl: bool,
    /// Its `text-align`, whose legacy values align blocks.
    pub align: TextAlign,
}

impl ContainingBlock {
    pub fn of_width(width: Px) -> ContainingBlock {
        ContainingBlock { width, height: None, rtl: false, align: TextAlign::Start }
    }

    /// With `auto` as zero.
    pub fn margins(&self, style: &ComputedStyle) -> Sides<Px> {
        style.margin().map(|margin| margin.resolve(self.width).unwrap_or_default())
    }

    pub fn padding(&self, style: &ComputedStyle) -> Sides<Px> {
        style.padding().map(|padding| padding.resolve(self.width).non_negative())
    }

    /// §9.4.3.
    pub fn relative_offset(&self, style: &ComputedStyle) -> Point {
        if *style.position() != Position::Relative {
            return Point::ZERO;
        }
        let (left, right) = (style.left().resolve(self.width), style.right().resolve(self.width).map(|right| -right));
        let y = style.top().definite(self.height).or(style.bottom().definite(self.height).map(|bottom| -bottom));
        Point::new(if self.rtl { right.or(left) } else { left.or(right) }.unwrap_or_default(), y.unwrap_or_default())
    }
}

/// What `width: auto` means. Each holds the room for the margin box.
#[derive(Clone, Copy, Debug)]
pub enum AutoWidth {
    Fill(Px),
    /// Shrink-to-fit (§10.3.5).
    Fit(Px),
}

/// All widths and heights are of the content box.
#[derive(Clone, Debug)]
pub struct Frame {
    pub border: Sides<Px>,
    pub padding: Sides<Px>,
    pub margin: Sides<Px>,
    pub auto_margins: Sides<bool>,
    pub width: Px,
    /// Within its limits already. None if it depends on content.
    pub height: Option<Px>,
    pub min_height: Px,
    pub max_height: Px,
    /// What its children's percentage heights refer to.
    pub percent_base: Option<Px>,
    /// Whether `height` was worked out from unbroken content, so that breaks may add to it.
    pub grows: bool,
    /// `box-decoration-break: clone`.
    pub clones_edges: bool,
    pub sizing: Sizing,
}

impl Frame {
    /// A box with its style's edges, of no width and automatic height.
    pub fn new(style: &ComputedStyle, within: &ContainingBlock) -> Frame {
        Frame {
            border: style.border_width(),
            padding: within.padding(style),
            margin: within.margins(style),
            auto_margins: style.margin().map(LengthOrAuto::is_auto),
            width: Px::ZERO,
            height: None,
            min_height: Px::ZERO,
            max_height: Px::MAX,
            percent_base: None,
            grows: false,
            clones_edges: style.box_decoration_break() == BoxDecorationBreak::Clone,
            sizing: Sizing { containing_width: within.width, containing_height: within.height, ..Sizing::default() },
        }
    }

    /// Border and padding.
    pub fn edges(&self) -> Sides<Px> {
        self.border + self.padding
    }

    pub fn border_width(&self) -> Px {
        self.width + self.edges().horizontal()
    }

    pub fn outer_width(&self) -> Px {
        self.border_width() + self.margin.horizontal()
    }

    pub fn set_border_width(&mut self, width: Px) {
        self.width = (width - self.edges().horizontal()).non_negative();
    }

    /// Fixes the height, within its limits.
    pub fn set_height(&mut self, height: Px) {
        let (height, clamp) = clamp(height.non_negative(), self.min_height, self.max_height);
        (self.height, self.percent_base, self.sizing.height_clamp) = (Some(height), Some(height), clamp);
    }

    /// `aspect-ratio`. Content may still make the box taller (CSS Sizing 4 §5.2.2).
    pub fn take_height_from_ratio(&mut self, style: &ComputedStyle) {
        let Some(ratio) = style.aspect_ratio().ratio else { return };
        let (across, down) = self.sizing_edges(style);
        self.set_height((self.width + across).scale(1.0 / ratio) - down);
        if style.min_height().is_auto() && !style.is_scroll_container() {
            self.min_height = self.height.take().unwrap_or_default();
        }
    }

    /// The height of a box whose contents ask for `wanted` (§10.7).
    pub fn used_height(&self, wanted: Px, was_broken: bool) -> (Px, Option<Clamp>) {
        match self.height {
            Some(height) if self.grows && was_broken => clamp(wanted, height, self.max_height),
            Some(height) => (height, None),
            None => clamp(wanted, self.min_height, self.max_height),
        }
    }

    /// Whether its top and bottom margins adjoin if it holds nothing (§8.3.1).
    pub fn can_collapse_through(&self) -> bool {
        self.edges().vertical() == Px::ZERO && self.height.unwrap_or(self.min_height) == Px::ZERO
    }

    /// The containing block of its in-flow children.
    pub fn containing_block(&self, style: &ComputedStyle) -> ContainingBlock {
        ContainingBlock { width: self.width, height: self.percent_base, rtl: style.is_rtl(), align: style.text_align() }
    }

    /// Solves §10.3.3 for the margins, so that the margin box is as wide as `room`.
    pub fn share_margins(&mut self, room: Px, within: &ContainingBlock) {
        let free = room - self.outer_width();
        let to_left = match (self.auto_margins.left, self.auto_margins.right, within.align) {
            _ if free < Px::ZERO => {
                if within.rtl {
                    free
                } else {
                    Px::ZERO
                }
            }
            (true, true, _) | (false, false, TextAlign::LegacyCenter) => free / 2,
            (true, false, _) | (false, false, TextAlign::LegacyRight) => free,
            (false, false, align) if within.rtl && align != TextAlign::LegacyLeft => free,
            _ => Px::ZERO,
        };
        self.sizing.over_constrained =
            free < Px::ZERO || (free > Px::ZERO && !self.auto_margins.left && !self.auto_margins.right);
        self.margin.left += to_left;
        self.margin.right += free - to_left;
    }

    /// What `box-sizing` counts into a specified width, and into a height.
    pub fn sizing_edges(&self, style: &ComputedStyle) -> (Px, Px) {
        match style.box_sizing() {
            BoxSizing::ContentBox => (Px::ZERO, Px::ZERO),
            BoxSizing::BorderBox => (self.edges().horizontal(), self.edges().vertical()),
        }
    }

    /// Takes `height`, `min-height` and `max-height` from the style (§10.5, §10.7).
    pub fn resolve_heights(&mut self, style: &ComputedStyle, base: Option<Px>) {
        let edges = self.sizing_edges(style).1;
        let stretched = base.map(|base| base - self.margin.vertical() - self.edges().vertical());
        let content = |size: &SizeValue| match size {
            SizeValue::Stretch => stretched.map(Px::non_negative),
            size => size.definite(base).map(|size| (size - edges).non_negative()),
        };
        self.min_height = content(style.min_height()).unwrap_or_default();
        self.max_height = content(style.max_height()).unwrap_or(Px::MAX).max(self.min_height);
        if let Some(height) = content(style.height()) {
            self.set_height(height);
        }
    }
}

/// §10.4: the maximum first, then the minimum.
pub fn clamp(size: Px, min: Px, max: Px) -> (Px, Option<Clamp>) {
    if size.min(max) < min {
        (min, Some(Clamp::Min))
    } else if size > max {
        (max, Some(Clamp::Max))
    } else {
        (size, None)
    }
}

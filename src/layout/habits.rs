//! What `--round-metrics` changes in layout. It means two things: a browser's rounding, and Chromium's habits.

use crate::geom::Px;

/// How precisely lengths are held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rounding {
    #[default]
    Exact,
    Browser,
    /// As in a browser from before subpixel layout.
    WholePixels,
}

impl Rounding {
    /// A browser holds lengths in 1/64 px.
    pub fn snap(self, length: Px) -> Px {
        match self {
            Rounding::Exact => length,
            Rounding::Browser => length.truncate_to_64th(),
            Rounding::WholePixels => length.truncate(),
        }
    }

    /// The lesser half of a leading or of a content area. A browser keeps it to whole pixels.
    pub fn half(self, length: Px) -> Px {
        match self {
            Rounding::Exact => length / 2,
            Rounding::Browser | Rounding::WholePixels => (length / 2).floor(),
        }
    }
}

/// Every place where layout can follow Chromium instead of the specification, or instead of what suits paper.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// A float that is too large for its containing block ignores floats outside it (CSS 2.1 §9.5.1, rules 3 and 7).
    pub floats_ignore_outside_floats: bool,
    /// A box of no inline size fits between floats that overlap.
    pub empty_box_fits_anywhere: bool,
    /// The room beside a float is given up once a float of the other side lies wholly beneath it.
    pub gives_up_room_beside_floats: bool,
    /// The margin of a formatting context's root moves its parent even if the root has clearance (§8.3.1).
    pub cleared_root_moves_parent: bool,
    /// `middle`, `text-top` and `text-bottom` align a box together with its descendants (§10.8.1).
    pub aligns_whole_subtrees: bool,
    /// A `top` or `bottom` box inside another is aligned in that one, and moves with the boxes around it (§10.8.1).
    pub nests_top_and_bottom: bool,
    /// A preformatted line runs off the paper instead of being wrapped.
    pub preformatted_lines_overflow: bool,
    /// Where no collapsed border reaches a table's last columns, the room for a border there is that of the next row's
    /// first columns (§17.6.2).
    pub collapsed_borders_wrap_around: bool,
    /// `subgrid` on a box that is no grid item gives `auto` tracks that keep their base sizes, and not `none`
    /// (CSS Grid 2 §7.2).
    pub stray_subgrid_stays_small: bool,
    /// A box with a ratio and a percentage height that counts as `auto` does not grow to hold its content
    /// (CSS Sizing 4 §5.2.2).
    pub percentage_drops_automatic_minimum: bool,
    /// A formula takes no account of italic corrections and accent attachments, an accent touches its base, and each
    /// operator is drawn with its own character's glyph (MathML Core §3.3.1.2, §3.4.2.4).
    pub sets_formulas_plainly: bool,
    /// A letter that `math-auto` makes italic is as tall and as deep as the upright one (MathML Core §3.2.1.1).
    pub measures_italics_upright: bool,
    /// A fence is as wide as its widest form, and a stretched arrow as its shortest (MathML Core §3.2.4.3).
    pub sizes_operators_before_stretching: bool,
    /// An index that is taller than the room above a root's foot also adds that much below it (§3.3.3.3).
    pub tall_index_deepens_root: bool,
    /// A fence is at least as tall as what it encloses, where TeX lets it fall a little short.
    pub fences_never_fall_short: bool,
}

impl Habits {
    pub const CHROMIUM: Habits = Habits {
        floats_ignore_outside_floats: true,
        empty_box_fits_anywhere: true,
        gives_up_room_beside_floats: true,
        cleared_root_moves_parent: true,
        aligns_whole_subtrees: true,
        nests_top_and_bottom: true,
        preformatted_lines_overflow: true,
        collapsed_borders_wrap_around: true,
        stray_subgrid_stays_small: true,
        percentage_drops_automatic_minimum: true,
        sets_formulas_plainly: true,
        measures_italics_upright: true,
        sizes_operators_before_stretching: true,
        tall_index_deepens_root: true,
        fences_never_fall_short: true,
    };
}

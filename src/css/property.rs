//! Every name that a declaration may have: longhands, shorthands, logical properties and aliases.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::LonghandId;
use super::parse::shorthand::{self as parse, Longhands};
use super::parse::{ValueInput, align, effects};

/// How a value is shared out among a property's longhands.
#[derive(Clone, Copy, Debug)]
pub enum Syntax {
    /// One value for each in turn. One that is left out repeats the opposite side's, or else the first.
    Sides,
    /// Each run of so many longhands takes the same values, in any order.
    AnyOrder(usize),
    Custom(fn(&mut ValueInput, &mut Longhands) -> Option<()>),
}

#[derive(Debug)]
pub struct Property {
    pub name: String,
    /// What it sets, in horizontal, left-to-right text. A longhand that its value leaves out is reset.
    pub longhands: Vec<LonghandId>,
    /// Whether what it sets follows the writing mode and the direction.
    pub is_logical: bool,
    syntax: Syntax,
    /// Whether the quirks of unitless lengths and hashless colours apply (Quirks Mode §3.1, §3.2).
    has_quirks: bool,
}

impl Property {
    pub fn named(name: &str) -> Option<&'static Property> {
        /// Templates that were written for these engines put a prefix before properties that are standard now.
        const PREFIXES: [&str; 6] = ["", "-webkit-", "-epub-", "-weasy-", "-prince-", "prince-"];
        PROPERTIES.get(name).or_else(|| {
            let name = name.to_ascii_lowercase();
            PREFIXES.iter().find_map(|prefix| PROPERTIES.get(name.strip_prefix(prefix)?))
        })
    }

    #[cfg(test)]
    pub fn all() -> Vec<&'static Property> {
        let mut all: Vec<_> = PROPERTIES.values().collect();
        all.sort_by_key(|property| &property.name);
        all
    }

    /// Reads all of `input`.
    pub fn parse(&self, input: &mut ValueInput) -> Option<Longhands> {
        input.allow_quirks(self.has_quirks);
        let mut values = Longhands::new();
        input.entirely(|input| match self.syntax {
            Syntax::Sides => parse::sides(&self.longhands, input, &mut values),
            Syntax::AnyOrder(run) => {
                let start = input.state();
                self.longhands.chunks(run).try_for_each(|longhands| {
                    input.tokens.reset(&start);
                    parse::any_order(longhands, input, &mut values)
                })
            }
            Syntax::Custom(parse) => parse(input, &mut values),
        })?;
        Some(values)
    }
}

static PROPERTIES: LazyLock<FxHashMap<String, Property>> = LazyLock::new(|| {
    let mut registry = Registry(FxHashMap::with_capacity_and_hasher(400, Default::default()));
    LonghandId::ALL.iter().for_each(|&id| registry.add(id.name(), &[id], Syntax::Sides));
    registry.add_box_properties();
    registry.add_shorthands();
    registry.add_aliases();
    registry.0
});

struct Registry(FxHashMap<String, Property>);

impl Registry {
    fn add(&mut self, name: impl Into<String>, longhands: &[LonghandId], syntax: Syntax) {
        use LonghandId::*;
        let name = name.into();
        let is_logical = ["inline", "block", "-start-", "-end-"].iter().any(|part| name.contains(part))
            && !name.starts_with("block-step");
        let is_quirky = |id: &LonghandId| {
            matches!(id.group(), "size" | "spacing" | "offsets" | "border")
                || matches!(
                    id,
                    Color | BackgroundColor | BackgroundPositionX | BorderSpacing | FontSize | LetterSpacing
                )
                || matches!(id, WordSpacing | TextIndent | VerticalAlign)
        };
        let has_quirks = (matches!(syntax, Syntax::Sides) || name == "background-position") && is_quirky(&longhands[0]);
        self.0.insert(name.clone(), Property { name, longhands: longhands.to_vec(), is_logical, syntax, has_quirks });
    }

    /// Margins, padding, insets and borders, by physical and by logical side.
    fn add_box_properties(&mut self) {
        use LonghandId::*;
        let widths = [BorderTopWidth, BorderRightWidth, BorderBottomWidth, BorderLeftWidth];
        let styles = [BorderTopStyle, BorderRightStyle, BorderBottomStyle, BorderLeftStyle];
        let colors = [BorderTopColor, BorderRightColor, BorderBottomColor, BorderLeftColor];
        let families = [
            ("margin", "", [MarginTop, MarginRight, MarginBottom, MarginLeft]),
            ("padding", "", [PaddingTop, PaddingRight, PaddingBottom, PaddingLeft]),
            ("inset", "", [Top, Right, Bottom, Left]),
            ("border", "-width", widths),
            ("border", "-style", styles),
            ("border", "-color", colors),
        ];
        let logical: [(&str, &[usize]); 7] = [
            ("", &[0, 1, 2, 3]),
            ("-block", &[0, 2]),
            ("-inline", &[3, 1]),
            ("-block-start", &[0]),
            ("-block-end", &[2]),
            ("-inline-start", &[3]),
            ("-inline-end", &[1]),
        ];
        for (prefix, suffix, ids) in families {
            for (infix, sides) in logical {
                let longhands: Vec<_> = sides.iter().map(|&side| ids[side]).collect();
                self.add([prefix, infix, suffix].concat(), &longhands, Syntax::Sides);
            }
        }
        let physical: [(&str, &[usize]); 4] = [("-top", &[0]), ("-right", &[1]), ("-bottom", &[2]), ("-left", &[3])];
        for (suffix, sides) in logical.into_iter().chain(physical) {
            let longhands: Vec<_> = sides.iter().flat_map(|&side| [widths[side], styles[side], colors[side]]).collect();
            self.add(["border", suffix].concat(), &longhands, Syntax::AnyOrder(3));
        }
        let radii = [BorderTopLeftRadius, BorderTopRightRadius, BorderBottomRightRadius, BorderBottomLeftRadius];
        self.add("border-radius", &radii, Syntax::Custom(parse::border_radius));
        for (corner, id) in ["start-start", "start-end", "end-end", "end-start"].into_iter().zip(radii) {
            self.add(["border-", corner, "-radius"].concat(), &[id], Syntax::Sides);
        }
    }

    fn add_shorthands(&mut self) {
        use LonghandId::*;
        use Syntax::{AnyOrder, Custom, Sides};
        let in_group = |group| LonghandId::ALL.iter().copied().filter(|id| id.group() == group).collect::<Vec<_>>();
        let mut font = in_group("font");
        font.retain(|&id| id != FontSynthesis);
        font.push(LineHeight);
        let variants = [
            FontVariantCaps,
            FontVariantLigatures,
            FontVariantNumeric,
            FontVariantEastAsian,
            FontVariantPosition,
            FontVariantAlternates,
        ];
        let decoration = [TextDecorationLine, TextDecorationStyle, TextDecorationColor, TextDecorationThickness];
        let grid =
            [GridTemplateRows, GridTemplateColumns, GridTemplateAreas, GridAutoRows, GridAutoColumns, GridAutoFlow];
        let mut all = LonghandId::ALL.to_vec();
        all.retain(|id| !matches!(id, Direction | UnicodeBidi));

        // The first draft of flex layout, which is all that wkhtmltopdf has.
        self.add("-webkit-box-align", &[AlignItems], Sides);
        self.add("-webkit-box-flex", &[FlexGrow], Sides);
        self.add("-webkit-box-orient", &[FlexDirection], Custom(parse::box_orient));
        self.add("-webkit-box-pack", &[JustifyContent], Custom(parse::box_pack));
        self.add("-webkit-line-clamp", &[LineClamp], Custom(parse::legacy_line_clamp));
        self.add("all", &all, Custom(|_, _| None));
        self.add("background", &in_group("background"), Custom(parse::background));
        self.add(
            "background-position",
            &[BackgroundPositionX, BackgroundPositionY],
            Custom(parse::background_position),
        );
        let border_image =
            [BorderImageSource, BorderImageSlice, BorderImageWidth, BorderImageOutset, BorderImageRepeat];
        self.add("border-image", &border_image, Custom(effects::border_image));
        self.add("mask", &[MaskImage, MaskPosition, MaskSize, MaskRepeat, MaskOrigin, MaskClip], Custom(effects::mask));
        self.add("-webkit-text-stroke", &[TextStrokeWidth, TextStrokeColor], AnyOrder(2));
        self.add("block-step", &[BlockStepSize, BlockStepInsert, BlockStepAlign, BlockStepRound], AnyOrder(4));
        self.add("column-rule", &[ColumnRuleWidth, ColumnRuleStyle, ColumnRuleColor], AnyOrder(3));
        self.add("columns", &[ColumnCount, ColumnWidth], Custom(parse::columns));
        self.add("contain-intrinsic-size", &[ContainIntrinsicWidth, ContainIntrinsicHeight], Sides);
        self.add("container", &[ContainerName, ContainerType], Custom(parse::container));
        self.add("flex", &[FlexGrow, FlexShrink, FlexBasis], Custom(parse::flex));
        self.add("flex-flow", &[FlexDirection, FlexWrap], AnyOrder(2));
        self.add("flow", &[Position], Custom(parse::flow));
        self.add("font", &font, Custom(parse::font));
        self.add("font-variant", &variants, Custom(parse::font_variant));
        self.add("gap", &[RowGap, ColumnGap], Sides);
        self.add("grid", &grid, Custom(parse::grid));
        self.add("grid-area", &[GridRowStart, GridColumnStart, GridRowEnd, GridColumnEnd], Custom(parse::grid_area));
        self.add("grid-column", &[GridColumnStart, GridColumnEnd], Custom(parse::grid_column));
        self.add("grid-row", &[GridRowStart, GridRowEnd], Custom(parse::grid_row));
        self.add("grid-template", &grid[..3], Custom(parse::grid_template));
        self.add("list-style", &[ListStylePosition, ListStyleImage, ListStyleType], Custom(parse::list_style));
        self.add("outline", &[OutlineWidth, OutlineStyle, OutlineColor], AnyOrder(3));
        self.add("overflow", &[OverflowX, OverflowY], Sides);
        self.add("place-content", &[AlignContent, JustifyContent], Custom(align::place_content));
        self.add("place-items", &[AlignItems, JustifyItems], Sides);
        self.add("place-self", &[AlignSelf, JustifySelf], Sides);
        self.add("text-box", &[TextBoxTrim, TextBoxEdge], Custom(parse::text_box));
        self.add("text-decoration", &decoration, AnyOrder(4));
        self.add("text-emphasis", &[TextEmphasisStyle, TextEmphasisColor], AnyOrder(2));
        self.add("text-wrap", &[TextWrapMode, TextWrapStyle], AnyOrder(2));
        self.add("white-space", &[WhiteSpaceCollapse, TextWrapMode], Custom(parse::white_space));
    }

    fn add_aliases(&mut self) {
        const ALIASES: &[(&str, &str)] = &[
            ("block-size", "height"),
            ("contain-intrinsic-block-size", "contain-intrinsic-height"),
            ("contain-intrinsic-inline-size", "contain-intrinsic-width"),
            ("float-placement", "float"),
            ("font-width", "font-stretch"),
            ("grid-column-gap", "column-gap"),
            ("grid-gap", "gap"),
            ("grid-row-gap", "row-gap"),
            ("inline-size", "width"),
            ("max-block-size", "max-height"),
            ("max-inline-size", "max-width"),
            ("min-block-size", "min-height"),
            ("min-inline-size", "min-width"),
            ("overflow-block", "overflow-y"),
            ("overflow-inline", "overflow-x"),
            ("page-break-after", "break-after"),
            ("page-break-before", "break-before"),
            ("page-break-inside", "break-inside"),
            ("word-wrap", "overflow-wrap"),
            ("-webkit-background-clip", "background-clip"),
            ("-webkit-clip-path", "clip-path"),
            ("-webkit-filter", "filter"),
            ("-webkit-mask", "mask"),
            ("-webkit-mask-image", "mask-image"),
            ("-webkit-mask-position", "mask-position"),
            ("-webkit-mask-repeat", "mask-repeat"),
            ("-webkit-mask-size", "mask-size"),
            ("-webkit-logical-width", "inline-size"),
            ("-webkit-logical-height", "block-size"),
            ("-webkit-margin-before", "margin-block-start"),
            ("-webkit-margin-after", "margin-block-end"),
            ("-webkit-margin-start", "margin-inline-start"),
            ("-webkit-margin-end", "margin-inline-end"),
            ("-webkit-padding-before", "padding-block-start"),
            ("-webkit-padding-after", "padding-block-end"),
            ("-webkit-padding-start", "padding-inline-start"),
            ("-webkit-padding-end", "padding-inline-end"),
            ("-epub-text-combine", "text-combine-upright"),
            ("-webkit-text-combine", "text-combine-upright"),
            ("-webkit-text-fill-color", "text-fill-color"),
            ("-webkit-text-stroke-color", "text-stroke-color"),
            ("-webkit-text-stroke-width", "text-stroke-width"),
            ("-webkit-column-break-inside", "break-inside"),
        ];
        for (alias, name) in ALIASES {
            if let Some(known) = self.0.get(*name) {
                let longhands = known.longhands.clone();
                let syntax = known.syntax;
                let is_logical = known.is_logical;
                self.add(*alias, &longhands, syntax);
                self.0.entry(alias.to_string()).and_modify(|added| added.is_logical |= is_logical);
            }
        }
    }
}

//! Shorthands. Each gives the longhands that its value names, and the cascade resets the others.

use smallvec::SmallVec;

use super::{OrKeyword, ValueInput, font, grid, image, layout, length};
use crate::css::values::*;
use crate::css::{Longhand, LonghandId};
use crate::geom::Px;

pub type Longhands = SmallVec<[Longhand; 1]>;

/// For a side that is left out, the one whose value it repeats.
fn repeated_side(side: usize) -> usize {
    side.saturating_sub(2)
}

pub fn sides(longhands: &[LonghandId], input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let mut starts = SmallVec::<[_; 4]>::new();
    for (side, id) in longhands.iter().enumerate() {
        let here = input.state();
        if side > 0 && input.is_done() {
            starts.push(Clone::clone(&starts[repeated_side(side)]));
            input.tokens.reset(&starts[side]);
            values.push(id.parse(input)?);
            input.tokens.reset(&here);
        } else {
            starts.push(here);
            values.push(id.parse(input)?);
        }
    }
    Some(())
}

/// Reads a value for one of `longhands` that has none yet.
fn one_more(longhands: &[LonghandId], input: &mut ValueInput, values: &mut Longhands) -> bool {
    let mut unset = longhands.iter().filter(|&&id| values.iter().all(|value| value.id() != id));
    let Some(value) = unset.find_map(|id| id.parse(input)) else { return false };
    values.push(value);
    true
}

pub fn any_order(longhands: &[LonghandId], input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let before = values.len();
    while one_more(longhands, input, values) {}
    (values.len() > before).then_some(())
}

/// Clockwise from the top left corner.
pub fn radii(input: &mut ValueInput) -> Option<[Pair; 4]> {
    let corners = |input: &mut ValueInput| {
        let mut radii = input.repeated(length::non_negative_percentage).filter(|radii| radii.len() <= 4)?;
        for corner in radii.len()..4 {
            radii.push(radii[repeated_side(corner)].clone());
        }
        Some(radii)
    };
    let across = corners(input)?;
    let down = if input.delim('/') { corners(input)? } else { across.clone() };
    Some(std::array::from_fn(|corner| Pair { x: across[corner].clone(), y: down[corner].clone() }))
}

pub fn border_radius(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    use Longhand::*;
    let longhands = [BorderTopLeftRadius, BorderTopRightRadius, BorderBottomRightRadius, BorderBottomLeftRadius];
    values.extend(longhands.iter().zip(radii(input)?).map(|(longhand, radius)| longhand(radius)));
    Some(())
}

/// One layer of `background` or `mask`.
#[derive(Default)]
pub struct ShorthandLayer {
    pub image: Option<OrKeyword<ImageValue>>,
    place: Option<(Pair, BackgroundSize)>,
    repeat: Option<(Repeat, Repeat)>,
    pub attachment: Option<BackgroundAttachment>,
    pub origin: Option<BackgroundBox>,
    clip: Option<BackgroundBox>,
    pub color: Option<ColorValue>,
}

impl ShorthandLayer {
    pub fn place(&self) -> (Pair, BackgroundSize) {
        self.place.clone().unwrap_or((Pair::ZERO, BackgroundSize::AUTO))
    }

    pub fn repeat(&self) -> (Repeat, Repeat) {
        self.repeat.unwrap_or((Repeat::Repeat, Repeat::Repeat))
    }

    pub fn clip(&self) -> BackgroundBox {
        self.clip.or(self.origin).unwrap_or(BackgroundBox::BorderBox)
    }
}

pub fn layer(input: &mut ValueInput) -> Option<ShorthandLayer> {
    let place = |input: &mut ValueInput| {
        Some((image::position(input)?, if input.delim('/') { input.take()? } else { BackgroundSize::AUTO }))
    };
    let mut layer = ShorthandLayer::default();
    let mut is_given = false;
    while input.fill(&mut layer.color, ValueInput::take)
        || input.fill(&mut layer.image, image::optional)
        || input.fill(&mut layer.place, place)
        || input.fill(&mut layer.repeat, ValueInput::take)
        || input.fill(&mut layer.attachment, ValueInput::take)
        || input.fill(&mut layer.origin, |input| input.take().filter(|&edge| edge != BackgroundBox::Text))
        || input.fill(&mut layer.clip, ValueInput::take)
    {
        is_given = true;
    }
    is_given.then_some(layer)
}

pub fn background(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let layers = input.commas(layer)?;
    let (bottom, above) = layers.split_last()?;
    if above.iter().any(|layer| layer.color.is_some()) {
        return None;
    }
    let places = || layers.iter().map(ShorthandLayer::place);
    values.extend(bottom.color.map(Longhand::BackgroundColor));
    let each = || layers.iter();
    values.extend([
        Longhand::BackgroundImage(each().map(|layer| layer.image.clone().flatten()).collect()),
        Longhand::BackgroundPositionX(places().map(|(position, _)| position.x).collect()),
        Longhand::BackgroundPositionY(places().map(|(position, _)| position.y).collect()),
        Longhand::BackgroundSize(places().map(|(_, size)| size).collect()),
        Longhand::BackgroundRepeat(each().map(ShorthandLayer::repeat).collect()),
        Longhand::BackgroundAttachment(
            each().map(|layer| layer.attachment.unwrap_or(BackgroundAttachment::Scroll)).collect(),
        ),
        Longhand::BackgroundOrigin(each().map(|layer| layer.origin.unwrap_or(BackgroundBox::PaddingBox)).collect()),
        Longhand::BackgroundClip(each().map(ShorthandLayer::clip).collect()),
    ]);
    Some(())
}

pub fn background_position(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let (x, y): (Vec<_>, Vec<_>) = input.commas(image::position)?.into_iter().map(|Pair { x, y }| (x, y)).unzip();
    values.extend([Longhand::BackgroundPositionX(x.into()), Longhand::BackgroundPositionY(y.into())]);
    Some(())
}

/// Up to `most` values, each of them `word` or what `parse` reads. Gives the number of `word`s.
fn with_filler(
    input: &mut ValueInput,
    word: &str,
    most: usize,
    mut parse: impl FnMut(&mut ValueInput) -> bool,
) -> Option<usize> {
    let parts = input.repeated(|input| if input.word(word) { Some(1) } else { parse(input).then_some(0) })?;
    (parts.len() <= most).then(|| parts.iter().sum())
}

pub fn container(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    values.push(LonghandId::ContainerName.parse(input)?);
    if input.delim('/') {
        values.push(LonghandId::ContainerType.parse(input)?);
    }
    Some(())
}

pub fn columns(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    with_filler(input, "auto", 2, |input| one_more(&[LonghandId::ColumnCount, LonghandId::ColumnWidth], input, values))
        .map(drop)
}

/// `none` stands for whichever of the type and the image is not given (CSS 2.1 §12.5.1).
pub fn list_style(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let longhands = [LonghandId::ListStylePosition, LonghandId::ListStyleImage, LonghandId::ListStyleType];
    let nones = with_filler(input, "none", 3, |input| one_more(&longhands, input, values))?;
    let has = |id| values.iter().any(|value| value.id() == id);
    let has_image = has(longhands[1]);
    let has_type = has(longhands[2]);
    if nones > 0 && !has_type {
        values.push(Longhand::ListStyleType(ListStyleType::None));
    }
    (nones + usize::from(has_image) + usize::from(has_type) <= 2).then_some(())
}

pub fn flex(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let (mut factors, mut basis) = (None, None);
    if input.word("none") {
        factors = Some((0.0, 0.0));
        basis = Some(SizeValue::Auto);
    }
    let both = |input: &mut ValueInput| Some((layout::flex_factor(input)?, layout::flex_factor(input).unwrap_or(1.0)));
    while input.fill(&mut factors, both) || input.fill(&mut basis, layout::flex_basis) {}
    if factors.is_none() && basis.is_none() {
        return None;
    }
    let (grow, shrink) = factors.unwrap_or((1.0, 1.0));
    let basis = basis.unwrap_or(SizeValue::Length(LengthPercentage::Percentage(0.0)));
    values.extend([Longhand::FlexGrow(grow), Longhand::FlexShrink(shrink), Longhand::FlexBasis(basis)]);
    Some(())
}

pub fn font(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let system = ["caption", "icon", "menu", "message-box", "small-caption", "status-bar"];
    if system.iter().any(|word| input.word(word)) {
        let family = [FontFamily::Generic(GenericFamily::SansSerif)];
        values.extend([Longhand::FontFamily(family.into()), Longhand::FontSize(Px::from_pt(10.0).into())]);
        return Some(());
    }
    let (mut caps, mut stretch) = (None, None);
    // Nothing at all need come before the size.
    let _ = input.attempt(|input| {
        with_filler(input, "normal", 4, |input| {
            one_more(&[LonghandId::FontStyle, LonghandId::FontWeight], input, values)
                || input.fill(&mut caps, |input| input.one_of(&[("small-caps", FontVariantCaps::SmallCaps)]))
                || input.fill(&mut stretch, font::named_stretch)
        })
    });
    values.extend(caps.map(Longhand::FontVariantCaps).into_iter().chain(stretch.map(Longhand::FontStretch)));
    values.push(LonghandId::FontSize.parse(input)?);
    if input.delim('/') {
        values.push(LonghandId::LineHeight.parse(input)?);
    }
    values.push(LonghandId::FontFamily.parse(input)?);
    Some(())
}

pub fn font_variant(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    if input.word("normal") {
        return Some(());
    }
    let kinds = [font::LIGATURES, font::NUMERIC, font::EAST_ASIAN, font::POSITION];
    let mut caps = None;
    let mut settings = kinds.map(|_| Vec::new());
    let mut alternates = Vec::new();
    input.repeated(|input| {
        let mut kinds = kinds.iter().zip(&mut settings);
        let feature =
            kinds.find_map(|(variants, settings)| input.one_of(variants).map(|setting| settings.push(setting)));
        feature.or_else(|| input.take().map(|alternate| alternates.push(alternate))).or_else(|| {
            input.fill(&mut caps, |input| input.take().filter(|&caps| caps != FontVariantCaps::Normal)).then_some(())
        })
    })?;
    let longhands = [
        Longhand::FontVariantLigatures,
        Longhand::FontVariantNumeric,
        Longhand::FontVariantEastAsian,
        Longhand::FontVariantPosition,
    ];
    values.extend(longhands.iter().zip(&settings).map(|(longhand, settings)| longhand(font::features_of(settings))));
    values.extend(caps.map(Longhand::FontVariantCaps));
    values.push(Longhand::FontVariantAlternates(alternates.into()));
    Some(())
}

pub fn white_space(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    use {TextWrapMode::*, WhiteSpaceCollapse::*};
    let classic = [
        ("normal", (Collapse, Wrap)),
        ("pre", (Preserve, Nowrap)),
        ("pre-wrap", (Preserve, Wrap)),
        ("pre-line", (PreserveBreaks, Wrap)),
    ];
    let Some((collapse, mode)) = input.one_of(&classic) else {
        return any_order(&[LonghandId::WhiteSpaceCollapse, LonghandId::TextWrapMode], input, values);
    };
    values.extend([Longhand::WhiteSpaceCollapse(collapse), Longhand::TextWrapMode(mode)]);
    Some(())
}

/// With only an edge, both sides are trimmed.
pub fn text_box(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    if !input.word("normal") {
        any_order(&[LonghandId::TextBoxTrim, LonghandId::TextBoxEdge], input, values)?;
        if values.iter().all(|value| value.id() != LonghandId::TextBoxTrim) {
            values.push(Longhand::TextBoxTrim(TextBoxTrim::TrimBoth));
        }
    }
    Some(())
}

/// Lines between slashes. One that is left out repeats the opposite one, if that is a bare name (CSS Grid 1 §8.4).
fn grid_lines(longhands: &[fn(GridLine) -> Longhand], input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let mut lines: Vec<GridLine> = vec![input.take()?];
    for side in 1..longhands.len() {
        lines.push(match &lines[repeated_side(side)] {
            _ if input.delim('/') => input.take()?,
            name @ GridLine::NamedLine(_, 0) => name.clone(),
            _ => GridLine::Auto,
        });
    }
    values.extend(longhands.iter().zip(lines).map(|(longhand, line)| longhand(line)));
    Some(())
}

pub fn grid_row(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    grid_lines(&[Longhand::GridRowStart, Longhand::GridRowEnd], input, values)
}

pub fn grid_column(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    grid_lines(&[Longhand::GridColumnStart, Longhand::GridColumnEnd], input, values)
}

pub fn grid_area(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    use Longhand::*;
    grid_lines(&[GridRowStart, GridColumnStart, GridRowEnd, GridColumnEnd], input, values)
}

pub fn grid_template(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let (areas, rows) = match input.attempt(grid::drawn_rows) {
        Some((areas, rows)) => (Some(areas), Some(rows)),
        None => (None, grid::template(input)?),
    };
    let columns = if input.delim('/') {
        grid::template(input)?
    } else if areas.is_some() || rows.is_none() {
        None
    } else {
        return None;
    };
    values.extend([
        Longhand::GridTemplateAreas(areas),
        Longhand::GridTemplateRows(rows),
        Longhand::GridTemplateColumns(columns),
    ]);
    Some(())
}

pub fn grid(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let flow = |input: &mut ValueInput, column| {
        let [_, dense] = input.flags(["auto-flow", "dense"]).filter(|&[auto_flow, _]| auto_flow)?;
        Some((Longhand::GridAutoFlow(GridAutoFlow { column, dense }), grid::auto_tracks(input).unwrap_or_default()))
    };
    let by_rows = |input: &mut ValueInput| {
        let (flow, rows) = flow(input, false)?;
        if !input.delim('/') {
            return None;
        }
        Some([flow, Longhand::GridAutoRows(rows), Longhand::GridTemplateColumns(grid::template(input)?)])
    };
    let by_columns = |input: &mut ValueInput| {
        let rows = grid::template(input)?;
        if !input.delim('/') {
            return None;
        }
        let (flow, columns) = flow(input, true)?;
        Some([flow, Longhand::GridAutoColumns(columns), Longhand::GridTemplateRows(rows)])
    };
    let automatic = input.attempt(by_rows).or_else(|| input.attempt(by_columns));
    automatic.map(|longhands| values.extend(longhands)).or_else(|| grid_template(input, values))
}

/// Prince's way to make a running element.
pub fn flow(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let name = input.call("static", |input| {
        let name = input.custom_ident()?;
        if input.comma() {
            input.ident()?;
        }
        Some(name)
    })?;
    values.push(Longhand::Position(Position::Running(name)));
    Some(())
}

pub fn box_orient(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let directions = [("horizontal", FlexDirection::Row), ("vertical", FlexDirection::Column)];
    input.one_of(&directions).map(|direction| values.push(Longhand::FlexDirection(direction)))
}

pub fn box_pack(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    let align = if input.word("justify") { Align::SpaceBetween } else { input.take()? };
    values.push(Longhand::JustifyContent(Alignment::of(align)));
    Some(())
}

pub fn legacy_line_clamp(input: &mut ValueInput, values: &mut Longhands) -> Option<()> {
    values.push(Longhand::LineClamp(layout::line_clamp(input)?.map(|clamp| LineClamp { is_legacy: true, ..clamp })));
    Some(())
}

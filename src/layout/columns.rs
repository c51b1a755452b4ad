//! Multi-column containers (CSS Multicol 1). Each column is a fragmentainer.

use super::breaking::{BreakPoint, BreakToken, Breaker, Penalty, Resume, Space};
use super::closing::Contents;
use super::frame::{AutoSize, ContainingBlock, Frame};
use super::intrinsic::ContentSizes;
use super::{Baselines, Laid, Layout, SLACK};
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, Extra, Logical, LogicalBox, LogicalFragment, Stroke};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::style::{ColumnFill, ColumnSpan, ComputedStyle};

/// Each round of balancing lets one more thing fit. Past this many, the columns are left as they fill.
const MOST_BALANCING_ROUNDS: usize = 40;
/// Balancing lays content out several times, so doing it at every depth would take exponential time.
const MOST_BALANCED_DEPTH: u32 = 2;
const MOST_COLUMNS: i64 = 1000;
/// The height of a column that only a forced break ends. That of all columns together is still below [`Px::MAX`].
const ENDLESS: Px = Px::whole(1 << 28);

#[derive(Clone, Copy)]
struct Columns {
    count: usize,
    inline_size: Px,
    gap: Px,
}

impl Columns {
    fn gap(style: &ComputedStyle, base: Px) -> Px {
        style.column_gap().as_ref().map_or(style.font_size(), |gap| gap.resolve(base))
    }

    /// §3.4.
    fn new(style: &ComputedStyle, room: Px, is_nested: bool) -> Columns {
        let gap = Columns::gap(style, room);
        // Columns of no width within each other would multiply the work, and show nothing more.
        let fitting = style
            .column_width()
            .or(is_nested.then_some(Px::ONE))
            .map_or(MOST_COLUMNS, |inline_size| (room + gap).units() / (inline_size + gap).max(Px::ONE).units());
        let count = style.column_count().map_or(MOST_COLUMNS, i64::from).min(fitting).clamp(1, MOST_COLUMNS);
        Columns { count: count as usize, inline_size: ((room + gap) / count - gap).non_negative(), gap }
    }
}

/// A run of content between spanning elements, in the columns of one fragmentainer.
#[derive(Default)]
struct Row {
    columns: Vec<LogicalBox>,
    baselines: Baselines,
    token: Option<BreakToken>,
    /// The state that each column ended in.
    breakers: Vec<Breaker>,
}

/// What a row is filled from.
#[derive(Clone, Copy)]
struct Content<'c> {
    id: BoxId,
    frame: &'c Frame,
    token: Option<&'c BreakToken>,
    count: usize,
    /// Whether it can go on to another page. If not, a page break only ends a column.
    is_paged: bool,
}

impl Layout<'_> {
    pub(super) fn multicol_sizes(&mut self, id: BoxId, parts: &[BoxId], within: &ContainingBlock) -> ContentSizes {
        let style = &self.context.tree[id].style;
        let (count, gap) =
            (i64::from(style.column_count().unwrap_or(1)).min(MOST_COLUMNS), Columns::gap(style, Px::ZERO));
        let mut sizes = ContentSizes::default();
        for &part in parts {
            let own = self.contribution(part, &ContainingBlock::indefinite(within.mode));
            let across = |inline_size: Px| (inline_size + gap) * count - gap;
            sizes.include(match style.column_width() {
                _ if self.spans_columns(part) => own,
                Some(inline_size) => {
                    ContentSizes { min: own.min.min(inline_size), max: across(own.max.max(inline_size)) }
                }
                None => ContentSizes { min: across(own.min), max: across(own.max) },
            });
        }
        sizes
    }

    fn spans_columns(&self, id: BoxId) -> bool {
        self.context.tree[id].style.column_span() == ColumnSpan::All
    }

    pub(super) fn columns(&mut self, id: BoxId, parts: &[BoxId], frame: &Frame, space: Space) -> Laid {
        let (tree, style) = (self.context.tree, &self.context.tree[id].style);
        let (columns, within) =
            (Columns::new(style, frame.inline_size, self.state.column_depth > 0), frame.containing_block(style));
        let block_start = self.open(frame, space);
        let limit = self.inner_limit(id, frame, space);
        let (start, mut resumed) = match space.resume() {
            None => (0, None),
            Some(Resume::Child(index, token)) => (*index, token.as_deref()),
            Some(_) => (parts.len(), None),
        };
        let (mut block_offset, mut margin, mut baselines) = (block_start, Px::ZERO, Baselines::default());
        let (mut children, mut rules, mut token) = (Vec::new(), Vec::new(), None);
        for (index, &part) in parts.iter().enumerate().skip(start) {
            let before =
                |forced| Some(BreakToken { forced, resume: Resume::Child(index, None), ..BreakToken::default() });
            if index > start && limit.is_some() {
                let step = self.state.breaker.between(tree[parts[index - 1]].breaks, tree[part].breaks, part);
                if step.breaks() {
                    token = before(step.forced());
                    break;
                }
            }
            let (kept, resumed) = ((children.len(), rules.len()), resumed.take());
            let rest = if self.spans_columns(part) {
                let mut own = self.frame(part, &within, AutoSize::Fill(within.inline_size));
                own.share_margins(within.inline_size, &within);
                block_offset += if resumed.is_some() { Px::ZERO } else { margin.max(own.margin.block_start) };
                let mut laid = self.independent(
                    part,
                    &own,
                    Space { limit: limit.map(|limit| limit - block_offset), token: resumed },
                );
                laid.fragment.rect = laid
                    .fragment
                    .rect
                    .translate(LogicalPoint::new(frame.edges().line_left + own.margin.line_left, block_offset));
                baselines.extend(laid.baselines, block_offset);
                (block_offset, margin) = (laid.fragment.rect.block_end(), laid.fragment.margin.block_end);
                children.push(LogicalFragment::Box(laid.fragment));
                laid.token
            } else {
                block_offset += std::mem::take(&mut margin);
                let own = self.frame(
                    part,
                    &ContainingBlock { inline_size: columns.inline_size, ..within },
                    AutoSize::Fill(columns.inline_size),
                );
                let content = Content { id: part, frame: &own, token: resumed, count: columns.count, is_paged: false };
                let own_room = frame.block_size.filter(|_| !frame.grows).unwrap_or(frame.max_block_size)
                    - space.token.map_or(Px::ZERO, |token| token.consumed)
                    - (block_offset - block_start);
                let balances = style.column_fill() == ColumnFill::Balance || index + 1 < parts.len();
                let row = self.column_row(content, own_room, limit.map(|limit| limit - block_offset), balances);
                baselines.extend(row.baselines, block_offset);
                block_offset += place_columns(
                    row.columns,
                    columns,
                    style,
                    LogicalRect::new(frame.edges().line_left, block_offset, frame.inline_size, Px::ZERO),
                    (&mut children, &mut rules),
                );
                row.token
            };
            if let Some(inner) = rest {
                token = Some(BreakToken {
                    forced: inner.forced,
                    resume: Resume::Child(index, Some(Box::new(inner))),
                    ..BreakToken::default()
                });
                if self.state.breaker.retreat_to(BreakPoint::Before(part)) {
                    children.truncate(kept.0);
                    rules.truncate(kept.1);
                    token = before(None);
                }
                break;
            }
        }
        let (mut fragment, token) =
            self.close(id, frame, space, Contents { children, block_size: block_offset + margin - block_start, token });
        if !rules.is_empty() {
            fragment.extra = Extra::Rules(rules);
        }
        Laid { fragment, baselines, token }
    }

    /// Fills one row of columns, no taller than the container's `own_room` or the fragmentainer's `limit` (§7).
    fn column_row(&mut self, content: Content, own_room: Px, limit: Option<Px>, balances: bool) -> Row {
        let outer = (self.state.breaker.shortage, self.state.column_depth);
        self.state.column_depth += 1;
        // What does not fit in a container of fixed height goes into more columns beside it (§8.2).
        let limit = limit.filter(|&limit| limit + SLACK < own_room || own_room <= Px::ZERO);
        let (block_size, most) =
            limit.map_or((own_room.clamp(Px::ONE, ENDLESS), usize::MAX), |limit| (limit, content.count));
        let content = Content { is_paged: limit.is_some(), ..content };
        let mut row = self.fill_columns(content, block_size, most, self.state.breaker.has_content && limit.is_some());
        let shortage = self.state.breaker.shortage.filter(|_| row.token.is_some()).or(outer.0);
        if let Some(first) = row.breakers.first().filter(|_| limit.is_some()) {
            // What the first column has to split might stay whole on the next page.
            self.state.breaker.absorb(first);
        }
        let fits = row.token.as_ref().is_none_or(|token| token.forced.is_some_and(|forced| forced.value.forces_page()));
        if fits
            && row.columns.len() <= content.count
            && (balances || block_size == ENDLESS)
            && self.state.column_depth <= MOST_BALANCED_DEPTH
        {
            row = self.balance_columns(content, &row, block_size).unwrap_or(row);
        } else if row.token.is_some() {
            self.state.breaker.take(Penalty::NONE);
        }
        self.state.breaker.has_content |= row.breakers.iter().any(|breaker| breaker.has_content);
        (self.state.breaker.shortage, self.state.column_depth) = (shortage, outer.1);
        row
    }

    /// The shortest columns below `most` that hold what `filled` holds, with no worse breaks.
    fn balance_columns(&mut self, content: Content, filled: &Row, most: Px) -> Option<Row> {
        let total: Px = filled.columns.iter().map(content_block_size).sum();
        let mut block_size = total / content.count as i64;
        let splits_badly = filled.breakers.iter().any(Breaker::split_badly);
        for _ in 0..MOST_BALANCING_ROUNDS {
            self.state.breaker.shortage = None;
            let row = self.fill_columns(content, block_size.min(most), content.count, true);
            let is_complete = row.token.as_ref().is_none_or(|token| {
                filled.token.is_some() && token.forced.is_some_and(|forced| forced.value.forces_page())
            });
            if is_complete && (splits_badly || !row.breakers.iter().any(Breaker::split_badly)) {
                return Some(row);
            }
            block_size += self.state.breaker.shortage.filter(|_| block_size < most)?.max(block_size / 200);
        }
        None
    }

    fn fill_columns(&mut self, content: Content, block_size: Px, most: usize, may_wait: bool) -> Row {
        let mut row = Row { token: content.token.cloned(), ..Row::default() };
        while row.columns.len() < most {
            // Columns that overflow their container end in one that takes all the rest.
            let is_endless = row.columns.len() > MOST_COLUMNS as usize;
            let space = Space { limit: (!is_endless).then_some(block_size), token: row.token.as_ref() };
            let (laid, breaker) = self.flow(content.id, content.frame, space, Breaker::for_column(may_wait));
            row.baselines = Baselines {
                first: row.baselines.first.or(laid.baselines.first),
                last: row.baselines.last.max(laid.baselines.last),
                in_line: row.baselines.in_line.max(laid.baselines.in_line),
            };
            row.columns.push(*laid.fragment);
            row.breakers.push(breaker);
            row.token = laid.token;
            if row
                .token
                .as_ref()
                .is_none_or(|token| content.is_paged && token.forced.is_some_and(|forced| forced.value.forces_page()))
            {
                break;
            }
        }
        // A column that a forced break ends is no taller than its content.
        let is_last = content.is_paged && row.token.is_none();
        let was_forced = row.breakers.iter().all(|breaker| !breaker.has_broken());
        for column in row.columns.iter_mut().filter(|_| block_size == ENDLESS || (is_last && was_forced)) {
            shorten(column);
        }
        row
    }
}

/// The height of what a box holds, without the blank that a break leaves below it.
fn content_block_size(fragment: &LogicalBox) -> Px {
    let block_end = |child: &LogicalFragment| match child {
        LogicalFragment::Box(child) => child.rect.block + content_block_size(child),
        LogicalFragment::Line(line) => line.rect.block_end(),
        LogicalFragment::Text(_) => Px::ZERO,
    };
    if fragment.cut.block_end {
        fragment.children.iter().map(block_end).max().unwrap_or_default()
    } else {
        fragment.rect.block_size
    }
}

fn shorten(fragment: &mut LogicalBox) {
    if fragment.cut.block_end {
        fragment.children.iter_mut().for_each(|child| {
            if let LogicalFragment::Box(child) = child {
                shorten(child)
            }
        });
        fragment.rect.block_size = content_block_size(fragment);
    }
}

/// Sets columns side by side from the corner of `at`, with rules between them (§4). Gives their height.
fn place_columns(
    fragments: Vec<LogicalBox>,
    columns: Columns,
    style: &ComputedStyle,
    at: LogicalRect,
    out: (&mut Vec<LogicalFragment>, &mut Vec<Stroke<Logical>>),
) -> Px {
    let block_size = fragments.iter().map(|column| column.rect.block_size).max().unwrap_or_default();
    let rule_width = if style.column_rule_style().is_drawn() { style.column_rule_width() } else { Px::ZERO };
    let from_start = |offset: Px, inline_size: Px| {
        if style.is_rtl() { at.line_right() - offset - inline_size } else { at.inline + offset }
    };
    for (index, mut column) in fragments.into_iter().enumerate() {
        let offset = (columns.inline_size + columns.gap) * index as i64;
        if index > 0 && rule_width > Px::ZERO {
            let rect = LogicalRect::new(
                from_start(offset - (columns.gap + rule_width) / 2, rule_width),
                at.block,
                rule_width,
                block_size,
            );
            out.1.push(Stroke {
                rect,
                along_first_axis: false,
                style: style.column_rule_style(),
                color: style.column_rule_color(),
            });
        }
        column.kind = if column.source.anonymous { BoxKind::Column } else { column.kind };
        column.rect =
            LogicalRect::new(from_start(offset, columns.inline_size), at.block, columns.inline_size, block_size);
        out.0.push(LogicalFragment::Box(Box::new(column)));
    }
    block_size
}

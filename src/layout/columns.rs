//! Multi-column containers (CSS Multicol 1). Each column is a fragmentainer.

use super::breaking::{BreakPoint, BreakToken, Breaker, Penalty, Resume, Space};
use super::closing::Contents;
use super::frame::{AutoWidth, ContainingBlock, Frame};
use super::intrinsic::Widths;
use super::{Baselines, Laid, Layout, SLACK};
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Stroke};
use crate::geom::{Point, Px, Rect};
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
    width: Px,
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
            .map_or(MOST_COLUMNS, |width| (room + gap).units() / (width + gap).max(Px::ONE).units());
        let count = style.column_count().map_or(MOST_COLUMNS, i64::from).min(fitting).clamp(1, MOST_COLUMNS);
        Columns { count: count as usize, width: ((room + gap) / count - gap).non_negative(), gap }
    }
}

/// A run of content between spanning elements, in the columns of one fragmentainer.
#[derive(Default)]
struct Row {
    columns: Vec<BoxFragment>,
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
    pub(super) fn column_widths(&mut self, id: BoxId, parts: &[BoxId]) -> Widths {
        let style = &self.tree[id].style;
        let (count, gap) =
            (i64::from(style.column_count().unwrap_or(1)).min(MOST_COLUMNS), Columns::gap(style, Px::ZERO));
        let mut widths = Widths::default();
        for &part in parts {
            let own = self.contribution(part, None);
            let across = |width: Px| (width + gap) * count - gap;
            widths.include(match style.column_width() {
                _ if self.spans_columns(part) => own,
                Some(width) => Widths { min: own.min.min(width), max: across(own.max.max(width)) },
                None => Widths { min: across(own.min), max: across(own.max) },
            });
        }
        widths
    }

    fn spans_columns(&self, id: BoxId) -> bool {
        self.tree[id].style.column_span() == ColumnSpan::All
    }

    pub(super) fn columns(&mut self, id: BoxId, parts: &[BoxId], frame: &Frame, space: Space) -> Laid {
        let (tree, style) = (self.tree, &self.tree[id].style);
        let (columns, within) =
            (Columns::new(style, frame.width, self.column_depth > 0), frame.containing_block(style));
        let top = self.open(frame, space);
        let limit = self.inner_limit(id, frame, space);
        let (start, mut resumed) = match space.resume() {
            None => (0, None),
            Some(Resume::Child(index, token)) => (*index, token.as_deref()),
            Some(_) => (parts.len(), None),
        };
        let (mut y, mut margin, mut baselines) = (top, Px::ZERO, Baselines::default());
        let (mut children, mut rules, mut token) = (Vec::new(), Vec::new(), None);
        for (index, &part) in parts.iter().enumerate().skip(start) {
            let before =
                |forced| Some(BreakToken { forced, resume: Resume::Child(index, None), ..BreakToken::default() });
            if let Some(forced) = (index > start && limit.is_some())
                .then(|| self.breaker.between(tree[parts[index - 1]].breaks, tree[part].breaks, part))
                .flatten()
            {
                token = before(forced);
                break;
            }
            let (kept, resumed) = ((children.len(), rules.len()), resumed.take());
            let rest = if self.spans_columns(part) {
                let mut own = self.frame(part, &within, AutoWidth::Fill(within.width));
                own.share_margins(within.width, &within);
                y += if resumed.is_some() { Px::ZERO } else { margin.max(own.margin.top) };
                let mut laid =
                    self.independent(part, &own, Space { limit: limit.map(|limit| limit - y), token: resumed });
                laid.fragment.rect = laid.fragment.rect.translate(Point::new(frame.edges().left + own.margin.left, y));
                baselines.extend(laid.baselines, y);
                (y, margin) = (laid.fragment.rect.bottom(), laid.fragment.margin.bottom);
                children.push(Fragment::Box(laid.fragment));
                laid.token
            } else {
                y += std::mem::take(&mut margin);
                let own = self.frame(
                    part,
                    &ContainingBlock { width: columns.width, ..within },
                    AutoWidth::Fill(columns.width),
                );
                let content = Content { id: part, frame: &own, token: resumed, count: columns.count, is_paged: false };
                let own_room = frame.height.filter(|_| !frame.grows).unwrap_or(frame.max_height)
                    - space.token.map_or(Px::ZERO, |token| token.consumed)
                    - (y - top);
                let balances = style.column_fill() == ColumnFill::Balance || index + 1 < parts.len();
                let row = self.column_row(content, own_room, limit.map(|limit| limit - y), balances);
                baselines.extend(row.baselines, y);
                y += place_columns(
                    row.columns,
                    columns,
                    style,
                    Rect::new(frame.edges().left, y, frame.width, Px::ZERO),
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
                if self.breaker.retreat_to(BreakPoint::Before(part)) {
                    children.truncate(kept.0);
                    rules.truncate(kept.1);
                    token = before(None);
                }
                break;
            }
        }
        let (mut fragment, token) =
            self.close(id, frame, space, Contents { children, height: y + margin - top, token });
        if !rules.is_empty() {
            fragment.extra = Extra::Rules(rules);
        }
        Laid { fragment, baselines, token }
    }

    /// Fills one row of columns, no taller than the container's `own_room` or the fragmentainer's `limit` (§7).
    fn column_row(&mut self, content: Content, own_room: Px, limit: Option<Px>, balances: bool) -> Row {
        let outer = (self.breaker.shortage, self.column_depth);
        self.column_depth += 1;
        // What does not fit in a container of fixed height goes into more columns beside it (§8.2).
        let limit = limit.filter(|&limit| limit + SLACK < own_room || own_room <= Px::ZERO);
        let (height, most) =
            limit.map_or((own_room.clamp(Px::ONE, ENDLESS), usize::MAX), |limit| (limit, content.count));
        let content = Content { is_paged: limit.is_some(), ..content };
        let mut row = self.fill_columns(content, height, most, self.breaker.has_content && limit.is_some());
        let shortage = self.breaker.shortage.filter(|_| row.token.is_some()).or(outer.0);
        if let Some(first) = row.breakers.first().filter(|_| limit.is_some()) {
            // What the first column has to split might stay whole on the next page.
            self.breaker.absorb(first);
        }
        let fits = row.token.as_ref().is_none_or(|token| token.forced.is_some_and(|forced| forced.value.forces_page()));
        if fits
            && row.columns.len() <= content.count
            && (balances || height == ENDLESS)
            && self.column_depth <= MOST_BALANCED_DEPTH
        {
            row = self.balance_columns(content, &row, height).unwrap_or(row);
        } else if row.token.is_some() {
            self.breaker.take(Penalty::NONE);
        }
        self.breaker.has_content |= row.breakers.iter().any(|breaker| breaker.has_content);
        (self.breaker.shortage, self.column_depth) = (shortage, outer.1);
        row
    }

    /// The shortest columns below `most` that hold what `filled` holds, with no worse breaks.
    fn balance_columns(&mut self, content: Content, filled: &Row, most: Px) -> Option<Row> {
        let total: Px = filled.columns.iter().map(content_height).sum();
        let mut height = total / content.count as i64;
        let splits_badly = filled.breakers.iter().any(Breaker::split_badly);
        for _ in 0..MOST_BALANCING_ROUNDS {
            self.breaker.shortage = None;
            let row = self.fill_columns(content, height.min(most), content.count, true);
            let is_complete = row.token.as_ref().is_none_or(|token| {
                filled.token.is_some() && token.forced.is_some_and(|forced| forced.value.forces_page())
            });
            if is_complete && (splits_badly || !row.breakers.iter().any(Breaker::split_badly)) {
                return Some(row);
            }
            height += self.breaker.shortage.filter(|_| height < most)?.max(height / 200);
        }
        None
    }

    fn fill_columns(&mut self, content: Content, height: Px, most: usize, may_wait: bool) -> Row {
        let mut row = Row { token: content.token.cloned(), ..Row::default() };
        while row.columns.len() < most {
            // Columns that overflow their container end in one that takes all the rest.
            let is_endless = row.columns.len() > MOST_COLUMNS as usize;
            let space = Space { limit: (!is_endless).then_some(height), token: row.token.as_ref() };
            let (laid, breaker) = self.flow(content.id, content.frame, space, Breaker::for_column(may_wait));
            row.baselines = Baselines {
                first: row.baselines.first.or(laid.baselines.first),
                last: row.baselines.last.max(laid.baselines.last),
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
        for column in row.columns.iter_mut().filter(|_| height == ENDLESS || (is_last && was_forced)) {
            shorten(column);
        }
        row
    }
}

/// The height of what a box holds, without the blank that a break leaves below it.
fn content_height(fragment: &BoxFragment) -> Px {
    let bottom = |child: &Fragment| match child {
        Fragment::Box(child) => child.rect.y + content_height(child),
        Fragment::Line(line) => line.rect.bottom(),
        Fragment::Text(_) => Px::ZERO,
    };
    if fragment.cut.bottom {
        fragment.children.iter().map(bottom).max().unwrap_or_default()
    } else {
        fragment.rect.height
    }
}

fn shorten(fragment: &mut BoxFragment) {
    if fragment.cut.bottom {
        fragment.children.iter_mut().for_each(|child| {
            if let Fragment::Box(child) = child {
                shorten(child)
            }
        });
        fragment.rect.height = content_height(fragment);
    }
}

/// Sets columns side by side from the corner of `at`, with rules between them (§4). Gives their height.
fn place_columns(
    fragments: Vec<BoxFragment>,
    columns: Columns,
    style: &ComputedStyle,
    at: Rect,
    out: (&mut Vec<Fragment>, &mut Vec<Stroke>),
) -> Px {
    let height = fragments.iter().map(|column| column.rect.height).max().unwrap_or_default();
    let rule_width = if style.column_rule_style().is_drawn() { style.column_rule_width() } else { Px::ZERO };
    let from_start = |offset: Px, width: Px| if style.is_rtl() { at.right() - offset - width } else { at.x + offset };
    for (index, mut column) in fragments.into_iter().enumerate() {
        let offset = (columns.width + columns.gap) * index as i64;
        if index > 0 && rule_width > Px::ZERO {
            let rect =
                Rect::new(from_start(offset - (columns.gap + rule_width) / 2, rule_width), at.y, rule_width, height);
            out.1.push(Stroke {
                rect,
                horizontal: false,
                style: style.column_rule_style(),
                color: style.column_rule_color(),
            });
        }
        column.kind = if column.source.anonymous { BoxKind::Column } else { column.kind };
        column.rect = Rect::new(from_start(offset, columns.width), at.y, columns.width, height);
        out.0.push(Fragment::Box(Box::new(column)));
    }
    height
}

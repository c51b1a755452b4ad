//! The top and the bottom of a box's fragment: its height (CSS 2.1 §10.6, §10.7), and what a break does to it
//! (CSS Break 3 §5).

use super::Layout;
use super::breaking::{BreakToken, Penalty, Space};
use super::frame::Frame;
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, LogicalBox, LogicalFragment};
use crate::geom::Px;

/// What a formatting context put in a box.
pub struct FlowContents {
    pub children: Vec<LogicalFragment>,
    pub block_size: Px,
    /// Where the contents go on, if they were broken.
    pub token: Option<BreakToken>,
}

impl Frame {
    /// The top border and padding that this fragment has.
    pub fn block_start_edge(&self, space: Space) -> Px {
        match space.token {
            Some(token) if token.ended || !self.clones_edges => Px::ZERO,
            _ => self.edges().block_start,
        }
    }

    /// The height that `height` or `max-height` still leaves the content box.
    fn block_size_left(&self, space: Space) -> Px {
        let total = match self.block_size {
            Some(size) if !self.grows => size,
            _ => self.max_block_size,
        };
        match space.token {
            Some(token) if token.ended => Px::ZERO,
            token => (total - token.map_or(Px::ZERO, |token| token.consumed)).non_negative(),
        }
    }

    /// Whether the box ends in this fragmentainer, however much it holds.
    fn ends_within(&self, space: Space) -> bool {
        let block_end = self.block_start_edge(space) + self.block_size_left(space) + self.edges().block_end;
        space.limit.is_none_or(|limit| block_end <= limit + super::SLACK)
            || space.token.is_some_and(|token| token.ended)
    }
}

impl Layout<'_> {
    /// Starts a fragment, and gives the top of its content box.
    pub(super) fn open(&mut self, frame: &Frame, space: Space) -> Px {
        let block_start = frame.block_start_edge(space);
        // Padding that makes room for a letterhead is content: what does not fit below it may move on.
        let fragmentainer = match space.limit {
            Some(limit) if self.state.breaker.in_column => limit,
            _ => self.context.page.area.block_size(),
        };
        self.state.breaker.has_content |= space.token.is_none() && block_start > fragmentainer.non_negative() / 8;
        block_start
    }

    /// The limit for the box's contents. What a box clips needs no further page.
    pub(super) fn inner_limit(&self, id: BoxId, frame: &Frame, space: Space) -> Option<Px> {
        if self.context.clips(id, frame.mode) && frame.ends_within(space) {
            return None;
        }
        space.limit.map(|limit| if frame.clones_edges { limit - frame.edges().block_end } else { limit })
    }

    /// Makes the box's fragment, at the origin, and says where the box goes on.
    pub(super) fn close(
        &mut self,
        id: BoxId,
        frame: &Frame,
        space: Space,
        contents: FlowContents,
    ) -> (Box<LogicalBox>, Option<BreakToken>) {
        let mut fragment = self.context.fragment(id, frame, BoxKind::Block);
        fragment.children = contents.children;
        let mut token = contents.token;
        let (consumed, ended) = space.token.map_or((Px::ZERO, false), |token| (token.consumed, token.ended));
        let (block_start, block_end) = (frame.block_start_edge(space), frame.edges().block_end);
        if space.token.is_some() {
            cut_block_start(&mut fragment, frame.clones_edges && !ended);
        }
        if ended {
            cut_block_end(&mut fragment, false);
            return (fragment, token.map(|token| BreakToken { ended, ..token }));
        }

        if let Some(token) = token.as_mut().filter(|token| token.forced.is_some_and(|forced| forced.spanner.is_some()))
        {
            // CSS Multicol 1 §6: a spanning element cuts the boxes around it where their content has come to.
            let block_size = contents.block_size.clamp(Px::ZERO, frame.block_size_left(space));
            token.consumed = consumed + block_size;
            fragment.rect.block_size = block_start + block_size;
            if block_start > Px::ZERO && self.state.breaker.must_wait(fragment.rect.block_size, space.limit) {
                self.state.breaker.take(Penalty::LAST_RESORT);
            }
            cut_block_end(&mut fragment, false);
            return (fragment, Some(std::mem::take(token)));
        }

        let overflows = token.is_some() && frame.ends_within(space);
        let wanted = if overflows { Px::MAX } else { consumed + contents.block_size.non_negative() };
        let (total, clamp) = frame.used_block_size(wanted, space.token.is_some());
        fragment.sizing.block_clamp = fragment.sizing.block_clamp.or(clamp);
        let block_size = (total - consumed).non_negative();
        fragment.rect.block_size = block_start + block_size + block_end;
        let Some(limit) = space.limit else { return (fragment, token) };
        if overflows {
            self.state.breaker.has_content = true;
            return (fragment, token.map(|token| BreakToken { ended: true, ..token }));
        }

        let room = limit - block_start - if frame.clones_edges { block_end } else { Px::ZERO };
        if token.is_none()
            && fragment.rect.block_size > Px::ZERO
            && self.state.breaker.overflows(fragment.rect.block_size, space.limit)
        {
            // Blank height can be split anywhere (§4.1, class C); an edge cannot be parted from its content.
            if room > Px::ZERO && block_size > room.max(contents.block_size) {
                self.state.breaker.take(Penalty::NONE);
                token = Some(BreakToken::default());
            } else if (self.state.breaker.has_content
                && (contents.block_size <= room + super::SLACK || fragment.children.is_empty()))
                || (self.state.breaker.in_column
                    && limit > Px::ZERO
                    && block_size > Px::ZERO
                    && fragment.children.is_empty())
            {
                self.state.breaker.take(Penalty::LAST_RESORT);
                token = Some(BreakToken::default());
            }
        }
        if let Some(token) = &mut token {
            // Something unbreakable that overflows the fragmentainer has used up more of the box.
            token.consumed = consumed + room.max(contents.block_size.min(block_size)).non_negative();
            fragment.rect.block_size = limit.max(block_start);
            cut_block_end(&mut fragment, frame.clones_edges);
        } else {
            self.state.breaker.has_content |= block_size > Px::ZERO;
        }
        (fragment, token)
    }
}

pub fn cut_block_start(fragment: &mut LogicalBox, keeps_edge: bool) {
    fragment.margin.block_start = Px::ZERO;
    fragment.cloned.block_start = keeps_edge;
    if !keeps_edge {
        fragment.cut.block_start = true;
        fragment.border.block_start = Px::ZERO;
        fragment.padding.block_start = Px::ZERO;
    }
}

pub fn cut_block_end(fragment: &mut LogicalBox, keeps_edge: bool) {
    fragment.margin.block_end = Px::ZERO;
    fragment.cloned.block_end = keeps_edge;
    if !keeps_edge {
        fragment.cut.block_end = true;
        fragment.border.block_end = Px::ZERO;
        fragment.padding.block_end = Px::ZERO;
    }
}

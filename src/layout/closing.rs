//! The top and the bottom of a box's fragment: its height (CSS 2.1 §10.6, §10.7), and what a break does to it
//! (CSS Break 3 §5).

use super::Layout;
use super::breaking::{BreakToken, Penalty, Space};
use super::frame::Frame;
use crate::boxes::BoxId;
use crate::fragment::{BoxFragment, BoxKind, Fragment};
use crate::geom::Px;

/// What a formatting context put in a box.
pub struct Contents {
    pub children: Vec<Fragment>,
    pub height: Px,
    /// Where the contents go on, if they were broken.
    pub token: Option<BreakToken>,
}

impl Frame {
    /// The top border and padding that this fragment has.
    pub fn top_edge(&self, space: Space) -> Px {
        match space.token {
            Some(token) if token.ended || !self.clones_edges => Px::ZERO,
            _ => self.edges().top,
        }
    }

    /// The height that `height` or `max-height` still leaves the content box.
    fn height_left(&self, space: Space) -> Px {
        let total = self.height.filter(|_| !self.grows).unwrap_or(self.max_height);
        match space.token {
            Some(token) if token.ended => Px::ZERO,
            token => (total - token.map_or(Px::ZERO, |token| token.consumed)).non_negative(),
        }
    }

    /// Whether the box ends in this fragmentainer, however much it holds.
    fn ends_within(&self, space: Space) -> bool {
        let bottom = self.top_edge(space) + self.height_left(space) + self.edges().bottom;
        space.limit.is_none_or(|limit| bottom <= limit + super::SLACK) || space.token.is_some_and(|token| token.ended)
    }
}

impl Layout<'_> {
    /// Starts a fragment, and gives the top of its content box.
    pub(super) fn open(&mut self, frame: &Frame, space: Space) -> Px {
        let top = frame.top_edge(space);
        // Padding that makes room for a letterhead is content: what does not fit below it may move on.
        self.breaker.has_content |= space.token.is_none() && top > self.page.size.height / 8;
        top
    }

    /// The limit for the box's contents. What a box clips needs no further page.
    pub(super) fn inner_limit(&self, id: BoxId, frame: &Frame, space: Space) -> Option<Px> {
        if self.clips(id) && frame.ends_within(space) {
            return None;
        }
        space.limit.map(|limit| if frame.clones_edges { limit - frame.edges().bottom } else { limit })
    }

    /// Makes the box's fragment, at the origin, and says where the box goes on.
    pub(super) fn close(
        &mut self,
        id: BoxId,
        frame: &Frame,
        space: Space,
        contents: Contents,
    ) -> (Box<BoxFragment>, Option<BreakToken>) {
        let mut fragment = self.fragment(id, frame, BoxKind::Block);
        fragment.children = contents.children;
        let mut token = contents.token;
        let (consumed, ended) = space.token.map_or((Px::ZERO, false), |token| (token.consumed, token.ended));
        let (top, bottom) = (frame.top_edge(space), frame.edges().bottom);
        if space.token.is_some() {
            cut_top(&mut fragment, frame.clones_edges && !ended);
        }
        if ended {
            cut_bottom(&mut fragment, false);
            return (fragment, token.map(|token| BreakToken { ended, ..token }));
        }

        let overflows = token.is_some() && frame.ends_within(space);
        let wanted = if overflows { Px::MAX } else { consumed + contents.height.non_negative() };
        let (total, clamp) = frame.used_height(wanted, space.token.is_some());
        fragment.sizing.height_clamp = fragment.sizing.height_clamp.or(clamp);
        let height = (total - consumed).non_negative();
        fragment.rect.height = top + height + bottom;
        let Some(limit) = space.limit else { return (fragment, token) };
        if overflows {
            self.breaker.has_content = true;
            return (fragment, token.map(|token| BreakToken { ended: true, ..token }));
        }

        let room = limit - top - if frame.clones_edges { bottom } else { Px::ZERO };
        if token.is_none()
            && fragment.rect.height > Px::ZERO
            && self.breaker.overflows(fragment.rect.height, space.limit)
        {
            // Blank height can be split anywhere (§4.1, class C); an edge cannot be parted from its content.
            if room > Px::ZERO && height > room.max(contents.height) {
                self.breaker.take(Penalty::NONE);
                token = Some(BreakToken::default());
            } else if self.breaker.has_content
                && (contents.height <= room + super::SLACK || fragment.children.is_empty())
            {
                self.breaker.take(Penalty::LAST_RESORT);
                token = Some(BreakToken::default());
            }
        }
        if let Some(token) = &mut token {
            token.consumed = consumed + room.non_negative();
            fragment.rect.height = limit.non_negative();
            cut_bottom(&mut fragment, frame.clones_edges);
        } else {
            self.breaker.has_content |= height > Px::ZERO;
        }
        (fragment, token)
    }
}

pub fn cut_top(fragment: &mut BoxFragment, keeps_edge: bool) {
    fragment.margin.top = Px::ZERO;
    if !keeps_edge {
        (fragment.cut.top, fragment.border.top, fragment.padding.top) = (true, Px::ZERO, Px::ZERO);
    }
}

pub fn cut_bottom(fragment: &mut BoxFragment, keeps_edge: bool) {
    fragment.margin.bottom = Px::ZERO;
    if !keeps_edge {
        (fragment.cut.bottom, fragment.border.bottom, fragment.padding.bottom) = (true, Px::ZERO, Px::ZERO);
    }
}

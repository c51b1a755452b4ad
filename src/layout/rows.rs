//! The rows of an Emacs buffer, which come ready-made and only have to be shared among pages.

use super::breaking::{BreakPoint, BreakToken, Penalty, Resume, Space};
use super::closing::Contents;
use super::frame::Frame;
use super::{Baselines, Laid, Layout};
use crate::boxes::BoxId;
use crate::fragment::{Fragment, LineFragment};

impl Layout<'_> {
    pub(super) fn buffer_rows(&mut self, id: BoxId, lines: &[LineFragment], frame: &Frame, space: Space) -> Laid {
        let top = self.open(frame, space);
        let limit = self.inner_limit(id, frame, space);
        let start = match space.resume() {
            None => 0,
            Some(Resume::Child(index, _)) => *index,
            Some(_) => lines.len(),
        };
        let (mut y, mut baselines, mut children, mut token) = (top, Baselines::default(), Vec::new(), None);
        for (count, line) in lines[start..].iter().enumerate() {
            let stops = count > 0 && self.breaker.offer(BreakPoint::AfterLines(id, count as u32), Penalty::NONE);
            if stops || self.breaker.must_wait(y + line.rect.height, limit) {
                self.breaker.take(if count == 0 { Penalty::LAST_RESORT } else { Penalty::NONE });
                token = Some(BreakToken { resume: Resume::Child(start + count, None), ..BreakToken::default() });
                break;
            }
            let mut line = Box::new(line.clone());
            (line.rect.x, line.rect.y) = (frame.edges().left, y);
            baselines.extend(Baselines::both(line.baseline), y);
            y += line.rect.height;
            self.breaker.has_content = true;
            children.push(Fragment::Line(line));
        }
        let (fragment, token) = self.close(id, frame, space, Contents { children, height: y - top, token });
        Laid { fragment, baselines, token }
    }
}

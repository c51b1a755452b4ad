//! The rows of an Emacs buffer, which come ready-made and only have to be shared among pages.

use super::breaking::{BreakPoint, BreakToken, Penalty, Resume, Space};
use super::closing::FlowContents;
use super::frame::Frame;
use super::{Baselines, Laid, Layout};
use crate::boxes::BoxId;
use crate::fragment::{LogicalFragment, LogicalLine};

impl Layout<'_> {
    pub(super) fn buffer_rows(&mut self, id: BoxId, lines: &[LogicalLine], frame: &Frame, space: Space) -> Laid {
        let block_start = self.open(frame, space);
        let limit = self.inner_limit(id, frame, space);
        let start = match space.resume() {
            None => 0,
            Some(Resume::Child(index, _)) => *index,
            Some(_) => lines.len(),
        };
        let mut block_offset = block_start;
        let mut baselines = Baselines::default();
        let mut children = Vec::new();
        let mut token = None;
        for (count, line) in lines[start..].iter().enumerate() {
            let stops = count > 0 && self.state.breaker.offer(BreakPoint::AfterLines(id, count as u32), Penalty::NONE);
            if stops || self.state.breaker.must_wait(block_offset + line.rect.block_size, limit) {
                self.state.breaker.take(if count == 0 { Penalty::LAST_RESORT } else { Penalty::NONE });
                token = Some(BreakToken { resume: Resume::Child(start + count, None), ..BreakToken::default() });
                break;
            }
            let mut line = Box::new(line.clone());
            line.rect.inline = frame.edges().line_left;
            line.rect.block = block_offset;
            baselines.extend(Baselines::both(line.baseline), block_offset);
            block_offset += line.rect.block_size;
            self.state.breaker.has_content = true;
            children.push(LogicalFragment::Line(line));
        }
        let (fragment, token) =
            self.close(id, frame, space, FlowContents { children, block_size: block_offset - block_start, token });
        Laid { fragment, baselines, token }
    }
}

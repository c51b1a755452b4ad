//! Which part of its whole box each fragment is, so that a background runs on through them (CSS Break 3 §5.4).

use rustc_hash::FxHashMap;

use crate::fragment::{BoxFragment, BoxKind, Fragment, Slice, Source};
use crate::geom::Px;
use crate::style::BoxDecorationBreak;

/// The sizes of whole boxes along the axis that they are broken in.
pub type WholeSizes = FxHashMap<Source, Px>;

#[derive(Default)]
pub struct Slices {
    /// The boxes that have started and not ended, with the size of their fragments so far.
    open: FxHashMap<Source, Px>,
    /// The boxes that have spanned pages.
    pub spanning: WholeSizes,
}

/// A fragment's size along the axis that it is broken in, and whether it is its box's first and its last.
struct SlicePart {
    size: Px,
    is_first: bool,
    is_last: bool,
}

fn part(fragment: &BoxFragment) -> Option<SlicePart> {
    let style = &fragment.style;
    let mode = fragment.sizing.mode;
    let cut = fragment.logical_cut();
    let size = mode.logical_size(fragment.rect.size());
    let part = match fragment.kind {
        BoxKind::Column | BoxKind::TableWrapper | BoxKind::TableTrack => return None,
        BoxKind::Inline => {
            let rtl = style.is_rtl();
            SlicePart { size: size.inline, is_first: !cut.inline_start(rtl), is_last: !cut.inline_end(rtl) }
        }
        _ => SlicePart { size: size.block, is_first: !cut.block_start, is_last: !cut.block_end },
    };
    let is_sliced = !(part.is_first && part.is_last) && style.box_decoration_break() == BoxDecorationBreak::Slice;
    (is_sliced && style.has_positioned_images()).then_some(part)
}

impl Slices {
    /// Gives the fragments of a page their slices. True if some have to wait for the end of their boxes. `canvas` is
    /// the box whose background the canvas has taken.
    pub fn read(&mut self, children: &mut [Fragment], canvas: Option<Source>) -> bool {
        let mut waiting = FxHashMap::default();
        let earlier: Vec<Source> = self.open.keys().copied().collect();
        self.visit(children, canvas, &earlier, &mut waiting);
        !waiting.is_empty()
    }

    fn visit<'f>(
        &mut self,
        children: &'f mut [Fragment],
        canvas: Option<Source>,
        earlier: &[Source],
        waiting: &mut FxHashMap<Source, Vec<&'f mut Slice>>,
    ) {
        for child in children {
            let fragment = match child {
                Fragment::Box(fragment) => &mut **fragment,
                Fragment::Line(line) => {
                    self.visit(&mut line.children, canvas, earlier, waiting);
                    continue;
                }
                Fragment::Text(_) => continue,
            };
            let source = fragment.source;
            if Some(source) != canvas
                && let Some(part) = part(fragment)
            {
                let before = if part.is_first { Px::ZERO } else { self.open.get(&source).copied().unwrap_or_default() };
                let whole = before + part.size;
                waiting.entry(source).or_default().push(fragment.slice.insert(Box::new(Slice { before, whole })));
                if part.is_last {
                    self.open.remove(&source);
                    waiting.remove(&source).into_iter().flatten().for_each(|slice| slice.whole = whole);
                    if earlier.contains(&source) {
                        self.spanning.insert(source, whole);
                    }
                } else {
                    self.open.insert(source, whole);
                }
            }
            self.visit(&mut fragment.children, canvas, earlier, waiting);
        }
    }
}

/// Tells the fragments of boxes that span pages how large those are.
pub fn complete(children: &mut [Fragment], sizes: &WholeSizes) {
    for child in children {
        match child {
            Fragment::Box(fragment) => {
                if let (Some(slice), Some(&whole)) = (&mut fragment.slice, sizes.get(&fragment.source)) {
                    slice.whole = whole;
                }
                complete(&mut fragment.children, sizes);
            }
            Fragment::Line(line) => complete(&mut line.children, sizes),
            Fragment::Text(_) => {}
        }
    }
}

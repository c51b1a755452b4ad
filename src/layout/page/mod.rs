//! Pagination (CSS Paged Media 3). Pages are handed on as they are finished, unless their text refers to later ones.

mod area;
mod audit;
mod context;
mod filling;
mod margins;
mod numbers;
mod pager;
mod perspective;
mod positioned;
mod slices;
mod survey;

use std::rc::Rc;

pub use context::PageContext;

use super::Layout;
use super::context::LayoutContext;
use crate::boxes::{BoxSources, BoxTree};
use crate::diagnostic::{Error, Location, Result};
use crate::fragment::Page;
use crate::geom::Size;
use crate::limits::exceeded;
use crate::style::{ContentItem, PageStyle};
pub(super) use audit::TextTally;
use context::References;
use numbers::PageLabeller;
use pager::{Body, Pager};
use positioned::{Pass, Positioned};

/// Up to this many pages wait in memory for their references. A longer document is laid out once more instead.
const MOST_PAGES_HELD: usize = 64;
/// Page numbers that still move after this many passes are pushing each other back and forth.
const MOST_PASSES: usize = 5;

/// Lays a document out, and gives `emit` each page in order.
pub fn paginate(tree: &BoxTree, sources: BoxSources, emit: &mut dyn FnMut(Page) -> Result<()>) -> Result<()> {
    let flow_has_references = tree.paged.counts_pages || !tree.paged.targets.is_empty();
    let mut context = PageContext::new(&tree.paged, &sources.resources.deadline);
    let mut emitted = 0;
    let mut is_settled = false;
    let mut tally = TextTally::new(tree, sources);
    let mut labels = PageLabeller::default();
    let mut emit = |body: Body, references: &Rc<References>| {
        let page = finish(tree, sources, body, references, &mut labels);
        tally.add(&page);
        emit(page)
    };
    for pass in 1.. {
        let mut pager = Pager::new(tree, sources, context.clone());
        let mut count = 0;
        let mut waits = flow_has_references && !is_settled;
        let mut held = Vec::new();
        while let Some(body) = pager.next_page() {
            count += 1;
            check(sources, &body, count)?;
            waits |= !is_settled && (body.needs_size || counts_pages(&body.style));
            if waits {
                held.push(body);
                if count - emitted > MOST_PAGES_HELD {
                    held.clear();
                }
            } else if count > emitted {
                emitted += 1;
                emit(body, &context.references)?;
            }
        }
        if !waits {
            break;
        }
        let found = pager.into_references();
        is_settled =
            (!flow_has_references && found.heights.is_empty()) || found == *context.references || pass == MOST_PASSES;
        context.references = Rc::new(found);
        if is_settled && !held.is_empty() {
            held.into_iter().try_for_each(|body| emit(body, &context.references))?;
            break;
        }
    }
    tally.check()
}

/// Lays out the document of a frame, or a foreign object, with no page breaks.
pub fn lay_out_alone(tree: &BoxTree, sources: BoxSources, viewport: Size) -> Page {
    let context = PageContext::new(&tree.paged, &sources.resources.deadline);
    Pager::new(tree, sources, context).into_viewport(viewport)
}

fn check(sources: BoxSources, body: &Body, number: usize) -> Result<()> {
    let limits = &sources.options.limits;
    let location = || Location::of_file(sources.dom.file().name.clone());
    if number > limits.pages {
        return Err(exceeded("pages", limits.pages, location()));
    }
    sources.resources.check_time(location)?;
    if body.page.area.is_empty() {
        let Size { width, height } = body.page.size;
        let cause = format!(
            "the margins of page {number} leave no room on {width} by {height}; check `size` and `margin` in @page"
        );
        return Err(Error::new("page", location(), cause));
    }
    Ok(())
}

fn counts_pages(style: &PageStyle) -> bool {
    let mut items = style.margin_boxes.iter().flat_map(|(_, style)| style.content().items().unwrap_or_default());
    items.any(|item| matches!(item, ContentItem::Counter(counter) | ContentItem::TargetCounter(_, counter) if &*counter.name == "pages"))
}

fn finish(
    tree: &BoxTree,
    sources: BoxSources,
    Body { mut page, style, mut context, .. }: Body,
    references: &Rc<References>,
    labels: &mut PageLabeller,
) -> Page {
    context.references = references.clone();
    let mut layout = Layout::new(LayoutContext::new(tree, sources, context));
    if !references.sliced.is_empty() {
        slices::complete(&mut page.children, &references.sliced);
    }
    if tree.paged.numbers_bookmarks {
        numbers::complete_bookmarks(&layout.context, &mut page.children);
    }
    layout.context.page.number_style.take();
    let mut margins = layout.context.margin_boxes(&page, &style.margin_boxes);
    page.label = labels.next(&layout.context, layout.context.page.number_style.take());
    if tree.paged.has_positioned {
        Pass::new(&mut layout, &mut Positioned::default()).apart(&mut margins);
    }
    perspective::apply(&layout.context, &mut page.children);
    page.children.append(&mut margins);
    audit::warn_of_unseen(&layout.context, &page);
    page
}

impl<'a> LayoutContext<'a> {
    /// A layout of `tree` on the same page, with empty caches.
    fn fresh<'t>(&self, tree: &'t BoxTree) -> Layout<'t>
    where
        'a: 't,
    {
        Layout::new(LayoutContext::new(tree, self.sources, self.page.clone()))
    }
}

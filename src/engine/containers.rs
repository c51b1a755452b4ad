//! Container queries make styles depend on layout. A document that has any is laid out to size its containers, and is
//! then styled again.

use super::Prepared;
use crate::boxes::{self, BoxSources};
use crate::diagnostic::{Diagnostics, Result};
use crate::fragment::{BoxKind, Extra, Fragment, Page, Source};
use crate::layout;
use crate::style::{ContainerSizes, ContainerType, Medium};

/// Each pass settles one more level of containers within each other.
const MOST_PASSES: usize = 8;

impl Prepared {
    pub(super) fn with_sized_containers(mut self, medium: Medium) -> Result<Prepared> {
        if !self.styles.asks_container_sizes() {
            return Ok(self);
        }
        for _ in 0..MOST_PASSES {
            let sizes = self.container_sizes(medium)?;
            if !self.styles.size_containers(&self.dom, sizes)? || !self.styles.has_nested_containers() {
                return Ok(self);
            }
        }
        let message = format!(
            "query containers still change size after {MOST_PASSES} passes, so some may be styled for another size"
        );
        self.diagnostics.warn("unsupported-rule", self.whole_file(), message);
        Ok(self)
    }

    /// A container that is broken has the size of its first part.
    fn container_sizes(&self, medium: Medium) -> Result<ContainerSizes> {
        // This layout is only a trial, so its warnings are discarded.
        let sources = BoxSources { diagnostics: &Diagnostics::default(), ..self.sources() };
        let tree = boxes::build(sources)?;
        let mut sizes = ContainerSizes::default();
        let mut read = |page: Page| {
            page.walk(|fragment, _| match fragment {
                Fragment::Box(own)
                    if own.style.is_size_container()
                        && own.source == Source::of(own.source.node)
                        && matches!(own.kind, BoxKind::Block | BoxKind::Legend)
                        && !matches!(own.extra, Extra::StaticPosition(_)) =>
                {
                    let mode = own.style.writing_mode();
                    let mut size = own.content_box().size();
                    if own.style.container_type() == ContainerType::InlineSize {
                        size = mode.physical_size(crate::geom::LogicalSize {
                            block: Default::default(),
                            ..mode.logical_size(size)
                        });
                    }
                    sizes.entry(own.source.node).or_insert(size);
                }
                _ => {}
            });
            Ok(())
        };
        match medium {
            Medium::Paper(_) => layout::paginate(&tree, sources, &mut read)?,
            Medium::Frame(size) => read(layout::lay_out_alone(&tree, sources, size))?,
        }
        Ok(sizes)
    }
}

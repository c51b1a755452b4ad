//! Query containers (CSS Conditional 5 §5). Their sizes come from an earlier layout of the document.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::computed::{ComputedStyle, Style};
use super::styles::Styles;
use crate::css::container::{Answers, ContainerQuery};
use crate::css::parse::{FontUnit, ParseContext, ValueScope};
use crate::css::values::{ContainerNames, ContainerType};
use crate::geom::{Px, Size, WritingMode};

pub struct QueryContainer {
    outer: Option<Arc<QueryContainer>>,
    /// Its own style, but for the containers in that.
    style: Style,
    /// Of its content box.
    size: Option<Size>,
}

impl ComputedStyle {
    /// From the nearest, which is the element itself if it is one.
    fn query_containers(&self) -> impl Iterator<Item = &QueryContainer> {
        std::iter::successors(self.containers.as_deref(), |container| container.outer.as_deref())
    }

    pub fn is_size_container(&self) -> bool {
        self.container_type() != ContainerType::Normal
    }

    /// Whether it is a size container within another.
    pub(super) fn is_nested_container(&self) -> bool {
        self.is_size_container() && self.query_containers().skip(1).any(|outer| outer.style.is_size_container())
    }

    /// What container units refer to in its children, where no container stands in for the `viewport`. None if there
    /// is no size container.
    pub(super) fn container_size(&self, viewport: Size) -> Option<Size> {
        self.query_containers().find(|own| own.style.is_size_container())?;
        let along = |is_width: bool| {
            let has_axis = |own: &&QueryContainer| match own.style.container_type() {
                ContainerType::InlineSize => own.style.writing_mode().is_vertical() != is_width,
                kind => kind == ContainerType::Size,
            };
            self.query_containers().filter(has_axis).find_map(|own| own.size).unwrap_or(viewport)
        };
        Some(Size::new(along(true).width, along(false).height))
    }
}

/// The same style, which its descendants can query if it makes a container.
pub fn offered(style: Style, size: Option<Size>) -> Style {
    if !style.is_size_container() && *style.container_name() == ContainerNames::default() {
        return style;
    }
    let outer = style.containers.clone();
    let own = ComputedStyle::clone(&style);
    Arc::new(ComputedStyle { containers: Some(Arc::new(QueryContainer { outer, style, size })), ..own })
}

/// The lengths of a query are relative to its container.
struct QueryScope<'a> {
    container: &'a ComputedStyle,
    root: &'a ComputedStyle,
    viewport: Size,
}

impl ValueScope for QueryScope<'_> {
    fn font_unit(&self, unit: FontUnit, of_root: bool) -> Px {
        super::compute::font_unit(if of_root { self.root } else { self.container }, unit)
    }

    fn viewport(&self) -> Size {
        self.viewport
    }

    fn writing_mode(&self) -> WritingMode {
        self.container.writing_mode()
    }
}

impl Styles {
    /// Whether the `@container` rules around a candidate hold, for a child of `parent`.
    pub(super) fn queries_hold(&self, id: u32, parent: &ComputedStyle) -> bool {
        let Some(candidate) = self.index.candidates.get(id as usize).filter(|own| own.is_queried) else { return true };
        let sheet = &self.sheets[candidate.sheet].sheet;
        let mut lists =
            sheet.enclosing(sheet.style_rules[candidate.rule].group).filter_map(|group| group.container.as_ref());
        lists.all(|queries| queries.iter().any(|query| self.query_holds(query, parent)))
    }

    fn query_holds(&self, query: &ContainerQuery, parent: &ComputedStyle) -> bool {
        let is_eligible = |own: &&QueryContainer| {
            let has_sizes = match own.style.container_type() {
                ContainerType::Normal => !query.asks_size(),
                ContainerType::InlineSize => !query.asks_block_size(own.style.writing_mode()),
                ContainerType::Size => true,
            };
            has_sizes && query.name.as_ref().is_none_or(|name| own.style.container_name().0.contains(name))
        };
        let (container, size) = match parent.query_containers().find(is_eligible) {
            // Every element is a container for questions of style.
            _ if query.name.is_none() && !query.asks_size() => (parent, None),
            Some(own) => (&*own.style, own.size),
            None => return false,
        };
        let environment = &self.environment;
        environment.asks_container_sizes.fetch_or(query.asks_size(), Ordering::Relaxed);
        let scope = QueryScope {
            container,
            root: environment.root.get().map_or(container, |root| root),
            viewport: environment.viewport,
        };
        let variable = |name: &str| container.variables.value(name);
        query.holds(
            &Answers { size, mode: container.writing_mode(), variable: &variable },
            &ParseContext::new(Default::default(), &scope),
        )
    }

    /// Whether any style depends on the size of a container.
    pub fn asks_container_sizes(&self) -> bool {
        self.environment.asks_container_sizes.load(Ordering::Relaxed)
    }

    /// Whether a query may change the size of a container.
    pub fn has_nested_containers(&self) -> bool {
        self.entries.iter().any(|entry| entry.style.is_nested_container())
    }
}

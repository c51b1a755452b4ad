//! Links, the places that they lead to, and bookmarks (CSS Generated Content for Paged Media 3 §6).

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use rustc_hash::{FxHashMap, FxHashSet};

use super::PaintContext;
use crate::display::{Bookmark, DisplayItem, Effect, Link, LinkTarget, PlacedDrawing, Sheet, Transform, transformed};
use crate::dom::{Dom, NodeId};
use crate::fragment::{BoxFragment, BoxKind, Fragment, Page, Source};
use crate::geom::{Point, Rect};
use crate::resource::Url;
use crate::style::{BookmarkState, ContentItem, ContentPart, Display, Pseudo, Style, Styles, Visibility};

const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>');

/// Follows a document from page to page.
pub struct NavigationTracker<'a> {
    context: PaintContext<'a>,
    dom: &'a Dom,
    styles: &'a Styles,
    links: FxHashMap<NodeId, LinkTarget>,
    has_internal_links: bool,
    bookmarked: FxHashSet<Source>,
}

impl<'a> NavigationTracker<'a> {
    pub fn new(context: PaintContext<'a>) -> NavigationTracker<'a> {
        let anchors = context.dom.elements().filter(|(_, element)| element.is_html("a"));
        let links: FxHashMap<_, _> =
            anchors.filter_map(|(node, a)| Some((node, target(a.attr("href")?, context)?))).collect();
        let has_internal_links = links.values().any(|target| matches!(target, LinkTarget::Element(_)));
        NavigationTracker {
            context,
            dom: context.dom,
            styles: context.styles,
            links,
            has_internal_links,
            bookmarked: FxHashSet::default(),
        }
    }

    /// Adds a page's links, anchors and bookmarks to its sheet.
    pub fn add(&mut self, page: &Page, sheet: &mut Sheet) {
        self.walk(
            &page.children,
            Point::ZERO,
            LinkAncestry { matrix: None, link: None, is_first_showing: true },
            sheet,
        );
        if sheet.has_drawings {
            self.add_drawn_links(&sheet.items, Transform::identity(), &mut sheet.links);
        }
    }

    fn add_drawn_links(&self, items: &[DisplayItem], matrix: Transform, links: &mut Vec<Link>) {
        for item in items {
            match item {
                DisplayItem::Group(Effect::Transform(own), items) => {
                    self.add_drawn_links(items, matrix.pre_concat(*own), links)
                }
                DisplayItem::Group(_, items) => self.add_drawn_links(items, matrix, links),
                DisplayItem::Drawing(PlacedDrawing { drawing, origin, owner: Some(node) }) => {
                    links.extend(drawing.links.iter().filter(|link| !link.rect.is_empty()).filter_map(|link| {
                        let rect = transformed(link.rect.translate(*origin), matrix);
                        Some(Link { rect, node: *node, target: target(&link.href, self.context)? })
                    }));
                }
                _ => {}
            }
        }
    }

    fn walk(&mut self, children: &[Fragment], parent: Point, around: LinkAncestry, sheet: &mut Sheet) {
        for child in children {
            let origin = parent + child.origin();
            match child {
                Fragment::Box(fragment) => {
                    let around = self.visit(fragment, origin, around, sheet);
                    self.walk(&fragment.children, origin, around, sheet);
                }
                Fragment::Line(line) => self.walk(&line.children, origin, around, sheet),
                Fragment::Text(_) => {}
            }
        }
    }

    fn visit(
        &mut self,
        fragment: &BoxFragment,
        origin: Point,
        mut around: LinkAncestry,
        sheet: &mut Sheet,
    ) -> LinkAncestry {
        let source = fragment.source;
        let style = &fragment.style;
        if let Some(own) = fragment.transform(origin) {
            around.matrix = Some(around.matrix.unwrap_or_default().pre_concat(own));
        }
        around.is_first_showing &= !fragment.repeated && fragment.kind != BoxKind::Margin;
        let is_anchor =
            self.has_internal_links || self.dom.element(source.node).is_some_and(|element| element.id().is_some());
        if self.links.is_empty() && !is_anchor && style.bookmark_level().is_none() {
            return around;
        }
        let rect = around.on_page(Rect::at(origin, fragment.rect.size()));
        // An inline `<a>` around blocks has no box that covers them.
        let mut own_or_parents = [Some(source.node), self.dom.parent(source.node)].into_iter().flatten();
        let link = own_or_parents.find(|node| self.links.contains_key(node));
        if let Some(node) = link.or(around.link.map(|link| link.0)) {
            let covered = around.link.is_some_and(|(outer, area)| outer == node && area.union(rect) == area);
            let own_area = fragment.kind != BoxKind::Inline || link == Some(source.node);
            if !covered && own_area && !rect.is_empty() && style.visibility() == Visibility::Visible {
                sheet.links.push(Link { rect, node, target: self.links[&node].clone() });
                around.link = Some((node, rect));
            }
        }
        if around.is_first_showing && !source.anonymous {
            if is_anchor {
                sheet.anchors.push((source.node, rect.origin()));
            }
            if let Some(level) = style.bookmark_level()
                && self.bookmarked.insert(source)
            {
                let label = self.label(fragment);
                let open = style.bookmark_state() == BookmarkState::Open;
                if !label.is_empty() {
                    sheet.bookmarks.push(Bookmark { level, label, open, at: rect.origin() });
                }
            }
        }
        around
    }

    /// Without what a reader does not see as part of it, such as a hidden permalink or a footnote.
    fn shown_text(&self, parent: NodeId, out: &mut String) {
        for node in self.dom.children(parent) {
            let is_shown = |style: &&Style| {
                !matches!(style.display(), Display::None | Display::RubyText | Display::RubyTextContainer)
                    && !style.is_inserted()
                    && style.visibility() == Visibility::Visible
            };
            let Some(style) = self.styles.get(node).filter(is_shown) else {
                out.extend(self.dom.text(node));
                continue;
            };
            let is_apart = self.dom.is_html(node, "br")
                || !(style.display().is_inline_level() || style.display() == Display::Contents);
            let gap = if is_apart { " " } else { "" };
            out.push_str(gap);
            self.shown_text(node, out);
            out.push_str(gap);
        }
    }

    fn label(&self, fragment: &BoxFragment) -> String {
        let mut label = String::new();
        for item in fragment.style.bookmark_label().iter() {
            let pseudo = match item {
                ContentItem::Text(text) => {
                    label += text;
                    continue;
                }
                ContentItem::Content(ContentPart::Before) => Some(Pseudo::Before),
                ContentItem::Content(ContentPart::After) => Some(Pseudo::After),
                ContentItem::Content(ContentPart::Marker) => Some(Pseudo::Marker),
                ContentItem::Content(ContentPart::FirstLetter) => Some(Pseudo::FirstLetter),
                ContentItem::Content(ContentPart::Text) => fragment.source.pseudo,
                _ => continue,
            };
            if pseudo.is_none() {
                self.shown_text(fragment.source.node, &mut label);
                continue;
            }
            for child in &fragment.children {
                child.walk(Point::ZERO, &mut |inner, _| match inner {
                    Fragment::Text(text)
                        if (text.source.node, text.source.pseudo) == (fragment.source.node, pseudo) =>
                    {
                        label += text.run.text();
                    }
                    _ => {}
                });
            }
        }
        label.replace('\u{ad}', "").split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }
}

#[derive(Clone, Copy)]
struct LinkAncestry {
    matrix: Option<Transform>,
    /// The nearest link, and the area that it has already.
    link: Option<(NodeId, Rect)>,
    is_first_showing: bool,
}

impl LinkAncestry {
    fn on_page(&self, rect: Rect) -> Rect {
        self.matrix.map_or(rect, |matrix| transformed(rect, matrix))
    }
}

/// A relative link stays relative, so that no path of this machine reaches the output. Scripts are no links.
fn target(href: &str, context: PaintContext) -> Option<LinkTarget> {
    let href = href.trim_matches(|c| c <= ' ').replace(['\t', '\n', '\r'], "");
    if let Some(id) = href.strip_prefix('#') {
        let found = context.dom.by_id(id).or_else(|| context.dom.by_id(&percent_decode_str(id).decode_utf8_lossy()));
        let top = (id.is_empty() || id.eq_ignore_ascii_case("top")).then(|| context.dom.root());
        return found.or(top).map(LinkTarget::Element);
    }
    let url = match context.resources.resolve(&href) {
        Url::Remote(url) => url.to_string(),
        Url::File(_) if !href.is_empty() => href,
        _ => return None,
    };
    let scheme = url.split(':').next().unwrap_or_default().to_ascii_lowercase();
    (!matches!(&*scheme, "javascript" | "vbscript"))
        .then(|| LinkTarget::Url(utf8_percent_encode(&url, ESCAPED).to_string()))
}

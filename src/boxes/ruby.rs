//! Pairing ruby bases with their annotations (CSS Ruby 1 §2).
//!
//! A base stays in its line as an inline box, so it breaks and is justified with the text around it. It holds its
//! annotations, each of which is a block container of one line.

use super::builder::{BoxBuilder, Child, restyled};
use super::container::is_white_space;
use super::{BoxContent, BoxId, InlineItem};
use crate::fragment::Source;
use crate::style::{Display, LineSide, RubyPosition, Style};

#[derive(Clone, Copy, Debug)]
pub struct RubyAnnotation {
    pub id: BoxId,
    pub side: LineSide,
}

struct RubyBase {
    /// The white space that parts it from the base before.
    gap: Vec<Child>,
    id: BoxId,
    content: Vec<Child>,
}

/// The annotations of one annotation container.
#[derive(Default)]
struct RubyLevel {
    annotations: Vec<BoxId>,
    /// Whether it is one anonymous annotation, which spans all the bases (§2.3.2).
    spans: bool,
}

/// Some bases, and the annotations that follow them.
#[derive(Default)]
struct RubySegment {
    container: Option<BoxId>,
    bases: Vec<RubyBase>,
    levels: Vec<RubyLevel>,
}

/// A child of a ruby container or of a base container.
enum RubyChild {
    Base(BoxId, Vec<Child>),
    BaseContainer(BoxId, Vec<Child>),
    Annotation(BoxId),
    AnnotationContainer(BoxId),
    /// A run of anything else.
    Loose(Vec<Child>),
}

fn open(id: BoxId) -> Child {
    Child::Inline(InlineItem::Open { id, edge: true })
}

fn close(id: BoxId) -> Child {
    Child::Inline(InlineItem::Close { id, edge: true })
}

impl BoxBuilder<'_> {
    /// Appends what a ruby container holds.
    pub fn ruby(&mut self, ruby: (Source, &Style), children: Vec<Child>, out: &mut Vec<Child>) {
        let children = self.inlinify(children);
        let mut segment = RubySegment::default();
        let mut gap = Vec::new();
        // Whether the last level is a run of annotations that have no container.
        let mut is_level_open = false;
        for part in self.ruby_parts(children) {
            let is_annotation = matches!(part, RubyChild::Annotation(_));
            match part {
                RubyChild::Loose(run) if run.iter().all(|child| self.is_white_space(child)) => {
                    gap = run;
                    continue;
                }
                RubyChild::Annotation(id) => match segment.levels.last_mut() {
                    Some(level) if is_level_open => level.annotations.push(id),
                    _ => segment.levels.push(RubyLevel { annotations: vec![id], spans: false }),
                },
                RubyChild::AnnotationContainer(id) => segment.levels.push(self.level(id)),
                base => {
                    let is_container = matches!(base, RubyChild::BaseContainer(..));
                    if !segment.levels.is_empty() || segment.container.is_some() || is_container {
                        self.pair(ruby, std::mem::take(&mut segment), out);
                    }
                    self.add_bases(ruby, base, &mut gap, &mut segment);
                }
            }
            gap.clear();
            is_level_open = is_annotation;
        }
        self.pair(ruby, segment, out);
        out.append(&mut gap);
    }

    /// No block interrupts ruby (§2.2).
    fn inlinify(&mut self, children: Vec<Child>) -> Vec<Child> {
        let inlinify = |child| match child {
            Child::Block(id) => {
                let style = &mut self.tree[id].style;
                *style = restyled(style, |style| style.set_display(style.display().inlinified()));
                Child::Inline(InlineItem::Atomic(id))
            }
            other => other,
        };
        children.into_iter().map(inlinify).collect()
    }

    fn ruby_parts(&self, children: Vec<Child>) -> Vec<RubyChild> {
        let mut parts = Vec::new();
        let mut children = children.into_iter();
        while let Some(child) = children.next() {
            let display = |id: BoxId| self.tree[id].style.display();
            let part = match child {
                Child::Inline(InlineItem::Atomic(id)) if matches!(self.tree[id].content, BoxContent::Replaced(_)) => {
                    RubyChild::Loose(vec![child])
                }
                Child::Inline(InlineItem::Atomic(id)) if display(id) == Display::RubyText => RubyChild::Annotation(id),
                Child::Inline(InlineItem::Atomic(id)) if display(id) == Display::RubyTextContainer => {
                    RubyChild::AnnotationContainer(id)
                }
                Child::Inline(InlineItem::Open { id, .. }) => {
                    let is_inside = |child: &Child| !matches!(*child, Child::Inline(InlineItem::Close { id: own, .. }) if own == id);
                    let inside = children.by_ref().take_while(is_inside);
                    match display(id) {
                        Display::RubyBase => RubyChild::Base(id, inside.collect()),
                        Display::RubyBaseContainer => RubyChild::BaseContainer(id, inside.collect()),
                        _ => RubyChild::Loose([child].into_iter().chain(inside).chain([close(id)]).collect()),
                    }
                }
                _ => RubyChild::Loose(vec![child]),
            };
            match (parts.last_mut(), part) {
                (Some(RubyChild::Loose(run)), RubyChild::Loose(more)) => run.extend(more),
                (_, part) => parts.push(part),
            }
        }
        parts
    }

    fn add_bases(&mut self, ruby: (Source, &Style), part: RubyChild, gap: &mut Vec<Child>, segment: &mut RubySegment) {
        let mut content = match part {
            RubyChild::Base(id, content) => {
                return segment.bases.push(RubyBase { gap: std::mem::take(gap), id, content });
            }
            RubyChild::BaseContainer(id, children) if segment.container.is_none() => {
                segment.container = Some(id);
                let source = self.tree[id].source;
                let style = self.tree[id].style.clone();
                for part in self.ruby_parts(children) {
                    match part {
                        RubyChild::Loose(run) if run.iter().all(|child| self.is_white_space(child)) => *gap = run,
                        part => self.add_bases((source, &style), part, gap, segment),
                    }
                }
                return;
            }
            RubyChild::BaseContainer(id, children) => {
                [open(id)].into_iter().chain(children).chain([close(id)]).collect()
            }
            RubyChild::Annotation(id) | RubyChild::AnnotationContainer(id) => {
                vec![Child::Inline(InlineItem::Atomic(id))]
            }
            RubyChild::Loose(run) => run,
        };
        gap.extend(self.take_leading_space(&mut content, ruby.1));
        segment.bases.push(RubyBase { gap: std::mem::take(gap), id: self.anonymous_base(ruby), content });
    }

    fn anonymous_base(&mut self, ruby: (Source, &Style)) -> BoxId {
        self.anonymous(ruby, Display::RubyBase, |_, _, _| BoxContent::Blocks(Vec::new()))
    }

    /// The white space that indents the source is no part of a base.
    fn take_leading_space(&self, content: &mut [Child], style: &Style) -> Option<Child> {
        let Some(Child::Inline(InlineItem::Text(text))) = content.first_mut() else { return None };
        let whole = text.as_str(self.sources.dom);
        let length = whole.len();
        let spaces = whole.len() - whole.trim_ascii_start().len();
        if spaces == 0 || !style.white_space_collapse().collapses_spaces() {
            return None;
        }
        let leading = text.slice(0..spaces);
        *text = text.slice(spaces..length);
        Some(Child::Inline(InlineItem::Text(leading)))
    }

    /// Nor is that between a base and its annotation.
    fn trim_end(&self, base: &mut RubyBase) {
        if let Some(Child::Inline(InlineItem::Text(text))) = base.content.last_mut()
            && self.tree[base.id].style.white_space_collapse().collapses_spaces()
        {
            *text = text.slice(0..text.as_str(self.sources.dom).trim_ascii_end().len());
        }
    }

    /// What an annotation holds. It has one line, so forced breaks are dropped (§2.2).
    pub fn annotation(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let children = self.wrap_table_parts((source, style), Display::InlineTable, children);
        let items = self.inlinify(children).into_iter().filter_map(|child| match child {
            Child::Inline(InlineItem::Break(_)) => None,
            Child::Inline(item) => Some(item),
            Child::Block(id) | Child::TablePart(id) => Some(InlineItem::Atomic(id)),
        });
        self.inline_content(style, items.collect(), false)
    }

    /// What an annotation container holds: annotations only.
    pub fn annotation_container(&mut self, source: Source, style: &Style, children: Vec<Child>) -> BoxContent {
        let mut annotations = Vec::new();
        let mut run = Vec::new();
        for child in children {
            match child {
                Child::Inline(InlineItem::Atomic(id))
                    if self.tree[id].style.display() == Display::RubyText && is_balanced(&run) =>
                {
                    annotations.extend(self.anonymous_annotation((source, style), std::mem::take(&mut run)));
                    annotations.push(id);
                }
                other => run.push(other),
            }
        }
        annotations.extend(self.anonymous_annotation((source, style), run));
        BoxContent::Blocks(annotations)
    }

    fn anonymous_annotation(&mut self, container: (Source, &Style), run: Vec<Child>) -> Option<BoxId> {
        let is_blank = run.iter().all(|child| self.is_white_space(child));
        let fill = |builder: &mut Self, source, style: &Style| builder.annotation(source, style, run);
        (!is_blank).then(|| self.anonymous(container, Display::RubyText, fill))
    }

    fn level(&self, container: BoxId) -> RubyLevel {
        let BoxContent::Blocks(annotations) = &self.tree[container].content else { return RubyLevel::default() };
        let spans = matches!(annotations[..], [only] if self.tree[only].source.anonymous);
        RubyLevel { annotations: annotations.clone(), spans }
    }

    /// Gives each base its annotations (§2.3.2), and appends the bases.
    fn pair(&mut self, ruby: (Source, &Style), mut segment: RubySegment, out: &mut Vec<Child>) {
        let columns = segment.levels.iter().map(|level| level.annotations.len()).max().unwrap_or(0);
        while segment.bases.len() < columns {
            segment.bases.push(RubyBase { gap: Vec::new(), id: self.anonymous_base(ruby), content: Vec::new() });
        }
        let mut alternating = [LineSide::Over, LineSide::Under].into_iter().cycle();
        for level in &segment.levels {
            let Some(&first) = level.annotations.first() else { continue };
            let side = match self.tree[first].style.ruby_position() {
                RubyPosition::Alternate => alternating.next().unwrap_or(LineSide::Over),
                RubyPosition::Over => LineSide::Over,
                RubyPosition::Under => LineSide::Under,
            };
            if level.spans && segment.bases.len() > 1 {
                let container = segment.container.unwrap_or_else(|| self.anonymous_base(ruby));
                segment.container = Some(container);
                self.annotate(container, RubyAnnotation { id: first, side }, out);
                continue;
            }
            for (base, &id) in segment.bases.iter_mut().zip(&level.annotations) {
                self.trim_end(base);
                if !self.repeats(base, id) {
                    self.annotate(base.id, RubyAnnotation { id, side }, out);
                }
            }
        }
        out.extend(segment.bases.first_mut().map(|first| std::mem::take(&mut first.gap)).unwrap_or_default());
        out.extend(segment.container.map(open));
        for RubyBase { gap, id, content } in segment.bases {
            out.extend(gap.into_iter().chain([open(id)]).chain(content).chain([close(id)]));
        }
        out.extend(segment.container.map(close));
    }

    /// An annotation that only repeats its base is hidden (§2.4).
    fn repeats(&self, base: &RubyBase, annotation: BoxId) -> bool {
        let dom = self.sources.dom;
        let source = self.tree[annotation].source;
        let [Child::Inline(InlineItem::Text(text))] = &base.content[..] else { return false };
        let text = text.as_str(dom);
        !source.anonymous && source.pseudo.is_none() && !is_white_space(text) && dom.text_content(source.node) == text
    }

    /// The floats in an annotation belong to the block around the ruby, and go to `out`.
    fn annotate(&mut self, base: BoxId, annotation: RubyAnnotation, out: &mut Vec<Child>) {
        if let BoxContent::Inline(content) = &mut self.tree[annotation.id].content {
            out.extend(content.items.extract_if(.., |item| matches!(item, InlineItem::Float(_))).map(Child::Inline));
        }
        match &mut self.tree[base].content {
            BoxContent::Annotated(annotations) => annotations.push(annotation),
            content => *content = BoxContent::Annotated(vec![annotation]),
        }
    }
}

/// Whether every inline box that the run opens is closed in it.
fn is_balanced(run: &[Child]) -> bool {
    let depth = |child: &Child| match child {
        Child::Inline(InlineItem::Open { .. }) => 1,
        Child::Inline(InlineItem::Close { .. }) => -1,
        _ => 0,
    };
    run.iter().map(depth).sum::<i64>() == 0
}

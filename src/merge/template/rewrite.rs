//! Putting calls of our own into a template's text. No line is added, and every offset can be traced back.
//!
//! | Written | Run |
//! |---|---|
//! | `{{ a }}` | `{{ (a)\|PRINT }}` |
//! | `a * b`, `-a` | `a\|MULTIPLY(b)`, `(a\|NEGATE)` |
//! | `a < b` | `a\|PLAIN < b\|PLAIN` |
//! | `m(a)`, `{% set s %}` | `m(a).CAPTURED()`, `{% set s\|CAPTURED %}` |
//! | `{% for a in b %}` | `{% for a in b\|IN_TIME %}` |
//! | `[a]`, `{% set n.a = b %}` | `[a].WEIGHED()`, `{% set n.a = (b)\|STORED %}` |
//!
//! A filter binds more tightly than any operator, so an operand that is rewritten needs no brackets.

use std::ops::Range;
use std::sync::Arc;

use minijinja::machinery::ast::{BinOp, BinOpKind, Expr, Set, Stmt, UnaryOpKind};
use minijinja::machinery::{self, Span, Token};

use super::operators::TemplateOperator;
use super::walk::{TemplateNode, nodes};
use super::{TemplateResult, fault};
use crate::diagnostic::SourceFile;

/// The names of the filters and methods that a rewritten template calls, other than those of [`TemplateOperator`].
pub mod hook {
    pub const PRINT: &str = "__print";
    pub const CAPTURED: &str = "__captured";
    pub const NEGATE: &str = "__negate";
    pub const PLAIN: &str = "__plain";
    pub const IN_TIME: &str = "__in_time";
    pub const WEIGHED: &str = "__weighed";
    pub const STORED: &str = "__stored";
    /// `+` whose right operand is [`STORED`].
    pub const APPEND: &str = "__append";
}

/// MiniJinja limits how deep brackets go, but not a chain such as `a + a + …` or one of `elif`, which it follows by recursion.
const LONGEST_CHAIN: usize = 1000;

pub fn parse(file: &SourceFile) -> TemplateResult<Stmt<'_>> {
    // For each bracket or tag that is open, the tokens since its last comma; for each `if`, its branches.
    let (mut chains, mut branches) = (vec![0], vec![0]);
    for (token, span) in machinery::tokenize(&file.text, false, Default::default()).map_while(Result::ok) {
        let is_first = chains.last() == Some(&0) && chains.len() == 1;
        match token {
            Token::Ident("if") if is_first => branches.push(0),
            Token::Ident("endif") if is_first && branches.len() > 1 => drop(branches.pop()),
            Token::Ident("elif") if let Some(count) = branches.last_mut() => *count += 1,
            _ => {}
        }
        if let Some(length) = chains.last_mut() {
            *length += 1;
        }
        match token {
            Token::VariableStart | Token::BlockStart | Token::TemplateData(_) => chains = vec![0],
            Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => chains.push(0),
            Token::ParenClose | Token::BracketClose | Token::BraceClose if chains.len() > 1 => drop(chains.pop()),
            Token::Comma if let Some(length) = chains.last_mut() => *length = 1,
            _ => {}
        }
        if chains.iter().chain(&branches).sum::<usize>() > LONGEST_CHAIN {
            let name = &file.name;
            let line = span.start_line;
            return Err(fault(format!(
                "at {name}:{line}, an expression or an `if` has more than {LONGEST_CHAIN} parts; split it"
            )));
        }
    }
    machinery::parse(&file.text, &file.name, Default::default())
}

pub struct RewrittenTemplate {
    pub file: Arc<SourceFile>,
    /// In the order of the text.
    edits: Vec<TemplateEdit>,
}

struct TemplateEdit {
    replaced: Range<usize>,
    text: String,
}

impl RewrittenTemplate {
    pub fn new(file: Arc<SourceFile>) -> RewrittenTemplate {
        RewrittenTemplate { file, edits: Vec::new() }
    }

    /// `tree` is that of its file.
    pub fn rewrite(&mut self, tree: &Stmt) -> TemplateResult<String> {
        let source = &*self.file.text;
        let tokens = machinery::tokenize(source, false, Default::default()).collect::<TemplateResult<_>>()?;
        let mut editor = Editor { source, tokens, edits: Vec::new() };
        for node in nodes(tree) {
            match node {
                TemplateNode::Statement(statement) => editor.statement(statement),
                TemplateNode::Expression(expression) => editor.expression(expression),
            }
        }
        // The sort is stable: inner nodes came first, which is the order of what is put after them.
        editor.edits.sort_by_key(|edit| (edit.replaced.start, edit.replaced.end));
        let mut text = String::new();
        let mut copied = 0;
        for edit in &editor.edits {
            text.extend([source.get(copied..edit.replaced.start).unwrap_or_default(), &edit.text]);
            copied = edit.replaced.end;
        }
        text.push_str(&source[copied..]);
        self.edits = editor.edits;
        Ok(text)
    }

    /// Where an offset in the rewritten text lies in the author's.
    pub fn original_offset(&self, offset: usize) -> usize {
        let (mut added, mut removed) = (0, 0);
        for TemplateEdit { replaced, text } in &self.edits {
            let start = replaced.start + added - removed;
            if offset < start {
                break;
            }
            if offset < start + text.len() {
                return replaced.start;
            }
            added += text.len();
            removed += replaced.len();
        }
        offset + removed - added
    }
}

struct Editor<'a> {
    source: &'a str,
    tokens: Vec<(Token<'a>, Span)>,
    edits: Vec<TemplateEdit>,
}

fn range(span: Span) -> Range<usize> {
    span.start_offset as usize..span.end_offset as usize
}

fn is_in_namespace(target: &Expr) -> bool {
    match target {
        Expr::List(targets) => targets.items.iter().any(is_in_namespace),
        Expr::Tuple(targets) => targets.items.iter().any(is_in_namespace),
        _ => matches!(target, Expr::GetAttr(_)),
    }
}

impl Editor<'_> {
    fn insert(&mut self, offset: usize, text: impl Into<String>) {
        self.edits.push(TemplateEdit { replaced: offset..offset, text: text.into() });
    }

    /// The first token from `offset` on that `is_wanted`.
    fn find(&self, offset: usize, is_wanted: impl Fn(&Token) -> bool) -> Range<usize> {
        let after = &self.tokens[self.tokens.partition_point(|(_, span)| range(*span).start < offset)..];
        after.iter().find(|(token, _)| is_wanted(token)).map_or(offset..offset, |(_, span)| range(*span))
    }

    /// An operand's span leaves out the brackets around it.
    fn operator_after(&self, operand: &Expr) -> Range<usize> {
        self.find(range(operand.span()).end, |token| !matches!(token, Token::ParenClose))
    }

    /// Puts what stands between `opening` and the end of its tag through a filter.
    fn filter_tag(&mut self, opening: Range<usize>, filter: &str) {
        let end = self.find(opening.end, |token| matches!(token, Token::VariableEnd | Token::BlockEnd));
        self.insert(opening.end, "(");
        self.insert(end.start, format!(")|{filter} "));
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::EmitExpr(emit) => {
                let before = self.tokens.partition_point(|(_, span)| span.end_offset < emit.expr.span().end_offset);
                let opening = self.tokens[..before].iter().rfind(|(token, _)| matches!(token, Token::VariableStart));
                if let Some(&(_, opening)) = opening {
                    self.filter_tag(range(opening), hook::PRINT);
                }
            }
            Stmt::Set(set) if is_in_namespace(&set.target) => self.store(set),
            Stmt::ForLoop(each) => self.insert(range(each.iter.span()).end, format!("|{} ", hook::IN_TIME)),
            Stmt::SetBlock(set) => {
                let end = self.find(range(set.span()).start, |token| matches!(token, Token::Pipe | Token::BlockEnd));
                self.insert(end.start, format!("|{} ", hook::CAPTURED));
            }
            Stmt::FilterBlock(block) => {
                self.insert(range(block.filter_span).start, format!("{}|", hook::CAPTURED));
                self.insert(range(block.filter_span).end, format!("|{}", hook::PRINT));
            }
            _ => {}
        }
    }

    /// In `n.list = n.list + [a]` only what is new is looked at, or a long list would cost its square.
    fn store(&mut self, set: &Set) {
        let spelling = |expression: &Expr| self.source.get(range(expression.span()));
        if let Expr::BinOp(sum) = &set.expr
            && matches!((sum.op, &sum.left), (BinOpKind::Add, Expr::GetAttr(_)))
            && spelling(&sum.left) == spelling(&set.target)
        {
            let operator = self.operator_after(&sum.left);
            if let Some(edit) = self.edits.iter_mut().rfind(|edit| edit.replaced == operator) {
                edit.text = format!("|{}(", hook::APPEND);
            }
        } else {
            let sign = self.find(range(set.target.span()).end, |token| matches!(token, Token::Assign));
            self.filter_tag(sign, hook::STORED);
        }
    }

    fn expression(&mut self, expression: &Expr) {
        let Range { start, end } = range(expression.span());
        let is_constant = |items: &[Expr]| items.iter().all(|item| matches!(item, Expr::Const(_)));
        let weighed = format!(".{}()", hook::WEIGHED);
        match expression {
            Expr::BinOp(binary) => self.binary(binary, end),
            Expr::Compare(chain) => {
                let operands = std::iter::once(&chain.expr).chain(chain.ops.iter().map(|link| &link.expr));
                self.compare(operands.take(chain.ops.len()), end);
            }
            Expr::UnaryOp(unary) if matches!(unary.op, UnaryOpKind::Neg) && !matches!(unary.expr, Expr::Const(_)) => {
                self.edits.push(TemplateEdit { replaced: start..start + 1, text: "(".into() });
                self.insert(end, format!("|{})", hook::NEGATE));
            }
            Expr::Call(call) if matches!(&call.expr, Expr::Var(name) if ["dict", "namespace"].contains(&name.id)) => {
                self.insert(end, weighed)
            }
            Expr::Call(_) => self.insert(end, format!(".{}()", hook::CAPTURED)),
            Expr::List(list) if !is_constant(&list.items) => self.insert(end, weighed),
            Expr::Map(map) if !is_constant(&map.values) || !is_constant(&map.keys) => self.insert(end, weighed),
            // That of `{% set a = b, c %}` has no brackets of its own, and its span starts at its second item.
            Expr::Tuple(tuple) if tuple.items.first().is_some_and(|first| range(first.span()).end > start) => {
                self.insert(end, weighed)
            }
            Expr::Filter(filter) if filter.name == "zip" => self.insert(end, format!("|{}", hook::STORED)),
            _ => {}
        }
    }

    fn binary(&mut self, binary: &BinOp, end: usize) {
        let operator = match binary.op {
            BinOpKind::Add => TemplateOperator::Add,
            BinOpKind::Sub => TemplateOperator::Subtract,
            BinOpKind::Mul => TemplateOperator::Multiply,
            BinOpKind::Div => TemplateOperator::Divide,
            BinOpKind::FloorDiv => TemplateOperator::FloorDivide,
            BinOpKind::Rem => TemplateOperator::Remainder,
            BinOpKind::Pow => TemplateOperator::Power,
            BinOpKind::Concat => TemplateOperator::Concatenate,
            BinOpKind::ScAnd | BinOpKind::ScOr => return,
            _ => return self.compare([&binary.left], end),
        };
        self.edits.push(TemplateEdit {
            replaced: self.operator_after(&binary.left),
            text: format!("|{}(", operator.filter()),
        });
        self.insert(end, ")");
    }

    /// `leading` are all operands but the last, which ends at `end`.
    fn compare<'e>(&mut self, leading: impl IntoIterator<Item = &'e Expr<'e>>, end: usize) {
        for operand in leading {
            self.insert(self.operator_after(operand).start, format!("|{} ", hook::PLAIN));
        }
        self.insert(end, format!("|{} ", hook::PLAIN));
    }
}

//! Visiting a template's syntax tree.

use minijinja::machinery::ast::{Call, CallArg, Expr, Macro, Stmt};

#[derive(Clone, Copy)]
pub enum TemplateNode<'a> {
    Statement(&'a Stmt<'a>),
    /// One that is evaluated. The target of an assignment is not visited.
    Expression(&'a Expr<'a>),
}

/// All nodes, each after those that it holds.
pub fn nodes<'a>(tree: &'a Stmt<'a>) -> Vec<TemplateNode<'a>> {
    let mut waiting = vec![TemplateNode::Statement(tree)];
    let mut found = Vec::new();
    while let Some(node) = waiting.pop() {
        found.push(node);
        let mut children = Children(&mut waiting);
        match node {
            TemplateNode::Statement(statement) => children.of_statement(statement),
            TemplateNode::Expression(expression) => children.of_expression(expression),
        }
    }
    found.reverse();
    found
}

struct Children<'a, 'b>(&'b mut Vec<TemplateNode<'a>>);

impl<'a> Children<'a, '_> {
    fn add(&mut self, expressions: impl IntoIterator<Item = &'a Expr<'a>>) -> &mut Self {
        self.0.extend(expressions.into_iter().map(TemplateNode::Expression));
        self
    }

    fn body(&mut self, statements: &'a [Stmt<'a>]) -> &mut Self {
        self.0.extend(statements.iter().map(TemplateNode::Statement));
        self
    }

    fn arguments(&mut self, arguments: &'a [CallArg<'a>]) -> &mut Self {
        self.add(arguments.iter().map(|argument| match argument {
            CallArg::Pos(value) | CallArg::Kwarg(_, value) | CallArg::PosSplat(value) | CallArg::KwargSplat(value) => {
                value
            }
        }))
    }

    fn call(&mut self, call: &'a Call<'a>) -> &mut Self {
        self.add([&call.expr]).arguments(&call.args)
    }

    fn definition(&mut self, definition: &'a Macro<'a>) -> &mut Self {
        self.add(&definition.defaults).body(&definition.body)
    }

    fn of_statement(&mut self, statement: &'a Stmt<'a>) {
        match statement {
            Stmt::Template(template) => self.body(&template.children),
            Stmt::EmitExpr(emit) => self.add([&emit.expr]),
            Stmt::ForLoop(each) => self.add([&each.iter]).add(&each.filter_expr).body(&each.body).body(&each.else_body),
            Stmt::IfCond(choice) => self.add([&choice.expr]).body(&choice.true_body).body(&choice.false_body),
            Stmt::WithBlock(with) => self.add(with.assignments.iter().map(|(_, value)| value)).body(&with.body),
            Stmt::Set(set) => self.add([&set.expr]),
            Stmt::SetBlock(set) => self.add(&set.filter).body(&set.body),
            Stmt::AutoEscape(block) => self.add([&block.enabled]).body(&block.body),
            Stmt::FilterBlock(block) => self.add([&block.filter]).body(&block.body),
            Stmt::Block(block) => self.body(&block.body),
            Stmt::Import(import) => self.add([&import.expr]),
            Stmt::FromImport(import) => self.add([&import.expr]),
            Stmt::Extends(extends) => self.add([&extends.name]),
            Stmt::Include(include) => self.add([&include.name]),
            Stmt::Macro(definition) => self.definition(definition),
            Stmt::CallBlock(block) => self.call(&block.call).definition(&block.macro_decl),
            Stmt::Do(action) => self.call(&action.call),
            Stmt::EmitRaw(_) | Stmt::Continue(_) | Stmt::Break(_) => self,
        };
    }

    fn of_expression(&mut self, expression: &'a Expr<'a>) {
        match expression {
            Expr::Var(_) | Expr::Const(_) => self,
            Expr::Slice(slice) => self.add([&slice.expr]).add(&slice.start).add(&slice.stop).add(&slice.step),
            Expr::UnaryOp(unary) => self.add([&unary.expr]),
            Expr::BinOp(binary) => self.add([&binary.left, &binary.right]),
            Expr::Compare(chain) => self.add([&chain.expr]).add(chain.ops.iter().map(|link| &link.expr)),
            Expr::IfExpr(choice) => self.add([&choice.true_expr, &choice.test_expr]).add(&choice.false_expr),
            Expr::Filter(filter) => self.add(&filter.expr).arguments(&filter.args),
            Expr::Test(test) => self.add([&test.expr]).arguments(&test.args),
            Expr::GetAttr(attribute) => self.add([&attribute.expr]),
            Expr::GetItem(item) => self.add([&item.expr, &item.subscript_expr]),
            Expr::Call(call) => self.call(call),
            Expr::List(list) => self.add(&list.items),
            Expr::Tuple(tuple) => self.add(&tuple.items),
            Expr::Map(map) => self.add(&map.keys).add(&map.values),
        };
    }
}

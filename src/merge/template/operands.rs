//! What a template does with the fields of rows. A CSV cell is a string, so `"3" * 2` would be `33`, in silence.

use minijinja::machinery::ast::{BinOpKind, CallArg, Expr, Stmt};

use super::walk::{TemplateNode, nodes};

/// Filters that give a number.
const NUMERIC: [&str; 6] = ["decimal", "float", "int", "length", "round", "sum"];

#[derive(Default)]
pub struct Uses {
    /// Those that are reached through a row, as in `row.price` and `sum(attribute="price")`.
    pub row_fields: Vec<String>,
    operations: Vec<Operation>,
}

/// A field, with no filter on it.
pub struct Operand {
    pub offset: usize,
    pub spelling: String,
    field: String,
}

/// One that goes wrong if all its operands are text.
struct Operation(Vec<Operand>);

/// The variables that a template gives a value itself.
#[derive(Default)]
struct AssignedVariables<'a> {
    assigned: Vec<&'a str>,
    /// Those that go through `rows`.
    rows: Vec<&'a str>,
}

impl Uses {
    /// For each tree. A template comes before those that it includes, which see its variables.
    pub fn of_each<'a>(trees: impl Iterator<Item = &'a Stmt<'a>>) -> Vec<Uses> {
        let mut variables = AssignedVariables { rows: vec!["row"], assigned: Vec::new() };
        trees.map(|tree| Uses::of(tree, &mut variables)).collect()
    }

    fn of<'a>(tree: &'a Stmt<'a>, variables: &mut AssignedVariables<'a>) -> Uses {
        let nodes = nodes(tree);
        let mut uses = Uses::default();
        for node in &nodes {
            if let TemplateNode::Statement(statement) = node {
                variables.note(statement);
            }
        }
        for node in nodes {
            if let TemplateNode::Expression(expression) = node {
                uses.note(expression, variables);
            }
        }
        uses
    }

    pub fn text_operands(&self, is_text: impl Fn(&str) -> bool) -> Vec<&Operand> {
        let faulty =
            self.operations.iter().filter(|operation| operation.0.iter().all(|operand| is_text(&operand.field)));
        faulty.flat_map(|operation| &operation.0).collect()
    }

    fn note(&mut self, expression: &Expr, variables: &AssignedVariables) {
        match expression {
            Expr::GetAttr(_) | Expr::GetItem(_) => {
                self.row_fields.extend(variables.operand(expression).map(|operand| operand.field))
            }
            Expr::Filter(filter) if is_of_rows(expression) => {
                let name = match (filter.name, &filter.args[..]) {
                    (_, [.., CallArg::Kwarg("attribute", name)]) => Some(name),
                    ("sum" | "groupby" | "selectattr" | "rejectattr", [CallArg::Pos(name), ..]) => Some(name),
                    _ => None,
                };
                self.row_fields.extend(name.and_then(string));
            }
            Expr::BinOp(binary) => {
                let sides = [(&binary.left, &binary.right), (&binary.right, &binary.left)];
                if let (BinOpKind::Add, Some(left), Some(right)) =
                    (binary.op, variables.operand(&binary.left), variables.operand(&binary.right))
                {
                    self.operations.push(Operation(vec![left, right]));
                }
                for (side, other) in sides {
                    // Beside an exact number, text is read as one.
                    let is_exact = matches!(other, Expr::Filter(filter) if filter.name == "decimal");
                    let needs_number = match binary.op {
                        BinOpKind::Mul => !is_exact,
                        BinOpKind::Add => !is_exact && is_number(other),
                        BinOpKind::Eq | BinOpKind::Ne => is_number(other),
                        BinOpKind::Lt | BinOpKind::Lte | BinOpKind::Gt | BinOpKind::Gte => is_number(other),
                        _ => false,
                    };
                    if needs_number {
                        self.operations.extend(variables.operand(side).map(|operand| Operation(vec![operand])));
                    }
                }
            }
            _ => {}
        }
    }
}

impl<'a> AssignedVariables<'a> {
    fn note(&mut self, statement: &'a Stmt<'a>) {
        match statement {
            Stmt::ForLoop(each) => match &each.target {
                Expr::Var(variable) if is_of_rows(&each.iter) => self.rows.push(variable.id),
                target => self.assign(target),
            },
            Stmt::Set(set) => self.assign(&set.target),
            Stmt::SetBlock(set) => self.assign(&set.target),
            Stmt::WithBlock(with) => with.assignments.iter().for_each(|(target, _)| self.assign(target)),
            Stmt::Macro(definition) => definition.args.iter().for_each(|argument| self.assign(argument)),
            _ => {}
        }
    }

    fn assign(&mut self, target: &'a Expr<'a>) {
        match target {
            Expr::Var(variable) => self.assigned.push(variable.id),
            Expr::List(targets) => targets.items.iter().for_each(|target| self.assign(target)),
            Expr::Tuple(targets) => targets.items.iter().for_each(|target| self.assign(target)),
            _ => {}
        }
    }

    fn operand(&self, expression: &Expr) -> Option<Operand> {
        let row = |expression: &Expr| match expression {
            Expr::Var(variable) if self.rows.contains(&variable.id) => Some(variable.id.to_owned()),
            _ => None,
        };
        let (spelling, field) = match expression {
            Expr::Var(variable) if !self.assigned.contains(&variable.id) => (variable.id.into(), variable.id.into()),
            Expr::GetAttr(attribute) => {
                (format!("{}.{}", row(&attribute.expr)?, attribute.name), attribute.name.into())
            }
            Expr::GetItem(item) => {
                let field = string(&item.subscript_expr)?;
                (format!("{}[{field:?}]", row(&item.expr)?), field)
            }
            _ => return None,
        };
        Some(Operand { offset: expression.span().start_offset as usize, spelling, field })
    }
}

/// The templates that it includes, extends or imports by a constant name.
pub fn named_templates(tree: &Stmt) -> Vec<String> {
    let name = |node| match node {
        TemplateNode::Statement(Stmt::Include(include)) => string(&include.name),
        TemplateNode::Statement(Stmt::Extends(extends)) => string(&extends.name),
        TemplateNode::Statement(Stmt::Import(import)) => string(&import.expr),
        TemplateNode::Statement(Stmt::FromImport(import)) => string(&import.expr),
        _ => None,
    };
    nodes(tree).into_iter().filter_map(name).collect()
}

/// Whether it is `rows`, perhaps after filters.
fn is_of_rows(mut expression: &Expr) -> bool {
    loop {
        match expression {
            Expr::Filter(filter) if let Some(subject) = &filter.expr => expression = subject,
            _ => return matches!(expression, Expr::Var(variable) if variable.id == "rows"),
        }
    }
}

fn string(expression: &Expr) -> Option<String> {
    if let Expr::Const(constant) = expression { constant.value.as_str().map(String::from) } else { None }
}

fn is_number(expression: &Expr) -> bool {
    match expression {
        Expr::Const(constant) => constant.value.is_number(),
        Expr::UnaryOp(signed) => matches!(&signed.expr, Expr::Const(constant) if constant.value.is_number()),
        Expr::Filter(filter) => NUMERIC.contains(&filter.name),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(template: &str) -> usize {
        let tree = minijinja::machinery::parse(template, "", Default::default()).unwrap();
        Uses::of_each([&tree].into_iter())[0].text_operands(|name| name == "a" || name == "b").len()
    }

    #[test]
    fn only_bare_cells_beside_arithmetic_are_found() {
        let wrong =
            ["{{ a * b }}", "{{ a + b }}", "{{ a >= 5 }}", "{% for r in rows | reverse %}{{ r.a * 2 }}{% endfor %}"];
        assert_eq!(wrong.map(count), [2, 2, 1, 1]);
        let harmless = [
            "a * 2 {{ a }} * 2",
            "{{ a | int * 2 }} {{ a * b | decimal }}",
            "{{ a + ' * b' }} {{ a > '2026' }}",
            "{{ item.a * 2 }}",
            "{% set a = a | int %}{{ a * 2 }}",
        ];
        assert_eq!(harmless.map(count), [0; 5]);
    }
}

//! Where `me` and `here` are surely a step's. Anywhere else they are names like any other: a lemma may call a robot `me`.

use super::syntax::{called_name, name_of};
use starlark::syntax::ast::{Argument, AssignP, AstAssignTarget, AstNoPayload, AstParameter, Clause, Expr, Stmt};
use starlark_syntax::syntax::uniplate::Visit;

pub(super) type Node<'a> = Visit<'a, AstNoPayload>;

const NAMES: [&str; 2] = ["me", "here"];

/// For each of [`NAMES`], whether it is a step's at some place of a file.
#[derive(Clone, Copy, Default)]
pub(super) struct Roles([bool; 2]);

impl Roles {
    pub fn is_of_step(self, name: &str) -> bool {
        NAMES.into_iter().zip(self.0).any(|role| role == (name, true))
    }

    /// The roles inside `node`, which is a part of `file`.
    pub fn inside(self, node: &Node<'_>, file: &Node<'_>) -> Roles {
        let (parameters, function): (&[AstParameter], _) = match node {
            Visit::Stmt(statement) => match &statement.node {
                Stmt::Def(function) => (&function.params, Some(function.name.ident.as_str())),
                _ => return self,
            },
            Visit::Expr(expression) => match &expression.node {
                Expr::Lambda(function) => (&function.params, None),
                Expr::ListComprehension(..) | Expr::DictComprehension(..) => (&[], None),
                _ => return self,
            },
        };
        let parameters: Vec<&str> = parameters.iter().filter_map(|it| Some(it.ident()?.ident.as_str())).collect();
        let is_step = parameters.starts_with(&NAMES) && !function.is_some_and(|it| is_given_others(it, file));
        let is_inherited = |name| self.is_of_step(name) && !parameters.contains(&name);
        Roles(NAMES.map(|name| (is_step || is_inherited(name)) && !anywhere(node, &|part| assigns(part, name))))
    }
}

fn anywhere(node: &Node<'_>, test: &impl Fn(&Node<'_>) -> bool) -> bool {
    let mut is_found = test(node);
    node.visit_children(|child| is_found = is_found || anywhere(&child, test));
    is_found
}

/// Whether some call of `function` begins with other arguments than `me, here`.
fn is_given_others(function: &str, file: &Node<'_>) -> bool {
    anywhere(file, &|node| {
        let Visit::Expr(call) = node else { return false };
        let Expr::Call(_, arguments) = &call.node else { return false };
        let is_other = |(argument, name): (&Argument, &str)| name_of(argument.expr()) != Some(name);
        called_name(call) == Some(function) && arguments.args.iter().map(|it| &it.node).zip(NAMES).any(is_other)
    })
}

fn assigns(node: &Node<'_>, name: &str) -> bool {
    let has_name = |target: &AstAssignTarget| {
        let mut has_name = false;
        target.visit_lvalue(|it| has_name |= it.ident == name);
        has_name
    };
    match node {
        Visit::Stmt(statement) => match &statement.node {
            Stmt::Assign(AssignP { lhs: target, .. }) => has_name(target),
            Stmt::For(each) => has_name(&each.var),
            _ => false,
        },
        Visit::Expr(expression) => match &expression.node {
            Expr::ListComprehension(_, first, rest) | Expr::DictComprehension(_, first, rest) => {
                has_name(&first.var) || rest.iter().any(|it| matches!(it, Clause::For(each) if has_name(&each.var)))
            }
            _ => false,
        },
    }
}

//! Where a script's counts may be left [uncounted](super::uncounted): on the left of a comparison, and in local variables.

use super::syntax::name_of;
use starlark::syntax::ast::{AssignTarget, AstExpr, AstLiteral, AstNoPayload, AstStmt, BinOp, Expr, Stmt};
use starlark_syntax::syntax::uniplate::Visit;

/// The `x` of `2 * x` or of `x * 2`, or else the whole expression.
pub(super) fn unscaled(expression: &AstExpr) -> &AstExpr {
    match &expression.node {
        Expr::Op(factor, BinOp::Multiply, rest) | Expr::Op(rest, BinOp::Multiply, factor)
            if matches!(factor.node, Expr::Literal(AstLiteral::Int(_))) =>
        {
            unscaled(rest)
        }
        _ => expression,
    }
}

/// The `here` of `here.count(...)`, or of another `question`.
pub(super) fn asked_of<'a>(expression: &'a AstExpr, question: &str) -> Option<&'a AstExpr> {
    let Expr::Call(callee, _) = &expression.node else { return None };
    let Expr::Dot(object, name) = &callee.node else { return None };
    (name_of(object) == Some("here") && name.as_str() == question).then_some(object)
}

/// The variable and the `here` of `votes = here.count(...)`.
pub(super) fn stored_count(statement: &AstStmt) -> Option<(&str, &AstExpr)> {
    let Stmt::Assign(assignment) = &statement.node else { return None };
    let AssignTarget::Identifier(variable) = &assignment.lhs.node else { return None };
    Some((&variable.ident, asked_of(&assignment.rhs, "count")?))
}

/// The variables of a function that get a count, and are read only where a call can be put round their name.
pub(super) fn variables(function: &AstStmt) -> Vec<String> {
    let (mut stored, mut barred) = (Vec::new(), Vec::new());
    collect(Visit::Stmt(function), &mut stored, &mut barred);
    stored.retain(|name| !barred.contains(name));
    stored
}

fn collect(node: Visit<'_, AstNoPayload>, stored: &mut Vec<String>, barred: &mut Vec<String>) {
    match node {
        Visit::Stmt(statement) => {
            stored.extend(stored_count(statement).map(|(name, _)| name.to_owned()));
            if let Stmt::AssignModify(target, ..) = &statement.node
                && let AssignTarget::Identifier(variable) = &target.node
            {
                barred.push(variable.ident.clone());
            }
        }
        Visit::Expr(expression) => {
            if let Expr::FString(text) = &expression.node {
                barred.extend(text.expressions.iter().filter_map(name_of).map(str::to_owned));
            }
        }
    }
    node.visit_children(|child| collect(child, stored, barred));
}

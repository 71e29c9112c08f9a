//! Mistakes that show in the text, whether or not a run reaches them.

use super::declare::Declarations;
use super::mistake::{Mistake, nearest};
use super::names::{ACTIONS, CALLBACKS, METHODS_OF_ME, OTHER_QUESTIONS, QUESTIONS_ABOUT_ROBOTS};
use super::roles::{Node, Roles};
use super::syntax::{File, called_name, name_of};
use super::{cures, limits, step};
use itertools::Itertools;
use starlark::codemap::{Span, Spanned};
use starlark::syntax::ast::{Argument, AssignP, AssignTarget, AstExpr, AstStmt, AstString, BinOp, Expr, Stmt};
use starlark_syntax::lexer::Token;
use starlark_syntax::syntax::uniplate::Visit;

/// Where a node stands.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    /// The whole file, if the walk is to know the roles.
    file: Option<&'a AstStmt>,
    roles: Roles,
    depth: usize,
    is_in_function: bool,
    is_called: bool,
}

fn span_of(node: &Node<'_>) -> Span {
    match node {
        Visit::Stmt(statement) => statement.span,
        Visit::Expr(expression) => expression.span,
    }
}

fn walk<'a>(
    node: Node<'a>,
    context: Context<'a>,
    check: &mut impl FnMut(&Node<'a>, Context<'a>) -> Result<(), Mistake>,
) -> Result<(), Mistake> {
    check(&node, context)?;
    let is_in_function = context.is_in_function || matches!(&node, Visit::Stmt(it) if matches!(it.node, Stmt::Def(_)));
    let roles = context.file.map_or(context.roles, |file| context.roles.inside(&node, &Visit::Stmt(file)));
    node.visit_children_err(|child| {
        let is_called = match (&node, &child) {
            (Visit::Expr(call), Visit::Expr(child)) => {
                matches!(&call.node, Expr::Call(it, _) if std::ptr::eq(&**it, *child))
            }
            _ => false,
        };
        walk(child, Context { depth: context.depth + 1, is_in_function, is_called, roles, ..context }, check)
    })
}

/// The checks that need nothing but the file.
pub(super) fn check_form(file: &File) -> Result<(), Mistake> {
    let globals = file.variables();
    if let Some((name, place)) = file.functions().duplicates_by(|&(name, _)| name).next() {
        return Err(Mistake::new(format!("`{name}` is defined twice")).cure("remove or rename one of them").at(&place));
    }
    walk(Visit::Stmt(file.tree.statement()), Context::default(), &mut |node, context| {
        let refuse =
            |message: String, cure: &str, span: Span| Err(Mistake::new(message).cure(cure).at(&file.place(span)));
        if context.depth > limits::TREE_DEPTH {
            let message = format!("operators and branches nest deeper than the limit of {}", limits::TREE_DEPTH);
            return refuse(message, "give a part of it a name", span_of(node));
        }
        let Visit::Stmt(statement) = node else { return Ok(()) };
        let target = match &statement.node {
            Stmt::Expression(call) if is_action(call) => {
                return refuse("this action is never taken".to_owned(), "put `return` before it", call.span);
            }
            Stmt::Expression(word) if name_of(word).is_some() => {
                let cure = "a function is called with `()`, and an action needs `return` too";
                return refuse("this name alone has no effect".to_owned(), cure, word.span);
            }
            Stmt::Statements(block) => {
                let Some([_, lost]) = block.array_windows().find(|[it, _]| matches!(it.node, Stmt::Return(_))) else {
                    return Ok(());
                };
                return refuse("this never runs".to_owned(), "move it before the `return`", lost.span);
            }
            Stmt::Expression(test) if matches!(test.node, Expr::Op(_, BinOp::Equal, _)) => {
                return refuse("this comparison has no effect".to_owned(), "to assign, write one `=`", test.span);
            }
            Stmt::AssignModify(target, ..) => {
                let mut has_call = false;
                target.visit_expr(|part| has_call |= contains_call(part));
                if has_call {
                    let message = "the target of an update cannot hold a call".to_owned();
                    return refuse(message, "store the call's result in a variable first", target.span);
                }
                target
            }
            Stmt::Assign(assignment) => &assignment.lhs,
            _ => return Ok(()),
        };
        match &target.node {
            AssignTarget::Identifier(name) if context.is_in_function && globals.iter().any(|it| it.0 == name.ident) => {
                refuse(
                    format!("a function cannot change the global `{}`", name.ident),
                    cures::FROZEN_GLOBALS,
                    name.span,
                )
            }
            _ => Ok(()),
        }
    })
}

/// The names that follow a dot, unless only as the target of an assignment.
pub(super) fn attributes_read(file: &File) -> Vec<&str> {
    let mut names: Vec<&str> = Vec::new();
    let _ = walk(Visit::Stmt(file.tree.statement()), Context::default(), &mut |node, _| {
        match node {
            Visit::Expr(Spanned { node: Expr::Dot(_, name), .. })
            | Visit::Stmt(Spanned {
                node: Stmt::AssignModify(Spanned { node: AssignTarget::Dot(_, name), .. }, ..),
                ..
            }) => {
                names.push(name);
            }
            _ => {}
        }
        Ok(())
    });
    names
}

/// Each `name` in `robot.memory.name`. `None` if the file may get at a robot's memory in any other way.
pub(super) fn fields_read_of_robots(file: &File) -> Option<Vec<&str>> {
    let is_memory = |expression: &AstExpr| matches!(&expression.node, Expr::Dot(_, name) if name.as_str() == "memory");
    let (mut names, mut memories, mut uses_getattr): (Vec<&str>, usize, bool) = (Vec::new(), 0, false);
    let _ = walk(Visit::Stmt(file.tree.statement()), Context::default(), &mut |node, _| {
        if let Visit::Expr(expression) = node {
            memories += usize::from(is_memory(expression));
            match &expression.node {
                Expr::Dot(object, name) if is_memory(object) => names.push(name),
                Expr::Identifier(name) => uses_getattr |= name.ident == "getattr",
                _ => {}
            }
        }
        Ok(())
    });
    (names.len() == memories && !uses_getattr).then_some(names)
}

fn is_action(expression: &AstExpr) -> bool {
    let Expr::Call(function, _) = &expression.node else { return false };
    match &function.node {
        Expr::Dot(_, method) => ["and_settle", "and_terminate"].contains(&method.as_str()),
        _ => called_name(expression).is_some_and(|name| ACTIONS.contains(&name)),
    }
}

fn contains_call(expression: &AstExpr) -> bool {
    let mut found = matches!(expression.node, Expr::Call(..));
    expression.visit_expr(|part| found |= contains_call(part));
    found
}

/// Checks what is asked of `me` and `here`.
pub(super) fn check_names(file: &File, declared: &Declarations) -> Result<(), Mistake> {
    let check = |object: &AstExpr, name: &AstString, is_called: bool, roles: Roles| {
        // Whoever `me` and `here` are, a method of a step's that is not called would quietly count as True.
        let is_bare =
            |methods: &[&str]| !is_called && methods.contains(&name.as_str()) && declared.field(name).is_none();
        let is_bare = [&METHODS_OF_ME[..], &QUESTIONS_ABOUT_ROBOTS, &OTHER_QUESTIONS].into_iter().any(is_bare);
        let checked = match name_of(object).filter(|object| is_bare || roles.is_of_step(object)) {
            Some("me") => step::check_attribute_of_me(declared, name, is_called),
            Some("here") => step::check_attribute_of_here(declared, name, is_called),
            _ => Ok(()),
        };
        checked.map_err(|mistake| mistake.at(&file.place(name.span)))
    };
    let top = Context { file: Some(file.tree.statement()), ..Context::default() };
    walk(Visit::Stmt(file.tree.statement()), top, &mut |node, context| match node {
        Visit::Expr(expression) => match &expression.node {
            Expr::Dot(object, name) => check(object, name, context.is_called, context.roles),
            Expr::Call(function, arguments) if is_question(function) && context.roles.is_of_step("here") => {
                arguments.args.iter().try_for_each(|argument| match &argument.node {
                    Argument::Named(name, _) => {
                        step::filter(declared, name).map(drop).map_err(|it| it.at(&file.place(name.span)))
                    }
                    _ => Ok(()),
                })
            }
            _ => Ok(()),
        },
        Visit::Stmt(statement) => match &statement.node {
            Stmt::Def(function) => check_locals(file, &function.body, declared),
            Stmt::Assign(AssignP { lhs: target, .. }) | Stmt::AssignModify(target, ..) => match &target.node {
                AssignTarget::Dot(object, name) => check(object, name, false, context.roles),
                _ => Ok(()),
            },
            _ => Ok(()),
        },
    })
}

/// Finds `settled = True` where `me.settled = True` was meant.
fn check_locals(file: &File, body: &AstStmt, declared: &Declarations) -> Result<(), Mistake> {
    let (mut written, mut read) = (Vec::new(), Vec::new());
    walk(Visit::Stmt(body), Context::default(), &mut |node, _| {
        match node {
            Visit::Expr(expression) => read.extend(name_of(expression)),
            Visit::Stmt(Spanned { node: Stmt::Assign(assignment), .. }) => {
                assignment.lhs.visit_lvalue(|it| written.push(it))
            }
            Visit::Stmt(_) => {}
        }
        Ok(())
    })?;
    let lost =
        written.into_iter().find(|name| declared.field(&name.ident).is_some() && !read.contains(&name.ident.as_str()));
    lost.map_or(Ok(()), |name| {
        let mistake =
            Mistake::new(format!("this sets a variable that nothing reads, and not the field `{}`", name.ident));
        Err(mistake.cure(format!("write `me.{}`", name.ident)).at(&file.place(name.span)))
    })
}

fn is_question(function: &AstExpr) -> bool {
    let Expr::Dot(object, name) = &function.node else { return false };
    name_of(object) == Some("here") && QUESTIONS_ABOUT_ROBOTS.contains(&name.as_str())
}

/// A definition that nothing uses is harmless, unless its author expects the checker or the base of a
/// variant to use it: the verdict would then be about another algorithm.
pub(super) fn check_unused(file: &File, bases: &[&File]) -> Result<(), Mistake> {
    for (name, place) in file.functions().chain(file.variables()) {
        let mentions = file.tokens.iter().filter(|(token, _)| matches!(token, Token::Identifier(it) if it == name));
        if CALLBACKS.contains(&name) || mentions.count() > 1 {
            continue;
        }
        let mistake = Mistake::new(format!("nothing uses `{name}`")).at(&place);
        if let Some(callback) = nearest(name, CALLBACKS) {
            return Err(mistake.cure(format!("did you mean `{callback}`?")));
        }
        if let Some(base) = bases.iter().find(|base| base.functions().chain(base.variables()).any(|it| it.0 == name)) {
            let cure = "call `replace_phase(\"PHASE\", function)`, or edit a copy from `ringcheck new`";
            return Err(mistake.cure(format!("`{}` keeps its own `{name}`: {cure}", base.key)));
        }
    }
    Ok(())
}

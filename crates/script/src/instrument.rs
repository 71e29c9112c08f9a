//! Putting calls to the [guards](super::guards) into a file.
//!
//! The interpreter checks its limits only now and then, and one operation can exhaust the memory or
//! the stack in between. So each value is measured before it goes into a built-in operation or into
//! another value. The syntax tree cannot be built from outside, so the calls go into the text.

use super::guards::{self, BUILT_INS};
use super::insertions::Insertions;
use super::mistake::{Mistake, bytes_of};
use super::syntax::{DIALECT, File, bracket, name_of};
use super::texts::Texts;
use starlark::codemap::Span;
use starlark::syntax::AstModule;
use starlark::syntax::ast::{Argument, AssignOp, AstAssignTarget, AstExpr, BinOp, Expr, Stmt};
use starlark_syntax::lexer::Token;
use starlark_syntax::syntax::uniplate::Visit;
use std::ops::Range;

pub(super) fn guarded(file: &File, texts: &mut Texts) -> Result<AstModule, Mistake> {
    let mut editor = Editor { file, text: &texts.files[&file.key], insertions: Vec::new() };
    editor.visit(Visit::Stmt(file.tree.statement()));
    editor.insertions.sort_by_key(|&(position, _)| position);
    let insertions = Insertions(editor.insertions);
    let text = insertions.apply(editor.text);
    texts.insertions.insert(file.key.clone(), insertions);
    let mut tree = AstModule::parse(&file.key, text, &DIALECT).map_err(|error| texts.mistake(&error))?;
    tree.replace_binary_operators(&guards::OPERATORS.map(|(sign, guard)| (sign.to_owned(), guard.to_owned())).into());
    Ok(tree)
}

struct Editor<'a> {
    file: &'a File,
    text: &'a str,
    insertions: Vec<(usize, String)>,
}

impl Editor<'_> {
    fn visit(&mut self, node: Visit<'_, starlark::syntax::ast::AstNoPayload>) {
        let (inputs, closing) = match &node {
            Visit::Expr(expression) => (inputs(expression), None),
            Visit::Stmt(statement) => match &statement.node {
                Stmt::AssignModify(target, operator, _) => (Vec::new(), self.open_update(target, *operator)),
                // When the interpreter inlines a short function, the outermost expression loses its position.
                Stmt::Return(result) => (result.iter().collect(), None),
                Stmt::For(each) => (vec![&each.over], None),
                _ => (Vec::new(), None),
            },
        };
        if let Visit::Expr(expression) = &node
            && let Some(object) = compared_number(expression).map(|it| bytes_of(it.span))
        {
            self.insertions.extend([(object.start, " __unread(".to_owned()), (object.end, ")".to_owned())]);
        }
        let is_loop = matches!(node, Visit::Stmt(statement) if matches!(statement.node, Stmt::For(_)));
        let guard = if is_loop { " __looped(" } else { " __measured(" };
        node.visit_children(|child| match child {
            Visit::Expr(input) if inputs.iter().any(|it| std::ptr::eq(*it, input)) && may_be_large(input) => {
                let bytes = self.with_brackets(input.span);
                self.insertions.push((bytes.start, guard.to_owned()));
                self.visit(child);
                self.insertions.push((bytes.end, ")".to_owned()));
            }
            _ => self.visit(child),
        });
        self.insertions.extend(closing.map(|position| (position, "))".to_owned())));
    }

    /// Begins to turn `x *= y` into `x *= __factor(x, (y))`, and returns where that ends.
    fn open_update(&mut self, target: &AstAssignTarget, operator: AssignOp) -> Option<usize> {
        let guard = if operator == AssignOp::Multiply { "__factor" } else { "__operand" };
        let (target, tokens) = (self.with_brackets(target.span), &self.file.tokens);
        let rest = &tokens[tokens.partition_point(|(_, bytes)| bytes.start < target.end)..];
        let rest = rest.split(|(token, _)| matches!(token, Token::Newline | Token::Semicolon)).next()?;
        let (_, sign) = rest.iter().find(|(token, _)| *token != Token::ClosingRound)?;
        let end = rest.last()?.1.end;
        self.insertions.push((sign.end, format!("{guard}({}, (", &self.text[target])));
        Some(end)
    }

    /// The parser leaves the outer brackets of `(a) + (b)` out of its span.
    fn with_brackets(&self, span: Span) -> Range<usize> {
        let (bytes, tokens) = (bytes_of(span), &self.file.tokens);
        let first = tokens.partition_point(|(_, token)| token.start < bytes.start);
        let end = tokens.partition_point(|(_, token)| token.start < bytes.end);
        let (mut unopened, mut unclosed) = (0, 0);
        for (token, _) in &tokens[first..end] {
            match unclosed + bracket(token) {
                -1 => unopened += 1,
                depth => unclosed = depth,
            }
        }
        let mut result = bytes;
        for (token, bytes) in tokens[..first].iter().rev() {
            if unopened == 0 {
                break;
            }
            (unopened, result.start) = (unopened - bracket(token), bytes.start);
        }
        for (token, bytes) in &tokens[end..] {
            if unclosed == 0 {
                break;
            }
            (unclosed, result.end) = (unclosed + bracket(token), bytes.end);
        }
        result
    }
}

/// The `here` or `me` of a comparison that has `here.round` or `me.id` on its left.
fn compared_number(expression: &AstExpr) -> Option<&AstExpr> {
    use BinOp::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let Expr::Op(left, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, _) = &expression.node else {
        return None;
    };
    let Expr::Dot(object, name) = &left.node else { return None };
    matches!((name_of(object), name.as_str()), (Some("here"), "round") | (Some("me"), "id")).then_some(object)
}

/// The parts of `expression` whose values it stores, or hands to the interpreter's own code.
fn inputs(expression: &AstExpr) -> Vec<&AstExpr> {
    match &expression.node {
        Expr::Tuple(items) | Expr::List(items) => items.iter().collect(),
        Expr::Dict(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
        Expr::ListComprehension(item, ..) => vec![item],
        Expr::DictComprehension(entry, ..) => vec![&entry.0, &entry.1],
        Expr::FString(text) => text.expressions.iter().collect(),
        Expr::Dot(object, name) if guards::GROWING_METHODS.contains(&name.as_str()) => vec![object],
        Expr::Call(function, arguments) => {
            let is_built_in = match &function.node {
                Expr::Identifier(name) => BUILT_INS.contains(&name.ident.as_str()),
                Expr::Dot(object, _) => !matches!(name_of(object), Some("me" | "here")),
                _ => true,
            };
            let is_spread = |argument: &Argument| matches!(argument, Argument::Args(_) | Argument::KwArgs(_));
            arguments.args.iter().filter(|it| is_built_in || is_spread(it)).map(|it| it.expr()).collect()
        }
        _ => Vec::new(),
    }
}

/// The items of a tuple are measured one by one.
fn may_be_large(expression: &AstExpr) -> bool {
    match expression.node {
        Expr::Tuple(_) | Expr::Lambda(_) => false,
        Expr::Literal(_) => bytes_of(expression.span).len() > super::limits::VALUE_SIZE,
        _ => true,
    }
}

//! Putting the checker's own calls into a file. The syntax tree cannot be built from outside, so they go into the text.

use super::comparisons::OPERATORS;
use super::comprehensions::{Comprehension, SUMMARIES};
use super::counts::{self, asked_of, stored_count, unscaled};
use super::insertions::Insertions;
use super::mistake::{Mistake, bytes_of};
use super::syntax::{DIALECT, File, bracket, called_name, name_of};
use super::texts::Texts;
use super::ticks::refund_call;
use starlark::codemap::Span;
use starlark::environment::GlobalsBuilder;
use starlark::starlark_module;
use starlark::syntax::AstModule;
use starlark::syntax::ast::{Argument, AstExpr, AstNoPayload, AstStmt, BinOp, Expr, Stmt};
use starlark::values::Value;
use starlark_syntax::syntax::top_level_stmts::top_level_stmts;
use starlark_syntax::syntax::uniplate::Visit;
use std::ops::Range;

pub(super) fn instrumented(file: &File, texts: &mut Texts) -> Result<AstModule, Mistake> {
    let mut editor = Editor { file, insertions: Vec::new(), counts: None, compared: None, summarised: None };
    editor.visit(Visit::Stmt(file.tree.statement()));
    editor.insertions.sort_by_key(|&(position, _)| position);
    let insertions = Insertions(editor.insertions);
    let text = insertions.apply(&texts.files[&file.key]);
    texts.insertions.insert(file.key.clone(), insertions);
    let mut tree = AstModule::parse(&file.key, text, &DIALECT).map_err(|error| texts.mistake(&error))?;
    tree.replace_binary_operators(&OPERATORS.map(|(sign, function)| (sign.to_owned(), function.to_owned())).into());
    Ok(tree)
}

struct Editor<'a> {
    file: &'a File,
    insertions: Vec<(usize, String)>,
    /// Within a function, its variables that may hold an uncounted count.
    counts: Option<Vec<String>>,
    /// What the latest comparison has on its left.
    compared: Option<Span>,
    /// The argument of the latest call of `len`, `min` or `max`, with that name.
    summarised: Option<(Span, String)>,
}

/// A call that gets a part of the script for its last argument.
struct Wrap<'a> {
    /// Its text before that argument.
    opening: String,
    part: &'a AstExpr,
}

impl<'a> Wrap<'a> {
    fn new(opening: impl Into<String>, part: &'a AstExpr) -> Wrap<'a> {
        Wrap { opening: opening.into(), part }
    }
}

impl Editor<'_> {
    fn visit(&mut self, node: Visit<'_, AstNoPayload>) {
        let mut opens_function = false;
        let wraps: Vec<Wrap<'_>> = match node {
            Visit::Expr(expression) => match Comprehension::of(expression) {
                Some(parts) => self.wraps_of_comprehension(expression, &parts),
                None => self.wrap(expression).into_iter().collect(),
            },
            Visit::Stmt(statement) => {
                opens_function = self.counts.is_none() && matches!(statement.node, Stmt::Def(_));
                if opens_function {
                    self.counts = Some(counts::variables(statement));
                }
                let count = stored_count(statement).filter(|(variable, _)| self.may_hold_a_count(variable));
                let count = count.map(|(_, object)| Wrap::new("__stored(", object));
                count.or_else(|| sole_result(statement).map(|it| Wrap::new("__placed(", it))).into_iter().collect()
            }
        };
        let places: Vec<Range<usize>> = wraps.iter().map(|wrap| self.with_brackets(wrap.part.span)).collect();
        // The inner brackets keep a tuple one argument.
        self.insertions.extend(wraps.iter().zip(&places).map(|(wrap, it)| (it.start, format!(" {}(", wrap.opening))));
        node.visit_children(|child| self.visit(child));
        self.insertions.extend(places.iter().map(|bytes| (bytes.end, "))".to_owned())));
        self.counts.take_if(|_| opens_function);
    }

    fn may_hold_a_count(&self, variable: &str) -> bool {
        self.counts.iter().flatten().any(|name| name == variable)
    }

    fn wraps_of_comprehension<'e>(&self, whole: &'e AstExpr, parts: &Comprehension<'e>) -> Vec<Wrap<'e>> {
        let reader = self.summarised.as_ref().filter(|(span, _)| *span == whole.span).map_or("None", |it| &it.1);
        vec![
            Wrap::new(format!("__gathered({reader}, "), whole),
            Wrap::new(format!("__element({}, ", parts.variable), parts.element),
            Wrap::new("__candidates(", parts.sequence),
        ]
    }

    /// The call that goes round `expression`, or round a part of it.
    fn wrap<'e>(&mut self, expression: &'e AstExpr) -> Option<Wrap<'e>> {
        if let Some(object) = tested_for_none(expression) {
            return Some(Wrap::new("__finder(None, ", object));
        }
        if let Some(left) = compared(expression) {
            self.compared = Some(unscaled(left).span);
            let unread = known_number(left).map(|object| Wrap::new("__unread(", object));
            return unread.or_else(|| asked_of(unscaled(left), "count").map(|object| Wrap::new("__counter(", object)));
        }
        if let Some((function, argument)) = summary(expression) {
            self.summarised = Some((argument.span, function.to_owned()));
            return (function != "len").then(|| Wrap::new(format!("__narrowed({function}, "), argument));
        }
        let is_count = name_of(expression).is_some_and(|name| self.may_hold_a_count(name));
        (is_count && self.compared != Some(expression.span)).then(|| Wrap::new("__counted(", expression))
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

/// The left side of a comparison.
fn compared(expression: &AstExpr) -> Option<&AstExpr> {
    use BinOp::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let Expr::Op(left, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, _) = &expression.node else {
        return None;
    };
    Some(left)
}

/// The `here` of `here.lowest(...) == None`, or of the same with `!=`.
fn tested_for_none(expression: &AstExpr) -> Option<&AstExpr> {
    let Expr::Op(left, BinOp::Equal | BinOp::NotEqual, right) = &expression.node else { return None };
    asked_of(left, "lowest").filter(|_| name_of(right) == Some("None"))
}

/// The name and the only argument in a call of one of the [`SUMMARIES`].
fn summary(expression: &AstExpr) -> Option<(&str, &AstExpr)> {
    let name = called_name(expression).filter(|name| SUMMARIES.contains(name))?;
    let Expr::Call(_, arguments) = &expression.node else { return None };
    let [argument] = &arguments.args[..] else { return None };
    let Argument::Positional(argument) = &argument.node else { return None };
    Some((name, argument))
}

/// The `here` of `here.round`, or the `me` of `me.id`.
fn known_number(expression: &AstExpr) -> Option<&AstExpr> {
    let Expr::Dot(object, name) = &expression.node else { return None };
    matches!((name_of(object), name.as_str()), (Some("here"), "round") | (Some("me"), "id")).then_some(object)
}

/// What a function returns that does nothing else. The interpreter inlines such a function, and a mistake in its
/// outermost expression would then be shown where it is called.
fn sole_result(statement: &AstStmt) -> Option<&AstExpr> {
    let Stmt::Def(function) = &statement.node else { return None };
    let is_comment =
        |it: &&AstStmt| matches!(&it.node, Stmt::Expression(text) if matches!(text.node, Expr::Literal(_)));
    let Stmt::Return(Some(result)) = &top_level_stmts(&function.body).into_iter().find(|it| !is_comment(it))?.node
    else {
        return None;
    };
    let cannot_fail = matches!(result.node, Expr::Tuple(_) | Expr::Lambda(_) | Expr::Literal(_) | Expr::Identifier(_));
    (!cannot_fail).then_some(result)
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn __placed<'v>(#[starlark(require = pos)] result: Value<'v>) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(result)
    }
}

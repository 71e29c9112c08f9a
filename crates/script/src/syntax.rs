//! One file, parsed.

use super::limits;
use super::mistake::{Mistake, Place, bytes_of};
use super::texts::Texts;
use starlark::codemap::{CodeMap, Span};
use starlark::syntax::ast::{AstExpr, AstLiteral, AstStmt, Expr, Stmt};
use starlark::syntax::{AstModule, Dialect};
use starlark_syntax::lexer::{Lexer, Token};
use std::ops::Range;

pub(super) const DIALECT: Dialect = Dialect {
    enable_f_strings: true,
    enable_keyword_only_arguments: true,
    enable_top_level_stmt: true,
    ..Dialect::Standard
};

pub(super) struct File {
    /// Its key in the [`Source`](crate::model::Source).
    pub key: String,
    pub tree: AstModule,
    /// Without comments.
    pub tokens: Vec<(Token, Range<usize>)>,
}

impl File {
    pub fn parse(key: &str, texts: &Texts) -> Result<File, Mistake> {
        let text = &texts.files[key];
        if text.len() > limits::FILE_BYTES {
            let place = Place { file: key.to_owned(), bytes: 0..0 };
            let mistake = Mistake::new(format!("the file is larger than the limit of {} bytes", limits::FILE_BYTES));
            return Err(mistake.cure("split it, and `load` the parts").at(&place));
        }
        let tokens = tokens(key, text)?;
        let tree = AstModule::parse(key, text.clone(), &DIALECT).map_err(|error| texts.mistake(&error))?;
        Ok(File { key: key.to_owned(), tree, tokens })
    }

    pub fn place(&self, span: Span) -> Place {
        Place { file: self.key.clone(), bytes: bytes_of(span) }
    }

    pub fn top_level(&self) -> Vec<&AstStmt> {
        starlark_syntax::syntax::top_level_stmts::top_level_stmts(self.tree.statement())
    }

    /// The scripts that it names in `load` and `variant_of`.
    pub fn imports(&self) -> Vec<(&str, Place)> {
        let named = self.top_level().into_iter().filter_map(|statement| match &statement.node {
            Stmt::Load(load) => Some(&load.module),
            Stmt::Expression(call) => match (called_name(call), &call.node) {
                (Some("variant_of"), Expr::Call(_, arguments)) => match &arguments.args.first()?.expr().node {
                    Expr::Literal(AstLiteral::String(name)) => Some(name),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        });
        named.map(|name| (name.as_str(), self.place(name.span))).collect()
    }

    /// The names that it gives to functions at its top level.
    pub fn functions(&self) -> impl Iterator<Item = (&str, Place)> {
        self.top_level().into_iter().filter_map(|statement| match &statement.node {
            Stmt::Def(def) => Some((def.name.ident.as_str(), self.place(def.name.span))),
            _ => None,
        })
    }

    /// The names that it assigns to at its top level.
    pub fn variables(&self) -> Vec<(&str, Place)> {
        let mut names = Vec::new();
        for statement in self.top_level() {
            if let Stmt::Assign(assignment) = &statement.node {
                assignment.lhs.visit_lvalue(|name| names.push((name.ident.as_str(), self.place(name.span))));
            }
        }
        names
    }
}

pub(super) fn name_of(expression: &AstExpr) -> Option<&str> {
    match &expression.node {
        Expr::Identifier(name) => Some(&name.ident),
        _ => None,
    }
}

pub(super) fn called_name(expression: &AstExpr) -> Option<&str> {
    match &expression.node {
        Expr::Call(function, _) => name_of(function),
        _ => None,
    }
}

/// 1 for a bracket that opens, and -1 for one that closes.
pub(super) fn bracket(token: &Token) -> isize {
    match token {
        Token::OpeningRound | Token::OpeningSquare | Token::OpeningCurly | Token::FStringExprStart => 1,
        Token::ClosingRound | Token::ClosingSquare | Token::ClosingCurly | Token::FStringExprEnd => -1,
        _ => 0,
    }
}

/// Refuses what would overflow the parser's stack. It stops at a bad token, which the parser then reports.
fn tokens(key: &str, text: &str) -> Result<Vec<(Token, Range<usize>)>, Mistake> {
    let lexer = Lexer::new(text, &DIALECT, CodeMap::new(key.to_owned(), text.to_owned()));
    let (mut tokens, mut depth, mut length) = (Vec::new(), 0, 0);
    for (start, token, end) in lexer.map_while(Result::ok) {
        depth += bracket(&token) + isize::from(token == Token::Indent) - isize::from(token == Token::Dedent);
        length = if token == Token::Newline { 0 } else { length + 1 };
        let refuse = |message: String, cure: &str| {
            Err(Mistake::new(message).cure(cure).at(&Place { file: key.to_owned(), bytes: start..end }))
        };
        if depth > limits::NESTING.cast_signed() {
            let message = format!("brackets and blocks nest deeper than the limit of {}", limits::NESTING);
            return refuse(message, "give the inner part a name");
        }
        if length > limits::STATEMENT_TOKENS {
            let message = format!("this statement is longer than the limit of {} tokens", limits::STATEMENT_TOKENS);
            return refuse(message, "split it");
        }
        match &token {
            Token::Identifier(name) if name.starts_with("__") => {
                return refuse("names that begin with `__` are reserved".to_owned(), "choose another name");
            }
            Token::Comment(_) => {}
            _ => tokens.push((token, start..end)),
        }
    }
    Ok(tokens)
}

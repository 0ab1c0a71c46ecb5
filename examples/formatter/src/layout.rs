//! The style: which gap goes before each token. It is all said on the typed tree, where comments are out of sight.

use crate::Node;
use crate::lang::ast::{Block, Expr, File, Function, Stmt};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    Nothing,
    Space,
    /// A space before a part of a statement that is not indented if a comment puts it on a new line.
    Clause,
    /// A space, or a line break if the author wrote one.
    Wrap,
    /// A line break, with one blank line if the author wrote any.
    Line,
    BlankLine,
    /// A line break before the bracket that ends a level of indentation.
    Close,
}

/// Tokens are known by their offsets. A node starts where its first token does, and never with a comment.
#[derive(Default)]
pub struct Layout {
    gaps: HashMap<usize, Gap>,
    indenting: HashSet<usize>,
}

impl Layout {
    pub fn of(file: File) -> Self {
        let mut layout = Self::default();
        // Each method below lays out one node's children. This loop reaches every node, at any depth.
        for node in file.syntax().nodes() {
            if let Some(function) = Function::cast(node) {
                layout.function(function);
            } else if let Some(block) = Block::cast(node) {
                layout.block(block);
            } else if let Some(stmt) = Stmt::cast(node) {
                layout.stmt(stmt);
            } else if let Some(expr) = Expr::cast(node) {
                layout.expr(expr);
            }
        }
        layout
    }

    pub fn gap_before(&self, token: Node) -> Gap {
        let gap = self.gaps.get(&token.span().start);
        gap.copied().unwrap_or(Gap::Nothing)
    }

    pub fn indents_after(&self, token: Node) -> bool {
        self.indenting.contains(&token.span().start)
    }

    fn function(&mut self, function: Function) {
        self.put(Gap::BlankLine, [function.syntax()]);
        self.put(Gap::Space, [function.name()]);
        let params = function.params();
        self.list(params.open(), params.names(), params.close());
        self.put(Gap::Clause, [function.body().syntax()]);
    }

    fn block(&mut self, block: Block) {
        let stmts = block.stmts().map(|stmt| stmt.syntax());
        self.lines(block.open(), stmts, block.close());
    }

    fn stmt(&mut self, stmt: Stmt) {
        match stmt {
            Stmt::Let(it) => {
                self.put(Gap::Space, [it.name(), it.equal_token()]);
                self.put(Gap::Wrap, [it.value().syntax()]);
            }
            Stmt::Assign(it) => {
                self.put(Gap::Space, [it.equal_token()]);
                self.put(Gap::Wrap, [it.value().syntax()]);
            }
            Stmt::Return(it) => self.put(Gap::Space, it.value().map(|value| value.syntax())),
            Stmt::While(it) => {
                self.put(Gap::Space, [it.condition().syntax()]);
                self.put(Gap::Clause, [it.body().syntax()]);
            }
            Stmt::If(it) => {
                self.put(Gap::Space, [it.condition().syntax()]);
                self.put(Gap::Clause, [it.body().syntax()]);
                if let Some(other) = it.r#else() {
                    self.put(Gap::Clause, [other.syntax(), other.branch().syntax()]);
                }
            }
            Stmt::Eval(_) => {}
        }
    }

    fn expr(&mut self, expr: Expr) {
        match expr {
            Expr::Binary(it) => self.put(Gap::Wrap, [it.op(), it.right().syntax()]),
            Expr::Call(it) => {
                let args = it.args();
                let values = args.values().map(|value| value.syntax());
                self.list(args.open(), values, args.close());
            }
            Expr::Unary(_) | Expr::Paren(_) | Expr::Variable(_) | Expr::Literal(_) => {}
        }
    }

    /// A list has one item to a line if its author broke it anywhere but inside an item.
    fn list<'t>(&mut self, open: Node, items: impl Iterator<Item = Node<'t>>, close: Node) {
        let mut rest = std::iter::successors(Some(open), |node| node.next_sibling());
        if rest.any(|node| node.is_token() && node.text().contains('\n')) {
            self.lines(open, items, close);
        } else {
            self.put(Gap::Space, items.skip(1));
        }
    }

    fn lines<'t>(&mut self, open: Node, items: impl Iterator<Item = Node<'t>>, close: Node) {
        self.indenting.insert(open.span().start);
        self.put(Gap::Line, items);
        self.put(Gap::Close, [close]);
    }

    /// Puts the gap before each of the nodes.
    fn put<'t>(&mut self, gap: Gap, nodes: impl IntoIterator<Item = Node<'t>>) {
        for node in nodes {
            self.gaps.insert(node.span().start, gap);
        }
    }
}

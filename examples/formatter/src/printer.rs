//! Copies the tokens of a tree, with the gaps of a layout between them. It uses only the untyped view.
//!
//! A comment stays between the same two tokens, and ends or starts a line if it did so before. Its text is
//! kept, so the later lines of a block comment are not indented anew.

use crate::Node;
use crate::lang::SyntaxKind;
use crate::layout::{Gap, Layout};

/// Deeper lines are indented no further, or the output could be quadratic in the input.
const MAX_LEVEL: usize = 32;

/// A token or a comment, and the number of line ends that its author put before it.
#[derive(Clone, Copy)]
struct Piece<'t> {
    token: Node<'t>,
    line_ends: usize,
}

pub fn print(root: Node, layout: &Layout) -> String {
    let mut printer = Printer::default();
    let (mut comments, mut line_ends) = (Vec::new(), 0);
    for (_depth, token) in root.walk().filter(|(_, node)| node.is_token()) {
        let piece = Piece { token, line_ends };
        line_ends = 0;
        match token.kind() {
            SyntaxKind::Skipped => line_ends = token.text().matches('\n').count(),
            SyntaxKind::COMMENT => comments.push(piece),
            _ => {
                printer.token(&comments, layout.gap_before(token), piece);
                comments.clear();
                if layout.indents_after(token) {
                    printer.indent(token);
                }
            }
        }
    }
    printer.comments(&comments, Gap::Line);
    printer.start_line(0, false);
    printer.out
}

#[derive(Default)]
struct Printer {
    out: String,
    /// The level of indentation inside each bracket that is open.
    levels: Vec<usize>,
    /// The level of the line that is being written.
    line_level: usize,
    /// Whether no line has started since a bracket opened a level.
    is_level_new: bool,
}

impl Printer {
    fn token(&mut self, comments: &[Piece], gap: Gap, piece: Piece) {
        let gap = self.comments(comments, gap);
        let (text, follows_comment) = (piece.token.text(), !comments.is_empty());
        match gap {
            Gap::Close => self.dedent(follows_comment),
            Gap::Line | Gap::BlankLine => self.break_before(piece, gap),
            Gap::Wrap if piece.line_ends > 0 => self.break_before(piece, gap),
            _ if follows_comment && piece.line_ends > 0 => self.break_before(piece, gap),
            Gap::Nothing if !follows_comment || matches!(text, ")" | "," | ";") => {}
            _ => self.out.push(' '),
        }
        self.out.push_str(text);
    }

    /// Writes the comments that lie in a gap, and gives the gap that is still due.
    fn comments(&mut self, comments: &[Piece], mut gap: Gap) -> Gap {
        for &comment in comments {
            if comment.line_ends > 0 || self.out.is_empty() {
                self.break_before(comment, gap);
                // This comment belongs to what follows, so the line that was due has now begun.
                if matches!(gap, Gap::Line | Gap::BlankLine) {
                    gap = Gap::Clause;
                }
            } else if self.is_level_new || !self.out.ends_with('(') {
                self.out.push(' ');
            }
            self.out.push_str(comment.token.text().trim_end());
        }
        gap
    }

    /// A block is indented from its statement, and a list from the line on which it starts.
    fn indent(&mut self, bracket: Node) {
        let outside = match bracket.kind() {
            SyntaxKind::LeftBrace => self.level(),
            _ => self.line_level,
        };
        self.levels.push(outside + 1);
        self.is_level_new = true;
    }

    fn dedent(&mut self, follows_comment: bool) {
        if follows_comment || !self.is_level_new {
            self.start_line(self.level() - 1, false);
        }
        self.levels.pop();
        self.is_level_new = false;
    }

    fn break_before(&mut self, piece: Piece, gap: Gap) {
        let keeps_blank = piece.line_ends > 1 && !self.is_level_new;
        match gap {
            Gap::Nothing | Gap::Space | Gap::Wrap => self.start_line(self.level() + 1, false),
            Gap::Clause | Gap::Line | Gap::Close => self.start_line(self.level(), keeps_blank),
            Gap::BlankLine => self.start_line(self.level(), true),
        }
    }

    fn start_line(&mut self, level: usize, after_blank: bool) {
        if !self.out.is_empty() {
            self.out.push_str(if after_blank { "\n\n" } else { "\n" });
        }
        self.out.push_str(&"    ".repeat(level.min(MAX_LEVEL)));
        (self.line_level, self.is_level_new) = (level, false);
    }

    fn level(&self) -> usize {
        self.levels.last().copied().unwrap_or(0)
    }
}

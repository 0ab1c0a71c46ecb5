//! The layout of a grammar.
//!
//! Each declaration starts a line. A nonterminal has its name on one line and each rule on another,
//! unless all of it is short and simple. The author's line breaks stay only where they carry
//! something: around comments, in lists of symbols, and in a rule that is too long for one line.

use super::page::{INDENT, Page, Piece, WIDTH};
use oxyacc_syntax::spec::yacc::syntax::{Alternative, File, ItemKind, Rules, Token, TokenKind};

/// The limit for a nonterminal that is written on one line.
const SHORT_WIDTH: usize = 100;

/// A token that is no blank.
#[derive(Clone, Copy)]
struct Word<'a> {
    token: &'a Token,
    piece: Piece<'a>,
    /// Whether no blank goes before it.
    touches: bool,
    /// How many parentheses are open before it.
    depth: usize,
}

impl Word<'_> {
    fn is_comment(&self) -> bool {
        self.token.kind == TokenKind::Comment
    }

    fn is_mark(&self, marks: &str) -> bool {
        matches!(self.token.kind, TokenKind::Mark(mark) if marks.contains(mark))
    }

    fn is_code(&self) -> bool {
        matches!(self.token.kind, TokenKind::Braced | TokenKind::Predicate)
    }

    fn starts_rule(&self) -> bool {
        self.depth == 0 && self.is_mark(":|")
    }
}

pub fn lay_out(file: &File, text: &str) -> String {
    let (mut words, mut page) = (words(file, text), Page::default());
    let (mut done, mut was_apart) = (0, false);
    for item in &file.items {
        let [start, end] = [item.place.start, item.place.end]
            .map(|offset| words.partition_point(|it| it.token.place.start < offset));
        let rules = match &item.kind {
            ItemKind::Rules(rules) => Some(rules),
            _ => None,
        };
        find_touching(&mut words[start..end], rules.is_some());
        let (comments, own) = (&words[done..start], &words[start..end]);
        let first = own[0];
        let is_divider = first.token.kind == TokenKind::Divider;
        if first.token.kind == TokenKind::Epilogue {
            page.write(&first.piece.text[..first.piece.text.len() - 1]);
        } else if first.is_mark(";") && comments.is_empty() && done > 0 && !was_apart {
            page.write(";");
        } else {
            let long_rules = rules.filter(|it| !is_short(it, own));
            let is_apart = is_divider || long_rules.is_some();
            let has_blank = (words[done..=start].iter()).any(|it| it.piece.follows_blank_line());
            write_comments(
                &mut page,
                comments,
                0,
                (is_apart || was_apart) && !has_blank,
            );
            if first.piece.follows_blank_line() {
                page.blank_line();
            }
            if is_divider {
                page.end_section();
            }
            page.line("", first.piece);
            match long_rules {
                Some(rules) => write_rules(&mut page, rules, own),
                None => Run::of_item(&item.kind, own).write(&mut page),
            }
            was_apart = is_apart;
        }
        done = end;
    }
    write_comments(&mut page, &words[done..], 0, false);
    page.finish()
}

fn words<'a>(file: &'a File, text: &'a str) -> Vec<Word<'a>> {
    let (mut words, mut end, mut depth) = (Vec::new(), 0, 0usize);
    for token in file.tokens.iter().filter(|it| it.kind != TokenKind::Blank) {
        words.push(Word {
            token,
            piece: Piece::new(text, end, token.place.range()),
            touches: false,
            depth,
        });
        end = token.place.range().end;
        match token.kind {
            TokenKind::Mark('(') => depth += 1,
            TokenKind::Mark(')') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    words
}

fn find_touching(words: &mut [Word<'_>], is_rule: bool) {
    for at in 1..words.len() {
        let (last, word) = (words[at - 1], words[at]);
        let touched = word.piece.gap.is_empty();
        let is_after_type = is_rule
            && last.token.kind == TokenKind::Tag
            && !words[..at - 1]
                .last()
                .is_some_and(|it| it.piece.text == "%merge");
        words[at].touches = if last.is_comment() || word.is_comment() {
            false
        } else if last.is_mark("([") || word.is_mark(")[],?*+") || is_after_type {
            true
        } else if word.is_mark("(") {
            // `list(x)` has an argument, and `list (x)` is followed by a group.
            touched && (last.token.kind == TokenKind::Name || !is_rule)
        } else {
            touched && !is_rule && (last.is_mark("=") || word.is_mark("="))
        };
    }
}

/// Writes the comments before something that starts a line. Those that do not end the last line
/// belong to what follows, so the blank line goes before them.
fn write_comments(page: &mut Page, comments: &[Word<'_>], indent: usize, needs_blank: bool) {
    let trailing = comments.iter().take_while(|it| !it.piece.starts_line());
    let (trailing, leading) = comments.split_at(trailing.count());
    for comment in trailing {
        page.align(comment.piece, false);
    }
    if needs_blank {
        page.blank_line();
    }
    for comment in leading {
        match comment.piece.starts_line() {
            true => page.comment_line(indent, comment.piece),
            false => page.append(comment.piece),
        }
    }
}

fn width(words: &[Word<'_>]) -> usize {
    let width = |it: &Word<'_>| usize::from(!it.touches) + it.piece.width();
    words.iter().map(width).sum::<usize>().saturating_sub(1)
}

/// Whether it has no code or comment, and is one rule or a choice of bare symbols.
fn is_short(rules: &Rules, words: &[Word<'_>]) -> bool {
    let is_single =
        |it: &Alternative| it.elements.len() <= 1 && it.prec.is_none() && it.node.is_none();
    let needs_room = |it: &Word<'_>| it.is_comment() || it.is_code() || it.piece.is_multiline();
    (rules.alternatives.len() == 1 || rules.alternatives.iter().all(is_single))
        && !words.iter().any(needs_room)
        && width(words) <= SHORT_WIDTH
}

/// The first word has been written.
fn write_rules(page: &mut Page, rules: &Rules, words: &[Word<'_>]) {
    let mut alternatives = rules.alternatives.iter();
    for row in words.chunk_by(|_, next| !next.starts_rule() && !next.is_mark(";")) {
        let mut end = row.iter().rposition(|it| !it.is_comment()).unwrap_or(0) + 1;
        if row[0].is_mark("|") {
            page.line(&" ".repeat(INDENT), row[0].piece);
        } else if row[0].is_mark(":;") {
            page.start_line(&" ".repeat(INDENT));
            page.write(row[0].piece.text);
        }
        let mut run = Run::new(&row[..end]);
        if row[0].starts_rule() {
            // A comment such as `/* empty */` stands for the symbols.
            if end == 1 && row.get(1).is_some_and(fills_empty_line) {
                end = 2;
            }
            run = Run::of_rule(alternatives.next(), &row[..end]);
        }
        run.write(page);
        write_comments(page, &row[end..], INDENT, false);
    }
}

/// Whether a comment may follow the `:` or `|` of its rule, though it had a line of its own.
fn fills_empty_line(word: &Word<'_>) -> bool {
    word.is_comment() && !word.piece.is_multiline() && !word.piece.text.starts_with('#')
}

/// Words that share a line if they can: a declaration, a left-hand side or a rule.
struct Run<'a> {
    words: &'a [Word<'a>],
    /// That of the lines after the first.
    indent: usize,
    /// The index of the final action, `%node` or `%where`, which is aligned.
    tail: usize,
    keeps_breaks: bool,
    is_rule: bool,
}

impl<'a> Run<'a> {
    fn new(words: &'a [Word<'a>]) -> Self {
        Self {
            words,
            indent: INDENT,
            tail: words.len(),
            keeps_breaks: false,
            is_rule: false,
        }
    }

    fn of_item(kind: &ItemKind, words: &'a [Word<'a>]) -> Self {
        let keeps_breaks = matches!(kind, ItemKind::Symbols(..) | ItemKind::Params { .. });
        Self {
            keeps_breaks,
            ..Self::new(words)
        }
    }

    fn of_rule(alternative: Option<&Alternative>, words: &'a [Word<'a>]) -> Self {
        let last_element = alternative.and_then(|it| it.elements.last());
        let action = alternative.and_then(|it| it.action.as_ref());
        let starts_tail = |word: &Word<'_>| {
            let is_action = action.is_some_and(|it| it.code.place == word.token.inner);
            last_element.is_none_or(|it| it.place < word.token.place && word.depth == 0)
                && (is_action || matches!(word.piece.text, "%node" | "%where"))
        };
        let tail = words.iter().position(starts_tail).unwrap_or(words.len());
        let symbols = &words[..tail];
        Self {
            words,
            indent: INDENT + 2,
            tail,
            keeps_breaks: INDENT + width(symbols) > WIDTH
                || symbols.iter().any(|it| it.piece.is_multiline()),
            is_rule: true,
        }
    }

    /// The first word has been written.
    fn write(&self, page: &mut Page) {
        let mut indices = 1..self.words.len();
        while let Some(at) = indices.next() {
            let (word, next) = (self.words[at], self.words.get(at + 1));
            // It is the directive that stands above the closing brace.
            let code = next.filter(|it| it.is_code() && it.piece.is_multiline());
            match code.filter(|_| matches!(word.piece.text, "%where" | "%with")) {
                Some(code) => {
                    let text = &format!("{} {}", word.piece.text, code.piece.text);
                    self.write_word(page, at, Piece { text, ..word.piece });
                    indices.next();
                }
                None => self.write_word(page, at, word.piece),
            }
        }
    }

    fn write_word(&self, page: &mut Page, at: usize, piece: Piece<'_>) {
        let word = self.words[at];
        let mut next = self.words[at + 1..].iter().take(2);
        // Whether long code starts a line is not settled yet.
        let ends_line = next.clone().next().is_none_or(|it| it.piece.starts_line())
            && !next.any(|it| !it.is_comment() && it.piece.is_multiline());
        let is_long_code = piece.is_multiline() && !word.is_comment();
        if self.breaks_before(at, piece, page.column()) {
            match piece.closer_indentation() {
                _ if word.is_comment() => page.comment_line(self.indent, piece),
                Some(closer) => page.line(closer, piece),
                None if is_long_code => page.line(piece.indentation(), piece),
                None if at >= self.tail => page.line(&" ".repeat(2 * INDENT), piece),
                None => page.line(&" ".repeat(self.indent), piece),
            }
        } else if word.touches {
            page.write(piece.text);
        } else if is_long_code {
            page.append_multiline(piece, true);
        } else if at == self.tail {
            page.align(piece, !self.words[at - 1].is_comment());
        } else if word.is_comment() && ends_line && !(self.is_rule && at == 1) {
            page.align(piece, false);
        } else {
            page.append(piece);
        }
    }

    fn breaks_before(&self, at: usize, piece: Piece<'_>, column: usize) -> bool {
        let (last, word) = (self.words[at - 1], self.words[at]);
        let had_break = word.piece.starts_line();
        if word.is_comment() {
            had_break && !(self.is_rule && at == 1 && fills_empty_line(&word))
        } else if last.is_comment() {
            let is_empty_rule = self.is_rule && at == 2 && at == self.tail;
            had_break && !(is_empty_rule && last.piece.text.starts_with("/*"))
        } else if piece.is_multiline() {
            false
        } else if piece.text == "%where" && at > self.tail {
            true
        } else if !self.keeps_breaks || !self.may_break_before(at) {
            false
        } else if had_break || word.depth > 0 || at == 1 {
            had_break
        } else {
            let ends = |&at: &usize| {
                let next = self.words[at];
                next.is_comment() || next.depth == 0 && self.may_break_before(at)
            };
            let end = (at + 1..self.tail).find(ends).unwrap_or(self.tail);
            column + 1 + width(&self.words[at..end]) > WIDTH
        }
    }

    /// An operand stays with its directive, and a number or an alias with its token.
    fn may_break_before(&self, at: usize) -> bool {
        let (last, word) = (&self.words[at - 1].token.kind, self.words[at]);
        let is_bound = match word.token.kind {
            _ if self.is_rule => at == 1 || at >= self.tail || *last == TokenKind::Directive,
            TokenKind::Number(_) => true,
            TokenKind::String(_) => matches!(last, TokenKind::Name | TokenKind::Number(_)),
            _ => false,
        };
        !is_bound && !word.touches && !word.piece.is_multiline()
    }
}

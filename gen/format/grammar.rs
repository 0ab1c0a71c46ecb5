//! The layout of a grammar.
//!
//! Each declaration starts a line. A nonterminal has its name on one line and each rule on another,
//! unless all of it is short and simple. The author's line breaks stay only where they carry
//! something: around comments, in lists of symbols, and in a rule that is too long for one line.
//! No list or rule is broken where its author did not break it.

use super::page::{INDENT, Page, Piece, WIDTH, first_line_width};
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
}

pub fn lay_out(file: &File, text: &str) -> String {
    let (words, mut page) = (words(file, text), Page::default());
    let (mut done, mut was_apart) = (0, false);
    for item in &file.items {
        let [start, end] = [item.place.start, item.place.end]
            .map(|offset| words.partition_point(|it| it.token.place.start < offset));
        let (comments, own, first) = (&words[done..start], &words[start..end], words[start]);
        if first.token.kind == TokenKind::Epilogue {
            page.write(&first.piece.text[..first.piece.text.len() - 1]);
        } else if first.is_mark(";") && comments.is_empty() && done > 0 && !was_apart {
            page.write(";");
        } else {
            let is_long = matches!(&item.kind, ItemKind::Rules(it) if !is_short(it, own));
            let is_apart = is_long || first.token.kind == TokenKind::Divider;
            let has_blank = (words[done..=start].iter()).any(|it| it.piece.follows_blank_line());
            let needs_blank = (is_apart || was_apart) && !has_blank;
            write_comments(&mut page, comments, 0, needs_blank);
            page.indented_line("", first.piece);
            match &item.kind {
                ItemKind::Rules(rules) if is_long => write_rules(&mut page, rules, own),
                ItemKind::Symbols(..) | ItemKind::Params { .. } => {
                    write_row(&mut page, own, own.len(), true)
                }
                _ => write_row(&mut page, own, own.len(), false),
            }
            was_apart = is_apart;
        }
        done = end;
    }
    write_comments(&mut page, &words[done..], 0, false);
    page.finish()
}

fn words<'a>(file: &'a File, text: &'a str) -> Vec<Word<'a>> {
    let (mut words, mut end, mut depth) = (Vec::<Word<'_>>::new(), 0, 0usize);
    for token in file.tokens.iter().filter(|it| it.kind != TokenKind::Blank) {
        let piece = Piece::new(text, end, token.place.range());
        let mut word = Word {
            token,
            piece,
            touches: false,
            depth,
        };
        word.touches = touches(&words, word);
        // A comment such as `/* empty */` takes the place of a rule's first symbol.
        if words.last().is_some_and(|it| it.is_mark(":|"))
            && word.is_comment()
            && !piece.is_multiline()
            && piece.text.starts_with('/')
        {
            word.piece.gap = " ";
        }
        words.push(word);
        end = token.place.range().end;
        depth = (depth + usize::from(word.is_mark("("))).saturating_sub(word.is_mark(")").into());
    }
    words
}

fn touches(before: &[Word<'_>], word: Word<'_>) -> bool {
    let touched = word.piece.gap.is_empty();
    match before {
        [] => false,
        [.., last] if last.is_comment() || word.is_comment() => false,
        [.., last] if last.is_mark("([") || word.is_mark(")[],?*+") => true,
        [.., directive, last] if last.token.kind == TokenKind::Tag => {
            directive.piece.text != "%merge" && (word.is_code() || word.is_mark("("))
        }
        // `list(x)` has an argument, and `list (x)` is followed by a group.
        [.., last] if word.is_mark("(") => touched && last.token.kind == TokenKind::Name,
        [.., last] => touched && (last.is_mark("=") || word.is_mark("=")),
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
            true => page.line(indent, comment.piece),
            false => page.append(comment.piece),
        }
    }
}

fn fits_line(words: &[Word<'_>], limit: usize) -> bool {
    let width = |it: &Word<'_>| usize::from(!it.touches) + first_line_width(it.piece.text);
    words.iter().map(width).sum::<usize>() <= limit + 1
        && !words.iter().any(|it| it.piece.is_multiline())
}

/// Whether it has no code or comment, and is one rule or a choice of bare symbols.
fn is_short(rules: &Rules, words: &[Word<'_>]) -> bool {
    let is_bare =
        |it: &Alternative| it.elements.len() < 2 && it.prec.is_none() && it.node.is_none();
    (rules.alternatives.len() == 1 || rules.alternatives.iter().all(is_bare))
        && !words.iter().any(|it| it.is_comment() || it.is_code())
        && fits_line(words, SHORT_WIDTH)
}

/// The first word has been written.
fn write_rules(page: &mut Page, rules: &Rules, words: &[Word<'_>]) {
    let mut alternatives = rules.alternatives.iter();
    for row in words.chunk_by(|_, next| next.depth > 0 || !next.is_mark(":|;")) {
        let (first, is_rule) = (row[0].piece, row[0].is_mark(":|"));
        let is_inside =
            |at: usize| !row[at].is_comment() || at == 1 && is_rule && !row[at].piece.starts_line();
        let (row, comments) =
            row.split_at(1 + (1..row.len()).rfind(|&at| is_inside(at)).unwrap_or(0));
        if row[0].is_mark(":|;") {
            // Only between two rules does a blank line stay.
            let gap = if first.text == "|" { first.gap } else { "" };
            page.line(INDENT, Piece { gap, ..first });
        }
        let alternative = is_rule.then(|| alternatives.next()).flatten();
        let tail = alternative.and_then(|it| row.iter().position(|word| starts_tail(it, word)));
        let tail = tail.unwrap_or(row.len());
        write_row(page, row, tail, !fits_line(&row[..tail], WIDTH - INDENT));
        write_comments(page, comments, INDENT, false);
    }
}

/// Whether `word` is the final action of a rule, or a `%node` or `%where` after its symbols.
fn starts_tail(rule: &Alternative, word: &Word<'_>) -> bool {
    let is_action = (rule.action.as_ref()).is_some_and(|it| it.code.place == word.token.inner);
    let is_after = (rule.elements.last()).is_none_or(|it| it.place < word.token.place);
    is_after && word.depth == 0 && (is_action || matches!(word.piece.text, "%node" | "%where"))
}

/// Writes all but the first word of a declaration, a left-hand side or a rule. The one at `tail` is
/// aligned.
fn write_row(page: &mut Page, words: &[Word<'_>], tail: usize, keeps_breaks: bool) {
    let is_long_code = |it: &&Word<'_>| it.is_code() && it.piece.is_multiline();
    let is_rule = words[0].is_mark(":|");
    let mut indices = 1..words.len();
    while let Some(at) = indices.next() {
        let (last, word, after) = (words[at - 1], words[at], &words[at + 1..]);
        let joined;
        let mut piece = word.piece;
        // It is the directive that stands above the closing brace.
        if let ("%where" | "%with", Some(code)) = (piece.text, after.first().filter(is_long_code)) {
            joined = format!("{} {}", piece.text, code.piece.text);
            piece.text = &joined;
            indices.next();
        }
        // An operand stays with its directive, and a number or an alias with its token.
        let is_bound = match word.token.kind {
            _ if is_rule => at == 1 || at >= tail || last.token.kind == TokenKind::Directive,
            TokenKind::String(_) => {
                matches!(last.token.kind, TokenKind::Name | TokenKind::Number(_))
            }
            ref kind => matches!(kind, TokenKind::Number(_)),
        };
        let is_empty_rule = at == 2 && at == tail && last.piece.text.starts_with("/*");
        let breaks = match word.is_comment() || last.is_comment() && !is_empty_rule {
            true => piece.starts_line(),
            false if word.touches || piece.is_multiline() => false,
            false => piece.starts_line() && keeps_breaks && !is_bound,
        };
        // Whether long code will start a line is not settled yet.
        let ends_line = after.first().is_none_or(|it| it.piece.starts_line())
            && !after.iter().take(2).any(|it| is_long_code(&it));
        let is_short_tail = at == tail && !after.iter().any(|it| is_long_code(&it));
        if breaks {
            let depth = if at >= tail {
                INDENT
            } else {
                2 * usize::from(is_rule)
            };
            page.line(INDENT + depth, piece);
        } else if word.touches {
            page.write(piece.text);
        } else if piece.is_multiline() {
            page.append_multiline(piece, !word.is_comment());
        } else if is_short_tail || word.is_comment() && ends_line && !(is_rule && at == 1) {
            page.align(piece, !word.is_comment() && !last.is_comment());
        } else {
            page.append(piece);
        }
    }
}

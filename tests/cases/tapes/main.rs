// What is checked of the parsers that have no typed tree, and of memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static HELD: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(block, layout) }
    }
}

fn check_the_rest() {
    assert!(no_tree::parse("# a\n{ b # c\n; }# d").is_ok());
    let errors = no_tree::parse("{ b # c\n }").unwrap_err();
    assert_eq!(errors.to_string(), "2:2: unexpected '}', expected ';'");

    use values::Token::{Bang, LeftParen, Minus, NUM, Plus, RightParen, Semicolon};
    let tokens = [Minus, NUM(8), NUM(9), Semicolon, Plus, Bang, NUM(1), Bang, LeftParen, NUM(2), RightParen, Semicolon];
    let mut sums = Vec::new();
    assert!(values::parse(tokens, &mut sums).is_ok());
    assert_eq!(sums, [3]);

    let bytes = bytes::parse(b"{} #\xff").unwrap();
    assert_eq!(bytes.syntax().token_at(3).unwrap().text(), b"#\xff");

    let (tree, _) = plain::parse_recovering("{ #c\n a }");
    let tree = tree.unwrap();
    let expected = "file 0..9\n  LeftBrace 0..1\n  Skipped 1..2\n  COMMENT 2..4\n  Skipped 4..6\n  item 6..8\n    \
                    flags 6..6\n    NAME 6..7\n    Skipped 7..8\n    Semicolon 8..8\n  RightBrace 8..9\n";
    assert_eq!(tree.to_string(), expected);
    let inserted = tree.root().token_at(7).unwrap().next_sibling().unwrap();
    assert!(inserted.is_missing() && !inserted.parent().unwrap().is_missing());
    let end = usize::MAX / 2;
    let far = [(plain::Token::LeftBrace, 0..1), (plain::Token::RightBrace, end - 1..end)];
    let tree = plain::Parser::new().parse_tokens(far).unwrap();
    assert_eq!(tree.root().children().last().unwrap().span().range(), end - 1..end);

    // A long comment at the end makes the input promise a bigger tree than it has.
    for (items, comment) in [(300, 0), (1400, 0), (3000, 100_000)] {
        let text = format!("{{{}}}#{}", "a;".repeat(items), "x".repeat(comment));
        let before = HELD.load(Relaxed);
        let tree = tables::parse(&text).unwrap();
        let nodes = tree.syntax().walk().filter(|it| it.1.parent().is_some()).count();
        assert!(HELD.load(Relaxed) - before <= 11 * nodes);
    }
}

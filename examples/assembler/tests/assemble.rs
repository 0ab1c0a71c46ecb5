use assembler::asm::{self, Attributes};
use assembler::assemble;

#[test]
fn labels_are_known_before_their_lines() {
    let code = [
        0xae, 0x10, 0x06, 0xa9, 0x00, 0x18, 0x6d, 0x10, 0x06, 0xca, 0xf0, 0x03, 0x4c, 0x05, 0x06,
        0x60, 3, b'a', b'b', b'c',
    ];
    assert_eq!(assemble(include_str!("../square.s"), 0x600).unwrap(), code);
}

#[test]
fn addresses_start_at_the_origin() {
    assert_eq!(assemble("", 0).unwrap(), []);
    assert_eq!(assemble("a: bne a", 0x1234).unwrap(), [0xd0, 0xfe]);
    let code = assemble("nop\njmp * - (2 - 1)", 0x1234).unwrap();
    assert_eq!(code, [0xea, 0x4c, 0x34, 0x12]);
}

#[test]
fn a_fault_has_its_place() {
    for (text, culprit, message) in [
        ("jmp a\nb:", "a", "no line has this label"),
        ("a:\nnop\na:", "a", "an earlier line has this label"),
        ("sta #1", "sta", "this has no such form"),
        ("beq * + 130", "beq", "this cannot branch so far"),
        ("jmp 0 - 1", "jmp", "there is no such address"),
        (
            ".byte 1, $ff + 1",
            "$ff + 1",
            "the value does not fit in a byte",
        ),
        ("lda 65536", "65536", "this is no number below 65536"),
    ] {
        let error = assemble(text, 0).unwrap_err();
        assert_eq!(
            (&text[error.span().range()], error.message()),
            (culprit, message)
        );
    }
    let error = assemble("nop\nrts", 0xffff).unwrap_err();
    assert_eq!(error.span().range(), 4..7);
}

#[test]
fn a_half_typed_program_has_addresses() {
    let (tree, errors) = asm::parse_recovering("lda #\nnop\nnop\njmp (end\nend: rts");
    assert_eq!(errors.len(), 2);
    let attributes = Attributes::new(&tree, 0x600);
    let lines = tree.root().lines();
    let addresses: Vec<_> = lines.map(|line| *line.address(&attributes)).collect();
    assert_eq!(addresses, [0x600, 0x602, 0x603, 0x604, 0x607]);
}

#[test]
fn the_docs_quote_these_sources() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let sources = words(concat!(
        include_str!("../src/asm.y"),
        include_str!("../src/lib.rs")
    ));
    let docs = include_str!("../../../docs/attributes.md");
    let section = docs
        .split("\n## ")
        .find(|it| it.starts_with("Lists"))
        .unwrap();
    let quotes: Vec<_> = section.split("```").skip(1).step_by(2).collect();
    assert!(!quotes.is_empty());
    for quote in quotes {
        let (_language, quote) = quote.split_once('\n').unwrap();
        assert!(sources.contains(&words(quote)), "{quote}");
    }
}

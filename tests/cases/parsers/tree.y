%define api.tree
%token NAME
%%
file: statement*;
statement: label value ';' | error ';';
label: %empty;
value: NAME | '[' separated_list(',', value) ']';
%%
pub fn check() {
    let text = " [a, b]; # note\n@ c; ";
    let (tree, errors) = parse_recovering(text);
    let expected = "\
file 0..21
  Skipped 0..1
  statement 1..8
    label 1..1
    value 1..7
      LeftBracket 1..2
      value 2..3
        NAME 2..3
      Comma 3..4
      Skipped 4..5
      value 5..6
        NAME 5..6
      RightBracket 6..7
    Semicolon 7..8
  Skipped 8..16
  statement 16..20
    Error 16..19
      Invalid 16..17
      Skipped 17..18
      NAME 18..19
    Semicolon 19..20
  Skipped 20..21
";
    assert_eq!((tree.unwrap().to_string().as_str(), errors.len()), (expected, 1));

    let deep = format!("{}a{};", "[".repeat(1_000_000), "]".repeat(1_000_000));
    let tree = parse(&deep).unwrap();
    let (depth, name) = tree.root().walk().find(|(_, node)| node.kind() == SyntaxKind::NAME).unwrap();
    assert_eq!((depth, name.text(&deep[..])), (1_000_003, "a"));
    let deep = format!("{}a{};", "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(parse(&deep).unwrap().to_string().lines().count(), 300_006);
}

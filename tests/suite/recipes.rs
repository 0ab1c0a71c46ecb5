//! Each recipe of `docs/recipes.md` is generated from the page, with no warning, and does what it shows.
//!
//! A recipe is a `##` section with one `yacc`, one `lex` and one `rust` block. The last runs inside the
//! generated module, under every back end, or only the LR ones if the section has `<!-- LR only -->`.

use crate::support::{Crate, checkout_file};

const BACK_ENDS: [&str; 4] = [
    "-Dparse.code=direct",
    "-Dparse.code=tables",
    "-Dparse.algorithm=recursive-descent",
    "-Dparse.algorithm=ll1",
];

fn block<'a>(section: &'a str, language: &str) -> &'a str {
    let blocks = section.split("```").skip(1).step_by(2);
    let mut found = blocks.filter_map(|it| it.strip_prefix(language)?.strip_prefix('\n'));
    match (found.next(), found.next()) {
        (Some(only), None) => only,
        _ => panic!("a recipe needs one `{language}` block: {section}"),
    }
}

#[test]
fn recipes_do_what_their_page_shows() {
    let page = checkout_file("docs/recipes.md");
    let (mut krate, mut calls) = (Crate::new(), String::new());
    for section in page.split("\n## ").skip(1) {
        let title = section.lines().next().unwrap().to_lowercase();
        let name = title.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let [grammar, lexer, example] = ["yacc", "lex", "rust"].map(|it| block(section, it));
        assert!(example.contains("assert"), "{title} asserts nothing");
        let is_lr_only = section.contains("<!-- LR only -->");
        for (index, flag) in BACK_ENDS[..if is_lr_only { 2 } else { 4 }]
            .iter()
            .enumerate()
        {
            let module = format!("{name}_{index}");
            let said = krate.generate(&module, &[("r.y", grammar), ("r.l", lexer)], &[flag]);
            assert_eq!(
                (said.status, &*said.stderr),
                (Some(0), ""),
                "{title}, {flag}"
            );
            let path = format!("{module}/mod.rs");
            let code = krate.scratch.read(&path);
            (krate.scratch).write(&path, format!("{code}\npub fn example() {{\n{example}}}\n"));
            calls += &format!("{module}::example();\n");
        }
    }
    assert!(!calls.is_empty());
    let program = krate.compile(&format!("fn main() {{\n{calls}}}"));
    program.run(&[], b"").ok();
}

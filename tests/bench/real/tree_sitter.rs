// tree-sitter's grammar lacks some of GNU's extensions, such as `__builtin_va_arg`. So its tree may
// have errors, as long as they do not change the census.

fn count(node: tree_sitter::Node, census: &mut census::Census) {
    match node.kind() {
        "function_definition" => census.add('f', 0),
        "if_statement" => census.add('i', 0),
        "return_statement" => census.add('r', 0),
        "goto_statement" => {
            let label = node.child_by_field_name("label").unwrap();
            census.add('g', label.byte_range().len());
        }
        "parenthesized_expression" => return,
        _ => {}
    }
    for child in node.children(&mut node.walk()) {
        count(child, census);
    }
}

fn main() {
    census::main(|text, census| {
        let mut parser = tree_sitter::Parser::new();
        let language = tree_sitter_c::LANGUAGE.into();
        parser.set_language(&language).unwrap();
        let tree = parser.parse(text, None).unwrap();
        if let Some(census) = census {
            count(tree.root_node(), census);
        }
    });
}

%define api.tree
%token NAME
%%
file: statement*;
statement: label value ';' | error ';';
label: %empty;
value: NAME | '[' separated_list(',', value) ']';
%%
pub fn main() {
    let text = " [a, b]; # note\n@ c; ";
    let (tree, errors) = parse_recovering(text);
    let tree: oxyacc_runtime::Tree<SyntaxKind> = tree.unwrap();
    println!("{tree}{}", crate::show::errors(&errors));
    assert!(tree == tree.clone());
    for (depth, node) in tree.root().walk() {
        let node: oxyacc_runtime::Node<'_, SyntaxKind> = node;
        let (parent, last) = (node.parent().map(|it| it.kind()), node.children().next_back());
        crate::show::value((depth, node.kind(), node.text(text), node.span().len(), node.is_token(), parent, node.children().len(), last));
    }
    assert!(tree.root().kind() == SyntaxKind::file && tree.root().walk().any(|(_, node)| node.kind() == SyntaxKind::Invalid));
}

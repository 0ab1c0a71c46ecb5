//! Writes the module `ast` of a typed tree from its [`Shape`].
//!
//! What is the same for all nodes is in the runtime's macro `typed_node!`, so the generated text
//! shows only what a user looks up: the rules, the variants and the accessors.

use oxyacc_grammar::shape::{Accessor, Count, Kind, Shape, Type};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_templates::parser::AST;
use oxyacc_templates::{comment_text, fill};

const MACRO: &str = "::oxyacc_runtime::typed_node!";
const WHOLE: &str = ".expect(\"every node is whole\")";
/// Of a line of a rule in the documentation.
const RULE_WIDTH: usize = 96;

/// `text` is the type of the input.
pub fn module(shape: &Shape, text: &str) -> String {
    let (mut roots, mut items) = (String::new(), String::new());
    for (index, root) in shape.roots.iter().enumerate() {
        let name = shape.name_of(root.gives);
        roots += &format!(
            "\nimpl yyrt::Root<{index}> for SyntaxKind {{\ntype Node<'t> = ast::{name}<'t>;\n\n\
             fn root(node: yyrt::SyntaxNode<'_, Self>) -> ast::{name}<'_> {{\n\
             ast::{name}::cast(node){WHOLE}\n}}\n}}\n"
        );
    }
    for kind in &shape.kinds[shape.token_count..] {
        items += &node(shape, kind);
    }
    for index in 0..shape.enums.len() {
        items += &choice(shape, index);
    }
    for (name, of) in &shape.aliases {
        let target = shape.name_of(*of);
        items += &format!("\n/// It can be just what [`{target}`] can.\n");
        items += &format!("pub type {name}<'t> = {target}<'t>;\n");
    }
    fill(AST, &[("text", text), ("roots", &roots), ("items", &items)])
}

fn node(shape: &Shape, kind: &Kind) -> String {
    let (name, mut text) = (&kind.name, "\n/// ```text\n".to_owned());
    for rule in &kind.rules {
        // Each line starts with a name or is indented, so nothing in it can end the block.
        let mut width = 0;
        text += "///";
        for word in comment_text(rule).split(' ') {
            if width > 0 && width + word.len() > RULE_WIDTH {
                text += "\n///    ";
                width = 4;
            }
            text += &format!(" {word}");
            width += word.len() + 1;
        }
        text.push('\n');
    }
    text += "/// ```\n#[derive(Clone, Copy)]\n";
    text += &format!("pub struct {name}<'t> {{\nsyntax: YyNode<'t>,\n}}\n\n{MACRO}({name});\n");
    if !kind.accessors.is_empty() {
        let accessors = kind.accessors.iter().map_vec(|it| accessor(shape, it));
        text += &format!("\nimpl<'t> {name}<'t> {{\n{}}}\n", accessors.join("\n"));
    }
    text
}

fn accessor(shape: &Shape, it: &Accessor) -> String {
    let (mut tests, mut names) = (Vec::new(), Vec::new());
    for &(mark, of) in &it.children {
        let name = shape.name_of(of);
        tests.push(match of {
            Type::Kind(_) => format!("(mark == {mark} && kind == YyKind::{name})"),
            Type::Enum(_) => format!("(mark == {mark} && {name}::yy_has(kind))"),
        });
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let (item, change) = match it.gives.map(|it| shape.name_of(it)) {
        Some(name) => (format!("{name}<'t>"), format!(".map({name}::yy_new)")),
        None => ("YyNode<'t>".to_owned(), String::new()),
    };
    let what = match names[..] {
        [name] => format!("`{name}`"),
        [one, other] => format!("`{one}` or `{other}`"),
        _ => "child".to_owned(),
    };
    let (summary, result, find, finish) = match it.count {
        Count::One => (format!("The {what}."), item, "only", WHOLE),
        Count::Optional => {
            let summary = format!("The {what}, if there is one.");
            (summary, format!("yyrt::Option<{item}>"), "only", "")
        }
        Count::Many => {
            let bounds = "::core::iter::ExactSizeIterator + yyrt::Clone";
            let result =
                format!("impl ::core::iter::DoubleEndedIterator<Item = {item}> + {bounds}");
            (format!("Each {what}, in order."), result, "all", "")
        }
    };
    // rustc recurses on a long chain of `||`, but not on an array.
    let test = match &tests[..] {
        [only] => only[1..only.len() - 1].to_owned(),
        [_, _] => tests.join(" || "),
        _ => format!("[{}].contains(&true)", tests.join(", ")),
    };
    format!(
        "/// {summary}\n#[inline]\npub fn {}(self) -> {result} {{\n\
         yyrt::tree::{find}(self.syntax, |kind, mark| {test}){change}{finish}\n}}\n",
        it.name
    )
}

fn choice(shape: &Shape, index: usize) -> String {
    let (name, kinds) = (&shape.enums[index].name, &shape.enums[index].kinds);
    let mut parts = kinds.iter().map_vec(|&it| &*shape.kinds[it].name);
    let mut text = "\n/// A node of one of these kinds.\n#[derive(Clone, Copy)]\n".to_owned();
    text += &format!("pub enum {name}<'t> {{\n");
    for part in &parts {
        text += &format!("/// A [`{part}`].\n{part}({part}<'t>),\n");
    }
    text += &format!("}}\n\n{MACRO}({name}: {});\n", parts.join(", "));
    for other in &shape.enums {
        if other.kinds.len() < kinds.len() && shape.covers(Type::Enum(index), &other.kinds) {
            parts.push(&other.name);
        }
    }
    text + &format!("{MACRO}({name} from {});\n", parts.join(", "))
}

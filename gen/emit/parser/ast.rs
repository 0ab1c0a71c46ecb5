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
        let link = target.trim_start_matches("r#");
        items += &format!("\n/// It can be just what [`{link}`] can.\n");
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
            Type::Kind(_) => format!("mark == {mark} && kind == YyKind::{name}"),
            Type::Enum(_) => format!("mark == {mark} && {name}::yy_has(kind)"),
        });
        if !names.contains(&name) {
            names.push(name);
        }
    }
    // rustc recurses on a long chain of `||`, but not on an array.
    let test = match tests.len() {
        ..=4 => tests.join(" || "),
        _ => format!("[{}].contains(&true)", tests.join(", ")),
    };
    // Most accessors need no closure of their own, which halves the time that rustc takes for them.
    let find = match it.children[..] {
        _ if it.count == Count::Many => {
            format!("yyrt::tree::all(self.syntax, |kind, mark| {test})")
        }
        [(mark, Type::Kind(_))] => format!("yy_child(self.syntax, {mark}, YyKind::{})", names[0]),
        [(mark, Type::Enum(_))] => format!("yy_choice(self.syntax, {mark}, {}::yy_has)", names[0]),
        _ => format!("yyrt::tree::only(self.syntax, |kind, mark| {test})"),
    };
    let name = it.gives.map_or("YyNode", |it| shape.name_of(it));
    let cast = match (it.gives, it.count) {
        (None, _) => String::new(),
        (_, Count::Many) => format!(".map(|it| {name}::cast(it){WHOLE})"),
        _ => format!(".and_then({name}::cast)"),
    };
    let what = match names[..] {
        [name] => format!("`{name}`"),
        [one, other] if one.len() + other.len() < 70 => format!("`{one}` or `{other}`"),
        _ => "child".to_owned(),
    };
    let (summary, result) = match it.count {
        Count::One => (format!("The {what}"), format!("{name}<'t>")),
        Count::Optional => (
            format!("The {what}, if there is one"),
            format!("yyrt::Option<{name}<'t>>"),
        ),
        Count::Many => (
            format!("Each {what}, in order"),
            format!("impl YyBothEnds<Item = {name}<'t>> + YySized + yyrt::Clone"),
        ),
    };
    let finish = if it.count == Count::One { WHOLE } else { "" };
    format!(
        "/// {summary}.\n#[inline]\npub fn {}(self) -> {result} {{\n{find}{cast}{finish}\n}}\n",
        it.name
    )
}

fn choice(shape: &Shape, index: usize) -> String {
    let (name, kinds) = (&shape.enums[index].name, &shape.enums[index].kinds);
    let variants = kinds.iter().map_vec(|&it| &*shape.kinds[it].name);
    let mut text = "\n/// A node of one of these kinds.\n#[derive(Clone, Copy)]\n".to_owned();
    text += &format!("pub enum {name}<'t> {{\n");
    for it in &variants {
        let link = it.trim_start_matches("r#");
        text += &format!("/// A [`{link}`].\n{it}({it}<'t>),\n");
    }
    text += &format!("}}\n\n{MACRO}({name}: {});\n", variants.join(", "));
    for other in &shape.enums {
        if other.kinds.len() < kinds.len() && shape.covers(Type::Enum(index), &other.kinds) {
            text += &format!("{MACRO}({name} from {});\n", other.name);
        }
    }
    text
}

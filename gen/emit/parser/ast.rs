//! Writes the module `ast` of a typed tree from its [`Shape`].
//!
//! What is the same for all nodes is in the runtime's macro `typed_node!`, so the generated text
//! shows only what a user looks up: the rules, the variants and the accessors.

use crate::text::{Append, List};
use oxyacc_grammar::shape::{Accessor, Count, Kind, Shape, Type};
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
        writeln!(
            roots,
            "\nimpl yyrt::Root<{index}> for SyntaxKind {{\ntype Node<'t> = ast::{name}<'t>;\n\n\
             fn root(node: yyrt::SyntaxNode<'_, Self>) -> ast::{name}<'_> {{\n\
             ast::{name}::cast(node){WHOLE}\n}}\n}}"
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
        writeln!(items, "\n/// It can be just what [`{link}`] can.");
        writeln!(items, "pub type {name}<'t> = {target}<'t>;");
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
            write!(text, " {word}");
            width += word.len() + 1;
        }
        text.push('\n');
    }
    text += "/// ```\n#[derive(Clone, Copy)]\n";
    writeln!(
        text,
        "pub struct {name}<'t> {{\nsyntax: YyNode<'t>,\n}}\n\n{MACRO}({name});"
    );
    if !kind.accessors.is_empty() {
        let mut accessors = List::new("\n");
        for it in &kind.accessors {
            accessors.add(&accessor(shape, it));
        }
        writeln!(text, "\nimpl<'t> {name}<'t> {{\n{accessors}}}");
    }
    text
}

fn accessor(shape: &Shape, it: &Accessor) -> String {
    // rustc recurses on a long chain of `||`, but not on an array.
    let is_long = it.children.len() > 4;
    let (mut tests, mut names) = (List::new(if is_long { ", " } else { " || " }), Vec::new());
    for &(mark, of) in &it.children {
        let name = shape.name_of(of);
        match of {
            Type::Kind(_) => write!(tests, "mark == {mark} && kind == YyKind::{name}"),
            Type::Enum(_) => write!(tests, "mark == {mark} && {name}::yy_has(kind)"),
        }
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let name = it.gives.map_or("YyNode", |it| shape.name_of(it));
    let (mut text, first) = (signature(it, &names, name), names.first().unwrap_or(&""));
    let test = match is_long {
        true => format!("[{tests}].contains(&true)"),
        false => tests.text,
    };
    // Most accessors need no closure of their own, which halves the time that rustc takes for them.
    match it.children[..] {
        _ if it.count == Count::Many => {
            write!(text, "yyrt::tree::all(self.syntax, |kind, mark| {test})")
        }
        [(mark, Type::Kind(_))] => write!(text, "yy_child(self.syntax, {mark}, YyKind::{first})"),
        [(mark, Type::Enum(_))] => write!(text, "yy_choice(self.syntax, {mark}, {first}::yy_has)"),
        _ => write!(text, "yyrt::tree::only(self.syntax, |kind, mark| {test})"),
    }
    match (it.gives, it.count) {
        (None, _) => {}
        (_, Count::Many) => write!(text, ".map(|it| {name}::cast(it){WHOLE})"),
        _ => write!(text, ".and_then({name}::cast)"),
    }
    text + if it.count == Count::One { WHOLE } else { "" } + "\n}\n"
}

/// The start of an accessor, whose children have the types `names`, and are given as a `result`.
fn signature(it: &Accessor, names: &[&str], result: &str) -> String {
    let (article, remark, open, close) = match it.count {
        Count::One => ("The", "", "", ""),
        Count::Optional => ("The", ", if there is one", "yyrt::Option<", ">"),
        Count::Many => (
            "Each",
            ", in order",
            "impl YyBothEnds<Item = ",
            "> + YySized + yyrt::Clone",
        ),
    };
    let (name, mut text) = (&it.name, format!("/// {article} "));
    match names {
        [only] => write!(text, "`{only}`"),
        [one, other] if one.len() + other.len() < 70 => write!(text, "`{one}` or `{other}`"),
        _ => text += "child",
    }
    writeln!(
        text,
        "{remark}.\n#[inline]\npub fn {name}(self) -> {open}{result}<'t>{close} {{"
    );
    text
}

fn choice(shape: &Shape, index: usize) -> String {
    let (name, kinds) = (&shape.enums[index].name, &shape.enums[index].kinds);
    let mut variants = List::new(", ");
    let mut text = "\n/// A node of one of these kinds.\n#[derive(Clone, Copy)]\n".to_owned();
    writeln!(text, "pub enum {name}<'t> {{");
    for &kind in kinds {
        let it = &shape.kinds[kind].name;
        variants.add(it);
        let link = it.trim_start_matches("r#");
        writeln!(text, "/// A [`{link}`].\n{it}({it}<'t>),");
    }
    writeln!(text, "}}\n\n{MACRO}({name}: {variants});");
    for other in &shape.enums {
        if other.kinds.len() < kinds.len() && shape.covers(Type::Enum(index), &other.kinds) {
            writeln!(text, "{MACRO}({name} from {});", other.name);
        }
    }
    text
}

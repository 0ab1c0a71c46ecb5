//! Writes the evaluator of a typed tree's attributes: its tables, a function for each equation, and
//! the methods of nodes. The part that walks the tree is the same for all, and is in the template.

use crate::Module;
use oxyacc_grammar::evaluation::{Evaluation, Production};
use oxyacc_grammar::model::{Equation, Occurrence};
use oxyacc_grammar::shape::{Count, KindId, Shape, Type};
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_templates::fill;
use oxyacc_templates::parser::{ATTRIBUTE_METHOD, ATTRIBUTES};

pub fn emit(shape: &Shape, all: &Evaluation, module: &mut Module) {
    let [mut fields, mut empty, mut methods] = [""; 3].map(String::from);
    let (mut parameters, mut given) = (String::new(), String::new());
    for (index, (it, rust_type)) in all.attributes.iter().zip(&all.types).enumerate() {
        let (arena, alias) = arena(all, index);
        if arena == index {
            let opening = format!("::oxyacc_runtime::type_alias! {{ type {alias} =");
            module.add_wrapped_code(it.place, opening, format!(" {rust_type}; }}"));
            module.has_macros_in_types |= rust_type.contains('!');
            fields += &format!("yy_values{arena}: yy_attributes::Arena<{alias}>,\n");
            empty += &format!("yy_values{arena}: yy_attributes::Arena::new(),\n");
        }
        if all.given.contains(&index) {
            let name = identifier(&format!("{}_{index}", it.name));
            parameters += &format!(", {name}: {alias}");
            given += &format!("new.yy_index.give({index}, new.yy_values{arena}.push({name}));\n");
        }
    }
    let mut rows = vec!["(&[], &[])".to_owned(); shape.kinds.len() + shape.variants.len()];
    let mut arms = Vec::new();
    for production in &all.productions {
        let mut equations = String::new();
        for it in &production.equations {
            let mut number = None;
            if !is_copy(all, production, it) {
                number = Some(arms.len());
                arms.push(function(shape, all, production, it, arms.len(), module));
            }
            equations += &equation(it, number);
        }
        rows[production.number] = format!("(&[{}], &[{equations}])", tests(shape, production));
    }
    let kinds = KindId::all(shape.kinds.len()).map(Type::Kind);
    for of in kinds.chain((0..shape.enums.len()).map(Type::Enum)) {
        for index in all.common(shape.kinds_of(&of)) {
            let (arena, alias) = arena(all, index);
            let (node, name) = (shape.name_of(of), &*identifier(&all.attributes[index].name));
            let value =
                &format!("yy_values{arena}.get(attributes.yy_demand(self.syntax(), {index}))");
            let values = [
                ("node", node),
                ("name", name),
                ("type", &alias),
                ("value", value),
            ];
            methods += &fill(ATTRIBUTE_METHOD, &values);
        }
    }
    let inherited = (all.attributes.iter()).map_vec(|it| it.is_inherited.to_string());
    let values = [
        ("fields", &*fields),
        ("empty", &empty),
        ("parameters", &parameters),
        ("given", &given),
        ("arms", &arms.concat()),
        ("methods", &methods),
        ("inherited", &inherited.join(", ")),
        ("productions", &rows.join(",\n")),
    ];
    module.write(&fill(ATTRIBUTES, &values));
}

/// The number and the type of an attribute's arena. Those of one type share it, so that a copy is an index.
fn arena(all: &Evaluation, attribute: usize) -> (usize, String) {
    let first = (all.types.iter()).count_while(|&it| *it != all.types[attribute]);
    (first, format!("YyAttribute{first}<'input>"))
}

/// For each position from 1, the closure that knows its children.
fn tests(shape: &Shape, production: &Production) -> String {
    let test = |&(mark, of): &(u8, Type)| match (of, shape.name_of(of)) {
        (Type::Kind(_), name) => format!("mark == {mark} && it.kind() == SyntaxKind::{name}"),
        (Type::Enum(_), name) => format!("mark == {mark} && ast::{name}::cast(it).is_some()"),
    };
    let mut tests = String::new();
    for position in &production.positions[1..] {
        let tested = position.marks.iter().map_vec(test).join(" || ");
        tests += &format!("\n|it, mark| {tested},");
    }
    tests
}

fn equation(it: &Equation, function: Option<usize>) -> String {
    let pair = |it: &Occurrence| Some(format!("({}, {})", it.position, it.attribute?));
    let (target, mut reads) = (pair(&it.target).unwrap_or_default(), Vec::new());
    reads.push_all(it.reads.iter().filter_map(pair));
    let (items, reads) = (it.items, reads.join(", "));
    format!("\n({target}, {items:?}, &[{reads}], {function:?}),")
}

/// How many nodes an occurrence stands for. At the equation's own position, it is one item.
fn count(production: &Production, equation: &Equation, read: &Occurrence) -> Count {
    match read.position == equation.target.position {
        true => Count::One,
        false => production.positions[read.position].count,
    }
}

/// Whether the expression is just another attribute of the same type.
fn is_copy(all: &Evaluation, production: &Production, it: &Equation) -> bool {
    let type_of = |it: &Occurrence| Some(&all.types[it.attribute?]);
    matches!(&it.reads[..], [read] if it.texts.concat().is_empty()
        && type_of(read) == type_of(&it.target)
        && count(production, it, read) == Count::One)
}

/// Writes the function of an equation, and gives the arm that calls it.
fn function(
    shape: &Shape,
    all: &Evaluation,
    production: &Production,
    it: &Equation,
    number: usize,
    module: &mut Module,
) -> String {
    let (mut bindings, mut code) = (String::new(), it.texts[0].clone());
    for (at, read) in it.reads.iter().enumerate() {
        let (position, spelling) = (read.position, &read.written.text);
        let nodes = format!("_yy.yy_index.nodes(_yy_site, {position})");
        let node_type = type_of(shape, &production.positions[position].kinds);
        let items = match (read.attribute, node_type) {
            (Some(index), _) => {
                let arena = format!("&_yy.yy_values{}", arena(all, index).0);
                format!("_yy.yy_index.values(_yy_site, ({position}, {index}), {arena})")
            }
            _ if spelling.starts_with('@') => format!("{nodes}.map(|it| it.span())"),
            (_, Some(name)) => format!("{nodes}.map(|it| ast::{name}::cast(it).unwrap())"),
            _ => nodes,
        };
        // The variable is named after what was written, since rustc shows it.
        let name = read.name.as_ref().map_or(spelling, |it| &it.text);
        let name = name.replace(|it: char| !it.is_ascii_alphanumeric(), "");
        let (name, first) = (format!("yy{at}_{name}"), format!("{items}.next()"));
        let (value, usage) = match count(production, it, read) {
            Count::One if read.attribute.is_some() => (first + ".unwrap()", format!("*{name}")),
            Count::One => (first + ".unwrap()", name.clone()),
            Count::Optional => (first, name.clone()),
            Count::Many => (format!("|| {items}"), format!("{name}()")),
        };
        bindings += &format!("let {name} = {value};\n");
        code += &format!("({usage}){}", it.texts[at + 1]);
    }
    let (arena, alias) = arena(all, it.target.attribute.unwrap_or(0));
    let block = module.user_block(it.place, &code);
    module.write_actions(&format!(
        "fn yy_equation_{number}<'input>(_yy: &Attributes<'input>, _yy_site: &yy_attributes::Site) \
         -> {alias} {{\n{bindings}{block}\n}}"
    ));
    format!("{number} => self.yy_values{arena}.push(yy_equation_{number}(self, site)),\n")
}

/// The narrowest type that can be all these kinds, unless one is a token.
fn type_of<'a>(shape: &'a Shape, kinds: &[KindId]) -> Option<&'a str> {
    let wider = (0..shape.enums.len()).filter(|&it| shape.covers(Type::Enum(it), kinds));
    let of = match *kinds {
        [only] if only.index() >= shape.token_count => Type::Kind(only),
        _ => Type::Enum(wider.map(|it| (shape.enums[it].kinds.len(), it)).least()?.1),
    };
    Some(shape.name_of(of))
}

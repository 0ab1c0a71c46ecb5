//! Writes the evaluator of a typed tree's attributes: its tables, a function for each equation, and
//! the methods of nodes. The part that walks the tree is the same for all, and is in the template.

use crate::Module;
use crate::search::alphanumeric_words;
use crate::text::{Append, List, Values};
use oxyacc_grammar::evaluation::{Evaluation, Production};
use oxyacc_grammar::model::{Equation, Occurrence};
use oxyacc_grammar::shape::{Count, KindId, Shape, Type};
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_templates::parser::{ATTRIBUTE_METHOD, ATTRIBUTES};

pub fn emit(shape: &Shape, all: &Evaluation, module: &mut Module) {
    let mut values = Values::default();
    set_arenas(all, &mut values, module);
    let mut rows = vec!["(&[], &[])".to_owned(); shape.kinds.len() + shape.variants.len()];
    let mut arms = Vec::new();
    for production in &all.productions {
        let mut row = format!("(&[{}], &[", tests(shape, production));
        for it in &production.equations {
            let mut number = None;
            if !is_copy(all, production, it) {
                number = Some(arms.len());
                arms.push(function(shape, all, production, it, arms.len(), module));
            }
            add_equation(&mut row, it, number);
        }
        rows[production.number] = row + "])";
    }
    let mut methods = String::new();
    for kind in 0..shape.kinds.len() {
        add_methods(&mut methods, shape, all, Type::Kind(KindId::new(kind)));
    }
    for index in 0..shape.enums.len() {
        add_methods(&mut methods, shape, all, Type::Enum(index));
    }
    values.set("arms", arms.concat());
    values.set("methods", methods);
    values.set("productions", rows.join(",\n"));
    module.write(&values.fill(ATTRIBUTES));
}

/// Sets the values that declare and fill the arenas, and adds the aliases of their types.
fn set_arenas(all: &Evaluation, values: &mut Values, module: &mut Module) {
    let (mut fields, mut empty, mut inherited) = (String::new(), String::new(), List::new(", "));
    let (mut parameters, mut given) = (String::new(), String::new());
    for (index, rust_type) in all.types.iter().enumerate() {
        let (it, arena) = (&all.attributes[index], arena_of(all, index));
        let alias = format!("YyAttribute{arena}<'input>");
        inherited.add(&it.is_inherited);
        if arena == index {
            let opening = format!("::oxyacc_runtime::type_alias! {{ type {alias} =");
            module.add_wrapped_code(it.place, opening, format!(" {rust_type}; }}"));
            module.has_macros_in_types |= rust_type.contains('!');
            writeln!(fields, "yy_values{arena}: yy_attributes::Arena<{alias}>,");
            writeln!(empty, "yy_values{arena}: yy_attributes::Arena::new(),");
        }
        if all.given.contains(&index) {
            let name = identifier(&format!("{}_{index}", it.name));
            write!(parameters, ", {name}: {alias}");
            writeln!(
                given,
                "new.yy_index.give({index}, new.yy_values{arena}.push({name}));"
            );
        }
    }
    values.copy("fields", &fields);
    values.copy("empty", &empty);
    values.copy("parameters", &parameters);
    values.copy("given", &given);
    values.show("inherited", &inherited);
}

fn add_methods(methods: &mut String, shape: &Shape, all: &Evaluation, of: Type) {
    for index in all.common(shape.kinds_of(&of)) {
        let (arena, mut values) = (arena_of(all, index), Values::default());
        values.copy("node", shape.name_of(of));
        values.set("name", identifier(&all.attributes[index].name));
        values.set("type", format!("YyAttribute{arena}<'input>"));
        let value = format!("yy_values{arena}.get(attributes.yy_demand(self.syntax(), {index}))");
        values.set("value", value);
        *methods += &values.fill(ATTRIBUTE_METHOD);
    }
}

/// The number of an attribute's arena. Those of one type share it, so that a copy is an index.
fn arena_of(all: &Evaluation, attribute: usize) -> usize {
    (all.types.iter()).count_while(|&it| *it != all.types[attribute])
}

/// For each position from 1, the closure that knows its children.
fn tests(shape: &Shape, production: &Production) -> String {
    let mut tests = String::new();
    for position in &production.positions[1..] {
        let mut tested = List::new(" || ");
        for &(mark, of) in &position.marks {
            let name = shape.name_of(of);
            match of {
                Type::Kind(_) => {
                    write!(tested, "mark == {mark} && it.kind() == SyntaxKind::{name}")
                }
                Type::Enum(_) => {
                    write!(tested, "mark == {mark} && ast::{name}::cast(it).is_some()")
                }
            }
        }
        write!(tests, "\n|it, mark| {tested},");
    }
    tests
}

fn add_equation(row: &mut String, it: &Equation, function: Option<usize>) {
    let add_pair = |list: &mut List, it: &Occurrence| {
        if let Some(attribute) = it.attribute {
            write!(list, "({}, {attribute})", it.position);
        }
    };
    let (mut target, mut reads) = (List::new(""), List::new(", "));
    add_pair(&mut target, &it.target);
    for read in &it.reads {
        add_pair(&mut reads, read);
    }
    let items = it.items;
    write!(row, "\n({target}, {items:?}, &[{reads}], {function:?}),");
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
        // The variable is named after what was written, since rustc shows it.
        let name = read.name.as_ref().map_or(spelling, |it| &it.text);
        let name = format!("yy{at}_{}", alphanumeric_words(name).join(""));
        let (closure, first, star, call) = match count(production, it, read) {
            Count::One if read.attribute.is_some() => ("", ".next().unwrap()", "*", ""),
            Count::One => ("", ".next().unwrap()", "", ""),
            Count::Optional => ("", ".next()", "", ""),
            Count::Many => ("|| ", "", "", "()"),
        };
        write!(code, "({star}{name}{call}){}", it.texts[at + 1]);
        write!(bindings, "let {name} = {closure}_yy.yy_index.");
        if let Some(index) = read.attribute {
            let arena = arena_of(all, index);
            write!(
                bindings,
                "values(_yy_site, ({position}, {index}), &_yy.yy_values{arena})"
            );
        } else {
            write!(bindings, "nodes(_yy_site, {position})");
            if spelling.starts_with('@') {
                bindings += ".map(|it| it.span())";
            } else if let Some(name) = type_of(shape, &production.positions[position].kinds) {
                write!(bindings, ".map(|it| ast::{name}::cast(it).unwrap())");
            }
        }
        writeln!(bindings, "{first};");
    }
    let arena = arena_of(all, it.target.attribute.unwrap_or(0));
    let block = module.user_block(it.place, &code);
    module.write_actions(&format!(
        "fn yy_equation_{number}<'input>(_yy: &Attributes<'input>, _yy_site: &yy_attributes::Site) \
         -> YyAttribute{arena}<'input> {{\n{bindings}{block}\n}}"
    ));
    format!("{number} => self.yy_values{arena}.push(yy_equation_{number}(self, site)),\n")
}

/// The narrowest type that can be all these kinds, unless one is a token.
fn type_of<'a>(shape: &'a Shape, kinds: &[KindId]) -> Option<&'a str> {
    if let [only] = *kinds
        && only.index() >= shape.token_count
    {
        return Some(shape.name_of(Type::Kind(only)));
    }
    let (mut narrowest, mut width) = (None, usize::MAX);
    for (index, it) in shape.enums.iter().enumerate() {
        if it.kinds.len() < width && shape.covers(Type::Enum(index), kinds) {
            (narrowest, width) = (Some(shape.name_of(Type::Enum(index))), it.kinds.len());
        }
    }
    narrowest
}

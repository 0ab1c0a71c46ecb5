//! Writes the evaluator of a typed tree's attributes: its tables, a function for each equation, and
//! the methods of nodes. The part that walks the tree is the same for all, and is in the template.

use crate::Module;
use oxyacc_grammar::evaluation::{Equation, Evaluation, Production};
use oxyacc_grammar::model::{self, Items};
use oxyacc_grammar::shape::{Count, KindId, Shape, Type};
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_templates::fill;
use oxyacc_templates::parser::ATTRIBUTES;

struct Writer<'a> {
    shape: &'a Shape,
    all: &'a Evaluation,
    module: &'a mut Module,
    /// For each attribute, the first with its type. They share an arena, so that a copy is an index.
    arenas: Vec<usize>,
    /// The arms that call the functions of equations, and the number of these.
    arms: String,
    count: usize,
}

pub fn emit(shape: &Shape, all: &Evaluation, module: &mut Module) {
    let (mut arenas, mut fields, mut empty) = (Vec::new(), String::new(), String::new());
    for (index, it) in all.attributes.iter().enumerate() {
        let arena = (all.attributes.iter()).count_while(|other| other.rust_type != it.rust_type);
        arenas.push(arena);
        if arena == index {
            let opening = format!("::oxyacc_runtime::type_alias! {{ type {} =", alias(index));
            module.add_wrapped_code(it.place, opening, format!(" {}; }}", it.rust_type));
            module.has_macros_in_types |= it.rust_type.contains('!');
            fields += &format!(
                "yy_values{index}: yy_attributes::Arena<{}>,\n",
                alias(index)
            );
            empty += &format!("yy_values{index}: yy_attributes::Arena::new(),\n");
        }
    }
    let (mut parameters, mut given) = (String::new(), String::new());
    for &index in &all.given {
        let (mut name, arena) = (identifier(&all.attributes[index].name), arenas[index]);
        while name == "tree" || parameters.contains(&format!(" {name}:")) {
            name.push('_');
        }
        parameters += &format!(", {name}: {}", alias(arena));
        given += &format!("yy_new.yy_index.give({index}, yy_new.yy_values{arena}.push({name}));\n");
    }
    let mut writer = Writer {
        shape,
        all,
        module,
        arenas,
        arms: String::new(),
        count: 0,
    };
    let mut rows = vec!["(&[], &[]),".to_owned(); shape.kinds.len() + shape.variants.len()];
    for production in &all.productions {
        rows[production.number] = writer.production(production);
    }
    let mut methods = String::new();
    for kind in KindId::all(shape.kinds.len()) {
        methods += &writer.methods(Type::Kind(kind));
    }
    for index in 0..shape.enums.len() {
        methods += &writer.methods(Type::Enum(index));
    }
    let inherited = all
        .attributes
        .iter()
        .map_vec(|it| it.is_inherited.to_string());
    let values = [
        ("fields", &*fields),
        ("empty", &empty),
        ("parameters", &parameters),
        ("given", &given),
        ("arms", &writer.arms),
        ("methods", &methods),
        ("inherited", &inherited.join(", ")),
        ("productions", &rows.join("\n")),
    ];
    writer.module.write(&fill(ATTRIBUTES, &values));
}

fn alias(arena: usize) -> String {
    format!("YyAttribute{arena}<'input>")
}

impl Writer<'_> {
    fn methods(&self, of: Type) -> String {
        let mut methods = Vec::new();
        for index in self.all.common(self.shape.kinds_of(&of)) {
            let (it, arena) = (&self.all.attributes[index], self.arenas[index]);
            methods.push(format!(
                "/// Its {} attribute `{}`.\n\
                 pub fn {}<'a, 'input>(self, attributes: &'a Attributes<'input>) -> &'a {} {{\n\
                 attributes.yy_values{arena}.get(attributes.yy_demand(self.syntax(), {index}))\n}}\n",
                if it.is_inherited { "inherited" } else { "synthesized" },
                it.name,
                identifier(&it.name),
                alias(arena),
            ));
        }
        match methods.len() {
            0 => String::new(),
            _ => format!(
                "\nimpl ast::{}<'_> {{\n{}}}\n",
                self.shape.name_of(of),
                methods.join("\n")
            ),
        }
    }

    /// Its row of the table. That has only the children that an equation names.
    fn production(&mut self, production: &Production) -> String {
        let written = production
            .equations
            .iter()
            .filter_vec(|it| it.written.is_some());
        // For each position, its number in the table.
        let (mut numbers, mut tests) = (vec![0], Vec::new());
        for child in &production.children {
            let at = numbers.len();
            if (written.iter()).any(|it| it.position == at || it.reads.iter().any(|it| it.0 == at))
            {
                let parts = child.marks.iter().map_vec(|&(mark, of)| {
                    let name = self.shape.name_of(of);
                    match of {
                        Type::Kind(_) => {
                            format!("mark == {mark} && it.kind() == SyntaxKind::{name}")
                        }
                        Type::Enum(_) => {
                            format!("mark == {mark} && ast::{name}::cast(it).is_some()")
                        }
                    }
                });
                tests.push(format!("|it, mark| {}", parts.join(" || ")));
            }
            numbers.push(tests.len());
        }
        let mut rows = String::new();
        for it in written {
            let mut reads = Vec::new();
            for &(position, attribute) in &it.reads {
                if let Some(attribute) = attribute {
                    reads.push(format!("({}, {attribute})", numbers[position]));
                }
            }
            let items = match it.items {
                Items::Each => "Each",
                Items::First => "First",
                Items::Next => "Next",
            };
            let code = match &it.written {
                Some(written) if !self.is_copy(production, it, written) => {
                    format!("Some({})", self.function(production, it, written, &numbers))
                }
                _ => "None".to_owned(),
            };
            let (position, attribute, reads) =
                (numbers[it.position], it.attribute, reads.join(", "));
            rows += &format!("\n(({position}, {attribute}), {items}, &[{reads}], {code}),");
        }
        format!("(&[{}], &[{rows}]),", tests.join(", "))
    }

    /// Whether the expression is just another attribute of the same type.
    fn is_copy(&self, production: &Production, it: &Equation, written: &model::Equation) -> bool {
        matches!(it.reads[..], [(position, Some(read))]
            if self.arenas[read] == self.arenas[it.attribute]
                && count(production, it, position) == Count::One
                && written.texts.concat().is_empty())
    }

    /// Writes the function of an equation, and gives its number.
    fn function(
        &mut self,
        production: &Production,
        it: &Equation,
        written: &model::Equation,
        numbers: &[usize],
    ) -> usize {
        let (mut bindings, mut code) = (String::new(), written.texts[0].clone());
        for (at, &(position, attribute)) in it.reads.iter().enumerate() {
            let (read, number) = (&written.reads[at], numbers[position]);
            let nodes = format!("_yy.yy_index.nodes(_yy_site, {number})");
            let items = match (attribute, self.node_type(production, position)) {
                (Some(index), _) => format!(
                    "_yy.yy_index.values(_yy_site, ({number}, {index}), &_yy.yy_values{})",
                    self.arenas[index]
                ),
                _ if read.is_span => format!("{nodes}.map(|it| it.span())"),
                (_, Some(name)) => format!("{nodes}.map(|it| ast::{name}::cast(it).unwrap())"),
                _ => nodes,
            };
            let count = count(production, it, position);
            let value = match count {
                Count::One => format!("{items}.next().unwrap()"),
                Count::Optional => format!("{items}.next()"),
                Count::Many => format!("|| {items}"),
            };
            // The variable looks like what was written, since rustc shows it.
            let mut name = read.spelling.replace('@', "_at_");
            if let Some(word) = &read.attribute {
                name += &format!("_{}", word.text);
            }
            name = name.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
            while written.texts.iter().any(|it| it.contains(&name))
                || bindings.contains(&format!("let {name} ="))
                    && !bindings.contains(&format!("let {name} = {value};"))
            {
                name.push('_');
            }
            if !bindings.contains(&format!("let {name} =")) {
                bindings += &format!("let {name} = {value};\n");
            }
            code += &match count {
                Count::One if attribute.is_some() => format!("(*{name})"),
                // As in `return$1`.
                _ if code.ends_with(char::is_alphanumeric) => format!(" {name}"),
                _ => name,
            };
            code += if count == Count::Many { "()" } else { "" };
            code += &written.texts[at + 1];
        }
        let (number, arena) = (self.count, self.arenas[it.attribute]);
        let block = self.module.user_block(written.place, &code);
        self.module.write_actions(&format!(
            "fn yy_equation_{number}<'input>(_yy: &Attributes<'input>, _yy_site: &yy_attributes::Site) \
             -> {} {{\n{bindings}{block}\n}}",
            alias(arena)
        ));
        self.arms +=
            &format!("{number} => self.yy_values{arena}.push(yy_equation_{number}(self, site)),\n");
        self.count += 1;
        number
    }

    /// The narrowest type for what is at a position, unless that can be a token.
    fn node_type(&self, production: &Production, position: usize) -> Option<&str> {
        let (shape, own) = (self.shape, [production.kind]);
        let child = production.children.get(position.wrapping_sub(1));
        match child.map_or(&own[..], |it| &it.kinds) {
            kinds if kinds[0].index() < shape.token_count => None,
            &[only] => Some(&shape.kinds[only].name),
            kinds => {
                let wider =
                    (0..shape.enums.len()).filter(|&it| shape.covers(Type::Enum(it), kinds));
                let (_, index) = wider.map(|it| (shape.enums[it].kinds.len(), it)).least()?;
                Some(&shape.enums[index].name)
            }
        }
    }
}

/// How many nodes a position stands for in an equation.
fn count(production: &Production, equation: &Equation, position: usize) -> Count {
    match position == 0 || position == equation.position {
        true => Count::One,
        false => production.children[position - 1].count,
    }
}

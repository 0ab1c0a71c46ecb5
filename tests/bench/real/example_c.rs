// The census has every function's definition, `if` and `return`, and every `goto` with the length of
// its label. It leaves out the statements inside expressions.

mod census;
mod harness;

use ast::{Item, Prefix, Statement};
use census::Census;

fn count_item(item: &Item, census: &mut Census) {
    match item {
        Item::Function(function) => {
            census.add('f', 0);
            (function.body.iter()).for_each(|item| count_item(item, census));
        }
        Item::Statement(statement) => count_statement(statement, census),
        _ => {}
    }
}

fn count_statement(statement: &Statement, census: &mut Census) {
    match statement {
        Statement::Block(items) => items.iter().for_each(|item| count_item(item, census)),
        Statement::Prefixed(prefix, last) => {
            if let Prefix::If(_) | Prefix::IfElse(..) = prefix {
                census.add('i', 0);
            }
            if let Prefix::IfElse(_, first) = prefix {
                count_statement(first, census);
            }
            count_statement(last, census);
        }
        Statement::DoWhile(body, _) => count_statement(body, census),
        Statement::Return(_) => census.add('r', 0),
        Statement::Goto(label) => census.add('g', label.len()),
        _ => {}
    }
}

fn main() {
    census::main(|text, census| {
        let items = std::hint::black_box(parse(text).unwrap());
        if let Some(census) = census {
            items.iter().for_each(|item| count_item(item, census));
        }
    });
}

//! `python FILE...`: prints the classes and functions of each file, indented as they nest. With no
//! file it reads standard input.

use oxyacc_runtime::Position;
use python::{Node, ast};
use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let mut paths: Vec<_> = std::env::args().skip(1).collect();
    if paths.is_empty() {
        paths.push("-".to_owned());
    }
    let mut status = ExitCode::SUCCESS;
    for path in &paths {
        if let Err(error) = outline(path, paths.len() > 1) {
            eprintln!("{error}");
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn outline(path: &str, has_title: bool) -> Result<(), Box<dyn std::error::Error>> {
    let text = match path {
        "-" => io::read_to_string(io::stdin()),
        _ => std::fs::read_to_string(path),
    };
    let text = text.map_err(|error| format!("{path}: {error}"))?;
    let tree = python::parse(&text).map_err(|errors| errors.render(path, &text))?;
    let mut out = io::BufWriter::new(io::stdout().lock());
    if has_title {
        writeln!(out, "{path}:")?;
    }
    // The depths of the definitions around the node.
    let mut open = Vec::new();
    let (mut line, mut counted) = (1, 0);
    for (depth, node) in tree.syntax().walk() {
        open.truncate(open.partition_point(|&outer| outer < depth));
        if let Some((name, heading)) = definition(node) {
            line += Position::of(name.span().start - counted, &text[counted..]).line - 1;
            counted = name.span().start;
            writeln!(out, "{line:5} {:1$}{heading}", "", 4 * open.len())?;
            open.push(depth);
        }
    }
    Ok(out.flush()?)
}

/// The name of a class or function, and a heading such as `def get(self, key, *rest)`.
fn definition(node: Node<'_>) -> Option<(Node<'_>, String)> {
    if let Some(class) = ast::Class::cast(node) {
        return Some((class.name(), format!("class {}", class.name().text())));
    }
    let function = ast::Function::cast(node)?;
    let keyword = function.async_token().map_or("def", |_| "async def");
    let parameters: Vec<_> = function.parameters().items().map(parameter).collect();
    let (name, parameters) = (function.name(), parameters.join(", "));
    Some((name, format!("{keyword} {}({parameters})", name.text())))
}

fn parameter(parameter: ast::Parameter<'_>) -> String {
    match parameter {
        ast::Parameter::NamedParameter(it) => it.name().text().to_owned(),
        ast::Parameter::RestParameter(it) => format!("*{}", it.name().text()),
        ast::Parameter::KeywordsParameter(it) => format!("**{}", it.name().text()),
        marker => marker.syntax().text().to_owned(),
    }
}

//! What worked with the first release still does. `tests/cases/release-1` holds specs and programs
//! that were written for it, code that it generated, and the results that it gave.
//!
//! None of that data may change: a failure here means that a user's program would break too.

use crate::support::{Crate, OXYACC, Program, ROOT, Scratch, checkout_file, run};
use std::fs;
use std::path::Path;

const DATA: &str = "tests/cases/release-1";

/// The modules that `programs/lines.rs` uses, with their flags. They have no program of their own.
const LINES: [(&str, &[&str]); 3] = [
    ("lines", &[]),
    ("repairing", &["-Dapi.tree", "-Dparse.recovery=repair"]),
    ("descent", &["-Dparse.algorithm=recursive-descent"]),
];

fn data(name: &str) -> String {
    checkout_file(&format!("{DATA}/{name}"))
}

/// The lines of a list, as words, without comments.
fn rows(name: &str) -> Vec<Vec<String>> {
    (data(name).lines())
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| line.split_whitespace().map(str::to_owned).collect())
        .collect()
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let path = entry.unwrap().path();
        let copy = to.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_folder(&path, &copy);
        } else {
            fs::copy(path, copy).unwrap();
        }
    }
}

/// A crate whose folder is a copy of the data.
fn crate_with_data() -> Crate {
    let mut krate = Crate::new();
    copy_folder(&Path::new(ROOT).join(DATA), &krate.scratch.path(""));
    krate.flags.push("--cap-lints=allow");
    krate
}

/// Writes `generated/MODULE.rs` with today's command.
fn generate(scratch: &Scratch, module: &str, arguments: &[&str]) {
    let mut command = scratch.command(OXYACC);
    command.current_dir(scratch.path("specs"));
    let shape = arguments.iter().find_map(|it| it.strip_prefix("code="));
    for argument in arguments.iter().filter(|it| !it.starts_with("code=")) {
        if let Some(shape) = shape.filter(|_| argument.ends_with(".l")) {
            let (copy, spec) = (format!("{module}.l"), data(&format!("specs/{argument}")));
            let spec = format!("%option code=\"{shape}\"\n{spec}");
            scratch.write(&format!("specs/{copy}"), spec);
            command.arg(copy);
        } else {
            command.arg(argument);
        }
    }
    command.args(["-o", &format!("../generated/{module}.rs")]);
    run(&mut command, b"").ok();
}

/// Compiles the modules of `folder` into one program, whose argument chooses a module to run.
fn compile(krate: Crate, folder: &str, modules: &[&str]) -> Program {
    let declarations: String = (modules.iter().chain(&LINES.map(|(name, _)| name)))
        .map(|name| format!("#[path = \"{folder}/{name}.rs\"] mod {name};\n"))
        .collect();
    let arms: String = (modules.iter())
        .map(|name| format!("{name:?} => {name}::main(),\n"))
        .collect();
    krate.compile(&format!(
        "{declarations}
        mod show;
        mod first {{ use super::*; include!(\"programs/lines.rs\"); pub fn run() {{ main() }} }}
        fn main() {{
            match &*std::env::args().nth(1).unwrap() {{
                {arms}
                \"lines\" => first::run(),
                other => panic!(\"no module {{other}}\"),
            }}
        }}"
    ))
}

/// Runs all modules before it fails, so that one run shows everything that broke.
fn check_results(program: &Program, modules: &[&str]) {
    program.run(&["lines"], b"").ok();
    let mut failures = String::new();
    for module in modules {
        let case = module.split("__").next().unwrap();
        let input = fs::read(program.scratch.path(&format!("specs/{case}.in")));
        let output = program.run(&[module], &input.unwrap_or_default());
        let expected = data(&format!("expected/{case}.txt"));
        if output.status != Some(0) || output.stdout != expected {
            failures += &format!("{module}: status {:?}\n{}", output.status, output.stderr);
            failures += &differences(&expected, &output.stdout);
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

fn differences(expected: &str, found: &str) -> String {
    let (expected, found): (Vec<_>, Vec<_>) = (expected.lines().collect(), found.lines().collect());
    (0..expected.len().max(found.len()))
        .filter(|&line| expected.get(line) != found.get(line))
        .map(|line| {
            let [then, now] = [&expected, &found].map(|it| it.get(line).unwrap_or(&"(no line)"));
            format!(
                "  line {}\n    release: {then}\n    today:   {now}\n",
                line + 1
            )
        })
        .collect()
}

#[test]
fn the_code_that_the_release_generated_gives_the_same_results() {
    let (krate, rows) = (crate_with_data(), rows("modules.txt"));
    let modules: Vec<_> = (rows.iter().map(|row| &*row[0]))
        .filter(|name| krate.scratch.path(&format!("stored/{name}.rs")).exists())
        .collect();
    check_results(&compile(krate, "stored", &modules), &modules);
}

#[test]
fn the_specs_of_the_release_give_the_same_results() {
    let (krate, rows) = (crate_with_data(), rows("modules.txt"));
    fs::create_dir(krate.scratch.path("generated")).unwrap();
    for row in &rows {
        let arguments: Vec<_> = row[1..].iter().map(String::as_str).collect();
        generate(&krate.scratch, &row[0], &arguments);
    }
    for (module, flags) in LINES {
        let arguments = [&["lines.y", "lines.l"], flags].concat();
        generate(&krate.scratch, module, &arguments);
    }
    let modules: Vec<_> = rows.iter().map(|row| &*row[0]).collect();
    check_results(&compile(krate, "generated", &modules), &modules);
}

//! What worked with the first release still does. `tests/cases/release-1` holds specs and programs
//! that were written for it, code that it generated, and the results that it gave. Its README
//! describes the files.
//!
//! None of that data may change: a failure here means that a user's program would break too.

use crate::support::{OXYACC, Output, ROOT, Scratch, checkout_file, run, runtime_library};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const DATA: &str = "tests/cases/release-1";

/// The modules that `programs/lines.rs` uses, with their flags.
const LINES: [(&str, &[&str]); 3] = [
    ("lines", &[]),
    ("repairing", &["-Dapi.tree", "-Dparse.recovery=repair"]),
    ("descent", &["-Dparse.algorithm=recursive-descent"]),
];

/// Linking the script into this binary spares a second build of the generator.
#[allow(warnings, clippy::all, reason = "it is frozen")]
mod build_script {
    include!("../cases/release-1/project/build.rs");
}

#[test]
fn the_code_that_the_release_generated_gives_the_same_results() {
    let scratch = copy_of("");
    let mut modules = modules();
    modules.retain(|it| scratch.path(&format!("stored/{}.rs", it.name)).exists());
    check_modules(&scratch, "stored", &modules);
}

#[test]
fn the_specs_of_the_release_give_the_same_results() {
    let (scratch, modules) = (copy_of(""), modules());
    fs::create_dir(scratch.path("generated")).unwrap();
    for module in &modules {
        let arguments: Vec<_> = module.arguments.iter().map(String::as_str).collect();
        generate(&scratch, &module.name, &arguments);
    }
    for (name, flags) in LINES {
        generate(&scratch, name, &[&["lines.y", "lines.l"], flags].concat());
    }
    check_modules(&scratch, "generated", &modules);
}

#[test]
fn the_examples_of_the_release_give_the_same_results() {
    // A build script needs a folder and variables of its own, so the test starts itself again.
    const THIS_TEST: &str = "release::the_examples_of_the_release_give_the_same_results";
    if env::var_os("AS_BUILD_SCRIPT").is_some() {
        return build_script::main();
    }
    let scratch = copy_of("project");
    fs::create_dir(scratch.path("out")).unwrap();
    let mut script = scratch.command(env::current_exe().unwrap());
    script.args([THIS_TEST, "--exact", "--nocapture"]);
    script.env("CARGO_MANIFEST_DIR", scratch.path(""));
    script.env("OUT_DIR", scratch.path("out"));
    run(script.env("AS_BUILD_SCRIPT", "1"), b"").ok();
    compile(&scratch, "src/main.rs", "out");

    let failures = invocations("examples.txt").into_iter().map(|invocation| {
        let mut command = Command::new(scratch.path("main.exe"));
        command.env("EXAMPLE", &invocation.words[0]);
        invocation.differences(&mut command, &scratch.path("inputs"))
    });
    demand_none(failures);
}

#[test]
fn the_command_lines_of_the_release_keep_their_meaning() {
    demand_none(invocations("commands.txt").into_iter().map(|invocation| {
        let scratch = copy_of("commands");
        invocation.differences(&mut Command::new(OXYACC), &scratch.path(""))
    }));
}

fn data(name: &str) -> String {
    checkout_file(&format!("{DATA}/{name}"))
}

/// A scratch folder with all that is in a folder of the data.
fn copy_of(folder: &str) -> Scratch {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap() {
            let path = entry.unwrap().path();
            let target = to.join(path.file_name().unwrap());
            if path.is_dir() {
                copy(&path, &target);
            } else {
                fs::copy(path, target).unwrap();
            }
        }
    }
    let scratch = Scratch::new();
    copy(&Path::new(ROOT).join(DATA).join(folder), &scratch.path(""));
    scratch
}

/// A line of `modules.txt`.
struct Module {
    name: String,
    arguments: Vec<String>,
}

impl Module {
    /// The variants of a case share its program, its input and its results.
    fn case(&self) -> &str {
        self.name.split("__").next().unwrap()
    }
}

fn modules() -> Vec<Module> {
    let list = data("modules.txt");
    let modules = list.lines().filter_map(|line| {
        let mut words = line.split_whitespace().map(str::to_owned);
        let name = words.next().filter(|word| word != "#")?;
        let arguments = words.collect();
        Some(Module { name, arguments })
    });
    modules.collect()
}

/// Writes `generated/NAME.rs` with today's command.
fn generate(scratch: &Scratch, name: &str, arguments: &[&str]) {
    let mut command = Command::new(OXYACC);
    command.current_dir(scratch.path("specs"));
    let shape = arguments.iter().find_map(|it| it.strip_prefix("code="));
    for argument in arguments.iter().filter(|it| !it.starts_with("code=")) {
        if let Some(shape) = shape.filter(|_| argument.ends_with(".l")) {
            let spec = data(&format!("specs/{argument}"));
            let spec = format!("%option code=\"{shape}\"\n{spec}");
            scratch.write(&format!("specs/{name}.l"), spec);
            command.arg(format!("{name}.l"));
        } else {
            command.arg(argument);
        }
    }
    command.args(["-o", &format!("../generated/{name}.rs")]);
    run(&mut command, b"").ok();
}

/// Lints are off, since a later rustc may have new ones for frozen code.
fn rustc(scratch: &Scratch, root: &str, runtime: &Path) -> Command {
    let mut command = scratch.command("rustc");
    command.args([root, "--cap-lints=allow", "--extern"]);
    command.arg(format!("oxyacc_runtime={}", runtime.display()));
    command
}

/// Makes `main.exe`. Without unwinding, rustc has much less code to compile.
fn compile(scratch: &Scratch, root: &str, out_dir: &str) {
    let mut command = rustc(scratch, root, runtime_library());
    command.args(["--edition=2024", "-Cpanic=abort", "-o", "main.exe"]);
    run(command.env("OUT_DIR", scratch.path(out_dir)), b"").ok();
}

/// Compiles the code in `folder` into one program, and runs each module of it.
fn check_modules(scratch: &Scratch, folder: &str, modules: &[Module]) {
    let declare = |(name, _)| format!("#[path = \"{folder}/{name}.rs\"] mod {name};\n");
    let lines = LINES.map(declare).concat();
    let (mut items, mut arms) = (String::new(), String::new());
    for module in modules {
        let name = &module.name;
        let program = fs::read_to_string(scratch.path(&format!("programs/{}.rs", module.case())));
        let program = program.unwrap_or_default();
        items +=
            &format!("mod {name} {{ oxyacc_runtime::include_generated!({name:?}); {program} }}\n");
        arms += &format!("{name:?} => {name}::main(),\n");
    }
    let main = format!(
        "{lines}{items}
        mod show;
        mod first {{ use super::*; include!(\"programs/lines.rs\"); pub fn run() {{ main() }} }}
        fn main() {{
            match &*std::env::args().nth(1).unwrap() {{
                {arms}
                _ => first::run(),
            }}
        }}"
    );
    scratch.write("main.rs", main);
    compile(scratch, "main.rs", folder);

    let program = || scratch.command(scratch.path("main.exe"));
    run(program().arg("lines"), b"").ok();
    demand_none(modules.iter().map(|module| {
        let (name, case) = (&module.name, module.case());
        let input = fs::read(scratch.path(&format!("specs/{case}.in"))).unwrap_or_default();
        let output = run(program().arg(name).env("YYDEBUG", "1"), &input);
        if module.arguments.iter().any(|it| it == "-t") && output.stderr.is_empty() {
            return format!("{name}: there is no trace\n");
        }
        differences(name, &output, 0, &data(&format!("expected/{case}.txt")))
    }));
    check_without_std(scratch, folder);
}

/// If anything brought in `std`, its panic handler would clash with this one.
fn check_without_std(scratch: &Scratch, folder: &str) {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("runtime-without-std");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(ROOT).env("CARGO_TARGET_DIR", &target);
    cargo.args(["build", "--offline", "-p", "oxyacc-runtime"]);
    run(cargo.arg("--no-default-features"), b"").ok();

    let handler = "#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }";
    let modules = LINES.map(|(name, _)| {
        format!("mod {name} {{ use alloc::vec::Vec; include!(\"{folder}/{name}.rs\"); }}\n")
    });
    let modules = modules.concat();
    let library = format!("#![no_std]\nextern crate alloc;\n{modules}{handler}");
    scratch.write("lib.rs", library);
    let runtime = target.join("debug/liboxyacc_runtime.rlib");
    let mut command = rustc(scratch, "lib.rs", &runtime);
    command.args(["--edition=2021", "--crate-type=lib", "--emit=metadata"]);
    run(&mut command, b"").ok();
}

/// A command line of `examples.txt` or `commands.txt`, and what it gave.
struct Invocation {
    words: Vec<String>,
    input: Option<String>,
    stdout: String,
    status: i32,
    files: Vec<String>,
}

fn invocations(name: &str) -> Vec<Invocation> {
    let words = |text: &str| text.split_whitespace().map(str::to_owned).collect();
    let parse = |text: &str| {
        let (text, ending) = text.rsplit_once("\n= ").unwrap();
        let (status, files) = ending.split_once(' ').unwrap_or((ending, ""));
        let mut lines = text.split('\n');
        let mut line = lines.next().unwrap().split(" < ");
        Invocation {
            words: words(line.next().unwrap()),
            input: line.next().map(str::to_owned),
            stdout: lines.flat_map(|line| [line, "\n"]).collect(),
            status: status.trim().parse().unwrap(),
            files: words(files),
        }
    };
    data(name).split("\n$ ").skip(1).map(parse).collect()
}

impl Invocation {
    fn differences(&self, command: &mut Command, folder: &Path) -> String {
        let input = (self.input.as_ref()).map(|name| fs::read(folder.join(name)).unwrap());
        command.current_dir(folder).args(&self.words[1..]);
        let mut output = run(command, &input.unwrap_or_default());
        if self.stdout == "...\n" && !output.stdout.is_empty() {
            output.stdout.clone_from(&self.stdout);
        }
        let title = self.words.join(" ");
        let mut text = differences(&title, &output, self.status, &self.stdout);
        for file in self.files.iter().filter(|it| !folder.join(it).is_file()) {
            text += &format!("{title}: {file} was not written\n");
        }
        text
    }
}

/// Empty if the output is what the release gave.
fn differences(title: &str, output: &Output, status: i32, stdout: &str) -> String {
    let mut text = String::new();
    if output.status != Some(status) {
        let (today, said) = (output.status, &output.stderr);
        text += &format!("{title}: the status is {today:?}, not {status}\n{said}");
    }
    let [then, now] = [stdout, &output.stdout].map(|it| it.split('\n').collect::<Vec<_>>());
    for index in (0..then.len().max(now.len())).filter(|&it| then.get(it) != now.get(it)) {
        let [then, now] = [&then, &now].map(|lines| lines.get(index).unwrap_or(&"(no line)"));
        let line = index + 1;
        text += &format!("{title}, line {line}:\n  release: {then}\n  today:   {now}\n");
    }
    text
}

/// Runs all the checks before it fails, so that one run shows everything that broke.
#[track_caller]
fn demand_none(failures: impl Iterator<Item = String>) {
    let failures: Vec<String> = failures.collect();
    assert!(!failures.is_empty(), "there was nothing to check");
    assert!(failures.concat().is_empty(), "\n{}", failures.concat());
}

//! Generated code in the places where users put it.

use crate::build_scripts::first_page;
use crate::support::{Crate, Scratch, checkout_file, run};

/// Generates a module from specs of the checkout.
fn add(krate: &mut Crate, module: &str, paths: &[&str], flags: &[&str]) {
    let texts: Vec<_> = paths.iter().map(|path| checkout_file(path)).collect();
    let names = paths.iter().map(|path| path.rsplit('/').next().unwrap());
    let specs: Vec<_> = names.zip(texts.iter().map(String::as_str)).collect();
    krate.generate(module, &specs, flags).ok().quiet();
}

const CALC: &[&str] = &[
    "tests/cases/first-page/src/calc.y",
    "tests/cases/first-page/src/calc.l",
];

fn checked_in_modules() -> Crate {
    let mut krate = Crate::new();
    add(&mut krate, "calc", CALC, &[]);
    for name in ["arena", "generic"] {
        let grammar = format!("tests/cases/integration/{name}.y");
        add(
            &mut krate,
            name,
            &[&grammar, "tests/cases/integration/sum.l"],
            &[],
        );
    }
    krate
}

#[test]
fn checked_in_code_has_generics_arenas_and_errors_that_box() {
    let main = r#"
        mod included { include!("calc/mod.rs"); }
        fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
            assert_eq!((calc::parse("1 + 2")?, included::parse("2 * 3")?), (3, 6));
            assert_eq!((generic::parse::<u8>("1+2")?, generic::parse::<f32>("1.5+2")?), (3, 3.5));
            let cells = Vec::leak((0..3).map(|_| Default::default()).collect());
            let mut arena = arena::Arena(cells.iter());
            let tree = arena::parse(&String::from("1+2"), &mut arena)?;
            assert_eq!(format!("{tree:?}"), "Add(Number(1), Number(2))");
            arena::parse("3", &mut arena)?;
            Ok(())
        }"#;
    let program = checked_in_modules().compile(main);
    program
        .run(&[], b"")
        .exits(1)
        .says("1:1: the arena is full");
}

#[test]
#[ignore = "needs clippy"]
fn generated_code_is_clean_under_clippy_in_both_editions() {
    let mut krate = checked_in_modules();
    let c = ["examples/c/src/c.y", "examples/c/src/c.l"];
    add(&mut krate, "c", &c, &["--no-actions", "-w"]);
    add(&mut krate, "parser_alone", &CALC[..1], &[]);
    for (index, flag) in [
        "-Dparse.code=direct",
        "-Dparse.code=tables",
        "-Dparse.recovery=repair",
        "-Dapi.tree",
        "--debug",
    ]
    .into_iter()
    .enumerate()
    {
        add(&mut krate, &format!("variant{index}"), CALC, &[flag]);
    }
    for edition in ["2021", "2024"] {
        krate.edition = edition;
        krate.clippy("#![forbid(unsafe_code)]\n").ok().quiet();
    }
}

/// If anything brought in `std`, its panic handler would clash with this one.
#[test]
fn a_crate_without_std_has_a_parser() {
    let project = first_page("bare", "");
    let manifest = (project.read("Cargo.toml"))
        .replace("/runtime' }", "/runtime', default-features = false }");
    project.write("Cargo.toml", manifest);
    std::fs::remove_file(project.path("src/main.rs")).unwrap();
    let library = r#"#![no_std]
        mod calc { oxyacc_runtime::include_generated!("calc"); }
        pub fn evaluate(text: &str) -> Option<i64> { calc::parse(text).ok() }
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }"#;
    project.write("src/lib.rs", library);
    project.cargo(&["check"]).ok();
}

#[test]
fn a_runtime_that_does_not_fit_gives_one_error() {
    let mut krate = Crate::new();
    add(&mut krate, "calc", CALC, &[]);
    let code = krate.scratch.read("calc/mod.rs");
    krate.scratch.write(
        "calc/mod.rs",
        code.replace("require_format!(", "require_format!(99"),
    );
    let output = krate.check("").exits(1).says("oxyacc-runtime");
    output.says("due to 1 previous error");
}

fn run_with_downloads(project: &Scratch) {
    run(project.cargo_command().arg("run"), b"").ok();
}

#[test]
#[ignore = "downloads crates"]
fn logos_can_be_the_lexer() {
    let project = first_page("with-logos", "logos = '0.16'");
    project.write(
        "src/sum.y",
        checkout_file("tests/cases/integration/logos.y"),
    );
    project.write(
        "src/main.rs",
        checkout_file("tests/cases/integration/logos.rs"),
    );
    run_with_downloads(&project);
}

#[test]
#[ignore = "downloads crates"]
fn errors_work_with_anyhow_and_codespan_reporting() {
    let dependencies = "anyhow = '1'\n\
        codespan-reporting = { version = '0.13', default-features = false, features = ['std'] }";
    let project = first_page("with-anyhow", dependencies);
    project.write(
        "src/main.rs",
        checkout_file("tests/cases/integration/errors.rs"),
    );
    run_with_downloads(&project);
}

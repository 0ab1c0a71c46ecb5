//! What a build script writes, removes and has Cargo watch.
//!
//! Most of these run one script by hand, as Cargo would, so that it is compiled only once.

use crate::support::{Output, Scratch, run};
use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;

const LEXER: &str = "%%\na ;\n";
const OTHER_LEXER: &str = "%%\nb ;\n";

/// Each argument is a `Build`, as calls such as `dir=src` with blanks between them.
const SCRIPT: &str = r#"fn main() {
    for calls in std::env::args().skip(1) {
        let mut build = oxyacc::Build::new();
        for (call, value) in calls.split(' ').map(|it| it.split_once('=').unwrap()) {
            match call {
                "dir" => build.dir(value),
                "report_dir" => build.report_dir(value),
                "no_actions" => build.no_actions(true),
                name => build.module(name, [value]),
            };
        }
        build.run();
    }
}"#;

fn script() -> &'static PathBuf {
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    PATH.get_or_init(|| {
        let project = Scratch::with(&[("build.rs", SCRIPT), ("src/lib.rs", "")]);
        project.package("by-hand", "");
        let output = project.cargo(&["check", "--message-format=json"]).ok();
        let script = |line: &str| {
            let message: serde_json::Value = serde_json::from_str(line).unwrap();
            let path = message["filenames"][0].as_str()?;
            (path.contains("by-hand-") && path.contains("build-script")).then(|| path.into())
        };
        output.stdout.lines().find_map(script).unwrap()
    })
}

fn build(project: &Scratch, builds: &[&str]) -> Output {
    fs::create_dir_all(project.path("target/out")).unwrap();
    project.write("target/CACHEDIR.TAG", "");
    let mut command = project.command(script());
    run(
        command
            .env("OUT_DIR", project.path("target/out"))
            .args(builds),
        b"",
    )
}

fn has_code(project: &Scratch, module: &str) -> bool {
    let code = fs::read_to_string(project.path(&format!("target/out/{module}.rs")));
    code.is_ok_and(|code| code.contains("pub struct Lexer"))
}

#[cfg(unix)]
#[test]
fn a_copy_of_a_built_project_touches_only_its_own_files() {
    let original = Scratch::with(&[("src/a.l", LEXER), ("src/b.l", LEXER), ("src/c.l", LEXER)]);
    build(&original, &["dir=src"]).ok();
    let code = original.read("target/out/a.rs");
    let copy = Scratch::new();
    copy.run("cp", &["-a", original.path(".").to_str().unwrap(), "."])
        .ok();
    copy.write("src/a.l", OTHER_LEXER);
    fs::remove_file(copy.path("src/b.l")).unwrap();
    build(&copy, &["dir=src"]).ok();
    assert_eq!(original.read("target/out/a.rs"), code);
    assert_ne!(copy.read("target/out/a.rs"), code);
    assert_eq!(["a", "b", "c"].map(|it| has_code(&original, it)), [true; 3]);
    assert_eq!(
        ["a", "b", "c"].map(|it| has_code(&copy, it)),
        [true, false, true]
    );
}

#[test]
fn a_textbooks_grammar_gets_a_pointer_to_transform() {
    let project = Scratch::with(&[("src/g.bnf", "S → aS | b\n")]);
    let found = build(&project, &["dir=src"]).ok().stdout;
    assert!(found.contains("`oxyacc transform src/g.bnf`"), "{found}");
    let named = build(&project, &["g=src/g.bnf"]);
    assert_ne!(named.status, Some(0));
    named.says("`oxyacc transform src/g.bnf -o src/g.y`");
}

#[test]
fn a_module_takes_its_name_from_the_aliases_of_others() {
    for folders in [["a", "b"], ["sql", "xml"]] {
        let project = Scratch::new();
        for folder in folders {
            project.write(&format!("src/{folder}/scan.l"), LEXER);
        }
        build(&project, &["dir=src"]).ok();
        project.write("src/scan.l", LEXER);
        for _ in 0..2 {
            build(&project, &["dir=src"]).ok();
            assert!(has_code(&project, "scan"));
        }
        fs::rename(project.path("src/scan.l"), project.path("scan.l")).unwrap();
        for builds in [
            &["dir=src scan=scan.l"][..],
            &["scan=scan.l", "dir=src"],
            &["dir=src", "scan=scan.l"],
        ] {
            build(&project, builds).ok();
            assert!(has_code(&project, "scan"), "{builds:?}");
        }
        build(&project, &["dir=src"]).ok();
        assert!(project.read("target/out/scan.rs").contains("several specs"));
    }
}

#[test]
fn two_builds_cannot_make_one_module() {
    let project = Scratch::with(&[("one/scan.l", LEXER), ("two/scan.l", OTHER_LEXER)]);
    let error = build(&project, &["dir=one dir=two"]).exits(1).stderr;
    build(&project, &["dir=one", "scan=./one/scan.l"]).ok();
    build(&project, &["dir=one"]).ok();
    let code = project.read("target/out/scan.rs");
    for _ in 0..2 {
        assert_eq!(
            build(&project, &["dir=one", "dir=two"]).exits(1).stderr,
            error
        );
        assert_eq!(project.read("target/out/scan.rs"), code);
    }
    let output = build(&project, &["dir=one", "dir=one no_actions="]);
    output.exits(1).says("both make a module `scan`");
}

#[test]
fn a_report_that_cannot_be_written_is_a_warning() {
    let project = Scratch::with(&[
        ("src/a.l", LEXER),
        ("file", "mine"),
        ("notes/a.output", "mine"),
    ]);
    for (folder, cause) in [
        ("file/reports", "cannot create the folder `file/reports`"),
        ("notes", "which oxyacc did not write"),
    ] {
        for _ in 0..2 {
            let said = build(&project, &[&format!("report_dir={folder}")])
                .ok()
                .stdout;
            assert!(
                said.contains("cargo:warning=no report") && said.contains(cause),
                "{said}"
            );
            assert!(has_code(&project, "a"));
        }
    }
    assert_eq!(project.read("notes/a.output"), "mine");
    fs::remove_file(project.path("notes/a.output")).unwrap();
    for lexer in [LEXER, OTHER_LEXER] {
        project.write("src/a.l", lexer);
        assert!(
            !build(&project, &["report_dir=notes"])
                .ok()
                .stdout
                .contains("warning")
        );
    }
    assert!(project.read("notes/a.output").contains("accepts #1: b"));
}

#[test]
fn the_scripts_own_files_in_out_dir_stay() {
    let project = Scratch::with(&[("src/a.l", LEXER), ("target/out/a.rs", "mine")]);
    build(&project, &["dir=src"]).exits(1).says("did not write");
    assert_eq!(project.read("target/out/a.rs"), "mine");

    // Code that the script reworks is still the module's to replace, but not to remove.
    fs::remove_file(project.path("target/out/a.rs")).unwrap();
    for _ in 0..2 {
        build(&project, &["dir=src"]).ok();
        assert!(has_code(&project, "a"));
        project.write("target/out/a.rs", "reworked");
    }
    fs::rename(project.path("src/a.l"), project.path("a.l")).unwrap();
    build(&project, &["dir=src"]).ok();
    assert_eq!(project.read("target/out/a.rs"), "reworked");
    build(&project, &["a=a.l"]).ok();
    assert!(has_code(&project, "a"));
}

#[test]
fn watching_a_folder_that_holds_the_target_folder_is_a_warning() {
    let project = Scratch::with(&[("a.l", LEXER)]);
    let said = build(&project, &["dir=."]).ok().stdout;
    assert!(
        said.contains("rerun-if-changed=.\n") && said.contains("warning=`.` holds"),
        "{said}"
    );
}

#[test]
fn cargo_notices_a_new_spec_in_the_package_but_none_that_the_script_writes() {
    let script = r#"fn main() {
        let folder = std::path::Path::new(&std::env::var_os("OUT_DIR").unwrap()).join("specs");
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("made.l"), "%%\na ;\n").unwrap();
        oxyacc::Build::new().dir(folder).dir(".").run();
    }"#;
    let main = "mod a { oxyacc_runtime::include_generated!(\"made\"); }
        mod b { oxyacc_runtime::include_generated!(\"new\"); }
        fn main() {}";
    let project = Scratch::with(&[
        ("build.rs", script),
        ("src/main.rs", main),
        ("old.l", LEXER),
    ]);
    project.package("watched", "");
    project.cargo(&["check"]).exits(101).says("new.rs");
    project.write("new.l", LEXER);
    project.cargo(&["check"]).ok();
    project.cargo(&["check", "-v"]).ok().says("Fresh watched");
}

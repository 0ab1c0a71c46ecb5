//! Who takes part, and how each is built: a program for each workload.

use crate::derive::{Language, Style, Workload, c_tools, oxyacc, rust_peers};
use crate::system::{self, checkout, command, is_older, is_stale, run, work, write};
use crate::{Result, tools};
use std::path::{Path, PathBuf};

pub const HARNESS: &str = include_str!("../harness/harness.rs");
const CENSUS: &str = include_str!("../harness/census.rs");
pub const EXAMPLE_C_MAIN: &str = include_str!("../real/example_c.rs");

pub struct Contender {
    pub name: &'static str,
    pub tool: Tool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    /// With a `-D`, or none.
    Oxyacc(&'static str),
    OxyaccTopDown(&'static str),
    OxyaccParserShape(&'static str),
    OxyaccLexerShape(&'static str),
    /// With no actions and no values, and this value of `api.tree`.
    OxyaccTree(&'static str),
    /// examples/c as it is: a typed tree in an arena, and typedef names fed back to the lexer.
    OxyaccExample,
    Flex(&'static str),
    Re2c(&'static str),
    Logos,
    Lalrpop(&'static str),
    Lrpar,
    SerdeJson,
    SimdJson,
    TreeSitter,
    HandWritten,
    /// The hand-written calculator, which finds a number's end and then calls `parse`.
    HandWrittenWithParse,
}

const fn contender(name: &'static str, tool: Tool) -> Contender {
    Contender { name, tool }
}

pub const OXYACC: Tool = Tool::Oxyacc("");
pub const REPAIR: Tool = Tool::Oxyacc("-Dparse.recovery=repair");
pub const RECURSIVE_DESCENT: Tool = Tool::OxyaccTopDown("recursive-descent");
pub const RECOGNIZER: Tool = Tool::OxyaccTree("false");
pub const PLAIN_TREE: Tool = Tool::OxyaccTree("true");
pub const TYPED_TREE: Tool = Tool::OxyaccTree("typed");

pub const ALL: [Contender; 25] = [
    contender("oxyacc", OXYACC),
    contender("oxyacc, repair mode", REPAIR),
    contender("oxyacc, LL(1) tables", Tool::OxyaccTopDown("ll1")),
    contender("oxyacc, recursive descent", RECURSIVE_DESCENT),
    contender("oxyacc, direct parser", Tool::OxyaccParserShape("direct")),
    contender("oxyacc, table parser", Tool::OxyaccParserShape("tables")),
    contender("oxyacc, direct lexer", Tool::OxyaccLexerShape("direct")),
    contender("oxyacc, table lexer", Tool::OxyaccLexerShape("tables")),
    contender("oxyacc, recognizer", RECOGNIZER),
    contender("oxyacc, typed tree", TYPED_TREE),
    contender("oxyacc, plain tree", PLAIN_TREE),
    contender("oxyacc, examples/c as it is", Tool::OxyaccExample),
    contender("flex -Cf (+ Bison)", Tool::Flex("-Cf")),
    contender("flex -CF (+ Bison)", Tool::Flex("-CF")),
    contender("re2c -b (+ Bison)", Tool::Re2c("-b")),
    contender("re2c -g (+ Bison)", Tool::Re2c("-g")),
    contender("logos", Tool::Logos),
    contender("logos + LALRPOP, tables", Tool::Lalrpop("table_driven")),
    contender("logos + LALRPOP, ascent", Tool::Lalrpop("recursive_ascent")),
    contender("logos + lrpar", Tool::Lrpar),
    contender("serde_json, IgnoredAny", Tool::SerdeJson),
    contender("simd-json, tape", Tool::SimdJson),
    contender("tree-sitter", Tool::TreeSitter),
    contender("hand-written", Tool::HandWritten),
    contender("hand-written, with parse()", Tool::HandWrittenWithParse),
];

impl Tool {
    pub fn takes(self, workload: Workload) -> bool {
        match self {
            OXYACC | Self::OxyaccLexerShape(_) | Self::Flex(_) | Self::Re2c(_) => true,
            Self::OxyaccTopDown(_) | Self::HandWritten => {
                matches!(workload, Workload::Calc | Workload::Json)
            }
            Self::HandWrittenWithParse => workload == Workload::Calc,
            Self::OxyaccExample => workload == Workload::Tree,
            Self::Logos => workload == Workload::Tokens,
            Self::SerdeJson | Self::SimdJson => workload == Workload::Json,
            Self::OxyaccTree(_) | Self::TreeSitter => {
                matches!(workload, Workload::Json | Workload::C)
            }
            _ => workload != Workload::Tokens,
        }
    }

    pub fn is_forced_shape(self) -> bool {
        matches!(self, Self::OxyaccParserShape(_) | Self::OxyaccLexerShape(_))
    }

    pub fn is_other_generator(self) -> bool {
        use Tool::*;
        matches!(self, Flex(_) | Re2c(_) | Logos | Lalrpop(_) | Lrpar)
    }

    /// The others only have to accept the input.
    pub fn has_checksum(self) -> bool {
        use Tool::*;
        !matches!(
            self,
            SerdeJson | SimdJson | TreeSitter | OxyaccExample | OxyaccTree(_)
        )
    }

    /// Names the contender's folder or program.
    fn label(self, workload: Workload) -> String {
        let index = ALL.iter().position(|one| one.tool == self).unwrap_or(0);
        let words = ALL[index].name.split(|c: char| !c.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        // This tells `-Cf` from `-CF`.
        let twin = if self == Self::Flex("-CF") { "2" } else { "" };
        format!(
            "{}-{}{twin}",
            workload.name(),
            words.join("-").to_lowercase()
        )
    }
}

pub struct Builder {
    oxyacc: Option<PathBuf>,
    runtime: PathBuf,
}

impl Builder {
    pub fn new() -> Result<Self> {
        Ok(Self {
            oxyacc: None,
            runtime: system::runtime()?,
        })
    }

    /// The programs of which the fastest counts. For C, neither level of optimization always wins.
    pub fn build_all(&mut self, tool: Tool, workload: Workload) -> Result<Vec<PathBuf>> {
        let mut programs = vec![self.build(tool, workload)?];
        if let Tool::Flex(_) | Tool::Re2c(_) = tool {
            programs.push(build_c(tool, workload, "-O3")?);
        }
        Ok(programs)
    }

    /// Gives the path of the program, which is rebuilt only if its sources changed.
    pub fn build(&mut self, tool: Tool, workload: Workload) -> Result<PathBuf> {
        let label = tool.label(workload);
        match tool {
            Tool::Flex(_) | Tool::Re2c(_) => build_c(tool, workload, "-O2"),
            Tool::Logos
            | Tool::Lalrpop(_)
            | Tool::Lrpar
            | Tool::SerdeJson
            | Tool::SimdJson
            | Tool::TreeSitter => build_peer(&label),
            Tool::OxyaccTree(tree) => {
                self.build_tree(tree, workload, &work(&label)?, &oxyacc::tree_main())
            }
            Tool::HandWritten | Tool::HandWrittenWithParse => {
                let source = checkout(&format!("tests/bench/hand/{}.rs", workload.name()));
                let mut main = std::fs::read_to_string(source)?;
                if tool == Tool::HandWrittenWithParse {
                    main = main.replace("CALLS_PARSE: bool = false", "CALLS_PARSE: bool = true");
                }
                self.compile(&work(&label)?, &main)
            }
            Tool::OxyaccExample => self.build_example("c", EXAMPLE_C_MAIN),
            _ => self.build_oxyacc(tool, workload, &work(&label)?, oxyacc::main),
        }
    }

    /// The C recognizer that repairs errors and counts them.
    pub fn build_recovering(&mut self) -> Result<PathBuf> {
        let main = |_: &Language| oxyacc::recovering_main();
        self.build_oxyacc(REPAIR, Workload::C, &work("recovering")?, main)
    }

    fn build_oxyacc(
        &mut self,
        tool: Tool,
        workload: Workload,
        folder: &Path,
        main: fn(&Language) -> String,
    ) -> Result<PathBuf> {
        let (mut style, mut flag, mut lexer) = (Style::Yacc, String::new(), String::new());
        match tool {
            Tool::Oxyacc(define) => flag = define.to_owned(),
            Tool::OxyaccParserShape(shape) => flag = format!("-Dparse.code={shape}"),
            Tool::OxyaccLexerShape(shape) => lexer = format!("%option code=\"{shape}\"\n"),
            Tool::OxyaccTopDown(algorithm) => {
                (style, flag) = (Style::TopDown, format!("-Dparse.algorithm={algorithm}"));
            }
            _ => unreachable!("not derived for oxyacc"),
        }
        let language = Language::new(workload, style);
        write(&folder.join("spec.l"), &(lexer + &oxyacc::lexer(&language)))?;
        if language.has_grammar() {
            write(&folder.join("spec.y"), &oxyacc::grammar(&language))?;
            flag += " spec.y";
        }
        self.generate(folder, &format!("spec.l {flag}"))?;
        self.compile(folder, &main(&language))
    }

    pub fn build_tree(
        &mut self,
        tree: &str,
        workload: Workload,
        folder: &Path,
        main: &str,
    ) -> Result<PathBuf> {
        let mut language = Language::new(workload, Style::Yacc);
        let (grammar, lexer) = oxyacc::bare_specs(&mut language);
        write(&folder.join("spec.y"), &grammar)?;
        write(&folder.join("spec.l"), &lexer)?;
        self.generate(folder, &format!("spec.y spec.l -Dapi.tree={tree}"))?;
        self.compile(folder, main)
    }

    /// The library of an example as it is, with `main` at its end.
    pub fn build_example(&mut self, name: &str, main: &str) -> Result<PathBuf> {
        let (sources, folder) = (checkout(&format!("examples/{name}/src")), work(name)?);
        for (file, path) in tools::files_in(&sources, &[".y", ".l", ".rs"])? {
            if file != "main.rs" {
                write(&folder.join(file), &std::fs::read_to_string(path)?)?;
            }
        }
        self.generate(&folder, &format!("{name}.y {name}.l"))?;
        let included = format!("oxyacc_runtime::include_generated!({name:?})");
        let library = std::fs::read_to_string(sources.join("lib.rs"))?;
        let library = library.replace(&included, "include!(\"generated.rs\")");
        write_main(&folder, &(library + main))?;
        let manifest = std::fs::read_to_string(sources.join("../Cargo.toml"))?;
        let dependencies = (manifest.split("\n\n"))
            .find(|section| section.starts_with("[dependencies]"))
            .ok_or("an example depends on the runtime")?
            .replace("\"../../runtime\"", &format!("{:?}", checkout("runtime")));
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[[bin]]\nname = '{name}'\npath = 'main.rs'\n\
             [workspace]\n[lints.rust]\nwarnings = 'allow'\n[profile.release]\ncodegen-units = 1\n{dependencies}\n"
        );
        write(&folder.join("Cargo.toml"), &manifest)?;
        let target = work("examples")?;
        run(command(&folder, "cargo build --quiet --release --target-dir").arg(&target))?;
        Ok(target.join("release").join(name))
    }

    /// The unoptimized generator does, and is far quicker to build.
    pub fn generate(&mut self, folder: &Path, arguments: &str) -> Result<()> {
        let oxyacc = match self.oxyacc.take() {
            Some(path) => path,
            None => system::oxyacc("dev")?,
        };
        let mut command = std::process::Command::new(self.oxyacc.insert(oxyacc));
        command
            .current_dir(folder)
            .args(["-w", "-o", "generated.rs"]);
        run(command.args(arguments.split_whitespace()))
    }

    pub fn compile(&self, folder: &Path, main: &str) -> Result<PathBuf> {
        write_main(folder, main)?;
        if is_stale(folder, &[&self.runtime])? {
            eprintln!("compiling {}", folder.display());
            run(system::rustc(folder, &self.runtime).arg("-Ccodegen-units=1"))?;
        }
        Ok(folder.join("program"))
    }
}

fn write_main(folder: &Path, main: &str) -> Result<()> {
    write(&folder.join("harness.rs"), HARNESS)?;
    write(&folder.join("census.rs"), CENSUS)?;
    write(&folder.join("main.rs"), main)
}

fn build_c(tool: Tool, workload: Workload, level: &str) -> Result<PathBuf> {
    let folder = &work(&(tool.label(workload) + level))?;
    let language = Language::new(workload, Style::Yacc);
    let (lexer, line) = match tool {
        Tool::Flex(flag) => (c_tools::flex(&language), format!("flex {flag}")),
        Tool::Re2c(flag) => (c_tools::re2c(&language), format!("re2c {flag}")),
        _ => unreachable!("no C tool"),
    };
    write(
        &folder.join("harness.h"),
        include_str!("../harness/harness.h"),
    )?;
    write(&folder.join("lexer.in"), &lexer)?;
    let mut lines = vec![format!("{line} -o lexer.c lexer.in")];
    if language.has_grammar() {
        write(&folder.join("parser.y"), &c_tools::bison(&language))?;
        lines.push("bison -Wnone -o main.c parser.y".to_owned());
    } else {
        write(&folder.join("main.c"), &c_tools::token_loop(&language))?;
    }
    lines.push(format!("cc {level} -DNDEBUG -o program main.c"));
    if is_stale(folder, &[])? {
        eprintln!("compiling {}", folder.display());
        for line in lines {
            run(&mut command(folder, &line))?;
        }
    }
    Ok(folder.join("program"))
}

/// A peer on real files. `main` lacks the modules of the harness.
pub fn build_peer_of(label: &str, main: &str) -> Result<PathBuf> {
    let source = format!("{}mod census {{\n{CENSUS}}}\n{main}", rust_peers::PRELUDE);
    write(
        &system::cache()?.join(format!("src/bin/{label}.rs")),
        &source,
    )?;
    build_peer(label)
}

fn build_peer(label: &str) -> Result<PathBuf> {
    let folder = system::cache()?;
    write_peers(&folder)?;
    let line = format!("cargo build --quiet --release --bin {label}");
    let program = folder.join("target/release").join(label);
    let shared = [
        "Cargo.toml",
        "Cargo.lock",
        "build.rs",
        "src/harness.rs",
        "src/lrpar.rs",
    ];
    let own = [
        format!("src/bin/{label}.rs"),
        format!("src/{label}.lalrpop"),
    ];
    let sources = shared.into_iter().chain(own.iter().map(String::as_str));
    // Cargo could tell too, but would first wait for any other build of a peer to end.
    if is_older(&program, sources.map(|file| folder.join(file))) {
        eprintln!("compiling {}", program.display());
        run(&mut command(&folder, &line))?;
    }
    Ok(program)
}

/// All at once, because a new grammar would have Cargo rebuild the others.
fn write_peers(folder: &Path) -> Result<()> {
    for file in ["Cargo.toml", "Cargo.lock", "build.rs"] {
        let source = checkout("tests/bench/peers").join(file);
        write(&folder.join(file), &std::fs::read_to_string(source)?)?;
    }
    write(&folder.join("src/harness.rs"), HARNESS)?;
    write(
        &folder.join("src/lrpar.rs"),
        include_str!("../harness/lrpar.rs"),
    )?;
    for workload in Workload::ALL {
        let language = Language::new(workload, Style::Yacc);
        for tool in ALL
            .map(|one| one.tool)
            .into_iter()
            .filter(|tool| tool.takes(workload))
        {
            let label = tool.label(workload);
            let main = match tool {
                Tool::Logos => rust_peers::logos_main(&language),
                Tool::Lrpar => rust_peers::lrpar_main(&language),
                Tool::SerdeJson => rust_peers::serde_json_main(),
                Tool::SimdJson => rust_peers::simd_json_main(),
                Tool::TreeSitter => rust_peers::tree_sitter_main(workload.name()),
                Tool::Lalrpop(mode) => {
                    let language = Language::new(workload, Style::NoPrecedence);
                    let grammar = rust_peers::lalrpop_grammar(&language, &format!("#[{mode}]"));
                    write(&folder.join(format!("src/{label}.lalrpop")), &grammar)?;
                    rust_peers::lalrpop_main(&language, &label)
                }
                _ => continue,
            };
            write(&folder.join(format!("src/bin/{label}.rs")), &main)?;
        }
    }
    Ok(())
}

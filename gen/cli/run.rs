//! `oxyacc run SPEC...`: reads and decodes the input, and prints the views that were asked for.

mod attributes;

use super::Failure;
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use super::outputs::{Output, refuse_clashes};
use super::reports::Reports;
use crate::analyze::align::write_aligned;
use crate::files;
use crate::interpret::derivation::{self, Order};
use crate::interpret::{
    self, Input, MAX_ERRORS, Parse, Recognizer, all_trees, asks_parser, predictive,
};
use crate::pipeline::specs::{STANDARD_INPUT, is_textbook};
use crate::pipeline::{Checked, Pipeline, Tables, Wanted};
use oxyacc_grammar::Grammar;
use oxyacc_grammar::settings::Algorithm;
use oxyacc_report::limit::GRAPH;
use oxyacc_runtime::{Error, ErrorKind, Position};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::diagnostic::Severity;
use oxyacc_syntax::source::WideEncoding;
use oxyacc_syntax::vocabulary::SymbolId;
use oxyacc_tables::names::with_short_names;
use oxyacc_tables::{Method, lr};
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// An endless input, such as a device, must not use up the memory.
const MAX_INPUT_BYTES: usize = 16 << 20;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct Run {
    #[command(flatten)]
    specs: SpecFlags,
    /// The input; with no lexer, the names of tokens and literals
    #[arg(
        long,
        value_name = "STRING",
        group = "source",
        allow_hyphen_values = true
    )]
    text: Option<OsString>,
    /// Read the input from FILE; `-` is standard input
    #[arg(long, value_name = "FILE", group = "source")]
    input: Option<PathBuf>,
    /// Parse this one of the grammar's start symbols
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// Parse from the top down, by the LL(k) table for the least k up to K that will do
    #[arg(long, value_name = "K", value_parser = super::flags::lookahead)]
    #[arg(conflicts_with = "all_trees")]
    lookahead: Option<usize>,
    /// Show the parse tree, which is the default if there is a grammar
    #[arg(long, value_name = "FORMAT", help_heading = "Views")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    tree: Option<TreeFormat>,
    /// Count the trees that the input has if every conflict is followed, and show the first few
    #[arg(long, help_heading = "Views", conflicts_with_all = ["trace", "graph"])]
    all_trees: bool,
    /// Show the tokens
    #[arg(long, help_heading = "Views")]
    tokens: bool,
    /// Show the stack, the remaining input and the action at each step
    #[arg(long, help_heading = "Views")]
    trace: bool,
    /// Show a derivation: by default the rightmost for LR, and the leftmost for LL(1)
    #[arg(long, value_name = "ORDER", help_heading = "Views")]
    #[arg(num_args = 0..=1, require_equals = true)]
    derivation: Option<Option<Order>>,
    /// Write the parse tree for Graphviz to FILE; for an .ag file, the dependency graph
    #[arg(long, value_name = "FILE", help_heading = "Views")]
    graph: Option<PathBuf>,
    #[command(flatten)]
    reports: Reports,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TreeFormat {
    Text,
    #[value(alias = "graphviz")]
    Dot,
}

impl Run {
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        let (specs, mut options) = (self.specs.specs()?, self.specs.options()?);
        let follows_conflicts = self.all_trees
            || self.lookahead.is_some()
            || specs.grammar.as_deref().is_some_and(is_textbook)
                && options.defines.iter().all(|it| it.0 != "parse.algorithm");
        if follows_conflicts {
            options
                .defines
                .push(("parse.algorithm".into(), "glr".into()));
        }
        let shows_parse = self.shows_more_than_a_tree() || self.tree.is_some() || self.all_trees;
        let parses = shows_parse || !self.tokens;
        if (shows_parse || self.lookahead.is_some()) && specs.grammar.is_none() {
            let message = "a lexer alone gives only tokens: name its grammar too";
            return Err(Failure::Usage(message.into()));
        }
        if self.input == Some("-".into()) && specs.lexer == Some(STANDARD_INPUT.into()) {
            let message = "standard input cannot be both the lexer and its input";
            return Err(Failure::Usage(message.into()));
        }
        let others = self.input_file().into_iter().chain(self.graph.as_deref());
        let others: Vec<&Path> = others.collect();
        self.reports.write(&self.specs, None, &others, console)?;
        let mut disk = Disk::default();
        let mut pipeline = Pipeline::new(&options, &mut disk);
        let mut llk_table = None;
        let built = pipeline.check(&specs, false).and_then(|mut checked| {
            if let Some((grammar, most)) = checked.grammar.as_mut().zip(self.lookahead) {
                llk_table = Some(predictive::prepare(
                    grammar,
                    most,
                    &mut pipeline.diagnostics,
                )?);
            }
            let tables = match parses || asks_parser(&checked) {
                true => pipeline.build_tables(&checked, Wanted::default())?,
                false => Tables::default(),
            };
            match follows_conflicts {
                true => (pipeline.diagnostics.list).retain(|it| it.severity != Severity::Note),
                false => drop(pipeline.explain_conflicts(&checked, &tables, Wanted::default())),
            }
            pipeline.check_program();
            Ok((checked, tables))
        });
        console.report(&mut pipeline)?;
        let (checked, tables) = &built?;

        let (name, text) = self.read_input()?;
        let text = self.decode(checked, &name, text, console)?;
        if let Some(lexer) = &checked.lexer
            && let Some(note) = interpret::line_ends::crlf_note(lexer, &pipeline.sources, &text)
        {
            pipeline.diagnostics.push(note);
        }
        let parser = match (&checked.grammar, &checked.lexer, tables.method()) {
            (Some(grammar), Some(lexer), Some(method)) if asks_parser(checked) => {
                Some(Recognizer {
                    grammar,
                    lexer,
                    sources: &pipeline.sources,
                    text: &text,
                    start: self.start_index(grammar)?,
                    method,
                })
            }
            _ => None,
        };
        let (mut input, start_token) =
            scan(checked, &name, &text, &mut pipeline.diagnostics, parser)?;
        if self.tokens || checked.grammar.is_none() {
            console.stream(|out| interpret::write_tokens(&input, out))?;
        }
        let mut errors = input.first_errors(MAX_ERRORS);
        if let Some(obstacle) = input.obstacle.take() {
            pipeline.diagnostics.push(obstacle);
        } else if let Some((grammar, method)) = checked.grammar.as_ref().zip(tables.method())
            && parses
        {
            let start = self.start_index(grammar)?;
            let grammar = &*with_short_names(grammar);
            let request = interpret::Request {
                grammar,
                lexer: checked.lexer.as_ref(),
                sources: &pipeline.sources,
                input: &input,
                start,
                traces: self.trace,
                builds_tree: !self.trace
                    || pipeline.program.is_some()
                    || self.tree.is_some()
                    || self.derivation.is_some()
                    || self.graph.is_some(),
            };
            if let (Method::Lr(lr), true) = (method, self.all_trees) {
                errors = self.show_all_trees(&request, lr, console)?;
            } else {
                let mut parse = match &llk_table {
                    Some(table) => request.predict(table, method),
                    None => request.parse(method),
                };
                parse.stop_at_ambiguity();
                let evaluates = parse.errors.is_empty() && self.tree != Some(TreeFormat::Dot);
                let mut fault = None;
                if let Some(program) = pipeline.program.as_ref().filter(|_| evaluates) {
                    fault = self.show_attributes(
                        program,
                        (&request, &parse),
                        &name,
                        &pipeline,
                        console,
                    )?;
                } else {
                    console.stream(|out| self.show(&parse, grammar, &input, out))?;
                    if let Some(root) = parse.root {
                        let write = |out: &mut dyn Write| {
                            parse.write_tree(root, true, grammar, &input, out)
                        };
                        self.write_graph(&write, &pipeline, console)?;
                    }
                }
                (pipeline.diagnostics.list).extend(
                    [parse.refusal, parse.ambiguity, fault]
                        .into_iter()
                        .flatten(),
                );
                errors = parse.errors;
                if !errors.is_empty() {
                    let hint = all_trees::hint(grammar, tables.lr.as_ref(), &input, start);
                    pipeline.diagnostics.list.extend(hint);
                }
            }
        }
        show_errors(&errors, &name, &text, console);
        if input.has_unmatched {
            let note = "where no rule matches, flex would echo the text and go on; `--option default` does so too";
            console.say(Severity::Note, note.to_owned());
        }
        let guesses = checked.guesses.as_ref();
        if let Some(note) =
            guesses.and_then(|it| it.note(&input.guessed, start_token, &checked.vocabulary))
        {
            pipeline.diagnostics.push(match errors.is_empty() {
                true => note,
                false => {
                    note.note("the input may be valid: a wrong guess can cause the errors above")
                }
            });
        }
        console.report(&mut pipeline)?;
        errors.is_empty().then_some(()).ok_or(Failure::Reported)
    }

    /// Gives the errors of the input.
    fn show_all_trees(
        &self,
        request: &interpret::Request<'_>,
        tables: &lr::tables::Tables,
        console: &mut Console,
    ) -> Result<Vec<Error>, Failure> {
        let (grammar, input) = (request.grammar, request.input);
        let all = all_trees::find(grammar, tables, input, request.start).map_err(Failure::Fault)?;
        let mut errors = input.first_errors(MAX_ERRORS);
        if all.first.is_empty() {
            errors = request.parse(Method::Lr(tables)).errors;
            errors.retain(|it| it.kind() != ErrorKind::Ambiguity);
        }
        console.stream(|out| {
            writeln!(out, "{}", all.heading)?;
            for tree in all.first {
                let root = tree.root();
                writeln!(out)?;
                self.show(
                    &Parse {
                        root,
                        tree,
                        ..Parse::default()
                    },
                    grammar,
                    input,
                    out,
                )?;
            }
            Ok(())
        })?;
        Ok(errors)
    }

    fn shows_more_than_a_tree(&self) -> bool {
        self.trace || self.derivation.is_some() || self.graph.is_some()
    }

    /// The file that no output may replace, which the shell may have opened for `< FILE`.
    fn input_file(&self) -> Option<&Path> {
        let path = match self.input.as_deref()? {
            dash if dash == Path::new("-") => Path::new("/dev/stdin"),
            path => path,
        };
        path.is_file().then_some(path)
    }

    /// Its name in messages, and its bytes.
    fn read_input(&self) -> Result<(String, Vec<u8>), Failure> {
        let Some(path) = &self.input else {
            let text = self.text.clone().unwrap_or_default();
            return Ok(("<text>".into(), text.into_encoded_bytes()));
        };
        let (name, reader): (String, io::Result<Box<dyn Read>>) = match path == Path::new("-") {
            true => ("<stdin>".into(), Ok(Box::new(io::stdin()))),
            false => (
                path.display().to_string(),
                std::fs::File::open(path).map(|it| Box::new(it) as _),
            ),
        };
        let mut bytes = Vec::new();
        let reason = match reader
            .and_then(|it| it.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes))
        {
            Ok(..=MAX_INPUT_BYTES) => return Ok((name, bytes)),
            Ok(_) => format!(
                "`oxyacc run` takes at most {} MiB; generate the parser for more",
                MAX_INPUT_BYTES >> 20
            ),
            Err(error) => files::reason(&error),
        };
        Err(Failure::Fault(format!("cannot read `{name}`: {reason}")))
    }

    /// UTF-16 and UTF-32 as UTF-8. Anything else stays as it is, and so does all input to a lexer
    /// of bytes.
    fn decode(
        &self,
        checked: &Checked,
        name: &str,
        bytes: Vec<u8>,
        console: &mut Console,
    ) -> Result<Vec<u8>, Failure> {
        let lexer = checked.lexer.as_ref();
        let encoding =
            WideEncoding::of(&bytes).filter(|_| lexer.is_none_or(|it| !it.options.bytes));
        let Some(encoding) = encoding else {
            return Ok(bytes);
        };
        // Patterns that tell NUL from other control characters expect it in their input.
        let expects_nul = lexer.is_some_and(|it| it.dfa.class_of[0] != it.dfa.class_of[1]);
        if !encoding.is_marked && expects_nul && str::from_utf8(&bytes).is_ok() {
            return Ok(bytes);
        }
        match encoding.decode(&bytes) {
            Some(text) => {
                if !encoding.is_marked && !self.specs.is_quiet() {
                    let read_as = encoding.name();
                    let note =
                        format!("`{name}` has no byte-order mark, and was read as {read_as}");
                    console.say(Severity::Note, note);
                }
                Ok(text.into_bytes())
            }
            None if !encoding.is_marked && str::from_utf8(&bytes).is_ok() => Ok(bytes),
            None => Err(Failure::Fault(format!(
                "`{name}` starts as UTF-16 or UTF-32, but is damaged"
            ))),
        }
    }

    fn start_index(&self, grammar: &Grammar) -> Result<usize, Failure> {
        let Some(wanted) = &self.start else {
            return Ok(0);
        };
        let names: Vec<&str> = grammar
            .starts
            .iter()
            .map(|it| grammar.name(it.symbol))
            .collect();
        names.iter().position(|name| name == wanted).ok_or_else(|| {
            Failure::Usage(format!(
                "`{wanted}` is no start symbol; the grammar has: {}",
                names.join(", ")
            ))
        })
    }

    fn show(
        &self,
        parse: &Parse,
        grammar: &Grammar,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut is_first = !self.tokens;
        let mut separate = |out: &mut dyn Write| match std::mem::take(&mut is_first) {
            true => Ok(()),
            false => writeln!(out),
        };
        if self.trace {
            separate(out)?;
            write_aligned(&parse.steps, "", out)?;
        }
        let Some(root) = parse.root else {
            return Ok(());
        };
        if let Some(order) = self.derivation {
            let is_lr = grammar.settings.algorithm == Algorithm::Lr && self.lookahead.is_none();
            let order = order.unwrap_or(if is_lr {
                Order::Rightmost
            } else {
                Order::Leftmost
            });
            separate(out)?;
            derivation::write(&parse.tree, root, grammar, order, out)?;
        }
        let by_default = (!self.shows_more_than_a_tree()).then_some(TreeFormat::Text);
        let Some(format) = self.tree.or(by_default) else {
            return Ok(());
        };
        separate(out)?;
        parse.write_tree(root, matches!(format, TreeFormat::Dot), grammar, input, out)
    }

    fn write_graph(
        &self,
        write: &dyn Fn(&mut dyn Write) -> io::Result<()>,
        pipeline: &Pipeline,
        console: &Console,
    ) -> Result<(), Failure> {
        let Some(path) = self.graph.clone() else {
            return Ok(());
        };
        let text = GRAPH.collect(write);
        let text = text.map_err(|refusal| Failure::Fault(refusal.message.clone()))?;
        let output = [Output::new(path, Some(text))];
        let specs = pipeline.sources.files.iter().map(|it| (&it.name).into());
        let inputs: Vec<PathBuf> = specs.chain(self.input_file().map(Into::into)).collect();
        refuse_clashes(&output, &inputs, &mut Vec::new())?;
        output[0].write(console)
    }
}

/// Of several start tokens, it takes the first that fits, or else the one that gets furthest.
fn scan<'a>(
    checked: &'a Checked,
    name: &str,
    bytes: &'a [u8],
    notes: &mut Diagnostics,
    parser: Option<Recognizer<'_>>,
) -> Result<(Input<'a>, SymbolId), Failure> {
    let tokens = checked
        .guesses
        .as_ref()
        .map_or(&[][..], |it| &it.start_tokens);
    let mut best = (0, tokens.first().copied().unwrap_or(SymbolId::END));
    for &token in tokens.iter().filter(|_| tokens.len() > 1) {
        let Some(parser) = parser else { break };
        let input = scan_from(checked, name, bytes, notes, Some(parser), token)?;
        match parser.first_error(&input) {
            None => return Ok((input, token)),
            Some(offset) if offset > best.0 => best = (offset, token),
            Some(_) => {}
        }
    }
    Ok((
        scan_from(checked, name, bytes, notes, parser, best.1)?,
        best.1,
    ))
}

fn scan_from<'a>(
    checked: &'a Checked,
    name: &str,
    bytes: &'a [u8],
    notes: &mut Diagnostics,
    parser: Option<Recognizer<'_>>,
    start_token: SymbolId,
) -> Result<Input<'a>, Failure> {
    if let Some(lexer) = checked.lexer.as_ref().filter(|lexer| lexer.options.bytes) {
        return Ok(interpret::scan(
            checked,
            lexer,
            bytes,
            notes,
            parser,
            start_token,
        ));
    }
    let text = std::str::from_utf8(bytes).map_err(|error| {
        let position = Position::of(error.valid_up_to(), bytes);
        Failure::Fault(format!(
            "{name}:{position}: the input is not UTF-8: save it as UTF-8, or let a lexer with `%option 8bit` take bytes"
        ))
    })?;
    Ok(match &checked.lexer {
        Some(lexer) => interpret::scan(checked, lexer, text, notes, parser, start_token),
        None => {
            let is_textbook = checked.grammar.iter().any(|it| it.settings.is_textbook);
            Input::from_names(&checked.vocabulary, text, is_textbook)
        }
    })
}

fn show_errors(errors: &[Error], name: &str, text: &[u8], console: &Console) {
    for error in errors {
        console.remark(&error.render(name, text));
    }
    if errors.len() == MAX_ERRORS {
        console.remark(&format!("{name}: stopped after {MAX_ERRORS} errors\n"));
    }
}

//! Random grammars must give Bison's report, byte for byte.

use crate::conflicts::Analysis;
use crate::text::{Details, of_grammar};
use oxyacc_grammar::settings::Construction;
use oxyacc_syntax::source::Sources;
use oxyacc_tables::lr::random::{RandomGrammar, tables};
use std::process::Command;

fn bisons_report(text: &str, construction: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.y"), text).unwrap();
    let mut command = Command::new("bison");
    command.current_dir(&folder).env("LC_ALL", "C.UTF-8");
    // The report is written before m4 runs, which is most of Bison's time.
    command
        .env("M4", "true")
        .arg(format!("-Dlr.type={construction}"));
    command.args(["-Wnone", "--report=itemsets,lookaheads,solved", "g.y"]);
    let output = command.output().expect("bison is installed");
    let report = std::fs::read_to_string(folder.path().join("g.output"));
    report.unwrap_or_else(|_| panic!("{output:?}\n{text}"))
}

fn without_section(mut report: String, heading: &str) -> String {
    if let Some(start) = report.find(heading) {
        let length = report[start..].find("\n\n\n").unwrap() + 3;
        report.replace_range(start..start + length, "");
    }
    report
}

fn compare(construction: Construction, name: &str, more_seeds: &[u64]) {
    for seed in (0..400).chain(more_seeds.iter().copied()) {
        let setting = match seed % 8 {
            0 => "%define lr.keep-unreachable-state true",
            1 => "%define lr.default-reduction consistent",
            2 => "%define lr.default-reduction accepting",
            3 => "%define lr.default-reduction most",
            _ => "",
        };
        let mut spec = RandomGrammar::new(seed);
        if construction != Construction::Lalr {
            // Bison 3.8.2 loses lookaheads when it splits states after removing useless rules.
            spec = spec.without_useless_rules();
        }
        let text = format!("{setting}\n{}", spec.text());
        let (grammar, resolved) = tables(&text, construction);
        let details = Details {
            itemsets: true,
            lookaheads: true,
        };
        let (analysis, sources) = (Analysis::default(), Sources::default());
        let ours = of_grammar(&grammar, &resolved, &analysis, None, &sources, details);
        let ours = without_section(ours, "Precedence declarations");
        // Bison counts a token as used if a useless rule names it in `%prec`.
        let [ours, bisons] =
            [ours, bisons_report(&text, name)].map(|it| without_section(it, "Terminals unused"));
        let difference = ours.lines().zip(bisons.lines()).find(|(a, b)| a != b);
        assert!(ours == bisons, "seed {seed}: {difference:?}\n{text}");
    }
}

#[test]
#[ignore = "needs Bison"]
fn lalr_tables_are_bisons() {
    compare(Construction::Lalr, "lalr", &[]);
}

#[test]
#[ignore = "needs Bison"]
fn ielr_tables_are_bisons() {
    // In these, several copies of a state are compatible, so the order of trying them shows.
    compare(Construction::Ielr, "ielr", &[521, 945, 3901, 5150, 11592]);
}

#[test]
#[ignore = "needs Bison"]
fn canonical_tables_are_bisons() {
    compare(Construction::Canonical, "canonical-lr", &[]);
}

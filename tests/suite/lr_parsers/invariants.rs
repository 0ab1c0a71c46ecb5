//! What holds for any grammar and any input. The program itself checks that every parse ends,
//! that each value is dropped once, and that trees are lossless.

use super::random_grammar::{RandomGrammar, compile, requests, trials};

const VARIANTS: [&[&str]; 4] = [
    &["-Dparse.code=tables"],
    &["-Dparse.code=direct"],
    &["-Dapi.tree"],
    &["-Dapi.tree", "-Dparse.recovery=repair"],
];

#[test]
#[ignore = "slow"]
fn all_forms_of_a_random_parser_agree() {
    let grammars: Vec<_> = (200..214).map(RandomGrammar::new).collect();
    let program = compile(&grammars, &VARIANTS);
    let logs = |mode: &str, variant: usize| -> Vec<String> {
        let output = program
            .run(
                &[mode],
                requests(&grammars, variant, VARIANTS.len()).as_bytes(),
            )
            .ok();
        output.stdout.lines().map(str::to_owned).collect()
    };
    let [tables, direct, tree, repairing] = [0, 1, 2, 3].map(|variant| logs("pull", variant));
    let pushed = logs("push", 0);
    let (mut failed, mut repaired) = (0, 0);
    for (index, (grammar, input)) in trials(&grammars).enumerate() {
        let (log, context) = (&tables[index], format!("input {input}:\n{grammar}"));
        assert_eq!(&direct[index], log, "{context}");
        assert_eq!(steps(&tree[index]), steps(log), "{context}");
        if !input.contains('?') {
            assert_eq!(steps(&pushed[index]), steps(log), "{context}");
        }
        if log.contains("error") && log.ends_with("failed ") {
            failed += 1;
            repaired += usize::from(repairing[index].ends_with("tree "));
        }
    }
    assert!(
        failed > 100 && repaired > failed * 2 / 3,
        "{repaired} of {failed}"
    );
    for variant in 0..VARIANTS.len() {
        let interrupted = logs("panic", variant)
            .iter()
            .filter(|log| !log.contains(['f', 'v', 't']))
            .count();
        assert!(interrupted > 50, "{interrupted}");
    }
    assert_eq!(logs("push", 3).len(), tables.len());
}

/// The reductions and the errors of a log, up to where a long one is cut.
fn steps(log: &str) -> Vec<&str> {
    log.split(' ')
        .filter(|entry| entry.contains('=') && entry.starts_with('r') || entry.starts_with("error"))
        .take(1000)
        .collect()
}

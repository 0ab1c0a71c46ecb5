//! What holds of the syntax and the model of every spec, sound or broken.

use super::run;
use crate::model::{Definition, Model, Term, shown};
use crate::{Grammar, Origin, Request};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::spec::yacc::syntax::Spec;
use std::path::PathBuf;

/// The tokens of each file are its text, and its items hold those that are no trivia, once each.
pub fn assert_lossless(spec: &Spec, sources: &Sources) {
    for file in &spec.files {
        let text = String::from_iter(file.tokens.iter().map(|it| sources.text(it.place)));
        assert_eq!(text, sources.files[file.id].text);
        let held = file.items.iter().flat_map(|it| file.tokens_in(it.place));
        let held = held.filter(|it| !it.kind.is_trivia()).map(|it| it.place);
        let all = file.tokens.iter().filter(|it| !it.kind.is_trivia());
        assert!(held.eq(all.map(|it| it.place)), "{text}");
    }
}

/// Each link lies on text, and each right-hand symbol leads to a use that stands for it.
pub fn assert_linked(model: &Model, grammar: Option<&Grammar>, sources: &Sources) {
    for &(place, definition) in &model.links {
        assert!(!sources.text(place).is_empty());
        if let Definition::Parameter(declared) = definition {
            assert_eq!(sources.text(place), sources.text(declared));
        }
    }
    let Some(grammar) = grammar else { return };
    for rule in &grammar.rules {
        let origin = |it| (!grammar.is_token(it)).then(|| grammar.nonterminal(it).origin);
        let is_written = matches!(origin(rule.lhs), Some(Origin::Written | Origin::Expansion));
        assert_eq!(rule.source.is_some(), is_written);
        let uses = rule.source.iter().flat_map(|it| &it.uses);
        for (&symbol, &usage) in rule.rhs.iter().zip(uses) {
            let definition = grammar.definitions[symbol];
            assert!(match (&model.uses[usage].term, origin(symbol)) {
                (_, Some(Origin::Marker)) | (Term::Parameter(_), _) => true,
                (&Term::Symbol(it) | &Term::Repeat(.., it), _) => definition == Some(it),
                (Term::Instance(..), origin) => origin == Some(Origin::Expansion),
                (Term::Group(..), origin) =>
                    origin == Some(Origin::Expansion) && definition.is_none(),
                (Term::MidRuleAction(_), origin) => origin == Some(Origin::MidRuleAction),
                (Term::Error, _) => false,
            });
        }
    }
}

/// Set `SPECS` to a folder to try the grammars in it in place of the project's own.
#[test]
fn the_projects_grammars_lose_nothing() {
    let own = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (mut paths, mut count) = (
        vec![std::env::var_os("SPECS").map_or_else(own, PathBuf::from)],
        0,
    );
    while let Some(path) = paths.pop() {
        if path.is_dir() && !path.ends_with("target") && !path.ends_with(".git") {
            paths.extend(path.read_dir().unwrap().map(|it| it.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "y") {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            run(&[("main.y", text)], &Request::default());
            count += 1;
        }
    }
    assert!(count > 10, "{count}");
}

const BROKEN: &str = "%token <u8> N \"n\" /* digits */
%tpye <char> word
%left 7
%include \"more.y\"
%inherit {depth: u16} item
%%
s: N[a] (word ',')* missing { f($a, $<u8>1, $nowhere) } | ('x' ;
item: \"n\" <bool>{ true }[b] twice(N) { g($depth, @b); $$ };
twice(X): X X | item %with {depth: 1};
idle(Y): Y word 'z' unknown;
";

#[test]
fn a_broken_spec_has_its_links_and_types() {
    let files = [("main.y", BROKEN.into()), ("more.y", "word: N;".into())];
    let (model, grammar, sources, _) = run(&files, &Request::default());
    assert!(grammar.is_none() && !model.is_complete);
    assert_eq!(model.syntax.files[1].items.len(), 1);
    let main = model.syntax.file;
    for (at, wanted) in [
        ("N[a]", "main.y:1 N"),
        ("\"n\" <", "main.y:1 N"),
        ("word ','", "more.y:1 word"),
        ("word 'z'", "more.y:1 word"),
        ("$a", "main.y:7 N"),
        ("$<u8>1", "main.y:7 N"),
        ("$depth", "main.y:5 depth"),
        ("depth: 1", "main.y:5 depth"),
        ("@b", "main.y:8 <bool>{ true }"),
        ("$$", "main.y:8 \"n\" <bool>{ true }[b] twice(N)"),
        ("twice(N)", "main.y:9 twice"),
        ("X |", "main.y:9 X"),
        ("$nowhere", ""),
    ] {
        let link = model.link_at(main, BROKEN.find(at).unwrap() as u32);
        let found = link.map(|(_, it)| model.place_of(it)).map(|it| {
            let name = &sources.files[it.file].name;
            format!("{name}:{} {}", sources.line(it), sources.text(it))
        });
        assert_eq!(found.unwrap_or_default(), wanted, "{at}");
    }
    let members = model
        .rules
        .iter()
        .find(|it| model.symbols[it.lhs].name == "s");
    let types = (members.unwrap().members.iter()).map(|&it| shown(&model.uses[it].value_type));
    assert_eq!(Vec::from_iter(types), ["u8", "Vec<char>", "()"]);
    assert!(model.symbols.iter().all(|it| it.name != "'z'"));
}

#[test]
fn lowered_rules_know_where_they_came_from() {
    let spec = "%%\ns: 'a'* | 'x' op ( 'a' * );\n%inline op: '-' '>';";
    let (model, grammar, sources, _) = run(&[("main.y", spec.into())], &Request::default());
    let (grammar, text) = (grammar.unwrap(), |it: crate::model::UseIndex| {
        sources.text(model.uses[it].place)
    });
    let source = grammar.rules[2].source.as_ref().unwrap();
    assert_eq!(
        sources.text(model.rules[source.rule].extent),
        "'x' op ( 'a' * )"
    );
    assert!((source.uses.iter().map(|&it| text(it))).eq(["'x'", "'-'", "'>'", "( 'a' * )"]));
    let (usage, rule, covers) = source.inlined[0].clone();
    assert_eq!(
        (text(usage), sources.text(model.rules[rule].place), covers),
        ("op", "'-' '>'", 1..3)
    );
    let helpers = grammar.nonterminal_ids().filter_map(|it| {
        let rule = grammar.definitions[it].map_or("", |it| &model.symbols[it].name);
        Some((rule, text(grammar.nonterminal(it).made_by?)))
    });
    assert!(helpers.eq([
        ("list", "'a'*"),
        ("nonempty_list", "'a'*"),
        ("", "( 'a' * )")
    ]));
}

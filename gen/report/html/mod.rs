//! `--html`: one page that holds the data as JSON, and a script that draws what is looked at.
//!
//! Drawing on demand keeps the page small and quick for a grammar with thousands of states. It
//! needs no network, and shows nothing without JavaScript.

mod conflicts;
mod diagrams;
mod json;
mod parser;

use super::dfa::{Edges, entries, pattern};
use crate::conflicts::Analysis;
use crate::conflicts::wording::Wording;
use crate::limit::PAGE;
use json::Json;
use oxyacc_grammar::Grammar;
use oxyacc_grammar::model::Model;
use oxyacc_lexer::dfa::DfaStateId;
use oxyacc_lexer::{LexRuleId, Lexer};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_tables::limits::require_room_for_sets;
use oxyacc_tables::lr::Resolved;
use oxyacc_tables::names::with_short_names;
use oxyacc_templates::report::PAGE_HTML;
use oxyacc_templates::report::STYLE_CSS;

const SCRIPTS: [&str; 6] = [
    oxyacc_templates::report::ELEMENTS_JS,
    oxyacc_templates::report::PICTURES_JS,
    oxyacc_templates::report::CONFLICTS_JS,
    oxyacc_templates::report::PARSER_JS,
    oxyacc_templates::report::LEXER_JS,
    oxyacc_templates::report::PAGE_JS,
];

pub fn page(
    parser: Option<(&Grammar, &Resolved, &Analysis)>,
    model: &Model,
    lexer: Option<&Lexer>,
    sources: &Sources,
) -> Result<String, Diagnostic> {
    let grammar = parser.map(|(grammar, ..)| with_short_names(grammar));
    grammar.as_deref().map(require_room_for_sets).transpose()?;
    let parser = (grammar.as_deref().zip(parser)).map(|(grammar, it)| (grammar, it.1, it.2));
    let files = sources.files.iter().map(|file| file.base_name());
    let problems = parser.iter().flat_map(|&(grammar, _, analysis)| {
        conflicts::problems(Wording { grammar, analysis }, sources)
    });
    let data = Json::object([
        ("files", Json::list(files.map(Json::text))),
        ("problems", Json::list(problems)),
        (
            "parser",
            Json::optional(parser.map(|(grammar, resolved, _)| {
                parser::data(grammar, resolved, model, lexer, sources)
            })),
        ),
        (
            "lexer",
            Json::optional(lexer.map(|lexer| lexer_data(lexer, sources))),
        ),
    ]);
    let data = PAGE.admit(data.0)?;
    // The data goes in last, so that nothing in it is taken for a mark.
    Ok((PAGE_HTML.replacen("/* style */", STYLE_CSS, 1))
        .replacen("/* script */", &SCRIPTS.concat(), 1)
        .replacen("\"data goes here\"", &data, 1))
}

/// `calc.y:12`.
fn location(sources: &Sources, place: Place) -> Json {
    Json::text(format!(
        "{}:{}",
        sources.files[place.file].base_name(),
        sources.line(place)
    ))
}

fn lexer_data(lexer: &Lexer, sources: &Sources) -> Json {
    let dfa = &lexer.dfa;
    let mut edges = Edges::new(dfa);
    let states = Json::list(DfaStateId::all(dfa.state_count()).map(|state| {
        let moves = edges
            .of(state)
            .into_iter()
            .flat_map(|(label, target)| [label, target.index()]);
        Json::object([
            ("accepts", Json::numbers(&dfa.accepts[state])),
            ("moves", Json::numbers(moves)),
        ])
    }));
    let rules = LexRuleId::all(lexer.rules.len()).map(|rule| {
        Json::object([
            ("pattern", Json::text(pattern(lexer, rule, sources))),
            ("at", location(sources, lexer.rules[rule].place)),
        ])
    });
    let entries = (entries(lexer).into_iter()).map(|(name, state)| {
        Json::object([("name", Json::text(name)), ("state", Json::plain(state))])
    });
    Json::object([
        ("rules", Json::list(rules)),
        ("entries", Json::list(entries)),
        ("states", states),
        ("labels", Json::list(edges.labels.iter().map(Json::text))),
        ("nfaStates", Json::plain(lexer.statistics.nfa_states)),
        ("dfaStates", Json::plain(lexer.statistics.dfa_states)),
        ("classCount", Json::plain(dfa.class_count)),
    ])
}

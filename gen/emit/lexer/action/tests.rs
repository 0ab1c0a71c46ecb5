use crate as emit;
use oxyacc_grammar as grammar;
use oxyacc_lexer as lexer;
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::{File, Sources};
use oxyacc_syntax::spec;
use oxyacc_syntax::util::random::Random;

/// Broken code is for rustc to judge: it has to come through.
#[test]
fn any_run_of_words_is_rewritten_without_a_panic() {
    const WORDS: &str = "return return yylval yytext yyextra yylineno BEGIN yyless unput input ECHO REJECT \
        println yyemit yyexpects yymore yyterminate macro_rules break yy_push_state YY_START A N S Token Err if else match fn let use 'a' 0 x ( ) ( ) { } { } [ ] \
        ; , = => :: < > | . ! * += -> \n";
    let words: Vec<&str> = WORDS.split(' ').collect();
    let text = "%option main extra-type=\"u8\" code=\"tables\"\n%token A 'a'\n%token <u8> N\n%x S\n%%\n x();\na x();\n<<EOF>> x();\n";
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = sources.add(File::new("soup.l", text.into()));
    let spec = spec::lex::read(file, &sources);
    let model = &mut lexer::model::Model::new(&spec, &sources, &[], &mut diagnostics);
    let vocabulary = grammar::vocabulary_of(&spec.tokens(&sources), false, &mut diagnostics);
    let tokens = &mut lexer::Tokens::new(std::borrow::Cow::Borrowed(&vocabulary));
    let returns = lexer::link(model, &[], tokens, &mut diagnostics);
    let patterns = lexer::Patterns::new(model, &vocabulary, &mut diagnostics);
    let mut lexer = lexer::build(&patterns, returns, None, tokens, &mut diagnostics).unwrap();

    let mut random = Random(1);
    for _ in 0..1000 {
        let actions = lexer
            .actions
            .iter_mut()
            .filter_map(|action| match &mut action.body {
                lexer::Body::Code(code) => Some(code),
                lexer::Body::Effect(_) => None,
            });
        for code in actions.chain(&mut lexer.entry_code) {
            let soup: Vec<&str> = (0..random.below(12))
                .map(|_| *random.pick(&words))
                .collect();
            code.text = format!("kept; {}", soup.join(" "));
        }
        let input = emit::Input {
            sources: &sources,
            vocabulary: &vocabulary,
            parser: None,
            lexer: Some(&lexer),
        };
        let module = emit::module(input, &mut diagnostics).single_file(&sources);
        assert_eq!(module.matches("{kept;").count(), 3);
    }
}

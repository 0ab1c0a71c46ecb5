//! What stands around the rules of a transformed spec.

use super::rules::Rules;
use oxyacc_grammar::Associativity;
use oxyacc_syntax::code::Dialect;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place, Sources};
use oxyacc_syntax::spec::yacc::syntax::{Declaration, Entry, Item, Spec, Word};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::text::join;

#[derive(Default)]
pub struct Declarations {
    /// The first section.
    pub head: String,
    /// The third section with its `%%`, or nothing.
    pub tail: String,
    /// What was left out.
    pub notes: Vec<Diagnostic>,
    /// The symbols that are still there.
    names: Set<String>,
    typed: Set<String>,
    is_rust: bool,
}

impl Declarations {
    /// Unless the rules are `intact`, what speaks of their conflicts or attributes is left out.
    pub fn new(spec: &Spec, sources: &Sources, rules: &Rules, is_intact: bool) -> Self {
        let symbols = rules.symbols.iter();
        let mut all = Self {
            names: symbols
                .filter(|it| it.is_token || !it.alternatives.is_empty())
                .map(|it| it.name.clone())
                .collect(),
            is_rust: Dialect::guess(&sources.files[spec.file].text) == Dialect::Rust,
            ..Self::default()
        };
        let mut declares_start = rules.starts[..] != rules.nonterminals()[..1];
        for item in &spec.items {
            match item {
                Item::Symbols(Declaration::Start, ..) => declares_start = true,
                Item::Symbols(Declaration::Inherit(_), _, place) if !is_intact => {
                    all.note(
                        *place,
                        "`%inherit` was dropped: rewritten rules pass no attributes on",
                    );
                }
                Item::Expect(expected) if !is_intact => {
                    let claims = expected.shift_reduce.iter().chain(&expected.reduce_reduce);
                    claims.for_each(|&(_, place)| {
                        all.note(
                            place,
                            "the count of conflicts was dropped: the rules have changed",
                        )
                    });
                }
                _ => {
                    let lines = all.lines(item, sources);
                    all.head.extend(lines.map(|lines| lines + "\n"));
                }
            }
        }
        if declares_start {
            let names = rules.starts.iter().map(|&start| &rules.symbols[start].name);
            all.head += &format!("%start {}\n", join(names, " "));
        }
        if !all.tail.is_empty() {
            all.tail.insert_str(0, "%%");
        }
        for Word { text, place } in &spec.ignored {
            match &**text {
                "%destructor" | "%printer" | "%dprec" | "%merge" => {
                    all.note(*place, &format!("every `{text}` was dropped"))
                }
                _ => {
                    all.head += &format!(
                        "{}
",
                        with_argument(*place, sources)
                    )
                }
            }
        }
        all
    }

    pub fn has_rust_type(&self, name: &str) -> bool {
        self.is_rust && self.typed.contains(name)
    }

    fn note(&mut self, place: Place, message: &str) {
        self.notes
            .push(Diagnostic::new(Severity::Note, message).label(place, ""));
    }

    fn lines(&mut self, item: &Item, sources: &Sources) -> Option<String> {
        Some(match item {
            Item::Code(block) => return self.code(&block.code, sources),
            Item::Symbols(declaration, entries, _) => return self.symbols(declaration, entries),
            Item::Define(define) => sources.text(define.place).to_owned(),
            Item::Expect(expected) => sources
                .text(expected.shift_reduce.or(expected.reduce_reduce)?.1)
                .to_owned(),
            Item::Union(code) => format!("%union {{{}}}", code.text),
            Item::Param {
                code,
                for_parser,
                for_lexer,
            } => {
                let kind = match (for_parser, for_lexer) {
                    (true, false) => "parse-",
                    (false, true) => "lex-",
                    _ => "",
                };
                format!("%{kind}param {{{}}}", code.text)
            }
            Item::InitialAction(block) => format!("%initial-action {{{}}}", block.code.text),
            Item::Glr(_) => "%glr-parser".to_owned(),
            Item::DefaultPrec(true) => "%default-prec".to_owned(),
            Item::DefaultPrec(false) => "%no-default-prec".to_owned(),
            Item::Verbose => "%verbose".to_owned(),
            Item::Output(name) => format!("%output {name:?}"),
            Item::Skeleton | Item::Foreign(_) | Item::Rules(_) => return None,
        })
    }

    /// Only the text before a block tells which kind it is.
    fn code(&mut self, code: &Code, sources: &Sources) -> Option<String> {
        let before = &sources.files[code.place.file].text[..code.place.start as usize];
        if before.ends_with("%{") {
            return Some(format!("%{{{}%}}", code.text));
        }
        match before.rfind("%code").filter(|_| before.ends_with('{')) {
            Some(at) => Some(format!("{}{}}}", &before[at..], code.text)),
            None => {
                self.tail += if code.text.starts_with('\n') {
                    ""
                } else {
                    "\n"
                };
                self.tail += &code.text;
                None
            }
        }
    }

    fn symbols(&mut self, declaration: &Declaration, entries: &[Entry]) -> Option<String> {
        let mut line = match declaration {
            Declaration::Token => "%token".to_owned(),
            Declaration::Keyword => "%keyword".to_owned(),
            Declaration::Nonterminal => "%nterm".to_owned(),
            Declaration::Type => "%type".to_owned(),
            Declaration::Precedence(Associativity::Left) => "%left".to_owned(),
            Declaration::Precedence(Associativity::Right) => "%right".to_owned(),
            Declaration::Precedence(Associativity::Nonassoc) => "%nonassoc".to_owned(),
            Declaration::Precedence(Associativity::Unspecified) => "%precedence".to_owned(),
            Declaration::Inherit(attributes) => format!("%inherit {{{}}}", attributes.text),
            Declaration::Start | Declaration::Inline | Declaration::Mention => return None,
        };
        let declares_tokens = matches!(
            declaration,
            Declaration::Token | Declaration::Keyword | Declaration::Precedence(_)
        );
        let (bare_length, mut open_tag) = (line.len(), None);
        for Entry {
            symbol,
            tag,
            code,
            alias,
            ..
        } in entries
        {
            if !declares_tokens
                && !symbol.spelling.starts_with('"')
                && !self.names.contains(&symbol.spelling)
            {
                continue;
            }
            if let Some(tag) = tag {
                self.typed.insert(symbol.spelling.clone());
                line.extend(
                    (open_tag.replace(&tag.text) != Some(&tag.text))
                        .then(|| format!(" <{}>", tag.text)),
                );
            }
            line += &format!(" {}", symbol.spelling);
            line.extend(code.map(|(number, _)| format!(" {number}")));
            line.extend(alias.as_ref().map(|alias| format!(" {}", alias.spelling)));
        }
        (line.len() > bare_length).then_some(line)
    }
}

/// A directive that means nothing in Rust, and the string after it if there is one.
fn with_argument(directive: Place, sources: &Sources) -> &str {
    let text = &sources.files[directive.file].text[directive.start as usize..];
    let length = directive.range().len();
    let argument = text[length..].trim_start_matches([' ', '\t', '\n', '=']);
    let rest = argument.strip_prefix('"').and_then(|it| it.split_once('"'));
    &text[..rest.map_or(length, |(_, rest)| text.len() - rest.len())]
}

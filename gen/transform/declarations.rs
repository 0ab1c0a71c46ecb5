//! What stands around the rules of a transformed spec.
//!
//! Directives are copied from the spec's text, those of included files too. Only lists of symbols
//! are written anew, without the nonterminals that are gone.

use super::rules::Rules;
use oxyacc_syntax::code::Dialect;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_syntax::spec::yacc::syntax::{Declaration, Entry, ItemKind, Spec, Word};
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
        for item in spec.items() {
            let text = sources.text(item.place);
            let line = match &item.kind {
                ItemKind::Symbols(Declaration::Start, ..) => {
                    declares_start = true;
                    continue;
                }
                ItemKind::Symbols(Declaration::Inherit(_), _, place) if !is_intact => {
                    all.note(
                        *place,
                        "`%inherit` was dropped: rewritten rules pass no attributes on",
                    );
                    continue;
                }
                ItemKind::Symbols(Declaration::Attribute(..), _, place) if !is_intact => {
                    let message =
                        "`%attribute` and its equations were dropped: the rules have changed";
                    all.note(*place, message);
                    continue;
                }
                ItemKind::Expect(_) if !is_intact => {
                    all.note(
                        item.place,
                        "the count of conflicts was dropped: the rules have changed",
                    );
                    continue;
                }
                ItemKind::Symbols(what, entries, name) => {
                    all.symbols(sources.text(*name), what, entries)
                }
                // Only the third section has no delimiters.
                ItemKind::Code(block) if block.code.place == item.place => {
                    all.tail += if text.starts_with('\n') { "" } else { "\n" };
                    all.tail += text;
                    continue;
                }
                ItemKind::Rules(_) | ItemKind::Include(..) | ItemKind::Separator => continue,
                _ => Some(text.to_owned()),
            };
            all.head.extend(line.map(|line| line + "\n"));
        }
        if declares_start {
            let names = rules.starts.iter().map(|&start| &rules.symbols[start].name);
            all.head += &format!("%start {}\n", join(names, " "));
        }
        if !all.tail.is_empty() {
            all.tail.insert_str(0, "%%");
        }
        for Word { text, place } in &spec.ignored {
            if matches!(&**text, "%destructor" | "%printer") {
                all.note(*place, &format!("every `{text}` was dropped"));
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

    fn symbols(
        &mut self,
        directive: &str,
        declaration: &Declaration,
        entries: &[Entry],
    ) -> Option<String> {
        let mut line = match declaration {
            Declaration::Inherit(attributes) => format!("{directive} {{{}}}", attributes.text),
            Declaration::Attribute(true, code) => {
                format!("{directive} inherited {{{}}}", code.text)
            }
            Declaration::Attribute(_, code) => format!("{directive} synthesized {{{}}}", code.text),
            Declaration::Start | Declaration::Inline | Declaration::Mention => return None,
            _ => directive.to_owned(),
        };
        let declares_tokens = matches!(
            declaration,
            Declaration::Token
                | Declaration::Keyword
                | Declaration::Trivia
                | Declaration::Contextual
                | Declaration::ExpectContextual
                | Declaration::Indent
                | Declaration::Precedence(_)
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

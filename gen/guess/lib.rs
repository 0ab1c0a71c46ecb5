//! Works out what a lexer's actions do without running them, for `oxyacc run` and `--no-actions`.
//!
//! This is the only place that guesses. The crates that build and emit a lexer do not depend on it, so
//! code generated from Rust actions cannot depend on a guess.
//!
//! For Rust under `run`, `exact` accepts an action only if it can account for all of it. C, and any
//! code that is dropped, is instead read into a small program (`c_code`, `statements`, `expressions`,
//! `calls`), and `tree` cuts that down to what bears on the scan. What is not one fixed effect then runs
//! on `machine`, which lets the parser choose where the code cannot be followed. Headers and other
//! files are never read: `customs` and `dictionary` stand in for them.
//!
//! A recognizer gets the source of the machine as text, so a build script never compiles that.

mod c_code;
mod calls;
#[cfg(feature = "run")]
mod command;
mod customs;
#[cfg(feature = "run")]
mod dictionary;
#[cfg(feature = "run")]
pub mod exact;
mod expressions;
#[cfg(feature = "run")]
pub mod machine;
#[cfg(feature = "run")]
mod path;
#[cfg(feature = "run")]
mod paths;
#[cfg_attr(not(feature = "run"), allow(dead_code))]
mod program;
mod recognizer;
mod statements;
mod tree;

use c_code::{Definitions, mentions};
use oxyacc_grammar::Grammar;
use oxyacc_lexer::actions::is_one_character;
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{Effect, Gives, LexActionId, Outcome, Rerun, Returns, Tokens};
use oxyacc_syntax::code::Dialect;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::vocabulary::SymbolId;
use program::{FIRST_TOKEN, Op, Use, Value};
use statements::Reader;
use tree::{Node, leaf, number, sequence};

const USER_INIT: &str = "static int yy_init; if (!yy_init) { yy_init = 1; YY_USER_INIT; }";

/// What is known beside the lexer.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a> {
    pub grammar: Option<&'a Grammar>,
    /// All of the grammar's file, whose code may set the lexer's variables.
    pub grammar_text: &'a str,
    pub drops_code: bool,
}

/// What stands in for one action.
#[derive(Default)]
pub struct Guess {
    /// All that it does, unless there is a `root`.
    pub effect: Effect,
    /// Its program among the nodes.
    pub root: Option<usize>,
    /// Whether a check for errors was taken to pass, or a call to give its argument.
    pub assumes: bool,
    pub place: Place,
}

/// What stands in for all of a lexer's code. The tables are those of `machine::Program`.
#[derive(Default)]
pub struct Guesses {
    pub actions: Vec<Guess>,
    /// What runs whenever a token is asked for.
    pub entry: Option<usize>,
    /// The start tokens to choose from, with `$end` for none. The first is the default.
    pub start_tokens: Vec<SymbolId>,
    /// Whether start conditions are entered for the grammar's actions.
    pub switches_for_parser: bool,
    pub nodes: Vec<(Op, i32, i32)>,
    pub strings: Vec<u8>,
    pub variables: Vec<Value>,
    pub words: Vec<(i32, i32)>,
    pub tokens: Vec<(i32, i32, Use)>,
}

/// Reads code that is C, or that is to be dropped. With no grammar, it adds the tokens that are returned.
pub fn read(model: &mut Model, setting: Setting, tokens: &mut Tokens) -> (Guesses, Returns) {
    let is_c = model.sign_of_c.is_some() || model.dialect == Dialect::CFamily;
    let mut definitions = Definitions::new(is_c);
    let (mut items, mut entry, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    for code in if is_c { &model.items[..] } else { &[] } {
        items.append(&mut definitions.tokens(&code.text));
    }
    definitions.add_items(&items);
    for code in &model.entry_code {
        entry.append(&mut definitions.tokens(&code.text));
    }
    add_final_action(model, &definitions, tokens);
    let hook = model.user_action.as_ref().map_or("", |it| &it.text);
    for code in &model.actions {
        sources.push(definitions.tokens(&format!("{{{hook}\n;}}{}", code.text)));
    }
    let grammar_code = Definitions::new(true).tokens(setting.grammar_text);
    let mut guesses = Guesses::default();
    for code in &[&items, &entry, &grammar_code] {
        guesses.add_table(code, tokens);
    }

    let mut reader = Reader::new(model, tokens, &definitions);
    reader.token_prefix = setting.grammar.map_or("", |it| &it.settings.token_prefix);
    let mut trees = Vec::new();
    let entry_tree = reader.read(&entry, "%entry");
    let mut returned = std::mem::take(&mut reader.mentioned);
    let first_of_actions = returned.len();
    for code in &model.actions {
        reader.place = code.place;
        trees.push(reader.read(&sources[trees.len()], ""));
        returned.extend_from_slice(&reader.mentioned);
        reader.named.push(std::mem::take(&mut reader.mentioned));
    }
    let mut uses = guesses.uses(&returned[first_of_actions..], reader.tokens);
    if let (Some(grammar), true) = (setting.grammar, entry_tree.has_op(&[Op::Return])) {
        guesses.start_tokens = customs::start_tokens(grammar, &mut uses);
    }
    let mut preamble = reader.switching_code(&trees, &uses, [&grammar_code, &entry]);
    guesses.switches_for_parser = !preamble.is_empty();
    if definitions.macros.contains_key("YY_USER_INIT") {
        preamble.insert_str(0, USER_INIT);
    }
    let preamble = reader.read(&Definitions::new(true).tokens(&preamble), "%preamble");
    trees.push(sequence(preamble, entry_tree));
    guesses.variables = reader.first_values(&grammar_code);
    for word in &items {
        returned.push_all(reader.tokens.named(word));
    }
    let sliced = guesses.slice(&reader, &mut trees, &uses);
    let mut returns = guesses.compile(&reader, &sliced);
    returns.named = returned;
    guesses.tokens = uses.iter().map_vec(|&it| (0, 0, it));
    (guesses, returns)
}

/// flex ends with `yyterminate()`, which a spec may have defined to return a token.
fn add_final_action(model: &mut Model, definitions: &Definitions, tokens: &Tokens<'_>) {
    let named = |word: &String| tokens.named(word.trim_start_matches("make_"));
    let is_token = |word| matches!(named(word), Some(it) if it >= SymbolId::FIRST_DECLARED);
    if let (Some(place), Some(it)) = (model.sign_of_c, definitions.macros.get("yyterminate"))
        && it.body.iter().any(is_token)
    {
        let action = Some(LexActionId::new(model.actions.len()));
        for condition in &mut model.conditions {
            condition.at_end = condition.at_end.or(action);
        }
        let text = "yyterminate();".to_owned();
        model.actions.push(Code { text, place });
    }
}

impl Guesses {
    /// Cuts the trees down until no more variables are found to matter. The last is the entry code's.
    fn slice(&mut self, reader: &Reader, trees: &mut [Node], uses: &[Use]) -> Vec<Node> {
        let constant = |id: usize| (!reader.variables[id].is_assigned).then(|| self.variables[id]);
        let constants = (0..self.variables.len()).map_vec(constant);
        // A `yylex` that calls the scanner in a loop is taken to drop the tokens that it names, at times.
        let words = match reader.definitions.functions.get("yylex") {
            Some(it) if mentions(&it.body, "goto while for") => &it.body[..],
            _ => &[],
        };
        let is_filtered = |id| words.iter().any(|it| it == reader.tokens.name(id));
        for (index, tree) in trees.iter_mut().enumerate() {
            let uses = (!is_at_end(reader.model, index)).then_some(uses);
            let assumes = tree.simplify(&constants, uses.filter(|it| tree.may_fail(it)));
            if let Some(&Code { place, .. }) = reader.model.actions.get(index) {
                self.actions.push(Guess::default());
                self.actions[index].place = place;
                self.actions[index].assumes = assumes || reader.assuming.contains(&place);
                if uses.is_some() && matches!(reader.named[index][..], [it] if is_filtered(it)) {
                    tree.make_returns_optional();
                }
            }
        }
        cut_down(trees, self.variables.len())
    }

    /// Gives each action its fixed effect, and tells which trees have one.
    fn fix_effects(&mut self, reader: &Reader, trees: &[Node]) -> Vec<bool> {
        let (model, mut has_effect) = (reader.model, Vec::new());
        let count = reader.tokens.vocabulary.tokens.len() as u32;
        let mut is_long = vec![false; trees.len()];
        for rule in &model.rules {
            is_long[rule.action] |=
                !matches!(&rule.pattern, Some(it) if is_one_character(&it.head));
        }
        for (index, tree) in trees.iter().enumerate() {
            let mut effect = Effect::default();
            let returned = |it: &Node| match (it.op, it.operand.wrapping_sub(FIRST_TOKEN) as u32) {
                (Op::Number, _) if it.operand <= 0 => Some(Outcome::Token(SymbolId::END)),
                (Op::Number, id) if id < count => Some(Outcome::Token(SymbolId(id))),
                (Op::Text, _) => Some(Outcome::Literal),
                _ => (it.is_first_character() && !is_long[index]).then_some(Outcome::Literal),
            };
            let is_fixed = tree.add_to(&mut effect, &returned).is_some();
            // The parser may take the end of input in place of a last token.
            let may_yield = matches!(effect.outcome, Outcome::Token(it) if it >= SymbolId::FIRST_DECLARED)
                && reader.tokens.has_grammar()
                && is_at_end(model, index);
            let is_idle = effect.switches.is_empty() && matches!(effect.outcome, Outcome::Skip);
            has_effect.push(is_fixed && !may_yield && (index < self.actions.len() || is_idle));
            if has_effect[index] && !is_idle {
                self.actions[index].effect = effect;
            }
        }
        has_effect
    }

    /// Gives each action its fixed effect, or else its program.
    fn compile(&mut self, reader: &Reader, trees: &[Node]) -> Returns {
        let (mut returns, has_effect) = (Returns::default(), self.fix_effects(reader, trees));
        (returns.says_reject, returns.is_guessed) = (reader.model.options.rejects, true);
        // The machine has its own stack of start conditions, so all use that one or none does.
        let has_stack = |at: usize| trees[at].has_op(&[Op::Push, Op::Pop, Op::TopCondition]);
        let stacks = (0..trees.len()).any(|it| !has_effect[it] && has_stack(it));
        for (index, tree) in trees.iter().enumerate() {
            let gives = |it: &Node| matches!(it.op, Op::Return | Op::Emit);
            let returns_text = tree.has(&|it| gives(it) && it.has_op(&[Op::Text]));
            let computes = tree.has(&|it| gives(it) && it.children[0].op != Op::Number);
            returns.says_reject |= tree.has_op(&[Op::Reject]);
            returns.is_incomplete |= !has_effect[index] && computes;
            let is_fixed = has_effect[index] && !(stacks && has_stack(index));
            let root = (!is_fixed).then_some(self.nodes.len());
            if !is_fixed {
                let mut action = leaf(Op::Action, 0);
                if let (Some(tokens), true) = (reader.named.get(index), computes) {
                    action.children = tokens.iter().map_vec(|it| number(it.0 as i32));
                }
                action.children.push(tree.clone());
                action.flatten(&mut self.nodes, &reader.strings, &mut self.strings);
            }
            let Some(guess) = self.actions.get_mut(index) else {
                self.entry = root;
                break;
            };
            guess.root = root;
            let may_choose = computes || tree.has_op(&[Op::Expects]);
            returns.gives.push(Gives {
                always: match reader.named[index][..] {
                    _ if is_fixed => Some(guess.effect.outcome),
                    [only] if !may_choose => Some(Outcome::Token(only)),
                    _ => None,
                },
                tokens: reader.named[index].clone(),
                rerun: if is_fixed { Rerun::Pure } else { Rerun::Once },
            });
            returns.returns_text.push(returns_text);
            returns.usual_tokens.push(match guess.effect.outcome {
                Outcome::Token(token) => Some(token),
                _ => None,
            });
        }
        returns
    }
}

/// A slice changes only when more of the variables that its tree assigns have come to matter.
fn cut_down(trees: &[Node], variable_count: usize) -> Vec<Node> {
    let mut matters = vec![false; variable_count];
    let mut assigned = vec![Vec::new(); trees.len()];
    for (index, tree) in trees.iter().enumerate() {
        tree.add_assigned(&mut assigned[index]);
    }
    let (mut slices, mut counts) = (vec![number(0); trees.len()], vec![None; trees.len()]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, tree) in trees.iter().enumerate() {
            let count = assigned[index].iter().count_where(|&&it| matters[it]);
            if counts[index] != Some(count) {
                (counts[index], has_changed) = (Some(count), true);
                slices[index] = tree.slice(false, &mut matters);
            }
        }
    }
    slices
}

fn is_at_end(model: &Model, action: usize) -> bool {
    let action = Some(LexActionId::new(action));
    model.conditions.iter().any(|it| it.at_end == action)
}

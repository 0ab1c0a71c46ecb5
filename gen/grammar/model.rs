//! A grammar as the user wrote it, with every name resolved.
//!
//! Rules keep their operators, groups, instances, names and actions, so this is what messages,
//! diagrams, typed trees and editors work from. A spec with errors has a model too, in which what
//! could not be resolved is [`Term::Error`] or is left out. Everything lies in flat lists and is
//! known by its index, so that a lowered rule can point back here.
//!
//! A parameterized rule is here once, not once for each instance. So the uses in it have no types.

use crate::Precedence;
use crate::settings::{ExpectedConflicts, Preference, Settings};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{self, Form, Spec, Word};
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::vocabulary::{LayoutRole, Param};
use std::sync::Arc;

index_type!(SymbolIndex, #[inline]);
index_type!(RuleIndex, #[inline]);
index_type!(UseIndex, #[inline]);
index_type!(AttributeIndex, #[inline]);

impl SymbolIndex {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
    pub const FIRST_DECLARED: Self = Self(3);
}

/// A position in the order of reading: the index of an item in [`Spec::items`], and an offset.
pub type Position = (usize, u32);

pub(crate) const SCALARS: &str =
    "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// A Rust type on one line, or `None` for `()`.
pub type ValueType = Option<Arc<str>>;

#[derive(Default)]
pub struct Model {
    pub syntax: Spec,
    pub settings: Settings,
    pub symbols: Vec<Symbol>,
    /// Those of nonterminals come first, in the order of reading, each before those of its groups.
    pub rules: Vec<Rule>,
    pub uses: Vec<Use>,
    pub attributes: Vec<Attribute>,
    /// Each with the place that made it a start symbol.
    pub starts: Vec<(SymbolIndex, Place)>,
    pub initial_actions: Vec<Action>,
    pub params: Vec<Param>,
    /// Each occurrence of a symbol, a parameter, an attribute, a `$` or an `@`, in no order.
    pub links: Vec<(Place, Definition)>,
    /// Whether the grammar has no `<...>` at all, so that values behave as in yacc.
    pub is_untyped: bool,
    pub has_lexer: bool,
    /// The lexer's start conditions.
    pub conditions: Vec<String>,
    /// Whether all the text was read, and all the symbols that the rules use are defined.
    pub is_complete: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Class {
    #[default]
    Undefined,
    Token,
    Nonterminal,
    /// A rule with parameters, which is a nonterminal once it has arguments.
    Parameterized,
}

#[derive(Default)]
pub struct Symbol {
    /// As it was declared: `NUM`, `'+'` or `"if"`.
    pub name: String,
    pub form: Form,
    pub class: Class,
    /// Where it is defined or declared, or else first mentioned.
    pub place: Place,
    /// What Bison sorts symbols by to number them.
    pub position: Position,
    pub alias: Option<syntax::Symbol>,
    /// The number that `%token` gives it.
    pub code: Option<(u32, Place)>,
    pub precedence: Option<Precedence>,
    pub declared_type: Option<Type>,
    /// The declared type, or the one that follows from its uses.
    pub value_type: ValueType,
    pub attributes: Vec<AttributeIndex>,
    pub parameters: Vec<Word>,
    pub rules: Vec<RuleIndex>,
    pub is_keyword: bool,
    /// Whether `%trivia` names it.
    pub is_trivia: bool,
    pub layout_role: Option<LayoutRole>,
    /// Where `%contextual` names it.
    pub contextual: Option<Place>,
    /// Where `%expect-contextual` names it.
    pub expected_overlap: Option<Place>,
    /// What `%describe` calls it.
    pub description: Option<Word>,
    pub is_inline: bool,
    /// Whether the lexer returns it with a value.
    pub is_given_value: bool,
    /// Whether it is `option`, `list` or the like. All places in such a rule are empty.
    pub is_standard: bool,
}

impl Symbol {
    /// As reports spell it.
    pub fn spelling(&self) -> &str {
        self.alias.as_ref().map_or(&self.name, |it| &it.spelling)
    }

    /// The form of its alias, or else its own.
    pub fn literal(&self) -> &Form {
        self.alias.as_ref().map_or(&self.form, |it| &it.form)
    }
}

/// What a `<...>` says, with a field of the `%union` replaced by its type.
#[derive(Clone)]
pub struct Type {
    pub value: ValueType,
    /// The names in it that stand for the types of a parameterized rule's arguments.
    pub parameters: Vec<String>,
    pub place: Place,
}

#[derive(Default)]
pub struct Attribute {
    pub name: String,
    pub value: ValueType,
    /// The code that passes it on.
    pub(crate) copy: Action,
    pub place: Place,
    /// If `%attribute` declares it. Those of `%inherit` all come first.
    pub tree: Option<TreeAttribute>,
}

#[derive(Default)]
pub struct TreeAttribute {
    pub is_inherited: bool,
    /// Each node that one of these can be has the attribute.
    pub symbols: Vec<String>,
}

/// One statement of a `%where`.
#[derive(Clone)]
pub struct Equation {
    pub items: Items,
    pub target: Occurrence,
    /// The text of its expression before each of `reads`, and after the last.
    pub texts: Vec<String>,
    pub reads: Vec<Occurrence>,
    /// Of its expression.
    pub place: Place,
}

/// The items of a repeated child that an equation is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Items {
    Each,
    First,
    /// All but the first. The expression reads the item before.
    Next,
}

/// `$child`, `$child.name` or `@child` in an equation.
#[derive(Clone, Default)]
pub struct Occurrence {
    /// Its text is without the name, and its place with it.
    pub written: Code,
    /// The rule's own node has none.
    pub child: Option<UseIndex>,
    pub name: Option<Code>,
    /// What these two are in an [`Evaluation`](crate::evaluation::Evaluation). Only its copy has them.
    pub position: usize,
    pub attribute: Option<usize>,
}

/// One alternative of a nonterminal, a parameterized rule or a group.
#[derive(Default)]
pub struct Rule {
    /// For an alternative of a group, the left-hand side of the rule around it.
    pub lhs: SymbolIndex,
    /// The `[name]` of the left-hand side.
    pub label: Option<Word>,
    /// The group that it is an alternative of.
    pub group: Option<UseIndex>,
    /// `$1`, `$2` and so on.
    pub members: Vec<UseIndex>,
    pub action: Option<Action>,
    pub prec: Option<UseIndex>,
    pub preference: Preference,
    /// The name after `%node`.
    pub node: Option<Word>,
    /// The code after `%where`, and those of its equations that could be read.
    pub where_clause: Option<Code>,
    pub equations: Vec<Equation>,
    pub expected_conflicts: ExpectedConflicts,
    /// The index of its item in [`Spec::items`].
    pub item: usize,
    /// As in [`syntax::Alternative`].
    pub place: Place,
    pub extent: Place,
}

impl Rule {
    /// Whether it makes a node of a typed tree, whatever its form.
    pub fn asks_for_node(&self) -> bool {
        self.node.is_some() || self.where_clause.is_some()
    }
}

/// One occurrence of a term: as a member of a rule, as an operand or argument, or after `%prec`.
#[derive(Default)]
pub struct Use {
    pub term: Term,
    pub rule: RuleIndex,
    /// Its `[name]`.
    pub label: Option<Word>,
    /// The attributes that `%with` gives it. The list is empty if it could not be read.
    pub with: Option<Vec<(Word, Action)>>,
    pub value_type: ValueType,
    pub place: Place,
}

#[derive(Default)]
pub enum Term {
    Symbol(SymbolIndex),
    /// The parameter of the left-hand side with this index.
    Parameter(usize),
    /// The use of a parameterized rule, and those of its arguments.
    Instance(UseIndex, Vec<UseIndex>),
    /// An operand with `?`, `*` or `+`, and the standard rule that the operator stands for.
    Repeat(UseIndex, char, SymbolIndex),
    Group(Option<Type>, Vec<RuleIndex>),
    MidRuleAction(Box<MidRuleAction>),
    #[default]
    Error,
}

pub struct MidRuleAction {
    pub action: Action,
    pub declared_type: Option<Type>,
    /// Whether it sets `$$`, or later code uses its value.
    pub has_value: bool,
    pub expected_conflicts: ExpectedConflicts,
}

/// The code of an action or an attribute, with each `$` and `@` resolved.
#[derive(Default)]
pub struct Action {
    /// The text before each reference, and after the last.
    pub texts: Vec<String>,
    pub references: Vec<Reference>,
    /// Whether oxyacc wrote it. Then it has no places.
    pub is_supplied: bool,
    pub is_predicate: bool,
    /// Without the braces.
    pub place: Place,
}

pub struct Reference {
    /// As it was written, without a tag.
    pub spelling: String,
    pub target: Target,
    /// With `@`, not `$`.
    pub is_span: bool,
    /// The `T` of `$<T>1`.
    pub claimed_type: Option<Type>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// `$$`.
    Own,
    /// From 0.
    Member(usize),
    /// The symbol this far below the rule's own on the stack: `$0` is 1.
    Below(usize),
    /// A group or an instance may also inherit from what is in it. For such an attribute, this is
    /// the first that was declared with the name.
    Attribute(AttributeIndex),
}

impl Action {
    /// Code of oxyacc's own: one or more values, with commas between them.
    pub(crate) fn supplied(before: &str, targets: &[Target], after: &str) -> Self {
        let (mut action, mut text) = (Self::default(), before);
        for &target in targets {
            action.texts.push(text.to_owned());
            text = ", ";
            action.references.push(Reference {
                spelling: match target {
                    Target::Member(number) => format!("${}", number + 1),
                    _ => "$attribute".to_owned(),
                },
                target,
                is_span: false,
                claimed_type: None,
                place: action.place,
            });
        }
        action.texts.push(after.to_owned());
        action.is_supplied = true;
        action
    }

    /// The one value that the code consists of, as in `{ $2 }`.
    pub fn only_value(&self) -> Option<&Reference> {
        let [only] = &self.references[..] else {
            return None;
        };
        let is_bare = self.texts.iter().all(|it| it.trim().is_empty());
        (is_bare && !only.is_span && only.claimed_type.is_none()).then_some(only)
    }

    /// The first reference to the value of `target`.
    pub fn value_of(&self, target: Target) -> Option<&Reference> {
        (self.references.iter()).find(|it| it.target == target && !it.is_span)
    }

    /// The references to values, not spans.
    pub fn values(&self) -> impl Iterator<Item = &Reference> {
        self.references.iter().filter(|it| !it.is_span)
    }

    /// Whether it surely neither assigns `$$` nor ends in an expression.
    pub fn sets_no_value(&self) -> bool {
        let tail = oxyacc_syntax::code::rust_tokens(self.texts.last().map_or("", String::as_str));
        let ends_bare = (tail.last()).map_or(self.references.is_empty(), |it| it.text == ";");
        ends_bare && self.value_of(Target::Own).is_none()
    }
}

/// What a name, a `$` or an `@` refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Symbol(SymbolIndex),
    /// The parameter that is declared at this place.
    Parameter(Place),
    Attribute(AttributeIndex),
    /// The value or the span of a member of a rule.
    Member(UseIndex),
    /// The value or the span of a whole rule.
    Result(RuleIndex),
}

impl Model {
    /// The code of a rule in the order in which it runs, without that in its groups.
    pub fn actions_of(&self, rule: RuleIndex) -> Vec<&Action> {
        let (rule, mut actions) = (&self.rules[rule], Vec::new());
        for &member in &rule.members {
            let Use { term, with, .. } = &self.uses[member];
            for (_, value) in with.as_deref().unwrap_or_default() {
                actions.push(value);
            }
            if let Term::MidRuleAction(it) = term {
                actions.push(&it.action);
            }
        }
        if let Some(action) = &rule.action {
            actions.push(action);
        }
        actions
    }

    /// `%{ %}`, `%code` and the third section.
    pub(crate) fn code(&self) -> Vec<&Code> {
        let mut all = Vec::new();
        for item in self.syntax.items() {
            if let syntax::ItemKind::Code(block) = &item.kind {
                all.push(&block.code);
            }
        }
        all
    }

    /// The name that code knows a token by.
    pub fn token_name(&self, token: SymbolIndex) -> Option<String> {
        let token = self.symbols.get(token.index())?;
        let name = match &*token.name {
            _ if !matches!(token.form, Form::Name) => return None,
            "$end" => "YYEOF",
            "error" => "YYerror",
            "$undefined" => "YYUNDEF",
            name => name,
        };
        Some(format!("{}{name}", self.settings.token_prefix))
    }
}

/// A type as the user would write it.
pub fn shown(value: &ValueType) -> String {
    value.as_deref().unwrap_or("()").replace("yyrt::", "")
}

pub(crate) fn value_type(text: &str) -> ValueType {
    (!matches!(text, "" | "()")).then(|| text.into())
}

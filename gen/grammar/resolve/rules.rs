//! Resolves the right-hand sides of rules.
//!
//! A parameterized rule is resolved once something uses it. One that nothing uses is resolved last,
//! for the sake of its links alone: it adds no token to the grammar and reports no fault.

use super::actions::{self, Site, View};
use super::symbols::Symbols;
use super::{prec, standard};
use crate::model::{
    Action, Class, Definition, MidRuleAction, Model, Rule, RuleIndex, SymbolIndex, Target, Term,
    Type, Use, UseIndex,
};
use crate::reporter::Reporter;
use crate::settings::Algorithm;
use oxyacc_syntax::code::types;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{
    self, Alternative, Block, ItemKind, Part, Rules, Spec, Word,
};
use oxyacc_syntax::util::iter::Gather;

struct Resolver<'a, 'r> {
    spec: &'a Spec,
    symbols: &'a mut Symbols<'r>,
    reporter: &'a Reporter,
    is_top_down: bool,
    rules: &'a mut Vec<Rule>,
    uses: &'a mut Vec<Use>,
    has_tags: bool,
    /// For each member of the rule whose code is being read, whether its value is named so far.
    is_used: Vec<bool>,
    /// The standard rules that have been used.
    standard: Vec<SymbolIndex>,
    /// For each symbol that is a parameterized rule and has not been used yet, its definitions.
    unused: Vec<Vec<Scope<'a>>>,
    /// The definitions to resolve, in order. It grows as parameterized rules are used.
    queue: Vec<Scope<'a>>,
    scope: Scope<'a>,
}

/// Where a right-hand side is written.
#[derive(Clone, Copy, Default)]
struct Scope<'a> {
    alternatives: &'a [Alternative],
    parameters: &'a [Word],
    /// Its `[name]` if it has one, and what its code calls it. A group has neither.
    label: Option<&'a Word>,
    lhs_name: Option<&'a str>,
    lhs: SymbolIndex,
    item: usize,
    /// The rule that is being resolved.
    rule: RuleIndex,
    is_standard: bool,
    is_unused: bool,
}

impl<'a> Scope<'a> {
    fn new(written: &'a Rules, lhs: SymbolIndex, item: usize) -> Self {
        let label = written.label.as_ref();
        Self {
            alternatives: &written.alternatives,
            parameters: &written.parameters,
            label,
            lhs_name: Some(label.map_or(&*written.lhs.spelling, |it| &it.text)),
            lhs,
            item,
            ..Self::default()
        }
    }
}

pub fn resolve(symbols: &mut Symbols<'_>, model: &mut Model) {
    let (spec, silent) = (&model.syntax, Reporter::default());
    let mut resolver = Resolver {
        spec,
        reporter: symbols.reporter,
        is_top_down: model.settings.algorithm != Algorithm::Lr,
        rules: &mut model.rules,
        uses: &mut model.uses,
        has_tags: false,
        is_used: Vec::new(),
        standard: Vec::new(),
        unused: vec![Vec::new(); symbols.all.len()],
        queue: Vec::new(),
        scope: Scope::default(),
        symbols,
    };
    for (item, it) in spec.items().enumerate() {
        match &it.kind {
            ItemKind::Rules(rules) if rules.parameters.is_empty() => {
                let lhs = resolver.symbols.mention(&rules.lhs, item);
                resolver.queue.push(Scope::new(rules, lhs, item));
            }
            ItemKind::Rules(rules) => {
                let lhs = resolver.symbols.parameterized[&*rules.lhs.spelling];
                resolver.unused[lhs].push(Scope::new(rules, lhs, item));
            }
            _ => {}
        }
    }
    resolver.resolve_queue();
    model.is_untyped &= !resolver.has_tags;
    prec::adopt_arguments(resolver.rules, resolver.uses, resolver.symbols);
    resolver.check_parameterized();
    resolver.reporter = &silent;
    resolver.resolve_queue();
}

impl<'a> Resolver<'a, '_> {
    fn resolve_queue(&mut self) {
        let mut next = 0;
        while let Some(&scope) = self.queue.get(next) {
            self.scope = scope;
            for alternative in scope.alternatives {
                let rule = self.rule(alternative);
                self.symbols.all[scope.lhs].rules.push(rule);
            }
            next += 1;
        }
        self.queue.clear();
    }

    /// Queues those that nothing uses.
    fn check_parameterized(&mut self) {
        for index in 0..self.unused.len() {
            let (rule, definitions) = (&self.symbols.all[index], &mut self.unused[index]);
            let name = &rule.name;
            if rule.class == Class::Parameterized
                && let Some(plain) = self.symbols.named(name)
                && self.symbols.all[plain].class != Class::Undefined
            {
                let message = format!("`{name}` is defined both with and without parameters");
                self.reporter.error(rule.place, message);
            } else if !definitions.is_empty() {
                let message = format!("the parameterized rule `{name}` is never used");
                self.reporter.warn(rule.place, message);
            }
            self.queue.append(definitions);
        }
        for definition in &mut self.queue {
            definition.is_unused = true;
        }
    }

    /// The text of a standard rule is in no file of the user's.
    fn place(&self, place: Place) -> Place {
        match self.scope.is_standard {
            true => Place::new(self.spec.file, 0..0),
            false => place,
        }
    }

    fn link(&mut self, place: Place, definition: Definition) {
        if !self.scope.is_standard {
            self.symbols.links.push((place, definition));
        }
    }

    fn add_use(&mut self, term: Term, place: Place) -> UseIndex {
        let (rule, place) = (self.scope.rule, self.place(place));
        self.uses.push(Use {
            term,
            rule,
            place,
            ..Use::default()
        });
        UseIndex::new(self.uses.len() - 1)
    }

    fn declared_type(&mut self, tag: &Option<Code>) -> Option<Type> {
        self.has_tags |= tag.is_some();
        Some(self.symbols.tags.resolve(tag.as_ref()?, &[]))
    }

    fn rule(&mut self, written: &'a Alternative) -> RuleIndex {
        self.scope.rule = RuleIndex::new(self.rules.len());
        self.rules.push(Rule {
            lhs: self.scope.lhs,
            item: self.scope.item,
            place: self.place(written.place),
            extent: self.place(written.extent),
            label: self.scope.label.cloned(),
            node: written.node.clone(),
            where_clause: written.equations.as_ref().map(|it| it.code.clone()),
            preference: written.preference.clone(),
            expected_conflicts: written.expected_conflicts,
            ..Rule::default()
        });
        for element in &written.elements {
            let member = match &element.part {
                Part::Term(term) => self.term(term),
                // Its code may name any member, so it is read once all are there.
                Part::Action { .. } => self.add_use(Term::Error, element.place),
            };
            self.uses[member].label = element.label.clone();
            self.rules[self.scope.rule].members.push(member);
        }
        self.rules[self.scope.rule].prec = self.prec(written);
        self.resolve_code(written);
        self.scope.rule
    }

    /// The code is read from right to left, so that a mid-rule action knows if its value is used.
    fn resolve_code(&mut self, written: &Alternative) {
        self.is_used = vec![false; written.elements.len()];
        if let Some(block) = &written.action {
            self.rules[self.scope.rule].action = Some(self.action(block, Site::End, written));
        }
        for at in (0..written.elements.len()).rev() {
            let element = &written.elements[at];
            let member = self.rules[self.scope.rule].members[at];
            if let Some(with) = &element.with {
                self.uses[member].with = Some(self.with(with, at, written));
            }
            if let Part::Action {
                block,
                tag,
                expected_conflicts,
            } = &element.part
            {
                let action = self.action(block, Site::MidRule(at), written);
                if let Some(tag) = tag {
                    self.symbols.tags.warn_if_misspelt(tag, self.reporter);
                }
                let is_used = self.is_used[at];
                self.uses[member].term = Term::MidRuleAction(Box::new(MidRuleAction {
                    has_value: actions::has_value(&action, is_used, element.place, self.reporter),
                    declared_type: self.declared_type(tag),
                    action,
                    expected_conflicts: *expected_conflicts,
                }));
            }
        }
    }

    /// The attributes that the member `at` is given.
    fn with(&mut self, with: &Block, at: usize, written: &Alternative) -> Vec<(Word, Action)> {
        let (member, mut values) = (self.rules[self.scope.rule].members[at], Vec::new());
        let fault = "attributes are given as `%with {name: value, ...}`";
        let given = types::assignments(&with.code).map_err(|it| self.reporter.error(it, fault));
        for (name, code) in given.as_deref().unwrap_or_default() {
            self.link_attribute(member, &name.text, name.place);
            let (text, place, code) = (name.text.clone(), name.place, code.clone());
            let value = self.action(&Block { code, ..*with }, Site::With(at), written);
            values.push((Word { text, place }, value));
        }
        values
    }

    fn action(&mut self, block: &Block, site: Site, written: &Alternative) -> Action {
        let view = View {
            code: &block.code,
            lhs_name: self.scope.lhs_name,
            members: &written.elements,
            site,
            inherited: &self.symbols.all[self.scope.lhs].attributes,
            attributes: &self.symbols.attributes,
            may_inherit_more: self.scope.lhs_name.is_none() || !self.scope.parameters.is_empty(),
            reporter: self.reporter,
        };
        let mut action = actions::read(block, Some(&view), self.symbols);
        (action.is_supplied, action.place) = (self.scope.is_standard, self.place(action.place));
        for reference in &mut action.references {
            self.has_tags |= reference.claimed_type.is_some();
            reference.place = self.place(reference.place);
            if let Target::Member(at) = reference.target {
                self.is_used[at] |= !reference.is_span;
            }
            let definition = match (reference.target, site) {
                (Target::Member(at), _) | (Target::Own, Site::MidRule(at)) => {
                    Definition::Member(self.rules[self.scope.rule].members[at])
                }
                (Target::Own, Site::End) => Definition::Result(self.scope.rule),
                (Target::Attribute(attribute), _) => Definition::Attribute(attribute),
                (Target::Own | Target::Below(_), _) => continue,
            };
            self.link(reference.place, definition);
        }
        action
    }

    /// Links a name in the `%with` of `member`. Whether it has that attribute is checked later,
    /// since a group or an instance has those of what is in it.
    fn link_attribute(&mut self, member: UseIndex, name: &str, place: Place) {
        let own = match self.uses[member].term {
            Term::Symbol(symbol) => Some(&self.symbols.all[symbol].attributes[..]),
            _ => None,
        };
        if let Some(it) = actions::find_attribute(name, own, &self.symbols.attributes) {
            self.link(place, Definition::Attribute(it));
        }
    }

    fn prec(&mut self, rule: &Alternative) -> Option<UseIndex> {
        let written = rule.prec.as_ref()?;
        let term = self.name(written);
        if let (&Term::Symbol(index), false) = (&term, self.scope.is_unused)
            && self.symbols.all[index].class != Class::Parameterized
            && !prec::adopt(index, written.place, self.symbols)
        {
            return None;
        }
        Some(self.add_use(term, written.place))
    }

    fn term(&mut self, written: &'a syntax::Term) -> UseIndex {
        let term = match written {
            syntax::Term::Symbol(symbol) => {
                let term = self.name(symbol);
                if let (&Term::Symbol(index), false) = (&term, self.scope.is_unused) {
                    self.symbols.firsts[index].usage.get_or_insert(symbol.place);
                    self.symbols.refuse_trivia(index, symbol);
                }
                term
            }
            syntax::Term::Apply(name, arguments, _) => {
                let arguments = arguments.iter().map_vec(|(term, label)| {
                    let argument = self.argument(term);
                    self.uses[argument].label = label.clone();
                    argument
                });
                let rule = self.applied(name);
                Term::Instance(self.add_use(rule, name.place), arguments)
            }
            &syntax::Term::Repeat(ref operand, operator, _) => {
                let operand = self.term(operand);
                let rule = self.standard_rule(match operator {
                    '?' => "option",
                    '*' => "list",
                    _ => "nonempty_list",
                });
                rule.map_or(Term::Error, |rule| Term::Repeat(operand, operator, rule))
            }
            syntax::Term::Group {
                tag, alternatives, ..
            } => {
                let outer = self.scope;
                (self.scope.label, self.scope.lhs_name) = (None, None);
                let rules = alternatives.iter().map_vec(|it| self.rule(it));
                self.scope = outer;
                for &rule in &rules {
                    self.rules[rule].group = Some(UseIndex::new(self.uses.len()));
                }
                Term::Group(self.declared_type(tag), rules)
            }
        };
        self.add_use(term, written.place())
    }

    /// What a bare name or a literal means. A standard rule is not among the meanings.
    fn name(&mut self, written: &syntax::Symbol) -> Term {
        if let Some(parameter) = self.parameter(written) {
            return parameter;
        }
        let found = self.symbols.find(written);
        let index = match found.map_or_else(|| self.own_rule(written), |_| None) {
            Some(rule) => Some(rule),
            None if self.scope.is_unused => found,
            None => Some(self.symbols.mention_found(found, written, self.scope.item)),
        };
        index.map_or(Term::Error, |it| self.linked(written, it))
    }

    /// An argument may also be a standard rule, if its name means nothing else.
    fn argument(&mut self, written: &'a syntax::Term) -> UseIndex {
        if let syntax::Term::Symbol(name) = written
            && self.symbols.find(name).is_none()
            && !self.symbols.parameterized.contains_key(&*name.spelling)
            && (self.scope.parameters.iter()).all(|it| it.text != name.spelling)
            && let Some(rule) = self.standard_rule(&name.spelling)
        {
            let term = self.linked(name, rule);
            return self.add_use(term, name.place);
        }
        self.term(written)
    }

    /// What the name before a list of arguments means.
    fn applied(&mut self, written: &'a syntax::Symbol) -> Term {
        if let Some(parameter) = self.parameter(written) {
            return parameter;
        }
        let name = &written.spelling;
        let rule = match self.scope.is_standard {
            true => self.standard_rule(name),
            false if name.contains('.') => self.own_rule(written),
            false => self.own_rule(written).or_else(|| self.standard_rule(name)),
        };
        if let Some(rule) = rule {
            return self.linked(written, rule);
        } else if self.spec.has_gaps {
            return Term::Error;
        }
        let mut known = (self.reporter).candidates(self.symbols.parameterized.keys().as_slice());
        standard::add_names(&mut known);
        let message = format!("`{name}` is not a parameterized rule");
        let mut error = Diagnostic::error(written.place, message);
        error = self.reporter.suggest(error, name, &known);
        if error.notes.is_empty() {
            error = error.note(
                "a group after a symbol needs a blank before its `(`, and a token is written '('",
            );
        }
        self.reporter.push(error);
        Term::Error
    }

    fn linked(&mut self, written: &syntax::Symbol, index: SymbolIndex) -> Term {
        self.link(written.place, Definition::Symbol(index));
        Term::Symbol(index)
    }

    fn parameter(&mut self, written: &syntax::Symbol) -> Option<Term> {
        let parameters = self.scope.parameters;
        let at = (parameters.iter()).position(|it| it.text == written.spelling)?;
        self.link(written.place, Definition::Parameter(parameters[at].place));
        Some(Term::Parameter(at))
    }

    /// Finds a parameterized rule of the user's, which is then in use.
    fn own_rule(&mut self, written: &syntax::Symbol) -> Option<SymbolIndex> {
        let index = *self.symbols.parameterized.get(&*written.spelling)?;
        self.queue.append(&mut self.unused[index]);
        Some(index)
    }

    /// Finds a standard rule, which joins the model on its first use.
    fn standard_rule(&mut self, name: &'a str) -> Option<SymbolIndex> {
        if let Some(&index) = (self.standard.iter()).find(|&&it| self.symbols.all[it].name == name)
        {
            return Some(index);
        }
        let (rules, entry) = standard::find(name, self.is_top_down)?;
        let place = Place::new(self.spec.file, 0..0);
        let index = self.symbols.add(name, Class::Parameterized, place, 0);
        let declared = (self.symbols.tags).resolve(entry.tag.as_ref()?, &entry.parameters);
        let rule = &mut self.symbols.all[index];
        (rule.is_inline, rule.is_standard) = (rules.is_inline, true);
        let word = |text: String| Word { text, place };
        rule.parameters = declared.parameters.iter().map_vec(|it| word(it.clone()));
        rule.declared_type = Some(Type { place, ..declared });
        self.queue.push(Scope {
            is_standard: true,
            ..Scope::new(rules, index, 0)
        });
        self.standard.push(index);
        Some(index)
    }
}

//! Removes the nonterminals that derive no sentence, and then those that no start symbol reaches.

use super::Checker;
use super::layouts::Plain;
use super::symbols::{Class, Key};
use crate::{Origin, Useless, UselessNonterminal};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};

impl Checker<'_> {
    pub(super) fn remove_useless(&mut self) {
        let is_productive = self.productive();
        let keeps_all = self.request.keeps_useless;
        let is_viable =
            |plain: &Plain| keeps_all || self.rhs(plain).iter().all(|&it| is_productive[it]);
        let mut viable_rules = vec![Vec::new(); is_productive.len()];
        for (index, plain) in self.plains.iter().enumerate() {
            if is_viable(plain) {
                viable_rules[plain.lhs].push(index);
            }
        }
        let mut is_reached = vec![false; is_productive.len()];
        let mut is_useful = vec![false; self.plains.len()];
        let mut to_visit: Vec<Key> = self.declared.starts.iter().map(|it| it.0).collect();
        let is_kept = |&key: &Key| {
            let info = &self.symbols[key];
            keeps_all && info.origin == Origin::Written && !info.is_dissolved
        };
        to_visit.extend(self.symbols.keys().filter(is_kept));
        while let Some(key) = to_visit.pop() {
            if !std::mem::replace(&mut is_reached[key], true) {
                for &rule in &viable_rules[key] {
                    is_useful[rule] = true;
                    to_visit.extend(self.rhs(&self.plains[rule]));
                }
            }
        }
        for (plain, is_useful) in self.plains.iter_mut().zip(is_useful) {
            plain.is_useless = !is_useful;
        }
        for key in self.symbols.keys() {
            let info = &mut self.symbols[key];
            info.is_useless = info.class == Class::Nonterminal && !is_reached[key];
        }
        self.report_useless(&is_productive);
    }

    fn productive(&self) -> Vec<bool> {
        let infos = self.symbols.infos.iter();
        let mut is_productive: Vec<bool> = infos.map(|it| it.class == Class::Token).collect();
        let mut occurrences = vec![Vec::new(); is_productive.len()];
        let (mut unproven, mut proven) = (vec![0; self.plains.len()], Vec::new());
        for (index, plain) in self.plains.iter().enumerate() {
            for &symbol in self.rhs(plain) {
                if !is_productive[symbol] {
                    occurrences[symbol].push(index);
                    unproven[index] += 1;
                }
            }
            if unproven[index] == 0 {
                proven.push(plain.lhs);
            }
        }
        while let Some(symbol) = proven.pop() {
            is_productive[symbol] = true;
            for rule in std::mem::take(&mut occurrences[symbol]) {
                unproven[rule] -= 1;
                if unproven[rule] == 0 {
                    proven.push(self.plains[rule].lhs);
                }
            }
        }
        is_productive
    }

    fn report_useless(&mut self, is_productive: &[bool]) {
        const ENDLESS: &str = "each of its rules needs itself, or another symbol that derives none";
        let mut has_sentences = true;
        for &(key, place, _) in self
            .declared
            .starts
            .iter()
            .filter(|it| !is_productive[it.0])
        {
            let name = &self.symbols[key].name;
            let message = format!("the start symbol `{name}` derives no sentence");
            self.found
                .push(Diagnostic::error(place, message).note(ENDLESS));
            has_sentences = false;
        }
        for (info, &is_productive) in self.symbols.infos.iter().zip(is_productive) {
            let reason = match (is_productive, info.defined) {
                (true, _) if !has_sentences => continue,
                (true, _) => "no start symbol reaches it",
                (false, None) => "it has no rules",
                (false, Some(_)) => "it derives no sentence",
            };
            if info.is_useless && info.origin == Origin::Written && !info.is_dissolved {
                let message = format!("nonterminal `{}` is useless: {reason}", info.name);
                (self.found).push(Diagnostic::warning(Category::Other, info.place, message));
            }
        }
        for plain in self
            .plains
            .iter()
            .filter(|it| it.is_useless && has_sentences)
        {
            let culprit = self.rhs(plain).iter().find(|&&it| !is_productive[it]);
            if let (Some(&culprit), false) = (culprit, self.symbols[plain.lhs].is_useless) {
                let place = self.drafts[self.layouts[plain.layout].host().draft].place;
                let name = &self.symbols[culprit].name;
                let message = format!("this rule is useless: `{name}` derives no sentence");
                (self.found).push(Diagnostic::warning(Category::Other, place, message));
            }
        }
    }

    /// The removed nonterminals and rules, without what inlining and sharing left over.
    pub(super) fn list_useless(&self, nonterminals: &[Key]) -> Useless {
        let mut useless = Useless::default();
        let is_missed = |key: Key| {
            let info = &self.symbols[key];
            let is_left_over = info.is_dissolved && info.is_inline || info.origin == Origin::Marker;
            !(info.is_useless && is_left_over)
        };
        let mut is_productive = None;
        for &key in nonterminals {
            if self.symbols[key].is_useless && is_missed(key) {
                useless.nonterminals.push(UselessNonterminal {
                    name: self.symbols[key].name.clone(),
                    is_productive: is_productive.get_or_insert_with(|| self.productive())[key],
                });
            }
        }
        let spell = |&key: &Key| self.symbols[key].spelling().to_owned();
        for plain in self
            .plains
            .iter()
            .filter(|it| it.is_useless && is_missed(it.lhs))
        {
            let rhs = self.rhs(plain).iter().map(spell).collect();
            useless.rules.push((spell(&plain.lhs), rhs));
        }
        useless
    }
}

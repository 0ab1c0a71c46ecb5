//! Finds the choices at which the LL(1) engine stands when it rejects a token, for `%describe`.

use super::TopDown;
use super::follow::is_nullable;
use super::tables::{Item, Tables};
use alloc::vec;

/// So many callers are looked at, which keeps many errors deep in a list from taking quadratic time.
const MOST_CALLERS: usize = 256;

impl<T> TopDown<T> {
    /// `now` is the number of the lookahead.
    pub(super) fn visit_choices(
        &self,
        tables: &Tables<'_>,
        now: usize,
        visit: &mut dyn FnMut(usize),
    ) {
        let made = (0..self.made_at.len()).filter(|&it| self.made_at[it] == now);
        made.for_each(&mut *visit);
        let callers = self.callers.iter().rev().take(MOST_CALLERS);
        let calls = callers.map(|it| it.position as usize);
        // Those that lie ahead, past what can be empty.
        for start in [self.position]
            .into_iter()
            .chain(calls.clone().map(|it| it + 1))
        {
            let ends = tables.items[start..].iter().find(|&&item| {
                if let Item::Call(choice) | Item::Loop(choice) = item {
                    visit(choice as usize);
                }
                matches!(item, Item::Loop(_) | Item::Return) || !is_nullable(tables, item)
            });
            if !matches!(ends, Some(Item::Loop(_) | Item::Return)) {
                break;
            }
        }
        // Those that were entered with no token read, and have taken none that matters.
        let (mut position, mut calls) = (self.position, calls);
        loop {
            let rule = tables.rules[tables.rule_at(position)];
            let is_at_end = matches!(tables.items[position], Item::Loop(_) | Item::Return);
            let is_first = position == rule.start as usize;
            let before = match is_at_end || is_first {
                true => calls.next().filter(|_| is_at_end || !rule.repeats),
                false => Some(position - 1),
            };
            match before.map(|it| (it, tables.items[it])) {
                Some((at, Item::Call(it)))
                    if is_first && !is_at_end || self.is_empty(it, tables, now) =>
                {
                    visit(it as usize);
                    position = at;
                }
                _ => return,
            }
        }
    }

    /// Whether a nonterminal that lies just behind is empty, or is a list that could as well be.
    fn is_empty(&self, choice: u32, tables: &Tables<'_>, now: usize) -> bool {
        let mut open = vec![choice as usize];
        while let Some(choice) = open.pop() {
            let Some(start) = tables.choices[choice].only else {
                if self.made_at[choice] == now {
                    continue;
                } else {
                    return false;
                }
            };
            for item in &tables.items[start as usize..] {
                match *item {
                    Item::Call(inner) => open.push(inner as usize),
                    Item::Token(_) => return false,
                    _ => break,
                }
            }
        }
        true
    }
}

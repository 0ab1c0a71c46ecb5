//! Splits an action into an equation for each variable that it assigns.
//!
//! Each keeps only the statements that its variable depends on: its *slice* (Weiser, 1981). So one
//! conditional can define an inherited attribute, and also read what comes back up, with no circle.

use super::syntax::{Action, Expression, Moment, Statement, Term};
use oxyacc_syntax::source::Place;

pub struct Slice {
    /// With none, it is run for its calls.
    pub target: Option<usize>,
    pub body: Vec<Statement>,
    /// The variables whose values from before the action it may read.
    pub reads: Vec<(usize, Place)>,
    /// Whether every path assigns the target, if the label lets the action run.
    pub always_assigns: bool,
}

impl Slice {
    pub fn is_assignment(&self) -> bool {
        matches!(self.body[..], [Statement::Assign(..)])
    }
}

pub fn slices(action: &Action) -> Vec<Slice> {
    let mut whole = Flow::default();
    whole.follow(&action.body, &mut Vec::new());
    let mut targets = Vec::from_iter(whole.writes.iter().copied().map(Some));
    targets.extend((whole.has_calls || targets.is_empty()).then_some(None));
    let slice = |target: Option<usize>| {
        let mut kept = Vec::from_iter(target);
        loop {
            let mut body = match whole.writes.is_empty() {
                true => action.body.clone(),
                false => keep(&action.body, &kept, target.is_none()),
            };
            let (mut flow, mut assigned, count) = (Flow::default(), Vec::new(), kept.len());
            flow.follow(&body, &mut assigned);
            flow.mentions.iter().for_each(|&it| insert(&mut kept, it));
            if kept.len() > count {
                continue;
            }
            if let Some((position, Moment::IfEmpty)) = action.label {
                let condition = Expression::leaf(Term::IsEmpty(position), action.place);
                body = vec![Statement::If(condition, body, Vec::new())];
            }
            let always_assigns = target.is_none_or(|it| assigned.contains(&it));
            return Slice {
                target,
                body,
                reads: flow.reads,
                always_assigns,
            };
        }
    };
    targets.into_iter().map(slice).collect()
}

/// The assignments to the `kept` variables, and the statements around them.
fn keep(body: &[Statement], kept: &[usize], keeps_calls: bool) -> Vec<Statement> {
    let inner = |body| keep(body, kept, keeps_calls);
    let part = |statement| match statement {
        &Statement::Assign(target, _) => kept.contains(&target).then(|| statement.clone()),
        Statement::Call(..) => keeps_calls.then(|| statement.clone()),
        Statement::If(condition, then, otherwise) => {
            let (then, otherwise) = (inner(then), inner(otherwise));
            (then.len() + otherwise.len() > 0)
                .then(|| Statement::If(condition.clone(), then, otherwise))
        }
        Statement::Loop {
            condition,
            body,
            tests_first,
        } => {
            let (condition, body, tests_first) = (condition.clone(), inner(body), *tests_first);
            (!body.is_empty()).then_some(Statement::Loop {
                condition,
                body,
                tests_first,
            })
        }
    };
    body.iter().filter_map(part).collect()
}

pub fn insert(set: &mut Vec<usize>, member: usize) {
    if !set.contains(&member) {
        set.push(member);
    }
}

/// What statements do with variables.
#[derive(Default)]
struct Flow {
    /// Those that are read at all, and those that may be read before they are assigned.
    mentions: Vec<usize>,
    reads: Vec<(usize, Place)>,
    writes: Vec<usize>,
    has_calls: bool,
}

impl Flow {
    /// `assigned` has the variables that every path so far assigns.
    fn follow(&mut self, body: &[Statement], assigned: &mut Vec<usize>) {
        for statement in body {
            match statement {
                Statement::Assign(target, value) => {
                    self.read(value, assigned);
                    insert(&mut self.writes, *target);
                    insert(assigned, *target);
                }
                Statement::If(condition, then, otherwise) => {
                    self.read(condition, assigned);
                    let mut in_then = assigned.clone();
                    self.follow(then, &mut in_then);
                    self.follow(otherwise, assigned);
                    assigned.retain(|it| in_then.contains(it));
                }
                Statement::Loop {
                    condition,
                    body,
                    tests_first: true,
                } => {
                    self.read(condition, assigned);
                    self.follow(body, &mut assigned.clone());
                }
                Statement::Loop {
                    condition, body, ..
                } => {
                    self.follow(body, assigned);
                    self.read(condition, assigned);
                }
                Statement::Call(_, arguments, _) => {
                    self.has_calls = true;
                    arguments.iter().for_each(|it| self.read(it, assigned));
                }
            }
        }
    }

    fn read(&mut self, expression: &Expression, assigned: &[usize]) {
        match &expression.term {
            &Term::Variable(variable) => {
                insert(&mut self.mentions, variable);
                if !assigned.contains(&variable) && self.reads.iter().all(|it| it.0 != variable) {
                    self.reads.push((variable, expression.place));
                }
            }
            Term::Apply(_, operands) => operands.iter().for_each(|it| self.read(it, assigned)),
            Term::Constant(_) | Term::IsEmpty(_) => {}
        }
    }
}

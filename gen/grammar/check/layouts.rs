//! Fills in `%inline` symbols, and gives each embedded action its empty rule.

use super::Checker;
use super::scripts::{Script, ScriptId, Target};
use super::symbols::{Key, Typing};
use crate::Origin;
use crate::settings::Algorithm;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::order::Order;
use std::ops::Range;

/// What inlining may add to the grammar, counted in symbols and inlined rules.
const MAX_INLINED: usize = 1_000_000;

#[derive(Clone, Default)]
pub struct Layout {
    pub rhs: Vec<Key>,
    /// Each after those inlined into it, so the last is the host.
    pub frames: Vec<Frame>,
    pub prec: Option<(Key, Place)>,
}

/// One draft within a layout.
#[derive(Clone)]
pub struct Frame {
    pub draft: usize,
    /// For each member of the draft.
    pub slots: Vec<Slot>,
    pub covers: Range<usize>,
}

#[derive(Clone)]
pub struct Slot {
    pub covers: Range<usize>,
    /// The frame that was inlined here.
    pub frame: Option<usize>,
}

impl Layout {
    pub fn host(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    fn size(&self) -> usize {
        self.rhs.len() + self.frames.len()
    }

    fn push(&mut self, symbol: Key) -> Slot {
        self.rhs.push(symbol);
        let covers = self.rhs.len() - 1..self.rhs.len();
        let frame = None;
        Slot { covers, frame }
    }

    fn splice(&mut self, inner: &Self) -> Slot {
        let (start, first_frame) = (self.rhs.len(), self.frames.len());
        let shift = |range: &mut Range<usize>| *range = start + range.start..start + range.end;
        self.rhs.extend(&inner.rhs);
        for mut frame in inner.frames.iter().cloned() {
            shift(&mut frame.covers);
            for slot in &mut frame.slots {
                shift(&mut slot.covers);
                slot.frame = slot.frame.map(|index| first_frame + index);
            }
            self.frames.push(frame);
        }
        Slot {
            covers: start..self.rhs.len(),
            frame: Some(self.frames.len() - 1),
        }
    }
}

pub struct Plain {
    pub lhs: Key,
    pub layout: usize,
    /// For the empty rule of a mid-rule action or a marker: its frame, and its index in that.
    pub embedded: Option<(usize, usize)>,
    pub is_useless: bool,
}

/// The layouts of each draft that has been laid out.
type Done = Vec<Vec<Layout>>;

impl Checker<'_> {
    pub(super) fn rhs(&self, plain: &Plain) -> &[Key] {
        match plain.embedded {
            Some(_) => &[],
            None => &self.layouts[plain.layout].rhs,
        }
    }

    pub(super) fn lay_out(&mut self) -> Option<()> {
        let mut inline_drafts: Vec<Vec<usize>> = vec![Vec::new(); self.symbols.infos.len()];
        for (index, draft) in self.drafts.iter().enumerate() {
            if self.symbols[draft.lhs].is_inline {
                inline_drafts[draft.lhs].push(index);
            }
        }
        let (mut done, mut budget) = (vec![Vec::new(); self.drafts.len()], MAX_INLINED);
        let first = self.inlining_order(&mut inline_drafts)?;
        for draft in first.into_iter().chain(0..self.drafts.len()) {
            if done[draft].is_empty() {
                done[draft] = self.layouts_of(draft, &inline_drafts, &done, &mut budget)?;
            }
        }
        let mut order: Vec<usize> = (0..self.drafts.len()).collect();
        order.order_by_key(|&it| self.symbols[self.drafts[it].lhs].origin == Origin::Expansion);
        let mut shared = Map::default();
        for draft in order {
            for layout in std::mem::take(&mut done[draft]) {
                self.add_plains(layout, &mut shared);
            }
        }
        Some(())
    }

    /// The drafts of inline symbols, each after those that it holds. Those of a symbol that
    /// cannot be inlined are taken out of `inline_drafts`.
    fn inlining_order(&mut self, inline_drafts: &mut [Vec<usize>]) -> Option<Vec<usize>> {
        let mut holds: Vec<Vec<u32>> = vec![Vec::new(); inline_drafts.len()];
        for key in self.symbols.keys() {
            let info = &self.symbols[key];
            let drafts = inline_drafts[key].iter().map(|&it| &self.drafts[it]);
            let looks_below = (drafts.clone().flat_map(|draft| self.scripts_of(draft)))
                .flat_map(|(script, _)| &script.references)
                .any(|it| matches!(it.target, Target::Below(_)));
            if info.is_inline && (looks_below || !info.attributes.is_empty()) {
                if info.origin == Origin::Written {
                    let message =
                        format!("`{}` is not inlined, because it inherits values", info.name);
                    self.warn(Category::Other, info.place, message);
                }
                inline_drafts[key].clear();
            } else {
                holds[key] = drafts
                    .flat_map(|it| &it.members)
                    .map(|it| it.symbol.0)
                    .collect();
            }
        }
        let mut order = Vec::new();
        for component in components(&holds) {
            let key = Key(*component.iter().min()?);
            if component.len() > 1 || holds[key].contains(&key.0) {
                let info = &self.symbols[key];
                let message = format!("`{}` is recursive, so it cannot be `%inline`", info.name);
                self.error(info.place, message);
                component
                    .iter()
                    .for_each(|&it| inline_drafts[Key(it)].clear());
            }
            order.extend(&inline_drafts[key]);
        }
        Some(order)
    }

    fn layouts_of(
        &mut self,
        index: usize,
        inline_drafts: &[Vec<usize>],
        done: &Done,
        budget: &mut usize,
    ) -> Option<Vec<Layout>> {
        let mut partial = vec![(Layout::default(), Vec::new())];
        for at in 0..self.drafts[index].members.len() {
            let symbol = self.drafts[index].members[at].symbol;
            let choices: Vec<&Layout> = inline_drafts[symbol]
                .iter()
                .flat_map(|&it| &done[it])
                .collect();
            if choices.is_empty() || !self.is_inlined(index, at, choices.len()) {
                for (layout, slots) in &mut partial {
                    slots.push(layout.push(symbol));
                }
                continue;
            }
            self.symbols[symbol].is_dissolved = true;
            self.check_inlined_prec(index, at, &choices);
            let rest = self.drafts[index].members.len() - at;
            for (layout, slots) in std::mem::take(&mut partial) {
                for inner in &choices {
                    let Some(left) = budget.checked_sub(layout.size() + inner.size() + rest) else {
                        let message = format!("inlining adds more than {MAX_INLINED} symbols");
                        let error =
                            Diagnostic::error(self.drafts[index].members[at].place, message);
                        self.found
                            .push(error.note("drop `%inline` from a rule with many alternatives"));
                        return None;
                    };
                    *budget = left;
                    let (mut layout, mut slots) = (layout.clone(), slots.clone());
                    slots.push(layout.splice(inner));
                    layout.prec = inner.prec;
                    partial.push((layout, slots));
                }
            }
        }
        let finish = |(mut layout, slots): (Layout, Vec<Slot>)| {
            layout.prec = self.drafts[index].prec.or(layout.prec);
            layout.frames.push(Frame {
                draft: index,
                slots,
                covers: 0..layout.rhs.len(),
            });
            layout
        };
        Some(partial.into_iter().map(finish).collect())
    }

    /// An inline symbol stays a nonterminal where a mid-rule action needs its value, and where a
    /// top-down parser would have to choose among its rules too early.
    fn is_inlined(&self, draft: usize, at: usize, choices: usize) -> bool {
        let draft = &self.drafts[draft];
        let embedded = draft.members[at..].iter().filter_map(|it| it.script);
        let mut values = embedded.flat_map(|script| self.scripts[script].values());
        let is_leading = at == 0 || at == 1 && draft.members[0].symbol == draft.lhs;
        (self.settings.algorithm == Algorithm::Lr || choices == 1 || is_leading)
            && !values.any(|it| it.target == Target::Member(at))
    }

    fn check_inlined_prec(&mut self, draft: usize, at: usize, choices: &[&Layout]) {
        let (draft, prec) = (&self.drafts[draft], choices.iter().find_map(|it| it.prec));
        let fault = match draft.prec {
            Some(_) => "an `%inline` rule with `%prec` cannot go into a rule that has its own",
            None if at + 1 < draft.members.len() => "an `%inline` rule with `%prec` must come last",
            None => return,
        };
        if let Some((_, place)) = prec {
            let error = Diagnostic::error(draft.members[at].place, fault);
            self.found.push(error.label(place, "its `%prec`"));
        }
    }

    /// Adds the rule of a layout, after those of the actions embedded in it.
    fn add_plains(&mut self, mut layout: Layout, shared: &mut Map<(String, Vec<Key>), Key>) {
        let mut sites = Vec::new();
        for (index, frame) in layout.frames.iter().enumerate() {
            for (at, member) in self.drafts[frame.draft].members.iter().enumerate() {
                let position = frame.slots[at].covers.start;
                sites.extend(member.script.map(|script| (position, index, at, script)));
            }
        }
        sites.order();
        for (position, frame, at, script) in sites {
            let signature = self.signature(&layout, (frame, at), script);
            layout.rhs[position] = *shared.entry(signature).or_insert_with(|| {
                let lhs = self.symbol_for_embedded(layout.rhs[position]);
                self.plains.push(Plain {
                    lhs,
                    layout: self.layouts.len(),
                    embedded: Some((frame, at)),
                    is_useless: false,
                });
                lhs
            });
        }
        self.plains.push(Plain {
            lhs: self.drafts[layout.host().draft].lhs,
            layout: self.layouts.len(),
            embedded: None,
            is_useless: false,
        });
        self.layouts.push(layout);
    }

    /// The symbol itself the first time, and then copies of it.
    fn symbol_for_embedded(&mut self, key: Key) -> Key {
        let mut info = self.symbols[key].clone();
        info.name = self.templates.unique(info.name);
        if self.symbols[key].defined.replace(info.mentioned).is_none() {
            self.symbols[key].name = info.name;
            return key;
        }
        self.symbols.infos.push(info);
        Key::new(self.symbols.infos.len() - 1)
    }

    /// Embedded actions with one signature do the same, and so are one symbol: two would be in
    /// conflict. A mid-rule action is the same only as its own copies, as in yacc.
    fn signature(&self, layout: &Layout, site: (usize, usize), id: ScriptId) -> (String, Vec<Key>) {
        let (
            frame,
            Script {
                texts, references, ..
            },
        ) = (&layout.frames[site.0], &self.scripts[id]);
        let (position, lhs) = (
            frame.slots[site.1].covers.start,
            self.drafts[frame.draft].lhs,
        );
        let mut text = match &self.symbols[layout.rhs[position]].typing {
            Typing::Rust(rust_type) => format!("{rust_type} {texts:?}"),
            _ => id.to_string(),
        };
        let mut reach = position;
        for reference in references {
            let (from, what) = match reference.target {
                Target::Own => (position, String::new()),
                Target::Member(at) => {
                    let covers = &frame.slots[at].covers;
                    (covers.start, covers.len().to_string())
                }
                Target::Below(depth) => (0, format!("{depth} below {lhs}")),
                Target::Attribute(depth) => {
                    let nearest = self.symbols[lhs].attributes.iter().rev().take(depth);
                    (0, nearest.map(|it| it.rust_type.clone() + ";").collect())
                }
            };
            text += &format!(" ({} {} {what})", reference.is_span, position - from);
            reach = reach.min(from);
        }
        (text, layout.rhs[reach..position].to_vec())
    }
}

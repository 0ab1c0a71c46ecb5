//! What `--lookahead` adds to the topics: classes, FIRST_k and FOLLOW_k, and the LL(k) table.
//!
//! Sets or a table that are too big are left out with a warning, since the classes do not need them.

use super::Analysis;
use super::section::{Body, Cell, Grid, Section, records};
use crate::budget::Budget;
use crate::lookahead::sets::{Sets, Strings};
use crate::lookahead::table::{Entry, MAX_STEPS, Table, too_big};
use crate::lookahead::{TopDown, lr_reasons};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::text::join;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub struct Lookahead {
    /// The greatest k. Below 2, nothing is added.
    most: usize,
    pub warnings: RefCell<Vec<Diagnostic>>,
    top_down: OnceCell<Result<TopDown, Diagnostic>>,
}

impl Lookahead {
    pub fn up_to(most: usize) -> Self {
        Self {
            most,
            warnings: RefCell::default(),
            top_down: OnceCell::new(),
        }
    }
}

/// In the order of the columns of the other tables, where the end of input is last.
fn in_order<'s>(strings: impl IntoIterator<Item = &'s Vec<SymbolId>>) -> Vec<&'s Vec<SymbolId>> {
    let key = |string: &'s Vec<SymbolId>| string.iter().map(|token| token.0.wrapping_sub(1));
    let mut strings: Vec<_> = strings.into_iter().collect();
    strings.sort_by(|a, b| key(a).cmp(key(b)));
    strings.dedup();
    strings
}

impl Analysis<'_> {
    fn top_down(&self) -> Result<&TopDown, Diagnostic> {
        let decide = || TopDown::new(self.grammar, &self.table, self.lookahead.most);
        (self.lookahead.top_down.get_or_init(decide).as_ref()).map_err(Clone::clone)
    }

    fn leave_out(&self, what: &str) {
        let warning = Diagnostic::new(Severity::Warning(Category::Other), too_big(what));
        (self.lookahead.warnings.borrow_mut()).push(warning.note("that section is left out"));
    }

    fn strings(&self, strings: &Strings) -> Cell {
        let cell = |string: &Vec<SymbolId>| match string.is_empty() {
            true => Cell::List(vec![Cell::Epsilon], " "),
            false => Cell::List(self.names(string), " "),
        };
        Cell::List(in_order(strings).into_iter().map(cell).collect(), " | ")
    }

    /// A row is the name of a class, with the reason if the grammar is not in it.
    pub(super) fn add_classes_with_lookahead(
        &self,
        rows: Vec<(&str, Option<String>)>,
    ) -> Result<Vec<(String, Option<String>)>, Diagnostic> {
        let (most, is_lr1) = (self.lookahead.most, rows.contains(&("LR(1)", None)));
        let mut rows: Vec<_> = rows.into_iter().map(|it| (it.0.to_owned(), it.1)).collect();
        if most > 1 {
            let TopDown { ll, strong } = self.top_down()?;
            // An LL(k) grammar is LR(k).
            let open = ll.len();
            let lr = (!is_lr1 && open > 1).then(|| lr_reasons(self.grammar, open));
            let lr = lr.transpose()?.unwrap_or_default();
            for k in 2..=most {
                let classes = [("LL", ll), ("strong LL", strong), ("LR", &lr)];
                rows.extend(
                    classes.map(|(name, it)| (format!("{name}({k})"), it.get(k - 1).cloned())),
                );
            }
        }
        Ok(rows)
    }

    pub(super) fn sets_with_lookahead(&self) -> Option<Section<'_>> {
        let k = Some(self.lookahead.most).filter(|&k| k > 1)?;
        let title = format!("FIRST_{k} and FOLLOW_{k}");
        let sets = Sets::new(self.grammar, k, &mut Budget(MAX_STEPS));
        let sets = sets.map_err(|_| self.leave_out(&title)).ok()?;
        let rows = self.grammar.nonterminal_ids().skip(1).map(move |symbol| {
            let [first, follow] = [&sets.first, &sets.follow].map(|it| self.strings(&it[symbol]));
            vec![Cell::text(self.grammar.name(symbol)), first, follow]
        });
        Some(records(
            "sets_k",
            &title,
            &["nonterminal", "FIRST", "FOLLOW"],
            rows,
        ))
    }

    pub(super) fn llk_table(&self) -> Result<Vec<Section<'_>>, Diagnostic> {
        let (grammar, most) = (self.grammar, self.lookahead.most);
        let classes = (most > 1).then(|| self.top_down()).transpose()?;
        let Some((classes, k)) = classes.and_then(|it| Some((it, it.least(most)?))) else {
            return Ok(Vec::new());
        };
        let Ok(table) = Table::new(grammar, classes, k).map(Rc::new) else {
            self.leave_out(&format!("the LL({k}) table"));
            return Ok(Vec::new());
        };
        let mut order: Vec<usize> = (1..table.rows.len()).collect();
        order.sort_by_key(|&row| table.rows[row].nonterminal);
        let rows = || order.iter().map(|&row| &table.rows[row]);

        let legend = rows().filter(|_| !table.is_strong).map(|row| {
            let bodies = row.bodies.iter().map(|(_, body)| {
                let name = |&entry: &Entry| Cell::text(table.name(grammar, entry));
                Cell::List(
                    body.iter()
                        .map(name)
                        .chain(body.is_empty().then_some(Cell::Epsilon))
                        .collect(),
                    " ",
                )
            });
            vec![
                Cell::text(&row.name),
                self.strings(&row.follow),
                Cell::List(bodies.collect(), " | "),
            ]
        });
        let (title, legend) = (format!("Rows of the LL({k}) table"), Vec::from_iter(legend));
        let legend = (!table.is_strong)
            .then(|| records("llk_rows", &title, &["row", "FOLLOW", "rules"], legend));

        let strings = in_order(rows().flat_map(|row| row.cells.keys()));
        let column_of: Map<Vec<SymbolId>, u32> =
            strings.iter().map(|&it| it.clone()).zip(0..).collect();
        let spell = |string: &&Vec<SymbolId>| join(string.iter().map(|&it| grammar.name(it)), " ");
        let grid = Grid {
            corner: "nonterminal",
            rows: rows().map(|row| row.name.clone()).collect(),
            columns: strings.iter().map(spell).collect(),
            parts: Vec::new(),
            cells: Box::new(move |at| {
                let row = &table.rows[order[at]];
                let rule =
                    |body: usize| Cell::List(vec![Cell::Number(row.bodies[body].0.index())], "/");
                let cells = row.cells.iter();
                cells
                    .map(|(string, &body)| (rule(body), [column_of[string]].into()))
                    .collect()
            }),
        };
        let table = Section {
            key: "llk_table",
            title: format!("LL({k}) table"),
            body: Body::Grid(grid),
        };
        Ok([table].into_iter().chain(legend).collect())
    }
}

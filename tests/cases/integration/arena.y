/* Values live in the caller's arena, which outlives the input. */
%code {
use std::cell::OnceCell;

#[derive(Debug)]
pub enum Expr<'arena> {
    Number(i64),
    Add(&'arena Expr<'arena>, &'arena Expr<'arena>),
}

pub struct Arena<'arena>(pub std::slice::Iter<'arena, OnceCell<Expr<'arena>>>);

impl<'arena> Arena<'arena> {
    fn put(&mut self, expr: Expr<'arena>) -> Result<&'arena Expr<'arena>, &'static str> {
        Ok(self.0.next().ok_or("the arena is full")?.get_or_init(|| expr))
    }
}
}
%parse-param {arena: &mut Arena<'arena>}
%token <&'input str> NUM
%type <&'arena Expr<'arena>> sum term
%%
sum  : term | sum '+' term { arena.put(Expr::Add($1, $3))? } ;
term : NUM { arena.put(Expr::Number($1.parse()?))? } ;

%token <i32> N
%type <i32> s
%type <Result<i32, u8>> checked
%%
s: N         { let half = |n: i32| { if n < 0 { return 0; } n / 2 }; if $1 > 9 { return half($1); } $1 }
 | '=' N     { $$ = 1; if $2 == 0 { return; } $$ = 2; }
 | '!' N     { match $2 { 0 => return Err("zero"), 1 => return Err(format!("{}", $2).into()), n => n } }
 | '?' checked { $2.unwrap_or_else(i32::from) }
 ;
checked: N   { if $1 < 0 { return Err(7); } Ok($1) };
%%
pub fn check() {
    use Token::{Bang, Equal, N, Question};
    assert_eq!((parse([N(4)]), parse([N(40)])), (Ok(4), Ok(20)));
    assert_eq!((parse([Equal, N(0)]), parse([Equal, N(5)])), (Ok(1), Ok(2)));
    assert_eq!(parse([Bang, N(0)]).unwrap_err()[0].message(), "zero");
    assert_eq!(parse([Bang, N(1)]).unwrap_err()[0].message(), "1");
    assert_eq!(parse([Question, N(-1)]), Ok(7));
}

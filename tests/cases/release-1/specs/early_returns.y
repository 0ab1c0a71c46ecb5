%token <i32> N
%type <i32> s
%type <Result<i32, u8>> checked
%%
s: N         { let half = |n: i32| { if n < 0 { return 0; } n / 2 }; if $1 > 9 { return half($1); } $1 }
 | '=' N     { $$ = 1; if $2 == 0 { return; } $$ = 2; }
 | '!' N     { match $2 { 0 => return Err("my zero"), 1 => return Err(format!("my {}", $2).into()), n => n } }
 | '?' checked { $2.unwrap_or_else(i32::from) }
 ;
checked: N   { if $1 < 0 { return Err(7); } Ok($1) };
%%
pub fn main() {
    use Token::{Bang, Equal, N, Question};
    for tokens in [&[N(4)][..], &[N(40)], &[Equal, N(0)], &[Equal, N(5)], &[Bang, N(0)], &[Bang, N(1)], &[Bang, N(2)], &[Question, N(-1)], &[Question, N(1)]] {
        crate::show::parsed(parse(tokens.to_vec()));
    }
}

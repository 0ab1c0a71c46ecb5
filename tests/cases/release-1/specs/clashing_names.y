%{
#[allow(dead_code)]
mod shadows {
    pub struct Option;
    pub struct Vec;
    pub struct Result;
    pub struct Error;
    pub struct Some;
    pub struct Ok;
    pub struct Default;
}
#[allow(unused_imports)]
use shadows::*;
%}
%parse-param {input: u8}
%token <u8> type Self
%token Option Some Token a.b a_b
%type <u8> s n
%%
s: 'n' n Option Some Token a.b a_b { $2 + input };
n: 'z' type Self { $type + $Self };
%%
pub fn main() {
    use Token::{LowerN, LowerZ, Self__, a_b, a_b_, r#type};
    let tokens = [LowerN, LowerZ, r#type(1), Self__(2), Token::Option, Token::Some, Token::Token, a_b_, a_b];
    crate::show::parsed(parse(tokens.clone(), 4));
    crate::show::value((&tokens[2], tokens[7].name()));
}

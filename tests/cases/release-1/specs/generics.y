/* Type parameters, a lifetime of the caller's, and parameters that the lexer shares. */
%code {
#[derive(Debug)]
pub struct Named<'a, T>(&'a str, T);
}
%define api.generics {T: std::str::FromStr + std::ops::Add<Output = T>}
%param {words: &mut Vec<&'input str>}
%parse-param {unit: &'unit str}
%lex-param {radix: u32}
%token <&str> NUM WORD
%type <(Named<'_, T>, &'unit str)> total
%type <T> sum term
%%
total : WORD sum { words.push("total"); (Named($1, $2), unit) } ;
sum   : term | sum '+' term { $1 + $3 } ;
term  : NUM { $1.parse::<T>().map_err(|_| "my number")? } ;
%%
pub fn main() {
    let mut words = Vec::new();
    crate::show::parsed(parse::<u8>("ab 1+2", &mut words, "kg", 10));
    crate::show::parsed(parse::<u8>("cd 1+2.5", &mut words, "kg", 10));
    crate::show::parsed(parse::<u8>("ef 1+2", &mut words, "kg", 2));
    crate::show::value(words);
}

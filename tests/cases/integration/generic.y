%define api.generics {T: std::str::FromStr + std::ops::Add<Output = T>}
%token <&'input str> NUM
%type <T> sum term
%%
sum  : term | sum '+' term { $1 + $3 } ;
term : NUM { $1.parse::<T>().map_err(|_| "no number")? } ;

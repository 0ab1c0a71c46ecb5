// flags: -Wprecedence
// says: useless precedence and associativity for '='
// says: useless associativity for NEG, use %precedence
// says: useless precedence for '!'
// never: for '+'
// report: Precedence declarations that never matter
%nonassoc '='
%left '+'
%right NEG
%precedence '!'
%%
s : '!' 'v' '=' e ;
e : e '+' e | '-' e %prec NEG | 'n' ;

%option lex-compat caseless default
%token PAIRS WORD
W   x|y
%%
ab{2}   return PAIRS;
c{W}    return WORD;
1+/1*2  return WORD;
%%
pub fn main() {
    crate::show::scan!("ABab abb cX y cy 1112");
}

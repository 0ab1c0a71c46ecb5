/* Each form of pattern. The digit or sign in front keeps the rules apart. */
%option max-repetition=100 max-expansion=100000 max-nfa-states=100000 max-dfa-states=10000
%option case-sensitive 7bit warn never-interactive yylineno prefix="p" header-file="p.h" noinput full
%array
%p 3000
%token <u8> R
%Start ONE TWO
PAIR    x|y     /* A definition is a group. */
%%
0"a b"                      return R(0);
1\t\0\101\x42\u{e9}\*       return R(1);
2.                          return R(2);
3[^"][[:alpha:]][[:^digit:]] return R(3);
4\p{Greek}\P{Greek}[\p{Hiragana}_] return R(4);
5[a-z]{-}[aeiou][a-c]{+}[0-9] return R(5);
6a*b+c?d{2}e{2,}f{1,2}g{0}  return R(6);
7(a|bc){PAIR}               return R(7);
8(?i:a(?-i:b)é)(?s:.)(?x: c d )(?#note) return R(8);
^9                          return R(9);
9$                          return R(10);
9a+/a*b                     return R(11);
9                           return R(12);
"+"                         BEGIN(ONE);
<ONE,TWO>"-"                { BEGIN(TWO); return R(13); }
<TWO>{
    "*"                     return R(14);
}
<*>[ \nb]                   ;
%%
pub fn main() {
    for text in [
        "0a b", "1\t\0ABé*", "2é2\n", "3\nx-", "4αaの4αβ_", "5b75a7", "6bddeef6aabbcddeeeff", "7ax7bcy", "8AbÉ\ncd8aBé.cd",
        "9 9\n9 9aab 9", "-+*-*",
    ] {
        crate::show::scan!(text);
    }
}

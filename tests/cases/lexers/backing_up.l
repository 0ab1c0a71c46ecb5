%token A B C G D H GO GOTO ID K NOT_Q HEAD ANY
%%
"-"         return A;
"->"        return B;
"->>="      return C;
">"         return G;
[0-9]       return D;
[0-9]+h     return H;
go          return GO;
"go to"     return GOTO;
[x-z]+/z    return HEAD;
(?i:k{2,3}) return K;
[a-jl-w][a-z]* return ID;
@(?i:[^q])  return NOT_Q;
" "*        ;
[é€𝄞kz]     return ANY;
%%
pub fn check() {
    use crate::harness::yields;
    yields!("->>-", "B G A");
    yields!("407", "D D D");
    yields!("407h4", "H D");
    yields!("go tx", "GO ID");
    yields!("gopher go to", "ID GOTO");
    yields!("é€𝄞", "ANY 0..2 ANY 2..5 ANY 5..9");
    yields!("kKKk", "K 0..3 ANY 3..4");
    yields!("@é@a", "NOT_Q 0..3 NOT_Q 3..5");
    yields!("@q", "<1:1: unexpected character '@'> ID");
    yields!("@Q", "<1:1: unexpected character '@'> <1:2: unexpected character 'Q'>");
    yields!("xyzz", "HEAD 0..3 ANY 3..4");
    yields!("5?", "D 0..1 <1:2: unexpected character '?'> 1..2");
    yields!("ü\n漢5", "<1:1: unexpected character 'ü'> 0..2 <1:2: unexpected character '\\n'> 2..3 <2:1: unexpected character '漢'> 3..6 D 6..7");
    yields!("", "");
}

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
pub fn main() {
    crate::show::scan!(streamed "->>-");
    crate::show::scan!(streamed "407");
    crate::show::scan!(streamed "407h4");
    crate::show::scan!(streamed "go tx");
    crate::show::scan!(streamed "gopher go to");
    crate::show::scan!(streamed "é€𝄞");
    crate::show::scan!(streamed "kKKk");
    crate::show::scan!(streamed "@é@a");
    crate::show::scan!(streamed "@q");
    crate::show::scan!(streamed "@Q");
    crate::show::scan!(streamed "xyzz");
    crate::show::scan!(streamed "5?");
    crate::show::scan!(streamed "ü\n漢5");
    crate::show::scan!(streamed "");
}

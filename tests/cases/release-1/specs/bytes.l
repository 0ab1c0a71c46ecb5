%token <Vec<u8>> HIGH
%token '+' '-' NUL
%%
[\x80-\xfe]+    return HIGH(yytext.to_vec());
\0              return NUL;
\+              return yytext[0];
-               return yytext;
!               { let next = input(); unput(b'+'); if next == Some(b'!') { unput(b"--"); } }
%%
pub fn main() {
    crate::show::scan!(streamed b"\x80\xe9\0+-\xff");
    crate::show::scan!(streamed b"!?!!");
}

%token <Vec<u8>> HIGH
%token '+' '-' NUL
%%
[\x80-\xfe]+    return HIGH(yytext.to_vec());
\0              return NUL;
\+              return yytext[0];
-               return yytext;
!               { let next = input(); unput(b'+'); if next == Some(b'!') { unput(b"--"); } }
%%
pub fn check() {
    use crate::harness::yields;
    yields!(b"\x80\xe9\0+-\xff", "HIGH([128, 233]) NUL Plus Minus <1:6: unexpected byte 0xff>");
    yields!(b"!?!!", "Plus Minus Minus Plus");
}

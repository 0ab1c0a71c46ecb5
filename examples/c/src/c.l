/* The tokens of preprocessed C. Attributes may stand almost anywhere and never change how the rest
   parses, so they are skipped here. */

%option extra-type="usize"
%x ATTRIBUTE

LETTER      [A-Za-z_$]|[^\0-\x7f]|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}
BLANK       [ \t\n\r\f\v]
STRING      \"([^"\\\n]|\\.)*\"
CHARACTER   '([^'\\\n]|\\.)+'

%%

<*>{BLANK}+                             ;
<*>"#".*                                ;   /* line markers and pragmas */
<*>"//".*                               ;
<*>"/*"([^*]|"*"+[^*/])*"*"+"/"         ;
__extension__                           ;

__attribute(__)?                        { BEGIN(ATTRIBUTE); }
<ATTRIBUTE>{
    "("                                 { yyextra += 1; }
    ")"                                 {
                                            yyextra = yyextra.saturating_sub(1);
                                            if yyextra == 0 { BEGIN(INITIAL); }
                                        }
    {STRING}|{CHARACTER}|.              ;
    <<EOF>>                             { BEGIN(INITIAL); Err("unclosed attribute")?; }
}

_Atomic{BLANK}*"("                      { return ATOMIC_OPEN; }
__alignof(__)?                          { return ALIGNOF; }
__asm(__)?                              { return ASM; }
__complex(__)?                          { return COMPLEX; }
__const(__)?                            { return CONST; }
__imag                                  { return IMAG; }
__inline(__)?                           { return INLINE; }
__real                                  { return REAL; }
__restrict(__)?                         { return RESTRICT; }
__signed(__)?                           { return SIGNED; }
__thread                                { return THREAD_LOCAL; }
__typeof(__)?                           { return TYPEOF; }
__volatile(__)?                         { return VOLATILE; }

__int128|__auto_type|__float(80|128)|__fp16|__bf16      |
_Float(16|32|64|128)x?|_Decimal(32|64|128)|_Imaginary   { return EXTENDED_TYPE(yytext); }

{LETTER}({LETTER}|[0-9])*               {
                                            if names.is_type(yytext) { return TYPE_NAME(yytext); }
                                            return IDENTIFIER(yytext);
                                        }
"."?[0-9]([0-9A-Za-z_.]|[eEpP][-+])*    { return NUMBER(yytext); }
[LuU]?{CHARACTER}                       { return CHARACTER(yytext); }
([LuU]|u8)?{STRING}                     { return STRING(yytext); }

"<:"                                    { return '['; }
":>"                                    { return ']'; }
"<%"                                    { return '{'; }
"%>"                                    { return '}'; }
[-+*/%&|^~!=<>?:;,.(){}\[\]]            { return yytext; }

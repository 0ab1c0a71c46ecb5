/* The tokens of C11, before preprocessing. Sources come in many encodings, so it reads bytes. */
%option 8bit
%token IDENTIFIER NUMBER CHARACTER STRING KEYWORD PUNCTUATOR DIRECTIVE HEADER OTHER
%x INCLUDE

BLANK       [ \t\v\f\r]|\\\r?\n
COMMENT     "/*"([^*]|\*+[^*/])*\*+"/"
LETTER      [A-Za-z_$\x80-\xff]
ESCAPE      \\(.|\r?\n)

%%

^[ \t]*#[ \t]*include(_next)?           { BEGIN(INCLUDE); return DIRECTIVE; }
^[ \t]*#[ \t]*[a-z_]*                   return DIRECTIVE;
<INCLUDE>{
    [ \t]+                              ;
    \<[^>\n]+\>|\"[^"\n]+\"             { BEGIN(INITIAL); return HEADER; }
    .|\n                                { BEGIN(INITIAL); yyless(0); }
}

({BLANK})+|\n                           ;
{COMMENT}                               ;
"//"([^\\\n]|{ESCAPE})*                 ;

auto|break|case|char|const|continue|default|do|double|else|enum|extern      |
float|for|goto|if|inline|int|long|register|restrict|return|short|signed     |
sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while      |
_Alignas|_Alignof|_Atomic|_Bool|_Complex|_Generic|_Imaginary|_Noreturn      |
_Static_assert|_Thread_local                                                return KEYWORD;

{LETTER}({LETTER}|[0-9])*               return IDENTIFIER;
\.?[0-9]([0-9A-Za-z_.]|[eEpP][-+])*     return NUMBER;
[LuU]?'([^'\\\n]|{ESCAPE})+'            return CHARACTER;
([LuU]|u8)?\"([^"\\\n]|{ESCAPE})*\"     return STRING;

"..."|"->"|"++"|"--"|"&&"|"||"|"##"     |
([-+*/%&|^<>=!]|"<<"|">>")=?            |
"<:"|":>"|"<%"|"%>"|"%:"|"%:%:"         |
[][(){}.,;:?~#]                         return PUNCTUATOR;

.                                       return OTHER;

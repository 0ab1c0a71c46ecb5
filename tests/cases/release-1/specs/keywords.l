%token IF IN INT ELSE GO GOTO LONG WIDE NAME CALL SELECT SET SOME SUM SHOW SYSTEM_USER
%token '!' '%' '&' '(' ')' '*' '+' ',' '-' '/' ';' '<' '=' ARROW EQUAL ELLIPSIS '.'
%token <usize> NUMBER
%x SQL
%%
if                  return IF;
in                  return IN;
int                 return INT;
else                return ELSE;
go                  return GO;
"go to"             return GOTO;
one|eleven          return NUMBER(yyleng);
sql                 BEGIN(SQL);
skip                ;
a_keyword_of_twenty  return LONG;
L'.'                return WIDE;
[a-zA-Z_é]+         return NAME;
[a-zA-Z_é]+/"("     return CALL;
"->"                return ARROW;
"=="                return EQUAL;
"..."               return ELLIPSIS;
"!" return '!';
"%" return '%';
"&" return '&';
"(" return '(';
")" return ')';
"*" return '*';
"+" return '+';
"," return ',';
"-" return '-';
"/" return '/';
";" return ';';
"<" return '<';
"=" return '=';
"." return '.';
<SQL>{
    (?i:select)     return SELECT;
    (?i:set)        return SET;
    (?i:some)       return SOME;
    (?i:sum)        return SUM;
    (?i:show)       return SHOW;
    (?i:system_user) return SYSTEM_USER;
    [a-zA-Z_][a-zA-Z_0-9]*  return NAME;
}
<*>" "+             ;
%%
pub fn main() {
    crate::show::scan!(streamed "if iff i in int inté If else go go to go t                ");
    crate::show::scan!(streamed "one eleven skip L L'x' if( x(                ");
    crate::show::scan!(streamed "a_keyword_of_twenty a_keyword_of_twe a_keyword_of_twentyx                ");
    crate::show::scan!(streamed "-->===....!;");
    crate::show::scan!(streamed "sql SeLeCt set SET1 su SYSTEM_user if                ");
}

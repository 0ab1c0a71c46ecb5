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
/// The blanks at the ends keep the words out of the last block, which the tables read.
pub fn check() {
    use crate::harness::yields;
    yields!("if iff i in int inté If else go go to go t                ", "IF NAME NAME IN INT NAME NAME ELSE GO GOTO GO NAME");
    yields!("one eleven skip L L'x' if( x(                ", "NUMBER(3) NUMBER(6) NAME WIDE CALL LeftParen CALL LeftParen");
    yields!("a_keyword_of_twenty a_keyword_of_twe a_keyword_of_twentyx                ", "LONG NAME NAME");
    yields!("-->===....!;", "Minus ARROW EQUAL Equal ELLIPSIS Dot Bang Semicolon");
    yields!("sql SeLeCt set SET1 su SYSTEM_user if                ", "SELECT SET NAME NAME SYSTEM_USER NAME");
}

/* A small language. The grammar has no actions: its rules and names give the types in the module `ast`. */
%define api.tree typed

%token NAME "name" NUMBER "number" STRING "string"
%keyword "fn" "let" "if" "else" "while" "return" "||" "&&" "==" "!=" "<=" ">="
%trivia COMMENT
%describe stmt "a statement" expr "an expression"

%left "||"
%left "&&"
%nonassoc "==" "!=" '<' "<=" '>' ">="
%left '+' '-'
%left '*' '/' '%'
%precedence UNARY

%%

file : function*[functions] ;
function : "fn" NAME[name] params block[body] ;
params : '('[open] separated_list(',', NAME)[names] ')'[close] ;
block : '{'[open] stmt*[stmts] '}'[close] ;

stmt
    : "let" NAME[name] '=' expr[value] ';'  %node Let
    | NAME[name] '=' expr[value] ';'        %node Assign
    | "return" expr?[value] ';'             %node Return
    | "while" expr[condition] block[body]   %node While
    | expr ';'                              %node Eval
    | if
    ;

if : "if" expr[condition] block[body] else? ;
else : "else" (block | if)[branch] ;

expr
    : expr[left] binary[op] expr[right]             %node Binary
    | ('-' | '!')[op] expr[operand] %prec UNARY     %node Unary
    | '(' expr[inner] ')'                           %node Paren
    | NAME[callee] args                             %node Call
    | NAME                                          %node Variable
    | (NUMBER | STRING)[token]                      %node Literal
    ;

args : '('[open] separated_list(',', expr)[values] ')'[close] ;

%inline binary : "||" | "&&" | "==" | "!=" | '<' | "<=" | '>' | ">=" | '+' | '-' | '*' | '/' | '%' ;

%{ pub struct Number(u32); %}
%define parse.recovery repair
%token WHILE "while" RETURN "return"
%token <Number> NUMBER "number"
%token <&'input str> NAME "name"
%type <String> statements statement sum term
%%
statements: %empty { String::new() } | statements statement { $1 + &$2 };
statement: NAME '=' sum ';'                     { format!("{}={};", $1, $3) }
         | RETURN sum ';'                       { format!("return {};", $2) }
         | WHILE '(' sum ')' '{' statements '}' { format!("while({}){{{}}}", $3, $6) }
         ;
sum: term | sum '+' term { format!("{}+{}", $1, $3) };
term: NAME { format!("<{}>", $1) } | NUMBER { $1.0.to_string() } | '(' sum ')' { format!("({})", $2) };
%%
pub fn main() {
    for input in ["a = (1 + 2; b = 3;", "a = 1 + 2); b = 3;", "a = ; b = 3;", "while (a) { b = 1", "a = 1 @; b = 2 c = 3;"] {
        crate::show::recovered(parse_recovering(input));
    }
}

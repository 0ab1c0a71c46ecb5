/* Operators, groups, parameterized and inline rules, and inherited attributes. It is LL(1). */
%{ fn show(value: impl std::fmt::Debug) -> String { format!("{value:?}") } %}
%token <i64> NUM
%token <String> NAME
%keyword LE "<=" "if"
%include "operators.inc"
%include "operators.inc"
%type <String> start leaf branch
%type <Vec<i64>> numbers
%type <i64> sum
%type <fn(i64, i64) -> i64> operator
%type <Vec<X>> apply(F, X)
%inherit {depth: usize, label: String} leaf branch
%%
start : "option" NUM? option(NAME) ioption('!') { show(($2, $3, $4)) }
      | "flags" boption('!') loption(numbers)   { show(($2, $3)) }
      | "lists" NUM* NAME+[names]               { show(($NUM, $names)) }
      | "named" list(NUM) nonempty_list(NAME)   { show(($2, $3)) }
      | "group" (NUM ',' NAME) ('(' NUM ')') ('!' '!') { show(($2, $3, $4)) }
      | "choice" (NUM | '-' NUM) (NAME | NUM)   { show($2) }
      | "signs" <i64>('+' { 1 } | '-' NUM { -$2 })* { show($2) }
      | "separated" separated_list(',', NUM) ';' separated_nonempty_list(',', NAME) { show(($2, $4)) }
      | "trailing" separated_trailing_list(',', NUM) ';' separated_nonempty_trailing_list(',', NAME) { show(($2, $4)) }
      | "around" pair(NUM, NAME) preceded('-', NUM) terminated(NUM, ';') delimited('(', NUM, ')') { show(($2, $3, $4, $5)) }
      | "table" table(NAME, twice(NUM))         { show($2) }
      | "body" list(NUM ';')                    { show($2) }
      | "apply" apply(nonempty_list, NUM)       { show($2) }
      | "sum" sum                               { show($2) }
      | "if" LE "<="                            { show(Token::LE.name()) }
      | "tree" NAME branch %with {depth: 0, label: $NAME.clone()} { $3 }
      | "spanned" NUM leaf[it] %with {label: format!("{:?}", @2.range()), depth: usize::try_from($2 - 1).map_err(|_| "my depth")?} { $it }
      ;
numbers     : NUM+ ;
apply(F, X) : F(X) ;
sum         : NUM | sum operator NUM { $operator($1, $3) } ;
%inline operator : '+' { |a, b| a + b } | '*' { |a, b| a * b } ;
branch      : leaf | '(' branch* %with {depth: $depth + 1} ')' { $2.join(" ") } ;
leaf        : NUM { format!("{}{}@{}", $label, $1, $depth) } ;
%%
pub fn main() {
    for input in [
        "option", "option 1 A !", "flags", "flags ! 1 2", "lists A", "lists 1 2 A B", "named 1 A", "group 1, A (2) ! !",
        "choice - 1 A", "choice 2 3", "signs + - 4 +", "separated ; A", "separated 1, 2; A, B", "trailing 1, 2,; A,",
        "trailing ; A, B", "around 1 A -2 3; (4)", "table {A: 1 2, B: 3 4}", "body 1; 2;", "apply 1 2", "sum 1 + 2 * 3",
        "if <= <=", "tree T (1 (2 3) 4)", "spanned 3 5", "spanned 0 5", "lists 1",
    ] {
        print!("{input} => ");
        crate::show::parsed(parse(input));
    }
}

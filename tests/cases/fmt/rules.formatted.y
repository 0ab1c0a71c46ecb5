/* Blanks, line breaks and blank lines. */
%token <i64> NUM 300 "number"   /* one */
%token NAME _("name") PLUS;     // two
%token
    A "a"                       /* first */
    LONGER 7 "longer"           /* second */

    B
%left '+' '-'
%left '*'

%define api.value.type {i64}
%name-prefix="x"
%type <Vec<X>> many(X) two(X, Y)
%token T_01 T_02 T_03 T_04 T_05 T_06 T_07 T_08 T_09 T_10 T_11 T_12 T_13 T_14 T_15 T_16 T_17 T_18 T_19 T_20 T_21 T_22 T_23 "23" T_24

%%

expr[sum]
    : expr[a] '+' expr[b]   {$a+$b}
    | '-' expr %prec '*'    { -$2 }

    | NUM
    | "é漢"                 { 0 }
    ;

atom : NAME | NUM ;
%inline two(X, Y) : X Y ;

forms
    : many(A) many (A) (A | B)*[all] A? <i64>{ 1 }[one] B %dprec 1 %merge <pick>  { 2 }
    ;

open
    : A B
    | B A

again
    : A
    ;
    | B A
    ;
    ;

wide
    : separated_list(',', T_01)[first_of_them] separated_list(',', T_02)[second_of_them] separated_list(',', T_03)[third_of_them]
        { 0 }
    | A B
        { an_action_that_is_too_long_for_its_line($1, $2, "with a string that makes it a good deal longer than that") }
    | T_01 T_02 T_03 T_04 T_05 T_06 T_07 T_08 T_09 T_10 T_11 T_12
      T_13 T_14 T_15 T_16 T_17 T_18 T_19 T_20 T_21 T_22 T_23 T_24
    ;

/* The parameterized rules that every grammar may use. A name with a dot is for this file alone,
   and NAME.top-down takes the place of NAME under the top-down back ends. */

%type <yyrt::Option<X>> option(X) ioption(X)
%type <bool> boption(X)
%type <X> loption(X) preceded(OPEN, X) terminated(X, CLOSE) delimited(OPEN, X, CLOSE)
%type <(X, Y)> pair(X, Y) separated_pair(X, SEP, Y)
%type <yyrt::Vec<X>>
    list(X) nonempty_list(X) separated_list(SEP, X) separated_nonempty_list(SEP, X)
    separated_trailing_list(SEP, X) separated_nonempty_trailing_list(SEP, X)
    separated_nonempty_trailing_list.top-down(SEP, X) list.rest(SEP, X) list.more(SEP, X)

%%

option(X)
    : %empty                            { yyrt::None }
    | X                                 { yyrt::Some($1) }
    ;

%inline ioption(X)
    : %empty                            { yyrt::None }
    | X                                 { yyrt::Some($1) }
    ;

boption(X)
    : %empty                            { false }
    | X                                 { true }
    ;

loption(X)
    : %empty                            { yyrt::Default::default() }
    | X                                 { $1 }
    ;

%inline pair(X, Y)
    : X Y                               { ($1, $2) }
    ;

%inline separated_pair(X, SEP, Y)
    : X SEP Y                           { ($1, $3) }
    ;

%inline preceded(OPEN, X)
    : OPEN X                            { $2 }
    ;

%inline terminated(X, CLOSE)
    : X CLOSE                           { $1 }
    ;

%inline delimited(OPEN, X, CLOSE)
    : OPEN X CLOSE                      { $2 }
    ;

/* Not `list(X) X`, which would need a reduction before the first X, and conflicts with it.
   The emitter knows the two actions that start and extend a list, and has faster code for them. */
list(X)
    : %empty                            { yyrt::Vec::new() }
    | X+                                { $1 }
    ;

nonempty_list(X)
    : X                                 { yyrt::Vec::from([$1]) }
    | X+ X                              { yyrt::Vec::push(&mut $1, $2); $1 }
    ;

separated_list(SEP, X)
    : %empty                            { yyrt::Vec::new() }
    | separated_nonempty_list(SEP, X)   { $1 }
    ;

separated_nonempty_list(SEP, X)
    : X                                         { yyrt::Vec::from([$1]) }
    | separated_nonempty_list(SEP, X) SEP X     { yyrt::Vec::push(&mut $1, $3); $1 }
    ;

separated_trailing_list(SEP, X)
    : %empty                                    { yyrt::Vec::new() }
    | separated_nonempty_trailing_list(SEP, X)  { $1 }
    ;

separated_nonempty_trailing_list(SEP, X)
    : separated_nonempty_list(SEP, X)       { $1 }
    | separated_nonempty_list(SEP, X) SEP   { $1 }
    ;

/* One token of lookahead cannot tell a separator from a trailing one, so the choice comes after
   it. The elements arrive last first. */
separated_nonempty_trailing_list.top-down(SEP, X)
    : X list.rest(SEP, X)               { $2.push($1); $2.reverse(); $2 }
    ;

list.rest(SEP, X)
    : %empty                            { yyrt::Vec::new() }
    | SEP list.more(SEP, X)             { $2 }
    ;

list.more(SEP, X)
    : %empty                            { yyrt::Vec::new() }
    | X list.rest(SEP, X)               { $2.push($1); $2 }
    ;

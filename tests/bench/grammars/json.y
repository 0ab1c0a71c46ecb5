%%

document
    : value                 { note(s, $1) }
    ;

value
    : STRING
    | NUMBER
    | "true"                { 1 }
    | "false"               { 2 }
    | "null"                { 3 }
    | '[' ']'               { 4 }
    | '[' elements ']'      { mix($2, 5) }
    | '{' '}'               { 6 }
    | '{' members '}'       { mix($2, 7) }
    ;

elements
    : value
    | elements ',' value    { mix($1, $3) }
    ;

members
    : member
    | members ',' member    { mix($1, $3) }
    ;

member
    : STRING ':' value      { mix($1, $3) }
    ;

/* For the top-down back ends. */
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
    | '[' array             { $2 }
    | '{' object            { $2 }
    ;

array
    : ']'                   { 4 }
    | elements ']'          { mix($1, 5) }
    ;

object
    : '}'                   { 6 }
    | members '}'           { mix($1, 7) }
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

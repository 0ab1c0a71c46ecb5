/* JSON, as in RFC 8259. */

%code {
use crate::{Value, unescape};
use std::borrow::Cow;
}

%token <&'input str> NUMBER "number"
%token <Cow<'input, str>> STRING "string"
%keyword TRUE "true" FALSE "false" NULL "null"
%type <Value<'input>> value
%type <(Cow<'input, str>, Value<'input>)> member

%%

value
    : "null"                                { Value::Null }
    | "true"                                { Value::Bool(true) }
    | "false"                               { Value::Bool(false) }
    | NUMBER                                { Value::Number($1) }
    | STRING                                { Value::String($1) }
    | '[' separated_list(',', value) ']'    { Value::Array($2) }
    | '{' separated_list(',', member) '}'   { Value::Object($2) }
    ;

member
    : STRING ':' value  { ($1, $3) }
    ;

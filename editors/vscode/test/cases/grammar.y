/* A comment with { and %%
^ %% ^ comment.block
*/
%{
fn close<'a>(text: &'a str) -> &'a str { "%}" }
^ fn ^ keyword.other.fn.rust
^ "%}" ^ string
%}
%code requires { use std::{fmt, io} }
^ requires ^ support.type.property-name
^ fmt ^ meta.embedded.block.rust
%token <Box<dyn Fn(&'input str) -> u8>> NUM 300 "a { number" '}'
^ %token ^ keyword.other.directive
^ <Box<dyn Fn(&'input str) -> u8>> ^ entity.name.type
^ NUM ^ variable.other.constant.token
^ 300 ^ constant.numeric
^ "a { number" ^ string
^ '}' ^ string
%%
^ %% ^ keyword.control.section
expr[sum] : expr[left] '{' NUM { $$ = $left + $3 + $<Vec<u8>>0 + $-1 + $[a.b]; f(@1, @$, @left) }
^ expr ^ entity.name.function
^ left ^ variable.parameter
^ NUM ^ !meta.embedded
^ $$ ^ variable.language.value
^ $left ^ variable.language.value
^ $3 ^ variable.language.value
^ $<Vec<u8>>0 ^ variable.language.value
^ $-1 ^ variable.language.value
^ $[a.b] ^ variable.language.value
^ @1 ^ variable.language.span
^ @$ ^ variable.language.span
^ @left ^ variable.language.span
    | a { f("}\" $1", '}', '\'', b'{', '"', '\u{7d}') } AFTER
^ $1 ^ !variable
^ '\u{7d}' ^ string
^ AFTER ^ !meta.embedded
    | b { 'outer: loop { let x: &'static str; break 'outer } } '}' AFTER
^ loop ^ keyword.control.rust
^ static ^ entity.name.type.lifetime.rust
^ AFTER ^ !meta.embedded
    | c { /* } /* nested */ } */ r#"} " }"#; br"\" // }
^ nested ^ comment
^ r#"} " }"# ^ string
          let text = "two
^ let ^ storage.type.rust
%% } lines"; yyerrok } AFTER
^ %% ^ string
^ yyerrok ^ support.function
^ AFTER ^ !meta.embedded
    | d { fn half_typed( #[derive( use a:: } AFTER
^ AFTER ^ variable.other.constant.token
    | error %?{ ok } %prec NEG %node Broken
^ error ^ support.constant
^ ok ^ meta.embedded
^ %prec ^ keyword.other.directive
^ Broken ^ entity.name.type
    ;
%inline pair(X, Y)
^ pair ^ entity.name.function
    : X* errors %where { $$.value = 1; }
^ * ^ keyword.operator
^ errors ^ variable.other.symbol
^ $$ ^ variable.language.value
%%
struct Rest; // %%
^ struct ^ keyword.declaration.struct.rust

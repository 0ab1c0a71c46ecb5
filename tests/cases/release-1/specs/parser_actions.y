/* The ways to write a grammar's action. The grammar is LL(1), so every back end takes it. */
%code requires { use oxyacc_runtime::Span; }
%code top { use std::fmt::Write; }
%code provides {
#[derive(Debug, Default)]
struct Pair { left: i64, right: i64 }
/// Has neither `Default` nor `Clone`.
#[derive(Debug)]
struct Unique(i64);
struct Fields { yyerrok: i64 }
const FIELDS: Fields = Fields { yyerrok: 3 };
fn length(text: &str) -> i64 { text.len() as i64 }
fn checked(n: i64) -> Result<i64, String> { if n > 0 { Ok(n) } else { Err("my check".into()) } }
}
%union { number: i64, text: String }
%parse-param {log: &mut Vec<String>} {total: i64}
%initial-action { total += 1; log.clear(); }
%token <number> NUM
%token <text> NAME
%type <String> start text
%type <i64> int a.b before
%type <Vec<i64>> list pushed moved
%type <Pair> pair
%type <Unique> unique
%type <Option<i64>> maybe
%type <Result<i64, u8>> result
%type <Box<dyn Fn(i64) -> i64>> function
%%
start   : int               { $1.to_string() }
        | text
        | "list" list       { format!("{:?}", $2) }
        | "pushed" pushed   { format!("{:?}", $2) }
        | "moved" moved     { format!("{:?}", $2) }
        | pair              { format!("{:?}", $1) }
        | unique            { format!("{:?}", $1) }
        | maybe             { format!("{:?}", $1) }
        | result            { format!("{:?}", $1) }
        | function          { $1(10).to_string() }
        | unit              { "unit".into() }
        | "accept" NAME     { $$ = $2; YYACCEPT; }
        | "accept_default"  { YYACCEPT }
        ;
int     : NUM
        | "assign" NUM              { $$ = $2; }
        | "assign_tail" NUM         { $$ = $2 }
        | "tight" NUM               {$$=$2+1;}
        | "old" NUM                 = { $$ = $2; }
        | "tail" NUM                { $2 * 2 }
        | "statements" NUM          { let n = $2 + 1; n * n }
        | "again" NUM               { $$ = $2; $$ += 1; $$ *= 2; }
        | "then_tail" NUM           { $$ = $2; $$ += 1; $$ }
        | "then_call" NUM           { $$ = $2; log.push(format!("{}", $$)) }
        | "then_print" NUM          { $$ = $2; println!("printed {}", $$) }
        | "from_default" NUM        { $$ += $2; }
        | "branches" NUM            { if $2 > 1 { $$ = 1; } else { $$ = 2; } }
        | "arms" NUM                { match $2 { 0 => $$ = 5, n @ 1..=3 => $$ = n * 10, _ => { $$ = 7 } } }
        | "if_value" NUM            { if $2 > 1 { 1 } else { 2 } }
        | "block" NUM               { { { $2 } } }
        | "loop" NUM                { 'outer: loop { loop { break 'outer $2; } } }
        | "mutable" NUM             { $2 += 1; $2 }
        | "range" NUM NUM           { ($2..$3).sum() }
        | "named" NUM               { $NUM }
        | "renamed" NUM[a] NUM[b]   { $a - $[b] }
        | "dotted" a.b              { $[a.b] }
        | "lhs" NUM                 { $int = $NUM + 1; }
        | "typed" NUM               { $<i64>$ = $<number>2; }
        | "inferred" NAME           { $2.len().try_into()? }
        | "parsed" NAME             { $2.parse().map_err(|_| "my parse")? }
        | "try" NUM                 { checked($2)? }
        | "try_assign" NUM          { $$ = checked($2)?; }
        | "return" NUM              { if $2 > 1 { return$2 } 0 }
        | "return_only" NUM         { return $2; }
        | "return_err" NUM          { if $2 > 1 { return Err("my return"); } $2 }
        | "return_into" NUM         { if $2 > 1 { return Err("my into".into()); } $2 }
        | "return_bare" NUM         { $$ = 1; if $2 > 1 { return; } $$ = 2; }
        | "let_else" NUM            { let Ok(n) = checked($2) else { return -1 }; n }
        | "closure" NUM             { let f = |n| { if n > 1 { return 9; } n }; f($2) }
        | "closure_try" NUM         { (|| -> Result<i64, String> { Ok(checked($2)? + 1) })().unwrap_or(-1) }
        | "nested_fn" NUM           { fn f(n: i64) -> i64 { return n + 1; } f($2) }
        | "macro" NUM               { macro_rules! sum { ($($x:expr),*) => { 0 $(+ $x)* }; } sum!($2, 1, $2) }
        | "quoted" NUM              { /* $9 } */ length("$1 @2 $$ } YYABORT") + i64::from('$' != '}') // $8
                                    }
        | "member"                  { FIELDS.yyerrok }
        | "parameter" NUM           { total += $2; total }
        | "diverges" NUM            { if $2 > 0 { $2 } else { unreachable!() } }
        | "yyerror" NUM             { yyerror(format!("my {}", $2)); yyerror("my second"); yynerrs as i64 }
        | "error_tail"              { YYERROR }
        | "error_if" NUM            { if $2 > 1 { yyerror("my reason"); YYERROR; } $2 }
        | "error_call"              { YYERROR() }
        | "error_macro"             { YYERROR!() }
        | "error_arm" NUM           { match $2 { 1 => 1, _ => YYERROR } }
        | "abort"                   { YYABORT; }
        | "no_memory"               { YYNOMEM }
        | "recovering"              { yyerrok(); yyerrok!(); i64::from(YYRECOVERING()) }
        | "middle" NUM { log.push(format!("{} {:?}", $2, @2.range())); } NUM { $2 + $4 }
        | "middle_change" NUM { $2 *= 2; } NUM { $2 + $4 }
        | "middle_typed" NUM <i64>{ $2 + 1 }[next] NUM { $next * $4 }
        | "middle_tag" { $<number>$ = 4; } NUM { $<number>2 + $3 }
        | "middle_fails" NUM { checked($2)?; } NUM { $4 }
        | "before" NUM NUM before   { $4 }
        ;
a.b     : NUM { $$ = $1; $$ += 1; } ;
before  : NUM { $1 * 100 + $<i64>0 * 10 + $<i64>-1 } ;
text    : NAME                      { $1.push('!'); }
        | "concatenate" NAME NAME   { $2 + &$3 }
        | "write" NUM               { write!($$, "<{}>", $2)?; }
        | "spans" NUM NAME[word]    { let all: Span = @$; format!("{:?}", [@1, @NUM, @word, all].map(Span::range)) }
        | "span_fields" NUM         { format!("{} {} {}", @2.start, @2.end, @$.len()) }
        | "set_span" wide           { format!("{:?}", @2.range()) }
        | "raw"                     { r#"$1 "}" @1"#.to_owned() }
        ;
wide    : NUM NUM                   { @$ = @2; } ;
list    : %empty                    { vec![] }
        | list NUM                  { $1.push($2); }
        | list '+' NUM              { $$ = $1; $$.push($3); }
        | list '-'                  { }
        | list '*' NUM              { $1.into_iter().map(|n| n * $3).collect() }
        | list '?'                  { log.push(format!("{:?}", $1)); }
        ;
pushed  : NUM                       { $$.push($1); }
        | pushed ',' NUM            { $$.push($3); }
        ;
moved   : NUM                       { $$ = Vec::new(); $$.push($1) }
        | moved ',' NUM             { let mut all = $1; all.insert(0, $3); $$ = all; }
        ;
pair    : "pair" NUM NUM            { Pair { left: $2, right: $3 } }
        | "pair_fields" NUM NUM     { $$.left = $2; $$.right = $3; }
        ;
unique  : "unique" NUM              { $$ = Unique($2); $$.0 += 1; }
        | unique '+'                { $1.0 += 1; $1 }
        | unique '-'                { $$.0 -= 1; }
        | unique '='
        ;
maybe   : "maybe" NUM               { if $2 > 1 { return None; } Some($2) } ;
result  : "result" NUM              { if $2 > 1 { return Err(3); } Ok(checked($2)?) } ;
function: "function" NUM            { Box::new(move |n| n + $2) } ;
unit    : "unit" NUM                { log.push($2.to_string()) }
        | "unit_return" NUM         { if $2 > 1 { return; } log.push("small".into()); }
        | "unit_try" NUM            { checked($2)?; }
        ;
%%
pub fn main() {
    let inputs = "7;assign 1;assign_tail 2;tight 3;old 4;tail 5;statements 2;again 3;then_tail 4;then_call 5;then_print 6;\
        from_default 7;branches 1;branches 2;arms 0;arms 2;arms 4;if_value 2;block 3;loop 4;mutable 5;range 1 5;named 6;\
        renamed 7 2;dotted 8;lhs 9;typed 1;inferred ABC;parsed A;try 1;try 0;try_assign 2;try_assign 0;return 1;return 2;\
        return_only 3;return_err 1;return_err 2;return_into 2;return_bare 1;return_bare 2;let_else 0;let_else 1;closure 1;\
        closure 2;closure_try 0;closure_try 1;nested_fn 2;macro 3;quoted 4;member;parameter 5;diverges 6;yyerror 7;\
        error_tail;error_if 1;error_if 2;error_call;error_macro;error_arm 1;error_arm 2;abort;no_memory;recovering;\
        middle 1 2;middle_change 3 4;middle_typed 5 6;middle_tag 7;middle_fails 1 2;middle_fails 0 2;before 1 2 3;\
        AB;concatenate A B;write 1;spans 12 AB;span_fields 34;set_span 1 2;raw;list 1 2 + 3 - ? * 2;pushed 1,2,3;\
        moved 1,2,3;pair 1 2;pair_fields 3 4;unique 1 + + - =;maybe 1;maybe 2;result 0;result 1;result 2;function 3;\
        unit 4;unit_return 1;unit_return 2;unit_try 0;accept AB;accept_default";
    let mut log = Vec::new();
    for input in inputs.split(';') {
        let result = parse(input, &mut log, 100);
        print!("{input} => {log:?} ");
        crate::show::parsed(result);
    }
}

/* The ways to write a lexer's action. */
%top{
use std::collections::HashMap;
}
%{
#[derive(Default)]
pub struct State { depth: usize, words: Vec<String>, table: [u8; 2] }
#[derive(Debug, PartialEq)]
pub struct Point { x: i64 }
#[derive(Debug)]
struct Own;
impl std::fmt::Display for Own {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str("my own type") }
}
impl std::error::Error for Own {}
impl State {
    fn deeper(&mut self) -> i64 { self.depth += 1; self.depth as i64 }
    fn input(&self) -> i64 { 5 }
}
fn keyword(word: &str) -> Option<Token> { (word == "lookup").then_some(Token::B) }
fn fallible(is_good: bool) -> Result<Token, String> { if is_good { Ok(Token::B) } else { Err("my failure".into()) } }
fn bump(state: &mut State) { state.depth += 10; }
fn other() -> usize { OTHER }
macro_rules! twice { ($e:expr) => { 2 * $e }; }
const LIMIT: i64 = 9;
%}
%option extra-type="State" noyywrap nounput stack reentrant
%token A B C lower LE "<=" '+' '-' '\n' 'é'
%token <i64> NUM
%token <String> TEXT
%token <bool> FLAG
%token <Point> Point
%token <(i64, i64)> PAIR
%s OTHER
%x ALONE lower_case
%%
bare            return A;
block           { return A; }
no_semicolon    { return A }
line_end        return A
parentheses     return(A);
doubled         return ((NUM(1)));
path            return Token::B;
path_value      return Token::NUM(2);
own_path        return self::Token::C;
lower           return lower;
shared1         |
shared2         return TEXT(yytext.to_string());
statements      let n = 2; let m = n + 1; return NUM(m);
next_line
    { return B; }
nothing         ;
empty           { }
comment         /* return A; */
quoted          { /* } return A; */ let _ = ('}', '"', "return A; }", r#"BEGIN(ALONE) "}"#); // ECHO }
                  return TEXT("A REJECT yyleng".into()); }
lifetime        { fn first<'a>(text: &'a str) -> &'a str { &text[..1] } return TEXT(first(yytext).into()); }
character       return '+';
escape          return '\n';
wide            return 'é';
alias           return "<=";
string          return String::from("<=");
byte            return b'-';
byte_string     return b"<=";
byte_slice      return &b"+-"[..1];
computed        return (b'+' + 2) as char;
unknown         return "=>".to_owned();
"+star"         return *yytext;
"-index"        return yytext[0];
"<=slice"       return &yytext[..2];
"+as_bytes"     return yytext.as_bytes()[0];
"-chars"        return yytext.chars().next().unwrap();
"<=less"        { yyless(2); return yytext; }
less            return C;
zero            return 0;
yyeof           return YYEOF;
null            return YY_NULL;
terminate       { if yyleng > 1 { yyterminate() } return A; }
undefined       return YYUNDEF;
err_str         return Err("my str");
err_string      return Err(format!("my {yytext}"));
err_type        return Err(Own);
err_question    { Err("my question")?; }
err_option      return NUM(None::<i64>.ok_or("my none")?);
result_ok       return fallible(true);
result_err      return fallible(false);
result_try      return fallible(true)?;
report          { yyerror(Own); }
report_return   { yyerror(format!("my {}", yyleng)); return A; }
lookup|missing  return keyword(yytext).unwrap_or(C);
if_let          if let Some(token) = keyword("lookup") { return token; }
let_else        { let Some(token) = keyword(yytext) else { return A }; return token; }
else_if[0-2]    return if yytext.ends_with('0') { A } else if yytext.ends_with('1') { '+' } else { NUM(2) };
arms[0-3]       match &yytext[4..] { "0" => return A, "1" => { return NUM(1); } "2" => return Err("my arm"), _ => {} }
leaves[0-3]     return match yytext { "leaves0" => Token::A, "leaves1" if yyleng > 1 => { let n = 4; NUM(n) } "leaves2" => return B, _ => yyterminate() };
diverges        return if yyleng > 0 { A } else { unreachable!("never") };
inner_block     return { let n = 3; NUM(n) };
variable        { let token = NUM(4); return token; }
array           return [A, B, C].into_iter().nth(1).unwrap();
list            return vec![A, NUM(1), Token::B].swap_remove(1);
map             { let mut map = HashMap::from([("map", B)]); return map.remove(yytext).unwrap(); }
constructor     return Some(6).map(Token::NUM).unwrap();
compare         { let token = A; return FLAG(token == A && token != B && matches!(token, A | C)); }
pattern         { let token = NUM(8); if let NUM(n) = token { return NUM(n + 1); } }
shadow          { let lower = B; return lower; }
same_name       { let point: Point = Point { x: 1 }; return Point(point); }
struct_value    return Point(Point { x: 2 });
tuple           return PAIR((1, 2));
constant        return NUM(LIMIT);
macro           return NUM(twice!(yyleng as i64));
local_macro     { macro_rules! one { () => { 1 }; } return NUM(one!()); }
closure         { let pick = |n: i64| -> i64 { if n > 0 { return 1; } 0 }; return NUM(pick(5)); }
closure_token   return keyword(yytext).unwrap_or_else(|| NUM(yyleng as i64));
closure_move    { let n: i64 = 2; let add = move |m: i64| { return n + m; }; return NUM(add(1)); }
closure_try     { let read = || -> Result<i64, std::num::ParseIntError> { Ok("7".parse::<i64>()? + 1) }; return NUM(read()?); }
bit_or          { if yyleng | 1 > 0 || yyleng == 0 { return A; } return B; }
nested_fn       { fn pick(n: usize) -> Token { if n > 0 { return B; } Token::C } return pick(yyleng); }
loops           { let mut n = 0; for i in 0..9 { if i == 1 { continue; } if i == 4 { break; } n += i; } return NUM(n); }
label           { let n = 'outer: loop { loop { break 'outer 3; } }; return NUM(n); }
while_return    { let mut n = 0; while n < 9 { n += 1; if n == 2 { return NUM(n); } } }
goes_on         { if yyleng > 2 { continue; } return A; }
bare_return     { if yyleng > 2 { return; } return A; }
captured        return TEXT(format!("{yytext}/{yyleng}/{yylineno}"));
own_text        { let yytext = "+"; return yytext; }
trimmed         { yytext = &yytext[..4]; return TEXT(yytext.into()); }
field           { struct Local { yytext: i64, input: i64 } let local = Local { yytext: 1, input: 2 }; return NUM(local.yytext + local.input); }
plain_words     { let (input, output) = (1, 2); return NUM(input + output); }
value           { yylval = 5; return NUM; }
value_line      yylval = yytext.to_owned(); return TEXT;
value_field     { yylval.text = yytext.to_uppercase(); return TEXT; }
value_change    { yylval = String::new(); yylval.push('x'); yylval += "y"; return TEXT; }
value_either[01] { yylval = 3; return if yytext.ends_with('0') { NUM } else { A }; }
value_arms[01]  match yytext { "value_arms0" => { yylval = true; return FLAG; } _ => { yylval = 1; return NUM; } }
value_variable  { yylval = 12; let token = NUM; return token; }
extra_field     { yyextra.depth += 2; yyextra.table[1] = 3; return NUM((yyextra.depth + usize::from(yyextra.table[1])) as i64); }
extra_method    return NUM(yyextra.deeper() + yyextra.input());
extra_borrow    { bump(&mut yyextra); return NUM(yyextra.depth as i64); }
extra_star      { bump(&mut *yyextra); return NUM((*yyextra).depth as i64); }
extra_assign    { yyextra = State { depth: 7, ..State::default() }; }
extra_take      { yyextra.words.push(yytext.into()); return TEXT(std::mem::take(&mut yyextra).words.concat()); }
begin_call      BEGIN(OTHER);
begin_bare      BEGIN OTHER;
begin_number    BEGIN(1);
begin_chosen    BEGIN(if yyleng > 1 { ALONE } else { INITIAL });
begin_variable  { let next = ALONE; BEGIN(next); }
begin_function  BEGIN(other());
begin_lower     BEGIN(lower_case);
begin_arm       match yyleng { 0 => BEGIN(INITIAL), _ => BEGIN(OTHER) }
begin_closure   { (yyleng > 5).then(|| BEGIN(OTHER)); }
begin_saved     { yyextra.depth = YY_START; BEGIN(ALONE); }
<ALONE>back     BEGIN(yyextra.depth);
<*>push         yy_push_state(ALONE);
<*>pop          yy_pop_state();
<*>top          return NUM(yy_top_state() as i64);
<*>"?"          return NUM(YY_START as i64);
<*>state        return NUM(YYSTATE as i64);
<*>which        return match YY_START { INITIAL => A, OTHER | ALONE => B, _ => C };
<*>is_other     return FLAG(OTHER == YY_START && YY_START != ALONE);
echo            ECHO;
echo_call       { ECHO(); output('-'); output("x"); output(String::from("y")); output(&format!("{yyleng}")); }
echo_order      { ECHO; print!("<"); ECHO; println!(">"); }
echo_arm        match yyleng { 0 => {} _ => ECHO }
cut_A           { yyless(4); return TEXT(format!("{yytext}{yyleng}")); }
A               return A;
more-           yymore();
[a-z-]*"!"      return TEXT(yytext.into());
take            return TEXT(format!("{:?}{:?}", input(), yyinput()));
skip            while !matches!(input(), Some(';') | None) {}
peek            { let next = input(); if let Some(c) = next { unput(c); } return FLAG(next == Some('A')); }
put             { unput('A'); unput(" "); yyunput(String::from("bare")); }
put_text        { unput("A"); return TEXT(yytext.into()); }
line            return NUM(yylineno as i64);
line_set        yylineno = 20;
line_back       { yylineno -= 1; }
<*>[ \n]        ;
%%
pub fn main() {
    let words = "bare block no_semicolon line_end parentheses doubled path path_value own_path lower shared1 shared2 \
        statements next_line nothing empty comment quoted lifetime character escape wide alias string byte byte_string \
        byte_slice computed unknown +star -index <=slice +as_bytes -chars <=less zero yyeof null terminate undefined err_str \
        err_string err_type err_question err_option result_ok result_err result_try report report_return lookup missing \
        if_let let_else else_if0 else_if1 else_if2 arms0 arms1 arms2 arms3 leaves0 leaves1 leaves2 leaves3 diverges \
        inner_block variable array list map constructor compare pattern shadow same_name struct_value tuple constant macro \
        local_macro closure closure_token closure_move closure_try bit_or nested_fn loops label while_return goes_on \
        bare_return captured own_text trimmed field plain_words value value_line value_field value_change value_either0 \
        value_either1 value_arms0 value_arms1 value_variable extra_field extra_method extra_borrow extra_star extra_take \
        begin_call begin_bare begin_number begin_chosen begin_variable begin_function begin_lower begin_arm begin_closure \
        cut_A more-more-x! takeé. peekA put put_text";
    for word in words.split(' ') {
        let text = format!("{word} ?");
        crate::show::scan!(&text);
    }
    for text in [
        "extra_assign extra_method",
        "begin_call begin_saved ? back ?",
        "which begin_call which is_other state push top which push top pop pop ? begin_lower which is_other",
        "skip bare\n; line\nline line_set\nline line_back line",
    ] {
        crate::show::scan!(text);
    }
    crate::show::tokens(Lexer::new("echo echo_call echo_order echo_arm"));
    assert!(Lexer::new("err_type").next().unwrap().unwrap_err().downcast_ref::<Own>().is_some());
    let mut lexer = Lexer::new("\n\nbare\n");
    lexer.next();
    crate::show::value(lexer.line());
}

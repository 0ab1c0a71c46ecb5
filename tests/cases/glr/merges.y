/* Only `Vec<String>` can be shared, so `Whole` need not be `Clone`. */
%{ pub struct Whole(pub Vec<String>); %}
%glr-parser
%expect 1
%parse-param {leaves: &mut usize}
%type <Whole> s
%type <Vec<String>> e
%%
s: e { Whole($1) } ;
e: e '+' e %merge <both> { $1.iter().flat_map(|a| $3.iter().map(move |b| format!("({a}+{b})"))).collect() }
 | 'a' { *leaves += 1; vec![@1.start.to_string()] } ;
%%
fn both(mut one: Vec<String>, other: Vec<String>) -> Vec<String> {
    one.extend(other);
    one.sort();
    one
}

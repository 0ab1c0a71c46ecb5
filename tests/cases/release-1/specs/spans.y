%{ use oxyacc_runtime::Span; %}
%token ID
%type <Vec<Span>> t d
%%
t: '[' d ']'             { $2.extend([@1, @2, @$]); $2 }
 | wide ID               { vec![@1, @$] }
 ;
d: m ID q                { vec![@$, @m, @ID, @q] };
m: %empty;
q: m m;
wide: ID                 { @$.end += 1; };
%%
pub fn main() {
    for text in ["[  k  ]", " ab  c"] {
        crate::show::value(parse(text).unwrap().into_iter().map(Span::range).collect::<Vec<_>>());
    }
}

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
pub fn check() {
    let ranges = |text| parse(text).unwrap().into_iter().map(Span::range).collect::<Vec<_>>();
    assert_eq!(ranges("[  k  ]"), [3..4, 1..1, 3..4, 4..4, 0..1, 3..4, 0..7]);
    assert_eq!(ranges(" ab  c"), [1..4, 1..6]);
}

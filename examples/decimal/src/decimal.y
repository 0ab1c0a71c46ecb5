/* The value of a decimal number. The grammar is both LL(1) and LALR(1). */

%token <f64> DIGIT "digit"
%type <f64> number fraction
%type <Integer> integer
%inherit {position: i32} fraction

%%

number
    : integer '.' fraction %with {position: 1}  { $integer.value + $fraction }
    ;

/* A digit's weight depends on how many follow it, which comes up from the right. */
integer
    : %empty                { Integer { value: 0.0, digits: 0 } }
    | DIGIT integer[rest]
        { Integer { value: $DIGIT * 10f64.powi($rest.digits) + $rest.value, digits: $rest.digits + 1 } }
    ;

/* Here it depends on how many precede it, which comes down from the left. */
fraction
    : %empty                                                { 0.0 }
    | DIGIT fraction[rest] %with {position: $position + 1}  { $DIGIT / 10f64.powi($position) + $rest }
    ;

%%

struct Integer {
    value: f64,
    digits: i32,
}

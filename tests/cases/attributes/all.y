/* Each form of child and of equation, in an LL(1) grammar. `main.rs` has the right values. */
%define api.tree typed
%code {
    use ::core::cell::Cell;
    use ::oxyacc_runtime::Span;
    extern crate alloc;
    use alloc::vec::Vec;

    /// It is neither `Clone` nor `Default`, and it borrows the input.
    pub struct Names<'a>(pub Vec<&'a str>);

    fn counted(count: &Cell<usize>, value: i64) -> i64 {
        count.set(count.get() + 1);
        value
    }
}
%token NAME NUM
%trivia COMMENT
%start file book bits

%attribute inherited   {count: &Cell<usize>} file stmt expr entry
%attribute synthesized {names: Names<'_>} file
%attribute inherited   {names: Names<'_>, depth: usize} stmt expr entry
%attribute inherited   {offset: i64} stmt
%attribute synthesized {value: i64} file stmt expr entry pair
%attribute inherited   {count: &Cell<usize>, names: Names<'_>, depth: usize} pair
%attribute synthesized {defines: Option<&str>, type: Option<Span>} stmt
%attribute synthesized {height: usize} expr

%attribute synthesized {v: i32} book
%attribute inherited   {i: i32} a b
%attribute synthesized {s: i32} a b

%attribute synthesized {number: u32, length: u32} bits
%attribute synthesized {digit: u32} bit
%%
file : stmt* %where {
    $$.names = Names($stmt.defines.flatten().copied().collect());
    $stmt.names = $$.names;
    $stmt.depth = 0;
    first $stmt.offset = 100;
    next $stmt.offset = $stmt.offset + $stmt.value;
    $$.value = $1.value.sum()
} ;

stmt
    : NAME ('=' expr[given])? ';' %node Let %where {
        $$.defines = Some($NAME.text());
        $$.type = @given;
        $$.value = $given.value.map_or(-1, |it| *it);
        $given.depth = $given.height; // An optional child is there wherever its equation is used.
    }
    | '!' expr[from] ':' expr[to] ';' %node Range %where {
        $$.defines = None; $$.type = Some(@$);
        $from.depth = $to.height;
        $$.value = $to.value - $from.value;
    }
    | '{' entry* '}' %where {
        $$.defines = None; $$.type = None;
        $$.value = $2.value.rev().zip(1..).map(|(value, rank)| value * rank).sum();
    }
    | '<' pair(expr, expr) '>' %where { $$.defines = None; $$.type = None; $$.value = $pair.value; }
    | '[' (NUM ';' %node Skip | NAME[words] ',')* ']' %where {
        $$.defines = $words.next_back().map(|it| it.text());
        $$.type = @words.next();
        $$.value = $words.len() as i64;
    }
    ;

%inline entry : NAME ':' expr %node Entry %where { $$.value = $expr.value; } ;
pair(X, Y) : X ',' Y %where { $$.value = $X.value * $Y.value; } ;

expr
    : '+' expr[left] expr[right] %node Binary %where {
        $$.value = counted($$.count, $left.value + $right.value);
        $$.height = 1 + $left.height.max($right.height);
    }
    | '-' expr[left] expr[right] %node Binary %where {
        $$.value = counted($$.count, $left.value - $right.value);
        $$.height = 1 + $left.height.max($right.height);
    }
    | '(' expr ')' %node Paren %where {
        $expr.depth = $$.depth + 1;
        $$.value = $expr.value;
        $$.height = $expr.height + 1;
    }
    | atom
    ;

atom
    : NUM %node AtomNum %where { $$.value = counted($$.count, $1.text().parse().unwrap_or(0)); $$.height = 0; }
    | '@' %node AtomAt %where { $$.value = counted($$.count, $$.depth as i64); $$.height = 0; }
    | NAME %node AtomName %where {
        $$.value = {
            let place = $$.names.0.iter().position(|&it| it == $NAME.text());
            counted($$.count, place.map_or(-1, |it| it as i64))
        };
        $$.height = 0;
    }
    ;

/* An inherited attribute that reads from the right. */
book : a b %where { $a.i = $b.s; $b.i = 1; $$.v = $a.s; } ;
a : '^' %where { $$.s = $$.i + 1; } ;
b : '$' %where { $$.s = $$.i * 2; } ;

/* Equations keep a list nested, and give an empty rule a node. */
bits
    : %empty %where { $$.number = 0; $$.length = 0; }
    | bit bits %where { $$.number = ($bit.digit << $bits.length) + $bits.number; $$.length = $bits.length + 1; }
    ;
bit : '.' %where { $$.digit = 0; } | '|' %where { $$.digit = 1; } ;

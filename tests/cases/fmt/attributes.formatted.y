%define api.tree typed
%attribute synthesized {value: i64} expr
%attribute inherited {depth: u8} expr

%%

file : expr[value] %node File ;

expr
    : expr[left] '+' NUM        %node Add %where { $$.value = $left.value + 1; $left.depth = $$.depth; }
    | '(' expr[inner] ')' %node Paren
        %where {
            $$.value = $inner.value;
            $inner.depth = $$.depth + 1;
        }
    | '-' expr[inner] %node Minus %where {
        $$.value = -$inner.value;
    }
    ;

one
    : NUM                       %where { $$.value = 1; }
    ;

two
    : one %with {depth: 1} NUM  { 0 }
    ;

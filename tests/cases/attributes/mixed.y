/* Actions, `%inherit` and equations in one grammar, with one name for both kinds of attribute. */
%define api.tree typed
%parse-param {seen: &mut Vec<u32>}
%attribute synthesized {depth: u32} s
%inherit {depth: u32} s
%start top
%%
top : s %with {depth: 10} ;
s : '(' s[inner] %with {depth: $depth + 1} ')' { seen.push($depth); } %where { $$.depth = $inner.depth + 1; }
  | '.' %where { $$.depth = 0; } { seen.push($depth); }
  ;

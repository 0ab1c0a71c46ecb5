// says: s : or_empty(N+)[N] 'a' { $N.len() }
%token <i32> N
%type <usize> s
%%
s : N* 'a' { $N.len() }
  | 'a' 'b' { 0 } ;

// says: a_nonterminal_with_a_rather_long_name →
%token A_TOKEN_WHOSE_NAME_IS_EVEN_LONGER
%%
a_nonterminal_with_a_rather_long_name
  : a_nonterminal_with_a_rather_long_name A_TOKEN_WHOSE_NAME_IS_EVEN_LONGER a_nonterminal_with_a_rather_long_name
  | 'n' ;

// says: %right T_ASSIGN
// fixed: n OR_OP n T_PLUS n = (e (e 'n') OR_OP (e (e 'n') T_PLUS (e 'n')))
// fixed: n T_PLUS n MULT n = (e (e 'n') T_PLUS (e (e 'n') MULT (e 'n')))
%token T_ASSIGN OR_OP T_PLUS MULT
%%
e : e T_PLUS e | e MULT e | e OR_OP e | e T_ASSIGN e | 'n' ;

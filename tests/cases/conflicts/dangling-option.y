// says: s : IF s ioption((ELSE s)) %prec NO_ELSE | X ;
// says: changes trees only in
%token IF ELSE X
%%
s : IF s (ELSE s)? | X ;

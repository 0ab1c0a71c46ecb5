%token SELECT CREATE NAME
%%
select  return SELECT;
create  return CREATE;
[a-z]+  return NAME;
" "     ;

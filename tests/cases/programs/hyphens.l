%option main
%%
[a-z]+-\n[a-z]+     println!("{}", yytext.replace("-\n", ""));
.|\n                ;

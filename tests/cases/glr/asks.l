%%
[abx]       return yytext;
y           if yyexpects('y') { return 'y'; } else { return OTHER; }

%option main
%%
    let (mut lines, mut words, mut characters) = (0, 0, 0);
\n          { lines += 1; characters += 1; }
[^ \t\n]+   { words += 1; characters += yytext.chars().count(); }
.           characters += 1;
<<EOF>>     println!("{lines} {words} {characters}");

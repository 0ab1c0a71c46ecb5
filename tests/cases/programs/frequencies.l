%option main debug nodefault
%%
    let mut counts = std::collections::BTreeMap::new();
[a-z]+      *counts.entry(yytext).or_insert(0) += 1;
" "         ;
<<EOF>>     println!("{counts:?}");
